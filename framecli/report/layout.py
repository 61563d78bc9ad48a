"""Lays the parts of a case, an envelope or an analysis out as headlines, notes and grids."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, assert_never

import numpy as np

from framecli.model.model import Model
from framecli.model.results.parts import (
    Column,
    Entries,
    Headline,
    Listing,
    Matrix,
    NodeSeries,
    Note,
    ResultPart,
    Supplement,
    TableSet,
    Verdict,
)
from framecli.model.results.quantities import component_quantity, series_quantity
from framecli.report.blocks import Grid, GridColumn, Labels, Numbers, PageItem, listed
from framecli.report.governing import governing
from framecli.report.grids import (
    FEWEST_ACROSS,
    MOST_ACROSS,
    governing_grids,
    numbers,
    page_groups,
    table_grids,
)
from framecli.report.long_form import joined_nodes, long_form
from framecli.report.scales import Scales
from framecli.report.view import View

_OF_SUPPORTS = ("reactions", "support_reactions")
_SHORT_SERIES = 10  # steps
_WIDEST_MATRIX = 60  # columns; a wider one would bury the rest of a report


def laid_out(
    model: Model, parts: Sequence[ResultPart], view: View, most_columns: int = _WIDEST_MATRIX
) -> Iterator[PageItem]:
    """The parts as readers see them, in the units of the deck's `report`."""
    for block in _blocks(model, parts, view, most_columns):
        yield block.for_readers(model) if isinstance(block, Grid) else block


def _blocks(model: Model, parts: Sequence[ResultPart], view: View, most_columns: int) -> Iterator[PageItem]:
    scales = Scales.over(model, parts)
    for part in view.selected(parts):
        match part:
            case Headline():
                yield part
            case Note():
                yield part._replace(text=part.brief) if view.summary and part.brief else part
            case TableSet() if view.summary:
                details = "extremes" not in part.side("max")  # nothing else covers them
                yield from governing_grids(scales, part, governing(scales, part, view, details))
            case TableSet():
                yield from table_grids(scales, part.mapped(view.shown).mapped(partial(_in_node_order, model)))
            case Supplement():
                if part.title and len(part.table.rows):
                    yield part.instead or _supplement(scales, part)
            case Listing():
                if not (part.detail and (view.summary or view.tables is not None)):
                    printed = part.printed or {part.title: [*part.labels, *part.columns]}
                    for title, columns in printed.items():
                        if title and len(columns[0].cells):
                            yield Grid(part.key, title, list(_listing(scales, columns)))
            case NodeSeries():
                yield from _series(scales, part) if part.title else ()
            case Matrix():
                yield from _matrix(part, most_columns) if part.title and part.values.size else ()
            case Verdict():
                yield from _resultants(scales, part)
                word = "passed" if part.ok else "FAILED"
                yield Note(part.text, f"{part.subject} {word}", word.lower())
            case Entries():
                pass
            case _:
                assert_never(part)


def _in_node_order(model: Model, tables: Mapping[str, Any]) -> dict[str, Any]:
    """The tables with the supports in the order of the nodes, and not that of the deck's `supports`."""
    ordered = dict(tables)
    for key in (key for key in _OF_SUPPORTS if key in tables):
        names = [model.nodes.names[node] for node in np.sort(model.supports.node[: model.named_supports])]
        row = {name: k for k, name in enumerate(tables[key].rows)}
        ordered[key] = tables[key].take([row[name] for name in names if name in row])
    return ordered


def _supplement(scales: Scales, part: Supplement) -> Grid:
    labels, components = long_form(TableSet({part.like: part.table}), part.like)
    if part.normalised:
        columns = [Numbers(c.name, "", c.values, c.present) for c in components]
    else:  # nothing is known of how far its rows differ in size, so each value keeps its own digits
        columns = [replace(numbers(scales, *c[:4]), mixed=True) for c in components]
    return Grid(part.key, part.title, [*labels, *columns])


def _listing(scales: Scales, columns: Iterable[Column]) -> Iterator[GridColumn]:
    """The columns that have anything in them."""
    for column in columns:
        shown = listed(scales.model, column._replace(name=column.name.replace("_", " ")))
        if isinstance(shown, Labels):
            yield shown
        elif shown.present is None or shown.present.any():
            yield (
                shown if column.per else replace(shown, values=scales.cleaned(shown.values, column.quantity))
            )


def _series(scales: Scales, part: NodeSeries) -> Iterator[Grid]:
    """A table for each node that moves, or one for them all if the series are short."""
    moving = [node for node, traces in part.values.items() if np.nan_to_num(list(traces.values())).any()]
    count = len(part.along.values)
    for nodes in [moving] if moving and count <= _SHORT_SERIES else ([node] for node in moving):
        labels, series, lags = joined_nodes(scales.model, part, nodes)
        steps = np.flatnonzero(np.arange(len(nodes) * count) % count % part.stride == 0)
        quantities = {name: series_quantity(part.like, name) for name in series}
        for _, group in page_groups(quantities, FEWEST_ACROSS if lags else MOST_ACROSS):
            columns = [*labels]
            for name in group:
                columns.append(values := numbers(scales, name, quantities[name], series[name]))
                if lags and (acts := values.values > 0).any():
                    columns.append(Numbers("lag", "", np.round(lags[name], 2), acts, digits=5))
            yield Grid(part.key, part.title, [column.take(steps) for column in columns])


def _matrix(part: Matrix, most_columns: int) -> Iterator[Grid | Note]:
    """A matrix in as many grids as it takes to fit the page."""
    count = len(part.columns)
    if count > most_columns:
        yield Note(f"{part.title}: {len(part.rows):,} by {count:,}, too wide to print; JSON and CSV hold it.")
        return
    for start in range(0, count, MOST_ACROSS):
        shown = range(start, min(start + MOST_ACROSS, count))
        columns = [Numbers(part.columns[k], "", part.values[:, k], mixed=True) for k in shown]
        which = f"columns {start + 1} to {shown.stop}" if len(shown) > 1 else f"column {count}"
        title = f"{part.title} ({which} of {count})" if count > MOST_ACROSS else part.title
        yield Grid(part.key, title, [Labels.of("", part.rows), *columns], part.blank)


def _resultants(scales: Scales, verdict: Verdict) -> Iterator[Grid]:
    resultants = {name: forces for name, forces in verdict.values.items() if isinstance(forces, Mapping)}
    if not resultants:
        return
    model, applied = scales.model, next(iter(resultants.values()))
    for name, value in applied.items():
        scales.include(component_quantity(name), value)
    columns = [
        numbers(scales, name, component_quantity(name), np.array([row[name] for row in resultants.values()]))
        for name in applied
    ]
    on_soil = model.members.foundation.any() or (model.shells and model.shells.on_foundation)
    sums = "totals round the axis" if model.type.axisymmetric else "resultants about the origin"
    title = f"Equilibrium ({sums}{'; the soil reacts too' if on_soil else ''})"
    yield Grid("checks", title, [Labels.of("", list(resultants)), *columns])
