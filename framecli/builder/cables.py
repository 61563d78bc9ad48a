"""Members of `type: cable`: what they cannot have, and their unstretched lengths."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from framecli.builder.context import DeckContext
from framecli.builder.items import Values
from framecli.builder.segments import is_prismatic
from framecli.model.sections.section import Properties
from framecli.model.sections.variation import properties_along

_NOT_ON_CABLES = {
    "releases": "a cable is pinned at both ends already",
    "springs": "a cable cannot have springs at its ends; join it to a link",
    "rigid_ends": "a cable cannot have rigid ends",
    "foundation": "a cable cannot lie on a foundation",
    "through": "a cable finds its own shape; give its `length`",
    "via": "a cable cannot have `via`; make each part a member",
    "only": "a cable never pushes, and needs no `only`",
}


def is_cable(values: Values) -> bool:
    return values.get("type") == "cable"


def cable_conflicts(values: Values) -> Iterator[tuple[str, str]]:
    """The keys that cannot go with a member's being, or not being, a cable, each with the reason."""
    if not is_cable(values):
        yield from (
            (key, f"only a member of `type: cable` has a `{key}`")
            for key in ("length", "tension")
            if key in values
        )
        return
    yield from ((key, why) for key, why in _NOT_ON_CABLES.items() if key in values)
    if not is_prismatic(values):
        key = "segments" if "segments" in values else "section"
        yield key, "a cable has one section; make each part a member"
    if "tension" in values and "length" in values:
        yield "tension", "give a cable's `length` or its `tension`, not both"
    if "tension" in values and not values.get("axial", True):
        yield "tension", "a cable that cannot stretch has no `tension` of its own; give its `length`"


def cut_cables(context: DeckContext, detailed: Mapping[int, Values]) -> None:
    """Gives the cables their unstretched lengths, along which all positions on them are measured."""
    lengths = {
        index: _unstretched(context, index, values) for index, values in detailed.items() if is_cable(values)
    }
    if lengths:
        tensions = {index: detailed[index]["tension"] for index in lengths if "tension" in detailed[index]}
        context.members = replace(context.members, cables=lengths, cable_tensions=tensions)
        context.geometry = context.geometry.with_lengths(lengths)


def _unstretched(context: DeckContext, index: int, values: Values) -> float:
    chord = float(context.geometry.length[index])
    if "length" in values and chord > 0:
        return float(values["length"])
    if "tension" not in values or context.members.section[index] < 0:
        return chord
    section = context.sections.made[context.members.section[index]]
    area = Properties(*properties_along(section, section, 1.0, np.zeros(1), True)[0]).A
    return chord / (1 + values["tension"] / (section.material.E * area or np.inf))
