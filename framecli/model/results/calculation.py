"""A line of a member's written calculation.

Its formula needs consistent units, so it is worked in the deck's. Its result is then given again in the unit
that the deck's `report` chooses.
"""

from typing import NamedTuple

from framecli.model.model import Model
from framecli.model.report import ReportUnit
from framecli.model.results.quantities import section_unit, unit_of

_DIGITS = 5
_POWERS = (2, 3, 4, 6)  # of length, in the properties of a section


class CalculationLine(NamedTuple):
    """One line of a calculation. A value that is given has no formula."""

    clause: str
    symbol: str
    formula: str
    numbers: str  # the formula with its values put in
    value: float
    unit: str
    remark: str = ""  # what the value is, or why this formula applies

    def text(self, model: Model) -> str:
        result = f"{self.value:.{_DIGITS}g}"
        sides = [side for side in dict.fromkeys([self.symbol, self.formula, self.numbers, result]) if side]
        equation = f"{' = '.join(sides)} {self.unit}".rstrip()
        if (chosen := self._chosen_unit(model)) and chosen.name != self.unit:
            equation += f" ({self.value * chosen.factor:.{_DIGITS}g} {chosen.name})"
        return f"{equation}, {self.remark}" if self.remark else equation

    def _chosen_unit(self, model: Model) -> ReportUnit | None:
        chosen, length = model.report.units, unit_of("position", model)
        if self.unit == length:  # a length along the member keeps the deck's unit
            if self.symbol.startswith("delta"):
                return chosen.get("displacement")
            return chosen.get("section") if self.clause == "section" else None
        units = {unit_of(name, model): chosen.get(name) for name in ("force", "moment", "bimoment", "stress")}
        units |= {f"{length}{power}": section_unit(model, power) for power in _POWERS}
        return units.get(self.unit)
