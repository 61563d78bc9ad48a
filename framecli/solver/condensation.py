"""Symmetric matrices whose later rows are inner shapes, coupled to each other only in small blocks."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from framecli.model.arrays import Floats, Ints
from framecli.solver.assembly import scaled
from framecli.solver.factorisation import NotPositiveDefinite, Solve, factorise, negative_eigenvalues


class Condensed:
    """With the inner shapes eliminated, what is left is no harder to factorise than the static equations."""

    def __init__(self, matrix: sparse.csr_array, unknowns: int) -> None:
        self._unknowns = unknowns
        inner, outer = matrix[unknowns:], matrix[:unknowns, :unknowns]
        coupling = inner[:, :unknowns]
        self._inverse, self._inner_negative = _block_inverse(inner[:, unknowns:])
        self._follow = self._inverse @ coupling
        outer = sparse.csr_array(outer - coupling.T @ self._follow)
        diagonal = np.abs(outer.diagonal())
        self._weight = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
        self._outer = scaled(outer, self._weight, self._weight)

    def negative_eigenvalues(self) -> int:
        """Those of a block and those of its Schur complement add up."""
        return self._inner_negative + (negative_eigenvalues(self._outer) if self._unknowns else 0)

    def factorise(self, solver: str, groups: Ints) -> Solve:
        """An indefinite matrix need not be noticed."""
        outer_solve, count, weight = (
            factorise(self._outer, solver, groups),
            self._unknowns,
            self._weight[:, None],
        )

        def solve(right: Floats) -> Floats:
            outer = weight * outer_solve(weight * (right[:count] - self._follow.T @ right[count:]))
            return np.vstack([outer, self._inverse @ right[count:] - self._follow @ outer])

        return solve


def _block_inverse(matrix: sparse.csr_array) -> tuple[sparse.csr_array, int]:
    """And the number of negative eigenvalues."""
    if not matrix.shape[0]:
        return matrix, 0
    block = connected_components(matrix, directed=False)[1]
    size = np.bincount(block)[block]
    order = np.lexsort((block, size))
    parts, negative = [], 0
    for width in np.unique(size).tolist():
        rows = order[size[order] == width]
        entries = matrix[rows][:, rows].tocoo()
        blocks = np.zeros((len(rows) // width, width, width))
        blocks.reshape(-1, width)[entries.row, entries.col % width] = entries.data
        values = np.linalg.eigvalsh(blocks)
        if not values.all():
            raise NotPositiveDefinite
        negative += int(np.count_nonzero(values < 0))
        places = rows.reshape(-1, width)
        parts.append(
            (np.linalg.inv(blocks).ravel(), np.repeat(rows, width), np.repeat(places, width, axis=0).ravel())
        )
    data, row, column = (np.concatenate(part) for part in zip(*parts, strict=True))
    return sparse.csr_array((data, (row, column)), shape=matrix.shape), negative
