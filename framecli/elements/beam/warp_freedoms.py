"""The freedom `warp`: the rate of twist at the ends of the spans that warp."""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from framecli.elements.beam.batch import NO_FREEDOM, BeamBatch, SpanState
from framecli.elements.beam.torsion import RestrainedTorsion
from framecli.elements.family import JointResults, Tables
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints, Rows, ranges, runs
from framecli.model.freedoms import DofMap, ExtraFreedoms, component_lengths, largest_component
from framecli.model.graphs import linked_groups
from framecli.model.kinds import BIMOMENT, WARP
from framecli.model.model import Model
from framecli.model.multi_case import MultiCaseTable, with_column

_NOT_HELD = -1
_IN_LINE = np.cos(np.radians(1.0))  # wide enough for rounded coordinates, and too narrow for a ridge
_NOISE = 1e-11  # of the largest like value: what rounding leaves of the bimoment at a free end


@immutable
class _SpanEnds(Rows):
    """The ends of the spans that have warping, as 2 * span + side."""

    member: Ints
    joint: Ints
    direction: Floats
    outermost: Bools  # of those of its member that twist
    released: Bools
    warps: Bools  # its section has a Cw
    rigid: Bools  # its span lies within a rigid end


class WarpFreedoms:
    """One freedom for each set of ends that are in line at a joint, unless a support holds it."""

    def __init__(self, model: Model, batches: Sequence[BeamBatch]) -> None:
        self._model, self._batches = model, batches
        parts = (_ends_of(batch, batch.line.torsion) for batch in batches if batch.line.torsion)
        self._ends = ends = reduce(_SpanEnds.joined, parts)
        label = _shared(ends)

        supported = np.isin(ends.joint, model.supports.node[model.supports.warp]) & ~ends.released
        holder = np.full(len(ends), _NOT_HELD)
        holder[label[supported]] = ends.joint[supported]
        self._held_at = holder[label]  # the node of each end's support

        free = ends.warps & (self._held_at == _NOT_HELD)
        _, first, numbers = np.unique(label[free], return_index=True, return_inverse=True)
        self._number = np.full(len(ends), NO_FREEDOM)
        self._number[free] = numbers
        self.extra = ExtraFreedoms(WARP, ends.joint[free][first], length_power=2)

    def assign(self, dofs: DofMap) -> None:
        """Tells the batches the numbers of their ends' freedoms."""
        freedoms = np.append(dofs.of(self.extra), NO_FREEDOM)[self._number].reshape(-1, 2)
        for batch in self._batches:
            if batch.line.torsion:
                batch.warp_freedoms, freedoms = np.split(freedoms, [len(batch.spans)])

    def tables(self, tables: Tables, spans: Sequence[SpanState], joints: JointResults) -> Tables:
        """The joints' tables and the end forces, with their columns `warp` and B."""
        model, lengths = self._model, component_lengths(self._model.size)
        warp = np.concatenate([own.warp for own in spans if own.warp is not None])
        bimoments = np.concatenate([own.bimoments for own in spans if own.bimoments is not None])
        warp, bimoments = (values.reshape(len(self._ends), -1) for values in (warp, bimoments))
        travel = largest_component(joints.displacements, lengths) / model.size**2
        warp = warp * (np.abs(warp) > _NOISE * travel)
        bimoments = bimoments * (np.abs(bimoments) > _NOISE * joints.force * model.typical_length**2)
        found = {
            "displacements": self._with_warp(tables["displacements"], warp),
            "end_forces": self._with_end_bimoments(tables["end_forces"], bimoments),
        }
        by_node, held = np.zeros((len(model.nodes.xyz), warp.shape[1])), self._held_at != _NOT_HELD
        np.add.at(by_node, self._held_at[held], bimoments[held])
        for key, (rows, _) in joints.reaction_rows(model).items():
            found[key] = with_column(tables[key], (BIMOMENT,), "bimoment", by_node[model.supports.node[rows]])
        return found

    def _with_warp(self, table: MultiCaseTable, warp: Floats) -> MultiCaseTable:
        """A node has no one value where no member warps, or where several do so independently."""
        values = np.full((len(table.rows), warp.shape[1]), np.nan)
        ends = np.flatnonzero(self._ends.warps & ~self._ends.released & (self._ends.joint < len(values)))
        node, chosen = self._ends.joint[ends], np.zeros(len(values), np.int64)
        values[node], chosen[node] = warp[ends], self._number[ends]
        values[node[self._number[ends] != chosen[node]]] = np.nan
        return with_column(table, (WARP,), "twist_rate", values)

    def _with_end_bimoments(self, table: MultiCaseTable, bimoments: Floats) -> MultiCaseTable:
        for side, end in enumerate("ij"):
            own = side + 2 * np.flatnonzero(self._ends.outermost[side::2])
            values = np.zeros((len(table.rows), bimoments.shape[1]))
            values[self._ends.member[own]] = bimoments[own]
            table = with_column(table, (end, BIMOMENT), "bimoment", values)
        return table


def _ends_of(batch: BeamBatch, torsion: RestrainedTorsion) -> _SpanEnds:
    model, spans = batch.model, batch.spans
    axes = model.geometry.axes_at(spans.member[:, None], np.column_stack([spans.start, spans.end]))
    member, outermost = spans.member[torsion.twists], np.zeros((len(spans), 2), bool)
    outermost[torsion.twists] = (
        np.column_stack([np.diff(member, prepend=-1), np.diff(member, append=-1)]) != 0
    )
    return _SpanEnds(
        member=spans.member.repeat(2),
        joint=spans.joints.ravel(),
        direction=axes[..., 0, :].reshape(-1, 3),
        outermost=outermost.ravel(),
        released=(model.members.warp_releases[spans.member] & outermost).ravel(),
        warps=torsion.warps.ravel(),
        rigid=~torsion.twists.repeat(2),
    )


def _shared(ends: _SpanEnds) -> Ints:
    """Labels the ends that warp as one: those in line at a joint, and the two of a rigid span."""
    order = np.argsort(ends.joint, kind="stable")
    place, end = ranges(*runs(ends.joint[order], ends.joint))
    other, joins = order[place], ~ends.released & (ends.warps | ends.rigid)
    in_line = np.abs((ends.direction[end] * ends.direction[other]).sum(axis=1)) > _IN_LINE
    linked, rigid = in_line & joins[end] & joins[other], np.flatnonzero(ends.rigid)
    return linked_groups(np.append(end[linked], rigid), np.append(other[linked], rigid ^ 1), len(ends))
