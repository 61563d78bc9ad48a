"""The flat parts of each shape, with the widths of Table 5.2."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from framecli.design.formulas import LENGTH, Values, step, value_of
from framecli.design.sections import SteelSection

UNIFORM, BENT = 1.0, -1.0  # stress ratios
_BOTH_UNIFORM = {"z": UNIFORM, "y": UNIFORM}
_ON_AXIS = 1e-9  # of a wall's reach from the centroid: what rounding leaves of a zero


class FlatPart(NamedTuple):
    """Some equal plates of a section."""

    name: str
    c: Values
    t: Values
    copies: int
    outstand: bool
    # By axis, the stress ratio in bending, for the worse sense of the moment. An outstand is taken to be
    # compressed uniformly, and a part on the neutral axis has no entry.
    psi: Mapping[str, float]
    y: Values = 0.0  # from the centroid: the mean place of the strips that buckle in compression
    z: Values = 0.0


def flat_parts(s: SteelSection) -> list[FlatPart] | None:
    """The parts; none for a round or solid shape, and None if the shape is outside Table 5.2."""
    if s.kind in ("pipe", "circle", "rectangle"):
        return []
    builder = _BY_KIND.get(s.kind)
    return builder(s) if builder else None


def _width(name: str, value: Values) -> Values:
    return step("Table 5.2", f"c_{name}", value, LENGTH)


def _web(s: SteelSection) -> Values:
    return _width("web", s.h - 2 * s.tf - 2 * s.r)


def _half_flange(s: SteelSection) -> Values:
    return _width("flange", (s.b - s.tw - 2 * s.r) / 2)


def _i_section(s: SteelSection) -> list[FlatPart]:
    return [
        FlatPart("flange", _half_flange(s), s.tf, 4, True, _BOTH_UNIFORM),
        FlatPart("web", _web(s), s.tw, 1, False, {"z": BENT}),
    ]


def _box(s: SteelSection) -> list[FlatPart]:
    along_z, along_y = s.flat_widths
    return [
        FlatPart("flange", _width("flange", along_z), s.tf, 2, False, {"z": UNIFORM, "y": BENT}),
        FlatPart("web", _width("web", along_y), s.tw, 2, False, {"z": BENT, "y": UNIFORM}),
    ]


def _channel(s: SteelSection) -> list[FlatPart]:
    return [
        FlatPart("flange", _width("flange", s.b - s.tw - s.r), s.tf, 2, True, _BOTH_UNIFORM, z=s.b - s.z_c),
        FlatPart("web", _web(s), s.tw, 1, False, {"z": BENT, "y": UNIFORM}, z=s.tw / 2 - s.z_c),
    ]


def _tee(s: SteelSection) -> list[FlatPart]:
    return [
        FlatPart("flange", _half_flange(s), s.tf, 2, True, _BOTH_UNIFORM, y=s.h - s.tf / 2 - s.y_c),
        FlatPart("stem", _width("stem", s.h - s.tf - s.r), s.tw, 1, True, {"z": UNIFORM}, y=-s.y_c),
    ]


def _angle(s: SteelSection) -> list[FlatPart]:
    """The whole legs, as EN 1993-1-5, 4.4(2) has them."""
    return [
        FlatPart("upright", s.h, s.tw, 1, True, _BOTH_UNIFORM, s.h - s.y_c, s.tw / 2 - s.z_c),
        FlatPart("flat", s.b, s.tf, 1, True, _BOTH_UNIFORM, s.tf / 2 - s.y_c, s.b - s.z_c),
    ]


def _thin_walled(s: SteelSection) -> list[FlatPart] | None:
    """The walls of a welded open section, such as an I with unequal flanges. A fold may be a lip, which is
    too weak to hold a plate's edge, so a section with any is outside the table."""
    assert s.shape
    walls, points = s.shape.walls, np.array(s.shape.points)
    meeting = Counter(point for first, second, _ in walls for point in (first, second))
    if 2 in meeting.values() or len(walls) != len(points) - 1 or len(walls) == 1:
        return None
    parts, centroid = [], [value_of(s.y_c), value_of(s.z_c)]
    for number, (*joined, thickness) in enumerate(walls, 1):
        ends, tips = points[joined] - centroid, [meeting[point] == 1 for point in joined]
        psi = _BOTH_UNIFORM if any(tips) else _stress_ratios(ends, s.skew)
        width, place = np.linalg.norm(ends[1] - ends[0]), ends[tips][0] if any(tips) else ends.mean(axis=0)
        parts.append(
            FlatPart(f"wall{number}", _width(f"wall{number}", width), thickness, 1, any(tips), psi, *place)
        )
    return parts


def _stress_ratios(ends: Values, skew: bool) -> Mapping[str, float]:
    """Those of a wall with these ends (2, 2), when the one further from the neutral axis is compressed."""
    if skew:
        return _BOTH_UNIFORM
    ratios = {}
    for axis, coordinates in zip("zy", ends.T, strict=True):
        near, far = sorted(coordinates, key=abs)
        if abs(far) > _ON_AXIS * np.abs(ends).max():
            ratios[axis] = float(near / far)
    return ratios


_BY_KIND = {
    "i": _i_section,
    "box": _box,
    "channel": _channel,
    "tee": _tee,
    "angle": _angle,
    "thin_walled": _thin_walled,
}
