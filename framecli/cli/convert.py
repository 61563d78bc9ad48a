"""`framecli convert`."""

import os
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from framecli.cli import files, terminal
from framecli.cli.options import encoding_option, ignore_unsupported_option, output_option
from framecli.cli.sources import named_decks, only
from framecli.errors import Location, Problem

if TYPE_CHECKING:
    from framecli.deck.tree import Node


@click.command()
@click.argument("deck", type=click.Path(readable=False, allow_dash=True))
@output_option("The .yaml file to write; standard output by default.")
@click.option("--expand", is_flag=True, help="Write `repeat` out in full, and put text parameters in.")
@ignore_unsupported_option
@encoding_option
def convert(
    deck: str, output: str | None, expand: bool, ignore_unsupported: bool, encoding: str | None
) -> None:
    """Write DECK (a SAP2000 or Frame3DD file, or a deck) as a clean YAML deck that gives the same results.

    \b
    Examples:
      framecli convert model.s2k -o model.yaml
      framecli convert truss.3dd
      framecli convert tower.yaml --expand
    """
    from framecli import builder
    from framecli.deck.files import DeckFiles
    from framecli.deck.tree import Document
    from framecli.deck.yaml.writer import dump

    source = only(named_decks([deck], ignore_unsupported, encoding))
    path = None if output is None or output == "-" else Path(output)
    if path is not None and path.suffix.lower() not in (".yaml", ".yml"):
        raise click.UsageError("-o needs a file whose name ends in .yaml or .yml.")
    files.refuse_overwriting([path] if path else [], [source.path])
    tree, named = source.read(), DeckFiles(source.folder)
    assert isinstance(tree, Document)
    model, written = (
        builder.build_expanded(tree, {}, named) if expand else (builder.build(tree, {}, named), tree)
    )
    terminal.complain(problem.format("warning") for problem in model.warnings)
    if path and named.contents:
        _repoint(written, named.contents, _route(path.parent.resolve(), source.folder.resolve()))
    # What the import changed or left out stays on record in the deck.
    notes = [_note(warning, Path(source.path).name) for warning in tree.warnings]
    text = dump(written, notes).encode()
    if path:
        files.write(path, text)
    else:
        terminal.show(text, as_file=True)


def _note(warning: Problem, name: str) -> str:
    return Problem(warning.message, replace(warning.location or Location(name), file=name)).format("warning")


def _route(start: Path, folder: Path) -> str:
    """The path from `start` to `folder`: relative, unless they are on different drives."""
    try:
        return os.path.relpath(folder, start)
    except ValueError:
        return str(folder)


def _repoint(node: "Node", names: Collection[str], folder: str) -> None:
    """Prefixes `folder` to the files that a deck names, so that the new deck finds them where they are."""
    if isinstance(node, dict):
        for key, value in node.items():
            if isinstance(value, str) and value in names:
                node[key] = Path(folder, value.replace("\\", "/")).as_posix()
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        _repoint(child, names, folder)
