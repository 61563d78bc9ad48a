"""The results of rods, in the form that the members' tables are made from.

Forces are in the axes of each turned section. Displacements and rotation vectors are in the local axes of the
member at rest, so that adding them to its line gives its true shape.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from framecli.elements.balance import Balance
from framecli.elements.beam.batch import BeamBatch, SpanState
from framecli.elements.beam.closed_form import Fields
from framecli.elements.beam.cuts import CutSections, section_forces
from framecli.elements.beam.loads import BeamLoads
from framecli.elements.beam.rod.connections import SLACK
from framecli.elements.beam.rod.parts import FORCES, MOTION
from framecli.elements.beam.rod.spans import RodSpans
from framecli.elements.beam.state import GivenFields
from framecli.elements.beam.transfer import BeamFields, PieceLoads
from framecli.elements.family import FurtherForces, JointResults, RequestedTables
from framecli.elements.refinement import ElementPrestress
from framecli.errors import DeckError
from framecli.immutable import immutable
from framecli.model.arrays import Floats, transposed
from framecli.model.cuts import SectionCut
from framecli.model.geometry import both_triples
from framecli.model.model import Model
from framecli.model.rotations import rotated, rotation_vector


@immutable
class RodFields:
    """One batch's results along its pieces."""

    spans: RodSpans
    fields: BeamFields
    loads: PieceLoads  # with the point loads in the turned axes too


@immutable
class RodState(GivenFields):
    """The members in their deformed shape."""

    rods: Sequence[RodFields] = ()

    def fields(self, only: slice | None = None) -> Iterator[tuple[BeamBatch, slice, BeamFields, PieceLoads]]:
        return ((own.spans.chains.batch, slice(0, 1), own.fields, own.loads) for own in self.rods)

    def add_work(
        self, balance: Balance, batch: BeamBatch, columns: slice, fields: Fields, loads: PieceLoads
    ) -> None:
        """Enters the work of the forces on whatever gaps the shape has, the strain energy to judge that by,
        and the push of the soil."""
        spans, line, force = self.rods[self.loads.batches.index(batch)].spans, batch.line, fields.force
        balance.add_work(np.abs(spans.ends.forces * spans.gaps[:, MOTION])[..., None])
        balance.add_work(np.abs(spans.end_forces[:, :6] * spans.first_gaps)[..., None])
        balance.turnover += np.einsum("np,nipc->c", line.weights, force * line.compliance.strain(force))
        np.maximum(
            balance.unbalanced, np.abs(spans.gaps[:, FORCES]).max(axis=0)[:, None], out=balance.unbalanced
        )
        if spans.chains.pieces.on_soil:
            displacement = spans.flexure.shape.displacement
            push = -(spans.chains.pieces.soil(displacement) @ displacement) * line.weights[..., None, None]
            places = batch.model.geometry.point_at(line.pieces.member, line.positions) + displacement[..., 0]
            balance.foundation += balance.resultant(places.reshape(-1, 3), push.reshape(-1, 3, 1))

    def add_connection_work(self, balance: Balance) -> None:
        """The connections' laws are among the equations whose misfit the analysis checks."""

    def spring_energy(self, batch: BeamBatch, ends: SpanState) -> Floats | None:
        spans = self.rods[self.loads.batches.index(batch)].spans
        springs, at = spans.chains.connections.springs, spans.chains.connections.nonlinear
        energy = spans.connection_forces**2 / np.where(springs > 0, 2 * springs, np.inf)
        energy[at] = spans.laws.laws.energy(spans.openings[at], spans.laws.sets)
        return energy[:, :SLACK, None]

    def requested_tables(self, keys: Sequence[str], joints: JointResults) -> RequestedTables:
        """All but the equations, since an elastica is no polynomial."""
        return super().requested_tables([key for key in keys if key != "equations"], joints)

    def cut_forces(self, cuts: Sequence[SectionCut], factors: Floats, further: FurtherForces) -> Floats:
        forces = np.zeros((len(cuts), 6, 1))
        for own in self.rods:
            batch = own.spans.chains.batch
            crossed = [CutSections(cut, batch) for cut in cuts]
            if any(crossed):
                unturned = _fields(own.spans, own.spans.chains.pieces.axes)
                sections = section_forces(unturned.fields.force, _span_ends(unturned))
                forces += [cut.resultant(sections) for cut in crossed]
        return forces

    def prestress(self, noise: float) -> ElementPrestress:
        raise DeckError("a deformed member's stiffness is its tangent, not a prestress", self.model.locate())


def rod_state(model: Model, loads: BeamLoads, batches: Sequence[RodSpans], noise: float) -> RodState:
    """`loads` are those that act. Forces under `noise` are rounding."""
    rods = []
    for spans in batches:
        rod = _fields(spans, spans.chains.pieces.axes @ transposed(np.eye(3) + spans.flexure.shape.turn))
        if spans.sizes.force <= noise:
            rod.fields.force[:] = 0.0
        rods.append(rod)
    loads = loads.on_groups([spans.chains.batch for spans in batches])
    return RodState(model, loads, [_span_ends(rod) for rod in rods], np.zeros(1), rods=rods)


def load_moment(spans: RodSpans) -> Floats:
    """The moment (3,) that the loads along the spans gain as they move."""
    pieces, points, shape = spans.chains.pieces, spans.chains.point_loads, spans.flexure.shape
    distributed = np.cross(shape.displacement[..., 0], pieces.distributed.linear @ spans.factors)
    if pieces.raised is not None:
        distributed += np.cross((shape.turn @ pieces.upward)[..., 0], pieces.raised @ spans.factors)
    poses = spans.starts.poses.take(spans.chains.load_parts)
    at_points = np.cross(poses.displacement, points.loads[:, :3] @ spans.factors)
    at_points += np.cross(rotated(poses.turn, points.upward), points.raised @ spans.factors)
    return np.einsum("np,npi->i", pieces.line.weights, distributed) + at_points.sum(axis=0)


def _fields(spans: RodSpans, section_axes: Floats) -> RodFields:
    """A batch's fields, with the forces in some axes (points, pieces, 3, 3)."""
    chains, shape = spans.chains, spans.flexure.shape
    rotation = rotation_vector(shape.turn, spans.flexure.start.poses.rotation)
    displacement = shape.displacement + _spread_slack(spans)
    fields = BeamFields(
        _as_field(section_axes @ shape.force, section_axes @ shape.moment),
        _as_field(chains.pieces.axes @ displacement, chains.pieces.axes @ rotation[..., None]),
    )
    loads = PieceLoads(
        *(None if own is None else own @ spans.factors[:, None] for own in vars(chains.loads).values())
    )
    if loads.point is not None:
        parts, point = chains.load_parts, np.zeros_like(loads.point)
        passed = spans.starts.forces[parts] - spans.ends.forces[parts]
        point[:, chains.loaded_pieces, 0] = rotated(
            both_triples(section_axes[0, chains.loaded_pieces]), passed
        ).T
        loads = replace(loads, point=point)
    return RodFields(spans, fields, loads)


def _spread_slack(spans: RodSpans) -> Floats | float:
    """The displacements that share a slack bar's overlap out along it, as a lack of fit would."""
    if not spans.openings[:, SLACK].any():
        return 0.0
    pieces, line = spans.chains.pieces, spans.chains.batch.line
    along = line.positions / spans.chains.batch.model.geometry.length[line.pieces.member]
    direction = rotated(np.eye(3) + spans.flexure.shape.turn, pieces.tangent[..., 0])
    return ((spans.openings[line.pieces.span, SLACK] * along)[..., None] * direction)[..., None]


def ends_of(
    batch: BeamBatch, fields: BeamFields, point: Floats | None, jumps: Floats | None = None
) -> SpanState:
    """The ends of a batch's spans, outside any `point` load at end i."""
    first, last = batch.spans.pieces.T
    force, displacement = fields.force, fields.displacement
    at_i = force[0][:, first] + (0.0 if point is None else point[:, first])
    return SpanState(
        np.concatenate([displacement[0][:, first], displacement[-1][:, last]]).swapaxes(0, 1),
        np.concatenate([-at_i, force[-1][:, last]]).swapaxes(0, 1),
        jumps,
    )


def _span_ends(rod: RodFields) -> SpanState:
    return ends_of(rod.spans.chains.batch, rod.fields, rod.loads.point, rod.spans.openings[:, :SLACK, None])


def _as_field(linear: Floats, angular: Floats) -> Floats:
    return np.ascontiguousarray(np.concatenate([linear, angular], axis=2).swapaxes(1, 2))
