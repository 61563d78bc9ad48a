"""The shapes of all the members at one refinement, as groups of spans that are described alike."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, cast

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.geometric import GeometricStiffness
from framecli.elements.beam.loads import BeamLoads
from framecli.elements.beam.mass import consistent_mass, inertia_loads
from framecli.elements.beam.prestress import BeamPrestress
from framecli.elements.beam.recovery import NOISE, curves_of, fitted
from framecli.elements.beam.second_order import BeamGeometricForces
from framecli.elements.beam.shape_group import ShapeGroup
from framecli.elements.beam.sideways.stiffness import SidewaysStiffness, moduli_of, motion_of
from framecli.elements.beam.span_shapes import SpanShapes
from framecli.elements.beam.state import BeamState
from framecli.elements.beam.transfer import NO_LOADS, BeamLine
from framecli.elements.beam.wavenumbers import PRefinement, ShapePlan
from framecli.elements.block import ElementMatrices
from framecli.elements.refinement import ElementBasis, PartMotion, PartNumbers, TrialConditions
from framecli.errors import ConvergenceError, UnstableError
from framecli.model.analyses.modal import MassSource
from framecli.model.analyses.trial import Trial
from framecli.model.arrays import Floats, Ints, no_indices, transposed
from framecli.model.diagrams import Curves
from framecli.model.extremes import extremes
from framecli.model.freedoms import ALL_COMPONENTS, PER_JOINT
from framecli.model.model import Model
from framecli.threads import in_threads

_GROUP_VALUES = 1_500_000  # in a field of one group; more would fall out of the cache
_MOST_SPAN_VALUES = 40_000_000
_SIDEWAYS = (1, 2, 4, 5)


class BeamBasis(ElementBasis):
    """The exact static shapes of every span, and its inner shapes."""

    def __init__(
        self, levels: Sequence[PRefinement], numbers: PartNumbers, mass: MassSource | None, stressed: bool
    ) -> None:
        """`mass` is that of a consistent mass matrix, and `stressed` prepares for axial forces."""
        self._first_ends = numbers.first_end + np.cumsum(
            [0, *(len(p.batch.spans) * p.batch.end_count for p in levels)]
        )
        self._groups: list[ShapeGroup] = []
        self._mass: list[ElementMatrices] = []
        self.inner_count, self._source, self._ground = 0, mass, numbers.ground
        for index, level in enumerate(levels):
            whole = mass or (stressed and level.batch.buckles_sideways)
            _refuse_loose_members(level.batch, ALL_COMPONENTS if whole else _SIDEWAYS if stressed else ())
            plans = list(level.plans(_GROUP_VALUES))
            is_large = sum(len(own.members) * own.values for own in plans) > _GROUP_VALUES
            for own in in_threads(partial(_group_matrices, level.batch, mass, stressed), plans, is_large):
                parts = self._numbered(index, level.batch, own.shapes, numbers.first_inner)
                self._groups.append(ShapeGroup(index, own.shapes, parts, own.geometric, own.sideways))
                if own.mass is not None:
                    self._mass.append(
                        (np.hstack([parts, np.tile(numbers.ground, (len(parts), 1))]), own.mass)
                    )
        self.can_soften = stressed and any(group.geometric.basis.slip.size for group in self._groups)

    def _numbered(self, index: int, batch: BeamBatch, shapes: SpanShapes, first_inner: int) -> Ints:
        """The parts (spans, shapes) of a further group, whose inner shapes take the next numbers."""
        inner, count = np.zeros(shapes.live.shape, np.int64), int(np.count_nonzero(shapes.live))
        inner[shapes.live] = first_inner + self.inner_count + np.arange(count)
        self.inner_count += count
        ends = self._first_ends[index] + batch.end_count * shapes.plan.spans[:, None] + shapes.ends
        return np.hstack([ends, inner])

    def take_mass(self) -> list[ElementMatrices]:
        mass, self._mass = self._mass, []
        return mass

    def geometric_stiffness(self, prestress: BeamPrestress) -> list[ElementMatrices]:
        matrices = []
        for group in self._groups:
            own = group.geometric.matrices(group.axial(prestress))
            if group.sideways:
                own += group.sideways.forces(moduli_of(group.stresses(prestress)))
            matrices.append((group.parts, own))
        return matrices

    def set_load_work(self, loads: BeamLoads, work: Floats) -> None:
        for group in self._groups:
            shapes = group.shapes
            if shapes.live.any() and not shapes.beams.loads.empty:
                work[group.parts] = shapes.load_work(shapes.beams.loads.combine(loads.factors), work.shape[1])
            if shapes.live.any() and loads.slips and shapes.beams.connections:
                forces = shapes.beams.connections.springs[..., None] * loads.slips.on(shapes.beams)
                work[group.parts] += transposed(cast(Floats, shapes.basis().jumps)) @ forces

    def with_end_forces(self, state: BeamState, forces: Floats) -> BeamState:
        pairs = zip(state.spans, np.split(forces, self._first_ends)[1:-1], strict=True)
        spans = [own.plus_forces(more.reshape(len(own.end_forces), -1, more.shape[1])) for own, more in pairs]
        return replace(state, spans=spans)

    def with_inner_forces(
        self, state: BeamState, motion: PartMotion, prestress: BeamPrestress | None
    ) -> BeamState:
        further, spans, ground = [], [], motion.accelerations[self._ground[:3]]
        for group in self._groups:
            shapes, ends, loads = group.shapes, group.ends(state.spans), NO_LOADS
            if self._source:
                loads = inertia_loads(shapes, motion.accelerations[group.parts], ground, self._source)
            if prestress:
                slopes = group.geometric.slopes(motion.displacements[group.parts])
                loads += group.geometric.loads(group.axial(prestress), slopes)
            if prestress and group.sideways:
                moved = group.sideways.motion(motion.displacements[group.parts])
                loads += group.sideways.loads(moduli_of(group.stresses(prestress)), moved)
            if ends.jumps is not None:
                # The inner shapes, whose stiffness is the identity, turn hinges and stretch springs.
                inner = -motion.resisting[group.parts]
                inner[:, : len(shapes.ends)] = 0.0
                ends = replace(ends, jumps=ends.jumps + cast(Floats, shapes.deformed(inner).jumps))
            further.append(loads)
            spans.append(ends)
        on_groups = state.loads.on_groups([group.shapes.beams for group in self._groups])
        return replace(state, loads=replace(on_groups, further=further), spans=spans)

    def trial_conditions(self, trial: Trial) -> Iterator[TrialConditions]:
        from framecli.elements.beam.trial import trial_conditions  # few analyses need it

        for group in self._groups:
            yield from trial_conditions(group, trial)

    def curves(self, parts: Floats) -> tuple[Curves, ...]:
        return tuple(curves_of(g.shapes.line, g.shapes.deformed(parts[g.parts]).fields) for g in self._groups)

    def samples(self, parts: Floats) -> Floats:
        member, along = [no_indices()], [np.zeros((0, PER_JOINT, parts.shape[1]))]
        for line, moved in self._displacements(parts):
            along.append(moved.transpose(2, 0, 1, 3).reshape(-1, *along[0].shape[1:]))
            member.append(np.repeat(line.pieces.member, len(moved)))
        return np.concatenate(along)[np.argsort(np.concatenate(member), kind="stable")]

    def largest_translation(self, parts: Floats, at_joints: Floats) -> Floats:
        peak = at_joints
        for line, moved in self._displacements(parts):
            noise = np.tile(NOISE * np.maximum(peak, np.abs(moved[:, :3]).max(axis=(0, 1, 2))), (3, 1))
            found = extremes(fitted(line, moved[:, :3]), noise)
            peak = np.maximum(peak, np.abs(found[:, :, ::2]).max(axis=(0, 1, 2)))
        return peak

    def geometric_forces(self, linear: BeamPrestress, prestress: BeamPrestress) -> BeamGeometricForces:
        return BeamGeometricForces(self._groups, linear, prestress)

    def _displacements(self, parts: Floats) -> Iterator[tuple[BeamLine, Floats]]:
        """Each group's displacements (points, 6, pieces, columns) in global axes."""
        for group in self._groups:
            line, local = group.shapes.line, group.shapes.deformed(parts[group.parts]).fields.displacement
            axes = group.shapes.beams.model.geometry.axes_at(line.pieces.member, line.positions)
            triples = local.reshape(len(local), 2, 3, *local.shape[2:])
            yield line, np.einsum("npij,nkipc->nkjpc", axes, triples).reshape(local.shape)


class _GroupMatrices(NamedTuple):
    """A group's shapes, with the matrices that its analysis needs."""

    shapes: SpanShapes
    mass: Floats | None = None
    geometric: GeometricStiffness | None = None
    sideways: SidewaysStiffness | None = None


def _group_matrices(
    batch: BeamBatch, mass: MassSource | None, stressed: bool, plan: ShapePlan
) -> _GroupMatrices:
    shapes = SpanShapes(batch.model, _affordable(batch.model, plan))
    if not (mass or stressed):
        return _GroupMatrices(shapes)
    basis, sideways = shapes.basis(), None
    geometric = GeometricStiffness(shapes, basis) if stressed else None
    if stressed and batch.buckles_sideways:
        sideways = SidewaysStiffness(shapes, motion_of(shapes.line, basis.fields, basis.jumps, NO_LOADS))
    return _GroupMatrices(shapes, consistent_mass(shapes, basis, mass) if mass else None, geometric, sideways)


def _affordable(model: Model, plan: ShapePlan) -> ShapePlan:
    if plan.values > _MOST_SPAN_VALUES:
        name = model.members.names[plan.members[0]]
        raise ConvergenceError(
            f"member {name} has too many waves or loads along it to resolve; "
            "ask for fewer modes, or divide it into several members",
            model.locate("members", name),
        )
    return plan


def _refuse_loose_members(batch: BeamBatch, components: tuple[int, ...]) -> None:
    """Statics can set aside a member's own mechanism, but inertia and axial forces would act on it."""
    if batch.connections is None:
        return
    loose = batch.connections.loose.reshape(-1, 2, PER_JOINT)[..., list(components)]
    for span in np.flatnonzero(loose.any(axis=(1, 2))):
        name = batch.model.members.names[batch.spans.member[span]]
        raise UnstableError(
            f"the releases of member {name} let it move freely under its own mass or axial force; "
            "remove one of them",
            batch.model.locate("members", name),
        )
