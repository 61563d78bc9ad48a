"""The governing values: over all the final results, and in each cross-section of one result."""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from framecli.model.arrays import first_greatest, to_figures
from framecli.model.model import Model
from framecli.model.results.parts import Note, TableSet
from framecli.model.results.quantities import report_unit
from framecli.model.results.table import BOUNDS
from framecli.report.blocks import Grid, GridColumn, Labels, Numbers
from framecli.report.calculation.outline import OutlinedResult
from framecli.report.governing import Peak, governing
from framecli.report.grids import place_text
from framecli.report.scales import Scales
from framecli.report.view import View

DIGITS = 4
_WRITTEN_OUT = 9  # digits: a number with fewer needs no exponent
_MOST_DISPLACED = 6  # results that each get a row for their largest displacement
_SLIGHT = 1e-4  # of the largest value of its quantity: not worth a row
_IN_SHELLS = ("Mx", "My", "Nx", "Ny", "Nxy", "pz")
_PRINCIPAL = ("M1", "M2", "N1", "N2")
_MOVEMENTS = ("displacements", "extremes", "shell_extremes", "shell_nodes")  # unlike a sag or a gap
_ALL_TOUCHING = 0.9995  # of a footing: any more would be written as 100.0%
_NODE_PREFERRED = 0.999  # of the largest displacement: a node that moves so far is named, and not a member
# In this order: by table, what it is of and its components.
_SHOWN = {
    "extremes": ("members", ("Mz", "My", "Mh", "Vy", "Vz", "N", "Nh", "T", "B")),
    "stresses": ("stress", ("sigma", "sigma_h")),
    "shell_extremes": ("shells", _IN_SHELLS),
    "shell_nodes": ("shells, at nodes", _IN_SHELLS),
    "soil_pressure": ("soil", ("py", "pz")),
    "storeys": ("storeys", ("drift_x", "drift_y", "design_drift_x", "design_drift_y")),
}


class _Found(NamedTuple):
    """A peak, and the case or analysis in which it occurs."""

    peak: Peak
    source: str


class _Row(NamedTuple):
    """The greatest positive and the greatest negative value of something; None where there is none."""

    subject: str
    component: str
    quantity: str
    sides: Sequence[_Found | None]


def overall_governing(model: Model, outcomes: Sequence[OutlinedResult]) -> Iterator[Grid]:
    """The forces over all these results, and then the largest displacement of each."""
    found = [list(_peaks(model, outcome)) for outcome in outcomes]
    everything = [own for some in found for own in some]
    rows = [
        _row(subject, name, own)
        for key, (subject, components) in _SHOWN.items()
        for name in components
        if (own := [each for each in everything if (each.peak.table, each.peak.component) == (key, name)])
    ]
    moved = [
        row for own, some in zip(outcomes, found, strict=True) for row in _displacement(model, own.name, some)
    ]
    moved = sorted(moved, key=lambda row: -_size(row))
    yield from _grid(model, "Governing values", "", _notable(rows) + moved[:_MOST_DISPLACED])


def least_contact(model: Model, outcomes: Sequence[OutlinedResult]) -> Iterator[Note]:
    """The footing that lifts most in any of these results, if one does."""
    view = View(tables=frozenset({"contact", "shell_contact"}))
    shares = [own for outcome in outcomes for own in _peaks(model, outcome, view)]
    if shares and (least := _extreme(shares, -1)).peak.value < _ALL_TOUCHING:
        text = f"as little as {least.peak.value:.1%} of {least.peak.row} touches the soil, in {least.source}"
        yield Note(text, "Lift-off")


def governing_of(model: Model, outcome: OutlinedResult, keys: Container[str]) -> Iterator[Grid]:
    """The values that stand for some tables of one result. Many members' forces are given by section."""
    is_by_section = "extremes" in keys and len(set(model.members.section.tolist())) > 1
    if is_by_section:
        yield from _by_section(model, outcome)
    groups: dict[tuple[str, str], list[_Found]] = {}
    for own in _peaks(model, outcome):
        table, name = own.peak.table, own.peak.component
        is_given = is_by_section and table == "extremes" and own.peak.quantity != "displacement"
        if table in keys and not is_given and name not in _PRINCIPAL:
            groups.setdefault((table, name), []).append(own)
    rows = [_row(table.replace("_", " "), name, own) for (table, name), own in groups.items()]
    yield from _grid(model, "Governing values", "table", _notable(rows), outcome.name)


def _by_section(model: Model, outcome: OutlinedResult) -> Iterator[Grid]:
    """The greatest section forces among the members of each cross-section."""
    names = np.array([_section_names(model, k) for k in range(len(model.members.names))])
    rows = []
    for section in dict.fromkeys(names.tolist()):
        members = frozenset(model.members.names[k] for k in np.flatnonzero(names == section))
        found = list(_peaks(model, outcome, View(members=members, tables=frozenset({"extremes"}))))
        for name in _SHOWN["extremes"][1]:
            if own := [each for each in found if each.peak.component == name]:
                rows.append(_row(section, name, own))
    yield from _grid(model, "Governing forces in each section", "section", _notable(rows), outcome.name)


def _section_names(model: Model, member: int) -> str:
    return ", ".join(model.sections[k].name for k in model.members.sections_of(member))


def _peaks(model: Model, outcome: OutlinedResult, view: View | None = None) -> Iterator[_Found]:
    scales = Scales.over(model, outcome.parts)
    for tables in (part for part in outcome.parts if isinstance(part, TableSet)):
        peaks = governing(scales, tables, view or View())
        if view is None and "shell_extremes" not in tables.side("max"):  # as in a spectrum
            peaks += governing(scales, tables, View(tables=frozenset({"shell_nodes"})))
        for peak in peaks:
            case = str(peak.causes["case"][1]) if "case" in peak.causes else ""
            source = case if case and outcome.group == "envelopes" else f"{outcome.name}: {case}".rstrip(": ")
            yield _Found(
                peak._replace(value=float(scales.cleaned(np.array(peak.value), peak.quantity))), source
            )


def _extreme(found: Sequence[_Found], sign: int) -> _Found:
    return found[first_greatest([sign * own.peak.value for own in found])]


def _row(subject: str, component: str, found: Sequence[_Found]) -> _Row:
    high, low = _extreme(found, 1), _extreme(found, -1)
    sides = [high if high.peak.value > 0 else None, low if low.peak.value < 0 else None]
    return _Row(subject, component, high.peak.quantity, sides)


def _displacement(model: Model, name: str, found: Sequence[_Found]) -> list[_Row]:
    """The component that moves furthest, if anything moves. A cable's swing would hide the structure's."""
    moves = [own for own in found if own.peak.table in _MOVEMENTS and own.peak.quantity == "displacement"]
    moves = [own for own in moves if own.peak.value]
    if model.has_cables:
        cables = {model.members.names[k] for k in np.flatnonzero(model.members.cable)}
        moves = [own for own in moves if own.peak.table != "extremes" or own.peak.row not in cables] or moves
    if not moves:
        return []
    furthest = max(abs(own.peak.value) for own in moves)
    worst = next(own.peak for own in moves if abs(own.peak.value) >= _NODE_PREFERRED * furthest)
    alike = [own for own in moves if (own.peak.table, own.peak.component) == (worst.table, worst.component)]
    return [_row(f"displacement in {name}", worst.component, alike)]


def _size(row: _Row) -> float:
    return max((abs(side.peak.value) for side in row.sides if side), default=0.0)


def _notable(rows: Sequence[_Row]) -> list[_Row]:
    largest = {row.quantity: _size(row) for row in sorted(rows, key=_size)}
    return [row for row in rows if _size(row) > _SLIGHT * largest[row.quantity]]


def _grid(model: Model, title: str, heading: str, rows: Sequence[_Row], result: str = "") -> Iterator[Grid]:
    """The sources of the values are named, unless all are the `result` that the table is of."""
    if not rows:
        return
    units = [report_unit(row.quantity, model) for row in rows]
    subjects = ["" if k and row.subject == rows[k - 1].subject else row.subject for k, row in enumerate(rows)]
    names = [
        f"{row.component} [{unit.name}]".removesuffix(" []") for row, unit in zip(rows, units, strict=True)
    ]
    columns: list[GridColumn] = [Labels.of(heading, subjects), Labels.of("", names)]
    has_sources = any(side.source != result for row in rows for side in row.sides if side)
    for k, bound in enumerate(BOUNDS):
        sides = [row.sides[k] for row in rows]
        values = np.array([own.peak.value if own else 0.0 for own in sides]) * [own.factor for own in units]
        if values.any():
            rounded = np.array([to_figures(value, DIGITS) for value in values])
            columns.append(Numbers(bound, "", rounded, values != 0, _WRITTEN_OUT, mixed=True))
            columns.append(Labels.of("where", [place_text(model, own.peak) if own else "" for own in sides]))
            columns += [Labels.of("in", [own.source if own else "" for own in sides])] if has_sources else []
    yield Grid("governing", title, columns)
