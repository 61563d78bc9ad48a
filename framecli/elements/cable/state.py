"""The results of cables, among those of the other members."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, replace

import numpy as np

from framecli.elements.balance import Balance
from framecli.elements.beam.batch import BeamBatch, SpanState
from framecli.elements.beam.closed_form import Fields
from framecli.elements.beam.cuts import CutSections, section_forces
from framecli.elements.beam.recovery import NOISE, fitted
from framecli.elements.beam.rod.state import RodState
from framecli.elements.beam.transfer import NO_LOADS, BeamFields, PieceLoads
from framecli.elements.cable.profiles import CableProfiles
from framecli.elements.family import ElementResults, FurtherForces, JointResults
from framecli.immutable import immutable
from framecli.model.arrays import Floats
from framecli.model.cuts import SectionCut
from framecli.model.extremes import extremes
from framecli.model.multi_case import MultiCaseTable, named
from framecli.model.results import Quantity
from framecli.model.rotations import rotated

_COLUMNS: dict[str, Quantity] = {
    "tension": "force",
    "horizontal": "force",
    "sag": "displacement",
    "length": "position",
}


@immutable
class CableState(RodState):
    """The members in their deformed shape. The last batch is the cables'."""

    _: KW_ONLY
    profiles: CableProfiles
    cable_fields: BeamFields

    def fields(self, only: slice | None = None) -> Iterator[tuple[BeamBatch, slice, BeamFields, PieceLoads]]:
        yield from super().fields(only)
        yield self.profiles.batch, slice(0, 1), self.cable_fields, NO_LOADS

    def recover(self, joints: JointResults, balance: Balance, stations: int | None) -> ElementResults:
        found = super().recover(joints, balance, stations)
        return replace(found, tables=found.tables | {"cables": self._table()})

    def add_work(
        self, balance: Balance, batch: BeamBatch, columns: slice, fields: Fields, loads: PieceLoads
    ) -> None:
        if batch is not self.profiles.batch:
            super().add_work(balance, batch, columns, fields, loads)
            return
        shape = self.profiles.shape
        balance.add_work((shape.greatest(shape.tension) * np.linalg.norm(self.profiles.gap, axis=1))[:, None])
        balance.turnover += shape.integral(shape.tension**2 * shape.loads.columns.compliance).sum()

    def spring_energy(self, batch: BeamBatch, ends: SpanState) -> Floats | None:
        return None if batch is self.profiles.batch else super().spring_energy(batch, ends)

    def cut_forces(self, cuts: Sequence[SectionCut], factors: Floats, further: FurtherForces) -> Floats:
        batch = self.profiles.batch
        force = _local_field(batch, self.profiles.shape.force, np.zeros_like(self.profiles.slope))
        sections = section_forces(force, _span_ends(batch, replace(self.cable_fields, force=force)))
        return super().cut_forces(cuts, factors, further) + [
            CutSections(cut, batch).resultant(sections) for cut in cuts
        ]

    def _table(self) -> MultiCaseTable:
        profiles, shape, batch = self.profiles, self.profiles.shape, self.profiles.batch
        level = np.delete(shape.force, self.model.type.up, axis=2)
        squares = np.stack(
            [np.sum(own**2, axis=2) for own in (shape.force, level, profiles.off_chord())], axis=1
        )
        peaks = extremes(fitted(batch.line, squares[..., None]), NOISE * squares.max(axis=(0, 2))[:, None])
        values = np.sqrt(np.maximum(peaks[:, :, 0, 0], 0.0))
        force = self.largest_force[0] or np.inf
        values *= values > NOISE * np.array([force, force, self.model.size])
        length = shape.integral(shape.free_stretch + shape.tension * shape.loads.columns.compliance)
        rows, columns = named(self.model.members.names, batch.members), tuple((key,) for key in _COLUMNS)
        return MultiCaseTable(
            rows, columns, tuple(_COLUMNS.values()), np.column_stack([values, length])[None]
        )


def with_cables(rods: RodState, profiles: CableProfiles, noise: float) -> CableState:
    """The state of all the members. Forces under `noise` are rounding."""
    batch, tension = profiles.batch, profiles.shape.tension
    displacement = _local_field(batch, profiles.displacement, profiles.rotation)
    fields = BeamFields(np.zeros_like(displacement), displacement)
    if tension.max() > noise:
        fields.force[:, 0, :, 0] = tension
    return CableState(
        rods.model,
        rods.loads.on_groups([*rods.loads.batches, batch]),
        [*rods.spans, _span_ends(batch, fields)],
        rods.load_size,
        rods=rods.rods,
        profiles=profiles,
        cable_fields=fields,
    )


def _local_field(batch: BeamBatch, linear: Floats, angular: Floats) -> Floats:
    """Two fields of global vectors, as one (points, 6, pieces, 1) in the local axes at rest."""
    axes = batch.model.geometry.axes[batch.line.pieces.member]
    return np.concatenate([rotated(axes, linear), rotated(axes, angular)], axis=2).swapaxes(1, 2)[..., None]


def _span_ends(batch: BeamBatch, fields: BeamFields) -> SpanState:
    displacements, forces = (batch.line.at_faces(own) for own in (fields.displacement, fields.force))
    forces[:, :6] *= -1
    return SpanState(displacements, forces, np.zeros_like(forces))
