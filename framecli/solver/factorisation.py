"""Symmetric positive definite systems, behind one interface."""

from collections.abc import Callable

import numpy as np
from scipy import linalg, sparse

from framecli.model.arrays import Floats, Ints

Solve = Callable[[Floats], Floats]  # takes and gives (unknowns, columns)

SOLVERS = ("auto", "dense", "sparse")
DENSE_UP_TO = 400  # unknowns; `auto` goes sparse beyond
MOST_DENSE = 20_000  # unknowns; the matrix alone is then 3.2 GB


class NotPositiveDefinite(Exception):
    pass


def factorise(matrix: sparse.csr_array, solver: str, groups: Ints | None = None) -> Solve:
    """`groups` labels the unknowns of each joint. A singular matrix need not be noticed."""
    if not matrix.shape[0]:
        return np.copy
    if solver == "dense" or (solver == "auto" and matrix.shape[0] <= DENSE_UP_TO):
        return _dense(matrix)
    return _superlu(matrix).solve


def negative_eigenvalues(matrix: sparse.csr_array) -> int:
    """Of a symmetric matrix, by the signs of its pivots."""
    return int(np.count_nonzero(_superlu(matrix).U.diagonal() < 0))


def _dense(matrix: sparse.csr_array) -> Solve:
    try:
        factor = linalg.cho_factor(matrix.toarray(order="F"), overwrite_a=True, check_finite=False)
    except linalg.LinAlgError:
        raise NotPositiveDefinite from None
    return lambda right: linalg.cho_solve(factor, right, check_finite=False)


def _superlu(matrix: sparse.csr_array) -> "sparse.linalg.SuperLU":
    from scipy.sparse.linalg import splu

    try:
        return splu(
            sparse.csc_array(matrix), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
        )
    except RuntimeError:
        raise NotPositiveDefinite from None
