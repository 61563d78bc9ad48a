"""Kinds of value that name something: a node, a member, a pattern of them, a freedom."""

import fnmatch
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from framecli.builder.context import DeckContext, Kind
from framecli.builder.items import Invalid, Item, Reported, Values
from framecli.builder.keys import Key, KeyMap
from framecli.builder.lists import read_all
from framecli.builder.scalars import Number, Sign, Word, text_of
from framecli.deck import limits
from framecli.deck.selection import is_pattern
from framecli.deck.tree import Map, Seq
from framecli.deck.units.dimensions import Dimension
from framecli.deck.units.indices import RepeatedText
from framecli.deck.units.values import Text
from framecli.deck.wording import keyword, quoted, suggestion
from framecli.immutable import record
from framecli.model.kinds import FORCES, FREEDOMS

_MOST_MENTIONS = 3


def _declared(context: DeckContext, noun: str) -> Mapping[str, int]:
    if noun not in context.names:  # its whole block failed
        raise Reported
    return context.names[noun]


def _unknown(context: DeckContext, noun: str, name: str) -> Invalid | Reported:
    # A name that is wrong where it is declared would otherwise crowd out every other error.
    context.unknown_names[noun, name] += 1
    if context.unknown_names[noun, name] > _MOST_MENTIONS:
        return Reported()
    if noun == "support" and name in context.names.get("node", ()):
        return Invalid(f"node {quoted(name)} has no support")
    if noun == "case" and name in context.loads.envelopes:
        return Invalid(f"{quoted(name)} is an envelope, but this takes one load case or combination")
    if is_pattern(name):
        return Invalid(
            f"there is no {noun} {quoted(name)}; a pattern cannot stand here, so write names in full"
        )
    hint = _placeholder_hint(context, name) or suggestion(name, context.names[noun])
    return Invalid(f"there is no {noun} {quoted(name)}{hint}")


def _placeholder_hint(context: DeckContext, name: str) -> str:
    is_index = isinstance(name, RepeatedText) and name in name.indices
    if is_index or isinstance(context.numbers.parameters.get(name), Text):
        return f"; for its value, write <{name}>"
    if re.search("<.+>", name):
        return "; outside `repeat`, <...> is replaced only where it names a text parameter"
    return ""


@record
class Name(Kind):
    """The name of something declared under `DeckContext.names[noun]`; read as its index."""

    noun: str

    def read(self, context: DeckContext, item: Item) -> int:
        name = text_of(item, f"the name of a {self.noun}")
        index = _declared(context, self.noun).get(name)
        if index is None:
            raise _unknown(context, self.noun, name)
        return index


class CaseName(Kind):
    """A load case or a combination; read as its name."""

    def read(self, context: DeckContext, item: Item) -> str:
        Name("case").read(context, item)
        context.used_cases.add(str(item.node))
        return str(item.node)


@record
class Selection(Kind):
    """A name, a pattern, or a list of them; read as indices, each once."""

    noun: str

    def read(self, context: DeckContext, item: Item) -> Sequence[int]:
        if isinstance(item.node, Seq):
            return self._union(context, item)
        name = text_of(item, f"the name of a {self.noun}, a list of names or a pattern")
        index = _declared(context, self.noun).get(name)
        if index is not None:
            return (index,)
        if not is_pattern(name):
            raise _unknown(context, self.noun, name)
        if not (matches := self._matches(context, name)):
            raise Invalid(f"the pattern {quoted(name)} matches no {self.noun}")
        return matches

    def _union(self, context: DeckContext, item: Item) -> Sequence[int]:
        if not item.node:
            raise Invalid("the list is empty")
        refuse_repeats(text_of(entry, f"the name of a {self.noun}") for entry in item.each())
        parts = read_all(context, ((self, entry) for entry in item.each()))
        return tuple(dict.fromkeys(index for part in parts for index in part))

    def _matches(self, context: DeckContext, pattern: str) -> Sequence[int]:
        names, known = context.names[self.noun], context.patterns.get((self.noun, pattern))
        context.pattern_tests += len(names if known is None else known)
        if context.pattern_tests > limits.PATTERN_TESTS:
            raise Invalid(f"the deck's patterns pass the limit of {limits.PATTERN_TESTS:,} comparisons")
        if len(pattern) > limits.PATTERN_CHARACTERS:
            raise Invalid(f"the pattern is longer than the limit of {limits.PATTERN_CHARACTERS} characters")
        if known is None:
            matches = re.compile(fnmatch.translate(pattern)).match
            known = context.patterns[self.noun, pattern] = [k for name, k in names.items() if matches(name)]
        return known


def selected_by_key(context: DeckContext, noun: str, entry: Item) -> Sequence[int]:
    """What an entry's key, a name or a pattern, stands for; nothing once its error is on record."""
    try:
        return Selection(noun).read(context, Item(entry.key))
    except Invalid as error:
        context.error(entry, str(error), entry.where_key)
    except Reported:
        pass
    return ()


def analysis_types(context: DeckContext) -> dict[str, str]:
    """The type of each analysis as it is typed, for a look ahead at those that have not been read."""
    block, types = context.items.get("analyses"), {}
    for name in block.node if block and isinstance(block.node, Map) else ():
        typed = context.entry("analyses", name, "analysis").find("type")
        types[name] = keyword(typed.node) if typed and isinstance(typed.node, str) else ""
    return types


def refuse_repeats(names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise Invalid(f"{quoted(name)} is repeated in the list")
        seen.add(name)


def acts_on_dropped(freedom: int) -> str:
    return f"acts on {FREEDOMS[freedom]}, which `options.dofs` drops"


def require_components(
    context: DeckContext, values: Values, names: Sequence[str], local: bool = False
) -> None:
    """Refuses those of a map's keys, among the names, that are components which the model's type lacks."""
    for name in values:
        if name in names:
            try:
                require_component(context, names.index(name), local, names)
            except Invalid as error:
                raise context.refuse(values.at(name), str(error)) from None


def require_component(context: DeckContext, index: int, local: bool, names: Sequence[str] = FREEDOMS) -> None:
    """Refuses one of the six components where the model's type lacks it."""
    kind = context.type
    allowed = [k for k in kind.local if k < 3 or not kind.truss] if local else kind.freedoms
    if index not in allowed:
        axes = " in a member's local axes" if local else ""
        has = ", ".join(names[k] for k in allowed if k < len(names))
        raise Invalid(f"{kind.noun} has no {names[index]}{axes}; it has {has}")


@record
class Freedom(Kind):
    """A freedom that the model's type has, at a node or at a member's end; read as its index."""

    local: bool = False

    def read(self, context: DeckContext, item: Item) -> int:
        typed = keyword(text_of(item, "a freedom such as ux"))
        if typed in FORCES:
            raise Invalid(f"{typed} is a force; its freedom is {FREEDOMS[FORCES.index(typed)]}")
        index = FREEDOMS.index(Word(FREEDOMS).read(context, item))
        require_component(context, index, self.local)
        return index


@record
class Component(Number):
    """A number for one of six components, which the model's type must have."""

    index: int = 0
    names: Sequence[str] = FREEDOMS
    local: bool = False

    def read(self, context: DeckContext, item: Item) -> float:
        require_component(context, self.index, self.local, self.names)
        return super().read(context, item)


def components(
    names: Sequence[str],
    linear: Dimension,
    rotational: Dimension,
    description: str,
    sign: Sign = "any",
    axes: Literal["local", "nodal"] = "nodal",
) -> KeyMap:
    """A map with a number for each component: three along the axes, then three about them."""
    return KeyMap(
        *(
            Key(
                name,
                Component(linear if index < 3 else rotational, sign, index, names, axes == "local"),
                f"{description} {'along' if index < 3 else 'about'} {'xyz'[index % 3]}.",
            )
            for index, name in enumerate(names)
        )
    )
