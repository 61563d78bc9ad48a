"""The one-way bars in second order, and the tangent stiffness K + G without those that are slack.

Unlike statics, this may meet a state that is unstable, as that of crossed rods under gravity is. The
structure then leans until some tighten, and the search goes on from there.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from framecli.analyses.context import Context
from framecli.analyses.refinement.bracing import GapStiffness, bracing_of
from framecli.analyses.refinement.critical import overloaded
from framecli.analyses.refinement.discretisation import Discretisation
from framecli.analyses.refinement.prestress import Prestress, unbraced
from framecli.analyses.response import Loading
from framecli.model.arrays import Bools, Floats, Ints
from framecli.solver.eigen.copositivity import local_minimum, proved_copositive
from framecli.solver.eigen.stiffness import StiffnessOperator
from framecli.solver.nonlinear.active_set import AT_LEAST, OPEN, DiscreteTrial, OpeningLimits, settled

_MOST_TRIALS = 80  # each is a factorisation
_SLACK = 1e-3  # of the noise in the forces: a bar goes slack as soon as its force is clearly wrong


class BracedTangent:
    """The bars that are `slack` so far, and the stable `tangent` without them. A *change* is a move of the
    coordinates from the linear shape, or from where they were last rebased."""

    def __init__(
        self,
        context: Context,
        name: str,
        case: str,
        space: Discretisation,
        linear: Prestress,
        unbalanced: Callable[[Floats], Floats],
        geometric: Callable[[], sparse.csr_array],
    ) -> None:
        """`unbalanced` gives the forces at a change, were no bar's gap to change. `geometric` gives G."""
        self._context, self._name, self._case = context, name, case
        self._space, self._linear, self._unbalanced, self._geometric = space, linear, unbalanced, geometric
        equations, one_way = space.structure.equations, space.structure.one_way
        self._bars, forces = linear.one_way
        self._rows, self._sense = one_way.rows[self._bars], one_way.sense[self._bars]
        self._stiffness = equations.assembly.stiffness.diagonal()[self._rows]
        self._deformation = equations.assembly.deformation[self._rows] @ equations.freedoms.transform
        gaps = linear.response.loading.gaps
        self._gaps = np.zeros(len(self._bars)) if gaps is None else gaps[self._bars, 0]
        self._stretch = self._gaps + forces / self._stiffness
        self.leans = False

    def start(self) -> Floats:
        """The first change: none, unless the structure leans."""
        still = np.zeros((self._space.size, 1))
        return self._hold(self._slack_at(still), still)

    def corrected(self, change: Floats) -> Floats:
        """A change after one correction with the bars as they are."""
        return change + self.tangent.solve(self._residual(change))

    def balanced(self, change: Floats) -> Floats:
        """The same with the bars settled, which takes a correction for each state. Raises `Unsettled`."""

        def trial(sides: Ints) -> DiscreteTrial:
            nonlocal change
            if not np.array_equal(sides, self._sides):
                change = self._hold(sides == OPEN, change)
            change = self.corrected(change)
            forces, limits = self._taut_forces(change), OpeningLimits.of_bars(len(sides))
            return DiscreteTrial(limits, self._sides, -forces, forces, _SLACK * self._linear.noise)

        settled(trial(self._sides), trial, _MOST_TRIALS)
        return change

    def rebase(self, change: Floats) -> None:
        self._stretch = self._stretched(change)

    def loading(self, change: Floats) -> Loading:
        """The linear loading, with the bars' gaps as they now are."""
        loading = self._linear.response.loading
        if not len(self._bars):
            return loading
        return self._space.structure.slackened(loading, self._opened(change)[:, None])

    def require_stable(self, change: Floats, forces_differ: bool) -> None:
        """Raises if the state is unstable after all: under forces that differ from those of the `tangent`, or
        without the bars that carry nothing."""
        unloaded = self._taut_forces(change) <= self._linear.noise
        unloaded[self._linear.slack] = True  # one that only the lean tightens does not stop a lean back
        if forces_differ or not np.array_equal(unloaded, self.slack):
            self._resisting(self._geometric(), unloaded)

    @property
    def _sides(self) -> Ints:
        return np.where(self.slack, OPEN, AT_LEAST)

    def _stretched(self, change: Floats) -> Floats:
        return self._stretch + self._deformation @ change[: self._space.unknowns, 0]

    def _taut_forces(self, change: Floats) -> Floats:
        """The forces that the bars would have if they were taut, positive if they can carry them."""
        return self._sense * self._stiffness * self._stretched(change)

    def _slack_at(self, change: Floats) -> Bools:
        return self._taut_forces(change) < -_SLACK * self._linear.noise

    def _opened(self, change: Floats) -> Floats:
        """How much further than in the linear response each bar has gone slack."""
        return self._stretched(change) * self.slack - self._gaps

    def _residual(self, change: Floats) -> Floats:
        forces = self._unbalanced(change)
        forces[: self._space.unknowns, 0] += self._deformation.T @ (self._stiffness * self._opened(change))
        return forces

    def _without(self, slack: Bools, geometric: sparse.csr_array) -> StiffnessOperator:
        space = self._space
        return StiffnessOperator(space.structure.equations, space.size, geometric, self._rows[slack])

    def _hold(self, slack: Bools, change: Floats) -> Floats:
        """Takes these bars as slack if that is stable, or else those that are once the structure has leant.
        Gives the change that it has then."""
        geometric = self._geometric()
        self.slack, self.tangent = slack, self._without(slack, geometric)
        if self.tangent.stable():
            return change
        change = self._leaned(change, *self._resisting(geometric, slack))
        self.slack, self.leans = self._slack_at(change), True
        self.tangent = self._without(self.slack, geometric)
        if not self.tangent.stable():
            raise overloaded(self._context, self._name, self._case)
        return change

    def _resisting(self, geometric: sparse.csr_array, slack: Bools) -> tuple[StiffnessOperator, Bools]:
        """A stable tangent and the bars that work in it, among which are, if need be, those that are slack
        together. Raises unless every sway is resisted."""
        if (tangent := self._without(slack, geometric)).stable():
            return tangent, ~slack
        if np.count_nonzero(slack) > 1:
            bracing = bracing_of(self._context)
            tightening = bracing.opposed(slack)
            slack = slack & ~tightening
            tangent = self._without(slack, geometric)
            if tangent.stable() and proved_copositive(GapStiffness(bracing, tangent, tightening).matrix):
                return tangent, ~slack
        if tangent.stable() or not tangent.prestressed.size:
            raise overloaded(self._context, self._name, self._case)
        place = self._context.model.locate("analyses", self._name)
        raise unbraced(self._space.structure, tangent.prestressed, self._bars[slack], self._case, place)

    def _leaned(self, change: Floats, tangent: StiffnessOperator, bars: Bools) -> Floats:
        """The state of least energy downhill from this one, over the gaps of the `bars` of a tangent."""
        condensed, root = GapStiffness(bracing_of(self._context), tangent, bars), np.sqrt(self._stiffness)
        self.slack = self._slack_at(change) | ~bars
        gaps = -(self._taut_forces(change) / root * self.slack)[bars]
        change = change + tangent.solve(self._residual(change))
        least = local_minimum(condensed.matrix, gaps, (self._taut_forces(change) / root)[bars] + gaps)
        if least is None:
            raise overloaded(self._context, self._name, self._case)
        return change + condensed.motion((least - gaps)[:, None])
