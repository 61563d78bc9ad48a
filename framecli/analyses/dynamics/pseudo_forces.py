"""The pseudo-force method: the springs' nonlinearity as loads on linear modes (Kukreti and Issa, 1984).

A step in which some spring turns a corner takes Newton-Raphson iteration. Between such steps the structure is
linear, so many are taken at once, and kept for as long as they obey the springs' laws.
"""

from collections.abc import Sequence

import numpy as np

from framecli.analyses.dynamics.newton import SpringIteration
from framecli.model.arrays import Floats, Ints

_SHORTEST, _LONGEST = 32, 1024  # of a run of steps that is tried at once
_MOST_STATES = 100  # a run costs their square, and a single step only their number
_MOST_KEPT = 32  # sets of transition matrices


class LinearStep:
    """A time step of one length: the states at its end, from those at its start and the inputs at both."""

    def __init__(self, carry: Floats, early: Floats, late: Floats) -> None:
        self.carry, self.early, self.late = carry, early, late  # the last two are (states, inputs)

    def carried(self, states: Floats) -> Floats:
        """The free vibration over the step, from one state or from several as columns."""
        return self.carry @ states


class _Step:
    """A `LinearStep` with its last inputs, the springs' pseudo-forces, apart from the known ones."""

    def __init__(self, linear: LinearStep, from_state: Floats, direct: Floats) -> None:
        self.carry, self.carried = linear.carry, linear.carried
        self._early, self.before = np.split(linear.early, [-len(direct)], axis=1)
        self._late, self.after = np.split(linear.late, [-len(direct)], axis=1)
        self.flexibility = from_state @ self.after + direct

    def forced(self, loads: Floats) -> Floats:
        """The states (steps, states) that known `loads` (steps + 1, loads) cause from rest in each step."""
        return loads[:-1] @ self._early.T + loads[1:] @ self._late.T


class PseudoForces:
    """Finds the springs' pseudo-forces, from one block of time to the next."""

    def __init__(
        self, newton: SpringIteration, from_state: Floats, from_loads: Floats, direct: Floats
    ) -> None:
        """The matrices give the springs' displacements from the states, known loads and pseudo-forces."""
        self._newton = newton
        self._from_state = from_state
        self._from_loads = from_loads
        self._direct = direct
        self._state = np.zeros(from_state.shape[1])
        self._slopes = np.zeros((0, len(direct)))  # of the pseudo-forces, at each instant of the last block
        self._powers: dict[bytes, list[Floats]] = {}
        self.instant = 0  # of the block: the last one that was attempted

    def rates(self, state_rates: Floats, load_rates: Floats) -> Floats:
        """The pseudo-forces' rates of change (springs, instants) over the last block."""
        free = self._from_state @ state_rates + self._from_loads @ load_rates
        turns = np.flatnonzero(np.diff(self._slopes, axis=0).any(axis=1)) + 1
        runs = zip(self._slopes[np.r_[0, turns]], np.split(free, turns, axis=1), strict=True)
        return np.hstack([self._newton.gain(self._direct, slope) @ run for slope, run in runs])

    def through_block(
        self, state: Floats, loads: Floats, linear_steps: Sequence[LinearStep], size: Ints
    ) -> Floats:
        """The pseudo-forces (instants, springs) over a block that starts in `state`, under the known `loads`
        (instants, loads). `size` picks each step from `linear_steps`."""
        newton, static = self._newton, loads @ self._from_loads.T
        steps = [_Step(step, self._from_state, self._direct) for step in linear_steps]
        pseudo, self._slopes = np.zeros((2, *static.shape))
        ends = np.flatnonzero(np.diff(size, append=-1)) + 1
        alike = (np.repeat(ends, np.diff(ends, prepend=0)) - np.arange(len(size))).tolist()
        self._state, self.instant, at, length, linear = state, 0, 0, _SHORTEST, False
        pseudo[0] = newton.step(self._from_state @ self._state + static[0], self._direct)
        self._slopes[0] = newton.slope
        while at < len(size):
            step, self.instant = steps[size[at]], at + 1
            if linear and alike[at] >= 4 and len(self._state) <= _MOST_STATES:
                tried = min(length, alike[at])
                found = self._linear_run(step, loads[at : at + tried + 1], static[at + 1 : at + tried + 1])
                linear, length = len(found) == tried, min(max(4 * len(found), _SHORTEST), _LONGEST)
            else:
                slope = newton.slope
                found = self._iterated_step(step, loads[at : at + 2], static[at + 1])[None]
                linear = slope.tobytes() == newton.slope.tobytes()
            pseudo[at + 1 : at + 1 + len(found)] = found
            self._slopes[at + 1 : at + 1 + len(found)] = newton.slope
            at += len(found)
        return pseudo

    def _iterated_step(self, step: _Step, loads: Floats, static: Floats) -> Floats:
        free = step.carried(self._state) + step.before @ self._newton.pseudo + step.forced(loads)[0]
        pseudo = self._newton.step(self._from_state @ free + static, step.flexibility)
        self._state = free + step.after @ pseudo
        return pseudo

    def _linear_run(self, step: _Step, loads: Floats, static: Floats) -> Floats:
        """The pseudo-forces of as many of these steps as pass before a spring turns a corner."""
        newton, from_state, states = self._newton, self._from_state, len(self._state)
        gain, offset = newton.tangent(step.flexibility)
        forced = step.forced(loads)
        forced_pseudo = (forced @ from_state.T + static) @ gain.T + offset
        path = np.hstack([forced + forced_pseudo @ step.after.T, forced_pseudo])
        with np.errstate(all="ignore"):  # on a falling piece the motion grows, until the laws cut it short
            powers = self._transitions(step, gain, len(path))
            path[0] += np.concatenate([self._state, newton.pseudo]) @ powers[0]
            for level in range((len(path) - 1).bit_length()):
                path[2**level :] += path[: -(2**level)] @ powers[level]
            pseudo = path[:, states:]
            kept = newton.accept(path[:, :states] @ from_state.T + pseudo @ self._direct.T + static, pseudo)
        if kept:
            self._state = path[kept - 1, :states]
        return pseudo[:kept]

    def _transitions(self, step: _Step, gain: Floats, length: int) -> list[Floats]:
        """The transition matrices of 1, 2, 4, ... unloaded steps, on a row of states and pseudo-forces."""
        key = step.carry.tobytes() + gain.tobytes()
        if key not in self._powers:
            if len(self._powers) >= _MOST_KEPT:
                self._powers.clear()
            free = np.hstack([step.carried(np.eye(len(self._state))), step.before])
            pseudo = gain @ self._from_state @ free
            self._powers[key] = [np.vstack([free + step.after @ pseudo, pseudo]).T]
        powers = self._powers[key]
        while 2 ** len(powers) < length:
            powers.append(powers[-1] @ powers[-1])
        return powers
