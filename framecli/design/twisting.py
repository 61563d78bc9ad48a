"""How far the torque twists open sections, and the bimoment that goes with it.

Without `warping`, the bimoment is a bound. GJ f' - ECw f''' = T keeps B within a tanh(L / a) times the
greatest torque, where a^2 = ECw / GJ, whether each end is free to warp or not.
"""

from typing import NamedTuple

import numpy as np

from framecli.design.members import SteelMembers, over_owners
from framecli.design.sections import OpenSection
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.diagrams import Curves
from framecli.model.kinds import SECTION_FORCES

_NOTABLE = 0.05  # of fy: a smaller normal stress from torsion is left out, as compatibility usually gives
_T, _MZ, _B = SECTION_FORCES.index("T"), SECTION_FORCES.index("Mz"), len(SECTION_FORCES)


class Twisting(NamedTuple):
    """What torsion does to the member of each piece (pieces, states, 1); 0 unless that is notable."""

    is_notable: Bools
    bimoment: Floats  # the bound; 0 if the analysis has its own
    angle: Floats  # between the two sections that differ most

    def take(self, *index: Ints) -> "Twisting":
        return Twisting._make(own[index] for own in self)


def twisting(members: SteelMembers, curves: Curves, t: Floats, forces: Floats, bounded: Bools) -> Twisting:
    """The twist from `forces` (components, pieces, states, points) at fractions `t`; any bimoment is last."""
    member, none = curves.member, np.zeros((*t.shape[:2], 1))
    own = OpenSection._make(values[member, None, None] for values in members.open_sections)
    bimoment = forces[_B] if len(forces) > _B else none
    if not (own.stress_My.any() and (forces[_T].any() or bimoment.any())):
        return Twisting(none > 0, none, none)

    def largest(values: Floats) -> Floats:
        return over_owners(np.maximum, member, np.abs(values))

    length, has_own = members.length[member, None, None], members.model.members.warping[member, None, None]
    bound = np.where(has_own, 0.0, own.decay * np.tanh(length / own.decay) * largest(forces[_T]))

    # The signs of bounds say nothing, so they must not cancel.
    torque = np.where(bounded[:, None], np.abs(forces[_T]), forces[_T]) if bounded.any() else forces[_T]
    turn = _integral(curves, t, torque) - np.where(bounded[:, None], 0.0, bimoment)
    spread = over_owners(np.maximum, member, turn) - over_owners(np.minimum, member, turn)
    rigidity = members.least.GJ[member, None, None]
    angle = spread / np.where(rigidity > 0, rigidity, np.inf)

    stress = own.stress_B * (bound + largest(bimoment)) + own.stress_My * angle * largest(forces[_MZ])
    is_notable = stress > _NOTABLE
    return Twisting(is_notable, bound * is_notable, angle * is_notable)


def _integral(curves: Curves, t: Floats, values: Floats) -> Floats:
    """The integral (pieces, states, points) from the start of each member, by the trapezium rule."""
    steps = np.diff(t, axis=2) * (values[..., 1:] + values[..., :-1]) / 2
    within = np.zeros(t.shape)
    np.cumsum(steps * (curves.end - curves.start)[:, None, None], axis=2, out=within[..., 1:])
    before = np.cumsum(within[..., -1:], axis=0) - within[..., -1:]
    return within + before - before[np.searchsorted(curves.member, curves.member)]
