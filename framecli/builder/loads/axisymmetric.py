"""Loads in an axisymmetric deck: fluids, and what may act on the axis."""

from collections.abc import Sequence

import numpy as np

from framecli.builder.axisymmetric import ON_AXIS, meridians_of
from framecli.builder.context import DeckContext
from framecli.builder.items import Invalid, Item, Values
from framecli.builder.keys import Key
from framecli.builder.loads.entries import LoadKind, LoadRows, ReadLoad
from framecli.builder.references import Component
from framecli.builder.scalars import Number, TotalQuantity, Word
from framecli.deck.units import dimensions as dim
from framecli.deck.wording import quoted
from framecli.model.arrays import Floats, Ints
from framecli.model.loads import FluidLoads
from framecli.model.meridians import QUARTER_TURNS


class UpwardForce(Component):
    """The force `fy` at a node: per length of circumference, but a total on the axis, where there is none."""

    def read(self, context: DeckContext, item: Item) -> float:
        if context.type.axisymmetric and item.above and _names_a_pole(context, item.above):
            return TotalQuantity(self.dimension).read(context, item)
        return super().read(context, item)


def _names_a_pole(context: DeckContext, entry: Item) -> bool:
    target = entry.find("node")
    name = target.node if target else None
    node = context.names["node"].get(name) if isinstance(name, str) else None
    return node is not None and context.nodes.xyz[node, 0] == 0


def check_on_axis(
    context: DeckContext, rows: LoadRows, nodes: Ints, values: Floats, names: Sequence[str]
) -> None:
    """Refuses loads or settlements (rows, 6) on the axis but not along it, which symmetry does not allow."""
    on_axis = (nodes >= 0) & (context.nodes.xyz[nodes, 0] == 0)
    for component in (0, 5):
        for row, entry in rows.offending(on_axis & (values[:, component] != 0)):
            node = quoted(context.nodes.names[nodes[row]])
            context.error(
                entry.at(names[component]),
                f"node {node} is on the axis, where symmetry allows only {names[1]}",
            )


def check_point_forces(context: DeckContext, rows: LoadRows, values: Floats) -> None:
    for row, entry in rows.offending((context.nodes.xyz[rows.target, 0] == 0) & (values[:, 1] != 0)):
        if not _names_a_pole(context, entry.item):
            node = quoted(context.nodes.names[rows.target[row]])
            message = f"node {node} is on the axis, where fy is a total force; name it alone"
            context.error(entry.at("node"), message)


def check_ring_loads(context: DeckContext, rows: LoadRows, positions: Floats) -> None:
    radius = meridians_of(context).at(rows.target, positions)[0].real
    for row, entry in rows.offending(radius <= ON_AXIS * context.geometry.length[rows.target]):
        member = quoted(context.members.names[rows.target[row]])
        message = (
            f"here member {member} is on the axis, so the ring has no length; a point force goes on its node"
        )
        context.error(entry.at("at"), message)


def _check_fluid(context: DeckContext, values: Values) -> None:
    if not context.type.axisymmetric:
        raise context.refuse(
            values.at("fluid"), "this needs an axisymmetric model; give a varying wx, wy or wz"
        )
    if "level" not in values or "side" not in values:
        raise Invalid(
            "a `fluid` needs the `level` of its surface and the `side` that it is on, left or right"
        )
    if "from" in values or "to" in values:
        context.warn(values.item, "`from` and `to` do not limit the `fluid`; give it an entry of its own")


def _collect_fluids(context: DeckContext, entries: list[ReadLoad]) -> FluidLoads:
    rows, meridians = LoadRows(entries), meridians_of(context)
    for entry in entries:
        troughs = [meridians.at(m, meridians.where_heading(m, QUARTER_TURNS[::2]))[0] for m in entry.targets]
        lowest = np.concatenate([meridians.ends[list(entry.targets)].ravel(), *troughs]).imag.min()
        if entry.values["level"] <= lowest and not context.errors:
            message = f"the fluid loads nothing, since the lowest point of its members is at y = {lowest:g}"
            context.warn(entry.values.at("level"), message)
    push = rows.column("fluid", 0.0) * np.where(rows.column("side", "", object) == "left", -1.0, 1.0)
    return FluidLoads(rows.case, rows.target, push, rows.column("level", 0.0))


FLUIDS = LoadKind(
    "fluids",
    "member",
    (
        Key(
            "fluid",
            TotalQuantity(dim.UNIT_WEIGHT, "non-negative"),
            "The unit weight of a fluid that presses on a shell.",
        ),
    ),
    _collect_fluids,
    settings=(
        Key("level", Number(dim.LENGTH), "The y coordinate of the fluid's surface."),
        Key("side", Word(("left", "right")), "Where the fluid is, looking from end i to end j."),
    ),
    check=_check_fluid,
)
