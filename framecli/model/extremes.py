"""True maxima and minima of piecewise polynomials, for all members and cases at once.

A polynomial has no more roots on an interval than its Bernstein coefficients have changes of sign. So a
slope with no change has no stationary point, one with a single change has exactly one, which Newton's
method finds inside its bracket, and any other is halved.
"""

from functools import cache
from math import comb

import numpy as np
from numpy.typing import NDArray

from framecli.model.arrays import Floats, Ints
from framecli.model.diagrams import Curves, horner

Signs = NDArray[np.int8]
EXTREMES = ("max", "max_at", "min", "min_at")
_BY_COMPONENT_FROM = 2000  # polynomials of each component
_MOST_HALVINGS = 30
_MOST_NEWTON_STEPS = 60
# In t. Newton's method converges quadratically, so after a step this small the next is lost in rounding.
_LAST_NEWTON_STEP, _LAST_BISECTION = 1e-10, 1e-14


def extremes(curves: Curves, noise: Floats) -> Floats:
    """The extremes (members, components, EXTREMES, cases). Values within `noise` (components, cases) of each
    other tie, and the first along the member wins, so that rounding does not choose the place."""
    coefficients = curves.coefficients
    shape = coefficients.shape[1:]
    # NumPy is slow to broadcast along a short axis, such as that of the cases.
    noise = np.broadcast_to(noise, shape[::2])[:, None].repeat(shape[1], axis=1)
    start_at, end_at = (own[:, None].repeat(shape[2], axis=1) for own in (curves.start, curves.end))
    inner, t, inner_value = _turning_points(coefficients, noise)
    component, piece, case = np.unravel_index(inner, shape)
    inner_at = curves.start[piece] + (curves.end - curves.start)[piece] * t

    first = curves.first_pieces
    owner = np.cumsum(np.diff(curves.member, prepend=-1) > 0) - 1
    inner_owner = np.ravel_multi_index((component, owner[piece], case), (shape[0], len(first), shape[2]))
    starts, ends = coefficients[0], coefficients.sum(axis=0)
    found = []
    for sign, best, improves in ((1.0, np.maximum, np.greater_equal), (-1.0, np.minimum, np.less_equal)):
        peak = _by_member(best, best(starts, ends), first)
        best.at(peak.reshape(-1), inner_owner, inner_value)
        enough = peak - sign * noise[:, : len(first)]
        level = enough if len(first) == len(owner) else enough[:, owner]
        at = np.where(improves(ends, level), end_at, np.inf)
        at = _by_member(np.minimum, np.where(improves(starts, level), start_at, at), first)
        ties = improves(inner_value, enough.reshape(-1)[inner_owner])
        np.minimum.at(at.reshape(-1), inner_owner[ties], inner_at[ties])
        found += [peak, at]
    return np.stack(found).transpose(2, 1, 0, 3)


def _turning_points(coefficients: Floats, noise: Floats) -> tuple[Ints, Floats, Floats]:
    """Which of some polynomials (powers, components, ...) turn inside their piece, at what t, and the value.

    Where there are many, each component is taken to its own degree, since most are straight lines.
    """
    count, found = coefficients[0, 0].size, []
    by_component = count >= _BY_COMPONENT_FROM
    for own in (slice(k, k + 1) for k in range(len(noise))) if by_component else [slice(0, None)]:
        flat = coefficients[:, own].reshape(len(coefficients), -1)
        while by_component and len(flat) > 2 and not flat[-1].any():
            flat = flat[:-1]
        which, t = stationary_points(flat, noise[own].ravel())
        found.append((own.start * count + which, t, horner(flat.take(which, axis=1), t)))
    which, t, values = (np.concatenate(part) for part in zip(*found, strict=True))
    return which, t, values


def _by_member(operation: np.ufunc, values: Floats, first: Ints) -> Floats:
    reduced = values if len(first) == values.shape[1] else operation.reduceat(values, first, axis=1)
    return np.ascontiguousarray(reduced)


def stationary_points(coefficients: Floats, noise: Floats) -> tuple[Ints, Floats]:
    """Where polynomials (powers, count) turn on 0 < t < 1: which, and t. A slope under `noise` is flat."""
    degree = len(coefficients) - 1
    if degree < 2:
        return np.zeros(0, np.int64), np.zeros(0)
    slope_control, left_half, right_half = _bernstein(degree)
    control = slope_control @ coefficients
    which = np.flatnonzero((control.max(axis=0) > noise) & (control.min(axis=0) < -noise))
    if degree == 2 or not len(which):  # a straight slope is its own control polygon
        first, last = control[0, which], control[-1, which]
        return which, first / (first - last)
    control, low, width = control.take(which, axis=1), np.zeros(len(which)), 1.0
    brackets, exact = [], []
    for halving in range(_MOST_HALVINGS + 1):
        limit = noise[which]
        signs = (control > limit).view(np.int8) - (control < -limit).view(np.int8)
        changes, last_sign = _sign_changes(signs)
        is_several = (changes > 1) & (halving < _MOST_HALVINGS)
        single, several = np.flatnonzero((changes > 0) & ~is_several), np.flatnonzero(is_several)
        guess = low + width * _polygon_root(control, signs)
        brackets.append((which[single], low[single], low[single] + width, guess[single], last_sign[single]))
        if not len(several):
            break
        which, low, control, width = which[several], low[several], control.take(several, axis=1), width / 2
        left, right = left_half @ control, right_half @ control
        on_cut = np.abs(right[0]) <= noise[which]
        exact.append((which[on_cut], low[on_cut] + width))
        which, low, control = np.tile(which, 2), np.concatenate([low, low + width]), np.hstack([left, right])
    which, low, high, guess, rising = (np.concatenate(part) for part in zip(*brackets, strict=True))
    slopes = coefficients[1:].take(which, axis=1) * np.arange(1, degree + 1)[:, None] * rising
    exact.append((which, _rising_root(slopes, low, high, guess)))
    return np.concatenate([which for which, _ in exact]), np.concatenate([t for _, t in exact])


def _sign_changes(signs: Signs) -> tuple[Signs, Signs]:
    """How often each column changes sign, and its last sign. Zeros do not count."""
    changes, last = np.zeros((2, signs.shape[1]), np.int8)
    for row in signs:
        changes += row * last < 0
        last = row + last * (row == 0)
    return changes, last


def _polygon_root(control: Floats, signs: Signs) -> Floats:
    """Where control polygons with one change of sign cross zero: near the root, and on it for a line. If a
    corner is on zero there may be no crossing, and then this is the middle."""
    roots = np.full(control.shape[1], 0.5)
    for side in range(len(control) - 1):
        which = np.flatnonzero(signs[side] * signs[side + 1] < 0)
        before, after = control[side][which], control[side + 1][which]
        roots[which] = (side + before / (before - after)) / (len(control) - 1)
    return roots


def _rising_root(polynomial: Floats, low: Floats, high: Floats, guess: Floats) -> Floats:
    """Newton's method, falling back on bisection, for polynomials that cross zero once, upwards."""
    slope = polynomial[1:] * np.arange(1, len(polynomial))[:, None]
    roots, t, open_ = guess.copy(), guess, np.arange(len(guess))
    for _ in range(_MOST_NEWTON_STEPS):
        if not len(open_):
            break
        value = horner(polynomial, t)
        low, high = np.where(value < 0, t, low), np.where(value > 0, t, high)
        with np.errstate(divide="ignore", invalid="ignore"):
            step = t - value / horner(slope, t)
        inside = (step >= low) & (step <= high)
        step = np.where(inside, step, (low + high) / 2)
        roots[open_] = step
        moving = np.abs(step - t) > np.where(inside, _LAST_NEWTON_STEP, _LAST_BISECTION)
        t = step
        if not moving.all():
            kept = np.flatnonzero(moving)
            t, low, high, open_ = t[kept], low[kept], high[kept], open_[kept]
            polynomial, slope = polynomial.take(kept, axis=1), slope.take(kept, axis=1)
    return roots


@cache
def _bernstein(degree: int) -> tuple[Floats, Floats, Floats]:
    """The matrices from powers to the slope's control points, and from those to each half's."""
    n = degree - 1
    control = np.zeros((degree, degree + 1))
    control[:, 1:] = [[(k + 1) * comb(i, k) / comb(n, k) for k in range(degree)] for i in range(degree)]
    left = np.array([[comb(i, k) / 2**i for k in range(degree)] for i in range(degree)])
    return control, left, left[::-1, ::-1].copy()
