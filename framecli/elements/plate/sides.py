"""Which sides of the triangles may bulge in their plane, and the moments that loads put on those.

A side bulges only if all that acts on it does work on the bulge: another triangle in its plane, or an edge
load. Beside anything that passes plain nodal forces it stays straight, so the patch test holds there too. So
does a free side between two of the deck's nodes, whose nodal loads may stand for a load along it. The loads
themselves play no part, since one case must not change another.
"""

from collections.abc import Iterator

import numpy as np

from framecli.elements.plate.membrane_triangle import BULGE
from framecli.errors import Problem
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.model import Model
from framecli.model.shells import Shells, side_labels

_COPLANAR = 1e-6  # the squared sine of a fold that is only the rounding of coordinates
_LONG = 1.5  # a side over the height on it, past which keeping it straight stiffens a beam by a quarter
_HOLDS = 1e-6  # the squared cosine between a restraint and a bulge, under which it leaves the bulge free
_UNEVEN = 0.05  # of the largest membrane force: a cell whose own vary by more is bent in its plane


class TriangleSides:
    """The sides of a mesh, of which `bulging` (cells, 4) marks those that bulge. `stiffened` marks the
    cells with a long free side that does not, which are far too stiff in bending."""

    def __init__(self, model: Model, shells: Shells) -> None:
        cells, self._xyz = shells.mesh.cells, model.nodes.xyz
        self.bulging, self.stiffened = np.zeros(cells.shape, bool), np.zeros(len(cells), bool)
        self._labels, self._normals = np.zeros(0, np.int64), np.zeros((0, 3))
        if (cells[:, 3] >= 0).all():
            return
        cell, side = np.nonzero(cells >= 0)
        corners = shells.mesh.corners
        ends = np.column_stack([corners[cell, side], corners[cell, (side + 1) % 4]])
        labels, first, which, count = np.unique(
            side_labels(ends[:, 0], ends[:, 1], len(self._xyz)), True, True, True
        )
        shell = shells.mesh.shell[cell]
        normals = shells.axes[shell, 2]
        stretches = np.array([plate.stretches for plate in shells.plates])[shells.plate[shell]]
        folded = 1 - (normals * normals[first[which]]).sum(axis=1) ** 2 > _COPLANAR
        unlike = np.bincount(which, folded | ~stretches | (cells[cell, 3] >= 0)) > 0
        ends, normals = ends[first], normals[first]
        across = np.cross(normals, self._xyz[ends[:, 1]] - self._xyz[ends[:, 0]])
        across /= np.linalg.norm(across, axis=1, keepdims=True)
        straight = unlike | (count > 2) | _held(model, ends, across)
        straight |= np.isin(labels, member_sides(model))
        by_hand = ~straight & (count == 1) & (ends < len(model.nodes.names)).all(axis=1)
        straight |= by_hand
        a, b, c = self._xyz[corners[cell[first[by_hand]], (side[first[by_hand]] + np.arange(3)[:, None]) % 3]]
        long = ((b - a) ** 2).sum(axis=1) > _LONG * np.linalg.norm(np.cross(b - a, c - a), axis=1)
        self.stiffened[cell[first[by_hand]][long]] = True
        self.bulging[cell, side] = ~straight[which]
        self._labels, self._normals = labels[~straight], normals[~straight]

    def end_moments(self, ends: Ints, forces: Floats) -> Floats:
        """The moments (sides, 2, 3) that go with the nodal `forces` of loads along some sides."""
        labels = side_labels(ends[:, 0], ends[:, 1], len(self._xyz))
        moments, on = np.zeros_like(forces), np.isin(labels, self._labels)
        normal = self._normals[np.searchsorted(self._labels, labels[on])]
        across = np.cross(normal, self._xyz[ends[on, 1]] - self._xyz[ends[on, 0]])
        moment = BULGE / 12 * (forces[on].sum(axis=1) * across).sum(axis=1, keepdims=True) * normal
        moments[on] = np.stack([moment, -moment], axis=1)
        return moments


def long_triangle_warnings(
    model: Model, shells: Shells, sides: TriangleSides, forces: Floats
) -> Iterator[Problem]:
    """Names a shell with a `stiffened` triangle that the membrane `forces` (cells, 4, 3, columns) bend."""
    spread = np.ptp(forces[sides.stiffened], axis=1).max(axis=1)
    bent = (spread > _UNEVEN * np.abs(forces).max(axis=(0, 1, 2))).any(axis=1)
    for shell in shells.mesh.shell[sides.stiffened][bent][:1].tolist():
        name = shells.names[shell]
        message = (
            f"shell {name} has a long triangle whose free side joins two nodes, which is too stiff under "
            "bending in its plane; give it, and others like it, a finer `mesh`"
        )
        yield Problem(message, model.locate("shells", name))


def member_sides(model: Model) -> Ints:
    """The `side_labels` of the stretches of members between the points that they are joined to."""
    members = model.members
    spans = members.nodes.tolist()
    for member, stops in members.via.items():
        chain = [spans[member][0], *(point for _, point in stops), spans[member][1]]
        spans += zip(chain, chain[1:], strict=False)
    start, end = np.array(spans, np.int64).reshape(-1, 2).T
    return side_labels(start, end, len(model.nodes.xyz))


def _held(model: Model, ends: Ints, across: Floats) -> Bools:
    """Marks the sides whose ends are both restrained across them, by supports, constraints or ties."""
    xyz, supports = model.nodes.xyz, model.supports
    restraint = np.zeros((len(xyz), 3, 3))
    restraint[supports.node] = supports.axes * (supports.fixed | (supports.springs > 0))[:, :3, None]
    held = ((restraint[ends] @ across[:, None, :, None]) ** 2).sum(axis=(2, 3)) > _HOLDS
    tied = np.zeros((len(xyz), 3), bool)
    if model.shells:
        tied[np.append(model.shells.mesh.ties.point, model.shells.mesh.ties.leader)] = True
    for constraint in model.constraints:
        tied[np.ix_(constraint.nodes, [axis for axis in constraint.freedoms if axis < 3])] = True
    return (held | ((tied[ends] * across[:, None] ** 2).sum(axis=2) > _HOLDS)).all(axis=1)
