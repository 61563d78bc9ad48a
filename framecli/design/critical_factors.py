"""The critical factors of the members that may buckle laterally and torsionally, in a batch of states."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from framecli.design.critical_moment import (
    LoadedBeams,
    TwistBasis,
    critical_factors,
    flexibility,
    lower_bounds,
    twist_basis,
)
from framecli.design.load_heights import destabilising_loads
from framecli.design.members import SteelMembers
from framecli.design.records import mapped
from framecli.design.samples import force_at
from framecli.design.states import ForceBatch
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.diagrams import Curves

_PLACES = 9  # decimals of a length, to which two patterns of restraints are the same


class BeamPattern(NamedTuple):
    """The members that have one pattern of restraints, and what does not depend on their state."""

    members: Ints
    basis: TwistBasis
    flexibility: Floats
    beta: Floats  # (members, points)
    skew: Bools  # (members,)
    heights: sparse.csr_array


def beam_patterns(members: SteelMembers) -> list[BeamPattern]:
    """The members whose critical moment is to be found."""
    alike: dict[tuple[float, ...], list[int]] = {}
    for member in np.flatnonzero(members.may_buckle_laterally & np.isnan(members.stated("Mcr"))).tolist():
        fractions = (round(at / members.length[member], _PLACES) for at in members.inner_restraints(member))
        alike.setdefault(tuple(fractions), []).append(member)
    return [_pattern(members, np.array(own), twist_basis(restraints)) for restraints, own in alike.items()]


def _pattern(members: SteelMembers, beams: Ints, basis: TwistBasis) -> BeamPattern:
    length, (sections, of_segment) = members.length[beams], members.sections
    segment = members.segments.at(beams[:, None], length[:, None] * basis.points)
    start, end = members.segments.start[segment], members.segments.end[segment]
    along, beta = (length[:, None] * basis.points - start) / (end - start), np.zeros(segment.shape)
    for index, section in enumerate(sections):
        if not section.table.is_symmetric:
            here = of_segment[segment] == index
            beta[here] = section.at(along[here]).beta_z
    is_skew = np.array([section.table.skew for section in sections])
    skew = np.asarray(is_skew[of_segment[segment]].any(axis=1))
    least = mapped(lambda own: own[beams], members.least)
    return BeamPattern(
        beams,
        basis,
        flexibility(basis, least, length),
        beta,
        skew,
        destabilising_loads(members, beams, basis),
    )


class CriticalFactors:
    """The factors on the states of some members at which they buckle. Each starts as a lower bound, which is
    cheap, and is made exact on request."""

    def __init__(
        self, members: SteelMembers, patterns: list[BeamPattern], curves: Curves, batch: ForceBatch
    ) -> None:
        self.values = np.full((len(members.length), len(batch.formulas)), np.inf)
        self.is_exact = np.ones(self.values.shape, bool)
        self._bounded, self._loaded = batch.bounded, []
        for pattern in patterns:
            if (here := np.isin(pattern.members, curves.member)).any():
                own, beams = pattern.members[here], _loaded(members, pattern, here, curves, batch)
                self.values[own] = lower_bounds(pattern.basis, beams)
                self.is_exact[own] = np.isinf(self.values[own])
                self._loaded.append((own, pattern.basis, beams))

    def make_exact(self, member: Ints, state: Ints) -> None:
        wanted = np.zeros(self.values.shape, bool)
        wanted[member, state] = ~self.is_exact[member, state]
        self.is_exact |= wanted
        for members, basis, beams in self._loaded:
            for bounded in (False, True):
                row, column = np.nonzero(wanted[members] & (self._bounded == bounded))
                if len(row):
                    fields = (own[row, :, column] for own in (beams.bending, beams.wagner, beams.heights))
                    single = LoadedBeams(beams.flexibility[row], *fields)
                    self.values[members[row], column] = critical_factors(
                        basis, single, continuous=not bounded
                    )


def _loaded(
    members: SteelMembers, pattern: BeamPattern, here: Bools, curves: Curves, batch: ForceBatch
) -> LoadedBeams:
    """The beams in a batch of states. Bounds, and moments in a skew section, take the worse sign."""
    beams, points, bounded = pattern.members[here], pattern.basis.points, batch.bounded
    length = members.length[beams, None, None]
    member, position = beams.repeat(len(points)), (length[:, 0] * points).ravel()
    moment = force_at(curves, "Mz", curves.piece_at(member, position), position)
    moment = moment.reshape(len(beams), len(points), -1)
    if bounded.any():
        moment = np.where(bounded, np.maximum(np.abs(moment), np.abs(moment[..., batch.opposite])), moment)

    wagner = heights = np.broadcast_to(0.0, moment.shape)
    if pattern.beta[here].any():
        wagner = -pattern.beta[here, :, None] * moment / length
        wagner = np.where(bounded | pattern.skew[here, None, None], np.abs(wagner), wagner)
    if pattern.heights.nnz:
        adverse = np.vstack([np.maximum(batch.factors, 0.0), np.minimum(batch.factors, 0.0)])
        factors = np.where(bounded, adverse, np.vstack([batch.factors] * 2))  # a bound may lack what helps
        heights = (pattern.heights @ factors).reshape(len(here), *moment.shape[1:])[here]
    bending = moment * np.sqrt(length / members.least.EI_v[beams, None, None])
    return LoadedBeams(pattern.flexibility[here], bending, wagner, heights)
