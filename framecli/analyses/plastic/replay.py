"""The whole structure at any event, as an elastic one with kinks imposed on it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from framecli.analyses.plastic.history import Kinks
from framecli.analyses.plastic.limits import Limits, tip_influence
from framecli.analyses.plastic.self_stress import with_deformation
from framecli.analyses.structure import Loading, Response, Structure
from framecli.elements.block import transposed
from framecli.model.arrays import Floats, Ints, place_keys
from framecli.model.loads import PointLoads

_EVENTS_AT_ONCE = 32
_SAME_PLACE = 2e-11  # of a member's length


class Replay:
    """The members get a break at each of some kinks. Any other kink is moved to the end of its piece, which
    changes nothing but the deflections inside that piece."""

    def __init__(self, structure: Structure, loading: Loading, limits: Limits, breaks: Kinks | None) -> None:
        """`loading` has the constant case and the growing one."""
        self.structure, self._loading, self._limits, model = structure, loading, limits, structure.model
        if breaks is not None and len(inner := breaks.take((breaks.t > 0) & (breaks.t < 1))):
            member, at = limits.member[inner.limit], limits.position(inner.limit, inner.t)
            nothing = PointLoads(0 * member, member, at, np.zeros((len(at), 6)), 0 * member)
            loads = replace(model.loads, points=model.loads.points.joined(nothing))
            self.structure = Structure(replace(model, loads=loads), structure.equations.solver)
            terms = tuple(batch.load_terms(loading.factors) for batch in self.structure.beams)
            self._loading = replace(loading, terms=terms)
        self._influence = [tip_influence(batch)[[0, -1]] for batch in self.structure.beams]

    def state(self, factors: Floats, kinks: Kinks) -> Response:
        """Under a factor on each of the two cases."""
        return self._response(factors[:, None], kinks, 0 * kinks.event)

    def at_events(self, factors: Floats, kinks: Kinks, events: Ints) -> Iterator[Response]:
        """A few at a time. `factors` is (all events, 2)."""
        for start in range(0, len(events), _EVENTS_AT_ONCE):
            some = events[start : start + _EVENTS_AT_ONCE]
            present = kinks.take(kinks.event <= some[-1])
            yield self._response(factors[some].T, present, np.searchsorted(some, present.event))

    def _response(self, factors: Floats, kinks: Kinks, first_column: Ints) -> Response:
        """Each kink is there from one column onwards."""
        structure, columns = self.structure, factors.shape[1]
        firsts, span = structure.first_spans, self._limits.span[kinks.limit]
        tips = np.zeros((firsts[-1], 6, columns))
        np.add.at(tips.swapaxes(1, 2), (span, first_column), kinks.tip)
        steps = []
        for block, batch in enumerate(structure.beams):
            here = (span >= firsts[block]) & (span < firsts[block + 1])
            end, piece = self._pieces(block, kinks.take(here))
            influence = transposed(self._influence[block][end, :, piece])
            step = np.zeros((2, 6, len(batch.line.pieces), columns))
            sizes = np.linalg.solve(influence, kinks.tip[here, :, None])[..., 0]
            np.add.at(np.moveaxis(step, 1, -1), (end, piece, first_column[here]), sizes)
            steps.append(step.cumsum(axis=-1))
        loading = with_deformation(structure, self._loading, factors, tips.cumsum(axis=-1))
        loading = replace(loading, kinks=tuple(steps))
        return structure.response(loading, structure.solve(loading))

    def _pieces(self, block: int, kinks: Kinks) -> tuple[Ints, Ints]:
        """The end and the piece of each kink, which also say on which side of a point load it lies."""
        limits, pieces = self._limits, self.structure.beams[block].line.pieces
        member, at = limits.member[kinks.limit], limits.position(kinks.limit, kinks.t)
        near = _SAME_PLACE * self.structure.model.geometry.length[member]
        starts, ends = place_keys(pieces.member, pieces.start), place_keys(pieces.member, pieces.end)
        low, high = place_keys(member, at - near), place_keys(member, at + near)
        at_end, empty = at - limits.start[kinks.limit] > near, limits.share[kinks.limit] == 0
        starting = np.where(empty, np.searchsorted(starts, low), np.searchsorted(starts, high) - 1)
        return at_end.astype(np.int64), np.where(at_end, np.searchsorted(ends, low), starting)
