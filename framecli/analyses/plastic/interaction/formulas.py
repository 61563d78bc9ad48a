"""Yield surfaces given by formula: the linear sum, AISC 360 H1-1 and EN 1993-1-1 6.2.9.1.

All have the form (|my| / reduced_y)^power_y + (|mz| / reduced_z)^power_z <= 1, where the reduced moments and
the powers depend on |n|. The axes are this program's, so z is the one that the Eurocode calls y.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats
from framecli.model.sections.measures import side_by_side
from framecli.model.sections.section import Section
from framecli.model.sections.shapes import dimensions_between
from framecli.model.sections.variation import properties_along

_BISECTIONS = 52  # to the last bit
_STEP = 1e-6  # of a capacity, in a central difference: its error and rounding are then both about 1e-10
_BANDS = 5  # of n, searched separately, since a surface that is not convex can touch a plane twice
_GRID, _ZOOMS = np.linspace(0.0, 1.0, 13), 19  # each zoom keeps a third of the range, down to 1e-9
_MOST_WEB = 0.5  # the Eurocode's cap on the share of the area that is outside the flanges


class Bending(NamedTuple):
    """What an axial force leaves of the plastic moments, and how they combine."""

    reduced_y: Floats
    reduced_z: Floats
    power_y: Floats | float = 1.0
    power_z: Floats | float = 1.0


@immutable
class FormulaSurface:
    """A yield surface that is the same for either sign of each force."""

    bending: Callable[[Floats], Bending]  # of n, whose last axis runs over the sections of a taper
    # Of a polyhedron: the normals (..., 3) of those that face positive forces.
    flat_faces: Sequence[Floats] = ()

    def utilisation(self, shares: Floats) -> Floats:
        shares = np.abs(shares)
        low, high = shares.max(axis=-1), shares.sum(axis=-1)
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            inside = self._holds(shares / np.where(middle > 0, middle, 1.0)[..., None])
            low, high = np.where(inside, low, middle), np.where(inside, middle, high)
        return high

    def normal(self, shares: Floats) -> Floats:
        point, steps = shares / self.utilisation(shares)[:, None], _STEP * np.eye(3)[:, None]
        ahead, behind = self.utilisation(np.array([point + steps, point - steps]))
        gradient = (ahead - behind).T
        return gradient / (gradient * point).sum(axis=1, keepdims=True)

    def dissipation(self, flow: Floats) -> Floats:
        """The greatest work on a grid of n and of the y term's part in the sum, which closes in on it."""
        stretch, about_y, about_z = np.abs(flow).T
        bands = np.arange(_BANDS)[:, None] + np.zeros(len(flow))
        low, width = np.array([bands / _BANDS, 0 * bands]), np.array([1 / _BANDS, 1.0])[:, None, None]
        grid = np.array(np.meshgrid(_GRID, _GRID)).reshape(2, -1, 1, 1)
        for _ in range(_ZOOMS):
            n, part = places = np.clip(low[:, None] + width[:, None] * grid, 0.0, 1.0)
            left = self.bending(n)
            work = stretch * n + about_y * left.reduced_y * part ** (1 / left.power_y)
            work += about_z * left.reduced_z * (1 - part) ** (1 / left.power_z)
            width = width / 3
            low = np.take_along_axis(places, work.argmax(axis=0)[None, None], axis=1)[:, 0] - width / 2
        return work.max(axis=(0, 1))

    def _holds(self, shares: Floats) -> Bools:
        left, tiny = self.bending(shares[..., 0]), np.finfo(float).eps
        about_y = (shares[..., 1] / np.maximum(left.reduced_y, tiny)) ** left.power_y
        return about_y + (shares[..., 2] / np.maximum(left.reduced_z, tiny)) ** left.power_z <= 1


def _linear(n: Floats) -> Bending:
    return Bending(1 - n, 1 - n)


def _aisc(n: Floats) -> Bending:
    """H1-1a and H1-1b, which cross at n = 0.2."""
    reduced = np.minimum(9 / 8 * (1 - n), 1 - n / 2)
    return Bending(reduced, reduced)


LINEAR = FormulaSurface(_linear, [np.ones(3)])
AISC = FormulaSurface(_aisc, [np.array([1, 8 / 9, 8 / 9]), np.array([1 / 2, 1, 1])])
EUROCODE_SHAPES = ("i", "box", "pipe", "rectangle")  # those for which 6.2.9.1 has a formula


def eurocode(first: Section, last: Section, fraction: Floats, biaxial: bool) -> FormulaSurface:
    """The surface of 6.2.9.1 along a taper, or the linear sum of 6.2.1(7) for a shape that it leaves out."""
    assert first.shape
    assert last.shape
    kind = first.shape.kind
    if kind not in EUROCODE_SHAPES:
        return LINEAR
    if kind in ("rectangle", "pipe"):
        return FormulaSurface(_rectangle if kind == "rectangle" else _pipe)
    size = dimensions_between(first.shape, last.shape, fraction)
    area = properties_along(first, last, 1.0, fraction, modified=False)[..., 0]
    webs = np.maximum(1 - 2 * size["b"] * size["tf"] / area, 0.0)
    faces = [] if biaxial else _major_axis_faces(webs)
    if kind == "i":
        return FormulaSurface(partial(_i_section, np.minimum(webs, _MOST_WEB)), faces)
    flanges = np.clip(1 - 2 * size["h"] * size["tw"] / area, 0.0, _MOST_WEB)
    return FormulaSurface(partial(_box, np.minimum(webs, _MOST_WEB), flanges), faces)


def _rectangle(n: Floats) -> Bending:
    """(6.32). The clause gives no powers for a solid, and allows 1."""
    return Bending(1 - n**2, 1 - n**2)


def _pipe(n: Floats) -> Bending:
    return Bending(1 - n**1.7, 1 - n**1.7, 2.0, 2.0)


def _i_section(web: Floats, n: Floats) -> Bending:
    """(6.36) to (6.38), and (6.41)."""
    minor = 1 - (np.maximum(n - web, 0.0) / (1 - web)) ** 2
    return Bending(minor, _flanged(web, n), np.maximum(5 * n, 1.0), 2.0)


def _box(webs: Floats, flanges: Floats, n: Floats) -> Bending:
    """(6.39) to (6.41), with the power at most 6."""
    power = 1.66 / np.maximum(1 - 1.13 * n**2, 1.66 / 6)
    return Bending(_flanged(flanges, n), _flanged(webs, n), power, power)


def _flanged(web: Floats, n: Floats) -> Floats:
    return np.minimum((1 - n) / (1 - web / 2), 1.0)


def _major_axis_faces(web: Floats) -> list[Floats]:
    """The faces of (6.36) and (6.39). The cap is a face of its own, so that each is smooth along a taper."""
    faces = [side_by_side(0, 0, 1)]
    if (web < _MOST_WEB).any():
        faces.append(side_by_side(1, 0, 1 - web / 2))
    if (web >= _MOST_WEB).any():
        faces.append(side_by_side(1, 0, 1 - _MOST_WEB / 2))
    return faces
