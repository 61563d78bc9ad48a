"""Supernodal Cholesky factorisation by CHOLMOD (Chen, Davis, Hager and Rajamanickam, 2008), from cvxopt."""

from typing import Any

import cvxopt
import numpy as np
from cvxopt import amd, cholmod, lapack
from scipy import sparse

from framecli.model.arrays import Bools, Floats, Ints
from framecli.solver.linear.cholmod_blocks import cholmod_library

_SHIFT = 10.0  # beside a unit diagonal; it is subtracted again, and a larger one would cost digits


class Cholmod:
    """A Cholesky factor, with the unknowns eliminated in `order`. Raises `LinAlgError` if none exists."""

    def __init__(self, matrix: sparse.csr_array, order: Ints) -> None:
        lower = _lower_triangle(matrix)
        # The BLAS takes its buffer on first use, and crashes if the factors have left no room for it.
        lapack.potrf(cvxopt.matrix(1.0))
        cholmod.options.update(supernodal=2, nmethods=1)
        self.factor: Any = cholmod.symbolic(lower, p=_indices(order))
        try:
            cholmod.numeric(lower, self.factor)
        except ArithmeticError:
            raise np.linalg.LinAlgError from None

    def solve(self, right: Floats) -> Floats:
        if library := cholmod_library():
            return library.solve(self.factor, right)
        values = cvxopt.matrix(np.asfortranarray(right, float))
        cholmod.solve(self.factor, values)
        return np.array(values, order="C")


def trailing_schur_complement(matrix: sparse.csr_array, kept: Bools, order: Ints) -> Floats:
    """The Schur complement on the `kept` unknowns, read from the last block of a factor.

    They are eliminated last, with their diagonal shifted so that the whole matrix is positive definite.
    """
    shifted = matrix + sparse.diags_array(_SHIFT * kept)
    factor = Cholmod(shifted, order[np.argsort(kept[order], kind="stable")]).factor
    place = cvxopt.matrix(np.arange(len(kept), dtype=float))
    cholmod.solve(factor, place, sys=8)  # CHOLMOD has the last word on the order
    rows = np.ravel(place)[kept].astype(int).tolist()
    block = np.array(cvxopt.matrix(cholmod.getfactor(factor)[rows, rows]))
    return block @ block.T - _SHIFT * np.eye(len(block))


def minimum_degree(graph: sparse.csr_array) -> Ints:
    """CHOLMOD's own ordering: approximate minimum degree (Amestoy, Davis and Duff, 1996)."""
    return np.fromiter(amd.order(_lower_triangle(graph.astype(float))), np.int64)


def _lower_triangle(matrix: sparse.csr_array) -> Any:
    entries = matrix.tocoo()
    upper = entries.row <= entries.col  # its rows are the columns that cvxopt stores
    rows, columns = _indices(entries.col[upper]), _indices(entries.row[upper])
    return cvxopt.spmatrix(cvxopt.matrix(entries.data[upper]), rows, columns, entries.shape)


def _indices(values: Ints) -> Any:
    """cvxopt reads arrays of C's `int` and `long`, and on Windows `int64` is neither."""
    return cvxopt.matrix(values.astype(np.intc))
