"""Frame sections, with the modifiers of the section and of the frame multiplied together."""

from dataclasses import replace
from typing import Any

import numpy as np

from framecli.deck.importers.draft import free_name
from framecli.deck.importers.sap2000 import shapes
from framecli.deck.importers.sap2000.materials import SapMaterial, SapMaterials
from framecli.deck.importers.sap2000.records import SapRow
from framecli.deck.importers.sap2000.source import SapSource
from framecli.immutable import immutable
from framecli.model.arrays import Floats

# In the deck; then SAP2000's names for the property, the section's modifier and the frame's.
_FIELDS = {
    "A": ("Area", "AMod", "AMod"),
    "Iz": ("I33", "I3Mod", "I33Mod"),
    "Iy": ("I22", "I2Mod", "I22Mod"),
    "J": ("TorsConst", "JMod", "JMod"),
    "Asy": ("AS2", "A2Mod", "AS2Mod"),
    "Asz": ("AS3", "A3Mod", "AS3Mod"),
}
_SYMMETRIC = ("rectangular", "circle", "pipe", "box/tube", "general", "double channel")
_AREA_MISMATCH = 0.01  # relative: more than the rounding of a typed area
_NO_COUPLING = 1e-12  # I23^2 / (I22 I33) below this is the rounding of a symmetric section


@immutable
class SapSection:
    """A frame section as one frame has it, with that frame's material and modifiers."""

    name: str
    row: SapRow
    material: SapMaterial
    properties: dict[str, float]
    modifiers: dict[str, float]  # of each property, and of "weight" and "mass"

    def stiffness(self, name: str) -> float:
        return self.properties[name] * self.modifiers[name]

    @property
    def weight(self) -> float:
        """The weight per length."""
        return self.material.unit_weight * self.properties["A"] * self.modifiers["weight"]

    @property
    def mass(self) -> float:
        """The mass per length."""
        return self.material.density * self.properties["A"] * self.modifiers["mass"]

    @property
    def box(self) -> Floats:
        """The depth along axis 2 and the width along axis 3."""
        depth = self.row.number("t3", 0.0)
        return np.array([depth, max(self.row.number("t2", depth), self.row.number("t2b", 0.0))])

    def centroid(self) -> Floats | None:
        """The centroid from the middle of `box`, if that can be told."""
        keys = ("CGOffset2", "CGOffset3")
        if keys[0] in self.row or self.row.word("Shape", "general") in _SYMMETRIC:
            return self.row.numbers(keys)
        found = shapes.computed(self.row)
        return np.array([found[key] for key in keys]) if found else None


class SapSections:
    """The file's frame sections, each read and written when a frame first uses it."""

    def __init__(self, source: SapSource, materials: SapMaterials) -> None:
        self.draft, self._materials = source.draft, materials
        self.rows = source.tables.by("FRAME SECTION PROPERTIES 01 - GENERAL", "SectionName")
        self.nonprismatic = source.tables.grouped("FRAME SECTION PROPERTIES 05 - NONPRISMATIC", "SectionName")
        self._read: dict[str, SapSection] = {}
        self._written: dict[tuple[Any, ...], str] = {}

    def assigned(self, row: SapRow, key: str, assignment: SapRow, modifiers: SapRow | None) -> SapSection:
        """The section that a row names, as one frame has it."""
        name = row.text(key)
        if name not in self._read:
            self._read[name] = self._section(name, row.find(key, self.rows, "frame section"))
        section = self._read[name]
        if assignment.word("MatProp", "default") != "default":
            section = replace(section, material=self._materials.named(assignment, "MatProp"))
        if modifiers:
            keys = {name: keys[2] for name, keys in _FIELDS.items()}
            keys |= {"weight": "WeightMod", "mass": "MassMod"}
            both = {name: section.modifiers[name] * modifiers.size(key, 1.0) for name, key in keys.items()}
            section = replace(section, modifiers=both)
        return section

    def _section(self, name: str, row: SapRow) -> SapSection:
        complete = all(keys[0] in row for keys in _FIELDS.values())
        defaults = {} if complete else {"AS2": 0.0, "AS3": 0.0} | shapes.computed(row)
        properties = {name: row.size(keys[0], defaults.get(keys[0])) for name, keys in _FIELDS.items()}
        modifiers = {name: row.size(keys[1], 1.0) for name, keys in _FIELDS.items()}
        modifiers |= {"weight": row.size("WMod", 1.0), "mass": row.size("MMod", 1.0)}
        outline = (
            row.number("t3", 0.0) * row.number("t2", 0.0) if row.word("Shape", "") == "rectangular" else 0
        )
        if outline and abs(properties["A"] - outline) > _AREA_MISMATCH * outline:
            message = "the stated Area is used, though it is not t3 times t2, in some rectangular sections"
            self.draft.warn(message, row.line, name)
        if row.number("I23", 0.0) ** 2 > _NO_COUPLING * properties["Iz"] * properties["Iy"]:
            message = "the product of inertia I23, which recent versions of SAP2000 can use, is left out"
            self.draft.warn(f"{message} of some sections", row.line, name)
        if row.flag("IncludeSCAn") and row.numbers(("EccV2", "EccV3")).any():
            message = "the shear centre, which recent versions of SAP2000 can offset, is put at the centroid"
            self.draft.warn(f"{message} of some sections", row.line, name)
        return SapSection(name, row, self._materials.named(row, "Material"), properties, modifiers)

    def write(self, section: SapSection) -> str:
        """Writes a section, and returns its name. A zero is left out, or stands in for a released freedom."""
        key = section.name, section.material.name, *section.properties.values(), *section.modifiers.values()
        if key not in self._written:
            others = self.rows.keys() - {section.name}
            name = self._written[key] = free_name(section.name, others, self.draft.names("sections"))
            self.draft.add("sections", name, self._entry(section), section.row.line)
        return self._written[key]

    def _entry(self, section: SapSection) -> dict[str, Any]:
        area = section.properties["A"]
        weight, mass = (section.modifiers[name] if area else 0.0 for name in ("weight", "mass"))
        entry: dict[str, Any] = {"material": self._materials.write(section.material, weight, mass)}
        for name, value in section.properties.items():
            if name not in ("Asy", "Asz"):
                entry[name] = value or area**2 / 12 or 1.0
            elif section.stiffness(name):
                entry[name] = value
        factors = {name: section.modifiers[name] for name in _FIELDS if section.stiffness(name)}
        if factors := {name: factor for name, factor in factors.items() if factor != 1}:
            entry["modifiers"] = factors
        return entry
