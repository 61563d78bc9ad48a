"""Newton's method, with a line search where a step changes the active set."""

from collections import Counter
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from framecli.model.arrays import Floats
from framecli.solver.nonlinear.problem import NoEquilibrium, NonlinearProblem, Tangent

P = TypeVar("P", bound=NonlinearProblem)

TOLERANCE = 1e-10  # of a problem's `error`
_ROUNDING = 1e-8  # an error this small that has stopped falling is rounding, and well inside the checks
_STALLED = 0.5  # of the last error
_MOST_ITERATIONS = 60
_MOST_SETBACKS = 4  # iterations on one active set that fail to halve the least error so far
_MOST_VISITS = 2  # to one active set: after more, the steps are going round in circles
_WILD_STRIDE = 5.0  # a correction so long has left the tangent far behind
_FALLING_STRIDE = 0.05  # a step so long may fall far through a stop, and never come back
_SEARCHED = 0.1  # of the slope at the start: a line search ends once so little is left
_MOST_SEARCHES = 30
_PAST_CORNER = 0.02  # of the way to a corner: so little beyond it, a step has seldom passed a second
_MOST_FITTINGS = 8  # three or four will do as a rule
_MOST_RELAXATIONS = 400
_DAMPING = 1e-12, 1e6  # from what is as good as none, to what stops all movement
_DAMPING_RATIO = 4.0


class Gauge(NamedTuple):
    """A quantity that is to be brought to zero, with its derivatives by the step and by the load factor."""

    value: float
    gradient: Floats | float = 0.0
    per_factor: float = 0.0

    def change(self, step: Floats | float, rise: float) -> float:
        return float(np.sum(self.gradient * step)) + self.per_factor * rise


class Corrected(NamedTuple, Generic[P]):
    """A state of equilibrium, and the sum of the steps that led to it."""

    state: P
    step: Floats | float
    iterations: int


def equilibrium(
    state: P,
    control: Callable[[P], Gauge] | None = None,
    tolerance: float = TOLERANCE,
    most_iterations: int = _MOST_ITERATIONS,
    most_setbacks: int = _MOST_SETBACKS,
) -> Corrected[P]:
    """The equilibrium near a state, under its own load, or else under the load that zeroes the `control`.

    The control must be all but zero already. Raises `NoEquilibrium`.
    """
    travelled: Floats | float = 0.0
    previous, least, setbacks = np.inf, np.inf, 0
    visits = Counter([state.active_set])
    for iteration in range(most_iterations):
        error, gauge = state.error, control(state) if control else None
        if is_balanced(error, previous, tolerance) and (gauge is None or abs(gauge.value) <= tolerance):
            return Corrected(state, travelled, iteration)
        setbacks += error > _STALLED * least
        if not np.isfinite(error) or setbacks > most_setbacks:
            break
        step, rise = newton_step(state, gauge)
        trial, share = state.moved(step, rise), 1.0
        if not trial.stride <= _WILD_STRIDE:
            break
        previous, least = error, min(least, error)
        if trial.active_set != state.active_set:
            least, setbacks = np.inf, 0
            visits[trial.active_set] += 1
            if not rise:
                search = _past_first_corner if max(visits.values()) > _MOST_VISITS else _line_search
                trial, share = search(state, trial, step)
            elif visits[trial.active_set] > _MOST_VISITS:
                break
        state, travelled = trial, travelled + share * step
    raise NoEquilibrium(state)


def relaxed(state: P, tolerance: float = TOLERANCE, most_iterations: int = _MOST_RELAXATIONS) -> P:
    """A stable equilibrium from a poor start, such as a slack or a loose one, under the state's own load.

    Each step is damped until it is short and leads downhill, as in the method of Levenberg and Marquardt.
    Damping acts only on the steps, so it leaves no force behind. Raises `NoEquilibrium`.
    """
    damping, previous = _DAMPING[0], np.inf
    visits: Counter[Hashable] = Counter()
    for _ in range(most_iterations):
        error = state.error
        if is_balanced(error, previous, tolerance) and not tangent_of(state).unstable_modes:
            return state
        if error <= tolerance or not np.isfinite(error):  # nothing leads away from an unstable equilibrium
            break
        step, whole, damping = _damped_step(state, _lighter(damping))
        trial = state.moved(step, share=1 / whole.stride) if whole.stride > 1 else whole
        if finer := state.refined_for(trial):
            state, previous = finer, np.inf
            continue
        if trial.active_set != state.active_set:
            visits[trial.active_set] += 1
            if max(visits.values()) > _MOST_VISITS or (state.has_stops and whole.stride > _FALLING_STRIDE):
                trial, _ = _past_first_corner(state, trial, step, 1 / max(whole.stride, 1.0))
            elif trial is whole:
                trial, _ = _line_search(state, trial, step)
        state, previous = trial, error
    raise NoEquilibrium(state)


def descended(state: P, tolerance: float) -> P:
    """A state near the minimum of a smooth energy, by Newton's method with a line search in every step. It is
    only a start for another method, so whatever has been reached is given back."""
    damping = _DAMPING[0]
    for _ in range(_MOST_ITERATIONS):
        if not state.error > tolerance:
            break
        tangent, damping = _stable_tangent(state, _lighter(damping))
        step = tangent.correction
        trial = state.moved(step)
        reach = 1 / max(trial.stride, 1.0)
        trial = state.moved(step, share=reach) if reach < 1 else trial
        state = state.refined_for(trial) or _line_search(state, trial, step, reach)[0]
    return state


def refitted(state: P, control: Callable[[P], Gauge] | None = None, rounds: int = _MOST_FITTINGS) -> P:
    """An equilibrium on a discretisation that is `fitted` to it. Only states that are kept are worth that."""
    for _ in range(rounds):
        if not (near := state.fitted()):
            break
        state = equilibrium(near, control).state
    return state


def is_balanced(error: float, previous: float, tolerance: float) -> bool:
    """Whether an iteration has met its tolerance, or else has stalled at the rounding."""
    return error <= tolerance or _STALLED * previous < error <= _ROUNDING


def tangent_of(state: NonlinearProblem) -> Tangent:
    """A state's tangent. Raises `NoEquilibrium` if it is singular."""
    try:
        return state.tangent
    except np.linalg.LinAlgError:
        raise NoEquilibrium(state) from None


def newton_step(state: NonlinearProblem, gauge: Gauge | None) -> tuple[Floats, float]:
    """The step, and the rise in the load factor that keeps a gauge at zero."""
    tangent = tangent_of(state)
    if gauge is None:
        return tangent.correction, 0.0
    slope = gauge.change(tangent.rate, 1.0)
    if not slope:
        raise NoEquilibrium(state)
    rise = -(gauge.value + gauge.change(tangent.correction, 0.0)) / slope
    return tangent.correction + rise * tangent.rate, rise


def _lighter(damping: float) -> float:
    """The damping to try first, after a step that needed this much."""
    return max(damping / _DAMPING_RATIO**2, _DAMPING[0])


def _stable_tangent(state: NonlinearProblem, damping: float) -> tuple[Tangent, float]:
    """The tangent with the least damping, from this up, that makes it stable; and that damping."""
    while damping < _DAMPING[1]:
        with suppress(np.linalg.LinAlgError):
            tangent = state.linearised(damping)
            if not tangent.unstable_modes:
                return tangent, damping
        damping *= _DAMPING_RATIO
    raise NoEquilibrium(state)


def _damped_step(state: P, damping: float) -> tuple[Floats, P, float]:
    """The step, its end state and its damping: the least, from this up, that makes it stable and short."""
    longest = None
    while True:
        tangent, damping = _stable_tangent(state, damping)
        trial = state.moved(tangent.correction)
        if not trial.stride <= 1 and longest is None:
            # What the elements do inside themselves, no damping of the joints can shorten.
            longest = 1 + 2 * state.moved(0 * tangent.correction).stride
        if trial.stride <= (longest or 1):
            return tangent.correction, trial, damping
        damping *= min(max(trial.stride, 2.0), _DAMPING_RATIO**4)


def _past_first_corner(start: P, end: P, step: Floats, reach: float = 1.0) -> tuple[P, float]:
    """The state just past the first change of active set along a step, and its share of the step. `end` lies
    at the share `reach`.

    Unlike a line search, this feels a rigid stop, and so keeps active sets from going round in circles.
    """
    before, past = 0.0, reach
    for _ in range(_MOST_SEARCHES):
        if past - before <= _PAST_CORNER * past:
            break
        share = (before + past) / 2
        if (trial := start.moved(step, share=share)).active_set == start.active_set:
            before = share
        else:
            past, end = share, trial
    return end, past


def _line_search(start: P, whole: P, step: Floats, reach: float = 1.0) -> tuple[P, float]:
    """The state of least energy along a step, and its share of the step. `whole` lies at the share
    `reach`."""
    states = {0.0: start, reach: whole}

    def slope(share: float) -> float:
        if share not in states:
            states[share] = start.moved(step, share=share)
        return float(step @ states[share].residual)

    share = least_energy(slope, reach)
    return states[share], share


def least_energy(slope_at: Callable[[float], float], reach: float = 1.0) -> float:
    """The share of a step, up to `reach`, at which the energy is least.

    Whole steps can leap to and fro over a narrow stiff range. The slope of the energy is the work of the
    residual on the step, and its zero is found by false position, in the Illinois form.
    """
    first = slope_at(0.0)
    shares, slopes = [0.0, reach], [first, slope_at(reach)]
    if first <= 0 or slopes[1] >= -_SEARCHED * first:
        return reach
    last_side = None
    for _ in range(_MOST_SEARCHES):
        share = shares[0] + (shares[1] - shares[0]) * slopes[0] / (slopes[0] - slopes[1])
        slope = slope_at(share)
        if abs(slope) <= _SEARCHED * first:
            break
        side = int(slope < 0)
        shares[side], slopes[side] = share, slope
        if side == last_side:
            slopes[1 - side] /= 2
        last_side = side
    return share
