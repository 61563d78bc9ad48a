"""Normal stress at the extreme fibres of a section."""

import numpy as np

from framecli.model.arrays import Floats
from framecli.model.sections.measures import side_by_side
from framecli.model.sections.section import Properties, Section
from framecli.model.sections.shapes import between, measure_between
from framecli.model.sections.variation import properties_along, shapes_of_one_kind

_FEW_CORNERS = 8  # so few are all taken as fibres, which spares the import of a convex hull


def has_fibres(start: Section, end: Section) -> bool:
    """Whether the extreme fibres are known all the way between two sections, from shapes or from moduli."""
    return bool((start.moduli and end.moduli) or shapes_of_one_kind(start, end))


def extreme_fibres(start: Section, end: Section, fraction: Floats) -> tuple[Floats, Floats]:
    """The greatest and the least y from the centroid. Between unlike sections they vary linearly."""
    if shapes := shapes_of_one_kind(start, end):
        measures = measure_between(*shapes, fraction)
        y = measures.corners[..., 0]
        return y.max(-1) + measures.radius, y.min(-1) - measures.radius
    first, last = (
        extreme_fibres(own, own, np.zeros(())) if own.shape else _distances(own, "z") for own in (start, end)
    )
    return between(first[0], last[0], fraction), between(first[1], last[1], fraction)


def unit_stresses(
    start: Section, end: Section, power: float, fraction: Floats, biaxial: bool
) -> tuple[Floats, bool]:
    """The stresses (*fraction.shape, fibres, 3), tension positive, from a unit N, My and Mz.

    The flag says that the outline is round and bent both ways. It then has no fixed fibres, and the three
    rows are u, a and b in: stress = u + a cos(angle) + b sin(angle).
    """
    if start.moduli:
        return _from_moduli(start, end, power, fraction), False
    shapes = shapes_of_one_kind(start, end)
    assert shapes, "the outline must be known"
    distinct, where = np.unique(fraction, return_inverse=True)
    measures, where = measure_between(*shapes, distinct), where.reshape(fraction.shape)
    corners, radius = measures.corners[where], measures.radius[where, None]
    is_round = biaxial and bool(radius.any())
    if is_round:
        y, z = radius * [0, 1, 0], radius * [0, 0, 1]
    elif biaxial:
        y, z = np.moveaxis(_hull(corners) if start is end else corners, -1, 0)
    elif start is end or radius.any():
        y = z = side_by_side(corners[..., 0].min(-1), corners[..., 0].max(-1)) + radius * [-1, 1]
    else:
        y = z = corners[..., 0]
    properties = properties_along(start, end, power, fraction, modified=False)
    stresses = unit_stresses_at(properties[..., None, :], y, z, biaxial)
    if is_round:
        stresses[..., 1:, 0] = 0.0
    return stresses, is_round


def unit_stresses_at(properties: Floats, y: Floats, z: Floats, biaxial: bool) -> Floats:
    """The stresses (..., 3) from a unit N, My and Mz at points measured from the centroid."""
    area, iz, iy, iyz = np.moveaxis(properties[..., :4], -1, 0)
    if not biaxial:
        # Held in its plane, the member bends about z alone, whatever its product of inertia.
        return side_by_side(1 / area, 0, -y / iz)
    determinant = iy * iz - iyz**2
    return side_by_side(1 / area, (iyz * y - iz * z) / determinant, (iyz * z - iy * y) / determinant)


def _from_moduli(start: Section, end: Section, power: float, fraction: Floats) -> Floats:
    """The unit stresses at four corners, since moduli do not say whether the extreme fibres meet.

    Along a taper the fibres' distances from the centroid, I / S, vary linearly.
    """
    properties = Properties(
        *np.moveaxis(properties_along(start, end, power, fraction, False), -1, 0)[..., None]
    )
    y, z = (between(_distances(start, axis), _distances(end, axis), fraction) for axis in "zy")
    about_y = -z[..., [0, 1, 0, 1]] * _inverse(properties.Iy)
    about_z = -y[..., [0, 0, 1, 1]] * _inverse(properties.Iz)
    return side_by_side(_inverse(properties.A), about_y, about_z)


def _distances(section: Section, axis: str) -> tuple[float, float]:
    """The coordinates of the two extreme fibres in bending about an axis."""
    inertia = getattr(section.properties, f"I{axis}")
    plus, minus = section.moduli.get(axis, (np.inf, np.inf))
    return inertia / plus, -inertia / minus


def _inverse(values: Floats | float) -> Floats:
    """1 / values, and 0 for an absent property: the builder has made sure that no force calls on one."""
    return 1 / np.where(np.equal(values, 0), np.inf, values)


def _hull(corners: Floats) -> Floats:
    if corners.shape[-2] <= _FEW_CORNERS:
        return corners
    from scipy.spatial import ConvexHull

    return corners[..., ConvexHull(corners.reshape(-1, *corners.shape[-2:])[0]).vertices, :]
