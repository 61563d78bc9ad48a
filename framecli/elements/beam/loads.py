"""The loads along all of a model's members."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np

from framecli.elements.beam.basic_system import LoadTerms
from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.member_loads import LoadSource
from framecli.elements.beam.slips import EndSlips, connection_at
from framecli.elements.beam.transfer import PieceLoads
from framecli.elements.family import ElementLoads, LooseElement, OneWayRows
from framecli.immutable import immutable
from framecli.model.arrays import Floats, largest_size, mix, transposed
from framecli.model.freedoms import DofMap, component_lengths
from framecli.model.kinds import FREEDOMS
from framecli.model.springs import SpringPlace


@immutable
class BeamLoads(ElementLoads):
    """Mixes of some load cases. Each sequence has an entry for every batch."""

    dofs: DofMap
    batches: Sequence[BeamBatch]
    one_way: OneWayRows | None
    sources: Sequence[LoadSource]
    factors: Floats  # (the sources' cases, columns)
    terms: Sequence[LoadTerms]  # the effect of everything here, the next three included
    elongations: Floats | None = None  # (members, columns): the slack of one-way bars
    further: Sequence[PieceLoads] | None = None  # loads that belong to no case, such as plastic rotations
    slips: EndSlips | None = None

    @cached_property
    def size(self) -> Floats:
        """The largest end force. A foundation that resists a thermal load gives one too."""
        sizes = [np.zeros(self.factors.shape[1])]
        for batch, terms in zip(self.batches, self.terms, strict=True):
            lengths = np.tile(component_lengths(batch.model.size), 2)[:, None]
            sizes.append((largest_size(terms.end_forces)[:12] / lengths).max(axis=0))
        return np.max(sizes, axis=0)

    def along(self, index: int, columns: slice = slice(None)) -> PieceLoads:
        """The loads along the pieces of one batch."""
        loads = self.sources[index].combine(self.factors[:, columns])
        if self.elongations is not None:
            loads += self.batches[index].loads.lack_of_fit(self.elongations[:, columns])
        return loads + self.further[index].columns(columns) if self.further else loads

    def in_powers(self, index: int, columns: slice) -> PieceLoads | None:
        """The same for closed forms, if they can take them."""
        if self.further or self.slips or self.elongations is not None:
            return None
        return self.batches[index].in_powers(self.sources[index], self.factors[:, columns])

    def on_groups(self, batches: Sequence[BeamBatch]) -> Self:
        """The deck's same loads on other batches of the same members, for recovery alone."""
        return replace(self, batches=batches, sources=[batch.loads for batch in batches], terms=())

    def combined(self, shares: Floats) -> Self:
        terms = [LoadTerms(*(mix(values, shares) for values in own.arrays)) for own in self.terms]
        slips = self.slips and self.slips.combined(shares)
        return replace(
            self, factors=self.factors @ shares, terms=terms, elongations=None, further=None, slips=slips
        )

    def add_equivalent(self, joint_loads: Floats, initial: list[Floats]) -> None:
        for batch, terms, rows in zip(self.batches, self.terms, initial, strict=True):
            condensed = batch.condense(terms)
            rows[:] = condensed.deformation[:, batch.rows]
            if condensed.end_forces.any():
                batch.subtract_end_forces(condensed.end_forces[:, :12], self.dofs.by_joint(joint_loads))
                batch.subtract_bimoments(condensed.end_forces[:, 12:], joint_loads)

    def slackened(self, gaps: Floats) -> Self:
        assert self.one_way is not None
        elongations = np.zeros((len(self.batches[0].model.members.names), gaps.shape[1]))
        elongations[self.one_way.element] = gaps
        terms = [replace(own, deformation=own.deformation.copy()) for own in self.terms]
        for batch, own in zip(self.batches, terms, strict=True):
            own.deformation[:, 0] += elongations[batch.spans.member]
        total = elongations if self.elongations is None else self.elongations + elongations
        return replace(self, terms=terms, elongations=total)

    def slipped(self, places: Sequence[SpringPlace], slips: Floats) -> Self:
        added, terms = EndSlips(places, slips), list(self.terms)
        for index, batch in enumerate(self.batches):
            if batch.connections:
                opened = transposed(batch.basic_system.connections) @ added.on(batch)
                terms[index] = replace(terms[index], deformation=terms[index].deformation + opened)
        return replace(self, terms=terms, slips=added.joined(self.slips))

    def spring_forces(self, places: Sequence[SpringPlace]) -> Floats:
        forces = np.zeros((len(places), self.factors.shape[1]))
        for batch, terms in zip(self.batches, self.terms, strict=True):
            if batch.connections:
                in_connections = batch.condense(terms).connection_forces
                for row, place in enumerate(places):
                    if found := connection_at(batch, place):
                        forces[row] = in_connections[found]
        return forces

    def loose(self) -> Iterator[LooseElement]:
        for batch, terms in zip(self.batches, self.terms, strict=True):
            if batch.connections is None or not batch.connections.loose.any():
                continue
            model, loose = batch.model, batch.connections.loose
            lengths = np.tile(component_lengths(model.typical_length), 2)[:, None]
            left = np.abs(batch.condense(terms).connection_forces) * loose[..., None] / lengths
            for span in np.flatnonzero(loose.any(axis=1)):
                ends = zip("ij", batch.connections.releases[span].reshape(2, -1), strict=True)
                releases = "; ".join(
                    f"{end}: {', '.join(np.array(FREEDOMS)[on])}" for end, on in ends if on.any()
                )
                yield LooseElement(
                    model.members.names[batch.spans.member[span]],
                    int(loose[span].sum()),
                    f"its releases ({releases}) let it move freely",
                    left[span].max(axis=0),
                )
