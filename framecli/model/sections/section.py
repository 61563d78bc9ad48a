"""Materials and cross-sections as the analyses see them."""

from collections.abc import Mapping
from dataclasses import field, replace
from typing import TYPE_CHECKING, NamedTuple

from framecli.immutable import immutable, record

if TYPE_CHECKING:
    from framecli.model.sections.polygon import Polygon

FINISHES = {"hot": "hot finished", "cold": "cold formed"}  # of hollow sections
_SAME_THICKNESS = 1e-9  # relative: a plate on a limit stays within it in any unit


class Strength(NamedTuple):
    """The yield stress and tensile strength of plates up to a thickness."""

    thickest: float
    fy: float | None
    fu: float | None


@record
class Material:
    """An isotropic material. A property that the deck neither gives nor implies is None.

    The material of a section or a shell has the `fy` and `fu` of its thickest plate.
    """

    name: str
    E: float
    G: float | None = None
    nu: float | None = None
    density: float | None = None
    unit_weight: float | None = None
    alpha: float | None = None
    fy: float | None = None
    fu: float | None = None
    grade: str | None = None
    strengths: tuple[Strength, ...] = ()  # of a steel grade, from the thinnest plates to those of any size
    round_fy: float | None = None  # the grade's fy in round tubes, where that is less

    def at_thickness(self, thickness: float, is_round: bool = False) -> "Material":
        """The material with the fy and fu of a plate this thick; None where its grade has none so thick."""
        for thickest, fy, fu in self.strengths:
            if thickness <= thickest * (1 + _SAME_THICKNESS):
                return replace(self, fy=self.round_fy if is_round and self.round_fy else fy, fu=fu)
        return self


class Properties(NamedTuple):
    """The section properties that stiffness needs, about the centroid in local axes. 0 means absent."""

    A: float = 0.0
    Iz: float = 0.0  # integral of y^2
    Iy: float = 0.0  # integral of z^2
    Iyz: float = 0.0  # integral of y z
    J: float = 0.0
    Asy: float = 0.0  # absent: no shear deformation
    Asz: float = 0.0
    shear_coupling: float = 0.0  # c in G (gamma_y, gamma_z) = [[1/Asy, c], [c, 1/Asz]] (Vy, Vz)


class WarpingProperties(NamedTuple):
    """The section properties of restrained torsion and sideways buckling, in local axes.

    Normal stress adds its moment of inertia about the shear centre to GJ: Wagner's effect. That moment is
    N r0^2 + Mz beta_z + My beta_y + B beta_w, so beta_z is positive where the larger flange is on top.
    """

    Cw: float = 0.0  # the warping constant
    y0: float = 0.0  # the shear centre, from the centroid
    z0: float = 0.0
    beta_z: float = 0.0
    beta_y: float = 0.0
    beta_w: float = 0.0


@record
class Shape:
    """A named outline. `points` (y, z) and `walls` (from, to, thickness) serve `thin_walled` alone."""

    kind: str
    dimensions: Mapping[str, float] = field(default_factory=dict)
    points: tuple[tuple[float, float], ...] = ()
    walls: tuple[tuple[int, int, float], ...] = ()
    designation: str | None = None  # in the catalogue, such as "IPE 300"
    tabulated: Mapping[str, float] = field(default_factory=dict)  # published values, which beat computed ones
    series: str | None = None  # of the catalogue, such as "IPE"
    finish: str | None = None  # a key of FINISHES, if it is a hollow section
    polygon: "Polygon | None" = None  # of that kind alone

    @property
    def process(self) -> str:
        """How it is made in steel: "rolled", "welded", "hot finished" or "cold formed"."""
        if self.finish:
            return FINISHES[self.finish]
        return "rolled" if self.series or self.kind in ("rectangle", "circle") else "welded"

    def text(self, unit: str = "", factor: float = 1.0) -> str:
        """Its designation, or else its kind and dimensions, which `factor` takes to `unit`."""
        if self.designation or not self.dimensions:
            return self.designation or self.kind
        sizes = ", ".join(f"{name} {size * factor:.6g}" for name, size in self.dimensions.items())
        return f"{self.kind} {sizes} {unit}".rstrip()


@immutable
class Section:
    """A cross-section in one material."""

    name: str
    material: Material
    properties: Properties  # before modifiers, so weight, mass and stress use these
    modifiers: Mapping[str, float] = field(default_factory=dict)  # by field of Properties; stiffness only
    shape: Shape | None = None
    given: frozenset[str] = frozenset()  # fields of Properties that the deck states, overriding the shape
    Mpz: float | None = None
    Mpy: float | None = None
    Np: float | None = None
    thickness: float | None = None  # of a shell of revolution, which has no other property
    # Elastic moduli stated in place of a shape: by axis, "z" or "y", those of the fibres on the + and - side.
    moduli: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # The fields of WarpingProperties that the deck states. `warping_properties` adds those of the shape.
    warping: Mapping[str, float] = field(default_factory=dict)
    Wn: float | None = None  # the greatest sectorial coordinate, stated beside the moduli


def stated_moduli(section: Section) -> dict[str, float]:
    """A section's stated elastic moduli by name, with the smaller about each axis as Sz or Sy."""
    named = {}
    for axis, (plus, minus) in section.moduli.items():
        named[f"S{axis}"] = min(plus, minus)
        if plus != minus:
            named |= {f"S{axis}_plus": plus, f"S{axis}_minus": minus}
    return named
