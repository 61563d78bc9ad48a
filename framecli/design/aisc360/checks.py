"""The checks of cross-sections and of members, with the interactions of chapter H."""

from collections.abc import Iterator

import numpy as np

from framecli.design.aisc360.axial import compressive_strength, tensile_strength
from framecli.design.aisc360.bending import AxisBending
from framecli.design.aisc360.bowing import bowing_remark, missing_amplification
from framecli.design.aisc360.method import DesignMethod
from framecli.design.aisc360.plates import SLENDER, is_covered
from framecli.design.aisc360.shear import ShearAndTorsion
from framecli.design.code import (
    Bay,
    ClauseOutcome,
    ForcesAtSection,
    Ratio,
    Remark,
    only_where,
    unclassified_remark,
)
from framecli.design.critical_forces import uniform_critical_moment
from framecli.design.formulas import MOMENT, Values, step, unwritten
from framecli.design.sections import HOLLOW, ROUND, SteelSection
from framecli.design.torsion import is_twisted, twist_amplification, twisting_remark, twisting_stress

_THIN_TUBE = "it is a tube whose D/t is beyond the 0.45 E/Fy that E7 and F8 cover"
_NOTABLE_TORQUE = 0.05  # of the St Venant strength


def section_checks(method: DesignMethod, s: SteelSection, forces: ForcesAtSection) -> Iterator[ClauseOutcome]:
    """Everything but buckling. Chapter E has no section strength, so compression is left to the member."""
    tension, available = np.maximum(forces.N, 0), tensile_strength(method, s)
    yield Ratio("tension", "D2", tension / available, tension, available)
    if not is_covered(s):
        yield unclassified_remark(s, forces, "Table B4.1")
        return
    if s.kind == "pipe":
        yield Remark(
            _THIN_TUBE, forces.is_more_than_tension & (s.h / s.tw >= 0.45 * s.E / s.fy), objects=True
        )

    about_z, about_y = AxisBending(method, s, "z", forces.Mz), AxisBending(method, s, "y", forces.My)
    for bending in (about_z, about_y):
        yield from bending.ratios()
        yield from bending.remarks()
    shear = ShearAndTorsion(method, s, forces)
    yield from shear.outcomes()

    axial = step("H1.2", "p", tension / available)
    section_class = _acting_class(about_z, about_y)
    flexure = _flexure(s, about_z.ratio, about_y.ratio)
    if np.any(is_twisted(forces)):
        flexure = flexure + _twisting_ratio(method, s, forces)
        yield twisting_remark(forces)
    for clause, ratio in _interactions(s, axial, flexure, shear).items():
        yield Ratio(
            "combined", clause, only_where(unwritten(forces.N >= 0), ratio), section_class=section_class
        )
    if s.kind not in HOLLOW and np.any(forces.T != 0):
        yield from _stresses_with_torsion(method, s, forces, shear)


def member_checks(method: DesignMethod, s: SteelSection, bay: Bay) -> Iterator[ClauseOutcome]:
    """Buckling, and its interaction with the greatest of each force in the bay."""
    if not is_covered(s):
        return
    strength = compressive_strength(method, s, bay)
    compression = bay.N_c / strength.available
    for clause, governs in strength.clauses.items():
        ratio = only_where(unwritten(governs), compression)
        yield Ratio(
            "compression", clause, ratio, bay.N_c, strength.available, strength.section_class, bay.x_c
        )

    about_z, about_y = AxisBending(method, s, "z", bay.Mz, bay), AxisBending(method, s, "y", bay.My, bay)
    yield from about_z.ratios()
    yield from about_y.ratios(about_y.buckles_laterally)

    axial = compression
    if np.any(bay.N_t > 0):
        axial = np.maximum(compression, bay.N_t / tensile_strength(method, s))
    axial, flexure = step("H1", "p", axial), _flexure(s, about_z.ratio, about_y.ratio)
    shear = ShearAndTorsion(method, s, bay) if np.any(bay.T > 0) else None
    may_buckle = unwritten((bay.N_c > 0) | about_z.buckles_laterally | about_y.buckles_laterally)
    is_slender = (bay.N_c > 0) & (strength.section_class == SLENDER)
    section_class = np.where(is_slender, SLENDER, _acting_class(about_z, about_y))
    twisted = flexure
    if np.any(is_twisted(bay)):
        growth = twist_amplification(s, bay, _least_critical_moment(s, bay, about_z))
        twisted = flexure + growth * _twisting_ratio(method, s, bay)
    for clause, ratio in _interactions(s, axial, twisted, shear).items():
        yield Ratio("combined", clause, only_where(may_buckle, ratio), section_class=section_class)

    factor_z, factor_y = missing_amplification(method, bay)
    amplified = _flexure(s, factor_z * about_z.ratio, factor_y * about_y.ratio)
    yield bowing_remark(_axial_and_flexure(s, axial, flexure), _axial_and_flexure(s, axial, amplified))


def _twisting_ratio(method: DesignMethod, s: SteelSection, forces: ForcesAtSection | Bay) -> Values:
    return step("H3.3", "m_w", twisting_stress(s, forces) / method.available(s.fy))


def _least_critical_moment(s: SteelSection, bay: Bay, about_z: AxisBending) -> Values:
    """A lower bound on Mcr: that of a uniform moment, or the available strength over 0.9 if that is more."""
    uniform = np.where(bay.L_b > 0, uniform_critical_moment(bay.least, bay.L_b, np.abs(s.beta_z)), np.inf)
    nominal = np.where(about_z.ratio > 0, np.abs(bay.Mz) / about_z.ratio / 0.9, 0)
    return step("elastic", "M_e", np.maximum(uniform, nominal), MOMENT)


def _flexure(s: SteelSection, about_z: Values, about_y: Values) -> Values:
    """The ratio of both moments together. A round section bends about the axis of their resultant."""
    about_z, about_y = step("H1", "m_z", about_z), step("H1", "m_y", about_y)
    if not np.any(about_y > 0):
        return about_z
    return np.hypot(about_z, about_y) if s.kind in ROUND else about_z + about_y


def _axial_and_flexure(s: SteelSection, axial: Values, flexure: Values) -> Values:
    if s.kind == "angle":
        return axial + flexure
    return np.where(axial >= 0.2, axial + 8 * flexure / 9, axial / 2 + flexure)


def _interactions(
    s: SteelSection, axial: Values, flexure: Values, shear: ShearAndTorsion | None
) -> dict[str, Values]:
    """The ratios by clause."""
    ratio = _axial_and_flexure(s, axial, flexure)
    if s.kind == "angle":
        return {"H2-1": ratio}
    ratios = {"H1-1a": only_where(axial >= 0.2, ratio), "H1-1b": only_where(axial < 0.2, ratio)}
    if shear and s.kind in HOLLOW and np.any(shear.twist > 0.2):
        ratios["H3-6"] = only_where(shear.twist > 0.2, axial + flexure + shear.usage() ** 2)
    return ratios


def _stresses_with_torsion(
    method: DesignMethod, s: SteelSection, forces: ForcesAtSection, shear: ShearAndTorsion
) -> Iterator[Ratio]:
    """H3.3, which allows no yielding. Its limit on normal stress waits for a notable torque."""
    yield Ratio("combined", "H3-8", only_where(forces.T != 0, shear.usage()))
    bending = _flexure(s, np.abs(forces.Mz) / (s.fy * s.Sz), np.abs(forces.My) / (s.fy * s.Sy))
    ratio = (np.abs(forces.N) / (s.fy * s.A) + bending) / method.available(1.0)
    if np.any(is_twisted(forces)):
        ratio = ratio + _twisting_ratio(method, s, forces)
    yield Ratio("combined", "H3-7", only_where(shear.twist > _NOTABLE_TORQUE, ratio))


def _acting_class(about_z: AxisBending, about_y: AxisBending) -> Values:
    """The worse class of the moments that act; 0 if none does."""
    return np.maximum(*(np.where(own.ratio > 0, own.section_class, 0) for own in (about_z, about_y)))
