"""Joints: where they are, and their local axes."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from framecli.deck.importers.draft import free_name
from framecli.deck.importers.sap2000.axes import GLOBAL, cleaned, from_plane, turned, unit
from framecli.deck.importers.sap2000.records import SapRow
from framecli.deck.importers.sap2000.source import SapSource
from framecli.errors import DeckError, Location
from framecli.model.arrays import Floats
from framecli.model.geometry import VERTICAL_SINE

_SIGNS = {"": 1, "+": 1, "-": -1}
_PLANES = {f"{a + 1}{b + 1}": (a, b) for a in range(3) for b in range(3) if a != b}
_ROUNDING = 1e-9  # of a coordinate: the least merge tolerance, for a file that gives none


@dataclass(eq=False)
class SapJoint:
    """A joint of the file, or one that the import adds."""

    name: str
    line: int
    xyz: Floats
    axes: Floats = field(default_factory=lambda: GLOBAL)
    generated: bool = False  # by meshing, or as the ground
    ground: "SapJoint | None" = None  # the fixed node to which its one-joint links go


def read_joints(source: SapSource) -> dict[str, SapJoint]:
    rows = source.tables.by("JOINT COORDINATES", "Joint")
    if not rows:
        raise DeckError("the file has no joints; export the whole model", Location(source.draft.file))
    points = cleaned(np.array([_position(source, row) for row in rows.values()]))
    joints = {
        name: SapJoint(name, row.line, xyz) for (name, row), xyz in zip(rows.items(), points, strict=True)
    }
    for row in source.tables["JOINT LOCAL AXES ASSIGNMENTS 2 - ADVANCED"]:
        first, second = row.choice("LocalPlane", _PLANES)
        joint = row.find("Joint", joints, "joint")
        axis = axis_reference(source, row, joints, joint.xyz, GLOBAL[first])
        joint.axes = from_plane(axis, plane_reference(source, row, joints, joint.xyz, axis), first, second)
    for row in source.tables.by("JOINT LOCAL AXES ASSIGNMENTS 1 - TYPICAL", "Joint").values():
        joint = row.find("Joint", joints, "joint")
        joint.axes = turned(*row.numbers(("AngleA", "AngleB", "AngleC"))) @ joint.axes
    return joints


def _position(source: SapSource, row: SapRow) -> Floats:
    """A joint's global position, from the coordinates that were typed. The global ones are only output."""
    kind = row.word("CoordType", "cartesian")
    stated = row.numbers(("GlobalX", "GlobalY", "GlobalZ")) if "GlobalX" in row else None
    readable = "XorR" in row and kind in ("cartesian", "cylindrical") and source.has_system(row)
    if stated is not None and not readable:
        return stated
    x = row.number("X" if "X" in row else "XorR")
    if row.choice("CoordType", {"cartesian": False, "cylindrical": True}, kind):
        angle = np.radians(row.number("T"))
        point = np.array([x * np.cos(angle), x * np.sin(angle), row.number("Z")])
    else:
        point = np.array([x, row.number("Y"), row.number("Z")])
    point = source.origin(row) + point @ source.axes(row)
    tolerance = max(source.tolerance, _ROUNDING * np.abs(point).max())
    if stated is not None and np.abs(stated - point).max() > tolerance:
        message = "GlobalX, GlobalY and GlobalZ disagree with XorR, Y and Z, which are used, at some joints"
        source.draft.warn(message, row.line, row.text("Joint"))
    return point


def add_ground(source: SapSource, joints: dict[str, SapJoint], joint: SapJoint, line: int) -> SapJoint:
    """A new fixed node at the same point as a joint, for a link to the ground."""
    name = free_name(f"{joint.name} ground", joints)
    joints[name] = SapJoint(name, line, joint.xyz, generated=True)
    source.draft.add("supports", name, "fixed", line)
    return joints[name]


def axis_reference(
    source: SapSource, row: SapRow, joints: Mapping[str, SapJoint], centre: Floats, default: Floats
) -> Floats:
    """The vector along which a row of advanced axes puts a local axis."""
    axis = _reference(source, row, joints, centre, "Ax", "AxCoordDir")
    return default if axis is None else axis


def plane_reference(
    source: SapSource, row: SapRow, joints: Mapping[str, SapJoint], centre: Floats, axis: Floats
) -> Floats:
    """The vector that a row of advanced axes puts in a local plane: the first that is not along the axis."""
    for key in ("CoordDir1", "CoordDir2"):
        vector = _reference(source, row, joints, centre, "Pl", key)
        if vector is not None and np.linalg.norm(np.cross(unit(vector), unit(axis))) >= VERTICAL_SINE:
            return vector
    raise row.error("these advanced axes give no plane: the reference vector lies along the axis")


def _reference(
    source: SapSource, row: SapRow, joints: Mapping[str, SapJoint], centre: Floats, part: str, key: str
) -> Floats | None:
    """A reference vector of the object with this centre, for which a joint named None stands."""
    options = {"coord dir": "direction", "two joints": "joints", "user vector": "vector"}
    option = row.choice(f"{part}Option1", options, "coord dir")
    ends = [f"{part}VecJt{k}" for k in (1, 2)]
    named = [end for end in ends if row.word(end, "none") != "none"]
    if option == "joints" and named:
        start, stop = (row.find(end, joints, "joint").xyz if end in named else centre for end in ends)
        return stop - start
    system = f"{part}CoordSys"
    axes = source.axes(row, key=system)
    if option == "vector":
        return row.numbers(f"{part}Vec{axis}" for axis in "XYZ") @ axes
    if key not in row:
        return None
    return row.choice(key, _directions(axes @ (centre - source.origin(row, system)))) @ axes


def _directions(point: Floats) -> dict[str, Floats]:
    """The Cartesian, cylindrical (C) and spherical (S) coordinate directions at a point, by signed name."""
    x, y, z = cleaned(point)
    around, down = np.arctan2(y, x), np.arctan2(np.hypot(x, y), z)
    radial, tangent = np.array([[np.cos(around), np.sin(around), 0], [-np.sin(around), np.cos(around), 0]])
    up = GLOBAL[2]
    plain = {**dict(zip("xyz", GLOBAL, strict=True)), "cr": radial, "ca": tangent, "cz": up, "sa": tangent}
    plain |= {
        "sr": np.sin(down) * radial + np.cos(down) * up,
        "sb": np.cos(down) * radial - np.sin(down) * up,
    }
    return {sign + name: _SIGNS[sign] * cleaned(vector) for name, vector in plain.items() for sign in _SIGNS}


def write_nodes(source: SapSource, joints: Mapping[str, SapJoint]) -> None:
    for joint in joints.values():
        source.draft.add("nodes", joint.name, joint.xyz, joint.line)
