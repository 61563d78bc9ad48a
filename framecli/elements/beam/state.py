"""The members once the joints are solved."""

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from importlib import import_module
from typing import TYPE_CHECKING, cast

import numpy as np

from framecli.elements.balance import Balance
from framecli.elements.beam import TABLES
from framecli.elements.beam.batch import BeamBatch, SpanState
from framecli.elements.beam.closed_form import Fields
from framecli.elements.beam.cuts import CutSections, section_forces
from framecli.elements.beam.energy import add_connection_energy, add_member_work, add_slip_work
from framecli.elements.beam.loads import BeamLoads
from framecli.elements.beam.recovery import MemberRecovery, curves_of
from framecli.elements.beam.slips import connection_at
from framecli.elements.beam.transfer import NO_LOADS, BeamFields, PieceLoads
from framecli.elements.family import (
    ElementResults,
    ElementState,
    FurtherForces,
    JointResults,
    RequestedTables,
    Tables,
)
from framecli.elements.joint_tables import joint_tables
from framecli.elements.refinement import ElementPrestress
from framecli.errors import Problem, listing
from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints
from framecli.model.cuts import SectionCut
from framecli.model.diagrams import Curves
from framecli.model.freedoms import PER_JOINT, component_lengths, largest_component
from framecli.model.kinds import FORCES
from framecli.model.model import Model
from framecli.model.multi_case import ACTIONS, by_end, denoised, named
from framecli.model.springs import SpringPlace

if TYPE_CHECKING:
    from framecli.elements.beam.warp_freedoms import WarpFreedoms

_NO_FORCE = 1e-9  # of the loads: rounding in the axial force of a slack bar


@immutable
class BeamState(ElementState):
    """The displacements and forces at the spans' ends, from which integration gives all the rest."""

    model: Model
    loads: BeamLoads
    spans: Sequence[SpanState]  # for each of the loads' batches
    load_size: Floats
    hidden_work: float = 0.0  # for the energy check: what is done where no field shows it
    warp: "WarpFreedoms | None" = None

    @property
    def by_batch(self) -> Iterator[tuple[BeamBatch, SpanState]]:
        return zip(self.loads.batches, self.spans, strict=True)

    @cached_property
    def largest_force(self) -> Floats:
        lengths = component_lengths(self.model.size)
        peaks = [largest_component(ends.end_forces, 1 / lengths) for ends in self.spans]
        return np.max([np.zeros_like(self.load_size), *peaks], axis=0)

    def fields(self, only: slice | None = None) -> Iterator[tuple[BeamBatch, slice, BeamFields, PieceLoads]]:
        """The fields along each batch with the loads behind them, a few columns at a time."""
        for index, (batch, ends) in enumerate(self.by_batch):
            for columns in [only] if only else batch.column_batches(len(self.load_size)):
                loads = self.loads.along(index, columns)
                yield batch, columns, batch.fields(ends.take(columns=columns), loads), loads

    def quickest_fields(
        self, only: slice | None = None
    ) -> Iterator[tuple[BeamBatch, slice, Fields, PieceLoads]]:
        """The same, but as closed forms where there are any."""
        for index, (batch, ends) in enumerate(self.by_batch):
            for columns in [only] if only else batch.column_batches(len(self.load_size)):
                own = ends.take(columns=columns)
                if (loads := self.loads.in_powers(index, columns)) is not None:
                    yield batch, columns, batch.closed_forms(own, loads), loads
                else:
                    loads = self.loads.along(index, columns)
                    yield batch, columns, batch.fields(own, loads), loads

    def further_loads(self, batch: BeamBatch, columns: slice) -> PieceLoads:
        """Those of a batch's loads that belong to no case: second-order couples, or plastic rotations."""
        further = self.loads.further
        return further[self.loads.batches.index(batch)].columns(columns) if further else NO_LOADS

    def spring_stretch(self, batch: BeamBatch, ends: SpanState) -> Floats | None:
        """The steps (spans, 12, columns) across a batch's connections, without any slip."""
        if ends.jumps is None or self.loads.slips is None:
            return ends.jumps
        return ends.jumps - self.loads.slips.on(batch)

    def spring_energy(self, batch: BeamBatch, ends: SpanState) -> Floats | None:
        """The energy (spans, 12, columns) in a batch's connections."""
        stretch = self.spring_stretch(batch, ends)
        if batch.connections is None or stretch is None:
            return None
        return batch.connections.springs[..., None] * stretch**2 / 2

    def curves(self, columns: slice) -> tuple[Curves, ...]:
        """Each batch's have one degree for all columns, so that those of several states can be joined."""
        return tuple(
            curves_of(batch.line, fields).with_powers(len(batch.line.rule.points))
            for batch, _, fields, _ in self.quickest_fields(columns)
        )

    def end_forces(self) -> Floats:
        """The forces (columns, members, 2, 6) on the members' own ends, in local axes."""
        forces = np.zeros((len(self.load_size), len(self.model.members.names), 2, PER_JOINT))
        for batch, ends in self.by_batch:
            first = np.searchsorted(batch.spans.member, batch.members)
            by_span = ends.end_forces.reshape(len(batch.spans), 2, PER_JOINT, -1)
            for end, span in enumerate((first, np.append(first[1:], len(batch.spans)) - 1)):
                forces[:, batch.member_rows, end] = np.moveaxis(by_span[span, end], -1, 0)
        return forces

    def subtract_internal_forces(self, loads: Floats) -> None:
        for batch, ends in self.by_batch:
            batch.subtract_end_forces(ends.end_forces, self.loads.dofs.by_joint(loads))
            if ends.bimoments is not None:
                batch.subtract_bimoments(ends.bimoments, loads)

    def linear_tables(self, joints: JointResults) -> Tables:
        model = self.model
        forces = denoised(self.end_forces(), joints.force, component_lengths(model.size))
        tables = {"end_forces": by_end(model.members.names, FORCES, ACTIONS, model.type.end_forces, forces)}
        return (
            self.warp.tables(joint_tables(model, joints) | tables, self.spans, joints)
            if self.warp
            else tables
        )

    def recover(self, joints: JointResults, balance: Balance, stations: int | None) -> ElementResults:
        recovery = MemberRecovery(self.model, self.largest_force, joints.displacements, stations)
        for batch, columns, fields, loads in self.quickest_fields():
            recovery.add(batch, columns, fields, loads, self.further_loads(batch, columns))
            self.add_work(balance, batch, columns, fields, loads)
        self.add_connection_work(balance)
        return ElementResults(self.linear_tables(joints) | recovery.tables(), recovery.stations())

    def add_work(
        self, balance: Balance, batch: BeamBatch, columns: slice, fields: Fields, loads: PieceLoads
    ) -> None:
        """Enters one batch's terms in the checks."""
        add_member_work(balance, batch, columns, fields, loads)
        if self.loads.slips and batch.connections:
            add_slip_work(balance, batch, columns, fields.ends, loads, self.loads.slips.on(batch))

    def add_connection_work(self, balance: Balance) -> None:
        for batch, ends in self.by_batch:
            add_connection_energy(balance, batch, self.spring_stretch(batch, ends))
        balance.add_work(np.full((1, len(self.load_size)), self.hidden_work))

    def requested_tables(self, keys: Sequence[str], joints: JointResults) -> RequestedTables:
        made = {
            key: import_module(TABLES[key].on_request).table(self, joints) for key in keys if key in TABLES
        }
        return {key: table for key, table in made.items() if table is not None}

    def cut_forces(self, cuts: Sequence[SectionCut], factors: Floats, further: FurtherForces) -> Floats:
        state = cast(BeamState, further.as_loads(self)) if further.as_loads else self
        forces = np.zeros((len(cuts), PER_JOINT, len(self.load_size)))
        for index, (batch, ends) in enumerate(state.by_batch):
            crossed = [CutSections(cut, batch) for cut in cuts]
            for columns in batch.column_batches(forces.shape[-1]) if any(crossed) else ():
                own = ends.take(columns=columns)
                sections = section_forces(batch.fields(own, state.loads.along(index, columns)).force, own)
                forces[..., columns] += [cut.resultant(sections) for cut in crossed]
        return forces

    def prestress(self, noise: float) -> ElementPrestress:
        from framecli.elements.beam.prestress import BeamPrestress  # a static run is spared its imports

        return BeamPrestress(self.model, self.loads, self.spans, noise)

    def one_way_forces(self) -> Floats:
        """The mean of each bar's two end forces."""
        at_i, at_j = self._one_way_ends()
        return (at_i + at_j) / 2

    def spring_readings(self, places: Sequence[SpringPlace]) -> tuple[Floats, Floats]:
        deformations, forces = np.zeros((2, len(places), len(self.load_size)))
        for index, (batch, ends) in enumerate(self.by_batch):
            if ends.jumps is None:
                continue
            loads = self.loads.along(index)
            at_faces = batch.line.at_faces(batch.fields(ends, loads).force, loads.point)
            for row, place in enumerate(places):
                if found := connection_at(batch, place):
                    deformations[row], forces[row] = ends.jumps[found], at_faces[found]
        return deformations, forces

    def set_nominal_deformations(self, deformations: list[Floats]) -> None:
        for index, ((batch, ends), rows) in enumerate(zip(self.by_batch, deformations, strict=True)):
            if self.model.members.inextensible[batch.members].any() and 0 in batch.rows:
                for columns in batch.column_batches(len(self.load_size)):
                    fields = batch.fields(ends.take(columns=columns), self.loads.along(index, columns))
                    rows[:, 0, columns] = batch.nominal_stretch(fields.force[:, 0])

    def end_force_peaks(self) -> Iterator[tuple[Ints, Floats, float]]:
        for batch, ends in self.by_batch:
            shortest = float((batch.spans.end - batch.spans.start).min())
            sizes = (np.abs(ends.end_forces[:, axis]) for axis in range(3))
            yield batch.spans.member, reduce(np.maximum, sizes), shortest

    def warnings(self, cases: Sequence[str]) -> Iterator[Problem]:
        """A warning of one-way bars partly in the wrong sense: slackness goes by their mean force."""
        model, bars = self.model, self.loads.one_way
        if bars is None:
            return
        by_case = np.zeros((len(model.members.names), len(model.loads.cases)), bool)
        for loads in (model.loads.spans, model.loads.points):
            by_case[loads.member, loads.case] = True
        loaded = by_case[bars.element] @ (self.loads.factors != 0)
        loaded &= [name not in model.options.linear_cases for name in cases]
        wrong = (bars.sense[:, None] * self._one_way_ends() < -_NO_FORCE * self.load_size).any(axis=0)
        if names := named(model.members.names, bars.element[(wrong & loaded).any(axis=1)]):
            yield Problem(
                f"a load along one-way bar {listing(names)} leaves a part of it with the force that it "
                "cannot carry; put a node at the load, so that each part can go slack by itself",
                model.locate("members", names[0]),
            )

    def _one_way_ends(self) -> Floats:
        """The axial forces (2, bars, columns) at the ends of the one-way bars, tension positive."""
        bars = self.loads.one_way
        assert bars is not None
        forces = np.zeros((2, len(bars.row), len(self.load_size)))
        for index, (batch, ends) in enumerate(self.by_batch):
            if (here := bars.block == index).any():
                own = ends.end_forces[bars.row[here] // len(batch.rows)]
                forces[:, here] = -own[:, 0], own[:, PER_JOINT]
        return forces


@immutable
class GivenFields(BeamState):
    """A state whose `fields` are not those that linear integration would give."""

    def quickest_fields(
        self, only: slice | None = None
    ) -> Iterator[tuple[BeamBatch, slice, Fields, PieceLoads]]:
        return self.fields(only)
