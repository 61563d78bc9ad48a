"""`framecli validate`."""

from collections.abc import Mapping, Sequence

import click

from framecli.cli import terminal
from framecli.cli.batch import Batch, batch_options
from framecli.cli.inputs import NamedFiles
from framecli.cli.jobs import Job, Outcome
from framecli.cli.options import decks_argument, encoding_option, ignore_unsupported_option, set_option
from framecli.cli.sources import found_decks


class ValidateJob(Job):
    """The reading and checking of one deck, without a solution."""

    modules = ("framecli.builder",)

    def work(self, files: NamedFiles) -> Outcome:
        from framecli import builder
        from framecli.report.page import model_counts

        tree = self.source.read(files)
        model = self.build(tree, files)
        builder.expectation(tree, self.overrides)
        return Outcome(lines=(f"{self.source.label}: ok: {model_counts(model)}",), warnings=model.warnings)


@click.command()
@decks_argument
@set_option
@ignore_unsupported_option
@encoding_option
@batch_options
def validate(
    decks: Sequence[str],
    overrides: Mapping[str, str],
    ignore_unsupported: bool,
    encoding: str | None,
    batch: Batch,
) -> None:
    """Read and check each DECK (a file, a folder, or - for standard input) without solving it.

    A mechanism shows only when the deck is solved.

    \b
    Examples:
      framecli validate portal.yaml
      framecli validate decks/
    """
    jobs = [ValidateJob(source, overrides) for source in found_decks(decks, ignore_unsupported, encoding)]
    worst = 0
    with batch:
        for outcome in batch.run(jobs):
            terminal.complain(outcome.messages())
            terminal.say(outcome.lines)
            worst = max(worst, outcome.status)
    raise SystemExit(worst)
