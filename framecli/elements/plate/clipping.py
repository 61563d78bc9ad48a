"""The parts of cells on one side of a line: that of a cut, of the end of a load, or where soil lets go."""

import numpy as np

from framecli.model.arrays import Floats, Ints


def triangles_of(corners: int) -> Ints:
    """The corners (triangles, 3) of triangles that cover a cell: a quadrilateral twice, once for each
    diagonal."""
    return (np.arange(4 if corners == 4 else 1)[:, None] + np.arange(3)) % corners


def parts_above(heights: Floats) -> Floats:
    """The parts of triangles in which a linear height (..., 3) is not negative, as mixes (..., 2, 3, 3) of
    their corners. Each is two triangles, which may have no area and may run either way round."""
    order = np.argsort(-heights, axis=-1)
    falling, corners = np.take_along_axis(heights, order, axis=-1), np.eye(3)[order]

    def last_above(start: int, end: int) -> Floats:
        first, drop = falling[..., start], falling[..., start] - falling[..., end]
        share = np.divide(first, drop, out=1.0 * (first >= 0), where=drop > 0).clip(0, 1)[..., None]
        return (1 - share) * corners[..., start, :] + share * corners[..., end, :]

    top, first, last = corners[..., 0, :], last_above(0, 1), last_above(0, 2)
    between = np.where(falling[..., 1:2] >= 0, last_above(1, 2), first)
    return np.stack([top, first, between, top, between, last], axis=-2).reshape(*heights.shape[:-1], 2, 3, 3)
