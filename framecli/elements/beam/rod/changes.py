"""The changes of members' forces in small motions about a deformed shape.

They are the static answer of the tangent to the ends' motion and to the loads between them. Inertia is such a
load, and is made up of the probes, as a Legendre series on each piece.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from framecli.elements.beam.batch import BeamBatch, SpanState
from framecli.elements.beam.rod.state import ends_of
from framecli.elements.beam.state import GivenFields
from framecli.elements.beam.transfer import NO_LOADS, BeamFields, BeamLine, PieceLoads
from framecli.immutable import immutable
from framecli.model.arrays import Floats, transposed
from framecli.model.geometry import both_triples, cross_matrix


class LineLoads(NamedTuple):
    """Some columns of forces and couples along a batch, in global axes."""

    distributed: Floats  # (points, pieces, 6, columns), per length
    point: Floats  # (pieces, 6, columns), at the start of each piece

    def work(self, line: BeamLine, distributed: Floats, point: Floats) -> Floats:
        """The work (spans, these columns, any) on other fields of the same two shapes."""
        by_piece = transposed(_by_piece(line.weights[..., None, None] * self.distributed)) @ _by_piece(
            distributed
        )
        return np.add.reduceat(by_piece + transposed(self.point) @ point, line.spans.pieces[:, 0])

    def amounts(self, line: BeamLine, loads: "LineLoads") -> Floats:
        """The mixes (spans, these columns, any) nearest to some `loads`, if these are orthogonal."""
        by_piece = np.einsum("np,npci->pi", line.weights, self.distributed**2) + (self.point**2).sum(axis=1)
        squares = np.add.reduceat(by_piece, line.spans.pieces[:, 0])
        return self.work(line, *loads) / np.where(squares > 0, squares, np.inf)[..., None]


@immutable
class SpanInfluences:
    """What a unit of each cause changes along a batch. The causes are the freedoms of each span's ends, the
    columns of load, and then the probes. Fields are (points, pieces, 6, causes), in global axes."""

    motion: Floats
    forces: Floats
    steady_forces: Floats  # (points, pieces, 6): those of the deformed shape
    load_points: Floats  # (pieces, 6, columns): the loads at the starts of the pieces
    probes: LineLoads
    mixes: Floats  # (spans, probes, inner shapes)

    def load_work(self, line: BeamLine) -> Floats:
        """The work (spans, inner shapes, columns) of the loads. By Betti's theorem it is that of the shapes'
        probes on the loads' displacements, which holds for imposed strains too."""
        last = self.motion.shape[-1] - self.probes.point.shape[-1]
        moved = self.motion[..., last - self.load_points.shape[-1] : last]
        return transposed(self.mixes) @ self.probes.work(line, moved, moved[0])

    def changes(
        self, batch: BeamBatch, section_axes: Floats, ends: Floats, rise: Floats, inertia: LineLoads
    ) -> tuple[BeamFields, SpanState]:
        """The changes under the motions (spans, freedoms, columns) of the ends, a `rise` in the factors on
        the loads, and some inertia forces. Forces are in the axes of the sections, which turn with the
        motion."""
        line, span = batch.line, batch.line.pieces.span
        probes = self.probes.amounts(line, inertia)
        causes = np.hstack([ends, np.broadcast_to(rise, (len(ends), *rise.shape)), probes])[span]
        motion, to_section = mixed(self.motion, causes), both_triples(section_axes)
        turned = [cross_matrix(own) @ motion[:, :, 3:] for own in np.split(self.steady_forces, 2, axis=2)]
        force = (to_section @ (mixed(self.forces, causes) + np.concatenate(turned, axis=2))).swapaxes(1, 2)
        at_rest = both_triples(batch.model.geometry.axes_at(line.pieces.member, line.positions))
        displacement = (at_rest @ motion).swapaxes(1, 2)
        fields, point = BeamFields(force, displacement), to_section[0] @ self.load_points @ rise
        return fields, ends_of(batch, fields, point.swapaxes(0, 1))


@immutable
class ChangedMembers(GivenFields):
    """The changes of the members' state, which may be superposed."""

    changes: Sequence[BeamFields] = ()  # along each batch

    def fields(self, only: slice | None = None) -> Iterator[tuple[BeamBatch, slice, BeamFields, PieceLoads]]:
        columns = only or slice(None)
        for batch, own in zip(self.loads.batches, self.changes, strict=True):
            yield (
                batch,
                columns,
                BeamFields(own.force[..., columns], own.displacement[..., columns]),
                NO_LOADS,
            )


def mixed(field: Floats, amounts: Floats) -> Floats:
    """The mixes `amounts` (pieces, any, columns) of a field (points, pieces, components, any)."""
    points, pieces, components, _ = field.shape
    return (_by_piece(field) @ amounts).reshape(pieces, points, components, amounts.shape[-1]).swapaxes(0, 1)


def _by_piece(field: Floats) -> Floats:
    """A field as one matrix for each piece, whose products are far quicker than those of each point."""
    points, pieces, components, count = field.shape
    return np.ascontiguousarray(field.swapaxes(0, 1)).reshape(pieces, points * components, count)
