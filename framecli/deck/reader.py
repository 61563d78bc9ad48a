"""The door for every deck: a file, bytes or text in, a tree out."""

from importlib import import_module
from pathlib import Path, PurePath

from framecli.deck.collector import collector_paused
from framecli.deck.decoding import decode, tidy
from framecli.deck.files import check_size, file_bytes
from framecli.deck.tree import Node
from framecli.errors import DeckError, Location

# Suffix -> module with `parse(text, name) -> Node`. Any other suffix is YAML, and so is JSON.
FORMATS = {".s2k": "framecli.deck.sap2000", ".$2k": "framecli.deck.sap2000", ".3dd": "framecli.deck.frame3dd"}
_YAML = "framecli.deck.yaml_tree"


def read_file(path: str | Path) -> Node:
    return read_bytes(file_bytes(Path(path), str(path)), str(path))


def read_bytes(data: bytes, name: str) -> Node:
    """`name` appears in messages, and its suffix picks the format."""
    check_size(len(data), name)
    return _parse(decode(data, name), name)


def read_text(text: str, name: str) -> Node:
    check_size(len(text), name)
    return _parse(tidy(text, name), name)


def _parse(text: str, name: str) -> Node:
    if not text or text.isspace():
        raise DeckError("the file is empty", Location(name))
    module = import_module(FORMATS.get(PurePath(name).suffix.lower(), _YAML))
    with collector_paused():
        return module.parse(text, name)
