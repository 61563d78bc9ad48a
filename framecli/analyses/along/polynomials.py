"""The channels of some diagrams, evaluated on any stretches of the members."""

from collections.abc import Iterable, Iterator
from functools import cache, cached_property, reduce
from math import comb

import numpy as np
from numpy.polynomial import chebyshev

from framecli.analyses.along.pieces import in_order, piece_at
from framecli.model.arrays import Floats, Ints, largest_size, ranges
from framecli.model.diagrams import Curves
from framecli.model.member_bounds import Measure, SmoothPieces, Stretches


class ChannelPolynomials:
    """A measure's channels, with a column for each state, mode or the like."""

    def __init__(self, parts: Iterable[Curves]) -> None:
        self._parts = list(parts)
        self.columns = self._parts[0].coefficients.shape[-1]
        pieces = reduce(SmoothPieces.joined, map(_pieces_of, self._parts))
        counts = np.array([len(part.member) for part in self._parts])
        order, (row, part) = in_order(pieces), ranges(np.zeros_like(counts), counts)
        self.pieces, self._part, self._row = pieces.take(order), part[order], row[order]

    def sizes(self, measure: Measure, reach: Floats) -> Floats:
        """Roughly the most that one column adds to each component, where each counts up to its `reach`."""
        sizes = np.zeros(len(measure.components))
        for peaks in self._peaks:
            by_channel = (peaks * reach).max(axis=1)
            sizes = np.maximum(sizes, by_channel.max() if measure.pooled else by_channel)
        return sizes

    @cached_property
    def _peaks(self) -> list[Floats]:
        """Each part's largest sizes (channels, columns) at the ends and the middles of its pieces."""
        peaks = []
        for part in self._parts:
            weights = np.vander([0.0, 0.5, 1.0], len(part.coefficients), increasing=True)
            sampled = np.moveaxis(np.tensordot(weights, part.coefficients, 1), 2, 0)
            peaks.append(largest_size(sampled).max(axis=0))
        return peaks

    def values(self, stretches: Stretches, fractions: Floats) -> Floats:
        """The values (stretches, fractions, columns) at some fractions of each stretch."""
        values = np.empty((len(stretches), len(fractions), self.columns))
        for rows, coefficients, start, width in self._located(stretches):
            t = start[:, None] + width[:, None] * fractions
            powers = np.vander(t.ravel(), coefficients.shape[1], increasing=True)
            values[rows] = powers.reshape(*t.shape, -1) @ coefficients
        return values

    def parabolas(self, stretches: Stretches, reach: Floats) -> tuple[Floats, Floats]:
        """Parabolas through the ends of each stretch, as Bernstein coefficients (stretches, 3, columns), and
        a margin: with each column within its `reach`, their sum errs by at most margin * 2 t (1 - t)."""
        control, margin = np.empty((len(stretches), 3, self.columns)), np.empty(len(stretches))
        for rows, coefficients, start, width in self._located(stretches):
            count = coefficients.shape[1]
            terms = (_parabola_and_rest(count) @ _restricted(count, start, width)) @ coefficients
            control[rows] = terms[:, :3]
            margin[rows] = np.abs(terms, out=terms)[:, 3:].sum(axis=1) @ reach
        return control, margin

    def _located(self, stretches: Stretches) -> Iterator[tuple[Ints, Floats, Floats, Floats]]:
        """Part by part: its stretches, their pieces' polynomials (stretches, powers, columns), and their
        starts and widths as fractions of those pieces."""
        piece = piece_at(self.pieces, stretches.member, stretches.inside)
        length = self.pieces.end[piece] - self.pieces.start[piece]
        length[length == 0] = np.inf
        start, width = (stretches.start - self.pieces.start[piece]) / length, stretches.end - stretches.start
        width /= length
        part = self._part[piece]
        for index in np.unique(part).tolist():
            rows = np.flatnonzero(part == index)
            coefficients = self._parts[index].coefficients[:, stretches.channel[rows], self._row[piece[rows]]]
            yield rows, coefficients.swapaxes(0, 1), start[rows], width[rows]


def _pieces_of(curves: Curves) -> SmoothPieces:
    channels = np.full(len(curves.member), curves.coefficients.shape[1])
    return SmoothPieces(curves.member, curves.start, curves.end, channels)


def _restricted(count: int, start: Floats, width: Floats) -> Floats:
    """The matrices from the coefficients of p(t) to those of p(start + width t)."""
    if not start.any() and (width == 1).all():
        return np.eye(count)
    starts, widths = (np.vander(values, count, increasing=True) for values in (start, width))
    lowered = np.maximum(np.arange(count) - np.arange(count)[:, None], 0)
    return _binomials(count) * starts[:, lowered] * widths[:, :, None]


@cache
def _binomials(count: int) -> Floats:
    return np.array([[comb(n, k) for n in range(count)] for k in range(count)], float)


@cache
def _parabola_and_rest(count: int) -> Floats:
    """The matrix from powers of t to a parabola's Bernstein coefficients, and then the further ones of g.

    Here p(t) = (1 - t) p(0) + t p(1) + 2 t (1 - t) g(t), and g is a Chebyshev series, whose first term goes
    to the parabola. The size of the rest is at most the sum of its coefficients' sizes.
    """
    nodes = chebyshev.chebpts1(count - 2)
    t = (nodes[:, None] + 1) / 2
    first, last = np.eye(count)[0], np.ones(count)
    bulge = (t ** np.arange(count) - (1 - t) * first - t * last) / (2 * t * (1 - t))
    bulge[:, :2] = 0.0
    series = np.linalg.solve(chebyshev.chebvander(nodes, count - 3), bulge)
    return np.vstack([first, (first + last) / 2 + series[0], last, series[1:]])
