"""Contours over shells, and the colours and key that go with them."""

from collections.abc import Sequence

import numpy as np

from framecli.model.arrays import Floats, first_greatest
from framecli.model.results.quantities import number
from framecli.model.results.table import BOUNDS
from framecli.report.plots import members, shells
from framecli.report.plots.canvas import Canvas
from framecli.report.plots.charts import ticks
from framecli.report.plots.choices import FACING, VIEWS
from framecli.report.plots.scene import Scene
from framecli.report.plots.structure import draw_global_axes, draw_names
from framecli.report.plots.style import INK, JOINT, NEGLIGIBLE, PIN, SMALL, THIN, WHITE, Pen
from framecli.report.plots.supports import draw_supports

_NEAR = 80.0  # points between two markers, within which a label could be taken for the other's


def contour_picture(
    scene: Scene,
    values: Floats,
    on_soil_only: bool = False,
    governing: Floats | None = None,
    marked: Sequence[int] = (0, 1),
) -> Canvas:
    """Contours of values given at the corners of every cell of the mesh.

    `governing` is the greatest and the least away from singular points, with their coordinates; the scale
    and the labels keep to those. `marked` says which of the two are labelled.
    """
    scene, canvas = square_on(_on_soil(scene) if on_soil_only else scene), Canvas()
    shown = values[scene.cells]
    ends = [first_greatest(shown), first_greatest(-shown)]
    peaks = np.column_stack([shown.flat[ends], scene.model.nodes.xyz[scene.corners.flat[ends]]])
    is_clipped = False
    for side in marked if governing is not None else ():
        assert governing is not None
        if not np.isclose(governing[side, 0], peaks[side, 0], rtol=NEGLIGIBLE, atol=0):
            peaks[side], is_clipped = governing[side], True
    greatest, least = peaks[:, 0]
    shown = shown.clip(least, greatest)
    levels = _levels(least, greatest)
    colours = _colours(levels)
    shells.draw_bands(canvas, scene, shown, levels, colours)
    shells.draw_edges(canvas, scene, Pen(INK, 0.7), opaque=True)
    members.draw_lines(canvas, scene, members.member_pen(scene, 0.6))
    draw_supports(canvas, scene)
    if scene.choices.names:
        draw_names(canvas, scene, insist=True)
    for side in marked if len(levels) > 2 else ():
        _mark(canvas, scene, peaks, side)
    away = " away from singular points" if is_clipped else ""
    canvas.notes.append(f"from {number(least)} to {number(greatest)}{away}, in the shells' own axes")
    if not scene.model.type.plane:
        draw_global_axes(canvas, scene, scale_bar=False)
    _key(canvas, levels, colours, max(scene.height * 0.8, 130.0))
    return canvas


def _mark(canvas: Canvas, scene: Scene, peaks: Floats, side: int) -> None:
    """Marks the greatest or the least, with its label on the side away from the other if that is near."""
    places = scene.at(peaks[:, 1:])
    apart = places[side] - places[1 - side]
    towards = apart if 0 < abs(apart) < _NEAR else -places[side]
    hidden = " (behind)" if shells.hides(scene, peaks[side, None, 1:]).any() else ""
    canvas.circles(places[side], 2.2, PIN._replace(fill=(INK, WHITE)[side]))
    text = f"{BOUNDS[side]} {number(peaks[side, 0])}{hidden}"
    canvas.label(text, places[side], towards, priority=abs(peaks[side, 0]), backed=True)


def _on_soil(scene: Scene) -> Scene:
    assert scene.model.shells
    shells = scene.model.shells
    names = frozenset(shells.names[k] for k in scene.shells if shells.plates[shells.plate[k]].foundation[2])
    return scene.with_choices(shells=names, members=None) if names else scene


def square_on(scene: Scene) -> Scene:
    """The scene with a single slab or wall seen square on, unless a view was chosen."""
    if scene.choices.view or not scene.is_oblique or not shells.is_flat(scene):
        return scene
    assert scene.model.shells
    normal = np.abs(scene.model.shells.axes[scene.shells[0], 2])
    return scene.with_choices(view=VIEWS[FACING[normal.argmax()]]) if normal.max() > 0.999 else scene


def _levels(least: float, greatest: float) -> Floats:
    size = max(abs(least), abs(greatest))
    if greatest - least <= NEGLIGIBLE * size or not size:  # uniform, but for rounding
        return np.array([least, greatest])
    return ticks(least, greatest, 12)


def _colours(levels: Floats) -> list[str]:
    """Blue above 0 and red below, each side using its whole range unless it is much the smaller."""
    from matplotlib import colormaps, colors

    middles = (levels[1:] + levels[:-1]) / 2
    size = np.abs(levels).max() or 1.0
    reach = np.where(middles > 0, max(levels[-1], size / 3), max(-levels[0], size / 3))
    palest = max(levels[0], -levels[-1], 0.0) if len(levels) > 2 else 0.0  # where all have one sign
    strength = 0.5 + np.sign(middles) * (0.04 + 0.37 * (np.abs(middles) - palest) / (reach - palest))
    return [colors.to_hex(colour) for colour in colormaps["RdBu"](strength)]


def _key(canvas: Canvas, levels: Floats, colours: list[str], height: float) -> None:
    left = canvas.box.right + 16
    edges = left + 1j * height * np.linspace(-0.5, 0.5, len(levels))
    for low, high, colour in zip(edges, edges[1:], colours, strict=False):
        canvas.polygons([low, low + 10, high + 10, high], Pen(None, 0.0, JOINT, colour))
    canvas.polygons([edges[0], edges[0] + 10, edges[-1] + 10, edges[-1]], THIN._replace(layer=JOINT + 1))
    for level, edge in zip(levels, edges, strict=True):
        canvas.write(number(level, 5 if len(levels) > 2 else 3), edge + 14, size=SMALL, align=0.0)
