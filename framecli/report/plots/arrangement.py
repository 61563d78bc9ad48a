"""General arrangements: the model with its names, sections and dimensions."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import cycle, pairwise

import numpy as np

from framecli.errors import listing
from framecli.model.arrays import Floats
from framecli.model.model import Model
from framecli.model.results.quantities import number, section_unit
from framecli.model.sections.section import Shape
from framecli.report.plots import fonts, members
from framecli.report.plots.canvas import Canvas, shortened
from framecli.report.plots.contours import square_on
from framecli.report.plots.labels import place_labels
from framecli.report.plots.picture import Picture
from framecli.report.plots.planes import Plane, planes_of
from framecli.report.plots.scene import CUT_TOLERANCE, Scene
from framecli.report.plots.structure import draw_global_axes, draw_model
from framecli.report.plots.style import GREY, INK, SERIES, SMALL, STRUCTURE, Pen, unit

_MOST_A_DIRECTION = 3  # unlike planes across each axis
_COLOURS = (INK, *SERIES, "#b0409a", "#8a7a1c", "#4aa3df")
_DIMENSION = Pen(GREY, 0.5)
_CHAIN_GAP, _KEY_LINE, _KEY_WIDTH = 14.0, 11.0, 300.0  # points


def arrangement_pictures(scene: Scene) -> Iterator[Picture]:
    """The whole model, and for a space model each kind of elevation and plan."""
    whole = square_on(scene) if len(scene.cells) and not len(scene.members) else scene
    if not whole.is_dense:
        yield Picture("model", "Model", partial(_arrangement, whole))
        return
    planes = planes_of(scene.model)
    yield Picture(
        "model", "Model", partial(_arrangement, scene.with_choices(names=False) if planes else scene)
    )
    for plane, others in _unlike(scene.model, planes):
        title = plane.title.capitalize()
        if others:
            title += f"; alike at {listing(f'{other.cut.value:.6g}' for other in others if other.cut)}"
        yield Picture("model", title, partial(_arrangement, plane.seen(scene, with_carriers=True)))


def _unlike(model: Model, planes: Sequence[Plane]) -> Iterator[tuple[Plane, list[Plane]]]:
    """The first plane of each kind with the others like it; across each axis, the commonest kinds."""
    for axis in dict.fromkeys(plane.cut and plane.cut.axis for plane in planes):
        kinds: dict[object, list[Plane]] = {}
        for plane in planes:
            if (plane.cut and plane.cut.axis) == axis:
                kinds.setdefault(_contents(model, plane), []).append(plane)
        for first, *others in sorted(kinds.values(), key=len, reverse=True)[:_MOST_A_DIRECTION]:
            yield first, others


def _contents(model: Model, plane: Plane) -> object:
    """What two planes share if they look the same: the places and sections of their members and shells."""
    across = np.delete(model.nodes.xyz, plane.cut.axis if plane.cut else 2, axis=1)
    places = (across / (CUT_TOLERANCE * model.size)).round().tolist()

    def part(nodes: Sequence[int], kind: object) -> object:
        return frozenset(tuple(places[node]) for node in nodes if node >= 0), kind

    own, shells = model.members, model.shells
    parts = {part(own.nodes[k], own.section[k]) for k in np.flatnonzero(plane.members)}
    for k in np.flatnonzero(plane.shells).tolist():
        assert shells
        parts.add(
            part(shells.corners[k], (shells.plates[shells.plate[k]].thickness, len(shells.openings[k])))
        )
    return frozenset(parts)


def _arrangement(scene: Scene) -> Canvas:
    canvas = Canvas()
    draw_model(canvas, scene, mesh=not scene.is_dense)
    key = _colour_sections(canvas, scene)
    place_labels(canvas)
    if scene.is_oblique:
        extent = np.ptp(scene.model.nodes.xyz, axis=0)
        canvas.notes.append(f"overall {' × '.join(number(size, 5) for size in extent)}")
    else:
        _dimensions(canvas, scene)
    if length := unit("position", scene.model).name:
        canvas.notes.append(f"dimensions in {length}")
    draw_global_axes(canvas, scene, scale_bar=False)
    _key(canvas, key)
    if scene.model.shells and len(scene.shells):
        plates = (scene.model.shells.plates[k] for k in scene.model.shells.plate[scene.shells])
        canvas.notes.append(
            f"shells {listing(dict.fromkeys(f'{own.thickness:.6g}' for own in plates))} thick"
        )
    return canvas


def _colour_sections(canvas: Canvas, scene: Scene) -> dict[str, str]:
    """Draws the members again, in the colours of their sections, and returns each section's colour."""
    model, key = scene.model, {}
    sections = [_section_text(model, member) for member in range(len(model.members.names))]
    colours = dict(zip(dict.fromkeys(sections), cycle(_COLOURS), strict=False))
    if len(colours) > len(_COLOURS):
        canvas.notes.append("the table of members gives their sections")
        return {}
    pen = members.member_pen(scene)
    for part in scene.by_curvature():
        lines, own = scene.on_member(*scene.stations(part)), np.array([sections[k] for k in part])
        for text in dict.fromkeys(own.tolist()):
            key[text] = colours[text]
            if colours[text] != INK:
                canvas.lines(lines[own == text], pen._replace(colour=colours[text], layer=STRUCTURE + 0.5))
    return key


def _section_text(model: Model, member: int) -> str:
    texts = []
    for section in (model.sections[k] for k in model.members.sections_of(member)):
        size = _size(model, section.shape) if section.shape else ""
        texts.append(f"{section.name} ({size})" if size and size != section.name else section.name)
    return shortened(", ".join(texts), 60)


def _size(model: Model, shape: Shape) -> str:
    """The designation of a rolled shape, or the dimensions of one that has few."""
    if shape.designation or not 0 < len(shape.dimensions) <= 2:
        return shape.designation or ""
    length = section_unit(model, 1) or unit("position", model)
    sizes = " × ".join(f"{size * length.factor:.4g}" for size in shape.dimensions.values())
    return f"{shape.kind} {sizes} {length.name}".rstrip()


def _key(canvas: Canvas, colours: dict[str, str]) -> None:
    """A row of sections under the drawing."""
    box, across = canvas.box, 0.0
    level = box.bottom - _KEY_LINE
    for text, colour in colours.items():
        width = 28 + SMALL * fonts.width(text)
        if across and across + width > max(box.width, _KEY_WIDTH):
            across, level = 0.0, level - _KEY_LINE
        start = complex(box.left + across, level)
        canvas.lines([start, start + 12], Pen(colour, 2.0))
        canvas.write(text, start + 16, size=SMALL, align=0.0)
        across += width


def _dimensions(canvas: Canvas, scene: Scene) -> None:
    """Chains of dimensions below and to the left, between the joints and the corners."""
    model, box = scene.model, canvas.box
    nodes = [model.members.nodes[scene.members].ravel()]
    if model.shells:
        nodes.append(model.shells.corners[scene.shells].ravel())
    places = scene.places[np.intersect1d(np.concatenate(nodes), scene.nodes)]
    if len(places):
        _chains(canvas, scene, places.real, 1j * box.bottom, 1, -1j)
        _chains(canvas, scene, places.imag, box.left, 1j, -1)


def _chains(canvas: Canvas, scene: Scene, marks: Floats, edge: complex, way: complex, out: complex) -> None:
    """A chain between the marks that leave room for their figures, and the overall dimension."""

    def text(start: float, end: float) -> str:
        return number((end - start) / scene.scale, 5)

    def fits(start: float, end: float) -> bool:
        return end - start > SMALL * fonts.width(text(start, end)) + 3

    first, *inner = np.unique(marks.round(6)).tolist()
    if not inner or inner[-1] - first < 1:
        return
    kept, last = [first], inner.pop()
    for mark in inner:
        if fits(kept[-1], mark) and fits(mark, last):
            kept.append(mark)
    chains = [[*kept, last], [first, last]] if len(kept) > 1 else [[first, last]]
    for row, chain in enumerate(chains, 1):
        ticks = edge + row * _CHAIN_GAP * out + way * np.array(chain)
        canvas.lines(ticks[[0, -1]], _DIMENSION)
        canvas.lines(ticks[:, None] + np.array([2 + 2j, -2 - 2j]), _DIMENSION)
        for k, (start, end) in enumerate(pairwise(chain)):
            middle = (ticks[k] + ticks[k + 1]) / 2 + 5j * way
            canvas.write(text(start, end), middle, size=SMALL, colour=GREY, way=way)
