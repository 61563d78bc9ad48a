"""Newton iteration on the nonlinear springs, step by step."""

from typing import NamedTuple

import numpy as np

from framecli.analyses.dynamics.springs import SpringLaws
from framecli.model.arrays import Floats

_TOLERANCE = 1e-12
_MOST_ITERATIONS = 200
_SINGULAR = 1e-11
_MOST_KEPT = 64
_FURTHEST = 1e9  # times a step: what still moves so far on has nothing to stop it


class NoEquilibrium(Exception):
    def __init__(self, spring: int) -> None:
        self.spring = spring


class _Trial(NamedTuple):
    guess: Floats  # at the relief
    displacements: Floats  # that the guess causes
    relief: Floats  # at those displacements
    slope: Floats

    @property
    def unbalanced(self) -> Floats:
        return self.guess - self.relief


class Newton:
    """Solves d = free + flexibility @ relief(d), where `free` is where the step would take the springs with
    no relief. The rest of the structure is linear, so there is just one unknown for each spring."""

    def __init__(self, laws: SpringLaws) -> None:
        self.laws, self.relief = laws, np.zeros(len(laws.stiffness))
        self.slope = np.zeros_like(self.relief)  # of the relief
        self._displacements = np.zeros_like(self.relief)
        self._weight = np.sqrt(laws.stiffness)  # makes rotations and translations alike
        self._least = float(np.linalg.norm(self._weight * laws.corners[:, 0]))
        self._inverses: dict[bytes, Floats] = {}

    def step(self, free: Floats, flexibility: Floats) -> Floats:
        """The relief at the end of the step, which the springs then remember."""
        trial, least = self._try(self.relief, free, flexibility), self._size(free) + 1e-3 * self._least
        for _ in range(_MOST_ITERATIONS):
            misfit = flexibility @ trial.unbalanced
            if self._size(misfit) <= _TOLERANCE * (self._size(trial.displacements) + least):
                _, self._displacements, self.relief, self.slope = trial
                self.laws.commit(self.relief)
                return self.relief
            change = trial.unbalanced + trial.slope * (self._inverse(flexibility, trial.slope) @ misfit)
            if change @ misfit <= 0:  # on a falling piece Newton's step leads uphill
                change = trial.unbalanced
            if (better := self._searched(trial, change, free, flexibility)) is None:
                break
            trial = better
        raise NoEquilibrium(int(np.abs(self._weight * misfit).argmax()))

    def _searched(self, start: _Trial, change: Floats, free: Floats, flexibility: Floats) -> _Trial | None:
        """The least potential energy along a step, or None if it falls for ever.

        Whole steps leap to and fro over the narrow elastic range of a stiff spring, and the misfit is all but
        level on either side. The energy is convex unless a curve falls, so this converges.
        """
        motion = flexibility @ change

        def fall(share: float) -> float:
            return float(motion @ self._try(start.guess - share * change, free, flexibility).unbalanced)

        whole = self._try(start.guess - change, free, flexibility)
        first, last = motion @ start.unbalanced, motion @ whole.unbalanced
        if first <= 0 or -1e-6 * first <= last <= first / 2:
            return whole
        from scipy.optimize import brentq

        near, far = 0.0, 1.0
        while fall(far) > 0:
            near, far = far, 4 * far
            if far > _FURTHEST:
                return None
        share = brentq(fall, near, far, xtol=1e-15, disp=False)
        return self._try(start.guess - share * change, free, flexibility)

    def tangent(self, flexibility: Floats) -> tuple[Floats, Floats]:
        """While no spring turns a corner, relief = gain @ free + offset."""
        gain = self.slope[:, None] * self._inverse(flexibility, self.slope)
        intercept = self.relief - self.slope * self._displacements
        return gain, intercept + gain @ (flexibility @ intercept)

    def accept(self, displacements: Floats, reliefs: Floats) -> int:
        """How many of these steps (rows) obey the laws, from the first on. The springs remember those."""
        laws = self.laws
        lawful, slopes = laws.relief(displacements, laws.set_after(np.vstack([self.relief, reliefs[:-1]])))
        sizes = np.linalg.norm(self._weight * displacements, axis=1) + 1e-3 * self._least
        sizes += np.linalg.norm(reliefs / self._weight, axis=1)
        misfits = np.linalg.norm((lawful - reliefs) / self._weight, axis=1)
        good = (misfits <= 10 * _TOLERANCE * sizes) & (slopes == self.slope).all(axis=1) & np.isfinite(sizes)
        if kept := int(np.append(good, False).argmin()):
            self._displacements, self.relief = displacements[kept - 1], lawful[kept - 1]
            laws.commit(self.relief)
        return kept

    def _size(self, displacements: Floats) -> float:
        weighted = self._weight * displacements
        return float(weighted @ weighted) ** 0.5

    def _try(self, guess: Floats, free: Floats, flexibility: Floats) -> _Trial:
        displacements = free + flexibility @ guess
        return _Trial(guess, displacements, *self.laws.relief(displacements, self.laws.set))

    def _inverse(self, flexibility: Floats, slope: Floats) -> Floats:
        """Of the tangent. Along a mechanism, which yielding makes where nothing has mass, it is 1."""
        key = flexibility.tobytes() + slope.tobytes()
        if key not in self._inverses:
            if len(self._inverses) >= _MOST_KEPT:
                self._inverses.clear()
            weights = self._weight[:, None] / self._weight
            left, values, right = np.linalg.svd((np.eye(len(slope)) - flexibility * slope) * weights)
            kept = values > _SINGULAR
            inverse = (right[kept].T / values[kept]) @ left[:, kept].T + right[~kept].T @ right[~kept]
            self._inverses[key] = inverse / weights
        return self._inverses[key]
