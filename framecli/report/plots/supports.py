"""The symbols of supports, turned with their axes and kept clear of the members."""

import numpy as np

from framecli.model.arrays import Floats
from framecli.model.kinds import FREEDOMS
from framecli.report.plots import shells, symbols
from framecli.report.plots.canvas import Canvas, heading
from framecli.report.plots.scene import END_ON, Scene
from framecli.report.plots.style import GHOST, GREY, INK, OUTLINE, PALE, PIN, SMALL, THIN, Pen

_MOST_NOTES = 30


def draw_supports(canvas: Canvas, scene: Scene, notes: bool = False) -> None:
    """Draws the supports. `notes` lists the freedoms held wherever the symbol does not tell them all."""
    model = scene.model
    shells.draw_edge_supports(canvas, scene)
    rows = np.flatnonzero(scene.points[model.supports.node[: model.named_supports]])
    for row in rows.tolist():
        support = _SupportSymbol(canvas, scene, row)
        support.draw()
        if notes and len(rows) <= _MOST_NOTES:
            support.annotate()


class _SupportSymbol:
    """The symbol of one support, made up from what it holds, springs and damps."""

    def __init__(self, canvas: Canvas, scene: Scene, row: int) -> None:
        supports = scene.model.supports
        self.canvas, self.scene, self.size = canvas, scene, scene.symbol
        node = int(supports.node[row])
        self.at, self.axes, self.spokes = complex(scene.places[node]), supports.axes[row], scene.spokes(node)
        self.moves = [k for k in scene.model.freedoms if k < 3]
        self.turns = [k for k in scene.model.freedoms if k >= 3]
        self.held = [k for k in scene.model.freedoms if supports.fixed[row, k]]
        self.sprung = [k for k in scene.model.freedoms if supports.springs[row, k]]
        places = (dashpot.place for dashpot in scene.model.dashpots)
        self.damped = [place.freedom for place in places if (place.block, place.index) == ("supports", row)]
        self.clamped = bool(self.turns) and set(self.turns) <= set(self.held)
        self.seen = [k for k in range(3) if abs(scene.along(self.axes[k])) > END_ON]
        self._from_above = not scene.model.type.plane and abs(scene.eye[2]) > 0.99

    def draw(self) -> None:
        if self.moves and set(self.moves) <= set(self.held):
            self._built_in() if self.clamped else self._pinned()
        else:
            ways = [self._side(k) for k in self.held if k in self.seen]
            for way in ways:
                self._link(way) if len(ways) > 1 else self._roller(way)
            if self.held and not ways:
                self._block()
        for k in self.sprung:
            if k in self.seen:
                self._spring(self._side(k))
        for k in self.damped:
            if k in self.seen:
                self._dashpot(self._side(k), beside_spring=k in self.sprung)
        if any(k not in self.seen for k in (*self.sprung, *self.damped)):
            self._coil()

    def annotate(self) -> None:
        turns_held = {k for k in self.held if k >= 3}
        moves_held = len(self.held) - len(turns_held)
        plain = moves_held in (0, 1, len(self.moves)) and (self.clamped or not turns_held)
        if not self.scene.model.type.plane and not (plain and max(self.sprung, default=0) < 3):
            words = [FREEDOMS[k] for k in self.held] + [f"k({FREEDOMS[k]})" for k in self.sprung]
            words += [f"c({FREEDOMS[k]})" for k in self.damped]
            self.canvas.label(" ".join(words), self.at, -1j, gap=19 * self.size, size=SMALL, colour=GREY)

    def _crowding(self, direction: Floats) -> float:
        """How nearly a member leaves in this direction."""
        return float((self.spokes @ direction).max(initial=-1.0))

    def _side(self, axis: int) -> complex:
        """The side for the symbol along one of its axes: below or to the left, unless a member is there."""
        direction = self.axes[axis]
        way = complex(heading(self.scene.along(direction)))
        if way.imag + 0.1 * way.real > 0:
            direction, way = -direction, -way
        return -way if self._crowding(direction) > max(self._crowding(-direction), 0.5) + 0.01 else way

    def _clearest(self, enough: float) -> tuple[int, Floats]:
        """The axis and direction of the ground: down, if no member lies nearer to that than `enough`."""
        options = [(k, sign * self.axes[k]) for k in self.seen for sign in (-1, 1)]
        lowest = min(options, key=lambda option: self.scene.along(option[1]).imag)
        if self._crowding(lowest[1]) < enough:
            return lowest
        return min(options, key=lambda option: round(self._crowding(option[1]), 6))

    def _built_in(self) -> None:
        axis, direction = self._clearest(-0.5)
        if not (self.scene.is_oblique or self._from_above):
            symbols.ground(
                self.canvas, self.at, heading(self.scene.along(direction)), 12 * self.size, self.size
            )
            return
        sides = (
            np.array([0.6, 0.6j])
            if self._from_above
            else self.scene.along(np.delete(self.axes, axis, axis=0))
        )
        first, second = 8 * self.size * sides
        plate = self.at + np.array([first + second, first - second, -first - second, second - first])
        self.canvas.polygons(plate, Pen(INK, 0.7, GHOST, PALE))

    def _pinned(self) -> None:
        if self._from_above:
            self.canvas.circles(self.at, 5 * self.size, OUTLINE)
            return
        down = heading(self.scene.along(self._clearest(0.75)[1]))
        self._triangle(down, 12)
        symbols.ground(self.canvas, self.at + 12 * self.size * down, down, 11 * self.size, self.size)

    def _triangle(self, down: complex, height: float) -> None:
        self.canvas.polygons(self.at + self.size * down * np.array([0, height + 7j, height - 7j]), OUTLINE)
        self.canvas.circles(self.at, 2.1 * self.size, PIN)

    def _roller(self, down: complex) -> None:
        step, depth = self.size * down, 0.8 if self.clamped else 10.0
        if self.clamped:
            self.canvas.lines(self.at + step * np.array([9j, -9j]), Pen(width=2 * self.size))
        else:
            self._triangle(down, depth)
        self.canvas.circles(self.at + step * (depth + 2.2 + np.array([4j, -4j])), 2 * self.size, OUTLINE)
        symbols.ground(self.canvas, self.at + step * (depth + 4.5), down, 11 * self.size, self.size)

    def _link(self, way: complex) -> None:
        foot = self.at + 16 * self.size * way
        self.canvas.lines([self.at, foot], Pen(width=1.0))
        self.canvas.circles([foot] if self.clamped else [self.at, foot], 1.9 * self.size, PIN)
        symbols.ground(self.canvas, foot + 2 * self.size * way, way, 6 * self.size, self.size)

    def _block(self) -> None:
        """Held only against turning, or along the line of sight."""
        square = 4.5 * self.size * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
        self.canvas.polygons(self.at + square, OUTLINE._replace(fill=PALE))

    def _spring(self, way: complex) -> None:
        foot = self.at + 24 * self.size * way
        symbols.zigzags(self.canvas, self.at, foot, 3.8 * self.size, Pen())
        symbols.ground(self.canvas, foot, way, 8 * self.size, self.size)

    def _dashpot(self, way: complex, beside_spring: bool) -> None:
        top = self.at + (11j * self.size * way if beside_spring else 0)
        foot = top + 24 * self.size * way
        self.canvas.lines([self.at, top], Pen())
        symbols.dashpot(self.canvas, top, foot, 3.8 * self.size, Pen())
        symbols.ground(self.canvas, foot, way, 6 * self.size, self.size)

    def _coil(self) -> None:
        sides = np.array([-1 + 1j, 1 + 1j, -1 - 1j, 1 - 1j]) / np.sqrt(2)
        crowding = (self.scene.along(self.spokes)[:, None] * sides.conj()).real.max(axis=0, initial=0.0)
        way = sides[np.argmin(crowding.round(3))]
        symbols.spiral(self.canvas, self.at, 10 * self.size * way)
        self.canvas.lines(self.at + self.size * way * np.array([10, 15]), THIN)
        symbols.ground(self.canvas, self.at + 15 * self.size * way, way, 5 * self.size, 0.8 * self.size)
