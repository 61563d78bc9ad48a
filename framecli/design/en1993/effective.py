"""The effective properties of class 4 sections, by EN 1993-1-5, 4.3 and 4.4."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from framecli.design.en1993.plates import BENT, UNIFORM, FlatPart
from framecli.design.formulas import AREA, INERTIA, LENGTH, MODULUS, Values, step
from framecli.design.sections import SteelSection

_WIDTHS, _SECTION = "EN 1993-1-5 4.4", "EN 1993-1-5 4.3"


class EffectiveArea(NamedTuple):
    """The area in uniform compression, and how far its centroid moves along y and z."""

    area: Values
    shift_y: Values
    shift_z: Values


def effective_area(s: SteelSection, parts: Sequence[FlatPart], epsilon: Values) -> EffectiveArea:
    losses = [part.copies * (1 - reduction(part, epsilon)) * part.c * part.t for part in parts]
    area = step(_SECTION, "A_eff", reduce(np.subtract, losses, s.A), AREA)
    if s.kind in ("i", "box"):
        return EffectiveArea(area, 0.0, 0.0)
    shifts = []
    for axis in "yz":
        moment = reduce(
            np.add, (loss * getattr(part, axis) for loss, part in zip(losses, parts, strict=True))
        )
        shifts.append(step(_SECTION, f"e_N_{axis}", np.abs(moment) / area, LENGTH))
    return EffectiveArea(area, *shifts)


def effective_modulus(s: SteelSection, parts: Sequence[FlatPart], epsilon: Values, axis: str) -> Values:
    """The effective modulus. Any section but flanges and webs is held to its weakest part's stress."""
    webs = [part for part in parts if part.psi.get(axis) == BENT]
    if webs and s.kind in ("i", "box", "channel"):
        (flange,) = (part for part in parts if part.psi.get(axis) == UNIFORM)
        return _of_flanges_and_webs(s, flange, webs[0], epsilon, axis)
    least = reduce(
        np.minimum, (reduction(part, epsilon, part.psi[axis]) for part in parts if axis in part.psi)
    )
    return step("EN 1993-1-5 10", f"W_eff_{axis}", least * getattr(s, f"S{axis}"), MODULUS)


def reduction(part: FlatPart, epsilon: Values, psi: Values = UNIFORM) -> Values:
    """The share rho of a part's compressed width that is effective."""
    k_sigma = (
        step("EN 1993-1-5 Table 4.2", f"k_{part.name}", 0.43)
        if part.outstand
        else _buckling_factor(part, psi)
    )
    slenderness = step(_WIDTHS, f"lambda_{part.name}", part.c / part.t / (28.4 * epsilon * np.sqrt(k_sigma)))
    limit, offset = (
        (0.748, 0.188) if part.outstand else (0.5 + np.sqrt(0.085 - 0.055 * psi), 0.055 * (3 + psi))
    )
    rho = np.where(slenderness > limit, np.minimum((slenderness - offset) / slenderness**2, 1), 1)
    return step(_WIDTHS, f"rho_{part.name}", rho)


def _buckling_factor(part: FlatPart, psi: Values) -> Values:
    reversed_ = np.where(psi > -1, 7.81 - 6.29 * psi + 9.78 * psi**2, 23.9)
    return step("EN 1993-1-5 Table 4.1", f"k_{part.name}", np.where(psi > 0, 8.2 / (1.05 + psi), reversed_))


def _of_flanges_and_webs(
    s: SteelSection, flange: FlatPart, web: FlatPart, epsilon: Values, axis: str
) -> Values:
    """The effective modulus, with the stress ratio of the effective flange and whole webs (4.4(3))."""
    depth, elastic = (s.h, s.Sz) if axis == "z" else (s.b, s.Sy)
    lost_width = flange.copies // 2 * (1 - reduction(flange, epsilon)) * flange.c
    flange_loss = step(_SECTION, "dA_flange", lost_width * flange.t, AREA)
    flange_arm = step(_SECTION, "y_flange", (depth - flange.t) / 2, LENGTH)
    shift = step(_SECTION, "e_flange", flange_loss * flange_arm / (s.A - flange_loss), LENGTH)

    psi = step(_WIDTHS, "psi_web", (shift - web.c / 2) / (shift + web.c / 2))
    rho = reduction(web, epsilon, psi)
    compressed = step(_WIDTHS, "b_c", web.c / (1 - np.minimum(psi, 0)), LENGTH)
    hole = step(_WIDTHS, "b_lost", (1 - rho) * compressed, LENGTH)
    web_loss = step(_SECTION, "dA_web", web.copies * hole * web.t, AREA)
    web_arm = step(_SECTION, "y_web", web.c / 2 - 0.4 * rho * compressed - hole / 2, LENGTH)

    area = s.A - flange_loss - web_loss
    shift = step(_SECTION, "e_M", (flange_loss * flange_arm + web_loss * web_arm) / area, LENGTH)
    inertia = elastic * depth / 2 - flange_loss * flange_arm**2 - web_loss * (web_arm**2 + hole**2 / 12)
    inertia = step(_SECTION, f"I_eff_{axis}", inertia - area * shift**2, INERTIA)
    return step(_SECTION, f"W_eff_{axis}", inertia / (depth / 2 + shift), MODULUS)
