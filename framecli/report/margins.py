"""How far a value may stray when it has no size of its own to be relative to."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from framecli.model.model import Model
from framecli.model.results import Table, plain
from framecli.report.grids import ALONG_MEMBER
from framecli.report.quantities import NOISE, Scales, column_peaks, family

# Of the largest like value in the case. Solvers differ by about 1e-16 times the condition number.
RECORDED_NOISE = 1e-8


@dataclass(frozen=True, eq=False)
class Place:
    """A path in the results document, with the container that each of its keys was found in."""

    model: Model
    path: tuple[str, ...] = ()
    containers: tuple[Any, ...] = ()
    known: dict[Any, Any] = field(default_factory=dict)  # sizes worked out so far, shared by all places

    def within(self, container: Any, key: str) -> "Place":
        return Place(self.model, (*self.path, key), (*self.containers, container), self.known)

    def zero(self, tolerance: float) -> float:
        """The largest value that passes for an expected 0."""
        if self._is_residual():
            return tolerance
        owner, table, quantity = self._owner()
        if owner is None:
            return tolerance * self._largest_nearby()
        if table is None:
            return tolerance * self._scales(owner).of(quantity)
        # Extremes hold forces, displacements and positions, and each of these counts as a table.
        alike = [family(other)[0] == family(quantity)[0] for other in table.quantities]
        largest = float(self._once(table, column_peaks)[alike].max())
        return max(tolerance * largest, min(tolerance, NOISE) * self._scales(owner).of(quantity))

    def noise(self) -> float:
        """How much two correct runs may differ by here."""
        if self._is_residual():
            return np.inf  # `ok` beside it is what counts
        owner, _, quantity = self._owner()
        return RECORDED_NOISE * (
            self._largest_nearby() if owner is None else self._scales(owner).of(quantity)
        )

    def _is_residual(self) -> bool:
        return len(self.path) == 4 and self.path[2] == "checks"

    def _owner(self) -> tuple[Mapping[str, Any] | None, Table | None, str]:
        """The map of tables that this value belongs to, its table if it is in one, and its quantity."""
        for depth, (container, key) in enumerate(zip(self.containers, self.path, strict=True)):
            if not isinstance(container, Mapping):
                continue
            table, rest = container[key], self.path[depth + 1 :]
            if isinstance(table, Table):
                return container, table, table.quantities[table.columns.index(rest[1:])]
            if depth == 2 and key == "stations" and rest[1] in ALONG_MEMBER:
                return container, None, ALONG_MEMBER[rest[1]]
            if depth == 2 and key == "checks" and rest[0] in ("applied", "reacted"):
                return container, None, "moment" if rest[-1].startswith("m") else "force"
        return None, None, ""

    def _scales(self, tables: Mapping[str, Any]) -> Scales:
        return self._once(tables, lambda owner: Scales(self.model, owner.values()))

    def _largest_nearby(self) -> float:
        return self._once(self.containers[-1], _largest)

    def _once(self, subject: Any, measure: Callable[[Any], Any]) -> Any:
        key = id(subject), measure.__name__
        if key not in self.known:
            self.known[key] = subject, measure(subject)  # holding the subject keeps its id its own
        return self.known[key][1]


def _largest(value: Any) -> float:
    value = plain(value) if isinstance(value, Table | np.ndarray | np.generic) else value
    if isinstance(value, Mapping | list | tuple):
        return max(map(_largest, value.values() if isinstance(value, Mapping) else value), default=0.0)
    return abs(value) if isinstance(value, float) and value == value else 0.0
