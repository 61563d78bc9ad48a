"""Shear and torsion (6.2.6 and 6.2.7), with shear buckling by EN 1993-1-5, section 5."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from framecli.design.code import ClauseOutcome, ForcesAtSection, Ratio, Remark
from framecli.design.en1993.classification import ClassifiedSection
from framecli.design.formulas import AREA, FORCE, LENGTH, MOMENT, Values, step
from framecli.design.sections import SteelSection
from framecli.design.shear import shear_demands

_SLENDER_WEB = (
    "its web may buckle in shear, so it is checked by EN 1993-1-5 as unstiffened, which needs transverse "
    "stiffeners at the supports"
)
_LEAST_SHARE = 0.01  # of the shear resistance: what is left, to divide by, when torsion alone is too much


class ShearChecks:
    """The shear and torsion on some sections."""

    def __init__(self, section: ClassifiedSection, forces: ForcesAtSection) -> None:
        s, self._section, self._forces = section.steel, section, forces
        self._torque = step("6.2.7", "T_Rd", s.W_t * s.fy / (np.sqrt(3) * section.gamma_M0), MOMENT)
        self._twist = np.abs(forces.T) / self._torque if np.any(forces.T != 0) else None
        self._demands = shear_demands(s, forces.Vy, forces.Vz)
        self._plastic = {axis: self._plastic_resistance(axis) for axis in "yz"}
        self._buckling = {axis: self._buckling_resistance(axis) for axis in "yz"}

    def outcomes(self) -> Iterator[ClauseOutcome]:
        for axis, demand in self._demands.items():
            resistance = self._with_torsion(self._plastic[axis])
            yield Ratio(f"shear_{axis}", "6.2.6", demand / resistance, demand, resistance)
            if (buckling := self._buckling[axis]) is not None:
                resistance = self._with_torsion(buckling)
                yield Ratio(f"shear_{axis}", "EN 1993-1-5 5.2", demand / resistance, demand, resistance)
                yield Remark(_SLENDER_WEB, (demand > 0) & (buckling < np.inf))
        if self._twist is not None:
            yield Ratio("torsion", "6.2.7", self._twist, np.abs(self._forces.T), self._torque)

    def weakening(self, axis: str) -> Values:
        """The share rho of its strength that the shear area loses (6.2.8)."""
        resistance, buckling = self._plastic[axis], self._buckling[axis]
        used = self._demands[axis] / (resistance if buckling is None else np.minimum(resistance, buckling))
        used = used if self._twist is None else used + self._twist
        if not np.any(used > 0.5):
            return 0.0
        return step("6.2.8(3)", f"rho_{axis}", np.where(used > 0.5, (2 * np.minimum(used, 1) - 1) ** 2, 0))

    def _plastic_resistance(self, axis: str) -> Values:
        section = self._section
        area = step("6.2.6(3)", f"A_v_{axis}", _shear_area(section.steel, axis, section.eta), AREA)
        return step(
            "6.2.6 (6.18)",
            f"V_pl_{axis}_Rd",
            area * section.steel.fy / (np.sqrt(3) * section.gamma_M0),
            FORCE,
        )

    def _buckling_resistance(self, axis: str) -> Values | None:
        """The resistance of webs alone, with non-rigid end posts; None if they are too stocky to buckle."""
        section, s = self._section, self._section.steel
        webs = _webs(section, axis)
        if not webs:
            return None
        depth, thickness, count = webs
        is_slender = depth / thickness > 72 * section.epsilon / section.eta
        if not np.any(is_slender):
            return None
        slenderness = step("EN 1993-1-5 (5.5)", "lambda_w", depth / (86.4 * thickness * section.epsilon))
        chi = step("EN 1993-1-5 Table 5.1", "chi_w", np.minimum(0.83 / slenderness, section.eta))
        resistance = count * chi * s.fy * depth * thickness / (np.sqrt(3) * section.gamma_M1)
        return step("EN 1993-1-5 (5.2)", f"V_b_{axis}_Rd", np.where(is_slender, resistance, np.inf), FORCE)

    def _with_torsion(self, resistance: Values) -> Values:
        if self._twist is None:
            return resistance
        if self._section.steel.kind in ("i", "channel"):
            clause, share = "6.2.7 (6.26)", np.sqrt(np.maximum(1 - self._twist / 1.25, _LEAST_SHARE))
        else:
            clause, share = "6.2.7 (6.28)", np.maximum(1 - self._twist, _LEAST_SHARE)
        return step(clause, "V_T_Rd", share * resistance, FORCE)


def _shear_area(s: SteelSection, axis: str, eta: Values) -> Values:
    """The shear area of 6.2.6(3), or else 2/3 of what lies along the shear, as the elastic stress gives."""
    web, is_along_web = s.h - 2 * s.tf, axis == "y"
    if s.kind in ("i", "channel") and not is_along_web:
        return 2 * s.b * s.tf
    if s.kind == "i" and not s.welded:
        return np.maximum(s.A - 2 * s.b * s.tf + (s.tw + 2 * s.r) * s.tf, eta * web * s.tw)
    if s.kind == "channel" and not s.welded:
        return s.A - 2 * s.b * s.tf + (s.tw + s.r) * s.tf
    if s.kind in ("i", "channel"):
        return eta * web * s.tw
    if s.kind == "box" and s.welded:
        return 2 * eta * web * s.tw if is_along_web else s.A - 2 * web * s.tw
    if s.kind == "box":
        return s.A * (s.h if is_along_web else s.b) / (s.b + s.h)
    if s.kind == "pipe":
        return 2 * s.A / np.pi
    if s.kind == "tee" and is_along_web:
        return s.tw * (s.h - s.tf / 2) if s.welded else s.A - s.b * s.tf + (s.tw + 2 * s.r) * s.tf / 2
    if s.kind in ("tee", "angle"):
        return 2 * (s.h * s.tw if is_along_web else s.b * s.tf) / 3
    if s.kind == "thin_walled":
        return 2 * sum(extent * thickness for extent, thickness in _walls(s, axis)) / 3
    return 2 * s.A / 3


def _webs(section: ClassifiedSection, axis: str) -> tuple[Values, Values, int] | None:
    """The depth, thickness and number of the plates that a shear could buckle."""
    s = section.steel
    if s.kind == "thin_walled":
        webs = [
            part
            for part, (extent, _) in zip(section.parts, _walls(s, axis), strict=True)
            if extent and not part.outstand
        ]
        return (reduce(np.maximum, [own.c for own in webs]), min(own.t for own in webs), 1) if webs else None
    if s.kind in ("i", "channel", "box") and axis == "y":
        return step("6.2.6(6)", "h_w", s.h - 2 * s.tf, LENGTH), s.tw, 2 if s.kind == "box" else 1
    if s.kind == "box":
        return step("6.2.6(6)", "h_w", s.b - 2 * s.tw, LENGTH), s.tf, 2
    return None


def _walls(s: SteelSection, axis: str) -> Iterator[tuple[float, float]]:
    """Each wall's length that counts along an axis (its own times the cosine squared), and its thickness."""
    assert s.shape
    for first, second, thickness in s.shape.walls:
        run = np.subtract(s.shape.points[second], s.shape.points[first])
        yield float(run["yz".index(axis)] ** 2 / np.linalg.norm(run)), thickness
