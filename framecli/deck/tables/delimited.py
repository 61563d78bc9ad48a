"""Tables of text as rows of cells: CSV with any usual separator, or columns lined up with spaces."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate, islice

from framecli.deck import limits
from framecli.deck.tree import Seq, mark
from framecli.errors import DeckError, Location

# How many of the columns that a table needs are among some cells.
HeaderScore = Callable[[list[str]], int]

_SPACES = " "
_SEPARATORS = ("\t", ";", "|", ",", _SPACES)
_WORD = re.compile(r'"[^"]*"|\S+')
_HEADING = re.compile(r'"[^"]*"|\S+(?:\s+[\[(][^\s\[(]*[\])](?!\S))?')  # keeps `x [mm]` together
_RULE = re.compile(r"[-=:|+ \t]*$|\s*```\w*\s*$")  # or a Markdown code fence


def text_rows(text: str, file: str, score: HeaderScore, first_line: int = 1, indent: int = 0) -> list[Seq]:
    """The header and the rows below it, each a list of text. Titles, comments and empty rows are left out."""
    lines = text.split("\n")
    if len(lines) > limits.TABLE_ROWS:
        raise too_many_rows(file)
    start, separator = _find_header(lines, score)
    lines, first_line = lines[start:], first_line + start
    if separator == _SPACES:
        return list(_spaced_rows(lines, file, first_line, indent))
    return list(_separated_rows(lines, separator, file, first_line, indent))


def too_many_rows(file: str) -> DeckError:
    return DeckError(f"the table has more than the limit of {limits.TABLE_ROWS:,} rows", Location(file))


def make_row(cells: Iterable[str], columns: Iterable[int], file: str, line: int) -> Seq:
    start = mark(line, 0)
    row = Seq(file, start)
    row.extend(cells)
    row.marks = [start + column for column in islice(columns, len(row))]
    return row


def _find_header(lines: list[str], score: HeaderScore) -> tuple[int, str]:
    """The first line, and way of splitting it, that is most like a header."""
    filled = ((index, line) for index, line in enumerate(lines) if line.strip() and line.lstrip()[0] != "#")
    best, most, words = (0, _SPACES), 0, 0
    for index, line in islice(filled, limits.TABLE_TITLE_ROWS):
        line = line[: 100 * limits.TABLE_COLUMNS]
        for separator in _SEPARATORS:
            cells = _HEADING.findall(line) if separator == _SPACES else line.split(separator)
            names = [cell.strip().strip('"') for cell in cells]
            count, size = score(names), len(names) - names.count("")
            # A title may mention the columns, but among more words than the header has.
            if count > most or (count == most and index > best[0] and size < words):
                best, most = (index, separator), count
                words = size if separator == _SPACES else 0
    return best


def _is_comment(line: str, cells: int, where: Location) -> bool:
    text = line.lstrip()
    if text.startswith("#") and text[1:2].strip(" #") and cells > 1:
        message = "this could be a comment or a name; put a space after the '#', or the name in quotes"
        raise DeckError(message, where)
    return text.startswith("#")


def _spaced_rows(lines: list[str], file: str, first_line: int, indent: int) -> Iterator[Seq]:
    width = 0
    for number, line in enumerate(lines, first_line):
        if _RULE.match(line) or ("#" in line and _is_comment(line, 2, Location(file, number))):
            continue
        words = list((_WORD if width else _HEADING).finditer(line))
        if "#" in line:
            words = words[: next((k for k, word in enumerate(words) if word[0] == "#"), None)]
        cells = ("" if word[0] == "-" else word[0].strip('"').strip() for word in words)
        row = make_row(cells, (indent + word.start() + 1 for word in words), file, number)
        width = width or len(row)
        # With only spaces between cells, there is no telling which of them was left out.
        if len(row) < width:
            message = f"this row has {len(row)} cells, but the header has {width}; write - for an empty cell"
            raise DeckError(message, row.where())
        yield row


def _separated_rows(
    lines: list[str], separator: str, file: str, first_line: int, indent: int
) -> Iterator[Seq]:
    # A comment may hold a stray quote, which would swallow the rows below.
    uncommented = (line.replace('"', "") if line.lstrip().startswith("#") else line for line in lines)
    reader = csv.reader(
        (line + "\n" for line in uncommented), delimiter=separator, skipinitialspace=True, strict=True
    )
    index = 0
    try:
        for cells in reader:
            line, number = lines[index], first_line + index
            index = reader.line_num
            texts = [_unwrapped(cell.strip()) for cell in cells]
            filled = len(texts) - texts.count("")
            if not filled or _RULE.match(line):
                continue
            if "#" in line and _is_comment(line, filled, Location(file, number)):
                continue
            yield make_row(texts, _columns(line, separator, len(texts), indent), file, number)
    except csv.Error as error:
        message = f"the quotes in this row do not pair up ({error})"
        raise DeckError(message, Location(file, first_line + index)) from None


def _columns(line: str, separator: str, count: int, indent: int) -> Iterable[int]:
    parts = line.split(separator)
    if len(parts) != count:
        return [0] * count
    starts = accumulate((len(part) + 1 for part in parts), initial=indent + 1)
    return (start + len(part) - len(part.lstrip()) for start, part in zip(starts, parts, strict=False))


def _unwrapped(cell: str) -> str:
    """A cell's text, without the ="..." that spreadsheets write to keep a name's zeros."""
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1].strip()
    return "" if cell == "-" else cell
