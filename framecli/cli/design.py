"""`framecli design`."""

from collections.abc import Mapping
from pathlib import Path

import click

from framecli.cli import files, terminal
from framecli.cli.batch import Batch
from framecli.cli.design_job import DesignJob, SizedOutcome, SizingJob
from framecli.cli.destination import destination
from framecli.cli.options import (
    encoding_option,
    file_names,
    ignore_unsupported_option,
    output_option,
    set_option,
    solver_option,
)
from framecli.cli.sources import named_decks, only
from framecli.report.formats import FORMATS

_FORMATS = [name for name in FORMATS if name != "vtu"]


@click.command()
@click.argument("deck", shell_complete=file_names)
@output_option()
@click.option(
    "--format",
    "format_name",
    type=click.Choice(_FORMATS, case_sensitive=False),
    help="By default, that of the suffix of -o, or else text. csv writes a folder of tables.",
)
@click.option(
    "--member",
    "members",
    multiple=True,
    metavar="NAME",
    help="Only this member, with its calculation line by line; a name or a pattern. Repeatable.",
)
@click.option("--summary", is_flag=True, help="Only the verdict and the take-off.")
@click.option(
    "--size", is_flag=True, help="First give the sections under `select` the lightest sizes that pass."
)
@click.option(
    "--write",
    metavar="FILE",
    shell_complete=file_names,
    help="With --size: write the sized deck, comments and all. It may be DECK itself.",
)
@set_option
@solver_option
@ignore_unsupported_option
@encoding_option
def design(
    deck: str,
    output: str | None,
    format_name: str | None,
    members: tuple[str, ...],
    summary: bool,
    size: bool,
    write: str | None,
    overrides: Mapping[str, str],
    solver: str,
    ignore_unsupported: bool,
    encoding: str | None,
) -> None:
    """Check the steel members of DECK (- for standard input) to the code in its `design` block.

    \b
    Examples:
      framecli design shed.yaml
      framecli design shed.yaml --member rafL2
      framecli design shed.yaml -o checks.html
      framecli design shed.yaml --size --write sized.yaml

    The report is always written. The exit status is then 4 if any member fails or could not be checked.
    """
    source = only(named_decks([deck], ignore_unsupported, encoding))
    target = destination(output, format_name, [source])
    if target.format.name not in _FORMATS:
        raise click.UsageError(
            f"design writes no {target.format.name} file; `framecli plot` draws the utilisation."
        )
    settings = source, overrides, target.format.name, solver, members, summary
    path = target.each[0] if target.each else target.file
    if write is not None and not size:
        raise click.UsageError("--write needs --size.")
    if write is not None and (
        files.is_folder(write) or write in ("", "-") or (path and path.resolve() == Path(write).resolve())
    ):
        raise click.UsageError("--write takes the name of a file, other than that of -o.")
    with Batch() as batch:
        (outcome,) = batch.run([SizingJob(*settings, write) if size else DesignJob(*settings)])
        if path and outcome.output is not None:
            files.write(path, outcome.output, batch.inputs)
        elif isinstance(outcome.output, bytes):
            terminal.show(outcome.output, as_file=target.format.name != "text")
        terminal.complain(outcome.messages())
        if write and isinstance(outcome, SizedOutcome):
            files.write(Path(write), outcome.deck, files.Inputs(map(source.beside, outcome.files)))
    raise SystemExit(outcome.status)
