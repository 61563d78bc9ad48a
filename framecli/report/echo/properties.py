"""The input tables of parameters, materials and sections."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from framecli.model.model import Model
from framecli.model.report import ReportUnit
from framecli.model.results.quantities import section_unit
from framecli.model.sections.section import Section, stated_moduli
from framecli.model.sections.warping import warping_properties
from framecli.report.blocks import Grid, GridColumn, Labels, Numbers
from framecli.report.echo.columns import optional, optional_text, table, unit

_MATERIAL = {"E": "F/L2", "G": "F/L2", "nu": "", "density": "F s2/L4", "unit_weight": "F/L3"}
_MATERIAL |= {"alpha": "1/T", "fy": "F/L2", "fu": "F/L2"}
_STIFFNESS = {"A": "L2", "Iz": "L4", "Iy": "L4", "Iyz": "L4", "J": "L4", "Asy": "L2", "Asz": "L2"}
_WARPING = {"Cw": "L6", "y0": "L", "z0": "L", "beta_z": "L", "beta_y": "L", "beta_w": ""}
_STRENGTH = {"Mpz": "F L", "Mpy": "F L", "Np": "F"}


def property_grids(model: Model) -> Iterator[Grid]:
    parameters, sections = model.parameters, model.sections
    yield table(
        "Parameters",
        Labels.of("parameter", list(parameters)),
        Labels.of("given as", [parameter.text for parameter in parameters.values()]),
        Numbers("value", "", np.array([p.value for p in parameters.values()]), digits=8, mixed=True),
    )
    plates = model.shells.plates if model.shells else ()
    used = [section.material for section in sections] + [plate.material for plate in plates]
    materials = list(dict.fromkeys(used))
    names = Labels.of("material", [material.name for material in materials])
    grades = optional_text("grade", [material.grade or "" for material in materials])
    yield table("Materials", names, *grades, *_attributes(model, materials, _MATERIAL))
    names = Labels.of("section", [section.name for section in sections])
    yield table(
        "Sections",
        names,
        Labels.of("material", [section.material.name for section in sections]),
        *optional_text("shape", [_shape(model, section) for section in sections]),
        *_attributes(model, sections, {"thickness": "L"}),
        *_attributes(model, sections, _STRENGTH),
        *optional_text("modifiers", [pairs(section.modifiers) for section in sections]),
    )
    if columns := _attributes(model, [section.properties for section in sections], _STIFFNESS):
        yield table("Section properties (before any modifiers)", names, *columns)
    if model.has_warping and (columns := _attributes(model, [*map(warping_properties, sections)], _WARPING)):
        yield table("Warping constants, shear centres and Wagner constants", names, *columns)


def pairs(values: Mapping[str, float]) -> str:
    return ", ".join(f"{name} {value:.6g}" for name, value in values.items())


def _attributes(model: Model, rows: Sequence[object], units: Mapping[str, str]) -> list[GridColumn]:
    columns = []
    for name, pattern in units.items():
        shown, values = _unit(model, pattern), np.array([getattr(row, name) for row in rows], float)
        columns += optional(name.replace("_", " "), shown.name, values * shown.factor, True)
    return columns


def _unit(model: Model, pattern: str) -> ReportUnit:
    """The unit of a property: that of stresses, masses or sections under `report`, or the deck's."""
    chosen = model.report.units
    if pattern == "F/L2" and "stress" in chosen:
        return chosen["stress"]
    if pattern == _MATERIAL["density"] and "mass" in chosen:
        return ReportUnit(f"{chosen['mass'].name}/{unit(model, 'L3')}", chosen["mass"].factor)
    if pattern.startswith("L") and (own := section_unit(model, int(pattern.removeprefix("L") or 1))):
        return own
    return ReportUnit(unit(model, pattern))


def _shape(model: Model, section: Section) -> str:
    if section.shape is None:
        return pairs(stated_moduli(section))
    name = section.shape.text(*_unit(model, "L"))
    return f"{name}, cold formed" if section.shape.finish == "cold" else name
