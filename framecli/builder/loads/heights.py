"""The `height` of a load on a member."""

import numpy as np

from framecli.builder.context import DeckContext, Kind
from framecli.builder.items import Item
from framecli.builder.keys import Key
from framecli.builder.loads.entries import LoadRows
from framecli.builder.scalars import Number, text_of
from framecli.deck.units import dimensions as dim
from framecli.deck.wording import keyword, quoted
from framecli.errors import listing
from framecli.model.arrays import Floats, Ints
from framecli.model.kinds import BOTTOM, TOP

FACES = {"top": TOP, "bottom": BOTTOM}
_DOWNWARDS = -0.5  # the upward part of local y, below which a member is no leaning column but upside down


class Height(Kind):
    """A length, or one of `FACES`."""

    def read(self, context: DeckContext, item: Item) -> float:
        word = keyword(text_of(item, "a length, top or bottom"))
        return FACES[word] if word in FACES else Number(dim.LENGTH).read(context, item)


HEIGHT = Key("height", Height(), "Where it acts, along local y from the shear centre; or top, or bottom.")


def heights_on_members(context: DeckContext, rows: LoadRows) -> Floats:
    """The heights of some loads on members."""
    heights = rows.column("height", 0.0)
    check_heights(context, rows, heights, np.arange(len(heights)), rows.target)
    return heights


def check_heights(context: DeckContext, rows: LoadRows, heights: Floats, row: Ints, member: Ints) -> None:
    """Refuses the heights that have no meaning. Each `row` of the loads acts on a `member`."""
    raised, causes = heights[row] != 0, {}
    for load, own in zip(row[raised].tolist(), member[raised].tolist(), strict=True):
        if cause := _objection(context, own, heights[load]):
            causes[load] = cause
    for load, entry in rows.offending(np.isin(np.arange(len(heights)), list(causes))):
        context.error(entry.at("height"), causes[load])
    if (on_top := heights[row] == TOP).any():
        _warn_if_underneath(context, rows, row[on_top], member[on_top])


def _warn_if_underneath(context: DeckContext, rows: LoadRows, row: Ints, member: Ints) -> None:
    inverted = context.geometry.axes[member, 1, context.type.up] < _DOWNWARDS
    for load, entry in rows.offending(np.isin(np.arange(len(rows.source)), row[inverted])):
        own = np.unique(member[inverted & (rows.source[row] == rows.source[load])])
        names = listing(context.members.names[index] for index in own)
        context.warn(
            entry.at("height"),
            f"`top` is the underside of member {names}, whose local y points down; for the upper face, "
            "write `bottom` or turn the member over",
        )


def _objection(context: DeckContext, member: int, height: float) -> str | None:
    members, name = context.members, quoted(context.members.names[member])
    if context.type.axisymmetric:
        return "the wall of an axisymmetric shell is loaded at its middle surface"
    if members.truss[member]:
        return f"member {name} is a truss member, which is loaded on its axis"
    if np.isfinite(height) or members.section[member] < 0:
        return None
    indices = [index for segment in members.segments.get(member, ()) for index in segment.sections]
    for section in (context.sections.made[index] for index in indices or [members.section[member]]):
        if not section.shape and "z" not in section.moduli:
            cause = f"section {quoted(section.name)} of member {name} has no shape or Sz to give its depth"
            return f"{cause}; state the height as a length"
    return None
