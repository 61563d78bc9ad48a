"""`framecli check`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import click

from framecli.cli import files, terminal
from framecli.cli.check_job import CheckJob
from framecli.cli.jobs import CHECK_FAILED, Outcome, run_jobs
from framecli.cli.options import ignore_unsupported_option, set_option, solver_option
from framecli.cli.sources import Source, found_decks
from framecli.errors import FramecliError


@click.command()
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@click.option("--update", is_flag=True, help="Record each deck's results in NAME.expected.json beside it.")
@click.option("--junit", type=click.Path(dir_okay=False, path_type=Path), help="Also write JUnit XML here.")
@set_option
@solver_option
@ignore_unsupported_option
def check(
    paths: Sequence[str],
    update: bool,
    junit: Path | None,
    overrides: Mapping[str, str],
    solver: str,
    ignore_unsupported: bool,
) -> None:
    """Solve decks, or folders of decks, and compare each with its `expect` and its NAME.expected.json.

    A deck with nothing to compare fails, as does one whose equilibrium checks fail.

    \b
    Examples:
      framecli check decks/
      framecli check --update portal.yaml
      framecli check decks/ --junit results.xml
    """
    sources = found_decks(paths, ignore_unsupported)
    _guard_outputs(sources, update, junit)
    jobs = [CheckJob(source, overrides, solver, update) for source in sources]
    outcomes = []
    for source, outcome in zip(sources, run_jobs(jobs), strict=True):
        outcomes.append(_record(source, outcome))
        _announce(source, outcomes[-1])
    failed = sum(outcome.status != 0 for outcome in outcomes)
    terminal.say([f"{len(outcomes) - failed} passed, {failed} failed"])
    if junit:
        _write_junit(junit, sources, outcomes)
    raise SystemExit(max(outcome.status for outcome in outcomes))


def _guard_outputs(sources: Sequence[Source], update: bool, junit: Path | None) -> None:
    decks = [source.path for source in sources]
    baselines = [source.baseline for source in sources if source.baseline]
    if update and len(baselines) < len(sources):
        raise click.UsageError("--update needs files: standard input has nowhere to keep its results.")
    if update:
        files.refuse_overwriting(baselines, decks)
    if junit:
        files.refuse_overwriting([junit], [*decks, *map(str, baselines)])


def _record(source: Source, outcome: Outcome) -> Outcome:
    """The outcome once its new baseline, if any, has been written."""
    try:
        if outcome.output is not None and source.baseline:
            files.write(source.baseline, outcome.output)
    except FramecliError as error:
        return Outcome(error.exit_status, errors=error.problems)
    return Outcome(outcome.status, None, outcome.lines, outcome.warnings, outcome.errors)


def _announce(source: Source, outcome: Outcome) -> None:
    terminal.complain(outcome.messages())
    if outcome.status == 0:
        terminal.say([f"ok     {source.label} ({outcome.lines[0]})"])
    else:
        word = "FAILED" if outcome.status == CHECK_FAILED else "ERROR "
        terminal.say([f"{word} {source.label}", *(f"  {line}" for line in outcome.lines)])


def _write_junit(path: Path, sources: Sequence[Source], outcomes: Sequence[Outcome]) -> None:
    from framecli.report.junit import Verdict, junit

    verdicts = [
        Verdict(source.label, outcome.status, [*outcome.lines, *outcome.reasons(source)])
        for source, outcome in zip(sources, outcomes, strict=True)
    ]
    files.write(path, junit(verdicts))
