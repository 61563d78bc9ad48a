"""The deck tree: maps, lists and text, as every reader produces it.

A scalar is always the text that was typed (None where nothing was), because its meaning comes from where
it stands. Containers keep the positions of their children, which is far lighter than an object a scalar.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import TypeAlias, cast

from framecli.errors import DeckError, Location, Problem

Node: TypeAlias = "Map | Seq | str | None"

_COLUMN_BITS = 28


def mark(line: int, column: int) -> int:
    """A position packed into one integer; both count from 1."""
    return line << _COLUMN_BITS | column


class RoundMark(int):
    """A position in a `repeat`, with the file and the indices of the round that made what stands there."""

    round: Location


def location(file: str, packed: int) -> Location:
    line, column = divmod(packed, 1 << _COLUMN_BITS)
    if isinstance(packed, RoundMark):
        return Location(packed.round.file, line, column, packed.round.indices)
    return Location(file, line, column)


class Seq(list["Node"]):
    """A list of the deck tree, with the position of each entry."""

    __slots__ = ("file", "mark", "marks")

    def __init__(self, file: str, start: int) -> None:
        self.file, self.mark = file, start
        self.marks: list[int] = []

    def add(self, value: Node, at: int) -> None:
        self.marks.append(at)
        self.append(value)

    @property
    def cells(self) -> list[str]:
        """The entries of a table's row, which are all text."""
        return cast("list[str]", self)

    def where(self, index: int | None = None) -> Location:
        return location(self.file, self.mark if index is None else self.marks[index])


class Map(dict[str, "Node"]):
    """A map of the deck tree, with the positions of each key and value."""

    __slots__ = ("file", "mark", "marks")

    def __init__(self, file: str, start: int) -> None:
        self.file, self.mark = file, start
        self.marks: dict[str, tuple[int, int]] = {}

    def add(self, key: str, value: Node, key_at: int, value_at: int) -> None:
        self[key] = value
        self.marks[key] = (key_at, value_at)

    def where(self, key: str | None = None) -> Location:
        """The location of the key's value, or of the map itself."""
        return location(self.file, self.mark if key is None else self.marks[key][1])

    def where_key(self, key: str) -> Location:
        return location(self.file, self.marks[key][0])


def texts_in(node: Node) -> Iterator[str]:
    """Every key and value of a tree."""
    if isinstance(node, Map):
        for key, value in node.items():
            yield key
            yield from texts_in(value)
    elif isinstance(node, Seq):
        for value in node:
            yield from texts_in(value)
    elif node is not None:
        yield node


def from_plain(value: object, file: str, at: int = 0) -> Node:
    """A tree from Python data, all of it placed at one position. Subtrees that have positions keep them."""
    if value is None or isinstance(value, str | Map | Seq):
        return value
    if isinstance(value, Mapping):
        mapping = Map(file, at)
        for key, item in value.items():
            node = from_plain(item, file, at)
            place = node.mark if isinstance(node, Map | Seq) and node.file == file else at
            mapping.add(str(key), node, place, place)
        return mapping
    if isinstance(value, Sequence):
        sequence = Seq(file, at)
        for item in value:
            node = from_plain(item, file, at)
            sequence.add(node, node.mark if isinstance(node, Map | Seq) and node.file == file else at)
        return sequence
    return str(value).lower() if isinstance(value, bool) else str(value)


class Document(Map):
    """The root of a deck tree, with the input errors that its reader could read past, and its warnings."""

    __slots__ = ("encoding", "problems", "unsupported", "warnings")

    def __init__(self, file: str, start: int) -> None:
        super().__init__(file, start)
        self.encoding: str | None = None  # the user's code page, for the files that the deck names
        self.problems: list[Problem] = []
        self.unsupported: list[Problem] = []  # what an importer had to leave out
        self.warnings: list[Problem] = []


class Unparsable(DeckError):
    """YAML that gives no tree. `remnant` is a deck of its `expect` alone, where that can be made out."""

    remnant: Node = None


class TextBlock(str):
    """The text under a `|`. Its first line is `line` of the file, less `indent` columns."""

    line = 0
    indent = 0
