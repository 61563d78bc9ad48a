"""What touches a stated mesh away from its points, and nodes that no mesh could tell apart."""

import numpy as np

from framecli.builder.context import DeckContext
from framecli.builder.items import Values
from framecli.builder.member_geometry import joining_lines
from framecli.builder.shells.features import cuts, distinct
from framecli.builder.shells.grids import Grids, sharing_a_point
from framecli.builder.shells.outlines import NEAR, Outlines
from framecli.builder.shells.ties import Strays, located
from framecli.deck.wording import quoted
from framecli.model.arrays import Bools, Floats, Ints, ranges
from framecli.model.kd_tree import KDTree
from framecli.model.shells import Mesh

_MOST_LISTED = 10
_CLEAR_OF_ENDS = 0.3  # of a cell: a nearer tie would leave a stub of beam that the cell cannot follow
_COPLANAR = 0.999  # the cosine between two normals
_WELL_INSIDE = 0.05  # of a cell's size


def find_strays(context: DeckContext, entries: list[Values], grids: Grids) -> Strays:
    """The points that must be added to join beams and other shells to the stated meshes."""
    outlines, twins = grids.outlines, _twins(context, entries, grids)
    shell, on_beams = _on_beams(context, grids)
    on_beams = distinct(grids.xyz, on_beams, grids.tolerance[shell])
    stitches = _stitches(grids)
    stitches = distinct(grids.xyz, stitches, np.full(len(stitches), grids.tolerance.min()))
    known = np.vstack([grids.xyz, on_beams])
    stitches = distinct(known, stitches, np.full(len(stitches), outlines.tolerance.min()))
    return Strays(twins, np.vstack([on_beams, stitches]), len(known) + np.arange(len(stitches)))


def _firsts(*labels: Ints) -> list[int]:
    """The first row of each combination of labels, up to a limit."""
    return sorted(np.unique(np.column_stack(labels), axis=0, return_index=True)[1].tolist())[:_MOST_LISTED]


def _name(entry: Values) -> str:
    return f"shell {quoted(entry.item.key)}"


def _twins(context: DeckContext, entries: list[Values], grids: Grids) -> Ints:
    """Pairs of a shell and a second node at one of its corners. That is the deck's own doing, unless the rest
    of the edge would be joined anyway."""
    outlines, xyz, names = grids.outlines, context.nodes.xyz, context.nodes.names
    shell, node = outlines.touching(xyz)
    other = (outlines.corners[shell] != node[:, None]).all(axis=1)
    shell, node, corners = shell[other], node[other], outlines.corners[shell[other]]
    apart = np.where(corners < 0, np.inf, np.linalg.norm(xyz[corners] - xyz[node, None], axis=2))
    twin = apart.min(axis=1) <= grids.tolerance[shell]
    owner = grids.mesh.owner[: len(xyz)].copy()
    owner[outlines.corners[outlines.corners >= 0]] = np.nonzero(outlines.corners >= 0)[0]
    wrong = np.flatnonzero(twin & (owner[node] >= 0) & (grids.divisions[shell] != 1).any(axis=1))
    for row in wrong[_firsts(*np.sort([shell[wrong], owner[node[wrong]]], axis=0))]:
        ours, theirs = quoted(names[corners[row, apart[row].argmin()]]), quoted(names[node[row]])
        context.error(
            entries[shell[row]].at("mesh"),
            f"its corner {ours} is at the same point as node {theirs} of {_name(entries[owner[node[row]]])}; "
            "use one node for both, or leave a gap between them",
        )
    inner = np.flatnonzero(~np.isin(node, node[twin]) & ~grids.chosen[shell])
    pairs = inner[KDTree(xyz[node[inner]]).query_pairs(outlines.tolerance.max(), output_type="ndarray")]
    near = (
        np.linalg.norm(np.diff(xyz[node[pairs]], axis=1)[:, 0], axis=1)
        <= outlines.tolerance[shell[pairs[:, 0]]]
    )
    for pair in (
        pairs[near & (shell[pairs[:, 0]] == shell[pairs[:, 1]])][:_MOST_LISTED] if not len(wrong) else ()
    ):
        first, second = (quoted(names[k]) for k in node[pair])
        message = sharing_a_point(context, f"{first} and {second}")
        context.error(entries[shell[pair[0]]].at("mesh"), message)
    return np.column_stack([shell[twin], node[twin]])


def _missed(grids: Grids, shell: Ints, xyz: Floats) -> Bools:
    apart = grids.nearest(shell, grids.outlines.place_of(shell, xyz))[1]
    return apart > NEAR * grids.tolerance[shell] + grids.outlines.warp[shell]


def _across(grids: Grids, shell: Ints, ends: Floats) -> tuple[Ints, Floats]:
    """The ends of lines in grids, and their crossings with whichever set of mesh lines they cross more; first
    the shell of each."""
    steps = np.stack([grids.outlines.place_of(shell, ends[:, k]) * grids.divisions[shell] for k in (0, 1)])
    start, end = steps[:, np.arange(len(shell)), np.abs(steps[1] - steps[0]).argmax(axis=1)]
    first = np.ceil(np.minimum(start, end) + _CLEAR_OF_ENDS).astype(np.int64)
    last = np.floor(np.maximum(start, end) - _CLEAR_OF_ENDS).astype(np.int64)
    step, line = ranges(first, (last - first + 1).clip(0))
    along = ((step - start[line]) / (end - start)[line])[:, None]
    crossings = ends[line, 0] + along * (ends[line, 1] - ends[line, 0])
    return np.append(shell.repeat(2), shell[line]), np.vstack([ends.reshape(-1, 3), crossings])


def _stitches(grids: Grids) -> Floats:
    """Points along the lines where two grids pass through each other, and neither has a point at an end."""
    outlines, found = grids.outlines, [np.zeros((0, 3))]
    shell, other = outlines.near(outlines.centre, outlines.radius)
    both = grids.chosen[shell] & grids.chosen[other]
    shell, other = shell[both], other[both]
    # Warped neighbours cut each other's mean planes, but meet only along the edge that they share.
    corners = outlines.corners[shell, :, None]
    shared = ((corners == outlines.corners[other, None, :]) & (corners >= 0)).any(axis=2)
    apart = ~(shared & np.roll(shared, 1, axis=1)).any(axis=1)
    shell, other = shell[apart], other[apart]
    for _ in range(2):
        heights = ((outlines.ring[other] - outlines.centre[shell, None]) * outlines.normal[shell, None]).sum(
            axis=2
        )
        through = (
            np.minimum(heights.max(axis=1), -heights.min(axis=1)) > (outlines.reach + outlines.warp)[shell]
        )
        shell, other = other[through], shell[through]
    spacing = np.sqrt(outlines.area / grids.divisions.prod(axis=1).clip(1))
    for own, crossed in zip(shell.tolist(), other.tolist(), strict=True):
        if (spacing[own], own) > (spacing[crossed], crossed):
            lines = np.concatenate([np.zeros((0, 2, 3)), *cuts(outlines, own, [crossed])])
            ends = _clipped(outlines, np.full(len(lines), own), lines)[1]
            missed = [_missed(grids, np.full(2 * len(ends), k), ends.reshape(-1, 3)) for k in (own, crossed)]
            if (missed[0] & missed[1]).any():
                found.append(_across(grids, np.full(len(ends), own), ends)[1])
    return np.concatenate(found)


def _clipped(outlines: Outlines, shell: Ints, ends: Floats) -> tuple[Bools, Floats]:
    """Marks the lines that lie partly in convex shells, and gives the ends of those parts."""
    reach = outlines.reach[shell, None]
    first, last = (outlines.depths(shell, ends[:, end]) for end in (0, 1))
    crossing = first / (first - last)
    start = np.where(first < -reach, np.where(last > first, crossing, np.inf), 0.0).max(axis=1, keepdims=True)
    stop = np.where(last < -reach, np.where(first > last, crossing, -np.inf), 1.0).min(axis=1, keepdims=True)
    span = ends[:, 1] - ends[:, 0]
    lying = ((stop - start) * np.linalg.norm(span, axis=1, keepdims=True) > 4 * reach)[:, 0]
    return lying, np.stack([ends[lying, 0] + span[lying] * part[lying] for part in (start, stop)], axis=1)


def _on_beams(context: DeckContext, grids: Grids) -> tuple[Ints, Floats]:
    """The grids that beams pierce or lie in, and the points at which to join them, of which many are mesh
    points already. A bar may pass by, as bracing does."""
    members, outlines = context.members, grids.outlines
    beams = np.flatnonzero(
        members.join_shells & ~members.truss & ~joining_lines(context).curvature.any(axis=1)
    )
    if not len(beams):
        return beams, np.zeros((0, 3))
    shell, line = outlines.near_lines(context.nodes.xyz[members.nodes[beams]])
    shell, member = shell[grids.chosen[shell]], beams[line[grids.chosen[shell]]]
    ends = context.nodes.xyz[members.nodes[member]]
    heights = np.column_stack([outlines.heights(shell, ends[:, end]) for end in (0, 1)])
    heights[np.abs(heights) <= (outlines.reach + outlines.warp)[shell, None]] = 0.0
    through, flat = heights.prod(axis=1) < 0, ~heights.any(axis=1)
    (start, end), (below, above) = ends[through].swapaxes(0, 1), heights[through].T
    pierced = start + (end - start) * (below / (below - above))[:, None]
    inside = outlines.depths(shell[through], pierced).min(axis=1) >= -outlines.reach[shell[through]]

    lying, ends = _clipped(outlines, shell[flat], ends[flat])
    host, points = _across(grids, shell[flat][lying], ends)
    return np.append(shell[through][inside], host), np.vstack([pierced[inside], points])


def warn_of_overlaps(
    context: DeckContext, entries: list[Values], outlines: Outlines, xyz: Floats, mesh: Mesh
) -> None:
    if len(outlines) == 1:
        return
    centres = xyz[mesh.corners].mean(axis=1)
    shell, cell = outlines.touching(centres)
    parallel = np.abs((outlines.normal[shell] * outlines.normal[mesh.shell[cell]]).sum(axis=1)) > _COPLANAR
    other = parallel & (shell != mesh.shell[cell])
    slack = _WELL_INSIDE * mesh.shortest_sides(xyz)[mesh.corners].min(axis=1)
    found = located(xyz, mesh, centres, shell[other], cell[other], slack)
    below, above = np.sort([found.shell, mesh.shell[found.point]], axis=0)
    for row in _firsts(below, above):
        context.warn(
            entries[above[row]].item, f"it overlaps {_name(entries[below[row]])}, so both count there"
        )
