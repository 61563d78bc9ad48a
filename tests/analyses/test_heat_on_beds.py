"""Heat is no load, yet a bed that resists it gives real forces."""

import numpy as np
import pytest

from tests.support.decks import plane_deck, results_of


def heated(length, member, supports, **heat):
    nodes, members = {"A": [0, 0], "B": [length, 0]}, {"AB": {"nodes": ["A", "B"], **member}}
    return results_of(plane_deck(nodes, members, supports, [{"member": "AB", **heat}]))["cases"]["load"]


def test_a_short_bar_drags_its_bed_along():
    case = heated(2, {"foundation": {"kx": 1000}}, {"A": "fixed"}, temperature=20)
    force = 2e6 * 2e-4 * (1 - 1 / np.cosh(2 * np.sqrt(1000 / 2e6)))
    assert case["reactions"]["A"]["fx"] == pytest.approx(force, rel=1e-9)


def test_a_short_free_footing_curls():
    case = heated(1, {"foundation": {"kx": 1e4, "ky": 1e4}}, {}, gradient_y=20)
    assert case["extremes"]["AB"]["Mz"]["max"] == pytest.approx(1e4 * 2e-4 / 384, rel=2e-3)


@pytest.mark.parametrize("length", [2, 20])
def test_hinges_at_pinned_ends_change_nothing(length):
    bed, supports = {"foundation": {"ky": 1e4}}, {"A": "pinned", "B": "roller"}
    plain = heated(length, bed, supports, gradient_y=20)
    hinged = heated(length, {**bed, "releases": {"i": ["rz"], "j": ["rz"]}}, supports, gradient_y=20)
    assert hinged["reactions"]["A"]["fy"] == pytest.approx(plain["reactions"]["A"]["fy"], rel=1e-9)


def test_heat_that_cancels_along_a_held_bar():
    case = heated(6, {}, {"A": "fixed", "B": "fixed"}, temperature=[-5, 5])
    assert case["extremes"]["AB"]["dx"]["min"] == pytest.approx(-7.5e-5, rel=1e-9)
