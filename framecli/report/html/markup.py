"""Blocks as HTML."""

import html
import re
from collections.abc import Iterable
from importlib.resources import files
from itertools import groupby
from math import ceil
from typing import NamedTuple

import numpy as np

from framecli.model.results.parts import Headline, Note
from framecli.report.blocks import Grid, GridColumn, Labels, PageItem
from framecli.report.calculation.paper import SHORT_TABLE, abreast
from framecli.report.digits import number_cells
from framecli.report.printable import printable, split_at_code

_POWER = re.compile(r"(?<=[a-z])([234])\b")
_SCRIPT = re.compile(r"([_^])(\{\w+\}|\{-1\}|\w)")  # a subscript or a superscript in TeX
_OUTCOMES = {"passed": "passed", "passes": "passed", "FAILED": "failed", "fails": "failed"}  # their styles
_SHORT_LABEL = 24  # characters; a longer one is broken if its table would overrun the paper
_NARROW_TABLE = 8  # columns; one with more is set closer


def asset(name: str) -> str:
    """A template, style sheet or script that is kept beside this module."""
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def escaped(text: str) -> str:
    return html.escape(printable(" ".join(text.split("\n"))))


class Chapter(NamedTuple):
    """A numbered part of the page, with its HTML."""

    id: str
    number: str
    title: str
    body: str
    level: int = 2  # 3 is that of one case's results

    @property
    def link(self) -> str:
        style = ' class="minor"' if self.level > 2 else ""
        return f'<li{style}><a href="#{self.id}">{self._heading}</a></li>\n'

    @property
    def section(self) -> str:
        style = ' class="result"' if self.level > 2 else ""
        heading = f"<h{self.level}>{self._heading}</h{self.level}>"
        return f'<section id="{self.id}"{style}>\n{heading}\n{self.body}</section>'

    @property
    def _heading(self) -> str:
        return f'<span class="number">{self.number}</span><span>{escaped(self.title)}</span>'


def facts(notes: Iterable[Note]) -> str:
    lines = (f"<div{_tone(note)}><dt>{escaped(note.label)}<dd>{_note_text(note)}</div>\n" for note in notes)
    return f"<dl>{''.join(lines)}</dl>\n"


def _with_code(text: str) -> str:
    """The program's own words as HTML, with what they have between backticks as code."""
    pieces = [escaped(piece) for piece in split_at_code(text)]
    pieces[1::2] = [f"<code>{piece}</code>" for piece in pieces[1::2]]
    return "".join(pieces)


def _note_text(note: Note) -> str:
    return escaped(note.text) if note.is_verbatim else _with_code(note.text)


def _tone(note: Note) -> str:
    return f' class="{note.tone}"' if note.tone else ""


class Writer:
    """Numbers the tables. One with more than `most_rows` is cut short, and says so."""

    def __init__(self, most_rows: int | None = None) -> None:
        self._most_rows, self._tables = most_rows, 0

    def blocks(self, blocks: Iterable[PageItem]) -> str:
        pieces: list[str] = []
        for is_fact, group in groupby(blocks, lambda block: isinstance(block, Note) and bool(block.label)):
            run = list(group)
            pieces += [facts(n for n in run if isinstance(n, Note))] if is_fact else map(self._block, run)
        return "".join(pieces)

    def _block(self, block: PageItem) -> str:
        if isinstance(block, Grid):
            return self._table(block)
        if isinstance(block, Note) and block.tex:
            return f'<p class="formula">{_formula(block.tex)}</p>\n'
        if isinstance(block, Headline):
            return f"<h4>{escaped(block.text)}</h4>\n"
        return f"<p>{_note_text(block)}</p>\n"

    def _table(self, grid: Grid) -> str:
        self._tables += 1
        count, caption = grid.row_count, f"<b>Table {self._tables}</b> {_with_code(grid.title)}"
        shown = min(count, self._most_rows or count)
        if shown < count:
            caption += f' <span class="cut">First {shown:,} of {count:,} rows; --full has them all.</span>'
        cells = [_cells(column.take(np.arange(shown))) for column in grid.columns]
        rows = ["<tr>" + "".join(row) for row in zip(*cells, strict=True)]
        head, step = "".join(map(_header, grid.columns)), ceil(shown / abreast(grid)) or 1
        pieces = ["\n".join(rows[start : start + step]) for start in range(0, shown, step)]
        styles = {"table": True, "long": step > SHORT_TABLE, "wide": len(grid.columns) > _NARROW_TABLE}
        style = " ".join(name for name, applies in styles.items() if applies)
        bodies = [f"<thead><tr>{head}</thead>\n<tbody>{piece}" for piece in pieces]
        if len(bodies) == 1:
            return f'<div class="{style}"><table><caption>{caption}</caption>{bodies[0]}</table></div>\n'
        tables = "".join(f"<table>{body}</table>" for body in bodies)
        return (
            f'<div class="{style}"><p class="caption">{caption}</p><div class="pieces">{tables}</div></div>\n'
        )


def _formula(tex: str) -> str:
    def script(found: re.Match[str]) -> str:
        tag = "sub" if found[1] == "_" else "sup"
        return f"<{tag}>{found[2].strip('{}')}</{tag}>"

    return _SCRIPT.sub(script, escaped(tex)).replace("-", "−").replace(",   ", ",&emsp;&emsp;")


def _header(column: GridColumn) -> str:
    if isinstance(column, Labels):
        return f'<th class="t">{escaped(column.header)}'
    unit = _POWER.sub(r"<sup>\1</sup>", escaped(column.unit))
    return f"<th>{escaped(column.name)}" + (f" <small>[{unit}]</small>" if unit else "")


def _cells(column: GridColumn) -> list[str]:
    if isinstance(column, Labels):
        return [_label(text) for text in column.cells()]
    return [f"<td>{text}" for text in number_cells(column)]


def _label(text: str) -> str:
    style = _OUTCOMES.get(text, "breaks" if len(text) > _SHORT_LABEL else "")
    return f'<td class="{f"t {style}".rstrip()}">{escaped(text)}'
