"""Areas with shell, plate or membrane sections, as shells on SAP2000's own mesh."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from framecli.deck.importers.sap2000.axes import GLOBAL, NOISE, from_plane, turned, unit
from framecli.deck.importers.sap2000.joints import SapJoint
from framecli.deck.importers.sap2000.materials import SapMaterials
from framecli.deck.importers.sap2000.records import LOCAL_FREEDOMS, SapRow
from framecli.deck.importers.sap2000.source import SapSource
from framecli.deck.importers.sap2000.supports import DIRECTIONS, spring_sense
from framecli.deck.wording import quoted
from framecli.model.arrays import Floats
from framecli.model.geometry import VERTICAL_SINE

_TYPES: dict[str, dict[str, Any]] = {
    "shellthin": {"shear": False},
    "shellthick": {},
    "platethin": {"behaviour": "plate", "shear": False},
    "platethick": {"behaviour": "plate"},
    "membrane": {"behaviour": "membrane"},
}
_MEMBRANE = {"Nx": "F11", "Ny": "F22", "Nxy": "F12"}
_BENDING = {"Mx": "M11", "My": "M22", "Mxy": "M12"}
_SHEAR = {"Vx": "V13", "Vy": "V23"}
# Of a shell's size: SAP2000 takes warped areas, so one that is noticeably so gets a wider `max_warp`.
_WARP_NOTICED, _MOST_WARP = 1e-3, 0.1
_MOST_DIVISIONS = 1e9  # keeps a count finite; the builder refuses so fine a mesh
_ROUNDING = 1e-9  # of a division, so that rounding does not add one


@dataclass(eq=False)
class SapArea:
    """An area object: a shell, or just an outline that passes its loads on."""

    name: str
    line: int
    corners: list[SapJoint]
    axes: Floats
    keys: dict[str, Any] | None = None  # of its shell; none where it has no section
    weight: float = 0.0  # per area

    @property
    def points(self) -> Floats:
        return np.array([joint.xyz for joint in self.corners])


def on_areas(source: SapSource, table: str, areas: Mapping[str, SapArea]) -> Iterator[tuple[SapRow, SapArea]]:
    return ((row, row.find("Area", areas, "area")) for row in source.tables[table])


def read_areas(
    source: SapSource, joints: Mapping[str, SapJoint], materials: SapMaterials, added: bool
) -> dict[str, SapArea]:
    """The areas by name, whose shells it writes. `added` says whether added mass counts."""
    tables = source.tables
    tables.asked.add("AREA SECTION PROPERTIES")
    areas = {
        name: _area(rows, joints) for name, rows in tables.grouped("CONNECTIVITY - AREA", "Area").items()
    }
    for row, area in on_areas(source, "AREA LOCAL AXES ASSIGNMENTS 1 - TYPICAL", areas):
        area.axes = turned(row.number("Angle", 0.0), 0, 0) @ area.axes
    assignments = tables.by("AREA SECTION ASSIGNMENTS", "Area")
    sections = tables.by("AREA SECTION PROPERTIES", "Section") if areas else {}
    modifiers = {area: row for row, area in on_areas(source, "AREA STIFFNESS MODIFIERS", areas)}
    for area in areas.values():
        if area.name not in assignments:
            source.draft.unsupported("areas with no row in AREA SECTION ASSIGNMENTS", area.line, area.name)
        elif (row := assignments[area.name]).word("Section") != "none":
            section = row.find("Section", sections, "area section")
            if obstacle := _make_shell(source, area, row, section, modifiers.get(area), materials):
                source.draft.unsupported(obstacle, area.line, area.name)
    _add_meshes(source, areas)
    _add_masses(source, areas, added)
    _add_springs(source, areas)
    for area in areas.values():
        if area.keys:
            source.draft.add("shells", area.name, area.keys, area.line)
    return areas


def _area(rows: list[SapRow], joints: Mapping[str, SapJoint]) -> SapArea:
    """An area from its rows. A polygon's further corners come four to a row."""
    keys = [f"Joint{k}" for k in range(1, 5)]
    corners = [row.find(key, joints, "joint") for row in rows for key in keys if key in row]
    corners, name = list(dict.fromkeys(corners)), rows[0].text("Area")
    points = np.array([joint.xyz for joint in corners]).reshape(-1, 3)
    normal = unit(np.cross(points - points[:1], np.roll(points, -1, axis=0) - points[:1]).sum(axis=0))
    if not np.isfinite(normal).all():
        raise rows[0].error(f"area {quoted(name)} has no area: it needs three corners that are not in line")
    upward = GLOBAL[1] if math.hypot(*normal[:2]) < VERTICAL_SINE else GLOBAL[2]
    return SapArea(name, rows[0].line, corners, from_plane(normal, upward, 2, 1))


def _make_shell(
    source: SapSource,
    area: SapArea,
    assignment: SapRow,
    section: SapRow,
    modifiers: SapRow | None,
    materials: SapMaterials,
) -> str | None:
    """Sets the area's `keys`, or returns what is not supported."""
    theory = re.sub(r"[-_ ]", "", section.word("Type", ""))  # other programs write ShellThin for Shell-Thin
    if section.word("AreaType", "shell") != "shell" or theory not in _TYPES:
        return "plane, axisymmetric and layered areas"
    if len(area.corners) > 4:
        return "areas with a section and more than four corners"
    own = assignment.word("MatProp", "default") != "default"
    material = materials.named(assignment, "MatProp") if own else materials.named(section, "Material")
    if not materials.is_isotropic(material.name):
        return "areas of materials that are not isotropic"
    thickness = section.size("Thickness")
    factors, kind = _modifiers(source, area, section, modifiers), dict(_TYPES[theory])
    for lost, left in (("membrane", "plate"), ("bending", "membrane")):
        if factors.get(lost) == 0:
            del factors[lost]
            if kind.setdefault("behaviour", left) != left:
                return "areas whose modifiers leave no stiffness"
    area.weight = material.unit_weight * thickness * factors.get("weight", 1.0)
    keys = {"corners": [joint.name for joint in area.corners], "material": materials.write(material)}
    area.keys = keys | {"thickness": thickness, "mesh": [1, 1], **kind}
    along_1, along_2, _ = area.axes @ (area.points[1] - area.points[0])
    if angle := round(-math.degrees(math.atan2(along_2, along_1)), 10):
        area.keys["angle"] = angle
    if np.ptp(area.points @ area.axes[2]) > _WARP_NOTICED * np.ptp(area.points, axis=0).max():
        area.keys["max_warp"] = _MOST_WARP
    if factors:
        area.keys["modifiers"] = factors
    return None


def _modifiers(source: SapSource, area: SapArea, section: SapRow, own: SapRow | None) -> dict[str, float]:
    fields = {name: (f"{key}Mod", key) for name, key in (_MEMBRANE | _BENDING | _SHEAR).items()}
    fields |= {"weight": ("WMod", "WeightMod"), "mass": ("MMod", "MassMod")}
    factors = {
        name: section.size(of_section, 1.0) * (own.size(of_area, own.size(of_section, 1.0)) if own else 1.0)
        for name, (of_section, of_area) in fields.items()
    }
    thickness = np.float64(section.size("Thickness"))
    deeper = section.size("BendThick", thickness) / thickness if thickness else 1.0
    factors |= {name: factors[name] * deeper**3 for name in _BENDING}
    factors |= {
        name: factors[name] * deeper if section.word("Type").endswith("thick") else 1.0 for name in _SHEAR
    }
    for whole, parts in (("membrane", _MEMBRANE), ("bending", _BENDING)):
        if len({factors[name] for name in parts}) == 1:
            factors[whole] = [factors.pop(name) for name in parts][0]
    for name in (*_MEMBRANE, *_BENDING, *_SHEAR):
        if factors.get(name) == 0:
            source.draft.unsupported("single stiffness modifiers of zero on areas", area.line, area.name)
            del factors[name]
    return {name: factor for name, factor in factors.items() if factor != 1}


def _add_meshes(source: SapSource, areas: Mapping[str, SapArea]) -> None:
    restrained = source.tables.by("JOINT RESTRAINT ASSIGNMENTS", "Joint")
    for row, area in on_areas(source, "AREA AUTO MESH ASSIGNMENTS", areas):
        if area.keys and row.word("MeshType", "none") != "none":
            area.keys["mesh"] = _mesh(source, row, area)
            if any(edges := _edge_restraints(source, row, area, restrained, area.keys["mesh"])):
                area.keys["edges"] = [freedoms or "free" for freedoms in edges]


def _edge_restraints(
    source: SapSource, row: SapRow, area: SapArea, restrained: Mapping[str, SapRow], mesh: list[int]
) -> list[list[str]]:
    """The global freedoms held at the points that a mesh adds to each edge."""
    corners, edges = area.corners, []
    for k, ends in enumerate(zip(corners, corners[1:] + corners[:1], strict=True)):
        added = mesh[k % 2] > 1 and row.flag("SuppEdge")
        share = _inherited(ends, restrained, row.flag("LocalEdge")) if added else np.zeros(6)
        if np.abs(share - share.round()).max() > NOISE:
            source.draft.unsupported("restraints along meshed edges in askew axes", row.line, area.name)
        edges.append(source.freedoms(np.flatnonzero(share > 1 - NOISE)))
    inner = min(mesh) > (1 if len(corners) == 4 else 2) and row.flag("SuppFace")
    if inner and (_inherited(corners, restrained, row.flag("LocalFace")) * source.kept > NOISE).any():
        source.draft.unsupported("restraints distributed over the faces of meshed areas", row.line, area.name)
    return edges


def _inherited(corners: Sequence[SapJoint], restrained: Mapping[str, SapRow], takes_axes: bool) -> Floats:
    """The share of each global freedom that is held at a point added between some corners.

    It takes the restraints that they all have, provided that it has their local axes too.
    """
    axes = corners[0].axes if takes_axes else GLOBAL
    if not all(joint.name in restrained and np.allclose(joint.axes, axes) for joint in corners):
        return np.zeros(6)
    held = [all(restrained[joint.name].flag(key) for joint in corners) for key in LOCAL_FREEDOMS]
    return (np.reshape(held, (2, 3)) @ axes**2).ravel()


def _add_masses(source: SapSource, areas: Mapping[str, SapArea], added: bool) -> None:
    for row, area in on_areas(source, "AREA ADDED MASS ASSIGNMENTS", areas):
        if added and area.keys:
            area.keys["mass"] = area.keys.get("mass", 0.0) + row.size("MassPerArea")
        elif added:
            source.draft.unsupported("mass on areas with no section", row.line, area.name)


def _add_springs(source: SapSource, areas: Mapping[str, SapArea]) -> None:
    normal: dict[SapArea, set[int]] = {}  # the senses along axis 3 in which its springs resist
    for row, area in on_areas(source, "AREA SPRING ASSIGNMENTS", areas):
        kind = row.word("Dir1Type", "object axes")
        simple = row.word("Type", "simple") == "simple" and row.word("Face", "top") in ("top", "bottom")
        if not (area.keys and simple and kind.startswith(("normal", "object"))):
            source.draft.unsupported("area springs, but for simple ones on a face", row.line, area.name)
            continue
        direction = _normal_to_face(row) if kind.startswith("normal") else row.choice("Dir", DIRECTIONS)
        key, sense = f"k{'xyz'[np.abs(direction).argmax()]}", spring_sense(source, row)
        foundation = area.keys.setdefault("foundation", {})
        foundation[key] = foundation.get(key, 0.0) + row.size("Stiffness")
        if key == "kz":
            normal.setdefault(area, set()).add(sense * int(direction[2]))
        elif sense:
            source.nonlinear.obstacles.append(f"area {quoted(area.name)} has one-way springs in its plane")
    for area, senses in normal.items():
        _let_lift(source, area, senses)


def _normal_to_face(row: SapRow) -> Floats:
    outward = row.choice("NormalDir", {"outward": 1, "inward": -1}, "inward")
    return outward * row.choice("Face", {"top": 1, "bottom": -1}, "top") * GLOBAL[2]


def _let_lift(source: SapSource, area: SapArea, senses: set[int]) -> None:
    """Makes an area's foundation soil that cannot pull, if its springs resist only a movement along -3."""
    assert area.keys is not None
    if senses == {-1} and area.keys["foundation"]["kz"]:
        area.keys["foundation"]["only"] = "compression"
        source.nonlinear.soil = True
    elif senses - {0} and area.keys["foundation"]["kz"]:
        reason = f"area {quoted(area.name)} has one-way springs that are not just soil on its -3 side"
        source.nonlinear.obstacles.append(reason)


def _mesh(source: SapSource, row: SapRow, area: SapArea) -> list[int]:
    if "number" in row.word("MeshType"):
        counts = [row.size("Number1"), row.size("Number2")]
    elif "max" in row.word("MeshType"):
        sides = np.linalg.norm(np.roll(area.points, -1, axis=0) - area.points, axis=1)
        limits = row.size("Max1"), row.size("Max2")
        counts = [sides[k::2].max() / limit if limit else 1.0 for k, limit in enumerate(limits)]
    else:
        source.draft.unsupported("area meshes, other than by number or by size", row.line, area.name)
        counts = [1.0, 1.0]
    mesh = [max(1, math.ceil(min(count, _MOST_DIVISIONS) - _ROUNDING)) for count in counts]
    return mesh if len(area.corners) == 4 else [max(mesh)] * 2
