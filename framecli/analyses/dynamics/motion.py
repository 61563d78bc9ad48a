"""A basis's coordinates through time, a stretch at a time."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from framecli.analyses.dynamics import oscillators
from framecli.analyses.dynamics.basis import Basis
from framecli.analyses.dynamics.newton import Newton, NoEquilibrium
from framecli.analyses.dynamics.oscillators import Propagators
from framecli.analyses.dynamics.springs import SpringLaws, spring_name
from framecli.analyses.dynamics.timeline import Timeline
from framecli.errors import ConvergenceError
from framecli.model.analyses.time_history import TimeHistory
from framecli.model.arrays import Floats, Ints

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
        self._newton = Newton(laws) if laws else None
        self._made: tuple[bytes, Propagators] | None = None

    def stretches(self, line: Timeline, start: Floats, held: Floats) -> Iterator[Stretch]:
        """`start` is (modes, 2), and `held` the patterns' factors before time began."""
        state = np.vstack([start, np.column_stack([0 * held, held])[: self.trailing]])
        stride = max(16, _STRETCH // max(len(state), 1))
        for first in range(0, len(line.times) - 1, stride):
            instants = slice(first, first + stride + 1)
            times, factors = line.times[instants], line.factors[:, instants]
            sizes, size = oscillators.distinct_sizes(np.diff(times), self.analysis.dt)
            if self._newton:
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
            method = oscillators.newmark if self.analysis.method == "newmark" else oscillators.exact
            parts = (
                vars(method(self.basis.omegas**2, self.damping, sizes)).values(),
                vars(
                    oscillators.exact(np.zeros(self.trailing), np.full(self.trailing, self._rate), sizes)
                ).values(),
            )
            joined = (np.concatenate(pair, axis=1) for pair in zip(*parts, strict=True))
            self._made = sizes.tobytes(), Propagators(*joined)
        return self._made[1]

    def _reliefs(self, times: Floats, factors: Floats, state: Floats, sizes: Floats, size: Ints) -> Floats:
        """(springs, instants). With these known, the motion is that of a linear structure."""
        assert self._newton
        known, advance = len(factors), self._propagators(sizes).advance
        from_state, from_factors = self._spring_displacements()
        direct, drive = from_factors[:, known:], self._drive[:, known:]
        loads, static = (self._drive[:, :known] @ factors).T, (from_factors[:, :known] @ factors).T
        flexibilities = from_state @ (advance[..., 3, None] * drive[:, None]).reshape(
            len(sizes), -1, len(direct)
        )
        flexibilities += direct
        reliefs, start = np.zeros((len(times), len(direct))), np.zeros((len(state), 4, 1))
        start[:, :2, 0], instant = state, 0
        try:
            reliefs[0] = self._newton.step(from_state @ state.ravel() + static[0], direct)
            load = loads[0] + drive @ reliefs[0]
            for instant, kind in enumerate(size.tolist(), 1):
                start[:, 2, 0], start[:, 3, 0] = load, loads[instant] - load
                free = from_state @ (advance[kind] @ start).ravel() + static[instant]
                reliefs[instant] = self._newton.step(free, flexibilities[kind])
                end = loads[instant] + drive @ reliefs[instant]
                start[:, 3, 0], load = end - load, end
                start[:, :2] = advance[kind] @ start
        except NoEquilibrium as fault:
            raise self._lost(fault.spring, times[instant]) from None
        return reliefs.T

    def _spring_displacements(self) -> tuple[Floats, Floats]:
        """As matrices on the oscillators' states and on the patterns' factors."""
        dynamic, static = np.split(self.basis.spring_displacements, [self.modes], axis=1)
        from_state = np.zeros((len(dynamic), self.modes + self.trailing, 2))
        from_state[:, : self.modes, 0], from_state[:, self.modes :, 1] = dynamic, static[:, : self.trailing]
        return from_state.reshape(len(dynamic), -1), static * (not self.trailing)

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
