"""The zones round singular points, and the places outside them at which governing values are sought."""

from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from framecli.elements.plate.singular_points import Singularities, Sites, zone_radii
from framecli.model.arrays import Bools, Floats, Ints, no_indices
from framecli.model.kd_tree import KDTree
from framecli.model.model import Model
from framecli.model.shells import Shells

_INSIDE = 1 - 1e-6  # of the radius, so that what lies on a zone's rim is outside it


class SingularZones:
    """A disc round each of the `singular` points, in its own shell."""

    def __init__(self, model: Model, shells: Shells, bare: Ints) -> None:
        self._xyz, self._mesh = model.nodes.xyz, shells.mesh
        self.corners = self._xyz[shells.mesh.corners]
        a, b, c, d = self.corners.swapaxes(0, 1)
        self.areas = np.linalg.norm(np.cross(c - a, d - b), axis=1) / 2
        self.centres = (a + b + c + d * (shells.mesh.cells[:, 3:] >= 0)) / (shells.mesh.cells >= 0).sum(
            axis=1
        )[:, None]
        self.sizes = shells.mesh.sizes(self._xyz)
        self.radii = zone_radii(model, shells, self.areas)
        self.singular: Singularities = Sites(model, shells, bare).singularities()

    def cells_near(self, points: Ints, shell: Ints, reach: Floats, margin: Floats) -> sparse.csr_array:
        """Marks (cells, points) the cells of each point's `shell` whose centres are within its `reach`, or
        within their own `margin`."""
        cell, row = self._pairs(self.centres, self._mesh.shell, points, shell, reach, margin)
        return sparse.csr_array((np.ones(len(cell)), (cell, row)), (len(self.centres), len(points)))

    def _pairs(
        self, xyz: Floats, owner: Ints, points: Ints, shell: Ints, reach: Floats, margin: Floats
    ) -> tuple[Ints, Ints]:
        """The places `xyz` and the `points` that are near each other in one shell, as indices."""
        if not len(points):
            return no_indices(), no_indices()

        most = np.zeros(owner.max() + 1)
        np.maximum.at(most, owner, margin)
        np.maximum.at(most, shell, reach)
        most[most == 0] = 1.0

        def tree(at: Floats, of: Ints) -> Any:
            # One search serves all shells, since each is scaled to a reach of 1 and set apart from the rest.
            return KDTree(np.column_stack([at / most[of, None], 2.0 * of]), balanced_tree=False)

        searched = np.flatnonzero(np.isin(owner, shell))
        places, centres = tree(xyz[searched], owner[searched]), tree(self._xyz[points], shell)
        near = places.sparse_distance_matrix(centres, 1.0, output_type="ndarray")
        place, row = searched[near["i"]], near["j"]
        kept = near["v"] * most[shell[row]] < _INSIDE * np.maximum(reach[row], margin[place])
        return place[kept], row[kept]

    @cached_property
    def samples(self) -> tuple[sparse.csr_array, Ints, Floats]:
        """The cells' corners and the places where their sides cross a zone's rim: as mixes of the corners,
        their shells in order, and their coordinates."""
        singular, corners = self.singular, self.corners.reshape(-1, 3)
        radius = self.radii[singular.shell]
        margin = self.sizes + self.radii[self._mesh.shell]
        cell, row = self.cells_near(singular.point, singular.shell, radius, margin).nonzero()
        start = (4 * cell[:, None] + np.arange(4)).ravel()
        end, row = start - start % 4 + (start + 1) % 4, row.repeat(4)
        apart = [np.linalg.norm(corners[k] - self._xyz[singular.point[row]], axis=1) for k in (start, end)]
        crosses = (apart[0] < _INSIDE * radius[row]) != (apart[1] < _INSIDE * radius[row])
        start, end, row, leaves = start[crosses], end[crosses], row[crosses], (apart[0] < apart[1])[crosses]
        offset, side = corners[start] - self._xyz[singular.point[row]], corners[end] - corners[start]
        a = (side**2).sum(axis=1)
        b = (side * offset).sum(axis=1)
        c = (offset**2).sum(axis=1) - radius[row] ** 2
        share = ((np.where(leaves, 1, -1) * np.sqrt((b * b - a * c).clip(0)) - b) / a).clip(0, 1)

        own = np.arange(len(corners))
        start, end, share = np.append(own, start), np.append(own, end), np.append(0.0 * own, share)
        order = np.argsort(self._mesh.shell[start // 4], kind="stable")
        weights, columns = np.column_stack([1 - share, share])[order], np.column_stack([start, end])[order]
        mixes = sparse.csr_array(
            (weights.ravel(), columns.ravel(), 2 * np.arange(len(order) + 1)), (len(order), len(own))
        )
        return mixes, self._mesh.shell[start[order] // 4], mixes @ corners

    def hidden(self, factors: Floats) -> Bools:
        """Marks the `samples` (samples, 2 actions, columns) in a zone. A shell that is all zone has none."""
        shell, acting = self.samples[1], self.singular.acting(factors)
        hidden = (self._covers @ acting.reshape(len(acting), 2 * factors.shape[1]) > 0).reshape(
            len(shell), 2, -1
        )
        starts = np.flatnonzero(np.diff(shell, prepend=-1))
        return np.asarray(hidden & ~np.logical_and.reduceat(hidden, starts)[shell])

    @cached_property
    def _covers(self) -> sparse.csr_array:
        (_, shell, xyz), singular = self.samples, self.singular
        radius = self.radii[singular.shell]
        pairs = self._pairs(xyz, shell, singular.point, singular.shell, radius, np.zeros(len(xyz)))
        return sparse.csr_array((np.ones(len(pairs[0])), pairs), (len(xyz), len(singular)))
