"""The picture of the model, and the plainer ones that results are drawn on."""

from typing import Any

import numpy as np

from framecli.errors import counted
from framecli.model.links import Links
from framecli.model.results.quantities import measured
from framecli.model.structure import Constraint
from framecli.report.plots import members, shells, symbols
from framecli.report.plots.areas import draw_areas
from framecli.report.plots.canvas import Canvas, Points, heading
from framecli.report.plots.cuts import draw_cuts
from framecli.report.plots.labels import place_labels
from framecli.report.plots.links import draw_links
from framecli.report.plots.material import on_shell
from framecli.report.plots.scene import END_ON, Scene
from framecli.report.plots.style import (
    AXIS_COLOURS,
    BLUE,
    CHAIN,
    DASHED,
    GHOST,
    GREY,
    INK,
    JOINT,
    PURPLE,
    ROUNDING,
    SMALL,
    SYMBOL,
    TEXT,
    Pen,
    tint,
    unit,
    wash,
)
from framecli.report.plots.supports import draw_supports

_MOST_NAMES = 120  # of nodes, or of members, unless they are asked for
_UPRIGHT = 0.01  # the slope within which a line is upright
_MOST_MARKED = 8  # nodes of a constraint; one with more is shown by its outline alone


def model_picture(scene: Scene) -> Canvas:
    canvas = Canvas()
    draw_model(canvas, scene, mesh=not scene.has_storeys)
    draw_global_axes(canvas, scene)
    return canvas


def draw_model(canvas: Canvas, scene: Scene, mesh: bool) -> None:
    """Draws the structure with its names, and with notes on its symbols."""
    model = scene.model
    draw_structure(canvas, scene, notes=True, mesh=mesh)
    draw_cuts(canvas, scene)
    if not scene.is_crowded and not model.type.truss:
        dot = Pen(INK, 0.3, SYMBOL + 0.5, INK)
        canvas.circles(scene.places[scene.nodes], 1.9 * scene.symbol, dot)
    if scene.choices.names is not False:
        draw_names(canvas, scene, insist=bool(scene.choices.names))
    if scene.choices.local_axes:
        _local_axes(canvas, scene)
    counts = {"node": len(scene.nodes), "member": len(scene.members), "shell": len(scene.shells)}
    canvas.notes.append(", ".join(counted(count, noun) for noun, count in counts.items() if count))


def draw_structure(canvas: Canvas, scene: Scene, notes: bool = False, mesh: bool = False) -> None:
    """Draws the structure with every symbol."""
    shells.draw_shells(canvas, scene, mesh)
    draw_areas(canvas, scene, notes)
    if not scene.is_dense:
        members.draw_depths(canvas, scene)
    members.draw_foundations(canvas, scene)
    members.draw_lines(canvas, scene, members.member_pen(scene))
    draw_discrete_elements(canvas, scene, scene.places)
    members.draw_rigid_zones(canvas, scene)
    members.draw_hinges(canvas, scene)
    members.draw_releases(canvas, scene, notes)
    draw_supports(canvas, scene, notes)
    for constraint in scene.model.constraints:
        _constraint(canvas, scene, constraint, notes)
    draw_masses(canvas, scene, scene.places)
    _axis_of_revolution(canvas, scene)


def draw_discrete_elements(canvas: Canvas, scene: Scene, places: Points, colour: str = PURPLE) -> None:
    for own in scene.model.discrete_elements.values():
        if isinstance(own, Links):
            draw_links(canvas, scene, own, places, colour)
        else:
            canvas.lines(places[own.nodes[scene.points[own.nodes].all(axis=1)]], Pen(colour, 0.9, SYMBOL))


def draw_masses(canvas: Canvas, scene: Scene, places: Points, colour: str = GREY) -> None:
    if scene.model.masses is not None:
        heavy = scene.nodes[scene.model.masses[scene.nodes].any(axis=1)]
        canvas.circles(places[heavy], 5 * scene.symbol**2, Pen(INK, 0.7, SYMBOL + 0.2, tint(colour, 0.7)))


def draw_outline(canvas: Canvas, scene: Scene, ghost: bool = False) -> None:
    """The structure under a diagram; as a `ghost`, where it stood before it moved."""
    pen = members.member_pen(scene, 0.75)
    if ghost:
        pen = Pen(tint(GREY, 0.6), 0.6 * pen.width, GHOST)
    else:
        members.draw_hinges(canvas, scene)
    if not (ghost and scene.is_crowded):
        members.draw_lines(canvas, scene, pen)
    if not (ghost and scene.has_storeys):
        shells.draw_edges(canvas, scene, pen._replace(width=0.6))
    draw_discrete_elements(canvas, scene, scene.places, GREY)
    draw_supports(canvas, scene)
    _axis_of_revolution(canvas, scene)
    if scene.choices.names:
        draw_names(canvas, scene, insist=True)


def draw_names(canvas: Canvas, scene: Scene, insist: bool = False) -> None:
    model = scene.model
    if insist or len(scene.nodes) <= _MOST_NAMES:
        optional, size = len(scene.nodes) > 30 and not insist, SMALL if len(scene.nodes) > 12 else TEXT
        for node in scene.nodes.tolist():
            name, place, side = model.nodes.names[node], scene.places[node], scene.clear_side(node)
            canvas.label(name, place, side, gap=5, priority=-1, optional=optional, bold=True, size=size)
    if insist or len(scene.members) <= _MOST_NAMES:
        optional = len(scene.members) > 30 and not insist
        style: dict[str, Any] = {"colour": BLUE, "italic": True, "size": SMALL}
        for member in scene.members.tolist():
            label_along(
                canvas, scene, member, model.members.names[member], priority=-2, optional=optional, **style
            )
    if model.shells and (insist or (len(scene.shells) <= _MOST_NAMES and not scene.has_storeys)):
        for shell in scene.shells.tolist():
            corners = model.shells.corners[shell]
            xyz = model.nodes.xyz[corners[corners >= 0]]
            place = on_shell(scene, shell, 0.75 * xyz.mean(axis=0) + 0.25 * xyz[0])
            canvas.label(model.shells.names[shell], place, gap=0, priority=-2, colour=BLUE, italic=True)


def label_along(canvas: Canvas, scene: Scene, member: int, text: str, **style: Any) -> None:
    """Writes a text along the middle of a member, by choice on its outer side."""
    length = scene.model.geometry.length[member]
    where = np.array(member), np.array(length / 2)
    place, tangent = complex(scene.on_member(*where)), complex(scene.member_axes(*where)[0])
    way = complex(heading(tangent, 1))
    way *= 1 if way.real + _UPRIGHT * way.imag > 0 else -1  # it reads from below, or from the right
    side = 1j * way * (1 if (1j * way * (place + 0.1j).conjugate()).real >= 0 else -1)
    seen = abs(tangent) * length * scene.scale
    canvas.label(text, place, side, gap=2.5, line_length=seen, way=way, **style)


def draw_global_axes(canvas: Canvas, scene: Scene, scale_bar: bool = True) -> None:
    """Draws the global axes at the lower left, with a bar that gives the scale."""
    place_labels(canvas)
    box, model = canvas.box, scene.model
    origin = complex(box.left - 32, box.bottom - 6)
    for axis, way in enumerate(scene.along(np.eye(3))):
        if abs(way) > END_ON:
            symbols.arrows(canvas, origin, origin + 22 * way, Pen(GREY, 0.7), 4.5)
            canvas.write(
                "xyz"[axis], origin + 22 * way + 5 * heading(way), size=SMALL, colour=GREY, italic=True
            )
    if scale_bar and not scene.is_oblique:
        length = round_down(80 / scene.scale, (1, 2, 5))
        right = complex(box.right, box.bottom - 16)
        left = right - length * scene.scale
        canvas.lines([left + 2.5j, left, right, right + 2.5j], Pen(GREY, 0.7))
        canvas.write(
            measured(length, unit("position", model)), (left + right) / 2 - 7j, size=SMALL, colour=GREY
        )


def round_down(value: float, steps: tuple[float, ...] = (1, 1.5, 2, 3, 4, 5, 8)) -> float:
    """The value, rounded down to a number that is easy to scale by."""
    decade = 10.0 ** np.floor(np.log10(value))
    return float(decade * max(step for step in steps if step * decade <= value * (1 + ROUNDING)))


def _local_axes(canvas: Canvas, scene: Scene) -> None:
    model = scene.model
    position = 0.3 * model.geometry.length[scene.members]
    origins, axes = scene.on_member(scene.members, position), scene.member_axes(scene.members, position)
    if model.shells:
        middles = np.array([on_shell(scene, shell) for shell in scene.shells.tolist()], complex)
        origins = np.concatenate([origins, middles])
        axes = np.concatenate([axes, scene.along(model.shells.axes[scene.shells])])
    for axis, colour in enumerate(AXIS_COLOURS):
        seen = np.abs(axes[:, axis]) > END_ON
        tips = origins[seen] + 20 * scene.symbol * axes[seen, axis]
        symbols.arrows(canvas, origins[seen], tips, Pen(colour, 1.0, JOINT), 5.5 * scene.symbol)
        for tip, way in zip(tips, axes[seen, axis], strict=True) if len(origins) <= 20 else ():
            canvas.label("xyz"[axis], tip, way, gap=1.5, priority=-3, colour=colour, size=SMALL, italic=True)
    canvas.notes.append("local x red, y green, z blue")


def _constraint(canvas: Canvas, scene: Scene, constraint: Constraint, named: bool) -> None:
    nodes = [node for node in constraint.nodes if scene.points[node]]
    if len(nodes) < 2:
        return
    places = scene.places[nodes]
    ring, pen = hull(places), Pen(PURPLE, 0.8, SYMBOL, dashes=DASHED)
    canvas.lines(np.append(ring, ring[:1]) if len(ring) > 2 else ring, pen)
    if constraint.kind == "rigid":
        canvas.polygons(ring, wash(PURPLE, 0.07))
    if not scene.is_crowded and len(nodes) <= _MOST_MARKED:
        canvas.polygons(places[:, None] + 5 * scene.symbol * 1j ** np.arange(4), pen._replace(dashes=()))
    if named and scene.choices.names is not False and not scene.choices.cut:
        canvas.label(constraint.name, places.mean(), priority=-2, colour=PURPLE, size=SMALL, italic=True)


def hull(places: Points) -> Points:
    from scipy.spatial import ConvexHull, QhullError

    try:
        return places[ConvexHull(np.column_stack([places.real, places.imag])).vertices]
    except QhullError:  # they lie on a line
        return np.sort(places.round(6))[[0, -1]]


def _axis_of_revolution(canvas: Canvas, scene: Scene) -> None:
    if scene.model.type.axisymmetric:
        ends = scene.at(np.zeros(3)).real + 1j * (scene.height / 2 + 22) * np.array([-1, 1])
        canvas.lines(ends, Pen(GREY, 0.6, GHOST, dashes=CHAIN))
