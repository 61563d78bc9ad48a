import numpy as np
import pytest

from framecli.report.blocks import Numbers
from framecli.report.digits import number_cells


@pytest.mark.parametrize(
    ("values", "cells"),
    [
        ([1234.5678, -0.5, 0.0, -0.0], ["1234.57", "-0.50", "0", "0"]),
        ([36.0, -72.00000000001, 1.5], ["36.0", "-72.0", "1.5"]),
        ([999999.7, -12.0], ["1000000", "-12"]),
        ([-0.000123456789, 2e-5], ["-0.000123457", "0.000020000"]),
        ([5000.0, -3.14e-7, np.nan], ["5000", "-3.1e-07", "-"]),
        ([1.5e12, -2.0, 0.0], ["1.50000e+12", "-2.00000e+00", "0"]),
        ([1e-300], ["1.00000e-300"]),
        ([np.nan], ["-"]),
    ],
)
def test_cells(values, cells):
    assert number_cells(Numbers("x", "", np.array(values))) == cells


def test_an_absent_value_is_blank():
    assert number_cells(Numbers("x", "", np.array([7.0, 2.0]), np.array([False, True]))) == ["", "2"]


@pytest.mark.parametrize("exponent", range(-9, 13))
def test_cells_read_back(exponent):
    random = np.random.default_rng(exponent + 9)
    values = random.uniform(-10, 10, 200) * 10.0 ** (exponent - random.integers(0, 9, 200))
    shown = np.array(number_cells(Numbers("x", "", values)), float)
    assert np.abs(shown - values).max() <= 5.1e-6 * np.abs(values).max()
    assert (np.sign(shown) == np.sign(values)).all()
