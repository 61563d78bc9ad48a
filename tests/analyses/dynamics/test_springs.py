import numpy as np
import pytest
from scipy.integrate import solve_ivp

from framecli.errors import ConvergenceError
from tests.support.decks import plane_deck, results_of
from tests.support.vibrating import MASS, OMEGA, STIFFNESS, assert_close, chain, history, oscillator

YIELD = 0.01
PLASTIC = {"k": STIFFNESS, "yield": STIFFNESS * YIELD}


def struck(deck, speed, node="A", **keys):
    return history(
        deck, initial={"velocities": {node: {"ux": speed}}}, **{"dt": 0.001, "duration": 1, **keys}
    )


def test_the_elastoplastic_peak_after_a_blow():
    result, peak = struck(oscillator(PLASTIC), 0.2), YIELD / 2 + 0.2**2 / (2 * OMEGA**2 * YIELD)
    assert result["max"]["displacements"]["A"]["ux"] == pytest.approx(peak, rel=2e-5)
    assert result["min"]["reactions"]["A"]["fx"] == pytest.approx(-PLASTIC["yield"])
    spring = {"peak": peak, "ductility": peak / YIELD, "set": peak - YIELD}
    assert result["springs"]["A"]["ux"] == pytest.approx(spring, rel=2e-5)
    assert result["warnings"] == ""


def test_a_spring_that_does_not_yield_is_linear():
    found, linear = (struck(oscillator(k), 0.01, method="newmark", dt=0.01) for k in (PLASTIC, STIFFNESS))
    assert_close(found["histories"]["A"]["ux"], linear["histories"]["A"]["ux"])


def test_a_hardening_curve_against_a_general_integrator():
    result = struck(oscillator({"curve": [[0.01, 1], [0.02, 3]]}), 0.4)

    def rates(_, state):
        return state[1], -np.sign(state[0]) * max(100 * abs(state[0]), 200 * abs(state[0]) - 1) / MASS

    exact = solve_ivp(rates, (0, 1), [0, 0.4], t_eval=result["time"], rtol=1e-9, atol=1e-12).y[0]
    assert exact.max() > 0.02  # past the last point
    assert_close(result["histories"]["A"]["ux"], exact, 2e-4)


def test_a_plastic_hinge_with_no_mass_of_its_own():
    supports = {"A": {"fix": "pinned", "springs": {"rz": {"k": 9000, "yield": 30}}}}
    deck = plane_deck(
        {"A": [0, 0], "B": [0, 3]}, {"AB": ["A", "B"]}, supports, [], masses={"B": {"ux": MASS}}
    )
    result, force = struck(deck, 1.0, "B", dt=0.0002, duration=0.3), 30 / 3
    elastic = force * (3**3 / (3 * 2e4) + 3**2 / 9000)
    assert result["max"]["displacements"]["B"]["ux"] == pytest.approx(
        elastic / 2 + MASS / (2 * force), rel=1e-5
    )
    assert result["max"]["end_forces"]["AB"]["i"]["mz"] == pytest.approx(30)
    assert result["max"]["reactions"]["A"]["mz"] == pytest.approx(30)


def test_the_reaction_never_passes_the_yield_force_under_rayleigh_damping():
    result = struck(oscillator(PLASTIC), 0.3, damping={"beta": 0.01})
    assert result["min"]["reactions"]["A"]["fx"] == pytest.approx(-PLASTIC["yield"])


def test_a_skew_spring_yields_along_its_own_axis():
    deck = oscillator() | {"masses": {"A": MASS}, "nodes": {"A": [0, 0], "B": [3**0.5, 1]}}
    deck["supports"] = {
        "A": {"fix": ["uy"], "springs": {"ux": PLASTIC}, "angle": 30},
        "B": {"fix": ["uy"], "angle": 30},
    }
    least = struck(deck, 0.2)["min"]
    assert least["support_reactions"]["A"]["fx"] == pytest.approx(-PLASTIC["yield"])
    assert least["reactions"]["A"]["fy"] == pytest.approx(-PLASTIC["yield"] / 2)


def test_yielding_where_there_is_no_mass_does_not_converge():
    deck = chain([1])
    deck["nodes"]["far"] = [5, 0]
    deck["supports"]["far"] = {"fix": ["uy"], "springs": {"ux": {"k": 10, "yield": 0.5}}}
    deck["load_cases"]["load"] = [{"node": "far", "fx": 1}]
    with pytest.raises(ConvergenceError, match=r"at 0.6 s, worst in the spring at far \(ux\)"):
        history(deck, [[0, 0], [1, 1]], dt=0.1)


def test_static_cases_use_the_first_slope_with_a_warning():
    results = results_of(oscillator({"curve": [[0, 0], [0.01, 1], [0.02, 3]]}, force=5))
    assert results["cases"]["load"]["displacements"]["A"]["ux"] == pytest.approx(0.05)
    assert "first slope is used in load" in results["warnings"][0]
