"""The geometric properties of a shape. Leading axes are those of its dimensions, so a taper is one call."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from framecli.immutable import immutable
from framecli.model.arrays import Floats
from framecli.model.sections.sectorial import Sectorial

# Three Gauss points on (0, 1), which integrate a quintic exactly.
THREE_POINTS = 0.5 + np.sqrt(0.15) * np.array([-1.0, 0.0, 1.0])
THREE_WEIGHTS = np.array([5.0, 8.0, 5.0]) / 18
_THINNEST = 1e-15  # of the section's depth: given to a wall that lies along the axis, to divide by


@immutable
class Measures:
    """A shape's geometric properties.

    Pairs are (y, z). A named shape's origin is the lowest corner of its bounding box.
    """

    properties: Floats  # (..., 8): the fields of Properties
    centroid: Floats  # (..., 2)
    shear_centre: Floats  # (..., 2), from the centroid
    corners: Floats  # (..., corners, 2), from the centroid: wherever a linear stress can peak
    radius: Floats  # of a round outline, whose only corner is its centre; otherwise 0
    plastic_moduli: Callable[[], Floats]  # (..., 2): Zz and Zy; on demand, as stiffness has no use for them
    sectorial: Callable[[], Sectorial] = Sectorial  # on demand too; by default it does not warp


def side_by_side(*values: ArrayLike) -> Floats:
    """The values broadcast together, along a new last axis."""
    packed = np.empty((*np.broadcast(*values).shape, len(values)))
    for k, value in enumerate(values):
        packed[..., k] = value
    return packed


def paired(pairs: Sequence[tuple[ArrayLike, ArrayLike]]) -> Floats:
    """The pairs broadcast together, as (..., pairs, 2)."""
    flat = side_by_side(*(value for pair in pairs for value in pair))
    return flat.reshape(*flat.shape[:-1], len(pairs), 2)


def plastic_modulus(low: Floats, high: Floats, area: Floats) -> Floats:
    """The plastic modulus: the first moment of area about the equal-area axis.

    Each part (last axis) has its area evenly distributed from `low` to `high`. The equal-area axis gives the
    least first moment, so the least is found between each pair of edges, and then over them all.
    """
    edges = np.sort(np.concatenate([low, high], axis=-1), axis=-1)
    depth = np.maximum(high - low, _THINNEST * (edges[..., -1:] - edges[..., :1]))[..., None, :]
    low, area = low[..., None, :], area[..., None, :]
    middle = (edges[..., 1:] + edges[..., :-1]) / 2
    share = (middle[..., None] - low) / depth
    lacking = (area * (0.5 - np.clip(share, 0, 1))).sum(-1)
    width = (area / depth * ((share > 0) & (share < 1))).sum(-1)
    axis = np.clip(middle + lacking / np.where(width > 0, width, np.inf), edges[..., :-1], edges[..., 1:])
    offset = np.abs(axis[..., None] - low - depth / 2)
    arm = np.where(offset < depth / 2, offset**2 / depth + depth / 4, offset)
    return (area * arm).sum(-1).min(-1)
