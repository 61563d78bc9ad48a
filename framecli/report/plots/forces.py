"""Diagrams of section forces, and their envelopes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from framecli.model.arrays import Floats, Ints
from framecli.report.plots import members
from framecli.report.plots.canvas import Canvas, Points, heading, shortened
from framecli.report.plots.choices import Cut
from framecli.report.plots.sampling import Ordinates, first_greatest, landmarks
from framecli.report.plots.scene import Scene
from framecli.report.plots.structure import draw_outline, off_crossings
from framecli.report.plots.style import (
    AREA,
    BLUE,
    CURVE,
    GREEN,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SMALL,
    STRUCTURE,
    TEAL,
    TEXT,
    Pen,
    number,
    tint,
    wash,
)

_MOST_LABELLED = 120  # members
_SLIGHT = 0.012  # of the peak: not worth a label


@dataclass(frozen=True)
class Force:
    title: str
    axis: int  # the local axis that it is drawn along
    side: int  # of that axis, for a positive value
    colours: tuple[str, str]  # positive, negative
    reading: str = ""


_AXIAL = "tension blue, compression red"
_BENDING = "drawn on the tension side"
FORCES = {
    "N": Force("Axial force", 1, 1, (BLUE, RED), _AXIAL),
    "Vy": Force("Shear force", 1, 1, (GREEN, ORANGE)),
    "Vz": Force("Shear force", 2, 1, (GREEN, ORANGE)),
    "T": Force("Torque", 1, 1, (TEAL, PURPLE)),
    "My": Force("Bending moment", 2, -1, (RED, RED), _BENDING),
    "Mz": Force("Bending moment", 1, -1, (RED, RED), _BENDING),
    "Nh": Force("Hoop force", 1, -1, (BLUE, RED), _AXIAL),
    "Mh": Force("Hoop moment", 1, -1, (RED, RED), _BENDING),
}


def force_picture(scene: Scene, component: str, source: Callable[[Scene], Ordinates]) -> Canvas:
    canvas, force, found = Canvas(), FORCES[component], source(scene)
    if found.peak:
        canvas.notes.append(_extremes(scene, found))
        if cut := _governing_plane(scene, force, found):
            scene = scene.with_choices(cut=cut)
            found = source(scene)
            canvas.notes.append(f"only {cut} is shown, which holds the largest")
    if not found.peak:
        draw_outline(canvas, scene)
        canvas.notes.append("zero throughout")
    elif scene.model.members.truss[scene.members].all() and component == "N":
        _bars(canvas, scene, found)
    else:
        draw_outline(canvas, scene)
        draw_diagram(canvas, scene, force, found)
    return canvas


def draw_diagram(canvas: Canvas, scene: Scene, force: Force, found: Ordinates) -> None:
    base = scene.on_member(found.member[:, None], found.x)
    side, laid_flat = scene.sideways(found.member, found.x, force.axis)
    step = side * force.side * scene.reach / found.peak
    enveloped = found.high is not found.low
    colours = (BLUE, RED) if enveloped else force.colours
    parts = np.maximum(found.high, 0.0), np.minimum(found.low, 0.0)
    for colour, part in zip(colours, parts, strict=True):
        rows = np.abs(part).max(axis=1) > 1e-4 * found.peak
        canvas.polygons(np.concatenate([base, (base + step * part)[:, ::-1]], axis=1)[rows], wash(colour))
        if scene.room > 25:
            _hatch(
                canvas, base[rows], (step * part)[rows], Pen(tint(colour, 0.45), 0.35, AREA, obstacle=False)
            )
    width = 1.1 * scene.symbol
    if enveloped:
        for values, colour in zip((found.high, found.low), colours, strict=True):
            _edge(canvas, found.member, base, step * values, Pen(colour, width, CURVE))
        canvas.notes.append("greatest blue, least red" + f", {_BENDING}" * (force.reading == _BENDING))
    else:
        for colour, part in zip(colours, parts, strict=True):
            _edge(canvas, found.member, base, step * part, Pen(colour, width, CURVE))
        canvas.notes += [force.reading] * bool(force.reading)
    if laid_flat:
        canvas.notes.append("turned into the page where it points at the viewer")
    _label(canvas, scene, found, base, step, colours)


def _edge(canvas: Canvas, member: Ints, base: Points, offset: Points, pen: Pen) -> None:
    """From the member out along the curve and back, without the stretches that lie on the member."""
    points, away = base + offset, np.abs(offset) > 0.02
    # A column before and after each piece closes the ends of members, and repeats a point elsewhere.
    first, last = np.diff(member, prepend=-1) != 0, np.diff(member, append=-1) != 0
    before, after = np.where(first, base[:, 0], points[:, 0]), np.where(last, base[:, -1], points[:, -1])
    points = np.column_stack([before, points, after])
    away = np.column_stack([away[:, 0] & ~first, away, away[:, -1] & ~last]).ravel()
    needed = (away | np.roll(away, 1) | np.roll(away, -1)).reshape(points.shape)
    canvas.strands(np.where(needed, points, np.nan), member, pen)


def _hatch(canvas: Canvas, base: Points, offset: Points, pen: Pen) -> None:
    for line, heights in zip(base, offset, strict=True):
        distance = np.append(0, np.cumsum(np.abs(np.diff(line))))
        count = round(distance[-1] / 6)
        at = (np.arange(count) + 0.5) * distance[-1] / max(count, 1)
        roots, rises = np.interp(at, distance, line), np.interp(at, distance, heights)
        canvas.lines(np.column_stack([roots, roots + rises])[np.abs(rises) > 1], pen)


def _label(
    canvas: Canvas, scene: Scene, found: Ordinates, base: Points, step: Points, colours: tuple[str, str]
) -> None:
    starts = np.flatnonzero(np.diff(found.member, prepend=-1))
    peaks = np.maximum.reduceat(np.maximum(found.high, -found.low).max(axis=1), starts)
    bounds = [(found.high, 0)] if found.high is found.low else [(found.high, 1), (found.low, -1)]
    extremes = {number(found.high.max()), number(found.low.min())}
    few = len(starts) <= 12
    written: dict[str, list[complex]] = {}
    most = 4 if scene.is_crowded else _MOST_LABELLED
    for k in np.argsort(-(peaks / found.peak).round(6), kind="stable")[:most]:
        rows = slice(starts[k], starts[k + 1] if k + 1 < len(starts) else None)
        x, line, out = found.x[rows].ravel(), base[rows].ravel(), step[rows].ravel()
        for bound, sign in bounds:
            values = bound[rows].ravel()
            for index, position in landmarks(x, values, found.peak):
                value, text = values[index], number(values[index])
                if abs(value) < _SLIGHT * found.peak or sign * value < 0:
                    continue
                way = np.interp(position, x, out) * value
                tip = complex(np.interp(position, x, line) + way)
                if any(abs(tip - other) < 24 for other in written.setdefault(text, [])):
                    continue
                governs = text in extremes and not written[text]
                written[text].append(tip)
                # At an end the label leans along its own member, away from those of the others there.
                lean = (
                    {0: 1, x[-1]: -1}.get(position, 0) * heading(line[-1] - line[0], 0) * (not scene.is_strip)
                )
                canvas.label(
                    text,
                    tip,
                    heading(way) + 0.6 * lean,
                    priority=round(abs(value) / found.peak, 6) + governs,
                    optional=not (governs or few),
                    colour=colours[int(value < 0)],
                    size=TEXT if few or governs else SMALL,
                    bold=governs,
                )


def _bars(canvas: Canvas, scene: Scene, found: Ordinates) -> None:
    """In a truss, each bar is as thick as its force is large."""
    draw_outline(canvas, scene, ghost=True)
    members.draw_hinges(canvas, scene)
    starts = np.flatnonzero(np.diff(found.member, prepend=-1))
    high = np.maximum.reduceat(found.high.max(axis=1), starts)
    low = np.minimum.reduceat(found.low.min(axis=1), starts)
    governing = np.where(high >= -low, high, low)
    grade = np.ceil(8 * np.abs(governing) / found.peak - 1e-6) * np.sign(governing)
    lines = scene.on_member(*scene.stations(scene.members))
    for level in np.unique(grade[grade != 0]):
        width = (0.7 + 0.45 * abs(level)) * scene.symbol**2
        canvas.lines(lines[grade == level], Pen(BLUE if level > 0 else RED, width, STRUCTURE))
    places = lines[:, 0] + (lines[:, -1] - lines[:, 0]) * off_crossings(scene)
    sides = 1j * heading(lines[:, -1] - lines[:, 0])
    sides *= np.where((sides.conj() * (places + 0.1j)).real < 0, -1, 1)
    order = np.argsort(-(np.abs(governing) / found.peak).round(6), kind="stable")
    for k in order[: 4 if scene.is_crowded else _MOST_LABELLED]:
        text = " to ".join(dict.fromkeys(number(_cleaned(value, found.peak)) for value in (low[k], high[k])))
        colour = INK if not grade[k] else BLUE if grade[k] > 0 else RED
        optional = len(starts) > 40 and k != order[0]
        style = {"colour": colour, "size": SMALL, "bold": bool(k == order[0])}
        canvas.label(text, places[k], sides[k], gap=4, priority=abs(grade[k]), optional=optional, **style)
    canvas.notes.append(_AXIAL)


def _cleaned(value: float, peak: float) -> float:
    return value if abs(value) > 1e-9 * peak else 0.0


def _extremes(scene: Scene, found: Ordinates) -> str:
    def described(word: str, values: Floats, sign: int) -> str:
        k = first_greatest(sign * values)
        name = shortened(scene.model.members.names[found.member[k // values.shape[1]]], 24)
        value = _cleaned(values.flat[k], found.peak)
        return f"{word} {number(value, 4)}" + f" in {name}" * bool(value and len(scene.members) > 1)

    return f"{described('max', found.high, 1)}, {described('min', found.low, -1)}"


def _governing_plane(scene: Scene, force: Force, found: Ordinates) -> Cut | None:
    """Where a space frame is too dense to read whole: the frame line or floor with the largest value."""
    choices = scene.choices
    if not (scene.is_oblique and scene.room < 14) or choices.view or choices.cut or choices.members:
        return None
    member = found.member[first_greatest(np.maximum(found.high, -found.low)) // found.x.shape[1]]
    normal = np.abs(scene.model.geometry.axes[member, 3 - force.axis])
    axis = int(normal.argmax())
    if normal[axis] < 1 - 1e-9:
        return None
    levels = scene.model.nodes.xyz[scene.model.members.nodes, axis]
    level = levels[member, 0]
    return Cut(axis, level) if np.count_nonzero((levels == level).all(axis=1)) >= 10 else None
