"""`framecli explain`."""

from collections.abc import Mapping
from pathlib import Path

import click

from framecli.cli import files, terminal
from framecli.cli.batch import Batch
from framecli.cli.explain_job import ExplainJob
from framecli.cli.inputs import inputs_at_risk
from framecli.cli.options import (
    encoding_option,
    file_names,
    ignore_unsupported_option,
    output_option,
    set_option,
)
from framecli.cli.sources import DeckSource, named_decks, only
from framecli.report.formats import FORMATS

_SUFFIXES = {name: FORMATS[name].suffixes for name in ("text", "md", "html", "json")} | {"mtx": (".mtx",)}


@click.command()
@click.argument("deck", shell_complete=file_names)
@output_option()
@click.option(
    "--format",
    "format_name",
    type=click.Choice(list(_SUFFIXES), case_sensitive=False),
    help="By default, that of the suffix of -o, or else text. mtx is Matrix Market: the stiffness, or in a "
    "folder the mass and the loads too.",
)
@click.option(
    "--case", "cases", multiple=True, metavar="NAME", help="Only this case or combination. Repeatable."
)
@click.option(
    "--member", "members", multiple=True, metavar="NAME", help="Only this member's matrices. Repeatable."
)
@click.option(
    "--keep", multiple=True, metavar="FREEDOM", help="Condense onto this freedom, such as B.uy. Repeatable."
)
@set_option
@ignore_unsupported_option
@encoding_option
def explain(
    deck: str,
    output: str | None,
    format_name: str | None,
    overrides: Mapping[str, str],
    ignore_unsupported: bool,
    encoding: str | None,
    cases: tuple[str, ...],
    members: tuple[str, ...],
    keep: tuple[str, ...],
) -> None:
    """Work through the static solution of DECK (- for standard input) by the stiffness method.

    \b
    Examples:
      framecli explain portal.yaml
      framecli explain portal.yaml --case wind --member BC
      framecli explain portal.yaml --keep B.ux -o working.html
      framecli explain tower.yaml --format mtx -o matrices/
    """
    source = only(named_decks([deck], ignore_unsupported, encoding))
    format_name, path, is_folder = _destination(None if output == "-" else output, format_name, source)
    if format_name == "mtx" and (members or keep):
        raise click.UsageError(
            "Matrix Market holds the whole system; for --member or --keep use --format json."
        )
    if path:
        files.refuse_overwriting([path], inputs_at_risk([source], [path]))
    with Batch() as batch:
        (outcome,) = batch.run([ExplainJob(source, overrides, format_name, is_folder, cases, members, keep)])
        terminal.complain(outcome.messages())
        if path is None and isinstance(outcome.output, bytes):
            terminal.show(outcome.output, as_file=format_name != "text")
        elif path and outcome.output is not None and not outcome.status:
            files.write(path, outcome.output, batch.inputs)
    raise SystemExit(outcome.status)


def _destination(
    output: str | None, format_name: str | None, source: DeckSource
) -> tuple[str, Path | None, bool]:
    """The format, the path to write, and whether that is a folder of matrices."""
    if output is None:
        return format_name or "text", None, False
    path = Path(output)
    if not files.is_folder(output):
        return format_name or _format_of(path), path, False
    if format_name == "mtx":
        return format_name, path, True
    format_name = format_name or "text"
    return format_name, path / (source.stem + _SUFFIXES[format_name][0]), False


def _format_of(path: Path) -> str:
    suffix = path.suffix.lower() or ".txt"
    for name, suffixes in _SUFFIXES.items():
        if suffix in suffixes:
            return name
    known = ", ".join(suffixes[0] for suffixes in _SUFFIXES.values())
    raise click.UsageError(f"explain writes no {suffix} file; use one of {known}, or add --format.")
