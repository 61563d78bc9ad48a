"""Absolute tolerances, for values that have no size of their own to be relative to."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from framecli.model.results import Results, Table, plain
from framecli.model.results.quantities import component_quantity, station_quantity
from framecli.report.scales import NOISE, Scales, column_peaks, family

# Of the largest like value in the case. Solvers differ by about 1e-16 times the condition number.
RECORDED_NOISE = 1e-8
# Of the largest like value in a combination's terms, which may all but cancel.
_CANCELLED_NOISE = 1e-11

DocumentPath = tuple[str, ...]
Measure = TypeVar("Measure")


class _Setting(NamedTuple):
    """The table that a value stands in, and its quantity."""

    tables: Mapping[str, Any]  # those that belong together, such as a case's
    table: Table | None
    quantity: str


class Tolerances:
    """Absolute tolerances at paths in the results document. `beside` is the map or list with the value."""

    def __init__(self, results: Results) -> None:
        self._results, self._model = results, results.model
        self._known: dict[tuple[int, str], tuple[object, Any]] = {}

    def zero(self, path: DocumentPath, beside: object, tolerance: float) -> float:
        """The largest value that passes for an expected 0."""
        if _is_residual(path):
            return tolerance
        setting = self._setting(path)
        if setting is None:
            return tolerance * self._once(beside, _largest)
        scale = self._scale(setting.tables, setting.quantity)
        if setting.table is None:
            return tolerance * scale
        # Extremes hold forces, displacements and positions, and each of these counts as a table.
        alike = [family(other)[0] == family(setting.quantity)[0] for other in setting.table.quantities]
        largest = float(self._once(setting.table, column_peaks)[alike].max())
        return max(tolerance * largest, min(tolerance, NOISE) * scale)

    def noise(self, path: DocumentPath, beside: object) -> float:
        """How much two correct runs may differ by here."""
        if _is_residual(path):
            return np.inf  # `ok` beside it is what counts
        setting = self._setting(path)
        if setting is None:
            return RECORDED_NOISE * self._once(beside, _largest)
        own = RECORDED_NOISE * self._scale(setting.tables, setting.quantity)
        if not own and path[0] == "cases" and family(setting.quantity)[0] == "force":
            # Forces that are now exact zeros may have been recorded as rounding.
            own = RECORDED_NOISE * self._results.cases[path[1]].checks.size
        if path[0] == "analyses" and path[2] == "mechanism":
            # It is scaled to 1 at a place that may be inside a member, while the nodes stay still.
            own = max(own, RECORDED_NOISE / self._model.size ** family(setting.quantity)[1])
        return max(own, _CANCELLED_NOISE * self._largest_term(path, setting.quantity))

    @cached_property
    def _document(self) -> dict[str, Any]:
        """The results document with the shells' tables whole, so that they count among a case's."""
        return self._results.document(flat=True)

    def _setting(self, path: DocumentPath) -> _Setting | None:
        tables: Mapping[str, Any] = self._document
        for depth, key in enumerate(path):
            rest = path[depth + 1 :]
            if key == "shells" and len(rest) > 1 and f"shell_{rest[1]}" in tables:
                table = tables[f"shell_{rest[1]}"]  # a row of the extremes is a whole shell
                return _Setting(
                    tables,
                    table,
                    _quantity(table, rest[2:] if rest[1] in ("extremes", "governing") else rest[3:]),
                )
            value = tables[key]
            if isinstance(value, list) and rest and isinstance(shape := value[int(rest[0][1:-1])], Table):
                return _Setting(self._once(shape, _alone), shape, _quantity(shape, rest[2:]))
            if isinstance(value, Table):
                return _Setting(tables, value, _quantity(value, rest[1:]))
            if depth == 2 and key == "stations":
                return _Setting(tables, None, station_quantity(rest[1], self._model))
            if depth == 2 and key == "checks" and rest[0] in ("applied", "reacted"):
                return _Setting(tables, None, component_quantity(rest[-1]))
            if not isinstance(value, Mapping):
                break
            tables = value
        return None

    def _largest_term(self, path: DocumentPath, quantity: str) -> float:
        loads, cases = self._model.loads, self._document["cases"]
        if path[0] != "cases" or path[1] not in loads.combinations:
            return 0.0
        terms = zip(loads.combinations[path[1]].tolist(), loads.cases, strict=True)
        sizes = (
            abs(factor) * self._scale(cases[case], quantity)
            for factor, case in terms
            if factor and case in cases
        )
        return max(sizes, default=0.0)

    def _scale(self, tables: Mapping[str, Any], quantity: str) -> float:
        return self._once(tables, self._scales).of(quantity)

    def _scales(self, tables: Mapping[str, Any]) -> Scales:
        return Scales(self._model, tables.values())

    def _once(self, subject: Any, measure: Callable[[Any], Measure]) -> Measure:
        key = id(subject), measure.__name__
        if key not in self._known:
            self._known[key] = subject, measure(subject)  # holding the subject keeps its id its own
        return self._known[key][1]


def _is_residual(path: DocumentPath) -> bool:
    return len(path) == 4 and path[2] == "checks"


def _quantity(table: Table, column: DocumentPath) -> str:
    return table.quantities[table.columns.index(column)]


def _alone(shape: Table) -> dict[str, Table]:
    """A mode shape as a set of tables, since each has a scale of its own."""
    return {"displacements": shape}


def _largest(value: Any) -> float:
    value = plain(value) if isinstance(value, Table | np.ndarray | np.generic) else value
    if isinstance(value, Mapping | list | tuple):
        return max(map(_largest, value.values() if isinstance(value, Mapping) else value), default=0.0)
    return abs(value) if isinstance(value, float) and value == value else 0.0
