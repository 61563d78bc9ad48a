"""The footprint of a member on a flat piece of mesh, as points and weights that integrate over it exactly.

A member that meets the shell's face covers its section's shadow. One that runs into an edge covers the
stretch of the edge that lies behind it. A skew one does both, each as far as it faces that way. Places in the
plane are complex numbers, measured from the joint.
"""

from typing import NamedTuple

import numpy as np

from framecli.elements.plate.shapes import SHAPES
from framecli.elements.quadrature import GAUSS_POINTS
from framecli.model.arrays import Floats, Ints
from framecli.model.shells import side_labels

_GRAZING = 1e-6  # the sine of the angle under which a member is parallel to an edge, or normal to the face
_NEWTON_STEPS = 6  # enough to invert the map of any convex quadrilateral to rounding
_LAST_STEP = 1e-9  # after one so small, the next is lost in rounding
# Gauss's 3 x 3 points on a square that is collapsed into a triangle, which are exact to the fourth degree.
_GAUSS, _GAUSS_WEIGHTS = (1 + np.sqrt(0.6) * np.array([-1.0, 0.0, 1.0])) / 2, np.array([5.0, 8.0, 5.0]) / 18
_OUT, _ROUND = np.repeat(_GAUSS, 3), np.tile(_GAUSS, 3)
_FAN_WEIGHTS = np.outer(_GAUSS_WEIGHTS, _GAUSS_WEIGHTS).ravel() * _OUT

Strip = tuple[complex, float]  # a band through the joint: its unit normal, and half its width


class Contact(NamedTuple):
    """Points of a footprint."""

    cell: Ints  # of the sheet
    place: Floats  # complex
    area: Floats


_NOWHERE = Contact(np.zeros(0, np.int64), np.zeros(0, complex), np.zeros(0))


class Sides(NamedTuple):
    """Free sides of a sheet."""

    ends: Ints  # (sides, 2) points
    lengths: Floats


class Footprint(NamedTuple):
    """Where one member bears on a sheet."""

    edge: Contact
    face: Contact
    facing: Sides  # all those nearby that face the member

    @property
    def middle(self) -> complex:
        """The centroid of the part that is on an edge."""
        return complex(np.average(self.edge.place, weights=self.edge.area))

    @property
    def depth(self) -> float:
        """The length of the edge that it covers."""
        variance = np.average(np.abs(self.edge.place - self.middle) ** 2, weights=self.edge.area)
        return float(np.sqrt(12 * variance))

    def covers(self, other: "Footprint") -> bool:
        """Whether it is as large as another, and has not slid off the edge that that one is on."""
        own, others = (part.edge.area.sum() + part.face.area.sum() for part in (self, other))
        return own > (1 - _GRAZING) * others and bool(len(self.edge.cell) or not len(other.edge.cell))


class Sheet:
    """The cells near a joint that lie in one plane. A triangle's fourth corner repeats its first."""

    def __init__(self, corners: Ints, offsets: Floats, normal: Floats, thickness: Floats) -> None:
        """`offsets` (cells, 4, 3) are the corners' places from the joint."""
        self.corners, self.offsets, self.normal, self.thickness = corners, offsets, normal, thickness
        first = np.cross(normal, np.eye(3)[np.abs(normal).argmin()])
        first /= np.linalg.norm(first)
        self._plane = first + 1j * np.cross(normal, first)
        self.xy = offsets @ self._plane

    def footprint(self, axes: Floats, sides: Floats, length: float, offset: Floats) -> Footprint:
        """The footprint of a member with local `axes`, whose own axis passes through `offset`. Its shadow is
        that of a slice of this `length`, so that it has an area even where the member lies in the plane.

        The footprint follows the member while its section covers the joint, unless that takes it off the
        shell. A member further off is held by a link, which bears round the joint.
        """
        aside = axes[1:] @ offset
        centre = np.sign(aside) * np.clip(sides - np.abs(aside), 0.0, np.abs(aside)) @ axes[1:] @ self._plane
        centred = self._about(0j, axes, sides, length)
        if abs(centre) < _GRAZING * sides.max():
            return centred
        moved = self._about(centre, axes, sides, length)
        return moved if moved.covers(centred) else centred

    def _about(self, centre: complex, axes: Floats, sides: Floats, length: float) -> Footprint:
        along, *across = (axes @ self._plane).tolist()
        section = [side * direction for side, direction in zip(sides.tolist(), across, strict=True)]
        edge, free = self._on_edges(centre, along, section)
        facing = abs(axes[0] @ self.normal) if len(edge.cell) else 1.0
        if facing < _GRAZING:
            return Footprint(edge, _NOWHERE, free)
        spans = [*section, length * along]
        least = _GRAZING * max(map(abs, spans))
        face = self._on_faces(centre, [_strip(span, spans) for span in spans if abs(span) > least])
        return Footprint(edge, face._replace(area=facing * face.area), free)

    def shape_values(self, contact: Contact) -> Floats:
        """The linear shape functions (points, 4) of the corners of each point's cell."""
        values = np.zeros((len(contact.cell), 4))
        counts = np.where(self.corners[:, 0] == self.corners[:, 3], 3, 4)[contact.cell]
        for count in np.unique(counts).tolist():
            shape, own = SHAPES[count], counts == count
            xy, at = self.xy[contact.cell[own], :count], np.zeros((own.sum(), 2))
            for _ in range(_NEWTON_STEPS):
                miss = contact.place[own] - (shape.linear(at) * xy).sum(axis=1)
                first, second = (shape.slopes(at) * xy[:, None]).sum(axis=2).T
                step = np.column_stack([_cross(miss, second), _cross(first, miss)])
                step /= _cross(first, second)[:, None]
                at += step
                if np.abs(step).max() < _LAST_STEP:
                    break
            values[own, :count] = shape.linear(at)
        return values

    def points_under(self, contact: Contact) -> Ints:
        """The mesh points that take a share of a force on `contact`."""
        return np.unique(self.corners[contact.cell][self.shape_values(contact) > _GRAZING])

    def _on_edges(self, centre: complex, along: complex, section: list[complex]) -> tuple[Contact, Sides]:
        if abs(along) < _GRAZING:
            return _NOWHERE, Sides(np.zeros((0, 2), np.int64), np.zeros(0))
        following = np.roll(self.corners, -1, axis=1)
        labels = side_labels(self.corners, following, int(self.corners.max()) + 1)
        _, which, count = np.unique(labels.ravel(), return_inverse=True, return_counts=True)
        cell, side = np.nonzero((count[which] == 1).reshape(-1, 4) & (self.corners != following))
        start = self.xy[cell, side]
        span = self.xy[cell, (side + 1) % 4] - start
        outward = np.sign(_cross(span, self.xy[cell].mean(axis=1) - start))
        facing = outward * _cross(along, span)  # the side's length, seen from the member

        # A member at a glancing angle would shade an edge without end, so its reach is bounded.
        normal, half = _strip(along, section)
        low, high = np.zeros(len(cell)), np.ones(len(cell))
        for direction, limit in ((normal, half), (1j * normal, 2 * half)):
            level, rate = ((start - centre) / direction).real, (span / direction).real
            rate = np.where(rate == 0, _GRAZING**3 * limit, rate)
            bounds = (np.array([[-limit], [limit]]) - level) / rate
            low, high = np.maximum(low, bounds.min(axis=0)), np.minimum(high, bounds.max(axis=0))
        faces = facing > _GRAZING * np.abs(span)
        kept = faces & ((high - low) * np.abs(span) > _GRAZING * half)
        places = start[:, None] + span[:, None] * (low[:, None] + (high - low)[:, None] * GAUSS_POINTS)
        area = facing * (high - low) * self.thickness[cell] / 2
        contact = Contact(cell[kept].repeat(2), places[kept].ravel(), area[kept].repeat(2))
        ends = np.column_stack([self.corners[cell, side], following[cell, side]])
        return contact, Sides(ends[faces], np.abs(span[faces]))

    def _on_faces(self, middle: complex, strips: list[Strip]) -> Contact:
        cells, fans = [], []
        for cell, polygon in enumerate((self.xy - middle).tolist()):
            for normal, half in strips:
                polygon = _clipped(_clipped(polygon, normal, half), -normal, half)
            cells += [cell] * len(polygon)
            centre = _centroid(polygon)
            fans += [(centre, corner, polygon[k - 1]) for k, corner in enumerate(polygon)]
        centre, first, second = np.array(fans, complex).reshape(-1, 3).T[..., None]
        places = middle + centre + _OUT * (first + _ROUND * (second - first) - centre)
        area = np.abs(_cross(first - centre, second - centre)) * _FAN_WEIGHTS
        kept = area[:, 0] > _GRAZING**2 * area.max(initial=0.0)
        return Contact(
            np.array(cells, np.int64)[kept].repeat(len(_OUT)), places[kept].ravel(), area[kept].ravel()
        )


def _cross(first: Floats | complex, second: Floats) -> Floats:
    return (np.conj(first) * second).imag


def _strip(direction: complex, spans: list[complex]) -> Strip:
    """The narrowest band along a direction that holds the figure swept out by some spans."""
    normal = 1j * direction / abs(direction)
    return normal, sum(abs((span / normal).real) for span in spans) / 2


def _clipped(polygon: list[complex], normal: complex, limit: float) -> list[complex]:
    """The part of a convex polygon within `limit` along a normal."""
    levels = [(corner / normal).real - limit for corner in polygon]
    kept = []
    for k, (corner, level) in enumerate(zip(polygon, levels, strict=True)):
        if level * levels[k - 1] < 0:
            kept.append(corner + (polygon[k - 1] - corner) * level / (level - levels[k - 1]))
        if level <= 0:
            kept.append(corner)
    return kept


def _centroid(polygon: list[complex]) -> complex:
    """The centroid of a polygon's perimeter, which unlike the mean of its corners ignores repeated ones."""
    sides = [(abs(corner - polygon[k - 1]), corner + polygon[k - 1]) for k, corner in enumerate(polygon)]
    return sum(length * ends for length, ends in sides) / (2 * sum(length for length, _ in sides) or 1.0)
