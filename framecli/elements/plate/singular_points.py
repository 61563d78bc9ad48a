"""The points at which plate theory gives stresses without limit. They follow from the model, not its results.

Corners are judged by their angle and the restraints of their two sides, after Williams (1952). Arrays have
an axis for the two actions, stretching and then bending. A site is a point as one plane of shells has it.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from framecli.elements.plate.sides import member_sides
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints, Rows, ranges, runs
from framecli.model.model import Model
from framecli.model.shell_results import SingularPoint
from framecli.model.shells import Shells, side_labels

CAUSES = (
    "point load",
    "point support",
    "constraint",
    "truss bar",
    "end of a beam",
    "end or corner of a wall",
    "re-entrant corner",
    "change of edge restraint",
    "blunt supported corner",
    "corner of a change in stiffness",
)
_POINT_FORCES = 4  # the first causes, under which the displacement has no limit either
_RE_ENTRANT = 195.0  # degrees: a slighter kink stands for a curve
_STRAIGHT = 5.0  # degrees
_SHARP_FOLD = 40.0  # degrees: slighter folds are the facets of a curved shell
# By action, the angle past which a corner is singular. A side holds nothing, the first of two motions, the
# second or both: along and across itself in stretching, and its deflection and its slope in bending.
_CRITICAL = np.array(
    [
        [[195, 97, 97, 61], [97, 97, 50, 97], [97, 50, 97, 97], [61, 97, 97, 195]],
        [[195, 95, 97, 85], [95, 95, 50, 129], [97, 50, 95, 97], [85, 129, 97, 195]],
    ]
)
_OF_A_SPAN, _MOST_OF_A_WIDTH = 1 / 40, 1 / 8  # bounds on the radius, which is otherwise the thickness
_SOIL_SPAN = 4  # characteristic lengths
_ACTS = 1e-6  # the squared cosine under which a force or a restraint has no part in a direction
_ONE_LINE = np.cos(np.radians(1.0))  # sides that leave a point so close together are the two of a seam
_HOLDS = 0.25  # the squared cosine past which a restraint holds a side in a direction
_TURNS = 0.25  # the sum of a fold's two directions from a point: a kink of about 15 degrees
_SAME_PLANE = 2  # the decimals to which normals agree


@immutable
class Singularities(Rows):
    """A row for each cause at each point of each shell."""

    point: Ints
    shell: Ints
    cause: Ints  # into CAUSES
    actions: Bools  # (rows, 2)
    case: Ints  # the load case that brings it about, or -1 for any
    is_couple: Bools  # an applied couple that bends the shell, whose rotation there has no limit

    @property
    def is_point_force(self) -> Bools:
        return self.cause < _POINT_FORCES

    def acting(self, factors: Floats) -> Bools:
        """Marks (rows, 2, columns) those that arise under the mixes `factors` of the load cases."""
        loaded = np.vstack([factors != 0, np.ones(factors.shape[1], bool)])[self.case]
        return self.actions[..., None] & loaded[:, None]

    @property
    def place(self) -> Ints:
        """Each row's place among those that are `named`."""
        return np.unique(self.shell * (self.point.max(initial=0) + 1) + self.point, return_inverse=True)[1]

    def named(self, model: Model, shells: Shells, radii: Floats) -> Iterator[SingularPoint]:
        """Each point of each shell once, with its first cause."""
        place = self.place
        order = np.lexsort((self.cause, place))
        for rows in np.split(order, np.flatnonzero(np.diff(place[order])) + 1) if len(order) else ():
            shell, point = self.shell[rows[0]], self.point[rows[0]]
            stretches, bends = np.asarray(self.actions[rows].any(axis=0))
            shears = shells.plates[shells.plate[shell]].shears
            yields = (self.actions[rows] & self.is_point_force[rows, None] & [True, shears]).any()
            words = {"M": bends, "V": bends, "N": stretches, "d": yields or self.is_couple[rows].any()}
            yield SingularPoint(
                shells.names[shell],
                model.nodes.names[point] if point < len(model.nodes.names) else "",
                tuple(model.nodes.xyz[point].tolist()),
                float(radii[shell]),
                CAUSES[self.cause[rows[0]]],
                " ".join(word for word, grows in words.items() if grows),
            )


def zone_radii(model: Model, shells: Shells, areas: Floats) -> Floats:
    """How far round a singular point each shell's values are left out. It owes nothing to the mesh."""
    mesh, count = shells.mesh, len(shells.names)
    area = np.bincount(mesh.shell, areas, count)
    rims = np.linalg.norm(np.diff(model.nodes.xyz[mesh.rims.points], axis=1)[:, 0], axis=1)
    width = 4 * area / np.bincount(shells.of_edge(mesh.rims.edge)[0], rims, count)
    props = np.union1d(model.supports.node[: model.named_supports], model.members.nodes)
    owner = mesh.owner[props]
    bay = np.sqrt(area / np.bincount(owner[owner >= 0], minlength=count).clip(1))
    traits = [(p.thickness, p.material.E * p.thickness**3 / 12, p.foundation[2]) for p in shells.plates]
    thickness, rigidity, subgrade = np.array(traits)[shells.plate].T
    on_soil = (
        _SOIL_SPAN * np.divide(rigidity, subgrade, out=np.full(count, np.inf), where=subgrade > 0) ** 0.25
    )
    least = _OF_A_SPAN * np.min([width, bay, on_soil], axis=0)
    return np.asarray(np.clip(thickness, least, _MOST_OF_A_WIDTH * width))


class Sites:
    """The mesh's points and sides, plane by plane. `bare` points are those that no footprint covers."""

    def __init__(self, model: Model, shells: Shells, bare: Ints) -> None:
        self._model, self._shells, self._bare = model, shells, bare
        mesh, xyz, normals = shells.mesh, model.nodes.xyz, shells.axes[:, 2]
        plane = shells.parallel_groups(_SAME_PLANE)
        first = np.unique(plane, return_index=True)[1]  # a shell in each plane
        # Only corners at the shells' outlines and at the deck's nodes matter.
        notable = np.arange(len(xyz)) < len(model.nodes.names)
        notable[mesh.rims.points] = notable[mesh.opening_sides] = True
        cell, corner = np.nonzero((mesh.cells >= 0) & notable[mesh.cells])
        count, point = 4 - (mesh.cells[cell, 3] < 0), mesh.cells[cell, corner]
        self._far = np.column_stack([mesh.cells[cell, (corner + step) % count] for step in (1, -1)])
        reach = xyz[self._far] - xyz[point, None]
        self._along = reach / np.linalg.norm(reach, axis=2, keepdims=True)
        self._labels = side_labels(point[:, None], self._far, len(xyz))
        self._angles = np.degrees(np.arccos(self._along.prod(axis=1).sum(axis=1).clip(-1, 1)))

        self._shell = np.append(mesh.shell[cell], mesh.shell[mesh.guests.cell])
        labels = np.append(point, mesh.guests.node) * len(first) + plane[self._shell]
        labels, self._site_of = np.unique(labels, return_inverse=True)
        self._site, self._point = self._site_of[: len(cell)], labels // len(first)
        self._normal = normals[first[labels % len(first)]]
        self._angle = np.bincount(self._site, self._angles, len(labels))

        # Each side once for each of its sites, with the number of cells that it has in that plane and in all.
        keys = (self._site[:, None] * len(xyz) + self._far).ravel()
        _, self._sides, self._in_plane = np.unique(keys, return_index=True, return_counts=True)
        _, which, total = np.unique(point[:, None] * len(xyz) + self._far, False, True, True)
        self._folded = total[which.ravel()][self._sides] > self._in_plane
        self._side_site = self._site[self._sides // 2]
        self._direction = self._along.reshape(-1, 3)[self._sides]

    def singularities(self) -> Singularities:
        shells, found = self._shells, [*self._point_forces(), *self._line_ends(), *self._corners()]
        site, actions = (np.concatenate([own[k] for own in found]) for k in (1, 2))
        cause = np.concatenate([np.full(len(own[1]), CAUSES.index(own[0])) for own in found])
        case = np.full(len(site), -1)
        case[: len(self._loaded[0])] = self._model.loads.nodal.case[self._loaded[0]]
        is_couple = np.zeros(len(site), bool)
        is_couple[: len(self._loaded[0])] = self._bending_couples()
        shape = len(self._point), len(shells.names)
        meets = sparse.csr_array((np.ones(len(self._shell)), (self._site_of, self._shell)), shape)
        row, shell = meets[site].nonzero()
        able = np.array([(plate.stretches, plate.bends) for plate in shells.plates])[shells.plate]
        actions = actions[row] & able[shell]
        every = Singularities(
            self._point[site[row]], shell, cause[row], actions, case[row], is_couple[row] & actions[:, 1]
        )
        return every.take(np.flatnonzero(every.actions.any(axis=1)))

    def _at(self, points: Ints) -> tuple[Ints, Ints]:
        """The pairs of a place in `points` and a site there."""
        return ranges(
            np.searchsorted(self._point, points),
            np.bincount(self._point, minlength=len(self._model.nodes.xyz))[points],
        )[::-1]

    @cached_property
    def _loaded(self) -> tuple[Ints, Ints]:
        return self._at(self._model.loads.nodal.node)

    def _bending_couples(self) -> Bools:
        """Which of the `_loaded` have a couple about an axis in the site's plane."""
        load, site = self._loaded
        couples = self._model.loads.nodal.values[load, 3:6]
        bending = np.cross(couples, self._normal[site])
        return np.asarray((bending**2).sum(axis=1) > _ACTS * (couples**2).sum(axis=1))

    def _sum(self, values: Bools | Floats) -> Floats:
        """The sum over each site's sides."""
        total = np.zeros((len(self._point), *values.shape[1:]))
        np.add.at(total, self._side_site, values)
        return total

    def _actions(self, site: Ints, directions: Floats) -> Bools:
        """The actions (sites, 2) that forces and couples drive, from sums (sites, 2, 3, 3) of projections."""
        normal = self._normal[site]
        across = np.einsum("si,skij,sj->sk", normal, directions, normal)
        within = np.einsum("skii->sk", directions) - across
        return np.column_stack([within[:, 0] + across[:, 1], across[:, 0] + within[:, 1]]) > _ACTS

    @cached_property
    def _restraints(self) -> Floats:
        """The sums (2, points, 2, 3, 3) of the projections that supports hold, and that constraints do."""
        model, supports = self._model, self._model.supports
        held = np.zeros((2, len(model.nodes.xyz), 2, 3, 3))
        flags = (supports.fixed | (supports.springs > 0)).reshape(-1, 2, 3).astype(float)
        held[0, supports.node] = np.einsum("ska,sai,saj->skij", flags, supports.axes, supports.axes)
        for constraint in model.constraints:
            flags = np.isin(np.arange(6), constraint.freedoms).reshape(2, 3, 1)
            held[1, list(constraint.nodes)] += flags * np.eye(3)
        return held

    @cached_property
    def _holds(self) -> Ints:
        """What each side holds (sides, 2), as `_CRITICAL` numbers it."""
        along, normal = self._direction, self._normal[self._side_site]
        ends = np.stack([self._point[self._side_site], self._far.ravel()[self._sides]])
        restraints = self._restraints[:, ends].sum(axis=0)

        def held(kind: int, direction: Floats) -> Bools:
            return (np.einsum("si,esij,sj->es", direction, restraints[:, :, kind], direction) > _HOLDS).all(
                axis=0
            )

        stretching = held(0, along) + 2 * held(0, np.cross(normal, along))
        return np.column_stack([stretching, held(0, normal) + 2 * held(1, along)])

    @cached_property
    def _beams(self) -> Floats:
        """How many stretches of members run along the shell from each site."""
        return self._sum(np.isin(self._labels.ravel()[self._sides], member_sides(self._model)))

    def _point_forces(self) -> Iterator[tuple[str, Ints, Bools]]:
        """The loads come first. A force on a beam, or on a line of supports, is spread by it."""
        model, every = self._model, np.arange(len(self._point))
        lines = self._sum(self._holds > 0) > 0
        bare = (np.isin(self._point, self._bare) & (self._beams == 0))[:, None]
        borne = self._sum(np.column_stack([self._holds[:, 0] == 3, self._holds[:, 1] % 2 == 1])) > 0
        row, site = self._loaded
        values = model.loads.nodal.values[row].reshape(-1, 2, 3)
        values = values / np.linalg.norm(values, axis=2, keepdims=True).clip(np.finfo(float).tiny)
        yield "point load", site, self._driven(site, values) & (bare & ~borne)[site]
        for cause, held in zip(("point support", "constraint"), self._restraints, strict=True):
            yield cause, every, self._actions(every, held[self._point]) & bare & ~lines
        ends = model.members.nodes[model.members.truss]
        row, site = self._at(ends.ravel())
        axis = np.diff(model.nodes.xyz[ends[row // 2]], axis=1) * np.array([[1.0], [0.0]])
        axis /= np.linalg.norm(axis[:, :1], axis=2, keepdims=True)
        yield "truss bar", site, self._driven(site, axis) & (bare & ~borne)[site]

    def _driven(self, site: Ints, loads: Floats) -> Bools:
        """The actions (sites, 2) that unit forces and couples (sites, 2, 3) drive. A side that is held along
        or across itself, as by a diaphragm, takes that part of a force."""
        directions = np.stack([self._direction, np.cross(self._normal[self._side_site], self._direction)], 1)
        directions *= np.column_stack([self._holds[:, 0] % 2, self._holds[:, 0] // 2])[..., None]
        held = self._sum(directions.swapaxes(1, 2) @ directions)[site]
        loads = loads.copy()
        loads[:, 0] -= (held @ np.linalg.pinv(held, _ACTS) @ loads[:, 0, :, None])[..., 0]
        return self._actions(site, loads[..., None] * loads[..., None, :])

    def _line_ends(self) -> Iterator[tuple[str, Ints, Bools]]:
        every, free = np.arange(len(self._point)), self._sum(self._holds > 0) == 0
        yield "end of a beam", every, ((self._beams == 1) & np.isin(self._point, self._bare))[:, None] & free
        folds = self._sum(self._folded)
        turns = np.linalg.norm(self._sum(self._folded[:, None] * self._direction), axis=1) > _TURNS
        stops = (folds == 1) & (self._angle > 180 - _STRAIGHT) | (folds == 2) & turns & (
            self._angle > _RE_ENTRANT
        )
        # Each shell clamps the other beside its free edge, and takes its corner force as a point load.
        stops |= (folds == 1) & free.all(axis=1) & (self._beams == 0) & self._on_sharp_fold()
        yield (
            "end or corner of a wall",
            every,
            np.isin(self._point, self._point[stops])[:, None].repeat(2, axis=1),
        )

    def _on_sharp_fold(self) -> Bools:
        site, other = self._at(self._point)
        cosines = np.abs((self._normal[site] * self._normal[other]).sum(axis=1))
        return np.bincount(site, cosines < np.cos(np.radians(_SHARP_FOLD)), len(self._point)) > 0

    def _outer_sides(self) -> Ints:
        """The sides with a cell on one hand only, but for those of a seam between meshes that differ."""
        outer = np.flatnonzero(self._in_plane == 1)
        other, own = ranges(*runs(self._side_site[outer], self._side_site[outer]))
        together = (self._direction[outer[own]] * self._direction[outer[other]]).sum(axis=1) > _ONE_LINE
        return outer[np.bincount(own, together, len(outer)) == 1]

    def _corners(self) -> Iterator[tuple[str, Ints, Bools]]:
        outer = self._outer_sides()
        site, first, count = np.unique(self._side_site[outer], return_index=True, return_counts=True)
        one = self._holds[outer[first]]
        other = self._holds[outer[first + count - 1]]
        angle = self._angle[site, None]
        # A sliding or simple edge is a mirror, so the field carries on smoothly along it and square to it.
        regular = (one == other) & (np.abs(angle - 180) < _STRAIGHT)
        regular |= (one * other == 2) & (np.abs(angle - 90) < _STRAIGHT)
        singular = (angle > _CRITICAL[[0, 1], one, other]) & ~regular
        # What another shell holds a side with is no restraint that the table knows.
        singular &= ~(self._folded[outer[first]] | self._folded[outer[first + count - 1]])[:, None]
        yield "re-entrant corner", site, (angle > _RE_ENTRANT).repeat(2, axis=1) | (count > 2)[:, None]
        yield "change of edge restraint", site, singular & (one != other)
        yield "blunt supported corner", site, singular & (one == other)

        shells = self._shells
        traits = [(p.material.E, p.thickness, *p.modifiers) for p in shells.plates]
        kind = np.unique(traits, axis=0, return_inverse=True)[1].ravel()[shells.plate]
        labels = self._site * len(traits) + kind[self._shell[: len(self._site)]]
        labels, part = np.unique(labels, return_inverse=True)
        site, angle = labels // len(traits), np.bincount(part, self._angles)
        site = np.unique(site[(np.abs(angle - 180) > _STRAIGHT) & (self._angle[site] > angle + _STRAIGHT)])
        site = site[self._angle[site] > _RE_ENTRANT]
        yield "corner of a change in stiffness", site, np.ones((len(site), 2), bool)
