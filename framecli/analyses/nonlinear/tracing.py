"""The path of a structure under loads that are applied in turn."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from framecli.analyses.mechanisms import require_stable
from framecli.analyses.nonlinear.failures import (
    Overturned,
    critical_error,
    judge_fall,
    likely_causes,
    moving,
    passed_error,
    require_on_ground,
    stopped_error,
)
from framecli.analyses.nonlinear.problem import DeformedStructure
from framecli.analyses.nonlinear.setting import PathSetting
from framecli.analyses.nonlinear.shape_finding import found_shape
from framecli.analyses.nonlinear.until import DisplacementGoal
from framecli.analyses.response import Loading
from framecli.analyses.structure import Structure
from framecli.elements.deformed import OutOfRange
from framecli.elements.refinement import About
from framecli.errors import Problem, UnstableError, listing
from framecli.model.analyses.nonlinear import Until
from framecli.model.arrays import Floats
from framecli.solver.nonlinear.arc import EquilibriumPoint
from framecli.solver.nonlinear.newton import (
    TOLERANCE,
    Gauge,
    equilibrium,
    newton_step,
    refitted,
    relaxed,
    tangent_of,
)
from framecli.solver.nonlinear.path import follow, full_load
from framecli.solver.nonlinear.problem import NoEquilibrium

_FIRST_FACTOR = 0.01  # under which a loose structure finds its shape, before its path is followed
_MOST_FIRST_TRIES = 4
_WEIGHING_FACTORS = _FIRST_FACTOR, 0.2, 1.0  # the same for one that only its loads hold on its soil
_NO_SNAP = 1e-3  # of the model's size: an arch that snaps moves by twice its rise, which is far more
_SAME_TRAVEL = 0.9  # of a movement: what less load leaves of it, if it only takes up slack
_NUDGE = 0.1  # of the movement so far, which is about the slack: a push that leaves the bars slack
_PLAY = 0.01  # of the model's size: a structure that leans further has fallen
_EXACT = 1e-13  # an error that leaves no false digits in the zeros of the tables

Goal = Callable[[DeformedStructure], Gauge]


class PathSample(NamedTuple):
    """What is kept of a point on the path."""

    factor: float
    displacements: Floats  # (named nodes, 6)
    kind: str = "step"


class Trace:
    """The path under each column of a loading in turn, with the earlier ones held at their full size.

    `state` is its end, `samples` are the points under the last column, and `warnings` are for the run.
    """

    def __init__(
        self,
        structure: Structure,
        loading: Loading,
        about: About,
        until: Until | None = None,
        steps: int = 1,
        spare: int = 0,
    ) -> None:
        """Raises `UnstableError`, with the factor that was reached, unless the last column comes to its full
        size on a stable path, or else to `until` on any. So many `spare` columns at the end are not
        applied."""
        self._structure, self._loading, self._about = structure, loading, about
        self.state = DeformedStructure.at_rest(PathSetting(structure, loading))
        self.samples: list[PathSample] = []
        self.warnings: list[Problem] = []
        self._doubted = False
        *held, last = range(len(loading.names) - spare)
        for column in held:
            self._apply(column, None, 1)
        self._apply(last, until, steps)
        if self.state.setting.starts_loose and self.state.is_loose():
            self.warnings += self._slack_warnings() or require_stable(structure)

    def _apply(self, column: int, until: Until | None, steps: int) -> None:
        self.state, self.samples = replace(self.state, column=column), []
        try:
            with np.errstate(all="ignore"):  # a step that overflows is cut
                self._follow(until, steps)
        except (NoEquilibrium, OutOfRange, np.linalg.LinAlgError) as failure:
            causes = likely_causes(failure, self._structure, len(self.samples), self._bifurcations())
            raise stopped_error(self.state, until, causes, self._about) from None

    def _follow(self, until: Until | None, steps: int) -> None:
        floats = self._floats()
        if self.state.error and not floats:  # elements may have forces under no load
            self._find_shape(self.state)
        self._record(EquilibriumPoint(self.state))
        goal = DisplacementGoal(until, self.state) if until else full_load
        first = goal(self.state).value
        if self.state.setting.is_net and not until and steps == 1:
            self._load_at_once(1.0)
        elif floats:
            self._weigh_down()
        elif self._lacks_tangent():
            self._load_first_share(goal)
        elif self._may_start_in_play():
            self._take_up_play(goal)
        if until and np.sign(first) * goal(self.state).value < -TOLERANCE:
            raise passed_error(self.state, until, self._about)
        critical = self._go(goal, steps, through_critical=until is not None)
        if critical and self._leans(critical):
            critical = self._go(goal, steps, through_critical=False)
        if critical:
            raise critical_error(critical, self._about)
        if self.state.error > _EXACT:  # one more correction, for which the tangent is at hand
            corrected = self.state.moved(*newton_step(self.state, goal(self.state)))
            self.state = corrected.committed() if corrected.error < self.state.error else self.state
            self.samples[-1] = self._sample(EquilibriumPoint(self.state))

    def _load_first_share(self, goal: Goal) -> None:
        """Finds the shape under a little of the load. It takes less while that buckles the structure, passes
        the goal, or moves the frame so far that it may have snapped on the way."""
        start, known, warned = self.state, list(self.samples), list(self.warnings)
        last_travel, last = np.inf, None
        for power in range(1, _MOST_FIRST_TRIES + 1):
            self.state, self.samples, self.warnings = start, list(known), list(warned)
            try:
                self._load_at_once(_FIRST_FACTOR**power)
            except (UnstableError, NoEquilibrium):
                if last:
                    break
                if power == _MOST_FIRST_TRIES or not self._structure.model.has_cables:
                    raise
                continue
            if goal(self.state).value * goal(start).value < 0:
                continue
            travel = self._frame_travel(start)
            if travel > _SAME_TRAVEL * last_travel:
                break
            last_travel, last = travel, (self.state, self.samples, self.warnings)
            if travel < _NO_SNAP * self._structure.model.size:
                break
        self.state, self.samples, self.warnings = last or (self.state, self.samples, self.warnings)

    def _take_up_play(self, goal: Goal) -> None:
        """Loads the first share if it stands under that. If not, the path from rest finds where it fails."""
        start, known = self.state, list(self.samples)
        try:
            self._load_first_share(goal)
        except Overturned:
            raise
        except (UnstableError, NoEquilibrium, OutOfRange):
            self.state, self.samples = start, known

    def _weigh_down(self) -> None:
        """Finds the shape under the least share of the load that keeps the structure on its soil."""
        start = self.state
        for share in _WEIGHING_FACTORS[:-1]:
            with suppress(UnstableError, NoEquilibrium, OutOfRange):
                self._load_at_once(share)
                break
            self.state = start
        else:
            self._load_at_once(_WEIGHING_FACTORS[-1])
        if self.state.factor > _FIRST_FACTOR:
            text = (
                f"its cables pull it off its soil under a small load, so the path starts at load factor "
                f"{self.state.factor:g}; a snap before that would be missed"
            )
            self.warnings.append(self._about(text))

    def _frame_travel(self, start: DeformedStructure) -> float:
        """The furthest that a joint has moved, of those that do not hang on cables alone."""
        moved = self.state.joints.poses.displacement - start.joints.poses.displacement
        return float(np.abs(moved[~start.setting.cable_joints]).max(initial=0.0))

    def _load_at_once(self, factor: float) -> None:
        self._find_shape(self.state.moved(0 * self.state.lengths, factor - self.state.factor))
        self._record(EquilibriumPoint(self.state))

    def _find_shape(self, start: DeformedStructure) -> None:
        """Goes on from the stable equilibrium under the load of a poor start."""
        load = float(self._loading.size @ start.joints.factors) or start.sizes.force
        try:
            self.state = refitted(found_shape(start, load)).committed()
        except NoEquilibrium as failure:
            upright = failure.last
            assert isinstance(upright, DeformedStructure)
            if not (upright.error <= TOLERANCE and tangent_of(upright).unstable_modes):
                raise
            if not (upright.shapeless and self._leans_from(upright)):
                raise critical_error(EquilibriumPoint(upright, "bifurcation"), self._about) from None
        self.warnings += judge_fall(start, self.state, self._about)

    def _go(
        self, goal: Goal, steps: int, through_critical: bool
    ) -> EquilibriumPoint[DeformedStructure] | None:
        """Follows the path to its goal, or else to the critical point that it gives back."""
        for point in follow(self.state, goal, steps):
            if point.kind != "step" and not through_critical:
                return point
            self._record(point)
            require_on_ground(self.state, [own.factor for own in self.samples])
        return None

    def _leans(self, point: EquilibriumPoint[DeformedStructure]) -> bool:
        """Whether a structure that is unstable from the start only leans until its slack is taken up, as one
        with crossed ties does under its weight. If so, that is where the path goes on from."""
        if point.state.factor >= _FIRST_FACTOR or not any(own.may_slacken for own in self.state.elements):
            return False
        with suppress(NoEquilibrium, OutOfRange):
            rise = _FIRST_FACTOR - self.state.factor
            return self._leans_from(
                equilibrium(self.state.moved(rise * np.asarray(tangent_of(self.state).rate), rise)).state
            )
        return False

    def _leans_from(self, upright: DeformedStructure) -> bool:
        """The same, from its unstable equilibrium under a small load."""
        nudge = (
            _NUDGE * np.abs(upright.joints.poses.displacement - self.state.joints.poses.displacement).max()
        )
        with suppress(NoEquilibrium, OutOfRange):
            state = relaxed(upright.moved(nudge * upright.softest_step())).committed()
            moved = state.joints.poses.displacement - upright.joints.poses.displacement
            tightens = state.active_set != self.state.active_set
            if tightens and np.abs(moved).max() < _PLAY * self._structure.model.size:
                text = "it leans until its slack is taken up; with no side load, either way is as likely"
                self.warnings.append(self._about(text))
                self._record(EquilibriumPoint(state))
                return True
        return False

    def _record(self, point: EquilibriumPoint[DeformedStructure]) -> None:
        state = point.state
        if point.kind == "bifurcation" and not self._bifurcations():
            text = (
                f"the path bifurcates at load factor {state.factor:.6g}, moving {moving(state)}; past this "
                "bifurcation it was followed straight on, where a real structure would buckle. To follow the "
                "buckled shape, add a small disturbing load"
            )
            self.warnings.append(self._about(text))
        if point.kind == "step":
            self.state = state
            self._doubt_stability(state)
        self.samples.append(self._sample(point))

    def _sample(self, point: EquilibriumPoint[DeformedStructure]) -> PathSample:
        moves = self._structure.dofs.by_joint(point.state.joints.displacements)
        return PathSample(point.state.factor, moves[: len(self._structure.model.nodes.names)], point.kind)

    def _bifurcations(self) -> list[float]:
        return [sample.factor for sample in self.samples if sample.kind == "bifurcation"]

    def _doubt_stability(self, state: DeformedStructure) -> None:
        """An unsymmetric tangent shows a pair of modes only by ceasing to be definite."""
        if state.setting.is_conservative or self._doubted or not state.factor:
            return
        if state.factorisation.doubtful > state.factorisation.negative:
            self._doubted = True
            text = (
                "the results are exact for moments that keep their axes, but from about load factor "
                f"{state.factor:.3g} a real structure may twist out of this shape, depending on how they are "
                "applied. To find out, apply each as a pair of forces; if it is held in a plane, say so with "
                "`options.dofs`"
            )
            self.warnings.append(self._about(text))

    def _floats(self) -> bool:
        """Whether the tension of cables may lift the structure off its soil, where only loads hold it."""
        model, is_unloaded = self._structure.model, not self.state.joints.factors.any()
        will_be_loaded = self._loading.size[self.state.column] > 0
        return bool(model.has_cables and model.has_one_way_soil and is_unloaded and will_be_loaded)

    def _lacks_tangent(self) -> bool:
        """Whether the tangent cannot tell what the first load will do, as with a nearly slack cable."""
        return self._structure.model.has_cables or (
            self.state.setting.may_be_loose and self.state.drives_mechanism()
        )

    def _may_start_in_play(self) -> bool:
        """Whether the least load may move it through a gap, as where a footing tips onto a loose bolt."""
        has_gaps = any(stop.law.gap for stop in self._structure.model.stops)
        return has_gaps and not self.state.joints.factors.any()

    def _slack_warnings(self) -> list[Problem]:
        """A warning of what slack cables leave free, if there are any."""
        if not (slack := self.state.shapeless):
            return []
        fact = f"nothing holds {moving(self.state)} while cable {listing(slack, 4)} is slack"
        return [self._about(f"{fact}, so its position is one of many")]
