"""Member recovery: extremes, stations, stresses and face forces, from the fields along members."""

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.closed_form import Fields
from framecli.elements.beam.stresses import known_fibres, stress_extremes
from framecli.elements.beam.transfer import BeamFields, BeamLine, PieceLoads
from framecli.elements.family import Tables
from framecli.elements.member_soil import soil_tables
from framecli.elements.stations import Stations, stations
from framecli.model.arrays import Bools, Floats, Ints, largest_size
from framecli.model.diagrams import COMPONENTS, RING_COMPONENTS, STATION_COMPONENTS, Curves
from framecli.model.extremes import EXTREMES, extremes
from framecli.model.freedoms import PER_JOINT, component_lengths, largest_component
from framecli.model.kinds import FORCES, FREEDOMS, HOOP_FORCES
from framecli.model.model import Model
from framecli.model.multi_case import (
    ACTIONS,
    MOTIONS,
    MultiCaseTable,
    by_end,
    components_along,
    denoised,
    extremes_table,
    named,
    station_components,
)
from framecli.model.results import Quantity

NOISE = 1e-12  # of the largest value of its kind in the case
_BIMOMENT_ROUNDING = 100  # times as much: it comes from a boundary-value problem along the span
# From the force and moment on the +x face to N, Vy, Vz, T, My and Mz.
SECTION_SIGNS = np.array([1.0, -1.0, -1.0, 1.0, -1.0, 1.0])
# From those, the displacements and the bimoment to the STATION_COMPONENTS.
STATE_SIGNS = np.concatenate([SECTION_SIGNS, np.ones(PER_JOINT + 1)])


def fitted(line: BeamLine, values: Floats) -> Curves:
    """The polynomials through values (points, components, pieces, columns)."""
    return _as_curves(line, line.rule.powers(values))


def _as_curves(line: BeamLine, coefficients: Floats) -> Curves:
    return Curves(line.pieces.member, line.pieces.start, line.pieces.end, coefficients)


def reported_forces(fields: Fields) -> Floats:
    """The forces along the undeformed axes, and the moments that bend and twist the displaced sections."""
    if not isinstance(fields, BeamFields) or fields.stress is None:
        return fields.force
    return np.concatenate([fields.force[:, :3], fields.on_sections[:, 3:]], axis=1)


def curves_of(line: BeamLine, fields: Fields) -> Curves:
    """The COMPONENTS of the results, with their signs, or in a model with warping the RING_COMPONENTS."""
    parts = [reported_forces(fields) * SECTION_SIGNS[:, None, None], fields.displacement[:, :3]]
    if fields.bimoment is not None:
        parts += [np.zeros_like(fields.force[:, : len(HOOP_FORCES)]), fields.bimoment[:, None]]
    return _as_curves(line, fields.coefficients(line, np.concatenate(parts, axis=1)))


def station_state(fields: Fields) -> Floats:
    """The forces, the displacements and any bimoment, as one field."""
    bimoment = [] if fields.bimoment is None else [fields.bimoment[:, None]]
    return np.concatenate([reported_forces(fields), fields.displacement, *bimoment], axis=1)


def station_values(batch: BeamBatch, state: Floats) -> Floats:
    """The `station_components`, from a `station_state` or its coefficients."""
    signs = np.repeat(STATE_SIGNS[:, None], len(batch.line.pieces), axis=1)
    # Nothing decides how far a pin-ended bar spins about its own axis.
    signs[STATION_COMPONENTS.index("rx"), batch.model.members.truss[batch.line.pieces.member]] = 0.0
    listed = station_components(batch.model)
    return state[:, listed] * signs[listed, :, None]


class MemberRecovery:
    """Gathers the members' tables batch by batch. The columns come first, so that each case's table is one
    block of memory."""

    def __init__(self, model: Model, force: Floats, displacements: Floats, station_count: int | None) -> None:
        """`force` is the largest at the members' ends, and `displacements` are the joints'."""
        self._model, self._station_count = model, station_count
        members, count = len(model.members.names), len(force)
        self._lengths = component_lengths(model.size)
        self._force, self._travel = force.copy(), largest_component(displacements, self._lengths)
        self._shaped = known_fibres(model)
        self._connected = model.members.connected
        has_faces = model.members.rigid_ends.any() or self._connected.any()

        self._components = components_along(model)
        # In memory the members come last, as they do where extremes are found and where they are enveloped.
        self._extremes = np.moveaxis(np.zeros((count, len(self._components), len(EXTREMES), members)), -1, 1)
        self._stresses = np.zeros((count, members * self._shaped.any(), len(EXTREMES)))
        self._bearing = np.zeros((count, members if len(model.lifted) else 0, len(EXTREMES)))
        # Of the flexible part: forces in local axes, and displacements in global ones.
        self._face_forces = np.zeros((count, members * has_faces, 2, PER_JOINT))
        self._face_displacements = np.zeros_like(self._face_forces)
        self._stations: list[dict[int, Stations]] = [{} for _ in range(count)]

    def add(
        self, batch: BeamBatch, columns: slice, fields: Fields, loads: PieceLoads, further: PieceLoads
    ) -> None:
        """`further` is the part of the `loads` that belongs to no case."""
        force, travel = self._force[columns], self._travel[columns]
        samples = fields.samples
        np.maximum(force, _peak(samples.force, 1 / self._lengths), out=force)
        np.maximum(travel, _peak(samples.displacement[:, :3], np.ones(3)), out=travel)
        # For the RING_COMPONENTS: the last three rows serve only the bimoment.
        bimoment = _BIMOMENT_ROUNDING * force * self._model.typical_length**2
        noise = NOISE * np.vstack([force * self._lengths[:, None], *[travel] * 3, *[bimoment] * 3])

        curves, listed = curves_of(batch.line, fields), [*map(RING_COMPONENTS.index, self._components)]
        shown = curves.only(listed) if len(listed) < curves.coefficients.shape[1] else curves
        found = extremes(shown, noise[listed])
        peaks = found[:, :, ::2].transpose(2, 1, 0, 3)  # as they lie in memory
        peaks *= np.abs(peaks) > (noise[listed, None] / 10).repeat(len(found), axis=1)
        peaks += 0.0  # which turns -0.0 into 0.0
        self._extremes[columns, batch.member_rows] = np.moveaxis(found, -1, 0)
        if self._shaped[batch.members].any():
            members, stresses = stress_extremes(batch.profile, curves, noise)
            self._stresses[columns, members] = np.moveaxis(stresses, -1, 0)
        if self._bearing.size and batch.line.foundation is not None:
            self._add_bearing(batch, columns, samples, noise[PER_JOINT, None])
        if self._station_count:
            self._add_stations(batch, columns, fields, noise, _imposed_kinks(loads, further))
        if self._face_forces.size:
            self._add_faces(batch, columns, fields.ends, loads)

    def stations(self) -> list[dict[str, Stations]] | None:
        """The stations of each column, by member."""
        if not self._station_count:
            return None
        return [
            {name: case[m] for m, name in enumerate(self._model.members.names)} for case in self._stations
        ]

    def tables(self) -> Tables:
        """The tables of results at the faces of members and along them, where the model has any."""
        model, members, tables = self._model, self._model.members, {}
        if self._connected.any():
            values = denoised(self._face_displacements, self._travel, 1 / self._lengths)
            tables["end_displacements"] = by_end(
                members.names, FREEDOMS, MOTIONS, model.freedoms, values, self._connected
            )
        if members.rigid_ends.any():
            values, zones = denoised(self._face_forces, self._force, self._lengths), members.rigid_ends > 0
            tables["face_forces"] = by_end(
                members.names, FORCES, ACTIONS, model.type.end_forces, values, zones
            )
        tables["extremes"] = extremes_table(members.names, self._components, self._extremes)

        if len(on_soil := np.flatnonzero(members.foundation.any(axis=1))):
            tables |= soil_tables(model, self._soil_pressure(on_soil))
        if len(shaped := np.flatnonzero(self._shaped)):
            rows = named(members.names, shaped)
            tables["stresses"] = extremes_table(rows, {"sigma": "stress"}, self._stresses[:, shaped])
        return tables

    def _soil_pressure(self, on_soil: Ints) -> MultiCaseTable:
        model = self._model
        axes = [c - PER_JOINT for c in model.type.along if c >= PER_JOINT]
        # The soil pushes back, so the greatest pressure lies where the deflection is least.
        pressure = self._extremes[:, on_soil, len(model.type.end_forces) : len(model.type.along)][
            ..., [2, 3, 0, 1]
        ]
        stiffness = model.members.foundation[on_soil][:, axes]
        pressure[..., ::2] = 0.0 - stiffness[..., None] * pressure[..., ::2]
        lifted = np.isin(on_soil, model.lifted.member)
        if lifted.any():
            pressure[:, lifted, axes.index(1)] = self._bearing[:, on_soil[lifted]]
        names: dict[str, Quantity] = {f"p{'xyz'[axis]}": "pressure" for axis in axes}
        present = np.repeat(stiffness > 0, len(EXTREMES), axis=1)
        return extremes_table(named(model.members.names, on_soil), names, pressure, present)

    def _add_bearing(self, batch: BeamBatch, columns: slice, fields: BeamFields, noise: Floats) -> None:
        """The extremes of py under members that may have lifted. `noise` is that of the deflections."""
        assert batch.line.foundation is not None
        modulus = batch.line.foundation[1, :, None]
        found = extremes(fitted(batch.line, -modulus * fields.displacement[:, 1:2]), modulus.max() * noise)
        self._bearing[columns, batch.members] = np.moveaxis(found[:, 0], -1, 0) + 0.0

    def _add_stations(
        self, batch: BeamBatch, columns: slice, fields: Fields, noise: Floats, kinked: Bools | None
    ) -> None:
        assert self._station_count
        listed, along = station_components(self._model), noise[: len(COMPONENTS)]
        noise = np.vstack([along, along[PER_JOINT:] / self._model.size, noise[-1]])[listed]
        values = station_values(batch, station_state(fields))
        names = [STATION_COMPONENTS[c] for c in listed]
        curves = _as_curves(batch.line, fields.coefficients(batch.line, values))
        sampled = stations(curves, self._station_count, names, noise, kinked)
        for known, more in zip(self._stations[columns], sampled, strict=True):
            known.update(more)

    def _add_faces(self, batch: BeamBatch, columns: slice, fields: BeamFields, loads: PieceLoads) -> None:
        line, spans = batch.line, batch.spans
        forces, displacements = line.at_faces(fields.force, loads.point), line.at_faces(fields.displacement)
        for end, (sign, edge) in enumerate(((-1.0, line.pieces.start), (1.0, line.pieces.end))):
            span, own = np.flatnonzero(spans.outermost[:, end]), slice(PER_JOINT * end, PER_JOINT * (end + 1))
            axes = self._model.geometry.axes_at(spans.member[span], edge[spans.faces[span, end]])
            moved = np.moveaxis(displacements[span, own], -1, 0)
            self._face_forces[columns, spans.member[span], end] = sign * np.moveaxis(forces[span, own], -1, 0)
            turned = moved.reshape(-1, len(span), 2, 3) @ axes
            self._face_displacements[columns, spans.member[span], end] = turned.reshape(moved.shape)


def _imposed_kinks(loads: PieceLoads, further: PieceLoads) -> Bools | None:
    """Marks the pieces (pieces, columns) that start with an imposed, not a plastic, kink or slip."""
    if loads.kinks is None:
        return None
    return (loads.kinks[0] != (0.0 if further.kinks is None else further.kinks[0])).any(axis=0)


def _peak(field: Floats, lengths: Floats) -> Floats:
    """The largest value in each column of a field (points, components, pieces, columns)."""
    return (largest_size(np.moveaxis(field, 2, 0)).max(axis=0) * lengths[:, None]).max(axis=0)
