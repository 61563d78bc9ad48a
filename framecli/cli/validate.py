"""`framecli validate`."""

from collections.abc import Mapping, Sequence

import click

from framecli.cli import terminal
from framecli.cli.jobs import Job, Outcome, run_jobs
from framecli.cli.options import ignore_unsupported_option, set_option
from framecli.cli.sources import found_decks


class ValidateJob(Job):
    def work(self) -> Outcome:
        from framecli import builder
        from framecli.report.page import model_counts

        tree = self.source.read()
        model = self.build(tree)
        builder.expectation(tree, self.overrides)
        return Outcome(lines=(f"{self.source.label}: ok: {model_counts(model)}",), warnings=model.warnings)


@click.command()
@click.argument("decks", nargs=-1, required=True, metavar="DECK...")
@set_option
@ignore_unsupported_option
def validate(decks: Sequence[str], overrides: Mapping[str, str], ignore_unsupported: bool) -> None:
    """Read and check each DECK (a file, a folder, or - for standard input) without solving it.

    A mechanism shows only when the deck is solved.

    \b
    Examples:
      framecli validate portal.yaml
      framecli validate decks/
    """
    worst = 0
    for outcome in run_jobs(
        [ValidateJob(source, overrides) for source in found_decks(decks, ignore_unsupported)]
    ):
        terminal.complain(outcome.messages())
        terminal.say(outcome.lines)
        worst = max(worst, outcome.status)
    raise SystemExit(worst)
