"""The slips of one-way parts in a linear structure, whose every state is solved on one coupling matrix.

Their slips g and forces w = w0 + M g are scaled so that M has eigenvalues from 0 to 1. Each part's opening
lies between two limits: w >= 0 at the least, w <= 0 at the greatest, and w = 0 between. An elastic part's
opening is its slip. A rigid part stands in M as a spring of any stiffness, and its opening is g - w, so that
while it is closed it slips by just what that spring stretches. The answer owes nothing to the stiffness.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import linalg

from framecli.model.arrays import Bools, Floats, Ints
from framecli.solver.nonlinear.active_set import (
    AT_GREATEST,
    AT_LEAST,
    OPEN,
    DiscreteTrial,
    OpeningLimits,
    Unsettled,
    settled,
)

# M is singular where open parts leave a mechanism. Each pass ties the slips to their last values by this
# much, and the passes go on until the ties carry nothing.
TIE = 1e-8
FORCE_ROUNDING = 1e-14  # of the largest force
_MOST_PASSES = 300
_NO_SLIP = 100  # times the noise in the forces: a smaller slip is what the ties have left
_DRIFT = 1e-6  # of the largest slip: less play than this is rounding that the ties have magnified
_FREE = 1e-4  # of a trial motion: a part that keeps more of it is free to move


class Complementarity:
    """One problem, by proximal-point iteration (Rockafellar, 1976). By default the parts are one-way bars."""

    def __init__(
        self,
        coupling: Floats,
        forces: Floats,
        noise: float,
        limits: OpeningLimits | None = None,
        rigid: Bools | None = None,
        tie: float = TIE,
    ) -> None:
        self.coupling, self.forces, self._tie = coupling, forces, tie
        self._limits = limits or OpeningLimits.of_bars(len(forces))
        self._rigid = np.zeros(len(forces), bool) if rigid is None else rigid
        self.noise = max(noise, FORCE_ROUNDING * np.abs(forces).max(initial=0.0))
        self.settled = False
        self._growth = np.zeros(len(forces))
        self._hold(np.where(self._limits.least < 0, OPEN, AT_LEAST))

    @property
    def slack(self) -> Bools:
        """Marks the parts that are open."""
        return self._sides == OPEN

    def solve(self) -> Floats:
        """The slips. Where there is play, the least that will do."""
        slips = np.zeros(len(self.forces))
        for _ in range(_MOST_PASSES):
            trial = partial(self._trial, slips)
            try:
                settled(trial(self._sides), trial, 100 + 20 * len(slips))
            except Unsettled:
                break
            self._growth, slips = self._tied - slips, self._tied
            if self._tie * np.abs(self._growth).max(initial=0.0) <= self.noise:
                self.settled = True
                # Where there is play the ties choose the least slips, and magnify rounding as they do.
                drift = self._unresisted(slips)
                if np.abs(drift).max(initial=0.0) < _DRIFT * np.abs(slips).max(initial=0.0):
                    slips = slips - drift
                break
        return np.where(
            (np.abs(slips) > _NO_SLIP * self.noise) & (self._rigid | (slips >= self._limits.least)),
            slips,
            0.0,
        )

    def loose(self) -> Bools:
        """The open parts whose slips can change together without any force."""
        motion = np.random.default_rng(0).random(len(self.forces)) if self.settled else self._growth
        motion = motion * self.slack
        return np.abs(self._unresisted(motion)) > _FREE * np.abs(motion).max(initial=0.0)

    def _unresisted(self, slips: Floats) -> Floats:
        """The part of some slips that changes no force."""
        for _ in range(3):
            slips = self._tie * self._solved(slips * self.slack) * self.slack
        return slips

    def _trial(self, last: Floats, sides: Ints) -> DiscreteTrial:
        """The parts on some sides, with the slips tied to the `last`."""
        if not np.array_equal(sides, self._sides):
            self._hold(sides)
        self._tied = slips = self._slips(last)
        forces, ties = self.forces + self.coupling @ slips, self._tie * (slips - last)
        openings = slips - self._rigid * (forces - ties)
        return DiscreteTrial(self._limits, sides, openings, forces + ties, self.noise)

    def _slips(self, last: Floats) -> Floats:
        """The slips that leave the open parts without force, and the others at their limits."""
        limit = np.select([self._sides == AT_LEAST, self._sides == AT_GREATEST], self._limits)
        known = limit * ~self._rigid
        forces = self.forces + self.coupling @ known if known.any() else self.forces
        ties = np.where(self.slack, self._tie, -self._tie) * last
        return known + self._solved(ties - forces - limit)

    def _hold(self, sides: Ints) -> None:
        """Prepares the equations of the slips that no limit gives: those of open parts and of rigid ones."""
        self._sides = sides
        self._unknown = unknown = self.slack | self._rigid
        block = self.coupling[np.ix_(unknown, unknown)]
        block += np.diag(np.where(self.slack, self._tie, -1 - self._tie)[unknown])
        self._solve: Callable[[Floats], Floats] = np.copy
        if (unknown & ~self.slack).any():
            self._solve = partial(
                linalg.lu_solve, linalg.lu_factor(block, check_finite=False), check_finite=False
            )
        elif unknown.any():
            self._solve = partial(
                linalg.cho_solve, linalg.cho_factor(block, check_finite=False), check_finite=False
            )

    def _solved(self, right: Floats) -> Floats:
        slips = np.zeros(len(right))
        slips[self._unknown] = self._solve(right[self._unknown])
        return slips
