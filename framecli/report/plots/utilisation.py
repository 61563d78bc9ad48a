"""The members, coloured by their utilisation in the design checks."""

import numpy as np

from framecli.model.arrays import Floats, first_greatest
from framecli.model.results.design import FAILS, DesignResult
from framecli.report.plots.canvas import Canvas
from framecli.report.plots.members import member_pen
from framecli.report.plots.scene import Scene
from framecli.report.plots.structure import draw_outline
from framecli.report.plots.style import (
    BLUE,
    DASHED,
    GREEN,
    INK,
    JOINT,
    ORANGE,
    PURPLE,
    RED,
    SMALL,
    STRUCTURE,
    Pen,
    tint,
)

_UPPER_LIMITS = (0.25, 0.5, 0.75, 0.9, 1.0)
_COLOURS = (tint(BLUE, 0.4), BLUE, GREEN, "#c9b21a", ORANGE, RED, PURPLE)
_NAMES = ("up to 0.25", "0.25 to 0.5", "0.5 to 0.75", "0.75 to 0.9", "0.9 to 1", "fails", "not checked")
_FAILING, _UNCHECKED = len(_UPPER_LIMITS), len(_UPPER_LIMITS) + 1
_ALL_LABELLED = 40  # members; with more, only the worst of each section is


def utilisation_picture(scene: Scene, design: DesignResult) -> Canvas:
    canvas, band = Canvas(), np.full(len(scene.model.members.names), -1)
    ratio = np.full(len(band), np.nan)
    ratio[design.members] = design.utilisation
    passing = np.minimum(np.searchsorted(_UPPER_LIMITS, design.utilisation), _FAILING - 1)
    band[design.members] = np.where(np.isnan(design.utilisation), _UNCHECKED, passing)
    band[design.members[np.array(design.status, str) == FAILS]] = _FAILING

    draw_outline(canvas, scene, ghost=True)
    width = member_pen(scene, 1.5).width
    for part in scene.by_curvature():
        lines = scene.on_member(*scene.stations(part))
        for k in range(len(_COLOURS)):
            canvas.lines(lines[band[part] == k], _pen(k, width))
    _label(canvas, scene, ratio)
    _key(canvas)
    canvas.notes.append(f"{design.request.code}, under {design.request.strength}")
    return canvas


def _pen(band: int, width: float) -> Pen:
    """The worse bands lie on top."""
    is_marked = band >= _FAILING
    dashes = DASHED if band == _UNCHECKED else ()
    return Pen(_COLOURS[band], 1.4 * width if is_marked else width, STRUCTURE + band / 10, dashes=dashes)


def _label(canvas: Canvas, scene: Scene, ratio: Floats) -> None:
    members = scene.members[~np.isnan(ratio[scene.members])]
    if len(members) > _ALL_LABELLED:
        sections = scene.model.members.section[members]
        groups = [members[sections == section] for section in np.unique(sections)]
        members = np.array([own[first_greatest(ratio[own])] for own in groups])
    places = scene.on_member(members, 0.45 * scene.model.geometry.length[members])
    for member, place in zip(members.tolist(), places, strict=True):
        name = "" if scene.choices.names is False else f"{scene.model.members.names[member]} "
        text, colour = f"{name}{ratio[member]:.2f}", RED if ratio[member] > 1 else INK
        canvas.label(text, place, priority=ratio[member], backed=True, size=SMALL, colour=colour)


def _key(canvas: Canvas) -> None:
    box = canvas.box
    for band, name in enumerate(_NAMES):
        left = complex(box.right + 40, box.centre.imag + 12 * (band - len(_NAMES) / 2))
        canvas.lines([left, left + 18], _pen(band, 2.4)._replace(layer=JOINT))
        canvas.write(name, left + 24, size=SMALL, align=0.0)
