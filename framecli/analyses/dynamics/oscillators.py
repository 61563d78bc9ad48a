"""Independent oscillators, q'' + c q' + k q = p, under loads that are linear within each step."""

import numpy as np
from scipy.linalg.lapack import dtbtrs

from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints, transposed

_TERMS = 14  # of the exponential's series, which reach rounding error at the rate below
_RATE = 0.25  # the greatest frequency or damping, times the step, that the series is used for
_STEP_BITS = 34  # steps that agree to this many bits differ only by the rounding of the times


@immutable
class Propagators:
    """Recurrence coefficients on z = (q, q', p at a step's start, its rise), by (step size, oscillator)."""

    advance: Floats  # (2, 4): q and q' at its end
    mean: Floats  # (4,): the mean of q
    mean_square: Floats  # (4, 4): the mean of q'^2, as a quadratic form


def piecewise_exact(stiffness: Floats, damping: Floats, sizes: Floats) -> Propagators:
    """The exact recurrence for a piecewise linear load (Nigam and Jennings, 1969).

    It comes from the matrix exponential, by scaling and squaring, so that no stiffness, damping or step is a
    special case: the closed forms divide by zero for a free body and at critical damping, and cancel for
    short steps.
    """
    step = sizes[:, None]
    rate = np.zeros((len(sizes), len(stiffness), 4, 4))
    rate[..., 0, 1] = rate[..., 1, 2] = step
    rate[..., 1, 0], rate[..., 1, 1], rate[..., 2, 3] = -stiffness * step, -damping * step, 1.0
    fastest = sizes.max() * np.maximum(np.sqrt(stiffness), damping).max(initial=0.0)
    halvings = int(np.ceil(np.log2(max(fastest / _RATE, 1.0))))
    change, mean, square = _short_step(rate / 2.0**halvings)
    for _ in range(halvings):
        whole = change + np.eye(4)
        mean = (mean + mean @ whole) / 2
        square = (square + transposed(whole) @ square @ whole) / 2
        change = 2 * change + change @ change  # apart from the identity, which would swamp a slow oscillator
    return Propagators((change + np.eye(4))[..., :2, :], mean[..., 0, :], square)


def _short_step(rate: Floats) -> tuple[Floats, Floats, Floats]:
    term, change = np.broadcast_to(np.eye(4), rate.shape), np.zeros_like(rate)
    rows = np.zeros((2, *rate.shape[:2], _TERMS, 4))  # q and q' as polynomials in time
    for power in range(_TERMS):
        rows[..., power, :] = np.moveaxis(term[..., :2, :], -2, 0)
        term = term @ rate / (power + 1)
        change += term
    hilbert = 1 / (1.0 + np.arange(_TERMS) + np.arange(_TERMS)[:, None])
    return change, hilbert[:1] @ rows[0], transposed(rows[1]) @ hilbert @ rows[1]


def newmark(stiffness: Floats, damping: Floats, sizes: Floats) -> Propagators:
    """The recurrence of Newmark's constant average acceleration method (Newmark, 1959).

    Equilibrium gives the acceleration at both ends of a step, so none is stored.
    """
    half = sizes[:, None] / 2
    speed = np.stack(np.broadcast_arrays(-stiffness * half, 1.0, half, half / 2), axis=-1)
    speed /= (1 + damping * half + stiffness * half**2)[..., None]
    position, velocity = np.eye(4)[:2]
    travel = half[..., None] * speed
    advance = np.stack([position + 2 * travel, 2 * speed - velocity], axis=-2)
    return Propagators(advance, position + travel, speed[..., None] * speed[..., None, :])


def integrate(propagators: Propagators, size: Ints, start: Floats, loads: Floats) -> Floats:
    """The states (oscillators, steps + 1, 2) from `start` under `loads` (oscillators, steps + 1).

    `size` picks each step's propagator. The recurrence is a banded triangular system, which LAPACK runs.
    """
    count, points = loads.shape
    if not count:
        return np.zeros((0, points, 2))
    advance = per_step(propagators.advance, size)
    right = np.empty((count, points, 2))
    right[:, 0] = start
    right[:, 1:] = advance[..., 2] * loads[:, :-1, None] + advance[..., 3] * np.diff(loads)[..., None]
    band = np.zeros((count, points, 2, 4))
    band[:, :-1, 0, 2:], band[:, :-1, 1, 1:3] = -advance[..., 0], -advance[..., 1]
    states, _ = dtbtrs(band.reshape(-1, 4).T, right.reshape(-1, 1), uplo="L", diag="U", overwrite_b=True)
    return states.reshape(count, points, 2)


def means(propagators: Propagators, size: Ints, states: Floats, loads: Floats) -> tuple[Floats, Floats]:
    """The means of q and of q'^2 over each step, (oscillators, steps)."""
    start = np.concatenate([states[:, :-1], loads[:, :-1, None], np.diff(loads)[..., None]], axis=-1)
    mean, square = per_step(propagators.mean, size), per_step(propagators.mean_square, size)
    weighted = start @ square[:, 0] if square.shape[1] == 1 else np.einsum("nsi,nsij->nsj", start, square)
    return np.einsum("...i,...i", start, mean), np.einsum("...i,...i", start, weighted)


def per_step(values: Floats, size: Ints) -> Floats:
    """Coefficients by (oscillator, step, ...), or (oscillator, 1, ...) where the steps are all alike."""
    return values[size[:1] if (size == size[0]).all() else size].swapaxes(0, 1)


def distinct_sizes(steps: Floats, usual: float) -> tuple[Floats, Ints]:
    """The sizes that differ by more than rounding, and which of them each step is."""
    mantissa, exponent = np.frexp(steps / usual)
    rounded = np.ldexp(np.round(mantissa * 2.0**_STEP_BITS), exponent - _STEP_BITS)
    sizes, index = np.unique(rounded, return_inverse=True)
    return sizes * usual, index
