"""Triangles of a wanted size in a plane region whose boundary and inner lines are already divided.

The points start as an equilateral lattice. Circumcentres are added where triangles are too large, as in
Delaunay refinement, and the points are then smoothed. No given side is split, since other shells share it;
one that Qhull's triangulation lacks is won back by swapping diagonals.
"""

from collections import deque
from collections.abc import Callable

import numpy as np

from framecli.builder.shells.sizes import cones
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.kd_tree import KDTree
from framecli.model.polygons import Points, cross, winding
from framecli.model.shells import line_labels, side_labels

_LARGEST = 0.7371  # circumradius over size; an equilateral triangle has 0.58, and no lattice lands on this
_CLEAR = 0.6183  # of a given side's length: no new point comes nearer to its middle
_APART = 0.8137  # of the circumradius: nor to another that is added at the same time
_MOST_ROUNDS, _SMOOTHINGS = 60, 3
# Four points on a circle have two triangulations. So slight a stretch picks one, whatever the rounding.
_STRETCH = 1e-5 * np.exp(0.7j)
_FAR = 4 * np.exp(
    1j * (0.3 + np.pi / 2 * np.arange(4))
)  # points round it all, so that no side is on the hull
_FLAT = 1e-9  # the sine of an angle that is straight but for rounding


class Tangled(Exception):
    """The given sides cross one another, or pass through a point."""


def triangulate(
    given: Points, sides: Ints, boundary: Points, coarsest: float, size: Callable[[Points], Floats]
) -> tuple[Points, Ints]:
    """The new points, and the anticlockwise triangles, which number the `given` points first."""
    inward, outward, scale = _own_frame(given, boundary)
    mesher = _Mesher(inward(given), sides, inward(boundary), lambda at: size(outward(at)) / scale)
    points = mesher.smoothed(mesher.refined(mesher.lattice(min(coarsest / scale, 2.0))))
    triangles = mesher.constrained(points) - len(_FAR)
    points = outward(points[len(_FAR) :])
    a, b, c = points[triangles].T
    return points[len(given) :], np.where(cross(b - a, c - a)[:, None] > 0, triangles, triangles[:, ::-1])


def _own_frame(
    given: Points, boundary: Points
) -> tuple[Callable[[Points], Points], Callable[[Points], Points], float]:
    """Maps to and from axes that depend on the geometry alone, not on where the deck starts the outline."""
    centre = given.mean()
    scale = float(np.abs(given - centre).max())
    span, middle = (boundary[:, 1] - boundary[:, 0]) / scale, (boundary.mean(axis=1) - centre) / scale
    longest = np.lexsort(
        (np.abs(cross(span, middle)).round(7), np.abs(middle).round(7), np.abs(span).round(7))
    )[-1]
    turn = span[longest] / abs(span[longest])
    turn *= 1 if (middle[longest] / turn).imag > -_FLAT else -1
    mirrored = (middle[longest] / turn).real < -_FLAT

    def mirror(points: Points) -> Points:
        return -points.conj() if mirrored else points

    return (
        lambda at: mirror((at - centre) / (scale * turn)),
        lambda at: centre + scale * turn * mirror(at),
        scale,
    )


class _Mesher:
    """Every array of points here has the far ones first, and then the given ones."""

    def __init__(
        self, given: Points, sides: Ints, boundary: Points, size: Callable[[Points], Floats]
    ) -> None:
        self._fixed, self._sides = np.append(_FAR, given), sides + len(_FAR)
        self._boundary, self._size = boundary, size
        self._middles, self._lengths = _xy(given[sides].mean(axis=1)), np.abs(np.diff(given[sides]))[:, 0]
        self._tree = KDTree(self._middles)

    def size(self, points: Points) -> Floats:
        return np.minimum(self._size(points), cones(self._middles, self._lengths, _xy(points)))

    def allowed(self, points: Points) -> Bools:
        apart, side = self._tree.query(_xy(points), k=min(8, len(self._lengths)))
        return np.asarray(
            (apart > _CLEAR * self._lengths[side]).all(axis=1) & (winding(points, self._boundary) != 0)
        )

    def lattice(self, spacing: float) -> Points:
        given, rise = self._fixed[len(_FAR) :], spacing * np.sqrt(0.75)
        wide, high = int(np.abs(given.real).max() / spacing) + 1, int(np.abs(given.imag).max() / rise)
        column, row = np.mgrid[-wide : wide + 1, -high : high + 1].reshape(2, -1)
        points = (column + row % 2 / 2) * spacing + 1j * row * rise
        points = points[self.allowed(points) & (KDTree(_xy(given)).query(_xy(points))[0] > _CLEAR * spacing)]
        return np.append(self._fixed, points[self.size(points) > _LARGEST * spacing])

    def refined(self, points: Points) -> Points:
        for _ in range(_MOST_ROUNDS):
            triangles = _delaunay(points)
            a, b, c = points[triangles[(triangles >= len(_FAR)).all(axis=1)]].T
            b, c = b - a, c - a
            reach = 1j * (b * np.abs(c) ** 2 - c * np.abs(b) ** 2) / (2 * cross(b, c))
            centres, radii = (a + reach)[np.abs(reach) < 2], np.abs(reach)[np.abs(reach) < 2]
            large = radii > _LARGEST * self.size(centres)
            large[large] = self.allowed(centres[large])
            if not large.any():
                break
            points = np.append(points, _scattered(centres[large], radii[large]))
        return points

    def smoothed(self, points: Points) -> Points:
        """Each new point moved to the mean of its neighbours, a few times."""
        new = slice(len(self._fixed), None)
        for _ in range(_SMOOTHINGS if len(points[new]) else 0):
            triangles = _delaunay(points)
            start, end = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
            for _ in range(2):
                sums = np.bincount(start, points[end].real) + 1j * np.bincount(start, points[end].imag)
                means = np.asarray(sums / np.bincount(start), complex)[new]
                points[new] = np.where(self.allowed(means), means, points[new])
        return points

    def constrained(self, points: Points) -> Ints:
        """The triangles inside the boundary, with every given side among their sides."""
        triangles, wanted = _delaunay(points), line_labels(self._sides, len(points))

        def lacking() -> Ints:
            return self._sides[
                ~np.isin(wanted, side_labels(triangles, np.roll(triangles, 1, axis=1), len(points)))
            ]

        for start, end in lacking().tolist():
            triangles = _with_side(points, triangles, start, end)
        triangles = triangles[winding(points[triangles].mean(axis=1), self._boundary) != 0]
        if len(lacking()) or (triangles < len(_FAR)).any():
            raise Tangled
        return triangles


def _xy(points: Points) -> Floats:
    return np.column_stack([points.real, points.imag])


def _delaunay(points: Points) -> Ints:
    from scipy.spatial import Delaunay  # slow to import, and a mesh of quadrilaterals needs none

    return np.asarray(Delaunay(_xy(points + _STRETCH * points.conj())).simplices, np.int64)


def _scattered(centres: Points, radii: Floats) -> Points:
    """The centres that have no larger circle's centre close by. Position settles a tie, in no order."""
    rank = np.empty(len(centres), np.int64)
    scramble = np.sin(1 + 977 * centres.real + 1409 * centres.imag)
    rank[np.argsort(radii * (1 + 0.01 * scramble))] = np.arange(len(centres))
    apart, near = KDTree(_xy(centres)).query(_xy(centres), k=[*range(1, min(len(centres), 16) + 1)])
    return centres[~((apart < _APART * radii[:, None]) & (rank[near] > rank[:, None])).any(axis=1)]


def _with_side(points: Points, triangles: Ints, start: int, end: int) -> Ints:
    """The triangles, with the diagonals that cross this side swapped until none does."""

    def parted(a: int | Ints, b: int | Ints, p: int | Ints, q: int | Ints) -> Bools:
        """Whether p and q are on opposite sides of the line through a and b."""
        span = points[b] - points[a]
        left, right = (cross(span, points[k] - points[a]) / np.abs(span) ** 2 for k in (p, q))
        return np.asarray((left * right < 0) & (np.minimum(np.abs(left), np.abs(right)) > _FLAT))

    def crosses(p: int | Ints, q: int | Ints) -> Bools:
        return parted(start, end, p, q) & parted(p, q, start, end)

    def turns(*corners: int) -> dict[tuple[int, int], int]:
        return {(corners[k - 2], corners[k - 1]): corners[k] for k in range(3)}

    crossed = crosses(triangles, np.roll(triangles, 1, axis=1)).any(axis=1)
    apex: dict[tuple[int, int], int] = {}
    for corners in triangles[crossed].tolist():
        apex |= turns(*corners)
    queue = deque((p, q) for p, q in apex if p < q and crosses(p, q))
    for _ in range(10 * len(queue) ** 2):
        if not queue:
            break
        p, q = queue.popleft()
        r, s = apex[p, q], apex[q, p]
        if not parted(r, s, p, q):
            queue.append((p, q))
            continue
        del apex[p, q], apex[q, p]
        apex |= turns(p, s, r) | turns(s, q, r)
        if crosses(r, s):
            queue.append((r, s))
    swapped = [(p, q, r) for (p, q), r in apex.items() if p < min(q, r)]
    return np.vstack([triangles[~crossed], np.array(swapped, np.int64).reshape(-1, 3)])
