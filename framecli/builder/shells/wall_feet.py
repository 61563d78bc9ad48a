"""Walls that stand on their corners alone, as when a pattern under `supports` was meant to fix their feet."""

import numpy as np

from framecli.builder.shells.notes import Notes
from framecli.errors import counted
from framecli.model.arrays import Bools
from framecli.model.model import Model
from framecli.model.shells import Shells, line_labels

_PLUMB = 1e-3  # the slope within which a wall is upright, and its foot level


def warn_of_walls_on_corners(model: Model, notes: Notes) -> None:
    """Warns of the first wall of a meshed model that has nothing under it between two held corners."""
    shells = model.shells
    assert shells
    named = slice(model.named_supports)
    translations = [freedom for freedom in model.type.freedoms if freedom < 3]
    held = model.supports.node[named][model.supports.fixed[named][:, translations].all(axis=1)]
    edges = np.setdiff1d(shells.mesh.rims.edge, shells.supported)
    edges = edges[np.isin(shells.edge_ends(edges), held).all(axis=1)]
    bare = [
        edge for edge in edges.tolist() if _is_foot(model, shells, edge) and _is_bare(model, shells, edge)
    ]
    if bare:
        shell, place = shells.of_edge(bare[0])
        others = f" (like {counted(len(bare) - 1, 'other wall')})" if bare[1:] else ""
        message = (
            f"it stands on its two corners alone{others}, since `supports` hold only their own nodes; to "
            f"hold its whole foot, make edge {place + 1} `fixed` or `pinned` in `edges`"
        )
        notes.warn("shells", shells.names[shell], message)


def _is_foot(model: Model, shells: Shells, edge: int) -> bool:
    """Whether an edge runs along the bottom of an upright shell."""
    shell, up = shells.of_edge(edge)[0], model.type.up
    corners = shells.corners[shell]
    heights = model.nodes.xyz[corners[corners >= 0], up]
    ends = model.nodes.xyz[shells.edge_ends(np.array([edge]))[0], up]
    upright = abs(shells.axes[shell, 2, up]) < _PLUMB
    return bool(upright and ends.max() - heights.min() < _PLUMB * np.ptp(heights))


def _is_bare(model: Model, shells: Shells, edge: int) -> bool:
    """Whether an edge has mesh points between its ends, and no support, member or shell along it."""
    ends, count = shells.edge_ends(np.array([edge])), len(model.nodes.xyz)
    between = np.setdiff1d(shells.mesh.rims.points[shells.mesh.rims.edge == edge], ends)
    on_a_beam = line_labels(ends, count)[0] in line_labels(model.members.nodes, count)
    met = _met_by_others(model, shells, shells.of_edge(edge)[0])
    return bool(len(between) and not on_a_beam and not met[between].any())


def _met_by_others(model: Model, shells: Shells, shell: int) -> Bools:
    """Marks the points where something other than this shell may give support."""
    mesh, met = shells.mesh, np.zeros(len(model.nodes.xyz), bool)
    met[model.supports.node] = met[model.members.nodes] = True
    met[mesh.corners[mesh.shell != shell]] = met[mesh.ties.point] = met[mesh.ties.leader] = True
    for stops in model.members.via.values():
        met[[point for _, point in stops]] = True
    return met
