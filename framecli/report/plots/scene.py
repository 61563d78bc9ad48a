"""Which part of the model is drawn, from where, and how large."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from framecli.errors import FramecliError, listing
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.model import Model
from framecli.report.plots.canvas import Box, Points, heading
from framecli.report.plots.choices import FACING, VIEWS, Choices, Cut
from framecli.report.plots.style import NEGLIGIBLE
from framecli.report.states import cell_corners

WIDTH, HEIGHT, STRIP_WIDTH = 330.0, 250.0, 560.0
END_ON = 0.2  # a unit vector that is shorter than this on the paper points at the viewer
_PAGE_WIDTH = 430.0  # that a strip fills in a report
_FEW_PARTS = 30  # members and shells: more are hard to read in an oblique view
_LEVEL = 0.999  # the upward share of the normal of a level shell
_ARC_POINTS = 49
CUT_TOLERANCE = 1e-4  # of the model's size
_CROWDED = 9.0  # points between lines, below which they merge


class Scene:
    """The part of a model that is shown, and its projection. Its middle lies at 0 on the paper."""

    def __init__(self, model: Model, choices: Choices) -> None:
        self.model, self.choices = model, choices
        self.members, self.cells, self.points = _selection(model, choices)
        self.nodes = np.flatnonzero(self.points[: len(model.nodes.names)])
        self._across, self.eye = _camera(*self._view())
        lines = [self.along(model.geometry.point_at(*self.stations(part))) for part in self.by_curvature()]
        places = [self.along(model.nodes.xyz[self.points]), *(line.ravel() for line in lines)]
        if model.type.axisymmetric:
            places.append(1j * places[0].imag)
        box = Box.around(np.concatenate(places))
        self.is_strip = box.width > 3.5 * box.height
        length = sum(np.abs(np.diff(line)).sum() for line in lines)
        self._centre, self.scale = box.centre, self._fitted(box, length) * choices.size
        self.width, self.height = box.width * self.scale, box.height * self.scale
        # About half the distance between neighbouring members, which symbols and diagrams have to share.
        self.room = _room(self.width, self.height, length * self.scale)
        self.symbol = float(np.clip(self.room / 34, 0.4, 1.0))
        reach = max(0.6 * self.room, 0.22 * model.typical_length * self.scale)
        if not (self.is_oblique or model.type.plane):
            reach = min(reach, 1.2 * self.room)  # long members may lie close together, as purlins do
        self.reach = float(np.clip(reach, 6.0, 34.0 if self.is_oblique else 42.0))

    def _view(self) -> tuple[float, float]:
        if self.model.type.plane:
            return VIEWS["plan"]
        if self.choices.view:
            return self.choices.view
        if self.choices.cut:
            return VIEWS[FACING[self.choices.cut.axis]]
        # A plane model that is set in space is best seen square on.
        upright = [
            axis
            for axis in (0, 1)
            if axis not in self.model.freedoms and not np.ptp(self.model.nodes.xyz[:, axis])
        ]
        return VIEWS[FACING[upright[-1]] if upright else "3d"]

    def _fitted(self, box: Box, length: float) -> float:
        least = NEGLIGIBLE * self.model.size
        if max(box.width, box.height) < least:
            return HEIGHT / self.model.size
        if self.choices.paper:
            width, height = self.choices.paper
            return min(
                (_PAGE_WIDTH if self.is_strip else width) / max(box.width, least),
                height / max(box.height, least),
            )
        scale = min(
            (STRIP_WIDTH if self.is_strip else WIDTH) / max(box.width, least), HEIGHT / max(box.height, least)
        )
        room = _room(box.width * scale, box.height * scale, length * scale)
        if self.is_strip:
            return scale * float(np.clip(34 / room, 1.0, 1.6))
        for_symbols = min(100 / (self.model.typical_length * scale), 1.45)
        return scale * float(np.clip(max(34 / room, for_symbols), 1.0, 1.6 if self.is_oblique else 2.2))

    @property
    def is_oblique(self) -> bool:
        return bool(np.abs(self.eye).max() < 0.999)

    @property
    def is_crowded(self) -> bool:
        return self.room < _CROWDED

    @property
    def is_dense(self) -> bool:
        """Whether the view is oblique, and has so many parts that elevations and plans are easier to read."""
        return self.is_oblique and len(self.members) + len(self.shells) > _FEW_PARTS

    @cached_property
    def level_shells(self) -> Bools:
        """A flag for each shell of the model, which is set for a floor."""
        shells = self.model.shells
        return np.abs(shells.axes[:, 2, 2]) > _LEVEL if shells else np.zeros(0, bool)

    @cached_property
    def has_storeys(self) -> bool:
        """Whether floors stand over each other in an oblique view, where they would hide all else."""
        if not (self.model.shells and self.is_oblique):
            return False
        floors = self.shells[self.level_shells[self.shells]]
        heights = self.model.nodes.xyz[self.model.shells.corners[floors, 0], 2]
        return len(np.unique((heights / (CUT_TOLERANCE * self.model.size)).round())) > 1

    @property
    def is_free(self) -> bool:
        """Whether the view is oblique, and the user has left us the choice of what to show."""
        choices = self.choices
        return self.is_oblique and not (choices.view or choices.cut or choices.members or choices.shells)

    @property
    def needs_cutting(self) -> bool:
        """Whether what is drawn on the members would be unreadable, and the user has left us the choice."""
        return self.is_free and self.room < 14

    def with_choices(self, **changes: Any) -> "Scene":
        return Scene(self.model, replace(self.choices, **changes))

    def along(self, vectors: Floats) -> Points:
        """Directions on the paper, foreshortened."""
        return vectors @ self._across

    def at(self, xyz: Floats) -> Points:
        return (self.along(xyz) - self._centre) * self.scale

    def on_member(self, member: Ints, position: Floats) -> Points:
        return self.at(self.model.geometry.point_at(member, position))

    def member_line(self, member: int) -> Points:
        return self.on_member(*self.stations(np.array([member])))[0]

    def member_axes(self, member: Ints, position: Floats) -> Points:
        """Local x, y and z on the paper, as (..., 3)."""
        return self.along(self.model.geometry.axes_at(member, position))

    def by_curvature(self) -> list[Ints]:
        """The straight members and the arcs, as far as there are any."""
        curved = self.model.geometry.curvature[self.members].any(axis=1)
        return [part for part in (self.members[~curved], self.members[curved]) if len(part)]

    def stations(self, members: Ints) -> tuple[Ints, Floats]:
        """Enough positions along these members to draw their lines through."""
        geometry = self.model.geometry
        may_be_hidden = len(self.cells) and len(members) < 2000 and not self.has_storeys
        count = _ARC_POINTS if may_be_hidden or geometry.curvature[members].any() else 2
        return members[:, None], geometry.length[members, None] * np.linspace(0, 1, count)

    def sideways(self, member: Ints, position: Floats, axis: int) -> tuple[Points, bool]:
        """Local y or z on the paper for rows of positions, and whether any had to be laid flat to be seen."""
        axes = self.member_axes(member[:, None], position)
        tangent, side = heading(axes[..., 0], 1), axes[..., axis]
        seen = np.zeros(len(self.model.members.names))
        np.maximum.at(seen, member, np.abs((side * tangent.conj()).imag).max(axis=1))
        hidden = seen[member] < END_ON
        # What points at the viewer is turned to point up the page, or else to its left.
        chord = self.member_axes(member, self.model.geometry.length[member] / 2)[:, 0]
        upwards = np.where((chord * np.exp(-0.01j)).real > 0, 1j, -1j)
        facing = np.where(self.model.geometry.axes[member, axis] @ self.eye < 0, -1, 1)
        flat = tangent * (upwards * facing)[:, None]
        return np.where(hidden[:, None], flat, side), bool(hidden.any())

    @cached_property
    def shows_member(self) -> Bools:
        return np.isin(np.arange(len(self.model.members.names)), self.members)

    @cached_property
    def places(self) -> Points:
        """Where every node and mesh point lies on the paper."""
        return self.at(self.model.nodes.xyz)

    def spokes(self, node: int) -> Floats:
        """The directions in which the members and shells shown leave a node, as (spokes, 3)."""
        nodes, directions = self._spokes
        return directions[np.searchsorted(nodes, node) : np.searchsorted(nodes, node, "right")]

    @cached_property
    def _spokes(self) -> tuple[Ints, Floats]:
        model, shown = self.model, self.members
        ends = model.geometry.length[shown, None] * [0.0, 1.0]
        tangents = model.geometry.axes_at(shown[:, None], ends)[:, :, 0] * np.array([[1.0], [-1.0]])
        nodes, directions = [model.members.nodes[shown].ravel()], [tangents.reshape(-1, 3)]
        for member, joints in model.members.via.items():
            for position, node in joints if self.shows_member[member] else ():
                tangent = model.geometry.axes_at(np.array(member), np.array(position))[0]
                nodes.append(np.array([node, node]))
                directions.append(np.array([tangent, -tangent]))
        if len(self.cells):
            corners = model.nodes.xyz[self.corners]
            inwards = (corners.mean(axis=1, keepdims=True) - corners).reshape(-1, 3)
            nodes.append(self.corners.ravel())
            directions.append(inwards / np.linalg.norm(inwards, axis=1, keepdims=True))
        order = np.argsort(np.concatenate(nodes), kind="stable")
        return np.concatenate(nodes)[order], np.concatenate(directions)[order]

    def clear_side(self, node: int) -> complex:
        """The middle of the widest gap between the members at a node."""
        angles = np.sort(np.angle(self.along(self.spokes(node))))
        if not len(angles):
            return 1j
        gaps = np.diff(angles, append=angles[0] + 2 * np.pi)
        middles = np.exp(1j * (angles + gaps / 2))
        return complex(middles[np.argmax(gaps + 0.01 * middles.imag)])

    @cached_property
    def corners(self) -> Ints:
        """The four points of each cell shown; a triangle's fourth repeats its first."""
        return cell_corners(self.model)[self.cells]

    @cached_property
    def shells(self) -> Ints:
        return np.unique(self.model.shells.mesh.shell[self.cells]) if self.model.shells else self.cells


def _room(width: float, height: float, length: float) -> float:
    return max(width, 130.0) * max(height, 130.0) / max(length, 1.0)


def _camera(azimuth: float, elevation: float) -> tuple[Points, Floats]:
    """What each global axis becomes on the paper, and the direction of the viewer."""
    turn, tilt = np.radians([azimuth, elevation])
    right = np.array([np.cos(turn), np.sin(turn), 0.0])
    eye = np.array([np.sin(turn) * np.cos(tilt), -np.cos(turn) * np.cos(tilt), np.sin(tilt)])
    return (right + 1j * np.cross(eye, right)).round(14), eye.round(14)


def _selection(model: Model, choices: Choices) -> tuple[Ints, Ints, Bools]:
    """The members, the cells of shells, and a flag for each node and mesh point."""
    points, corners = np.ones(len(model.nodes.xyz), bool), cell_corners(model)
    if choices.cut:
        points = _on_plane(model, choices.cut)
    members, cells = (np.asarray(points[ends].all(axis=1)) for ends in (model.members.nodes, corners))
    if choices.members is not None or choices.shells is not None:
        members &= np.array([name in (choices.members or ()) for name in model.members.names], bool)
        if model.shells:
            cells &= np.array([name in (choices.shells or ()) for name in model.shells.names])[
                model.shells.mesh.shell
            ]
        points = np.zeros_like(points)
        points[corners[cells]] = True
        points[model.members.nodes[members]] = True
        points[[node for k, joints in model.members.via.items() if members[k] for _, node in joints]] = True
    if choices.cut and not (members.any() or cells.any()):
        raise FramecliError(_nothing_on(model, choices), model.locate())
    return np.flatnonzero(members), np.flatnonzero(cells), points


def _on_plane(model: Model, cut: Cut) -> Bools:
    return np.abs(model.nodes.xyz[:, cut.axis] - cut.value) <= CUT_TOLERANCE * model.size


def _nothing_on(model: Model, choices: Choices) -> str:
    assert choices.cut
    if choices.members is not None or choices.shells is not None:
        return f"none of the members or shells named lies on {choices.cut}"
    levels = model.nodes.xyz[:, choices.cut.axis]
    parts = [levels[model.members.nodes], levels[cell_corners(model)]]
    flat = [part[np.ptp(part, axis=1) <= CUT_TOLERANCE * model.size, 0] for part in parts]
    known = dict.fromkeys(f"{level + 0.0:.6g}" for level in np.unique(np.concatenate(flat)))
    hint = f"; there are some at {listing(known, 24)}" if known else ""
    return f"no member or shell lies on {choices.cut}{hint}"
