"""One table of chosen results, with a row for each run, as text, CSV or JSON."""

import csv
import io
import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from framecli.deck.units.expression import LITERAL
from framecli.report.printable import inert, printable, width

Value = float | int | str | None

_NUMBER = re.compile(rf"([-+]?{LITERAL})\s*([^\W\d][\w/]*)?")  # perhaps with a unit
_PAGE_WIDTH, _HEADING_WIDTH = 100, 14
_HEADING_BREAK = re.compile(r"(?<=[./])(?![^\[]*\]$)|(?= \[)")  # but not within the unit
_OWN_COLUMNS = ("deck", "units", "status", "error")


@dataclass(frozen=True)
class Cell:
    """One value, with what text needs to show it."""

    value: Value
    unit: str = ""
    is_noise: bool = False
    digits: int = 6  # in text


class QueryResult(NamedTuple):
    """The values that the queries found in one run."""

    cells: Mapping[tuple[int, str], Cell]  # by which path asked for it, and its heading
    units: Mapping[str, str] | None


class RunRow(NamedTuple):
    """One run of a deck, as a row of the table."""

    deck: str
    labels: Mapping[str, str]
    parameters: Mapping[str, str]  # "" where the deck's own value stood
    status: int
    queried: QueryResult | None
    errors: Sequence[str]


class _QueryColumn(NamedTuple):
    """A column of the table, with a cell for each run."""

    heading: str
    cells: Sequence[Cell | None]  # None: the run gave nothing here


def as_text(rows: Sequence[RunRow]) -> bytes:
    columns = _inputs(rows) + _results(rows)
    if rows[0].parameters and len({row.deck for row in rows}) == 1:
        del columns[0]
    status, errors = _verdicts(rows)
    failed = any(row.status for row in rows)
    if failed:
        columns.append(status)
    headings = list(map(_text_heading, columns))
    if sum(len(heading) + 4 for heading in headings) > _PAGE_WIDTH:
        headings = _folded(headings)
    lines = _tabulated(columns, headings)
    if failed:  # outside the table, so that a long reason does not stretch its rule
        ends = [errors.heading, "-" * len(errors.heading), *map(_shown, errors.cells)]
        lines[-len(ends) :] = map("  ".join, zip(lines[-len(ends) :], ends, strict=True))
    return "".join(f"{line.rstrip()}\n" for line in lines).encode()


def as_csv(rows: Sequence[RunRow]) -> bytes:
    columns = _inputs(rows) + _results(rows) + _verdicts(rows)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_inert(column.heading) for column in columns)
    for cells in zip(*(column.cells for column in columns), strict=True):
        writer.writerow(_inert(cell.value if cell else None) for cell in cells)
    return text.getvalue().encode()


def as_json(rows: Sequence[RunRow]) -> bytes:
    results = _results(rows)
    lines = (
        json.dumps(
            {
                "deck": row.deck,
                **({"labels": row.labels} if row.labels else {}),
                "parameters": {name: _number_or_text(text) for name, text in row.parameters.items()},
                "status": row.status,
                "units": row.queried and row.queried.units,
                "values": {heading: (cells[k] or Cell(None)).value for heading, cells in results},
                "errors": list(row.errors),
            }
        )
        for k, row in enumerate(rows)
    )
    return ("[\n" + ",\n".join(lines) + "\n]\n").encode()


WRITERS: dict[str, Callable[[Sequence[RunRow]], bytes]] = {"text": as_text, "csv": as_csv, "json": as_json}


def _inputs(rows: Sequence[RunRow]) -> list[_QueryColumn]:
    columns = [_QueryColumn("deck", [Cell(row.deck) for row in rows])]
    columns += [_QueryColumn(name, [Cell(row.labels[name]) for row in rows]) for name in rows[0].labels]
    columns += [_parameter(name, [row.parameters[name] for row in rows]) for name in rows[0].parameters]
    units = [" ".join((row.queried.units or {}).values()) if row.queried else None for row in rows]
    if len(set(units) - {None}) > 1:  # or unlike numbers would pass for a column of like ones
        columns.append(_QueryColumn("units", [Cell(text or "") for text in units]))
    return columns


def _parameter(name: str, texts: Sequence[str]) -> _QueryColumn:
    """A parameter's column. A unit that all its values have goes in the heading, so they can be charted."""
    heading = f"parameters.{name}" if name in _OWN_COLUMNS else name
    found = {text: _NUMBER.fullmatch(text) for text in texts if text}
    units = {number[2] if number else None for number in found.values()}
    if len(units) == 1 and (unit := units.pop()):
        heading = f"{heading} [{unit}]"
        texts = [number[1] if (number := found.get(text)) else "" for text in texts]
    return _QueryColumn(heading, [Cell(_number_or_text(text), digits=15) if text else None for text in texts])


def _results(rows: Sequence[RunRow]) -> list[_QueryColumn]:
    """The columns that any of the runs has, since they may differ in what a pattern finds."""
    found = [row.queried.cells if row.queried else {} for row in rows]
    keys = sorted(dict.fromkeys(key for cells in found for key in cells), key=lambda key: key[0])
    by_heading = [{heading: cell for (_, heading), cell in cells.items()} for cells in found]
    headings = dict.fromkeys(heading for _, heading in keys)
    return [_QueryColumn(heading, [cells.get(heading) for cells in by_heading]) for heading in headings]


def _verdicts(rows: Sequence[RunRow]) -> list[_QueryColumn]:
    return [
        _QueryColumn("status", [Cell(row.status) for row in rows]),
        _QueryColumn("error", [Cell(" | ".join(row.errors)) for row in rows]),
    ]


def _number_or_text(text: str) -> Value:
    found = _NUMBER.fullmatch(text)
    if not found or found[2] or abs(number := float(text)) == float("inf"):
        return text or None
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _is_text(column: _QueryColumn) -> bool:
    return any(cell and isinstance(cell.value, str) for cell in column.cells)


def _text_heading(column: _QueryColumn) -> str:
    units = {cell.unit for cell in column.cells if cell}
    unit = units.pop() if len(units) == 1 else ""
    return printable(f"{column.heading} [{unit}]" if unit else column.heading)


def _folded(headings: Sequence[str]) -> list[str]:
    """Long paths over several lines, broken after their separators, and all ending on the last line."""
    stacks = []
    for heading in headings:
        lines = [""]
        for part in _HEADING_BREAK.split(heading):
            if lines[-1] and len(lines[-1] + part) > _HEADING_WIDTH:
                lines.append("")
            lines[-1] += part
        stacks.append([line.strip() for line in lines])
    return ["\n" * (max(map(len, stacks)) - len(lines)) + "\n".join(lines) for lines in stacks]


def _tabulated(columns: Sequence[_QueryColumn], headings: Sequence[str]) -> list[str]:
    from tabulate import tabulate

    table = tabulate(
        zip(*(map(_shown, column.cells) for column in columns), strict=True),
        headings,
        disable_numparse=True,
        colalign=["left" if _is_text(column) else "right" for column in columns],
    )
    lines = table.split("\n")
    full = max(map(width, lines))
    return [line + " " * (full - width(line)) for line in lines]


def _shown(cell: Cell | None) -> str:
    if cell is None or cell.value is None:
        return "-" if cell else ""
    if isinstance(cell.value, float):
        return "0" if cell.is_noise else f"{cell.value:.{cell.digits}g}"
    return printable(cell.value) if isinstance(cell.value, str) else json.dumps(cell.value)


def _inert(value: Value) -> str:
    if not isinstance(value, str):
        return "" if value is None else json.dumps(value)
    return inert(value)
