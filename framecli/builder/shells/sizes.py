"""How large the cells should be, where the program lays out the mesh."""

from collections.abc import Callable, Sequence

import numpy as np

from framecli.builder.shells.features import INNER, Face, FeatureGraph
from framecli.builder.shells.keys import MOST_CELLS
from framecli.builder.shells.outlines import Outlines
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.kd_tree import KDTree
from framecli.model.shells import Mesh, Plate

GROWTH = 0.35  # of the size with distance, so that a cell is about 1.4 times its neighbour at most
_USUAL = ((25, 16), (250, 8), (np.inf, 4))  # up to this many shells, each has these divisions across it
_MOST_SQUARES = 4  # a slender shell starts with no more cells than this many square ones
_ON_SOIL = 1 / 4  # of the characteristic length, (D / k)^(1/4)
_OF_A_BAY = 8 / 3  # a bay of a large shell has elements this much larger than a shell of its own would
_MOST_TO_START = 10_000  # cells of one shell, for the sake of its soil or its bays
_ACROSS_OPENING = 4
_FINEST_BY_OPENING = 1 / 4  # of the shell's size


@immutable
class ElementSizes:
    """The sizes that one shell wants: `most` anywhere, and less over some spots."""

    most: Floats  # along s and t
    spots: Floats  # (spots, corners, 3)
    wanted: Floats  # (spots,)
    field: Callable[[Floats], Floats] | None = None  # at any point, where the spots cover the shell


def starting_sizes(outlines: Outlines, graph: FeatureGraph, plates: Sequence[Plate]) -> Floats:
    """The size (shells, 2) along s and t that suits each shell by itself."""
    free, usual = np.array(list(graph.faces)), next(n for most, n in _USUAL if len(outlines) <= most)
    regions = [outlines.region(shell) for shell in graph.faces]
    area = np.array([region.area for region in regions])
    width = 4 * area / [np.abs(np.diff(region.lines[: len(region.rings[0])])).sum() for region in regions]
    size = np.maximum(width, np.sqrt(area / _MOST_SQUARES)) / usual
    # A small part of something larger, such as a lintel, would pass its fine lines on to all the rest.
    users = np.bincount(np.concatenate([face.curves for face in graph.faces.values()]))
    joined = np.array([(users[face.curves] > 1).any() for face in graph.faces.values()])
    size = np.where(joined, np.clip(np.median(size), size, 2 * size), size)
    in_bays = _OF_A_BAY * np.sqrt(area / [_bays(graph, face) for face in graph.faces.values()]) / usual
    on_soil = _ON_SOIL * np.array([_characteristic_length(plates[shell]) for shell in free])
    most_cells = min(_MOST_TO_START, MOST_CELLS / 8 / len(free))
    size = np.minimum(size, np.maximum(np.minimum(in_bays, on_soil), np.sqrt(area / most_cells)))
    sizes, spans = outlines.spans.copy(), outlines.spans[free]
    # An even number of cells has a point at mid-span.
    sizes[free] = spans / np.maximum(2 * np.floor(spans / size[:, None] / 2 + 0.6), 2)
    return sizes


def _bays(graph: FeatureGraph, face: Face) -> float:
    """About how many spans the lone points, such as columns, and the inner lines divide a shell into."""
    lone = np.setdiff1d(face.vertices, graph.curves[face.curves])
    return 1 + len(lone) + np.count_nonzero(face.edge == INNER) / 2


def _characteristic_length(plate: Plate) -> float:
    if not (plate.bends and plate.foundation[2]):
        return np.inf
    material = plate.material
    rigidity = material.E * plate.thickness**3 / (12 * (1 - (material.nu or 0.0) ** 2))
    return float((rigidity * min(plate.modifiers[3:5]) / plate.foundation[2]) ** 0.25)


def uniform(most: Floats, openings: Sequence[Floats] = ()) -> ElementSizes:
    """One size throughout, but for a few cells across each of these openings."""
    corners = max(map(len, openings), default=1)
    spots = np.array([np.resize(ring, (corners, 3)) for ring in openings]).reshape(-1, corners, 3)
    extent = np.linalg.norm(spots[:, :, None] - spots[:, None], axis=3).max(axis=(1, 2)) / np.sqrt(2)
    return ElementSizes(most, spots, np.maximum(extent / _ACROSS_OPENING, _FINEST_BY_OPENING * most.min()))


def from_cells(
    outlines: Outlines, xyz: Floats, mesh: Mesh, wanted: Floats, chosen: Bools
) -> dict[int, ElementSizes]:
    """The sizes of the `chosen` shells, from one for each cell of a mesh."""
    rows = np.flatnonzero(chosen[mesh.shell])
    shell, cells = mesh.shell[rows], mesh.corners[rows]
    wanted = np.minimum(wanted[rows], outlines.spans.max(axis=1)[shell] / 2)
    at_points, sizes = _graded(xyz, cells, wanted), {}
    for own in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(shell)) + 1):
        points = np.unique(cells[own])
        field = _interpolation(xyz[points], at_points[points])
        most = np.minimum(wanted[own].max(), outlines.spans[shell[own[0]]] / 2)
        sizes[int(shell[own[0]])] = ElementSizes(most, xyz[cells[own]], wanted[own], field)
    return sizes


def _graded(xyz: Floats, cells: Ints, wanted: Floats) -> Floats:
    """A size at each point, no more than its cells want, that grows no faster than GROWTH along the sides."""
    sizes, start, end = np.full(len(xyz), np.inf), cells.ravel(), np.roll(cells, 1, axis=1).ravel()
    np.minimum.at(sizes, start, np.repeat(wanted, 4))
    start, end = np.append(start, end), np.append(end, start)
    step = GROWTH * np.linalg.norm(xyz[start] - xyz[end], axis=1)
    while (steep := sizes[start] + step < sizes[end]).any():
        np.minimum.at(sizes, end[steep], (sizes[start] + step)[steep])
    return sizes


def _interpolation(xyz: Floats, sizes: Floats) -> Callable[[Floats], Floats]:
    """A weighted mean of the nearest few. The last has no weight, so a tie for that place changes nothing."""

    def at(points: Floats) -> Floats:
        apart, near = KDTree(xyz).query(points, k=min(len(xyz), 7))
        apart += 1e-9 * sizes.min()
        weights = (1 / apart - (1 - 1e-6) / apart[:, -1:]) ** 2
        return np.asarray((weights * sizes[near]).sum(axis=1) / weights.sum(axis=1))

    return at


def cones(apexes: Floats, sizes: Floats, points: Floats) -> Floats:
    """The size at each point, if it grows at the rate GROWTH from the given one at each apex.

    The sizes become one more coordinate, so that the nearest apexes are the likeliest to govern.
    """
    tree = KDTree(np.column_stack([apexes, (sizes - sizes.min()) / GROWTH]))
    near = tree.query(
        np.column_stack([points, np.zeros(len(points))]), k=[*range(1, min(len(sizes), 12) + 1)]
    )[1]
    return np.asarray(
        (sizes[near] + GROWTH * np.linalg.norm(points[:, None] - apexes[near], axis=2)).min(axis=1)
    )
