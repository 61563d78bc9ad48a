"""The members' forces as a source of geometric stiffness."""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from framecli.elements.beam.batch import BeamBatch, SpanState
from framecli.elements.beam.buckling import MemberPrestress
from framecli.elements.beam.loads import BeamLoads
from framecli.elements.beam.sideways.cautions import couple_notes, sideways_warnings
from framecli.elements.beam.sideways.stresses import SectionStresses, resultants, section_stresses
from framecli.elements.beam.wavenumbers import LAYER, wavenumbers
from framecli.elements.block import ElementMatrices
from framecli.elements.refinement import About
from framecli.elements.rigid_links import as_levers, as_struts, turning_stiffness
from framecli.errors import ConvergenceError, Problem
from framecli.model.arrays import Floats, transposed
from framecli.model.diagrams import Diagrams
from framecli.model.freedoms import PER_JOINT
from framecli.model.model import Model

# L sqrt(N / EI). Deflections are recovered from moments, which in a cable are a small difference of large
# ones: three digits are left at the first of these, and none at the second.
_TAUT, _TOO_TAUT = 2e4, 2e5
_NUDGE = 1e-10  # of a piece: keeps its ends on their own side of a break


class BeamPrestress(MemberPrestress):
    """Axial forces from which the geometric stiffness is built, with the state that they belong to."""

    def __init__(self, model: Model, loads: BeamLoads, spans: Sequence[SpanState], noise: float) -> None:
        super().__init__(model, loads.batches, noise)
        self.loads, self.spans = loads, spans
        self.matrices = [self._offset_stiffness()]
        # After second order, the resultants of the members that warp, which their ends and loads do not give.
        self.displaced: Diagrams | None = None

    @cached_property
    def axial(self) -> list[Floats]:
        return [self.cleaned(force[:, 0]) for force in self.section_forces()]

    @cached_property
    def sideways(self) -> list[SectionStresses | None]:
        pairs = zip(self.batches, self.spans, strict=True)
        return [self.stresses_on(batch, ends) if batch.buckles_sideways else None for batch, ends in pairs]

    def stresses_on(self, batch: BeamBatch, ends: SpanState) -> SectionStresses:
        """The stresses along some of the members, from the state of their ends."""
        line, loads = batch.line, self.loads.on_groups([batch]).along(0)
        forces = resultants(batch.fields(ends, loads))
        if self.displaced:
            inside = line.pieces.start + line.length * np.clip(line.rule.points, _NUDGE, 1 - _NUDGE)[:, None]
            member = np.broadcast_to(line.pieces.member, inside.shape)
            sampled = self.displaced.at(member.ravel(), inside.ravel()).reshape(-1, *inside.shape)
            forces = sampled.swapaxes(0, 1)
        return section_stresses(batch, forces, loads, self.loads.factors, self.noise)

    def section_forces(self) -> Iterator[Floats]:
        """All the forces (points, 6, pieces) on the +x face, for each batch."""
        for index, (batch, ends) in enumerate(zip(self.batches, self.spans, strict=True)):
            yield batch.fields(ends, self.loads.along(index)).force[..., 0]

    def _sideways_notes(self) -> list[str]:
        return couple_notes(self.model, self.loads.factors) if any(self.sideways) else []

    def _sideways_warnings(self) -> Iterator[str]:
        return sideways_warnings(self.batches, self.loads.factors)

    def second_order_warnings(self, about: About) -> Iterator[Problem]:
        yield from map(about, self._sideways_warnings())
        tautness = np.zeros(len(self.model.members.names))
        for batch, axial in zip(self.batches, self.axial, strict=True):
            np.add.at(
                tautness, batch.line.pieces.member, wavenumbers(batch, axial)[LAYER] * batch.line.length
            )
        if (worst := tautness.max(initial=0.0)) > _TAUT:
            member = self.model.members.names[int(tautness.argmax())]
            fact = f"member {member} is as taut as a string, with L sqrt(N/EI) = {worst:.2g}"
            times = 10 ** np.ceil(2 * np.log10(worst / _TAUT))
            cure = f"make its I {times:.0f} times larger, which is still negligible"
            if worst > _TOO_TAUT:
                raise ConvergenceError([about(f"{fact}, and rounding would swamp its deflection; {cure}")])
            yield about(f"{fact}, so its deflection may hold only three digits; {cure}")

    def _offset_stiffness(self) -> ElementMatrices:
        """The geometric stiffness of the rigid offsets at the members' ends."""
        sums = np.zeros((self.loads.dofs.joints, 3, 3))
        for batch, ends in zip(self.batches, self.spans, strict=True):
            span, end = np.nonzero(batch.to_local[..., :3, 3:].any(axis=(2, 3)))
            to_global = transposed(batch.to_local[span, end, :3, :3])
            arm = -(to_global @ batch.to_local[span, end, :3, 3:])[:, [2, 0, 1], [1, 2, 0]]
            local = ends.end_forces.reshape(len(batch.spans), 2, PER_JOINT, -1)[span, end, :3, :1]
            terms = as_levers if batch.buckles_sideways else as_struts
            np.add.at(
                sums, batch.spans.joints[span, end], terms(-(to_global @ local)[..., 0], arm, self.noise)
            )
        return turning_stiffness(sums)
