"""Lays the catalogue's tables out for readers: those of a case, or bounds with what governs them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from framecli.elements.catalogue import TABLES, in_report_order
from framecli.model.arrays import Bools, Floats
from framecli.model.kinds import DEFLECTIONS, SECTION_ROTATIONS
from framecli.model.model import Model
from framecli.model.results.parts import TableSet
from framecli.model.results.quantities import lengths, report_unit, station_quantity
from framecli.model.results.table import BOUNDS, Table
from framecli.report.blocks import Grid, GridColumn, Labels, Numbers
from framecli.report.concurrent import CONCURRENT, concurrent_columns
from framecli.report.governing import Peak
from framecli.report.long_form import Causes, LongColumn, joined_series, long_form
from framecli.report.scales import Scales

# Components across a page: alone, and with a position, a cause or a second bound beside each.
MOST_ACROSS, FEWEST_ACROSS = 6, 3
_PLACE_DIGITS = 4
_WITH_SINGULAR_POINTS = (
    "Peaks in shells, NOT for design: on a stated mesh they include singular points (local axes)"
)


def numbers(
    scales: Scales, name: str, quantity: str, values: Floats, present: Bools | None = None
) -> Numbers:
    """A column with its unit, and with rounding noise made 0."""
    return Numbers.measuring(scales.model, name, quantity, scales.cleaned(values, quantity), present=present)


def page_groups(quantities: Mapping[str, str], across: int) -> Iterator[tuple[str, list[str]]]:
    """Components in groups that fit across a page, each with a word for what it holds."""
    others = [name for name in quantities if name not in DEFLECTIONS]
    for start in range(0, len(others), across):
        group = others[start : start + across]
        yield " and ".join(dict.fromkeys(_plural(quantities[name]) for name in group)), group
    if deflections := [name for name in quantities if name in DEFLECTIONS]:
        yield "displacements", deflections


def _plural(quantity: str) -> str:
    return "pressures" if quantity in ("stress", "area_pressure") else f"{quantity.removeprefix('line_')}s"


def table_grids(scales: Scales, tables: TableSet) -> Iterator[Grid]:
    for key in in_report_order(found := tables.side("max")):
        kind, table = TABLES[key], found[key]
        if not (table.values.size if isinstance(table, Table) else table):
            continue
        if key == "shell_extremes" and "shell_governing" in found:
            if all(
                np.array_equal(own[key].values, own["shell_governing"].values)
                for own in map(tables.side, BOUNDS)
            ):
                continue
            kind = kind._replace(title=_WITH_SINGULAR_POINTS)
        parts = _parts(scales, tables, key) if isinstance(table, Table) else _LISTS[key](scales, table)
        for subject, columns in parts:
            title = kind.title.format(subject)
            if tables.prefix:
                title = f"{tables.prefix} {title[0].lower()}{title[1:]}"
            yield Grid(key, title, _without_blanks(columns), kind.blank)


def _parts(scales: Scales, tables: TableSet, key: str) -> Iterator[tuple[str, Sequence[GridColumn]]]:
    """One table in parts that fit the page, each with a word for what it holds."""
    labels, components = long_form(tables, key)
    if len(components[0].places) > 1:
        yield "values", _by_component(scales, tables, labels[0], components)
        return
    if labels[-1].header == "bound":  # `max` and `min` need no heading, and one alone needs no column
        labels[-1:] = [replace(labels[-1], header="")] * (len(labels[-1].texts) > 1)
    columns = {component.name: list(_columns(scales, tables, component)) for component in components}
    groups: Iterable[tuple[str, list[str]]] = [("values", list(columns))]
    topics = TABLES[key].topics
    if tables.bounds or components[0].places:
        groups = [
            *page_groups({c.name: c.quantity for c in components if c.name not in topics}, FEWEST_ACROSS)
        ]
        # Those with a topic of their own keep it, in pairs.
        for subject in dict.fromkeys(topics[name] for name in columns if name in topics):
            own = [name for name in columns if topics.get(name) == subject]
            groups += [(subject, own[k : k + 2]) for k in range(0, len(own), 2)]
    elif topics:
        # A slab that only bends gets no grid of zeros for its membrane forces, nor a wall for its moments.
        topic = {name: topics.get(name) or topics[name[0]] for name in columns}
        acting = [topic[c.name] for c in components if scales.cleaned(c.values, c.quantity).any()]
        groups = [
            (shown, [name for name in columns if topic[name] == shown]) for shown in dict.fromkeys(acting)
        ]
    for subject, group in groups:
        yield subject, [*labels, *(column for name in group for column in columns[name])]


def _columns(scales: Scales, tables: TableSet, component: LongColumn) -> Iterator[GridColumn]:
    yield (values := numbers(scales, *component[:4]))
    for name, at in component.places.items():
        yield replace(numbers(scales, name, "position", at, component.present), digits=_PLACE_DIGITS)
    acts = np.nan_to_num(values.values) != 0
    if tables.causes and acts.any():
        if "case" in tables.causes:  # one that gives a bound of 0 is worth naming, unless all do
            acts = np.repeat(acts.reshape(-1, len(BOUNDS)).any(axis=1), len(BOUNDS))
        yield _cause(
            scales, tables, component.causes, acts if values.present is None else acts & values.present
        )


def _cause(scales: Scales, tables: TableSet, causes: Causes, shown: Bools) -> GridColumn:
    """The column that tells what governs each value."""
    (quantity, values), *_ = causes.values()
    if quantity != "name" and not tables.cause_text:
        return Numbers.measuring(scales.model, tables.cause_heading, quantity, values, present=shown)
    if tables.cause_text:
        values = np.frompyfunc(tables.cause_text, len(causes), 1)(*(cells for _, cells in causes.values()))
    return Labels.pooled(tables.cause_heading, np.where(shown, values, "").tolist())


def _without_blanks(columns: Sequence[GridColumn]) -> Sequence[GridColumn]:
    """The columns without any row, or any column of numbers, in which nothing is present."""
    masks = [column.present for column in columns if isinstance(column, Numbers)]
    if any(mask is None for mask in masks):
        return columns
    rows = np.flatnonzero(np.any(np.array(masks), axis=0))
    return [c.take(rows) for c in columns if isinstance(c, Labels) or np.any(np.array(c.present))]


def _with_unit(scales: Scales, name: str, quantity: str) -> str:
    return f"{name} [{unit}]" if (unit := report_unit(quantity, scales.model).name) else name


def _for_readers(scales: Scales, values: Any, quantity: str) -> Floats:
    """Values in the unit that `_with_unit` names, for a column whose rows are unlike quantities."""
    return scales.cleaned(np.asarray(values), quantity) * report_unit(quantity, scales.model).factor


def _by_component(
    scales: Scales, tables: TableSet, rows: Labels, components: Sequence[LongColumn]
) -> list[GridColumn]:
    """Extremes with coordinates are too wide to stand side by side, so each that is not 0 gets a row."""

    def stacked(columns: Iterable[Any]) -> Any:
        return np.column_stack(list(columns)).reshape(-1, len(BOUNDS), len(components)).swapaxes(0, 1)

    values = stacked(_for_readers(scales, c.values, c.quantity) for c in components)
    shown = values.any(axis=0)
    shown[:, 0] |= ~shown.any(axis=1)
    row, component = np.nonzero(shown)
    names = [_with_unit(scales, c.name, c.quantity) for c in components]
    columns: list[GridColumn] = [replace(rows, index=row), Labels("", names, component)]
    for k, bound in enumerate(BOUNDS):
        columns.append(Numbers(bound, "", values[k][shown], mixed=True))
        for axis in components[0].places:
            at = scales.cleaned(stacked(c.places[axis] for c in components)[k][shown], "position")
            columns.append(Numbers.measuring(scales.model, axis, "position", at, digits=_PLACE_DIGITS))
        if causes := {
            word: (quantity, stacked(c.causes[word][1] for c in components)[k][shown])
            for word, (quantity, _) in components[0].causes.items()
        }:
            columns.append(_cause(scales, tables, causes, np.ones(len(row), bool)))
    return columns


def _stations(scales: Scales, stations: Mapping[str, Any]) -> Iterator[tuple[str, Sequence[GridColumn]]]:
    labels, series = joined_series("member", stations)
    x = numbers(scales, "x", "position", series.pop("x"))
    quantities = {name: station_quantity(name, scales.model) for name in series}
    bounded = isinstance(next(iter(series.values())), Mapping)
    rotations = [name for name in series if name in SECTION_ROTATIONS]
    others = {name: quantity for name, quantity in quantities.items() if name not in rotations}
    groups = list(page_groups(others, FEWEST_ACROSS if bounded else MOST_ACROSS))
    groups += [("rotations", rotations)] if rotations else []
    if not bounded and len(series) <= MOST_ACROSS:
        groups = [("forces and displacements", list(series))]
    for subject, group in groups:
        columns = [
            numbers(scales, f"{bound} {name}".lstrip(), quantities[name], values)
            for name in group
            for bound, values in (series[name] if bounded else {"": series[name]}).items()
        ]
        yield subject, [labels, x, *columns]


def _equations(scales: Scales, equations: Mapping[str, Any]) -> Iterator[tuple[str, Sequence[GridColumn]]]:
    from framecli.report.equations import formula_columns  # only on request

    yield formula_columns(scales.model, equations)


def _concurrent(
    key: str, scales: Scales, entries: Mapping[str, Any]
) -> Iterator[tuple[str, Sequence[GridColumn]]]:
    yield "forces", concurrent_columns(scales.model, key, entries)


# The tables that have lists or maps for each row.
_LISTS: dict[str, Callable[..., Iterator[tuple[str, Sequence[GridColumn]]]]] = {
    "stations": _stations,
    "equations": _equations,
    **{key: partial(_concurrent, key) for key in CONCURRENT},
}


def governing_grids(scales: Scales, tables: TableSet, peaks: Sequence[Peak]) -> Iterator[Grid]:
    if not peaks:
        return
    bounds = list(dict.fromkeys(peak.bound for peak in peaks))
    values = np.array([_for_readers(scales, p.value, p.quantity) for p in peaks]).reshape(-1, len(bounds))
    acts = np.abs(values).max(axis=1) > 0  # what is zero everywhere has no place or cause worth naming
    rows = peaks[:: len(bounds)]
    columns: list[GridColumn] = [
        Labels.of("table", [peak.table for peak in rows]),
        Labels.of("", [_with_unit(scales, peak.component, peak.quantity) for peak in rows]),
    ]
    for k, bound in enumerate(bounds):
        side = peaks[k :: len(bounds)]
        places = [
            place_text(scales.model, peak) if shown else "" for peak, shown in zip(side, acts, strict=True)
        ]
        columns += [Numbers(bound, "", values[:, k], mixed=True), Labels.of("where", places)]
        if tables.causes and acts.any():
            causes = {
                w: (q, np.array([p.causes[w][1] for p in side])) for w, (q, _) in side[0].causes.items()
            }
            columns.append(_cause(scales, tables, causes, acts))
    yield Grid("governing", "Governing values", columns)


def place_text(model: Model, peak: Peak) -> str:
    return f"{peak.row} at {lengths(peak.at.values(), model, _PLACE_DIGITS)}" if peak.at else peak.row
