"""The report as Markdown: CommonMark, with GitHub's tables."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from framecli.model.results import Results
from framecli.model.results.parts import Headline, Note
from framecli.report.blocks import Grid, GridColumn, Labels, PageItem
from framecli.report.digits import number_cells
from framecli.report.formats import Part
from framecli.report.page import report_blocks
from framecli.report.printable import printable, split_at_code, width
from framecli.report.view import View

# Escaped only where it could act, so that the file still reads well as plain text.
_MARKUP = re.compile(
    r"""[\\`*|$#~^{}@&<]
    | (?<![^\W_])_ | _(?![^\W_])            # emphasis, unless within a word
    | (?<!\ )>                              # a quotation, or the end of a tag
    | \](?=[(\[:\]]) | (?<=!)\[ | ^\[       # links, images and tasks
    | :(?=\S) | (?<=www)\.                  # bare addresses and emoji
    | ^[-+=]""",
    re.VERBOSE | re.IGNORECASE,
)
_LIST_NUMBER = re.compile(r"^(\d+)([.)])(?= |$)")
# A backslash before a bracket would start TeX in some viewers, and others honour none before these.
_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;", "[": "&#91;", "]": "&#93;", "\\": "&#92;"}


def render(results: Results, view: View) -> bytes:
    return draw(report_blocks(results, view))


def draw(blocks: Iterable[PageItem]) -> bytes:
    """Any blocks as Markdown."""
    pieces = []
    for is_fact, run in groupby(blocks, _is_fact):
        pieces.append(("\n" if is_fact else "\n\n").join(map(_block, run)))
    return ("\n\n".join(pieces) + "\n").encode()


def join(parts: Iterable[Part]) -> Iterator[bytes]:
    solved = (part for part in parts if part.output is not None)
    for k, part in enumerate(solved):
        yield (b"\n---\n\n" if k else b"") + f"Deck: {escaped(part.deck)}\n\n".encode()
        yield part.output or b""


def escaped(text: str) -> str:
    if text.isalnum():  # as most names are
        return text
    text = _MARKUP.sub(lambda found: _ENTITIES.get(found[0], f"\\{found[0]}"), printable(text).strip())
    return _LIST_NUMBER.sub(r"\1\\\2", text)


def _is_fact(block: PageItem) -> bool:
    return isinstance(block, Note) and bool(block.label)


def _block(block: PageItem) -> str:
    if isinstance(block, Headline):
        return f"{'#' * block.level} {escaped(' '.join(block.text.split()))}"
    if isinstance(block, Note) and block.tex:
        return "$$\n" + block.tex.replace(",   ", r", \qquad ") + "\n$$"
    if isinstance(block, Note):
        text = escaped(block.text) if block.is_verbatim else _with_code(block.text)
        return f"- **{escaped(block.label)}:** {text}" if block.label else text
    return _table(block)


def _with_code(text: str) -> str:
    """The program's own words, with what they have between backticks left as code."""
    pieces = split_at_code(printable(text))
    written = [f"`{piece}`" if k % 2 else _escaped_within(piece) for k, piece in enumerate(pieces)]
    return "".join(written).strip()


def _escaped_within(text: str) -> str:
    """A piece of a line, which keeps the spaces round it."""
    return text.replace(text.strip(), escaped(text), 1)


def _table(grid: Grid) -> str:
    rows = zip(*map(_column, grid.columns), strict=True)
    return "\n".join([f"### {_with_code(grid.title)}", "", *(f"| {' | '.join(row)} |" for row in rows)])


def _column(column: GridColumn) -> list[str]:
    """The header, the rule and the cells, equally wide."""
    header = escaped(column.header)
    if isinstance(column, Labels):
        texts = [header, *map(escaped, column.texts)]
        size = max(3, *map(width, texts))
        header, *padded = (text + " " * (size - width(text)) for text in texts)
        return [header, ":" + "-" * (size - 1), *(padded[k] for k in column.index.tolist())]
    cells = number_cells(column)
    size = max(3, width(header), max(map(len, cells), default=0))
    return [header.rjust(size), "-" * (size - 1) + ":", *(cell.rjust(size) for cell in cells)]
