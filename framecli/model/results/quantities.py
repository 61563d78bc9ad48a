"""The physical quantities that results have, their units, and how a value is written in a sentence."""

from collections.abc import Iterable
from typing import Literal

from framecli.model.kinds import BIMOMENT, DEFLECTIONS, SECTION_FORCES, SECTION_ROTATIONS
from framecli.model.model import Model
from framecli.model.report import ReportUnit

Quantity = Literal[
    "displacement",
    "rotation",
    "force",
    "moment",
    "bimoment",
    "twist_rate",
    "warp_velocity",
    "warp_acceleration",
    "position",
    "area",
    "pressure",
    "area_pressure",
    "stress",
    "line_force",
    "line_moment",
    "energy",
    "velocity",
    "angular_velocity",
    "acceleration",
    "angular_acceleration",
    "mass",
    "root_mass",
    "rotary_mass",
    "time",
    "frequency",
    "circular_frequency",
    "phase",
    "angle",
    "percent",
    "ratio",
    "name",  # text: one of the user's names
    "word",  # text: a keyword, a count or a flag
]

_UNITS = {
    "displacement": "{length}",
    "position": "{length}",
    "area": "{length}2",
    "force": "{force}",
    "moment": "{force} {length}",
    "bimoment": "{force} {length}2",
    "twist_rate": "rad/{length}",
    "warp_velocity": "rad/{length}/s",
    "warp_acceleration": "rad/{length}/s2",
    "energy": "{force} {length}",
    "pressure": "{force}/{length}",
    "area_pressure": "{force}/{length}2",
    "stress": "{force}/{length}2",
    "line_force": "{force}/{length}",
    "line_moment": "{force} {length}/{length}",
    "velocity": "{length}/s",
    "acceleration": "{length}/s2",
    "mass": "{force} s2/{length}",
    "rotary_mass": "{force} s2 {length}",
    "root_mass": "({force} s2/{length})^0.5",
}
_FIXED_UNITS = {"rotation": "rad", "time": "s", "frequency": "Hz", "circular_frequency": "rad/s"}
_FIXED_UNITS |= {"phase": "deg", "angle": "deg", "percent": "%"}
_FIXED_UNITS |= {"angular_velocity": "rad/s", "angular_acceleration": "rad/s2"}
_RATES: dict[str, dict[str, Quantity]] = {
    "velocities": {"u": "velocity", "r": "angular_velocity", "w": "warp_velocity"},
    "accelerations": {"u": "acceleration", "r": "angular_acceleration", "w": "warp_acceleration"},
}
_AT_NODE: dict[str, Quantity] = {
    "u": "displacement",
    "r": "rotation",
    "f": "force",
    "m": "moment",
    "w": "twist_rate",
    "B": "bimoment",
}


def component_quantity(name: str) -> Quantity:
    """The quantity of a freedom or a force at a node."""
    return _AT_NODE[name[0]]


def series_quantity(table: str, name: str) -> Quantity:
    """The quantity of a freedom or a force in a table, which may hold the freedoms' rates of change."""
    return _RATES.get(table, _AT_NODE)[name[0]]


def station_quantity(name: str, model: Model) -> Quantity:
    """The quantity of a position, deflection, rotation or section force along a member."""
    if name == BIMOMENT:
        return "bimoment"
    if name in SECTION_ROTATIONS:
        return "rotation"
    if name == "x" or name in DEFLECTIONS:
        return "position" if name == "x" else "displacement"
    if model.type.axisymmetric:
        return "line_moment" if name.startswith("M") else "line_force"
    return "moment" if name in SECTION_FORCES[3:] else "force"


def unit_of(quantity: str, model: Model, per: Quantity | None = None) -> str:
    """The unit in the deck's system; empty if it depends on units that the deck does not declare."""
    if per:
        return f"{unit_of(quantity, model)}/{unit_of(per, model)}" if model.units else ""
    if quantity in _FIXED_UNITS:
        return _FIXED_UNITS[quantity]
    return _UNITS.get(quantity, "").format_map(vars(model.units)) if model.units else ""


def report_unit(quantity: str, model: Model, per: Quantity | None = None) -> ReportUnit:
    """The unit that people read: the one under the deck's `report`, or else the deck's own."""
    if per:
        above, below = report_unit(quantity, model), report_unit(per, model)
        return ReportUnit(f"{above.name}/{below.name}" if model.units else "", above.factor / below.factor)
    return model.report.units.get(quantity) or ReportUnit(unit_of(quantity, model))


def section_unit(model: Model, power: int) -> ReportUnit | None:
    """The unit under `report` of a section's property that is this power of length, if one is chosen."""
    if length := model.report.units.get("section"):
        return ReportUnit(f"{length.name}{power if power > 1 else ''}", length.factor**power)
    return None


def amount(value: float, quantity: str, model: Model, digits: int = 6) -> str:
    """A value in a sentence, in the unit that people read, as in `12.5 kN`."""
    unit = report_unit(quantity, model)
    return f"{value * unit.factor:.{digits}g} {unit.name}".rstrip()


def lengths(values: Iterable[float], model: Model, digits: int = 6) -> str:
    """Positions or coordinates in a sentence, with the deck's unit after the last, as in `2, 4.5 m`."""
    listed = ", ".join(f"{value + 0.0:.{digits}g}" for value in values)
    return f"{listed} {unit_of('position', model)}".rstrip() if listed else ""


def number(value: float, figures: int = 3) -> str:
    """A value as a figure shows it. Whole numbers keep all their digits up to a million."""
    size = abs(value)
    text = f"{value:.0f}" if 10**figures - 0.5 <= size < 1e6 else f"{value + 0.0:.{figures}g}"
    mantissa, _, exponent = text.partition("e")
    return (f"{mantissa}e{int(exponent)}" if exponent else text).replace("-", "−")


def measured(value: float, unit: ReportUnit | str, figures: int = 3) -> str:
    """A value in the deck's units as a figure shows it, with its unit."""
    name, factor = ReportUnit(unit) if isinstance(unit, str) else unit
    return f"{number(value * factor, figures)} {name}".rstrip()
