"""The members' lines, and the symbols of what they have: releases, rigid parts, tapers and foundations."""

import numpy as np

from framecli.model.arrays import Floats, Ints
from framecli.model.kinds import FREEDOMS
from framecli.model.model import Model
from framecli.model.sections.variation import properties_along
from framecli.model.structure import Segment
from framecli.report.plots import shells, symbols
from framecli.report.plots.canvas import Canvas, Points, heading
from framecli.report.plots.scene import Scene
from framecli.report.plots.style import (
    AREA,
    DASHED,
    GREY,
    INK,
    JOINT,
    PIN,
    ROUNDING,
    SMALL,
    STRUCTURE,
    Pen,
    tint,
)

_DEPTH_LAYERS = 5
_MOST_NOTES = 40
_HINGE = (False, False, False, False, True, True)  # the releases that a circle shows by itself


def member_pen(scene: Scene, weight: float = 1.0) -> Pen:
    return Pen(INK, weight * float(np.clip(scene.room / 16, 0.5, 1.9)), STRUCTURE)


def draw_lines(canvas: Canvas, scene: Scene, pen: Pen) -> None:
    """Bars are thinner than beams, and dashed where they work one way."""
    members = scene.model.members
    for part in scene.by_curvature():
        xyz = scene.model.geometry.point_at(*scene.stations(part))
        lines = in_sight(canvas, scene, xyz, xyz, pen)
        one_way, bar = members.only[part] != 0, members.truss[part] & (not scene.model.type.truss)
        slender = pen._replace(width=0.65 * pen.width)
        receding(canvas, scene, lines[~bar & ~one_way], part[~bar & ~one_way], pen)
        receding(canvas, scene, lines[bar & ~one_way], part[bar & ~one_way], slender)
        canvas.lines(lines[one_way], slender._replace(dashes=DASHED))
    arms = members.offsets[scene.members].any(axis=2)
    joints = scene.model.nodes.xyz[members.nodes[scene.members][arms]]
    ends = scene.at(np.stack([joints, joints + members.offsets[scene.members][arms]], axis=1))
    canvas.lines(ends, pen._replace(width=1.8 * pen.width))


def in_sight(canvas: Canvas, scene: Scene, xyz: Floats, at_rest: Floats, pen: Pen) -> Points:
    """Rows of points on the paper, with gaps where shells hide them. Those stretches are drawn faintly."""
    lines = scene.at(xyz)
    if not (len(scene.cells) and scene.is_oblique) or scene.has_storeys:
        return lines
    hidden = shells.hides(scene, at_rest)
    canvas.lines(lines[hidden.any(axis=1)], pen._replace(opacity=0.25))
    return np.where(hidden, np.nan, lines)


def receding(canvas: Canvas, scene: Scene, lines: Points, member: Ints, pen: Pen) -> None:
    """Rows of points, joined by member. In a crowded view the far ones fade, so that the near can be read."""
    if not (scene.is_oblique and scene.room < 25 and len(member) and pen.colour):
        canvas.strands(lines, member, pen)
        return
    middles = scene.model.nodes.xyz[scene.model.members.nodes[member]].mean(axis=1)
    # The nearest face of a building is the one that reaches furthest towards the viewer along any axis.
    extent = np.maximum(np.ptp(middles, axis=0), ROUNDING * scene.model.size)
    behind = np.where(scene.eye > 0, middles.max(axis=0) - middles, middles - middles.min(axis=0)) / extent
    layer = np.ceil(np.sqrt(behind.min(axis=1).round(6)) * (_DEPTH_LAYERS - 1))
    faintest = 0.12 if scene.is_crowded else 0.4
    for k in range(_DEPTH_LAYERS):
        colour = tint(pen.colour, max(0.4**k if scene.is_crowded else 0.65**k, faintest))
        faded = pen._replace(colour=colour, layer=pen.layer - k / 10)
        canvas.strands(lines[layer == k], member[layer == k], faded)


def draw_rigid_zones(canvas: Canvas, scene: Scene) -> None:
    model = scene.model
    row, end = np.nonzero(model.members.rigid_ends[scene.members])
    member = scene.members[row]
    inwards = model.members.rigid_ends[member, end, None] * np.linspace(0, 1, 5)
    position = np.where(end[:, None], model.geometry.length[member, None] - inwards, inwards)
    canvas.lines(scene.on_member(member[:, None], position), member_pen(scene, 2.6))


def hinge_places(scene: Scene) -> tuple[Ints, Floats]:
    """Where the circles of hinges go, as members and positions."""
    members, shown = scene.model.members, scene.members
    hinged = members.releases[shown, :, 4:].any(axis=2) | members.springs[shown, :, 4:].any(axis=2)
    hinged |= members.truss[shown, None]
    nodes = members.nodes[shown]
    count = len(scene.points)
    stiff = np.bincount(nodes[~hinged], minlength=count) + np.isin(np.arange(count), scene.corners)
    stiff[[node for joints in members.via.values() for _, node in joints]] += 2
    supports = scene.model.supports
    stiff[supports.node] += 2 * (supports.fixed[:, 3:].any(axis=1) & (not scene.model.type.truss))
    row, end = np.nonzero(hinged)
    # A hinge that frees the whole joint is drawn on it, and any other a little way along its member.
    apart = (stiff[nodes[row, end]] > 1) | members.springs[shown[row], end].any(axis=1)
    apart |= (stiff[nodes[row, end]] == 1) & members.truss[shown[row]]
    return shown[row], _near_end(scene, shown[row], end, np.where(apart, 6.0, 0.0))


def draw_hinges(canvas: Canvas, scene: Scene, places: Points | None = None, pen: Pen = PIN) -> None:
    if not scene.is_crowded:
        places = scene.on_member(*hinge_places(scene)) if places is None else places
        canvas.circles(np.unique(places.round(3)), 2.6 * scene.symbol, pen)


def draw_releases(canvas: Canvas, scene: Scene, notes: bool) -> None:
    """Draws the releases other than hinges, and the springs at members' ends."""
    members, size = scene.model.members, scene.symbol
    free, sprung = members.releases[scene.members], members.springs[scene.members] > 0
    is_hinge = ~sprung.any(axis=2) & (free == _HINGE).all(axis=2)
    rows, ends = np.nonzero((free | sprung).any(axis=2) & ~is_hinge)
    if scene.is_crowded:
        return
    for row, end in zip(rows.tolist(), ends.tolist(), strict=True):
        member = scene.members[[row, row]]
        position = _near_end(scene, member, np.array([end, end]), np.array([6.0, 16.0]))
        (near, far), axes = scene.on_member(member, position), scene.member_axes(member, position)[1]
        step = size * heading(axes[0])
        if sprung[row, end, 3:].any():
            symbols.spiral(canvas, near, 8.5j * step, Pen(width=0.7))
        if (free | sprung)[row, end, :3].any():
            _slide(canvas, far, step, free[row, end], sprung[row, end])
        listed = np.flatnonzero(free[row, end] | sprung[row, end]).tolist()
        if notes and not scene.model.type.plane and listed != [4, 5] and len(rows) <= _MOST_NOTES:
            words = " ".join(FREEDOMS[k] for k in listed)
            canvas.label(words, near, 1j * step, gap=5, size=SMALL, colour=GREY, optional=True)


def _slide(canvas: Canvas, at: complex, step: complex, free: Floats, sprung: Floats) -> None:
    """A gap in the member: between plates across it for shear, in a sleeve for axial force."""
    half = 5.0 if sprung[:3].any() else 1.8
    gap = np.array([-half - 2j, half - 2j, half + 2j, -half + 2j])
    canvas.polygons(at + step * gap, PIN._replace(colour=None, layer=JOINT - 0.5))
    pen = Pen(width=1.0, layer=JOINT)
    if free[1:3].any() or sprung[1:3].any():
        canvas.lines(at + step * (np.array([[-half], [half]]) + [6j, -6j]), pen)
    if free[0]:
        canvas.lines(at + step * (np.array([[3j], [-3j]]) + [-6, 6]), pen)
    if sprung[:3].any():
        way = step * (half if sprung[0] else half + 5j)
        symbols.zigzags(canvas, at - way, at + way, 3 * abs(step), pen._replace(width=0.7))


def _near_end(scene: Scene, member: Ints, end: Ints, points: Floats) -> Floats:
    """The position that lies some points inside the flexible part."""
    length = scene.model.geometry.length[member]
    seen = np.maximum(np.abs(scene.member_axes(member, length * end)[:, 0]), 0.3)
    inset = np.minimum(points * scene.symbol / (scene.scale * seen), length / 3)
    inset += scene.model.members.rigid_ends[member, end]
    return np.where(end, length - inset, inset)


def draw_depths(canvas: Canvas, scene: Scene) -> None:
    """The outline of members whose section varies, and of every shell of revolution."""
    model = scene.model
    varying = {k: parts for k, parts in model.members.segments.items() if scene.shows_member[k]}
    for k in scene.members.tolist() if model.type.axisymmetric else ():
        section = int(model.members.section[k])
        varying.setdefault(k, (Segment(0.0, model.geometry.length[k], (section, section)),))
    if not varying or scene.is_crowded:
        return
    share = np.linspace(0, 1, 25)
    member = np.array([k for k, parts in varying.items() for _ in parts])
    segments = [segment for parts in varying.values() for segment in parts]
    position = np.array([segment.start + share * (segment.end - segment.start) for segment in segments])
    depth = np.array([_depth(model, segment, share) for segment in segments]) * scene.scale
    deepest = depth.max() or 1.0
    depth *= np.clip(deepest, 5 if model.type.axisymmetric else 10, 30) / deepest
    middle = scene.on_member(member[:, None], position)
    half = scene.sideways(member, position, 1)[0] * depth / 2
    outline = np.concatenate([middle + half, (middle - half)[:, ::-1]], axis=1)
    canvas.polygons(outline, Pen(GREY, 0.6, AREA, tint(GREY, 0.2)))


def _depth(model: Model, segment: Segment, share: Floats) -> Floats:
    """The section's own if it has one; otherwise that of a rectangle with its A and I."""
    ends = [model.sections[k] for k in segment.sections]
    sizes = [section.shape.dimensions if section.shape else {} for section in ends]
    stated = [
        section.thickness or size.get("h") or size.get("d") for section, size in zip(ends, sizes, strict=True)
    ]
    if stated[0] and stated[1]:
        return stated[0] + share * (stated[1] - stated[0])
    area, inertia = properties_along(ends[0], ends[1], segment.power, share, False).T[:2]
    if area.all() and inertia.all():
        return np.sqrt(12 * inertia / area)
    return (12 * inertia) ** 0.25 if inertia.all() else np.sqrt(area)


def draw_foundations(canvas: Canvas, scene: Scene) -> None:
    """A row of springs, on the lower or outer side."""
    model, size = scene.model, scene.symbol
    for member in scene.members[model.members.foundation[scene.members].any(axis=1)].tolist():
        length, foundation = model.geometry.length[member], model.members.foundation[member]
        count = int(np.clip(length * scene.scale / (15 * size), 1, 80))
        position = length * np.concatenate([[0], (np.arange(count) + 0.5) / count, [1]])[None]
        line = scene.on_member(np.array([[member]]), position)[0]
        axis = 2 if foundation[2] and not foundation[1] else 1
        side = heading(scene.sideways(np.array([member]), position, axis)[0][0])
        mean = side.mean()
        outer = (mean * line.mean().conjugate()).real
        side *= -1 if (mean.imag > 0 if abs(mean.imag) > 0.5 else outer < 0) else 1
        base = line + 14 * size * side
        symbols.zigzags(canvas, line[1:-1], base[1:-1], 2.4 * size, Pen(GREY, 0.6))
        canvas.lines(base, Pen(GREY, 0.9))
        roots = np.concatenate([base[1:], (base[1:] + base[:-1]) / 2])
        canvas.lines(
            np.column_stack([roots, roots + size * np.tile(side[1:], 2) * (4 - 3.4j)]), Pen(GREY, 0.5)
        )
