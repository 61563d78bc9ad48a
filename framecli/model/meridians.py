"""The members of a shell of revolution as curves. Points and directions are complex: radius + i height."""

import numpy as np
from numpy.typing import NDArray

from framecli.model.arrays import Floats, Ints
from framecli.model.geometry import Geometry

Complex = NDArray[np.complex128]
QUARTER_TURNS = np.arange(4) * np.pi / 2


def girth(radius: Floats) -> Floats:
    """What turns a value per length of circumference into the ring's total. On the axis it is one already."""
    return np.where(radius > 0, 2 * np.pi * radius, 1.0)


class Meridians:
    """The centre lines of an axisymmetric model's members."""

    def __init__(self, ends: Floats, geometry: Geometry) -> None:
        """`ends` is (members, 2, 3)."""
        self.length, self.curvature = geometry.length, geometry.curvature[:, 2]
        self.ends: Complex = ends[..., 0] + 1j * ends[..., 1]
        first = geometry.axes[:, 0, 0] + 1j * geometry.axes[:, 0, 1]
        self.tangents: Complex = np.column_stack([first, first * np.exp(1j * self.curvature * self.length)])
        self.on_axis = self.ends.real == 0

    def at(
        self, member: Ints | int, position: Floats, further: Floats | float = 0.0
    ) -> tuple[Complex, Complex]:
        """The point and the tangent. Each is measured from the nearer end, with `further` added last, so that
        a radius keeps its digits right up to the axis."""
        end = (position > self.length[member] / 2).astype(np.int64)
        distance = (position - end * self.length[member]) + further
        turn, tangent = self.curvature[member] * distance, self.tangents[member, end]
        chord = distance * np.sinc(turn / (2 * np.pi)) * np.exp(0.5j * turn)
        return self.ends[member, end] + tangent * chord, tangent * np.exp(1j * turn)

    def where_heading(self, member: int, angles: Floats) -> Floats:
        """The positions at which an arc's tangent makes these angles with the radius."""
        curvature = self.curvature[member]
        if not curvature:
            return np.zeros(0)
        turn = (angles - np.angle(self.tangents[member, 0])) * np.sign(curvature) % (2 * np.pi)
        return self._within(member, turn / abs(curvature))

    def where_level(self, member: int, level: float) -> Floats:
        """The positions at which a member crosses a height."""
        rise, tangent = level - self.ends[member, 0].imag, self.tangents[member, 0]
        if not self.curvature[member]:
            return self._within(member, np.array([rise / tangent.imag] if tangent.imag else []))
        cosine = tangent.real - self.curvature[member] * rise
        return self.where_heading(member, np.arccos([cosine]) * [1, -1]) if abs(cosine) < 1 else np.zeros(0)

    def _within(self, member: int, positions: Floats) -> Floats:
        return positions[(positions > 0) & (positions < self.length[member])]
