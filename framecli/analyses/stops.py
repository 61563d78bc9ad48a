"""Stops: the springs of supports, links and members' ends that have `only` or a `gap`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from framecli.analyses.response import Loading, Response
from framecli.analyses.springs import StructureSprings, by_family, in_block, spring_owner, with_springs
from framecli.analyses.structure import Structure
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.contact import FreeStops, HeldStops
from framecli.model.freedoms import component_lengths, largest_component
from framecli.model.geometry import both_triples
from framecli.model.model import Model
from framecli.model.results.contact import StopGap
from framecli.model.springs import RIGID, NonlinearSpring, SpringPlace
from framecli.model.structure import Supports
from framecli.solver.nonlinear.active_set import DiscreteTrial, OpeningLimits

_ROUNDING = 1e-9  # of the largest displacement or force: a smaller gap is closed, and a smaller force is none


class Stops:
    """Some of a model's stops as arrays, by default all. Deformations and forces are positive in tension."""

    def __init__(self, model: Model, springs: Sequence[NonlinearSpring] | None = None) -> None:
        self.model, self.springs = model, model.stops if springs is None else springs
        self.places, laws = [own.place for own in self.springs], [own.law for own in self.springs]
        self.least, self.greatest = np.array([law.play for law in laws], float).reshape(-1, 2).T
        self.two_sided: Bools = np.isfinite(self.greatest - self.least)
        self.gap = np.array([law.gap for law in laws], float)
        self._slope = np.array([law.stiffness for law in laws], float)
        self.rigid: Bools = self._slope == RIGID
        self.lengths = component_lengths(model.typical_length)[[place.freedom for place in self.places]]

    def __len__(self) -> int:
        return len(self.places)

    def stiffness(self, flexibility: float) -> Floats:
        """Their first slopes, with a spring of this flexibility standing in for each rigid one."""
        return np.where(self.rigid, self.lengths**2 / flexibility, self._slope)

    def assembled_stiffness(self) -> Floats:
        """What the model's supports, links and members hold for them."""
        return np.array([spring_owner(self.model, at.block).springs[at.entry] for at in self.places], float)

    def readings(self, structure: Structure, response: Response) -> tuple[Floats, Floats]:
        """Their deformations and forces (stops, columns) in a response."""
        deformations, forces = np.zeros((2, len(self), len(response.loading.names)))
        for family, chosen, places in by_family(structure, self.places):
            deformations[chosen], forces[chosen] = response.elements[family].spring_readings(places)
        supports, (chosen, places) = structure.model.supports, in_block("supports", self.places)
        moved = both_triples(supports.axes) @ response.displacements[supports.node]
        moved -= structure.settlements(response.loading.factors)
        for stop, place in zip(chosen, places, strict=True):
            deformations[stop] = moved[place.entry]
            forces[stop] = -response.solution.reactions[place.entry]
        return deformations, forces

    def trial(self, structure: Structure, response: Response, sides: Ints) -> DiscreteTrial:
        """The stops in the first column of a response in which they are held on some sides."""
        deformations, forces = (own[:, 0] for own in self.readings(structure, response))
        limits = OpeningLimits(self.least * self.lengths, self.greatest * self.lengths)
        pushes = -forces / self.lengths * stand_in_flexibility(structure)
        noise = self._least_gap(structure, response)[0]
        return DiscreteTrial(limits, sides, deformations * self.lengths, pushes, noise)

    def gaps(self, structure: Structure, response: Response) -> list[list[StopGap]]:
        """What is left of each one's free travel, in each column."""
        deformations = self.readings(structure, response)[0]
        left = np.minimum(deformations - self.least[:, None], self.greatest[:, None] - deformations)
        left[left * self.lengths[:, None] <= self._least_gap(structure, response)] = 0.0
        nodes = [_node(self.model, place) for place in self.places]
        return [
            [StopGap(*own) for own in zip(self.places, nodes, column, strict=True)]
            for column in left.T.tolist()
        ]

    def sides(self, structure: Structure, response: Response) -> Ints:
        """The sense of each one's force in the first column. One with none resists only one sense of a
        movement, so it counts as open."""
        forces = self.readings(structure, response)[1][:, 0]
        size = max(response.loading.size[0], response.solution.restrained[0])
        return np.sign(forces).astype(np.int64) * (np.abs(forces) / self.lengths > _ROUNDING * size)

    def approached(self, structure: Structure, response: Response) -> Ints:
        """The side on which each would close, were its movement in the first column to grow; else 0."""
        moved = self.readings(structure, response)[0][:, 0]
        travel = largest_component(response.displacements, component_lengths(self.model.typical_length))[0]
        closes = np.isfinite(np.where(moved > 0, self.greatest, self.least))
        return np.sign(moved).astype(np.int64) * (
            closes & (np.abs(moved) * self.lengths > _ROUNDING * travel)
        )

    def _least_gap(self, structure: Structure, response: Response) -> Floats:
        """The length, in each column, under which a gap is rounding."""
        travel = largest_component(response.displacements, component_lengths(self.model.typical_length))
        travel += response.largest_force(self.model.size) * structure.equations.assembly.typical_flexibility
        return _ROUNDING * travel


def stand_in_flexibility(structure: Structure) -> float:
    """That of the springs that stand in for rigid stops. Any would do, but a usual one loses no digits."""
    return structure.equations.assembly.typical_flexibility or 1.0


def with_stops(model: Model, state: FreeStops | HeldStops | None) -> Model:
    """The model with the springs that stand for a state of its stops; itself, if it has those already."""
    stops = Stops(model)
    if isinstance(state, FreeStops) and state.flexibility and stops.rigid.any():
        return with_springs(model, stops.places, stops.stiffness(state.flexibility))
    if isinstance(state, HeldStops) and not state.sides.all():
        # The model stood with its stops closed, so any mechanism now is play, of which statics has warned.
        model = replace(model, options=replace(model.options, allow_mechanisms=True))
        return with_springs(model, stops.places, np.where(state.sides, stops.assembled_stiffness(), 0.0))
    return model


def with_gaps_closed(structure: Structure, loading: Loading, state: HeldStops) -> Loading:
    """A loading in which the closed stops have taken up their gaps, in the case that closed them."""
    stops = Stops(structure.model)
    slips = np.outer(state.sides * stops.gap, [name == state.case for name in loading.names])
    return StructureSprings(structure, stops.springs).slipped(loading, slips) if slips.any() else loading


def _node(model: Model, place: SpringPlace) -> int:
    """A support's node, that at a member's end, or a link's first."""
    owner = spring_owner(model, place.block)
    return int(
        owner.node[place.index] if isinstance(owner, Supports) else owner.nodes[place.index, place.end]
    )
