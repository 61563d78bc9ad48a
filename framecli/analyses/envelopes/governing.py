"""The running bounds of an envelope, which takes its states one by one and keeps none of them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from framecli.analyses.concurrent import concurrent_tables
from framecli.analyses.envelopes.stations import case_stations, station_entries
from framecli.elements.catalogue import TABLES
from framecli.model.arrays import Floats
from framecli.model.model import Model
from framecli.model.results import CaseResult, Envelope, Quantity, Table
from framecli.model.results.cases import WorstChecks
from framecli.model.results.concurrent import concurrent_entries
from framecli.model.results.parts import TableSet
from framecli.model.results.storeys import with_storeys
from framecli.model.results.table import ByName

SIGNS = {"max": 1.0, "min": -1.0}
TIE = 1e-12  # of a column's largest value. The first state wins a tie, so that rounding does not choose.
Causes = str | NDArray[Any]  # one name, or one for each value that is no place


class GoverningTable:
    """One bound of a table, with the name of the state behind each value.

    A place, as `Mz.max_at` is, goes with the value before it, and a companion with the one it describes.
    """

    def __init__(self, first: Table, bound: str, companions: Mapping[str, str]) -> None:
        self._bound, self._given = bound, first.columns
        self._kept = [k for k, path in enumerate(first.columns) if self._is_kept(first, path)]
        self._layout = first.only_columns(self._kept)
        paths = self._layout.columns
        self._valued = [k for k, path in enumerate(paths) if not path[-1].startswith(f"{bound}_")]
        valued = [paths[k] for k in self._valued]
        self._leaders = [valued.index((companions.get(name, name), *rest)) for name, *rest in valued]
        self._places = [k for k in range(len(paths)) if k not in self._valued]
        self._owners = np.searchsorted(self._valued, self._places, "right") - 1

        # A table's columns are the rows of these, since NumPy is slow along short rows.
        self._signed = np.full((len(valued), len(first.rows)), -np.inf)
        self._at = np.full((len(self._places), len(first.rows)), np.nan)
        self._causes = np.full(self._signed.shape, None, object)
        self._size = np.zeros((len(valued), 1))

    def add(self, table: Table, causes: Causes) -> None:
        """Takes each value that passes the bound. The table may lack columns, and NaN passes nothing."""
        signed = self._columns(table, self._valued)
        if SIGNS[self._bound] < 0:
            np.negative(signed, out=signed)
        high, low = (own.reduce(signed, axis=1, initial=0.0, keepdims=True) for own in (np.fmax, np.fmin))
        self._size = np.maximum(self._size, np.maximum(high, -low))
        passes = (signed > self._signed + TIE * self._size)[self._leaders]
        taken = np.flatnonzero(passes)
        self._signed.put(taken, signed.take(taken))
        if self._places:
            np.putmask(self._at, passes[self._owners], self._columns(table, self._places))
        if not isinstance(causes, str):
            valued = [path for path in table.columns if not path[-1].startswith(f"{self._bound}_")]
            columns = [self._valued.index(self._layout.columns.index(path)) for path in valued]
            named, causes = causes, np.full(passes.shape, None, object)
            causes[columns] = named.T
            causes = causes.take(taken)
        self._causes.reshape(-1)[taken] = causes

    @property
    def values(self) -> Table:
        values = np.empty((len(self._layout.rows), len(self._layout.columns)))
        values[:, self._valued] = np.where(
            self._signed == -np.inf, np.nan, SIGNS[self._bound] * self._signed
        ).T
        values[:, self._places] = self._at.T
        return replace(self._layout, values=values)

    @property
    def causes(self) -> Table:
        quantities: tuple[Quantity, ...] = ("name",)
        layout = self._layout.only_columns(self._valued)
        return replace(layout, quantities=quantities * len(self._valued), values=self._causes.T.copy())

    def _is_kept(self, table: Table, path: tuple[str, ...]) -> bool:
        return not table.is_extremes or path[-1].startswith(self._bound)

    def _columns(self, table: Table, wanted: Sequence[int]) -> Floats:
        """Some of the kept columns of a table, as rows; NaN for any that it lacks."""
        if table.columns == self._given:
            return np.ascontiguousarray(table.values.T[[self._kept[k] for k in wanted]])
        values = np.full((len(wanted), len(table.rows)), np.nan)
        for row, path in enumerate(self._layout.columns[k] for k in wanted):
            if path in table.columns:
                values[row] = table.values[:, table.columns.index(path)]
        return values


class RunningEnvelope:
    """The bounds of all the tables so far."""

    def __init__(self, model: Model, stations: Mapping[str, int], requested: Sequence[str] = ()) -> None:
        """`stations` are counts of points along every member, by the key under which to keep the bounds."""
        self.model, self.requested = model, requested
        self.stations = stations if model.members.names else {}
        self.checks = WorstChecks()
        self._left_out: list[str] = []
        self._slack: tuple[str, ...] | None = None
        self._tables: dict[str, dict[str, GoverningTable]] = {}  # by key and bound
        self._without_principal = False

    @property
    def keys(self) -> Collection[str]:
        return self._tables.keys()

    def add_case(self, name: str, case: CaseResult) -> None:
        self.checks = self.checks.joined(WorstChecks.of(name, case.checks))
        self.add_slack(case.slack)
        tables = {
            **case.tables,
            **{key: case_stations(self.model, case, n) for key, n in self.stations.items()},
        }
        for key, table in tables.items():
            for bound in SIGNS:
                self.add(key, bound, table, name)
        for key, bounds in concurrent_tables(case, self.requested).items():
            for bound, table in bounds.items():
                self.add(key, bound, table, name)

    def add(self, key: str, bound: str, table: Table, causes: Causes) -> None:
        if key in self._left_out:
            return
        bounds = self._tables.setdefault(key, {})
        if bound not in bounds:
            bounds[bound] = GoverningTable(table, bound, TABLES[key].companions if key in TABLES else {})
        bounds[bound].add(table, causes)

    def add_slack(self, *states: tuple[str, ...] | None) -> None:
        for slack in states:
            if slack is not None:
                self._slack = tuple(dict.fromkeys((*(self._slack or ()), *slack)))

    def leave_out(self, keys: Sequence[str], principal: bool) -> None:
        """Gives up the tables, and perhaps the principal values, that some combinations cannot give."""
        self._left_out = list(dict.fromkeys([*self._left_out, *keys]))
        self._tables = {key: bounds for key, bounds in self._tables.items() if key not in keys}
        self._without_principal |= principal

    def along(self, key: str) -> tuple[ByName, dict[str, ByName]]:
        """The bounds at the stations kept under a key, and by bound the states that govern them."""
        bounds = self._tables[key]
        values = {bound: own.values for bound, own in bounds.items()}
        return station_entries(self.model, values, {bound: own.causes for bound, own in bounds.items()})

    def envelope(self, names: Sequence[str]) -> Envelope:
        found: dict[str, dict[str, Any]] = {key: {} for key in ("max", "min", "max_case", "min_case")}
        lists = {}
        for key, bounds in self._tables.items():
            values = {bound: self._shown(key, own.values) for bound, own in bounds.items()}
            causes = {bound: self._shown(key, own.causes) for bound, own in bounds.items()}
            if key == "stations":
                lists[key], by_bound = self.along(key)
                for bound in SIGNS:
                    found[f"{bound}_case"][key] = by_bound[bound]
            elif key.startswith("concurrent"):
                lists[key] = concurrent_entries(values, causes)
            elif key in TABLES:
                for bound in SIGNS:
                    found[bound][key], found[f"{bound}_case"][key] = values[bound], causes[bound]
        # The storeys are not lost, since they follow from their pairs of nodes.
        left_out = tuple(key for key in self._left_out if key in TABLES and key != "storeys")
        named = {"case": {"max": found["max_case"], "min": found["min_case"]}}
        whole = with_storeys(TableSet(bounds={bound: found[bound] for bound in SIGNS}, causes=named))
        (high, low), (high_case, low_case) = whole.bounds.values(), whole.causes["case"].values()
        return Envelope(
            tuple(names), high, low, high_case, low_case, self.checks, lists, left_out, self._slack
        )

    def _shown(self, key: str, table: Table) -> Table:
        return table.without(TABLES[key].principal) if self._without_principal and key in TABLES else table
