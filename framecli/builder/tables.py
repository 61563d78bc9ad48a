"""Tables in place of `nodes`, `members` and `supports`, turned into the maps that they stand for."""

from framecli.builder.context import Context
from framecli.builder.items import Item
from framecli.builder.keys import Key


def as_map(context: Context, block: Key, item: Item) -> Item:
    return item
