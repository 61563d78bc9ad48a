"""Collapse factors, sequences and displacements that can be worked by hand."""

from math import pi, sin, sqrt

import pytest

from tests.support.plastic import EI, MP, L, beam, collapse, of_hinges, plastic_deck, portal

UNIFORM = [{"member": "AB", "wy": -1}]
PROPPED = (6 + 4 * sqrt(2)) * MP / L**2


def close(value):
    return pytest.approx(value, rel=1e-7, abs=1e-10)


def two_spans(loads, **more):
    nodes = {"A": [0, 0], "B": [L, 0], "C": [2 * L, 0]}
    supports = {"A": "pinned", "B": "roller", "C": "roller"}
    return plastic_deck(nodes, {"AB": ["A", "B"], "BC": ["B", "C"]}, supports, loads, **more)


def test_a_fixed_beam_hinges_at_both_ends_together_and_then_in_the_middle():
    result = collapse(beam("fixed", "fixed", UNIFORM))
    assert of_hinges(result, "factor") == close([12 * MP / L**2] * 2 + [16 * MP / L**2])
    assert of_hinges(result, "at") == close([0, L, L / 2])
    assert of_hinges(result, "deformation") == close([-MP * L / (6 * EI)] * 2 + [0])
    assert of_hinges(result, "mechanism") == close([-2 / L, -2 / L, 4 / L])
    assert result["curve"]["displacements"] == close([0, -MP * L**2 / (32 * EI), -MP * L**2 / (12 * EI)])
    assert result["extremes"]["AB"]["dy"]["min"] == close(-MP * L**2 / (12 * EI))


def test_a_moving_hinge_leaves_its_rotation_along_its_path():
    result = collapse(two_spans(UNIFORM))
    first = result["hinges"][0]
    start, end = 7 * L / 16, (sqrt(2) - 1) * L
    assert [first["at"], first["final"]["at"], result["collapse_factor"]] == close([start, end, PROPPED])
    # At x the load is 2 Mp/x^2 and the support's moment follows. The slopes at B must go on matching.
    rotation = MP * L**3 / EI * (7 * L / 18 * (end**-3 - start**-3) - 2 / 3 * (end**-2 - start**-2))
    assert first["deformation"] == close(rotation)


def test_both_spans_of_a_symmetric_beam_collapse_and_the_joint_has_one_hinge():
    result = collapse(two_spans([{"member": ["AB", "BC"], "wy": -1}]))
    assert of_hinges(result, "factor") == close([8 * MP / L**2, PROPPED, PROPPED])
    assert of_hinges(result, "member") == ["AB", "AB", "BC"]
    assert result["displacements"]["A"]["rz"] == close(-result["displacements"]["C"]["rz"])


def test_a_hinge_moves_through_a_node_as_if_it_were_not_there():
    whole, deck = collapse(two_spans(UNIFORM)), two_spans([{"member": ["AM", "BM"], "wy": -1}])
    deck["nodes"]["M"] = [2.55, 0]
    deck["members"] = {"AM": ["A", "M", "s"], "BM": ["B", "M", "s"], "BC": ["B", "C", "s"]}
    cut = collapse(deck)
    assert of_hinges(cut, "member") == ["BM", "BM"]
    assert cut["hinges"][0]["final"] == {"member": "AM", "at": close((sqrt(2) - 1) * L)}
    assert cut["hinges"][0]["deformation"] == close(-whole["hinges"][0]["deformation"])
    assert cut["displacements"]["A"]["rz"] == close(whole["displacements"]["A"]["rz"])


def test_a_sway_that_would_turn_a_hinge_against_its_moment_is_no_mechanism():
    result = collapse(portal("pinned", [{"member": "BC", "wy": -1}], options={"axial": False}))
    assert result["collapse_factor"] == close(16 * MP / L**2)
    assert result["displacements"]["B"]["ux"] == close(0)
    assert len(result["hinges"]) == 3


def test_wind_unloads_a_hinge_that_the_constant_load_made():
    w = 15.5 * MP / L**2
    deck = portal("fixed", [{"node": "B", "fx": 1}], held=[{"member": "BC", "wy": -w}])
    deck["sections"]["stiff"] = {**deck["sections"]["s"], "I": 1e-2, "Mp": 3 * MP}
    deck["members"] |= {"AB": ["A", "B", "stiff"], "DC": ["D", "C", "stiff"]}
    result, rest = collapse(deck), 2 * sqrt(MP / w)
    assert result["collapse_factor"] == close((6 * MP + 2 * MP * L / rest - w * L * (L - rest) / 2) / 4)
    assert of_hinges(result, "unloaded")[:2] == [0, None]
    assert of_hinges(result, "factor")[:2] == [0, 0]


@pytest.mark.parametrize(
    ("left", "right", "loads", "member", "factor", "places"),
    [
        ("fixed", "roller", [{"at": 3, "fy": -1}], {}, 6 * MP / L, [0, 3]),
        ("fixed", "fixed", [{"at": 3, "fy": -1}], {}, 8 * MP / L, [0, 3, 6]),
        ("pinned", "roller", [{"at": 2, "fy": -1}, {"at": 4, "fy": -1}], {}, MP / 2, [2, 4]),
        ("pinned", "roller", [{"at": 2, "mz": 1}], {}, 1.5 * MP, [2]),
        ("fixed", "fixed", [{"at": 3, "mz": 1}], {}, 2 * MP, [3, 3]),
        ("fixed", None, [{"at": L, "fy": -1}], {}, MP / L, [0]),
        ("pinned", "roller", [{"wy": [0, -1]}], {}, 9 * sqrt(3) * MP / L**2, [L / sqrt(3)]),
        ("fixed", "fixed", [{"wy": -1}], {"rigid_ends": {"i": 0.5, "j": 0.5}}, 16 * MP / 25, [0.5, 5.5, 3]),
        ("fixed", "fixed", [{"wy": -1}], {"releases": {"j": ["rz"]}}, PROPPED, [0, (2 - sqrt(2)) * L]),
        (
            "fixed",
            "fixed",
            [{"wy": -1}],
            {"springs": {e: {"rz": 500} for e in "ij"}},
            16 * MP / L**2,
            [3, 0, 6],
        ),
    ],
)
def test_single_members(left, right, loads, member, factor, places):
    result = collapse(beam(left, right, [{"member": "AB", **load} for load in loads], member))
    assert result["collapse_factor"] == close(factor)
    assert of_hinges(result, "at") == close(places)


def test_a_couple_on_a_joint_needs_a_hinge_in_each_member():
    result = collapse(two_spans([{"node": "B", "mz": 1}]))
    assert result["collapse_factor"] == close(2 * MP)
    assert of_hinges(result, "member") == ["AB", "BC"]
    assert (result["curve"]["node"], result["curve"]["component"]) == ("B", "rz")


def test_a_couple_on_a_member_spins_only_its_own_point():
    result = collapse(beam("fixed", "fixed", [{"member": "AB", "at": 3, "mz": 1}]))
    assert (result["curve"]["at"], result["curve"]["component"]) == (3, "rz")
    assert result["curve"]["displacements"] == close([0, 2 * MP * L / (16 * EI)])
    assert of_hinges(result, "mechanism") == close([1, -1])


def test_a_hinge_forms_on_the_weak_side_of_a_step():
    segments = [{"length": 2, "section": "strong"}, {"section": "s"}]
    deck = beam("fixed", None, [{"node": "B", "fy": -1}], {"segments": segments})
    deck["sections"]["strong"] = {**deck["sections"]["s"], "Mp": 2 * MP}
    result = collapse(deck)
    assert [result["collapse_factor"], *of_hinges(result, "at")] == close([MP / 4, 2])


def test_a_tapered_cantilever_hinges_where_its_depth_has_doubled():
    deck = beam("fixed", None, [{"node": "B", "fy": -1}], {"section": ["root", "tip"]})
    deck["materials"]["m"]["fy"] = 2e5
    deck["sections"] = {
        n: {"material": "m", "shape": "rectangle", "b": 0.1, "h": h} for n, h in (("root", 0.4), ("tip", 0.1))
    }
    result = collapse(deck)
    assert [result["collapse_factor"], *of_hinges(result, "at")] == close([2e5 * 0.1 * 0.2**2 / 4 / 2, 4])


def test_a_two_pinned_semicircular_arch():
    radius = L / 2
    deck = beam("pinned", "pinned", [{"member": "AB", "at": "50%", "fy": -1}], {"through": [radius, radius]})
    result = collapse(deck)
    # With V = P/2 and the thrust H, Mp/R is V - H at the crown and hypot(V, H) - V at the haunches.
    assert result["collapse_factor"] == close(8 * MP / radius)
    assert sin(result["hinges"][1]["at"] / radius) == close(3 / 5)
    assert result["hinges"][0]["at"] == close(pi * radius / 2)


def test_a_hinge_that_only_approaches_its_mechanism():
    """One hinge in a two-pinned Z makes a mechanism only where it lines up with the pins."""
    nodes = {"A": [0, 0], "B": [0, 2], "C": [L, -2], "D": [L, 0]}
    members, loads = {name: list(name) for name in ("AB", "BC", "CD")}, [{"member": "BC", "wy": [0, -1]}]
    result, length = collapse(plastic_deck(nodes, members, {"A": "pinned", "D": "pinned"}, loads)), sqrt(52)
    (hinge,) = result["hinges"]
    assert [result["collapse_factor"], hinge["final"]["at"]] == close([16 * MP / (length * L), length / 2])
    assert result["asymptotic"]
    assert hinge["at"] > 0.52 * length


def test_a_tension_only_brace_tightens_again_when_the_load_turns_round():
    braces = {name: {"nodes": list(name), "type": "truss", "only": "tension"} for name in ("AC", "DB")}
    braces["BC"] = {"nodes": ["B", "C"], "releases": {"i": ["rz"], "j": ["rz"]}}
    deck = portal("pinned", [{"node": "B", "fx": 1}], braces, held=[{"node": "B", "fx": -50}])
    deck["sections"]["s"]["Np"] = 200
    result = collapse(deck)
    assert result["collapse_factor"] == close(50 + 200 * L / sqrt(L**2 + 16))
    assert (of_hinges(result, "member"), of_hinges(result, "component")) == (["AC"], ["N"])
    assert result["slack"] == ["DB"]
    assert result["curve"]["factors"] == close([0, 0, 50, result["collapse_factor"]])


def test_a_bar_that_yields_under_its_own_length_of_load():
    result = collapse(beam("fixed", "fixed", [{"member": "AB", "wx": 1}], capacities={"Np": 300}))
    assert result["collapse_factor"] == close(600 / L)
    assert of_hinges(result, "sign") == [1, -1]


def test_crossed_beams_of_a_grillage():
    nodes = {"O": [0, 0], "W": [-3, 0], "E": [3, 0], "S": [0, -2], "N": [0, 2]}
    members, supports = {end: [end, "O"] for end in "WESN"}, {end: ["uz"] for end in "WESN"}
    supports["W"] = ["uz", "rx"]
    result = collapse(plastic_deck(nodes, members, supports, [{"node": "O", "fz": -1}], type="grillage"))
    assert result["collapse_factor"] == close(4 * MP / 6 + 4 * MP / 4)


def test_a_space_cantilever_yields_about_its_weak_axis():
    nodes, loads = {"A": [0, 0, 0], "B": [L, 0, 0]}, [{"node": "B", "fy": 1, "fz": -1}]
    deck = plastic_deck(nodes, {"AB": ["A", "B"]}, {"A": "fixed"}, loads, capacities={"Mpz": MP, "Mpy": 30})
    result = collapse(deck)
    assert (result["collapse_factor"], of_hinges(result, "component")) == (close(30 / L), ["My"])
    assert "AB (Mz is 30% of Mpz)" in result["warnings"][0]


def test_constraints_and_inextensible_members():
    nodes = {"A": [0, 0], "B": [0, 4], "C": [L, 4], "D": [L, 1]}
    tie = {"tie": {"type": "equal", "nodes": ["B", "C"], "dofs": ["ux"]}}
    members, supports = {"AB": ["A", "B"], "DC": ["D", "C"]}, {"A": "fixed", "D": "fixed"}
    deck = plastic_deck(
        nodes, members, supports, [{"node": "B", "fx": 1}], constraints=tie, options={"axial": False}
    )
    assert of_hinges(collapse(deck), "factor") == close([MP / 3 * (1 + 27 / 64), MP / 3 + MP / 4])


def test_a_frame_on_a_ground_beam_that_stays_elastic():
    deck = portal(["ux"], [{"node": "B", "fx": 1}])
    deck["sections"]["raft"] = {**deck["sections"]["s"], "Mp": 10 * MP}
    deck["members"]["AD"] = {"nodes": ["A", "D"], "section": "raft", "foundation": {"ky": 5000}}
    assert collapse(deck)["collapse_factor"] == close(MP)


@pytest.mark.parametrize(("force", "length"), [(1e3, 1e3), (1e-6, 1e-2)])
def test_units_do_not_matter(force, length):
    deck = two_spans([{"member": "AB", "wy": -force / length}])
    deck["nodes"] = {name: [x * length, 0] for name, (x, _) in deck["nodes"].items()}
    deck["materials"]["m"] = {"E": 2e8 * force / length**2}
    deck["sections"]["s"] = {
        "material": "m",
        "A": 0.01 * length**2,
        "I": 1e-4 * length**4,
        "Mp": MP * force * length,
    }
    result, plain = collapse(deck), collapse(two_spans(UNIFORM))
    for key in ("factor", "deformation"):
        assert of_hinges(result, key) == close(of_hinges(plain, key))
