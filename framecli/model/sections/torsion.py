"""Saint-Venant torsion constants. Each is smooth in its dimensions, because tapers get interpolated."""

import numpy as np

from framecli.model.arrays import Floats

_ODD = np.arange(1.0, 13.0, 2.0)
_SUM_OF_ODD_FIFTH_POWERS = 1.0045237627951396  # of 1 / n^5: 31/32 zeta(5)

# What a junction adds, over (tw tf)^2; fitted to finite-element solutions (docs/sections.md).
TEE_JUNCTION = 0.17
CORNER_JUNCTION = 0.095
_FREE_END = 0.105  # what each end of a long rectangle takes off, over t^4


def rectangle(b: Floats, h: Floats) -> Floats:
    """A rectangle's torsion constant, by the series of Saint-Venant (1855).

    Summing 1 - tanh in place of tanh reaches full precision in six terms.
    """
    long, short = np.maximum(b, h), np.minimum(b, h)
    decay = np.exp(-np.pi * (long / short)[..., None] * _ODD)
    series = _SUM_OF_ODD_FIFTH_POWERS - (2 * decay / (1 + decay) / _ODD**5).sum(-1)
    return long * short**3 / 3 - 64 / np.pi**5 * short**4 * series


def box(b: Floats, h: Floats, tf: Floats, tw: Floats) -> Floats:
    """A box's torsion constant: the formula of Bredt (1896) on the centre lines, plus the walls' own.

    That sum overshoots as the hole closes, so it is eased under the solid rectangle's value.
    """
    width, depth = b - tw, h - tf
    walls = 2 * (width * depth) ** 2 / (width / tf + depth / tw) + 2 / 3 * (width * tf**3 + depth * tw**3)
    return walls / (1 + (walls / rectangle(b, h)) ** 32) ** (1 / 32)


def hollow(b: Floats, h: Floats, tf: Floats, tw: Floats, radius: Floats) -> Floats:
    """The torsion constant of a box whose centre line has corners of this radius, as in EN 10210-2."""
    width, depth = b - tw - (2 - np.pi / 2) * radius, h - tf - (2 - np.pi / 2) * radius
    cell = 2 * enclosed_area(b, h, tf, tw, radius) ** 2 / (width / tf + depth / tw)
    return cell + 2 / 3 * (width * tf**3 + depth * tw**3)


def enclosed_area(b: Floats, h: Floats, tf: Floats, tw: Floats, radius: Floats | float) -> Floats:
    """The area inside a box's centre line."""
    return (b - tw) * (h - tf) - (4 - np.pi) * radius**2


def flanged(b: Floats, h: Floats, tf: Floats, tw: Floats, flanges: int, outstands: int) -> Floats:
    """The torsion constant of a web with flanges that stand out to one side or both.

    It is that of the full rectangles, less their overlaps, plus a term for each junction, which fades as
    either part shrinks to a stub.
    """
    factor = TEE_JUNCTION if outstands == 2 else CORNER_JUNCTION
    fade = np.tanh(2 * (b - tw) / (outstands * tf)) * np.tanh(2 * (h - flanges * tf) / (flanges * tw))
    junction = factor * (tw * tf) ** 2 * fade
    return rectangle(h, tw) + flanges * (rectangle(b, tf) - rectangle(tw, tf) + junction)


def rolled_junction(tf: Floats, tw: Floats, r: Floats) -> Floats:
    """The torsion constant of a web-to-flange junction with root radius r (El Darwish and Johnston, 1965)."""
    web, root = tw / tf, r / tf
    alpha = -0.042 + 0.2204 * web + 0.1355 * root - 0.0865 * web * root - 0.0725 * web**2
    inscribed_diameter = ((tf + r) ** 2 + tw * (r + tw / 4)) / (2 * r + tf)
    return alpha * inscribed_diameter**4


def rolled_corner(tf: Floats, tw: Floats, r: Floats) -> Floats:
    """The torsion constant, likewise, of the corner of a channel or an angle."""
    web, root = tw / tf, r / tf
    alpha = -0.0908 + 0.2621 * web + 0.1231 * root - 0.0752 * web * root - 0.0945 * web**2
    inscribed_diameter = 2 * (3 * r + tw + tf - np.sqrt(2 * (2 * r + tw) * (2 * r + tf)))
    return alpha * inscribed_diameter**4


def rolled_plate(length: Floats, t: Floats, ends: int) -> Floats:
    """The torsion constant of a plate with that many free ends, to which those junctions are added."""
    return length * t**3 / 3 - ends * _FREE_END * t**4
