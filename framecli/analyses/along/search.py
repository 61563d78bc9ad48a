"""The extremes of bounds along members, by branch and bound.

Each stretch has a parabola that its bound does not pass. Where that could match the best value so far, the
stretch is cut at the parabola's peak, until none is left that could hide more than rounding.
"""

from dataclasses import replace
from functools import reduce

import numpy as np

from framecli.analyses.along.pieces import common_pieces, places_on, whole_stretches
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints, Rows, above_noise
from framecli.model.member_bounds import Measure, MemberBounds, Stretches

_SIGNS = np.array([1.0, -1.0])  # which make the greatest and the least both maxima
_TIE = 10  # times the noise: peaks this near are one, and the first along the member is reported
_MOST_CUTS = 60  # enough to close in on a jump by halving
_LEAST_PART = 1 / 8  # of a stretch, on either side of a cut
_LOOSE = 0.1  # of its rise: a parabola that starts this far above the bound does not say where the peak is
# A bound that is level though its terms are not would be cut without end. So of the stretches under this
# share of their member, each extreme keeps only so many.
_NARROW, _MOST_NARROW = 1 / 256, 32
_STEP = 2e-5  # of a member: for differences, between the errors of rounding and of the third derivative
_LEVEL = 1e-3  # of the noise: a smaller second difference is rounding


@immutable
class PeakValues(Rows):
    """Values of a bound. The entries run through the two bounds, the measure's members and its components."""

    entry: Ints
    value: Floats
    at: Floats
    piece: Ints  # among the search's whole stretches


class PeakSearch:
    """The search for the extremes of one measure. `noise` is what counts as rounding in each component."""

    def __init__(self, bounds: MemberBounds, measure: Measure, length: Floats, noise: Floats) -> None:
        self._bounds, self._measure, self._length = bounds, measure, length
        self._whole = whole = whole_stretches(common_pieces(bounds.pieces(measure), length))
        rows, width = len(measure.members), len(measure.components)
        entry = width * np.searchsorted(measure.members, whole.member) + measure.component(whole)
        self._entries = np.array([entry, entry + rows * width])
        self._noise = np.tile(noise, 2 * rows)
        self._best = np.full(2 * rows * width, -np.inf)
        self._seen: list[PeakValues] = []

    def peaks(self) -> tuple[Floats, Stretches]:
        """Every entry's extreme, and the place that has it."""
        stretches, piece = self._whole, np.arange(len(self._whole))
        for _ in range(_MOST_CUTS):
            rows, cut = self._examine(stretches, piece)
            if not len(rows):
                break
            stretches, piece = stretches.take(rows), np.tile(piece[rows], 2)
            stretches = replace(stretches, end=cut).joined(replace(stretches, start=cut))
        found = self._newton_refined(self._first_of_the_best())
        values = above_noise(found.value, self._noise)
        signed = _SIGNS.repeat(len(values) // 2) * values + 0.0
        return signed, places_on(self._whole.take(found.piece), found.at)

    def _examine(self, stretches: Stretches, piece: Ints) -> tuple[Ints, Floats]:
        """Takes in the ends of some stretches. Gives those that may hide more, and where to cut them."""
        enclosures = _SIGNS[:, None, None] * self._bounds.enclosures(self._measure, stretches)
        first, last, *control = enclosures.swapaxes(0, 1)
        entry, ends = self._entries[:, piece], np.maximum(first, last)
        np.maximum.at(self._best, entry.ravel(), ends.ravel())
        level = (self._best - _TIE * self._noise)[entry]
        for values, at in ((first, stretches.start), (last, stretches.end)):
            side, row = np.nonzero(~(values < level))  # which keeps NaN, for the checks to refuse
            self._seen.append(PeakValues(entry[side, row], values[side, row], at[row], piece[row]))

        top, fraction = _parabola_peaks(*control)
        rise = top - ends
        fraction[control[0] - first > _LOOSE * rise] = 0.5
        is_open = (top >= level) & (rise > self._noise[entry])
        width = stretches.end - stretches.start
        is_open &= ~_surplus(entry, top, is_open & (width < _NARROW * self._length[stretches.member]))
        rows = np.flatnonzero(is_open.any(axis=0))
        side = np.where(is_open, rise, 0.0)[:, rows].argmax(axis=0)
        fraction = np.clip(fraction[side, rows], _LEAST_PART, 1 - _LEAST_PART)
        return rows, stretches.start[rows] + fraction * width[rows]

    def _first_of_the_best(self) -> PeakValues:
        seen = reduce(PeakValues.joined, self._seen)
        seen = seen.take(~(seen.value < (self._best - _TIE * self._noise)[seen.entry]))
        order = np.lexsort((seen.at, seen.entry))
        first = seen.take(order[np.flatnonzero(np.diff(seen.entry[order], prepend=-1))])
        return replace(first, value=self._best)

    def _newton_refined(self, found: PeakValues) -> PeakValues:
        """The peaks inside pieces after a step of Newton's method: by its value alone, the place of a smooth
        peak is known only to the root of the noise."""
        pieces = self._whole.take(found.piece)
        step = _STEP * self._length[pieces.member]
        inner = np.flatnonzero((found.at - step > pieces.start) & (found.at + step < pieces.end))
        if not len(inner):
            return found
        peaks, step, noise = found.take(inner), step[inner], self._noise[inner]
        before, here, after = (self._values(peaks, peaks.at + shift * step) for shift in (-1, 0, 1))
        bend = 2 * here - before - after
        moved = peaks.at + step * (after - before) / np.where(bend > _LEVEL * noise, 2 * bend, np.inf)
        moved = np.clip(moved, pieces.start[inner], pieces.end[inner])
        there = self._values(peaks, moved)
        at, value = found.at.copy(), found.value.copy()
        at[inner] = np.where(there >= here - _LEVEL * noise, moved, peaks.at)
        value[inner] = np.maximum(there, peaks.value)
        return replace(found, at=at, value=value)

    def _values(self, peaks: PeakValues, at: Floats) -> Floats:
        side = 2 * peaks.entry // len(self._best)
        bounds = self._bounds.at(self._measure, places_on(self._whole.take(peaks.piece), at))
        return _SIGNS[side] * bounds[side, np.arange(len(side))]


def _parabola_peaks(first: Floats, middle: Floats, last: Floats) -> tuple[Floats, Floats]:
    """The maxima on 0 <= t <= 1 of parabolas with these Bernstein coefficients, and their t."""
    inner = middle > np.maximum(first, last)
    t = np.divide(middle - first, 2 * middle - first - last, out=(last > first).astype(float), where=inner)
    return (1 - t) ** 2 * first + 2 * t * (1 - t) * middle + t**2 * last, t


def _surplus(entry: Ints, top: Floats, narrow: Bools) -> Bools:
    """Marks the narrow stretches beyond the most promising few of each entry."""
    which = np.flatnonzero(narrow)
    which = which[np.lexsort((-top.flat[which], entry.flat[which]))]
    entries = entry.flat[which]
    surplus = np.zeros(narrow.shape, bool)
    surplus.flat[which] = np.arange(len(which)) - np.searchsorted(entries, entries) >= _MOST_NARROW
    return surplus
