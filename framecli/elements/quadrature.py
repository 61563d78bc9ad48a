"""Functions on a piece of member, held as their values at Gauss-Lobatto points."""

from functools import cache, cached_property
from math import comb

import numpy as np
from numpy.polynomial import legendre

from framecli.immutable import immutable
from framecli.model.arrays import Floats

# A prismatic member's deflection under a linear load is a quintic, so six points hold it exactly.
PRISMATIC_POINTS = 6
# Tapers, arcs and foundations are cut into pieces short enough for this many points to reach rounding error.
SMOOTH_POINTS = 14
GAUSS_POINTS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)  # the two that are exact for a cubic


@immutable
class QuadratureRule:
    """A quadrature and interpolation rule on 0 <= t <= 1. Arrays of values have the points along axis 0."""

    points: Floats
    weights: Floats
    running_integral: Floats
    to_legendre: Floats
    legendre_to_powers: Floats

    def integrate(self, values: Floats) -> Floats:
        """The integrals from 0 to each point."""
        return transform(self.running_integral, values)

    def integral_where_negative(self, values: Floats) -> Floats:
        """The `running_integral` (points, pieces, points) over just those parts of each piece where a
        function with these values is not positive. Between two points its zero is interpolated."""
        counts, running = values <= 0, self.running_integral
        steps = np.diff(running, axis=0)[:, None] * counts[:-1, :, None]
        point, piece = np.nonzero(counts[:-1] != counts[1:])
        before, after = values[point, piece], values[point + 1, piece]
        zero = self.points[point] + np.diff(self.points)[point] * before / (before - after)
        beyond = running[point + 1] - legendre.legvander(2 * zero - 1, len(running)) @ self._to_integral
        steps[point, piece] += np.where(counts[point + 1, piece, None], beyond, -beyond)
        return np.concatenate([np.zeros_like(steps[:1]), np.cumsum(steps, axis=0)])

    def slope_matrix(self, t: Floats) -> Floats:
        """The matrix from values at the points to the slopes of their polynomial at places t from 0 to 1."""
        return np.asarray(2 * legendre.legval(2 * t - 1, legendre.legder(self.to_legendre)).T, float)

    def powers(self, values: Floats) -> Floats:
        """Coefficients of the interpolating polynomial, lowest power first."""
        # In one step the rounding of the large alternating entries would not cancel.
        return transform(self.legendre_to_powers, transform(self.to_legendre, values))

    @cached_property
    def _to_integral(self) -> Floats:
        """The matrix from values at the points to the Legendre coefficients of their integral from 0."""
        return np.asarray(legendre.legint(self.to_legendre, lbnd=-1) / 2, float)


def transform(matrix: Floats, values: Floats) -> Floats:
    """Apply a matrix along axis 0."""
    return (matrix @ values.reshape(len(values), -1)).reshape(len(matrix), *values.shape[1:])


@cache
def lobatto(count: int) -> QuadratureRule:
    degree = count - 1
    last = np.eye(count)[-1]
    slope, bend = legendre.legder(last), legendre.legder(last, 2)
    inner = legendre.legroots(slope)
    inner -= legendre.legval(inner, slope) / legendre.legval(inner, bend)
    x = np.concatenate([[-1.0], inner, [1.0]])
    to_legendre = np.linalg.inv(legendre.legvander(x, degree))
    running = legendre.legvander(x, count) @ legendre.legint(to_legendre, lbnd=-1) / 2
    running[0] = 0.0
    powers = [[(-1) ** (n + k) * comb(n, k) * comb(n + k, k) for n in range(count)] for k in range(count)]
    return QuadratureRule((x + 1) / 2, running[-1], running, to_legendre, np.array(powers, float))
