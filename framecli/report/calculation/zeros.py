"""Tables without the components and the rows that are zero throughout."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from framecli.elements.catalogue import TABLES
from framecli.model.results.parts import TableSet
from framecli.model.results.table import BOUNDS, Table
from framecli.report.scales import Scales


class Zeros(NamedTuple):
    """What is zero throughout one table."""

    components: list[str]
    rows: frozenset[str]


def without_zeros(scales: Scales, tables: TableSet) -> tuple[TableSet, dict[str, Zeros]]:
    """The tables that are left, and what each has lost. Those of shells' forces leave out their own."""
    zeros = {
        key: _zeros(scales, [tables.side(bound)[key] for bound in tables.bounds or ["max"]])
        for key, table in tables.side("max").items()
        if isinstance(table, Table) and table.values.size and not TABLES[key].companions
    }
    return tables.mapped(partial(_without, zeros)), zeros


def _components(table: Table) -> list[str]:
    """The component to which each column belongs."""
    return [path[0] if table.is_extremes else path[-1] for path in table.columns]


def _zeros(scales: Scales, sides: Sequence[Table]) -> Zeros:
    """An undefined value is not zero: it tells of a mechanism."""
    acting, rows = set(), np.zeros(len(sides[0].rows), bool)
    for table in sides:
        for k, name in enumerate(_components(table)):
            if table.is_extremes and table.columns[k][-1] not in BOUNDS:
                continue  # the place of an extreme
            nonzero = scales.cleaned(table.values[:, k], table.quantities[k]) != 0
            nonzero &= True if table.present is None else table.present[:, k]
            rows |= nonzero
            acting |= {name} if nonzero.any() else set()
    all_zero = [name for name in dict.fromkeys(_components(sides[0])) if name not in acting]
    return Zeros(all_zero, frozenset(sides[0].rows[k] for k in np.flatnonzero(~rows).tolist()))


def _without(zeros: Mapping[str, Zeros], tables: Mapping[str, Any]) -> dict[str, Any]:
    kept = {key: table for key, table in tables.items() if key not in zeros}
    for key in (key for key in tables if key in zeros):
        table, (components, rows) = tables[key], zeros[key]
        if columns := [k for k, name in enumerate(_components(table)) if name not in components]:
            kept[key] = table.only_columns(columns).take(
                [k for k, row in enumerate(table.rows) if row not in rows]
            )
    return kept
