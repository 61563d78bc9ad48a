"""Blocks of elements as global sparse operators."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from framecli.elements.block import Block, stacked_rows
from framecli.model.arrays import Bools, Floats, Ints, largest_size
from framecli.model.freedoms import DofMap


class Assembly:
    """The global compatibility matrix B and basic stiffness D, with the basic forces of all the blocks, and
    their padding, numbered in one run."""

    def __init__(self, blocks: Sequence[Block], dofs: DofMap) -> None:
        lengths = dofs.lengths
        self._shapes = [block.scale.shape for block in blocks]
        self._starts = np.cumsum([0] + [block.scale.size for block in blocks])
        count = int(self._starts[-1])
        numbers = np.split(np.arange(count), self._starts[1:-1])
        squares = [
            (b.stiffness, rows.reshape(b.scale.shape)) for b, rows in zip(blocks, numbers, strict=True)
        ]
        self.deformation = stacked_rows([(b.deformation, b.freedoms) for b in blocks], len(lengths))  # B
        self.stiffness = stacked_rows(squares, count)  # D

        # No row outweighs the rest in the search for mechanisms, however long or eccentric its element.
        scale = np.concatenate([block.scale.ravel() for block in blocks])
        size = np.sqrt(self.deformation.power(2) @ lengths**-2.0)
        self.scale: Floats = scale / np.maximum(scale * size, 1.0)
        flexibility = np.concatenate(
            [np.zeros(b.scale.size) if b.rigid is None else b.rigid.ravel() for b in blocks]
        )
        self.rigid_rows: Ints = np.flatnonzero(flexibility)
        self.rigid_flexibility: Floats = flexibility[self.rigid_rows]
        self.attached = np.zeros(dofs.joints, bool)  # the joints of elements that join two or more
        for block in blocks:
            joints = dofs.joint[block.freedoms]
            self.attached[joints[(joints != joints[:, :1]).any(axis=1)]] = True

    @cached_property
    def typical_flexibility(self) -> float:
        """Displacement per force of the softer deformations, such as bending, leaving out a soft few."""
        stiffness = self.stiffness.diagonal()
        elastic = stiffness > 0
        flexibility = np.sort(self.scale[elastic] ** 2 / stiffness[elastic])
        return float(flexibility[9 * len(flexibility) // 10]) if len(flexibility) else 0.0

    def largest_force(self, forces: Floats) -> Floats:
        """The largest of the basic forces in each column, with moments counted as forces."""
        return largest_size(forces / np.where(self.scale > 0, self.scale, 1.0)[:, None])

    def rows(self, block: int) -> slice:
        return slice(self._starts[block], self._starts[block + 1])

    def part(self, block: int, values: Floats) -> Floats:
        """A view of one block's rows of (basic forces, cases), as (elements, r, cases)."""
        return values[self.rows(block)].reshape(*self._shapes[block], values.shape[1])

    def joint_forces(self, block: int, forces: Floats) -> Floats:
        """B^T q of one block: the forces (freedoms, cases) that the joints exert on its elements."""
        return self.deformation[self.rows(block)].T @ forces[self.rows(block)]

    def element(self, row: int) -> tuple[int, int]:
        """The block, and the element in it, that a row belongs to."""
        block = int(np.searchsorted(self._starts, row, side="right")) - 1
        return block, int(row - self._starts[block]) // self._shapes[block][1]


def scaled(
    matrix: sparse.csr_array, rows: Floats | None = None, columns: Floats | None = None
) -> sparse.csr_array:
    """A matrix with its rows and its columns multiplied by these."""
    data = matrix.data if columns is None else matrix.data * columns[matrix.indices]
    data = data if rows is None else data * np.repeat(rows, np.diff(matrix.indptr))
    # SciPy sorts indices in place, so two matrices must not share them.
    return sparse.csr_array((data, matrix.indices.copy(), matrix.indptr), shape=matrix.shape)


def selection(kept: Bools, weights: Floats | None = None) -> sparse.csr_array:
    """The columns of a diagonal matrix that `kept` marks."""
    count = np.count_nonzero(kept)
    starts = np.concatenate([[0], np.cumsum(kept)]).astype(np.int32)
    data = np.ones(count) if weights is None else weights[kept]
    return sparse.csr_array((data, np.arange(count, dtype=np.int32), starts), shape=(len(kept), count))
