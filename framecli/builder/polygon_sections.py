"""The outline and holes of a `polygon` section: their input errors, and their mesh."""

from collections.abc import Sequence

import numpy as np

from framecli.builder.context import DeckContext
from framecli.builder.items import Item, Reported, Values
from framecli.builder.shells.sizes import cones
from framecli.builder.shells.triangulation import Tangled, triangulate
from framecli.deck import limits
from framecli.model.arrays import Floats
from framecli.model.polygons import Points, crossings, projected, sides_of, winding
from framecli.model.sections.polygon import Corners, Polygon, Ring

MOST_CORNERS = 1000
_TOUCHING = 1e-5  # of the section's size: a narrower wall or gap is a slip, and could not be meshed
# The size of elements: at most a share of the section's, and at a corner a share of its clearance.
_COARSEST, _AT_RE_ENTRANT, _AT_CONVEX, _AT_GENTLE = 1 / 12, 0.08, 0.7, 1.5
_GENTLE = np.radians(25)  # a smaller turn follows a curve, and disturbs the stress little


def read_polygon(context: DeckContext, values: Values) -> Polygon:
    points = values["points"]
    outline = tuple(points.values()) if isinstance(points, dict) else points
    if None in outline:
        raise Reported
    items = [values.at("points"), *(values.at("holes").each() if values.get("holes") else ())]
    rings = tuple(_without_repeats(ring) for ring in (outline, *values.get("holes", ())))
    _check(context, items, rings)
    try:
        return meshed(rings)
    except Tangled:
        raise context.refuse(items[0], "it cannot be meshed; widen its narrowest wall or gap") from None


def _without_repeats(ring: Ring) -> Ring:
    """A ring without points that repeat the next, as the last often does the first."""
    return tuple(point for point, after in zip(ring, (*ring[1:], ring[0]), strict=True) if point != after)


def _check(context: DeckContext, items: Sequence[Item], rings: Sequence[Ring]) -> None:
    for item, ring in zip(items, rings, strict=True):
        if len(ring) < 3:
            raise context.refuse(item, "a polygon needs at least three different points")
    if (count := sum(map(len, rings))) > MOST_CORNERS:
        raise context.refuse(items[0], f"there are {count:,} points; the limit is {MOST_CORNERS:,}")
    loops = [sides_of(np.array(ring) @ [1, 1j]) for ring in rings]
    size = max(np.ptp(rings[0], axis=0))
    if not limits.SECTION_SIZES[0] < size < limits.SECTION_SIZES[1]:
        raise context.refuse(items[0], f"it is {size:g} across; check the units")
    for item, sides in zip(items, loops, strict=True):
        if (place := _contact([sides], _TOUCHING * size)) is not None:
            raise context.refuse(
                item, f"its sides cross or touch at {_shown(place)}; list the points in order"
            )
    outline, *holes = loops
    for k, (item, hole) in enumerate(zip(items[1:], holes, strict=True)):
        if (place := _contact([outline, hole], _TOUCHING * size)) is not None:
            raise context.refuse(
                item, f"the hole meets the outline at {_shown(place)}; draw a notch in `points`"
            )
        if not winding(hole[:1, 0], outline)[0]:
            raise context.refuse(item, "the hole is outside the outline")
        for number, other in enumerate(holes[:k], 1):
            is_nested = winding(hole[:1, 0], other)[0] or winding(other[:1, 0], hole)[0]
            if is_nested or _contact([other, hole], _TOUCHING * size) is not None:
                raise context.refuse(item, f"the hole overlaps or touches hole {number}")


def _contact(loops: Sequence[Points], margin: float) -> complex | None:
    """A place where sides cross, or where a corner lies on a side that is not one of its own two."""
    sides = np.concatenate(loops)
    is_near = projected(sides[:, 0], sides)[1] <= margin
    if (touching := is_near.sum(axis=1) > 2).any():
        return complex(sides[touching.argmax(), 0])
    side, fraction = crossings(sides, margin)
    return complex(sides[side[0]] @ [1 - fraction[0], fraction[0]]) if len(side) else None


def _shown(place: complex) -> str:
    return f"[{place.real:.6g}, {place.imag:.6g}]"


def meshed(rings: tuple[Ring, ...]) -> Polygon:
    """The polygon, with triangles that shrink towards its corners."""
    corners = Corners(rings)
    coarsest = _COARSEST * float(max(np.ptp(rings[0], axis=0)))
    shares = np.select(
        [corners.turn < -_GENTLE, corners.turn > _GENTLE], [_AT_RE_ENTRANT, _AT_CONVEX], _AT_GENTLE
    )

    def size(at: Points) -> Floats:
        return np.minimum(coarsest, cones(_pairs(corners.points), shares * corners.clearance, _pairs(at)))

    pieces = corners.sides
    while (is_long := np.abs(pieces[:, 1] - pieces[:, 0]) > size(pieces.mean(axis=1))).any():
        start, end = pieces[is_long].T
        halves = np.column_stack([start, (start + end) / 2, (start + end) / 2, end]).reshape(-1, 2)
        pieces = np.concatenate([pieces[~is_long], halves])
    given, sides = np.unique(pieces, return_inverse=True)
    inner, triangles = triangulate(given, sides.reshape(-1, 2), corners.sides, coarsest, size)
    return Polygon(rings, np.append(given, inner), triangles)


def _pairs(points: Points) -> Floats:
    return np.column_stack([points.real, points.imag])
