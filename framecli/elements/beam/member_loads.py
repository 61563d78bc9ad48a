"""The deck's member loads, sampled on the pieces and summed as the deck states them."""

from dataclasses import replace
from itertools import product
from typing import Protocol

import numpy as np
from scipy import sparse

from framecli.elements.balance import LoadResultants
from framecli.elements.beam.layout import BeamLayout, among
from framecli.elements.beam.rigidity import SectionProfile
from framecli.elements.beam.subdivision import projections
from framecli.elements.beam.transfer import BeamLine, PieceLoads
from framecli.elements.quadrature import GAUSS_POINTS, transform
from framecli.model.arrays import Floats, Ints, ranges, transposed
from framecli.model.loads import LOCAL, NO_AREA, PROJECTED
from framecli.model.sections.heights import load_arms

_LOADS_AT_ONCE = 10_000  # more would fall out of the cache
_WORTH_SELECTING = 50_000  # entries: with fewer, picking out the cases in use takes longer than mixing all


class LoadSource(Protocol):
    """Load cases along the pieces of one batch."""

    @property
    def empty(self) -> bool: ...

    def combine(self, factors: Floats) -> PieceLoads:
        """The mixes `factors` (load cases, columns)."""


class SparseField:
    """A field for every load case, stored sparsely because a case seldom loads every member every way."""

    def __init__(self, points: int, pieces: int, cases: int) -> None:
        self.shape, self.cases = (points, 6, pieces), cases
        self.matrix: sparse.csc_array | None = None

    def emptied(self) -> "SparseField":
        return SparseField(self.shape[0], self.shape[2], self.cases)

    def add(self, case: Ints, piece: Ints, values: Floats) -> None:
        """Enters values (points, loads, 6)."""
        point, load, component = np.nonzero(values)
        if len(load):
            rows = np.ravel_multi_index((point, component, piece[load]), self.shape)
            entries = (values[point, load, component], (rows, case[load]))
            matrix = sparse.csc_array(entries, shape=(np.prod(self.shape), self.cases))
            self.matrix = matrix if self.matrix is None else self.matrix + matrix

    def is_in(self, factors: Floats) -> bool:
        """Whether it has a part in any of the mixes `factors`."""
        return self.matrix is not None and bool(factors[np.diff(self.matrix.indptr) > 0].any())

    def combine(self, factors: Floats) -> Floats | None:
        if self.matrix is None:
            return None
        matrix = self.matrix
        if matrix.nnz > _WORTH_SELECTING:
            used = np.flatnonzero(factors.any(axis=1))
            matrix, factors = matrix[:, used], factors[used]
        return (matrix @ factors).reshape(*self.shape, -1)


class MemberLoads:
    """The deck's load cases on one batch: a `LoadSource`, with their resultants."""

    def __init__(self, profile: SectionProfile, layout: BeamLayout, line: BeamLine, members: Ints) -> None:
        self._profile, self._layout, self._line, self._model = profile, layout, line, profile.model
        loads, points = self._model.loads, len(line.rule.points)
        # On a straight, untapered piece a distributed load is linear: two Gauss points hold and sum it.
        self._linear = line.curvature is None and not profile.tapers
        t, weights = (
            (GAUSS_POINTS, np.full(2, 0.5)) if self._linear else (line.rule.points, line.rule.weights)
        )
        self._positions = line.pieces.start + line.length * t[:, None]
        self._weights = line.length * weights[:, None]
        self._distributed, self._strain, self._point, self._kinks = (
            SparseField(count, len(line.pieces), len(loads.cases)) for count in (len(t), points, 1, 2)
        )
        # Forces times their arms, whose couples change as the section turns.
        self._levers = {own: own.emptied() for own in (self._distributed, self._point)}
        self.resultants = LoadResultants(self._model.centre, len(loads.cases))
        for table, sample in (
            (loads.spans, self._sample_spans),
            (loads.points, self._sample_points),
            (loads.strains, self._sample_strains),
            (loads.jumps, self._sample_jumps),
        ):
            rows = np.flatnonzero(among(members, table.member))
            for start in range(0, len(rows), _LOADS_AT_ONCE):
                sample(rows[start : start + _LOADS_AT_ONCE])
        if loads.self_weight.any():
            self._sample_weight()

    @property
    def empty(self) -> bool:
        fields = (self._distributed, self._strain, self._point, self._kinks)
        return all(samples.matrix is None for samples in fields)

    def combine(self, factors: Floats) -> PieceLoads:
        forces = self._at_points(self._distributed.combine(factors), self._point.combine(factors))
        return replace(forces, strain=self._strain.combine(factors), kinks=self._kinks.combine(factors))

    def in_powers(self, factors: Floats) -> PieceLoads | None:
        """The same for closed forms, with each distributed load as its first value and any rise over the
        piece. None if there are imposed strains or kinks."""
        if not self._linear or any(own.is_in(factors) for own in (self._strain, self._kinks)):
            return None
        distributed, point = self._distributed.combine(factors), self._point.combine(factors)
        if distributed is not None:
            start, rise = distributed
            rise -= start
            rise /= GAUSS_POINTS[1] - GAUSS_POINTS[0]
            start -= GAUSS_POINTS[0] * rise
            distributed = distributed if rise.any() else distributed[:1]
        return PieceLoads(distributed, point=None if point is None else point[0])

    def levers(self, factors: Floats) -> PieceLoads:
        """Each component of the forces that act off the axis, times its arm along y and then along z."""
        return self._at_points(*(own.combine(factors) for own in self._levers.values()))

    def raised(self, factors: Floats) -> PieceLoads:
        """The forces of those mixes, each times its height along local y."""
        levers, along_y = self.levers(factors), np.eye(6)[::2]
        to_forces = np.vstack([along_y, np.zeros_like(along_y)])
        distributed, point = (
            None if own is None else np.einsum("ij,...jpc->...ipc", to_forces, own)
            for own in (levers.distributed, levers.point)
        )
        return PieceLoads(distributed, point=point)

    def _at_points(self, distributed: Floats | None, point: Floats | None) -> PieceLoads:
        if distributed is not None and self._linear:
            share = (self._line.rule.points - GAUSS_POINTS[0]) / (GAUSS_POINTS[1] - GAUSS_POINTS[0])
            distributed = transform(np.column_stack([1 - share, share]), distributed)
        return PieceLoads(distributed, point=None if point is None else point[0])

    def lack_of_fit(self, elongations: Floats) -> PieceLoads:
        """The strains that lengthen the members freely by `elongations` (members, columns)."""
        strain = np.zeros((*self._strain.shape, elongations.shape[1]))
        strain[:, 0] = self._stretch_share()[:, None] * elongations[self._line.pieces.member]
        return PieceLoads(strain=strain)

    def _pieces(self, member: Ints, start: Floats, end: Floats) -> tuple[Ints, Ints]:
        """Each piece that a stretch of member covers, and which stretch that is."""
        first, beyond = (
            self._layout.piece_from(member, at, self._model.geometry.length) for at in (start, end)
        )
        return ranges(first, beyond - first)

    def _sample_spans(self, rows: Ints) -> None:
        loads = self._model.loads.spans.take(rows)
        piece, owner = self._pieces(loads.member, loads.start, loads.end)
        loads, position = loads.take(owner), self._positions[:, piece]
        fraction = np.clip((position - loads.start) / (loads.end - loads.start), 0.0, 1.0)[..., None]
        stated = loads.values[:, 0] + (loads.values[:, 1] - loads.values[:, 0]) * fraction
        weights = self._weights[:, piece] * (loads.area == NO_AREA)  # an area has a resultant of its own
        arm = self._arms(loads.member, position, loads.height)
        self._place(self._distributed, loads.case, piece, position, stated, loads.axes, weights, arm)

    def _sample_weight(self) -> None:
        line, multiples = self._line, self._model.loads.self_weight
        member, position = line.pieces.member, self._positions
        area = self._profile.properties(member, position, modified=False).A
        weight = area * self._profile.material("unit_weight", member, position)
        piece, arm = np.arange(len(member)), self._centroid_arms(member, position)
        for case in np.flatnonzero(multiples):
            stated = np.zeros((*position.shape, 6))
            stated[..., self._model.type.up] = -multiples[case] * weight
            self._place(
                self._distributed, case + 0 * piece, piece, position, stated, 0 * piece, self._weights, arm
            )

    def _sample_points(self, rows: Ints) -> None:
        loads, pieces = self._model.loads.points.take(rows), self._line.pieces
        piece = self._layout.piece_from(loads.member, loads.at, self._model.geometry.length)
        piece += pieces.end[piece] == 0  # at end i, the piece of zero length comes before the load
        weights = np.ones((1, len(piece))) * (loads.area == NO_AREA)
        position = loads.at[None]
        arm = self._arms(loads.member, position, loads.height)
        self._place(self._point, loads.case, piece, position, loads.values[None], loads.axes, weights, arm)

    def _arms(self, member: Ints, position: Floats, height: Floats) -> Floats | None:
        """The `load_arms` (points, loads, 3, 2) of some loads, unless none has a height."""
        if not height.any():
            return None
        arms = np.zeros((*position.shape, 3, 2))
        for rows, variation, fraction in self._profile.variations(member, position):
            arms[:, rows] = load_arms(*variation, fraction, height[rows])
        return arms

    def _centroid_arms(self, member: Ints, position: Floats) -> Floats | None:
        """The same for loads at the centroid. Only a member that warps is twisted by them."""
        if self._line.torsion is None:
            return None
        section, arms = self._profile.warping(member, position), np.zeros((*position.shape, 3, 2))
        arms[..., 1:, :] = -np.stack([section.y0, section.z0], axis=-1)[..., None, :]
        return arms if arms.any() else None

    def _sample_jumps(self, rows: Ints) -> None:
        loads, pieces = self._model.loads.jumps.take(rows), self._line.pieces
        piece = self._layout.piece_from(loads.member, loads.at, self._model.geometry.length)
        # At end i and at its face, the piece of zero length comes before the jump.
        at_i = (pieces.end[piece] == 0) | np.isin(piece, self._layout.spans.faces[:, 0])
        last = np.isin(piece, self._layout.spans.pieces[:, 1])
        piece += at_i & ~last & (self._line.length[piece] == 0)
        self._kinks.add(loads.case, piece, np.stack([loads.values, 0 * loads.values]))

    def _place(
        self,
        into: SparseField,
        case: Ints,
        piece: Ints,
        position: Floats,
        stated: Floats,
        axes: Ints,
        weights: Floats,
        arm: Floats | None = None,
    ) -> None:
        """Store loads in local axes, and add them to the resultants in global axes."""
        geometry, member = self._model.geometry, self._line.pieces.member[piece]
        frame = geometry.axes_at(member, position)
        vectors = stated.reshape(*position.shape, 2, 3)
        if (axes == PROJECTED).any():
            projected = projections(frame[..., 0, :]) * geometry.chord_ratio(member)[:, None]
            shadow = np.where((axes == PROJECTED)[:, None], projected, 1.0)
            vectors = vectors * shadow[:, :, None]
        is_local = (axes == LOCAL)[:, None, None]
        local = vectors if is_local.all() else np.where(is_local, vectors, _turned(vectors, frame))
        world = (
            np.where(is_local, _turned(vectors, transposed(frame)), vectors) if is_local.any() else vectors
        )
        if arm is not None:
            levers, couple = local[..., 0, :, None] * arm, np.zeros_like(local)
            self._levers[into].add(case, piece, levers.reshape(stated.shape))
            couple[..., 1, :] = np.cross(np.eye(3)[1:], levers.swapaxes(-1, -2)).sum(axis=-2)
            local, world = local + couple, world + couple @ frame
        into.add(case, piece, local.reshape(stated.shape))
        self.resultants.add(
            case, geometry.point_at(member, position), world.reshape(stated.shape) * weights[..., None]
        )

    def _sample_strains(self, rows: Ints) -> None:
        loads, line = self._model.loads.strains.take(rows), self._line
        length = self._model.geometry.length[loads.member]
        piece, owner = self._pieces(loads.member, 0 * length, length)
        loads, position = loads.take(owner), line.positions[:, piece]
        fraction = (position / length[owner])[..., None]
        thermal = loads.thermal[:, 0] + (loads.thermal[:, 1] - loads.thermal[:, 0]) * fraction
        thermal *= self._profile.material("alpha", loads.member, position)[:, None]
        share, bends = self._stretch_share()[piece], line.pieces.flexible[piece]
        strain = np.zeros((*position.shape, 6))
        strain[..., 0] = thermal[..., 0] * (share > 0) + loads.elongation * share
        strain[..., 4], strain[..., 5] = thermal[..., 2] * bends, -thermal[..., 1] * bends
        self._strain.add(loads.case, piece, strain)

    def _stretch_share(self) -> Floats:
        """The strain in each piece that lengthens its member by one unit. Rigid ends take none of it."""
        members, pieces = self._model.members, self._line.pieces
        stiff_ends = members.rigid_axially[pieces.member]
        zones = members.rigid_ends[pieces.member].sum(axis=1)
        length = self._model.geometry.length[pieces.member] - stiff_ends * zones
        return (pieces.flexible | ~stiff_ends) / length


def _turned(vectors: Floats, axes: Floats) -> Floats:
    """Forces and couples (..., 2, 3) along the rows of `axes` (..., 3, 3). Most components are 0
    throughout."""
    turned = np.zeros(vectors.shape)
    for triple, component in product(range(2), range(3)):
        if (values := vectors[..., triple, component]).any():
            turned[..., triple, :] += values[..., None] * axes[..., component]
    return turned
