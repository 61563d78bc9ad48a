"""Constraints that meet a mesh. They name the deck's nodes, and a panel has many points between those."""

from dataclasses import replace

import numpy as np

from framecli.builder.context import Context
from framecli.deck.wording import quoted
from framecli.errors import listing
from framecli.model.arrays import Bools
from framecli.model.panels import Panels
from framecli.model.structure import DIAPHRAGM, Constraint

_LEVEL = 1e-6  # the slope under which a panel is horizontal


def tie_meshes(context: Context, panels: Panels) -> None:
    context.constraints = tuple(_tied(context, panels, constraint) for constraint in context.constraints)


def _tied(context: Context, panels: Panels, constraint: Constraint) -> Constraint:
    """A plate has no stiffness in its plane, so a diaphragm that holds all its corners carries all of it."""
    if constraint.kind != "rigid":
        return constraint
    named, absent = np.isin(panels.corners, constraint.nodes), panels.corners < 0
    stretches = np.array([plate.stretches for plate in panels.plates])[panels.plate]
    level = np.abs(panels.axes[:, 2, :2]).max(axis=1) < _LEVEL
    carried = (named | absent).all(axis=1) & level & ~stretches & (constraint.freedoms == DIAPHRAGM)
    cells = panels.mesh.cells[carried[panels.mesh.panel]]
    more = np.setdiff1d(cells[cells >= 0], constraint.nodes)
    tied = replace(constraint, nodes=(*constraint.nodes, *more.tolist()))
    _warn_of_loose_edges(context, panels, tied, stretches | (constraint.freedoms != DIAPHRAGM))
    return tied


def _warn_of_loose_edges(context: Context, panels: Panels, constraint: Constraint, resists: Bools) -> None:
    """Of edges that are tied at both ends, and neither tied nor supported between them."""
    rims = panels.mesh.rims
    loose = ~np.isin(rims.points, np.append(constraint.nodes, context.supports.node)).all(axis=1)
    spanned = np.isin(panels.edge_ends(rims.edge), constraint.nodes).all(axis=1)
    found = np.unique(rims.edge[loose & spanned & resists[rims.edge // 4]] // 4)
    if not len(found):
        return
    names = listing(quoted(panels.names[panel]) for panel in found)
    remedy = "to tie a whole edge, name a node at each of its mesh points"
    if constraint.freedoms == DIAPHRAGM:
        remedy = f"a meshed slab needs no diaphragm, unless it has `behaviour: plate`; {remedy}"
    context.warn(
        context.entry("constraints", constraint.name, "constraint"),
        f"it ties only the nodes that it names, not the mesh of shell{'s' * (len(found) > 1)} {names} "
        f"between them, so its forces are concentrated at those nodes; {remedy}",
    )
