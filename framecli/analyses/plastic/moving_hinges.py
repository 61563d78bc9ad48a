"""The differential equation of the moving hinges, and its integration by Radau IIA collocation.

A hinge that yields at the rate r at the place t acts through its moments r t^p, one for each power of its
yield function. All else is linear in those, so the hinges' places are the only unknowns of a step.

The equation is stiff near a mechanism. The hinges then hurry to the places that suit it, and creep on from
there while their rotations grow a thousandfold. An irregular space frame spends most of its path so, as
unlimited torsion stops many mechanisms that are all but complete. Hence an implicit method (Hairer and
Wanner, 1999).
"""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev, legendre

from framecli.analyses.plastic.critical_sections import monomials
from framecli.immutable import immutable
from framecli.model.arrays import Floats, transposed

Interpolant = Callable[[float], Floats]  # of the progress along the path

OVERRUN = 0.2  # how far a step may carry a peak off its piece
_STAGES = 10  # many, as the order is cheap here and each step means a search for events
_TOLERANCE = 1e-9  # of a capacity, on a bound that overstates the error of a step tenfold or more
_ROUNDING = 1e-15  # of the terms that sum to a yield function, which near a mechanism are huge and cancel
_MOST_NEWTON_STEPS = 8
_LAST_NEWTON_STEP = 1e-9  # of a piece: the error that it leaves is its square
_SHRINK, _GROW, _SAFETY = 0.2, 5.0, 0.8  # the usual bounds on a change of step, and its margin
_MOST_REJECTIONS = 20  # in a row, by when the step is lost in rounding


@immutable
class MovingHinges:
    """The rate problem condensed onto the moving hinges' moments, by hinge and then by power."""

    t: Floats  # (hinges,) at the start
    f: Floats  # (moments,): the coefficients of the hinges' yield functions at the start
    matrix: Floats  # (moments, moments) and
    b: Floats  # (moments,): the quadratic programme for the rates
    rise: Floats  # (moments,): the rate of `f` if these hinges did not yield
    per_moment: Floats  # (moments, moments): what their yielding adds to that

    def moment_rates(self, t: Floats) -> Floats:
        """The rates of the moments with the hinges at some places."""
        values = self._basis(t)
        return values @ np.linalg.solve(self._matrix_at(values), self.b @ values)

    def steps(self, size: float) -> Iterator[tuple[Interpolant, float, float]]:
        """The steps: an interpolant of the moments, and its range of progress. `size` is a first try."""
        start, moments, t, rejections = 0.0, np.zeros(len(self.b)), self.t, 0
        while rejections < _MOST_REJECTIONS:
            terms = start * np.abs(self.rise) + np.abs(self.per_moment) @ np.abs(moments)
            places, series, error = self._step(
                self.f + start * self.rise + self.per_moment @ moments, t, size
            )
            error /= _TOLERANCE + _ROUNDING * terms.max()
            rejections += 1
            if error <= 1:
                path = _interpolant(moments, series, start, size)
                yield path, start, start + size
                start, moments, t, rejections = start + size, path(start + size), places, 0
            size *= np.clip(_SAFETY / max(error, _ROUNDING) ** (1 / _STAGES), _SHRINK, _GROW)

    def _step(self, f: Floats, t: Floats, size: float) -> tuple[Floats, Floats, float]:
        """The places at the end of a step, the Chebyshev series of the mean rates, and the error in f.

        Newton's method finds the places at which the yield functions are level in every stage.
        """
        weights, to_series = _collocation()
        places, count = np.tile(t, (_STAGES, 1)), _STAGES * len(t)
        coupling = np.kron(size * weights, np.ones((len(t), len(t))))
        for _ in range(_MOST_NEWTON_STEPS):
            slopes = self._basis(places, 1)
            rates, gradient = self._linearised(self._basis(places), slopes)
            stages = (f + size * weights @ (self.rise + rates @ self.per_moment.T))[:, None]
            jacobian = coupling * (
                transposed(slopes).reshape(count, -1) @ self.per_moment @ np.hstack(list(gradient))
            )
            jacobian += np.diag((stages @ self._basis(places, 2)).ravel())
            try:
                shift = -np.linalg.solve(jacobian, (stages @ slopes).ravel()).reshape(places.shape)
            except np.linalg.LinAlgError:
                break
            places += shift
            if not np.abs(places - 0.5).max() <= 0.5 + OVERRUN:
                break
            if np.abs(shift).max() < _LAST_NEWTON_STEP:
                series = to_series @ (rates + (gradient @ shift[..., None])[..., 0])
                # The last term of a series bounds those that are left out.
                return places[-1], series, size * float(np.abs(self.per_moment @ series[-1]).max())
        return t, np.zeros(0), np.inf

    def _linearised(self, values: Floats, slopes: Floats) -> tuple[Floats, Floats]:
        """The moments' rates in each stage, and their gradient by the places, (stages, moments, hinges)."""
        matrix = self._matrix_at(values)
        rates = np.linalg.solve(matrix, (self.b @ values)[..., None]).astype(float)
        moments, carried = (values @ rates)[..., 0], slopes * transposed(rates)
        tilt = (self.b - moments @ self.matrix)[:, None] @ slopes
        unbalanced = tilt * np.eye(len(self.t)) - transposed(values) @ self.matrix @ carried
        return moments, carried + values @ np.linalg.solve(matrix, unbalanced)

    def _matrix_at(self, values: Floats) -> Floats:
        return transposed(values) @ self.matrix @ values + _ROUNDING * np.eye(len(self.t))

    def _basis(self, t: Floats, derivative: int = 0) -> Floats:
        """The moments (..., moments, hinges) of a unit of yielding at each hinge, or a derivative."""
        count = len(self.t)
        own = monomials(t, len(self.b) // count, derivative)
        return (own[..., None] * np.eye(count)[:, None]).reshape(*t.shape[:-1], -1, count)


def _interpolant(moments: Floats, series: Floats, start: float, size: float) -> Interpolant:
    def at(progress: float) -> Floats:
        angle = np.arccos(min(2 * (progress - start) / size - 1, 1.0))
        return moments + (progress - start) * (np.cos(angle * np.arange(_STAGES)) @ series)

    return at


@cache
def _collocation() -> tuple[Floats, Floats]:
    """Matrices from the stages' rates to their increments in a unit step, and to the mean rate's series."""
    nodes = legendre.legroots(np.append(np.zeros(_STAGES - 1), [-1.0, 1.0]))
    fit = np.linalg.inv(chebyshev.chebvander(nodes, _STAGES - 1))
    weights = chebyshev.chebvander(nodes, _STAGES) @ chebyshev.chebint(fit, lbnd=-1, scl=0.5)
    return weights.astype(float), fit @ (weights / ((nodes[:, None] + 1) / 2))
