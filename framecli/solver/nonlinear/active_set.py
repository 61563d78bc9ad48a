"""The search for which one-way parts work: bars, supports, links, joints and soil alike.

With each part held in or out, a structure is smooth. So it is solved in one such state, the parts' openings
and forces then ask for another, and so on until the two agree. How a state is solved is the caller's affair.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints

State = TypeVar("State")
Trial = TypeVar("Trial", bound="OneWayTrial[Any]")

AT_LEAST, OPEN, AT_GREATEST = -1, 0, 1  # the side on which a part is closed
_PATIENCE = 3  # whole steps in a row that may fail to gain
_OPENING_ROUNDING = 1e-15  # of the largest opening


class OneWayTrial(ABC, Generic[State]):
    """Some one-way parts, as a solution with each of them held in or out has found them."""

    @property
    @abstractmethod
    def misfit(self) -> float:
        """How much pulls where it is held in, or has been pushed through where it is out; 0 if nothing."""

    @abstractmethod
    def whole_step(self) -> State:
        """The state that the openings and the forces ask for. This is Newton's step."""

    @abstractmethod
    def safe_step(self) -> State:
        """A state on the way to that, such that steps of this kind cannot go round in circles."""


class Unsettled(Exception):
    """No state was found that agrees with its own solution."""


class CannotStand(Exception):
    """The structure is unstable in the `state` that the search asks for."""

    def __init__(self, state: Any) -> None:
        self.state = state


def settled(trial: Trial, solve: Callable[[Any], Trial | None], most_trials: int) -> Trial:
    """The trial that has no misfit, sought from a first one. `solve` gives the trial of a state, or None if
    that is unstable.

    Steps are whole while they gain, and else safe, as in block principal pivoting (Júdice and Pires, 1994).
    """
    least, setbacks = np.inf, 0
    for _ in range(most_trials):
        if not trial.misfit:
            return trial
        setbacks = 0 if trial.misfit < least else setbacks + 1
        least = min(least, trial.misfit)
        whole = solve(trial.whole_step()) if setbacks <= _PATIENCE else None
        if not (onward := whole or solve(trial.safe_step())):
            raise CannotStand(trial.whole_step())
        trial = onward
    raise Unsettled


class OpeningLimits(NamedTuple):
    """The openings at which some parts close. Between the two a part carries nothing."""

    least: Floats
    greatest: Floats

    @classmethod
    def of_bars(cls, count: int) -> "OpeningLimits":
        return cls(np.zeros(count), np.full(count, np.inf))


@immutable
class DiscreteTrial(OneWayTrial[Ints]):
    """Parts that are each wholly in or out: bars, and the springs of supports, links and joints.

    A force is positive if it resists a smaller opening. Both are scaled so that under `noise` they are none.
    """

    limits: OpeningLimits
    sides: Ints
    openings: Floats  # of those that are open
    forces: Floats  # of those that are closed
    noise: Floats | float

    @property
    def misfit(self) -> float:
        return int(np.count_nonzero(self._wanted != self.sides))

    def whole_step(self) -> Ints:
        return self._wanted

    def safe_step(self) -> Ints:
        """Only the last of the wrong parts changes."""
        sides, last = self.sides.copy(), np.flatnonzero(self._wanted != self.sides)[-1]
        sides[last] = self._wanted[last]
        return sides

    @cached_property
    def _wanted(self) -> Ints:
        """An open part closes once it has passed a limit, and a closed one opens once it pulls."""
        openings, (least, greatest) = self.openings, self.limits
        noise = self.noise + _OPENING_ROUNDING * np.abs(openings).max(initial=0.0)
        passed = np.select([openings < least - noise, openings > greatest + noise], [AT_LEAST, AT_GREATEST])
        pulls = self.sides * self.forces > noise
        return np.where(self.sides == OPEN, passed, np.where(pulls, OPEN, self.sides))
