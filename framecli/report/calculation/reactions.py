"""Reactions in brief: those of the first page, and those of each load case."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from framecli.model.arrays import Floats, first_greatest
from framecli.model.model import Model
from framecli.model.results import Results, Table
from framecli.model.results.parts import RESIDUAL_FLOOR, TableSet
from framecli.model.results.table import BOUNDS
from framecli.report.blocks import Grid, GridColumn, Labels, Numbers
from framecli.report.calculation.governing import DIGITS
from framecli.report.calculation.outline import OutlinedResult, is_action
from framecli.report.calculation.paper import printed_lines
from framecli.report.scales import Scales

_NOUNS = {"reactions": ("Reactions", "support"), "shell_edges": ("Reactions of shell edges", "edge")}


class _Side(NamedTuple):
    """The reactions of a case, or one bound of those of an envelope or an analysis."""

    name: str
    bound: str
    table: Table  # without rounding noise


def first_page_reactions(results: Results, outcomes: Sequence[OutlinedResult], lines: int) -> Iterator[Grid]:
    """Each support's if they fit in so many lines, and otherwise the greatest and least at any support."""
    model = results.model
    outcomes = [own for own in outcomes if _is_combined(results, own)] or outcomes
    found = {key: [side for own in outcomes for side in _sides(results, own, key)] for key in _NOUNS}
    found = {key: sides for key, sides in found.items() if any(own.table.values.any() for own in sides)}
    for key, sides in found.items():
        each, room = _at_each(model, key, sides), lines // len(found)
        yield each if printed_lines(each) <= room else _at_any(model, key, sides, room)
    if "reactions" not in found:
        yield from totals(results, [own.name for own in outcomes if own.group == "cases"][:lines])


def case_reactions(results: Results, outcomes: Sequence[OutlinedResult]) -> Iterator[Grid]:
    """The reactions of each load case, from which foundations are designed."""
    cases = [own for own in outcomes if own.group == "cases" and own.name in results.model.loads.cases]
    for key in _NOUNS:
        sides = [side for own in cases for side in _sides(results, own, key)]
        if any(side.table.values.any() for side in sides):
            yield _at_each(results.model, key, sides, " in each load case")


def totals(results: Results, names: Sequence[str]) -> Iterator[Grid]:
    """The total loads and reactions of some cases, and their checks."""
    model, checks = results.model, [results.cases[name].checks for name in names]
    if not checks:
        return
    scales, columns = Scales(model, ()), list[GridColumn]([Labels.of("case", names)])
    scales.include("force", max(own.size for own in checks))
    for side, word in (("applied", "load"), ("reacted", "reaction")):
        for force in (name for name in checks[0].applied if name.startswith("f")):
            values = scales.cleaned(np.array([getattr(own, side)[force] for own in checks]), "force")
            if values.any():
                columns.append(_numbers(model, f"{word} {force}", "force", values))
    worst = np.array([max(own.residuals.values()) for own in checks])
    columns.append(
        Numbers("residual", "", np.where(worst < RESIDUAL_FLOOR, 0.0, worst), digits=2, mixed=True)
    )
    columns.append(Labels.of("checks", ["passed" if own.ok else "FAILED" for own in checks]))
    yield Grid("checks", "Total loads and reactions, and the greatest relative residual", columns)


def _is_combined(results: Results, outcome: OutlinedResult) -> bool:
    """Whether it is more than one action by itself, as a load case or a spectrum is."""
    if outcome.group == "analyses":
        has_forces = any(isinstance(part, TableSet) for part in outcome.parts)
        return has_forces and not is_action(results, outcome.name)
    return outcome.group == "envelopes" or outcome.name in results.model.loads.combinations


def _sides(results: Results, outcome: OutlinedResult, key: str) -> Iterator[_Side]:
    sets = [own for own in outcome.parts if isinstance(own, TableSet) and key in own.side("max")]
    if not sets:
        return
    bounds: Mapping[str, Mapping[str, Table]] = sets[0].bounds or {"": sets[0].tables}
    if outcome.group == "analyses" and is_action(results, outcome.name):  # a spectrum acts either way
        bounds = dict(zip(BOUNDS, results.analyses[outcome.name].bounds(), strict=True))
    scales = Scales.over(results.model, outcome.parts)
    for bound, tables in bounds.items():
        if (table := tables.get(key)) and len(table.rows):
            columns = zip(np.nan_to_num(table.values).T, table.quantities, strict=True)
            values = np.column_stack([scales.cleaned(*column) for column in columns])
            yield _Side(outcome.name, bound, replace(table, values=values))


def _numbers(model: Model, name: str, quantity: str, values: Floats) -> Numbers:
    """A column to a few digits, in which what is too small for those is 0."""
    column = Numbers.measuring(model, name, quantity, values, digits=DIGITS + 1).for_readers(model)
    unseen = np.abs(column.values) < 10.0**-DIGITS * np.abs(column.values).max()
    return replace(column, values=np.where(unseen, 0.0, column.values))


def _at_each(model: Model, key: str, sides: Sequence[_Side], suffix: str = "") -> Grid:
    rows = [(side.name, place, side.bound) for side in sides for place in map(str, side.table.rows)]
    order = _reading_order(model, rows)
    values = np.concatenate([side.table.values for side in sides])[order]
    names, places, bounds = zip(*(rows[k] for k in order), strict=True)
    columns: list[GridColumn] = [Labels.pooled("in", names), Labels.pooled(_NOUNS[key][1], places)]
    columns += [Labels.pooled("", bounds)] if any(bounds) else []
    for (name,), quantity, own in zip(
        sides[0].table.columns, sides[0].table.quantities, values.T, strict=True
    ):
        if own.any():
            columns.append(_numbers(model, name, quantity, own))
    return Grid(key, f"{_NOUNS[key][0]}{suffix} (on the structure, global axes)", columns)


def _reading_order(model: Model, rows: Sequence[tuple[str, str, str]]) -> list[int]:
    """The rows by result, and then in the order of the nodes, so that a support's bounds stand together."""
    names, places, _ = zip(*rows, strict=True)
    results = {name: k for k, name in enumerate(dict.fromkeys(names))}
    supports = {place: k for k, place in enumerate(dict.fromkeys([*model.nodes.names, *places]))}
    return sorted(range(len(rows)), key=lambda k: (results[names[k]], supports[places[k]]))


def _at_any(model: Model, key: str, sides: Sequence[_Side], room: int) -> Grid:
    groups = {
        name: [own for own in sides if own.name == name] for name in dict.fromkeys(s.name for s in sides)
    }
    if len(groups) * len(BOUNDS) > room:
        groups = {"all": list(sides)}
    rows = [(name, bound) for name in groups for bound in BOUNDS]
    columns: list[GridColumn] = [
        Labels.of(own, texts) for own, texts in zip(("in", ""), zip(*rows, strict=True), strict=True)
    ]
    for k, (force,) in enumerate(sides[0].table.columns):
        values, places = zip(*(_extreme(groups[name], k, bound) for name, bound in rows), strict=True)
        if any(values):
            columns += [
                _numbers(model, force, sides[0].table.quantities[k], np.array(values)),
                Labels.of("at", places),
            ]
    title, noun = _NOUNS[key]
    return Grid(
        key, f"{title}: the greatest and least at any {noun} (on the structure, global axes)", columns
    )


def _extreme(sides: Sequence[_Side], column: int, bound: str) -> tuple[float, str]:
    """The greatest or least of a component, and where it is."""
    are_several = len({side.name for side in sides}) > 1
    found = [
        (value, f"{place} in {side.name}" if are_several else place)
        for side in sides
        for value, place in zip(side.table.values[:, column].tolist(), map(str, side.table.rows), strict=True)
    ]
    sign = 1 if bound == "max" else -1
    value, place = found[first_greatest([sign * value for value, _ in found])]
    return value, place if value else ""
