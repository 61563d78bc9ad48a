"""Modes and buckling about a state with large displacements."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.special import jn_zeros

from framecli.analyses.run import solve
from framecli.errors import DeckError, UnstableError
from tests.support.cables import LEVEL, WEIGHT, cable, cable_deck
from tests.support.decks import model_of, plane_deck, results_of

HELD = {"type": "nonlinear", "case": "load"}


def omegas(deck, count, **keys):
    deck["analyses"] = {**deck.get("analyses", {}), "m": {"type": "modal", "modes": count, **keys}}
    return 2 * np.pi * np.array(results_of(deck, cases=["m"])["analyses"]["m"]["frequencies"])


def test_a_taut_string_has_its_harmonics_in_both_planes():
    deck = cable_deck({"A": [0, 0, 0], "B": [6, 0, 8]}, {"c": cable("A", "B", tension=25)}, "AB", [])
    unstretched = 10 / 1.0025
    first = np.pi * np.sqrt(25 / (10 * unstretched))
    assert omegas(deck, 8) == pytest.approx(first * np.arange(1, 5).repeat(2), rel=1e-7)


@pytest.mark.parametrize("irvine", [10, 100])
def test_a_shallow_cable_has_irvines_frequencies(irvine):
    H = 1e3  # a sag of 1/800, at which his theory is good to 1e-4
    EA = irvine * H / (10 / H) ** 2
    length = brentq(lambda L: H * L / EA + 2 * H * np.arcsinh(L / 2 / H) - 10, 9, 11, xtol=1e-15)
    deck = cable_deck(LEVEL, {"c": cable("A", "B", length=length)}, "AB", WEIGHT, E=EA, analyses={"n": HELD})
    half = brentq(lambda x: np.tan(x) - x + 4 * x**3 / irvine, np.pi / 2 + 1e-6, 1.5 * np.pi - 1e-6)
    expected = np.sort([2 * half, 2 * np.pi]) * np.sqrt(H) / 10
    assert omegas(deck, 2, preload="n") == pytest.approx(expected, rel=1e-4)


def test_a_hanging_chain_swings_as_bessels_function():
    deck = cable_deck({"A": [0, 0], "B": [0, -10]}, {"c": cable("A", "B")}, "A", WEIGHT, E=1e8)
    assert omegas(deck, 3, preload="load") == pytest.approx(jn_zeros(0, 3) / 2 / np.sqrt(10), rel=1e-5)


def test_a_mass_on_a_weightless_wire_is_the_same_as_a_load_or_at_a_node():
    whole = cable_deck(LEVEL, {"c": cable("A", "B", length=11)}, "AB", [{"member": "c", "fy": -3, "at": 4}])
    parts = {"c": cable("A", "M", length=4), "d": cable("M", "B", length=7)}
    cut = cable_deck(LEVEL | {"M": [4, 0]}, parts, "AB", [{"node": "M", "fy": -3}])
    keys = {"preload": "load", "mass_from": {"load": 1}, "gravity": 1}
    assert omegas(whole, 5, **keys) == pytest.approx(omegas(cut, 5, **keys), rel=1e-7)


def strut(load, **more):
    deck = plane_deck(
        {"A": [0, 0], "B": [4, 0]},
        {"AB": ["A", "B"]},
        {"A": "pinned", "B": ["uy"]},
        [{"node": "B", "fx": -load}],
        **more,
    )
    deck["materials"]["m"]["density"], deck["sections"]["s"]["A"] = 1e-3, 1e3
    deck["load_cases"]["more"] = [{"node": "B", "fx": -100}]
    return deck


EULER = np.pi**2 * 2e4 / 16


def test_a_strut_vibrates_and_buckles_as_its_thrust_allows():
    deck = strut(
        EULER / 2, analyses={"n": HELD, "b": {"type": "buckling", "case": "more", "preload": "n", "modes": 3}}
    )
    n = np.arange(1, 5)
    assert omegas(deck, 4, preload="n") == pytest.approx(
        (n * np.pi / 4) ** 2 * np.sqrt(2e4 * (1 - 0.5 / n**2)), rel=1e-6
    )
    found = results_of(deck, cases=["b"])["analyses"]["b"]
    assert found["factors"] == pytest.approx((n[:3] ** 2 - 0.5) * EULER / 100, rel=1e-6)
    assert found["effective_lengths"]["AB"]["Kz"] == pytest.approx(1, rel=1e-6)
    assert "multiplies the forces that more adds" in found["notes"][0]


def test_under_a_small_load_they_are_the_linear_ones():
    nodes = {"A": [0, 0], "B": [0, 4], "C": [6, 5], "D": [6, 0]}
    members = {
        "AB": {"nodes": ["A", "B"], "rigid_ends": {"j": 0.3}},
        "BC": {"nodes": ["B", "C"], "springs": {"j": {"rz": 5e3}}, "offsets": {"i": [0, 0.2]}},
        "DC": {"nodes": ["D", "C"], "type": "truss"},
    }
    deck = plane_deck(
        nodes, members, {"A": "fixed", "D": "pinned"}, [{"node": "B", "fy": -1e-6}], masses={"C": 2}
    )
    deck["materials"]["m"]["density"] = 8
    deck["load_cases"]["more"] = [{"node": "B", "fy": -100}, {"node": "C", "fy": -50}]
    requests = {"m": {"type": "modal", "modes": 5}, "b": {"type": "buckling", "case": "more"}}
    deck["analyses"] = (
        {"n": HELD} | requests | {f"{key}n": own | {"preload": "n"} for key, own in requests.items()}
    )
    found = results_of(deck)["analyses"]
    assert found["mn"]["frequencies"] == pytest.approx(found["m"]["frequencies"], rel=1e-6)
    assert found["mn"]["mass_ratios"]["x"] == pytest.approx(found["m"]["mass_ratios"]["x"], abs=1e-5)
    assert found["bn"]["factors"] == pytest.approx(
        found["b"]["factors"], rel=2e-3
    )  # which leave out the shortening


def test_a_cantilever_that_has_turned_as_a_whole_keeps_its_frequencies():
    turn = [{"support": "A", "rx": 0.3, "ry": -0.9, "rz": 0.5}]
    deck = plane_deck(
        {"A": [0, 0, 0], "B": [4, 0, 0]}, {"AB": ["A", "B"]}, {"A": "fixed"}, turn, analyses={"n": HELD}
    )
    deck["materials"]["m"]["density"] = 8
    assert omegas(deck, 6, preload="n") == pytest.approx(omegas(deck, 6), rel=1e-6)


def test_a_beam_buckles_sideways_under_a_load_at_its_tip():
    deck = plane_deck({"A": [0, 0, 0], "B": [4, 0, 0]}, {"AB": ["A", "B"]}, {"A": "fixed"}, [])
    deck["sections"]["s"] |= {"I": 1e3, "A": 1e3}
    deck["load_cases"]["tip"] = [{"node": "B", "fz": -1}]
    deck["analyses"] = {"n": HELD, "b": {"type": "buckling", "case": "tip", "preload": "n"}}
    factors = results_of(deck, cases=["b"])["analyses"]["b"]["factors"]
    assert factors == pytest.approx([4.012599 * np.sqrt(1e4 * 1.6e3) / 16], rel=1e-5)  # Prandtl


def test_a_post_between_taut_guys_tips_over_on_their_stiffness():
    nodes = {"O": [0, 0], "T": [0, 4], "L": [-5, 4], "R": [5, 4]}
    guys = {"left": cable("L", "T", tension=1), "right": cable("T", "R", tension=1)}
    deck = cable_deck(nodes, guys | {"post": ["O", "T", "beam"]}, "OLR", [{"node": "T", "fy": -1}])
    deck["sections"]["wire"]["A"], deck["sections"]["beam"]["A"] = 0.01, 1e6
    deck["analyses"] = {"b": {"type": "buckling", "case": "load"}}
    assert results_of(deck, cases=["b"])["analyses"]["b"]["factors"] == pytest.approx(
        [2 * 101 / 5 * 4], rel=1e-6
    )


def test_a_slack_cable_has_no_modes():
    with pytest.raises(DeckError, match="cable c is slack"):
        omegas(cable_deck(LEVEL, {"c": cable("A", "B", length=11)}, "AB", []), 1)


def test_an_unstable_preload_is_refused():
    past = {
        "type": "nonlinear",
        "case": "load",
        "until": {"node": "B", "ux": -1.5 * EULER * 4 / 2e11},
        "steps": 1,
    }
    with pytest.raises(UnstableError, match="unstable equilibrium"):
        omegas(strut(1, analyses={"n": past}), 1, preload="n")


def test_second_order_refuses_such_a_preload():
    analysis = {"type": "second_order", "case": "more", "preload": "n"}
    with pytest.raises(DeckError, match="n has large displacements"):
        solve(model_of(strut(1, analyses={"n": HELD, "a": analysis})))


def test_a_boom_buckles_though_its_stay_is_slack_until_loaded():
    nodes, members = (
        {"A": [0, 0], "B": [10, 0], "C": [0, 5]},
        {"boom": ["A", "B", "beam"], "c": cable("C", "B")},
    )
    deck = cable_deck(nodes, members, "AC", [{"node": "B", "fy": -100}], E=1e7)
    deck["sections"]["beam"]["I"], deck["analyses"] = 1e-4, {"b": {"type": "buckling", "case": "load"}}
    factors = results_of(deck, cases=["b"])["analyses"]["b"]["factors"]
    assert factors == pytest.approx([np.pi**2 * 1e3 / 100 / 200], rel=1e-4)


def test_bending_alone_buckles_nothing_in_the_plane():
    deck = strut(0, analyses={"n": HELD, "b": {"type": "buckling", "case": "more", "preload": "n"}})
    deck["load_cases"]["more"] = [{"member": "AB", "wy": -1}]
    assert results_of(deck, cases=["b"])["analyses"]["b"]["factors"] == []


def test_a_deep_sag_has_the_modes_of_a_chain_of_many_links():
    H, length, links = 3.0, 14.0, 140
    span = 2 * H * np.arcsinh(length / 2 / H) + H * length / 1e4
    deck = cable_deck(
        {"A": [0, 0, 0], "B": [span, 0, 0]}, {"c": cable("A", "B", length=length)}, "AB", WEIGHT
    )
    step = length / links
    stiffness = np.zeros((3 * links + 3, 3 * links + 3))
    for link in range(links):
        force = np.array([H, 0, (link + 0.5) * step - length / 2])
        tension = np.linalg.norm(force)
        along = np.outer(force, force) / tension**2
        own = (1e4 * along + tension / (1 + tension / 1e4) * (np.eye(3) - along)) / step
        stiffness[3 * link : 3 * link + 6, 3 * link : 3 * link + 6] += np.kron([[1, -1], [-1, 1]], own)
    expected = np.sqrt(np.linalg.eigvalsh(stiffness[3:-3, 3:-3])[:4] / step)
    assert omegas(deck, 4, preload="load") == pytest.approx(expected, rel=5e-4)
