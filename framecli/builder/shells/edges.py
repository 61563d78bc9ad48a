"""Supported edges become supports at their mesh points, merged with one another and with the deck's own.

What a support holds is a set of directions, for translation and for rotation. Here it is a pair of
projections, (2, 3, 3), so that edges at any angle add up.
"""

from dataclasses import replace

import numpy as np

from framecli.builder.shells.corners import ease_blunt_corners
from framecli.builder.shells.notes import Notes
from framecli.builder.shells.projections import projections, pseudo_inverse, span_of
from framecli.deck.wording import quoted
from framecli.model.arrays import Bools, Floats, Ints, ranges, runs
from framecli.model.kinds import FREEDOMS
from framecli.model.loads import NodeLoads
from framecli.model.model import Model
from framecli.model.shells import Bearings, Shells
from framecli.model.structure import Supports

# Translations and then rotations: along the edge, across it in the shell's plane, and along the normal.
_HOLDS = {
    "free": [[0, 0, 0], [0, 0, 0]],
    "simple": [[1, 1, 1], [0, 1, 0]],
    "fixed": [[1, 1, 1], [1, 1, 1]],
    "pinned": [[1, 1, 1], [0, 0, 0]],
    "sliding": [[0, 0, 1], [0, 1, 0]],
    "symmetric": [[0, 1, 0], [1, 0, 1]],
}
_ROUNDING = 1e-9  # relative: what turning the axes leaves of a zero


def hold_edges(model: Model, shells: Shells, notes: Notes) -> tuple[Model, Shells]:
    """The model with the supports and settlements of the edges, and the shells with their bearings."""
    edges, held = _edge_restraints(model, shells)
    rims = shells.outer_rims
    side, edge = ranges(*runs(rims.edge, edges))
    point, along, edge = rims.points[side].ravel(), rims.along[side].ravel(), edge.repeat(2)
    node = _behind_hinges(model, shells)[point]
    point, along, edge = np.append(point, node), np.tile(along, 2), np.tile(edge, 2)
    once = np.sort(np.unique(edge * len(model.nodes.xyz) + point, return_index=True)[1])
    point, along, edge = point[once], along[once], edge[once]

    _warn_of_missing_edges(model, shells, edges, notes)
    named = len(model.supports)
    at_points = ease_blunt_corners(model, shells, edges[edge], point, held[edge], notes)
    model, support, together = _merge(model, shells, point, at_points, notes)
    own = support >= named
    shares = at_points[own] @ pseudo_inverse(together)[support[own]]
    _warn_of_no_span(model, shells, point, at_points[:, 0], notes)
    settlements = model.loads.settlements
    if len(model.loads.edge_settlements) and _can_settle(model, shells, edges, held, notes):
        settlements = settlements.joined(_settlements(model, edges, edge, support, along))
    loads = replace(model.loads, settlements=settlements)
    return (
        replace(model, loads=loads, added_supports=len(model.supports) - named),
        replace(
            shells, supported=edges, holds=held, bearings=Bearings(edges[edge[own]], support[own], shares)
        ),
    )


def _behind_hinges(model: Model, shells: Shells) -> Ints:
    """Each point itself; but for a hinge's copy of a node that only members meet, that node. An edge that
    ends at a hinged one holds both, so a beam along the hinge cannot spin."""
    ties, points = shells.mesh.ties, np.arange(len(model.nodes.xyz))
    copies, nodes = ties.point[: ties.hinges], ties.leader[: ties.hinges]
    framed = np.isin(nodes, model.members.nodes) & ~np.isin(nodes, shells.mesh.cells)
    points[copies[framed]] = nodes[framed]
    return points


def _warn_of_missing_edges(model: Model, shells: Shells, supported: Ints, notes: Notes) -> None:
    for edges, lost in ((supported, "support holds"), (model.loads.edge_loads.edge, "load acts on")):
        for edge in np.setdiff1d(edges, shells.mesh.rims.edge).tolist():
            shell, place = shells.of_edge(edge)
            message = f"openings take the whole of edge {place + 1}, so its {lost} nothing"
            notes.warn("shells", shells.names[shell], message)


def _warn_of_no_span(model: Model, shells: Shells, point: Ints, held: Floats, notes: Notes) -> None:
    """Warns of loaded shells whose mesh points are all on supported edges, so that they never bend."""
    loaded = np.isin(np.arange(len(shells.names)), model.loads.pressures.shell)
    loaded |= model.loads.self_weight.any() & (shells.axes[:, 2, model.type.up] != 0)
    guests = shells.mesh.guests
    inside = np.count_nonzero(guests.weights, axis=1) > 2
    loaded[shells.mesh.shell[guests.cell[inside & np.isin(guests.node, model.loads.nodal.node)]]] = True
    bends = np.array([plate.bends for plate in shells.plates])[shells.plate]
    together = np.zeros((len(model.nodes.xyz), 3, 3))
    np.add.at(together, point, held)
    for shell in np.intersect1d(np.flatnonzero(loaded & bends), _unspanned(shells, together)).tolist():
        grid = f", {shells.divisions[shell].tolist()}," if shells.divisions[shell].any() else ""
        notes.warn(
            "shells",
            shells.names[shell],
            f"every point of its mesh{grid} is on a supported edge, so loads "
            "go straight to the supports and do not bend it; give it more divisions",
        )


def _unspanned(shells: Shells, held: Floats) -> Ints:
    """The shells whose every point is held along the normal."""
    mesh = shells.mesh
    normal = shells.axes[mesh.shell, 2]
    still = np.einsum("ci,cpij,cj->cp", normal, held[mesh.cells], normal) > 0.5
    # A lone triangle may just fill the corner of a slab.
    lone = (shells.corners[:, 3] < 0) & (np.bincount(mesh.shell) == 1)
    return np.setdiff1d(np.flatnonzero(~lone), mesh.shell[~(still | (mesh.cells < 0)).all(axis=1)])


def _edge_restraints(model: Model, shells: Shells) -> tuple[Ints, Floats]:
    listed = [
        (shells.edge(shell, place), words)
        for shell, restraints in enumerate(shells.edge_restraints)
        for place, words in enumerate(restraints)
        if set(words) != {"free"}
    ]
    edges = np.array([edge for edge, _ in listed], np.int64)
    local, direct = np.zeros((2, len(edges), 2, 3))
    for row, (_, words) in enumerate(listed):
        local[row] = sum(np.array(_HOLDS.get(word, 0)) for word in words)
        direct[row].flat = [name in words for name in FREEDOMS]
    tangent = np.diff(model.nodes.xyz[shells.edge_ends(edges)], axis=1)[:, 0]
    across = np.cross(shells.axes[shells.of_edge(edges)[0], 2], tangent)
    axes = np.stack([tangent, across, np.cross(tangent, across)], axis=1)
    axes /= np.linalg.norm(axes, axis=2, keepdims=True)
    held = projections(axes, local) + direct[..., None] * np.eye(3)
    kept = np.isin(np.arange(6), model.freedoms).reshape(2, 3)
    return edges, span_of(held * kept[:, :, None] * kept[:, None])


def _merge(
    model: Model, shells: Shells, point: Ints, held: Floats, notes: Notes
) -> tuple[Model, Ints, Floats]:
    """The model with more supports, the support of each point, and the sum of what holds each support."""
    new = np.setdiff1d(point, model.supports.node)
    none = np.zeros((len(new), 6))
    supports = model.supports.joined(
        Supports(new, none > 0, none, np.tile(np.eye(3), (len(new), 1, 1)), none[:, 0] > 0)
    )
    row = np.zeros(len(model.nodes.xyz), np.int64)
    row[supports.node] = np.arange(len(supports))
    together = projections(supports.axes, supports.fixed.reshape(-1, 2, 3))
    np.add.at(together, row[point], held)

    spans, axes = span_of(together), supports.axes.copy()
    turned = ~_aligned(axes, spans)
    axes[turned] = np.linalg.eigh(spans[turned, 0] + 2 * spans[turned, 1])[1].swapaxes(1, 2)
    axes[turned, 2] = np.cross(axes[turned, 0], axes[turned, 1])
    fixed = np.einsum("nij,nkjl,nil->nki", axes, spans, axes).reshape(-1, 6) > 0.5
    springs = np.where(fixed, 0.0, supports.springs)
    stubborn = turned & (supports.skew | supports.springs.any(axis=1) | ~_aligned(axes, spans))
    for place in [spring.place for spring in model.nonlinear_springs] + [
        dashpot.place for dashpot in model.dashpots
    ]:
        if place.block == "supports" and (turned[place.index] or fixed[place.index, place.freedom]):
            stubborn[place.index] = True
    for node in supports.node[stubborn]:
        _refuse_mix(model, shells, node, notes)

    settlements = model.loads.settlements
    turn = (axes @ supports.axes.swapaxes(1, 2))[row[settlements.node]]
    values = (settlements.values.reshape(-1, 2, 3) @ turn.swapaxes(1, 2)).reshape(-1, 6)
    loads = replace(model.loads, settlements=replace(settlements, values=values))
    supports = replace(supports, fixed=fixed, springs=springs, axes=axes)
    return replace(model, loads=loads, supports=supports), row[point], together


def _aligned(axes: Floats, spans: Floats) -> Bools:
    local = axes[:, None] @ spans @ axes.swapaxes(1, 2)[:, None]
    return np.abs(local * (1 - np.eye(3))).max(axis=(1, 2, 3)) < _ROUNDING


def _refuse_mix(model: Model, shells: Shells, point: int, notes: Notes) -> None:
    names = model.nodes.names
    place = f"node {quoted(names[point])}" if point < len(names) else "one of its mesh points"
    notes.error(
        "shells",
        shells.names[shells.mesh.owner[point]],
        f"at {place} its supported edge meets a spring or another support that does not share its axes, "
        "and the two cannot be merged; hold the edge in global freedoms instead, as in [ux, uy, uz]",
    )


def _can_settle(model: Model, shells: Shells, edges: Ints, held: Floats, notes: Notes) -> bool:
    loads = model.loads.edge_settlements
    row = np.searchsorted(edges, loads.edge)
    known = np.append(edges, -1)[row] == loads.edge
    holds = np.append(held[:, 0], np.zeros((1, 3, 3)), axis=0)[row] * known[:, None, None]
    free = loads.values - loads.values @ holds
    wrong = ~known | (np.abs(free).max(axis=(1, 2)) > _ROUNDING * np.abs(loads.values).max(axis=(1, 2)))
    for case, unheld in zip(loads.case[wrong].tolist(), loads.edge[wrong].tolist(), strict=True):
        shell, place = shells.of_edge(unheld)
        notes.error(
            "load_cases",
            model.loads.cases[case],
            f"edge {place + 1} of shell {quoted(shells.names[shell])} is not held in the direction "
            "of its settlement, and only what is held can settle",
        )
    return not wrong.any()


def _settlements(model: Model, edges: Ints, edge: Ints, support: Ints, along: Floats) -> NodeLoads:
    """The settlements of edges as those of their points. Where two meet, the mean."""
    loads, supports = model.loads.edge_settlements, model.supports
    at, load = ranges(*runs(edge, np.searchsorted(edges, loads.edge)))
    moves = loads.values[load, 0] * (1 - along[at, None]) + loads.values[load, 1] * along[at, None]
    label = loads.case[load] * len(supports) + support[at]
    labels, meeting = np.unique(np.unique(label * len(edges) + edge[at]) // len(edges), return_counts=True)
    values = np.zeros((len(at), 6))
    values[:, :3] = np.einsum("nij,nj->ni", supports.axes[support[at]], moves)
    values /= meeting[np.searchsorted(labels, label), None]
    return NodeLoads(loads.case[load], supports.node[support[at]], values)
