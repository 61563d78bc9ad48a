"""The size of each quantity in some results, beside which a value of it is rounding noise."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any, Self

import numpy as np

from framecli.model.arrays import Floats
from framecli.model.model import Model
from framecli.model.results import Table
from framecli.model.results.parts import ResultPart, TableSet

NOISE = 1e-10  # of the largest like value: far above rounding, and below the digits of any report
# Of the stretch that the largest force would give the stiffest section over the whole model. A structure
# that is restrained against thermal loads has forces, but its displacements are mere rounding.
_LEAST_MOVEMENT = 1e-4
_LEAST_BENDING = 1e-6  # of the deflection that it would give that section likewise

# Quantities of one family compare once multiplied by this power of the model's size.
_FAMILIES = {
    "rotation": ("displacement", 1),
    "angular_velocity": ("velocity", 1),
    "angular_acceleration": ("acceleration", 1),
    "twist_rate": ("displacement", 2),
    "warp_velocity": ("velocity", 2),
    "warp_acceleration": ("acceleration", 2),
    "moment": ("force", -1),
    "bimoment": ("force", -2),
    "area_pressure": ("stress", 0),
    "pressure": ("force", 1),
    "line_force": ("force", 1),
    "line_moment": ("force", 0),
}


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
        self.model, self._size = model, model.size
        self._largest: dict[str, float] = {"position": model.size}
        for table in tables:
            if isinstance(table, Table):
                for quantity, peak in zip(table.quantities, column_peaks(table).tolist(), strict=True):
                    self.include(quantity, peak)

    @classmethod
    def over(cls, model: Model, parts: Iterable[ResultPart]) -> Self:
        sets = [part for part in parts if isinstance(part, TableSet)]
        maps = [tables for part in sets for tables in (part.tables, *part.bounds.values())]
        return cls(model, (table for tables in maps for table in tables.values()))

    def include(self, quantity: str, value: float) -> None:
        name, power = family(quantity)
        self._largest[name] = max(self._largest.get(name, 0.0), abs(value) * self._size**power)

    def of(self, quantity: str) -> float:
        name, power = family(quantity)
        return max(self._largest.get(name, 0.0), self._least(name)) / self._size**power

    def _least(self, name: str) -> float:
        """A floor for a family that may hold nothing but noise, which only the forces can show up."""
        force = self._largest.get("force", 0.0)
        if name == "stress":
            return force / self._size**2
        if name == "displacement" and self._stiffest:
            return force * max(_LEAST_MOVEMENT * self._size / self._stiffest, self._least_bending)
        return 0.0

    @cached_property
    def _least_bending(self) -> float:
        """The same floor, per force, where members cannot stretch. A funicular arch of them stays still."""
        rigidities = (section.material.E * section.properties.Iz for section in self.model.sections)
        rigidity = max(rigidities, default=0.0) if self.model.members.inextensible.any() else 0.0
        return _LEAST_BENDING * self._size**3 / rigidity if rigidity else 0.0

    @cached_property
    def _stiffest(self) -> float:
        sections = self.model.sections
        return max((section.material.E * section.properties.A for section in sections), default=0.0)

    def cleaned(self, values: Floats, quantity: str) -> Floats:
        return np.where(np.abs(values) <= NOISE * self.of(quantity), 0.0, values)
