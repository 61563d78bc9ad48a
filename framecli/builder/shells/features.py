"""What the meshes that the program lays out must follow: outlines, nodes, members and other shells.

These become one graph of vertices and straight curves for the whole model. A curve that several shells share
is there once, so it is divided once and their meshes match.
"""

from collections.abc import Iterator

import numpy as np

from framecli.builder.shells.outlines import Outlines
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints, no_indices
from framecli.model.graphs import linked_groups
from framecli.model.kd_tree import KDTree
from framecli.model.polygons import Points, crossings, pieces
from framecli.model.shells import line_labels

INNER, OPENING = -2, -1  # in place of an edge's number


@immutable
class Face:
    """One shell's part of the graph."""

    vertices: Ints
    curves: Ints
    backwards: Bools  # true where a curve of the boundary has the material on its right
    edge: Ints  # the outline's edge that each curve is on, or OPENING or INNER


@immutable
class FeatureGraph:
    """The vertices and straight curves that the meshes follow."""

    xyz: Floats  # the points that were given, and then the new vertices
    curves: Ints  # (curves, 2) vertices
    faces: dict[int, Face]  # by shell


def feature_graph(outlines: Outlines, free: Ints, xyz: Floats, ignored: Ints, beams: Floats) -> FeatureGraph:
    """The graph of the `free` shells. It takes in the points `xyz` but for the `ignored`, and the lines
    `beams` (lines, 2, 3)."""
    met = _grouped(*outlines.near(outlines.centre, outlines.radius), len(outlines))
    passing = _grouped(*outlines.near_lines(beams), len(outlines)) if len(beams) else None
    edges = [np.concatenate([_sides(ring) for ring in outlines.rings(k)]) for k in range(len(outlines))]
    lines, found, margins = {}, [], []
    for shell in free.tolist():
        others = [other for other in met[shell].tolist() if other != shell]
        near = [edges[shell], *(edges[other] for other in others), beams[passing[shell] if passing else []]]
        lying, piercing = _meeting(outlines, shell, np.concatenate([*near, *cuts(outlines, shell, others)]))
        lines[shell] = flat = outlines.flat(shell, lying)
        line, along = crossings(flat, outlines.reach[shell])
        crossed = lying[line, 0] + along[:, None] * (lying[line, 1] - lying[line, 0])
        points = np.concatenate([lying.reshape(-1, 3), piercing, crossed])
        found.append(points[outlines.region(shell).contains(outlines.flat(shell, points))])
        margins.append(np.full(len(found[-1]), outlines.reach[shell]))
    xyz = np.vstack([xyz, distinct(xyz, np.concatenate(found), np.concatenate(margins))])

    on = _grouped(*outlines.touching(xyz), len(outlines))
    vertices = {shell: np.setdiff1d(on[shell], ignored) for shell in lines}
    parts = {shell: _curves(outlines, shell, xyz, vertices[shell], lines[shell]) for shell in lines}
    labels = np.unique(np.concatenate([line_labels(ends, len(xyz)) for ends, _ in parts.values()]))
    faces = {
        shell: Face(
            vertices[shell],
            np.searchsorted(labels, line_labels(ends, len(xyz))),
            ends[:, 0] > ends[:, 1],
            edge,
        )
        for shell, (ends, edge) in parts.items()
    }
    return FeatureGraph(xyz, np.column_stack(np.divmod(labels, len(xyz))), faces)


def cuts(outlines: Outlines, shell: int, others: list[int]) -> Iterator[Floats]:
    """The lines (lines, 2, 3) along which other shells pass through this one's plane."""
    for other in others:
        heights = (outlines.ring[other] - outlines.centre[shell]) @ outlines.normal[shell]
        margin = outlines.reach[shell] + outlines.warp[shell]
        if heights.min() >= -margin or heights.max() <= margin:
            continue
        sides = np.concatenate([_sides(ring) for ring in outlines.rings(other)])
        level = np.abs(outlines.heights(np.full(len(sides), shell), sides[:, 0])) <= margin
        points = np.concatenate([sides[level, 0], _meeting(outlines, shell, sides)[1]])
        points = points[np.argsort(points @ np.cross(outlines.normal[shell], outlines.normal[other]))]
        ends = np.stack([points[:-1], points[1:]], axis=1)
        inside = outlines.region(other).contains(outlines.flat(other, ends.mean(axis=1)))
        yield ends[inside & (np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) > margin)]


def distinct(known: Floats, new: Floats, margin: Floats) -> Floats:
    """The new points that are not, within their margins, known or earlier ones."""
    unknown = KDTree(known).query(new)[0] > margin
    new, margin = new[unknown], margin[unknown]
    if not len(new):
        return new
    pairs = KDTree(new).query_pairs(margin.max(), output_type="ndarray")
    pairs = pairs[np.linalg.norm(new[pairs[:, 0]] - new[pairs[:, 1]], axis=1) <= margin[pairs].max(axis=1)]
    return new[np.unique(linked_groups(pairs[:, 0], pairs[:, 1], len(new)), return_index=True)[1]]


def _sides(ring: Floats) -> Floats:
    return np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)


def _grouped(shell: Ints, values: Ints, shells: int) -> list[Ints]:
    return (
        np.split(values, np.searchsorted(shell, np.arange(1, shells)))
        if len(shell)
        else [no_indices()] * shells
    )


def _meeting(outlines: Outlines, shell: int, ends: Floats) -> tuple[Floats, Floats]:
    """The lines that lie in a shell's plane, and the points at which the others pass through it."""
    heights = outlines.offsets(np.full(2 * len(ends), shell), ends.reshape(-1, 3)).reshape(-1, 2)
    level = np.abs(heights) <= outlines.headroom[shell]
    long = np.abs(np.diff(outlines.flat(shell, ends), axis=1))[:, 0] > outlines.reach[shell]
    through = (heights.prod(axis=1) < 0) & ~level.any(axis=1)
    (start, end), (below, above) = ends[through].swapaxes(0, 1), heights[through].T
    return ends[level.all(axis=1) & long], start + (end - start) * (below / (below - above))[:, None]


def _curves(outlines: Outlines, shell: int, xyz: Floats, vertices: Ints, lines: Points) -> tuple[Ints, Ints]:
    """A shell's curves, as pairs of vertices, and the edge that each is on."""
    region, points = outlines.region(shell), outlines.flat(shell, xyz[vertices])
    line, outer = pieces(region.boundary, points, region.margin)
    inner = pieces(lines, points, region.margin)[1]
    inner = inner[region.contains(points[inner].mean(axis=1))]
    ends, edge = np.vstack([outer, inner]), np.append(region.edge[line], np.full(len(inner), INNER))
    first = np.sort(np.unique(line_labels(ends, len(points)), return_index=True)[1])
    return vertices[ends[first]], edge[first]
