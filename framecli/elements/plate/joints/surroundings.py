"""The mesh round the points that members reach: its planes, and the members that run along them."""

from collections import defaultdict
from functools import cached_property

import numpy as np
from scipy import sparse

from framecli.elements.plate.joints.arms import Arms
from framecli.elements.plate.joints.footprint import Sheet
from framecli.model.arrays import Bools, Floats, Ints, distinct, ranges, runs
from framecli.model.geometry import both_triples
from framecli.model.model import Model
from framecli.model.shells import Guests, Mesh, Shells

_ONE_PLANE = 0.9  # the cosine of a fold so slight that its two sides are facets of one surface
_IN_PLANE = 2e-3  # the sine of the angle by which a member along a shell may miss it


class Surroundings:
    """The cells at each point of a mesh, and at each node that lies between its points."""

    def __init__(self, model: Model, shells: Shells) -> None:
        self._model, self._shells, self._corners = model, shells, shells.mesh.corners
        guests, self.hinge_lines = _guests_and_hinges(model, shells)
        self._point, self._cell = _incidence(shells.mesh, guests, len(model.nodes.xyz))
        self.meshed = np.bincount(self._point, minlength=len(model.nodes.xyz)) > 0
        ties, self.origin = shells.mesh.ties, np.arange(len(self.meshed))  # what a hinge's point is a copy of
        self.origin[ties.point[: ties.hinges]] = ties.leader[: ties.hinges]
        self._joined = self.meshed.copy()
        self._joined[self.origin[self.meshed]] = self._joined[ties.point] = True
        self.plate = shells.plate[shells.mesh.shell]  # of each cell
        self.thickness = np.array([plate.thickness for plate in shells.plates])[self.plate]
        quad = model.nodes.xyz[self._corners]
        normals = np.cross(quad[:, 2] - quad[:, 0], quad[:, 3] - quad[:, 1])
        self.normals = normals / np.linalg.norm(normals, axis=1, keepdims=True)

    def cells_at(self, points: Ints) -> Ints:
        return distinct(self._cell[ranges(*runs(self._point, points))[0]])

    def planes(self, cells: Ints) -> list[tuple[Ints, Floats]]:
        """Some cells in groups that each lie in one plane, with its normal."""
        planes = []
        while len(cells):
            cosine = self.normals[cells] @ self.normals[cells[0]]
            within = np.abs(cosine) > _ONE_PLANE
            normal = np.sign(cosine[within]) @ self.normals[cells[within]]
            planes.append((cells[within], normal / np.linalg.norm(normal)))
            cells = cells[~within]
        return planes

    def any_stretch(self, cells: Ints) -> bool:
        """Whether any of some cells is stiff in its plane."""
        return any(self._shells.plates[plate].stretches for plate in self.plate[cells])

    def longest_edge(self, cells: Ints) -> Floats:
        """The span of the longest edge of the shells of some cells."""
        shells = self._shells
        shell = np.unique(shells.mesh.shell[cells])
        row, place = np.nonzero(shells.corners[shell] >= 0)
        spans = np.diff(self._model.nodes.xyz[shells.edge_ends(shells.edge(shell[row], place))], axis=1)[:, 0]
        return spans[np.linalg.norm(spans, axis=1).argmax()]

    def runs_along(self, arms: Arms) -> tuple[Ints, Ints, Bools]:
        """Pairs of an arm and a cell at its point, and whether the arm runs along the plane of that cell."""
        xyz = self._model.nodes.xyz
        place, arm = ranges(*runs(self._point, arms.point))
        cell, towards, start = self._cell[place], arms.towards[arm], xyz[arms.point[arm]]
        ray, corners, normal = xyz[towards] - start, xyz[self._corners[cell]], self.normals[cell]
        ray /= np.maximum(np.linalg.norm(ray, axis=1, keepdims=True), np.finfo(float).tiny)
        inward = np.cross(normal[:, None], np.roll(corners, -1, axis=1) - corners)
        length = np.linalg.norm(inward, axis=2)
        on_side = (inward * (start[:, None] - corners)).sum(axis=2) < _IN_PLANE * length**2
        leaves = (on_side & ((inward * ray[:, None]).sum(axis=2) < -_IN_PLANE * length)).any(axis=1)
        enters = ~leaves & (np.abs((ray * normal).sum(axis=1)) < _IN_PLANE)
        enters &= self._joined[towards] & self._model.members.join_shells[arms.member[arm]]
        on_cell = (enters | (self.origin[self._corners[cell]] == towards[:, None]).any(axis=1)) & (
            towards >= 0
        )

        lying = np.flatnonzero(on_cell)
        other, source = ranges(*runs(arm, arm[lying]))
        parallel = np.abs((normal[other] * normal[lying[source]]).sum(axis=1)) > _ONE_PLANE
        return arm, cell, np.bincount(other, parallel, len(arm)) > 0

    def sheet(self, point: int, cells: Ints, normal: Floats, reach: float) -> tuple[Ints, Sheet]:
        """The cells in a plane that are connected to those at a point, as far as `reach` from it. A ring
        beyond is among them, so that the only free sides within reach are true edges."""
        xyz, frontier = self._model.nodes.xyz, cells
        while len(frontier):
            found = np.setdiff1d(self.cells_at(distinct(self._corners[frontier])), cells, True)
            found = found[np.abs(self.normals[found] @ normal) > _ONE_PLANE]
            cells = np.concatenate([cells, found])
            offsets = xyz[self._corners[found]] - xyz[point]
            gap = np.maximum(np.maximum(offsets.min(axis=1), -offsets.max(axis=1)), 0.0)
            frontier = found[np.linalg.norm(gap, axis=1) < reach]
        corners = self._corners[cells]
        return cells, Sheet(corners, xyz[corners] - xyz[point], normal, self.thickness[cells])

    def held_along_a_line(self, point: int, cells: Ints) -> Floats:
        """The sum (6, 6) of the projections on the directions that are held at a point together with a
        neighbour, by supports or by a constraint, and on those that the deck drops."""
        model, corners = self._model, self._corners[cells]
        neighbours = corners[corners != point]
        neighbours = np.concatenate([neighbours, self.origin[neighbours]])
        held = np.diag([float(freedom not in model.freedoms) for freedom in range(6)])
        support = self._support[point]
        if support >= 0 and (self._support[neighbours] >= 0).any():
            directions = both_triples(model.supports.axes[support])[model.supports.fixed[support]]
            held += directions.T @ directions
        for nodes, freedoms in self._constraints.get(int(self.origin[point]), ()):
            if not nodes.isdisjoint(neighbours.tolist()):
                held[freedoms, freedoms] += 1.0
        return held

    def on_supported_edge(self, joint: int, under: Ints, direction: Floats) -> bool:
        """Whether the edge through the points `under` a joint's footprint is held in a direction, as an edge
        or by a row of supports through the joint. A free edge between two held corners is not."""
        held = under[self.supported(under, direction)]
        if joint in held:
            return len(held) > 1
        rims = self._shells.mesh.rims
        sides = self.origin[rims.points[np.isin(rims.edge, self._shells.supported)]]
        return bool(np.isin(sides, self.origin[held]).all(axis=1).any())

    def supported(self, points: Ints, direction: Floats) -> Bools:
        """Marks those of some points that a support holds against moving in a direction."""
        supports, support = self._model.supports, self._support[points]
        holds, rows = support >= 0, support[support >= 0]
        holds[holds] = ((supports.axes[rows] @ direction) ** 2 * supports.fixed[rows, :3]).sum(axis=1) > 0.5
        return holds

    @cached_property
    def _support(self) -> Ints:
        support, nodes = np.full(len(self.meshed), -1), self._model.supports.node
        support[nodes] = np.arange(len(nodes))
        return np.where(support < 0, support[self.origin], support)

    @cached_property
    def _constraints(self) -> dict[int, list[tuple[set[int], list[int]]]]:
        by_point = defaultdict(list)
        for constraint in self._model.constraints:
            entry = set(constraint.nodes), list(constraint.freedoms)
            for node in constraint.nodes:
                by_point[node].append(entry)
        return by_point


def _guests_and_hinges(model: Model, shells: Shells) -> tuple[Guests, Floats]:
    """The guests that bear on their shells, and at each point the sum (3, 3) of the projections on the hinged
    edges that it is a guest of. One that another shell holds without a hinge bears on that alone."""
    mesh, guests, xyz = shells.mesh, shells.mesh.astray, model.nodes.xyz
    stops = [point for own in model.members.via.values() for _, point in own]
    guests = guests.take((guests.node < len(model.nodes.names)) | np.isin(guests.node, stops))
    hinge, guest = ranges(*runs(shells.of_edge(shells.hinges)[0], mesh.shell[guests.cell]))
    start, end = xyz[shells.edge_ends(shells.hinges[hinge])].swapaxes(0, 1)
    line, reach = end - start, xyz[guests.node[guest]] - start
    squared = (line**2).sum(axis=1)
    on = np.linalg.norm(np.cross(line, reach), axis=1) < _IN_PLANE * squared
    on &= np.abs((line * reach).sum(axis=1) / squared - 0.5) < 0.5 + _IN_PLANE
    hinged = np.isin(np.arange(len(guests)), guest[on])
    elsewhere = np.isin(guests.node, np.append(mesh.cells, guests.node[~hinged]))
    on &= ~elsewhere[guest]
    lines = np.zeros((len(xyz), 3, 3))
    np.add.at(lines, guests.node[guest[on]], (line[:, :, None] * line[:, None] / squared[:, None, None])[on])
    return guests.take(~(hinged & elsewhere)), lines


def _incidence(mesh: Mesh, guests: Guests, points: int) -> tuple[Ints, Ints]:
    """Pairs of a point and a cell that it touches, sorted by point."""
    cell, corner = np.nonzero(mesh.cells >= 0)
    point = mesh.cells[cell, corner]
    guest, place = np.nonzero(guests.weights)
    of_cells = sparse.csr_array((np.ones(len(cell)), (point, cell)), (points, len(mesh.cells)))
    mixed = (guest, mesh.corners[guests.cell[guest], place])
    shared = (
        sparse.csr_array((guests.weights[guest, place], mixed), (len(guests), points)) @ of_cells
    ).tocoo()
    hosts = (shared.data > 1 - _IN_PLANE) & (mesh.shell[shared.col] == mesh.shell[guests.cell[shared.row]])
    point, cell = np.append(point, guests.node[shared.row[hosts]]), np.append(cell, shared.col[hosts])
    return np.divmod(np.unique(point * len(mesh.cells) + cell), len(mesh.cells))
