"""An equilibrium path, followed in automatic steps until a goal is met."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Generic

import numpy as np

from framecli.solver.nonlinear.arc import Arc, ArcPoint, EquilibriumPoint
from framecli.solver.nonlinear.newton import TOLERANCE, Gauge, P, refitted, tangent_of
from framecli.solver.nonlinear.problem import NoEquilibrium, NonlinearProblem
from framecli.solver.nonlinear.reversals import stopped_at_reversal

MOST_STEPS = 1000  # beyond those that are asked for
# The angle between a step's chord and its tangents: what steps aim at, and what may hide a snap.
_USUAL_BEND, _MOST_BEND = 0.1, 0.25
_CORNER = 0.02  # of the path so far, or of the first try: a step this short may turn a corner of some law
_LONGEST_CORNER = 0.25
_TURN = 0.3  # of such a step: what is predicted, since the corner may lengthen it
_SHORTEST = 1e-7  # of the same: where the path is given up
_STRETCH = 1.2  # a step may be this much longer than it should be


class EndlessPath(NoEquilibrium):
    """The goal was not met in `MOST_STEPS`."""


def full_load(state: NonlinearProblem) -> Gauge:
    """The goal of a load factor of 1."""
    return Gauge(state.factor - 1.0, per_factor=1.0)


def follow(start: P, goal: Callable[[P], Gauge] = full_load, steps: int = 1) -> Iterator[EquilibriumPoint[P]]:
    """The points of the path from a state of equilibrium, with the load rising at first, to where the goal's
    gauge is first zero. No step covers more than 1 / `steps` of the way.

    The path goes through limit points and straight on at bifurcations, and both are among the points. Raises
    `NoEquilibrium` where it can be followed no further.
    """
    follower = _Follower(start, goal, steps)
    for _ in range(MOST_STEPS + steps):
        if abs(goal(follower.state).value) <= TOLERANCE:
            return
        yield from follower.advance()
    raise EndlessPath(follower.state)


class _Follower(Generic[P]):
    """The end of a path so far, and the length of its next step."""

    def __init__(self, start: P, goal: Callable[[P], Gauge], steps: int) -> None:
        self.state, self._goal, self._rising = start, goal, True
        self._way, self._steps = abs(goal(start).value), steps
        self._travel, self._load_travel = 0.0, 0.0
        self._length, self._first_length, self._corner = np.inf, 0.0, _CORNER
        self._planned: list[float] = []  # the lengths of the steps after the next

    def advance(self) -> list[EquilibriumPoint[P]]:
        """Takes one step, as long as will do. Gives its critical points, and then its end."""
        arc = self._arc()
        while self._length > _SHORTEST * self._extent:
            guess, arrives = self._predicted(arc)
            try:
                if not (finer := self.state.refined_for(guess.state)):
                    end = arc.corrected(guess, self._goal) if arrives else self._corrected(arc, guess)
                    if not self._keeps_to_path(arc, end):
                        self._shorten(arc, end)
                        continue
                    if not (finer := self.state.refined_for(end.state)):
                        return self._accept(arc, self._stopped_at_goal(arc, end))
            except NoEquilibrium:
                self._length, self._planned = self._length / 2, []
                continue
            arc = Arc(finer, self._rising, arc.load_scale)
            self.state = arc.corrected(arc.start).state
            arc = self._arc()
        raise NoEquilibrium(self.state)

    @property
    def _extent(self) -> float:
        return max(self._travel, self._first_length)

    def _arc(self) -> Arc[P]:
        """The path onward, with the load scaled so that the path so far is as high as it is wide."""
        if self._load_travel:
            rate = self._travel / self._load_travel
        else:
            rate = float(np.abs(tangent_of(self.state).rate).max(initial=0.0))
        return Arc(self.state, self._rising, max(rate, self.state.least_rate) or 1.0)

    def _predicted(self, arc: Arc[P]) -> tuple[ArcPoint[P], bool]:
        """The end of the next step along the tangent, and whether it is to meet the goal."""
        gauge = self._goal(self.state)
        slope = arc.slope(gauge, arc.direction)
        to_goal = -gauge.value / slope if gauge.value * slope < 0 else np.inf
        if slope:  # a path that has left its goal far behind may hurry
            progress = max(self._way / self._steps, abs(gauge.value) - 2 * self._way)
            self._length = min(self._length, progress / abs(slope))
        if np.isinf(self._length):
            self._length = arc.load_scale
        # A step that is planned to stop short of a corner would meet it again if it were stretched.
        arrives = to_goal <= (1.0 if self._planned else _STRETCH) * self._length
        self._length = to_goal if arrives else self._length
        guess = arc.predicted(arc.start, self._length)
        while guess.state.stride > _STRETCH:
            self._length, arrives = self._length / guess.state.stride, False
            guess = arc.predicted(arc.start, self._length)
        self._first_length = self._first_length or self._length
        return guess, arrives

    def _corrected(self, arc: Arc[P], guess: ArcPoint[P]) -> ArcPoint[P]:
        """The load is held where active sets go round in circles, so that a line search can settle them, and
        where the arc meets the path behind its start, as that of a footing which beds in may."""
        try:
            end = arc.corrected(guess)
            if end.state.active_set == self.state.active_set or not arc.lies_behind(end):
                return end
        except NoEquilibrium as failure:
            if failure.last.active_set == guess.state.active_set == self.state.active_set:
                raise
        return arc.corrected(guess, lambda _: Gauge(0.0, per_factor=1.0))

    def _keeps_to_path(self, arc: Arc[P], end: ArcPoint[P]) -> bool:
        """Whether a step can neither have left the path, nor passed two critical points that hide each
        other."""
        is_short = np.abs(end.offset).max() <= self._corner * self._extent
        doubted = tangent_of(end.state).doubtful_modes - tangent_of(self.state).doubtful_modes
        if arc.bend(end) <= _MOST_BEND and (abs(doubted) < 2 or is_short):
            return True
        is_onward = arc.distance(end) > 0 or arc.direction[-1] * end.offset[-1] > 0
        return is_short and is_onward and end.state.active_set != self.state.active_set

    def _shorten(self, arc: Arc[P], end: ArcPoint[P]) -> None:
        """Halves a step that has bent too far. If it has turned a corner of some law, the plan is instead to
        stop just short of that, to turn it in a short step, and to go on as before."""
        tried, turn = self._length, _TURN * self._corner * self._extent
        self._length, self._planned = tried / 2, []
        if end.state.active_set == self.state.active_set or tried <= 2 * turn:
            return
        approach = arc.corner(arc.start, end) - turn / 2
        if abs(approach) <= turn / 2 or (approach < 0 and not self._travel):  # none lies before the start
            self._length, self._planned = turn, [tried]
        elif 0 < approach < tried - turn:
            self._length, self._planned = approach, [turn, tried]

    def _stopped_at_goal(self, arc: Arc[P], end: ArcPoint[P]) -> ArcPoint[P]:
        """The end of a step, or the first point before it that meets the goal."""

        def value(point: ArcPoint[P]) -> float:
            return self._goal(point.state).value

        def slope(point: ArcPoint[P]) -> float:
            return arc.slope(self._goal(point.state), arc.heading(point))

        first, furthest = value(arc.start), end
        within_reach = first * slope(arc.start) < 0 and abs(first) < abs(slope(arc.start)) * arc.distance(end)
        if within_reach and first * slope(end) > 0:  # it may have passed the goal and come back
            furthest = arc.root(slope, arc.start, end)[0]
        for point in (furthest, end):
            if first * value(point) < 0 and abs(value(point)) > TOLERANCE:
                return arc.corrected(arc.root(value, arc.start, point)[1], self._goal)
        return end

    def _accept(self, arc: Arc[P], whole: ArcPoint[P]) -> list[EquilibriumPoint[P]]:
        """Goes on to the end of a step, or to where a law starts to unload. Gives the points on the way."""
        end = stopped_at_reversal(arc, whole)
        points = [own._replace(state=refitted(own.state, arc.plane)) for own in arc.critical_points(end)]
        at_goal = abs(self._goal(end.state).value) <= TOLERANCE
        state = (refitted(end.state, self._goal) if at_goal else _roughly_refitted(end.state)).committed()
        self._lengthen(arc, whole)
        self._travel += float(np.abs(end.offset[:-1]).max(initial=0.0))
        self._load_travel += abs(end.state.factor - self.state.factor)
        self.state, self._rising = state, bool(arc.heading(end)[-1] > 0)
        return [*points, EquilibriumPoint(state)]

    def _lengthen(self, arc: Arc[P], end: ArcPoint[P]) -> None:
        """Sets the next step's length, from the last step."""
        bend = arc.bend(end)
        turned = bend > _MOST_BEND
        # Where one corner follows another, as where something loose is pushed along, steps must still grow.
        self._corner = min(2 * self._corner, _LONGEST_CORNER) if turned else _CORNER
        if len(self._planned) > 1 and end.state.active_set != self.state.active_set:
            self._planned = []  # there was more than one corner
        growth = 2.0 if turned else _USUAL_BEND / max(bend, _USUAL_BEND / 2)
        self._length = self._planned.pop(0) if self._planned else growth * float(np.abs(end.offset).max())


def _roughly_refitted(state: P) -> P:
    """The end of a step, refitted once under its load, unless that would take it past a critical point."""
    with suppress(NoEquilibrium):
        found = refitted(state, rounds=1)
        if tangent_of(found).unstable_modes == tangent_of(state).unstable_modes:
            return found
    return state
