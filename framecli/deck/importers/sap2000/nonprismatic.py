"""Non-prismatic sections, laid along a frame as segments."""

from dataclasses import dataclass, replace
from itertools import accumulate
from typing import Any

from framecli.deck.importers.sap2000.records import SapRow
from framecli.deck.importers.sap2000.sections import SapSection, SapSections

_POWERS = {"linear": 1, "parabolic": 2, "cubic": 3}
_NEGLIGIBLE = 1e-5  # of a frame's length: a shorter segment is the rounding of typed lengths


@dataclass(frozen=True)
class SapSegment:
    """A part of a frame, between two fractions of its length."""

    start: float
    end: float
    sections: tuple[SapSection, SapSection]
    powers: tuple[int, int] = (1, 1)  # the roots of Iz and Iy that vary linearly

    @property
    def tapers(self) -> bool:
        first, last = self.sections
        return first.name != last.name or first.properties != last.properties


def lay_segments(
    sections: SapSections, assignment: SapRow, modifiers: SapRow | None, length: float
) -> list[SapSegment]:
    rows = sections.nonprismatic.get(assignment.text("AnalSect"))
    if not rows:
        section = sections.assigned(assignment, "AnalSect", assignment, modifiers)
        return [SapSegment(0.0, 1.0, (section, section))]
    # The section may be laid over several frames, of which this is one.
    whole = assignment.size("NPSectLen", 0.0) if assignment.word("NPSectType", "") == "advanced" else 0.0
    origin = assignment.size("NPSectRD", 0.0) * whole
    if whole and origin + length > whole * (1 + _NEGLIGIBLE):
        raise assignment.error("the frame runs past the end of its non-prismatic section, by NPSectLen")
    bounds = [(at - origin) / length for at in accumulate(_lengths(rows, whole or length), initial=0.0)]
    laid = []
    for row, start, end in zip(rows, bounds, bounds[1:], strict=False):
        if min(end, 1) - max(start, 0) > _NEGLIGIBLE:
            first, last = (sections.assigned(row, k, assignment, modifiers) for k in ("StartSect", "EndSect"))
            last = _of_one_material(sections, row, first, last)
            major, minor = (row.choice(key, _POWERS, "linear") for key in ("EI33Var", "EI22Var"))
            laid.append(_within_frame(SapSegment(start, end, (first, last), (major, minor))))
    if not laid:
        raise rows[0].error("the segments of this non-prismatic section have no length")
    return laid


def _of_one_material(sections: SapSections, row: SapRow, first: SapSection, last: SapSection) -> SapSection:
    shared = {name: first.modifiers[name] for name in ("weight", "mass")}
    alike = replace(last, material=first.material, modifiers=last.modifiers | shared)
    if (alike.material, alike.modifiers) != (last.material, last.modifiers):
        what = "a change of material, or of the weight or mass modifier, along a non-prismatic segment"
        sections.draft.unsupported(what, row.line, row.text("SectionName"))
    return alike


def _lengths(rows: list[SapRow], length: float) -> list[float]:
    """The segments' lengths. Variable ones share what absolute ones leave; those are scaled if need be."""
    variable = [row.word("LengthType", "variable") != "absolute" for row in rows]
    fixed = [0.0 if free else row.size("AbsLength") for row, free in zip(rows, variable, strict=True)]
    shares = [row.size("VarLength", 1.0) if free else 0.0 for row, free in zip(rows, variable, strict=True)]
    rest, whole = length - sum(fixed), sum(shares)
    if rest > 0 and whole:
        return [size + rest * share / whole for size, share in zip(fixed, shares, strict=True)]
    return [size * length / sum(fixed) if size else 0.0 for size in fixed]


def _within_frame(segment: SapSegment) -> SapSegment:
    start = segment.start if segment.start > _NEGLIGIBLE else 0.0
    end = segment.end if segment.end < 1 - _NEGLIGIBLE else 1.0
    first, last = segment.sections
    if segment.tapers and segment.start < -_NEGLIGIBLE:
        first = _part_way(segment, start)
    if segment.tapers and segment.end > 1 + _NEGLIGIBLE:
        last = _part_way(segment, end)
    return SapSegment(start, end, (first, last), segment.powers)


def _part_way(segment: SapSegment, at: float) -> SapSection:
    share = (at - segment.start) / (segment.end - segment.start)
    first, last = segment.sections
    properties = {}
    for name, value in first.properties.items():
        power = dict(zip(("Iz", "Iy"), segment.powers, strict=True)).get(name, 1)
        root = (1 - share) * value ** (1 / power) + share * last.properties[name] ** (1 / power)
        properties[name] = root**power
    modifiers = {
        name: (1 - share) * value + share * last.modifiers[name] for name, value in first.modifiers.items()
    }
    return replace(first, properties=properties, modifiers=modifiers)


def section_keys(sections: SapSections, laid: list[SapSegment]) -> dict[str, Any]:
    """The member's `section`, or its `segments`."""
    parts = [_segment(sections, segment) for segment in laid]
    if len(parts) == 1:
        return parts[0]
    for part, segment in zip(parts[:-1], laid, strict=False):
        part["length"] = f"{100 * (segment.end - segment.start):.15g}%"
    return {"segments": parts}


def _segment(sections: SapSections, segment: SapSegment) -> dict[str, Any]:
    if not segment.tapers:
        return {"section": sections.write(segment.sections[0])}
    varying = {
        name: power
        for name, power in zip(("Iz", "Iy"), segment.powers, strict=True)
        if segment.sections[0].stiffness(name) != segment.sections[1].stiffness(name)
    }
    power = min((power for power in varying.values() if power > 1), default=1)
    ends = [_for_taper(section, segment, varying, power) for section in segment.sections]
    return {"section": [sections.write(section) for section in ends], "power": power}


def _for_taper(section: SapSection, segment: SapSegment, varying: dict[str, int], power: int) -> SapSection:
    """An end section whose properties and modifiers together give SAP2000's law of variation exactly.

    A taper has one `power`, and its modifiers vary linearly. So an inertia that is linear varies by its
    modifier alone, and a cubic one is a parabola times its modifier.
    """
    properties, modifiers = dict(section.properties), dict(section.modifiers)
    for name in ("Iz", "Iy", "J", "Asy", "Asz"):
        first, last = (end.stiffness(name) for end in segment.sections)
        value = section.stiffness(name) if first and last else 0.0
        modifier_varies = len({end.modifiers[name] for end in segment.sections}) > 1
        if value and (varying.get(name, power) != power or modifier_varies):
            share = {power: 0.0, power + 1: 1 / (power + 1)}.get(varying.get(name, power), 1.0)
            modifiers[name] = (value / first) ** share
            properties[name] = value / modifiers[name]
        elif not value:
            modifiers[name] = 0.0
    return replace(section, properties=properties, modifiers=modifiers)
