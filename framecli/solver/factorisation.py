"""Symmetric positive definite systems, behind one interface."""

from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from typing import Any

import numpy as np
from scipy import linalg, sparse

from framecli.model.arrays import Bools, Floats, Ints
from framecli.progress import stage

Solve = Callable[[Floats], Floats]  # takes and gives (unknowns, columns)

SOLVERS = ("auto", "dense", "sparse")
DENSE_UP_TO = 400  # unknowns; `auto` goes sparse beyond
MOST_DENSE = 20_000  # unknowns; the matrix alone is then 3.2 GB
_SUPERNODAL_FROM = 4000  # unknowns; below this the import costs more than it saves
_HINT_FROM = 30_000
_COPIED_UP_TO = 40_000  # unknowns; a copy of a larger factor takes too much memory
_SPRING = 10.0  # beside a unit diagonal
_COLUMNS = 16


class NotPositiveDefinite(Exception):
    pass


def factorise(
    matrix: sparse.csr_array, solver: str, groups: Ints | None = None, strict: bool = False
) -> Solve:
    """`groups` labels the unknowns of each joint. Unless `strict`, an indefinite matrix may go unnoticed."""
    unknowns = matrix.shape[0]
    if not unknowns:
        return np.copy
    with stage("factorise"):
        if solver == "dense" or (solver == "auto" and unknowns <= DENSE_UP_TO):
            return dense(matrix)
        if unknowns >= _SUPERNODAL_FROM and has_supernodal():
            return supernodal(matrix, groups)
        order, width = _narrowest_band(matrix)
        # A solid lattice fills most of its band whatever the order, and LAPACK is many times faster than
        # SuperLU. A flat one has a band of about 2 sqrt(n), most of which a good order keeps empty.
        if width > 4 * unknowns**0.5 or unknowns * width**2 < 2e10:
            return banded(matrix, order)
        factor = superlu(matrix)
        if strict and (factor.U.diagonal() <= 0).any():
            raise NotPositiveDefinite
        return factor.solve


@cache
def has_supernodal() -> bool:
    return all(find_spec(name) for name in ("cvxopt", "pymetis"))


def speed_hint(unknowns: int) -> str | None:
    if unknowns < _HINT_FROM or has_supernodal():
        return None
    return "large models solve several times faster with the `fast` extra: pip install cvxopt pymetis orjson"


def negative_eigenvalues(matrix: sparse.csr_array) -> int:
    """Of a symmetric matrix, by the signs of its pivots."""
    return int(np.count_nonzero(superlu(matrix).U.diagonal() < 0))


def schur_complement(matrix: sparse.csr_array, kept: Bools, solver: str, groups: Ints) -> Floats:
    """Of a matrix with a unit diagonal, on a few unknowns. Raises unless the rest is positive definite."""
    if solver != "dense" and _SUPERNODAL_FROM <= len(kept) <= _COPIED_UP_TO and has_supernodal():
        with stage("factorise"):
            return _last_block(matrix, kept, groups)
    solve = factorise(matrix[~kept][:, ~kept], solver, groups[~kept], strict=True)
    coupling = matrix[kept][:, ~kept]
    return matrix[kept][:, kept].toarray() - coupling @ solve(coupling.T.toarray())


def dense(matrix: sparse.csr_array) -> Solve:
    factor, failed = linalg.lapack.dpotrf(matrix.toarray().T, overwrite_a=True, clean=False)
    if failed:
        raise NotPositiveDefinite
    return lambda right: linalg.lapack.dpotrs(factor, right)[0]


def banded(matrix: sparse.csr_array, order: Ints) -> Solve:
    entries, place = matrix.tocoo(), np.argsort(order)
    row, column = place[entries.row], place[entries.col]
    lower = row >= column
    band = np.zeros((int((row - column).max(initial=0)) + 1, len(order)), order="F")
    band[(row - column)[lower], column[lower]] = entries.data[lower]
    factor, failed = linalg.lapack.dpbtrf(band, lower=True, overwrite_ab=True)
    if failed:
        raise NotPositiveDefinite
    return lambda right: linalg.lapack.dpbtrs(factor, right[order], lower=True)[0][place]


def superlu(matrix: sparse.csr_array) -> Any:
    from scipy.sparse.linalg import splu

    try:
        return splu(
            sparse.csc_array(matrix), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
        )
    except RuntimeError as error:
        raise (NotPositiveDefinite if "singular" in str(error) else MemoryError) from None


def supernodal(matrix: sparse.csr_array, groups: Ints | None = None) -> Solve:
    """CHOLMOD, in METIS's nested dissection of the joints."""
    import cvxopt
    from cvxopt import cholmod

    entries = matrix.tocoo()
    factor = _cholmod(entries, _dissection(entries, np.arange(matrix.shape[0]) if groups is None else groups))

    def solve(right: Floats) -> Floats:
        result = np.empty(right.shape)
        for first in range(0, right.shape[1], _COLUMNS):
            values = cvxopt.matrix(np.asfortranarray(right[:, first : first + _COLUMNS], float))
            if values.size[1] > 2:  # this reads the factor once for four columns, and `solve` once for each
                values = cvxopt.matrix(cholmod.spsolve(factor, cvxopt.sparse(values)))
            else:
                cholmod.solve(factor, values)
            result[:, first : first + _COLUMNS] = values
        return result

    return solve


def _last_block(matrix: sparse.csr_array, kept: Bools, groups: Ints) -> Floats:
    """Eliminated last, and on springs that keep the whole definite, the kept unknowns leave their Schur
    complement in the factor."""
    import cvxopt
    from cvxopt import cholmod

    entries = (matrix + sparse.diags_array(_SPRING * kept)).tocoo()
    order = _dissection(entries, groups)
    factor = _cholmod(entries, order[np.argsort(kept[order], kind="stable")])
    place = cvxopt.matrix(np.arange(len(kept), dtype=float))
    cholmod.solve(factor, place, sys=8)  # CHOLMOD has the last word on the order
    rows = np.ravel(place)[kept].astype(int).tolist()
    root = np.array(cvxopt.matrix(cholmod.getfactor(factor)[rows, rows]))
    return root @ root.T - _SPRING * np.eye(len(root))


def _cholmod(entries: sparse.coo_array, order: Ints) -> Any:
    import cvxopt
    from cvxopt import cholmod, lapack

    upper = entries.row <= entries.col
    columns, rows = (cvxopt.matrix(index[upper].astype(np.int64)) for index in (entries.row, entries.col))
    lower = cvxopt.spmatrix(cvxopt.matrix(entries.data[upper]), rows, columns, entries.shape)
    # The BLAS takes its buffer on first use, and crashes if the factors have left no room for it.
    lapack.potrf(cvxopt.matrix(1.0))
    cholmod.options.update(supernodal=2, nmethods=1)
    factor = cholmod.symbolic(lower, p=cvxopt.matrix(order))
    try:
        cholmod.numeric(lower, factor)
    except ArithmeticError:
        raise NotPositiveDefinite from None
    return factor


def _dissection(entries: sparse.coo_array, groups: Ints) -> Ints:
    import pymetis

    labels, group = np.unique(groups, return_inverse=True)
    first, second = group[entries.row], group[entries.col]
    apart = first < second
    if not apart.any():
        return np.arange(len(group))
    graph = sparse.csr_array((np.ones(apart.sum(), bool), (first[apart], second[apart])), (len(labels),) * 2)
    graph = graph + graph.T
    _, place = pymetis.nested_dissection(
        pymetis.CSRAdjacency(graph.indptr.astype(np.int64), graph.indices.astype(np.int64))
    )
    return np.argsort(np.asarray(place)[group], kind="stable")


def _narrowest_band(matrix: sparse.csr_array) -> tuple[Ints, int]:
    """The deck's own order, storey by storey, often beats reverse Cuthill-McKee."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    entries = matrix.tocoo()
    orders = [
        np.arange(matrix.shape[0]),
        reverse_cuthill_mckee(sparse.csr_matrix(matrix), symmetric_mode=True),
    ]
    widths = [
        int(np.abs(place[entries.row] - place[entries.col]).max(initial=0))
        for place in map(np.argsort, orders)
    ]
    return orders[int(np.argmin(widths))], min(widths)
