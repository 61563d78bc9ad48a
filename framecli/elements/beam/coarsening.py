"""Coarsening: fewer cells for a span with hundreds of loads along it.

Its cost is its cells times its pieces. Where so many loads break a field, most do so by little, and a
polynomial can pass over them.
"""

from collections.abc import Sequence

import numpy as np

from framecli.elements.beam.cells import Cells, smooth_cells
from framecli.elements.beam.transfer import BeamLine
from framecli.model.arrays import Bools, Floats, Ints

_BUDGET = 16_000  # the most cells times pieces in a span
_FEWEST = 16  # cells that a span keeps, however many pieces it has
_TIE_DIGITS = 9  # equal loads and evenly spaced ones tie, and rounding must not choose among them


def affordable_cells(line: BeamLine, fields: Sequence[Floats], marked: Bools | None) -> Cells:
    """The `smooth_cells`, of which a crowded span keeps the largest breaks and others evenly spaced."""
    cells, pieces = smooth_cells(line, fields, marked), line.pieces
    allowed = np.maximum(_BUDGET // np.bincount(pieces.span), _FEWEST)
    crowded = np.flatnonzero(np.bincount(cells.span) > allowed)
    if not len(crowded):
        return cells
    real = np.flatnonzero(line.length > 0)
    kept = np.zeros(len(pieces), bool)
    kept[real] = np.diff(cells.of(pieces.span[real], pieces.start[real]), prepend=-1) > 0
    for span in crowded:
        own = real[pieces.span[real] == span]
        sizes = np.max([_break_sizes(field[:, own], line.length[own]) for field in fields], axis=0)
        breaks = kept[own]
        kept[own] = False
        kept[_chosen(own[breaks], pieces.start[own[breaks]], sizes[breaks], allowed[span] // 2)] = True
    return smooth_cells(line, [], kept if marked is None else kept | marked)


def _break_sizes(field: Floats, length: Floats) -> Floats:
    """The jump at the start of each piece of a span. A kink counts as the jump that it grows to in a cell."""
    jump = np.abs(field[0, 1:] - field[-1, :-1])
    kink = np.abs(np.diff((field[-1] - field[0]) / length)) * length.sum() / _FEWEST
    return np.append(0.0, jump + kink) / (np.abs(field).max() or 1.0)


def _chosen(breaks: Ints, places: Floats, sizes: Floats, half: int) -> Ints:
    largest = np.argsort(-np.round(sizes, _TIE_DIGITS), kind="stable")[:half]
    even = np.searchsorted(places, np.linspace(places[0], places[-1], half) * (1 - 10.0**-_TIE_DIGITS))
    return breaks[np.concatenate([largest, even])]
