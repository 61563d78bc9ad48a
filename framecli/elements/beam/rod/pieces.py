"""The equations of the rod, integrated along its smooth pieces.

With force n and moment m on a section that has turned by R from where its tangent was t:

    n' = -w + k u        m' = -x' x n - c        x' = R (t + Cf R^T n + e0)        R' = R [Cm R^T m + k0]

They are solved at the Gauss-Lobatto points by Picard iteration, and so are their linearisations. Fields are
arrays of (points, pieces, 3, any), with one point where they are the same all along.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.rod.parts import FORCE, MOMENT, SHIFT, SPIN, Passage, Sections
from framecli.elements.beam.transfer import PieceLoads
from framecli.immutable import immutable
from framecli.model.arrays import Floats, transposed
from framecli.model.geometry import cross_matrix
from framecli.model.rotations import Poses

_MOST_PASSES = 40  # twice what the longest span that refinement allows can need
# The change in a pass at which to stop, of the shape and of its derivatives. The next would be a fifth of it.
_SHAPE_SETTLED, _RATES_SETTLED = 1e-12, 1e-8


class Pair(NamedTuple):
    """A field that goes with forces and translations, and its like for moments and rotations."""

    linear: Floats
    angular: Floats

    def times(self, factors: Floats) -> "Pair":
        return Pair(self.linear @ factors[:, None], self.angular @ factors[:, None])


class RodPieces:
    """A batch's pieces at rest, with their compliance and loads in global axes."""

    def __init__(self, batch: BeamBatch, loads: PieceLoads, raised: PieceLoads, columns: int) -> None:
        """`raised` are the forces times their heights."""
        self.line = line = batch.line
        positions = line.positions if line.curvature is not None else line.positions[:1]
        self.axes = batch.model.geometry.axes_at(line.pieces.member, positions)
        self.tangent = self.axes[..., 0, :, None]
        direct, coupling = np.moveaxis(line.compliance.direct, 1, -1), line.compliance.coupling
        self.compliance = Pair(
            self._global_matrix(direct[..., :3], coupling[:, 0]),
            self._global_matrix(direct[..., 3:], coupling[:, 1]),
        )
        length = batch.model.geometry.length[line.pieces.member]
        # The inverse of Euler's load, for a whole member with the section of each piece.
        self.slenderness = direct[..., 4:].max(axis=-1).min(axis=0) * (length / np.pi) ** 2
        self._soil = None if line.foundation is None else self._global_matrix(line.foundation.T[None])
        self.on_soil, self.can_lift = self._soil is not None, batch.model.members.can_lift[line.pieces.member]
        self.distributed, self.strain = (
            self._global(own, columns) for own in (loads.distributed, loads.strain)
        )

        self.upward = self.axes[..., 1, :, None]
        self.raised = None if raised.distributed is None else self._global(raised.distributed, columns).linear

    def lift(self, displacement: Floats) -> Floats:
        """How far (points, pieces) the axis has moved away from soil that cannot pull."""
        return (self.upward * displacement).sum(axis=(2, 3)) * self.can_lift

    def soil(self, displacement: Floats) -> Floats:
        """The stiffness of the soil that touches."""
        assert self._soil is not None
        if not self.can_lift.any():
            return self._soil
        bearing = self._soil @ self.upward @ transposed(self.upward)
        return self._soil - (self.lift(displacement) > 0)[..., None, None] * bearing

    def soil_integral(self, displacement: Floats) -> Callable[[Floats], Floats]:
        """What integrates a field times that stiffness. It stops at the lift-off itself, and not at the
        nearest point, so that the tangent does not jump as that moves."""
        soil = self._soil
        assert soil is not None
        if not (lift := self.lift(displacement)).max() > 0:
            return lambda field: self.integral(soil @ field)
        bearing = soil @ self.upward @ transposed(self.upward)
        lift = np.broadcast_to(lift, self.line.positions.shape)
        weights = self.line.rule.integral_where_negative(lift) * self.line.length[:, None]
        return lambda field: (
            self.integral((soil - bearing) @ field) + np.einsum("npm,mpij->npij", weights, bearing @ field)
        )

    def integral(self, rate: Floats) -> Floats:
        """The integrals of a field from the start of each piece."""
        length = self.line.length[:, None, None]
        if len(rate) == 1:
            return self.line.rule.points[:, None, None, None] * (length * rate)
        integrals = self.line.rule.integrate(rate)
        integrals *= length
        return integrals

    def _global_matrix(self, diagonal: Floats, coupling: Floats | float = 0.0) -> Floats:
        local = diagonal[..., None] * np.eye(3)
        local[..., 1, 2] = local[..., 2, 1] = coupling
        return transposed(self.axes) @ local @ self.axes

    def _global(self, field: Floats | None, columns: int) -> Pair:
        local = np.zeros((1, len(self.line.pieces), 6, columns)) if field is None else field.swapaxes(1, 2)
        return Pair(transposed(self.axes) @ local[:, :, :3], transposed(self.axes) @ local[:, :, 3:])


class RodShape(NamedTuple):
    """The fields along the pieces."""

    displacement: Floats
    turn: Floats
    force: Floats
    moment: Floats
    slope: Floats  # x'
    strain: Floats  # x' less the tangent, in the axes of the section at rest


@immutable
class Flexure(Passage):
    """The pieces, from given sections at their starts."""

    start: Sections
    pieces: RodPieces
    factors: Floats

    @cached_property
    def shape(self) -> RodShape:
        pieces, poses = self.pieces, self.start.poses
        loads, imposed = pieces.distributed.times(self.factors), pieces.strain.times(self.factors)
        first_force, first_moment = self.start.forces[:, :3, None], self.start.forces[:, 3:, None]
        first_displacement = poses.displacement[..., None]
        force = loaded = first_force - pieces.integral(loads.linear)
        moment_of_couples = first_moment - pieces.integral(loads.angular)
        turn, displacement = np.broadcast_to(poses.turn, (*force.shape[:2], 3, 3)), first_displacement[None]
        for _ in range(_MOST_PASSES):
            if pieces.on_soil:
                force = loaded + pieces.soil_integral(displacement)(displacement)
            rotation = np.eye(3) + turn
            strain = _times(pieces.compliance.linear, _back(rotation, force)) + imposed.linear
            drift = _times(turn, pieces.tangent + strain) + strain
            moment = moment_of_couples + pieces.integral(_cross(force, pieces.tangent + drift))
            if pieces.raised is not None:
                moment += pieces.integral(_cross(pieces.raised @ self.factors[:, None], turn @ pieces.upward))
            curvature = _times(pieces.compliance.angular, _back(rotation, moment)) + imposed.angular
            before = turn[-1], displacement[-1]
            turn = poses.turn + pieces.integral(rotation @ cross_matrix(curvature[..., 0]))
            displacement = first_displacement + pieces.integral(drift)
            if _settled(before[0], turn, _SHAPE_SETTLED) and _settled(
                before[1], displacement, _SHAPE_SETTLED
            ):
                break
        return RodShape(displacement, turn, force, moment, pieces.tangent + drift, strain)

    @property
    def end(self) -> Sections:
        shape = self.shape
        poses = Poses(shape.displacement[-1, ..., 0], shape.turn[-1], self.start.poses.winding)
        return Sections(poses, np.hstack([shape.force[-1, ..., 0], shape.moment[-1, ..., 0]]))

    def transfer(self) -> Floats:
        return self.rates(slice(-1, None))[0]

    def rates(self, points: slice = slice(None)) -> Floats:
        """The sections' changes (points, pieces, 12, 12 + columns) per unit of the start and each factor."""
        pieces, shape = self.pieces, self.shape
        rotation = np.eye(3) + shape.turn
        stretching, bending = (rotation @ own @ transposed(rotation) for own in pieces.compliance)
        force, slope = cross_matrix(shape.force[..., 0]), cross_matrix(shape.slope[..., 0])
        drift_per_spin = stretching @ force - slope
        moment_per_spin = force @ drift_per_spin
        curvature_per_spin = bending @ cross_matrix(shape.moment[..., 0])

        couples = pieces.distributed.angular
        if pieces.raised is not None:
            swing = shape.turn @ pieces.upward
            couples = couples + cross_matrix(swing[..., 0]) @ pieces.raised
            arm = cross_matrix((pieces.upward + swing)[..., 0])
            moment_per_spin -= cross_matrix(pieces.raised @ self.factors) @ arm

        soil = pieces.soil_integral(shape.displacement) if pieces.on_soil else None
        # Without soil, a translation of the start only translates the rest, so its columns are left out.
        whole = np.eye(12, 12 + len(self.factors))
        first = whole if pieces.on_soil else whole[:, SPIN.start :]
        loaded = self._of_loads(first[FORCE], -pieces.distributed.linear)
        coupled = self._of_loads(first[MOMENT], -couples)
        bent = self._of_loads(first[SPIN], rotation @ pieces.strain.angular)
        # The passes take most of a large model's time, so their matrices carry the pieces' lengths.
        rule = pieces.line.rule
        for matrix in (moment_per_spin, bending, curvature_per_spin):
            matrix *= pieces.line.length[:, None, None]
        shift, spin = np.broadcast_to(first[SHIFT], (1, *bent.shape[1:])), bent
        for number in range(_MOST_PASSES):
            if number == 0 or soil is not None:
                pull = loaded if soil is None else loaded + soil(shift)
                stretch = stretching @ pull
                stretch[..., -len(self.factors) :] += rotation @ pieces.strain.linear
                levered = coupled + pieces.integral(force @ stretch - slope @ pull)
            moment = _plus(rule.integrate(moment_per_spin @ spin), levered)
            before = spin[-1], shift[-1]
            spin = _plus(rule.integrate(_plus(bending @ moment, curvature_per_spin @ spin)), bent)
            settled = _settled(before[0], spin, _RATES_SETTLED, by_column=True)
            if settled or soil is not None or number == _MOST_PASSES - 1:
                shift = first[SHIFT] + pieces.integral(drift_per_spin @ spin + stretch)
            if settled and (soil is None or _settled(before[1], shift, _RATES_SETTLED, by_column=True)):
                break
        changes = np.concatenate([field[points] for field in (shift, spin, pull, moment)], axis=2)
        matrix = np.tile(whole, (*changes.shape[:2], 1, 1))
        matrix[..., -first.shape[1] :] = changes
        return matrix

    def _of_loads(self, first: Floats, rate: Floats) -> Floats:
        """The derivatives of a field by the start, which stay `first`, and by the factors."""
        integrals = self.pieces.integral(rate)
        field = np.tile(first, (*integrals.shape[:2], 1, 1))
        field[..., -len(self.factors) :] = integrals
        return field


def _plus(temporary: Floats, other: Floats) -> Floats:
    """A sum that is stored in its first term."""
    temporary += other
    return temporary


def _times(matrix: Floats, vector: Floats) -> Floats:
    """The products of 3 x 3 matrices with single columns, for which `einsum` is the quicker."""
    return np.einsum("...ij,...jk->...ik", matrix, vector)


def _back(rotation: Floats, vector: Floats) -> Floats:
    return _times(transposed(rotation), vector)


def _cross(first: Floats, second: Floats) -> Floats:
    (a, b, c), (x, y, z) = first.transpose(2, 0, 1, 3), second.transpose(2, 0, 1, 3)
    return np.array([b * z - c * y, c * x - a * z, a * y - b * x]).transpose(1, 2, 0, 3)


def _settled(before: Floats, field: Floats, tolerance: float, by_column: bool = False) -> bool:
    """Whether a pass has all but left the values at the pieces' ends as they were. No number is settled."""
    axes = (0, 1) if by_column else None
    size = np.maximum(np.abs(field[len(field) // 2]), np.abs(field[-1])).max(axis=axes)
    return not (np.abs(field[-1] - before) > tolerance * size).any()
