"""The errors of a case that has no state of contact."""

import numpy as np

from framecli.analyses.contact.soil import SoilShape
from framecli.analyses.context import Context
from framecli.errors import ConvergenceError, Problem, UnstableError, listing
from framecli.model.arrays import Ints

_TAKES_PART = 1e-3  # of the greatest lift: an element that lifts less is not in the footing that fails
_NO_PULL = 1e-6  # of the soil's forces added without their signs: a smaller total is rounding
_OVERHEAD = -0.7  # the upward push of soil that lies above its element, within 45 degrees
_REVERSE = "that soil lies on a member's -y or a shell's -z side, which is here above, so reverse its nodes"


class ContactRefusals:
    """The errors of one case, or of the analysis `name` of that case."""

    def __init__(self, context: Context, case: str, name: str | None) -> None:
        self._context, self._case, self._name = context, case, name

    def unstable(self, state: SoilShape | Ints) -> UnstableError:
        """The error for a structure that cannot stand on what a shape of its soil leaves touching, or with
        its stops on some sides."""
        cause = "it buckles"
        if isinstance(state, SoilShape):
            cause = _footing_failure(state, self._is_bare_term) if state.contact.lifts else cause
        elif opened := [str(self._context.model.stops[k].place) for k in np.flatnonzero(state == 0)]:
            cause = f"with {listing(opened)} open, the structure overturns or buckles"
        return UnstableError([self._problem(f"{self._case} has no stable state: {cause}")])

    def unsettled(self) -> ConvergenceError:
        return ConvergenceError([self._problem(f"in {self._case} the contact does not settle")])

    @property
    def _is_bare_term(self) -> bool:
        """Whether it is a load case by itself, which the structure carries only in combinations."""
        loads = self._context.model.loads
        return not self._name and self._case in loads.cases and self._case in loads.mere_terms

    def _problem(self, message: str) -> Problem:
        model = self._context.model
        if self._name:
            return self._context.about(self._name)(message)
        return Problem(message + model.loads.cure_for_term(self._case), model.locate_case(self._case))


def _footing_failure(shape: SoilShape, is_bare_term: bool) -> str:
    """How the footing that lifts furthest fails, and the cure. A bare term shows no fault in it."""
    greatest = max(shape.lift.max(), 0.0)
    subjects, pulls, cure = [], [], "widen or weight it"
    for soil, lift, pull in shape:
        elements = np.unique(soil.element[lift.max(axis=1) > _TAKES_PART * greatest])
        cells = np.isin(soil.element, elements)
        pulls.append(pull[cells].ravel())
        if len(elements):
            subjects.append(f"{soil.block.removesuffix('s')} {listing(soil.names[k] for k in elements)}")
        if (soil.upward[cells] < _OVERHEAD).any():
            cure = _REVERSE
    if is_bare_term and cure != _REVERSE:
        return f"it needs the other loads of its combinations to hold {listing(subjects)} down on the soil"
    forces = np.concatenate(pulls)
    fate = "lifts off whole" if forces.sum() > _NO_PULL * np.abs(forces).sum() else "overturns"
    return f"the footing {fate}, because the soil under {listing(subjects)} cannot pull; {cure}"
