"""Diagrams of section forces, and their envelopes."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from framecli.model.arrays import Floats, Ints, first_greatest
from framecli.model.results.quantities import number
from framecli.report.plots.bars import draw_bars
from framecli.report.plots.canvas import Canvas, Points, heading, shortened
from framecli.report.plots.sampling import Ordinates, landmarks
from framecli.report.plots.scene import Scene
from framecli.report.plots.structure import draw_outline
from framecli.report.plots.style import (
    AREA,
    BLUE,
    CURVE,
    GREEN,
    INVISIBLE,
    ORANGE,
    PURPLE,
    RED,
    ROUNDING,
    SMALL,
    TEAL,
    TEXT,
    TURNED,
    Pen,
    ordinate,
    tint,
    wash,
)

_MOST_LABELLED = 600  # members
_SLIGHT = 0.012  # of the peak: not worth a label


@dataclass(frozen=True)
class Force:
    """How the diagram of one section force is titled, placed and coloured."""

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
    "B": Force("Bimoment", 1, 1, (TEAL, PURPLE)),
    "Nh": Force("Hoop force", 1, -1, (BLUE, RED), _AXIAL),
    "Mh": Force("Hoop moment", 1, -1, (RED, RED), _BENDING),
}


def force_picture(scene: Scene, component: str, found: Ordinates) -> Canvas:
    canvas, bars = Canvas(), scene.model.members.truss[scene.members]
    if not found.peak:
        draw_outline(canvas, scene)
        canvas.notes.append("zero throughout")
        return canvas
    canvas.notes.append(extremes_text(scene, found))
    is_braced = bars.any() and not (scene.model.type.plane or scene.is_oblique)  # diagrams would cross
    if component == "N" and (bars.all() or is_braced):
        draw_bars(canvas, scene, found)
        canvas.notes.append(_AXIAL)
    else:
        draw_outline(canvas, scene)
        draw_diagram(canvas, scene, FORCES[component], found)
    return canvas


def draw_diagram(canvas: Canvas, scene: Scene, force: Force, found: Ordinates) -> None:
    base = scene.on_member(found.member[:, None], found.x)
    side, laid_flat = scene.sideways(found.member, found.x, force.axis)
    step = side * force.side * scene.reach / found.peak
    enveloped = found.high is not found.low
    colours = (BLUE, RED) if enveloped else force.colours
    for colour, bound, sign in zip(colours, (found.high, found.low), (1, -1), strict=True):
        line, part = _positive_part(base, sign * bound)
        offset, rows = sign * step * part, part.max(axis=1) > INVISIBLE / 10 * found.peak
        canvas.polygons(np.concatenate([line, (line + offset)[:, ::-1]], axis=1)[rows], wash(colour))
        if scene.room > 25:
            _hatch(canvas, line[rows], offset[rows], Pen(tint(colour, 0.45), 0.35, AREA, obstacle=False))
        edge = (base, step * bound) if enveloped else (line, offset)
        _edge(canvas, found.member, *edge, Pen(colour, 1.1 * scene.symbol, CURVE))
    if enveloped:
        reading = f", {_BENDING}" if force.reading == _BENDING else ""
        canvas.notes.append(f"greatest blue, least red{reading}")
    elif force.reading:
        canvas.notes.append(force.reading)
    if laid_flat:
        canvas.notes.append(TURNED)
    _label(canvas, scene, found, _values(scene, found, base, step), colours)


def _positive_part(base: Points, values: Floats) -> tuple[Points, Floats]:
    """The values above 0, on a line whose points next to them are moved to where the curve crosses it."""
    line, above = base.copy(), values > 0
    row, k = np.nonzero(above[:, 1:] != above[:, :-1])
    share = values[row, k] / (values[row, k] - values[row, k + 1])
    line[row, k + above[row, k]] = base[row, k] + share * (base[row, k + 1] - base[row, k])
    return line, np.maximum(values, 0.0)


def _edge(canvas: Canvas, member: Ints, base: Points, offset: Points, pen: Pen) -> None:
    """Outlines a diagram, without the stretches that lie on the member."""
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


class _Value(NamedTuple):
    """An ordinate to label, the place of its tip, and the side on which its label is wanted."""

    value: float
    tip: complex
    towards: complex


def _values(scene: Scene, found: Ordinates, base: Points, step: Points) -> Iterator[_Value]:
    """The places on the diagram that are worth a label, on the members where it is largest."""
    starts = np.flatnonzero(np.diff(found.member, prepend=-1))
    ends, peak = np.append(starts[1:], len(found.member)), found.peak
    sizes = np.maximum.reduceat(np.maximum(found.high, -found.low).max(axis=1), starts) / peak
    for bound in (found.high, -found.low):  # the members with the extremes come first
        sizes[np.searchsorted(starts, first_greatest(bound) // bound.shape[1], "right") - 1] += 1
    bounds = [(found.high, 0)] if found.high is found.low else [(found.high, 1), (found.low, -1)]
    for k in np.argsort(-sizes.round(6), kind="stable")[: 4 if scene.is_crowded else _MOST_LABELLED]:
        rows = slice(starts[k], ends[k])
        x, line, out = found.x[rows].ravel(), base[rows].ravel(), step[rows].ravel()
        for bound, sign in bounds:
            values = bound[rows].ravel()
            for index, position in landmarks(x, values, peak):
                if abs(values[index]) >= _SLIGHT * peak and sign * values[index] >= 0:
                    way = np.interp(position, x, out) * values[index]
                    # At an end the label leans along its own member, away from those of the others there.
                    lean = {0: 1, x[-1]: -1}.get(position, 0) * heading(line[-1] - line[0], 0)
                    towards = heading(way) + (0.0 if scene.is_strip else 0.6) * lean
                    yield _Value(values[index], np.interp(position, x, line) + way, towards)


def _label(
    canvas: Canvas, scene: Scene, found: Ordinates, values: Iterable[_Value], colours: tuple[str, str]
) -> None:
    """The largest first. The more members there are, the further apart the labels keep."""
    peak, count = found.peak, len(scene.members)
    extremes = {ordinate(found.high.max()), ordinate(found.low.min())}
    spacing = 0.0 if count <= 40 else 38.0 if count <= 150 else 60.0
    tips, written = np.zeros(0, complex), np.zeros(0)
    for value, tip, towards in sorted(values, key=lambda entry: -round(abs(entry.value) / peak, 6)):
        text, size = ordinate(value), abs(value) / peak
        governs = text in extremes
        extremes.discard(text)
        alike = np.abs(written - value) < 0.02 * abs(value)
        if not governs and (np.abs(tips - tip) < np.maximum(spacing, 24.0 * alike)).any():
            continue
        tips, written = np.append(tips, tip), np.append(written, value)
        canvas.label(
            text,
            tip,
            towards,
            priority=round(size, 6) + governs,
            optional=not (governs or count <= 4 or (count <= 12 and size > 0.25)),
            colour=colours[int(value < 0)],
            size=TEXT if count <= 12 or governs else SMALL,
            bold=governs,
        )


def _cleaned(value: float, peak: float) -> float:
    return value if abs(value) > ROUNDING * peak else 0.0


def extremes_text(scene: Scene, found: Ordinates) -> str:
    def described(word: str, values: Floats, sign: int) -> str:
        k = first_greatest(sign * values)
        name = shortened(scene.model.members.names[found.member[k // values.shape[1]]], 24)
        value = _cleaned(values.flat[k], found.peak)
        return f"{word} {number(value, 4)}" + (f" in {name}" if value and len(scene.members) > 1 else "")

    if found.high.max() - found.low.min() <= ROUNDING * found.peak:
        return f"{number(found.high.max(), 4)} throughout"
    return f"{described('max', found.high, 1)}, {described('min', found.low, -1)}"
