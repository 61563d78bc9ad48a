"""Warnings about parts that touch without being joined. Sorting and a grid keep them near-linear."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from framecli.builder.context import DeckContext
from framecli.builder.member_geometry import END_TOLERANCE, ON_LINE_TOLERANCE, joining_lines, nearest_on
from framecli.deck.wording import quoted
from framecli.model.arrays import Floats, Ints, distinct, ranges, runs
from framecli.model.geometry import Geometry
from framecli.model.structure import DiscreteElements

_MOST_WARNINGS = 10
_COINCIDENT = 1e-4  # of the shortest member
_ALL_PAIRS = 5_000  # below this, trying every pair is quicker than sorting
_BATCH = 200_000
# These bound the work where very long members cross a very fine mesh.
_MOST_PAIRS_A_MEMBER, _SPARE_PAIRS = 200, 2_000_000
_MOST_NEIGHBOURS = 50
_OFF_GRID = 0.37  # of a cell: shifts the grid, so that regularly spaced nodes do not lie on its lines
# No row of a regular grid is perpendicular to this.
_SKEW = np.array([1.0, np.sqrt(2) - 0.8, np.pi / 8]) / 1.25


def warn_of_unjoined(context: DeckContext) -> None:
    ties = _Ties(context)
    for found, rest in (
        (_coincident_nodes(context, ties), "nodes are at the same point as others"),
        (_nodes_on_members(context, ties), "nodes lie on members that they are not joined to"),
    ):
        for count, (node, message) in enumerate(islice(found, _MOST_WARNINGS + 1)):
            item = context.entry("nodes", context.nodes.names[node], "node")
            context.warn(item, message if count < _MOST_WARNINGS else f"this and perhaps more {rest}")


class _Ties:
    """The nodes that the deck joins on purpose, by constraints, offsets or links."""

    def __init__(self, context: DeckContext) -> None:
        self._groups: dict[int, set[int]] = {}
        for group, constraint in enumerate(context.constraints):
            for node in constraint.nodes:
                self._groups.setdefault(node, set()).add(group)
        members = context.members
        self._linked = {frozenset(ends) for ends in members.nodes[members.offsets.any(axis=(1, 2))].tolist()}
        for own in context.elements.values():
            if isinstance(own, DiscreteElements):
                self._linked.update(map(frozenset, own.nodes.tolist()))

    def join(self, first: int, second: int) -> bool:
        shared = self._groups.get(first, set()) & self._groups.get(second, set())
        return bool(shared) or frozenset((first, second)) in self._linked


def _coincident_nodes(context: DeckContext, ties: _Ties) -> Iterator[tuple[int, str]]:
    xyz = context.nodes.xyz
    shortest = context.geometry.length.min(initial=np.inf)
    if context.shells:
        sides = np.diff(context.mesh_points[context.shells.mesh.rims.points], axis=1)
        shortest = np.linalg.norm(sides, axis=2).min(initial=shortest)
    if np.isinf(shortest):  # masses on springs, with no element to give a scale
        shortest = np.ptp(xyz, axis=0).max()
    tolerance = _COINCIDENT * shortest
    order = np.argsort(xyz @ _SKEW, kind="stable")
    height = xyz[order] @ _SKEW
    pairs = []
    for step in range(1, min(len(xyz), _MOST_NEIGHBOURS)):
        near = np.flatnonzero(height[step:] - height[:-step] <= tolerance)
        if not len(near):
            break
        pair = np.sort([order[near], order[near + step]], axis=0)
        pairs.append(pair[:, np.linalg.norm(xyz[pair[0]] - xyz[pair[1]], axis=1) <= tolerance])
    for first, second in sorted(np.hstack(pairs).T.tolist(), key=max) if pairs else ():
        if not ties.join(first, second):
            other = quoted(context.nodes.names[first])
            yield second, f"it is coincident with node {other}, but the two are not joined"


def _nodes_on_members(context: DeckContext, ties: _Ties) -> Iterator[tuple[int, str]]:
    if not context.members.names:
        return
    members, xyz, lines = context.members, context.nodes.xyz, joining_lines(context)
    budget = _MOST_PAIRS_A_MEMBER * len(members.names) + _SPARE_PAIRS
    for member, node in _candidates(lines, xyz):
        if budget < 0:
            message = "so many nodes lie close to long members that not all were checked for missing joints"
            context.warn(context.items["members"], message)
            return
        budget -= len(member)
        other = (members.nodes[member] != node[:, None]).all(axis=1)
        member, node = member[other], node[other]
        along, away = nearest_on(lines, member, xyz[node])
        margin = max(END_TOLERANCE, _COINCIDENT * lines.length.min() / lines.length.max())
        on = (away <= ON_LINE_TOLERANCE) & (along > margin) & (along < 1 - margin)
        for index, point in sorted(set(zip(member[on].tolist(), node[on].tolist(), strict=True))):
            joined = [*members.nodes[index].tolist(), *(via for _, via in members.via.get(index, ()))]
            if point not in joined and not any(ties.join(point, end) for end in joined):
                cure = (
                    f"give the member `via: [{quoted(context.nodes.names[point])[1:-1]}]` or split it there"
                )
                name = quoted(members.names[index])
                yield point, f"it lies on member {name} but is not joined to it; to join them, {cure}"


def _candidates(lines: Geometry, xyz: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Batches of (member, node) that include every node near each member."""
    members = np.flatnonzero(lines.length > 0)
    if len(members) * len(xyz) <= _ALL_PAIRS:
        yield np.repeat(members, len(xyz)), np.tile(np.arange(len(xyz)), len(members))
        return
    # Members of like length share a grid, so that long ones do not coarsen it for short ones.
    size_class = np.floor(np.log2(lines.length[members] / lines.length[members].min()) / 3).astype(np.int64)
    for chosen in (members[size_class == value] for value in distinct(size_class)):
        yield from _grid_pairs(lines, chosen, xyz)


def _grid_pairs(lines: Geometry, members: Ints, xyz: Floats) -> Iterator[tuple[Ints, Ints]]:
    cell = float(lines.length[members].mean())
    origin = xyz.min(axis=0) - _OFF_GRID * cell
    keys = _cell_keys(np.floor((xyz - origin) / cell).astype(np.int64))
    order = np.argsort(keys)
    keys = keys[order]
    for batch in np.array_split(members, 1 + len(members) * 10 // _BATCH):
        member, cells = _cells_crossed(lines, batch, origin, cell)
        first, counts = runs(keys, _cell_keys(cells))
        cuts = np.flatnonzero(np.diff(np.cumsum(counts) // _BATCH)) + 1
        for part in np.split(np.arange(len(counts)), cuts):
            place, owner = ranges(first[part], counts[part])
            yield member[part[owner]], order[place]


def _cell_keys(cells: Ints) -> Ints:
    """A hash of each grid cell. Cells that share one only add candidates."""
    return (cells[:, 0] * 2_097_143 + cells[:, 1]) * 2_097_169 + cells[:, 2]


def _cells_crossed(lines: Geometry, members: Ints, origin: Floats, cell: float) -> tuple[Ints, Ints]:
    """The cells that the boxes around short pieces of the members reach, each with its member."""
    length, curvature = lines.length[members], np.linalg.norm(lines.curvature[members], axis=1)
    pieces = np.ceil(np.maximum(length / (1.5 * cell), length * curvature)).astype(np.int64)
    step, owner = ranges(np.zeros_like(pieces), pieces)
    member, piece = members[owner], (length / pieces)[owner]
    ends = np.stack([lines.point_at(member, (step + side) * piece) for side in (0, 1)]) - origin
    bulge = (ON_LINE_TOLERANCE * length[owner] + piece**2 * curvature[owner] / 8)[:, None]
    cells = np.floor((ends.min(axis=0) - bulge) / cell).astype(np.int64)
    counts = np.floor((ends.max(axis=0) + bulge) / cell).astype(np.int64) - cells + 1
    for axis in range(3):
        index, owner = ranges(cells[:, axis], counts[:, axis])
        member, cells, counts = member[owner], cells[owner], counts[owner]
        cells[:, axis] = index
    return member, cells
