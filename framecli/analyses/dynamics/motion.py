"""A basis's coordinates through time, a stretch at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from framecli.analyses.dynamics import oscillators
from framecli.analyses.dynamics.basis import Basis
from framecli.analyses.dynamics.newton import NoEquilibrium
from framecli.analyses.dynamics.oscillators import Propagators
from framecli.analyses.dynamics.phases import Coupling, Reliefs
from framecli.analyses.dynamics.springs import SpringLaws, spring_name
from framecli.analyses.dynamics.timeline import Timeline
from framecli.errors import ConvergenceError
from framecli.model.analyses.time_history import TimeHistory
from framecli.model.arrays import Bools, Floats, Ints

_STRETCH = 60_000  # oscillators x steps


@dataclass(frozen=True, eq=False)
class Stretch:
    """Instants `first` onwards; the last of one stretch is the first of the next. Time is the second axis."""

    first: int
    steps: Floats  # their lengths
    states: Floats  # (modes, instants, 2): q and q'
    loads: Floats  # (modes, instants)
    factors: Floats  # (patterns, instants)
    coordinates: Floats  # of the basis's table
    mean_coordinates: Floats  # over each step
    mean_square_speed: Floats  # (modes, steps)


class Motion:
    """The modes are oscillators. So, with damping on stiffness, is each pattern's massless share: it trails
    its factor f as beta r' + r = f, which is the velocity of an oscillator with no spring."""

    def __init__(self, basis: Basis, analysis: TimeHistory, laws: SpringLaws | None) -> None:
        self.basis, self.analysis = basis, analysis
        self.modes, patterns = basis.drive.shape
        self.damping = analysis.damping.coefficients(basis.omegas)
        self.trailing = patterns if analysis.damping.beta else 0
        self._rate = 1 / (analysis.damping.beta or 1.0)
        self._drive = np.vstack([basis.drive, self._rate * np.eye(self.trailing, patterns)])
        self._springs = Reliefs(self._coupling(), laws) if laws else None
        self._made: tuple[bytes, Propagators] | None = None

    def stretches(self, line: Timeline, start: Floats, held: Floats) -> Iterator[Stretch]:
        """`start` is (modes, 2), and `held` the patterns' factors before time began."""
        state = np.vstack([start, np.column_stack([0 * held, held])[: self.trailing]])
        stride = max(16, _STRETCH // max(len(state), 1))
        for first in range(0, len(line.times) - 1, stride):
            instants = slice(first, first + stride + 1)
            times, factors = line.times[instants], line.factors[:, instants]
            sizes, size = oscillators.distinct_sizes(np.diff(times), self.analysis.dt)
            if self._springs:
                factors = np.vstack([factors, self._reliefs(times, factors, state, sizes, size)])
            propagators, loads = self._propagators(sizes), self._drive @ factors
            states = oscillators.march(propagators, size, state, loads)
            yield self._stretch(
                first, sizes[size], states, factors, oscillators.means(propagators, size, states, loads)
            )
            state = states[:, -1]

    def _stretch(
        self, first: int, steps: Floats, states: Floats, factors: Floats, means: tuple[Floats, Floats]
    ) -> Stretch:
        modes, reliefs = self.modes, factors[len(factors) - self.basis.springs :]
        static, mean_static = factors, midpoints(factors)
        if self.trailing:
            static, travel = states[modes:, :, 1], np.diff(states[modes:, :, 0])
            mean_static = np.divide(travel, steps, out=np.zeros_like(travel), where=steps > 0)
        return Stretch(
            first,
            steps,
            states[:modes],
            self.basis.drive @ factors,
            factors,
            np.vstack([states[:modes, :, 0], static, reliefs]),
            np.vstack([means[0][:modes], mean_static, midpoints(reliefs)]),
            means[1][:modes],
        )

    def _propagators(self, sizes: Floats) -> Propagators:
        if not self._made or self._made[0] != sizes.tobytes():
            stiffness = np.r_[self.basis.omegas**2, np.zeros(self.trailing)]
            damping = np.r_[self.damping, np.full(self.trailing, self._rate)]
            made = oscillators.exact(stiffness, damping, sizes)
            if self.analysis.method == "newmark":
                stepped = np.flatnonzero(~self._creeping)
                rule = oscillators.newmark(stiffness[stepped], damping[stepped], sizes)
                made.advance[:, stepped], made.mean[:, stepped] = rule.advance, rule.mean
                made.mean_square[:, stepped] = rule.mean_square
            self._made = sizes.tobytes(), made
        return self._made[1]

    @property
    def _creeping(self) -> Bools:
        """Modes that are overdamped, and too fast for the step, only trail their loads. Newmark's rule would
        set them ringing, out of step with the massless share that cancels their forces."""
        omegas = self.basis.omegas
        return (self.analysis.damping.beta * omegas > 2) & (omegas * self.analysis.dt > np.pi)

    def _reliefs(self, times: Floats, factors: Floats, state: Floats, sizes: Floats, size: Ints) -> Floats:
        """(springs, instants). With these known, the motion is that of a linear structure."""
        assert self._springs
        known = slice(len(factors))
        loads, static = factors.T @ self._drive[:, known].T, factors.T @ self._at_once[:, known].T
        try:
            return self._springs.follow(state, loads, static, self._propagators(sizes).advance, size).T
        except NoEquilibrium as fault:
            raise self._lost(fault.spring, times[self._springs.instant]) from None

    @property
    def _at_once(self) -> Floats:
        """(springs, patterns): the displacements that follow the factors with no delay."""
        return self.basis.spring_displacements[:, self.modes :] * (not self.trailing)

    def _coupling(self) -> Coupling:
        dynamic, static = np.split(self.basis.spring_displacements, [self.modes], axis=1)
        from_state, own = np.zeros((len(dynamic), self.modes + self.trailing, 2)), slice(-len(dynamic), None)
        from_state[:, : self.modes, 0], from_state[:, self.modes :, 1] = dynamic, static[:, : self.trailing]
        return Coupling(from_state.reshape(len(dynamic), -1), self._at_once[:, own], self._drive[:, own])

    def _lost(self, spring: int, time: float) -> ConvergenceError:
        model = self.basis.outputs.model
        node, freedom = spring_name(model, model.nonlinear_springs[spring])
        return ConvergenceError(
            f"the time history does not converge at {time:.6g} s, worst in the spring at {node} ({freedom}): "
            "it has given way where there is no mass to resist, or dt is too long",
            model.locate("supports", node),
        )


def midpoints(values: Floats) -> Floats:
    return (values[:, :-1] + values[:, 1:]) / 2
