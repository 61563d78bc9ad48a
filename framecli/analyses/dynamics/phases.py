"""The nonlinear springs' reliefs through time.

A step in which some spring turns a corner takes Newton iteration. Between such steps the structure is
linear, so many are taken at once, and kept for as long as they obey the springs' laws.
"""

import math
from dataclasses import dataclass

import numpy as np

from framecli.analyses.dynamics.newton import Newton
from framecli.analyses.dynamics.springs import SpringLaws
from framecli.model.arrays import Floats, Ints

_SHORTEST, _LONGEST = 32, 1024  # of a run of steps that is tried at once
_MOST_STATES = 100  # a run costs their square, and a single step only their number
_MOST_KEPT = 32


@dataclass(frozen=True, eq=False)
class Coupling:
    """How the springs and the oscillators act on each other."""

    from_state: Floats  # (springs, 2 * oscillators): displacements, for each q and q'
    direct: Floats  # (springs, springs): those that a relief causes at once
    drive: Floats  # (oscillators, springs)


class _Step:
    """Of one length. Its end is linear in its start, its loads, and the reliefs at both ends."""

    def __init__(self, coupling: Coupling, advance: Floats) -> None:
        self.carry, self._late = advance[..., :2], advance[..., 3]
        self._early = advance[..., 2] - self._late
        self.before, self.after = (
            (part[..., None] * coupling.drive[:, None]).reshape(-1, len(coupling.direct))
            for part in (self._early, self._late)
        )
        self.flexibility = coupling.from_state @ self.after + coupling.direct

    def pushes(self, loads: Floats) -> Floats:
        """(steps, states) from `loads` (steps + 1, oscillators)."""
        pushes = self._early * loads[:-1, :, None] + self._late * loads[1:, :, None]
        return pushes.reshape(len(pushes), -1)

    def carried(self, states: Floats) -> Floats:
        """Of one state, or of several as columns."""
        return (self.carry @ states.reshape(-1, 2, math.prod(states.shape[1:]) or 1)).reshape(states.shape)


class Reliefs:
    """Follows the springs from one stretch of time to the next."""

    def __init__(self, coupling: Coupling, laws: SpringLaws) -> None:
        self._coupling, self._newton = coupling, Newton(laws)
        self._state = np.zeros(coupling.from_state.shape[1])
        self._powers: dict[bytes, list[Floats]] = {}
        self.instant = 0  # of the stretch: the last one that was reached for

    def follow(self, state: Floats, loads: Floats, static: Floats, advance: Floats, size: Ints) -> Floats:
        """(instants, springs). `loads` and `static` are, by instant, what the known patterns do to the
        oscillators and at once to the springs; `size` picks each step's `advance`."""
        coupling, newton = self._coupling, self._newton
        steps, reliefs = [_Step(coupling, each) for each in advance], np.zeros_like(static)
        ends = np.flatnonzero(np.diff(size, append=-1)) + 1
        alike = (np.repeat(ends, np.diff(ends, prepend=0)) - np.arange(len(size))).tolist()
        self._state, self.instant, at, length, calm = state.ravel(), 0, 0, _SHORTEST, False
        reliefs[0] = newton.step(coupling.from_state @ self._state + static[0], coupling.direct)
        while at < len(size):
            step, self.instant = steps[size[at]], at + 1
            if calm and alike[at] >= 4 and len(self._state) <= _MOST_STATES:
                tried = min(length, alike[at])
                found = self._run(step, loads[at : at + tried + 1], static[at + 1 : at + tried + 1])
                calm, length = len(found) == tried, min(max(4 * len(found), _SHORTEST), _LONGEST)
            else:
                slope = newton.slope
                found = self._single(step, loads[at : at + 2], static[at + 1])[None]
                calm = slope.tobytes() == newton.slope.tobytes()
            reliefs[at + 1 : at + 1 + len(found)] = found
            at += len(found)
        return reliefs

    def _single(self, step: _Step, loads: Floats, static: Floats) -> Floats:
        free = step.carried(self._state) + step.before @ self._newton.relief + step.pushes(loads)[0]
        relief = self._newton.step(self._coupling.from_state @ free + static, step.flexibility)
        self._state = free + step.after @ relief
        return relief

    def _run(self, step: _Step, loads: Floats, static: Floats) -> Floats:
        """The reliefs at the first of these steps, in which every spring keeps to the piece that it is on."""
        newton, from_state, states = self._newton, self._coupling.from_state, len(self._state)
        gain, offset = newton.tangent(step.flexibility)
        pushes = step.pushes(loads)
        pulls = (pushes @ from_state.T + static) @ gain.T + offset
        path = np.hstack([pushes + pulls @ step.after.T, pulls])
        with np.errstate(all="ignore"):  # on a falling piece the motion grows, until the laws cut it short
            powers = self._transitions(step, gain, len(path))
            path[0] += np.concatenate([self._state, newton.relief]) @ powers[0]
            for level in range((len(path) - 1).bit_length()):
                path[2**level :] += path[: -(2**level)] @ powers[level]
            reliefs = path[:, states:]
            kept = newton.accept(
                path[:, :states] @ from_state.T + reliefs @ self._coupling.direct.T + static, reliefs
            )
        if kept:
            self._state = path[kept - 1, :states]
        return reliefs[:kept]

    def _transitions(self, step: _Step, gain: Floats, length: int) -> list[Floats]:
        """What 1, 2, 4, ... steps with no load make of a row of states and reliefs."""
        key = step.carry.tobytes() + gain.tobytes()
        if key not in self._powers:
            if len(self._powers) >= _MOST_KEPT:
                self._powers.clear()
            free = np.hstack([step.carried(np.eye(len(self._state))), step.before])
            relief = gain @ self._coupling.from_state @ free
            self._powers[key] = [np.vstack([free + step.after @ relief, relief]).T]
        powers = self._powers[key]
        while 2 ** len(powers) < length:
            powers.append(powers[-1] @ powers[-1])
        return powers
