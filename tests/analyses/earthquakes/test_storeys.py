"""Storey drifts, shears and P-delta indices, against closed forms."""

from itertools import product

import numpy as np
import pytest

from framecli.analyses.run import solve
from framecli.errors import DeckError
from framecli.report import plots
from tests.support.buildings import GRAVITY, rigid_floor, shear_frame
from tests.support.decks import assert_same, model_of, results_of

PUSHED = {
    "load_cases": {
        "G": [{"node": "N2", "fy": -600}],
        "W": [{"node": "N1", "fx": 10}, {"node": "N2", "fx": 20}, {"member": "C2", "wx": 2}],
    },
    "combinations": {"right": {"G": 1, "W": 1}, "left": {"G": 2, "W": -1}},
    "envelopes": {"both": ["right", "left"]},
}


def test_cases_and_envelopes_of_a_shear_frame():
    results = results_of(shear_frame([4000, 2000], [1, 1], **PUSHED))
    assert results["cases"]["left"]["storeys"]["L2"] == pytest.approx(
        {"drift_x": -23 / 2000, "drift_ratio_x": -23 / 6000, "shear_x": -23, "p_delta_x": 1200 / 6000}
    )
    assert results["cases"]["W"]["storeys"]["L1"]["p_delta_x"] is None
    assert results["cases"]["G"]["storeys"]["L1"]["p_delta_x"] is None
    envelope = results["envelopes"]["both"]
    assert envelope["max"]["storeys"]["L1"]["shear_x"] == pytest.approx(36)
    assert envelope["max"]["storeys"]["L1"]["p_delta_x"] == pytest.approx(1200 / 12000)
    assert envelope["min_case"]["storeys"]["L1"]["drift_x"] == "left"
    assert "storey_pairs" not in str(results)


def test_second_order_drifts_are_those_of_the_displaced_shape():
    deck = shear_frame([4000, 2000], [1, 1], **PUSHED)
    deck["analyses"] = {"p": {"type": "second_order", "case": "right"}}
    result = results_of(deck)["analyses"]["p"]
    assert result["storeys"]["L1"]["drift_x"] == pytest.approx(result["displacements"]["N1"]["ux"])
    assert result["storeys"]["L1"]["drift_x"] == pytest.approx(36 / (4000 - 1.2 * 600 / 3), rel=1e-3)
    assert result["storeys"]["L1"]["shear_x"] == pytest.approx(36)


def test_each_pair_is_combined_before_the_largest_is_taken():
    """Two loads on opposite sides twist the floor in opposite senses, and together not at all."""
    cases = {"south": [{"node": "A1", "fx": 100}], "north": [{"node": "D1", "fx": 100}]}
    analyses = {"sum": {"type": "combination", "of": {"south": 1, "north": 1}}}
    results = results_of(rigid_floor(load_cases=cases, analyses=analyses))
    twist = 300 / (4000 * 25)
    assert results["cases"]["south"]["storeys"]["L1"]["drift_x"] == pytest.approx(100 / 4000 + 3 * twist)
    combined = results["analyses"]["sum"]["max"]["storeys"]["L1"]
    assert combined["drift_x"] == pytest.approx(200 / 4000)
    assert combined["drift_y"] == pytest.approx(0, abs=1e-12)


def test_a_combination_analysis_gives_the_index_of_its_own_gravity():
    deck = shear_frame([4000], [10], load_cases={"G": [{"node": "N1", "fy": -600}]})
    deck["analyses"] = {
        "modes": {"type": "modal", "modes": 1},
        "quake": {"type": "spectrum", "direction": "x", "spectrum": [[0, 2], [9, 2]]},
        "both": {"type": "combination", "of": {"G": 1, "quake": 0.3}},
    }
    storey = results_of(deck)["analyses"]["both"]["min"]["storeys"]["L1"]
    assert (storey["shear_x"], storey["p_delta_x"]) == pytest.approx((-6, 600 / 12000))


def test_a_history_gives_the_peak_drift_and_its_time():
    deck = shear_frame([4000], [10], load_cases={"W": [{"node": "N1", "fx": 10}]})
    step = [{"case": "W", "function": [[0, 1], [1, 1]]}]
    deck["analyses"] = {"h": {"type": "time_history", "dt": "pi/400", "duration": 0.25, "loads": step}}
    result = results_of(deck)["analyses"]["h"]
    assert result["max"]["storeys"]["L1"]["drift_x"] == pytest.approx(2 * 10 / 4000)
    assert result["max"]["storeys"]["L1"]["shear_x"] == pytest.approx(20)
    assert result["max"]["storeys"]["L1"]["p_delta_x"] == pytest.approx(10 * GRAVITY / 12000)
    assert result["max_time"]["storeys"]["L1"]["drift_x"] == pytest.approx(0.15708, rel=1e-4)


def test_a_wall_needs_no_nodes_at_its_floors():
    """Without Poisson's ratio, a wall whose edges carry a uniform shear stress leans by that over G."""
    wall = {"corners": list("ABCD"), "material": "m", "thickness": 0.2, "mesh": [2, 5]}
    deck = {
        "materials": {"m": {"E": 2e6, "nu": 0}},
        "nodes": {"A": [0, 0], "B": [4, 0], "C": [4, 9], "D": [0, 9]},
        "shells": {"wall": {**wall, "edges": ["pinned", "free", "free", "free"]}},
        "storeys": {"top": 9, "low": 2.5},
        "load_cases": {
            "W": [
                {"shell": "wall", "edge": 2, "qy": 10},
                {"shell": "wall", "edge": 3, "qx": 10},
                {"shell": "wall", "edge": 4, "qy": -10},
            ]
        },
    }
    storeys = results_of(deck)["cases"]["W"]["storeys"]
    assert list(storeys) == ["low", "top"]
    for storey in storeys.values():
        assert (storey["drift_ratio_x"], storey["shear_x"]) == pytest.approx((50 / 1e6, 40), rel=1e-6)


def test_short_columns_and_coincident_nodes_keep_their_own_feet():
    deck = shear_frame([1000, 1000], [1, 1], load_cases={"W": [{"node": ["N2", "head"], "fx": 10}]})
    deck["nodes"] |= {"foot": [0, 3], "head": [0, 6], "rock": [5, 2], "stub": [5, 3]}
    deck["members"] |= {"beside": ["foot", "head", "s1"], "short": ["rock", "stub", "s1"]}
    deck["supports"] |= {"foot": "fixed", "rock": "fixed"}
    deck["load_cases"]["W"].append({"node": "stub", "fx": 135})
    storeys = results_of(deck)["cases"]["W"]["storeys"]
    assert storeys["L2"]["drift_x"] == pytest.approx(0.01)
    assert storeys["L1"]["drift_ratio_x"] == pytest.approx(135 / 27000)
    assert storeys["L1"]["shear_x"] == pytest.approx(145)


@pytest.mark.parametrize(
    ("storeys", "message"),
    [
        ({"L1": 3.1}, "nearest nodes are at y = 3"),
        ({"G": 0}, "above the base"),
        ({"a": 3, "b": 3}, "above that of storey a"),
    ],
)
def test_levels_without_a_storey_are_refused(storeys, message):
    with pytest.raises(DeckError, match=message):
        model_of(shear_frame([1000], [1], storeys=storeys))


def test_drifts_and_shears_are_drawn_up_the_height():
    results = solve(model_of(shear_frame([4000, 2000], [1, 1], **PUSHED)))
    pictures = {picture.key: picture for picture in plots.figures(results, "W")}
    assert "storey-drift" in pictures
    assert "<svg" in pictures["storey-shear"].svg()


def uneven_building(angle=0.0, seed=None):
    """Two storeys with a leaning column, turned about z, and with a seed in another order and direction."""
    c, s = np.cos(angle), np.sin(angle)
    plan = {"A": (0, 0), "B": (7, 1), "C": (6, 5), "D": (-1, 4)}
    places = {f"{n}{k}": (x + 0.3 * k * (n == "D"), y, 3 * k) for n, (x, y) in plan.items() for k in range(3)}
    nodes = {name: [c * x - s * y, s * x + c * y, z] for name, (x, y, z) in places.items()}
    ends = [(f"{n}{k - 1}", f"{n}{k}") for n in plan for k in (1, 2)]
    ends += [(f"{a}{k}", f"{b}{k}") for a, b in ("AB", "BC", "CD", "DA") for k in (1, 2)]
    if seed is not None:
        random = np.random.default_rng(seed)
        nodes = {name: nodes[name] for name in random.permutation(list(nodes)).tolist()}
        ends = [random.permutation(pair).tolist() for pair in random.permutation(ends)]
    quake = {"type": "spectrum", "direction": [c, s, 0], "spectrum": [[0, 2], [9, 2]]}
    return rigid_floor(
        options={},
        constraints={},
        sections={"s": {"material": "m", "A": 0.1, "Iz": 1e-3, "Iy": 1e-3, "J": 2e-3}},
        nodes=nodes,
        members={i + j: [i, j, "s"] for i, j in ends},
        masses={"?[12]": 5, "B2": 9},
        storeys={"L1": 3, "L2": 6},
        load_cases={"W": [{"node": "B2", "fx": 20 * c - 8 * s, "fy": 20 * s + 8 * c, "fz": -300}]},
        analyses={"m": {"type": "modal", "modes": 6}, "q": quake},
    )


def storeys_of(deck):
    results = results_of(deck)
    return results["cases"]["W"]["storeys"], results["analyses"]["q"]["storeys"]


def test_storeys_do_not_depend_on_the_order_or_direction_of_the_parts():
    for found, expected in zip(
        storeys_of(uneven_building(seed=1)), storeys_of(uneven_building()), strict=True
    ):
        for name, values in expected.items():
            assert found[name] == pytest.approx(values, rel=1e-6)


def test_a_quarter_turn_takes_the_storeys_x_to_their_y():
    for found, expected in zip(
        storeys_of(uneven_building(np.pi / 2)), storeys_of(uneven_building()), strict=True
    ):
        for name, key in product(expected, ("drift", "drift_ratio", "shear", "p_delta")):
            assert found[name][f"{key}_y"] == pytest.approx(expected[name][f"{key}_x"], rel=1e-6)


def test_the_shears_turn_with_the_building():
    c, s = np.cos(0.7), np.sin(0.7)
    shears = {"shear_x": 20 * c - 8 * s, "shear_y": 20 * s + 8 * c}
    assert_same(storeys_of(uneven_building(0.7))[0], {"L1": shears, "L2": shears})


def test_python_has_the_storeys_of_combined_results():
    deck = shear_frame([4000, 2000], [1, 1], **PUSHED)
    deck["actions"] = {"wind": {"kind": "wind", "cases": "W", "pattern": True}}
    deck["envelopes"] = {"ULS": {"code": "EN 1990", "state": "ultimate"}}
    step = [{"case": "W", "function": [[0, 1], [1, 1]]}]
    deck["analyses"] = {
        "sum": {"type": "combination", "of": {"ULS": 2}},
        "h": {"type": "time_history", "dt": 0.01, "duration": 0.1, "loads": step},
    }
    results = solve(model_of(deck))
    assert results.envelopes["ULS"].max["storeys"].to_dict()["L1"]["shear_x"] == pytest.approx(1.5 * 36)
    assert results.analyses["sum"].max["storeys"].to_dict()["L1"]["shear_x"] == pytest.approx(3 * 36)
    assert results.analyses["h"].max_time["storeys"].rows == ("L1", "L2")


def test_the_lowest_storey_starts_at_a_raft_that_is_below_the_supports():
    raft = {"corners": ["A", "B", "C"], "material": "m", "thickness": 0.3, "mesh": 1}
    deck = {
        "materials": {"m": {"E": 3e7, "nu": 0.2}},
        "sections": {"s": {"material": "m", "shape": "rectangle", "b": 0.3, "h": 0.3}},
        "nodes": {"A": [0, 0, 0], "B": [4, 0, 0], "C": [0, 4, 0], "D": [0, 0, 2], "E": [0, 0, 5]},
        "members": {"AD": ["A", "D", "s"], "DE": ["D", "E", "s"]},
        "shells": {"raft": raft | {"foundation": {"kz": 2e4}}},
        "supports": {"D": ["ux", "uy", "rz"]},
        "storeys": {"roof": 5},
    }
    assert model_of(deck).storeys[0].bottom == 0
