"""Areas, and the trapezoids of load that they pass to members."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from framecli.errors import listing
from framecli.model.areas import Area
from framecli.model.arrays import Floats
from framecli.model.loads import NO_AREA
from framecli.model.results.quantities import measured
from framecli.report.plots import symbols
from framecli.report.plots.arrows import Arrows
from framecli.report.plots.canvas import Canvas, heading
from framecli.report.plots.material import on_material
from framecli.report.plots.scene import END_ON, Scene
from framecli.report.plots.shells import fill_pierced, opposed
from framecli.report.plots.style import DASHED, GHOST, ROUNDING, SMALL, SURFACE, TEAL, TURNED, Pen, unit, wash

_MOST_NAMES = 40
_SPAN_ARROW = 0.12  # half its length, as a share of the square root of the area's size
_DIRECTION_DIGITS = 6  # loads whose directions agree to these are drawn as one


def draw_areas(canvas: Canvas, scene: Scene, notes: bool) -> None:
    """Draws the areas all of whose members are shown; with `notes`, their names and spans too."""
    shown = [area for area in scene.model.areas if scene.shows_member[area.members].all()]
    for area in shown:
        rings = opposed([scene.at(ring) for ring in area.rings])
        fill_pierced(canvas, rings, wash(TEAL, 0.08, SURFACE))
        for ring in rings:
            canvas.lines(np.append(ring, ring[0]), Pen(TEAL, 0.5, GHOST, dashes=DASHED, obstacle=False))
        if notes and len(shown) <= _MOST_NAMES:
            _annotate(canvas, scene, area)


def _annotate(canvas: Canvas, scene: Scene, area: Area) -> None:
    middle = complex(scene.at(on_material(area.rings, area.centroid)))
    if area.span is not None:
        reach = _SPAN_ARROW * np.sqrt(area.size) * scene.scale * scene.along(area.span)
        symbols.arrows(canvas, np.full(2, middle), middle + reach * np.array([-1, 1]), Pen(TEAL, 0.8), 4.5)
    if scene.choices.names is not False:
        canvas.label(area.name, middle, -1j, priority=-2, colour=TEAL, size=SMALL, italic=True)


def draw_area_loads(arrows: Arrows, factors: Floats) -> None:
    """Draws what each member takes from all the areas as one diagram for each direction."""
    scene = arrows.scene
    found = list(_profiles(scene, factors)) if scene.model.areas else []
    largest = max((np.abs(values).max() for *_, values in found), default=0.0)
    for member, direction, positions, values in found:
        line, way = scene.on_member(np.array(member), positions), scene.along(direction)
        if abs(way) <= END_ON:  # laid flat, as in a plan
            way = -1j * heading(line[-1] - line[0]) * np.sign(values.sum())
        height = arrows.height(np.abs(values).max(), largest)
        out = -heading(way) * np.sign(values.sum())
        side = np.sign((out.conjugate() * (line[-1] - line[0])).imag)
        line = line + out * arrows.lift(member, side, positions[0], positions[-1], height)
        arrows.profile(line, complex(way), values, height, arrows.unit("pressure"))
    if any(abs(scene.along(direction)) <= END_ON for _, direction, *_ in found):
        arrows.canvas.notes.append(TURNED)
    if found:
        arrows.canvas.notes.append(f"from areas: {listing(_area_loads(scene, factors))}")


def _area_loads(scene: Scene, factors: Floats) -> Iterator[str]:
    """The size of the load on each area, as the deck gives it."""
    rows, units = scene.model.loads.on_areas, unit("area_pressure", scene.model)
    for row in np.flatnonzero(factors[rows.case]).tolist():
        size = float(np.linalg.norm(factors[rows.case[row]] * rows.values[row]))
        yield f"{scene.model.areas[rows.area[row]].name} {measured(size, units, 4)}"


def _profiles(scene: Scene, factors: Floats) -> Iterator[tuple[int, Floats, Floats, Floats]]:
    """A member and a direction, with the positions and values at the corners of the load's diagram."""
    from framecli.model.tributary.profiles import profile

    rows = scene.model.loads.spans
    rows = rows.take((rows.area != NO_AREA) & (factors[rows.case] != 0) & scene.shows_member[rows.member])
    forces = rows.values[..., :3] * factors[rows.case, None, None]
    groups = defaultdict(list)
    for row, total in enumerate(forces.sum(axis=1)):
        if total.any():
            direction = total / total[np.abs(total).round(_DIRECTION_DIGITS).argmax()]
            groups[int(rows.member[row]), *direction.round(_DIRECTION_DIGITS).tolist()].append(row)
    for (member, *components), own in groups.items():
        direction = np.array(components) / np.linalg.norm(components)
        length = scene.model.geometry.length[member]
        along = np.column_stack([rows.start[own], rows.end[own]])
        pieces = np.array(profile(along, forces[own] @ direction, length)).reshape(-1, 4)
        if np.abs(pieces[:, 2:]).max(initial=0.0) > ROUNDING * np.abs(forces).max():
            yield member, direction, *_outline(pieces[:, :2], pieces[:, 2:])


def _outline(positions: Floats, values: Floats) -> tuple[Floats, Floats]:
    """The corners of a row of trapezoids, which drops to zero in any gap between two."""
    gaps = np.flatnonzero(positions[1:, 0] > positions[:-1, 1])
    ends = np.column_stack([positions[gaps, 1], positions[gaps + 1, 0]])
    return np.insert(positions, gaps + 1, ends, axis=0).ravel(), np.insert(
        values, gaps + 1, 0.0, axis=0
    ).ravel()
