"""Grids of the greatest and least values at joints and member ends, with when each occurs."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from framecli.model.arrays import Floats
from framecli.model.results import Table
from framecli.report.blocks import Column, Grid, Numbers
from framecli.report.grids import Sheet, end_columns, in_report_order, page_groups, row_labels
from framecli.report.view import View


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
            title = f"Peak {grid.title[0].lower()}{grid.title[1:]}"
            yield replace(grid, path=(*sheet.path, "max", key), title=title)


def _interleaved(parts: list[dict[str, Table]], key: str, columns: list[int]) -> Floats:
    return np.stack([part[key].values[:, columns] for part in parts], axis=-1).ravel()


def _governing(columns: list[Column], bounds: int) -> list[Column]:
    """Just the rows that hold the greatest or the least of some component."""
    rows = set()
    for column in columns:
        if not isinstance(column, Numbers) or column.present is not None:
            continue
        values = np.nan_to_num(column.values)
        for bound, sign in enumerate((1, -1)[:bounds] if values.any() else ()):
            signed = sign * values[bound::bounds]
            ties = signed >= signed.max() - 1e-9 * np.abs(values).max()
            rows.add(bounds * int(ties.argmax()) + bound)
    return [column.take(np.array(sorted(rows) or [0])) for column in columns]
