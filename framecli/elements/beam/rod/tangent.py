"""The small motions of rods about a deformed shape."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.mass import line_inertia
from framecli.elements.beam.rod.chains import RodChains
from framecli.elements.beam.rod.changes import LineLoads, SpanInfluences
from framecli.elements.beam.rod.motions import (
    PROBE_TERMS,
    SpanMotions,
    divisions,
    orthonormal,
    probe_loads,
    span_products,
)
from framecli.elements.beam.rod.parts import FORCES, MOTION, SHIFT, SPIN, PositionJump
from framecli.elements.beam.rod.spans import RodSpans
from framecli.elements.beam.transfer import PieceLoads
from framecli.elements.beam.wavenumbers import moving_along
from framecli.elements.quadrature import SMOOTH_POINTS, transform
from framecli.model.analyses.modal import MassSource
from framecli.model.arrays import Floats, Ints, Positions, transposed
from framecli.model.freedoms import PER_JOINT, component_lengths
from framecli.model.geometry import cross_matrix
from framecli.model.rotations import rotated


def rod_motions(spans: RodSpans, ends: Ints, mass: MassSource | None, growing: Floats | None) -> SpanMotions:
    """The shapes of a batch whose spans have the freedoms `ends`. `growing` are the causes (spans, any) of
    the change that a unit of a growing load makes."""
    probed = _Probed(spans, 0 if mass and mass.lumped else PROBE_TERMS)
    pieces, line, shape = probed.spans.chains.pieces, probed.line, probed.spans.flexure.shape
    found = SpanMotions(
        probed.spans.chains.batch,
        ends,
        probed.is_used,
        probed.fields[:, :, MOTION] @ probed.causes[line.pieces.span],
        shape.displacement[..., 0],
        pieces.axes @ transposed(np.eye(3) + shape.turn),
        probed.influences(),
    )
    if growing is None:
        return found
    growing = np.pad(growing[:, :-1], ((0, 0), (0, probed.count + 1)))
    forces = rotated(probed.fields[:, :, FORCES], growing[line.pieces.span])
    along = found.section_axes[:, :, 0]
    axial = np.sum(along * shape.force[..., 0], axis=2), np.sum(along * forces[..., :3], axis=2)
    return replace(found, geometric=probed.geometric_stiffness(found.motion, forces, growing), axial=axial)


def wave_joints(
    spans: RodSpans, mass: MassSource | None, growing: Floats | None, eigenvalue: float
) -> Positions:
    """The further joints that the shapes up to an eigenvalue need."""
    batch, line = spans.chains.batch, spans.chains.batch.line
    compliance = line.compliance.direct
    stretching = compliance[:, :3].max(axis=1)
    twisting = compliance[:, 3]
    bending = compliance[:, 4:].max(axis=1)
    wavenumber = np.zeros(line.weights.shape)
    if mass and not mass.lumped:
        inertia = eigenvalue * line_inertia(batch, mass).field
        turning = inertia[:, 3] * twisting + inertia[:, 4:].max(axis=1) * bending
        wavenumber += np.sqrt(inertia[:, 0] * stretching + turning + np.sqrt(inertia[:, 0] * bending))
    if growing is not None:
        rates = spans.flexure.rates()
        changes = spans.changes(growing)[0][spans.chains.piece_parts]
        forces = eigenvalue * rotated(
            rates[:, :, FORCES], np.hstack([changes, growing[line.pieces.span, 12:-1]])
        )
        force, moment = (np.linalg.norm(own, axis=2) for own in np.split(forces, 2, axis=2))
        in_space = len(batch.model.type.local) == PER_JOINT
        wavenumber += np.sqrt(
            force * bending + in_space * moment**2 * bending * np.maximum(twisting, bending)
        )
    phase = np.add.reduceat((wavenumber * line.weights).sum(axis=0), batch.spans.pieces[:, 0])
    first, last = batch.spans.faces.T
    return divisions(batch.spans.member, line.pieces.start[first], line.pieces.end[last], phase)


class _Probed:
    """Spans on a finer rule, with the probes as further columns of load. *Causes* are as in `Condensed`."""

    def __init__(self, spans: RodSpans, terms: int) -> None:
        coarse, model = spans.chains, spans.chains.batch.model
        batch = BeamBatch(model, coarse.batch.members, 0, coarse.batch.layout, SMOOTH_POINTS)
        self.line = line = batch.line
        lengths = component_lengths((batch.spans.end - batch.spans.start)[line.pieces.span])
        if model.is_confined_to_plane:
            lengths = lengths * moving_along(batch).T
        directions = (lengths[:, :, None] * np.eye(PER_JOINT))[..., list(model.type.local)]
        distributed, at_starts = probe_loads(line, directions, terms)
        self.count = distributed.shape[-1]
        first = [(len(spans.factors), 0)]
        probes = PieceLoads(
            np.pad(distributed.swapaxes(1, 2), [(0, 0)] * 3 + first),
            point=np.pad(at_starts.swapaxes(0, 1), [(0, 0)] * 2 + first),
        )
        chains = RodChains(batch, np.pad(coarse.factors, ((0, 0), (0, self.count))), probes)
        starts = spans.starts.take(coarse.parts_at(chains))
        self.spans = replace(
            spans, chains=chains, starts=starts, factors=np.pad(spans.factors, (0, self.count))
        )
        self._probes = slice(12 + len(spans.factors), -1)
        self._mixes, self.is_used = orthonormal(self._flexibility())

    @cached_property
    def fields(self) -> Floats:
        """The changes (points, pieces, 12, causes) of the sections."""
        rates = self.spans.flexure.rates()
        fields = rates[..., :12] @ self.spans.condensed.starts[self.spans.chains.piece_parts]
        fields[..., 12:-1] += rates[..., 12:]
        # A span that cannot stretch shares its loads equally between its ends, so it moves as their mean.
        at_i, at_j = np.split(self.spans.condensed.end_forces, 2, axis=1)
        given = self.spans.give[..., None] * (at_j - at_i) / 2
        fields[:, :, SHIFT] += given[self.line.pieces.span, SHIFT] / 2
        return fields

    @cached_property
    def causes(self) -> Floats:
        """The causes (spans, causes, shapes) of the shapes."""
        ends = self._ends
        causes = np.zeros((len(self._mixes), self.fields.shape[-1], len(ends) + self._mixes.shape[-1]))
        causes[:, ends, np.arange(len(ends))] = 1.0
        causes[:, self._probes, len(ends) :] = self._mixes
        return causes

    def influences(self) -> SpanInfluences:
        shape = self.spans.flexure.shape
        fields = self.fields[..., np.r_[self._ends, 12 : self.fields.shape[-1] - 1]]
        return SpanInfluences(
            fields[:, :, MOTION],
            fields[:, :, FORCES],
            np.concatenate([shape.force, shape.moment], axis=2)[..., 0],
            self._point_loads[..., : len(self.spans.factors) - self.count],
            self._probe_loads,
            self._mixes,
        )

    def geometric_stiffness(self, motion: Floats, forces: Floats, growing: Floats) -> Floats:
        """The geometric stiffness of further forces (points, pieces, 6), whose causes are `growing`."""
        line, chains, shape = self.line, self.spans.chains, self.spans.flexure.shape
        weights = line.rule.weights[:, None, None, None]
        steps = weights * transform(line.rule.slope_matrix(line.rule.points), motion)
        # As in the classical theory, stretching does no work with the shear. It would give factors at which
        # the linear rotations are many revolutions.
        along = shape.slope / np.linalg.norm(shape.slope, axis=2, keepdims=True)
        steps[:, :, SHIFT] -= along @ transposed(along) @ steps[:, :, SHIFT]
        reach = line.weights[..., None] * shape.slope[..., 0]
        moments = _turning_moments(forces, reach, motion[:, :, SPIN], steps)
        if chains.pieces.raised is not None:
            raised = rotated(chains.pieces.raised, growing[line.pieces.span, 12:-1])
            upward = ((np.eye(3) + shape.turn) @ chains.pieces.upward)[..., 0]
            moments -= _lever_stiffness(raised, line.weights[..., None] * upward) @ motion[:, :, SPIN]
        matrices = span_products(line, motion[:, :, SPIN], moments)
        self._add_concentrated(matrices, growing)
        return (matrices + transposed(matrices)) / 2

    def _add_concentrated(self, matrices: Floats, growing: Floats) -> None:
        """Adds the geometric stiffness of offsets, connections, and point loads with a height."""
        chains, changes = self.spans.chains, self.spans.condensed.starts
        starts = changes[:, MOTION] @ self.causes[chains.span]
        ends = np.roll(starts, -1, axis=0)
        ends[chains.last] = self.causes[:, 6:12]
        forces = rotated(changes[:, FORCES], growing[chains.span])
        moments = np.zeros_like(starts[:, SPIN])
        for own, jump in self.spans.jumps:
            reach = jump.lever if isinstance(jump, PositionJump) else np.zeros((len(own.parts), 3))
            at = own.parts
            moments[at] = _turning_moments(forces[at], reach, starts[at, SPIN], ends[at] - starts[at])
        at, points = chains.load_parts, chains.point_loads
        upward = rotated(np.eye(3) + self.spans.starts.poses.turn[at], points.upward)
        moments[at] = (
            -_lever_stiffness(rotated(points.raised, growing[chains.span[at], 12:-1]), upward)
            @ starts[at, SPIN]
        )
        matrices += np.add.reduceat(transposed(starts[:, SPIN]) @ moments, chains.first)

    def _flexibility(self) -> Floats:
        """The work (spans, probes, probes) of each probe on the shape of each."""
        moved = self.fields[:, :, MOTION, self._probes]
        return self._probe_loads.work(self.line, moved, moved[0])

    @property
    def _ends(self) -> Ints:
        """The causes that are freedoms of the ends."""
        kept = np.array(self.spans.chains.batch.model.inner_freedoms)
        return np.concatenate([kept, PER_JOINT + kept])

    @cached_property
    def _point_loads(self) -> Floats:
        """The loads (pieces, 6, columns and probes) at the starts of the pieces."""
        chains = self.spans.chains
        loads = np.zeros((len(self.line.pieces), PER_JOINT, len(self.spans.factors)))
        loads[chains.loaded_pieces] = chains.point_loads.loads
        return loads

    @cached_property
    def _probe_loads(self) -> LineLoads:
        columns = slice(len(self.spans.factors) - self.count, None)
        distributed = np.concatenate(self.spans.chains.pieces.distributed, axis=2)
        return LineLoads(distributed[..., columns], self._point_loads[..., columns])


def _turning_moments(forces: Floats, reach: Floats, spin: Floats, step: Floats) -> Floats:
    """What does work on the spin, in the second variation of a rod's strains (Simo and Vu-Quoc, 1986).

    The force n and moment m act over a stretch that spans `reach`, r, and across which the motion changes by
    `step`, (du, dt). With the spin t, the work is n . (t x (t x r) - 2 t x du) - m . (t x dt).
    """
    force, moment = forces[..., :3], forces[..., 3:]
    across = 2 * cross_matrix(force) @ step[..., SHIFT, :] + cross_matrix(moment) @ step[..., SPIN, :]
    return _lever_stiffness(force, reach) @ spin + across


def _lever_stiffness(force: Floats, reach: Floats) -> Floats:
    return cross_matrix(reach) @ cross_matrix(force)
