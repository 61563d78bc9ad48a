import numpy as np
import pytest
from numpy.polynomial import Polynomial

from framecli.model import extremes as module
from framecli.model.arrays import largest_size
from framecli.model.diagrams import Curves


@pytest.mark.parametrize("by_component_from", [0, np.inf])
def test_extremes_are_at_the_ends_or_the_roots_of_the_slope(monkeypatch, by_component_from):
    """A component of each degree up to five, on 12 members in two cases."""
    monkeypatch.setattr(module, "_BY_COMPONENT_FROM", by_component_from)
    random, coefficients = np.random.default_rng(0), np.zeros((6, 6, 12, 2))
    for degree, member, case in np.ndindex(6, 12, 2):
        line = random.normal() * Polynomial([1.0])
        for root in random.uniform(-0.2, 1.2, degree):
            line *= Polynomial([-root, 1.0])
        coefficients[: degree + 1, degree, member, case] = line.coef
    curves = Curves(np.arange(12), np.zeros(12), np.full(12, 3.0), coefficients)
    found = module.extremes(curves, np.full((6, 2), 1e-13))

    for degree, member, case in np.ndindex(6, 12, 2):
        line = Polynomial(coefficients[: degree + 1, degree, member, case])
        t = np.sort(np.clip([0, 1, *line.deriv().roots().real], 0, 1))
        high, low = t[line(t).argmax()], t[line(t).argmin()]
        assert found[member, degree, :, case] == pytest.approx([line(high), 3 * high, line(low), 3 * low])


@pytest.mark.parametrize("rows", [0, 5, 1000, 1024])
def test_the_largest_size_misses_no_row_and_keeps_nan(rows):
    values = np.random.default_rng(rows).normal(size=(rows, 2, 3))
    values[-1:, 0, 0], values[:1, 0, 1], values[3:4, 1, 1] = -9.0, -8.0, np.nan
    np.testing.assert_array_equal(largest_size(values), np.abs(values).max(axis=0, initial=0.0))
