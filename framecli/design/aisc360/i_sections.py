"""I sections and channels in flexure (F2 to F6), and their proportions (F13.2)."""

from collections.abc import Iterator

import numpy as np

from framecli.design.aisc360.flexure import FlexuralStrength, UnbracedLength, interpolated, lateral_moment
from framecli.design.aisc360.plates import (
    COMPACT,
    SLENDER,
    BeamFlange,
    BeamPlates,
    flexure_class,
    slenderness_limit,
)
from framecli.design.code import Remark
from framecli.design.formulas import LENGTH, MODULUS, MOMENT, STRESS, Values, step
from framecli.design.sections import SteelSection

_TABLE = "Table B4.1b"
_UNEQUAL = "its flanges are more unequal than F13.2 allows (Iyc/Iy from 0.1 to 0.9)"
_THIN_WEB = (
    "its web is beyond what F13.2 allows without stiffeners (h/tw up to 0.40 E/Fy and 260, and 10 times the "
    "area of the compression flange)"
)
_CHANNEL_WEB = "it is a channel whose web is not compact, which F2 does not cover"
_CHANNEL_FLANGE = "it is a channel whose flanges are not compact, so they are checked by F3, as those of an I"


class MajorAxisBending:
    """An I or a channel under a moment about z, which says which flange is compressed."""

    def __init__(self, s: SteelSection, plates: BeamPlates, moment: Values) -> None:
        self._steel, self._plates, self._moment = s, plates, moment
        self._compressed, self._stretched = _by_stress(plates, moment)
        self._M_p = step("F2-1", "M_p", s.fy * s.Zz, MOMENT)

        self._lambda_w = step(_TABLE, "lambda_w", self._compressed.h_c / plates.tw)
        self._lambda_rw = slenderness_limit(s, "lambda_rw", 5.70)
        self._lambda_pw = self._compact_web_limit()
        self._web_class = flexure_class(self._lambda_w, self._lambda_pw, self._lambda_rw)
        self._a_w = step(
            "F4-12", "a_w", self._compressed.h_c * plates.tw / (self._compressed.b * self._compressed.t)
        )

        self._F_L = self._inelastic_stress()
        self._lambda_f = step(_TABLE, "lambda_f", self._compressed.outstand / self._compressed.t)
        self._lambda_pf = slenderness_limit(s, "lambda_pf", 0.38)
        if plates.built_up:
            self._lambda_rf = step(_TABLE, "lambda_rf", 0.95 * np.sqrt(plates.k_c * s.E / self._F_L))
        else:
            self._lambda_rf = slenderness_limit(s, "lambda_rf", 1.0)
        self._flange_class = flexure_class(self._lambda_f, self._lambda_pf, self._lambda_rf)
        self._class = np.maximum(self._web_class, self._flange_class)

    def strengths(self, length: UnbracedLength | None) -> Iterator[FlexuralStrength]:
        """The strengths by the sections of chapter F that apply anywhere."""
        is_slender = self._lambda_w > self._lambda_rw
        is_compact = self._lambda_w <= self._lambda_pw if self._plates.has_equal_flanges else np.False_
        if np.any(is_compact):
            strength, has_compact_flange = self._compact_web(length), self._lambda_f <= self._lambda_pf
            yield strength._replace(applies=is_compact & has_compact_flange)
            yield strength._replace(clause="F3", applies=is_compact & ~has_compact_flange)
        is_between = ~is_slender & ~is_compact if self._plates.has_equal_flanges else ~is_slender
        if np.any(is_between):
            yield self._noncompact_web(length)._replace(applies=is_between)
        if np.any(is_slender):
            yield self._slender_web(length)._replace(applies=is_slender)

    def remarks(self) -> Iterator[Remark]:
        s, plates, is_bent = self._steel, self._plates, self._moment != 0
        if s.kind == "channel":
            yield Remark(_CHANNEL_WEB, is_bent & (self._web_class > COMPACT), objects=True)
            yield Remark(_CHANNEL_FLANGE, is_bent & (self._flange_class > COMPACT))
            return
        is_thin = (plates.h / plates.tw > np.minimum(0.40 * s.E / s.fy, 260)) | (self._a_w > 10)
        yield Remark(_THIN_WEB, is_bent & (self._web_class == SLENDER) & is_thin, objects=True)
        if not plates.has_equal_flanges:
            share = self._flange_share()
            yield Remark(_UNEQUAL, is_bent & ((share < 0.1) | (share > 0.9)), objects=True)

    def _compact_web(self, length: UnbracedLength | None) -> FlexuralStrength:
        """F2 and F3."""
        s, h_o, S = self._steel, self._plates.h_o, self._compressed.S
        local = self._flange_buckling("F3.2", self._M_p, 0.7 * s.fy * S, S)
        if length is None:
            return FlexuralStrength("F2", self._class, local)
        r_ts = step("F2-7", "r_ts", np.sqrt(np.sqrt(s.Iy * s.Cw) / S), LENGTH)
        c = step("F2-8", "c", h_o / 2 * np.sqrt(s.Iy / s.Cw) if s.kind == "channel" else 1.0)
        twist = step("F2-4", "Jc_Sh", s.J * c / (S * h_o))
        L_p = step("F2-5", "L_p", 1.76 * np.sqrt(s.Iy / s.A) * np.sqrt(s.E / s.fy), LENGTH)
        L_r = step("F2-6", "L_r", _elastic_limit(s, r_ts, twist, 0.7 * s.fy), LENGTH)
        critical = step("F2-4", "F_cr", _critical_stress(s, length, r_ts, twist), STRESS)
        lateral = lateral_moment("F2.2", length, self._M_p, 0.7 * s.fy * S, critical * S, (L_p, L_r))
        return FlexuralStrength("F2", self._class, local, lateral)

    def _noncompact_web(self, length: UnbracedLength | None) -> FlexuralStrength:
        """F4. Its Rpc Myc and Rpt Myt are written as moments."""
        s, S_xc, S_xt = self._steel, self._compressed.S, self._stretched.S
        has_stout_flange = self._flange_share() > 0.23
        plastic = step("F4.2", "M_p_web", np.minimum(self._M_p, 1.6 * s.fy * np.minimum(S_xc, S_xt)), MOMENT)

        def plastified(modulus: Values) -> Values:
            line = interpolated(plastic, s.fy * modulus, self._lambda_w, self._lambda_pw, self._lambda_rw)
            moment = np.where(self._lambda_w <= self._lambda_pw, plastic, np.minimum(line, plastic))
            return np.where(has_stout_flange, moment, s.fy * modulus)

        plateau = step("F4-1", "Rpc_Myc", plastified(S_xc), MOMENT)
        local = self._flange_buckling("F4.3", plateau, self._F_L * S_xc, S_xc)
        if np.any(S_xt < S_xc):
            local = np.where(
                S_xt < S_xc, np.minimum(local, step("F4-15", "Rpt_Myt", plastified(S_xt), MOMENT)), local
            )
        if length is None:
            return FlexuralStrength("F4", self._class, local)
        r_t, L_p = self._flange_lengths()
        twist = step("F4-5", "J_Sh", np.where(has_stout_flange, s.J / (S_xc * self._plates.h_o), 0))
        L_r = step("F4-8", "L_r", _elastic_limit(s, r_t, twist, self._F_L), LENGTH)
        critical = step("F4-5", "F_cr", _critical_stress(s, length, r_t, twist), STRESS)
        lateral = lateral_moment("F4.2", length, plateau, self._F_L * S_xc, critical * S_xc, (L_p, L_r))
        return FlexuralStrength("F4", self._class, local, lateral)

    def _slender_web(self, length: UnbracedLength | None) -> FlexuralStrength:
        """F5."""
        s, S_xc, S_xt = self._steel, self._compressed.S, self._stretched.S
        modulus = step("F5.1", "Rpg_Sxc", web_reduction(s, self._a_w, self._lambda_w) * S_xc, MODULUS)
        plateau = step("F5-1", "M_cfy", s.fy * modulus, MOMENT)
        local = self._flange_buckling("F5.3", plateau, 0.7 * plateau, modulus)
        if np.any(S_xt < S_xc):
            local = np.minimum(local, step("F5-10", "M_tfy", s.fy * S_xt, MOMENT))
        if length is None:
            return FlexuralStrength("F5", self._class, local)
        r_t, L_p = self._flange_lengths()
        L_r = step("F5-5", "L_r", np.pi * r_t * np.sqrt(s.E / (0.7 * s.fy)), LENGTH)
        critical = step("F5-4", "F_cr", length.C_b * np.pi**2 * s.E / (length.L_b / r_t) ** 2, STRESS)
        lateral = lateral_moment("F5.2", length, plateau, 0.7 * plateau, critical * modulus, (L_p, L_r))
        return FlexuralStrength("F5", self._class, local, lateral)

    def _flange_buckling(self, clause: str, plateau: Values, at_lambda_r: Values, modulus: Values) -> Values:
        ratio, compact, noncompact = self._lambda_f, self._lambda_pf, self._lambda_rf
        slender = 0.9 * self._steel.E * self._plates.k_c * modulus / ratio**2
        buckled = np.where(
            ratio <= noncompact, interpolated(plateau, at_lambda_r, ratio, compact, noncompact), slender
        )
        return step(
            clause, "M_flb", np.where(ratio <= compact, plateau, np.minimum(buckled, plateau)), MOMENT
        )

    def _flange_lengths(self) -> tuple[Values, Values]:
        """r_t and L_p of the compressed flange."""
        s = self._steel
        r_t = step("F4-11", "r_t", self._compressed.b / np.sqrt(12 * (1 + self._a_w / 6)), LENGTH)
        return r_t, step("F4-7", "L_p", 1.1 * r_t * np.sqrt(s.E / s.fy), LENGTH)

    def _flange_share(self) -> Values:
        """The compressed flange's share of the plates' Iy."""
        compressed, stretched = (own.t * own.b**3 for own in (self._compressed, self._stretched))
        return step(
            "F4.2", "Iyc_Iy", compressed / (compressed + stretched + self._plates.h * self._plates.tw**3)
        )

    def _compact_web_limit(self) -> Values:
        s, plates, compressed, stretched = self._steel, self._plates, self._compressed, self._stretched
        if plates.has_equal_flanges:
            return slenderness_limit(s, "lambda_pw", 3.76)
        depth = plates.h + (stretched.b * stretched.t - compressed.b * compressed.t) / plates.tw
        h_p = step("B4.1b", "h_p", np.minimum(np.maximum(depth, 0), 2 * plates.h), LENGTH)
        shape_factor = step(_TABLE, "Mp_My", s.Zz / np.minimum(compressed.S, stretched.S))
        limit = compressed.h_c / h_p * np.sqrt(s.E / s.fy) / (0.54 * shape_factor - 0.09) ** 2
        return step(_TABLE, "lambda_pw", np.minimum(limit, self._lambda_rw))

    def _inelastic_stress(self) -> Values:
        """F_L."""
        share: Values = 0.7
        if not self._plates.has_equal_flanges:
            share = np.minimum(np.maximum(self._stretched.S / self._compressed.S, 0.5), 0.7)
            share = np.where(self._lambda_w > self._lambda_rw, 0.7, share)
        return step("F4-6", "F_L", share * self._steel.fy, STRESS)


def web_reduction(s: SteelSection, a_w: Values, web_slenderness: Values) -> Values:
    """Rpg, for the bend-buckling of a slender web."""
    a_w = np.minimum(a_w, 10)
    loss = a_w / (1200 + 300 * a_w) * (web_slenderness - 5.7 * np.sqrt(s.E / s.fy))
    return step("F5-6", "R_pg", np.minimum(1 - loss, 1))


def minor_axis_strength(s: SteelSection, flange_slenderness: Values) -> FlexuralStrength:
    """F6."""
    ratio = step(_TABLE, "lambda_f", flange_slenderness)
    compact, noncompact = slenderness_limit(s, "lambda_pf", 0.38), slenderness_limit(s, "lambda_rf", 1.0)
    plastic = step("F6-1", "M_p_y", np.minimum(s.fy * s.Zy, 1.6 * s.fy * s.Sy), MOMENT)
    line = interpolated(plastic, 0.7 * s.fy * s.Sy, ratio, compact, noncompact)
    buckled = np.where(ratio <= noncompact, line, 0.69 * s.E / ratio**2 * s.Sy)
    local = step("F6.2", "M_flb_y", np.where(ratio <= compact, plastic, buckled), MOMENT)
    return FlexuralStrength("F6", flexure_class(ratio, compact, noncompact), local)


def _by_stress(plates: BeamPlates, moment: Values) -> tuple[BeamFlange, BeamFlange]:
    """The compressed flange, and the stretched one."""
    if plates.has_equal_flanges:
        return plates.top, plates.top

    def chosen(if_sagging: BeamFlange, if_hogging: BeamFlange) -> BeamFlange:
        return BeamFlange._make(
            np.where(moment >= 0, *pair) for pair in zip(if_sagging, if_hogging, strict=True)
        )

    return chosen(plates.top, plates.bottom), chosen(plates.bottom, plates.top)


def _critical_stress(s: SteelSection, length: UnbracedLength, radius: Values, twist: Values) -> Values:
    """F2-4 and F4-5, in which `twist` is J c / (S h_o)."""
    slenderness = (length.L_b / radius) ** 2
    return length.C_b * np.pi**2 * s.E / slenderness * np.sqrt(1 + 0.078 * twist * slenderness)


def _elastic_limit(s: SteelSection, radius: Values, twist: Values, stress: Values) -> Values:
    """L_r of F2-6 and F4-8, at which the critical stress falls to `stress`."""
    return 1.95 * radius * s.E / stress * np.sqrt(twist + np.sqrt(twist**2 + 6.76 * (stress / s.E) ** 2))
