"""Loads as the deck states them: one row for each load on each node or member, in all cases at once."""

from collections.abc import Mapping, Sequence
from dataclasses import field
from functools import cached_property
from typing import Any

import numpy as np

from framecli.immutable import immutable
from framecli.model.actions import Action, CodeEnvelope, LoadCombination, LoadTerm
from framecli.model.arrays import Floats, Ints, Rows, no_indices
from framecli.model.seismic.lateral_forces import LateralForces
from framecli.model.shells import EdgeLoads, Pressures, ShellTemperatures

GLOBAL, LOCAL, PROJECTED = 0, 1, 2
AXES_NAMES = ("global", "local", "projected")
NO_AREA = -1  # the source of a member load that the deck states itself


@immutable
class NodeLoads(Rows):
    """Forces and moments on nodes, or the settlements of their supports."""

    case: Ints = field(default_factory=no_indices)
    node: Ints = field(default_factory=no_indices)
    values: Floats = field(default_factory=lambda: np.zeros((0, 6)))


@immutable
class AreaLoads(Rows):
    """Uniform loads on areas. Their members' shares are among the `SpanLoads` and `PointLoads`, with the same
    `case` and `area`; the equilibrium check sums these rows in place of those."""

    case: Ints = field(default_factory=no_indices)
    area: Ints = field(default_factory=no_indices)
    values: Floats = field(default_factory=lambda: np.zeros((0, 3)))  # as stated, in `axes`
    axes: Ints = field(default_factory=no_indices)
    traction: Floats = field(default_factory=lambda: np.zeros((0, 3)))  # global axes, per true area
    height: Floats = field(default_factory=lambda: np.zeros(0))


@immutable
class SpanLoads(Rows):
    """Forces and couples per length, linear from `start` to `end`. Each PROJECTED component acts on the
    member's projection across that component."""

    case: Ints = field(default_factory=no_indices)
    member: Ints = field(default_factory=no_indices)
    start: Floats = field(default_factory=lambda: np.zeros(0))
    end: Floats = field(default_factory=lambda: np.zeros(0))
    values: Floats = field(default_factory=lambda: np.zeros((0, 2, 6)))  # at start, at end
    axes: Ints = field(default_factory=no_indices)
    area: Ints = field(default_factory=no_indices)  # that which passed the load on, or NO_AREA
    height: Floats = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        self.fill_columns(area=NO_AREA, height=0.0)


@immutable
class PointLoads(Rows):
    """Forces and couples at points on members."""

    case: Ints = field(default_factory=no_indices)
    member: Ints = field(default_factory=no_indices)
    at: Floats = field(default_factory=lambda: np.zeros(0))
    values: Floats = field(default_factory=lambda: np.zeros((0, 6)))
    axes: Ints = field(default_factory=no_indices)  # GLOBAL or LOCAL
    area: Ints = field(default_factory=no_indices)  # that which passed the load on, or NO_AREA
    height: Floats = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        self.fill_columns(area=NO_AREA, height=0.0)


@immutable
class JumpLoads(Rows):
    """Imposed kinks and slips: the displacement just beyond a point less that just before, in local axes."""

    case: Ints = field(default_factory=no_indices)
    member: Ints = field(default_factory=no_indices)
    at: Floats = field(default_factory=lambda: np.zeros(0))
    values: Floats = field(default_factory=lambda: np.zeros((0, 6)))


@immutable
class StrainLoads(Rows):
    """Thermal loads on members, and their lack of fit."""

    case: Ints = field(default_factory=no_indices)
    member: Ints = field(default_factory=no_indices)
    # (loads, 2, 3): temperature, gradient_y and gradient_z, at end i and at end j
    thermal: Floats = field(default_factory=lambda: np.zeros((0, 2, 3)))
    elongation: Floats = field(default_factory=lambda: np.zeros(0))


@immutable
class FluidLoads(Rows):
    """Hydrostatic pressure on members, below a `level`."""

    case: Ints = field(default_factory=no_indices)
    member: Ints = field(default_factory=no_indices)
    push: Floats = field(default_factory=lambda: np.zeros(0))  # pressure along local +y, per depth
    level: Floats = field(default_factory=lambda: np.zeros(0))


@immutable
class Loads:
    """The load cases with their loads, and the combinations and envelopes that are made of them."""

    cases: tuple[str, ...]
    self_weight: Floats  # (cases,)
    nodal: NodeLoads = field(default_factory=NodeLoads)  # global axes
    settlements: NodeLoads = field(default_factory=NodeLoads)  # the supports' axes
    spans: SpanLoads = field(default_factory=SpanLoads)
    points: PointLoads = field(default_factory=PointLoads)
    strains: StrainLoads = field(default_factory=StrainLoads)
    fluids: FluidLoads = field(default_factory=FluidLoads)
    pressures: Pressures = field(default_factory=Pressures)
    edge_loads: EdgeLoads = field(default_factory=EdgeLoads)
    edge_settlements: EdgeLoads = field(default_factory=EdgeLoads)
    shell_temperatures: ShellTemperatures = field(default_factory=ShellTemperatures)
    of_families: Mapping[str, Any] = field(default_factory=dict)  # further kinds, by their `attribute`
    # Flattened: a factor for each of `cases`, however deeply the deck nests them.
    combinations: Mapping[str, Floats] = field(default_factory=dict)
    # The cases and combinations that are terms of a combination, and that no envelope lists by themselves.
    mere_terms: frozenset[str] = frozenset()
    # Flattened to the names of cases and combinations, and the formulas of those that a code makes.
    envelopes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    jumps: JumpLoads = field(default_factory=JumpLoads)
    on_areas: AreaLoads = field(default_factory=AreaLoads)
    actions: Mapping[str, Action] = field(default_factory=dict)
    code_envelopes: Mapping[str, CodeEnvelope] = field(default_factory=dict)  # those that name a code
    leaning: NodeLoads = field(default_factory=NodeLoads)  # the program's own, for an imperfection
    lateral_forces: tuple[LateralForces, ...] = ()

    @property
    def on_joints(self) -> NodeLoads:
        """The deck's nodal loads, with those that the program has found."""
        loads = self.nodal.joined(self.leaning)
        for load in self.lateral_forces:
            if found := load.found:
                loads = loads.joined(
                    NodeLoads(np.full(len(found.joints), load.case), found.joints, found.values)
                )
        return loads

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.cases, *self.combinations)

    def cure_for_term(self, name: str) -> str:
        """The end of a message about a case that cannot stand alone, as wind cannot without the weight."""
        if name not in self.mere_terms:
            return ""
        return f"; if {name} acts only in combinations, list it under `options.on_request`"

    def factors(self, names: tuple[str, ...]) -> Floats:
        """The factor (cases, names) on each load case in each named case or combination."""
        index = {name: k for k, name in enumerate(self.cases)}
        factors = np.zeros((len(self.cases), len(names)))
        for column, name in enumerate(names):
            if name in index:
                factors[index[name], column] = 1.0
            else:
                factors[:, column] = self.combinations[name]
        return factors

    def combinations_of(self, name: str) -> list[LoadCombination]:
        """The combinations behind an envelope, or the one that a case or a combination is."""
        if name in self.code_envelopes:
            return list(self.code_envelopes[name].combinations)
        names = self.envelopes.get(name, (name,))
        return [self._by_formula.get(own) or LoadCombination((LoadTerm(own),)) for own in names]

    def static_factors(self, combinations: Sequence[LoadCombination]) -> Floats:
        """The factor (cases, combinations) on each load case in the terms that always act."""
        terms = [
            (case, column, term.factor)
            for column, own in enumerate(combinations)
            for term in own.terms
            for case in term.static_cases
        ]
        rows = {case: row for row, case in enumerate(dict.fromkeys(case for case, *_ in terms))}
        shares = np.zeros((len(rows), len(combinations)))
        for case, column, factor in terms:
            shares[rows[case], column] += factor
        return self.factors(tuple(rows)) @ shares

    @cached_property
    def _by_formula(self) -> dict[str, LoadCombination]:
        return {own.formula: own for code in self.code_envelopes.values() for own in code.combinations}
