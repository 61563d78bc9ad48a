"""The `members` block."""

from dataclasses import replace

import numpy as np

from framecli.builder import axisymmetric
from framecli.builder.cables import cut_cables
from framecli.builder.context import DeckContext
from framecli.builder.items import Invalid, Item, Values
from framecli.builder.keys import Key, Named
from framecli.builder.member_features import apply_features
from framecli.builder.member_geometry import check_rigid_ends, joining_lines, place_members, via_nodes
from framecli.builder.member_keys import ANY_FORM, MEMBER, SHORT_FORM, TABLE
from framecli.builder.requirements import check_stiffness
from framecli.builder.segments import first_section, is_prismatic, lay_segments
from framecli.builder.tables import as_map
from framecli.builder.warping import settle_warping
from framecli.deck.tree import Map, Node, Seq
from framecli.model.structure import Members

MEMBERS = Key("members", Named("member", ANY_FORM, table=True), "Beams, columns and bars, by name.")
_PLACING = {"nodes", "offsets", "through"}


def read_members(context: DeckContext, item: Item) -> None:
    item = as_map(context, MEMBERS, item, TABLE)
    entries = context.mapping(MEMBERS, item)
    rows, detailed = _read_rows(context, item, entries)
    table = np.array(rows, np.int64).reshape(-1, 3)
    members = context.members = Members.plain(tuple(entries), table[:, :2].copy(), table[:, 2].copy())
    members.truss[:] = context.type.truss
    members.inextensible[:] = context.inextensible and not context.type.truss and 0 in context.type.local
    members.warping[:] = context.options.warping
    for index, values in detailed.items():
        if not context.attempt(values.item, apply_features, context, index, values):
            members.section[index] = -1
    place_members(context)
    cut_cables(context, detailed)
    check_rigid_ends(context)
    _read_along(context, {k: values for k, values in detailed.items() if context.geometry.length[k] > 0})
    if context.type.axisymmetric:
        axisymmetric.check_members(context)
    else:
        check_stiffness(context)
        settle_warping(context)


def check_not_empty(context: DeckContext) -> None:
    """Refuses a deck with no structure. Other elements need no members, and nor does a mass on springs."""
    names = context.names
    if context.members.names or names.get("shell") or context.elements:
        return
    if context.supports.springs.any() or context.dashpots:
        return
    all_read = context.deck.ok and {"member", "shell", "support"} <= names.keys()
    if not all_read or -1 in names["support"].values():
        return
    if "shells" in context.items:
        context.error(context.items["shells"], "the deck has neither shells nor members")
    else:
        item = context.items.get("members") or Item(None, context.root)
        context.error(item, "the deck has no members; list them under `members`, as in `AB: [A, B, section]`")


def _read_along(context: DeckContext, detailed: dict[int, Values]) -> None:
    """Reads the segments and the `via` nodes, which need the members' lengths."""
    lines = joining_lines(context)
    segments, via = {}, {}
    for index, values in detailed.items():
        if "via" in values:
            via[index] = via_nodes(context, lines, index, values)
        if (
            context.members.section[index] >= 0
            and not is_prismatic(values)
            and (laid := context.attempt(values.item, lay_segments, context, index, values))
        ):
            segments[index] = laid
    context.members = replace(context.members, segments=segments, via=via)


def _read_rows(
    context: DeckContext, item: Item, entries: dict[str, Node]
) -> tuple[list[int], dict[int, Values]]:
    """Node i, node j and section of each member in turn; and the keys of those that say more."""
    nodes, sections = context.names["node"], context.sections.by_name
    rows: list[int] = []
    detailed = {}
    for name, entry in entries.items():
        if isinstance(entry, Seq):
            try:
                start, end, section = entry.cells  # hoping that they are text
                rows += (nodes[start], nodes[end], sections[section])
                continue
            except (KeyError, TypeError, ValueError):
                pass  # the long way finds out what is wrong
        member = Item(entry, item, name, "member")
        row, values = _read_member(context, member)
        if len(values) > 2 or not is_prismatic(values):
            detailed[len(rows) // 3] = values
        rows += row
    return rows, detailed


def _read_member(context: DeckContext, item: Item) -> tuple[tuple[int, int, int], Values]:
    """A member's nodes and section, and its values.

    A member with an error keeps its place if that is known, so that its length and loads are checked.
    """
    values = MEMBER.gather(context, item) if isinstance(item.node, Map) else _short_form(context, item)
    section = context.attempt(item, _section, context, values) if values.ok else None
    all_keys_known = not isinstance(item.node, Map) or len(values.typed) == len(item.node)
    placed = all_keys_known and _PLACING.intersection(values.typed) <= values.keys()
    start, end = values.get("nodes", (-1, -1)) if placed else (-1, -1)
    return (start, end, -1 if section is None else section), values


def _short_form(context: DeckContext, item: Item) -> Values:
    values = Values(item)
    if isinstance(item.node, Seq) and len(item.node) == len(SHORT_FORM.kinds):
        start, end, section = map(context.read, SHORT_FORM.kinds, item.each())
        if start is not None and end is not None:
            values["nodes"] = start, end
        if section is not None:
            values["section"] = section
    else:
        context.read(ANY_FORM, item)
    values.ok = len(values) == 2
    return values


def _section(context: DeckContext, values: Values) -> int:
    if "section" in values and "segments" in values:
        raise Invalid("give `section` or `segments`, not both")
    if "section" not in values and "segments" not in values:
        raise Invalid("'section' is missing")
    return first_section(context, values)
