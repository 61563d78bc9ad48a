"""The ties between members and shells.

A force or a couple at one point of a shell moves that point without limit as the mesh is refined. So where
members frame in, the shell has a point of its own, and the node is tied exactly to the shell's mean motion
over their footprints. Whatever else is at the node, such as a load or a support, acts through the same tie.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from framecli.elements.block import Block
from framecli.elements.family import InnerJoints
from framecli.elements.plate.joints.arms import member_arms
from framecli.elements.plate.joints.corner_joints import CornerJoints
from framecli.elements.plate.joints.fit import NormalEquations, mean_motion, normal_equations
from framecli.elements.plate.joints.footprint import Contact, Footprint, Sheet
from framecli.elements.plate.joints.local_give import unresolved_give
from framecli.elements.plate.joints.sections import LocalSection, MemberSections
from framecli.elements.plate.joints.spreading import MembersAlong
from framecli.elements.plate.joints.surroundings import Surroundings
from framecli.errors import Problem
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.freedoms import component_lengths, joint_freedoms
from framecli.model.model import Model
from framecli.model.shells import Shells

_STEEP = 0.6  # the squared sine past which a member stands on a shell; no common slope is near it
_NONE = 1e-12  # the square of a direction's part in some others, under which it has none
_NO_GIVE = 1e-8  # of the give in another direction
_NO_SIZE = 1e-6  # of the model's size: a section this small is a point
_MOST_OF_A_SHELL = 0.25  # of its diagonal: a larger footprint from properties alone is doubted


class Tie(NamedTuple):
    """A node's motion in terms of that of the mesh."""

    point: int
    size: float
    spread: bool  # nothing is left to members that run along the shell
    points: Ints
    shares: Floats  # (points, 6, 6)
    directions: Floats  # (6, 6): those that are tied, as rows; the rest are 0
    stiffness: Floats  # (6,): in each of those, of the give that the mesh misses; 0 where the tie is rigid


class MemberJoints:
    """All the joints at which members frame into shells.

    `points` are their mesh points and `sizes` the longer sides of their footprints. `joint` gives, for every
    point of the model, the joint that the shells are attached to there.
    """

    def __init__(self, model: Model, shells: Shells, first_joint: int) -> None:
        self._model, self._shells, self._sections = model, shells, MemberSections(model)
        self._oversized: dict[int, float] = {}
        self._ties = [] if model.members.truss.all() else list(self._find())
        self.points = np.array([tie.point for tie in self._ties], np.int64)
        self.sizes = np.array([tie.size for tie in self._ties])
        self.inner_joints = InnerJoints(model.nodes.xyz[self.points], shells.mesh.owner[self.points])
        self.joint = np.arange(len(model.nodes.xyz))
        self.joint[self.points] = first_joint + np.arange(len(self.points))

    @cached_property
    def concentrated(self) -> Ints:
        """The mesh points that may still take a force at a point, so that the shells' stresses there have no
        limit: bare loads, masses, supports and constraints, truss bars, and ends of members along a shell."""
        model = self._model
        acting = [
            model.members.nodes.ravel(),
            model.loads.nodal.node,
            model.supports.node[: model.named_supports],
        ]
        acting += [np.array(constraint.nodes) for constraint in model.constraints]
        acting += [] if model.masses is None else [np.flatnonzero(model.masses.any(axis=1))]
        points = np.setdiff1d(np.concatenate(acting), [tie.point for tie in self._ties if tie.spread])
        return points[(points < len(model.nodes.names)) & (self._shells.mesh.owner[points] >= 0)]

    def blocks(self) -> list[Block]:
        """The ties, as rows that mostly cannot deform. Those of like size share a block, to save padding."""
        groups: dict[int, list[Tie]] = {}
        for tie in self._ties:
            groups.setdefault(len(tie.points).bit_length(), []).append(tie)
        return [self._block(ties) for ties in groups.values()]

    def warnings(self) -> Iterator[Problem]:
        if not self._model.members.truss.all():
            yield from self._along.warnings()
            yield from self._corners.warnings()
        for member, size in self._oversized.items():
            name = self._model.members.names[member]
            message = (
                f"member {name} has the properties of a section {size:.3g} deep, so its forces are spread "
                "that widely over the shell that it meets; give its section a `shape`, and stiffen it with "
                "`modifiers`"
            )
            yield Problem(message, self._model.locate("members", name))

    def _block(self, ties: list[Tie]) -> Block:
        kept = list(self._model.type.freedoms)
        joints = np.repeat([[tie.point] for tie in ties], 1 + max(len(tie.points) for tie in ties), axis=1)
        rows = np.zeros((*joints.shape, 6, 6))
        for k, tie in enumerate(ties):
            used = slice(1, 1 + len(tie.points))
            joints[k, used] = self.joint[tie.points]
            rows[k, 0], rows[k, used] = tie.directions, -tie.directions @ tie.shares
        deformation = rows[..., kept].swapaxes(1, 2).reshape(len(ties), 6, -1)
        lengths = component_lengths(self._model.typical_length)
        tied, stiffness = deformation.any(axis=2), np.array([tie.stiffness for tie in ties])
        return Block(
            joint_freedoms(joints, tuple(kept)),
            deformation,
            stiffness[..., None] * np.eye(6),
            tied * lengths,
            tied * (stiffness == 0) * self._shells.tie_flexibility / lengths**2,
        )

    def _find(self) -> Iterator[Tie]:
        self._mesh = mesh = Surroundings(self._model, self._shells)
        self._arms = arms = member_arms(self._model, self._sections, mesh.meshed, mesh.origin)
        self._axes = arms.axes(self._model)
        self._offsets = (
            self._model.geometry.point_at(arms.member, arms.position) - self._model.nodes.xyz[arms.point]
        )
        arm, cell, along = mesh.runs_along(arms)
        point = arms.point[arm]
        self._along = MembersAlong(
            self._model, self._sections, arms, self._axes, np.unique(arm[along]), mesh.origin
        )
        self._corners = CornerJoints(self._model, self._sections, arms, self._axes, mesh)
        for joint in np.unique(point[~along & arms.sized[arm]]).tolist():
            pairs = slice(*np.searchsorted(point, [joint, joint + 1]))
            if tie := self._tie(joint, arm[pairs], cell[pairs], along[pairs]):
                yield tie

    def _tie(self, point: int, arm: Ints, cell: Ints, along: Bools) -> Tie | None:
        """The tie at a point, from the pairs of its arms and its cells."""
        mesh, around = self._mesh, np.unique(cell)
        held = mesh.held_along_a_line(point, around)
        parts, sizes, spread, give = list[NormalEquations](), [], True, np.zeros((3, 3))
        for cells, normal in mesh.planes(around):
            plate = self._shells.plates[mesh.plate[cells[mesh.thickness[cells].argmax()]]]
            wall = plate.thickness if self._model.type.plane else None
            lying, framing = (arm[(cell == cells[0]) & chosen] for chosen in (along, ~along))
            sides = {k: self._section(k).sides(wall) for k in framing[self._arms.sized[framing]].tolist()}
            sides = {k: pair for k, pair in sides.items() if pair.min() > _NO_SIZE * self._model.size}
            if not sides:
                continue
            size = float(max(pair.max() for pair in sides.values()))
            edgewise = bool(((self._axes[list(sides), 0] @ normal) ** 2 < _STEEP).any())
            carried = self._along.carried(lying, plate, normal, size, edgewise)
            spread &= not carried.any()
            free = _null_space(held + carried)
            free = free.T @ free
            if np.trace(free @ self._resisted(cells)) < _NONE:
                continue
            near, sheet = mesh.sheet(point, cells, normal, 2 * size + plate.thickness)
            prints = {
                k: sheet.footprint(
                    self._footprint_axes(k, cells, normal), pair, plate.thickness, self._offsets[k]
                )
                for k, pair in sides.items()
            }
            contacts = [part for own in prints.values() for part in (own.edge, own.face)]
            contact = Contact(*map(np.concatenate, zip(*contacts, strict=True)))
            plates = [self._shells.plates[k] for k in mesh.plate[near]]
            parts.append(normal_equations(sheet, contact, plates, size, free))
            turn = free[3:, 3:] @ normal
            if plate.stretches and turn @ turn > _NONE:
                missed = self._give(point, sheet, prints) / (plate.material.E * plate.thickness)
                give += missed * np.outer(turn, turn)
                has_flange = mesh.any_stretch(np.setdiff1d(around, cells))
                if held[:3, :3].any() or not has_flange:
                    self._corners.note(sheet, prints, missed)
            sizes.append(size)
            self._note_oversized(sides, cells)
        if not parts or not (mean := mean_motion(point, parts, max(sizes))):
            return None
        resisted, passed = self._resisted(around), _null_space(mesh.hinge_lines[point])
        resisted[3:, 3:] = passed.T @ passed @ resisted[3:, 3:] @ passed.T @ passed
        return Tie(point, max(sizes), spread, *mean, *self._directions(resisted, give))

    def _footprint_axes(self, arm: int, cells: Ints, normal: Floats) -> Floats:
        """An arm's axes; but the square that stands for a round section is set square to the shell."""
        if not self._section(arm).is_round:
            return self._axes[arm]
        along = self._axes[arm, 0]
        across = np.cross(along, self._mesh.longest_edge(cells) if (along @ normal) ** 2 > _STEEP else normal)
        across /= np.linalg.norm(across)
        return np.array([along, across, np.cross(along, across)])

    def _give(self, point: int, sheet: Sheet, prints: dict[int, Footprint]) -> float:
        """The `unresolved_give` under the stiffest of the footprints that are on an unsupported edge."""
        gives = []
        for arm, own in prints.items():
            if len(own.edge.cell):
                under = sheet.points_under(own.edge)
                supported = self._mesh.on_supported_edge(point, under, self._axes[arm, 0])
                gives.append(0.0 if supported else unresolved_give(sheet, own))
        return min(gives, default=0.0)

    def _directions(self, resisted: Floats, give: Floats) -> tuple[Floats, Floats]:
        """The `directions` and `stiffness` of a tie. A rotation that the shell does not resist is left out,
        since a released member may leave it open too."""
        unresisted, scale = _null_space(resisted[3:, 3:]), np.trace(give) or 1.0
        values, turns = np.linalg.eigh(give / scale - unresisted.T @ unresisted)
        directions, stiffness = np.eye(6), np.zeros(6)
        directions[3:, 3:] = (turns * (values > -0.5)).T
        directions[:, ~np.isin(np.arange(6), self._model.type.freedoms)] = 0.0
        np.divide(1 / scale, values, out=stiffness[3:], where=values > _NO_GIVE)
        return directions, stiffness

    def _section(self, arm: int) -> LocalSection:
        return self._arms.section(self._sections, arm)

    def _resisted(self, cells: Ints) -> Floats:
        """The sum (6, 6) of the projections on the directions in which some cells are stiff."""
        plates = [self._shells.plates[k] for k in self._mesh.plate[cells]]
        stretches, bends = np.array([(plate.stretches, plate.bends) for plate in plates]).T[..., None, None]
        normals = self._mesh.normals[cells]
        across = normals[:, :, None] * normals[:, None]
        within, total = np.eye(3) - across, np.zeros((6, 6))
        total[:3, :3] = (stretches * within + bends * across).sum(axis=0)
        total[3:, 3:] = (stretches * across + bends * within).sum(axis=0)
        return total

    def _note_oversized(self, sides: dict[int, Floats], cells: Ints) -> None:
        model, mesh = self._model, self._shells.mesh
        for arm, pair in sides.items():
            member = int(self._arms.member[arm])
            if not self._section(arm).shapes and pair.max() > model.geometry.length[member]:
                xyz = model.nodes.xyz[mesh.corners[np.isin(mesh.shell, mesh.shell[cells])].ravel()]
                if pair.max() > _MOST_OF_A_SHELL * np.linalg.norm(np.ptp(xyz, axis=0)):
                    self._oversized[member] = pair.max()


def _null_space(projections: Floats) -> Floats:
    """The unit directions, as rows, that have no part in a sum of projections."""
    values, vectors = np.linalg.eigh(projections)
    return vectors[:, values < _NONE].T
