"""Points on the exact curves along members, with the true peaks among them."""

from collections.abc import Iterator, Sequence

import numpy as np

from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints
from framecli.model.diagrams import Curves, Diagrams, horner
from framecli.model.extremes import stationary_points
from framecli.report.plots.scene import Scene

_LEVEL, _RIPPLE = 1e-7, 3e-3  # of the largest value
_FLAT = 1e-11  # of the largest value: a smaller slope is rounding, and makes no peak
_SAME_PLACE = 1e-12  # of a member's length: points this close are the two sides of a jump


@immutable
class Ordinates:
    """The values of a diagram, in a row for each piece of a member. `high` is `low`, except in an
    envelope."""

    member: Ints
    x: Floats
    high: Floats
    low: Floats

    @property
    def peak(self) -> float:
        return float(max(self.high.max(initial=0.0), -self.low.min(initial=0.0)))

    def times(self, factor: float) -> "Ordinates":
        high = factor * self.high
        return Ordinates(self.member, self.x, high, high if self.high is self.low else factor * self.low)


def points_a_piece(scene: Scene) -> int:
    if scene.is_crowded:
        return 5
    return 33 if len(scene.members) <= 60 else 11


def one_case(diagrams: Diagrams, members: Ints, components: slice, column: int = 0) -> Curves:
    """Some members and components of one case, in a single part."""
    parts = diagrams.parts
    if not parts:
        count = components.stop - components.start
        return Curves(np.zeros(0, np.int64), np.zeros(0), np.zeros(0), np.zeros((1, count, 0, 1)))
    powers = max(len(part.coefficients) for part in parts)
    taken = [part.coefficients[:, components, :, column, None] for part in parts]
    padded = [np.pad(block, [(0, powers - len(block)), *[(0, 0)] * 3]) for block in taken]
    member = np.concatenate([part.member for part in parts])
    start = np.concatenate([part.start for part in parts])
    end = np.concatenate([part.end for part in parts])
    order = np.argsort(member, kind="stable")
    order = order[np.isin(member[order], members)]
    return Curves(member[order], start[order], end[order], np.concatenate(padded, axis=2)[:, :, order])


def positions(curves: Curves, t: Floats) -> Floats:
    return curves.start[:, None] + (curves.end - curves.start)[:, None] * t


def ordinates(cases: Sequence[Curves], count: int) -> Ordinates:
    """The bounds of one component over cases that share their pieces."""
    polynomials = [curves.coefficients[:, 0, :, 0] for curves in cases]
    even = np.tile(np.linspace(0, 1, count), (len(cases[0].member), 1))
    t = np.sort(np.column_stack([even, *_turning_points(polynomials)]), axis=1)
    high, low = np.full(t.shape, -np.inf), np.full(t.shape, np.inf)
    for coefficients in polynomials:
        values = horner(coefficients[..., None], t)
        high, low = np.maximum(high, values), np.minimum(low, values)
    return Ordinates(cases[0].member, positions(cases[0], t), high, high if len(cases) == 1 else low)


def _turning_points(polynomials: Sequence[Floats]) -> Iterator[Floats]:
    """In each piece, t at the highest stationary point of any case, and then at the lowest."""
    found = []
    for coefficients in polynomials:
        noise = np.full(coefficients.shape[1], _FLAT * np.abs(coefficients[0]).max(initial=0.0))
        piece, t = stationary_points(coefficients, noise)
        found.append((piece, t, horner(coefficients[:, piece], t)))
    piece, t, value = (np.concatenate(part) for part in zip(*found, strict=True))
    for sign in (1, -1):
        order = np.lexsort((-sign * value, piece))
        pieces, first = np.unique(piece[order], return_index=True)
        best = np.zeros(polynomials[0].shape[1])
        best[pieces] = t[order[first]]
        yield best


def landmarks(x: Floats, values: Floats, peak: float) -> list[tuple[int, float]]:
    """Along one member: its ends, peaks and both sides of each jump, as an index and a position.

    A stretch of one value counts once, at its middle.
    """
    steps = np.diff(values)
    changes = np.flatnonzero(np.abs(steps) > _LEVEL * peak)
    first, last = np.append(0, changes + 1), np.append(changes, len(values) - 1)
    rises = np.sign(steps[changes])
    jumps = np.diff(x)[changes] <= _SAME_PLACE * x[-1]
    notable = np.append(True, jumps) | np.append(jumps, True) | (np.append(0, rises) != np.append(rises, 0))
    first, last = first[notable], last[notable]
    # A ripple on an even stretch is not worth a label, unless it is an extreme.
    heights = values[first]
    distinct = np.abs(np.diff(heights, prepend=np.inf)) > _RIPPLE * peak
    distinct[[heights.argmax(), heights.argmin(), -1]] = True
    return [(int(a), (x[a] + x[b]) / 2) for a, b in zip(first[distinct], last[distinct], strict=True)]
