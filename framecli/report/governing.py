"""The greatest and least value of each component anywhere in the structure, for `--summary`."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

import numpy as np

from framecli.model.results import Envelope, Table
from framecli.report.blocks import Column, Grid, Labels, Numbers
from framecli.report.catalogue import TABLES
from framecli.report.grids import BOUNDS, Sheet, in_report_order, is_extremes
from framecli.report.quantities import NOISE, Scales, unit_of
from framecli.report.view import View

# Left out unless asked for: the extremes along members cover them, or they repeat another table.
_DETAIL = ("end_forces", "face_forces", "end_displacements", "support_reactions", "shell_nodes")


class Peak(NamedTuple):
    table: str
    component: str
    quantity: str
    bound: str
    value: float
    row: str
    at: float | list[float] | None  # along a member, or the coordinates of a point of a shell
    case: str | None


def case_peaks(tables: Mapping[str, Any], view: View, scales: Scales) -> list[Peak]:
    return list(_peaks({"max": tables, "min": tables}, view, scales))


def envelope_peaks(envelope: Envelope, view: View, scales: Scales) -> list[Peak]:
    return list(_peaks(envelope.document(), view, scales))


def _peaks(parts: Mapping[str, Mapping[str, Any]], view: View, scales: Scales) -> Iterator[Peak]:
    for key in in_report_order(parts["max"]):
        table = parts["max"][key]
        wanted = key in TABLES and (view.tables is not None or key not in _DETAIL)
        if not wanted or not isinstance(table, Table) or not table.values.size:
            continue
        along = is_extremes(table)
        for stem in dict.fromkeys(path[:-1] if along else path for path in table.columns):
            for bound in BOUNDS:
                cases = parts.get(f"{bound}_case", {}).get(key)
                yield from _peak(key, parts[bound][key], stem, bound, cases, scales)


def _peak(
    key: str, table: Table, stem: tuple[str, ...], bound: str, cases: Table | None, scales: Scales
) -> Iterator[Peak]:
    along = is_extremes(table)
    path = (*stem, bound) if along else stem
    column = table.columns.index(path)
    values = table.values[:, column]
    if table.present is not None:
        values = np.where(table.present[:, column], values, np.nan)
    if np.isnan(values).all():
        return
    # The first of those that differ only by rounding, so that a symmetric structure always names the same.
    signed = values if bound == "max" else -values
    row = int(np.argmax(signed >= np.nanmax(signed) - NOISE * scales.of(table.quantities[column])))
    at = _position(table, row, column) if along else None
    case = cases.values[row, cases.columns.index(path)] if cases else None
    yield Peak(
        key, ".".join(stem), table.quantities[column], bound, float(values[row]), table.rows[row], at, case
    )


def _position(table: Table, row: int, column: int) -> float | list[float]:
    """It stands in the columns after its value."""
    count = len(list(takewhile("position".__eq__, table.quantities[column + 1 :])))
    values = table.values[row, column + 1 : column + 1 + count].tolist()
    return values[0] if count == 1 else values


def governing_document(peaks: Sequence[Peak]) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for peak in peaks:
        entry = document.setdefault(peak.table, {}).setdefault(peak.component, {})
        details = {"": peak.value, f"_{TABLES[peak.table].row}": peak.row, "_at": peak.at, "_case": peak.case}
        entry.update({peak.bound + suffix: value for suffix, value in details.items() if value is not None})
    return document


def governing_grids(sheet: Sheet, peaks: Sequence[Peak]) -> Iterator[Grid]:
    if not peaks:
        return
    # A component that is zero everywhere has no place or case worth naming.
    values = np.array([sheet.scales.cleaned(np.array(peak.value), peak.quantity) for peak in peaks])
    idle = np.repeat(~values.reshape(-1, 2).any(axis=1), 2)
    peaks = [
        p._replace(row="", at=None, case=None) if zero else p for p, zero in zip(peaks, idle, strict=True)
    ]
    highs = peaks[::2]
    units = [unit_of(peak.quantity, sheet.model) for peak in highs]
    names = [f"{p.component} [{unit}]" if unit else p.component for p, unit in zip(highs, units, strict=True)]
    columns: list[Column] = [Labels.of("table", [peak.table for peak in highs]), Labels.of("", names)]
    for k, bound in enumerate(BOUNDS):
        side = peaks[k::2]
        columns += [
            Numbers(bound, "", values[k::2], mixed=True),
            Labels.of("where", [_place(p) for p in side]),
        ]
        if any(peak.case for peak in side):
            columns.append(Labels.of("case", [peak.case or "" for peak in side]))
    yield Grid((*sheet.path, "governing"), "Governing values", columns)


def _place(peak: Peak) -> str:
    if isinstance(peak.at, list):
        return f"{peak.row} at {', '.join(f'{x:.4g}' for x in peak.at)}"
    return peak.row if peak.at is None else f"{peak.row} at {peak.at:.4g}"
