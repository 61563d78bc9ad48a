"""The ways in which large runs save work, on a beam with closed forms."""

import numpy as np
import pytest

from framecli.analyses.refinement import vibration
from tests.support.decks import results_of

EI, MASS, SPAN = 2e4, 0.08, 6.0
BEAM = {
    "materials": {"m": {"E": 2e8, "density": 8}},
    "sections": {"s": {"material": "m", "A": 0.01, "I": 1e-4}},
    "nodes": {"A": [0, 0], "M": [SPAN / 2, 0], "B": [SPAN, 0]},
    "members": {"AM": ["A", "M", "s"], "MB": ["M", "B", "s"]},
    "supports": {"A": "pinned", "B": "pinned"},
}


def test_more_cases_than_are_solved_at_once_keep_their_own_loads_and_settlements():
    cases = {f"L{k}": [{"node": "M", "fy": -k}, {"support": "B", "uy": 0.01 * (k % 3)}] for k in range(1, 36)}
    found = results_of(BEAM | {"load_cases": cases, "combinations": {"C": {"L2": 2, "L34": -1}}})["cases"]
    sag = {f"L{k}": -k * SPAN**3 / (48 * EI) + 0.005 * (k % 3) for k in range(1, 36)}
    sag["C"] = 2 * sag["L2"] - sag["L34"]
    assert {name: case["displacements"]["M"]["uy"] for name, case in found.items()} == pytest.approx(sag)


def test_modes_are_right_after_a_guess_at_the_shapes_that_they_need(monkeypatch):
    guesses, lowest = [], vibration._lowest_eigenvalue
    monkeypatch.setattr(vibration, "_GUESS_FROM", 0)
    monkeypatch.setattr(vibration, "_lowest_eigenvalue", lambda *a: guesses.append(lowest(*a)) or guesses[-1])
    found = results_of(BEAM | {"analyses": {"m": {"type": "modal", "modes": 3}}})["analyses"]["m"]["omegas"]
    exact = (np.arange(1, 4) * np.pi / SPAN) ** 2 * np.sqrt(EI / MASS)
    assert found == pytest.approx(exact, rel=1e-8)
    assert guesses == pytest.approx([exact[0] ** 2], rel=0.05)
