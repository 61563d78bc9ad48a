"""Forces and dislocations at any point of a piece, applied without cutting it.

Outside a piece, the effect of such an action is a smooth function of its place, so it can be interpolated
from the effects at the Lobatto points. And the integration is a quadrature, in which an action that is
1 / weight at one point and 0 at the others is a concentrated one there. The fields that result are exact
everywhere but inside the loaded piece, where `transfer` takes over.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from framecli.analyses.members import member_loads
from framecli.analyses.response import Loading, Response
from framecli.analyses.structure import Structure
from framecli.analyses.travelling.transfer import interpolation
from framecli.elements.beam.basic_system import LoadTerms
from framecli.elements.beam.member_loads import SparseField
from framecli.elements.beam.transfer import BeamLine, PieceLoads
from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints, Rows


@immutable
class PointActions(Rows):
    """Forces and dislocations, each in one column and at the fraction `t` of one piece."""

    column: Ints
    batch: Ints
    piece: Ints
    t: Floats
    values: Floats  # (actions, 12): forces and couples, then steps in displacement, in local axes


def action_loading(
    structure: Structure, names: tuple[str, ...], actions: PointActions, terms: Sequence[LoadTerms] = ()
) -> Loading:
    """Columns of actions of about unit size. `terms` are their own, where those are already known."""
    loading, unit = structure.unloaded(len(names)), np.eye(len(names))
    none = member_loads(loading)
    sources = [
        _Concentrated(batch.line, actions.take(actions.batch == index), len(names))
        for index, batch in enumerate(none.batches)
    ]
    terms = terms or [batch.load_terms(own, unit) for batch, own in zip(none.batches, sources, strict=True)]
    loads = replace(none, sources=sources, factors=unit, terms=terms)
    return replace(loading.with_loads(loads), names=names, stated_size=np.ones(len(names)))


def respond(structure: Structure, loading: Loading) -> Response:
    """The response to a loading. Raises `Contradiction` where something rigid cannot follow a settlement or a
    dislocation."""
    solution = structure.equations.solve(*structure.equivalent(loading), loading.settlements)
    return structure.response(loading, solution)


class _Concentrated:
    """The actions on one batch, as a `LoadSource`."""

    def __init__(self, line: BeamLine, actions: PointActions, columns: int) -> None:
        share = interpolation(line.rule, actions.t).T / line.weights[:, actions.piece]
        self._fields = [SparseField(len(line.rule.points), len(line.pieces), columns) for _ in range(2)]
        for field, values in zip(self._fields, np.hsplit(actions.values, 2), strict=True):
            field.add(actions.column, actions.piece, share[..., None] * values)

    @property
    def empty(self) -> bool:
        return all(field.matrix is None for field in self._fields)

    def combine(self, factors: Floats) -> PieceLoads:
        return PieceLoads(*(field.combine(factors) for field in self._fields))
