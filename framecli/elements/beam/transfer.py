"""Transfer-matrix integration (Pestel and Leckie, 1963): the equations of a beam, integrated along each span
from its start.

With F and M on the +x face, displacement u, rotation r, tangent e and every derivative taken in fixed axes:

    F' = -w + k u        M' = -e x F - c        r' = curvature(M)        u' = r x e + strain(F)

Fields are arrays of (points, 6, pieces, cases) in the local axes of each point.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Protocol

import numpy as np

from framecli.elements.beam.layout import Pieces, Spans
from framecli.elements.beam.rigidity import Compliance
from framecli.elements.quadrature import QuadratureRule
from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints, no_indices
from framecli.model.geometry import turned_axes

if TYPE_CHECKING:
    from framecli.elements.beam.torsion import RestrainedTorsion

TWIST = 3  # of the components


@immutable
class PieceLoads:
    """Loads along the pieces of a batch. A kind that is absent is None."""

    distributed: Floats | None = None  # a field of forces and couples per length
    strain: Floats | None = None  # a field of imposed strains and curvatures
    point: Floats | None = None  # (6, pieces, cases), at the start of each piece
    kinks: Floats | None = None  # (2, 6, pieces, cases): steps in displacement at each piece's start and end
    stress: Floats | None = None  # a field of section forces that strain the member without loading it

    def columns(self, columns: slice) -> "PieceLoads":
        return PieceLoads(
            *(None if values is None else values[..., columns] for values in vars(self).values())
        )

    def __add__(self, other: "PieceLoads") -> "PieceLoads":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return PieceLoads(*(a if b is None else b if a is None else a + b for a, b in pairs))


NO_LOADS = PieceLoads()


@immutable
class BeamFields:
    """The forces on the +x face, and the displacements, along the pieces."""

    force: Floats
    displacement: Floats
    stress: Floats | None = None  # that of the loads
    twist_rate: Floats | None = None  # (points, pieces, cases), where torsion is restrained
    bimoment: Floats | None = None  # the same, throughout a model that has any such member

    @property
    def on_sections(self) -> Floats:
        """The forces that strain the sections: in second order, unlike `force`, in the displaced axes."""
        return self.force if self.stress is None else self.force + self.stress

    @property
    def ends(self) -> "BeamFields":
        """Values whose first and last points are the ends of each piece, as these are."""
        return self

    @property
    def samples(self) -> "BeamFields":
        """Values that show how large the fields are."""
        return self

    def coefficients(self, line: "BeamLine", field: Floats) -> Floats:
        """The coefficients, lowest power first, of a field that is held as these are."""
        return line.rule.powers(field)

    def integral(self, line: "BeamLine", first: Floats, second: Floats) -> Floats:
        """The integral (pieces, columns) of the product of two such fields."""
        return (np.einsum("nipc,nipc->npc", first, second) * line.weights[..., None]).sum(axis=0)

    def doubled_energy(self, line: "BeamLine") -> Floats:
        """Twice the strain energy (pieces, columns)."""
        return (line.energy_density(self).sum(axis=1) * line.weights[..., None]).sum(axis=0)


class PieceFields(Protocol):
    """The fields along some pieces, as values at points or as coefficients."""

    @property
    def force(self) -> Floats: ...

    @property
    def displacement(self) -> Floats: ...

    @property
    def ends(self) -> BeamFields: ...


@immutable
class BeamLine:
    """The pieces of a set of members, with all that integration needs to know of them."""

    rule: QuadratureRule
    pieces: Pieces
    spans: Spans
    compliance: Compliance
    curvature: Floats | None  # (pieces, 3); None when all are straight
    foundation: Floats | None  # (3, pieces); None when none is on one
    torsion: "RestrainedTorsion | None" = None

    @cached_property
    def length(self) -> Floats:
        return self.pieces.end - self.pieces.start

    @property
    def positions(self) -> Floats:
        """The quadrature points (points, pieces), from each member's end i."""
        return self.pieces.start + self.length * self.rule.points[:, None]

    @property
    def weights(self) -> Floats:
        """The quadrature weights (points, pieces)."""
        return self.length * self.rule.weights[:, None]

    def integrate(
        self,
        force: Floats,
        displacement: Floats,
        jumps: Floats | None = None,
        loads: PieceLoads = NO_LOADS,
        warp: Floats | None = None,
    ) -> BeamFields:
        """The fields that follow from values (spans, 6, cases) at the start of each span. `jumps` (spans, 12,
        cases) are the steps in displacement, walking from i to j, across the connections at its two faces,
        and `warp` (spans, 2, cases) is the rate of twist at its ends."""
        if self.torsion is None:
            fields = self._along_spans(force, displacement, self.steps(jumps, loads), loads)
            return replace(fields, stress=loads.stress)
        # The twist depends on the torque all along the span, so it is added afterwards.
        fields = self._rigid_in_torsion.integrate(force, displacement, jumps, loads)
        rate, bimoment = self.torsion.solve(fields.on_sections[:, TWIST], warp)
        self._add_twist(fields.displacement, rate)
        return replace(fields, twist_rate=rate, bimoment=bimoment)

    def twisted(self, force: Floats, displacement: Floats, rate: Floats) -> Floats:
        """The displacements as from `integrate`, with this rate of twist in place of that of the torque."""
        moved = self._rigid_in_torsion.integrate(force, displacement).displacement
        self._add_twist(moved, rate)
        return moved

    def steps(self, jumps: Floats | None, loads: PieceLoads) -> Floats | None:
        """All the steps in displacement (2, 6, pieces, cases), at the start and at the end of each piece."""
        if jumps is None:
            return loads.kinks
        steps = np.zeros((2, 6, len(self.pieces), jumps.shape[-1]))
        for end in (0, 1):
            steps[end][:, self.spans.faces[:, end]] = jumps[:, 6 * end : 6 * end + 6].transpose(1, 0, 2)
        return steps if loads.kinks is None else steps + loads.kinks

    def strain(self, fields: BeamFields) -> Floats:
        """The elastic strains and curvatures."""
        strain = self.compliance.strain(fields.on_sections)
        if fields.twist_rate is not None:
            strain[:, TWIST] = fields.twist_rate
        return strain

    def energy_density(self, fields: BeamFields) -> Floats:
        """Twice the strain energy per length, as a field. That of warping counts as torsion."""
        density = fields.on_sections * self.compliance.strain(fields.on_sections)
        if self.torsion and fields.twist_rate is not None:
            density[:, TWIST] = self.torsion.energy_density(fields.twist_rate, fields.twist_rate)
        return density

    @cached_property
    def _rigid_in_torsion(self) -> "BeamLine":
        return replace(self, compliance=self.compliance.masked(np.arange(6)[:, None] != TWIST), torsion=None)

    def _add_twist(self, displacement: Floats, rate: Floats) -> None:
        """Adds the displacements of a rate of twist. Only an arc passes them on to other components."""
        if self.curvature is not None:
            strain, rest = np.zeros_like(displacement), np.zeros((len(self.spans), 6, rate.shape[-1]))
            strain[:, TWIST] = rate
            displacement += self._along_spans(rest, rest, None, PieceLoads(strain=strain)).displacement
            return
        twist, (piece, last) = self.rule.integrate(rate * self.length[:, None]), self.spans.pieces.T
        while (goes_on := piece < last).any():
            piece, last = piece[goes_on] + 1, last[goes_on]
            twist[:, piece] += twist[-1, piece - 1]
        displacement[:, TWIST] += twist

    def _along_spans(
        self, force: Floats, displacement: Floats, steps: Floats | None, loads: PieceLoads
    ) -> BeamFields:
        if loads.stress is not None:
            loads += PieceLoads(strain=self.compliance.strain(loads.stress))
        across = partial(self._across, steps=steps, loads=loads)
        return BeamFields(*self.piece_by_piece(across, force, displacement, steps))

    def piece_by_piece(
        self,
        across: Callable[[Ints | slice, Floats, Floats], PieceFields],
        force: Floats,
        displacement: Floats,
        steps: Floats | None,
    ) -> tuple[Floats, Floats]:
        """The forces and displacements along the spans, from those (spans, 6, cases) at their starts.
        `across` integrates over some pieces from their first values, and each hands its last to the next."""
        force, displacement = (np.ascontiguousarray(own.transpose(1, 0, 2)) for own in (force, displacement))
        if len(self.pieces) == len(self.spans):
            part = across(slice(None), force, displacement)
            return part.force, part.displacement

        pieces, last = self.spans.pieces.T
        part = across(pieces, force, displacement)
        forces, displacements = np.empty((2, len(part.force), 6, len(self.pieces), force.shape[-1]))
        while True:
            forces[:, :, pieces], displacements[:, :, pieces] = part.force, part.displacement
            if not (more := pieces < last).any():
                return forces, displacements
            force, displacement = part.ends.force[-1][:, more], part.ends.displacement[-1][:, more]
            if steps is not None:
                displacement += steps[1][:, pieces[more]]
            pieces, last = pieces[more] + 1, last[more]
            part = across(pieces, force, displacement)

    def at_tips(self, field: Floats) -> Floats:
        """A field's values (spans, 6, cases) at the end of each span."""
        return field[-1][:, self.spans.pieces[:, 1]].transpose(1, 0, 2)

    def at_faces(self, field: Floats, point: Floats | None = None) -> Floats:
        """A field's values (spans, 12, cases) at the faces, outside any `point` load on face i."""
        first, last = self.spans.faces.T
        start = field[0][:, first] if point is None else field[0][:, first] + point[:, first]
        return np.concatenate([start, field[-1][:, last]]).transpose(1, 0, 2)

    def _across(
        self,
        pieces: Ints | slice,
        force: Floats,
        displacement: Floats,
        steps: Floats | None,
        loads: PieceLoads,
    ) -> BeamFields:
        if loads.point is not None:
            force = force - loads.point[:, pieces]
        if steps is not None:
            displacement = displacement + steps[0][:, pieces]
        shape = (len(self.rule.points), *force.shape)
        distributed = np.zeros(shape) if loads.distributed is None else loads.distributed[:, :, pieces]
        imposed = None if loads.strain is None else loads.strain[:, :, pieces]
        integrator = _Integrator(self, pieces, imposed)
        fields = integrator.fields(force, displacement, -distributed)
        if not len(axes := self._founded_axes):
            return fields
        rate = -distributed
        free = fields.displacement[:, axes].transpose(2, 0, 1, 3)
        pressure = self._foundation_stiffness[pieces] @ free.reshape(len(free), len(rate) * len(axes), -1)
        rate[:, axes] += pressure.reshape(free.shape).transpose(1, 2, 0, 3)
        return integrator.fields(force, displacement, rate)

    @cached_property
    def _founded_axes(self) -> Ints:
        """The local axes along which some piece has a foundation."""
        return no_indices() if self.foundation is None else np.flatnonzero(self.foundation.any(axis=1))

    @cached_property
    def _foundation_stiffness(self) -> Floats:
        """The matrices from the displacements u that each piece would have with no foundation, from the same
        first values, to its pressures p = k (u + G p), where G is its flexibility. Both are listed by point
        and then by axis. I - k G is well conditioned, since no piece is longer than 1/beta."""
        assert self.foundation is not None
        axes, points, count = self._founded_axes, len(self.rule.points), len(self.pieces)
        integrator, rest = _Integrator(self, slice(None), None), np.zeros((6, count, points))
        flexibility = np.empty((count, points, len(axes), points, len(axes)))
        for column, axis in enumerate(axes):
            rate = np.zeros((points, 6, count, points))
            rate[:, axis] = np.eye(points)[:, None]
            moved = integrator.fields(rest, rest, rate).displacement
            flexibility[..., column] = moved[:, axes].transpose(2, 0, 1, 3)
        size = points * len(axes)
        moduli, system = np.tile(self.foundation[axes].T, points), flexibility.reshape(count, size, size)
        system *= -moduli[:, :, None]  # in place, since these are a batch's largest arrays
        system += np.eye(size)
        return np.multiply(np.linalg.inv(system), moduli[:, None], out=system)


class _Integrator:
    """One pass over some pieces under known loads."""

    def __init__(self, line: BeamLine, pieces: Ints | slice, imposed: Floats | None) -> None:
        self.rule, self.imposed = line.rule, imposed
        self.length = line.length[pieces, None]
        self.compliance = line.compliance.of(pieces)
        self.turn = None
        if line.curvature is not None:
            self.turn = turned_axes(line.curvature[pieces] * self.length * self.rule.points[:, None, None])

    def fields(self, first_force: Floats, first_displacement: Floats, rate: Floats) -> BeamFields:
        """The fields from their first values. The forces overwrite `rate`, minus the distributed loads."""
        force = rate
        self._accumulate(force[:, :3], first_force[:3])
        force[:, 4] += force[:, 2]
        force[:, 5] -= force[:, 1]
        self._accumulate(force[:, 3:], first_force[3:])

        displacement = self.compliance.strain(force)
        if self.imposed is not None:
            displacement += self.imposed
        self._accumulate(displacement[:, 3:], first_displacement[3:])
        displacement[:, 1] += displacement[:, 5]
        displacement[:, 2] -= displacement[:, 4]
        self._accumulate(displacement[:, :3], first_displacement[:3])
        return BeamFields(force, displacement)

    def _accumulate(self, rate: Floats, first: Floats) -> None:
        """Replace a vector's rate by the vector. An arc's is summed in the axes of the piece's start."""
        if self.turn is None:
            np.add(self.rule.integrate(rate * self.length), first, out=rate)
        else:
            fixed = self.turn.swapaxes(-1, -2) @ rate.swapaxes(1, 2) * self.length[:, None]
            rate[:] = (self.turn @ (self.rule.integrate(fixed) + first.swapaxes(0, 1))).swapaxes(1, 2)
