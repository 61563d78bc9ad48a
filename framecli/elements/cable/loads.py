"""The loads along cables, as polynomials on their pieces."""

from functools import cached_property

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints, transposed

# Of a cable's loads: a smaller force is none. It is far under the tolerance of equilibrium, and far enough
# above rounding for its direction to be known.
_NO_TENSION = 1e-11


class CableLoads:
    """A batch of cables with the mixes `factors` (load cases, columns) on it. Vectors are in global axes, and
    polynomials are in t, from 0 to 1 along each piece, with the lowest power first."""

    def __init__(self, batch: BeamBatch, factors: Floats) -> None:
        self.batch, self.factors, line = batch, factors, batch.line
        self.cable, self.first = line.pieces.span, batch.spans.pieces[:, 0]
        self.compliance = line.compliance.direct[0, 0]  # 1 / EA of each piece
        loads, count = batch.loads.combine(factors), factors.shape[1]
        to_global = transposed(batch.model.geometry.axes[line.pieces.member])

        self.distributed = np.zeros((2, len(line.pieces), 3, count))  # at the two ends of each piece
        if loads.distributed is not None:
            self.distributed = to_global @ loads.distributed[[0, -1], :3].swapaxes(1, 2)
        self.point = np.zeros((len(line.pieces), 3, count))  # at its start
        if loads.point is not None:
            self.point = to_global @ loads.point[:3].swapaxes(0, 1)
        strain = np.zeros((2, len(line.pieces), count)) if loads.strain is None else loads.strain[[0, -1], 0]
        self.strain = np.array([strain[0], strain[1] - strain[0]])

        at_start, at_end = self.distributed * line.length[:, None, None]
        whole = self.point + (at_start + at_end) / 2
        # The sum of the loads between end i and a section, as (3 powers, pieces, 3, columns).
        self.passed = np.array(
            [sums_before(whole, self.cable) + self.point, at_start, (at_end - at_start) / 2]
        )
        self.total = np.add.reduceat(whole, self.first)


@immutable
class ActingLoads:
    """The loads along cables, with a factor on each column."""

    columns: CableLoads
    factors: Floats
    slack_tension: float = 0.0  # of an `Easing`

    @cached_property
    def passed(self) -> Floats:
        return self.columns.passed @ self.factors

    @cached_property
    def strain(self) -> Floats:
        return self.columns.strain @ self.factors

    @cached_property
    def size(self) -> Floats:
        """A measure of all the loads on each cable."""
        return np.maximum.reduceat(np.linalg.norm(self.passed, axis=2).sum(axis=0), self.columns.first)

    @cached_property
    def no_tension(self) -> Floats:
        """The force in each piece that counts as none."""
        return _NO_TENSION * self.size[self.columns.cable] + self.slack_tension

    @cached_property
    def unloaded(self) -> Bools:
        """Marks the pieces that have length but no load, and so are either straight or slack."""
        load = np.linalg.norm(self.passed[1:], axis=2).sum(axis=0)
        return (load <= self.no_tension) & (self.columns.batch.line.length > 0) & (not self.slack_tension)


def sums_before(values: Floats, cable: Ints) -> Floats:
    """For each of some rows that are sorted by cable, the sum of the rows before it in the same one."""
    sums = np.concatenate([np.zeros_like(values[:1]), np.cumsum(values[:-1], axis=0)])
    return sums - sums[np.searchsorted(cable, cable)]
