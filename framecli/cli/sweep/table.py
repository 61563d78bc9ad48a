"""`solve --pick`: a row of chosen results for each run."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import click

from framecli.cli import files, startup, terminal
from framecli.cli.batch import Batch
from framecli.cli.inputs import inputs_at_risk
from framecli.cli.jobs import Outcome
from framecli.cli.solve_job import SolveJob
from framecli.cli.sources import DeckSource
from framecli.cli.sweep.plan import is_table, variants
from framecli.cli.sweep.variant import Variant
from framecli.errors import DeckError, listing
from framecli.progress import stage
from framecli.report.formats import FORMATS
from framecli.report.queries.table import WRITERS, RunRow


def tabulate_runs(
    batch: Batch,
    decks: Sequence[SolveJob],
    sweeps: Sequence[str],
    output: str | None,
    format_name: str | None,
) -> int:
    """Runs each deck for each variant, writes the table, and returns the worst status."""
    file = None if output is None or output == "-" else _file(output)
    format_name = _format(format_name, file)
    write = WRITERS[format_name]
    if sweeps:
        startup.one_thread()  # before reading a workbook of rows loads NumPy
        decks = [replace(job, source=_snapshot(job.source)) for job in decks]
    sources = [job.source for job in decks]
    if file:
        files.refuse_overwriting([file], [*inputs_at_risk(sources, [file]), *filter(is_table, sweeps)])
    chosen = variants(sweeps, sources, decks[0].overrides)
    runs = [(job, variant) for job in decks for variant in chosen]
    jobs = [replace(job, overrides={**job.overrides, **variant.overrides}) for job, variant in runs]
    rows, said = [], set[str]()
    for (job, variant), outcome in zip(runs, batch.run(jobs), strict=True):
        _complain_once(outcome, variant, said)
        reasons = outcome.reasons(job.source)
        rows.append(
            RunRow(job.source.label, variant.labels, variant.values, outcome.status, outcome.picked, reasons)
        )
    with stage("write"):
        if file is None:
            terminal.show(write(rows), as_file=format_name != "text")
        elif any(row.queried and row.queried.cells for row in rows):
            files.write(file, write(rows), batch.inputs)
        else:
            terminal.complain([f"{file}: note: not written, because no run gave a result"])
    return max(row.status for row in rows)


def _file(output: str) -> Path:
    if files.is_folder(output):
        raise click.UsageError("--pick writes one table, so -o needs the name of a file.")
    return Path(output)


def _format(name: str | None, file: Path | None) -> str:
    suffix = file.suffix.lower() if file else ""
    name = name or ("text" if suffix in ("", *FORMATS["text"].suffixes) else suffix[1:])
    if name not in WRITERS:
        raise click.UsageError(f"--pick cannot write {name!r}; its formats are {listing(WRITERS)}.")
    return name


def _snapshot(source: DeckSource) -> DeckSource:
    """The deck as it is now, so that saving it midway does not change the sweep."""
    with suppress(DeckError):
        return replace(source, data=source.contents())
    return source


def _complain_once(outcome: Outcome, variant: Variant, said: set[str]) -> None:
    values = ", ".join(f"{name}={value}" for name, value in variant.overrides.items())
    fresh = [message for message in outcome.messages() if message not in said]
    said.update(fresh)
    terminal.complain(f"{message} [first at {values}]" if values else message for message in fresh)
