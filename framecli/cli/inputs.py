"""The tables and records that a deck names."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from framecli.cli.sources import DeckSource
from framecli.deck.decoding import decode
from framecli.deck.files import DeckFiles
from framecli.errors import DeckError, FramecliError


class NamedFiles(DeckFiles):
    """A deck's files, from its folder or from what was shipped with it, with a note of each one asked for."""

    def __init__(self, source: DeckSource) -> None:
        self._shipped = source.shipped
        self.asked: dict[str, None] = {}
        super().__init__(source.folder if source.shipped is None else None, contents={})

    def read(self, name: str) -> bytes:
        self.asked[name] = None
        if self._shipped is None or name not in self._shipped:
            return super().read(name)
        found = self._shipped[name]
        if isinstance(found, FramecliError):
            raise DeckError(found.problems)
        return found


def inputs_at_risk(sources: Sequence[DeckSource], outputs: Iterable[Path]) -> list[str]:
    """The decks, and those of their files that share a name with an output that exists.

    This needs no build, so it holds before any deck has run, and for a deck with errors.
    """
    inputs = [source.path for source in sources]
    names = {path.name.casefold() for path in outputs if os.path.isfile(path)}
    suffixes = {Path(name).suffix for name in names}
    for source in sources if names else ():
        if source.data is None and not os.path.isfile(source.path):
            continue  # a pipe can be read only once
        try:
            text = decode(source.contents(), source.path, source.encoding)[0].casefold()
            may_name_one = "<" in text or any(name in text for name in names)
            if may_name_one and any(suffix in text for suffix in suffixes):
                paths = map(source.beside, _possible_files(source))
                inputs += [str(path) for path in paths if path.name.casefold() in names]
        except DeckError:
            continue  # its own run reports that
    return inputs


def _possible_files(source: DeckSource) -> list[str]:
    """Every text that could name a file, with those that `<...>` builds."""
    from framecli.builder import expanded_tree  # few runs get this far

    tree = source.read()
    texts = list(_texts(tree))
    return [*texts, *_texts(expanded_tree(tree))] if any("<" in text for text in texts) else texts


def _texts(node: object) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    elif isinstance(node, dict):
        for key, value in node.items():
            yield from _texts(value) if key != "title" else ()
    elif isinstance(node, list):
        for value in node:
            yield from _texts(value)
