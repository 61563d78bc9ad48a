"""The shells' outlines: their axes, and where points lie on them."""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.geometry import cos_sin
from framecli.model.kd_tree import KDTree
from framecli.model.polygons import Points, Region
from framecli.model.shells import Fans

_SAME_POINT = 5e-4  # of the shortest edge: thirds typed to four digits are within it
NEAR = 4  # times the tolerance: a point this close was meant to be on the shell
_NO_AREA = 1e-10  # of a shell's
_NEWTON_STEPS, _SETTLED = 12, 1e-14  # the most steps to find a place, and one that is only rounding
_PAIRS_AT_ONCE = 500_000
SHARPEST = 1e-3  # the sine of a corner's angle


class Outlines:
    """The geometry of every shell's outline, as arrays.

    Each lies in a `ring` of four points: its own corners if it is `convex`, which here means a triangle or a
    convex quadrilateral, and otherwise the rectangle round it along its first edge. A place (s, t) runs from
    0 to 1 along the ring's first side and its last. A triangle is half its `frame`.
    """

    def __init__(
        self, xyz: Floats, corners: Sequence[Sequence[int]], openings: Sequence[Sequence[Floats]]
    ) -> None:
        count = np.array([len(own) for own in corners])
        self.xyz, self.openings, self.triangle = xyz, openings, count == 3
        self.corners: Ints = np.full((len(count), max(4, count.max())), -1)
        self.corners[np.arange(self.corners.shape[1]) < count[:, None]] = list(chain.from_iterable(corners))
        self.real: Bools = ~(self.triangle[:, None] & (np.arange(4) == 2))
        # A triangle's fourth corner repeats its third, so that its last edge is still the last.
        self.ring = xyz[np.where(self.corners < 0, self.corners[:, 2:3], self.corners)[:, :4]]
        self._measure()
        self.convex: Bools = self.triangle | ((count == 4) & (self.sines() > SHARPEST).all(axis=1))
        for shell in np.flatnonzero(~self.convex).tolist():
            self.ring[shell] = _rectangle_round(self.rings(shell)[0])
        self._measure()
        self.plain: Bools = self.convex & np.array([not own for own in openings])
        for shell in np.flatnonzero(~self.plain).tolist():
            rings = self.rings(shell)
            self.shortest[shell] = min(np.linalg.norm(r - np.roll(r, 1, axis=0), axis=1).min() for r in rings)
            self.warp[shell] = np.abs((rings[0] - self.centre[shell]) @ self.normal[shell]).max()
        self.tolerance = _SAME_POINT * self.shortest
        self.reach = NEAR * self.tolerance
        y = self.inwards[:, 0] / np.linalg.norm(self.inwards[:, 0], axis=1, keepdims=True)
        self.plane = np.cross(y, self.normal) + 1j * y
        self._regions: dict[int, Region] = {}

    def _measure(self) -> None:
        self.frame = self.ring.copy()
        self.frame[self.triangle, 2] += self.ring[self.triangle, 1] - self.ring[self.triangle, 0]
        self.edges = np.roll(self.ring, -1, axis=1) - self.ring
        self.lengths = np.linalg.norm(self.edges, axis=2)
        self.shortest = self.lengths.min(axis=1, initial=np.inf, where=self.real)
        self.spans = np.maximum(self.lengths[:, :2], self.lengths[:, 2:])  # along s and t
        self.spans[self.triangle] = self.lengths[self.triangle][:, [0, 3]]

        diagonals = self.ring[:, 2:] - self.ring[:, :2]
        normal = np.cross(diagonals[:, 0], diagonals[:, 1])
        self.area = np.linalg.norm(normal, axis=1) / 2
        self.diagonal = np.linalg.norm(diagonals, axis=2).max(axis=1)
        self.normal = normal / (2 * self.area[:, None])
        self.centre = self.ring.mean(axis=1)
        self.radius = np.linalg.norm(self.ring - self.centre[:, None], axis=2).max(axis=1)
        # How far the corners are off the mean plane.
        self.warp = np.abs((self.edges[:, 0] * self.normal).sum(axis=1)) / 2
        lengths = np.where(self.real, self.lengths, 1.0)
        self.inwards = np.cross(self.normal[:, None], self.edges) / lengths[..., None]

    def __len__(self) -> int:
        return len(self.corners)

    def sines(self) -> Floats:
        """The sines (shells, 4) of the turns at the ring's corners."""
        before = np.roll(self.edges, 1, axis=1)
        before[self.triangle, 3] = self.edges[self.triangle, 1]
        turns = np.cross(before, self.edges) / (np.linalg.norm(before, axis=2) * self.lengths)[..., None]
        return np.where(self.real, (turns * self.normal[:, None]).sum(axis=2), 1.0)

    def axes(self, angle: Floats) -> Floats:
        cos, sin = cos_sin(angle[:, None])
        x, y = self.plane.real, self.plane.imag
        return np.stack([cos * x + sin * y, cos * y - sin * x, self.normal], axis=1)

    def rings(self, shell: int) -> list[Floats]:
        """The corners of a shell's outline, and then of each of its openings."""
        return [self.xyz[self.corners[shell][self.corners[shell] >= 0]], *self.openings[shell]]

    def region(self, shell: int) -> Region:
        if shell not in self._regions:
            rings = [self.flat(shell, ring) for ring in self.rings(shell)]
            self._regions[shell] = Region(rings, self.reach[shell])
        return self._regions[shell]

    def fans(self) -> Fans:
        """The shells that are not plain, as the triangles from the first corner of each ring to its sides."""
        parts = [(np.zeros((0, 3, 3)), np.zeros(0, np.int64), np.zeros(0))]
        for shell in np.flatnonzero(~self.plain).tolist():
            for k, ring in enumerate(self.rings(shell)):
                xyz = np.stack(np.broadcast_arrays(ring[0], ring[1:-1], ring[2:]), axis=1)
                areas = np.cross(ring[1:-1] - ring[0], ring[2:] - ring[0]) @ self.normal[shell]
                xyz[areas < 0] = xyz[areas < 0, ::-1]
                sign = np.sign(areas * areas.sum()) * (-1 if k else 1)
                kept = np.abs(areas) > _NO_AREA * self.area[shell]
                parts.append((xyz[kept], np.full(kept.sum(), shell), sign[kept]))
        xyz, owner, sign = (np.concatenate(part) for part in zip(*parts, strict=True))
        return Fans(owner, xyz, self.shares(owner.repeat(3), xyz.reshape(-1, 3)).reshape(-1, 3, 4), sign)

    def flat(self, shell: int, xyz: Floats) -> Points:
        """Points as they are seen in the shell's plane."""
        return np.asarray((xyz - self.centre[shell]) @ self.plane[shell])

    def lifted(self, shell: int, points: Points) -> Floats:
        """The inverse of `flat`, which follows a warped quadrilateral."""
        xyz = self.centre[shell] + (points.conj()[:, None] * self.plane[shell]).real
        return xyz - self.offsets(np.full(len(xyz), shell), xyz)[:, None] * self.normal[shell]

    def point_at(self, shell: Ints, place: Floats) -> Floats:
        return bilinear(self.frame[shell], place)

    def place_of(self, shell: Ints, xyz: Floats) -> Floats:
        return inverse_bilinear(self.frame[shell], xyz)

    def shares(self, shell: Ints, xyz: Floats) -> Floats:
        """Each point as a mix (points, 4) of its shell's ring."""
        place = inverse_bilinear(self.frame[shell], xyz, margin=1.0)
        return shape_values(place, self.triangle[shell])

    def heights(self, shell: Ints, xyz: Floats) -> Floats:
        """The distances of points above the mean plane."""
        return ((xyz - self.centre[shell]) * self.normal[shell]).sum(axis=1)

    def offsets(self, shell: Ints, xyz: Floats) -> Floats:
        """The distances of points above the shell itself, which may be warped."""
        heights = self.heights(shell, xyz)
        if (warped := self.convex[shell] & (self.warp[shell] > 0)).any():
            shell, xyz = shell[warped], xyz[warped]
            heights[warped] -= self.heights(shell, self.point_at(shell, self.place_of(shell, xyz)))
        return heights

    def depths(self, shell: Ints, xyz: Floats) -> Floats:
        """The distances (points, 4) of the points inside each side of the ring."""
        return ((xyz[:, None] - self.ring[shell]) * self.inwards[shell]).sum(axis=2)

    @property
    def headroom(self) -> Floats:
        """The largest of the `offsets` of a point that is on each shell."""
        return self.reach + self.warp * ~self.convex

    def touching(self, xyz: Floats) -> tuple[Ints, Ints]:
        """Pairs of a shell and a point that is on it, in the order of the shells."""
        found = []
        for shell, point in within(xyz, self.centre, self.radius + self.reach + self.warp):
            close = np.abs(self.heights(shell, xyz[point])) <= (self.reach + self.warp)[shell]
            shell, point = shell[close], point[close]
            on = self.depths(shell, xyz[point]).min(axis=1) >= -self.reach[shell]
            on[on] = np.abs(self.offsets(shell[on], xyz[point[on]])) <= self.headroom[shell[on]]
            for own in np.unique(shell[~self.plain[shell]]).tolist():
                rows = slice(*np.searchsorted(shell, [own, own + 1]))
                on[rows] &= self.region(own).contains(self.flat(own, xyz[point[rows]]))
            found.append(np.stack([shell[on], point[on]]))
        shell, point = np.hstack(found)
        return shell, point

    def near(self, centres: Floats, radii: Floats) -> tuple[Ints, Ints]:
        """Pairs of a shell and a ball that may reach it, in the order of the shells."""
        own = self.radius + self.reach
        pairs = [*within(centres, self.centre, 2 * own)]
        pairs += [(shell, ball) for ball, shell in within(self.centre, centres, 2 * radii)]
        labels = np.unique(np.concatenate([shell * len(centres) + ball for shell, ball in pairs]))
        shell, ball = np.divmod(labels, len(centres))
        met = np.linalg.norm(self.centre[shell] - centres[ball], axis=1) <= own[shell] + radii[ball]
        return shell[met], ball[met]

    def near_lines(self, ends: Floats) -> tuple[Ints, Ints]:
        return self.near(ends.mean(axis=1), np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) / 2)


def ring_of(xyz: Floats, corners: Sequence[int | tuple[float, ...]]) -> Floats:
    """The points of corners that are each a node or coordinates."""
    return np.array([corner if isinstance(corner, tuple) else xyz[corner] for corner in corners])


def bilinear(frame: Floats, place: Floats) -> Floats:
    """The points at places (s, t) in quadrilaterals (points, 4, 3)."""
    origin, first, last, twist = _terms(frame)
    s, t = place[:, :1], place[:, 1:]
    return origin + s * first + t * last + s * t * twist


def inverse_bilinear(frame: Floats, xyz: Floats, margin: float = 0.0) -> Floats:
    """The place (s, t) of each point, by Newton's method; no further outside than `margin`."""
    _, first, last, twist = _terms(frame)
    place = np.full((len(frame), 2), 0.5)
    for _ in range(_NEWTON_STEPS):
        tangents = np.stack([first + place[:, 1:] * twist, last + place[:, :1] * twist], axis=1)
        miss = tangents @ (xyz - bilinear(frame, place))[..., None]
        step = np.linalg.solve(tangents @ tangents.swapaxes(1, 2), miss)[..., 0]
        place, before = np.clip(place + step, -margin, 1.0 + margin), place
        if not twist.any() or np.abs(place - before).max() < _SETTLED:
            break
    return place


def shape_values(place: Floats, triangle: Bools) -> Floats:
    """The linear shape functions (..., 4) at places (..., 2), in triangles or else in quadrilaterals."""
    s, t = np.moveaxis(place, -1, 0)
    values = np.stack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t], axis=-1)
    values[triangle] = np.stack([1 - s - t, s, t, 0 * s], axis=-1)[triangle]
    return values


def _terms(frame: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """The coefficients of the bilinear map; as differences, so that a level shell's points are level."""
    a, b, c, d = frame.swapaxes(0, 1)
    return a, b - a, d - a, (c - d) - (b - a)


def _rectangle_round(ring: Floats) -> Floats:
    """The least rectangle along the first edge of a polygon, in its mean plane, that holds it."""
    reach = ring - ring[0]
    normal = np.cross(reach, np.roll(reach, -1, axis=0)).sum(axis=0)
    y = np.cross(normal, reach[1])
    axes = np.array([np.cross(y, normal), y, normal])
    axes /= np.linalg.norm(axes, axis=1, keepdims=True)
    x, y, z = axes @ reach.T
    box = [(x.min(), y.min()), (x.max(), y.min()), (x.max(), y.max()), (x.min(), y.max())]
    return np.asarray(ring[0] + np.array(box) @ axes[:2] + z.mean() * axes[2])


def within(xyz: Floats, centres: Floats, radii: Floats) -> Iterator[tuple[Ints, Ints]]:
    """Batches of pairs of a ball and a point in it."""
    tree = KDTree(xyz)
    counts = tree.query_ball_point(centres, radii, return_length=True)
    for balls in np.split(
        np.arange(len(centres)), np.flatnonzero(np.diff(np.cumsum(counts) // _PAIRS_AT_ONCE)) + 1
    ):
        found = tree.query_ball_point(centres[balls], radii[balls], return_sorted=True)
        yield np.repeat(balls, counts[balls]), np.fromiter(chain.from_iterable(found), np.int64)
