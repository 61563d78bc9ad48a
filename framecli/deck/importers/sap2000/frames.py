"""Frames: their joints, sections, local axes and insertion points."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from framecli.deck.importers.draft import SHORTEST_MEMBER, member_axes
from framecli.deck.importers.sap2000.axes import GLOBAL, cleaned
from framecli.deck.importers.sap2000.insertion import centroid_offsets, joint_offsets
from framecli.deck.importers.sap2000.joints import SapJoint, plane_reference
from framecli.deck.importers.sap2000.nonprismatic import SapSegment, lay_segments, section_keys
from framecli.deck.importers.sap2000.records import SapRow
from framecli.deck.importers.sap2000.sections import SapSections
from framecli.deck.importers.sap2000.source import SapSource
from framecli.deck.wording import quoted
from framecli.model.arrays import Floats


@dataclass(eq=False)
class SapFrame:
    """A frame object, which each reader adds to until it is written as a member."""

    name: str
    line: int
    ends: tuple[SapJoint, SapJoint]
    length: float
    axes: Floats = field(default_factory=lambda: GLOBAL)
    segments: list[SapSegment] = field(default_factory=list)  # none: a line with no section
    keys: dict[str, Any] = field(default_factory=dict)  # of its member in the deck
    lacks: set[str] = field(default_factory=set)  # the stiffnesses that are zero
    pin_ended: bool = False  # it acts as a bar, whatever its section
    sprung: bool = False  # it has line springs
    via: list[tuple[float, SapJoint]] = field(default_factory=list)  # by fraction of its length

    @property
    def stops(self) -> list[tuple[float, SapJoint]]:
        """The joints along the frame, ends included, each with its fraction of the length."""
        return [(0.0, self.ends[0]), *self.via, (1.0, self.ends[1])]


def assigned(
    source: SapSource, table: str, frames: Mapping[str, SapFrame]
) -> Iterator[tuple[SapRow, SapFrame]]:
    """The rows of a table, each with its frame. Tendons share some, and are reported elsewhere."""
    for row in source.tables[table]:
        if "Cable" in row and "Frame" not in row:
            source.draft.unsupported(f'cables in "{table}"', row.line, row.text("Cable"))
        elif "Frame" in row or "Tendon" not in row:
            yield row, row.find("Frame", frames, "frame")


def read_frames(
    source: SapSource, joints: Mapping[str, SapJoint], sections: SapSections
) -> dict[str, SapFrame]:
    tables = source.tables
    frames = {
        name: _frame(source, row, joints) for name, row in tables.by("CONNECTIVITY - FRAME", "Frame").items()
    }
    _turn(source, joints, frames)
    assignments = _one_each(source, "FRAME SECTION ASSIGNMENTS", frames)
    modifiers = _one_each(source, "FRAME PROPERTY MODIFIERS", frames)
    for name, frame in frames.items():
        if name not in assignments:
            row = SapRow(tables.file, frame.line, {})
            raise row.error(f"frame {quoted(name)} has no row in FRAME SECTION ASSIGNMENTS")
        if assignments[name].word("AnalSect") != "none":
            frame.segments = lay_segments(sections, assignments[name], modifiers.get(name), frame.length)
            frame.keys = section_keys(sections, frame.segments) | frame.keys
    for name, row in _one_each(source, "FRAME INSERTION POINT ASSIGNMENTS", frames).items():
        _insert(source, frames[name], row)
    return frames


def _one_each(source: SapSource, table: str, frames: Mapping[str, SapFrame]) -> dict[str, SapRow]:
    rows = source.tables.by(table, "Frame")
    return {row.find("Frame", frames, "frame").name: row for row in rows.values()}


def _frame(source: SapSource, row: SapRow, joints: Mapping[str, SapJoint]) -> SapFrame:
    name = row.text("Frame")
    start, end = (row.find(key, joints, "joint") for key in ("JointI", "JointJ"))
    length = math.dist(start.xyz, end.xyz)
    if length < SHORTEST_MEMBER:
        raise row.error(f"frame {quoted(name)} has no length: its joints are at the same point")
    if row.flag("IsCurved"):
        source.draft.unsupported("the curvature of frames", row.line, name)
    return SapFrame(name, row.line, (start, end), length)


def _turn(source: SapSource, joints: Mapping[str, SapJoint], frames: Mapping[str, SapFrame]) -> None:
    ends = np.array([[joint.xyz for joint in frame.ends] for frame in frames.values()]).reshape(-1, 2, 3)
    rolls = dict.fromkeys(frames, 0.0)
    for name, row in _one_each(source, "FRAME LOCAL AXES ASSIGNMENTS 1 - TYPICAL", frames).items():
        rolls[name] = row.number("Angle", 0.0)
    unturned = dict(zip(frames, member_axes(ends, np.zeros(len(ends))), strict=True))
    for name, row in _one_each(source, "FRAME LOCAL AXES ASSIGNMENTS 2 - ADVANCED", frames).items():
        centre = np.mean([joint.xyz for joint in frames[name].ends], axis=0)
        reference = plane_reference(source, row, joints, centre, unturned[name][0])
        _, along_2, along_3 = unturned[name] @ reference
        plane = row.choice("LocalPlane", {"12": 0, "13": 90})
        rolls[name] += math.degrees(math.atan2(along_3, along_2)) - plane
    for frame, axes in zip(frames.values(), member_axes(ends, np.array([*rolls.values()])), strict=True):
        frame.axes = axes
        if rolls[frame.name]:
            frame.keys["roll"] = rolls[frame.name]


def _insert(source: SapSource, frame: SapFrame, row: SapRow) -> None:
    if not frame.segments or not row.flag("Transform", True):
        return
    sections = frame.segments[0].sections[0], frame.segments[-1].sections[1]
    # The joint offsets come first, and the cardinal point is placed in the axes that they give.
    offsets = joint_offsets(source, row, frame.axes)
    if offsets.any():
        _shift(frame, row, offsets)
    offsets = cleaned(offsets + centroid_offsets(source, row, frame.axes, sections))
    if shifted := {end: offset for end, offset in zip("ij", offsets, strict=True) if offset.any()}:
        frame.keys["offsets"] = shifted
        _shift(frame, row, offsets)


def _shift(frame: SapFrame, row: SapRow, offsets: Floats) -> None:
    """Gives a frame the length and axes of the line between its offset ends."""
    ends = np.array([joint.xyz for joint in frame.ends]) + offsets
    frame.length = math.dist(*ends)
    if frame.length < SHORTEST_MEMBER:
        raise row.error(f"these offsets leave frame {quoted(frame.name)} with no length")
    frame.axes = member_axes(ends[None], np.array([frame.keys.get("roll", 0.0)]))[0]


def write_members(source: SapSource, frames: Mapping[str, SapFrame]) -> None:
    for frame in frames.values():
        if not frame.segments:
            continue
        nodes, keys = [joint.name for joint in frame.ends], frame.keys
        if frame.via:
            keys = keys | {"via": [joint.name for _, joint in frame.via]}
        entry = [*nodes, keys["section"]] if keys.keys() == {"section"} else {"nodes": nodes, **keys}
        source.draft.add("members", frame.name, entry, frame.line)
