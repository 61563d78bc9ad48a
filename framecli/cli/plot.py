"""`framecli plot`."""

import math
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click

from framecli.cli import files, terminal
from framecli.cli.batch import Batch
from framecli.cli.inputs import inputs_at_risk
from framecli.cli.options import (
    encoding_option,
    file_names,
    ignore_unsupported_option,
    output_option,
    set_option,
    solver_option,
    words,
)
from framecli.cli.plot_job import MOST_PICTURES, PlotJob
from framecli.cli.sources import DeckSource, named_decks, only
from framecli.report.plots.choices import FORMATS, VIEWS, Choices, Cut

SHOWS = (
    *("model", "loads", "reactions", "deflection", "N", "V", "M", "T", "shells", "modes"),
    *("influence", "history", "response", "spectrum", "hinges", "curve", "mechanism", "all"),
)
_CHOICES = ("view", "cut", "modes", "names", "local_axes", "magnify", "size")


def _finite(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise ValueError(text)
    return value


def _view(context: click.Context, option: click.Parameter, typed: str | None) -> tuple[float, float] | None:
    if typed is None or typed.lower() in VIEWS:
        return VIEWS[typed.lower()] if typed else None
    try:
        azimuth, elevation = map(_finite, typed.split(","))
    except ValueError:
        raise click.BadParameter(f"use {', '.join(VIEWS)}, or two angles such as 30,20.") from None
    return azimuth, elevation


def _cut(context: click.Context, option: click.Parameter, typed: str | None) -> Cut | None:
    if typed is None:
        return None
    axis, _, value = typed.lower().partition("=")
    try:
        return Cut(["x", "y", "z"].index(axis.strip()), _finite(value))
    except ValueError:
        raise click.BadParameter(
            f"{typed!r} is not a plane such as y=0 or z=3.5, in the deck's units."
        ) from None


def _modes(context: click.Context, option: click.Parameter, typed: tuple[str, ...]) -> tuple[int, ...]:
    modes: list[int] = []
    for part in _split(context, option, typed):
        found = re.fullmatch(r"([1-9][0-9]{0,5})(?:-([1-9][0-9]{0,5}))?", part)
        span = range(int(found[1]), int(found[2] or found[1]) + 1) if found else ()
        if not 0 < len(span) <= MOST_PICTURES:
            raise click.BadParameter(
                f"{part!r} is not a mode such as 2, or up to {MOST_PICTURES} such as 1-6."
            )
        modes += span
    return tuple(dict.fromkeys(modes))


def _split(context: click.Context, option: click.Parameter, typed: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(part.strip() for text in typed for part in text.split(","))


def _number(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
    if value is not None and math.isnan(value):
        raise click.BadParameter("it must be a number.")
    return value


@click.command()
@click.argument("deck", shell_complete=file_names)
@output_option(
    "A .svg, .png or .pdf file, or a folder/ for a file a picture. Default: the deck's name with .svg."
)
@click.option("--format", "format_name", type=click.Choice(FORMATS, case_sensitive=False))
@click.option(
    "--case",
    "cases",
    multiple=True,
    metavar="NAME",
    help="This case, combination, envelope or analysis; a name or a pattern. Repeatable.",
)
@click.option(
    "--show",
    "shows",
    multiple=True,
    metavar="WHAT",
    callback=_split,
    shell_complete=words(SHOWS),
    help=f"Only these pictures: {', '.join(SHOWS)}, or a component such as Mz. Repeatable.",
)
@click.option(
    "--view",
    metavar="VIEW",
    callback=_view,
    shell_complete=words(VIEWS),
    help=f"Of a space model: {', '.join(VIEWS)}, or AZIMUTH,ELEVATION in degrees.",
)
@click.option("--at", "cut", metavar="PLANE", callback=_cut, help="Only one frame line or floor: y=0, z=3.5.")
@click.option("--member", "members", multiple=True, metavar="NAME", help="Only these members. Repeatable.")
@click.option("--shell", "shells", multiple=True, metavar="NAME", help="Only these shells. Repeatable.")
@click.option("--node", "nodes", multiple=True, metavar="NAME", help="Whose histories to draw. Repeatable.")
@click.option("--mode", "modes", multiple=True, metavar="N", callback=_modes, help="Only these modes: 1-3,7.")
@click.option("--names/--no-names", default=None, help="Names on every picture, or on none.")
@click.option("--local-axes", is_flag=True, help="Add the local axes to the picture of the model.")
@click.option(
    "--magnify",
    type=click.FloatRange(1e-12, 1e12),
    callback=_number,
    metavar="FACTOR",
    help="Of deflections; 1 is true scale.",
)
@click.option(
    "--size",
    type=click.FloatRange(0.25, 10),
    default=1.0,
    callback=_number,
    metavar="FACTOR",
    help="Draw the structure larger or smaller, with text and symbols as they are.",
)
@click.option(
    "--dpi", type=click.IntRange(20, 1200), default=150, metavar="N", help="Of a PNG; 150 by default."
)
@set_option
@solver_option
@ignore_unsupported_option
@encoding_option
def plot(
    deck: str,
    output: str | None,
    format_name: str | None,
    overrides: Mapping[str, str],
    ignore_unsupported: bool,
    encoding: str | None,
    **options: Any,
) -> None:
    """Draw the model in DECK (- for standard input) and its results.

    With no options this is one sheet: the model, the last combination, and each envelope and analysis. An
    unstable deck gets a picture of its mechanism, and exit status 3.

    \b
    Examples:
      framecli plot portal.yaml
      framecli plot portal.yaml --case ULS --show M,deflection -o uls.png
      framecli plot portal.yaml --show model --local-axes -o model.svg
      framecli plot portal.yaml --case '*' -o cases.pdf
      framecli plot tower.yaml --at y=0 --case wind -o figures/
      framecli plot tower.yaml --show modes --mode 1-3 --view 60,15 -o modes.png
    """
    source = only(named_decks([deck], ignore_unsupported, encoding))
    path, format_name, separate = _destination(source, output, format_name)
    if path:
        files.refuse_overwriting([path], inputs_at_risk([source], [path]))
    choices = Choices(**{name: options.pop(name) for name in _CHOICES})
    job = PlotJob(source, overrides, choices, format_name, separate, **options)
    with Batch() as batch:
        (outcome,) = batch.run([job])
        terminal.complain(outcome.messages())
        if path is None and isinstance(outcome.output, bytes):
            terminal.show(outcome.output, as_file=True)
        elif path and outcome.output is not None:
            files.write(path, outcome.output, batch.inputs)
            if outcome.status or output is None:
                note = "the mechanism is drawn here" if outcome.status else "written"
                terminal.complain([f"{path}: note: {note}"])
    raise SystemExit(outcome.status)


def _destination(
    source: DeckSource, output: str | None, format_name: str | None
) -> tuple[Path | None, str, bool]:
    """The path (None for standard output), the format, and whether the path is a folder."""
    if output == "-":
        if format_name not in (None, "svg"):
            raise click.UsageError("only SVG can go to standard output; add -o FILE.")
        return None, "svg", False
    if output is None:
        path = Path(f"{source.stem}.{format_name or 'svg'}")
        if os.path.lexists(path) and not files.is_our_picture(path):
            raise click.UsageError(f"{path} exists, and framecli did not draw it; name a file with -o.")
        return path, format_name or "svg", False
    path = Path(output)
    if files.is_folder(output):
        return path, format_name or "svg", True
    suffix = path.suffix.lower().lstrip(".")
    if not format_name and suffix not in FORMATS:
        raise click.UsageError(
            "-o needs a name that ends in .svg, .png or .pdf, or a folder/; or add --format."
        )
    if format_name and suffix in FORMATS and suffix != format_name:
        raise click.UsageError(f"--format {format_name} does not suit a file named {path.name}.")
    return path, format_name or suffix, False
