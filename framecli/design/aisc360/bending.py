"""The available flexural strength of any shape, from the section of chapter F that covers it."""

from collections.abc import Iterator

import numpy as np

from framecli.design.aisc360.flexure import (
    FlexuralStrength,
    UnbracedLength,
    inelastic_moment,
    unbraced_length,
)
from framecli.design.aisc360.i_sections import MajorAxisBending, minor_axis_strength
from framecli.design.aisc360.method import DesignMethod
from framecli.design.aisc360.other_shapes import angle_strength, bar_strength, tee_strength
from framecli.design.aisc360.plates import beam_plates
from framecli.design.aisc360.tubes import box_strength, pipe_strength
from framecli.design.code import Bay, Ratio, Remark, only_where
from framecli.design.critical_forces import least_critical_moment
from framecli.design.formulas import MOMENT, Values, step, unwritten
from framecli.design.sections import SOLID, SteelSection

_ANGLE = (
    "it is an angle, so its moments are held to first yield, leg buckling and lateral-torsional buckling by "
    "F10, and added by H2"
)
_TEE_ABOUT_Y = "F9 does not cover a tee that is bent about y, so it is checked by F6"


class AxisBending:
    """A section under a moment about one axis. With a `bay`, lateral-torsional buckling counts too."""

    def __init__(
        self, method: DesignMethod, s: SteelSection, axis: str, moment: Values, bay: Bay | None = None
    ) -> None:
        self._steel, self._axis, self._moment, self._demand = s, axis, moment, np.abs(moment)
        self._strengths = _about_z(s, moment, bay) if axis == "z" else [_about_y(s, bay)]

        first, *others = self._strengths
        nominal, self.section_class = first.nominal, first.section_class
        for own in others:
            nominal = np.where(own.applies, own.nominal, nominal)
            self.section_class = np.where(own.applies, own.section_class, self.section_class)
        nominal = step("F1", f"M_n_{axis}", nominal, MOMENT)
        self._available = step("F1", f"M_c_{axis}", method.available(nominal), MOMENT)
        self.ratio = self._demand / self._available

    @property
    def buckles_laterally(self) -> Values:
        """Where lateral-torsional buckling governs."""
        marks = np.False_
        for own in self._strengths:
            if own.lateral is not None:
                marks = marks | (own.applies & (own.lateral < own.local))
        return marks

    def ratios(self, where: Values = np.True_) -> Iterator[Ratio]:
        for own in self._strengths:
            ratio = only_where(unwritten(own.applies & where), self.ratio)
            yield Ratio(
                f"bending_{self._axis}", own.clause, ratio, self._demand, self._available, own.section_class
            )

    def remarks(self) -> Iterator[Remark]:
        s = self._steel
        if self._axis == "z" and (plates := beam_plates(s)):
            yield from MajorAxisBending(s, plates, self._moment).remarks()
        elif s.kind == "angle":
            yield Remark(_ANGLE, self._demand > 0)
        elif s.kind == "tee" and self._axis == "y":
            yield Remark(_TEE_ABOUT_Y, self._demand > 0)


def _about_z(s: SteelSection, moment: Values, bay: Bay | None) -> list[FlexuralStrength]:
    if s.kind == "pipe":
        return [pipe_strength(s)]
    if s.kind == "angle":
        return [_with_elastic_buckling(angle_strength(s, "z"), s, "z", bay)]
    length = None if bay is None else unbraced_length(s, bay)
    if plates := beam_plates(s):
        return list(MajorAxisBending(s, plates, moment).strengths(length))
    if s.kind == "box":
        return [box_strength(s, "z", length)]
    return [tee_strength(s, moment, length) if s.kind == "tee" else bar_strength(s, "z", length)]


def _about_y(s: SteelSection, bay: Bay | None) -> FlexuralStrength:
    if s.kind == "pipe":
        return pipe_strength(s)
    length = None if bay is None else UnbracedLength(bay.L_b, 1.0, np.False_)
    if s.kind == "box":
        return box_strength(s, "y", length)
    if s.kind in SOLID:
        return bar_strength(s, "y", length)
    strength = angle_strength(s, "y") if s.kind == "angle" else minor_axis_strength(s, _flange_slenderness(s))
    return _with_elastic_buckling(strength, s, "y", bay)


def _flange_slenderness(s: SteelSection) -> Values:
    plates = beam_plates(s)
    if plates is None:
        return s.b / 2 / s.tf
    top, bottom = (flange.outstand / flange.t for flange in (plates.top, plates.bottom))
    return top if plates.has_equal_flanges else np.maximum(top, bottom)


def _with_elastic_buckling(
    strength: FlexuralStrength, s: SteelSection, axis: str, bay: Bay | None
) -> FlexuralStrength:
    """Adds the lateral-torsional buckling of an angle, or of an open section whose strong axis is y."""
    critical = None if bay is None else least_critical_moment(s, bay.least, bay.L_b)
    if bay is None or critical is None:
        return strength
    yielding = step("F10.1", f"M_yield_{axis}", s.fy * getattr(s, f"S{axis}"), MOMENT)
    return strength._replace(
        lateral=np.where(bay.L_b > 0, inelastic_moment(yielding, critical), strength.local)
    )
