"""CHOLMOD's own solver for a block of right-hand sides, called in the library that cvxopt has loaded.

cvxopt passes it one column at a time, and so reads the whole factor for each, at a third of the speed.
"""

import ctypes
import sys
from ctypes import POINTER, byref, c_double, c_int, c_size_t, c_void_p
from functools import cache

import numpy as np
from cvxopt import cholmod

from framecli.model.arrays import Floats
from framecli.solver.linear.capsules import capsule_address

_COLUMNS = 32  # solved together, which bounds CHOLMOD's copies
_WHOLE_SYSTEM, _REAL, _DOUBLE = 0, 1, 0  # CHOLMOD_A, CHOLMOD_REAL and CHOLMOD_DOUBLE
_COMMON_BYTES = 2**16  # room for `cholmod_common`, which has under 3,000 in every version


class _Dense(ctypes.Structure):
    """A `cholmod_dense`: a matrix stored by columns."""

    _fields_ = (
        *((name, c_size_t) for name in ("nrow", "ncol", "nzmax", "d")),
        *((name, c_void_p) for name in ("x", "z")),
        *((name, c_int) for name in ("xtype", "dtype")),
    )


class CholmodLibrary:
    """The routines of CHOLMOD with 64-bit indices. Raises `AttributeError` where they are not exported."""

    def __init__(self) -> None:
        # A `PyDLL` keeps the interpreter's lock, since cvxopt's BLAS is not safe in threads.
        library = ctypes.PyDLL(cholmod.__file__)
        self._common = ctypes.create_string_buffer(_COMMON_BYTES)
        self._solve, self._free = library.cholmod_l_solve, library.cholmod_l_free_dense
        self._solve.restype = POINTER(_Dense)
        library.cholmod_l_start(self._common)

    def solve(self, factor: object, right: Floats) -> Floats:
        """The solution for each column, with a `factor` that cvxopt made."""
        address, result = c_void_p(capsule_address(factor)), np.empty(right.shape)
        for first in range(0, right.shape[1], _COLUMNS):
            part = np.asfortranarray(right[:, first : first + _COLUMNS], float)
            given = _Dense(*part.shape, part.size, len(part), part.ctypes.data, None, _REAL, _DOUBLE)
            solved = self._solve(_WHOLE_SYSTEM, address, byref(given), self._common)
            if not solved:
                raise MemoryError
            values = np.frombuffer(memoryview((c_double * part.size).from_address(solved.contents.x)))
            result[:, first : first + _COLUMNS] = values.reshape(part.shape, order="F")
            self._free(byref(solved), self._common)
        return result


@cache
def cholmod_library() -> CholmodLibrary | None:
    """None where it cannot be reached, as on Windows, where cvxopt links it statically."""
    try:
        return CholmodLibrary() if sys.maxsize > 2**32 else None
    except (AttributeError, OSError):
        return None
