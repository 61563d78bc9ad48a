"""Pressure, weight and loads on edges as forces at the mesh points."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import sparse

from framecli.elements.plate.batch import PlateBatch
from framecli.elements.plate.clipping import parts_above, triangles_of
from framecli.model.arrays import Floats, Ints, ranges, runs
from framecli.model.loads import LOCAL, PROJECTED
from framecli.model.model import Model
from framecli.model.shells import Pressures, Rims

# Rows of (case, points (rows, n), forces (rows, n, 3)), in global axes.
Forces = tuple[Ints, Ints, Floats]

_LINE = (np.eye(2) + 1) / 6
_TRIANGLE = (np.eye(3) + 1) / 12
_AT_ONCE = 200_000  # loaded cells


def point_forces(model: Model, batches: Sequence[PlateBatch], rims: Rims) -> Iterator[Forces]:
    for cells in batches:
        yield from (forces for _, forces in _on_cells(model, cells))
    if len(model.loads.edge_loads) and len(rims):
        yield _on_edges(model, rims)


def normal_forces(model: Model, cells: PlateBatch) -> sparse.csr_array:
    """The whole force (cells, cases) of pressure and weight along each cell's normal."""
    total = sparse.csr_array((len(cells), len(model.loads.cases)))
    for cell, (case, _, forces) in _on_cells(model, cells):
        normal = (forces.sum(axis=1) * cells.axes[cell, 2]).sum(axis=1)
        total += sparse.csr_array((normal, (cell, case)), total.shape)
    return total


def _on_cells(model: Model, cells: PlateBatch) -> Iterator[tuple[Ints, Forces]]:
    """Pressure and weight, with the cell of each row."""
    pressures = model.loads.pressures
    first, counts = runs(cells.shell, pressures.shell)
    cuts = np.flatnonzero(np.diff(np.cumsum(counts) // _AT_ONCE)) + 1
    for rows in np.split(np.arange(len(counts)), cuts):
        cell, load = ranges(first[rows], counts[rows])
        if len(cell):
            yield cell, _pressure(cells, cell, pressures.take(rows[load]))
    for case in np.flatnonzero(model.loads.self_weight):
        weight = model.loads.self_weight[case] * cells.by_cell(lambda plate: plate.weight)
        forces = -(weight[:, None] * cells.overlap.sum(axis=2))[..., None] * np.eye(3)[model.type.up]
        yield np.arange(len(cells)), (np.full(len(cells), case), cells.points, forces)


def _pressure(cells: PlateBatch, cell: Ints, loads: Pressures) -> Forces:
    values, axes = cells.shares[cell] @ loads.values, cells.axes[cell]
    values = np.where((loads.axes == LOCAL)[:, None, None], values @ axes, values)
    values *= np.where((loads.axes == PROJECTED)[:, None], np.abs(axes[:, 2]), 1.0)[:, None]
    level = cells.xyz[cell, :, loads.along]
    low, high = loads.band.T
    whole = (level.min(axis=1) >= low) & (level.max(axis=1) <= high)
    overlap = cells.overlap[cell] * whole[:, None, None]
    cut = np.flatnonzero(~whole & (level.max(axis=1) > low) & (level.min(axis=1) < high))
    if len(cut):
        xy = cells.xy[cell[cut]]
        overlap[cut] = _above(xy, level[cut] - low[cut, None]) - _above(xy, level[cut] - high[cut, None])
    return loads.case, cells.points[cell], overlap @ values


def _above(xy: Floats, height: Floats) -> Floats:
    """The `PlateBatch.overlap` integrals over the part where `height` is positive. A quadrilateral is the
    mean of its two pairs of triangles, which keeps both the force and the moment of a linear load exact."""
    count = xy.shape[1]
    overlap = np.zeros((len(xy), count, count))
    for corners in triangles_of(count):
        area = np.linalg.det(xy[:, corners[1:]] - xy[:, corners[:1]]) / 2 / (count - 2)
        parts = parts_above(height[:, corners])
        areas = area[:, None] * np.abs(np.linalg.det(parts))
        integrals = areas[..., None, None] * (parts.swapaxes(2, 3) @ _TRIANGLE @ parts)
        overlap[:, corners[:, None], corners] += integrals.sum(axis=1)
    return overlap


def _on_edges(model: Model, rims: Rims) -> Forces:
    loads = model.loads.edge_loads
    side, load = ranges(*runs(rims.edge, loads.edge))
    points, along = rims.points[side], rims.along[side, :, None]
    length = np.linalg.norm(np.diff(model.nodes.xyz[points], axis=1), axis=2, keepdims=True)
    values = loads.values[load, :1] * (1 - along) + loads.values[load, 1:] * along
    return loads.case[load], points, length * (_LINE @ values)
