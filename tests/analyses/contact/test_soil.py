"""Soil that cannot pull, under members, shells and shells of revolution."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

from framecli.errors import DeckError, UnstableError
from tests.support.decks import assert_same, model_of, plane_deck, results_of

K = 5000
BETA = (K / (4 * 2e4)) ** 0.25
SOIL = {"ky": K, "only": "compression"}


def beam(length, loads, **more):
    members = {"AB": {"nodes": ["A", "B"], "foundation": SOIL}}
    return plane_deck({"A": [0, 0], "B": [length, 0]}, members, {"A": ["ux"]}, loads, **more)


def pad(x, y, force=-600, **shell):
    nodes = {"A": [0, 0], "B": [4, 0], "C": [4, 2], "D": [0, 2], "P": [x, y]}
    soil = {"kz": 2e4, "only": "compression"}
    return {
        "type": "grillage",
        "materials": {"c": {"E": 3e13, "nu": 0.2}},
        "nodes": nodes,
        "shells": {
            "pad": {"corners": list("ABCD"), "material": "c", "thickness": 1, "foundation": soil, **shell}
        },
        "load_cases": {"load": [{"node": "P", "fz": force}]},
    }


def test_a_weightless_beam_touches_over_half_a_wave_however_long_it_is():
    case = results_of(beam(16, [{"member": "AB", "at": 8, "fy": -100}]), tables=["equations"])["cases"][
        "load"
    ]
    reach = np.pi / (2 * BETA)
    ends = [[stretch["from"], stretch["to"]] for stretch in case["lift_off"]]
    np.testing.assert_allclose(ends, [[0, 8 - reach], [8 + reach, 16]], atol=1e-7)
    assert case["contact"]["AB"]["share"] == pytest.approx(reach / 8)
    peak = 100 * BETA / 2 / np.tanh(np.pi / 2)
    assert_same(case["soil_pressure"]["AB"]["py"], {"max": peak, "max_at": 8, "min": 0, "min_at": 0})
    in_the_air = case["equations"]["AB"][0]
    assert (in_the_air["to"], in_the_air["Mz"], len(in_the_air["dy"])) == (ends[0][1], [0], 2)


@pytest.mark.parametrize("seed", range(2))
def test_a_beam_that_lifts_in_several_stretches_is_the_linear_one_cut_at_their_ends(seed):
    """With no deflection at any cut, which leaves only one state."""
    random = np.random.default_rng(seed)
    places, forces = np.array([3, 15, 27]) + random.uniform(-1, 1, 3), -random.uniform(80, 120, 3)
    weight = {"member": "*", "wy": -0.2}
    deck = beam(
        30, [weight, *({"member": "AB", "at": x, "fy": f} for x, f in zip(places, forces, strict=True))]
    )
    deck["sections"]["s"]["Asy"] = 0.002
    case = results_of(deck)["cases"]["load"]
    lifted = [(stretch["from"], stretch["to"]) for stretch in case["lift_off"]]
    assert len(lifted) >= 2

    stops = np.unique([0, 30, *places, *np.ravel(lifted)])
    members = {}
    for k, (start, end) in enumerate(pairwise(stops)):
        bears = not any(low <= start and end <= high for low, high in lifted)
        members[f"m{k}"] = {"nodes": [f"n{k}", f"n{k + 1}"], "foundation": {"ky": K * bears}}
    loads = [{"node": f"n{np.searchsorted(stops, x)}", "fy": f} for x, f in zip(places, forces, strict=True)]
    cut = plane_deck(
        {f"n{k}": [x, 0] for k, x in enumerate(stops)}, members, {"n0": ["ux"]}, [weight, *loads]
    )
    linear = results_of(cut | {"sections": deck["sections"]})["cases"]["load"]
    assert_same(case["displacements"]["A"], linear["displacements"]["n0"])
    edges = [
        linear["displacements"][f"n{k}"] for k, x in enumerate(stops) if x in np.ravel(lifted) and 0 < x < 30
    ]
    assert max(abs(edge["uy"] / edge["rz"]) for edge in edges) < 1e-6
    greatest = max(member["Mz"]["max"] for member in linear["extremes"].values())
    assert case["extremes"]["AB"]["Mz"]["max"] == pytest.approx(greatest, rel=1e-9)


def test_a_beam_turned_in_space_lifts_alike_and_keeps_its_sideways_soil():
    loads = [{"member": "AB", "at": 7, "fy": -100, "fz": 10, "axes": "local"}]
    members = {"AB": {"nodes": ["A", "B"], "roll": 25, "foundation": SOIL | {"kx": 900, "kz": 2000}}}
    deck = plane_deck({"A": [0, 0, 0], "B": [4, 8, 1]}, members, {"A": ["rz"]}, loads)
    deck["supports"] = {"A": {"fix": ["rx"], "axes": {"x": [4, 8, 1], "y": [0, 0, 1]}}}
    case = results_of(deck)["cases"]["load"]
    plane = results_of(beam(9, [{"member": "AB", "at": 7, "fy": -100}]))["cases"]["load"]
    assert_same(case["soil_pressure"]["AB"]["py"], plane["soil_pressure"]["AB"]["py"], 1e-7)
    del members["AB"]["foundation"]["only"]
    two_way = results_of(deck)["cases"]["load"]
    assert_same(case["soil_pressure"]["AB"]["pz"], two_way["soil_pressure"]["AB"]["pz"])


def test_combinations_are_solved_and_not_summed():
    deck = beam(3, [{"member": "AB", "wy": -40}], combinations={"both": {"load": 1, "wind": 1}})
    deck["sections"]["s"]["I"] = 1e3
    deck["load_cases"]["wind"] = [{"node": "A", "mz": 120}]
    with pytest.raises(UnstableError, match="wind has no stable state: it needs the other loads.*on_request"):
        results_of(deck, cases=["wind"])
    rest = results_of(deck)
    assert list(rest["cases"]) == ["load", "both"]
    assert "wind has no results of its own" in rest["warnings"][0]
    assert "overturns" not in rest["warnings"][0]
    nested = {"gale": {"load": 1, "wind": 2}, "weighted": {"gale": 1, "load": 1}}
    assert "the footing overturns" in results_of(deck | {"combinations": nested})["warnings"][1]
    with pytest.raises(UnstableError, match="gale has no stable state: the footing overturns"):
        results_of(deck | {"combinations": {"gale": {"load": 1, "wind": 2}}})
    deck |= {"options": {"on_request": ["wind"]}, "envelopes": {"all": ["load", "both"]}}
    results = results_of(deck)
    assert results["cases"]["both"]["soil_pressure"]["AB"]["py"]["max"] == pytest.approx(2 * 120 / 1.5)
    assert results["envelopes"]["all"]["min"]["contact"]["AB"]["share"] == pytest.approx(0.5)
    assert results["warnings"] == []


def test_soil_works_both_ways_in_a_linear_case():
    deck = beam(3, [{"member": "AB", "wy": 40}], options={"linear_cases": ["load"]})
    assert results_of(deck)["cases"]["load"]["soil_pressure"]["AB"]["py"]["max"] == pytest.approx(-40)


@pytest.mark.parametrize(
    ("deck", "words"),
    [
        (
            beam(1, [{"member": "AB", "at": 0.5, "fy": 100}]),
            "lifts off whole, because the soil under member AB",
        ),
        (
            beam(-1, [{"member": "AB", "wy": -5}]),
            "lifts off whole.*which is here above, so reverse its nodes",
        ),
        (pad(3, 1, force=600, mesh=2), "lifts off whole, because the soil under shell pad"),
        (pad(3, 1, mesh=2) | {"load_cases": {"load": [{"node": "P", "fz": -6, "mx": 7}]}}, "overturns"),
    ],
)
def test_a_footing_that_cannot_stand_is_refused(deck, words):
    with pytest.raises(UnstableError, match=words):
        results_of(deck)


def test_only_needs_soil_across_the_member():
    deck = beam(1, [])
    deck["members"]["AB"]["foundation"] = {"kx": 1, "only": "compression"}
    with pytest.raises(DeckError, match="`only` needs `ky`"):
        model_of(deck)


def test_the_shared_footing():
    text = Path(__file__).with_name("footing-lifts.yaml").read_text()
    shell = results_of(text)["cases"]["col"]["shells"]["pad"]
    assert (shell["extremes"]["pz"]["max"], shell["extremes"]["pz"]["min"]) == (
        pytest.approx(200, rel=1e-4),
        0,
    )
    assert shell["contact"]["share"] == pytest.approx(0.75, rel=1e-4)


@pytest.mark.parametrize("shell", [{"mesh": [3, 2]}, {"corners": list("ABCED"), "mesh": {"size": 1.5}}])
def test_a_stiff_pad_loaded_near_a_corner_bears_on_a_triangle_on_any_mesh(shell):
    deck = pad(0.7, 0.4, **shell)
    deck["nodes"] |= {"E": [2, 2.5]} if "corners" in shell else {}
    found = results_of(deck)["cases"]["load"]["shells"]["pad"]
    assert found["nodes"]["A"]["pz"] == pytest.approx(3 * 600 / (8 * 0.7 * 0.4), rel=1e-5)
    assert found["contact"]["share"] == pytest.approx(
        8 * 0.7 * 0.4 / (9 if "corners" in shell else 8), rel=1e-5
    )
    assert found["nodes"]["C"]["pz"] == found["extremes"]["pz"]["min"] == 0


def test_a_circular_slab_is_the_linear_one_without_soil_beyond_where_it_lifts():
    deck = {
        "type": "axisymmetric",
        "materials": {"c": {"E": 3e7, "nu": 0.2}},
        "sections": {"t": {"material": "c", "thickness": 0.15}},
        "nodes": {"O": [0, 0], "R": [6, 0]},
        "members": {"in": {"nodes": ["O", "R"], "section": "t", "foundation": SOIL | {"ky": 4e4}}},
        "load_cases": {"load": [{"member": "in", "wy": -200, "to": 0.5}]},
    }
    case = results_of(deck)["cases"]["load"]
    (stretch,) = case["lift_off"]
    assert (stretch["to"], case["soil_pressure"]["in"]["py"]["min"]) == (6, 0)
    assert case["contact"]["in"]["share"] == pytest.approx((stretch["from"] / 6) ** 2)
    deck["nodes"]["E"] = [stretch["from"], 0]
    deck["members"] = {
        "in": {"nodes": ["O", "E"], "section": "t", "foundation": {"ky": 4e4}},
        "out": ["E", "R", "t"],
    }
    moved = results_of(deck)["cases"]["load"]["displacements"]
    assert_same(moved, case["displacements"])
    assert abs(moved["E"]["uy"]) < 1e-7 * abs(moved["O"]["uy"])


def mast(push, **analyses):
    """A stiff mast 10 high, with 600 down at its top, on a stiff footing 4 long."""
    nodes = {"A": [-2, 0], "M": [0, 0], "B": [2, 0], "T": [0, 10]}
    members = {"AB": {"nodes": ["A", "B"], "via": ["M"], "foundation": SOIL | {"ky": 4e4}}, "MT": "MT"}
    deck = plane_deck(nodes, members, {"M": ["ux"]}, [{"node": "T", "fx": push, "fy": -600}])
    deck["materials"]["m"]["E"] = 2e18
    return deck | {"analyses": analyses}


def test_second_order_lifts_a_footing_further():
    def surplus(contact):
        tilt = 2 * 600 / (4e4 * contact**2)
        return 600 * (2 - contact / 3) - 50 * 10 - 600 * 10 * tilt

    results = results_of(mast(50, s={"type": "second_order", "case": "load"}))
    assert results["cases"]["load"]["contact"]["AB"]["share"] == pytest.approx(3.5 / 4)
    assert results["analyses"]["s"]["contact"]["AB"]["share"] == pytest.approx(brentq(surplus, 2, 4) / 4)
    assert results["warnings"] == []


def test_second_order_overturns_a_footing_that_stands_in_first():
    with pytest.raises(UnstableError, match="analysis s: load has no stable state: the footing overturns"):
        results_of(mast(85, s={"type": "second_order", "case": "load"}))


def test_buckling_and_modes_rock_on_the_part_that_touches():
    deck = mast(
        60, b={"type": "buckling", "case": "load"}, m={"type": "modal", "preload": "load", "modes": 1}
    )
    deck["materials"]["m"] |= {"unit_weight": 0}
    deck["analyses"]["all"] = {"type": "modal", "slack": False, "modes": 1}
    found = results_of(deck | {"masses": {"T": {"ux": 5}}})["analyses"]
    rocking = 4e4 * 3**3 / 12
    assert found["b"]["factors"][0] == pytest.approx(rocking / (600 * 10), rel=1e-6)
    assert found["m"]["omegas"][0] ** 2 == pytest.approx((rocking - 6000) / (5 * 100), rel=1e-6)
    assert found["all"]["omegas"][0] ** 2 == pytest.approx(4e4 * 4**3 / 12 / (5 * 100), rel=1e-6)
