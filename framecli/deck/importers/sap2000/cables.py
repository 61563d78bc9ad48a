"""Cables, as catenaries of the undeformed length that SAP2000 found, and the loads on them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from framecli.deck.importers.draft import SHORTEST_MEMBER, free_name, member_axes
from framecli.deck.importers.sap2000.axes import cleaned
from framecli.deck.importers.sap2000.frame_loads import direction_of
from framecli.deck.importers.sap2000.frames import SapFrame
from framecli.deck.importers.sap2000.joints import SapJoint
from framecli.deck.importers.sap2000.masses import SapMasses
from framecli.deck.importers.sap2000.materials import SapMaterials
from framecli.deck.importers.sap2000.patterns import LoadPatterns, components
from framecli.deck.importers.sap2000.records import SapRow
from framecli.deck.importers.sap2000.source import SapSource
from framecli.deck.wording import quoted
from framecli.model.arrays import Floats
from framecli.model.kinds import SPAN_LOADS

_MODIFIERS = {"AMod": "AMod", "WMod": "WeightMod", "MMod": "MassMod"}  # of a section, and of a cable


@dataclass(eq=False)
class SapCable:
    """A cable object, with the `keys` of its member in the deck."""

    name: str  # of its member
    line: int
    ends: list[SapJoint]
    length: float  # undeformed
    weight: float  # per length
    keys: dict[str, Any]

    @property
    def chord(self) -> Floats:
        return self.ends[1].xyz - self.ends[0].xyz

    @property
    def axes(self) -> Floats:
        return member_axes(np.array([[joint.xyz for joint in self.ends]]), np.zeros(1))[0]


def read_cables(
    source: SapSource,
    joints: Mapping[str, SapJoint],
    frames: Mapping[str, SapFrame],
    materials: SapMaterials,
    masses: SapMasses,
) -> dict[str, SapCable]:
    tables, cables = source.tables, dict[str, SapCable]()
    rows = tables.by("CONNECTIVITY - CABLE", "Cable")
    if not rows:
        return cables
    source.nonlinear.cables = True
    sections, shapes = _CableSections(source, materials), tables.by("CABLE SHAPE DATA", "Cable")
    for name, row in rows.items():
        ends = [row.find(key, joints, "joint") for key in ("JointI", "JointJ")]
        chord = math.dist(*(joint.xyz for joint in ends))
        if chord < SHORTEST_MEMBER:
            raise row.error(f"cable {quoted(name)} has its joints at the same point")
        length = _undeformed_length(source, shapes[name], chord) if name in shapes else chord
        section, weight = sections.of(row)
        keys = {
            "nodes": [joint.name for joint in ends],
            "section": section,
            "type": "cable",
            "length": length,
        }
        member = free_name(name, frames, rows.keys() - {name} if name in frames else ())
        cables[name] = SapCable(member, row.line, ends, length, weight, keys)
    for row, cable in _assigned(source, "CABLE ADDED MASS ASSIGNMENTS", cables):
        masses.have_added = True
        if masses.default.added:
            cable.keys["mass"] = cable.keys.get("mass", 0.0) + row.size("MassPerLen")
    if tables["CABLE LOADS - TARGET FORCE"]:
        source.nonlinear.obstacles.append("target forces are not imported")
    return cables


def _assigned(
    source: SapSource, table: str, cables: Mapping[str, SapCable]
) -> Iterator[tuple[SapRow, SapCable]]:
    return ((row, row.find("Cable", cables, "cable")) for row in source.tables[table])


def _undeformed_length(source: SapSource, shape: SapRow, chord: float) -> float:
    name = shape.text("Cable")
    if shape.flag("UseFrames") or shape.flag("UseDefGeom"):
        source.draft.unsupported("cables made of frames, or in their deformed geometry", shape.line, name)
    if shape.numbers(("AddedWt", "ProjLoad")).any():
        message = "AddedWt and ProjLoad only set the undeformed length, and are not loads, on some cables"
        source.draft.warn(message, shape.line, name)
    if "UnDefLength" not in shape and "UnDefRelLen" in shape:
        return chord * shape.size("UnDefRelLen")
    return shape.size("UnDefLength")


class _CableSections:
    """The cables' sections, each written when a cable first uses it."""

    def __init__(self, source: SapSource, materials: SapMaterials) -> None:
        self._draft, self._materials = source.draft, materials
        self._rows = source.tables.by("CABLE SECTION DEFINITIONS", "CableSect")
        self._assignments = source.tables.by("CABLE SECTION ASSIGNMENTS", "Cable")
        self._modifiers = source.tables.by("CABLE PROPERTY MODIFIERS", "Cable")
        self._written: dict[tuple[str, str, float], str] = {}

    def of(self, cable: SapRow) -> tuple[str, float]:
        """The name in the deck of a cable's section, which it writes, and the weight per length."""
        name = cable.text("Cable")
        if name not in self._assignments:
            raise cable.error(f"cable {quoted(name)} has no row in CABLE SECTION ASSIGNMENTS")
        assignment, own = self._assignments[name], self._modifiers.get(name)
        row = assignment.find("CableSect", self._rows, "cable section")
        is_default = assignment.word("MatProp", "default") == "default"
        material = self._materials.named(*((row, "Material") if is_default else (assignment, "MatProp")))
        area = row.size("Area") if "Area" in row else math.pi * np.float64(row.size("Diameter")) ** 2 / 4
        stiffness, weight, mass = (
            row.size(of_section, 1.0) * (own.size(of_cable, 1.0) if own else 1.0)
            for of_section, of_cable in _MODIFIERS.items()
        )
        key = row.text("CableSect"), self._materials.write(material, weight, mass), stiffness
        if key not in self._written:
            self._written[key] = free_name(key[0], self._draft.names("sections"))
            entry = {"material": key[1], "A": area} | (
                {"modifiers": {"A": stiffness}} if stiffness != 1 else {}
            )
            self._draft.add("sections", self._written[key], entry, row.line)
        return self._written[key], material.unit_weight * area * weight


def read_cable_loads(source: SapSource, patterns: LoadPatterns, cables: Mapping[str, SapCable]) -> None:
    for row, cable in _assigned(source, "CABLE LOADS - DISTRIBUTED", cables):
        if row.word("Type", "force") != "force":
            source.draft.unsupported("moments on cables", row.line, cable.name)
            continue
        direction, _, projected = direction_of(source, row, cable.axes)
        share = np.linalg.norm(np.cross(direction, cable.chord)) / cable.length if projected else 1.0
        if projected:
            message = "projected loads are those on the chord's projection, spread evenly along some cables"
            source.draft.warn(message, row.line, cable.name)
        _add_distributed(patterns, row, cable, row.number("FOverL") * share * direction)
    for row, cable in _assigned(source, "CABLE LOADS - GRAVITY", cables):
        factors = row.numbers(f"Multiplier{axis}" for axis in "XYZ") @ source.axes(row, cable.axes)
        _add_distributed(patterns, row, cable, cable.weight * factors)
    for row, cable in _assigned(source, "CABLE LOADS - TEMPERATURE", cables):
        rise = row.number("Temp") * patterns.at_joints(row, cable.ends).mean()
        patterns.add(row, {"member": cable.name}, {"temperature": rise})
    for row, cable in _assigned(source, "CABLE LOADS - STRAIN", cables):
        strain = row.number("Strain") * patterns.at_joints(row, cable.ends).mean()
        patterns.add(row, {"member": cable.name}, {"elongation": strain * cable.length})
    for row, cable in _assigned(source, "CABLE LOADS - DEFORMATION", cables):
        elongation = row.number("U1") if row.flag("IncludeU1", True) else 0.0
        patterns.add(row, {"member": cable.name}, {"elongation": elongation})


def _add_distributed(patterns: LoadPatterns, row: SapRow, cable: SapCable, force: Floats) -> None:
    values = patterns.active(row, np.append(cleaned(force), np.zeros(3)))
    patterns.add(row, {"member": cable.name}, components(SPAN_LOADS, values))


def write_cables(source: SapSource, cables: Mapping[str, SapCable]) -> None:
    for cable in cables.values():
        source.draft.add("members", cable.name, cable.keys, cable.line)
