"""All of a model's members through large displacements."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, Self

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.layout import lay_out
from framecli.elements.beam.loads import BeamLoads
from framecli.elements.beam.rigidity import SectionProfile
from framecli.elements.beam.rod.chains import RodChains
from framecli.elements.beam.rod.connections import SLACK, SLOTS
from framecli.elements.beam.rod.parts import SHIFT, SPIN, Sections
from framecli.elements.beam.rod.refinement import carried_over, lift_off_points, needed_joints
from framecli.elements.beam.rod.spans import RodSpans
from framecli.elements.beam.rod.state import load_moment, rod_state
from framecli.elements.beam.subdivision import NOWHERE, join
from framecli.elements.deformed import (
    TANGENT_GIVE,
    Configuration,
    DeformedElements,
    Increment,
    InnerFreedoms,
    Linearisation,
    OutOfRange,
    Recovered,
    Sizes,
    SmallMotions,
    summed_matrices,
)
from framecli.elements.followed_laws import FollowedLaws
from framecli.elements.refinement import PartNumbers
from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints, Positions, no_indices, place_keys
from framecli.model.freedoms import PER_JOINT, component_lengths
from framecli.model.model import Model
from framecli.model.multi_case import named
from framecli.model.rotations import Poses

if TYPE_CHECKING:
    from framecli.elements.beam.rod.motions import MemberMotions

_MOST_INNER_JOINTS = 2000  # in a member; one that needs more is a string
_RECOVERY_POINTS = 10  # a piece, for results along it that are as good as those at its ends
# What a member's Euler load counts as in a step. A much longer step would only refine it, and then be cut.
_BUCKLING_STRIDE = 0.1
_STRAINS = -0.9, 10.0  # beyond these no bar is elastic, and the path has run away


class RodBatch(NamedTuple):
    """A batch's spans, and how it has been refined."""

    spans: RodSpans
    added: Positions  # the inner joints of refinement; the spans number them after the structure's own
    kinks: Positions  # where it left its soil when it was last `fitted`
    source: int  # the batch of the linear analysis, which has the same members


@immutable
class DeformedMembers(DeformedElements):
    """The batches of rods."""

    model: Model
    loads: BeamLoads
    flexibility: float  # a typical one
    joints: Configuration
    batches: Sequence[RodBatch] = ()
    stride: float = 0.0

    @classmethod
    def at_rest(cls, model: Model, loads: BeamLoads, flexibility: float, joints: Configuration) -> Self:
        members = cls(model, loads, flexibility, joints)
        batches = []
        for source, batch in enumerate(loads.batches):
            chains = members._chains(batch)
            rest = Sections.at_rest(len(chains)), np.zeros((len(batch.spans), SLOTS))
            laws = chains.connections.unloaded_laws(flexibility)
            batches.append(RodBatch(members._spans(chains, *rest, laws), NOWHERE, NOWHERE, source))
        return replace(members, batches=batches)

    @property
    def conservative(self) -> bool:
        spans = self.model.loads.spans
        points = self.model.loads.points
        acts = np.asarray(self.loads.factors.any(axis=1))
        return not any(own.values[acts[own.case]][..., 3:].any() for own in (spans, points))

    @property
    def may_slacken(self) -> bool:
        return any(len(own.spans.laws) or own.spans.chains.pieces.can_lift.any() for own in self.batches)

    @cached_property
    def inner(self) -> InnerFreedoms:
        member, _ = join(NOWHERE, *(own.added for own in self.batches))
        joint = np.arange(len(member)).repeat(len(self._components))
        lengths = component_lengths(self.model.typical_length)[self._components]
        return InnerFreedoms(np.tile(lengths, len(member)), joint, member[joint])

    @cached_property
    def forces(self) -> Floats:
        return self._assembled([own.spans.end_forces[..., None] for own in self.batches], 1)[:, 0]

    @property
    def sizes(self) -> Sizes:
        return Sizes(*np.max([Sizes(), *(own.spans.sizes for own in self.batches)], axis=0))

    @property
    def misfit(self) -> Sizes:
        return Sizes(*np.max([Sizes(), *(own.spans.misfit for own in self.batches)], axis=0))

    @property
    def active_set(self) -> Hashable:
        return tuple(own.spans.active_set for own in self.batches) if self.may_slacken else None

    @cached_property
    def linearisation(self) -> Linearisation:
        kept, rates = self._end_components, [own.spans.condensed.end_forces for own in self.batches]
        matrices = [(at, own[:, kept[:, None], kept]) for at, own in zip(self._freedoms, rates, strict=True)]
        stiffness = summed_matrices(matrices, len(self.forces))
        forces = self._assembled([own[..., 12:] for own in rates], len(self.joints.factors) + 1)
        return Linearisation(stiffness, self.forces + forces[:, -1], forces[:, :-1])

    def moved(self, joints: Configuration, increment: Increment) -> Self:
        there, batches, strides = replace(self, joints=joints), [], [0.0]
        for own, freedoms in zip(self.batches, self._freedoms, strict=True):
            causes = self._causes(increment, freedoms)
            spans, (changes, openings) = own.spans, own.spans.changes(causes)
            spans = there._placed(spans, spans.starts.moved(changes), spans.openings + openings)
            strides.append(_BUCKLING_STRIDE * (spans.compression - own.spans.compression).max())
            batches.append(own._replace(spans=spans))
            apart = np.abs(causes[:, 6:9] - causes[:, SHIFT]).max(axis=1)
            reach = self.model.geometry.length[spans.chains.batch.spans.member]
            strides += [np.abs(changes[:, SPIN]).max(), (apart / reach).max()]
        return replace(there, batches=batches, stride=float(np.max(strides)))

    @property
    def overstrain(self) -> Floats:
        return np.concatenate([np.zeros(0), *(own.spans.overstrain for own in self.batches)])

    def committed(self) -> Self:
        for own in self.batches:
            pieces = own.spans.chains.pieces
            strain = (own.spans.flexure.shape.strain * pieces.tangent).sum(axis=(2, 3))
            if (beyond := ((strain < _STRAINS[0]) | (strain > _STRAINS[1])).any(axis=0)).any():
                name = self.model.members.names[pieces.line.pieces.member[beyond.argmax()]]
                fate = "crushed to a tenth of" if strain.min() < _STRAINS[0] else "stretched by ten times"
                raise OutOfRange(f"member {name} is {fate} its length")
        batches = [own._replace(spans=own.spans.committed()) for own in self.batches]
        yielded = any(new.spans is not old.spans for new, old in zip(batches, self.batches, strict=True))
        return replace(self, batches=batches) if yielded else self

    def refined_for(self, trial: Self) -> Self | None:
        return self._with_joints([needed_joints(own.spans, _MOST_INNER_JOINTS + 2) for own in trial.batches])

    def fitted(self) -> Self | None:
        found = [lift_off_points(own.spans) for own in self.batches]
        if not any(found):
            return None
        pairs = zip(self.batches, found, strict=True)
        return replace(self, batches=[self._laid_out(own, own.added, at) if at else own for own, at in pairs])

    def basis(self, motions: SmallMotions, numbers: PartNumbers) -> "MemberMotions":
        from framecli.elements.beam.rod.motions import MemberMotions  # statics is spared these imports
        from framecli.elements.beam.rod.tangent import rod_motions

        batches = [
            rod_motions(
                own.spans, freedoms, motions.mass, motions.growing and self._causes(motions.growing, freedoms)
            )
            for own, freedoms in zip(self.batches, self._freedoms, strict=True)
        ]
        return MemberMotions(self.model, self.loads, batches, numbers, motions.mass)

    def resolving(self, motions: SmallMotions, eigenvalue: float) -> Self | None:
        from framecli.elements.beam.rod.tangent import wave_joints

        joints = []
        for own, freedoms in zip(self.batches, self._freedoms, strict=True):
            growing = motions.growing and self._causes(motions.growing, freedoms)
            joints.append(wave_joints(own.spans, motions.mass, growing, eigenvalue))
        return self._with_joints(joints)

    def for_recovery(self, model: Model) -> Self:
        there, batches = replace(self, model=model), []
        for own in self.batches:
            batch = own.spans.chains.batch
            if own.spans.chains.pieces.can_lift.any():
                own = there._laid_out(own, own.added, own.kinks)
            elif len(batch.line.rule.points) < _RECOVERY_POINTS:
                finer = BeamBatch(model, batch.members, 0, batch.layout, _RECOVERY_POINTS)
                own = own._replace(spans=replace(own.spans, chains=self._chains(finer)))
            batches.append(own)
        return replace(there, batches=batches)

    def recovered(self, noise: float) -> Recovered:
        spans = [own.spans for own in self.batches]
        loads = self.loads.combined(self.joints.factors[:, None])
        moment = sum(map(load_moment, spans), np.zeros(3))
        slack = [own.chains.batch.spans.member[own.law_rows.is_open[:, SLACK]] for own in spans]
        names = named(self.model.members.names, np.sort(np.concatenate([no_indices(), *slack])))
        return Recovered(rod_state(self.model, loads, spans, noise), moment, slack=names)

    def _causes(self, increment: Increment, freedoms: Ints) -> Floats:
        """An increment as the causes of the changes in some spans."""
        causes = np.zeros((len(freedoms), 13 + len(increment.rise)))
        causes[:, self._end_components] = increment.step[freedoms]
        causes[:, 12:] = [*increment.rise, increment.share]
        return causes

    def _with_joints(self, joints: Sequence[Positions]) -> Self | None:
        """The state with further inner joints in each batch, if there are any."""
        if not any(len(members) for members, _ in joints):
            return None
        batches = [
            self._laid_out(own, join(own.added, more), own.kinks) if len(more[0]) else own
            for own, more in zip(self.batches, joints, strict=True)
        ]
        return replace(self, batches=batches)

    def _laid_out(self, own: RodBatch, added: Positions, kinks: Positions) -> RodBatch:
        """A batch with other inner joints and pieces. The linear analysis's joints keep their numbers."""
        linear, counts = self.loads.batches[own.source], np.bincount(added[0], minlength=1)
        if counts.max() > _MOST_INNER_JOINTS:
            raise OutOfRange(
                f"member {self.model.members.names[counts.argmax()]} is too slender for its force: it would "
                f"need over {_MOST_INNER_JOINTS:,} inner joints; if it is a string, make it a truss member"
            )
        first, profile = self.loads.dofs.joints, SectionProfile(self.model, linear.members)
        layout = lay_out(profile, linear.members, linear.smooth, first, [added], [kinks])
        is_added = ~np.isin(place_keys(*layout.inner_joints), place_keys(*linear.layout.inner_joints))
        numbers = np.concatenate([np.arange(first), first - 1 + np.cumsum(is_added)])
        starts = linear.spans.joints[:, 0]
        numbers[first:][~is_added] = starts[starts >= len(self.model.nodes.xyz)]
        layout = replace(layout, spans=replace(layout.spans, joints=numbers[layout.spans.joints]))
        chains = self._chains(BeamBatch(self.model, linear.members, 0, layout))
        member, at = layout.inner_joints
        spans = self._spans(chains, *carried_over(own.spans, chains), own.spans.laws)
        return RodBatch(spans, (member[is_added], at[is_added]), kinks, own.source)

    def _chains(self, batch: BeamBatch) -> RodChains:
        return RodChains(batch, self.loads.factors)

    def _spans(self, chains: RodChains, starts: Sections, openings: Floats, laws: FollowedLaws) -> RodSpans:
        batch = chains.batch
        connected = np.diagonal(batch.condensed_system.flexibility, axis1=1, axis2=2)
        live = batch.connections.live if batch.connections else batch.live
        rigid = (live & (connected <= 0)).any(axis=1) | self.model.members.inextensible[batch.spans.member]
        rigid |= ~batch.live[:, list(self.model.type.local)].all(axis=1)
        # Forces that equilibrium leaves open are shared as the members' own flexibilities would share them.
        nominal = batch.nominal_flexibility() / self._largest_nominal_flexibility if rigid.any() else 0.0
        lengths = component_lengths(self.model.typical_length)
        give = (TANGENT_GIVE * self.flexibility * rigid * nominal)[:, None] / lengths**2
        return RodSpans(
            chains, starts, openings, laws, self._poses(chains, starts), self.joints.factors, give
        )

    def _placed(self, spans: RodSpans, starts: Sections, openings: Floats) -> RodSpans:
        joints = self._poses(spans.chains, starts)
        return replace(spans, starts=starts, openings=openings, joints=joints, factors=self.joints.factors)

    def _poses(self, chains: RodChains, starts: Sections) -> tuple[Poses, Poses]:
        """The joints at each end of the spans. An inner one is the start of the span that follows it."""
        joints = chains.batch.spans.joints
        poses = self.joints.poses.joined(
            starts.poses.take(chains.first[joints[:, 0] >= self.loads.dofs.joints])
        )
        return poses.take(joints[:, 0]), poses.take(joints[:, 1])

    @cached_property
    def _largest_nominal_flexibility(self) -> float:
        return max(float(batch.nominal_flexibility().max()) for batch in self.loads.batches)

    @property
    def _components(self) -> Ints:
        return np.array(self.model.inner_freedoms)

    @property
    def _end_components(self) -> Ints:
        return np.concatenate([self._components, PER_JOINT + self._components])

    @cached_property
    def _freedoms(self) -> list[Ints]:
        """The freedoms at the ends of each batch's spans."""
        found, first, count = [], len(self.loads.dofs), len(self._components)
        for own in self.batches:
            joints = own.spans.chains.batch.spans.joints[..., None]
            added = joints - self.loads.dofs.joints
            outer, inner = PER_JOINT * joints + self._components, first + count * added + np.arange(count)
            found.append(np.where(added < 0, outer, inner).reshape(len(joints), -1))
            first += count * len(own.added[0])
        return found

    def _assembled(self, end_forces: list[Floats], columns: int) -> Floats:
        """The sums on the freedoms of each batch's end forces (spans, 12, columns)."""
        total = np.zeros((len(self.loads.dofs) + len(self.inner.joint), columns))
        for freedoms, forces in zip(self._freedoms, end_forces, strict=True):
            np.add.at(total, freedoms, forces[:, self._end_components])
        return total
