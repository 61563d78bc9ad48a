"""Multi-case tables, and the usual ways to lay one out."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.diagrams import COMPONENTS, STATION_COMPONENTS
from framecli.model.extremes import EXTREMES
from framecli.model.freedoms import component_lengths
from framecli.model.kinds import BIMOMENT, FORCES
from framecli.model.model import Model
from framecli.model.results import Quantity, Table
from framecli.model.results.table import ByName

# The quantity of each of FREEDOMS, FORCES and STATION_COMPONENTS.
MOTIONS: tuple[Quantity, ...] = ("displacement",) * 3 + ("rotation",) * 3
ACTIONS: tuple[Quantity, ...] = ("force",) * 3 + ("moment",) * 3
ALONG: tuple[Quantity, ...] = (*ACTIONS, *MOTIONS, "bimoment")
# Of the largest like value: a few units of rounding, and what a whole solution may leave of a zero.
_LAST_DIGIT, _ALL_ROUNDING = 2e-15, 1e-12
_SUMMED = 100  # times as much rounding is left in a sum over many points


@immutable
class MultiCaseTable:
    """A `Table` whose values have the cases on a further, first axis."""

    rows: Sequence[str]
    columns: tuple[tuple[str, ...], ...]
    quantities: tuple[Quantity, ...]
    values: Floats  # (cases, rows, columns)
    present: Bools | None = None

    def table(self, case: int) -> Table:
        return Table(self.rows, self.columns, self.quantities, self.values[case], self.present)


@immutable
class MultiCaseLists:
    """A table that has a list for each row, and so is no array."""

    cases: Sequence[Mapping[str, Sequence[Any]]]  # each by row

    def table(self, case: int) -> ByName:
        return ByName(self.cases[case])


def with_column(
    table: MultiCaseTable, path: tuple[str, ...], quantity: Quantity, values: Floats
) -> MultiCaseTable:
    """A table with every entry present, and a further column of values (rows, cases)."""
    joined = np.concatenate([table.values, values.T[..., None] + 0.0], axis=-1)
    return MultiCaseTable(table.rows, (*table.columns, path), (*table.quantities, quantity), joined)


def components_along(model: Model) -> dict[str, Quantity]:
    """The components that results list along a model's members."""
    components = {COMPONENTS[c]: ALONG[c] for c in model.type.along}
    return components | {BIMOMENT: "bimoment"} if model.has_warping else components


def station_components(model: Model) -> list[int]:
    """Those of the STATION_COMPONENTS that a model's stations list."""
    bimoment = [STATION_COMPONENTS.index(BIMOMENT)] if model.has_warping else []
    return [*model.type.at_stations, *bimoment]


def extremes_table(
    rows: Sequence[str], components: dict[str, Quantity], values: Floats, present: Bools | None = None
) -> MultiCaseTable:
    """A table of maxima, minima and their places, from values (cases, rows, components, EXTREMES)."""
    columns = tuple((name, key) for name in components for key in EXTREMES)
    quantities = tuple("position" if key.endswith("_at") else components[name] for name, key in columns)
    return MultiCaseTable(
        rows, columns, quantities, values.reshape(len(values), len(rows), len(columns)), present
    )


def by_component(
    rows: Sequence[str],
    names: tuple[str, ...],
    quantities: tuple[Quantity, ...],
    kept: tuple[int, ...],
    values: Floats,
) -> MultiCaseTable:
    """A table of the `kept` components of (cases, rows, 6)."""
    return MultiCaseTable(
        rows, tuple((names[c],) for c in kept), tuple(quantities[c] for c in kept), values.take(kept, axis=-1)
    )


def resultants_table(rows: Sequence[str], totals: Floats, force: Floats, model: Model) -> MultiCaseTable:
    """A table of sums (rows, 6, cases) over many points, beside the largest `force` in each case."""
    return by_component(rows, FORCES, ACTIONS, model.type.resultants, denoised_sums(totals, force, model))


def denoised_sums(totals: Floats, force: Floats, model: Model) -> Floats:
    """Sums (rows, 6, cases) over many points as (cases, rows, 6), with 0 for what is only rounding."""
    return denoised(np.moveaxis(totals, 2, 0), _SUMMED * force, component_lengths(model.size))


def by_end(
    rows: Sequence[str],
    names: tuple[str, ...],
    quantities: tuple[Quantity, ...],
    kept: tuple[int, ...],
    values: Floats,
    ends: Bools | None = None,
) -> MultiCaseTable:
    """A table of the `kept` components of (cases, members, 2, 6), at the ends that `ends` marks."""
    present = None
    if ends is not None:
        listed = np.flatnonzero(ends.any(axis=1))
        rows, values = named(rows, listed), values[:, listed]
        present = np.repeat(ends[listed], len(kept), axis=1)
    columns = tuple((end, names[c]) for end in "ij" for c in kept)
    values = values.take(kept, axis=-1).reshape(len(values), len(rows), len(columns))
    return MultiCaseTable(rows, columns, tuple(quantities[c] for c in kept) * 2, values, present)


def named(names: Sequence[str], rows: Ints) -> tuple[str, ...]:
    return tuple(names[row] for row in rows.tolist())


def like_sizes(quantities: Sequence[str], peaks: Floats) -> Floats:
    """For each component, the largest of the `peaks` (components, ...) that have its quantity."""
    return np.array([peaks[np.array(quantities) == own].max(axis=0) for own in quantities])


def denoised(values: Floats, size: Floats, lengths: Floats) -> Floats:
    """Values (cases, ..., 6) with 0 for what is under the last digit of `size`, and for a whole case that is
    nothing but rounding."""
    relative = np.abs(values) / lengths
    all_noise = relative.reshape(len(values), -1).max(axis=1, initial=0.0) <= _ALL_ROUNDING * size
    limit = np.where(all_noise, _ALL_ROUNDING, _LAST_DIGIT) * size
    return np.where(relative <= limit.reshape(-1, *(1,) * (values.ndim - 1)), 0.0, values)
