"""`framecli combinations`."""

from collections.abc import Mapping
from dataclasses import dataclass

import click

from framecli.cli import terminal
from framecli.cli.batch import Batch
from framecli.cli.inputs import NamedFiles
from framecli.cli.jobs import Job, Outcome
from framecli.cli.options import encoding_option, file_names, ignore_unsupported_option, set_option
from framecli.cli.sources import named_decks, only
from framecli.errors import DeckError


@dataclass(frozen=True)
class CombinationsJob(Job):
    """The listing of the combinations behind one deck's envelopes."""

    format_name: str = "text"
    envelopes: tuple[str, ...] = ()

    modules = ("framecli.builder",)

    def work(self, files: NamedFiles) -> Outcome:
        from framecli.deck.selection import matches
        from framecli.report.combinations import listed_combinations

        model = self.build(self.source.read(files), files)
        names = list(model.loads.envelopes)
        if not names:
            raise DeckError("the deck has no `envelopes` whose combinations could be listed", model.locate())
        chosen = matches("envelope", self.envelopes, names, model.locate(), "--case") or names
        output = listed_combinations(model, [name for name in names if name in chosen], self.format_name)
        return Outcome(output=output, warnings=model.warnings)


@click.command()
@click.argument("deck", shell_complete=file_names)
@click.option(
    "--case", "envelopes", multiple=True, metavar="NAME", help="Only this envelope; a name or a pattern."
)
@click.option(
    "--format",
    "format_name",
    type=click.Choice(["text", "csv", "json"], case_sensitive=False),
    default="text",
    help="text by default.",
)
@set_option
@ignore_unsupported_option
@encoding_option
def combinations(
    deck: str,
    envelopes: tuple[str, ...],
    format_name: str,
    overrides: Mapping[str, str],
    ignore_unsupported: bool,
    encoding: str | None,
) -> None:
    """List the combinations behind each envelope of DECK (- for standard input), without solving it.

    \b
    Examples:
      framecli combinations shed.yaml
      framecli combinations shed.yaml --case ULS --format csv > uls.csv
    """
    source = only(named_decks([deck], ignore_unsupported, encoding))
    with Batch() as batch:
        (outcome,) = batch.run([CombinationsJob(source, overrides, format_name, envelopes)])
        terminal.complain(outcome.messages())
        if isinstance(outcome.output, bytes):
            terminal.show(outcome.output, as_file=format_name != "text")
    raise SystemExit(outcome.status)
