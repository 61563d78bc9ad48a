"""`framecli spectrum`."""

import math
import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

from framecli.cli import files, terminal
from framecli.cli.options import encoding_option, output_option
from framecli.cli.sources import named_decks, only
from framecli.deck.units import dimensions as dim
from framecli.deck.units.names import UNITS, unit_names
from framecli.deck.wording import quoted
from framecli.errors import DeckError, Location

if TYPE_CHECKING:
    from framecli.deck.tables.series import Series

_FORMATS = {".txt": "text", ".json": "json", ".csv": "csv"}
_MOST_PERIODS = 10_000
_STEP_ROUNDING = 1e-9  # of a step; a range that misses its end by less still includes it
_PERIODS = "0, 0.02:0.2:0.01, 0.22:1:0.02, 1.1:4:0.1, 4.5:10:0.5"


def _number(text: str, least: float = -math.inf) -> float:
    from framecli.deck.units.numbers import plain_number

    value = plain_number(text.strip())
    if value is None:
        raise click.BadParameter(f"{quoted(text)} is not a number.")
    if value < least:
        raise click.BadParameter(f"must be at least {least:g}, but is {value:g}.")
    return value


def _periods(ctx: click.Context, param: click.Parameter, typed: tuple[str, ...]) -> list[float]:
    periods: list[float] = []
    for part in filter(None, re.split(r"[,;\s]+", ",".join(typed) or _PERIODS)):
        first, *rest = (_number(word, 0.0) for word in part.split(":"))
        if rest and (len(rest) != 2 or not rest[1] or rest[0] < first):
            raise click.BadParameter(f"{quoted(part)} is not a range FIRST:LAST:STEP, such as 0.1:4:0.05.")
        last, step = rest or (first, 1.0)
        count = int(min((last - first) / step + _STEP_ROUNDING, _MOST_PERIODS)) + 1
        periods += [float(f"{first + k * step:.15g}") for k in range(count)]
        if len(periods) > _MOST_PERIODS:
            raise click.BadParameter(f"there are more than the limit of {_MOST_PERIODS:,} periods.")
    if not periods or not all(period == 0 or 1e-6 <= period <= 1e6 for period in periods):
        raise click.BadParameter("each period must be 0, or from 1e-6 to 1e6 s.")
    return periods


def _damping(ctx: click.Context, param: click.Parameter, typed: str) -> float:
    ratio = _number(typed.removesuffix("%"), 0.0) / (100 if typed.endswith("%") else 1)
    if ratio >= 1:
        raise click.BadParameter(f"must be under 1, but is {ratio:g}; 5% is 0.05.")
    return ratio


@click.command()
@click.argument("record")
@click.option(
    "--damping", default="0.05", callback=_damping, metavar="RATIO", help="Of critical; default 0.05."
)
@click.option(
    "--periods",
    "--period",
    multiple=True,
    callback=_periods,
    metavar="LIST",
    help="Seconds, as 0.2,0.5,1 or FIRST:LAST:STEP; default 102 from 0 to 10.",
)
@click.option(
    "--scale",
    default="1",
    callback=lambda _, __, typed: _number(typed),
    metavar="X",
    help="A factor on the record.",
)
@click.option(
    "--unit", metavar="UNIT", help="Of the record's accelerations, where it does not say: g, m/s2, ..."
)
@click.option(
    "--length",
    type=click.Choice(unit_names(dim.LENGTH), case_sensitive=False),
    metavar="UNIT",
    help="Give every result in this length and seconds.",
)
@click.option(
    "--dt",
    callback=lambda _, __, typed: typed and _number(typed, 1e-12),
    metavar="SECONDS",
    help="The time step of a record that is one column of accelerations.",
)
@click.option("--column", metavar="NAME", help="The heading or number of the accelerations, among several.")
@click.option(
    "--format",
    "form",
    type=click.Choice(list(_FORMATS.values()), case_sensitive=False),
    help="text, the default, json or csv.",
)
@output_option("Write to this file; its suffix picks the format.")
@encoding_option
def spectrum(
    record: str,
    damping: float,
    periods: list[float],
    scale: float,
    unit: str | None,
    length: str | None,
    dt: float | None,
    column: str | None,
    form: str | None,
    output: str | None,
    encoding: str | None,
) -> None:
    """Compute the elastic response spectrum of the accelerogram RECORD (- is standard input).

    RECORD is a table of time and acceleration, or a PEER AT2 file. Sd is the peak displacement relative to
    the ground, Sv = w Sd and Sa = w^2 Sd. A deck can name the CSV output as its `spectrum`.

    \b
    Examples:
      framecli spectrum RSN6_ELC180.AT2
      framecli spectrum record.csv --damping 2% --periods 0.1:4:0.05
      framecli spectrum record.csv --unit g --length m -o spectrum.csv
    """
    import numpy as np

    from framecli.analyses.dynamics.record_spectrum import record_spectrum
    from framecli.deck.tables.series import read_series
    from framecli.report.accelerogram import RecordUnits, render

    source = only(named_decks([record]))
    path = None if output is None or output == "-" else Path(output)
    form = form or (_FORMATS.get(path.suffix.lower()) if path and path.suffix else "text")
    if form is None:
        raise click.UsageError(f"-o needs one of the suffixes {', '.join(_FORMATS)}, or --format.")
    files.refuse_overwriting([path] if path else [], [source.path])
    series = read_series(source.contents(), source.path, column=column, step=dt or None, encoding=encoding)
    terminal.complain(warning.format("warning") for warning in series.warnings)
    units = RecordUnits(*_units(series, unit, length, source.path))
    found = record_spectrum(series.abscissae, scale * series.values, np.array(periods), damping)
    content = render(form, found, units, source.label, series.abscissae)
    if path:
        files.write(path, content)
    else:
        terminal.show(content, as_file=form != "text")


def _units(
    series: "Series", unit: str | None, length: str | None, file: str
) -> tuple[str, str, float, float]:
    """The results' units of acceleration and of length, and what turns the record's numbers into each."""
    from framecli.deck.tables.series import acceleration_size

    unit = unit or series.unit
    if not unit:
        if length:
            raise click.UsageError("--length needs --unit, because the record does not give its own.")
        return "", "", 1.0, 1.0
    size = acceleration_size(unit)
    if size is None:
        message = f"{quoted(unit)} is not a unit of acceleration, such as g, m/s2, cm/s2 or in/s2; use --unit"
        raise DeckError(message, Location(file))
    own = next((name for name in unit_names(dim.LENGTH) if UNITS[name].size == size), None)
    shown = length or own or "m"
    factor = size / UNITS[shown].size
    return (f"{shown}/s2", shown, factor, factor) if length or own else (unit.lower(), shown, 1.0, factor)
