"""Long runs of plain rows, which are most of a large deck and are far quicker to split than to parse.

A row is `name: [a, b]` or `- {key: a, other: b}`, with bare words and single spaces. The YAML parser still
sees the first and last row of each run, and so decides what the run belongs to.
"""

import re
from collections.abc import Iterator
from itertools import accumulate, count
from typing import NamedTuple

from framecli.deck.tree import Map, Seq, mark

_LEAST_TEXT = 20_000  # characters; a shorter deck does not repay compiling the pattern
_LEAST_ROWS = 10
_WORD = r"-?+[\w.][\w.+-]{0,100}+"
_NAMED_LIST = rf"{_WORD}: \[{_WORD}(?:, {_WORD})*+\]\n"
_LISTED_MAP = rf"- \{{{_WORD}: {_WORD}(?:, {_WORD}: {_WORD})*+\}}\n"
_RUN = rf"(?am)^( ++)(?:{_NAMED_LIST}(?:\1{_NAMED_LIST})*+|{_LISTED_MAP}(?:\1{_LISTED_MAP})*+)"
_OTHER_LINE_BREAKS = "\r\x85\u2028\u2029"  # which YAML counts too
_GAP = 2  # the width of ", ", of ": " and of "- "


class _PlainList(Seq):
    """A list of bare words, which works out their positions only if a message needs them."""

    __slots__ = ()
    __init__ = list.__init__

    def __getattr__(self, name: str) -> list[int]:
        if name != "marks":
            raise AttributeError(name)
        widths = (len(cell) + _GAP for cell in self.cells[:-1])
        self.marks = list(accumulate(widths, initial=self.mark + 1))
        return self.marks


class PlainRows(NamedTuple):
    """The rows between the first and the last of a run."""

    lines: list[str]
    first_line: int
    indent: int

    def add_to(self, parent: Map | Seq) -> bool:
        """Adds them to their map or list. False if a key is repeated, which is for the parser to report."""
        return self._add_lists(parent) if isinstance(parent, Map) else self._add_maps(parent)

    def _starts(self) -> Iterator[tuple[int, str]]:
        return zip(count(mark(self.first_line, self.indent + 1), mark(1, 0)), self.lines)

    def _add_lists(self, parent: Map) -> bool:
        expected, file, marks = len(parent) + len(self.lines), parent.file, parent.marks
        for start, line in self._starts():
            name, _, cells = line[self.indent : -1].partition(": [")
            parent[name] = row = _PlainList(cells.split(", "))
            row.file = file
            row.mark = at = start + len(name) + _GAP
            marks[name] = (start, at)
        return len(parent) == expected

    def _add_maps(self, parent: Seq) -> bool:
        for start, line in self._starts():
            row = Map(parent.file, start + _GAP)
            parent.add(row, row.mark)
            at = row.mark + 1
            for entry in line[self.indent + len("- {") : -1].split(", "):
                key, _, value = entry.partition(": ")
                if key in row:
                    return False
                row[key] = value
                row.marks[key] = (at, at + len(key) + _GAP)
                at += len(entry) + _GAP
        return True


def without_rows(text: str) -> tuple[str, dict[int, PlainRows]]:
    """The text with the inner rows of each run blank, and those rows by the mark of the last row's
    bracket."""
    text = text.replace("\r\n", "\n")
    if len(text) < _LEAST_TEXT or any(sign in text for sign in _OTHER_LINE_BREAKS):
        return text, {}
    pieces, runs, line, done = [], {}, 1, 0
    for run in re.finditer(_RUN, text):
        lines = run[0].splitlines()
        if len(lines) < _LEAST_ROWS:
            continue
        first, *inner, last = lines
        line += text.count("\n", done, run.start())
        bracket = last.index("[" if last.endswith("]") else "{")
        runs[mark(line + len(lines) - 1, bracket + 1)] = PlainRows(inner, line + 1, len(run[1]))
        pieces += [text[done : run.start()], first, "\n" * (len(lines) - 1), last, "\n"]
        line, done = line + len(lines), run.end()
    return "".join([*pieces, text[done:]]), runs
