"""The structure's responses to a unit load at each point of a track.

Loads on different spans do not meet until the joints are solved. So the members are integrated once, with a
load of every span in each column, and the rest is small matrix products.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from framecli.analyses.members import member_loads, member_state
from framecli.analyses.response import Response
from framecli.analyses.travelling.actions import action_loading, respond
from framecli.analyses.travelling.track import Track
from framecli.analyses.travelling.transfer import start_states
from framecli.elements.beam.basic_system import LoadTerms
from framecli.elements.beam.batch import BeamBatch, SpanState
from framecli.elements.beam.member_loads import LoadSource
from framecli.model.arrays import Bools, Floats, Ints, ranges

_COLUMNS_AT_ONCE = 128


def sweep(track: Track) -> Iterator[tuple[Response, list[Floats]]]:
    """The responses in order, some columns at a time, with the states (pieces, 12, columns) of each batch."""
    loads, structure = track.unit_loads(), track.structure
    batches = [
        _PackedLoads(batch, loads.piece, loads.batch == index) for index, batch in enumerate(track.batches)
    ]
    column = np.sum([batch.column for batch in batches], axis=0)
    loading = action_loading(structure, ("",) * (column.max() + 1), replace(loads, column=column))
    packed = member_loads(loading)
    for batch, source, terms in zip(batches, packed.sources, packed.terms, strict=True):
        batch.integrate(source, terms)
    for start in range(0, len(loads), _COLUMNS_AT_ONCE):
        rows = loads.column[start : start + _COLUMNS_AT_ONCE]
        part = replace(loads.take(rows), column=rows - start)
        loading = action_loading(structure, ("",) * len(rows), part, [b.terms(rows) for b in batches])
        response = respond(structure, loading)
        spans = member_state(response).spans
        yield response, [batch.states(ends, rows) for batch, ends in zip(batches, spans, strict=True)]


class _PackedLoads:
    """One batch's share of the unit loads, which `here` marks. Those of a span follow one another."""

    def __init__(self, beams: BeamBatch, piece: Ints, here: Bools) -> None:
        self._beams, self._line, self._here = beams, beams.line, here
        self._span = beams.line.pieces.span[piece * here]
        _, first, which = np.unique(self._span[here], return_index=True, return_inverse=True)
        self.column = np.zeros(len(here), np.int64)
        self.column[here] = np.arange(len(which)) - first[which]

    def integrate(self, source: LoadSource, terms: LoadTerms) -> None:
        beams = self._beams
        line, spans, self._terms = self._line, len(self._line.spans), terms
        size = beams.end_count + (12 if beams.connections else 0)
        unit = np.broadcast_to(np.eye(size), (spans, size, size))
        # Each piece's state from its span's: the force and displacement at the start, any `warp`, and any
        # jumps.
        force, moved, warp, jumps = np.split(unit, [6, 12, beams.end_count], axis=1)
        fields = line.integrate(force, moved, jumps if jumps.size else None, warp=warp if warp.size else None)
        self._transfer = start_states(fields)
        count = terms.end_forces.shape[-1]
        self._own = np.zeros((*self._transfer.shape[:2], count))
        for columns in () if source.empty else beams.column_batches(count):
            factors = np.eye(count)[:, columns]
            rest = np.zeros((spans, 6, factors.shape[1]))
            self._own[..., columns] = start_states(line.integrate(rest, rest, None, source.combine(factors)))

    def terms(self, rows: Ints) -> LoadTerms:
        mine, span, column = self._among(rows)
        unpacked = []
        for packed in self._terms.arrays:
            unpacked.append(np.zeros((*packed.shape[:2], len(rows))))
            unpacked[-1][span, :, mine] = packed[span, :, column]
        return LoadTerms(*unpacked)

    def states(self, state: SpanState, rows: Ints) -> Floats:
        parts = [-state.end_forces[:, :6], state.displacements[:, :6], state.warp, state.jumps]
        starts = np.concatenate([part for part in parts if part is not None], axis=1)
        states = self._transfer @ starts[self._line.pieces.span]
        mine, span, column = self._among(rows)
        first, last = self._line.spans.pieces[span].T
        piece, load = ranges(first, last - first + 1)
        states[piece, :, mine[load]] += self._own[piece, :, column[load]]
        return states

    def _among(self, rows: Ints) -> tuple[Ints, Ints, Ints]:
        """Which of some loads are this batch's, with their spans and packed columns."""
        mine = np.flatnonzero(self._here[rows])
        return mine, self._span[rows[mine]], self.column[rows[mine]]
