"""What is computed from a shape. Leading axes are those of the dimensions, so a whole taper is one call."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from framecli.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Measures:
    """Pairs are (y, z). A named shape's origin is the lowest corner of its bounding box."""

    properties: Floats  # (..., 8): the fields of Properties
    centroid: Floats  # (..., 2)
    shear_centre: Floats  # (..., 2), from the centroid
    corners: Floats  # (..., corners, 2), from the centroid: wherever a linear stress can peak
    radius: Floats  # of a round outline, whose only corner is its centre; otherwise 0
    plastic_moduli: Callable[[], Floats]  # (..., 2): Zz and Zy; on demand, as stiffness has no use for them


def side_by_side(*values: ArrayLike) -> Floats:
    """The values broadcast together, along a new last axis."""
    packed = np.empty((*np.broadcast(*values).shape, len(values)))
    for k, value in enumerate(values):
        packed[..., k] = value
    return packed


def plastic_modulus(low: Floats, high: Floats, area: Floats) -> Floats:
    """The first moment about the axis that halves the area, for parts (last axis) that each spread their
    area evenly from `low` to `high`. That axis gives the least moment, so each stretch offers its best."""
    edges = np.sort(np.concatenate([low, high], axis=-1), axis=-1)
    depth = np.maximum(high - low, 1e-15 * (edges[..., -1:] - edges[..., :1]))[..., None, :]
    low, area = low[..., None, :], area[..., None, :]
    middle = (edges[..., 1:] + edges[..., :-1]) / 2
    share = (middle[..., None] - low) / depth
    lacking = (area * (0.5 - np.clip(share, 0, 1))).sum(-1)
    width = (area / depth * ((share > 0) & (share < 1))).sum(-1)
    axis = np.clip(middle + lacking / np.where(width > 0, width, np.inf), edges[..., :-1], edges[..., 1:])
    offset = np.abs(axis[..., None] - low - depth / 2)
    arm = np.where(offset < depth / 2, offset**2 / depth + depth / 4, offset)
    return (area * arm).sum(-1).min(-1)
