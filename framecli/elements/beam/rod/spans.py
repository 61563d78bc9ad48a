"""A batch's spans in one shape, and their equations condensed to the motions of their joints."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from framecli.elements.beam.rod.chains import JumpParts, RodChains
from framecli.elements.beam.rod.connections import SLOTS, ConnectionRows
from framecli.elements.beam.rod.parts import (
    FORCES,
    MOTION,
    SECTION,
    Jump,
    LoadedPoints,
    Passage,
    PositionJump,
    RotationJump,
    Sections,
)
from framecli.elements.beam.rod.pieces import Flexure
from framecli.elements.deformed import Sizes
from framecli.elements.followed_laws import FollowedLaws
from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints
from framecli.model.freedoms import component_lengths
from framecli.model.rotations import Poses, rotated


class Condensed(NamedTuple):
    """Changes that meet a span's own equations. The last axis of each has their *causes*: the motions of its
    two joints, the rise in each factor, and last the share of Newton's correction."""

    starts: Floats  # (parts, 12, causes)
    openings: Floats  # (spans, the slots in use, causes)
    end_forces: Floats  # (spans, 12, causes)


@immutable
class RodSpans:
    """The spans of a batch, with the section at the start of each part and the openings of the connections.

    Before condensation, the changes of a span are written in its *variables*: the twelve of its first
    section, its openings, the factors, and the share of the correction.
    """

    chains: RodChains
    starts: Sections
    openings: Floats  # (spans, SLOTS)
    laws: FollowedLaws  # those of the connections that are not linear
    joints: tuple[Poses, Poses]  # at the start and the end of each span
    factors: Floats
    give: Floats  # (spans, 6): a flexibility that only the tangent has, where something cannot deform

    @cached_property
    def flexure(self) -> Flexure:
        return Flexure(self.starts.take(self.chains.piece_parts), self.chains.pieces, self.factors)

    @cached_property
    def jumps(self) -> list[tuple[JumpParts, Jump]]:
        found: list[tuple[JumpParts, Jump]] = []
        for own, kind in ((self.chains.slips, PositionJump), (self.chains.hinges, RotationJump)):
            if len(own.parts):
                opening = self.openings[self.chains.span[own.parts, None], own.slots]
                found.append((own, kind(self.starts.take(own.parts), own.places, opening, self.factors)))
        return found

    @cached_property
    def ends(self) -> Sections:
        """The section at the end of each part."""
        ends = Sections.at_rest(len(self.chains))
        for parts, passage in self._passages:
            ends.put(parts, passage.end)
        return ends

    @property
    def end_forces(self) -> Floats:
        """The forces (spans, 12) that the joints exert."""
        return np.hstack([-self.starts.forces[self.chains.first], self.ends.forces[self.chains.last]])

    @cached_property
    def gaps(self) -> Floats:
        """How far (parts, 12) the end of each part lies beyond the start of the next, or beyond the joint."""
        last = self.chains.last
        following = self.starts.take(np.minimum(np.arange(len(self.chains)) + 1, last[-1]))
        following.put(last, Sections(self.joints[1], self.ends.forces[last]))
        return self.ends.beyond(following)

    @cached_property
    def first_gaps(self) -> Floats:
        """How far (spans, 6) each first joint lies beyond the start of its span."""
        return self.joints[0].beyond(self.starts.poses.take(self.chains.first))

    @cached_property
    def connection_forces(self) -> Floats:
        """The forces (spans, SLOTS) that work on the openings."""
        forces = np.zeros_like(self.openings)
        for own, jump in self.jumps:
            forces[self.chains.span[own.parts, None], own.slots] = jump.force
        return forces

    @cached_property
    def law_rows(self) -> ConnectionRows:
        return self.chains.connections.rows(self.openings, self.connection_forces, self.laws)

    @property
    def active_set(self) -> tuple[bytes, bytes]:
        pieces = self.chains.pieces
        lifted = (
            (pieces.lift(self.flexure.shape.displacement) > 0).tobytes() if pieces.can_lift.any() else b""
        )
        return self.law_rows.label, lifted

    @property
    def overstrain(self) -> Floats:
        return self.laws.overstrain(self.openings[self.chains.connections.nonlinear])

    def committed(self) -> Self:
        laws = self.laws.committed(self.openings[self.chains.connections.nonlinear])
        return self if laws is self.laws else replace(self, laws=laws)

    @cached_property
    def compression(self) -> Floats:
        """The compression at the start of each piece, over the Euler load of a member with its section."""
        parts, pieces = self.chains.piece_parts, self.chains.pieces
        tangent = rotated(np.eye(3) + self.starts.poses.turn[parts], pieces.tangent[0, ..., 0])
        return np.maximum(-np.sum(self.starts.forces[parts, :3] * tangent, axis=1), 0.0) * pieces.slenderness

    @property
    def sizes(self) -> Sizes:
        forces = np.maximum(np.abs(self.starts.forces), np.abs(self.ends.forces)) / self._lengths
        return Sizes(float(forces.max()), float(np.abs(self.flexure.shape.displacement).max()))

    @property
    def misfit(self) -> Sizes:
        lengths, laws, slot_lengths = self._lengths, self.law_rows, self.chains.connections.lengths
        forces = [self.gaps[:, FORCES] / lengths, laws.is_open * laws.misfit / slot_lengths]
        motions = [self.gaps[:, MOTION] * lengths, self.first_gaps * lengths]
        motions.append(~laws.is_open * laws.misfit * slot_lengths)
        return Sizes(*(float(np.max([np.abs(own).max() for own in kind])) for kind in (forces, motions)))

    @cached_property
    def condensed(self) -> Condensed:
        chains, slots = self.chains, self.chains.connections.slots
        starts, tips = self._chained()
        closure = (
            tips[:, MOTION] + self.give[..., None] * (starts[chains.first, FORCES] + tips[:, FORCES]) / 2
        )
        equations = np.concatenate([closure, self._law_equations(starts)], axis=1)

        # The forces at the start and the openings are solved for, and the other variables are causes.
        kept = self._kept_components
        solved = np.concatenate([kept, 6 + np.arange(len(slots))])
        variables = np.zeros((len(tips), tips.shape[2], 13 + len(self.factors)))
        variables[:, MOTION, :6] = np.eye(6)
        variables[:, MOTION, -1] = self.first_gaps
        variables[:, 12 + len(slots) :, 12:] = np.eye(len(self.factors) + 1)
        right = -equations @ variables
        right[:, MOTION, 6:12] += np.eye(6)
        variables[:, 6 + solved] = np.linalg.solve(equations[:, solved][..., 6 + solved], right[:, solved])

        end_forces = np.concatenate([-variables[:, FORCES], tips[:, FORCES] @ variables], axis=1)
        changes = starts @ variables[chains.span] if chains.later_ranks else variables[:, SECTION]
        return Condensed(changes, variables[:, 12 : 12 + len(slots)], end_forces)

    def changes(self, causes: Floats) -> tuple[Floats, Floats]:
        """The changes of the starts (parts, 12) and the openings (spans, SLOTS), for some causes."""
        openings = np.zeros((len(causes), SLOTS))
        openings[:, self.chains.connections.slots] = np.einsum("sij,sj->si", self.condensed.openings, causes)
        return np.einsum("pij,pj->pi", self.condensed.starts, causes[self.chains.span]), openings

    @cached_property
    def _passages(self) -> list[tuple[Ints, Passage]]:
        chains = self.chains
        found: list[tuple[Ints, Passage]] = [(chains.piece_parts, self.flexure)]
        if len(loaded := chains.load_parts):
            found.append((loaded, LoadedPoints(self.starts.take(loaded), chains.point_loads, self.factors)))
        return found + [(own.parts, jump) for own, jump in self.jumps]

    def _chained(self) -> tuple[Floats, Floats]:
        """The changes, by variable, of each part's start, and of the gap and forces at each span's end."""
        chains, first_factor = self.chains, 12 + len(self.chains.connections.slots)
        transfers = np.zeros((len(chains), 12, first_factor + len(self.factors) + 1))
        for parts, passage in self._passages:
            matrix = passage.transfer()
            transfers[parts, :, SECTION], transfers[parts, :, first_factor:-1] = np.split(
                matrix, [12], axis=2
            )
        for own, jump in self.jumps:
            transfers[own.parts, :, 12:first_factor] = jump.per_opening @ self._selection(own)
        transfers[..., -1] = self.gaps

        starts, ends = np.tile(np.eye(*transfers.shape[1:]), (len(chains), 1, 1)), transfers
        for parts in chains.later_ranks:
            starts[parts] = ends[parts - 1]
            carried = transfers[parts, :, SECTION] @ starts[parts]
            carried[..., 12:] += transfers[parts, :, 12:]
            ends[parts] = carried
        return starts, ends[chains.last]

    def _law_equations(self, starts: Floats) -> Floats:
        """For each slot in use, the row (spans, slots, variables) that its law makes zero."""
        slots, laws = self.chains.connections.slots, self.law_rows
        own_columns, factor_columns = slice(12, 12 + len(slots)), slice(12 + len(slots), -1)
        forces = np.zeros((len(self.openings), SLOTS if len(slots) else 0, starts.shape[2]))
        for own, jump in self.jumps if len(slots) else ():
            per_start, per_opening = jump.force_rates()
            rows = per_start[..., SECTION] @ starts[own.parts]
            rows[..., own_columns] += per_opening @ self._selection(own)
            rows[..., factor_columns] += per_start[..., 12:]
            forces[self.chains.span[own.parts, None], own.slots] = rows
        equations = forces[:, slots] * laws.is_open[:, slots, None]
        diagonal = np.where(laws.is_open, -laws.stiffness, 1.0)[:, slots]
        equations[..., own_columns] += diagonal[..., None] * np.eye(len(slots))
        equations[..., -1] -= laws.misfit[:, slots]
        return equations

    def _selection(self, own: JumpParts) -> Floats:
        """The matrices (parts, 3, slots in use) that pick each jump's openings from those of its span."""
        return (own.slots[..., None] == self.chains.connections.slots).astype(float)

    @property
    def _kept_components(self) -> Ints:
        """The global components of a section's forces. In a plane model they are also the local ones."""
        return np.array(self.chains.batch.model.type.local)

    @property
    def _lengths(self) -> Floats:
        return component_lengths(self.chains.batch.model.typical_length)
