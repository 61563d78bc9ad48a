"""Cables between joints that move, with their forces as unknowns of Newton's method.

A stiff cable that swings would be stretched by each linear step, far beyond its loads, if its force came from
its chord. So a step predicts the force too, and the cable then takes the nearest state that it can have: the
one that it would in series with a soft spring which held the predicted force. What that spring gives is a gap
for the next step to close. This is the proximal-point method (Rockafellar, 1976), and leaves no error.
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.cable.catenary import Catenaries
from framecli.elements.cable.hanging import hung
from framecli.elements.cable.loads import ActingLoads, CableLoads
from framecli.elements.deformed import Configuration, Easing, Increment, Linearisation, Sizes, summed_matrices
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints, transposed
from framecli.model.freedoms import PER_JOINT, joint_freedoms
from framecli.model.geometry import cross_matrix
from framecli.model.rotations import rotated

# Of a cable's length: what the spring gives under the cable's greatest force. It is about the error in length
# that the longest step leaves.
_SPRING = 0.1
_EASED_FORCE = 10  # times the slack tension: the least for which an eased cable's spring is made
_LOCKED_GAP = 1e-7  # of its length: far more than any equilibrium leaves
_LOCKED_TENSION = 1e4  # times all the loads, as at a sag of 1e-5 of the span
# A strain that only the tangent has, lest a cable that cannot stretch make it singular.
_LEAST_STRAIN = 1e-11
# Of the longest cable: beside a smaller motion, the rounding of its chord would be an error.
_LEAST_MOTION = 1e-5


class EasingSprings(NamedTuple):
    """Springs in series with the cables, which stay while they are eased."""

    give: Floats  # (cables,): their flexibility
    held: Floats  # (cables, 3): the force at end i under which they have not stretched
    slack_tension: float


@immutable
class DeformedCables:
    """All of a model's cables in one shape, which need not be one of equilibrium."""

    shape: Catenaries
    slack_span: Floats  # (cables, 3): what the slack parts span
    joints: Configuration
    load_size: Floats  # (columns,): of all the loads on the structure
    stride: float = 0.0
    springs: EasingSprings | None = None

    @classmethod
    def at_rest(cls, batch: BeamBatch, factors: Floats, joints: Configuration, load_size: Floats) -> Self:
        """The columns of the loads are the mixes `factors` (load cases, columns)."""
        none = np.zeros((len(batch.members), 3))
        unloaded = cls(
            Catenaries(ActingLoads(CableLoads(batch, factors), joints.factors), none), none, joints, load_size
        )
        return unloaded._hung(none)

    @property
    def batch(self) -> BeamBatch:
        return self.shape.loads.columns.batch

    @cached_property
    def is_slack(self) -> Bools:
        """Marks the cables of which some part carries nothing."""
        return self.shape.slack_length > 0

    @property
    def is_locked(self) -> Bools:
        """Marks the cables that cannot stretch, and whose tension is growing without end. It then dwarfs
        their gaps, which would pass for rounding."""
        tension, load = self.shape.greatest(self.shape.tension), self.load_size @ np.abs(self.joints.factors)
        is_short = np.abs(self.gap).max(axis=1) > _LOCKED_GAP * self.batch.spans.end
        is_straight = (load > 0) & (tension > _LOCKED_TENSION * load)
        return self.batch.model.members.inextensible[self.batch.members] & (is_short | is_straight)

    @cached_property
    def end_shifts(self) -> Floats:
        """The displacements (cables, 2, 3) of the ends."""
        poses, nodes = self.joints.poses, self.batch.spans.joints
        return poses.displacement[nodes] + rotated(poses.turn[nodes], self._offsets)

    @cached_property
    def chord(self) -> Floats:
        """The vectors from end i to end j."""
        geometry, members = self.batch.model.geometry, self.batch.members
        at_rest = geometry.axes[members, 0] * geometry.chord_length(members)[:, None]
        return at_rest + (self.end_shifts[:, 1] - self.end_shifts[:, 0])

    @cached_property
    def gap(self) -> Floats:
        """How far (cables, 3) each end j lies beyond where the force takes the cable."""
        return 0 * self.chord if self.springs else self.chord - self.shape.chord - self.slack_span

    @cached_property
    def end_forces(self) -> Floats:
        """The forces (cables, 2, 3) that the joints exert."""
        loads, start = self.shape.loads, self.shape.start_force
        return np.stack([-start, start - loads.columns.total @ loads.factors], axis=1)

    @cached_property
    def forces(self) -> Floats:
        return self._on_freedoms(self.end_forces[..., None])[:, 0]

    @property
    def sizes(self) -> Sizes:
        return Sizes(float(self.shape.tension.max()), _LEAST_MOTION * float(self.batch.spans.end.max()))

    @property
    def misfit(self) -> Sizes:
        return Sizes(motion=float(np.abs(self.gap).max()))

    @cached_property
    def stiffness(self) -> Floats:
        """The change of the force (cables, 3, 3) for a change of the chord."""
        give = self._give(_LEAST_STRAIN, self.shape.greatest(self.shape.tension))
        give += self.springs.give if self.springs else 0.0
        flexibility = self.shape.flexibility + give[:, None, None] * np.eye(3)
        flexibility[self.is_slack] = np.eye(3)
        return np.linalg.inv(flexibility) * ~self.is_slack[:, None, None]

    @cached_property
    def linearisation(self) -> Linearisation:
        matrices = transposed(self.to_chord) @ self.stiffness @ self.to_chord
        matrices += self.arm_stiffness(self.end_forces)
        closing = rotated(self.stiffness, self.gap)[..., None]
        held = self.forces + self._on_freedoms(np.stack([-closing, closing], axis=1))[:, 0]
        rates = np.stack([-self.per_factor, self.per_factor - self.shape.loads.columns.total], axis=1)
        return Linearisation(
            summed_matrices([(self.freedoms, matrices)], len(held)), held, self._on_freedoms(rates)
        )

    def force_change(self, increment: Increment) -> Floats:
        """The change of the force at end i, to first order."""
        closed = rotated(self.to_chord, increment.step[self.freedoms]) + increment.share * self.gap
        return rotated(self.stiffness, closed) + self.per_factor @ increment.rise

    def moved(self, joints: Configuration, increment: Increment) -> Self:
        there = replace(self, joints=joints)
        stride = np.abs(there.chord - self.chord).max(axis=1) / self.batch.spans.end
        predicted = self.shape.start_force + self.force_change(increment)
        return replace(
            there._hung(predicted, only_loaded=bool(increment.rise.any()) and not increment.step.any()),
            stride=float(stride.max()),
        )

    def eased(self, easing: Easing | None) -> Self:
        force = self.shape.start_force
        if easing:
            give = self._give(
                easing.strain, self.shape.greatest(self.shape.tension) + _EASED_FORCE * easing.slack_tension
            )
            return replace(self, springs=EasingSprings(give, force, easing.slack_tension))._hung(force)
        assert self.springs
        held = replace(self, springs=self.springs._replace(held=force, slack_tension=0.0))
        return replace(held._hung(force), springs=None)

    @cached_property
    def freedoms(self) -> Ints:
        return joint_freedoms(self.batch.spans.joints)

    @cached_property
    def to_ends(self) -> Floats:
        """The matrices (cables, 2, 3, 6) from the joints' motions to those of the ends."""
        return np.concatenate([np.broadcast_to(np.eye(3), self._arms.shape), -self._arms], axis=3)

    @cached_property
    def to_chord(self) -> Floats:
        """The matrices (cables, 3, 12) from the same to the change of the chord."""
        return np.concatenate([-self.to_ends[:, 0], self.to_ends[:, 1]], axis=2)

    def arm_stiffness(self, end_forces: Floats) -> Floats:
        """The geometric stiffness (cables, 12, 12) of the offsets, under forces (cables, 2, 3)."""
        matrices = np.zeros((len(end_forces), 2, PER_JOINT, 2, PER_JOINT))
        for end in (0, 1):
            matrices[:, end, 3:, end, 3:] = cross_matrix(end_forces[:, end]) @ self._arms[:, end]
        return matrices.reshape(-1, 2 * PER_JOINT, 2 * PER_JOINT)

    def _hung(self, predicted: Floats, only_loaded: bool = False) -> Self:
        """The state nearest to these joints and to a predicted force at end i. A cable that is `only_loaded`
        has not swung, and needs no spring."""
        loads = ActingLoads(self.shape.loads.columns, self.joints.factors)
        if self.springs:
            give = self.springs.give
            held = self.springs.held
            loads = replace(loads, slack_tension=self.springs.slack_tension)
        else:
            force = np.linalg.norm(predicted, axis=1) + loads.size
            # The tangent knows nothing of a slack cable, nor of one that it would have push.
            is_pulled = np.sum(predicted * self.shape.start_force, axis=1) >= 0
            is_predicted = (force > 0) & is_pulled & ~self.is_slack & (not only_loaded)
            give, held = np.where(is_predicted, self._give(_SPRING, force), self._nominal_give), predicted
        found = hung(loads, predicted, self.chord + give[:, None] * held, give)
        spanned = found.left * (found.shape.slack_length > 0)[:, None]
        return replace(self, shape=found.shape, slack_span=spanned)

    def _give(self, strain: float, force: Floats) -> Floats:
        """The flexibility that gives a strain under some forces, or 0 where there is no force."""
        return np.divide(strain * self.batch.spans.end, force, out=np.zeros_like(force), where=force > 0)

    @property
    def _nominal_give(self) -> Floats:
        """What first finds the force of a cable that cannot stretch."""
        return self.batch.nominal_flexibility() * self.batch.model.members.inextensible[self.batch.members]

    @cached_property
    def per_factor(self) -> Floats:
        """The change of the force at end i (cables, 3, columns) for a rise in each factor."""
        columns, rates = self.shape.loads.columns, -self.stiffness @ self.shape.chord_per_factor()
        slack = np.flatnonzero(self.shape.slack)  # all that comes before such a piece hangs from end i
        rates[columns.cable[slack]] = columns.passed[0, slack] + columns.passed[1:, slack].sum(axis=0) / 2
        return rates

    @property
    def _offsets(self) -> Floats:
        return self.batch.model.members.offsets[self.batch.members]

    @cached_property
    def _arms(self) -> Floats:
        """The offsets as they have turned, as matrices of their cross products."""
        return cross_matrix(
            self._offsets + rotated(self.joints.poses.turn[self.batch.spans.joints], self._offsets)
        )

    def _on_freedoms(self, end_forces: Floats) -> Floats:
        """The sums (freedoms, columns) of forces (cables, 2, 3, columns)."""
        total = np.zeros((len(self.joints.displacements), end_forces.shape[-1]))
        np.add.at(
            total, self.freedoms, (transposed(self.to_ends) @ end_forces).reshape(*self.freedoms.shape, -1)
        )
        return total
