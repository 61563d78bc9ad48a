"""Symmetric positive definite systems, behind one interface."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np
from scipy import sparse

from framecli.extras import unavailable
from framecli.model.arrays import Bools, Floats, Ints
from framecli.progress import stage
from framecli.solver.linear.ordering import fill_reducing_order, joint_graph, narrowest_band

Solve = Callable[[Floats], Floats]  # takes and gives (unknowns, columns)

SOLVERS = ("auto", "dense", "sparse")
DENSE_UP_TO = 400  # unknowns; `auto` goes sparse beyond
MOST_DENSE = 20_000  # unknowns; the matrix alone is then 3.2 GB
_NUMPY_UP_TO = 100  # unknowns; importing `scipy.linalg` takes as long as hundreds of such solutions
_SUPERNODAL_FROM = 4000  # unknowns; below this the import costs more than it saves
_THREADED_FROM = 50_000  # unknowns; below this, CHOLMOD on one core is as quick
_HINT_FROM = 30_000  # unknowns; from here the `fast` extra saves seconds
_COPIED_UP_TO = 40_000  # unknowns; a copy of a larger factor takes too much memory
_BANDED_UP_TO = 2e10  # multiplications; up to here LAPACK's speed makes up for SuperLU's lesser fill
_BAND_SPEED = 20  # times that of SuperLU, for each multiplication
_COUPLED_SHARE = 0.8  # of the unknowns; a flat slab splits into halves, which stretch and bend independently
_CHOLMOD = "cvxopt.cholmod"

NotPositiveDefinite = np.linalg.LinAlgError


def factorise(
    matrix: sparse.csr_array, solver: str, groups: Ints | None = None, strict: bool = False
) -> Solve:
    """A function that solves with the matrix, by the factorisation that suits its size and pattern.

    `groups` labels the unknowns of each joint. Unless `strict`, an indefinite matrix may go unnoticed.
    """
    unknowns = matrix.shape[0]
    if not unknowns:
        return np.copy
    with stage("factorise"):
        if solver == "dense" or (solver == "auto" and unknowns <= DENSE_UP_TO):
            return dense(matrix)
        if unknowns >= _SUPERNODAL_FROM and has_supernodal():
            return supernodal(matrix, groups)
        order, width = narrowest_band(matrix)
        if _suits_band(matrix, groups, width):
            return banded(matrix, order)
        factor = superlu(matrix)
        if strict and (factor.U.diagonal() <= 0).any():
            raise NotPositiveDefinite
        return factor.solve


@cache
def has_supernodal() -> bool:
    return not unavailable(_CHOLMOD)


def speed_hint(unknowns: int) -> str | None:
    if unknowns < _HINT_FROM or has_supernodal():
        return None
    return (
        f"large models solve several times faster with cvxopt (the `fast` extra), but {unavailable(_CHOLMOD)}"
    )


def negative_eigenvalues(matrix: sparse.csr_array) -> int:
    """A symmetric matrix's count of negative eigenvalues, by its pivots (Sylvester's law of inertia)."""
    return int(np.count_nonzero(superlu(matrix).U.diagonal() < 0))


def schur_complement(matrix: sparse.csr_array, kept: Bools, solver: str, groups: Ints) -> Floats:
    """The static condensation of a matrix with a unit diagonal to a few `kept` unknowns.

    Raises `NotPositiveDefinite` unless the block of the others is positive definite.
    """
    if solver != "dense" and _SUPERNODAL_FROM <= len(kept) <= _COPIED_UP_TO and has_supernodal():
        from framecli.solver.linear.cholmod import trailing_schur_complement

        with stage("factorise"):
            graph, joint = joint_graph(matrix, groups)
            return trailing_schur_complement(matrix, kept, _by_unknown(fill_reducing_order(graph), joint))
    solve = factorise(matrix[~kept][:, ~kept], solver, groups[~kept], strict=True)
    coupling = matrix[kept][:, ~kept]
    return matrix[kept][:, kept].toarray() - coupling @ solve(coupling.T.toarray())


def dense(matrix: sparse.csr_array) -> Solve:
    if matrix.shape[0] <= _NUMPY_UP_TO:
        # NumPy has no triangular solver, but its LU leaves an upper triangle as it is, and so substitutes.
        upper = np.linalg.cholesky(matrix.toarray().T, upper=True)
        reversed_lower = upper.T[::-1, ::-1]
        return lambda right: np.linalg.solve(upper, np.linalg.solve(reversed_lower, right[::-1])[::-1])
    from scipy.linalg import lapack

    factor, failed = lapack.dpotrf(matrix.toarray().T, overwrite_a=True, clean=False)
    if failed:
        raise NotPositiveDefinite
    return lambda right: lapack.dpotrs(factor, right)[0]


def banded(matrix: sparse.csr_array, order: Ints) -> Solve:
    from scipy.linalg import lapack

    entries, place = matrix.tocoo(), np.argsort(order)
    row, column = place[entries.row], place[entries.col]
    lower = row >= column
    band = np.zeros((int((row - column).max(initial=0)) + 1, len(order)), order="F")
    band[(row - column)[lower], column[lower]] = entries.data[lower]
    factor, failed = lapack.dpbtrf(band, lower=True, overwrite_ab=True)
    if failed:
        raise NotPositiveDefinite
    return lambda right: lapack.dpbtrs(factor, right[order], lower=True)[0][place]


def superlu(matrix: sparse.csr_array) -> Any:
    """Sparse LU factors by SuperLU (Demmel et al., 1999), by minimum degree and with diagonal pivots."""
    from scipy.sparse.linalg import splu

    try:
        return splu(
            sparse.csc_array(matrix), "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
        )
    except RuntimeError as error:
        raise (NotPositiveDefinite if "singular" in str(error) else MemoryError) from None


def supernodal(matrix: sparse.csr_array, groups: Ints | None = None) -> Solve:
    """Sparse Cholesky factorisation: multifrontal for a large solid model, and by CHOLMOD for any other."""
    graph, joint = joint_graph(matrix, np.arange(matrix.shape[0]) if groups is None else groups)
    order = fill_reducing_order(graph)
    if _suits_multifrontal(matrix, graph):
        return _multifrontal(matrix, joint, graph, order)
    from framecli.solver.linear.cholmod import Cholmod

    return Cholmod(matrix, _by_unknown(order, joint)).solve


def in_single_precision(matrix: sparse.csr_array, solver: str, groups: Ints) -> Solve | None:
    """A function that solves to a few digits, by a factor that takes half the time and memory.

    None unless the model is large and solid, and the matrix is still positive definite once rounded.
    """
    if solver == "dense" or len(groups) < _THREADED_FROM or not has_supernodal():
        return None
    with stage("factorise"), suppress(NotPositiveDefinite):
        graph, joint = joint_graph(matrix, groups)
        if _suits_multifrontal(matrix, graph):
            return _multifrontal(matrix.astype(np.float32), joint, graph, fill_reducing_order(graph))
    return None


def _suits_band(matrix: sparse.csr_array, groups: Ints | None, width: int) -> bool:
    """Whether a banded factor is quicker than SuperLU's. A building of meshed floors has the wide band of a
    solid model, but nearly all of it is empty."""
    work = matrix.shape[0] * float(width) ** 2
    if work < _BANDED_UP_TO:
        return True
    if not _is_solid(matrix.shape[0], width):
        return False
    return groups is None or work < _BAND_SPEED * _sparse_work(matrix, groups)


def _sparse_work(matrix: sparse.csr_array, groups: Ints) -> float:
    """Roughly the multiplications in a sparse factor, from the factor of the far smaller graph of the
    joints."""
    graph = joint_graph(matrix, groups)[0].astype(float)
    heights = np.diff(superlu(sparse.diags_array(graph.sum(axis=1) + 1) - graph).L.indptr).astype(float)
    return float(heights @ heights) * (matrix.shape[0] / graph.shape[0]) ** 3


def _suits_multifrontal(matrix: sparse.csr_array, graph: sparse.csr_array) -> bool:
    if matrix.shape[0] < _THREADED_FROM or not _has_large_fronts(matrix, graph):
        return False
    # The kernels do not load with a SciPy that was built on another kind of BLAS.
    return not (unavailable("threadpoolctl") or unavailable("framecli.solver.linear.kernels"))


def _multifrontal(matrix: sparse.csr_array, joint: Ints, graph: sparse.csr_array, order: Ints) -> Solve:
    from framecli.solver.linear.assembly_tree import assembly_tree
    from framecli.solver.linear.multifrontal import Multifrontal

    return Multifrontal(matrix, joint, assembly_tree(graph, order)).solve


def _has_large_fronts(matrix: sparse.csr_array, graph: sparse.csr_array) -> bool:
    """Whether the model is solid and its unknowns coupled; if not, fronts of whole joints waste work."""
    from scipy.sparse.csgraph import connected_components

    unknowns = matrix.shape[0]
    if not _is_solid(unknowns, narrowest_band(graph)[1] * unknowns / graph.shape[0]):
        return False
    return np.bincount(connected_components(matrix, connection="strong")[1]).max() > _COUPLED_SHARE * unknowns


def _is_solid(unknowns: int, band: float) -> bool:
    """Whether the half-bandwidth is that of a three-dimensional lattice, whose work is in large dense blocks.

    A flat lattice has a band of about 2 sqrt(n), most of which a good order keeps empty.
    """
    return band > 4 * unknowns**0.5


def _by_unknown(order: Ints, joint: Ints) -> Ints:
    """The order of the unknowns that follows an order of their joints."""
    return np.argsort(np.argsort(order)[joint], kind="stable")
