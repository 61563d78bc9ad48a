"""One step along an equilibrium path by the arc-length method (Riks, 1979), and its critical points."""

from collections.abc import Callable, Iterator
from typing import Generic, Literal, NamedTuple

import numpy as np

from framecli.model.arrays import Floats
from framecli.solver.nonlinear.newton import Gauge, P, equilibrium, tangent_of
from framecli.solver.nonlinear.problem import NoEquilibrium

# Of the load, beside the displacements, in the normal to the plane that corrections keep to. With more, the
# plane would miss a path that turns sharply down; with none, one on which nothing moves.
_LOAD_WEIGHT = 0.01
# Of a step: the bracket in which a critical point is interpolated, with an error of about its square. Nearer
# to a bifurcation than this, rounding would act as an imperfection.
_BRACKET = 1e-3
_CORNER_BRACKET = 1e-8  # the same at a corner of the path, where nothing can be interpolated
_CORNER_MARGIN = 1e-3  # of a bracket: about the error in an estimate of its corner
_CORNER_GAIN = 8  # what two such estimates must divide the bracket by: more than two halvings do
_APART = 3.0  # times a bracket's width: states that are further apart lie on different branches
_SHARP = 0.5  # radians: more than any smooth step bends
_LEVEL = 1e-6  # a smaller slope of the path is rounding
_MOST_TRIALS = 60


class EquilibriumPoint(NamedTuple, Generic[P]):
    """A state of equilibrium on a path."""

    state: P
    kind: Literal["step", "limit point", "bifurcation"] = "step"


class ArcPoint(NamedTuple, Generic[P]):
    """A state on an arc, and where it lies from the start."""

    state: P
    offset: Floats  # the step, and last the rise in the load factor times the arc's `load_scale`


class Arc(Generic[P]):
    """The path onward from a state of equilibrium. Lengths are those of a vector's largest entry."""

    def __init__(self, state: P, rising: bool, load_scale: float) -> None:
        """`load_scale` is the displacement that a unit of the load factor counts as."""
        self.load_scale = load_scale
        self.direction = self._unit_tangent(state) * (1 if rising else -1)
        self.start = ArcPoint(state, np.zeros_like(self.direction))
        normal = np.append(self.direction[:-1], _LOAD_WEIGHT * self.direction[-1])
        self._normal = normal / (normal @ self.direction)

    def distance(self, point: ArcPoint[P]) -> float:
        """How far a point lies along the first direction."""
        return float(self._normal @ point.offset)

    def heading(self, point: ArcPoint[P]) -> Floats:
        """The onward tangent at a point. Past a sharp corner any displacement may turn back, but the load
        does so only if the count of unstable modes has changed by an odd number."""
        start, tangent = self.start.state, self._unit_tangent(point.state)
        straight_on = tangent if self._normal @ tangent >= 0 else -tangent
        if np.abs(straight_on - self.direction).max() <= _SHARP or point.state.active_set == start.active_set:
            return straight_on
        turns = tangent_of(point.state).unstable_modes - tangent_of(start).unstable_modes
        return tangent * np.sign(self.direction[-1]) * (-1.0) ** turns

    def slope(self, gauge: Gauge, direction: Floats) -> float:
        return gauge.change(direction[:-1], direction[-1] / self.load_scale)

    def predicted(self, point: ArcPoint[P], length: float) -> ArcPoint[P]:
        """The state that lies `length` further along the first direction, on a point's tangent."""
        heading = self.heading(point)
        offset = heading * length / (self._normal @ heading)
        return ArcPoint(point.state.moved(offset[:-1], offset[-1] / self.load_scale), point.offset + offset)

    def plane(self, _: P) -> Gauge:
        """The control that keeps a state at its distance."""
        return Gauge(0.0, self._normal[:-1], self._normal[-1] * self.load_scale)

    def corrected(self, point: ArcPoint[P], control: Callable[[P], Gauge] | None = None) -> ArcPoint[P]:
        """The equilibrium at the same distance, or else where `control` is zero."""
        state, step, _ = equilibrium(point.state, control or self.plane)
        offset = point.offset.copy()
        offset[:-1] += step
        offset[-1] += (state.factor - point.state.factor) * self.load_scale
        return ArcPoint(state, offset)

    def bend(self, end: ArcPoint[P]) -> float:
        """How far the tangents at the start and at an end are from the chord between them, as an angle."""
        chord = end.offset / (np.abs(end.offset).max() or 1.0)
        return float(max(np.abs(chord - tangent).max() for tangent in (self.direction, self.heading(end))))

    def lies_behind(self, end: ArcPoint[P]) -> bool:
        """Whether the load has gone back, although it goes the same way at the start and at an end."""
        rise = self.direction[-1]
        went_back = rise * end.offset[-1] < -_LEVEL * np.abs(end.offset).max()
        return bool(went_back and rise * self.heading(end)[-1] > 0)

    def corner(self, first: ArcPoint[P], last: ArcPoint[P]) -> float:
        """The distance from one point at which its tangent passes nearest to that of a later one. If the
        path between them has one corner, it is about there."""
        headings = np.column_stack([self.heading(first), self.heading(last)])
        legs = np.linalg.lstsq(headings, last.offset - first.offset, rcond=None)[0]
        return float(legs[0] * (self._normal @ headings[:, 0]))

    def critical_points(self, end: ArcPoint[P]) -> Iterator[EquilibriumPoint[P]]:
        """The limit point and the bifurcations before an end, in order.

        Raises `NoEquilibrium` if the end proves to lie on another branch.
        """
        if self.direction[-1] * self.heading(end)[-1] >= 0:
            yield from self._bifurcation(self.start, end)
            return
        before, limit, after = self.root(lambda point: self.heading(point)[-1], self.start, end)
        yield from self._bifurcation(self.start, before)
        yield EquilibriumPoint(self.corrected(limit).state, "limit point")
        yield from self._bifurcation(after, end)

    def root(
        self, test: Callable[[ArcPoint[P]], float], first: ArcPoint[P], last: ArcPoint[P]
    ) -> tuple[ArcPoint[P], ArcPoint[P], ArcPoint[P]]:
        """Where a test changes sign between two points: one just before, its prediction, and one just after.

        Trials aim a little to the far side of the secant's root, or of a corner, so that the bracket closes
        from both ends.
        """
        ends, values = [first, last], [test(first), test(last)]
        whole, widths = float(np.abs(last.offset).max()), [np.inf, np.inf]
        for _ in range(_MOST_TRIALS):
            width = self.distance(ends[1]) - self.distance(ends[0])
            gap = np.abs(ends[1].offset - ends[0].offset).max()
            smooth = ends[0].state.active_set == ends[1].state.active_set
            if smooth and gap > _APART * max(width, _BRACKET * whole):
                break
            share = values[0] / (values[0] - values[1]) if smooth else 0.0
            if width <= whole * (_BRACKET if smooth else _CORNER_BRACKET):
                return ends[0], self._between(ends, share), ends[1]
            if smooth and width < widths[-2] / 2:
                share += np.copysign(_BRACKET * whole / width / 3, 0.5 - share)
            elif not smooth and width < widths[-2] / _CORNER_GAIN:
                share = float(np.clip(self.corner(*ends) / width, 0.0, 1.0))
                share += np.copysign(_CORNER_MARGIN, 0.5 - share)
            else:  # the estimates are closing in slowly
                share = 0.5
            widths.append(width)
            trial = self.corrected(self._between(ends, share))
            value = test(trial)
            side = int((value > 0) != (values[0] > 0))
            ends[side], values[side] = trial, value
        raise NoEquilibrium(first.state)

    def _between(self, ends: list[ArcPoint[P]], share: float) -> ArcPoint[P]:
        """The prediction of a point between two, from the nearer."""
        nearer = int(share > 0.5)
        return self.predicted(
            ends[nearer], (share - nearer) * (self.distance(ends[1]) - self.distance(ends[0]))
        )

    def _bifurcation(self, first: ArcPoint[P], last: ArcPoint[P]) -> Iterator[EquilibriumPoint[P]]:
        """The first point at which the count of unstable modes changes, if it does."""
        count = tangent_of(first.state).unstable_modes

        def signed_eigenvalue(point: ArcPoint[P]) -> float:
            tangent = tangent_of(point.state)
            return tangent.least_eigenvalue() * (1 if tangent.unstable_modes == count else -1)

        if tangent_of(last.state).unstable_modes != count:
            yield EquilibriumPoint(self.root(signed_eigenvalue, first, last)[1].state, "bifurcation")

    def _unit_tangent(self, state: P) -> Floats:
        tangent = np.append(tangent_of(state).rate, self.load_scale)
        return tangent / np.abs(tangent).max()
