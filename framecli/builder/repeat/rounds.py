"""The entries of `repeat`, and the rounds of each: one for every set of values of its indices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from framecli.builder.context import DeckContext
from framecli.builder.items import NULLS, Invalid, Item, Reported
from framecli.builder.keys import Key, KeyMap
from framecli.builder.repeat import CONTROLS, READ_BEFORE, REPEAT
from framecli.builder.repeat.conditions import holds
from framecli.builder.repeat.loops import index_values, local_value, lone_parameter_hint
from framecli.builder.repeat.scope import Scope, names_in
from framecli.builder.scalars import check_name, text_of
from framecli.deck import limits
from framecli.deck.tree import Map
from framecli.deck.wording import quoted
from framecli.errors import LikelyCause, Location


class RoundError(Exception):
    """An input error in one round."""

    def __init__(self, message: str, where: Location, scope: Scope) -> None:
        self.message, self.where = message, replace(where, indices=str(scope))


@dataclass(frozen=True)
class Control:
    """An index, a parameter or a condition of an entry, which turns each scope into any number of others."""

    key: str  # one of the `CONTROLS`
    item: Item

    def scopes(self, scope: Scope) -> tuple[int, Iterator[Scope]]:
        """How many scopes it gives, and those."""
        try:
            return self._scopes(scope)
        except Invalid as error:
            raise RoundError(f"{self.item.label}: {error}", self.item.where, scope) from None

    def _scopes(self, scope: Scope) -> tuple[int, Iterator[Scope]]:
        name = self.item.key
        if self.key == "for":
            runs = index_values(self.item, scope)
            return sum(map(len, runs)), (scope.having(name, index) for index in chain(*runs))
        if self.key == "parameters":
            typed = scope.filled(text_of(self.item, "a number or text"))
            return 1, iter([scope.having(name, local_value(typed, scope))])
        condition = text_of(self.item, "a condition such as `i < 2`")
        if len(condition) > limits.CONDITION_CHARACTERS:
            raise Invalid(f"it is longer than the limit of {limits.CONDITION_CHARACTERS} characters")
        kept = [scope] if holds(condition, scope) else []
        return len(kept), iter(kept)

    def mentions(self, name: str) -> bool:
        return any(name in names_in(str(entry.node)) for entry in self.item.each())


@dataclass(frozen=True)
class RepeatEntry:
    """Some blocks of the deck, and the controls that repeat them. Those of outer entries come first."""

    item: Item
    controls: tuple[Control, ...]
    blocks: tuple[tuple[Key, Item], ...]

    def rounds(self, scope: Scope) -> Iterator[Scope]:
        return _rounds(self.controls, scope)

    def count(self, scope: Scope, most: int) -> int:
        """The number of rounds before the last `if`, or some number past `most`."""
        return _count(self.controls, scope, most)


def _rounds(controls: Sequence[Control], scope: Scope) -> Iterator[Scope]:
    if not controls:
        yield scope
        return
    for inner in controls[0].scopes(scope)[1]:
        yield from _rounds(controls[1:], inner)


def _count(controls: Sequence[Control], scope: Scope, most: int) -> int:
    while controls and controls[-1].key != "for":
        controls = controls[:-1]
    if not controls:
        return 1
    first, *rest = controls
    size, scopes = first.scopes(scope)
    if not 0 < size <= most:
        return size
    if not any(later.mentions(first.item.key) for later in rest):
        return size * max(1, _count(rest, next(scopes), most))
    total = size * limits.DEPENDENT_RANGE_ROUNDS
    for inner in scopes:
        if total > most:
            break
        total += max(0, _count(rest, inner, most) - limits.DEPENDENT_RANGE_ROUNDS)
    return total


def read_entries(
    context: DeckContext, item: Item, deck: KeyMap, outer: tuple[Control, ...] = ()
) -> Iterator[RepeatEntry]:
    """The entries of a `repeat`, each followed by those of any `repeat` inside it."""
    blocks = [key for key in deck if key.name not in (*READ_BEFORE, "parameters")]
    advice = dict.fromkeys(READ_BEFORE, "it holds for the whole deck, so put it outside `repeat`")
    keys = KeyMap(*CONTROLS, *blocks, advice=deck.advice | advice)
    for entry in () if item.node in NULLS else item.each():
        values = keys.match(context, entry)
        if not values.ok:
            raise Reported
        controls = outer
        for key in ("for", "parameters"):
            for index in _declared(context, values.at(key), controls) if key in values.typed else ():
                controls += (Control(key, index),)
                if key == "for" and (hint := lone_parameter_hint(index, context.numbers)):
                    context.warnings.append(LikelyCause(f"{index.label}: {hint}", index.where))
        if "if" in values.typed:
            controls += (Control("if", values.at("if")),)
        held = [(key, values.at(key.name)) for key in blocks if key.name in values.typed]
        if not held:
            raise context.refuse(entry, "this entry has nothing to repeat; put blocks such as `nodes` in it")
        yield RepeatEntry(entry, controls, tuple((key, block) for key, block in held if key is not REPEAT))
        if REPEAT.name in values.typed:
            yield from read_entries(context, values.at(REPEAT.name), deck, controls)


def _declared(context: DeckContext, item: Item, earlier: Sequence[Control]) -> list[Item]:
    """The entries of a `for` or of `parameters`, whose names must be new."""
    if not isinstance(item.node, Map):
        raise context.refuse(item, str(item.expected("a map such as {i: 0..3}")))
    if len(earlier) + len(item.node) > limits.NESTING:
        raise context.refuse(item, f"the indices and parameters pass the limit of {limits.NESTING}")
    entries = [item.child(name) for name in item.node]
    for entry in entries:
        context.insist(entry, check_name, entry.key)
        if entry.key in context.numbers.parameters:
            raise context.refuse(entry, f"{quoted(entry.key)} is a parameter of the deck; rename one of them")
        if any(control.item.key == entry.key for control in earlier):
            raise context.refuse(entry, f"{quoted(entry.key)} is an index already")
    return entries
