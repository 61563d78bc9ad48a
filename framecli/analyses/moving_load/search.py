"""The greatest and least of many results, over every section and every position of the train."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from framecli.analyses.moving_load.patches import Surfaces, patches
from framecli.analyses.moving_load.peaks import candidates, control_points
from framecli.analyses.moving_load.train import Train, between
from framecli.model.arrays import Floats, Ints, Rows

VALUES_AT_ONCE = 1_000_000
_SAME_PLACE = 1e-7  # of a typical member


@dataclass(frozen=True, eq=False)
class Found(Rows):
    entry: Ints
    value: Floats
    noise: Floats
    at: Floats  # on the member
    move: Ints  # -1 where the empty path governs
    u: Floats


def search(parts: Iterable[Surfaces], entries: int, train: Train) -> tuple[Found, Found]:
    """The maximum and the minimum of each entry."""
    sides = [_Search(entries, train, sign) for sign in (1.0, -1.0)]
    for surfaces in parts:
        control, own = control_points(surfaces.values), np.flatnonzero(surfaces.own >= 0)
        place = (own, surfaces.own[own])
        passed = control[place] + control_points(surfaces.jump[own])
        for side, outer in zip(sides, (np.maximum, np.minimum), strict=True):
            bound = reduce(outer, np.moveaxis(control.reshape(*control.shape[:2], -1), -1, 0)).copy()
            bound[place] = outer(bound[place], outer.reduce(passed, axis=(1, 2)))
            side.add(surfaces, side.sign * bound)
    return sides[0].governing(), sides[1].governing()


class _Search:
    """For the maximum of `sign` times each entry, which the empty path makes 0 at least."""

    def __init__(self, entries: int, train: Train, sign: float) -> None:
        self.train, self.sign = train, sign
        self._best = np.zeros(entries)
        self._found: list[Found] = []

    def add(self, surfaces: Surfaces, bound: Floats) -> None:
        """`bound` (surfaces, track pieces) is not passed under a unit load anywhere on the piece."""
        reach = (self.train.piece_forces @ bound.T).T
        # The most promising move of each surface sets a mark that few of the others can reach.
        rows, first = np.arange(len(surfaces)), reach.argmax(axis=1)
        hopeful = reach[rows, first] >= self._floor(surfaces)
        self._examine(surfaces, rows[hopeful], first[hopeful])
        reach[rows, first] = -np.inf
        self._examine(surfaces, *np.nonzero(reach >= self._floor(surfaces)[:, None]))

    def governing(self) -> Found:
        """Of ties the first along the member wins, then forward travel, then the least position."""
        count, train = len(self._best), self.train
        value, noise, at, u = np.zeros((4, count))
        result = Found(np.arange(count), value, noise, at, np.full(count, -1), u)
        if not self._found:
            return result
        found = Found(*map(np.concatenate, zip(*(vars(part).values() for part in self._found), strict=True)))
        found = found.take(found.value >= self._best[found.entry] - found.noise)
        nearest = np.full(count, np.inf)
        np.minimum.at(nearest, found.entry, found.at)
        found = found.take(found.at <= nearest[found.entry] + _SAME_PLACE * train.track.model.typical_length)
        order = np.lexsort((train.position(found.move, found.u), train.direction[found.move], found.entry))
        found = found.take(order[np.unique(found.entry[order], return_index=True)[1]])
        entry = found.entry
        value[entry], noise[entry] = self.sign * self._best[entry], found.noise
        at[entry], result.move[entry], u[entry] = found.at, found.move, found.u
        return result

    def _floor(self, surfaces: Surfaces) -> Floats:
        """What a value must reach to tie with the best so far, and to be more than rounding."""
        least = np.nextafter(surfaces.noise, np.inf)
        return np.maximum(self._best[surfaces.entry] - surfaces.noise, least)

    def _examine(self, surfaces: Surfaces, surface: Ints, move: Ints) -> None:
        step = max(1, VALUES_AT_ONCE // (self.train.piece.shape[1] * max(surfaces.values.shape[2:]) ** 2))
        for start in range(0, len(move), step):
            pairs = surface[start : start + step], move[start : start + step]
            part = patches(surfaces, self.train, *pairs, self.sign, self._floor(surfaces))
            values = self.sign * part.values
            np.maximum.at(self._best, surfaces.entry[part.surface], values.max(axis=(1, 2)))
            floor, noise = self._floor(surfaces)[part.surface], surfaces.noise[part.surface]
            patch, s, u, value = candidates(values, floor, noise)
            part = part.take(patch)
            entry = surfaces.entry[part.surface]
            np.maximum.at(self._best, entry, value)
            at = between(surfaces.ends[part.surface], between(between(part.s, u[:, None]), s))
            found = Found(entry, value, noise[patch], at, part.move, between(part.u, u))
            self._found.append(found.take(value >= self._floor(surfaces)[part.surface]))
