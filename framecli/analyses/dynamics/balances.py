"""The checks of a time history, made at every instant: energy, and impulse against change of momentum."""

import numpy as np

from framecli.analyses.checks import worst_ratio
from framecli.analyses.dynamics.motion import Motion, Stretch, midpoints
from framecli.model.analyses.dynamics import Residuals
from framecli.model.arrays import Floats


class _Balance:
    """What is put in, summed step by step, against the change in what is held."""

    def __init__(self) -> None:
        self._carried: Floats | float = 0.0
        self._worst = self._turnover = self._most_held = 0.0

    def add(self, inputs: Floats, held: Floats, turnover: float, most_held: float) -> None:
        """`inputs` is (components, steps), and `held` (components, instants)."""
        misfit = self._carried + np.cumsum(inputs, axis=1) - (held[:, 1:] - held[:, :1])
        self._carried = misfit[:, -1:]
        self._worst = float(np.abs(misfit).max(initial=self._worst))
        self._turnover, self._most_held = self._turnover + turnover, max(self._most_held, most_held)

    @property
    def residual(self) -> float:
        return worst_ratio(self._worst, self._turnover + self._most_held)


class Balances:
    """Integrals over a step come from the integrator's own account of the motion within it, so the balances
    hold however long the step is, and a fault in either account upsets them."""

    def __init__(self, motion: Motion) -> None:
        self._motion, self._basis = motion, motion.basis
        self._energy, self._momentum = _Balance(), _Balance()

    def add(self, stretch: Stretch) -> None:
        self._add_energy(stretch)
        self._add_momentum(stretch)

    def residuals(self) -> Residuals:
        return Residuals({"energy": self._energy.residual, "momentum": self._momentum.residual})

    def _add_energy(self, stretch: Stretch) -> None:
        position, velocity, loads = stretch.states[..., 0], stretch.states[..., 1], stretch.loads
        mean = stretch.mean_coordinates[: len(position)]
        work = (np.diff(loads * position) - np.diff(loads) * mean).sum(axis=0)
        lost = self._motion.damping @ stretch.mean_square_speed * stretch.steps
        kinetic = (self._basis.mass @ velocity * velocity).sum(axis=0) / 2
        held = self._basis.omegas**2 @ position**2 / 2 + kinetic
        # The mean square speed is a difference of terms this large, whose rounding a very long step adds up.
        terms = self._motion.damping * self._basis.omegas**2 @ position[:, 1:] ** 2 @ stretch.steps
        self._energy.add((work - lost)[None], held[None], float(lost.sum() + 1e-8 * terms), float(held.max()))

    def _add_momentum(self, stretch: Stretch) -> None:
        motion, totals, modes = self._motion, self._basis.totals, self._motion.modes
        position, velocity = stretch.states[..., 0], stretch.states[..., 1]
        patterns = slice(modes, modes + len(stretch.factors))
        forces = totals.reacted @ stretch.mean_coordinates + totals.applied @ midpoints(stretch.factors)
        # Damping acts against the ground too, and the reactions do not include it.
        drag = totals.momentum * motion.damping @ np.diff(position)
        beta = motion.analysis.damping.beta
        drag -= beta * totals.reacted[:, patterns] @ np.diff(stretch.coordinates[patterns])
        turnover = totals.force @ (np.abs(stretch.mean_coordinates) + np.abs(stretch.coordinates[:, 1:]))
        most = np.sqrt(totals.mass * (velocity**2).sum(axis=0).max())
        self._momentum.add(
            forces * stretch.steps - drag, totals.momentum @ velocity, turnover @ stretch.steps, most
        )
