"""Series of numbers from files: a table with a column of times or periods, or a PEER AT2 accelerogram."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import PurePath

import numpy as np

from framecli.deck import dimensions as dim
from framecli.deck.decimals import Decimals
from framecli.deck.decoding import decode
from framecli.deck.numbers import plain_number
from framecli.deck.tables import text_rows
from framecli.deck.tree import Seq
from framecli.deck.units import STANDARD_GRAVITY, UNITS, NumberError, spelling
from framecli.deck.wording import keyword, quoted
from framecli.errors import DeckError, Location, listing
from framecli.model.arrays import Floats

_NUMERIC = re.compile(r"[-+]?[.,]?\d+([.,]\d*|[ '’]\d{3}(?!\d))*([eEdD][-+]?\d+)?")
_HEADING = re.compile(r"(.*?)\s*(?:[\[(]\s*(.*?)\s*[\])]|[ _](g|ms|[cm]?m/s\S*))?", re.DOTALL)
_ABSCISSAE = ("t", "time", "times", "s", "sec", "seconds", "period", "periods")
_PER_SECOND_SQUARED = re.compile(r"(\w+)\s*(?:/\s*s(?:ec)?\s*(?:\^?2|\*\*2|²|/\s*s(?:ec)?)|[ .*]s\^?-2)")
# Both forms of an AT2 file's last header line: "NPTS= 2000, DT= .01 SEC" and "2000 .01 NPTS, DT".
_AT2_SIZES = (
    re.compile(r"NPTS\s*=\s*(\d{1,12})[\s,;]*DT\s*=\s*([-+]?\d*[.,]?\d+(?:E[-+]?\d+)?)", re.IGNORECASE),
    re.compile(r"^\s*(\d{1,12})[\s,]+(\S+?)[\s,]+NPTS[\s,]+DT", re.IGNORECASE),
)
_AT2_VALUE = re.compile(r"\S(?:[^\s-]|(?<=[eEdD])-)*")  # in fixed columns, a minus may be all that parts two
_AT2_HEADER_LINES = 20


@dataclass(frozen=True, eq=False)
class Series:
    """`unit` is what the file says of its values, if anything."""

    abscissae: Floats
    values: Floats
    unit: str = ""


def acceleration_size(unit: str) -> float | None:
    """In m/s2; None unless this is a unit of acceleration."""
    unit = unit.strip().lower()
    named = {"g": STANDARD_GRAVITY, "%g": STANDARD_GRAVITY / 100, "gal": 0.01, "gals": 0.01}
    if found := _PER_SECOND_SQUARED.fullmatch(unit):
        length = UNITS.get(found[1])
        return length.size if length and length.dimension == dim.LENGTH else None
    return named.get(unit)


def read_series(
    data: bytes, file: str, noun: str = "time", column: str | None = None, step: float | None = None
) -> Series:
    """`noun` is what the first column holds. `column` picks the values from a wider table, by heading or
    number. With `step`, the table is one column of values that far apart."""
    if PurePath(file).suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods"):
        raise DeckError("a workbook cannot be read here; save the sheet as CSV", Location(file))
    text = decode(data, file)
    lines = text.split("\n")
    for index, line in enumerate(lines[:_AT2_HEADER_LINES]):
        if found := next(filter(None, (form.search(line[:200]) for form in _AT2_SIZES)), None):
            if noun != "time":
                raise DeckError(
                    "this is an accelerogram; `framecli spectrum` gives its spectrum", Location(file)
                )
            if step or column:
                raise DeckError("an AT2 file has its own time step and no columns to choose", Location(file))
            return _peer_record(lines, index, found, file)
    if file.lower().endswith(".at2"):
        raise DeckError("this AT2 file has no line such as `NPTS= 2000, DT= .01 SEC`", Location(file))
    return _table(text, lines, file, noun, column, step)


def order_fault(abscissae: Floats, noun: str) -> tuple[int, str] | None:
    """The first row that is out of order, and why."""
    if abscissae[0] < 0:
        return 0, f"the {noun} must not be negative, but is {abscissae[0]:g}"
    for row in np.flatnonzero(np.diff(abscissae) < 0)[:1].tolist():
        return row + 1, f"the {noun} runs backwards, from {abscissae[row]:g} to {abscissae[row + 1]:g}"
    if abscissae[-1] == abscissae[0]:
        return len(abscissae) - 1, f"at least two different {noun}s are needed"
    return None


def _peer_record(lines: list[str], last_header: int, sizes: re.Match[str], file: str) -> Series:
    where, header = Location(file, last_header + 1), " ".join(lines[:last_header])
    count, step = int(sizes[1]), plain_number(sizes[2].replace(",", "."))
    if count < 2 or step is None or step <= 0:
        raise DeckError("NPTS must be at least 2, and DT positive", where)
    if other := re.search(r"(velocity|displacement) time", header, re.IGNORECASE):
        raise DeckError(f"this is a record of {other[1].lower()}, not of acceleration", Location(file))
    values = [
        _number(word[0].replace(",", "."), Location(file, number, word.start() + 1))
        for number, line in enumerate(lines[last_header + 1 :], last_header + 2)
        for word in _AT2_VALUE.finditer(line)
    ]
    if len(values) < count or any(values[count:]):  # the last line may be padded with zeros
        cause = "; it was cut short" * (len(values) < count)
        raise DeckError(f"NPTS is {count:,}, but the file holds {len(values):,} values{cause}", where)
    unit = re.search(r"UNITS OF\s+([^\s,.]+)", header, re.IGNORECASE)
    return Series(step * np.arange(count), np.array(values[:count]), unit[1].lower() if unit else "g")


def _table(
    text: str, lines: list[str], file: str, noun: str, column: str | None, step: float | None
) -> Series:
    rows = text_rows(text, file, _numbers_in)
    rows = rows[next((k for k, row in enumerate(rows) if _numbers_in(_cells(row))), len(rows)) :]
    if not rows:
        raise DeckError(f"there are no rows of numbers here, such as `{noun}, value`", Location(file))
    filled = [k for k, cell in enumerate(rows[0]) if cell]
    if (len(filled) == 1) != bool(step):
        cause = "one column: give its time step, dt" if not step else "its own times, so it takes no dt"
        raise DeckError(f"the table has {cause if noun == 'time' else 'only one column'}", rows[0].where())
    headings = _headings(lines, rows[0], filled)
    chosen = filled if step else _chosen(headings, column, noun, rows[0].where())
    numbers = _numbers(rows, chosen, filled)
    abscissae = (
        step * np.arange(len(rows)) if step else numbers[0] * _seconds(headings[chosen[0]], noun, file)
    )
    if fault := order_fault(abscissae, noun):
        raise DeckError(fault[1], rows[fault[0]].where(chosen[0]))
    return Series(abscissae, numbers[-1], headings[chosen[-1]][1])


def _cells(row: Seq) -> list[str]:
    return row  # type: ignore[return-value]


def _numbers_in(cells: list[str]) -> int:
    """Scores a row of nothing but numbers. The first such row settles how the table is split."""
    filled = [cell for cell in cells if cell]
    return min(len(filled), 2) * all(_NUMERIC.fullmatch(cell[:60]) for cell in filled)


def _headings(lines: list[str], first: Seq, filled: list[int]) -> dict[int, tuple[str, str]]:
    """Each column's name and unit, from the line above the numbers, or the two where units have their own."""
    headings = dict.fromkeys(filled, ("", ""))
    above = [(n, line) for n, line in enumerate(lines[: first.where().line - 1], 1) if re.search(r"\w", line)]
    fits: Callable[[list[str]], int] = lambda cells: len(list(filter(None, cells))) == len(filled)  # noqa: E731
    for number, line in above[-2:]:
        found = text_rows(line.lstrip("#% "), first.file, fits, number)
        cells = [cell for cell in _cells(found[0]) if cell] if found else []
        if cells and not line.lstrip().startswith("#") and _is_broken_row(cells, len(filled)):
            raise DeckError(f"expected {len(filled)} numbers in this row", Location(first.file, number))
        for index, cell in zip(filled, cells, strict=False) if len(cells) == len(filled) else ():
            parts = _HEADING.fullmatch(cell[:200])
            assert parts
            name, unit = parts[1], parts[2] or parts[3] or ""
            if not unit and (acceleration_size(name) or name in ("s", "sec", "ms")):
                name, unit = "", name
            headings[index] = (keyword(name) or headings[index][0], unit)
    return headings


def _is_broken_row(cells: list[str], width: int) -> bool:
    """A mistyped first row must not pass for a title."""
    return len(cells) <= width and plain_number(cells[0].replace(",", ".").rstrip(".;")) is not None


def _chosen(
    headings: dict[int, tuple[str, str]], column: str | None, noun: str, where: Location
) -> list[int]:
    """The columns of the abscissae and of the values."""
    first = next((k for k, (name, _) in headings.items() if name in _ABSCISSAE), next(iter(headings)))
    others = [k for k in headings if k != first]
    if column is None and len(others) == 1:
        return [first, others[0]]
    wanted = keyword(column or ("sa" if noun == "period" else ""))
    for place, index in enumerate(headings, 1):
        if index != first and wanted and wanted in (headings[index][0], str(place)):
            return [first, index]
    names = listing(headings[k][0] or str(place) for place, k in enumerate(headings, 1) if k != first)
    if column:
        raise DeckError(f"there is no column {quoted(column)} of values; the table has {names}", where)
    hint = "choose one as `column`, or if these are decimal commas, part the columns with semicolons"
    raise DeckError(f"the table has {len(others)} columns of values ({names}); {hint}", where)


def _seconds(heading: tuple[str, str], noun: str, file: str) -> float:
    name, unit = heading
    if name.startswith("freq") or unit.lower() == "hz":
        raise DeckError(f"the first column must be the {noun}, not a frequency", Location(file))
    if unit.lower() in ("", "secs", "second", "seconds"):
        return 1.0
    known = UNITS.get(spelling(unit, any_case=True) or "")
    if not known or known.dimension != dim.TIME:
        raise DeckError(f"the {noun} is in {quoted(unit)}; it must be in s or ms", Location(file))
    return known.size


def _numbers(rows: list[Seq], chosen: Sequence[int], filled: list[int]) -> Floats:
    """(chosen, rows)"""
    decimals = Decimals(cell for row in rows for cell in _cells(row))
    numbers = []
    for row in rows:
        cells = _cells(row)
        if [k for k, cell in enumerate(cells) if cell] != filled:
            raise DeckError(f"expected {len(filled)} numbers in this row, as in the first", row.where())
        for index in chosen:
            try:
                numbers.append(_number(decimals.plain(cells[index]), row.where(index)))
            except NumberError as error:
                raise DeckError(str(error), row.where(index)) from None
    return np.array(numbers).reshape(len(rows), -1).T


def _number(text: str, where: Location) -> float:
    value = plain_number(text.replace("D", "E").replace("d", "e"))
    if value is None:
        raise DeckError(f"{quoted(text)} is not a finite number", where)
    return value
