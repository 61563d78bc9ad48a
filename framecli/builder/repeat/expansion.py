"""The expansion of a deck: text parameters are put in, and each round of `repeat` adds to the blocks."""

from collections.abc import Sequence

from framecli.builder.context import DeckContext
from framecli.builder.items import NULLS, Item, Reported
from framecli.builder.keys import KeyMap, Named
from framecli.builder.lists import ListOf
from framecli.builder.repeat import READ_BEFORE, REPEAT
from framecli.builder.repeat.copies import RoundCopier, TextCopier
from framecli.builder.repeat.merging import add_entries, add_entry
from framecli.builder.repeat.rounds import RepeatEntry, RoundError, read_entries
from framecli.builder.repeat.scope import Scope, names_in
from framecli.deck import limits
from framecli.deck.tree import Map, Node, Seq, texts_in
from framecli.deck.units.indices import RepeatedText
from framecli.deck.units.values import Text
from framecli.errors import DeckError, Problem

_LEFT_ALONE = (*READ_BEFORE, "parameters", REPEAT.name)


def expand(context: DeckContext, item: Item, deck: KeyMap) -> None:
    """Gives the context the expanded tree in place of its own, which is left as it was."""
    scope = Scope(context.numbers.with_whole_division(), {})
    entries = list(read_entries(context, item, deck))
    try:
        _check_size(context, entries, scope)
        tree = _with_texts(context, scope)
        for entry in entries:
            _add_rounds(context, tree, entry, scope)
    except RoundError as error:
        context.record(Problem(error.message, error.where))
        raise Reported from None
    except DeckError as error:
        raise context.relay(item, error) from None
    context.root = Item(tree)
    context.items = {name: context.root.child(name) for name in tree}


def add_to_table(context: DeckContext, item: Item, rows: Map, kind: Named) -> None:
    """Adds what `repeat` made for a block to the rows of the table that the deck gives for it."""
    try:
        add_entries(rows, Item(context.beside_tables).child(item.key).map, kind)
    except DeckError as error:
        raise context.relay(item, error) from None
    context.root.map[item.key] = rows


def _check_size(context: DeckContext, entries: Sequence[RepeatEntry], scope: Scope) -> None:
    rounds = values = 0
    for entry in entries:
        count = entry.count(scope, limits.REPEAT_ROUNDS)
        rounds += count
        values += count * sum(_size(block.node) for _, block in entry.blocks)
        if rounds > limits.REPEAT_ROUNDS:
            raise context.refuse(entry.item, f"the rounds pass the limit of {limits.REPEAT_ROUNDS:,}")
        if values > limits.REPEATED_VALUES:
            raise context.refuse(entry.item, f"the values made pass the limit of {limits.REPEATED_VALUES:,}")


def _size(node: Node) -> int:
    return sum(1 + len(text) // limits.LONG_EXPRESSION for text in texts_in(node))


def _with_texts(context: DeckContext, scope: Scope) -> Map:
    """A copy of the deck less its `repeat`, with its blocks under their proper names."""
    source, copier = context.root.map, TextCopier(scope, context.file)
    tree = Map(source.file, source.mark)
    for name, block in context.items.items():
        key_at, value_at = source.marks[block.key]
        if name != REPEAT.name:
            node = block.node if name in _LEFT_ALONE else copier.copy(block.node, value_at)
            tree.add(name, node, key_at, value_at)
    return tree


def _add_rounds(context: DeckContext, tree: Map, entry: RepeatEntry, scope: Scope) -> None:
    for key, block in entry.blocks:
        if isinstance(key.kind, Named) and block.node not in NULLS and not isinstance(block.node, Map):
            raise context.refuse(block, str(block.expected("a map of names; a table cannot be repeated")))
    source, count = entry.item.map, 0
    for inner in entry.rounds(scope):
        count += 1
        copier, made = RoundCopier(inner, context.file), Map(tree.file, tree.mark)
        for key, block in entry.blocks:
            key_at, value_at = source.marks[block.key]
            made.add(key.name, copier.copy(block.node, value_at), key_at, value_at)
            is_table = isinstance(key.kind, Named) and _is_text(tree.get(key.name))
            add_entry(context.beside_tables if is_table else tree, key.name, made, key.name, key.kind)
    if count > 1:
        _warn_of_constant_entries(context, entry, count)


def _is_text(node: Node) -> bool:
    return isinstance(node, str) and node not in NULLS


def _warn_of_constant_entries(context: DeckContext, entry: RepeatEntry, count: int) -> None:
    """Warns of a list's entry that every round adds again, such as the self weight of a load case."""
    indices = {control.item.key for control in entry.controls if control.key != "if"}
    for key, block in entry.blocks:
        if not (isinstance(key.kind, Named) and isinstance(key.kind.kind, ListOf)):
            continue
        for name in block.named_entries(key.noun):
            for listed in block.child(name, key.noun).each():
                texts = [name, *texts_in(listed.node)]
                if listed.node and not any("<" in text or indices & names_in(text) for text in texts):
                    message = (
                        f"this entry uses no index, so it is added {count} times; move it out of `repeat`"
                    )
                    context.warn(listed, message)


def written_out(context: DeckContext) -> Map:
    """The tree of a deck that has been built, with the indices' values in what was read as a number."""
    tree = context.root.map
    _with_values(tree)
    for name, value in context.numbers.parameters.items():
        # Text has been put in, so setting it would do nothing.
        if isinstance(value, Text) and value.number is None:
            del context.items["parameters"].map[name]
    return tree


def _with_values(node: Node) -> Node:
    if isinstance(node, Map):
        node.update({key: _with_values(value) for key, value in node.items()})
    elif isinstance(node, Seq):
        node[:] = map(_with_values, node)
    elif isinstance(node, RepeatedText):
        return node.read_as or str(node)
    return node
