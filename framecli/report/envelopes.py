"""Lays an envelope out as grids, with the governing case beside each value."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from framecli.model.model import Model
from framecli.model.results import Envelope, Table
from framecli.report.blocks import Column, Grid, Labels, Numbers
from framecli.report.grids import (
    BOUNDS,
    Sheet,
    end_columns,
    extreme_components,
    in_report_order,
    is_extremes,
    page_groups,
    row_labels,
)
from framecli.report.quantities import Scales
from framecli.report.shells import shell_extremes_grid
from framecli.report.view import View

Path = tuple[str, ...]


def shown_envelope(envelope: Envelope, view: View) -> Envelope:
    parts: dict[str, Any] = {name: view.shown(tables) for name, tables in envelope.document().items()}
    return replace(envelope, **parts)


def envelope_scales(model: Model, envelope: Envelope) -> Scales:
    return Scales(model, [*envelope.max.values(), *envelope.min.values()])


def envelope_grids(sheet: Sheet, envelope: Envelope) -> Iterator[Grid]:
    for key in in_report_order(envelope.max):
        if envelope.max[key].values.size:
            yield from _grids(sheet, key, envelope)


def _grids(sheet: Sheet, key: str, envelope: Envelope) -> Iterator[Grid]:
    values = (envelope.max[key], envelope.min[key])
    cases = (envelope.max_case[key], envelope.min_case[key])
    if key == "shell_extremes":
        yield shell_extremes_grid(sheet, *(dict(zip(BOUNDS, pair, strict=True)) for pair in (values, cases)))
        return
    table, along = values[0], is_extremes(values[0])
    if along:
        ends, quantities = list[str](), extreme_components(table)
    else:
        ends, components = end_columns(table)
        quantities = {name: table.quantities[at[0]] for name, at in components.items()}
    masks = [replace(bound, values=bound.present) for bound in values if bound.present is not None]
    labels = row_labels(key, table.rows, *([("end", ends)] if ends else []), ("", BOUNDS))
    for subject, group in page_groups(quantities):
        columns: list[Column] = [*labels]
        for name in group:
            places: list[Path] = [(end, name) for end in ends] or [(name,)]
            paths = [[(name, bound)] if along else places for bound in BOUNDS]
            present = _interleaved(masks, paths) if masks else None
            numbers = sheet.numbers(name, quantities[name], _interleaved(values, paths), present)
            columns.append(numbers)
            if along:
                positions = _interleaved(values, [[(name, f"{bound}_at")] for bound in BOUNDS])
                columns.append(sheet.numbers("at", "position", positions, present))
            if np.nan_to_num(numbers.values).any():
                columns.append(_case_labels(envelope.cases, _interleaved(cases, paths), numbers))
        yield sheet.grid(key, columns, subject)


def _interleaved(tables: Sequence[Table], paths: Sequence[Sequence[Path]]) -> NDArray[Any]:
    """Row by row and path by path, the first table's entry and then the second's."""
    picked = [
        table.values[:, [table.columns.index(path) for path in wanted]]
        for table, wanted in zip(tables, paths, strict=True)
    ]
    return np.stack(picked, axis=-1).ravel()


def _case_labels(cases: Sequence[str], names: NDArray[Any], numbers: Numbers) -> Labels:
    """No case is named where every case gives zero, or no value."""
    position = {name: k for k, name in enumerate(cases)}
    index = np.array([position.get(name, len(cases)) for name in names.tolist()], np.int64)
    idle = ~np.nan_to_num(numbers.values).reshape(-1, 2).any(axis=1)
    index[np.repeat(idle, 2)] = len(cases)
    if numbers.present is not None:
        index[~numbers.present] = len(cases)
    return Labels("case", [*cases, ""], index)
