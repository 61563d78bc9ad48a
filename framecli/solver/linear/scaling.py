"""Jacobi scaling: a stiffness factorised with a unit diagonal, so that units do not matter."""

import numpy as np
from scipy import sparse

from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints
from framecli.solver.assembly import scaled
from framecli.solver.linear.factorisation import NotPositiveDefinite, Solve, factorise, in_single_precision

_REGULAR_GROWTH = 1e7  # in one pass of inverse iteration; a mechanism gives about 1e16
# Refinement with a single-precision factor must shrink an error of size 1 to this, in so many passes. The
# share of a mechanism in that error never shrinks, and is far larger.
_ERROR_LEFT, _MOST_PASSES = 1e-7, 4


@immutable
class Factor:
    """A factorised stiffness, with an estimate of its lowest mode, which tells how near it is to singular."""

    solve: Solve
    softest: float  # the least eigenvalue of the scaled matrix, roughly
    weakest: int  # the unknown that moves most in that mode
    is_rough: bool = False  # in single precision, so that `solve` serves only for iterative refinement


def scaled_factor(
    matrix: sparse.csr_array, floor: Floats, free: Bools, solver: str, groups: Ints, rough: bool = False
) -> Factor | None:
    """The factor of the `free` unknowns, with the others held at 0; None if the matrix is singular.

    A diagonal entry under its `floor` may be mere rounding, so it is not scaled all the way up.
    Where a `rough` factor will do, it is in single precision if that is quicker and refinement converges.
    """
    diagonal = np.maximum(matrix.diagonal(), floor)[free]
    if not (diagonal > 0).all():
        return None
    weight = 1 / np.sqrt(diagonal)
    matrix = scaled(matrix if free.all() else matrix[free][:, free], weight, weight)
    single = in_single_precision(matrix, solver, groups[free]) if rough else None
    if single and (lowest := _lowest_mode_if_convergent(matrix, single)) is not None:
        return _unscaled(single, weight, free, lowest, is_rough=True)
    del single  # its memory is needed
    try:
        solve = factorise(matrix, solver, groups[free])
    except NotPositiveDefinite:
        return None
    if not len(weight):
        return Factor(np.zeros_like, 1.0, 0)
    mode = _lowest_mode(solve, len(weight))
    return None if mode is None else _unscaled(solve, weight, free, mode)


def _unscaled(
    scaled_solve: Solve, weight: Floats, free: Bools, mode: Floats, is_rough: bool = False
) -> Factor:
    def solve(right: Floats) -> Floats:
        if len(weight) == len(free):
            return weight[:, None] * scaled_solve(weight[:, None] * right)
        values = np.zeros_like(right)
        values[free] = weight[:, None] * scaled_solve(weight[:, None] * right[free])
        return values

    weakest = int(np.flatnonzero(free)[np.abs(mode).argmax()])
    return Factor(solve, 1 / float(np.linalg.norm(mode)), weakest, is_rough)


def _lowest_mode(solve: Solve, unknowns: int) -> Floats | None:
    """Roughly the softest mode over its eigenvalue, by inverse iteration; None if that overflows."""
    # A random start holds about 1/sqrt(n) of the softest mode, so one pass of inverse iteration tells its
    # eigenvalue to a few orders of magnitude. A second is needed only where that might matter.
    mode = np.random.default_rng(0).standard_normal((unknowns, 1))
    with np.errstate(all="ignore"):
        mode = solve(mode)
        if not np.linalg.norm(mode) < _REGULAR_GROWTH:
            mode = solve(mode / np.linalg.norm(mode))
        return mode if np.isfinite(np.linalg.norm(mode)) else None


def _lowest_mode_if_convergent(matrix: sparse.csr_array, solve: Solve) -> Floats | None:
    """The same by a rough factor; None unless refinement soon removes an error in that mode, its slowest."""
    mode = _lowest_mode(solve, matrix.shape[0])
    if mode is None or np.linalg.norm(mode) > _REGULAR_GROWTH:
        return None
    error = mode / np.linalg.norm(mode)
    for _ in range(_MOST_PASSES):
        error -= solve(matrix @ error)
        if np.linalg.norm(error) < _ERROR_LEFT:
            return mode
    return None
