"""The C pointers that compiled modules publish as Python capsules."""

import ctypes
from ctypes import c_char_p, c_void_p, py_object

capsule_name = ctypes.PYFUNCTYPE(c_char_p, py_object)(("PyCapsule_GetName", ctypes.pythonapi))
_pointer = ctypes.PYFUNCTYPE(c_void_p, py_object, c_char_p)(("PyCapsule_GetPointer", ctypes.pythonapi))


def capsule_address(capsule: object) -> int:
    return _pointer(capsule, capsule_name(capsule))
