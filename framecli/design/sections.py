"""Cross-sections as the codes see them, alone or along a taper."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from framecli.deck.units.names import UNITS
from framecli.design.formulas import Values
from framecli.design.records import mapped
from framecli.model.arrays import Floats
from framecli.model.model import Units
from framecli.model.sections.fibres import unit_stresses_at
from framecli.model.sections.measures import Measures
from framecli.model.sections.section import Properties, Section, Shape, WarpingProperties
from framecli.model.sections.shapes import between, dimensions_between, measure, measure_between
from framecli.model.sections.torsion import enclosed_area
from framecli.model.sections.variation import capacities_along, properties_along
from framecli.model.sections.warping import warping_along

ROUND, HOLLOW, SOLID = ("circle", "pipe"), ("box", "pipe"), ("circle", "rectangle")
_STEEL_SHEAR = 1 / 2.6  # G / E, for a material without G
_TINY = 1e-100  # stands for a 0 that is divided by
_TAPER_FRACTIONS = np.linspace(0.0, 1.0, 33)  # between them, properties are linear to about 2e-4


class MemberRigidities(NamedTuple):
    """What resists buckling. The principal axes u and v are z and y, unless the section is skew."""

    EI_u: Values
    EI_v: Values
    GJ: Values
    ECw: Values


class OpenSection(NamedTuple):
    """What tells whether torsion matters to a member. The stresses are over fy, and are 0 in a tube."""

    decay: Values  # the length sqrt(ECw / GJ) over which a bimoment dies away
    stress_B: Values  # from a unit bimoment
    stress_My: Values


class SteelSection(NamedTuple):
    """A cross-section's numbers, in the deck's units. A dimension or property that it lacks is 0."""

    kind: str  # that of its shape; empty if it is given only by numbers
    shape: Shape | None  # at the start, in a taper
    listed: bool  # it is from the catalogue
    welded: bool  # from plates
    cold: bool  # a cold-formed hollow section
    skew: bool  # y and z are not its principal axes, as in an angle
    MPa: float  # the size of these units in the deck's
    mm: float
    E: Values
    G: Values
    fy: Values
    fu: Values
    h: Values  # along y; a diameter too
    b: Values
    tf: Values  # in a pipe or an angle, both are its thickness
    tw: Values
    r: Values  # the root radius, or a hollow section's outer corner radius
    t_max: Values  # the thickest part
    y_c: Values  # the centroid, from the lowest corner of the bounding box
    z_c: Values
    A: Values
    Iz: Values
    Iy: Values
    Iu: Values  # about the principal axes
    Iv: Values
    J: Values
    Cw: Values
    u0: Values  # the shear centre from the centroid, along the principal axes
    v0: Values
    beta_z: Values  # the Wagner constant; if skew, the size that it can have about any axis
    Sz: Values  # the least elastic moduli, in unrestrained bending
    Sy: Values
    Zz: Values  # the plastic moduli
    Zy: Values
    W_t: Values  # the torque for a unit St Venant shear stress
    stress_B: Values  # the greatest warping stress from a unit bimoment

    @property
    def rigidities(self) -> MemberRigidities:
        return MemberRigidities(self.E * self.Iu, self.E * self.Iv, self.G * self.J, self.E * self.Cw)

    @property
    def flat_widths(self) -> tuple[Values, Values]:
        """The flat widths of a box's walls along z and along y. A listed tube's corners take 3 t in all."""
        corners = 3 if self.listed else 2
        return self.b - corners * self.tw, self.h - corners * self.tf

    @property
    def is_symmetric(self) -> bool:
        """Whether sagging and hogging about z are alike to it."""
        return not (self.skew or np.any(self.v0 != 0) or np.any(self.beta_z != 0))


class SectionRange:
    """A segment's section: one throughout, or a taper between two shapes of one kind."""

    def __init__(self, start: Section, end: Section, power: float, units: Units) -> None:
        self.start, self.end, self._power, self._units = start, end, power, units
        self.tapers = start is not end

    @cached_property
    def table(self) -> SteelSection:
        """The section; in a taper, with an array of values along it in each field that varies."""
        fraction = _TAPER_FRACTIONS if self.tapers else np.zeros(())
        section = _steel_section(self.start, self.end, self._power, fraction, self._units)
        return mapped(lambda own: own if np.ndim(own) else np.float64(own), section)

    def at(self, fraction: Floats) -> SteelSection:
        """The section at some fractions of the way along the segment."""
        if not self.tapers:
            return self.table
        return mapped(lambda own: np.interp(fraction, _TAPER_FRACTIONS, own) if own.ndim else own, self.table)


def least_rigidities(sections: Sequence[SectionRange]) -> MemberRigidities:
    return mapped(lambda *values: min(map(np.min, values)), *(own.table.rigidities for own in sections))


def open_section(sections: Sequence[SectionRange]) -> OpenSection:
    """The greatest values along a member."""
    rows = [OpenSection(_TINY, 0.0, 0.0)]
    for s in (own.table for own in sections):
        if s.kind not in ("", *HOLLOW, *ROUND):
            decay = np.sqrt(s.E * s.Cw / np.maximum(s.G * s.J, _TINY))
            rows.append(OpenSection(decay, s.stress_B / s.fy, 1 / (s.Sy * s.fy)))
    return OpenSection._make(max(map(np.max, values)) for values in zip(*rows, strict=True))


def megapascal(units: Units) -> float:
    """The size of 1 MPa in the deck's units."""
    return 1e6 * UNITS[units.length].size ** 2 / UNITS[units.force].size


def _steel_section(
    start: Section, end: Section, power: float, fraction: Floats, units: Units
) -> SteelSection:
    own = Properties(*np.moveaxis(properties_along(start, end, power, fraction, modified=False), -1, 0))
    warping = WarpingProperties(*np.moveaxis(warping_along(start, end, power, fraction), -1, 0))
    materials, shapes = (start.material, end.material), (start.shape, end.shape)
    values: dict[str, Values] = dict.fromkeys(SteelSection._fields, 0.0)
    values |= {"A": own.A, "Iz": own.Iz, "Iy": own.Iy, "J": own.J, "Cw": warping.Cw}
    values |= _principal(own, warping)
    if start.shape and end.shape:
        values |= _of_shapes(start.shape, end.shape, fraction, own)
        values |= _within_capacities(values, start, end, fraction)
    values |= {
        "kind": start.shape.kind if start.shape else "",
        "shape": start.shape,
        "listed": all(shape and shape.designation for shape in shapes),
        "cold": any(shape and shape.finish == "cold" for shape in shapes),
        "welded": any(shape and shape.process == "welded" for shape in shapes),
        "MPa": megapascal(units),
        "mm": 1e-3 / UNITS[units.length].size,
        "E": min(material.E for material in materials),
        "G": min(material.G or _STEEL_SHEAR * material.E for material in materials),
        "fy": min(material.fy or 0.0 for material in materials),
        "fu": min(material.fu or 0.0 for material in materials),
    }
    return SteelSection(**values)


def _principal(own: Properties, warping: WarpingProperties) -> dict[str, Values]:
    if not np.any(own.Iyz):
        centre = {"u0": warping.z0, "v0": warping.y0, "beta_z": warping.beta_z}
        return {"skew": False, "Iu": own.Iz, "Iv": own.Iy, **centre}
    mean, half = (own.Iz + own.Iy) / 2, (own.Iz - own.Iy) / 2
    radius, angle = np.hypot(own.Iyz, half), np.arctan2(own.Iyz, half) / 2
    return {
        "skew": True,
        "Iu": mean + radius,
        "Iv": mean - radius,
        "u0": warping.z0 * np.cos(angle) - warping.y0 * np.sin(angle),
        "v0": warping.y0 * np.cos(angle) + warping.z0 * np.sin(angle),
        "beta_z": np.hypot(warping.beta_z, warping.beta_y),
    }


def _of_shapes(start: Shape, end: Shape, fraction: Floats, own: Properties) -> dict[str, Values]:
    """The dimensions and moduli. A stated A or I counts towards strength only if it is below the shape's."""
    measures = measure_between(start, end, fraction)
    computed = Properties(*np.moveaxis(measures.properties, -1, 0))
    first = _departures(start)
    area, about_z, about_y, torsion, *plastic = np.moveaxis(
        between(first, first if end is start else _departures(end), fraction), -1, 0
    )
    stress_y, stress_z = _fibre_stresses(measures)
    plastic_z, plastic_y = np.moveaxis(measures.plastic_moduli(), -1, 0) * plastic
    share_z = np.minimum(own.Iz / (about_z * computed.Iz), 1)
    share_y = np.minimum(own.Iy / (about_y * computed.Iy), 1)
    sizes = _dimensions(start, end, fraction, measures)
    return sizes | {
        "y_c": measures.centroid[..., 0],
        "z_c": measures.centroid[..., 1],
        "A": np.minimum(own.A, area * computed.A),
        "Sz": share_z * about_z / stress_z,
        "Sy": share_y * about_y / stress_y,
        "Zz": share_z * plastic_z,
        "Zy": share_y * plastic_y,
        "W_t": _torsion_modulus(start.kind, sizes, torsion * computed.J),
        "stress_B": _warping_stress(measures),
    }


def _within_capacities(
    values: dict[str, Values], start: Section, end: Section, fraction: Floats
) -> dict[str, Values]:
    """The area and moduli, cut down to any stated plastic capacities that are below the shape's."""
    if not (start.material.fy and end.material.fy):
        return {}
    capacities = [start.Np, start.Mpy, start.Mpz] if end is start else capacities_along(start, end, fraction)
    sizes = np.array(capacities, float) / min(start.material.fy, end.material.fy)
    area, about_y, about_z = np.moveaxis(sizes, -1, 0)
    limits = {"A": area, "Zy": about_y, "Sy": about_y, "Zz": about_z, "Sz": about_z}
    return {name: np.fmin(values[name], limit) for name, limit in limits.items()}


def _departures(shape: Shape) -> list[float]:
    """The catalogue's A, Iz, Iy, J, Zz and Zy, over those of the outline."""
    names = ("A", "Iz", "Iy", "J", "Zz", "Zy")
    if not shape.tabulated:
        return [1.0] * len(names)
    measures = measure(shape)
    computed = dict(
        zip(
            (*Properties._fields, "Zz", "Zy"), (*measures.properties, *measures.plastic_moduli()), strict=True
        )
    )
    return [shape.tabulated.get(name, computed[name]) / computed[name] for name in names]


def _fibre_stresses(measures: Measures) -> tuple[Floats, Floats]:
    """The greatest stresses from a unit My and a unit Mz."""
    radius = measures.radius[..., None]
    y, z = (np.abs(radius) + measures.corners[..., axis] for axis in (0, 1))
    stresses = np.abs(unit_stresses_at(measures.properties[..., None, :], y, z, biaxial=True)).max(axis=-2)
    return stresses[..., 1], stresses[..., 2]


def _warping_stress(measures: Measures) -> Values:
    own = measures.sectorial()
    if not np.all(own.constant):
        return 0.0
    return np.abs(np.atleast_1d(own.at_corners)).max(axis=-1) / own.constant


def _dimensions(start: Shape, end: Shape, fraction: Floats, measures: Measures) -> dict[str, Values]:
    stated = dimensions_between(start, end, fraction)
    h, b = (np.ptp(measures.corners[..., axis], axis=-1) + 2 * measures.radius for axis in (0, 1))
    tf, tw = (stated.get(name, stated.get("t", 0.0)) for name in ("tf", "tw"))
    walls = [thickness for shape in (start, end) for *_, thickness in shape.walls]
    thickest = np.maximum(np.maximum(tf, tw), max(walls, default=0.0))
    return {
        "h": stated.get("h", h),
        "b": stated.get("b", b),
        "tf": tf,
        "tw": tw,
        "r": stated.get("r", 0.0),
        "t_max": np.where(thickest > 0, thickest, np.minimum(h, b)),
    }


def _torsion_modulus(kind: str, sizes: dict[str, Values], torsion_constant: Floats) -> Values:
    h, b, tf, tw = (sizes[name] for name in ("h", "b", "tf", "tw"))
    if kind in ROUND:
        return 2 * torsion_constant / h
    if kind == "box":
        return 2 * enclosed_area(b, h, tf, tw, np.maximum(sizes["r"] - tf / 2, 0.0)) * np.minimum(tf, tw)
    if kind == "rectangle":
        return (b * h) ** 2 / (3 * np.maximum(b, h) + 1.8 * np.minimum(b, h))
    return torsion_constant / sizes["t_max"]
