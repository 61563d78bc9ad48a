"""The elastic response spectrum of an accelerogram (Nigam and Jennings, 1969)."""

import numpy as np

from framecli.analyses.dynamics.oscillators import distinct_sizes, integrate, piecewise_exact
from framecli.model.analyses.spectrum import RecordSpectrum
from framecli.model.arrays import Floats, ranges

_STEPS_A_PERIOD = 32  # a cubic between steps then finds a peak to about 4e-6
_MOST_PARTS = 256  # of one interval of the record; a stiffer oscillator all but follows the ground
_CHUNK = 100_000  # steps at once


def record_spectrum(times: Floats, ground: Floats, periods: Floats, damping: float) -> RecordSpectrum:
    """The spectrum of a ground acceleration that is linear between its points, and zero after them."""
    peak = int(np.abs(ground).argmax())
    omegas = np.divide(2 * np.pi, periods, out=np.zeros_like(periods), where=periods > 0)
    displacements = np.array([_peak(times, ground, omega, damping) if omega else 0.0 for omega in omegas])
    accelerations = np.where(periods > 0, omegas**2 * displacements, abs(ground[peak]))
    return RecordSpectrum(
        damping,
        periods,
        accelerations,
        omegas * displacements,
        displacements,
        float(abs(ground[peak])),
        float(times[peak]),
    )


def _peak(times: Floats, ground: Floats, omega: float, damping: float) -> float:
    parts = np.clip(np.ceil(np.diff(times) * omega * _STEPS_A_PERIOD / (2 * np.pi)), 1, _MOST_PARTS)
    stride = max(1, _CHUNK // int(parts.max()))
    state, peak = np.zeros((1, 2)), 0.0
    for first in range(0, len(parts), stride):
        rows = slice(first, first + stride + 1)
        steps, loads = _divided(times[rows], -ground[rows], parts[first : first + stride])
        sizes, size = distinct_sizes(steps, steps.max() or 1.0)
        propagators = piecewise_exact(np.array([omega**2]), np.array([2 * damping * omega]), sizes)
        states = integrate(propagators, size, state, loads[None])[0]
        state, peak = states[-1:], max(peak, _peak_between(states, steps, omega))
    return max(peak, _free_peak(state[0], omega, damping))


def _divided(times: Floats, loads: Floats, parts: Floats) -> tuple[Floats, Floats]:
    part, interval = ranges(np.zeros(len(parts), np.int64), parts.astype(np.int64))
    between = loads[interval] + np.diff(loads)[interval] * part / parts[interval]
    return (np.diff(times) / parts)[interval], np.r_[between, loads[-1]]


def _peak_between(states: Floats, steps: Floats, omega: float) -> float:
    """The peak displacement, read from a cubic within any step where the velocity changes sign."""
    position, velocity = states.T
    turn = np.flatnonzero((velocity[:-1] * velocity[1:] < 0) & (omega * steps < 1))
    first, last = velocity[turn] * steps[turn], velocity[turn + 1] * steps[turn]
    rise = np.diff(position)[turn]
    at = first / (first - last)
    square, cube = 3 * rise - 2 * first - last, first + last - 2 * rise
    cubic = position[turn] + at * (first + at * (square + at * cube))
    return float(np.abs(np.r_[position, cubic]).max())


def _free_peak(state: Floats, omega: float, damping: float) -> float:
    """The first peak after the record ends, which is the greatest of them."""
    position, velocity = state
    damped = omega * np.sqrt(1 - damping**2)
    angle = np.arctan2(velocity * damped, omega * (omega * position + damping * velocity)) % np.pi
    undamped = position * np.cos(angle) + (velocity + damping * omega * position) / damped * np.sin(angle)
    return float(abs(undamped) * np.exp(-damping * omega * angle / damped))
