"""The resistance of cross-sections (6.2)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from framecli.design.code import (
    ClauseOutcome,
    ForcesAtSection,
    Ratio,
    Remark,
    only_where,
    unclassified_remark,
)
from framecli.design.en1993.classification import ActingProperties, ClassifiedSection
from framecli.design.en1993.shear import ShearChecks
from framecli.design.formulas import AREA, FORCE, MODULUS, MOMENT, STRESS, Values, step
from framecli.design.sections import ROUND, SteelSection
from framecli.design.torsion import is_twisted, twisting_remark, twisting_stress

_THIN_TUBE = "it is a tube of class 4, which is a shell under EN 1993-1-6"
_LEAST = 1e-9  # of a resistance: what is left, to divide by, when shear has used it all


_Pair = tuple[Values, Values]  # about z and about y


class _Resisting(NamedTuple):
    """The area and moduli that resist the normal stresses."""

    A: Values
    Wz: Values
    Wy: Values
    flanges: Values  # the area of the flanges, and that of a box's sides
    sides: Values


def section_checks(section: ClassifiedSection, forces: ForcesAtSection) -> Iterator[ClauseOutcome]:
    s = section.steel
    tension, compression = np.maximum(forces.N, 0), step("6.2.4", "N_c", np.maximum(-forces.N, 0), FORCE)
    resistance = step("6.2.3 (6.6)", "N_t_Rd", s.A * s.fy / section.gamma_M0, FORCE)
    yield Ratio("tension", "6.2.3", tension / resistance, tension, resistance, int(section.is_covered))
    if not section.is_covered:
        yield unclassified_remark(s, forces, "Table 5.2")
        return

    section_class = section.compression_class
    resistance = step("6.2.4 (6.10)", "N_c_Rd", section.area(section_class) * s.fy / section.gamma_M0, FORCE)
    yield Ratio("compression", "6.2.4", compression / resistance, compression, resistance, section_class)
    moments = {"z": np.abs(forces.Mz), "y": np.abs(forces.My)}
    for axis, moment in moments.items():
        section_class = section.bending_class(axis)
        resistance = section.modulus(axis, section_class) * s.fy / section.gamma_M0
        resistance = step("6.2.5 (6.13)", "M_c_Rd", resistance, MOMENT)
        yield Ratio(f"bending_{axis}", "6.2.5", moment / resistance, moment, resistance, section_class)

    if np.any(is_twisted(forces)):
        moments["y"] = moments["y"] + section.twisting_moment(twisting_stress(s, forces))
        yield twisting_remark(forces)
    shear, acting = ShearChecks(section, forces), section.acting(compression, *moments.values())
    yield from shear.outcomes()
    yield from _interaction(section, acting, np.abs(forces.N), shear)
    if s.kind == "pipe":
        yield Remark(_THIN_TUBE, acting.section_class == 4, objects=True)


def _interaction(
    section: ClassifiedSection, acting: ActingProperties, axial: Values, shear: ShearChecks
) -> Iterator[Ratio]:
    """Axial force, bending and shear together."""
    s, strength = section.steel, step("6.2.1", "f_yd", section.steel.fy / section.gamma_M0, STRESS)
    left = _Resisting(acting.A, acting.Wz, acting.Wy, 2 * s.b * s.tf, 2 * s.h * s.tw)
    linear, clauses = _linear(s, acting, axial, left, strength), {"6.2.9": True}
    rho_y, rho_z = shear.weakening("y"), shear.weakening("z")
    if np.any(rho_y > 0) or np.any(rho_z > 0):
        left, rho = _left_by_shear(s, left, rho_y, rho_z), np.maximum(rho_y, rho_z)
        linear = linear + rho  # as if the whole section were weakened
        clauses = {"6.2.9": rho == 0, "6.2.8": (rho > 0) & (axial == 0), "6.2.10": (rho > 0) & (axial > 0)}

    ratio = _linear(s, acting, axial, left, strength)
    if s.kind in ("i", "box", "pipe", "rectangle") and np.any(acting.section_class <= 2):
        n = step("6.2.9.1", "n", axial / (left.A * strength))
        ratio = np.where((acting.section_class <= 2) & (n < 1), _plastic(s, acting, n, left, strength), ratio)
    # The linear sum is always safe, and it stays finite far beyond failure.
    ratio = np.where(ratio <= 1, ratio, np.minimum(ratio, linear))
    for clause, applies in clauses.items():
        yield Ratio("combined", clause, only_where(applies, ratio), section_class=acting.section_class)


def _linear(
    s: SteelSection, acting: ActingProperties, axial: Values, left: _Resisting, strength: Values
) -> Values:
    """The sum of 6.2.1(7), which in classes 3 and 4 is 6.42 and 6.44."""
    about_z, about_y = acting.Mz / left.Wz, acting.My / left.Wy
    bending = np.hypot(about_z, about_y) if s.kind in ROUND else about_z + about_y
    return (axial / left.A + bending) / strength


def _left_by_shear(s: SteelSection, whole: _Resisting, rho_y: Values, rho_z: Values) -> _Resisting:
    """What is left when the webs have lost rho_y of their strength, and the flanges rho_z."""
    if s.kind not in ("i", "box"):
        share = np.maximum(1 - np.maximum(rho_y, rho_z), _LEAST)
        return _Resisting(*(share * own for own in whole))
    depth = s.h - 2 * s.tf
    webs = step("6.2.8(5)", "A_w", depth * s.tw if s.kind == "i" else 2 * depth * s.tw, AREA)
    webs_z, webs_y = webs * depth / 4, webs * (s.tw / 4 if s.kind == "i" else (s.b - s.tw) / 2)

    def left(gross: Values, of_webs: Values) -> Values:
        remains = gross - rho_y * of_webs
        if np.any(rho_z > 0):
            return np.maximum(remains - rho_z * (gross - of_webs), _LEAST * gross)
        return remains

    return _Resisting(
        step("6.2.10(3)", "A_V", np.minimum(left(s.A, webs), whole.A), AREA),
        step("6.2.8 (6.30)", "W_V_z", np.minimum(left(s.Zz, webs_z), whole.Wz), MODULUS),
        step("6.2.8(3)", "W_V_y", np.minimum(left(s.Zy, webs_y), whole.Wy), MODULUS),
        (1 - rho_z) * whole.flanges,
        (1 - rho_y) * whole.sides,
    )


def _plastic(
    s: SteelSection, acting: ActingProperties, n: Values, left: _Resisting, strength: Values
) -> Values:
    """The left side of 6.41, but not less than either moment's own ratio."""
    (share_z, share_y), (alpha, beta) = _plastic_shares(s, n, left)
    about_z = acting.Mz / step("6.2.9.1", "M_N_z_Rd", left.Wz * strength * share_z, MOMENT)
    if not np.any(acting.My > 0):
        return about_z
    about_y = acting.My / step("6.2.9.1", "M_N_y_Rd", left.Wy * strength * share_y, MOMENT)
    about_z, about_y = step("6.2.9.1 (6.31)", "m_z", about_z), step("6.2.9.1 (6.31)", "m_y", about_y)
    if s.kind == "pipe":
        return np.hypot(about_z, about_y)
    return np.maximum(
        step("6.2.9.1 (6.41)", "m_zy", about_z**alpha + about_y**beta), np.maximum(about_z, about_y)
    )


def _plastic_shares(s: SteelSection, n: Values, left: _Resisting) -> tuple[_Pair, _Pair]:
    """The shares of the plastic moments that an axial force leaves, and the exponents of 6.41."""
    if s.kind == "pipe":
        share = 1 - n**1.7
        return (share, share), (2, 2)
    if s.kind == "rectangle":
        return (1 - n**2, 1 - n**2), (1, 1)
    a = step("6.2.9.1(5)", "a", np.minimum((left.A - left.flanges) / left.A, 0.5))
    about_z = np.minimum((1 - n) / (1 - 0.5 * a), 1)
    if s.kind == "i":
        about_y = np.where(n <= a, 1, 1 - ((n - a) / (1 - a)) ** 2)
        return (about_z, about_y), (2, step("6.2.9.1(6)", "beta", np.maximum(5 * n, 1)))
    a_f = step("6.2.9.1(5)", "a_f", np.minimum((left.A - left.sides) / left.A, 0.5))
    exponent = step("6.2.9.1(6)", "beta", 1.66 / np.maximum(1 - 1.13 * n**2, 1.66 / 6))
    return (about_z, np.minimum((1 - n) / (1 - 0.5 * a_f), 1)), (exponent, exponent)
