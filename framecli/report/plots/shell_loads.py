"""Loads on shells."""

import numpy as np

from framecli.model.arrays import Bools, Floats, above_noise
from framecli.model.kinds import FREEDOMS
from framecli.model.loads import LOCAL, PROJECTED
from framecli.model.shells import Shells
from framecli.report.plots import symbols
from framecli.report.plots.arrows import Arrows
from framecli.report.plots.canvas import heading
from framecli.report.plots.loads import strain_text, summed
from framecli.report.plots.material import on_shell
from framecli.report.plots.scene import END_ON
from framecli.report.plots.style import ORANGE, PURPLE, ROUNDING, Pen, projected, stretch, unit, wash


def draw_shell_loads(arrows: Arrows, factors: Floats) -> None:
    if shells := arrows.scene.model.shells:
        _pressures(arrows, shells, factors)
        _on_edges(arrows, shells, factors)
        _temperatures(arrows, shells, factors)


def _pressures(arrows: Arrows, shells: Shells, factors: Floats) -> None:
    scene, rows = arrows.scene, arrows.scene.model.loads.pressures
    keys, shown = [rows.shell, rows.axes, rows.along, *rows.band.T], set(scene.shells.tolist())
    found = [row for row in summed(factors, rows.case, keys, rows.values) if row[0][0] in shown]
    largest = max((np.abs(values).max() for _, values in found), default=0.0)
    for (shell, axes, along, low, high), values in found:
        corners = shells.corners[int(shell), :4]
        slots = np.where(corners < 0, 2, np.arange(4))
        xyz = shells.frames[int(shell)]
        weights = _grid(np.linalg.norm(xyz[[1, 3]] - xyz[0], axis=1) * scene.scale, corners[3] < 0)
        if not shells.is_plain[int(shell)]:
            weights = weights[_covered(shells, int(shell), weights @ xyz)]
        level = weights @ xyz[:, int(along)]
        weights = weights[(level >= low) & (level <= high)]
        frame = shells.axes[int(shell)] if axes == LOCAL else np.eye(3)
        units = unit("area_pressure", scene.model)
        units = projected(units) if axes == PROJECTED else units
        for k in np.flatnonzero(values.any(axis=0)).tolist():
            at_corners = values[slots, k]
            text = stretch(_pressure_range(at_corners, xyz[:, int(along)], low, high), units)
            _over_area(arrows, weights @ xyz, frame[k], weights @ at_corners, largest)
            place = on_shell(scene, int(shell), (weights @ xyz if len(weights) else xyz).mean(axis=0))
            arrows.label(text, place, 1j, backed=True)


def _covered(shells: Shells, shell: int, xyz: Floats) -> Bools:
    """Marks the points that are inside a shell's outline, and not in an opening."""
    fans = shells.fans.take(shells.fans.shell == shell)
    sides = np.roll(fans.xyz, -1, axis=1) - fans.xyz
    # Nudged, lest a point be on the line between two triangles.
    reach = (xyz + ROUNDING * np.array([1, np.pi]) @ sides[0, :2])[:, None, None] - fans.xyz
    return np.asarray((np.cross(sides, reach) @ shells.axes[shell, 2] > 0).all(axis=2) @ fans.sign > 0)


def _grid(sides: Floats, triangle: bool) -> Floats:
    """Evenly spaced places on a shell of this size on the paper, as weights of its four corners."""
    counts = np.clip(np.round(sides / 38), 1, 8).astype(int)
    u, v = (part.ravel() for part in np.meshgrid(*((np.arange(count) + 0.5) / count for count in counts)))
    if triangle:
        u, v = u - 1 / (6 * counts[0]), v - 1 / (6 * counts[1])
        return np.column_stack([1 - u - v, u, v, 0 * u])[u + v < 1]
    return np.column_stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v])


def _pressure_range(values: Floats, levels: Floats, low: float, high: float) -> tuple[float, float]:
    """The range of a pressure. Where it acts only in a band, its values at corners outside do not count."""
    if np.ptp(levels) and (levels.min() < low or levels.max() > high):
        order = np.argsort(levels)
        values = np.interp(np.clip(levels, low, high), levels[order], values[order])
    values = above_noise(values, ROUNDING * np.abs(values).max())
    values = -values if values.max() <= 0 else values
    return values.min(), values.max()


def _over_area(arrows: Arrows, xyz: Floats, direction: Floats, values: Floats, largest: float) -> None:
    scene, pen = arrows.scene, arrows.pen._replace(width=0.75)
    tips, way = scene.at(xyz), scene.along(direction)
    if abs(way) <= END_ON:
        approaching = values * (direction @ scene.eye) > 0
        symbols.end_on_arrows(arrows.canvas, tips[approaching], True, pen, 2.8)
        symbols.end_on_arrows(arrows.canvas, tips[~approaching], False, pen, 2.8)
    else:
        length = np.sign(values) * (5 + 17 * np.abs(values) / largest)
        symbols.arrows(arrows.canvas, tips - heading(way) * length, tips, pen, 4.5)


def _on_edges(arrows: Arrows, shells: Shells, factors: Floats) -> None:
    scene, model = arrows.scene, arrows.scene.model
    for rows in (model.loads.edge_loads, model.loads.edge_settlements):
        found = list(summed(factors, rows.case, [rows.edge], rows.values))
        largest = max((np.abs(values).max() for _, values in found), default=0.0)
        for (edge,), values in found:
            ends = shells.edge_ends(np.array([int(edge)]))[0]
            start, end = scene.places[ends]
            share = arrows.stations(abs(end - start))
            line = start + share * (end - start)
            for k in np.flatnonzero(values.any(axis=0)).tolist() if scene.points[ends].all() else ():
                along = values[0, k] + share * (values[1, k] - values[0, k])
                way = scene.along(np.eye(3)[k])
                if rows is model.loads.edge_loads:
                    along *= np.sign(scene.eye[k]) if abs(way) <= END_ON else 1
                    height = arrows.height(np.abs(along).max(), largest)
                    arrows.distributed(line, np.full(len(line), way), along, height, unit("pressure", model))
                    continue
                arrows.canvas.lines(line, Pen(PURPLE, 4.0, opacity=0.35))
                size = stretch(values[:, k], unit("displacement", model))
                arrows.label(f"{FREEDOMS[k]} = {size}", line.mean(), -1j, colour=PURPLE, gap=8)


def _temperatures(arrows: Arrows, shells: Shells, factors: Floats) -> None:
    scene, rows = arrows.scene, arrows.scene.model.loads.shell_temperatures
    for (shell,), values in summed(factors, rows.case, [rows.shell], rows.values):
        corners = shells.corners[int(shell)]
        if shell in scene.shells:
            outline = scene.places[corners[corners >= 0]]
            arrows.canvas.polygons(outline, wash(ORANGE, 0.18))
            arrows.label(
                strain_text(scene, values[None], ("ΔT", "dT/dz")),
                on_shell(scene, int(shell)),
                -1j,
                colour=ORANGE,
            )
