"""Critical points, paths that end too soon, springs' laws, and the parts that turn only a little."""

import re

import numpy as np
import pytest

from framecli.errors import DeckError, UnstableError
from tests.support.decks import assert_same, model_of, plane_deck, results_of
from tests.support.eigen import EA, EI, EULER, L, buckling, column, nonlinear, root, second_order

BAR = {"type": "truss"}


def refusal(deck, **keys):
    """The message, and the load factor in it."""
    with pytest.raises(UnstableError) as caught:
        nonlinear(deck, **keys)
    return str(caught.value), float(re.search(r"load factor ([-+.e\d]*\d)", str(caught.value))[1])


def two_bars(rise, loads, **more):
    members = {name: {"nodes": list(name), **BAR} for name in ("AB", "BC")}
    nodes = {"A": [-L, 0], "B": [0, rise], "C": [L, 0]}
    return plane_deck(nodes, members, {"A": "pinned", "C": "pinned"}, loads, **more)


def test_a_load_past_the_limit_point_is_refused_with_the_factor_reached():
    length = np.hypot(L, 0.3)
    shortest = (L**2 * length) ** (1 / 3)
    peak = 2 * EA * np.sqrt(shortest**2 - L**2) * (1 / shortest - 1 / length)
    message, factor = refusal(two_bars(0.3, [{"node": "B", "fy": -15 * peak}]))
    assert "limit point" in message
    assert factor == pytest.approx(1 / 15, rel=1e-5)


@pytest.mark.parametrize(("base", "waves"), [("pinned", 1), ("fixed", 4)])
def test_a_member_that_buckles_between_its_joints_is_noticed(base, waves):
    top = ["ux", "rz"] if base == "fixed" else ["ux"]
    message, factor = refusal(column(base, top, [{"node": "B", "fy": -5 * EULER}], {"axial": False}))
    assert "bifurcation" in message
    assert "member AB" in message
    assert factor == pytest.approx(waves / 5, rel=1e-5)


def test_a_round_column_buckles_two_ways_at_once():
    deck = plane_deck(
        {"A": [0, 0, 0], "B": [0, 0, L]}, {"AB": ["A", "B"]}, {"A": "fixed"}, [{"node": "B", "fz": -EULER}]
    )
    deck["sections"]["s"]["Iy"], deck["options"] = 1e-4, {"axial": False}
    assert refusal(deck)[1] == pytest.approx(1 / 4, rel=1e-5)


def test_a_narrow_beam_buckles_sideways():
    """Under uniform moment, with the correction for its curvature before it buckles."""
    supports = {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz", "rx"]}
    loads = [{"node": "A", "my": 600}, {"node": "B", "my": -600}]
    deck = plane_deck({"A": [0, 0, 0], "B": [L, 0, 0]}, {"AB": ["A", "B"]}, supports, loads)
    deck["sections"]["s"].update(I=1e-1, Iy=1e-6, J=2.5e-6)
    assert refusal(deck)[1] == pytest.approx(np.pi / L * 200 / (1 - 1e-5) / 600, rel=1e-5)


def test_a_disturbed_column_follows_the_elastica():
    deck = column("fixed", loads=[{"node": "B", "fy": -EULER / 4}], member={"axial": False})
    deck["load_cases"]["nudge"] = [{"node": "B", "fx": 1e-6 * EULER}]
    found = nonlinear(deck, preload="nudge", until={"node": "B", "rz": -np.pi / 3}, steps=1)
    assert found["factor"] == pytest.approx((1.685750355 * 2 / np.pi) ** 2, rel=1e-5)  # K(30 degrees)
    assert (found["limit_points"], found["bifurcations"], found["warnings"]) == ([], [], "")
    assert found["path"]["displacements"]["B"]["ux"][0] == pytest.approx(1e-6 * EULER * L**3 / 3 / EI)


def test_a_bifurcation_on_the_way_to_a_displacement_is_reported():
    deck = column("pinned", {"springs": {"ux": 100}}, member=BAR)
    found = nonlinear(deck, until={"node": "B", "uy": -0.01}, steps=1)
    assert [point["factor"] for point in found["bifurcations"]] == pytest.approx(
        [100 * L / (1 + 100 * L / EA)]
    )
    assert "bifurcates" in found["warnings"]


def test_a_displacement_that_is_never_reached_is_refused():
    message, _ = refusal(column("fixed", ["ux"], member=BAR), until={"node": "B", "uy": 2})
    assert "uy of B comes to" in message


def test_bars_in_line_are_stiffened_by_their_tension():
    loads = [{"node": "B", "fy": -50}, {"member": "*", "elongation": -0.001}]
    found = nonlinear(two_bars(0, loads))
    sag = root(lambda v: 2 * EA * (np.hypot(L, v) - L + 0.001) / L * v / np.hypot(L, v) - 50, 0, 1)
    assert found["displacements"]["B"]["uy"] == pytest.approx(-sag, rel=1e-9)
    assert not found["warnings"]


def test_a_pendulum_swings_to_hang_under_its_own_weight():
    deck = plane_deck(
        {"A": [0, 0], "B": [L, 0]},
        {"AB": {"nodes": ["A", "B"], **BAR}},
        {"A": "pinned"},
        [{"self_weight": 1}],
    )
    moved = nonlinear(deck)["displacements"]["B"]
    assert [moved["ux"], moved["uy"]] == pytest.approx([-L, -L - 0.8 * L**2 / 2 / EA], rel=1e-10)


def crossed_ties(loads):
    nodes = {"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0]}
    members = {name: {"nodes": list(name), **BAR} for name in ("AB", "BC", "CD")}
    members |= {name: {"nodes": list(name), "only": "tension"} for name in ("AC", "BD")}
    return plane_deck(nodes, members, {"A": "pinned", "D": "pinned"}, loads)


def test_crossed_ties_under_weight_alone_lean_as_in_second_order():
    deck = crossed_ties([{"node": name, "fy": -5} for name in "BC"])
    found, expected = nonlinear(deck), second_order(deck)["displacements"]["B"]["ux"]
    assert abs(found["displacements"]["B"]["ux"]) == pytest.approx(abs(expected), rel=1e-3)
    assert "leans" in found["warnings"]


def test_an_inextensible_beam_between_held_ends_is_refused():
    deck = column("fixed", "fixed", [{"member": "AB", "wx": 10}], {"axial": False})
    assert "`axial: false` cannot bend" in refusal(deck)[0]


def test_one_way_bars_go_slack():
    deck = crossed_ties([{"node": "B", "fx": 1e-3}, {"self_weight": 1e-4}])
    found, linear = nonlinear(deck), results_of(deck)["cases"]["load"]
    assert found["slack"] == linear["slack"] == ["BD"]
    assert_same(found["end_forces"], linear["end_forces"], 1e-7)


@pytest.mark.parametrize(("place", "last"), [("support", 90), ("link", 90), ("member", 30)])
def test_a_spring_follows_its_curve(place, last):
    """A rigid post on a rotational spring: the side load H holds H L cos(angle) = M(angle)."""
    spring = {"rz": {"curve": [[0.1, 50], [0.5, last]]}}
    deck = column("fixed", loads=[{"node": "B", "fx": -1}])
    deck["sections"]["s"].update(I=1e3, A=1e3)
    if place == "support":
        deck["supports"]["A"] = {"fix": ["ux", "uy"], "springs": spring}
    elif place == "member":
        deck["members"]["AB"]["springs"] = {"i": spring}
    else:
        deck["nodes"]["G"], deck["supports"] = [0, 0], {"G": "fixed"}
        deck["links"] = {"L": {"nodes": ["G", "A"], "springs": spring | {"ux": "rigid", "uy": "rigid"}}}
    found = nonlinear(deck, until={"node": "B", "rz": 0.3}, steps=1)
    peaks = [50 / L / np.cos(0.1)] if last < 50 else []
    assert [point["factor"] for point in found["limit_points"]] == pytest.approx(peaks)
    assert found["factor"] == pytest.approx((50 + last) / 2 / L / np.cos(0.3))
    assert not found["warnings"]


def test_a_spring_remembers_that_it_has_yielded():
    deck = column("fixed", {"fix": ["ux"], "springs": {"uy": {"k": EA / L, "yield": 100}}}, member=BAR)
    deck["load_cases"] = {"first": [{"node": "B", "fy": 500}], "load": [{"node": "B", "fy": -300}]}
    found = nonlinear(deck, preload="first")
    assert found["reactions"]["B"]["fy"] == pytest.approx(50)
    assert found["displacements"]["B"]["uy"] == pytest.approx(250 * L / EA)


def test_a_yielded_spring_ends_the_path():
    deck = column(
        {"fix": ["ux"], "springs": {"uy": {"k": 1e4, "yield": 40}}}, ["ux"], [{"node": "B", "fy": 50}], BAR
    )
    assert refusal(deck)[1] == pytest.approx(0.8)


def test_gaps_close_in_a_support_and_in_a_joint():
    deck = column(
        "fixed",
        {"springs": {"ux": {"k": "rigid", "only": "tension", "gap": 2e-7}}},
        [{"node": "B", "fx": 1e-3}],
    )
    deck["members"]["AB"]["springs"] = {"j": {"uy": {"k": 1e5, "gap": 1e-7}}}
    deck["load_cases"]["load"] = [{"member": "AB", "at": "50%", "fx": 2e-3}]
    found, linear = nonlinear(deck), results_of(deck)["cases"]["load"]
    assert found["gaps"] == linear["gaps"]
    assert found["reactions"]["B"]["fx"] == pytest.approx(linear["reactions"]["B"]["fx"], rel=1e-6)


def test_a_footing_lifts_further_as_its_post_leans():
    """A rigid footing bears on three times the distance from its edge to the load. So close to the edge,
    the soil is far softer against tilting than the members are."""
    footing = {"nodes": ["A", "B"], "via": ["P"], "foundation": {"ky": 4e4, "only": "compression"}}
    nodes = {"A": [-2, 0], "B": [2, 0], "P": [1.9, 0], "T": [1.9, 0.2]}
    deck = plane_deck(nodes, {"AB": footing, "PT": ["P", "T"]}, {"P": ["ux"]}, [{"node": "T", "fy": -2}])
    deck["sections"]["s"].update(A=10, I=10)

    def bearing(tilt):
        return np.sqrt(2 * 2 / (4e4 * np.sin(tilt)))

    tilt = root(lambda tilt: (0.1 - bearing(tilt) / 3) * np.cos(tilt) - 0.2 * np.sin(tilt), 1e-4, 0.01)
    found = nonlinear(deck)
    assert found["displacements"]["P"]["rz"] == pytest.approx(-tilt, rel=1e-6)
    assert found["lift_off"] == [
        {"member": "AB", "from": 0, "to": pytest.approx(4 - bearing(tilt), rel=1e-6)}
    ]
    assert found["soil_pressure"]["AB"]["py"]["min"] == 0


def test_a_footing_overturns_at_the_greatest_load_that_any_tilt_balances():
    footing = {"nodes": ["A", "B"], "via": ["P"], "foundation": {"ky": 4e4, "only": "compression"}}
    nodes = {"A": [-2, 0], "B": [2, 0], "P": [1, 0], "T": [1, 10]}
    deck = plane_deck(nodes, {"AB": footing, "PT": ["P", "T"]}, {"P": ["ux"]}, [{"node": "T", "fy": -3000}])
    deck["sections"]["s"].update(A=10, I=10)  # which bend enough to cost 5e-5
    tilt = np.linspace(0, 0.1, 2001)
    factors = (3 * (1 - 10 * np.tan(tilt))) ** 2 * 4e4 * np.sin(tilt) / (2 * 3000)
    message, factor = refusal(deck)
    assert "overturns" in message
    assert factor == pytest.approx(factors.max(), rel=1e-4)


def test_a_footing_floats_off_once_the_uplift_equals_its_load():
    footing = {"nodes": ["A", "B"], "via": ["P"], "foundation": {"kx": 1e4, "ky": 3e4, "only": "compression"}}
    nodes = {"A": [0, 0], "P": [1.5, 0], "B": [3, 0]}
    deck = plane_deck(nodes, {"AB": footing}, {}, [{"node": "P", "fy": 40}])
    deck["sections"]["s"].update(A=0.1, I=0.003)
    deck["load_cases"]["weight"] = [{"node": "P", "fy": -30}]
    message, factor = refusal(deck, preload="weight")
    assert "nothing holds" in message
    assert factor == pytest.approx(0.75)


def test_a_slab_lifts_off_its_soil():
    pad = {"corners": list("ABCD"), "material": "c", "thickness": 1, "mesh": [4, 2]}
    deck = {
        "type": "grillage",
        "materials": {"c": {"E": 3e7, "nu": 0.2}},
        "nodes": {"A": [0, 0], "B": [4, 0], "C": [4, 2], "D": [0, 2], "P": [3, 1]},
        "shells": {"pad": pad | {"foundation": {"kz": 2e4, "only": "compression"}}},
        "load_cases": {"load": [{"node": "P", "fz": -600}]},
    }
    found, linear = nonlinear(deck), results_of(deck)["cases"]["load"]
    assert_same(found["displacements"], linear["displacements"], 1e-6)
    assert_same(found["shells"]["pad"]["contact"], linear["shells"]["pad"]["contact"], 1e-6)


def wall(loads, **more):
    return {
        "materials": {"m": {"E": 3e7, "nu": 0.2}},
        "nodes": {"A": [0, 0, 0], "B": [1, 0, 0], "C": [1, 0, 3], "D": [0, 0, 3]},
        "shells": {
            "w": {
                "corners": list("ABCD"),
                "material": "m",
                "thickness": 0.1,
                "mesh": [1, 6],
                "edges": ["fixed", "free", "free", "free"],
            }
        },
        "load_cases": {"load": [{"node": name, **loads} for name in "CD"]},
        **more,
    }


def test_shells_lean_and_buckle_as_in_second_order():
    deck = wall({"fz": -150, "fy": 0.01}, cuts={"c": {"point": [0.5, 0, 1.5], "normal": "z"}})
    found, expected = nonlinear(deck), second_order(deck)
    assert found["displacements"]["C"]["uy"] == pytest.approx(expected["displacements"]["C"]["uy"], rel=1e-3)
    assert found["cuts"]["c"]["mx"] == pytest.approx(expected["cuts"]["c"]["mx"], rel=1e-3)
    assert "small rotations" not in found["warnings"]
    straight = wall({"fz": -500})
    assert refusal(straight)[1] == pytest.approx(buckling(straight)["factors"][0], rel=2e-3)


def test_shells_that_turn_far_are_warned_of():
    assert "solved for small rotations only" in nonlinear(wall({"fy": 40}))["warnings"]


@pytest.mark.parametrize(
    ("until", "message"),
    [
        ({"node": "B"}, "give one displacement"),
        ({"node": "B", "uz": 1}, "has no uz"),
        ({"node": "B", "ux": 0}, "end at once"),
        ({"node": "A", "ux": 1}, "a support holds ux"),
    ],
)
def test_an_until_that_makes_no_sense_is_refused(until, message):
    with pytest.raises(DeckError, match=message):
        model_of(column("fixed", analyses={"a": {"type": "nonlinear", "case": "load", "until": until}}))


def test_a_case_that_only_large_displacements_can_carry_does_not_stop_the_deck():
    deck = two_bars(0, [{"node": "B", "fy": -50}], analyses={"a": {"type": "nonlinear", "case": "load"}})
    results = results_of(deck)
    sag = root(lambda v: 2 * EA * (np.hypot(L, v) - L) / L * v / np.hypot(L, v) - 50, 0, 1)
    assert results["analyses"]["a"]["displacements"]["B"]["uy"] == pytest.approx(-sag, rel=1e-9)
    assert not results["cases"]
    assert "load has no results of its own" in results["warnings"][0]
    with pytest.raises(UnstableError):
        results_of(deck | {"analyses": {}})


def test_an_envelope_that_only_large_displacements_can_carry_does_not_stop_the_deck():
    deck = two_bars(0, [{"node": "B", "fy": -50}], analyses={"a": {"type": "nonlinear", "case": "all"}})
    deck["combinations"] = {"twice": {"load": 2}}
    deck["envelopes"] = {"heavy": ["twice"], "all": ["load", "heavy"]}
    results = results_of(deck)
    for bound, load in (("max", 50), ("min", 100)):
        sag = root(lambda v, load=load: 2 * EA * (np.hypot(L, v) - L) / L * v / np.hypot(L, v) - load, 0, 1)
        assert results["analyses"]["a"][bound]["displacements"]["B"]["uy"] == pytest.approx(-sag, rel=1e-9)
    assert not results["cases"]
    assert any("all has no results of its own" in warning for warning in results["warnings"])
    with pytest.raises(UnstableError):
        results_of(deck, cases=["all"])


def test_a_spring_that_reverses_within_a_step_keeps_its_whole_set():
    """The foot of two bars slides furthest when they are flat, and the spring then starts to unload."""
    deck = two_bars(1, [{"node": "B", "fy": -1}])
    deck["supports"]["C"] = {"fix": ["uy"], "springs": {"ux": {"k": 2e5, "yield": 1e4}}}
    deck["supports"]["B"] = {"springs": {"uy": 1e5}}
    deck["links"] = {"tie": {"nodes": ["A", "C"], "springs": {"ux": 1e5}}}
    length = np.hypot(L, 1)
    furthest = root(lambda u: EA * (length - L - u / 2) / length - 1e4 - 1e5 * u, 0, 1)
    found = nonlinear(deck, until={"node": "B", "uy": -1.3}, steps=1)
    kept = found["displacements"]["C"]["ux"] + found["reactions"]["C"]["fx"] / 2e5
    assert kept == pytest.approx(furthest - 1e4 / 2e5, rel=1e-6)


@pytest.mark.parametrize("sense", [1, -1])
def test_the_energy_of_a_joint_is_the_area_under_its_curve(sense):
    member = {"springs": {"i": {"rz": {"curve": [[0.001, 50], [0.005, 90]]}}}}
    deck = column("fixed", loads=[{"node": "B", "mz": 70 * sense}], member=member)
    deck["analyses"] = {"a": {"type": "nonlinear", "case": "load"}}
    found = results_of(deck, cases=["a"], tables=["energy"])["analyses"]["a"]
    assert found["energy"]["AB"]["springs"] == pytest.approx(0.001 * 25 + 0.002 * 60)
