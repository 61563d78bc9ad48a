"""The steel members, with their segments, bays and buckling lengths."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from framecli.design.sections import (
    MemberRigidities,
    OpenSection,
    SectionRange,
    least_rigidities,
    megapascal,
    open_section,
)
from framecli.immutable import immutable
from framecli.model.analyses.imperfection import CaseAnalysis
from framecli.model.arrays import Bools, Floats, Ints, Rows, interval_at
from framecli.model.design import DesignRequest, MemberRules
from framecli.model.model import Model, Units
from framecli.model.sections.section import Material, Section
from framecli.model.sections.variation import shapes_of_one_kind
from framecli.model.structure import Segment

SAME_PLACE = 1e-9  # of a member's length
_STEEL_MODULI = (150e3, 250e3)  # MPa: wide enough for a stiffness that an analysis has reduced
_SQUARE = 1 - 1e-6  # a section whose inertias are closer than this has no weak axis to buckle about


@immutable
class MemberLengths(Rows):
    """Lengths that cover some members from end to end, sorted by member and position."""

    member: Ints
    start: Floats
    end: Floats

    def at(self, member: Ints, position: Floats) -> Ints:
        return interval_at(self.member, self.start, member, position)


class SteelMembers:
    """The members to be checked. Arrays have a row for every member of the model.

    `trials` replace some of the model's sections, by index, and `chosen` limits the members. Together they
    let other sections be tried under the same forces.
    """

    def __init__(
        self, model: Model, trials: Mapping[int, Section] | None = None, chosen: Sequence[int] | None = None
    ) -> None:
        assert model.design
        assert model.units
        self.model = model
        self.request: DesignRequest = model.design
        self._units: Units = model.units
        self.length = model.geometry.length
        self._sections = [(trials or {}).get(index, own) for index, own in enumerate(model.sections)]
        self._ranges: dict[tuple[tuple[int, int], float], SectionRange] = {}
        candidates = range(len(self.length)) if chosen is None else sorted(chosen)
        self.ranges_of = {
            member: [self._range(own) for own in segments_of(model, member)] for member in candidates
        }

        self.steel = [member for member in candidates if any(map(self._is_steel, self._materials(member)))]
        self.objections = {member: reason for member in self.steel if (reason := self._objection(member))}
        self.checked = np.zeros(len(self.length), bool)
        self.checked[[member for member in self.steel if member not in self.objections]] = True
        self.indices: list[int] = np.flatnonzero(self.checked).tolist()

    def rules(self, member: int) -> MemberRules:
        return self.request.rules(member)

    def stated(self, name: str) -> Floats:
        """A field of the members' rules; NaN where the deck leaves it out."""
        values = np.full(len(self.length), np.nan)
        for member, rules in self.request.members.items():
            if (value := getattr(rules, name)) is not None:
                values[member] = value
        return values

    def inner_restraints(self, member: int) -> list[float]:
        rules, length = self.rules(member), self.length[member]
        return [] if rules.continuous else [at for at in rules.restraints if 0 < at < length]

    @cached_property
    def second_order(self) -> CaseAnalysis | None:
        """The request that `strength` names, if its forces are those of the displaced shape."""
        model, name = self.model, self.request.strength
        analysis = None if name in (*model.loads.names, *model.loads.envelopes) else model.analyses[name]
        return analysis if isinstance(analysis, CaseAnalysis) else None

    @cached_property
    def restrained_ends(self) -> Bools:
        """Marks the ends (members, 2) that the deck lists as held sideways, whatever the model shows."""
        ends = np.zeros((len(self.length), 2), bool)
        for member, rules in self.request.members.items():
            ends[member] = [at in rules.restraints for at in (0.0, self.length[member])]
        return ends

    @cached_property
    def segments(self) -> MemberLengths:
        return _lengths([(k, own.start, own.end) for k in self.indices for own in segments_of(self.model, k)])

    @cached_property
    def sections(self) -> tuple[list[SectionRange], Ints]:
        """The distinct sections, and which of them each segment has."""
        of_segments = [own for member in self.indices for own in self.ranges_of[member]]
        index = {own: k for k, own in enumerate(dict.fromkeys(of_segments))}
        return list(index), np.array([index[own] for own in of_segments], np.int64)

    @cached_property
    def bays(self) -> MemberLengths:
        """The lengths between restraints."""
        places = ((k, [0.0, *self.inner_restraints(k), self.length[k]]) for k in self.indices)
        return _lengths([(member, *ends) for member, own in places for ends in pairwise(own)])

    @cached_property
    def continuous(self) -> Bools:
        return self.stated("continuous") == 1

    @cached_property
    def varies(self) -> Bools:
        """Marks the members that have more than one section."""
        return self._by_sections(lambda ranges: len(ranges) > 1 or ranges[0].tapers)[0] == 1

    @cached_property
    def least(self) -> MemberRigidities:
        return MemberRigidities(*self._by_sections(least_rigidities, len(MemberRigidities._fields)))

    @cached_property
    def open_sections(self) -> OpenSection:
        return OpenSection(*self._by_sections(open_section, len(OpenSection._fields)))

    @cached_property
    def squash_load(self) -> Floats:
        return self._by_sections(lambda ranges: np.min(ranges[0].table.A * ranges[0].table.fy))[0]

    @cached_property
    def may_buckle_laterally(self) -> Bools:
        """Marks the members that bending about z can make buckle laterally and torsionally."""

        def has_weak_axis(ranges: Sequence[SectionRange]) -> bool:
            return any(own.table.kind and np.any(own.table.Iv < _SQUARE * own.table.Iu) for own in ranges)

        return (self._by_sections(has_weak_axis)[0] == 1) & ~self.continuous

    @cached_property
    def strings(self) -> Bools:
        """Marks the bars whose bending is left out: one that only pulls sags as a string does, and one that
        is given by numbers has nothing but its weight to bend it."""
        members, loads = self.model.members, self.model.loads
        shapeless = self._by_sections(lambda ranges: not ranges[0].table.kind)[0] == 1
        shapeless[loads.spans.member] = shapeless[loads.points.member] = False
        return members.cable | members.truss & ((members.only > 0) | shapeless)

    def sections_of(self, member: int) -> list[str]:
        """The names of a member's sections."""
        return list(dict.fromkeys(end.name for own in self.ranges_of[member] for end in (own.start, own.end)))

    def _by_sections(self, function: Callable[[Sequence[SectionRange]], Any], count: int = 1) -> Floats:
        """A function (count, members) of each checked member's sections, run once for those alike."""
        alike: dict[tuple[SectionRange, ...], list[int]] = {}
        for member in self.indices:
            alike.setdefault(tuple(dict.fromkeys(self.ranges_of[member])), []).append(member)
        values = np.zeros((len(self.length), count))
        for ranges, members in alike.items():
            values[members] = function(ranges)
        return values.T

    def _range(self, segment: Segment) -> SectionRange:
        key = segment.sections, segment.power
        if key not in self._ranges:
            start, end = (self._sections[index] for index in segment.sections)
            self._ranges[key] = SectionRange(start, end, segment.power, self._units)
        return self._ranges[key]

    def _materials(self, member: int) -> list[Material]:
        return [section.material for own in self.ranges_of[member] for section in (own.start, own.end)]

    def _has_steel_modulus(self, material: Material) -> bool:
        return _STEEL_MODULI[0] <= material.E / megapascal(self._units) <= _STEEL_MODULI[1]

    def _is_steel(self, material: Material) -> bool:
        """Whatever has a yield stress was meant to be checked."""
        return bool(material.fy) or self._has_steel_modulus(material)

    def _objection(self, member: int) -> str | None:
        for material in self._materials(member):
            if not self._has_steel_modulus(material):
                return f"material {material.name} does not have the E of steel"
            if not material.fy:
                return f"material {material.name} has no `fy`, nor a `grade` that gives one"
        for own in self.ranges_of[member]:
            if own.tapers and (not shapes_of_one_kind(own.start, own.end) or own.table.kind == "thin_walled"):
                return "a taper must run between two named shapes of one kind"
        return None


def segments_of(model: Model, member: int) -> Sequence[Segment]:
    """A member's segments, even if it is prismatic."""
    section = int(model.members.section[member])
    return model.members.segments.get(member) or [
        Segment(0.0, model.geometry.length[member], (section, section))
    ]


def over_owners(reduce: np.ufunc, owner: Ints, values: Floats) -> Floats:
    """For each piece, the greatest or least of the values (pieces, states, points) of its owner's pieces."""
    starts = np.diff(owner, prepend=-1) != 0
    return reduce.reduceat(reduce.reduce(values, axis=2), np.flatnonzero(starts))[
        np.cumsum(starts) - 1, :, None
    ]


def _lengths(rows: Sequence[tuple[int, float, float]]) -> MemberLengths:
    member, start, end = np.reshape(rows, (-1, 3)).T
    return MemberLengths(member.astype(np.int64), start, end)
