"""A section seen along one axis, as a stack of layers of constant width."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from framecli.model.arrays import Floats
from framecli.model.sections.measures import THREE_POINTS, THREE_WEIGHTS, plastic_modulus, side_by_side


class Layers(NamedTuple):
    """A section as layers of constant width, stacked along one axis."""

    thickness: Floats  # (..., layers)
    width: Floats
    bottom: Floats  # of each layer, from the centroid
    area: Floats
    centroid: Floats  # from the bottom of the stack
    inertia: Floats
    # The energy of shear flow along the layers, where it counts, in the units of the integral below.
    sideways: Floats | float = 0.0

    def with_flow_along(self, layer: int, reach: Floats, runs: int) -> "Layers":
        """The layers, counting the shear flow along a thin one, in that many runs of length `reach`."""
        thickness = self.thickness[..., layer]
        lever = self.bottom[..., layer] + thickness / 2
        return self._replace(sideways=self.sideways + runs * thickness * lever**2 * reach**3 / 3)

    def shear_area(self) -> Floats:
        """The shear area, I^2 / integral of Q^2 / width, from the shear stress of Jourawsky (1856)."""
        moments = self.width * self.thickness * (self.bottom + self.thickness / 2)
        rise = self.thickness[..., None] * THREE_POINTS
        within = self.width[..., None] * rise * (self.bottom[..., None] + rise / 2)
        first_moment = (np.cumsum(moments, axis=-1) - moments)[..., None] + within
        across = (first_moment**2 @ THREE_WEIGHTS * self.thickness / self.width).sum(-1)
        return self.inertia**2 / (across + self.sideways)

    def plastic_modulus(self) -> Floats:
        return plastic_modulus(self.bottom, self.bottom + self.thickness, self.width * self.thickness)


def stack(*layers: tuple[ArrayLike, ArrayLike]) -> Layers:
    """The layers with these (thickness, width) pairs, lowest first."""
    thickness, width = (side_by_side(*column) for column in zip(*layers, strict=True))
    areas = thickness * width
    middle = np.cumsum(thickness, axis=-1) - thickness / 2
    area = areas.sum(-1)
    centroid = (areas * middle).sum(-1) / area
    middle = middle - centroid[..., None]
    inertia = (areas * (middle**2 + thickness**2 / 12)).sum(-1)
    return Layers(thickness, width, middle - thickness / 2, area, centroid, inertia)
