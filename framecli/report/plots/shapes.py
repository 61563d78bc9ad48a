"""Displaced shapes: deflections, modes and mechanisms."""

import numpy as np

from framecli.errors import FramecliError
from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints, first_greatest
from framecli.model.diagrams import Diagrams, horner
from framecli.model.results.figures import DeformedShape
from framecli.model.results.quantities import measured, number
from framecli.report.plots import members, shells
from framecli.report.plots.canvas import Canvas, Points
from framecli.report.plots.choices import VIEWS
from framecli.report.plots.sampling import one_case, points_a_piece, positions
from framecli.report.plots.scene import Scene
from framecli.report.plots.structure import draw_discrete_elements, draw_outline, hull, round_down
from framecli.report.plots.style import BLUE, DASHED, JOINT, PIN, STRUCTURE, Pen, unit, wash
from framecli.report.states import SEEN, TRANSLATIONS

_MOST_MAGNIFIED = 10
_FINE = 201  # points on the piece that moves most, to find how far


@immutable
class Movement:
    """The translations of the points and along the members."""

    points: Floats  # (rows of Nodes.xyz, 3), global
    diagrams: Diagrams
    column: int = 0
    noise: float = 0.0  # no more than this is no movement
    to_scale: bool = False  # it is large, and so is magnified only if it could not be seen
    about: DeformedShape | None = None  # what it is drawn from, in place of the model at rest


class Displaced:
    """A movement, magnified until it can be seen."""

    def __init__(self, scene: Scene, movement: Movement, magnify: float | None = None) -> None:
        self.scene, self._points, self._about = scene, movement.points, movement.about
        self._nodes = scene.model.nodes.xyz + (movement.about.points if movement.about else 0.0)
        self._curves = curves = one_case(movement.diagrams, scene.members, TRANSLATIONS, movement.column)
        self._rest, self._moves = self._sampled(np.arange(len(curves.member)), points_a_piece(scene))
        self.peak, self._peak_from, self._peak_move = self._furthest()
        self.peak *= self.peak > movement.noise
        reach = np.clip(scene.reach, 0.06 * max(scene.width, scene.height), 45.0)
        self.factor = magnify or (round_down(reach / (scene.scale * self.peak)) if self.peak else 0.0)
        if movement.to_scale and not magnify and self.peak > SEEN * scene.model.size:
            self.factor = 1.0
        elif self.factor * self.peak > _MOST_MAGNIFIED * scene.model.size:
            raise FramecliError(
                f"the deflections would be over {_MOST_MAGNIFIED} times the model's size; lower --magnify"
            )

    def _sampled(self, piece: Ints, count: int) -> tuple[Floats, Floats]:
        curves, t = self._curves, np.linspace(0, 1, count)
        local = horner(curves.coefficients[:, :, piece], t)
        return self._global(curves.member[piece, None], positions(curves, t)[piece], local)

    def _global(self, member: Ints, position: Floats, local: Floats) -> tuple[Floats, Floats]:
        geometry = self.scene.model.geometry
        axes, start = geometry.axes_at(member, position), geometry.point_at(member, position)
        if self._about and position.size:
            places = np.broadcast_to(member, position.shape).ravel(), position.ravel()
            shift = self._about.diagrams.at(*places)[TRANSLATIONS].reshape(local.shape)
            start = start + np.einsum("i...,...ij->...j", shift, axes)
        return start, np.einsum("i...,...ij->...j", local, axes)

    def _furthest(self) -> tuple[float, Floats, Floats]:
        """The largest movement, where it starts, and its vector."""
        shown = self.scene.points
        rest, moves = [self._nodes[shown]], [self._points[shown]]
        if len(self._moves):
            sizes = np.linalg.norm(self._moves, axis=-1).max(axis=1)
            fine = self._sampled(np.argsort(-sizes, kind="stable")[:20], _FINE)
            rest.append(fine[0].reshape(-1, 3))
            moves.append(fine[1].reshape(-1, 3))
        start, move = np.concatenate(rest), np.concatenate(moves)
        k = first_greatest(np.linalg.norm(move, axis=1))
        return float(np.linalg.norm(move[k])), start[k], move[k]

    def on_member(self, member: Ints, position: Floats) -> Points:
        curves = self._curves
        inwards = position < self.scene.model.geometry.length[member] / 2
        piece = np.where(inwards, curves.piece_at(member, position), curves.piece_at(member, position, False))
        rest, moves = self._global(member, position, curves.values(piece, position)[..., 0])
        return self.scene.at(rest + self.factor * moves)

    def draw(self, canvas: Canvas, colour: str) -> None:
        scene = self.scene
        draw_outline(canvas, scene, ghost=True)
        xyz = self._nodes + self.factor * self._points
        if self._about:
            canvas.lines(scene.at(self._rest), Pen(colour, 0.5, STRUCTURE, dashes=DASHED))
        if len(scene.cells):
            shells.draw_moved(canvas, scene, xyz, colour)
        for constraint in scene.model.constraints if not scene.is_crowded else ():
            nodes = [node for node in constraint.nodes if scene.points[node]]
            if constraint.kind == "rigid" and len(nodes) > 1:
                ring = hull(scene.at(xyz[nodes]))
                canvas.polygons(ring, wash(colour, 0.08))
                canvas.polygons(ring, Pen(colour, 0.6, STRUCTURE))
        draw_discrete_elements(canvas, scene, scene.at(xyz), colour)
        if len(self._curves.member):
            self._draw_members(canvas, xyz, colour)

    def _draw_members(self, canvas: Canvas, xyz: Floats, colour: str) -> None:
        scene, member = self.scene, self._curves.member
        pen = members.member_pen(scene, 0.9)._replace(colour=colour)
        lines = members.in_sight(canvas, scene, self._rest + self.factor * self._moves, self._rest, pen)
        members.receding(canvas, scene, lines, member, pen)
        # Offsets, and the gaps that open at sliding releases.
        ends = (scene.model.geometry.length[scene.members, None] * [0, 1]).ravel()
        joints = scene.at(xyz[scene.model.members.nodes[scene.members].ravel()])
        links = np.column_stack([joints, self.on_member(np.repeat(scene.members, 2), ends)])
        apart = np.abs(links[:, 1] - links[:, 0]) > 0.3
        offset = scene.model.members.offsets[scene.members].any(axis=2).ravel()
        canvas.lines(links[apart & offset], pen)
        canvas.lines(links[apart & ~offset], Pen(colour, 0.6, STRUCTURE, dashes=DASHED))
        members.draw_hinges(
            canvas, scene, self.on_member(*members.hinge_places(scene)), PIN._replace(colour=colour)
        )

    def mark_peak(self, canvas: Canvas, text: str, colour: str) -> None:
        place = complex(self.scene.at(self._peak_from + self.factor * self._peak_move))
        canvas.circles(place, 2.0, Pen(colour, 0.3, JOINT + 0.5, colour))
        way = complex(self.scene.along(self._peak_move / self.peak))
        canvas.label(
            text, place, way, gap=5, priority=1, colour=colour, bold=True, backed=len(self.scene.cells) > 0
        )

    @property
    def is_hidden(self) -> bool:
        """Whether it is mostly along the line of sight."""
        moves = np.concatenate([self._points[self.scene.points], self._moves.reshape(-1, 3)])
        return bool(np.abs(self.scene.along(moves)).max() < 0.3 * self.peak)


def deflection_picture(scene: Scene, movement: Movement) -> Canvas:
    canvas, shape = Canvas(), visible(scene, movement, scene.choices.magnify)
    shape.draw(canvas, BLUE)
    if not shape.peak:
        canvas.notes.append("nothing moves")
        return canvas
    largest = measured(shape.peak, unit("displacement", scene.model))
    shape.mark_peak(canvas, largest, BLUE)
    canvas.notes.append(f"largest displacement {largest}, drawn ×{number(shape.factor)}")
    return canvas


def visible(scene: Scene, movement: Movement, magnify: float | None = None) -> Displaced:
    """The movement as displaced: from an oblique view instead, if our own choice would hide it."""
    shape = Displaced(scene, movement, magnify)
    if shape.is_hidden and not (scene.choices.view or scene.is_oblique):
        return Displaced(scene.with_choices(view=VIEWS["3d"]), movement, magnify)
    return shape
