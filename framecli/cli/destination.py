"""Where the output of `solve` or `design` goes, and in which format."""

import os
from collections.abc import Sequence
from pathlib import Path

import click

from framecli.cli import files
from framecli.cli.inputs import inputs_at_risk
from framecli.cli.sources import DeckSource
from framecli.immutable import record
from framecli.report.formats import FORMATS, Format
from framecli.report.plots.choices import FORMATS as PICTURE_FORMATS

_FOLDER_ADVICE = "use --format csv -o FOLDER, or --pick PATH for one table."


@record
class Destination:
    """A format and a place: standard output, unless there is one file for all decks or a path for each."""

    format: Format
    file: Path | None = None
    each: Sequence[Path] = ()


def destination(output: str | None, format_name: str | None, sources: Sequence[DeckSource]) -> Destination:
    chosen = _choose(None if output == "-" else output, format_name, sources)
    if not chosen.each and not chosen.format.suffixes:
        raise click.UsageError(f"--format {chosen.format.name} writes several files; {_FOLDER_ADVICE}")
    if not chosen.each and len(sources) > 1 and not chosen.format.joins:
        raise click.UsageError(f"--format {chosen.format.name} holds one deck a file; add -o FOLDER/.")
    outputs = [chosen.file] if chosen.file else chosen.each
    files.refuse_overwriting(outputs, inputs_at_risk(sources, outputs))
    return chosen


def _choose(output: str | None, format_name: str | None, sources: Sequence[DeckSource]) -> Destination:
    form = FORMATS[format_name or "text"]
    if output is None:
        return Destination(form)
    path, several = Path(output), len(sources) > 1
    if path.suffix.lower() == ".csv" and format_name in (None, "csv") and not files.is_folder(output):
        raise click.UsageError(f"CSV is a file for each table; {_FOLDER_ADVICE}")
    if not form.suffixes:
        folders = [path / _subfolder(source) for source in sources] if several else [path]
        return Destination(form, each=folders)
    new_folder = several and not path.suffix and not os.path.exists(path)
    if files.is_folder(output) or new_folder:
        return Destination(form, each=[path / (source.stem + form.suffixes[0]) for source in sources])
    return Destination(form if format_name else _format_of(path), file=path)


def _subfolder(source: DeckSource) -> str:
    """The name of a deck's own folder. The bare stem of `...yaml` would lead out of its parent."""
    return source.stem if source.stem.strip(".") else source.stem.replace(".", "_")


def _format_of(path: Path) -> Format:
    suffix = path.suffix.lower() or ".txt"
    for form in FORMATS.values():
        if suffix in form.suffixes:
            return form
    if suffix[1:] in PICTURE_FORMATS:
        advice = "`framecli plot` draws pictures, and -o NAME.html gives a report to print from a browser"
        raise click.UsageError(f"{click.get_current_context().info_name} writes no {suffix} file; {advice}.")
    known = ", ".join(form.suffixes[0] for form in FORMATS.values() if form.suffixes)
    raise click.UsageError(f"no format has the suffix {suffix!r}; use one of {known}, or add --format.")
