"""A model's members as an element family."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, reduce
from typing import TYPE_CHECKING

import numpy as np

from framecli.elements.balance import LoadResultants
from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.batching import THREADS_FROM, beam_batches
from framecli.elements.beam.cuts import CutSections
from framecli.elements.beam.layout import Pieces
from framecli.elements.beam.loads import BeamLoads
from framecli.elements.beam.slips import connection_at
from framecli.elements.beam.state import BeamState
from framecli.elements.beam.subdivision import NOWHERE, join
from framecli.elements.beam.validity import BeamValidity
from framecli.elements.block import Block
from framecli.elements.contact import OneWaySoil
from framecli.elements.family import (
    ElementFamily,
    ElementState,
    FamilySolution,
    InnerJoints,
    OneWayRows,
    SpringRows,
)
from framecli.elements.member_soil import MemberSoil
from framecli.elements.refinement import ElementMass, Own, Refinement
from framecli.errors import DeckError
from framecli.model.analyses.modal import MassSource
from framecli.model.arrays import Floats, Ints, no_indices
from framecli.model.cuts import SectionCut
from framecli.model.freedoms import DofMap
from framecli.model.model import Model
from framecli.model.springs import SpringPlace
from framecli.threads import in_threads

if TYPE_CHECKING:
    from framecli.elements.beam.warp_freedoms import WarpFreedoms
    from framecli.elements.deformed import Configuration, DeformedElements
    from framecli.elements.working import ElementWorking
    from framecli.model.member_bounds import Measure


class BeamFamily(ElementFamily):
    """Bars and beams, each exact from joint to joint. There is a block for each batch."""

    key = "members"

    def __init__(self, model: Model, first_joint: int) -> None:
        super().__init__(model, first_joint)
        self.batches = tuple(beam_batches(model, first_joint))
        member, at = join(NOWHERE, *(b.layout.inner_joints for b in self.batches))
        self.inner_joints = InnerJoints(model.geometry.point_at(member, at), member)
        self.on_foundation = self.continuum = bool(model.members.foundation.any())
        self.warp = _warp_freedoms(model, self.batches) if model.has_warping else None
        self.extra_freedoms = (self.warp.extra,) if self.warp else ()

    @property
    def names(self) -> tuple[str, ...]:
        return self.model.members.names

    @cached_property
    def first_spans(self) -> Ints:
        """The number of each batch's first span, and then the count of all the spans."""
        return np.cumsum([0, *(len(batch.spans) for batch in self.batches)])

    def blocks(self, dofs: DofMap) -> list[Block]:
        if self.warp:
            self.warp.assign(dofs)
        self.dofs = dofs
        blocks = list(in_threads(BeamBatch.block, self.batches, len(self.names) > THREADS_FROM))
        if self.model.members.only.any():
            self.one_way = self._one_way(blocks)
        return blocks

    def element_at(self, block: int, place: int) -> int:
        return int(self.batches[block].spans.member[place])

    def one_way_soil(self) -> "OneWaySoil[ElementState] | None":
        if not self.model.members.can_lift.any():
            return None
        pieces = reduce(Pieces.joined, (batch.line.pieces for batch in self.batches))
        return MemberSoil(self.model, (pieces.member, pieces.start, pieces.end))

    def loads(self, factors: Floats) -> BeamLoads:
        is_large = len(self.names) * int(factors.any(axis=0).sum()) > THREADS_FROM
        terms = list(in_threads(lambda batch: batch.load_terms(batch.loads, factors), self.batches, is_large))
        return BeamLoads(
            self.dofs, self.batches, self.one_way, [b.loads for b in self.batches], factors, terms
        )

    def load_resultants(self) -> LoadResultants:
        resultants = LoadResultants(self.model.centre, len(self.model.loads.cases))
        for batch in self.batches:
            resultants.include(batch.loads.resultants)
        return resultants

    def load_values(self, factors: Floats) -> Iterator[Floats]:
        for batch in self.batches:
            yield from (field for field in vars(batch.loads.combine(factors)).values() if field is not None)

    def state(self, loads: Own, solution: FamilySolution) -> BeamState:
        parts = zip(self.batches, solution.basic_forces, loads.terms, strict=True)
        spans = tuple(batch.state(solution.displacements, forces, terms) for batch, forces, terms in parts)
        for batch, ends in zip(self.batches, spans, strict=True):
            if loads.slips and ends.jumps is not None:
                ends.jumps[...] += loads.slips.on(batch)
        return BeamState(self.model, loads, spans, solution.load_size, warp=self.warp)

    def spring_rows(self, places: Sequence[SpringPlace]) -> list[SpringRows]:
        rows = []
        for place in places:
            for index, batch in enumerate(self.batches):
                if batch.connections and (found := connection_at(batch, place)):
                    weights = batch.connections.force_weights(*found)[batch.rows]
                    rows.append(SpringRows(index, found[0] * len(weights) + np.arange(len(weights)), weights))
        return rows

    def is_cut_by(self, cut: SectionCut) -> bool:
        return any(CutSections(cut, batch) for batch in self.batches)

    def mass(self, source: MassSource) -> ElementMass:
        from framecli.elements.beam.mass import beam_mass  # a static run is spared these imports

        return beam_mass(self.model, self.batches, source)

    def refinement(
        self, *, mass: Own = None, steady: Own = None, growing: Own = None, linear: Own = None
    ) -> Refinement:
        from framecli.elements.beam.refinement import BeamRefinement

        if linear:
            return BeamRefinement.for_second_order(self.dofs, steady, linear)
        return BeamRefinement.for_eigenvalues(self.dofs, self.batches, mass, steady, growing)

    def measures(self, requested: Sequence[str]) -> "Iterator[Measure]":
        from framecli.elements.beam.measures import member_measures

        return member_measures(self.model, requested)

    def deformed(self, loads: Own, rest: "Configuration", flexibility: float) -> "DeformedElements | None":
        from framecli.elements.beam.rod.members import DeformedMembers

        self._refuse_warping(
            range(len(self.names)), "large displacements are not supported", "; use `second_order`"
        )
        # A grillage has no freedoms in its plane, along which a member that turned would have to move.
        return (
            DeformedMembers.at_rest(self.model, loads, flexibility, rest)
            if 0 in self.model.type.local
            else None
        )

    def workings(self, elements: Sequence[int], fixed: Own, solved: Own) -> "Mapping[int, ElementWorking]":
        from framecli.elements.beam.working import member_workings

        self._refuse_warping(elements, "its own matrices cannot be shown")
        return member_workings(elements, fixed, solved)

    def stiffness_stages(self, element: int) -> Iterator[tuple[str, Floats]]:
        from framecli.elements.beam.working import stiffness_stages

        return stiffness_stages(self.model, element)

    def validity_checks(self) -> BeamValidity:
        return BeamValidity(self.model, self.batches)

    def _refuse_warping(self, members: Sequence[int], fact: str, cure: str = "") -> None:
        for member in members if self.warp else ():
            if self.model.members.warping[member]:
                name = self.names[member]
                raise DeckError(
                    f"member {name} has `warping`, so {fact}{cure}", self.model.locate("members", name)
                )

    def _one_way(self, blocks: list[Block]) -> OneWayRows:
        """The axial basic forces of the one-way bars that can stretch."""
        only, found = self.model.members.only, [(no_indices(),) * 3]
        for index, (batch, block) in enumerate(zip(self.batches, blocks, strict=True)):
            if 0 in batch.rows:
                spans = np.flatnonzero((only[batch.spans.member] != 0) & (block.stiffness[:, 0, 0] > 0))
                found.append((batch.spans.member[spans], index + 0 * spans, spans * len(batch.rows)))
        member, block_of, row = (np.concatenate(part) for part in zip(*found, strict=True))
        order = np.argsort(member)
        return OneWayRows(member[order], block_of[order], row[order], only[member[order]])


def _warp_freedoms(model: Model, batches: Sequence[BeamBatch]) -> "WarpFreedoms":
    from framecli.elements.beam.warp_freedoms import WarpFreedoms  # which needs more of SciPy

    return WarpFreedoms(model, batches)


FAMILY = BeamFamily
