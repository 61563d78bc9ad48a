"""The input tables of loads, combinations and envelopes."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from framecli.errors import counted
from framecli.model.actions import LoadCombination, LoadTerm
from framecli.model.arrays import Floats, Ints
from framecli.model.kinds import FORCES, FREEDOMS, SPAN_LOADS
from framecli.model.loads import AXES_NAMES, NO_AREA
from framecli.model.model import Model
from framecli.model.results.quantities import lengths
from framecli.model.shells import Shells
from framecli.report.blocks import Grid, GridColumn, Labels
from framecli.report.echo.actions import actions_grid
from framecli.report.echo.columns import (
    always,
    array_columns,
    components,
    figures,
    heights,
    optional,
    optional_text,
    per_circumference,
    table,
    unit,
)


def load_grids(model: Model) -> Iterator[Grid]:
    loads, nodes = model.loads, model.nodes.names
    weighed = np.flatnonzero(loads.self_weight)
    yield table(
        "Self weight", Labels("case", loads.cases, weighed), always("factor", "", loads.self_weight[weighed])
    )
    forces = (per_circumference(model, "F"), per_circumference(model, "F L"))
    on_axis = "; a force on the axis is a total" if model.type.axisymmetric else ""
    for title, rows, names, units in (
        (f"Loads at nodes (global axes{on_axis})", loads.nodal, FORCES, forces),
        ("Settlements (the supports' axes)", loads.settlements, FREEDOMS, (unit(model, "L"), "rad")),
    ):
        yield _by_case(
            model, title, rows, Labels("node", nodes, rows.node), *components(names, units, rows.values)
        )
    yield from _on_members(model, forces)
    if loads.lateral_forces:
        yield _lateral_forces(model)
    if model.shells:
        yield from _on_shells(model, model.shells)
    for kind, own in loads.of_families.items():
        targets = {key.removesuffix("s"): elements.names for key, elements in model.elements.items()}
        loaded = [
            Labels(noun, names, getattr(own, noun)) for noun, names in targets.items() if hasattr(own, noun)
        ]
        title = kind.replace("_", " ").capitalize()
        yield _by_case(model, title, own, *loaded, *array_columns(own, ["case", *targets]))
    yield from _combinations(model)


def _lateral_forces(model: Model) -> Grid:
    loads = model.loads.lateral_forces
    return table(
        "Equivalent lateral forces",
        Labels.of("case", [model.loads.cases[load.case] for load in loads]),
        Labels.of("direction", [load.along for load in loads]),
        Labels.of("spectrum", [str(load.code) for load in loads]),
        *optional_text("modal", [load.modal or "" for load in loads]),
        *optional("period", "s", np.array([load.period or 0.0 for load in loads])),
        *optional("eccentricity", "", np.array([load.eccentricity for load in loads])),
    )


def _by_case(model: Model, title: str, rows: Any, *columns: GridColumn) -> Grid:
    order = np.argsort(rows.case, kind="stable")
    return table(title, *(c.take(order) for c in (Labels("case", model.loads.cases, rows.case), *columns)))


def _varying(
    names: Sequence[str], units: Sequence[str], values: Floats, ends: Sequence[str]
) -> list[GridColumn]:
    """Columns of loads given as (rows, 2, names); one for each end, if the load varies anywhere."""
    columns = []
    for k, name in enumerate(names):
        first, last = values[:, 0, k], values[:, 1, k]
        if (first == last).all():
            columns += optional(name, units[k], first)
        else:
            columns += [always(f"{name} {end}", units[k], values[:, e, k]) for e, end in enumerate(ends)]
    return columns


def _sources(model: Model, area: Ints) -> list[GridColumn]:
    """The column that names the area from which each member load comes, if any does."""
    names = ["", *(own.name for own in model.areas)]
    return [Labels("from area", names, area - NO_AREA)] if (area != NO_AREA).any() else []


def _on_members(model: Model, forces: Sequence[str]) -> Iterator[Grid]:
    loads, length = model.loads, unit(model, "L")
    spans, points, strains, fluids = loads.spans, loads.points, loads.strains, loads.fluids

    def grid(title: str, rows: Any, *columns: GridColumn) -> Grid:
        return _by_case(model, title, rows, Labels("member", model.members.names, rows.member), *columns)

    units = [per_circumference(model, "F/L")] * 3 + [per_circumference(model, "F L/L")] * 3
    yield grid(
        "Distributed loads on members",
        spans,
        *_sources(model, spans.area),
        Labels("axes", AXES_NAMES, spans.axes),
        always("from", length, spans.start),
        always("to", length, spans.end),
        *_varying(SPAN_LOADS, units, spans.values, ("start", "end")),
        *heights(model, spans.height),
    )
    place = (
        *_sources(model, points.area),
        Labels("axes", AXES_NAMES, points.axes),
        always("at", length, points.at),
        *heights(model, points.height),
    )
    yield grid("Point loads on members", points, *place, *components(FORCES, forces, points.values))
    units = [unit(model, pattern) for pattern in ("T", "T/L", "T/L")]
    thermal = _varying(("temperature", "gradient y", "gradient z"), units, strains.thermal, ("at i", "at j"))
    yield grid(
        "Temperature and lack of fit", strains, *thermal, *optional("elongation", length, strains.elongation)
    )
    steps = components(FREEDOMS, (length, "rad"), loads.jumps.values)
    yield grid("Kinks and slips (local axes)", loads.jumps, always("at", length, loads.jumps.at), *steps)
    push = always("pressure along local y per depth", unit(model, "F/L3"), fluids.push)
    yield grid("Fluids", fluids, push, always("level", length, fluids.level))


def _at_corners(model: Model, shells: Shells, shell: int, values: Floats) -> Floats:
    """A pressure at a shell's corners, from its values at those of the frame."""
    corners = shells.corners[shell][shells.corners[shell] >= 0]
    if shells.is_mapped[shell]:
        return values[: len(corners)]
    frame = shells.frames[shell]
    sides = frame[[1, 3]] - frame[0]
    place = (model.nodes.xyz[corners] - frame[0]) @ sides.T / (sides**2).sum(axis=1)
    return np.asarray(values[0] + place.round(12) @ (values[[1, 3]] - values[0]))


def _on_shells(model: Model, shells: Shells) -> Iterator[Grid]:
    loads = model.loads
    pressures, thermal = loads.pressures, loads.shell_temperatures

    def grid(title: str, rows: Any, shell: Ints, *columns: GridColumn) -> Grid:
        return _by_case(model, title, rows, Labels("shell", shells.names, shell), *columns)

    by_corner = [
        _at_corners(model, shells, shell, own)
        for shell, own in zip(pressures.shell, pressures.values, strict=True)
    ]
    columns: list[GridColumn] = [Labels("axes", AXES_NAMES, pressures.axes)]
    for k, axis in enumerate("xyz"):
        corners = [own[:, k].tolist() for own in by_corner]
        texts = [figures(row if len(set(row)) > 1 else row[:1]) * any(row) for row in corners]
        columns += optional_text(always(f"p{axis}", unit(model, "F/L2"), np.zeros(0)).header, texts)
    bands = [
        f"{'xyz'[along]} from {band[0]:.6g} to {lengths(band[1:], model)}" if np.isfinite(band).any() else ""
        for along, band in zip(pressures.along.tolist(), pressures.band, strict=True)
    ]
    title = "Pressures on shells (uniform, or at each corner)"
    yield grid(title, pressures, pressures.shell, *columns, *optional_text("only where", bands))
    for title, rows, names, pattern in (
        ("Loads on shell edges (global axes)", loads.edge_loads, SPAN_LOADS[:3], "F/L"),
        ("Settlements of shell edges (global axes)", loads.edge_settlements, FREEDOMS[:3], "L"),
    ):
        values = _varying(names, [unit(model, pattern)] * 3, rows.values, ("start", "end"))
        shell, place = shells.of_edge(rows.edge)
        numbers = [str(k + 1) for k in range(shells.corners.shape[1])]
        yield grid(title, rows, shell, Labels("edge", numbers, place), *values)
    rises = optional("temperature", unit(model, "T"), thermal.values[:, 0])
    gradients = optional("gradient z", unit(model, "T/L"), thermal.values[:, 1])
    yield grid("Temperature of shells", thermal, thermal.shell, *rises, *gradients)


def _combinations(model: Model) -> Iterator[Grid]:
    loads = model.loads
    names = tuple(loads.combinations)
    factors = loads.factors(names)
    yield table(
        "Combinations (nested ones multiplied out)",
        Labels.of("combination", names),
        Labels.of("of", [_formula(loads.cases, column) for column in factors.T.tolist()]),
    )
    yield actions_grid(model)
    yield table(
        "Envelopes",
        Labels.of("envelope", list(loads.envelopes)),
        Labels.of("of", [_enveloped(model, name) for name in loads.envelopes]),
    )
    for name, code in loads.code_envelopes.items():
        formulas = Labels.of("combination", [own.formula for own in code.combinations])
        clauses = optional_text("clause", [own.clause for own in code.combinations])
        yield table(f"Combinations of envelope {name}", formulas, *clauses)


def _formula(cases: Sequence[str], factors: Sequence[float]) -> str:
    terms = (LoadTerm(case, factor) for case, factor in zip(cases, factors, strict=True) if factor)
    return LoadCombination(tuple(terms)).formula


def _enveloped(model: Model, name: str) -> str:
    if code := model.loads.code_envelopes.get(name):
        return f"{counted(len(code.combinations), 'combination')} ({code.title})"
    names = model.loads.envelopes[name]
    return ", ".join(names) if set(names) <= set(model.loads.names) else counted(len(names), "combination")
