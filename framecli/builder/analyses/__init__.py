"""`analyses`. Each type in the registry has a module here, imported only when a deck asks for it, with:

- `KEYS`: a tuple of its `Key`s, without `type`;
- `read(context, values) -> Analysis`: called once those keys have been read without error, and after all
  the other blocks. `context.analyses` holds the entries above it, and `Name("analysis")` reads any of them.
"""

from importlib import import_module

from framecli.analyses.registry import KINDS
from framecli.builder.context import DeckContext
from framecli.builder.items import Invalid, Item
from framecli.builder.keys import Key, KeyMap, Kind, Named
from framecli.builder.scalars import Word
from framecli.deck.tree import Map
from framecli.model.model import Analysis


def keys_of(kind: str) -> KeyMap:
    module = import_module(f"{__name__}.{kind}")
    return KeyMap(Key("type", Word((kind,)), "The kind of analysis.", required=True), *module.KEYS)


class AnalysisEntry(Kind):
    """A map whose `type` decides its other keys; read as an `Analysis`."""

    def read(self, context: DeckContext, item: Item) -> Analysis:
        if not isinstance(item.node, Map):
            raise item.expected("a map with a `type`")
        typed = item.find("type")
        if typed is None:
            raise Invalid("'type' is missing")
        kind = context.require(Word(tuple(KINDS)), typed)
        values = keys_of(kind).read(context, item)
        return import_module(f"{__name__}.{kind}").read(context, values)


ANALYSES = Key("analyses", Named("analysis", AnalysisEntry()), "Analyses to run after the static cases.")


def read_analyses(context: DeckContext, item: Item) -> None:
    context.analyses = {}
    for entry in context.entries(ANALYSES, item):
        if (analysis := context.read(ANALYSES.named.kind, entry)) is not None:
            context.analyses[entry.key] = analysis
