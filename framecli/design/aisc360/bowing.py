"""The moments that P-delta would add to those that are checked, by B1 of Appendix 8."""

import numpy as np

from framecli.design.aisc360.method import DesignMethod
from framecli.design.code import Bay, MomentDiagram, Remark
from framecli.design.formulas import Values

BOWS = Remark("its moments are as `strength` gives them, without the P-delta that B1 (Appendix 8) would add")
_NOTABLE = 0.02  # a rise in the interaction's ratio
_STRAIGHT = 0.01  # of its peak: a diagram this close to a line has no transverse load
_BUCKLED = 1e-3  # what is left of the stiffness, to divide by, when the member has buckled


def missing_amplification(method: DesignMethod, bay: Bay) -> tuple[Values, Values]:
    """B1 about z and about y, over what the analysis has already given."""

    def missing(rigidity: Values, length: Values, diagram: MomentDiagram) -> Values:
        load, C_m = bay.N_c * np.minimum(length, bay.L) ** 2 / (np.pi**2 * rigidity), _moment_factor(diagram)
        needed, included = (
            np.maximum(C_m / np.maximum(1 - alpha * load, _BUCKLED), 1) for alpha in (method.alpha, bay.bows)
        )
        return needed / included

    return missing(bay.least.EI_u, bay.L_z, bay.whole_z), missing(bay.least.EI_v, bay.L_y, bay.about_y)


def bowing_remark(ratio: Values, amplified: Values) -> Remark:
    """The remark on a member that passes, if B1 would fail it or notably raise its ratio."""
    return BOWS._replace(where=(ratio <= 1) & (amplified > np.minimum(ratio + _NOTABLE, 1)))


def _moment_factor(diagram: MomentDiagram) -> Values:
    """Cm of A-8-4, or 1 under transverse loads."""
    start, end, peak = diagram.start, diagram.end, diagram.peak
    is_straight = peak != 0
    for fraction, moment in zip((0.25, 0.5, 0.75), diagram[1:4], strict=True):
        is_straight = is_straight & (
            np.abs(start + (end - start) * fraction - moment) < _STRAIGHT * np.abs(peak)
        )
    return np.where(is_straight, 0.6 + 0.4 * start * end / peak**2, 1)
