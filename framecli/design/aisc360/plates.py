"""The plates of each shape, with the widths of B4.1."""

from typing import NamedTuple

import numpy as np

from framecli.design.formulas import LENGTH, MODULUS, Values, step, value_of
from framecli.design.sections import SteelSection
from framecli.model.sections.section import Shape

CLASSES = ("compact", "noncompact", "slender", "nonslender")  # the last is a class in compression
COMPACT, NONCOMPACT, SLENDER, NONSLENDER = range(1, len(CLASSES) + 1)
_NAMED_SHAPES = ("i", "channel", "box", "pipe", "tee", "angle", "rectangle", "circle")
_PLACES = 9  # decimals of a drawn section's size, to which its points are in line


class BeamFlange(NamedTuple):
    """A flange of an I or a channel."""

    b: Values
    t: Values
    outstand: Values  # its width for local buckling
    S: Values  # the section's elastic modulus at its outer face
    h_c: Values  # twice the depth of web between it and the centroid


class BeamPlates(NamedTuple):
    """The plates of an I or a channel."""

    top: BeamFlange
    bottom: BeamFlange
    tw: Values
    h: Values  # the web's clear depth, less any fillets
    h_o: Values  # between the flanges' centroids
    d: Values
    built_up: bool

    @property
    def has_equal_flanges(self) -> bool:
        return self.top is self.bottom

    @property
    def k_c(self) -> Values:
        """The coefficient for the buckling of a flange, which the web restrains."""
        return step("Table B4.1", "k_c", np.minimum(np.maximum(4 / np.sqrt(self.h / self.tw), 0.35), 0.76))


def is_covered(s: SteelSection) -> bool:
    """Whether Table B4.1 has the section's plates."""
    return s.kind in _NAMED_SHAPES or beam_plates(s) is not None


def beam_plates(s: SteelSection) -> BeamPlates | None:
    """The plates of an I, named or drawn, or of a channel; None for any other section."""
    if s.kind == "thin_walled":
        return _drawn_plates(s)
    if s.kind not in ("i", "channel"):
        return None
    web = step("B4.1b", "h_w", s.h - 2 * s.tf - 2 * s.r, LENGTH)
    flange = BeamFlange(s.b, s.tf, s.b / 2 if s.kind == "i" else s.b, s.Sz, web)
    return BeamPlates(flange, flange, s.tw, web, step("F2.2", "h_o", s.h - s.tf, LENGTH), s.h, s.welded)


def flat_widths(s: SteelSection) -> tuple[Values, Values]:
    """The flat widths of a box's walls: those along z, and those along y."""
    along_z, along_y = s.flat_widths
    return step("B4.1b", "b_f", along_z, LENGTH), step("B4.1b", "h_w", along_y, LENGTH)


def slenderness_limit(s: SteelSection, symbol: str, factor: float, table: str = "Table B4.1b") -> Values:
    return step(table, symbol, factor * np.sqrt(s.E / s.fy))


def flexure_class(ratio: Values, compact: Values, noncompact: Values) -> Values:
    return np.where(ratio <= compact, COMPACT, np.where(ratio <= noncompact, NONCOMPACT, SLENDER))


class _DrawnPlate(NamedTuple):
    """Some walls of a `thin_walled` shape that make one plate."""

    y: float  # of its middle
    z: float
    width: float
    t: float


def _drawn_plates(s: SteelSection) -> BeamPlates | None:
    assert s.shape
    drawn = _drawn_i(s.shape)
    if drawn is None:
        return None
    upper, web, lower = drawn
    centroid = value_of(s.y_c)
    farthest = max(upper.y - centroid, centroid - lower.y)

    def flange(name: str, plate: _DrawnPlate) -> BeamFlange:
        # Sz is that of the farther centre line, and the code's moduli are those of the faces.
        b, t = step("B4.1a", f"b_{name}", plate.width, LENGTH), step("B4.1a", f"t_{name}", plate.t, LENGTH)
        lever = step("B4.1b", f"y_{name}", abs(plate.y - centroid), LENGTH)
        modulus = step("F4.1", f"S_{name}", s.Sz * farthest / (lever + t / 2), MODULUS)
        return BeamFlange(b, t, b / 2, modulus, 2 * lever - t)

    top = flange("top", upper)
    bottom = (
        top
        if np.allclose((upper.width, upper.t), (lower.width, lower.t), atol=0)
        else flange("bottom", lower)
    )
    between = step("F2.2", "h_o", web.width, LENGTH)
    clear = step("B4.1b", "h_w", between - (top.t + bottom.t) / 2, LENGTH)
    depth = step("G2.1", "d", between + (top.t + bottom.t) / 2, LENGTH)
    return BeamPlates(top, bottom, step("B4.1b", "t_w", web.t, LENGTH), clear, between, depth, True)


def _drawn_i(shape: Shape) -> tuple[_DrawnPlate, _DrawnPlate, _DrawnPlate] | None:
    """The top flange, web and bottom flange, if the walls make an I that is symmetric about y."""
    points = np.array(shape.points)
    grid = np.round(points / np.ptp(points, axis=0).max(), _PLACES)
    if len(np.unique(grid, axis=0)) != len(points) or len(shape.walls) != len(points) - 1:
        return None
    lines: dict[tuple[str, float], list[tuple[int, int, float]]] = {}
    for first, second, thickness in shape.walls:
        (y, z), (other_y, other_z) = grid[first], grid[second]
        if y != other_y and z != other_z:
            return None
        lines.setdefault(("flange", y) if y == other_y else ("web", z), []).append((first, second, thickness))
    if sorted(kind for kind, _ in lines) != ["flange", "flange", "web"]:
        return None
    if any(len({thickness for *_, thickness in walls}) > 1 for walls in lines.values()):
        return None

    plates = []
    for _, walls in sorted(lines.items()):
        ends = points[[point for wall in walls for point in wall[:2]]]
        y, z = (ends.min(axis=0) + ends.max(axis=0)) / 2
        plates.append(_DrawnPlate(y, z, np.ptp(ends, axis=0).max(), walls[0][2]))
    bottom, top, web = plates
    misfits = top.z - web.z, bottom.z - web.z, top.y - bottom.y - web.width
    return None if np.round(np.divide(misfits, web.width), _PLACES).any() else (top, web, bottom)
