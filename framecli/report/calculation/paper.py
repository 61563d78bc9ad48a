"""How much of a printed page a table takes. A narrow one is set in several columns, side by side."""

from collections.abc import Sequence
from math import ceil

import numpy as np

from framecli.model.results.parts import Note
from framecli.report.blocks import Grid, GridColumn, Labels
from framecli.report.digits import number_characters

SHORT_TABLE = 20  # rows: it stays in one piece
_PAGE, _PADDING, _GUTTER = 122, 2, 3  # characters
_FIRST_PAGE = 42  # rows of a table, on Letter paper, beside the title, the captions and the signatures
_NOTE, _NOTE_HEIGHT = 95, 1.25  # a note's characters in a line, and that line's height in rows
_MOST_ABREAST = 4
_SAMPLE = 2000  # rows that tell a table's width


def abreast(grid: Grid) -> int:
    """How many pieces of a table stand side by side."""
    if grid.row_count <= SHORT_TABLE:
        return 1
    width = sum(_width(column) + _PADDING for column in grid.columns) + _GUTTER
    return min(max(_PAGE // width, 1), _MOST_ABREAST)


def printed_lines(grid: Grid) -> int:
    return ceil(grid.row_count / abreast(grid))


def note_lines(note: Note) -> int:
    return ceil(len(note.text) / _NOTE)


def lines_left(notes: Sequence[Note], grids: Sequence[Grid]) -> int:
    """The rows of tables that the first page can still take, below these."""
    written = sum(map(note_lines, notes))
    return _FIRST_PAGE - ceil(_NOTE_HEIGHT * written) - sum(map(printed_lines, grids))


def _width(column: GridColumn) -> int:
    """In characters. A heading may be broken before its unit."""
    sample = column.take(np.arange(0, len(column), len(column) // _SAMPLE + 1))
    if isinstance(sample, Labels):
        return max(len(text) for text in (*sample.header.split(), *sample.cells()))
    return max(
        number_characters(sample).shape[1], len(sample.unit) + 2, *map(len, sample.name.split() or [""])
    )
