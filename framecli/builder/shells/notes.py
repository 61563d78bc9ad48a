"""Errors and warnings about a mesh, which may be made again after the deck's text is gone."""

from typing import NamedTuple

from framecli.builder.context import DeckContext
from framecli.deck.wording import quoted
from framecli.errors import DeckError, Problem
from framecli.model.model import Model


class MeshNote(NamedTuple):
    """A message about one named entry of the deck."""

    block: str  # of the deck, such as "shells"
    name: str
    message: str

    @property
    def noun(self) -> str:
        return self.block.removesuffix("s").replace("_", " ")


class Notes:
    """Messages against named entries of the deck."""

    def __init__(self) -> None:
        self.errors: list[MeshNote] = []
        self.warnings: list[MeshNote] = []

    def error(self, block: str, name: str, message: str) -> None:
        self.errors.append(MeshNote(block, name, message))

    def warn(self, block: str, name: str, message: str) -> None:
        self.warnings.append(MeshNote(block, name, message))

    def relay(self, context: DeckContext) -> None:
        for record, notes in ((context.warn, self.warnings), (context.error, self.errors)):
            for note in notes:
                record(context.entry(note.block, note.name, note.noun), note.message)

    def raise_errors(self, model: Model) -> None:
        if self.errors:
            raise DeckError(
                [
                    Problem(f"{n.noun} {quoted(n.name)}: {n.message}", model.locate(n.block, n.name))
                    for n in self.errors
                ]
            )
