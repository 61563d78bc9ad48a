"""The decks that a command line names."""

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from framecli.cli import startup, windows
from framecli.deck.files import DeckFiles, file_bytes
from framecli.errors import FramecliError, Location, listing
from framecli.immutable import record
from framecli.progress import stage

if TYPE_CHECKING:
    from framecli.deck.tree import Node

DECK_SUFFIXES = (".yaml", ".yml", ".json", ".s2k", ".$2k", ".3dd")
BASELINE_SUFFIX = ".expected.json"
STDIN = "<stdin>"
_OUTPUT_STARTS = (b'[\n{\n  "deck": ', b'[\n{"deck": ', b'{\n "$schema": "http://json-schema.org/')
_MOST_PIPED = 2**30  # past any deck's limit, so that an endless pipe is refused


@record
class DeckSource:
    """Where a deck comes from: a file, standard input, or bytes sent to another machine."""

    path: str  # as typed, for errors
    label: str  # for output, which holds no absolute path
    data: bytes | None = None  # the deck itself, when it is not to be read from `path`
    ignore_unsupported: bool = False
    encoding: str | None = None  # of the files that are not Unicode
    # On another machine: the files that the deck names, or why each could not be read.
    shipped: Mapping[str, bytes | FramecliError] | None = None

    @property
    def folder(self) -> Path:
        return Path(self.path).parent

    @property
    def stem(self) -> str:
        return "stdin" if self.path == STDIN else Path(self.path).stem

    @property
    def baseline(self) -> Path | None:
        return None if self.path == STDIN else self.folder / (self.stem + BASELINE_SUFFIX)

    @property
    def size(self) -> int:
        try:
            return os.path.getsize(self.path) if self.data is None else len(self.data)
        except OSError:
            return 0

    def beside(self, name: str) -> Path:
        """The path of a file that the deck names."""
        return self.folder / name.replace("\\", "/")

    def contents(self) -> bytes:
        return file_bytes(Path(self.path), self.path) if self.data is None else self.data

    def read(self, files: DeckFiles | None = None) -> "Node":
        from framecli.deck import reader

        with stage("read"), startup.long_lived(self.size):
            files = files or DeckFiles(self.folder)
            return reader.read_bytes(
                self.contents(), self.path, self.ignore_unsupported, self.encoding, files
            )


def named_decks(
    arguments: Sequence[str], ignore_unsupported: bool = False, encoding: str | None = None
) -> list[DeckSource]:
    """The decks that the arguments name: files, and `-` for standard input."""
    if arguments.count("-") > 1:
        raise click.UsageError("standard input (-) can be read only once.")
    paths = (path for argument in arguments for path in windows.matching_files(argument))
    sources = (_piped() if path == "-" else _file(path, path) for path in paths)
    return [replace(source, ignore_unsupported=ignore_unsupported, encoding=encoding) for source in sources]


def only(sources: Sequence[DeckSource]) -> DeckSource:
    """The deck of a command that takes one, whose argument may have been a wildcard."""
    if len(sources) > 1:
        raise click.UsageError(f"this command takes one file, not {listing(s.path for s in sources)}.")
    return sources[0]


def found_decks(
    arguments: Sequence[str], ignore_unsupported: bool = False, encoding: str | None = None
) -> list[DeckSource]:
    """The decks that the arguments name or whose folders they name, each once."""
    sources: dict[str, DeckSource] = {}
    for source in named_decks(arguments):
        if source.data is None and os.path.isdir(source.path):
            found = [_file(path, source.path) for path in _search(source.path)]
            if not found:
                kinds = ", ".join(f"*{suffix}" for suffix in DECK_SUFFIXES)
                raise FramecliError(f"there is no deck ({kinds}) in this folder", Location(source.path))
        else:
            found = [] if source.path.endswith(BASELINE_SUFFIX) else [source]
        for deck in found:
            sources.setdefault(os.path.normcase(os.path.abspath(deck.path)), deck)
    if not sources:
        raise FramecliError(f"there is no deck here: name the deck, not its {BASELINE_SUFFIX}")
    return [
        replace(source, ignore_unsupported=ignore_unsupported, encoding=encoding)
        for source in sources.values()
    ]


def _piped() -> DeckSource:
    return DeckSource(STDIN, STDIN, sys.stdin.buffer.read(_MOST_PIPED) if sys.stdin else b"")


def _file(path: str, argument: str) -> DeckSource:
    if not os.path.isabs(path):
        return DeckSource(path, Path(path).as_posix())
    base = Path.cwd() if Path(path).is_relative_to(Path.cwd()) else Path(argument).parent
    return DeckSource(path, Path(path).relative_to(base).as_posix())


def _search(folder: str) -> Iterator[str]:
    def refuse(error: OSError) -> None:
        raise FramecliError(f"cannot read this folder: {error.strerror}", Location(str(error.filename)))

    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        paths = (os.path.join(parent, name) for name in sorted(names) if not name.startswith("."))
        yield from filter(_is_deck, paths)


def _is_deck(path: str) -> bool:
    name = path.lower()
    if not name.endswith(DECK_SUFFIXES) or name.endswith(BASELINE_SUFFIX):
        return False
    return not (name.endswith(".json") and _is_our_output(path))


def _is_our_output(path: str) -> bool:
    """Whether this JSON file holds results or the schema, going by keys that no deck has."""
    try:
        with open(path, "rb") as file:
            head = file.read(8192).replace(b"\r\n", b"\n")  # git may have changed the line ends
    except OSError:
        return False
    return b'\n  "warnings": [' in head or head.startswith(_OUTPUT_STARTS)
