"""Flat shells, their mesh and their loads.

Mesh points are rows of `Nodes.xyz`: a deck's node where there is one, else a row past the named ones.
"""

from dataclasses import field, replace
from typing import Any

import numpy as np

from framecli.immutable import immutable, record
from framecli.model.arrays import Bools, Floats, Ints, Rows, no_indices
from framecli.model.sections.section import Material
from framecli.model.structure import ElementSet

# Per length of section, in the shell's axes: the membrane forces, the moments, then the shears.
RESULTANTS = ("Nx", "Ny", "Nxy", "Mx", "My", "Mxy", "Vx", "Vy")
MOST_CORNERS = 1000  # of a shell and its openings


@record
class Plate:
    """What a shell is made of, and how it carries load."""

    material: Material
    thickness: float
    stretches: bool = True
    bends: bool = True
    shears: bool = True  # false: thin-plate theory
    modifiers: tuple[float, ...] = (1.0,) * len(RESULTANTS)  # of the stiffness behind each resultant
    weight_modifier: float = 1.0
    mass_modifier: float = 1.0
    added_mass: float = 0.0  # per area
    foundation: tuple[float, ...] = (0.0, 0.0, 0.0)  # force per area per displacement, local axes
    can_lift: bool = False  # the foundation's kz cannot pull

    @property
    def weight(self) -> float:
        return (self.material.unit_weight or 0.0) * self.thickness * self.weight_modifier

    @property
    def own_mass(self) -> float:
        return (self.material.density or 0.0) * self.thickness * self.mass_modifier


@immutable
class Rims(Rows):
    """The sides of cells that lie on the shells' edges, sorted by edge and running the way it does."""

    edge: Ints  # as `Shells.edge` numbers them
    points: Ints  # (sides, 2)
    along: Floats  # (sides, 2): fractions of the edge


@immutable
class MeshTies:
    """Points that follow a weighted mean of others, their leaders, because they are not in the same mesh."""

    point: Ints = field(default_factory=no_indices)
    # The projections (ties, 2, 3, 3) on the translations and on the rotations that are tied.
    directions: Floats = field(default_factory=lambda: np.zeros((0, 2, 3, 3)))
    normal: Floats = field(default_factory=lambda: np.zeros((0, 3)))  # of the leading shell, if that bends
    # The terms of the means, in the order of the ties.
    tie: Ints = field(default_factory=no_indices)
    leader: Ints = field(default_factory=no_indices)
    weight: Floats = field(default_factory=lambda: np.zeros(0))
    hinges: int = 0  # the first ties, whose points are a hinged shell's own copies of their leaders

    @property
    def at_hinge(self) -> Bools:
        return np.arange(len(self.point)) < self.hinges

    def joined(self, other: "MeshTies") -> "MeshTies":
        other = replace(other, tie=other.tie + len(self.point))
        names = ("point", "directions", "normal", "tie", "leader", "weight")
        both: dict[str, Any] = {n: np.concatenate([getattr(self, n), getattr(other, n)]) for n in names}
        return replace(self, **both)


@immutable
class Guests(Rows):
    """The points that lie on a shell between those of its mesh, as mixes of a cell's corners."""

    node: Ints = field(default_factory=no_indices)
    cell: Ints = field(default_factory=no_indices)
    weights: Floats = field(default_factory=lambda: np.zeros((0, 4)))


@immutable
class Mesh:
    """The cells of all the shells. One shell's are all triangles, or all quadrilaterals that lie alike."""

    cells: Ints  # (cells, 4) points, anticlockwise about local z; a triangle's fourth is -1
    shell: Ints  # of each cell, ascending
    shares: Floats  # (cells, 4, 4): each point of a cell as a mix of its shell's frame
    rims: Rims
    owner: Ints  # a shell of each point; -1 for a node on none
    faithful: Bools  # (shells,): flat, and no point was moved to meet a node or a neighbour
    opening_sides: Ints = field(default_factory=lambda: np.zeros((0, 2), np.int64))  # those round openings
    ties: MeshTies = field(default_factory=MeshTies)
    guests: Guests = field(default_factory=Guests)  # the deck's nodes
    astray: Guests = field(default_factory=Guests)  # those, and the points of beams and of other meshes

    @property
    def panel(self) -> Ints:
        """A released name for `shell`."""
        return self.shell

    @property
    def corners(self) -> Ints:
        """The four points of each cell, where a triangle's fourth repeats its first."""
        return np.where(self.cells < 0, self.cells[:, :1], self.cells)

    def side_lengths(self, xyz: Floats) -> Floats:
        """The lengths (cells, 4) of the sides from each corner; a triangle's fourth is 0."""
        corners = xyz[self.corners]
        return np.asarray(np.linalg.norm(np.roll(corners, -1, axis=1) - corners, axis=2))

    def sizes(self, xyz: Floats) -> Floats:
        """Each cell's size as `Model.remesh` takes it: the longest side, or a triangle's mean one."""
        lengths = self.side_lengths(xyz)
        return np.where(self.cells[:, 3] < 0, lengths.sum(axis=1) / 3, lengths.max(axis=1))

    def shortest_sides(self, xyz: Floats) -> Floats:
        """The shortest side of the cells at each point; infinite at a point that is in none."""
        lengths, shortest = self.side_lengths(xyz), np.full(len(xyz), np.inf)
        np.minimum.at(
            shortest, self.corners.ravel(), lengths.min(axis=1, initial=np.inf, where=lengths > 0).repeat(4)
        )
        return shortest


@immutable
class Bearings(Rows):
    """How the reactions of the points on supported edges are shared among those edges."""

    edge: Ints = field(default_factory=no_indices)
    support: Ints = field(default_factory=no_indices)
    share: Floats = field(default_factory=lambda: np.zeros((0, 2, 3, 3)))  # of the force, of the moment


@immutable
class Fans(Rows):
    """Triangles that add up to the shells that are not plain, and that owe nothing to the mesh."""

    shell: Ints
    xyz: Floats  # (triangles, 3, 3), anticlockwise about local z
    shares: Floats  # (triangles, 3, 4), as a mesh's
    sign: Floats  # -1 for one that is taken away


@immutable
class Shells(ElementSet):
    """The deck's flat shells, with their mesh."""

    corners: Ints  # (shells, 4 or more) nodes, and then -1
    openings: tuple[tuple[Floats, ...], ...]  # the coordinates of their corners, by shell
    # (shells, 4, 3): where a pressure's values are. A shell's corners if it `is_mapped`, with a triangle's
    # third twice; otherwise those of a rectangle round it.
    frames: Floats
    is_mapped: Bools  # a triangle or a convex quadrilateral
    fans: Fans
    axes: Floats  # (shells, 3, 3): rows are local x, y and z
    divisions: Ints  # (shells, 2): of the first edge and of the second; 0 unless the mesh is such a grid
    stated: Bools  # the deck gives its `mesh`
    plate: Ints  # into `plates`
    plates: tuple[Plate, ...]
    mesh: Mesh
    hinges: Ints = field(default_factory=no_indices)  # edges, in order
    edge_restraints: tuple[tuple[tuple[str, ...], ...], ...] = ()  # the deck's words, by shell and edge
    supported: Ints = field(default_factory=no_indices)  # edges, in order
    bearings: Bearings = field(default_factory=Bearings)
    # For each supported edge, the projections on the translations and on the rotations that it holds.
    holds: Floats = field(default_factory=lambda: np.zeros((0, 2, 3, 3)))

    @property
    def on_foundation(self) -> bool:
        return any(any(plate.foundation) for plate in self.plates)

    @property
    def can_lift(self) -> Bools:
        """Marks the shells on soil that cannot pull."""
        return np.array([plate.can_lift for plate in self.plates])[self.plate]

    @property
    def is_plain(self) -> Bools:
        """Marks the triangles and convex quadrilaterals without openings."""
        return self.is_mapped & np.array([not own for own in self.openings])

    @property
    def outer_rims(self) -> Rims:
        """The mesh's rims, but on the far side of any hinge: where supports and constraints take hold."""
        rims, ties = self.mesh.rims, self.mesh.ties
        points, hinged = rims.points.copy(), np.isin(rims.edge, self.hinges)
        points[hinged] = ties.leader[np.searchsorted(ties.point[: ties.hinges], points[hinged])]
        return replace(rims, points=points)

    @property
    def tie_flexibility(self) -> float:
        """The nominal flexibility of a rigid tie: that of the stiffest shell in its plane. It only shares
        out forces that equilibrium leaves open."""
        return 1 / max(plate.material.E * plate.thickness for plate in self.plates)

    def parallel_groups(self, decimals: int) -> Ints:
        """A label for each shell, shared by those whose normals agree to some decimals, in either sense."""
        normal = self.axes[:, 2]
        planes = np.round(normal[:, :, None] * normal[:, None], decimals).reshape(-1, 9) + 0.0
        return np.unique(planes, axis=0, return_inverse=True)[1].ravel()

    def setting_out_nodes(self) -> Ints:
        """The corners, any of which an opening may have cut away."""
        return self.corners[self.corners >= 0]

    def whole_rims(self, merged: Bools) -> Rims:
        """The rims, where in the `merged` shells each stretch up to a corner or a door is one side."""
        rims = self.mesh.rims
        goes_on = (rims.edge[1:] == rims.edge[:-1]) & (rims.points[1:, 0] == rims.points[:-1, 1])
        goes_on &= merged[self.of_edge(rims.edge[1:])[0]]
        first, last = (
            rims.take(ends[: len(rims)]) for ends in (np.append(True, ~goes_on), np.append(~goes_on, True))
        )
        points = np.column_stack([first.points[:, 0], last.points[:, 1]])
        return Rims(first.edge, points, np.column_stack([first.along[:, 0], last.along[:, 1]]))

    def edge(self, shell: Any, place: Any) -> Any:
        """The number in the whole model of a shell's edge, whose place in it counts from 0."""
        return shell * self.corners.shape[1] + place

    def of_edge(self, edge: Any) -> tuple[Any, Any]:
        """The shell of an edge, and its place in it."""
        return divmod(edge, self.corners.shape[1])

    def edge_ends(self, edge: Ints) -> Ints:
        """The two nodes of each edge."""
        shell, place = self.of_edge(edge)
        return np.column_stack([self.corner(shell, place), self.corner(shell, place + 1)])

    def corner(self, shell: Ints, place: Ints) -> Ints:
        """The nodes at these places, which count on round each shell."""
        return self.corners[shell, place % (self.corners >= 0).sum(axis=1)[shell]]


@immutable
class Pressures(Rows):
    """Forces per area. They act only where the global coordinate `along` lies within `band`."""

    case: Ints = field(default_factory=no_indices)
    shell: Ints = field(default_factory=no_indices)
    values: Floats = field(default_factory=lambda: np.zeros((0, 4, 3)))  # at the corners of its frame
    axes: Ints = field(default_factory=no_indices)
    along: Ints = field(default_factory=no_indices)
    band: Floats = field(default_factory=lambda: np.zeros((0, 2)))


@immutable
class EdgeLoads(Rows):
    """Forces per length, or settlements, in global axes."""

    case: Ints = field(default_factory=no_indices)
    edge: Ints = field(default_factory=no_indices)
    values: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))  # at the edge's start and end


@immutable
class ShellTemperatures(Rows):
    """Thermal loads on shells."""

    case: Ints = field(default_factory=no_indices)
    shell: Ints = field(default_factory=no_indices)
    values: Floats = field(default_factory=lambda: np.zeros((0, 2)))  # temperature, gradient_z


def line_labels(ends: Ints, points: int) -> Ints:
    """The `side_labels` of lines (lines, 2)."""
    return side_labels(ends[:, 0], ends[:, 1], points)


def side_labels(start: Ints, end: Ints, points: int) -> Ints:
    """A number for each line between two of the points, whichever way it runs."""
    return np.minimum(start, end) * points + np.maximum(start, end)
