"""One result's tables, without what is all zero or too long to read, and a note of what is left out."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from framecli.elements.catalogue import ON_REQUEST, TABLES
from framecli.errors import counted, listing
from framecli.model.kinds import DEFLECTIONS
from framecli.model.model import Model
from framecli.model.results.parts import NodeSeries, Note, Supplement, TableSet
from framecli.report.blocks import Grid, Numbers, PageItem
from framecli.report.calculation.governing import governing_of
from framecli.report.calculation.outline import OutlinedResult, is_service
from framecli.report.calculation.paper import printed_lines
from framecli.report.calculation.zeros import Zeros, without_zeros
from framecli.report.layout import laid_out
from framecli.report.scales import Scales
from framecli.report.view import View

# Printed lines that a table may take: one that gives details, any other, and one that a checker needs.
_DETAIL_LINES, _USUAL_LINES, _NEEDED_LINES = 20, 60, 250
_ASKED_LINES = 3000  # of a table that the deck or the command asked for
_NEEDED = ("reactions", "shell_edges", "storeys", "cuts")
_FEWEST_ROWS = 3  # in fewer, a zero is a value like any other
_DEFLECTIONS = "displacements_along_members"  # a part of `extremes`, which may be left out beside the forces
_DETAILS = ("shell_mesh", "singular_points", "stresses", _DEFLECTIONS)  # as well as the catalogue's
_GOVERNED_AS = {_DEFLECTIONS: "extremes", "shell_governing": "shell_extremes"}


def abridged(model: Model, outcome: OutlinedResult) -> Iterator[PageItem]:
    scales, parts, zeros = Scales.over(model, outcome.parts), list(outcome.parts), dict[str, Zeros]()
    for k, part in enumerate(parts):
        if isinstance(part, TableSet):
            parts[k], lost = without_zeros(scales, part)
            zeros |= lost
    blocks = [_without_zero_columns(own, zeros) for own in laid_out(model, parts, View())]
    blocks = [own for own in blocks if not _is_undefined(own)]
    long = _too_long(model, [block for block in blocks if isinstance(block, Grid)], outcome)
    lead = next((k for k, block in enumerate(blocks) if not isinstance(block, Note)), len(blocks))
    yield from blocks[:lead]
    yield from governing_of(model, outcome, {_GOVERNED_AS.get(key, key) for key in long})
    yield from (own for own in blocks[lead:] if not (isinstance(own, Grid) and _subject(own) in long))
    if texts := [_zeros_text(key, own) for key, own in zeros.items() if any(own) and key not in long]:
        yield Note(f"what is all zero: {'; '.join(texts)}", "Left out", "remark")
    if long:
        names = listing(map(_words, long), len(long))
        yield Note(f"the long tables of {names}, which `--full` and the exports hold", "Left out", "remark")


def _without_zero_columns(block: PageItem, zeros: dict[str, Zeros]) -> PageItem:
    """An analysis's own table without its columns of zeros, which are added to `zeros`."""
    if not isinstance(block, Grid) or block.key in TABLES or block.row_count < _FEWEST_ROWS:
        return block
    if not block.columns[0].header:  # a matrix keeps its shape
        return block
    all_zero = [own for own in block.columns[1:] if isinstance(own, Numbers) and not own.values.any()]
    known = zeros.get(block.key, Zeros([], frozenset()))
    zeros[block.key] = known._replace(
        components=[*dict.fromkeys([*known.components, *(own.name for own in all_zero)])]
    )
    return replace(block, columns=[own for own in block.columns if own not in all_zero])


def _is_undefined(block: PageItem) -> bool:
    """Whether it is a grid of storeys with no number in it, as that of P-delta is where no shear acts."""
    if not isinstance(block, Grid) or block.key != "storeys":
        return False
    return all(np.isnan(own.values).all() for own in block.columns if isinstance(own, Numbers))


def _subject(grid: Grid) -> str:
    """A grid's key, unless it has the members' deflections."""
    names = (own.name for own in grid.columns if isinstance(own, Numbers))
    return _DEFLECTIONS if grid.key == "extremes" and next(names, "") in DEFLECTIONS else grid.key


def _too_long(model: Model, grids: Sequence[Grid], outcome: OutlinedResult) -> list[str]:
    """The subjects of the tables that take more lines than they are allowed."""
    lines = Counter[str]()
    for grid in grids:
        if grid.key in TABLES:  # whose parts each hold other components
            lines[_subject(grid)] = max(lines[_subject(grid)], printed_lines(grid))
        else:
            lines[grid.key] += printed_lines(grid)
    return [key for key, count in lines.items() if count > _allowance(model, key, outcome)]


def _zeros_text(key: str, zeros: Zeros) -> str:
    rows = [counted(len(zeros.rows), TABLES[key].rows[-1])] if zeros.rows else []
    return f"{', '.join([*zeros.components, *rows])} in {_words(key)}"


def _words(key: str) -> str:
    return key.replace("_", " ")


def _allowance(model: Model, key: str, outcome: OutlinedResult) -> int:
    if key in ON_REQUEST or key == "stations":
        return _ASKED_LINES
    if key in _NEEDED:
        return _NEEDED_LINES
    if key in _DETAILS or (key == "extremes" and is_service(model, outcome.name)):
        return _DETAIL_LINES
    if key in TABLES:
        return _DETAIL_LINES if TABLES[key].detail else _USUAL_LINES
    is_sampled = any(isinstance(own, Supplement | NodeSeries) and own.key == key for own in outcome.parts)
    return _DETAIL_LINES if is_sampled else _NEEDED_LINES
