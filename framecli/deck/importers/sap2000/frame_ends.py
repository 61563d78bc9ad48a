"""Releases, partial fixity and end offsets. A stiffness of zero is written as the releases that equal it."""

from collections.abc import Mapping

import numpy as np

from framecli.deck.importers.sap2000.frames import SapFrame, assigned
from framecli.deck.importers.sap2000.joints import SapJoint
from framecli.deck.importers.sap2000.records import FRAME_FORCES, SapRow
from framecli.deck.importers.sap2000.source import SapSource
from framecli.model.arrays import Bools, Floats
from framecli.model.geometry import VERTICAL_SINE
from framecli.model.kinds import FREEDOMS

_KEYS = [[force + end for force in FRAME_FORCES] for end in "IJ"]
_PLANES = {"Iz": [1, 5], "Iy": [2, 4]}  # the shear and the moment of each
_LEAST_CLEAR = 0.01  # of a frame's length: end offsets are scaled down to leave this much flexible


def connect_ends(source: SapSource, frames: Mapping[str, SapFrame]) -> None:
    releases, fixity, offsets = (
        {frame: row for row, frame in assigned(source, table, frames)}
        for table in (
            "FRAME RELEASE ASSIGNMENTS 1 - GENERAL",
            "FRAME RELEASE ASSIGNMENTS 2 - PARTIAL FIXITY",
            "FRAME OFFSET ALONG LENGTH ASSIGNMENTS",
        )
    )
    meeting: dict[SapJoint, list[SapFrame]] = {}
    for frame in (frame for frame in frames.values() if frame.segments):
        for joint in frame.ends:
            meeting.setdefault(joint, []).append(frame)
    for frame in (frame for frame in frames.values() if frame.segments):
        ends = [section for segment in frame.segments for section in segment.sections]
        frame.lacks = {name for name in ("A", "J", *_PLANES) if not all(end.stiffness(name) for end in ends)}
        if not (frame.lacks or frame in releases or frame in offsets or not source.kept.all()):
            continue
        released, springs = _connections(releases.get(frame), fixity.get(frame))
        if frame.lacks == {"J", *_PLANES} and not released[:, 0].any():
            frame.keys["type"], frame.pin_ended = "truss", True
            continue
        if frame in offsets:
            _rigid_ends(source, frame, offsets[frame], released, meeting)
        _release_lacking(source, frame, released, springs)
        _write(source, frame, released & (springs == 0), springs)


def _connections(release: SapRow | None, fixity: SapRow | None) -> tuple[Bools, Floats]:
    """A frame's releases and end springs, (2, 6) each. A spring acts only where there is a release."""
    released = np.array([[bool(release and release.flag(key)) for key in keys] for keys in _KEYS])
    springs = np.array([[fixity.size(key, 0.0) if fixity else 0.0 for key in keys] for keys in _KEYS])
    return released, springs * released


def bends(source: SapSource, frame: SapFrame, inertia: str) -> bool:
    """Whether the active freedoms call on an inertia."""
    shear, moment = _PLANES[inertia]
    return source.moves(frame.axes[shear]) or source.moves(frame.axes[moment - 3], rotation=True)


def _release_lacking(source: SapSource, frame: SapFrame, released: Bools, springs: Floats) -> None:
    for name, freedom in (("A", 0), ("J", 3)):
        if name in frame.lacks and not (released & (springs == 0))[:, freedom].any():
            released[0, freedom], springs[0, freedom] = True, 0.0
    for name, (shear, moment) in _PLANES.items():
        if name in frame.lacks and bends(source, frame, name):
            released[:, [shear, moment]] = False, True
            springs[:, [shear, moment]] = 0.0


def _write(source: SapSource, frame: SapFrame, free: Bools, springs: Floats) -> None:
    for end, name in enumerate("ij"):
        if free[end].any():
            frame.keys.setdefault("releases", {})[name] = [FREEDOMS[k] for k in np.flatnonzero(free[end])]
        if springs[end].any():
            stiffness = {FREEDOMS[k]: springs[end, k] for k in np.flatnonzero(springs[end])}
            frame.keys.setdefault("springs", {})[name] = stiffness
    hinged = all(
        free[:, moment].all() or not bends(source, frame, name) for name, (_, moment) in _PLANES.items()
    )
    twists = source.moves(frame.axes[0], rotation=True) and not free[:, 3].any()
    plain = not (free[:, :3].any() or springs.any() or "rigid_ends" in frame.keys)
    frame.pin_ended = hinged and plain and not twists


def _rigid_ends(
    source: SapSource,
    frame: SapFrame,
    row: SapRow,
    released: Bools,
    meeting: Mapping[SapJoint, list[SapFrame]],
) -> None:
    """Sets a frame's rigid ends from its end offsets.

    A release sits at the face of the support, and makes the whole offset behind it rigid in its plane.
    """
    factor = min(row.size("RigidFactor", 0.0), 1.0)
    planes = [freedoms for name, freedoms in _PLANES.items() if bends(source, frame, name)]
    hinged = np.array([released[:, freedoms].any(axis=1) for freedoms in planes or _PLANES.values()])
    shares = np.where(hinged[0], 1.0, factor)
    if not shares.any() and not hinged.any():
        return
    if "LengthI" in row or "LengthJ" in row or row.word("Type", "user") != "automatic":
        lengths = np.array([row.size("LengthI", 0.0), row.size("LengthJ", 0.0)])
    else:
        lengths = np.array([_to_face(frame, joint, meeting[joint]) for joint in frame.ends])
        message = "automatic end offsets are taken as half the size of the frames that meet there"
        source.draft.warn(message, row.line, frame.name)
    if lengths.sum() > (1 - _LEAST_CLEAR) * frame.length:
        lengths *= (1 - _LEAST_CLEAR) * frame.length / lengths.sum()
    if factor < 1 and ((hinged[0] != hinged[-1]) & (lengths > 0)).any():
        message = "an end offset that is released in one plane has the rigid length of the 1-2 plane in both"
        source.draft.warn(message, row.line, frame.name)
    if rigid := {end: size for end, size in zip("ij", lengths * shares, strict=True) if size}:
        frame.keys["rigid_ends"] = {**rigid, "axial": False}


def _to_face(frame: SapFrame, joint: SapJoint, others: list[SapFrame]) -> float:
    reach = 0.0
    for other in others:
        across = np.abs(other.axes[1:] @ frame.axes[0])
        if across.max() > VERTICAL_SINE:
            end = 0 if other.ends[0] is joint else -1
            reach = max(reach, across @ other.segments[end].sections[end].box / 2)
    return reach
