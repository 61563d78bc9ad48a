"""SciPy's own BLAS and LAPACK, called so that other threads can run meanwhile.

The wrappers in `scipy.linalg.blas` hold the interpreter's lock; the same routines are published for Cython as
bare pointers, and `ctypes` lets the lock go. Arrays are in Fortran's order, and are changed in place.
"""

import ctypes
import re
from collections.abc import Callable
from types import ModuleType
from typing import NamedTuple

import numpy as np
from scipy.linalg import cython_blas, cython_lapack

from framecli.model.arrays import Floats
from framecli.solver.linear.capsules import capsule_address, capsule_name


def _routine(module: ModuleType, name: str, arguments: int) -> Callable[..., None]:
    capsule = module.__pyx_capi__[name]
    if not re.search(rb"[( ]int \*", capsule_name(capsule)):
        raise ImportError(f"this SciPy's {name} does not take 32-bit sizes")
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(capsule_address(capsule))


class _Routines(NamedTuple):
    """The routines of one precision, and the C type of their numbers."""

    potrf: Callable[..., None]
    trsm: Callable[..., None]
    syrk: Callable[..., None]
    number: type[ctypes.c_float] | type[ctypes.c_double]


_ROUTINES = {
    np.dtype(number): _Routines(
        _routine(cython_lapack, f"{letter}potrf", 5),
        _routine(cython_blas, f"{letter}trsm", 11),
        _routine(cython_blas, f"{letter}syrk", 10),
        number,
    )
    for letter, number in (("s", ctypes.c_float), ("d", ctypes.c_double))
}


def eliminate(f11: Floats, f21: Floats, f22: Floats) -> None:
    """Partial Cholesky factorisation of the frontal matrix [[f11, .], [f21, 0]], in its lower triangle.

    `f11` and `f21` become columns of the factor. The lower triangle of `f22` is overwritten with their Schur
    complement.
    Raises `LinAlgError` unless `f11` is positive definite.
    """
    height, width = f21.shape
    for array, shape in ((f11, (width, width)), (f21, f21.shape), (f22, (height, height))):
        if array.shape != shape or array.dtype != f11.dtype or not array.flags.f_contiguous:
            raise ValueError("the blocks of a front must fit, in Fortran's order and one precision")
    potrf, trsm, syrk, number = _ROUTINES[f11.dtype]
    failed = ctypes.c_int()
    rows, columns = ctypes.byref(ctypes.c_int(height)), ctypes.byref(ctypes.c_int(width))
    zero, plus, minus = (ctypes.byref(number(value)) for value in (0.0, 1.0, -1.0))
    potrf(b"L", columns, f11.ctypes, columns, ctypes.byref(failed))
    if failed.value:
        raise np.linalg.LinAlgError
    if height:
        trsm(b"R", b"L", b"T", b"N", rows, columns, plus, f11.ctypes, columns, f21.ctypes, rows)
        syrk(b"L", b"N", rows, columns, minus, f21.ctypes, rows, zero, f22.ctypes, rows)
