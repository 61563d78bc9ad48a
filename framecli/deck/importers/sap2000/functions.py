"""The functions of loads: listed, or for time also built in or in a file beside the model."""

from pathlib import PureWindowsPath

import numpy as np

from framecli.deck.decoding import decode, plain_characters
from framecli.deck.importers.sap2000.nonlinear_parts import Skipped
from framecli.deck.importers.sap2000.records import SapRow
from framecli.deck.importers.sap2000.source import SapSource
from framecli.deck.units.numbers import plain_number
from framecli.deck.wording import quoted
from framecli.errors import DeckError, Location
from framecli.model.arrays import Floats

MOST_POINTS = 1_000_000
_TABLES = "FUNCTION - TIME HISTORY - "
_WAVES = {"SINE": np.sin, "COSINE": np.cos}


def time_function(source: SapSource, load: SapRow) -> Floats:
    """The points (points, 2) of a load's function, at the times of its case. Some may be before 0."""
    kind, rows = _function_rows(source, load)
    points = _points(source, kind, rows)
    times = points[:, 0] * load.size("TimeFactor", 1.0) + load.number("ArrivalTime", 0.0)
    if not np.isfinite(points).all() or len(times) < 2 or (np.diff(times) < 0).any() or times[0] == times[-1]:
        raise Skipped(f"the times of its function {quoted(load.text('Function'))} do not ascend")
    return np.column_stack([times, points[:, 1]])


def _function_rows(source: SapSource, load: SapRow) -> tuple[str, list[SapRow]]:
    """The kind and the rows of a load's function of time."""
    name = load.text("Function")
    for table in source.tables.starting(_TABLES):
        if rows := [row for row in source.tables[table] if row.text("Name") == name]:
            return table.removeprefix(_TABLES), rows
    raise Skipped(f"the file does not define its function {quoted(name)}")


def listed_points(source: SapSource, tables: str, load: SapRow, *keys: str) -> list[SapRow]:
    """The rows of a load's function, each of which must be a point with these fields."""
    name = load.text("Function")
    for table in source.tables.starting(tables):
        rows = [row for row in source.tables[table] if row.text("Name") == name]
        if rows and all(key in row for row in rows for key in keys):
            return rows
    raise Skipped(f"the file does not list the points of its function {quoted(name)}")


def _points(source: SapSource, kind: str, rows: list[SapRow]) -> Floats:
    first = rows[0]
    if all("Time" in row and "Value" in row for row in rows):
        points = np.array([[row.number("Time"), row.number("Value")] for row in rows])
        return _repeated(first, points) if kind == "USER PERIODIC" else points
    if kind in _WAVES:
        steps = first.size("StepsPerCyc")
        cycles = np.arange(_count(first, steps * first.size("NumCycles")) + 1) / steps
        values = _WAVES[kind](2 * np.pi * cycles).round(15)
        return np.column_stack([first.size("Period") * cycles, first.number("Amplitude") * values])
    if kind == "RAMP":
        rise, height = first.size("RampTime"), first.number("Amplitude")
        return np.array([[0.0, 0.0], [rise, height], [max(rise, first.size("MaxTime")), height]])
    if kind == "FROM FILE":
        return _from_file(source, first)
    raise Skipped(f"functions of type {quoted(kind.lower())} are imported only with their points listed")


def _count(row: SapRow, points: float) -> int:
    if points > MOST_POINTS:
        raise Skipped(f"its function {quoted(row.text('Name'))} has over {MOST_POINTS:,} points")
    return round(points)


def _repeated(row: SapRow, points: Floats) -> Floats:
    cycles = _count(row, row.size("NumCycles", 1.0) * len(points)) // len(points)
    starts = points[-1, 0] * np.arange(cycles)
    times = np.maximum.accumulate((starts[:, None] + points[:, 0]).ravel())
    return np.column_stack([times, np.tile(points[:, 1], cycles)])


def _from_file(source: SapSource, row: SapRow) -> Floats:
    # The path is that on the computer which saved the model, so only its last part counts.
    name = PureWindowsPath(row.text("FileName")).name
    try:
        data = source.files.read(name)
    except DeckError:
        fact = f"its function is in the file {quoted(name)}, which is not beside this one"
        raise Skipped(f"{fact}; copy it into this folder under that name, and the case will run") from None
    has_times = row.word("DataType").startswith("time")
    numbers = _numbers(row, plain_characters(decode(data, name)[0]), name, 2 if has_times else 1)
    if not has_times:
        return np.column_stack([row.size("Interval") * np.arange(len(numbers)), numbers])
    if len(numbers) % 2:
        raise DeckError("the last time has no value", Location(name))
    return np.reshape(numbers, (-1, 2))


def _numbers(row: SapRow, text: str, name: str, per_point: int) -> list[float]:
    """The numbers in a function's file, which has the layout that its row states."""
    header, prefix = int(row.size("HeaderLines", 0.0)), int(row.size("PrefixChars", 0.0))
    per_line = per_point * int(row.size("PtsPerLine", 1.0))
    width = int(row.size("CharsPerItm")) if row.word("FormatType", "free") == "fixed" else 0
    lines = [line[prefix:] for line in text.splitlines()[header:]]
    # Commas are decimal signs only if there is no point, and spaces alone part all the numbers.
    decimal_comma = not any("." in line for line in lines) and all(
        len(line.replace(";", " ").split()) >= per_line for line in lines[:1]
    )
    numbers = []
    for number, line in enumerate(lines, header + 1):
        line = line.replace(",", "." if decimal_comma else " ").replace(";", " ")
        words = (
            [line[at : at + width] for at in range(0, len(line.rstrip()), width)] if width else line.split()
        )
        for word in words[:per_line]:
            if (value := plain_number(word.strip())) is None:
                raise DeckError(f"{quoted(word.strip())} is not a number", Location(name, number))
            numbers.append(value)
    return numbers


def between(points: Floats, duration: float) -> Floats:
    """The points of a function that bear on the time from 0 to the end of a duration."""
    times, values = points.T
    if times[-1] <= 0 or times[0] >= duration:
        return np.array([[0.0, 0.0], [duration, 0.0]])
    kept = points[np.searchsorted(times, 0.0) : np.searchsorted(times, duration) + 1]
    return np.vstack([[0.0, np.interp(0.0, times, values)], kept]) if times[0] < 0 else kept
