"""Parts that the three reports have in common."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from framecli.model.analyses.dynamics import Damping, Residuals, Traces, Vibration
from framecli.model.arrays import Floats
from framecli.model.results import Table
from framecli.report.blocks import Column, Grid, Note, Numbers
from framecli.report.grids import Sheet, end_columns, in_report_order, page_groups, row_labels
from framecli.report.printable import counted
from framecli.report.view import View

QUANTITIES = {
    "u": "displacement",
    "r": "rotation",
    "f": "force",
    "m": "moment",
}  # by a component's first letter


def damping_note(damping: Damping) -> Note:
    if damping.alpha or damping.beta:
        return Note(f"Rayleigh, C = {damping.alpha:.6g} M + {damping.beta:.6g} K", "Damping")
    return Note(
        f"{100 * damping.ratio:.6g}% of critical in every mode" if damping.ratio else "none", "Damping"
    )


def shapes_text(vibration: Vibration, count: int) -> str:
    shapes = counted(count, "mode" if vibration.modes else "load-dependent shape")
    return f"{shapes} and a static correction" + (
        f"; preloaded by {vibration.preload}" if vibration.preload else ""
    )


def verdict(checks: Residuals) -> Note:
    # Smaller residuals are rounding, whose digits differ from one machine to the next.
    residuals = ", ".join(f"{name} {f'{v:.1e}' if v >= 1e-9 else 0}" for name, v in checks.values.items())
    return Note(
        f"{residuals} (relative; limit {checks.tolerance:.2g})",
        f"Checks {'passed' if checks.ok else 'FAILED'}",
    )


def shown_traces(traces: Traces, view: View, table: str) -> Traces:
    return view.shown({table: traces}).get(table, {})


def peak_grids(
    sheet: Sheet,
    view: View,
    bounds: Mapping[str, tuple[Mapping[str, Table], Mapping[str, Table]]],
    place: Numbers | None,
) -> Iterator[Grid]:
    """`bounds` gives the peaks and their places by label; `place` is the pattern of the places' column."""
    peaks, places = ([view.shown(pair[side]) for pair in bounds.values()] for side in range(2))
    for key in in_report_order(peaks[0]):
        table = peaks[0][key]
        if not table.values.size:
            continue
        ends, components = end_columns(table)
        levels = [("end", ends)] * bool(ends) + [("", list(bounds))] * (len(bounds) > 1)
        for _, group in page_groups({name: table.quantities[at[0]] for name, at in components.items()}):
            columns: list[Column] = [*row_labels(key, table.rows, *levels)]
            for name in group:
                at = components[name]
                numbers = sheet.numbers(name, table.quantities[at[0]], _interleaved(peaks, key, at))
                columns.append(numbers)
                if place is not None and (moves := np.nan_to_num(numbers.values) != 0).any():
                    columns.append(replace(place, values=_interleaved(places, key, at), present=moves))
            grid = sheet.grid(key, _governing(columns, len(bounds)) if view.summary else columns)
            yield replace(
                grid, path=(*sheet.path, "max", key), title=f"Peak {grid.title[0].lower()}{grid.title[1:]}"
            )


def _interleaved(parts: list[dict[str, Table]], key: str, columns: list[int]) -> Floats:
    return np.stack([part[key].values[:, columns] for part in parts], axis=-1).ravel()


def _governing(columns: list[Column], bounds: int) -> list[Column]:
    """Just the rows that hold the greatest or the least of some component."""
    rows = set()
    for column in columns:
        if (
            isinstance(column, Numbers)
            and column.present is None
            and (values := np.nan_to_num(column.values)).any()
        ):
            for bound, sign in enumerate((1, -1)[:bounds]):
                signed = sign * values[bound::bounds]
                rows.add(
                    bounds * int(np.argmax(signed >= signed.max() - 1e-9 * np.abs(values).max())) + bound
                )
    return [column.take(np.array(sorted(rows) or [0])) for column in columns]
