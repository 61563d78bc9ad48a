"""The slack bars of a case or an analysis. They are None when the model has no one-way bars."""

from collections.abc import Iterator, Sequence

from framecli.errors import listing
from framecli.model.model import Model
from framecli.model.results.parts import NAMES_IN_BRIEF, Column, Listing, Note, ResultPart


def slack_note(slack: Sequence[str] | None, label: str = "Slack bars") -> Iterator[Note]:
    if slack is not None:
        yield Note(listing(slack, len(slack)) or "none", label, brief=listing(slack, NAMES_IN_BRIEF))


def slack_listing(slack: Sequence[str] | None) -> Iterator[Listing]:
    if slack is not None:
        yield Listing("slack", "", [], [Column("member", "name", slack, "slack")])


def none_slack(model: Model) -> Iterator[ResultPart]:
    """What an analysis with `slack: false` says of its one-way bars."""
    if model.members.only.any():
        yield Note("none: with `slack: false` the one-way bars work both ways", "Slack bars")
        yield from slack_listing(())
