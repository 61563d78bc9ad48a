"""Ties for the points that lie on a shell without being points of its mesh.

A lone point follows the cell that it is in. Where two meshes meet along a line, the finer follows the coarser
in the mean, by the dual mortar method (Wohlmuth, 2000), so that a uniform stress passes undisturbed.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from framecli.builder.shells.hinges import about_edges, resisted
from framecli.builder.shells.outlines import Outlines, inverse_bilinear, shape_values, within
from framecli.elements.quadrature import GAUSS_POINTS
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints, Rows, ranges, runs
from framecli.model.kd_tree import KDTree
from framecli.model.shells import Guests, Mesh, MeshTies, Plate

_OF_A_SIDE = 0.1  # a point further than this from a shell, in the sides that meet at it, is not on it
_NO_WEIGHT = 1e-7  # a smaller share of a corner only says that a point is on a side
_ROUNDING = 1e-14  # of a leader's share, which is of order 1
_CANDIDATES = 12  # the cells with the nearest centres, among which a point is sought


@immutable
class Strays:
    """What is known beforehand of the points that stated meshes lack."""

    twins: Ints  # (pairs, 2): a shell, and a second node at one of its corners, which is not joined to it
    added: Floats  # points that join beams to those meshes, and then the `stitches`
    stitches: Ints  # points that join two meshes that cross, and so follow both


@immutable
class Places(Rows):
    """Points on shells, each as a mix of the corners of the cell that it is in."""

    point: Ints
    shell: Ints
    cell: Ints
    weights: Floats  # (rows, 4)


def tie_strays(
    outlines: Outlines,
    plates: Sequence[Plate],
    xyz: Floats,
    mesh: Mesh,
    hinged: Mesh,
    strays: Strays,
    hinges: Ints,
) -> Mesh:
    """The `hinged` mesh with its ties and guests. `mesh` and its points `xyz` are from before the hinges."""
    count = len(xyz)
    shell, point = outlines.touching(xyz)
    label = shell * count + point
    alone = ~np.isin(label, strays.twins @ [count, 1])
    alone &= ~np.isin(label, (hinged.shell[:, None] * count + hinged.corners)[hinged.corners < count])
    if not alone.any():
        return hinged
    slack = _OF_A_SIDE * mesh.shortest_sides(xyz)
    found = located(xyz, mesh, xyz, shell[alone], point[alone], slack)
    astray = Guests(found.point, found.cell, found.weights)
    hinged = replace(hinged, guests=astray.take(found.point < len(outlines.xyz)), astray=astray)
    own = np.unique(mesh.shell[:, None] * count + mesh.corners)
    found = found.take(~np.isin(found.shell * count + found.point, own))
    if not len(found):
        return hinged

    on = sparse.csr_array((np.ones(len(own)), np.divmod(own, count)[::-1]), (count, len(outlines)))
    seams = _Seams(outlines, plates, xyz, mesh, hinged.corners, on, found)
    tied = seams.tied(found, strays.stitches)
    weights = seams.weights(tied).tocoo()
    bends = np.array([plate.bends for plate in plates])[tied.shell, None]
    directions = resisted(outlines, plates, tied.shell, _released(outlines, xyz, hinges, tied))
    tie, leader = (index.astype(np.int64) for index in (weights.row, weights.col))
    ties = MeshTies(tied.point, directions, outlines.normal[tied.shell] * bends, tie, leader, weights.data)
    owner = hinged.owner.copy()
    owner[tied.point] = np.where(owner[tied.point] < 0, tied.shell, owner[tied.point])
    return replace(hinged, ties=hinged.ties.joined(ties), owner=owner)


def located(xyz: Floats, mesh: Mesh, places: Floats, shell: Ints, point: Ints, slack: Floats) -> Places:
    """Where some of the `places` are on these shells, which are in order. Leaves out those that are further
    from the mesh than their `slack`."""
    cell, weights, apart = np.zeros_like(point), np.zeros((len(point), 4)), np.zeros(len(point))
    for rows in np.split(np.arange(len(shell)), np.flatnonzero(np.diff(shell)) + 1) if len(shell) else ():
        cells = np.arange(*np.searchsorted(mesh.shell, shell[rows[0]] + np.arange(2)))
        points, tried = mesh.cells[cells], min(len(cells), _CANDIDATES)
        corners, wanted = xyz[np.where(points < 0, points[:, :1], points)], places[point[rows]]
        near = KDTree(corners.mean(axis=1)).query(wanted, k=[*range(1, tried + 1)])[1].ravel()
        frames, triangle, wanted = corners[near], points[near, 3] < 0, wanted.repeat(tried, axis=0)
        a, b, c = frames[triangle, :3].swapaxes(0, 1)
        frames[triangle] = np.stack([a, b, b + c - a, c], axis=1)
        values = shape_values(inverse_bilinear(frames, wanted), triangle)
        values *= values > _NO_WEIGHT
        values /= values.sum(axis=1, keepdims=True)
        miss = np.linalg.norm(wanted - np.einsum("nk,nkj->nj", values, corners[near]), axis=1)
        best = miss.reshape(-1, tried).argmin(axis=1) + tried * np.arange(len(rows))
        cell[rows], weights[rows], apart[rows] = cells[near[best]], values[best], miss[best]
    return Places(point, shell, cell, weights).take(apart <= slack[point])


class _Seams:
    """The edges along which one shell follows another."""

    def __init__(
        self,
        outlines: Outlines,
        plates: Sequence[Plate],
        xyz: Floats,
        mesh: Mesh,
        leaders: Ints,
        on: sparse.csr_array,
        strays: Places,
    ) -> None:
        """`leaders` are the cells' points, and `on` marks the shells of each point."""
        self._outlines, self._xyz, self._mesh, self._leaders, self._on = outlines, xyz, mesh, leaders, on
        self._width = max(len(xyz), leaders.max() + 1)
        # Of several shells that a point could follow: one that resists every motion, and then the coarsest.
        cell_area = (outlines.area / np.bincount(mesh.shell) / outlines.area.max()).round(12)
        self._rank = np.argsort(np.lexsort((-cell_area, [not (p.stretches and p.bends) for p in plates])))
        # Of two shells, the one with more points astray on the other follows it.
        astray = on.T @ sparse.csr_array((np.ones(len(strays)), (strays.point, strays.shell)), on.shape)
        surplus = astray - astray.T
        own, host = astray.nonzero()
        pairs, ahead, behind = (
            np.ravel_multi_index(marked.nonzero(), astray.shape)
            for marked in (astray, surplus > 0, surplus < 0)
        )
        self._follows = np.union1d(ahead, np.setdiff1d(pairs[self._rank[own] > self._rank[host]], behind))
        self._sides, self._side, self._along, self._length, self._gauss = self._integration(strays)

    def tied(self, strays: Places, stitches: Ints) -> Places:
        """The strays that follow a shell, each with the one that it follows."""
        row, own = self._on[strays.point].nonzero()
        leads = np.bincount(row, self._does_follow(strays.shell[row], own), len(strays)) > 0
        # A leader's corner is held only where the follower reaches past it, and so is not held itself.
        corner = np.isin(strays.point, self._outlines.corners) & ~np.isin(strays.point, self._spanned)
        strays = strays.take(~leads | corner)
        strays = strays.take(np.lexsort((self._rank[strays.shell], strays.point)))
        return strays.take((np.diff(strays.point, prepend=-1) > 0) | np.isin(strays.point, stitches))

    def weights(self, tied: Places) -> sparse.csr_array:
        """The share (tied points, all points) of each leader in the motion of each tied point."""
        row = np.full(len(self._xyz), -1)
        row[tied.point] = np.arange(len(tied))
        ends = row[self._sides]
        # Dual shape functions; but 1 where the other end is not tied, and that end then enters the mean.
        linear = np.column_stack([1 - self._along, self._along])
        test = np.where(ends[self._side, ::-1] >= 0, 3 * linear - 1, 1.0) * self._length[:, None]
        gauss, end = np.nonzero(ends[self._side] >= 0)
        tie, test, side = ends[self._side[gauss], end], test[gauss, end], self._side[gauss]
        tests = sparse.csr_array((test, (tie, gauss)), (len(tied), len(self._side)))
        other = test * linear[gauss, 1 - end] * (ends[side, 1 - end] < 0)
        means = tests @ self._mixes(self._gauss)
        means -= sparse.csr_array((other, (tie, self._sides[side, 1 - end])), means.shape)
        total = np.bincount(tie, test * linear[gauss, end], len(tied))
        alone = total == 0
        shares = means.multiply(1 / (total + alone)[:, None]) + self._mixes(tied).multiply(alone[:, None])
        shares = sparse.csr_array(shares)
        shares.data[np.abs(shares.data) < _ROUNDING] = 0.0
        shares.eliminate_zeros()
        return shares

    def _does_follow(self, own: Ints, host: Ints) -> Bools:
        return np.isin(own.astype(np.int64) * len(self._outlines) + host, self._follows)

    def _mixes(self, places: Places) -> sparse.csr_array:
        entries = (np.arange(len(places)).repeat(4), self._leaders[places.cell].ravel())
        return sparse.csr_array((places.weights.ravel(), entries), (len(places), self._width))

    def _integration(self, strays: Places) -> tuple[Ints, Ints, Floats, Floats, Places]:
        """The sides of followers that lie wholly on their leaders, and their Gauss points: the side of each,
        its fraction of that side, the length that it stands for, and its place on a leader."""
        outlines, xyz, rims = self._outlines, self._xyz, self._mesh.rims
        owner = rims.edge // outlines.corners.shape[1]
        chosen = np.isin(rims.points, strays.point).any(axis=1) & np.isin(
            owner, self._follows // len(outlines)
        )
        sides, owner = rims.points[chosen], owner[chosen]
        start, span = xyz[sides[:, 0]], xyz[sides[:, 1]] - xyz[sides[:, 0]]
        length = np.linalg.norm(span, axis=1)
        # The leader's motion has a kink at each of its own points on the side.
        side, point = np.hstack([np.stack(pairs) for pairs in within(xyz, start + span / 2, 0.51 * length)])
        along = ((xyz[point] - start[side]) * span[side]).sum(axis=1) / length[side] ** 2
        off = np.linalg.norm(xyz[point] - start[side] - along[:, None] * span[side], axis=1)
        order = np.lexsort((along, side))
        order = order[
            ((off <= outlines.reach[owner[side]]) & (np.abs(along - 0.5) < 0.5 + _NO_WEIGHT))[order]
        ]
        side, along, point = side[order], along[order], point[order]
        inner, passed = (point[:, None] != sides[side]).all(axis=1), side
        piece = np.flatnonzero(side[1:] == side[:-1])
        width = (along[piece + 1] - along[piece]).repeat(2)
        side, along = (
            side[piece].repeat(2),
            along[piece].repeat(2) + width * np.tile(GAUSS_POINTS, len(piece)),
        )

        places = start[side] + along[:, None] * span[side]
        host, gauss = outlines.touching(places)
        led = self._does_follow(owner[side[gauss]], host)
        found = located(xyz, self._mesh, places, host[led], gauss[led], _OF_A_SIDE * length[side])
        found = found.take(np.lexsort((self._rank[found.shell], found.point)))
        found = found.take(np.diff(found.point, prepend=-1) > 0)
        covered = np.bincount(side[found.point], minlength=len(sides)) == np.bincount(
            side, minlength=len(sides)
        )
        self._spanned = point[inner & covered[passed]]
        found = found.take(covered[side[found.point]])
        kept = found.point
        return sides, side[kept], along[kept], (width * length[side] / 2)[kept], found


def _released(outlines: Outlines, xyz: Floats, hinges: Ints, tied: Places) -> Floats:
    """The rotations (tied, 3, 3) that the hinged edges of a leader do not pass to the points on them."""
    released = np.zeros((len(tied), 3, 3))
    hinge, row = ranges(*runs(hinges // outlines.corners.shape[1], tied.shell))
    about = about_edges(outlines, hinges[hinge])
    reach = xyz[tied.point[row]] - outlines.xyz[outlines.corners.ravel()[hinges[hinge]]]
    on = np.linalg.norm(reach - (about @ reach[..., None])[..., 0], axis=1) <= outlines.reach[tied.shell[row]]
    np.add.at(released, row[on], about[on])
    return released
