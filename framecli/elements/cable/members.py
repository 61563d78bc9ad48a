"""A model's cables and its other members together, through large displacements."""

from collections.abc import Hashable
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from framecli.elements.beam.rod.members import DeformedMembers
from framecli.elements.beam.subdivision import NOWHERE, join
from framecli.elements.cable.cables import DeformedCables
from framecli.elements.cable.profiles import CableProfiles
from framecli.elements.cable.state import with_cables
from framecli.elements.deformed import (
    Configuration,
    DeformedElements,
    Easing,
    Increment,
    InnerFreedoms,
    Linearisation,
    OutOfRange,
    Recovered,
    Sizes,
    SmallMotions,
)
from framecli.elements.refinement import PartNumbers
from framecli.elements.tangent import TangentBasis
from framecli.immutable import immutable
from framecli.model.arrays import Floats, Positions
from framecli.model.model import Model
from framecli.model.multi_case import named


@immutable
class RodsAndCables(DeformedElements):
    """The cables add no freedoms, so their arrays are the first part of the rods'."""

    rods: DeformedMembers
    cables: DeformedCables
    breaks: Positions = NOWHERE  # where the cables are divided for their vibration

    @property
    def stride(self) -> float:
        return float(np.max([self.rods.stride, self.cables.stride]))

    @property
    def conservative(self) -> bool:
        return self.rods.conservative

    @property
    def may_slacken(self) -> bool:
        return True

    @property
    def shapeless(self) -> tuple[str, ...]:
        return named(self.rods.model.members.names, self.cables.batch.members[self.cables.is_slack])

    @property
    def inner(self) -> InnerFreedoms:
        return self.rods.inner

    @cached_property
    def forces(self) -> Floats:
        return _added(self.rods.forces, self.cables.forces)

    @property
    def sizes(self) -> Sizes:
        return Sizes(*np.max([self.rods.sizes, self.cables.sizes], axis=0))

    @property
    def misfit(self) -> Sizes:
        return Sizes(*np.max([self.rods.misfit, self.cables.misfit], axis=0))

    @property
    def active_set(self) -> Hashable:
        return self.rods.active_set, self.cables.shape.slack.tobytes()

    @cached_property
    def linearisation(self) -> Linearisation:
        rods, cables = self.rods.linearisation, self.cables.linearisation
        own = sparse.coo_array((cables.stiffness.data, cables.stiffness.coords), rods.stiffness.shape)
        return Linearisation(
            sparse.coo_array(rods.stiffness + own),
            _added(rods.held, cables.held),
            _added(rods.per_factor, cables.per_factor),
        )

    def moved(self, joints: Configuration, increment: Increment) -> Self:
        return replace(
            self, rods=self.rods.moved(joints, increment), cables=self.cables.moved(joints, increment)
        )

    @property
    def overstrain(self) -> Floats:
        return self.rods.overstrain

    def committed(self) -> Self:
        shape = self.cables.shape
        if (shrunk := shape.greatest(-shape.free_stretch) >= 0).any():
            name = self.rods.model.members.names[self.cables.batch.members[shrunk.argmax()]]
            raise OutOfRange(f"cable {name} is shortened by more than its whole length")
        if (locked := self.cables.is_locked).any():
            name = self.rods.model.members.names[self.cables.batch.members[locked.argmax()]]
            raise OutOfRange(f"cable {name} cannot stretch, and is too short to hang between its ends")
        rods = self.rods.committed()
        return self if rods is self.rods else replace(self, rods=rods)

    def eased(self, easing: Easing | None) -> Self:
        return replace(self, cables=self.cables.eased(easing))

    def refined_for(self, trial: Self) -> Self | None:
        rods = self.rods.refined_for(trial.rods)
        return replace(self, rods=rods) if rods else None

    def fitted(self) -> Self | None:
        rods = self.rods.fitted()
        return replace(self, rods=rods) if rods else None

    def basis(self, motions: SmallMotions, numbers: PartNumbers) -> TangentBasis:
        from framecli.elements.cable.tangent import cable_motions, first_to_slacken  # statics is spared these

        basis = self.rods.basis(motions, numbers)
        if motions.growing:
            basis = replace(basis, slackens=first_to_slacken(self.cables, motions.growing))
        return replace(basis, batches=[*basis.batches, *cable_motions(self.cables, self.breaks, motions)])

    def resolving(self, motions: SmallMotions, eigenvalue: float) -> Self | None:
        from framecli.elements.cable.tangent import wave_breaks

        rods = self.rods.resolving(motions, eigenvalue)
        breaks = wave_breaks(self.cables, self.breaks, motions.mass, eigenvalue)
        if not (rods or len(breaks[0])):
            return None
        return replace(self, rods=rods or self.rods, breaks=join(self.breaks, breaks))

    def for_recovery(self, model: Model) -> Self:
        return replace(self, rods=self.rods.for_recovery(model))

    def recovered(self, noise: float) -> Recovered:
        rods, profiles = self.rods.recovered(noise), CableProfiles.of(self.cables)
        slack = {*rods.slack, *self.shapeless}
        return rods._replace(
            state=with_cables(rods.state, profiles, noise),
            load_moment=rods.load_moment + profiles.load_moment(),
            slack=[name for name in self.rods.model.members.names if name in slack],
        )


def _added(whole: Floats, first_part: Floats) -> Floats:
    total = whole.copy()
    total[: len(first_part)] += first_part
    return total
