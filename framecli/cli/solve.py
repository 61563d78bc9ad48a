"""`framecli solve`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import click

from framecli.cli import files, terminal
from framecli.cli.destination import Destination, destination
from framecli.cli.jobs import CHECK_FAILED, Job, Outcome, run_jobs
from framecli.cli.options import ignore_unsupported_option, set_option, solver_option
from framecli.cli.sources import Source, named_decks
from framecli.errors import FramecliError
from framecli.report.catalogue import TABLES
from framecli.report.formats import FORMATS, Part

MOST_STATIONS = 10_000


@dataclass(frozen=True)
class SolveJob(Job):
    format: str = "text"
    cases: tuple[str, ...] = ()
    solver: str = "auto"
    stations: int | None = None
    summary: bool = False
    nodes: tuple[str, ...] = ()
    members: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()

    def work(self) -> Outcome:
        from framecli import api
        from framecli.report.view import View, split_names

        model = self.build(self.source.read())
        view = View.matching(model, self.summary, self.nodes, self.members, self.tables)
        if view.tables == {"stations"} and not (self.stations or model.options.stations):
            raise FramecliError("--table stations needs --stations N")
        cases = list(split_names(self.cases, {*model.loads.names, *model.loads.envelopes, *model.analyses}))
        results = api.solve(model, cases=cases or None, solver=self.solver, stations=self.stations)
        failures = self.check_failures(results)
        output = FORMATS[self.format].render(results, view)
        return Outcome(CHECK_FAILED if failures else 0, output, warnings=results.warnings, errors=failures)


def _repeatable(flag: str, name: str, text: str) -> Any:
    return click.option(flag, name, multiple=True, metavar="NAME", help=f"{text} Repeatable.")


@click.command()
@click.argument("decks", nargs=-1, required=True, metavar="DECK...")
@click.option("-o", "--output", metavar="PATH", help="A file, whose suffix picks the format, or a folder/.")
@click.option("--format", "format_name", type=click.Choice(list(FORMATS), case_sensitive=False))
@_repeatable("--case", "cases", "Only this case, combination, envelope or analysis.")
@set_option
@solver_option
@ignore_unsupported_option
@click.option(
    "--stations",
    type=click.IntRange(2, MOST_STATIONS),
    metavar="N",
    help="Also give results at N evenly spaced points of each member.",
)
@click.option("--summary", is_flag=True, help="Only the governing values and the checks.")
@_repeatable("--node", "nodes", "Only this node, or those that match a pattern such as 'B*'.")
@_repeatable("--member", "members", "Only this member, or those that match a pattern.")
@_repeatable("--table", "tables", f"Only this table: {', '.join(TABLES)}.")
def solve(
    decks: Sequence[str],
    output: str | None,
    format_name: str | None,
    overrides: Mapping[str, str],
    ignore_unsupported: bool,
    **choices: Any,
) -> None:
    """Solve each DECK (- for standard input) and report the results.

    \b
    Examples:
      framecli solve portal.yaml
      framecli solve portal.yaml --case ULS --set span=8 --stations 11
      framecli solve tower.yaml --summary
      framecli solve tower.yaml --member 'col*' --table extremes
      framecli solve portal.yaml -o portal.json
      framecli solve *.yaml --format json -o results/
    """
    sources = named_decks(decks, ignore_unsupported)
    target = destination(output, format_name, sources)
    outcomes = run_jobs([SolveJob(source, overrides, target.format.name, **choices) for source in sources])
    deliver = _write_each if target.each else _write_together
    raise SystemExit(deliver(target, sources, outcomes))


def _write_each(target: Destination, sources: Sequence[Source], outcomes: Iterator[Outcome]) -> int:
    worst = 0
    for path, outcome in zip(target.each, outcomes, strict=True):
        terminal.complain(outcome.messages())
        worst = max(worst, outcome.status)
        try:
            if outcome.output is not None and not outcome.status:
                files.write(path, outcome.output)
        except FramecliError as error:
            terminal.complain([str(error)])
            worst = max(worst, error.exit_status)
    return worst


def _write_together(target: Destination, sources: Sequence[Source], outcomes: Iterator[Outcome]) -> int:
    statuses = []

    def parts() -> Iterator[Part]:
        for source, outcome in zip(sources, outcomes, strict=True):
            terminal.complain(outcome.messages())
            statuses.append(outcome.status)
            output = outcome.output if isinstance(outcome.output, bytes) else None
            yield Part(source.label, outcome.status, output, outcome.reasons(source))

    pieces = target.format.join(parts()) if len(sources) > 1 else (part.output or b"" for part in parts())
    if target.file is None:
        for piece in pieces:
            terminal.show(piece)
        return max(statuses)
    content = b"".join(pieces)
    if not any(statuses):
        files.write(target.file, content)
    elif min(statuses) <= CHECK_FAILED:
        terminal.complain([f"{target.file}: note: not written, because of the errors above"])
    return max(statuses)
