"""The next event on the equilibrium path: a hinge forms, unloads or leaves its piece, or a bar tightens."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import cycle, islice

import numpy as np
from scipy import optimize

from framecli.analyses.plastic.complementarity import ROUNDING, UNLOADING, PathNotConverged
from framecli.analyses.plastic.critical_sections import (
    AT_YIELD,
    FLAT,
    SAME_HINGE,
    end_values,
    evaluate,
    inward_slopes,
    peaks,
)
from framecli.analyses.plastic.moving_hinges import Interpolant
from framecli.analyses.plastic.rate_problem import PathTangent, RateProblem
from framecli.analyses.plastic.rotations import LUMP_SPACING
from framecli.model.arrays import Floats
from framecli.model.extremes import stationary_points

_MARGIN = 1e-9  # how much further a quantity that starts at its bound must go, lest rounding be an event
# Moving hinges may only approach a mechanism. Once near, they are followed for as long as they close in fast.
_NEAR_MECHANISM, _AT_MECHANISM = 1e-8, 1e-11
_MOST_STEPS = 200  # between two events; a few dozen reach a mechanism from any distance
_BRENT_XTOL, _BRENT_RTOL = 1e-15, 1e-14  # an event is located to a few units of rounding
_OVERSHOOT = 1.05  # of the predicted progress, so that the first step as a rule holds the event
_SAME_EVENT = 1e-12  # of the progress: a crossing no earlier than this is the one already found


@dataclass(eq=False)
class LoadIncrement:
    """The equilibrium path from one event to the next."""

    states: list[Floats] = field(default_factory=list)  # from the start, close enough to lump between
    mechanism: PathTangent | None = None
    unbounded: bool = False  # no event ever comes
    steps: int = 0  # of the integration, where hinges move


def to_next_event(problem: RateProblem, gaps: Floats, room: float) -> LoadIncrement:
    """Follow a rate problem to its next event, or to a mechanism.

    `gaps` is how far each hinge can yield backwards, and `room` how far the factor can grow.
    """
    events, increment = _Events(problem, gaps, room), LoadIncrement([np.zeros(problem.size)])
    if _from_mechanism(problem, problem.first, gaps) <= _NEAR_MECHANISM:
        increment.mechanism = problem.first
        return increment
    reach = events.predicted()
    if np.isinf(reach) and problem.linear:
        increment.unbounded = True
        return increment
    places, distance = problem.hinges.t, np.inf
    for path, start, end in islice(problem.steps(_OVERSHOOT * reach), _MOST_STEPS):
        increment.steps += not problem.linear
        stop, now = events.first(path, start, end)
        shift, places = now.places - places, now.places
        travel = np.abs(shift * problem.functions.share[problem.hinges.function]).max(initial=0.0)
        increment.states += map(path, np.linspace(start, stop, 2 + int(travel / LUMP_SPACING))[1:])
        if stop < end:
            return increment
        before, distance = distance, _from_mechanism(problem, now.tangent, gaps)
        if distance <= _AT_MECHANISM or before / 2 < distance <= _NEAR_MECHANISM:
            increment.mechanism = now.tangent
            return increment
    raise PathNotConverged


def _from_mechanism(problem: RateProblem, tangent: PathTangent, gaps: Floats) -> float:
    """The distance from a mechanism: 0 if the hinges can yield for ever with no change of load or stress."""
    size = np.linalg.norm(tangent.rates)
    tightening = (tangent.rates < -UNLOADING * size) & (gaps > 0)
    if tightening.any() or tangent.load > ROUNDING * size**2:
        return np.inf
    if problem.linear:
        return 0.0
    change = np.abs(problem.change_of_f(tangent.change)).max(axis=1)
    return float((change * problem.functions.energy_scale).max() / size)


class _PathPoint:
    """A state on the path, with its yield functions and its hinges' places."""

    def __init__(self, problem: RateProblem, state: Floats) -> None:
        self._problem, self.state = problem, state

    @cached_property
    def f(self) -> Floats:
        return self._problem.f(self.state)

    @cached_property
    def places(self) -> Floats:
        return self._problem.places(self.state)

    @cached_property
    def tangent(self) -> PathTangent:
        return self._problem.tangent(self.places)


class _Events:
    """The event functions: quantities that turn positive when the active set must be found again."""

    def __init__(self, problem: RateProblem, gaps: Floats, room: float) -> None:
        self.problem, self.gaps, self.room = problem, gaps, room
        start = _PathPoint(problem, np.zeros(problem.size))
        self.f = start.f
        self._level = (end_values(self.f) > -AT_YIELD) & (inward_slopes(self.f) <= FLAT)
        self._kinds = [self._ends, self._peaks, self._bounds]
        if not problem.linear:
            self._kinds.append(self._unloading)
        self._thresholds = [np.maximum(kind(start) + _MARGIN, 0.0) for kind in self._kinds]

    def predicted(self) -> float:
        """The progress by which an event is sure to have come, were the response linear."""
        problem, change = self.problem, self.problem.first.change
        f, rise = self.f, problem.change_of_f(change)
        noise = (
            problem.reference.noise * abs(change[0])
            + ROUNDING * np.linalg.norm(problem.first.rates) / problem.functions.energy_scale
        )
        every = np.arange(len(f))
        places = [(every, np.zeros(len(every))), (every, np.ones(len(every))), peaks(f)]
        which, t = map(np.concatenate, zip(*places, stationary_points(rise.T, noise), strict=True))
        rate = evaluate(rise[which], t)
        rising = rate > noise[which]
        left = np.maximum(-evaluate(f[which], t), 0.0) + AT_YIELD
        turning = change[problem.multipliers]
        closing = (turning < 0) & (self.gaps > 0)
        reaches = [left[rising] / rate[rising], -self.gaps[closing] / turning[closing]]
        reaches.append(np.array([self.room / change[0]] if change[0] > 0 else []))
        return float(np.concatenate(reaches).min(initial=np.inf))

    def first(self, path: Interpolant, start: float, end: float) -> tuple[float, _PathPoint]:
        """The progress and the point at the first event on a step, or else at its end."""
        point = cache(lambda progress: _PathPoint(self.problem, path(progress)))
        # Each event found shortens the step, which may uncover one that had come and gone.
        kinds, clear = cycle(zip(self._kinds, self._thresholds, strict=True)), 0
        while clear < len(self._kinds):
            crossing = _crossing(*next(kinds), point, start, end)
            clear, end = (1 if crossing < end else clear + 1), crossing
        return end, point(end)

    def _ends(self, now: _PathPoint) -> Floats:
        """An end of a piece yields, or the peak moves in from one."""
        return np.append(end_values(now.f), inward_slopes(now.f)[self._level] - 2 * FLAT)

    def _peaks(self, now: _PathPoint) -> Floats:
        """A peak that is not yet a hinge yields."""
        f, hinges = now.f, self.problem.hinges
        which, t = peaks(f)
        peak, hinge = np.nonzero((which[:, None] == hinges.function) & hinges.moving)
        other = np.ones(len(which), bool)
        other[peak[np.abs(t[peak] - now.places[hinge]) < SAME_HINGE]] = False
        highest = np.full(len(f), -np.inf)
        np.maximum.at(highest, which[other], evaluate(f[which[other]], t[other]))
        return np.where(np.isinf(highest), end_values(f).max(axis=1) - _MARGIN, highest)

    def _bounds(self, now: _PathPoint) -> Floats:
        """A hinge leaves its piece or drifts off yield, a slack bar tightens, or the load is all there."""
        hinges, slack = self.problem.hinges, self.gaps > 0
        moved = now.places[hinges.moving]
        drift = evaluate(now.f[hinges.function], now.places) - evaluate(self.f[hinges.function], hinges.t)
        closed = -1 - now.state[self.problem.multipliers][slack] / self.gaps[slack]
        full = now.state[0] / self.room - 1
        return np.concatenate([-moved, moved - 1, np.abs(drift) - AT_YIELD, closed, [full]])

    def _unloading(self, now: _PathPoint) -> Floats:
        """A hinge starts to turn back. A slack bar may do so."""
        rates = now.tangent.rates
        return -rates[self.gaps == 0] / np.abs(rates).max() - UNLOADING


def _crossing(
    kind: Callable[[_PathPoint], Floats],
    threshold: Floats,
    point: Callable[[float], _PathPoint],
    start: float,
    end: float,
) -> float:
    """Where the first quantity that ends up over its threshold reaches it; never short of a jump."""
    crossed, reached = kind(point(end)) - threshold > 10 * ROUNDING, [end]

    @cache
    def worst(progress: float) -> float:
        value = (kind(point(progress)) - threshold)[crossed].max()
        if value > -ROUNDING:
            reached.append(progress)
        return 0.0 if abs(value) < ROUNDING else value

    if not crossed.any():
        return end
    if worst(start) < 0:
        optimize.brentq(worst, start, end, xtol=_BRENT_XTOL * end, rtol=_BRENT_RTOL, disp=False)
    first = min(reached)
    if first >= end * (1 - _SAME_EVENT):
        return end
    return _crossing(kind, threshold, point, start, first)
