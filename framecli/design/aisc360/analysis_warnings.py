"""Where the analysis falls short of chapter C, and where Cb overlooks the height of a load."""

from collections.abc import Iterator

import numpy as np

from framecli.design.aisc360.bowing import BOWS
from framecli.design.aisc360.method import DesignMethod
from framecli.design.load_heights import has_destabilising_loads
from framecli.design.members import SteelMembers
from framecli.design.sections import HOLLOW
from framecli.design.strength_analysis import StrengthAnalysis
from framecli.model.arrays import Bools

# Above this load factor B2 is under 1.1, and Appendix 7.2.3(b) allows K = 1.
_LEAST_SWAY_FACTOR = 11.0
_REDUCED_MODULUS = 0.8 * 210e3 * (1 + 1e-9)  # MPa: C2.3's factor on the greatest E in use for steel
_DIRECT = (
    "a `second_order` analysis with `imperfection: {sway: 1/500}`, and `modifiers` of 0.8 on A, Iz and Iy"
)
_ASD = "ASD needs it at 1.6 times the loads (C2.1), so check LRFD combinations in its place"


def analysis_warnings(method: DesignMethod, analysis: StrengthAnalysis) -> Iterator[str]:
    yield from _sway(method, analysis)
    if BOWS.text in analysis.notes and (bowing := analysis.names(analysis.notes[BOWS.text])):
        cure = "make `strength` a `second_order` analysis, in which they are beams and not truss members"
        yield (
            f"the moments in member {bowing} lack the P-delta that C1 requires, and B1 (Appendix 8) would "
            f"raise the ratios; {cure}{f'; {_ASD}' if method.alpha > 1 else ''}"
        )
    if loaded := analysis.names(_destabilised(analysis.members)):
        yield (
            f"member {loaded} has loads above the shear centre, or that push towards it from below, which "
            "make lateral-torsional buckling worse than F1-1 allows for; state `Cb`"
        )


def _sway(method: DesignMethod, analysis: StrengthAnalysis) -> Iterator[str]:
    mode = analysis.sway()
    if mode is None or mode.factor >= _LEAST_SWAY_FACTOR * method.alpha:
        return
    leaning = analysis.names(mode.leaning[:, 0] | mode.leaning[:, 1])
    sways = f"{mode.text}, so B2 (Appendix 8) passes 1.1"
    if leaning and analysis.is_first_order:
        yield (
            f"{sways} and first-order forces are unsafe for member {leaning} (C1); make `strength` {_DIRECT}"
            f"{f'; {_ASD}' if method.alpha > 1 else ''}"
        )
    elif leaning and method.alpha > 1:
        yield f"{sways} and the second-order analysis is unsafe for member {leaning}; {_ASD}"

    is_direct = analysis.has_imperfection & _is_softened(analysis.members)
    if not analysis.is_first_order and (
        names := analysis.names(analysis.lack_sway_lengths(mode) & ~is_direct)
    ):
        yield (
            f"{sways} and the default buckling lengths are unsafe for member {names}; state their sway "
            f"`lengths` (Appendix 7), or make `strength` {_DIRECT} (C2)"
        )


def _is_softened(members: SteelMembers) -> Bools:
    """Marks the members whose stiffness has been reduced, by `modifiers` or in E."""
    marks = np.zeros(len(members.length), bool)
    for member in members.indices:
        own = members.ranges_of[member][0]
        factor = own.start.modifiers.get("A" if members.model.members.truss[member] else "Iz", 1.0)
        marks[member] = factor * own.table.E <= _REDUCED_MODULUS * own.table.MPa
    return marks


def _destabilised(members: SteelMembers) -> Bools:
    """Marks the open sections whose buckling a load's height may hasten, and that have no stated Cb."""
    marks = has_destabilising_loads(members) & members.may_buckle_laterally & np.isnan(members.stated("Cb"))
    for member in np.flatnonzero(marks).tolist():
        marks[member] = members.ranges_of[member][0].table.kind not in HOLLOW
    return marks
