"""The checks of members for buckling, bay by bay."""

from collections.abc import Sequence

import numpy as np

from framecli.design.code import Bay, DesignCode, MomentDiagram, Ratio, Remark
from framecli.design.critical_factors import CriticalFactors, beam_patterns
from framecli.design.members import SAME_PLACE, SteelMembers, over_owners
from framecli.design.records import mapped
from framecli.design.samples import SampledForces, force_at
from framecli.design.sections import SectionRange
from framecli.design.states import ForceBatch
from framecli.design.worst import Evaluation, WorstRatios, leaders
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.diagrams import Curves
from framecli.model.results.design import TIE

_QUARTERS = np.linspace(0.0, 1.0, 5)


class StabilityChecks:
    """Gives a code the bays of the members, batch after batch."""

    def __init__(self, code: DesignCode, members: SteelMembers, worst: WorstRatios, free_ends: Bools) -> None:
        """`free_ends` (members, 2) marks the tips of cantilevers, which nothing holds sideways."""
        self._code, self._members, self._worst = code, members, worst
        self._patterns = beam_patterns(members) if code.uses_critical_moment else []
        self._stated = {
            name: members.stated(name)
            for name in ("length_z", "length_y", "length_torsion", "Mcr", "Cb", "Lb")
        }
        self._free_ends = free_ends & ~members.restrained_ends
        self._bows = np.where(members.model.members.truss, 0.0, float(members.second_order is not None))

    def add(self, whole: Curves, samples: SampledForces, batch: ForceBatch) -> None:
        """`whole` has the members from end to end, and `samples` their flexible parts."""
        factors = CriticalFactors(self._members, self._patterns, whole, batch)
        bays = self._bays(samples, batch.bounded)
        for section, piece in samples.groups:
            for varies in np.unique(self._members.varies[samples.curves.member[piece]]).tolist():
                own = piece[self._members.varies[samples.curves.member[piece]] == varies]
                self._check(self._evaluation(samples, bays, section, own, varies), factors, batch.formulas)

    def _bays(self, samples: SampledForces, bounded: Bools) -> Bay:
        """The bay (pieces, states, points) of each piece, as yet with no Mcr."""
        members, member, forces = self._members, samples.curves.member, samples.forces
        bays = members.bays.take(samples.bay)
        between = np.where(members.continuous[member], 0.0, bays.end - bays.start)
        uniform = members.varies[member, None, None] | bounded[:, None]

        def stated(name: str, default: Floats | float) -> Floats:
            values = self._stated[name][member]
            return np.where(np.isnan(values), default, values)[:, None, None]

        length, at = members.length[member, None, None], samples.positions(np.arange(len(member)), samples.t)
        compression = np.maximum(-over_owners(np.minimum, member, forces.N), 0.0)
        about_y = _diagram(samples, "My", samples.bay, uniform)
        about_z = _diagram(samples, "Mz", samples.bay, uniform)
        at_ends = np.stack([bays.start == 0, bays.end == members.length[member]], axis=1)
        is_unbraced = (self._free_ends[member] & at_ends).any(axis=1) | ~np.isnan(self._stated["Lb"][member])
        return Bay(
            N_c=compression,
            x_c=over_owners(np.minimum, member, np.where(compression * (1 - TIE) <= -forces.N, at, length)),
            Mz=forces.Mz,
            My=np.abs(about_y.peak),
            N_t=np.maximum(over_owners(np.maximum, samples.bay, forces.N), 0.0),
            Vy=_largest(samples.bay, forces.Vy),
            Vz=_largest(samples.bay, forces.Vz),
            T=_largest(samples.bay, forces.T),
            B=_largest(samples.bay, forces.B),
            phi=forces.phi,
            bows=self._bows[member, None, None],
            L=length,
            L_b=stated("Lb", between),
            L_z=stated("length_z", members.length[member]),
            L_y=stated("length_y", between),
            L_T=stated("length_torsion", between),
            Mcr=np.inf,
            Cb=stated("Cb", np.where(is_unbraced, 1.0, 0.0)),
            least=mapped(lambda own: own[member, None, None], members.least),
            whole_z=_diagram(samples, "Mz", member, uniform) if bays.start.any() else about_z,
            about_z=about_z,
            about_y=about_y,
        )

    def _evaluation(
        self, samples: SampledForces, bays: Bay, section: SectionRange, piece: Ints, varies: bool
    ) -> Evaluation:
        bay, t = mapped(lambda own: own[piece] if np.ndim(own) else own, bays), samples.t[piece]
        if section.table.is_symmetric and not varies:
            size = np.abs(bay.Mz)
            peak = (size >= size.max(axis=2, keepdims=True) * (1 - TIE)).argmax(axis=2)[..., None]
            bay, t = bay._replace(Mz=np.take_along_axis(bay.Mz, peak, 2)), np.take_along_axis(t, peak, 2)
        at, states = samples.positions(piece, t), np.arange(t.shape[1])[None, :, None]
        steel = samples.section_at(section, piece, at)
        return Evaluation(self._code.member_checks, steel, bay, samples.curves.member[piece], states, at)

    def _check(self, evaluation: Evaluation, factors: CriticalFactors, formulas: Sequence[str]) -> None:
        """Finds Mcr only where, with its lower bound, a ratio would be the member's worst so far."""
        bounded = self._with_critical_moments(evaluation, factors)
        outcomes = bounded.outcomes()
        if factors.is_exact[evaluation.member].all():
            self._worst.add(bounded, outcomes, formulas)
            return
        self._worst.add(bounded, [own for own in outcomes if isinstance(own, Remark)], formulas)
        ceilings = [
            (self._worst.checks[own.check], np.broadcast_to(own.value, evaluation.shape))
            for own in outcomes
            if isinstance(own, Ratio)
        ]
        member = evaluation.member[:, None, None]
        owner = np.broadcast_to(member, evaluation.shape).ravel()
        for only_leaders in (True, False):  # the likeliest first, since they rule out most of the rest
            chosen = np.zeros(evaluation.shape, bool)
            for worst, ceiling in ceilings:
                passes = worst.is_passed_by(member, ceiling) | np.isnan(ceiling)
                if only_leaders:
                    chosen.flat[leaders(owner, np.where(passes, ceiling, np.nan).ravel())] = True
                else:
                    chosen |= passes
            if chosen.any():
                few = evaluation.take(*np.nonzero(chosen))
                factors.make_exact(few.member, few.state.ravel())
                few = self._with_critical_moments(few, factors)
                self._worst.add(few, few.outcomes(), formulas)

    def _with_critical_moments(self, evaluation: Evaluation, factors: CriticalFactors) -> Evaluation:
        """Mcr is the member's largest moment at buckling; if its section varies, that at the place."""
        bay, member = evaluation.inputs, evaluation.member[:, None, None]
        peak, stated = np.abs(bay.whole_z.peak), self._stated["Mcr"][member]
        critical = np.where(np.isnan(stated), factors.values[member, evaluation.state] * peak, stated)
        critical = np.where(self._members.varies[member], critical * np.abs(bay.Mz) / peak, critical)
        return evaluation._replace(inputs=bay._replace(Mcr=np.where(critical > 0, critical, np.inf)))


def _largest(owner: Ints, values: Floats) -> Floats:
    return over_owners(np.maximum, owner, np.abs(values))


def _diagram(samples: SampledForces, name: str, owner: Ints, uniform: Bools) -> MomentDiagram:
    """For each piece, a moment's diagram over the pieces that have the same owner."""
    values, curves = getattr(samples.forces, name), samples.curves
    high, low = over_owners(np.maximum, owner, values), over_owners(np.minimum, owner, values)
    peak = np.where(high >= -low, high, low)

    start = curves.start[np.searchsorted(owner, owner)]
    end = curves.end[np.searchsorted(owner, owner, "right") - 1]
    points = []
    for fraction in _QUARTERS:
        position = start + (end - start) * fraction
        inside = start + (end - start) * np.clip(fraction, SAME_PLACE, 1 - SAME_PLACE)
        value = force_at(curves, name, curves.piece_at(curves.member, inside), position)[..., None]
        points.append(np.where(uniform, peak, value * (np.abs(value) > TIE * np.abs(peak)) * (peak != 0)))
    return MomentDiagram._make([*points, peak])
