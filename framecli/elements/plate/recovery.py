"""Smooth fields of resultants, from the values that each cell has at its own corners.

Inside a shell, errors of first order cancel in the mean of the cells at a point. On an edge there is no
second cell, so the outer corner is corrected by as much as the cell's inner corner missed that mean. A line
where a member or another shell is joined, or a row of supported nodes, counts as an edge, because the
resultants do jump there.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from framecli.elements.plate.batch import PlateBatch
from framecli.elements.plate.shapes import IsoparametricMap
from framecli.elements.plate.sides import member_sides
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.graphs import linked_groups
from framecli.model.model import Model
from framecli.model.shells import side_labels

# For each direction through a quadrilateral: each corner's mate on that line, and the side that it is on.
_LINES = (([1, 0, 3, 2], [3, 1, 1, 3]), ([3, 2, 1, 0], [0, 0, 2, 2]))
_EVEN = 0.0213  # of two widths together: no more than a point of an even grid may move to meet a node


class StressRecovery:
    """Nodal averaging, with a correction at the edges, for one batch of cells."""

    def __init__(self, cells: PlateBatch, sides: Ints, joined: Ints) -> None:
        self._cells = cells
        smoother = _Quadrilaterals if cells.points.shape[1] == 4 else _Triangles
        self.neighbours = _neighbours(cells, sides, joined)
        self._smooth = smoother(cells, self.neighbours)

    def __call__(self, values: Floats) -> Floats:
        """RESULTANTS (cells, corners, 8, columns), from the first six of them."""
        values = self._smooth(values)
        shears = np.broadcast_to(_shears(self._cells, values[:, :, 3:]), values[:, :, :2].shape)
        return np.concatenate([values, self._smooth(shears)], axis=2)


def recoveries(model: Model, batches: Sequence[PlateBatch]) -> list[StressRecovery]:
    points = len(model.nodes.xyz)
    sides = [side_labels(cells.points, np.roll(cells.points, -1, axis=1), points) for cells in batches]
    labels, counts = np.unique(np.concatenate([part.ravel() for part in sides]), return_counts=True)
    joined = np.union1d(labels[counts > 2], member_sides(model))
    return [
        StressRecovery(cells, own, np.union1d(joined, own[_propped_sides(model, cells)]))
        for cells, own in zip(batches, sides, strict=True)
    ]


def _propped_sides(model: Model, cells: PlateBatch) -> Bools:
    """Marks the sides (cells, sides) that the deck's own supports bear at both ends along the normal."""
    supports = model.supports.take(np.arange(model.named_supports))
    bearing = np.zeros((len(model.nodes.xyz), 3, 3))
    bearing[supports.node] = supports.axes * supports.fixed[:, :3, None]
    propped = ((bearing[cells.points] @ cells.axes[:, None, 2, :, None]) ** 2).sum(axis=(2, 3)) > 0.5
    return propped & np.roll(propped, -1, axis=1)


def _shears(cells: PlateBatch, moments: Floats) -> Floats:
    """The shears (cells, 1, 2, columns) from equilibrium: a thin cell's strain misses the twisting part."""
    gradients = IsoparametricMap.at_centre(cells.kind_xy).gradients[cells.kind, 0]
    slopes = (gradients @ moments.reshape(*cells.points.shape, -1)).reshape(len(cells), 2, 3, -1)
    return (slopes[:, 0, [0, 2]] + slopes[:, 1, [2, 1]])[:, None]


def _neighbours(cells: PlateBatch, sides: Ints, joined: Ints) -> Ints:
    """The cell (cells, sides) of the same shell across each side, or -1."""
    order = np.argsort(sides, axis=None, kind="stable")
    label, cell = sides.ravel()[order], order // sides.shape[1]
    same = (label[1:] == label[:-1]) & (cells.shell[cell[1:]] == cells.shell[cell[:-1]])
    pair = np.flatnonzero(same & ~np.isin(label[1:], joined))
    neighbours = np.full(sides.size, -1)
    neighbours[order[pair]], neighbours[order[pair + 1]] = cell[pair + 1], cell[pair]
    return neighbours.reshape(sides.shape)


class _Quadrilaterals:
    """Averaging along one direction of the grid and then the other."""

    def __init__(self, cells: PlateBatch, neighbours: Ints) -> None:
        own = np.arange(cells.points.size).reshape(-1, 4)
        self._passes = []
        for mate, side in _LINES:
            across, inner = neighbours[:, side], own[:, mate].ravel()
            twin = np.where(across >= 0, 4 * across + mate, own).ravel()
            outer = np.flatnonzero(across < 0)
            # A cell's error at its side is in proportion to its width, so the narrower counts for more.
            width = np.linalg.norm(cells.xy - cells.xy[:, mate], axis=2).ravel()
            share = width / (width + width[twin])
            share[np.abs(share - 0.5) < _EVEN] = 0.5
            self._passes.append((twin, share[:, None], outer, inner[outer]))

    def __call__(self, values: Floats) -> Floats:
        flat = values.reshape(4 * len(values), -1)
        for twin, share, outer, inner in self._passes:
            mean = flat[twin]
            mean *= share
            mean += (1 - share) * flat
            mean[outer] += flat[inner] - mean[inner]
            flat = mean
        return flat.reshape(values.shape)


class _Triangles:
    """Means at the points; then the outer ones move so that the cells around them keep their own means."""

    def __init__(self, cells: PlateBatch, neighbours: Ints) -> None:
        cell, side = np.nonzero(neighbours >= 0)
        other = neighbours[cell, side]
        twin = 3 * other + (cells.points[other] == cells.points[cell, side, None]).argmax(axis=1)
        self._site = linked_groups(3 * cell + side, twin, cells.points.size)
        count = self._site.max() + 1
        self._sum = sparse.csr_array((np.ones(len(self._site)), (self._site, np.arange(len(self._site)))))
        self._cells = np.bincount(self._site)[:, None]
        outer = np.bincount(self._site, (neighbours < 0).ravel(), count) > 0
        share = np.repeat(outer[self._site].reshape(-1, 3).mean(axis=1), 3)
        self._gain = np.divide(1.0, self._sum @ share, out=np.zeros(count), where=outer)[:, None]

    def __call__(self, values: Floats) -> Floats:
        flat = values.reshape(len(self._site), -1)
        means = self._sum @ flat / self._cells
        missed = (flat - means[self._site]).reshape(len(values), 3, -1).mean(axis=1)
        means += self._gain * (self._sum @ np.repeat(missed, 3, axis=0))
        return means[self._site].reshape(values.shape)
