"""The unit of each quantity, and the size beside which a value of it is rounding noise."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np

from framecli.model.arrays import Floats
from framecli.model.kinds import DEFLECTIONS, SECTION_FORCES
from framecli.model.model import Model
from framecli.model.results import Table

NOISE = 1e-10
# Of the stretch that the largest force would give the stiffest section over the whole model. A structure
# that is held against heat has forces, but displacements of mere rounding.
_LEAST_MOVEMENT = 1e-4

_UNITS = {
    "displacement": "{length}",
    "position": "{length}",
    "force": "{force}",
    "moment": "{force} {length}",
    "pressure": "{force}/{length}",
    "stress": "{force}/{length}2",
    "line_force": "{force}/{length}",
    "line_moment": "{force} {length}/{length}",
}
_FIXED_UNITS = {"rotation": "rad", "time": "s", "frequency": "Hz"}
# Quantities of one family compare once multiplied by this power of the model's size.
_FAMILIES = {
    "rotation": ("displacement", 1),
    "moment": ("force", -1),
    "pressure": ("force", 1),
    "line_force": ("force", 1),
    "line_moment": ("force", 0),
}
_ALONG_MEMBER = {
    "x": "position",
    **dict.fromkeys(SECTION_FORCES[:3], "force"),
    **dict.fromkeys(SECTION_FORCES[3:], "moment"),
    **dict.fromkeys(DEFLECTIONS, "displacement"),
}
_PER_CIRCUMFERENCE = {
    **dict.fromkeys(("N", "Vy", "Nh"), "line_force"),
    **dict.fromkeys(("Mz", "Mh"), "line_moment"),
}


def component_quantity(name: str) -> str:
    """Of a freedom or a force at a node."""
    return {"u": "displacement", "r": "rotation", "f": "force", "m": "moment"}[name[0]]


def station_quantities(model: Model) -> dict[str, str]:
    """Of each component along a member."""
    return _ALONG_MEMBER | (_PER_CIRCUMFERENCE if model.type.axisymmetric else {})


def unit_of(quantity: str, model: Model) -> str:
    if quantity in _FIXED_UNITS:
        return _FIXED_UNITS[quantity]
    return _UNITS.get(quantity, "").format_map(vars(model.units)) if model.units else ""


def amount(value: float, quantity: str, model: Model, digits: int = 6) -> str:
    """For a sentence, as in `12.5 kN`."""
    return f"{value:.{digits}g} {unit_of(quantity, model)}".rstrip()


def family(quantity: str) -> tuple[str, int]:
    return _FAMILIES.get(quantity, (quantity, 0))


def column_peaks(table: Table) -> Floats:
    """The largest magnitude in each column; 0 where there is no number."""
    if table.values.dtype == object:
        return np.zeros(len(table.columns))
    shown = True if table.present is None else table.present
    return np.fmax.reduce(np.abs(table.values), axis=0, initial=0.0, where=shown)


class Scales:
    """How large each quantity is in some tables that belong together, such as those of one case."""

    def __init__(self, model: Model, tables: Iterable[Any]) -> None:
        self._model, self._size = model, model.size
        self._largest: dict[str, float] = {"position": model.size}
        for table in tables:
            if isinstance(table, Table):
                for quantity, peak in zip(table.quantities, column_peaks(table).tolist(), strict=True):
                    self.include(quantity, peak)

    def include(self, quantity: str, value: float) -> None:
        name, power = family(quantity)
        self._largest[name] = max(self._largest.get(name, 0.0), abs(value) * self._size**power)

    def of(self, quantity: str) -> float:
        name, power = family(quantity)
        return max(self._largest.get(name, 0.0), self._least(name)) / self._size**power

    def _least(self, name: str) -> float:
        """A family may hold nothing but noise, which only the forces can then show up."""
        force = self._largest.get("force", 0.0)
        if name == "stress":
            return force / self._size**2
        if name == "displacement" and self._stiffest:
            return _LEAST_MOVEMENT * force * self._size / self._stiffest
        return 0.0

    @cached_property
    def _stiffest(self) -> float:
        sections = self._model.sections
        return max((section.material.E * section.properties.A for section in sections), default=0.0)

    def cleaned(self, values: Floats, quantity: str) -> Floats:
        return np.where(np.abs(values) <= NOISE * self.of(quantity), 0.0, values)
