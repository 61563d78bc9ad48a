"""Adding what a round made to the deck's blocks. Each block's kind says how, so none is known by name."""

from framecli.builder.context import Kind
from framecli.builder.items import NULLS
from framecli.builder.keys import KeyMap, Named
from framecli.builder.lists import Either, ListOf
from framecli.builder.repeat.copies import made_twice
from framecli.deck.tree import Map, Node, Seq
from framecli.deck.wording import quoted
from framecli.errors import DeckError


def add_entry(target: Map, name: str, source: Map, typed: str, kind: Kind, is_named: bool = False) -> None:
    """Adds `source[typed]` to `target[name]`, changing what `target` holds in place.

    Lists of any length are joined, as a case's loads are, and so are maps of names. Settings must agree. What
    else `is_named` by the user, such as a node, can be made only once.
    """
    new = source[typed]
    if name not in target or (not is_named and _is_empty(target[name])):
        target.add(name, new, *source.marks[typed])
        return
    old = target[name]
    if isinstance(kind, ListOf):
        entries = target[name] = _as_list(target, name)
        added = _as_list(source, typed)
        entries.marks += added.marks
        entries.extend(added)
    elif isinstance(old, Map) and isinstance(new, Map) and (_holds_names(kind) or not is_named):
        add_entries(old, new, kind)
    elif is_named:
        raise DeckError(made_twice(target, name), source.where_key(typed))
    elif old != new and not _is_empty(new):
        first = target.where_key(name).line
        raise DeckError(f"{quoted(typed)} differs from what line {first} gives", source.where(typed))


def add_entries(target: Map, source: Map, kind: Kind) -> None:
    kind = _of_a_map(kind)
    for typed in source:
        if isinstance(kind, Named):
            add_entry(target, typed, source, typed, kind.kind, is_named=True)
        else:
            key = kind.find(typed) if isinstance(kind, KeyMap) else None
            add_entry(target, typed, source, typed, key.kind if key else Kind())


def _of_a_map(kind: Kind) -> Kind:
    return kind.mapping if isinstance(kind, Either) and kind.mapping else kind


def _holds_names(kind: Kind) -> bool:
    return isinstance(_of_a_map(kind), Named)


def _is_empty(node: Node) -> bool:
    return node in NULLS or node == []


def _as_list(holder: Map, name: str) -> Seq:
    """The value as a list, since a list of one needs no brackets."""
    node, at = holder[name], holder.marks[name][1]
    if isinstance(node, Seq):
        return node
    entries = Seq(holder.file, at)
    if node not in NULLS:
        entries.add(node, at)
    return entries
