"""Keys as data. The builder reads every map through these definitions, so they describe the whole deck."""

from collections.abc import Iterator
from typing import Any

from framecli.builder.context import DeckContext, Kind
from framecli.builder.items import Item, Reported, Values
from framecli.deck.tree import Map
from framecli.deck.wording import are_missing, did_you_mean, has_minus, keyword, minus_ignored, quoted
from framecli.errors import listing
from framecli.immutable import record


class Key:
    """One key of a map: its name and aliases, the kind of its value, and its description in the schema."""

    def __init__(
        self, name: str, kind: Kind, description: str, aliases: tuple[str, ...] = (), required: bool = False
    ) -> None:
        self.name, self.kind, self.description = name, kind, description
        self.aliases, self.required = aliases, required

    @property
    def named(self) -> "Named":
        assert isinstance(self.kind, Named)
        return self.kind

    @property
    def noun(self) -> str:
        return self.named.noun


class KeyMap(Kind):
    """A map with these keys. `advice` answers keys that people try and that do not exist.

    The first key of `either` is required unless another of them is there.
    """

    def __init__(
        self, *keys: Key, advice: dict[str, str] | None = None, either: tuple[str, ...] = ()
    ) -> None:
        self.keys, self.advice, self.either = keys, advice or {}, either
        self._required = [key.name for key in keys if key.required]
        self._spelled = {name: key for key in keys for name in (key.name, *key.aliases)}
        self._folded = {keyword(name): key for name, key in self._spelled.items()}

    def __iter__(self) -> Iterator[Key]:
        return iter(self.keys)

    def find(self, typed: str) -> Key | None:
        return self._spelled.get(typed) or self._folded.get(keyword(typed))

    def read(self, context: DeckContext, item: Item) -> Values:
        values = self.gather(context, item)
        if not values.ok:
            raise Reported
        return values

    def gather(self, context: DeckContext, item: Item) -> Values:
        """The values that can be read; the errors of the rest are recorded."""
        values = self.match(context, item)
        node = item.node
        if not isinstance(node, Map):
            return values
        for name, typed in values.typed.items():
            value = context.read(self._spelled[name].kind, Item(node[typed], item, typed))
            if value is None:
                values.ok = False
            else:
                values[name] = value
        return values

    def match(self, context: DeckContext, item: Item) -> Values:
        """Checks the keys alone, filling `typed`."""
        values = Values(item)
        if not isinstance(item.node, Map):
            context.error(item, str(item.expected(f"a map such as {{{self.keys[0].name}: ...}}")))
            values.ok = False
            return values
        for typed in item.node:
            key = self.find(typed)
            if key and key.name not in values.typed:
                values.typed[key.name] = typed
                if typed != key.name and has_minus(typed):
                    context.warn(item, minus_ignored(typed))
                continue
            values.ok = False
            reason = (
                f"{quoted(typed)} repeats {quoted(values.typed[key.name])}" if key else self.unknown(typed)
            )
            context.error(item, reason, item.node.where_key(typed))
        missing = [name for name in self._required if name not in values.typed]
        if values.typed.keys().isdisjoint(self.either):
            missing += self.either[:1]
        # A key that seems to be missing is most likely the one that was misspelt.
        if values.ok and missing:
            context.error(item, are_missing([quoted(name) for name in missing]))
            values.ok = False
        return values

    def unknown(self, typed: str, noun: str = "key") -> str:
        advice = self.advice.get(keyword(typed))
        hint = f"; {advice}" if advice else did_you_mean(typed, self._spelled)
        hint = hint or f"; the {noun}s here are {listing((key.name for key in self.keys), 30)}"
        return f"unknown {noun} {quoted(typed)}{hint}"


@record
class Named(Kind):
    """A map from the user's names to values of one kind. Reads as a dict, with None for each that failed."""

    noun: str  # empty where the names are not declared here, so that messages keep their whole path
    kind: Kind
    table: bool = False  # whether a block of text or a file may stand for the map

    def read(self, context: DeckContext, item: Item) -> dict[str, Any]:
        names = item.named_entries(self.noun)
        return {name: context.read(self.kind, item.child(name, self.noun)) for name in names}
