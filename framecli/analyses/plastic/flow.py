"""The equations of motion of one set of yielding hinges.

A hinge at a smooth peak follows it, leaving its rotation smeared along the way. The rates are those of a
fixed hinge at the peak's present place. So the path is straight unless some hinge moves.
"""

from dataclasses import dataclass, replace

import numpy as np

from framecli.analyses.plastic.limits import Limits
from framecli.analyses.plastic.rates import idle_motions, least_rates
from framecli.analyses.plastic.self_stress import SelfStress
from framecli.analyses.plastic.sites import Sites, evaluate, tip_deformations
from framecli.model.arrays import Floats

_OVERRUN = 0.2  # how far a trial step may carry a peak off its piece
_MOST_NEWTON_STEPS = 12


@dataclass(frozen=True, eq=False)
class Drive:
    """The load that is growing."""

    excess: Floats  # (limits, powers), per unit factor
    unit: float  # the factor that counts as one unit of progress
    noise: Floats  # (limits,): an excess per unit factor that is only rounding

    @property
    def first_yield(self) -> float:
        """Roughly the factor at which this load alone would cause it; 1 if it never would."""
        samples = np.vander(np.linspace(0, 1, 5), self.excess.shape[1], increasing=True)
        steepest = np.abs(self.excess @ samples.T).max(axis=1)
        return float(1 / (steepest[steepest > self.noise].max(initial=0.0) or 1.0))

    def push(self, limits: Limits, sites: Sites) -> Floats:
        """Per unit of progress, as the root of an energy."""
        values = evaluate(self.excess[sites.limit], sites.t)
        return self.unit * values * (np.abs(values) > self.noise[sites.limit]) * limits.weight[sites.limit]


@dataclass(frozen=True, eq=False)
class Tangent:
    load: float  # the share of the progress that is load: 1 when elastic, 0 in a mechanism
    rates: Floats  # (hinges,), as roots of energies
    t: Floats
    change: Floats  # of the state


class Flow:
    """The state holds, since the start: the factor; the tip deformations, one for each fixed hinge and
    several for each moving one; each hinge's own deformation; and the first moment of that about t = 0."""

    def __init__(
        self, limits: Limits, stress: SelfStress, excess: Floats, drive: Drive, hinges: Sites
    ) -> None:
        self.limits, self.drive, self.hinges, self._excess = limits, drive, hinges, excess
        self._weight = limits.weight[hinges.limit]
        self._moving = np.flatnonzero(hinges.moving)
        self._shape = limits.shape[hinges.limit]

        size = np.abs(self._shape).max(axis=1, initial=0.0)
        kept = np.where(hinges.moving[:, None], size > 0, np.arange(6) == 0)
        self.owner, component = np.nonzero(kept)
        self._firsts = np.searchsorted(self.owner, np.arange(len(hinges)))
        moves = hinges.moving[self.owner]
        # (deformations, 6), and how much of each a unit of yielding at t makes.
        self.basis = np.where(
            moves[:, None],
            size[self.owner] * np.eye(6)[component],
            evaluate(self._shape, hinges.t)[self.owner],
        )
        self._shares = self._shape[self.owner, :, component] / np.where(moves, size[kept], 1.0)[:, None]
        self._shares[~moves] = np.eye(excess.shape[1])[0]

        deformations = tip_deformations(limits, hinges.limit[self.owner], self.basis, stress.size)
        self.stress = stress.of(deformations).T  # (tip forces, deformations)
        self._relief = -(deformations @ self.stress)
        tips = self.stress.reshape(stress.size // 6, 6, -1) if len(hinges) else np.zeros((stress.size, 6, 0))
        moving = hinges.limit[self._moving]
        self._peak_change = np.concatenate(
            [drive.excess[moving, :, None], limits.shape[moving] @ tips[limits.span[moving]]], axis=2
        )
        self.amounts = slice(1, 1 + len(self.owner))
        self.turned = slice(self.amounts.stop, self.amounts.stop + len(hinges))
        self.moments = slice(self.turned.stop, None)
        # About as much of each entry as uses up a capacity.
        factor, own = drive.unit * self._weight.min(initial=np.inf), self._weight**2
        self.scale: Floats = np.concatenate([[factor], own[self.owner], own, own])
        self._idle: Floats | None = None
        self.first = self.tangent(np.zeros(len(self.scale)))

    @property
    def straight(self) -> bool:
        return not len(self._moving)

    def change_of_excess(self, change: Floats) -> Floats:
        """(limits, powers)"""
        tips = (self.stress @ change[self.amounts]).reshape(-1, 6)[self.limits.span]
        return change[0] * self.drive.excess + np.einsum("npc,nc->np", self.limits.shape, tips)

    def excess(self, state: Floats) -> Floats:
        return self._excess + self.change_of_excess(state)

    def places(self, state: Floats) -> Floats:
        """The t of each hinge, beyond 0 or 1 for a peak that has left its piece."""
        t = self.hinges.t.copy()
        if self.straight:
            return t
        excess = (
            self._excess[self.hinges.limit[self._moving]] + self._peak_change @ state[: self.amounts.stop]
        )
        peak = t[self._moving]
        for _ in range(_MOST_NEWTON_STEPS):
            step = evaluate(excess, peak, 1) / np.minimum(evaluate(excess, peak, 2), -1e-30)
            before, peak = peak, np.clip(peak - step, -_OVERRUN, 1 + _OVERRUN)
            if np.abs(peak - before).max() < 1e-8:
                break
        t[self._moving] = peak
        return t

    def tangent(self, state: Floats) -> Tangent:
        t = self.places(state)
        shares = evaluate(self._shares, t[self.owner]) * self._weight[self.owner]
        push = self.drive.push(self.limits, replace(self.hinges, t=t))
        matrix = np.outer(push, push)
        if len(t):
            rows = np.add.reduceat(self._relief * shares[:, None], self._firsts, axis=0)
            matrix += np.add.reduceat(rows * shares, self._firsts, axis=1)
        if self._idle is None:
            self._idle = idle_motions(matrix)
        rates = least_rates(matrix, push, self._idle)
        load, turning = 1 - push @ rates, rates * self._weight
        change = np.concatenate([[load * self.drive.unit], shares * rates[self.owner], turning, turning * t])
        return Tangent(float(load), rates, t, change)
