"""Supports, links and joints that work one way, or once a gap has closed. EI is 2e4 and EA 2e6."""

from pathlib import Path

import numpy as np
import pytest

from framecli.errors import DeckError, UnstableError
from tests.support.decks import assert_same, plane_deck, results_of

BEARS = {"k": "rigid", "only": "compression"}
TIP = 3 * 2e4 / 27  # the stiffness of a cantilever 3 long


def cantilever(spring, loads, **more):
    supports = {"A": "fixed", "B": {"springs": {"uy": spring}}}
    return plane_deck({"A": [0, 0], "B": [3, 0]}, {"AB": "AB"}, supports, loads, **more)


def test_the_shared_gap_under_a_tip():
    results = results_of(Path(__file__).with_name("gap-under-tip.yaml").read_text())
    cases = [results["cases"][name] for name in ("small", "P", "large", "up")]
    assert [case["reactions"]["B"]["fy"] for case in cases] == pytest.approx([0, 6, 11, 0], abs=1e-12)
    assert [case["displacements"]["B"]["uy"] for case in cases] == pytest.approx(
        [-0.003, -0.004, -0.004, 0.01]
    )
    gaps = [case["gaps"]["supports"]["B"]["uy"] for case in cases]
    assert [own["state"] for own in gaps] == ["open", "closed", "closed", "open"]
    assert [own["gap"] for own in gaps] == pytest.approx([0.001, 0, 0, 0.014])
    assert results["warnings"] == []


@pytest.mark.parametrize("k", ["rigid", 5000])
@pytest.mark.parametrize("force", [-20, 3, 20])
def test_a_gap_on_both_sides_moves_with_a_settlement(k, force):
    deck = cantilever({"k": k, "gap": 0.002}, [{"node": "B", "fy": force}, {"support": "B", "uy": 0.001}])
    free = force / TIP - 0.001
    reaction = -(free - np.clip(free, -0.002, 0.002)) / (1 / TIP + (0 if k == "rigid" else 1 / k))
    assert results_of(deck)["cases"]["load"]["reactions"]["B"]["fy"] == pytest.approx(reaction, abs=1e-11)


@pytest.mark.parametrize("seed", range(3))
def test_the_state_found_is_the_one_that_every_skew_support_agrees_with(seed):
    """Each closed support becomes a plain one that has settled by its gap, and each open one is left out."""
    random = np.random.default_rng(seed)
    nodes = {f"n{k}": [2 * k, random.uniform(-1, 1)] for k in range(7)}
    members = {f"m{k}": (f"n{k}", f"n{k + 1}") for k in range(6)}
    loads = [{"node": name, "fy": 60 * random.normal()} for name in nodes]
    laws = {
        name: {
            "k": ["rigid", 3000][k % 2],
            "only": random.choice(["tension", "compression"]),
            "gap": 0.001 * k,
        }
        for k, name in enumerate(list(nodes)[1:])
    }
    supports = {name: {"springs": {"uy": law}, "angle": 20} for name, law in laws.items()}
    bar = {"bar": {"nodes": ["n1", "n5"], "only": "tension"}}
    case = results_of(plane_deck(nodes, members | bar, {"n0": "fixed", **supports}, loads))["cases"]["load"]

    closed = [name for name in laws if case["gaps"]["supports"][name]["uy"]["state"] == "closed"]
    sense = {name: 1 if law["only"] == "tension" else -1 for name, law in laws.items()}
    plain = {name: {"springs": {"uy": {"k": laws[name]["k"]}}, "angle": 20} for name in closed}
    loads += [{"support": name, "uy": sense[name] * laws[name]["gap"]} for name in closed]
    linear = results_of(plane_deck(nodes, members | bar, {"n0": "fixed", **plain}, loads))["cases"]["load"]
    assert 0 < len(closed) < len(laws)
    assert_same(case["displacements"], linear["displacements"])
    assert_same(case["reactions"], linear["reactions"])
    for name, law in laws.items():
        moved = linear["displacements"][name]
        along = moved["uy"] * np.cos(np.radians(20)) - moved["ux"] * np.sin(np.radians(20))
        if name in closed:
            assert sense[name] * linear["support_reactions"][name]["fy"] < 0
        else:
            assert sense[name] * along < law["gap"]


def test_a_rigid_body_shares_its_load_among_the_rigid_supports_that_it_touches():
    nodes = {name: [k, 0] for k, name in enumerate("ABCD")}
    supports = {name: {"fix": ["ux"] if name == "A" else [], "springs": {"uy": BEARS}} for name in nodes}
    deck = plane_deck(nodes, {"AB": "AB"}, supports, [{"node": "A", "fy": -60, "mz": -30}])
    deck["constraints"] = {"body": {"type": "rigid", "nodes": list(nodes)}}
    reactions = results_of(deck)["cases"]["load"]["reactions"]
    assert [reactions[name]["fy"] for name in nodes] == pytest.approx([35, 20, 5, 0], abs=1e-5)


def test_an_inextensible_deck_between_two_abutments():
    supports = {
        "A": {"fix": ["uy"], "springs": {"ux": BEARS | {"gap": 0.01}}},
        "B": {"fix": ["uy"], "springs": {"ux": {"k": "rigid", "only": "tension", "gap": 0.02}}},
    }
    members = {"AB": {"nodes": ["A", "B"], "axial": False}}
    deck = plane_deck({"A": [0, 0], "B": [9, 0]}, members, supports, [{"node": "A", "fx": 7}])
    deck["load_cases"]["down"] = [{"member": "AB", "wy": -1}]
    results = results_of(deck)
    assert_same(results["cases"]["load"]["reactions"], {"A": {"fx": 0}, "B": {"fx": -7}})
    assert results["cases"]["load"]["displacements"]["A"]["ux"] == pytest.approx(0.02)
    assert results["cases"]["down"]["displacements"]["A"]["ux"] == pytest.approx(0, abs=1e-9)
    assert results["warnings"] == [
        "in down the structure has some play, because A (ux) and B (ux) are open; the forces are exact, but "
        "other displacements would do"
    ]


def test_a_beam_that_tips_over_its_support_is_refused():
    supports = {"A": {"springs": {"uy": BEARS}}, "B": "pinned"}
    deck = plane_deck({"A": [0, 0], "B": [3, 0]}, {"AB": "AB"}, supports, [{"node": "B", "mz": -5}])
    with pytest.raises(UnstableError, match=r"with A \(uy\) open, the loads drive a mechanism.*overturns"):
        results_of(deck)


def test_a_ring_support_lets_go():
    deck = {
        "type": "axisymmetric",
        "materials": {"c": {"E": 3e7, "nu": 0.2}},
        "sections": {"t": {"material": "c", "thickness": 0.15}},
        "nodes": {"O": [0, 0], "I": [2, 0], "R": [3, 0]},
        "members": {"in": ["O", "I", "t"], "out": ["I", "R", "t"]},
        "supports": {"I": {"springs": {"uy": BEARS}}, "R": {"springs": {"uy": BEARS | {"k": 9e3}}}},
        "load_cases": {"load": [{"member": "in", "wy": -10}]},
    }
    assert_same(results_of(deck)["cases"]["load"]["reactions"], {"I": {"fy": 10}, "R": {"fy": 0}})


def column(kind, spring, push, thrust):
    """A cantilever column 3 high whose top meets a support or a link."""
    nodes, members, supports, more = {"A": [0, 0], "B": [0, 3]}, {"AB": "AB"}, {"A": "fixed"}, {}
    if kind == "supports":
        supports["B"] = {"springs": {"ux": spring}}
    else:
        nodes["W"], supports["W"] = [0, 3], "fixed"
        more["links"] = {"B": {"nodes": ["W", "B"], "springs": {"ux": spring}}}
    deck = plane_deck(nodes, members, supports, [{"node": "B", "fx": push, "fy": -thrust}], **more)
    return deck | {"analyses": {"s": {"type": "second_order", "case": "load"}}}


def sway_stiffness(thrust):
    wave = np.sqrt(thrust / 2e4)
    return thrust * wave / (np.tan(3 * wave) - 3 * wave)


@pytest.mark.parametrize(("kind", "k"), [("supports", "rigid"), ("links", "rigid"), ("links", 4000)])
@pytest.mark.parametrize("thrust", [3000, 7000])
def test_second_order_closes_a_gap_that_first_order_leaves_open(kind, k, thrust):
    """The free column buckles at 5483, so under the greater thrust it stands only by leaning on its stop."""
    results = results_of(column(kind, {"k": k, "only": "tension", "gap": 0.006}, 10, thrust))
    assert results["cases"]["load"]["gaps"][kind]["B"]["ux"]["gap"] == pytest.approx(0.0015)
    own, found = sway_stiffness(thrust), results["analyses"]["s"]
    sway = 0.006 if k == "rigid" else (10 + k * 0.006) / (own + k)
    assert found["displacements"]["B"]["ux"] == pytest.approx(sway, rel=1e-7)
    assert found["reactions"]["A"]["fx"] == pytest.approx(-own * sway, rel=1e-6)
    assert found["gaps"][kind]["B"]["ux"] == {"state": "closed", "gap": 0}


def test_a_column_falls_through_the_play_of_its_base_when_second_order_reverses_the_moment():
    loads = [
        {"node": "B", "fx": -10, "fy": -1500, "mz": -39}
    ]  # it bends to the right, against its base moment
    analyses = {"s": {"type": "second_order", "case": "load"}}
    base = {"fix": ["ux", "uy"], "springs": {"rz": {"k": "rigid", "gap": 0.001}}}
    deck = plane_deck({"A": [0, 0], "B": [0, 4]}, {"AB": "AB"}, {"A": base}, loads, analyses=analyses)
    found = results_of(deck)
    assert found["cases"]["load"]["displacements"]["A"]["rz"] == pytest.approx(0.001)
    deck |= {"supports": {"A": "fixed"}, "load_cases": {"load": [*loads, {"support": "A", "rz": -0.001}]}}
    assert_same(found["analyses"]["s"]["displacements"], results_of(deck)["analyses"]["s"]["displacements"])


def test_a_stop_does_not_hold_a_column_that_falls_away_from_it():
    with pytest.raises(UnstableError, match="above the elastic critical load"):
        results_of(column("supports", {"k": "rigid", "only": "tension"}, -1, 7000))


@pytest.mark.parametrize("k", ["rigid", 9000])
def test_a_joint_with_play_is_a_hinge_until_it_closes(k):
    """The joint at the foot of a pinned strut, which a couple at its head turns by 0.0025 in first order."""

    def strut(spring, *loads):
        members = {"AB": {"nodes": ["A", "B"], **spring}}
        loads = [{"node": "B", "mz": 100, "fx": -2000}, *loads]
        deck = plane_deck({"A": [0, 0], "B": [3, 0]}, members, {"A": "fixed", "B": ["uy"]}, loads)
        return results_of(deck | {"analyses": {"s": {"type": "second_order", "case": "load"}}})["analyses"][
            "s"
        ]

    for gap, closes in ((0.0026, True), (0.01, False)):
        found = strut({"springs": {"i": {"rz": {"k": k, "gap": gap}}}})
        plain = {"springs": {"i": {"rz": {"k": k}}}} if closes else {"releases": {"i": ["rz"]}}
        linear = strut(plain, *([{"support": "A", "rz": -gap}] if closes else []))
        assert_same(found["end_forces"], linear["end_forces"], 1e-7)
        assert found["gaps"]["members"]["AB"]["i_rz"]["state"] == ("closed" if closes else "open")


def test_modes_take_the_stops_as_their_preload_leaves_them():
    deck = cantilever({"k": 5000, "only": "compression", "gap": 0.002}, [{"node": "B", "fy": -20}])
    deck["materials"]["m"]["unit_weight"] = 0
    deck |= {"masses": {"B": {"uy": 2}}, "combinations": {"light": {"load": 0.1}}}
    modal = {"type": "modal", "modes": 1}
    deck["analyses"] = {
        "closed": modal | {"preload": "load"},
        "open": modal | {"preload": "light"},
        "both": modal | {"slack": False},
        "quake": {"type": "spectrum", "modal": "open", "direction": "y", "spectrum": [[0, 1], [9, 1]]},
    }
    results = results_of(deck)
    squares = [results["analyses"][name]["omegas"][0] ** 2 for name in ("closed", "open", "both")]
    assert squares == pytest.approx([(TIP + 5000) / 2, TIP / 2, (TIP + 5000) / 2])
    (warning,) = results["warnings"]
    assert warning.startswith("analysis quake: the contact is held as light leaves it")


@pytest.mark.parametrize(
    "analysis",
    [
        {"type": "modal"},
        {"type": "harmonic", "case": "load", "frequencies": [1]},
        {"type": "influence", "path": "AB", "of": {"support": "B", "component": "fy"}},
        {"type": "moving_load", "path": "AB", "axles": [[0, 1]]},
        {"type": "plastic", "case": "load"},
    ],
)
def test_no_analysis_takes_a_stop_to_work_both_ways(analysis):
    deck = cantilever(BEARS, [{"node": "B", "fy": 1}], analyses={"a": analysis}, masses={"B": 1})
    deck["sections"]["s"]["Mp"] = 10
    with pytest.raises(DeckError, match=r"analysis a: the spring at B \(uy\) can let go"):
        results_of(deck)


@pytest.mark.parametrize(
    ("analysis", "words"),
    [
        ({"type": "matrices"}, "as in contact, and working both ways"),
        ({"type": "combination", "of": {"load": -1}}, "cannot be scaled or added"),
    ],
)
def test_what_superposes_says_so(analysis, words):
    (warning,) = results_of(cantilever(BEARS, [{"node": "B", "fy": 1}], analyses={"a": analysis}))["warnings"]
    assert words in warning


def test_a_code_envelope_solves_each_combination_and_pattern():
    deck = cantilever(BEARS | {"gap": 0.004}, [{"node": "B", "fy": -5}])
    deck["load_cases"]["Q"] = [{"node": "B", "fy": -4}, {"member": "AB", "at": 3, "fy": 2}]
    deck["actions"] = {
        "dead": {"kind": "permanent", "cases": "load"},
        "live": {"kind": "imposed", "cases": "Q", "pattern": True},
    }
    found = results_of(deck | {"envelopes": {"ULS": {"code": "EN 1990", "state": "ultimate"}}})["envelopes"][
        "ULS"
    ]
    assert found["max"]["reactions"]["B"]["fy"] == pytest.approx(1.35 * 5 + 1.5 * 4 - TIP * 0.004)
    assert found["min"]["reactions"]["B"]["fy"] == 0
