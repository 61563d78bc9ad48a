"""The forces that shells carry across a section cut.

The far part of a divided cell is a free body: the cut carries its joints' forces, and its share of the
loads, the soil's push and the inertia.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from framecli.elements.plate.batch import PlateBatch
from framecli.elements.plate.clipping import parts_above, triangles_of
from framecli.elements.plate.free_bodies import (
    FreeBodies,
    Slots,
    SlotWeights,
    cell_loads,
    loose_cells,
    rim_loads,
)
from framecli.elements.plate.loads import Forces
from framecli.model.arrays import Floats, Ints
from framecli.model.cuts import SectionCut, transport
from framecli.model.freedoms import PER_JOINT

_SLIVER = 1e-12  # of a triangle's area: a smaller part of it has no axes that can be trusted


def divided_cells(cut: SectionCut, cells: PlateBatch) -> tuple[Ints, Floats]:
    """The cells that a cut divides, and the matrices (cells, 6, 6) that give the part of each one's
    resultant that lies inside its box."""
    far = cut.is_far(cut.heights(cells.xyz))
    found = np.flatnonzero(far.any(axis=1) & ~far.all(axis=1) & cut.takes("shells", cells.shell))
    if cut.within is None:
        return found, np.tile(np.eye(PER_JOINT), (len(found), 1, 1))
    xyz, crossed = cells.xyz[found], far[found] != np.roll(far[found], -1, axis=1)
    sides = np.argsort(~crossed, axis=1, kind="stable")[:, :2, None]
    start, end = np.take_along_axis(cut.pierced_at(xyz, np.roll(xyz, -1, axis=1)), sides, 1).swapaxes(0, 1)
    reach, level = end - start, np.abs(end - start) <= cut.tolerance
    limits = np.sort((cut.within[:, None] - start) / np.where(level, 1.0, reach), axis=0)
    first = np.where(level, 0.0, limits[0]).max(axis=1, initial=0.0)
    last = np.where(level, 1.0, limits[1]).min(axis=1, initial=1.0)
    middle = ((first + last) / 2)[:, None]
    kept = cut.encloses(start + middle * reach) & (last - first > _SLIVER)
    return found[kept], ((last - first)[:, None, None] * transport((middle - 0.5) * reach))[kept]


def cut_bodies(slots: Slots, cuts: Sequence[SectionCut]) -> FreeBodies:
    nodal, distributed = list[SlotWeights](), list[SlotWeights]()
    loads = np.zeros((len(cuts), len(slots.model.loads.cases), PER_JOINT))
    for number, cut in enumerate(cuts):
        nodal.append(_of_other_elements(slots, cut, number))
        for batch in slots.batches:
            found, inside = divided_cells(cut, batch)
            if len(found):
                cells = _DividedCells(slots, cut, batch, found, inside)
                nodal.append(cells.weights(number, cells.nodal))
                distributed.append(cells.weights(number, cells.distributed))
                for case, resultants in cells.loads():
                    np.add.at(loads[number], case, resultants)
    by_case = loads.swapaxes(1, 2).reshape(PER_JOINT * len(cuts), loads.shape[1])
    return FreeBodies(slots, len(cuts), nodal, distributed, by_case)


class _DividedCells:
    """The cells of one batch that a cut divides, and their parts on either side, as triangles.

    The resultant is a mean of those from the two sides, weighted by area. That shares out what neither part
    balances by itself: the couple of the geometric forces, and the bilinear part of a load.
    """

    def __init__(self, slots: Slots, cut: SectionCut, batch: PlateBatch, found: Ints, inside: Floats) -> None:
        self._slots, self._cut, self._inside, self._rows = slots, cut, inside, slots.batches[batch][found]
        xyz, heights = batch.xyz[found], cut.heights(batch.xyz[found])
        (far, far_mix), (near, near_mix) = _triangles_above(heights), _triangles_above(-heights)
        cell, mix = np.concatenate([far, near]), np.concatenate([far_mix, near_mix])
        order = np.argsort(cell, kind="stable")
        self._cell, mix, is_far = cell[order], mix[order], order < len(far)
        own = found[self._cell]
        self._parts = loose_cells(
            slots.shells, mix @ batch.xyz[own], batch.shell[own], mix @ batch.shares[own]
        )

        area = self._parts.overlap.sum(axis=(1, 2))
        self._far_share = np.bincount(self._cell, area * is_far) / np.bincount(self._cell, area)
        self._weight = (is_far - self._far_share[self._cell]) / (xyz.shape[1] - 2)
        to_cut = inside[:, None] @ transport(xyz - cut.point)
        self.nodal = (cut.is_far(heights) - self._far_share[:, None])[..., None, None] * to_cut

        # Consistent nodal forces give the intensity at the corners, and that the forces on the parts.
        overlap = np.zeros_like(batch.overlap[found])
        np.add.at(
            overlap, self._cell, self._weight[:, None, None] * mix.swapaxes(1, 2) @ self._parts.overlap @ mix
        )
        self.distributed = -np.einsum("nij,niab->njab", overlap @ np.linalg.inv(batch.overlap[found]), to_cut)

    def weights(self, number: int, matrices: Floats) -> SlotWeights:
        slot = (4 * self._rows[:, None] + np.arange(matrices.shape[1])).ravel()
        return SlotWeights(np.full(len(slot), number), slot, matrices.reshape(-1, PER_JOINT, PER_JOINT))

    def loads(self) -> Iterator[tuple[Ints, Floats]]:
        """Load cases, and the weighted resultants of their loads on the parts and on the parts' rims."""
        model, cut = self._slots.model, self._cut
        yield from self._summed(cell_loads(model, self._parts), self._parts.xyz, self._cell, self._weight)
        rims, cell = self._slots.rims_of(self._rows)
        cell, xyz = np.searchsorted(self._rows, cell), model.nodes.xyz[rims.points]
        heights = cut.heights(xyz)
        far = cut.is_far(heights)
        share = np.divide(
            heights[:, 0], -np.diff(heights)[:, 0], out=0.0 * cell, where=far[:, 0] != far[:, 1]
        )
        for end in (0, 1):
            mix = np.tile(np.eye(2), (len(rims), 1, 1))
            mix[:, 1 - end] = np.column_stack([1 - share, share])
            part = replace(rims, along=(mix @ rims.along[..., None])[..., 0])
            weight = far[:, end] - self._far_share[cell]
            yield from self._summed(rim_loads(model, part, mix @ xyz), mix @ xyz, cell, weight)

    def _summed(
        self, forces: Iterable[Forces], xyz: Floats, cell: Ints, weight: Floats
    ) -> Iterator[tuple[Ints, Floats]]:
        to_cut = (weight[:, None, None] * self._inside[cell])[:, None] @ transport(xyz - self._cut.point)
        for case, points, values in forces:
            yield case, np.einsum("npab,npb->na", to_cut[..., :3].reshape(-1, PER_JOINT, 3)[points], values)


def _triangles_above(heights: Floats) -> tuple[Ints, Floats]:
    """The parts of cells where the height is positive: each triangle's cell, and its corners as mixes
    (triangles, 3, corners) of the cell's. A quadrilateral is covered twice, once for each diagonal."""
    count = heights.shape[1]
    corners = triangles_of(count)
    parts = parts_above(heights[:, corners])
    area = np.linalg.det(parts)
    parts[area < 0] = parts[area < 0, ::-1]
    kept = np.abs(area) > _SLIVER
    return np.nonzero(kept)[0], (parts @ np.eye(count)[corners][:, None])[kept]


def _of_other_elements(slots: Slots, cut: SectionCut, number: int) -> SlotWeights:
    """The weights for elements that are no cells, such as the joint of a member, which count whole."""
    slot = np.arange(slots.first_other, len(slots))
    _, element, counts = np.unique(slots.element[slot], return_inverse=True, return_counts=True)
    xyz = slots.xyz[slots.joint[slot]]
    far = cut.is_far(cut.heights(xyz))
    centres = np.zeros((len(counts), 3))
    np.add.at(centres, element, xyz / counts[element, None])
    enclosed = cut.encloses(centres - cut.heights(centres)[:, None] * cut.normal)
    divided = enclosed & (np.bincount(element, far) < counts)
    kept = far & divided[element] & cut.takes("shells", slots.shell[slot])
    return SlotWeights(np.full(kept.sum(), number), slot[kept], transport(xyz[kept] - cut.point))
