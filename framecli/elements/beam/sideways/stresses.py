"""The stresses, beyond the axial force alone, that make a member buckle sideways or twist."""

from typing import NamedTuple

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.transfer import BeamFields, PieceLoads
from framecli.model.arrays import Floats
from framecli.model.freedoms import PER_JOINT, component_lengths


class SectionStresses(NamedTuple):
    """What the geometric stiffness needs along a batch's pieces. All are linear in the loads."""

    force: Floats  # (points, 6, pieces), on the +x face, in the undeformed axes
    before: Floats  # (6, pieces): the same just before any point load on each piece's start
    wagner: Floats  # (points, pieces): what the normal stress adds to GJ
    eccentric: Floats  # (points, 2, pieces): N y0 and N z0
    levers: Floats  # (points, 3, 2, pieces): each component of the distributed loads, times its two arms
    point_levers: Floats  # (3, 2, pieces)

    def times(self, factor: float) -> "SectionStresses":
        return SectionStresses(*(factor * own for own in self))

    def plus(self, factor: float, other: "SectionStresses") -> "SectionStresses":
        return SectionStresses(*(own + factor * more for own, more in zip(self, other, strict=True)))

    @property
    def destabilising(self) -> bool:
        """Whether there is anything but tension."""
        return bool(self.force[:, 1:].any() or self.levers.any() or self.point_levers.any())


def resultants(fields: BeamFields) -> Floats:
    """The first column's six forces and then its bimoment, as (points, 7, pieces)."""
    assert fields.bimoment is not None
    return np.concatenate([fields.force, fields.bimoment[:, None]], axis=1)[..., 0]


def displaced_resultants(fields: BeamFields) -> Floats:
    """The `resultants` of a second-order state, in the undeformed axes. Its own moments, which do work in the
    rotation vector, are halfway between those and the section's."""
    forces = resultants(fields)
    forces[:, 3:PER_JOINT] += np.cross(fields.displacement[:, 3:, :, 0], forces[:, 3:PER_JOINT], axis=1) / 2
    return forces


def section_stresses(
    batch: BeamBatch, forces: Floats, loads: PieceLoads, factors: Floats, noise: float
) -> SectionStresses:
    """The stresses of some `resultants`, under the `loads` that are the mix `factors` of the load cases."""
    line, size = batch.line, batch.model.size
    least = noise * np.append(component_lengths(size), size**2)[:, None]
    forces = forces * (np.abs(forces) > least)
    before = forces[0, :PER_JOINT] + (0.0 if loads.point is None else loads.point[..., 0])

    section = batch.profile.properties(line.pieces.member, line.positions, modified=False)
    own = batch.profile.warping(line.pieces.member, line.positions)
    polar = (section.Iy + section.Iz) / np.where(section.A > 0, section.A, np.inf) + own.y0**2 + own.z0**2
    axial, _, _, _, about_y, about_z, bimoment = forces.swapaxes(0, 1)
    wagner = axial * polar + about_z * own.beta_z - about_y * own.beta_y + bimoment * own.beta_w

    levers, shape = batch.loads.levers(factors), (len(forces), 3, 2, len(line.pieces))
    return SectionStresses(
        forces[:, :PER_JOINT],
        before * (np.abs(before) > least[:PER_JOINT]),
        wagner,
        np.stack([axial * own.y0, axial * own.z0], axis=1),
        np.zeros(shape) if levers.distributed is None else levers.distributed.reshape(shape),
        np.zeros(shape[1:]) if levers.point is None else levers.point.reshape(shape[1:]),
    )
