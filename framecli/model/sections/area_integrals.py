"""Integrals over a region with straight sides, by Green's theorem."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from framecli.model.arrays import Floats, above_noise
from framecli.model.sections.measures import THREE_POINTS, THREE_WEIGHTS, side_by_side

_HALVINGS = 26  # a plastic modulus is stationary at its axis, so it gets twice the axis's digits
_ROUNDING = 1e-12  # of the inertias: a smaller product of inertia is 0, as symmetry makes it


class AreaIntegrals:
    """The integrals over an outline less its holes, which are rings (..., points, 2) of y and z."""

    def __init__(self, rings: Sequence[Floats]) -> None:
        self.rings = [_directed(ring, hole=k > 0) for k, ring in enumerate(rings)]
        start = np.concatenate(self.rings, axis=-2)
        end = np.concatenate([np.roll(ring, -1, axis=-2) for ring in self.rings], axis=-2)
        origin = start.mean(axis=-2)  # near the region, so that one drawn far away loses no digits
        self._place(start, end, origin)
        self.area = self.moment(0, 0)
        self.centroid = origin + side_by_side(self.moment(1, 0), self.moment(0, 1)) / self.area[..., None]
        self._place(start, end, self.centroid)

    def _place(self, start: Floats, end: Floats, origin: Floats) -> None:
        self._start, self._end = start - origin[..., None, :], end - origin[..., None, :]

    def moment(self, y_power: int, z_power: int) -> Floats:
        """The integral of a power of y times a power of z, measured from the centroid."""
        span = self._end - self._start
        y, z = (self._start[..., k, None] + span[..., k, None] * THREE_POINTS for k in (0, 1))
        return ((y ** (y_power + 1) * z**z_power) @ THREE_WEIGHTS * span[..., 1]).sum(-1) / (y_power + 1)

    @cached_property
    def inertias(self) -> tuple[Floats, Floats, Floats]:
        """Iz, Iy and Iyz."""
        iz, iy, iyz = self.moment(2, 0), self.moment(0, 2), self.moment(1, 1)
        return iz, iy, above_noise(iyz, _ROUNDING * np.sqrt(iz * iy))

    def third_moments(self) -> dict[str, Floats]:
        """The fields of `Sectorial` that depend on the outline alone."""
        return {
            "y_moment": self.moment(3, 0) + self.moment(1, 2),
            "z_moment": self.moment(0, 3) + self.moment(2, 1),
        }

    def plastic_moduli(self) -> Floats:
        """Zz and Zy (..., 2), about the lines that halve the area."""
        low, high = self._start.min(axis=-2), self._start.max(axis=-2)
        for _ in range(_HALVINGS):
            level = (low + high) / 2
            is_low = self._beyond(level)[0] > self.area[..., None] / 2
            low, high = np.where(is_low, level, low), np.where(is_low, high, level)
        return 2 * self._beyond(level)[1] + level * self.area[..., None]

    def _beyond(self, level: Floats) -> tuple[Floats, Floats]:
        """The area (..., 2) above a level of y and one of z, and its first moment about that level."""
        first, last = self._start - level[..., None, :], self._end - level[..., None, :]
        start, end = np.maximum(first, 0.0), np.maximum(last, 0.0)
        share = np.divide(end - start, last - first, out=np.ones_like(first), where=last != first)
        run = share * (self._end - self._start)[..., ::-1] * [1, -1]
        return (run * (start + end)).sum(-2) / 2, (run * (start**2 + start * end + end**2)).sum(-2) / 6


def _directed(ring: Floats, hole: bool) -> Floats:
    """The ring, turning from y towards z, or the other way round a hole."""
    y, z = np.moveaxis(ring - ring[..., :1, :], -1, 0)
    turns_forward = (y * np.roll(z, -1, axis=-1) - z * np.roll(y, -1, axis=-1)).sum(-1) > 0
    return np.where((turns_forward != hole)[..., None, None], ring, ring[..., ::-1, :])
