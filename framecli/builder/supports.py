"""The `supports` block."""

from typing import NamedTuple

import numpy as np

from framecli.builder.context import DeckContext, Kind
from framecli.builder.items import Invalid, Item, Values
from framecli.builder.keys import Key, KeyMap, Named
from framecli.builder.lists import Either, ListOf
from framecli.builder.own_axes import axes_map, stated_axes
from framecli.builder.references import selected_by_key
from framecli.builder.requirements import ALIGNED
from framecli.builder.scalars import Angle, Word, text_of
from framecli.builder.springs import (
    DASHPOTS,
    SPRINGS,
    by_index,
    first_slopes,
    record_dashpots,
    record_springs,
)
from framecli.builder.support_table import TABLE
from framecli.builder.tables import as_map
from framecli.builder.warping import WARP_INDEX, FreedomOrWarp
from framecli.deck.tree import Map
from framecli.deck.wording import keyword, quoted
from framecli.model.arrays import Floats
from framecli.model.kinds import FORCES, FREEDOMS, WARP
from framecli.model.springs import RIGID, SpringLaw, SpringPlace
from framecli.model.structure import Supports

_GLOBAL_AXES = np.eye(3)


class Restraint(Kind):
    """A kind of support or one freedom; read as the freedoms that it holds."""

    words = Word(("fixed", "pinned", "roller", "free", *FREEDOMS, WARP))

    def read(self, context: DeckContext, item: Item) -> tuple[int, ...]:
        if keyword(text_of(item, "fixed, pinned, roller or a freedom")) in (*FREEDOMS, *FORCES, WARP):
            return (FreedomOrWarp().read(context, item),)
        held = {"fixed": range(6), "pinned": range(3), "roller": [context.type.up], "free": []}
        word = self.words.read(context, item)
        freedoms = tuple(k for k in held[word] if k in context.type.freedoms)
        return (*freedoms, WARP_INDEX) if word == "fixed" else freedoms


_FIX = ListOf(Restraint(), may_be_empty=True)
_SUPPORT = KeyMap(
    Key("fix", _FIX, "What is held: fixed, pinned, roller, or a list of freedoms."),
    Key("springs", SPRINGS, "Elastic restraints, or nonlinear ones."),
    Key("dashpots", DASHPOTS, "Viscous dampers to the ground."),
    Key("angle", Angle(), "Degrees by which the support's axes are turned anticlockwise about z."),
    Key("axes", axes_map("support"), "The support's axes in space."),
    advice=dict.fromkeys(FREEDOMS, "freedoms go under `fix: [...]` or `springs: {...}`")
    | {"type": "write `fix: pinned`, or a list of freedoms"},
)
_ANY_FORM = Either("fixed, pinned, roller, a list of freedoms or a map with `fix`", _FIX, _FIX, _SUPPORT)
SUPPORTS = Key("supports", Named("support", _ANY_FORM, table=True), "Restraints, by node name or pattern.")


class _SupportEntry(NamedTuple):
    fixed: list[bool]
    springs: dict[int, SpringLaw]  # by freedom
    dashpots: dict[int, tuple[float, float]]
    axes: Floats
    skew: bool
    warp: bool
    lists_warp: bool  # by name, and not just as part of `fixed`


def read_supports(context: DeckContext, item: Item) -> None:
    item = as_map(context, SUPPORTS, item, TABLE)
    entries = context.entries(SUPPORTS, item)
    owners = _entries_by_node(context, entries)
    read = {entry.key: context.attempt(entry, _support, context, entry) for entry in entries}
    supports = {name: read[entry.key] for name, entry in owners.items()}
    nodes = context.names["node"]
    sound = {name: row for name, row in supports.items() if row and name in nodes}
    rows = {
        name: row for name, row in sound.items() if any(row.fixed) or row.warp or row.springs or row.dashpots
    }
    _warn_of_unused_warp(context, {name: owners[name] for name, row in sound.items() if row.lists_warp})
    if "support" in context.names:
        context.declare("support", list(rows))
        context.names["support"] |= {name: -1 for name in supports if name not in sound}
    if owners.keys() != read.keys():
        context.items["supports"] = _written_out(item, owners)
    _store(context, [nodes[name] for name in rows], list(rows.values()))


def _warn_of_unused_warp(context: DeckContext, entries: dict[str, Item]) -> None:
    """Warns of each of these entries, given by node, that reaches no member with warping."""
    if not entries:
        return
    warping = set(context.members.warping_nodes.tolist())
    useful = {entry.key for name, entry in entries.items() if context.names["node"][name] in warping}
    for entry in {entry.key: entry for entry in entries.values() if entry.key not in useful}.values():
        context.warn(entry, "`warp` holds nothing, since no member there has `warping: true`")


def _entries_by_node(context: DeckContext, entries: list[Item]) -> dict[str, Item]:
    """The entry that applies to each node.

    A node's own entry wins over a pattern. An entry that finds no node stays under its own name.
    """
    own = {entry.key for entry in entries}
    owners: dict[str, Item] = {}
    for entry in entries:
        if entry.key in context.names["node"] or not (nodes := selected_by_key(context, "node", entry)):
            owners[entry.key] = entry
            continue
        names = [context.nodes.names[node] for node in nodes if context.nodes.names[node] not in own]
        if twice := next((name for name in names if name in owners), None):
            message = f"node {quoted(twice)} also matches {quoted(owners[twice].key)}"
            context.error(
                entry, f"{message}; narrow a pattern, or give the node its own entry", entry.where_key
            )
        owners |= dict.fromkeys(names, entry)
    return owners


def _written_out(item: Item, owners: dict[str, Item]) -> Item:
    """The block with an entry for each node, so that later messages find the line of its pattern."""
    entries = Map(item.map.file, item.map.mark)
    for name, entry in owners.items():
        entries.add(name, entry.node, *item.map.marks[entry.key])
    return Item(entries, item.above, item.key)


def _store(context: DeckContext, nodes: list[int], rows: list[_SupportEntry]) -> None:
    context.supports = Supports(
        node=np.array(nodes, np.int64),
        fixed=np.array([row.fixed for row in rows], bool).reshape(-1, 6),
        springs=np.array([first_slopes(row.springs) for row in rows], float).reshape(-1, 6),
        axes=np.array([row.axes for row in rows], float).reshape(-1, 3, 3),
        skew=np.array([row.skew for row in rows], bool),
        warp=np.array([row.warp for row in rows], bool),
    )
    for index, (node, row) in enumerate(zip(nodes, rows, strict=True)):
        if row.springs or row.dashpots:
            owner = SpringPlace("supports", index, context.nodes.names[node], 0)
            record_springs(context, owner, row.springs)
            record_dashpots(context, owner, row.dashpots)


def _support(context: DeckContext, item: Item) -> _SupportEntry:
    values = _ANY_FORM.read(context, item)
    if not isinstance(values, Values):
        fix, values = values, Values(item)
        values["fix"] = fix
    elif not values.keys() & {"fix", "springs", "dashpots"}:
        raise Invalid("it holds nothing; give `fix` or `springs`")
    held = {freedom for freedoms in values.get("fix", ()) for freedom in freedoms}
    for key, noun in (("springs", "spring"), ("dashpots", "dashpot")):
        for name in values.get(key, ()):
            if FREEDOMS.index(name) in held:
                cause = f"it is also fixed; a freedom is fixed or on a {noun}, not both"
                raise context.refuse(values[key].at(name), cause)
    axes, kept = _axes(context, values), context.freedoms
    springs, dashpots = by_index(values.get("springs", {}), kept), by_index(values.get("dashpots", {}), kept)
    # A spring that is simply rigid is a fixed freedom.
    held |= {index for index, law in springs.items() if law.linear and law.stiffness == RIGID}
    return _SupportEntry(
        [k in held and k in kept for k in range(6)],
        {index: law for index, law in springs.items() if index not in held},
        {index: dashpot for index, dashpot in dashpots.items() if index not in held},
        axes,
        skew=axes is not _GLOBAL_AXES,
        warp=WARP_INDEX in held and bool(context.members.warping.any()),
        lists_warp=(WARP_INDEX,) in values.get("fix", ()),
    )


def _axes(context: DeckContext, values: Values) -> Floats:
    if "axes" not in values and "angle" not in values:
        return _GLOBAL_AXES
    key, axes = "axes" if "axes" in values else "angle", stated_axes(context, values, "support")
    for kept in context.kept.reshape(2, 3):
        if (np.abs(axes[kept][:, ~kept]) > ALIGNED).any():
            raise context.refuse(
                values.at(key), "this turns a freedom that `options.dofs` keeps into one that it drops"
            )
    return axes
