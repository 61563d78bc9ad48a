"""The shapes of cables, integrated afresh on pieces that are short enough for polynomials to hold them."""

from collections.abc import Sequence
from functools import cached_property
from typing import Self

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.layout import lay_out
from framecli.elements.beam.rigidity import SectionProfile
from framecli.elements.cable.cables import DeformedCables
from framecli.elements.cable.catenary import RULE, Catenaries
from framecli.elements.cable.loads import ActingLoads, CableLoads, sums_before
from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints, Positions, transposed
from framecli.model.rotations import rotated, turn_of


@immutable
class CableProfiles:
    """Some of the cables. Fields are arrays of (points, pieces, ...), with vectors in global axes."""

    cables: DeformedCables
    chosen: Ints  # which of them these are
    shape: Catenaries

    @classmethod
    def of(cls, cables: DeformedCables, chosen: Ints | None = None, breaks: Sequence[Positions] = ()) -> Self:
        """The `chosen` cables, by default all, with pieces that also end at any further `breaks`."""
        coarse, cells = cables.batch, cables.shape.cells
        chosen = np.arange(len(coarse.members)) if chosen is None else chosen
        members, pieces = coarse.members[chosen], coarse.line.pieces.take(cells.piece)
        starts = pieces.member, pieces.start + cells.start * (pieces.end - pieces.start)
        kinks = [
            (member[np.isin(member, members)], at[np.isin(member, members)])
            for member, at in (starts, *breaks)
        ]
        profile = SectionProfile(coarse.model, members)
        batch = BeamBatch(
            coarse.model, members, 0, lay_out(profile, members, False, 0, kinks=kinks), len(RULE.points)
        )
        loads = ActingLoads(CableLoads(batch, cables.shape.loads.columns.factors), cables.joints.factors)
        return cls(cables, chosen, Catenaries(loads, cables.shape.start_force[chosen], divided=False))

    @property
    def batch(self) -> BeamBatch:
        return self.shape.loads.columns.batch

    @property
    def cable(self) -> Ints:
        """Which of these cables each piece belongs to."""
        return self.batch.line.pieces.span

    @cached_property
    def slope(self) -> Floats:
        """x'. A slack part has no shape of its own, and is taken as straight."""
        shape = self.shape
        length = np.where(shape.slack_length > 0, shape.slack_length, np.inf)
        per_length = (self.cables.slack_span[self.chosen] / length[:, None])[self.cable]
        return shape.slope + (shape.free_stretch * shape.slack)[..., None] * per_length

    @cached_property
    def from_start(self) -> Floats:
        """The position from end i."""
        return self.accumulated(self.slope)

    @cached_property
    def displacement(self) -> Floats:
        geometry, line = self.batch.model.geometry, self.batch.line
        member = line.pieces.member
        share = line.positions / geometry.length[member]
        at_rest = (share * geometry.chord_length(member))[..., None] * geometry.axes[member, 0]
        return self.cables.end_shifts[self.chosen, 0][self.cable] + self.from_start - at_rest

    @cached_property
    def rotation(self) -> Floats:
        """The least rotation that takes the chord at rest to the tangent."""
        axes = self.batch.model.geometry.axes[self.batch.line.pieces.member]
        normal = np.cross(axes[:, 0], self.slope)
        sine = np.linalg.norm(normal, axis=-1, keepdims=True)
        cosine = np.sum(axes[:, 0] * self.slope, axis=-1)
        axis = np.where(sine > 0, normal / np.where(sine > 0, sine, 1.0), axes[:, 2])
        return axis * np.arctan2(sine, cosine[..., None])

    @cached_property
    def section_axes(self) -> Floats:
        """The local axes, as rows, turned with the tangent."""
        axes = self.batch.model.geometry.axes[self.batch.line.pieces.member]
        return axes @ transposed(np.eye(3) + turn_of(self.rotation))

    @property
    def gap(self) -> Floats:
        """How far (cables, 3) each end j lies beyond the end of the shape."""
        return self.cables.chord[self.chosen] - self.from_start[-1, self.batch.spans.pieces[:, 1]]

    def off_chord(self) -> Floats:
        """The position, less its part along the line between the displaced ends."""
        chord = self.cables.chord[self.chosen]
        size = np.linalg.norm(chord, axis=1, keepdims=True)
        along = (chord / np.where(size > 0, size, 1.0))[self.cable]
        return rotated(np.eye(3) - along[:, :, None] * along[:, None], self.from_start)

    def load_moment(self) -> Floats:
        """The moment (3,) that the loads gain as they move."""
        loads = self.shape.loads
        at_start, at_end = loads.columns.distributed @ loads.factors
        distributed = at_start + (at_end - at_start) * RULE.points[:, None, None]
        at_points = np.cross(self.displacement[0], loads.columns.point @ loads.factors)
        along = self.shape.integral(np.cross(self.displacement, distributed))
        return along.sum(axis=0) + at_points.sum(axis=0)

    def accumulated(self, rate: Floats) -> Floats:
        """The integrals of a field from end i."""
        within = np.einsum("p,np...->np...", self.batch.line.length, RULE.integrate(rate))
        return within + sums_before(within[-1], self.cable)
