"""Paths of structures that close their gaps, or fall through them."""

from math import pi

import pytest

from framecli.errors import UnstableError
from tests.support.decks import plane_deck, results_of
from tests.support.eigen import EA, nonlinear

BEARING = {"k": "rigid", "only": "compression"}


def post(spring, gap):
    """A bar of 4 m, hung by its top from a spring, with a stop beneath its foot."""
    supports = {
        "A": {"fix": ["ux"], "springs": {"uy": spring}},
        "B": {"fix": ["ux"], "springs": {"uy": BEARING | {"gap": gap}}},
    }
    bar = {"nodes": ["A", "B"], "type": "truss"}
    return plane_deck({"A": [0, 4], "B": [0, 0]}, {"AB": bar}, supports, [{"node": "A", "fy": -10}])


def test_a_gap_may_close_just_before_the_whole_load():
    assert nonlinear(post(1000, 0.009))["reactions"]["B"]["fy"] == pytest.approx(1 / (1 + 1000 * 4 / EA))


def test_travel_includes_the_fall_through_a_gap():
    until = {"node": "A", "uy": 0.005, "travel": True}
    assert nonlinear(post({"k": 1000, "gap": 0.002}, 1), until=until, steps=1)["factor"] == pytest.approx(0.3)


def test_a_frame_rocks_onto_a_rigid_stop_without_leaping_between_its_gaps():
    supports = {
        "A": {"fix": ["ux"], "springs": {"uy": BEARING}},
        "B": {"springs": {"uy": {"k": "rigid", "gap": 0.004}}},
        "T": {"springs": {"ux": {"k": "rigid", "gap": 0.009}}},
    }
    nodes, members = {"A": [0, 0], "B": [4, 0], "T": [2, 3]}, {"AB": ["A", "B"], "BT": ["B", "T"]}
    found = nonlinear(plane_deck(nodes, members, supports, [{"node": "T", "fx": 4, "fy": -10}]))
    x, y = 2 + found["displacements"]["T"]["ux"], 3 + found["displacements"]["T"]["uy"]
    assert found["displacements"]["B"]["uy"] == pytest.approx(-0.004)
    assert found["reactions"]["B"]["fy"] == pytest.approx((10 * x + 4 * y) / 4, rel=1e-5)


def test_a_beam_that_leaves_its_bearing_at_once_is_caught_by_a_loose_bolt():
    nodes = {"A": [0, 0], "B": [4, 0], "G": [4, 0]}
    supports = {"A": "pinned", "B": {"springs": {"uy": BEARING | {"k": 1e4}}}, "G": "fixed"}
    bolt = {"nodes": ["G", "B"], "springs": {"uy": {"k": 1e4, "only": "tension", "gap": 0.004}}}
    deck = plane_deck(nodes, {"AB": ["A", "B"]}, supports, [{"node": "B", "fy": 5}], links={"bolt": bolt})
    assert nonlinear(deck)["displacements"]["B"]["uy"] == pytest.approx(0.004 + 5 / 1e4)


def test_a_beam_that_tips_off_its_bearing_is_warned_of():
    supports = {"A": "pinned", "B": {"springs": {"uy": BEARING | {"gap": 0.001}}}}
    deck = plane_deck(
        {"A": [0, 0], "B": [4, 0]}, {"AB": ["A", "B"]}, supports, [{"node": "B", "fx": 5, "fy": 5}]
    )
    results = results_of(deck | {"analyses": {"a": {"type": "nonlinear", "case": "load"}}})
    assert results["analyses"]["a"]["displacements"]["A"]["rz"] == pytest.approx(pi / 4)
    assert any("may have overturned" in warning for warning in results["warnings"])


def test_a_frame_that_tips_off_its_bearings_is_refused_rather_than_hung_from_one():
    loose = {"springs": {"uy": BEARING | {"gap": 0.001}}}
    nodes, supports = {"A": [0, 0], "B": [2, 0], "T": [1, 6]}, {"A": loose, "B": loose | {"fix": ["ux"]}}
    members = {name: {"nodes": list(name), "type": "truss"} for name in ("AB", "AT", "BT")}
    deck = plane_deck(nodes, members, supports, [{"node": "T", "fx": 5, "fy": -10}])
    with pytest.raises(UnstableError, match="overturns, because the supports at A and B work only one way"):
        nonlinear(deck)


def test_a_displacement_that_lies_within_the_first_fall_is_refused():
    with pytest.raises(UnstableError, match="uy of A is past the -0.001 of `until` where the path starts"):
        nonlinear(post({"k": 1000, "gap": 0.002}, 1), until={"node": "A", "uy": -0.001})
