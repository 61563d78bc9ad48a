"""The estimate of a mesh's error, refinement from it, and singular points."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation
from scipy.special import kei, keip, ker

from framecli.analyses import adaptation
from framecli.analyses.run import solve
from framecli.api import FORMATS, render
from framecli.errors import FramecliError
from framecli.report.check.baseline import record
from framecli.report.view import View
from tests.support.decks import assert_same, model_of, results_of
from tests.support.shells import DENSITY, NU, plate_deck, rectangle, rigidity, shell, shell_deck

D, DOWN, POINT = rigidity(0.001), [{"shell": "p", "wz": -1}], [{"node": "M", "fz": -1}]
MODES, HEIGHT = {"a": {"type": "modal", "modes": 4}}, np.sqrt(3) / 2


def meshed(deck, mesh):
    """The deck with this `mesh`, or with none."""
    for own in deck["shells"].values():
        own.pop("mesh", None)
        own.update({"mesh": mesh} if mesh else {})
    return deck


def square(mesh=None, *arguments, **keys):
    return meshed(plate_deck(mesh, *arguments, **keys), mesh)


def sag(found):
    return -found["cases"]["load"]["displacements"]["M"]["uz"] * D


def at(found, node):
    return found["cases"]["load"]["shells"]["p"]["nodes"][node]


def pushed(mesh):
    edges, loads = ["sliding"] * 3 + [["sliding", "ux"]], [{"shell": "p", "edge": 2, "qx": -1}]
    more = {"supports": {"A": ["uy"]}, "analyses": {"a": {"type": "buckling", "case": "load"}}}
    return square(mesh, edges, loads=loads) | more


def triangle(mesh):
    nodes = {"A": [0, 0, 0], "B": [1, 0, 0], "C": [0.5, HEIGHT, 0], "M": [0.5, HEIGHT / 3, 0]}
    return meshed(shell_deck(nodes, {"p": shell("ABC", 0.001, edges="simple")}, DOWN), mesh and 12)


def clamped(mesh):
    return square(mesh, "fixed")


# The deck, the kind of error, and the result over its exact value (Timoshenko and Woinowsky-Krieger, 1959).
BENCHMARKS = {
    "simple square: deflection": (square, "displacements", lambda r: sag(r) / 0.00406235),
    "simple square: centre moment": (square, "resultants", lambda r: at(r, "M")["Mx"] / 0.0478864),
    "simple square: edge shear": (square, "resultants", lambda r: at(r, "W")["Vx"] / 0.33766),
    "clamped square: deflection": (clamped, "displacements", lambda r: sag(r) / 0.00126532),
    "clamped square: edge moment": (clamped, "resultants", lambda r: at(r, "W")["Mx"] / -0.0513338),
    "point load: deflection": (
        lambda m: square(m, loads=POINT),
        "displacements",
        lambda r: sag(r) / 0.0116008,
    ),
    "triangle: deflection": (triangle, "displacements", lambda r: sag(r) * 972 / HEIGHT**4),
    "fourth frequency": (
        lambda mesh: square(mesh) | {"analyses": MODES},
        "frequencies",
        lambda r: r["analyses"]["a"]["omegas"][3] / (8 * np.pi**2 * np.sqrt(D / 0.001 / DENSITY)),
    ),
    "buckling factor": (
        pushed,
        "buckling factors",
        lambda r: r["analyses"]["a"]["factors"][0] / (4 * np.pi**2 * D),
    ),
}


def benchmark_row(name):
    """The estimated and the true errors in percent, on a stated mesh and then on a refined one."""
    deck, kind, ratio = BENCHMARKS[name]
    stated, refined = (solve(model_of(deck(mesh))) for mesh in (8, None))
    assert not refined.warnings
    pairs = [(own.mesh.accuracy.errors[kind][0], abs(ratio(own.to_dict()) - 1)) for own in (stated, refined)]
    return 100 * np.ravel(pairs)


@pytest.mark.parametrize("name", BENCHMARKS)
def test_the_estimates_and_the_true_errors_are_those_of_the_manual(name):
    row = benchmark_row(name)
    assert row[3] < (3 if BENCHMARKS[name][1] == "resultants" else 1)
    assert (row[1::2] < 2.5 * row[::2]).all()
    manual = (Path(__file__).parents[3] / "docs" / "shells.md").read_text(encoding="utf-8").splitlines()
    (line,) = (line for line in manual if line.startswith(f"| {name} |"))
    assert row == pytest.approx([float(cell.strip(" %")) for cell in line.split("|")[2:6]], abs=0.06)


def test_a_slab_on_soil_is_governed_by_the_moment_a_thickness_from_its_load():
    """Hertz's plate, in Kelvin functions, as a quarter whose characteristic length is 1."""
    nodes = {name: xyz[:2] for name, xyz in rectangle(6, 6).items() if name in "ABCD"}
    edges = ["symmetric", "free", "free", "symmetric"]
    slab = shell("ABCD", 0.2, edges=edges, foundation=rigidity(0.2), shear=False)
    results = results_of(shell_deck(nodes, {"p": slab}, [{"node": "A", "fz": -0.25}], type="grillage"))
    case, r, step = results["cases"]["load"], 0.2, 1e-5
    slope = (kei(r + step) - kei(r - step)) / (2 * step)
    assert case["displacements"]["A"]["uz"] == pytest.approx(-1 / 8 / rigidity(0.2), rel=0.01)
    hoop = (NU * ker(r) + (1 - NU) * slope / r) / (2 * np.pi)
    assert case["shells"]["p"]["extremes"]["M1"]["max"] == pytest.approx(hoop, rel=0.03)
    assert case["shells"]["p"]["governing"] == case["shells"]["p"]["extremes"]
    point = {"shell": "p", "node": "A", "x": 0, "y": 0, "z": 0, "radius": 0.2}
    assert results["singular_points"] == [point | {"cause": "point load", "unbounded": "M V"}]


def test_refinement_settles_round_a_couple_whose_energy_has_no_limit():
    """Half of Hertz's plate. A couple's deflection is the slope of that under a force."""
    nodes = {"A": [-6, 0], "B": [6, 0], "C": [6, 6], "D": [-6, 6], "O": [0, 0], "P": [1, 0]}
    edges = ["symmetric", "free", "free", "free"]
    slab = shell("ABCD", 0.5, edges=edges, foundation=rigidity(0.5), shear=False)
    results = results_of(shell_deck(nodes, {"p": slab}, [{"node": "O", "my": 0.5}], type="grillage"))
    sinking = keip(1) / (2 * np.pi * rigidity(0.5))
    assert results["cases"]["load"]["displacements"]["P"]["uz"] == pytest.approx(-sinking, rel=0.01)
    assert not any("mesh" in warning for warning in results["warnings"])
    assert [point["unbounded"] for point in results["singular_points"]] == ["M V d"]


def test_a_stated_mesh_that_is_coarse_round_a_couple_is_blamed_for_its_moments():
    nodes = {"A": [0, 0], "B": [3, 0], "C": [3, 2], "D": [0, 2], "O": [1.5, 1]}
    pad = shell("ABCD", 0.6, foundation=rigidity(0.6) / 20, mesh=[12, 8])
    loads = [{"node": "O", "fz": -2, "my": 0.5}]
    (warning,) = results_of(shell_deck(nodes, {"p": pad}, loads, type="grillage"))["warnings"]
    assert "in the resultants of load" in warning


def coarse_zones(results):
    return [text for text in results["warnings"] if "too coarse round" in text]


def test_a_stated_mesh_that_is_coarse_round_a_point_load_is_warned_of_with_its_cure():
    """Under a unit load on a clamped plate, the shear on a small circle is 1 / (2 pi r)."""

    def solved(mesh):
        slab = shell("ABCD", 0.02, edges="fixed", shear=False)
        deck = meshed(shell_deck(rectangle(), {"p": slab}, DOWN), mesh)
        deck["load_cases"]["point"] = POINT
        results = results_of(deck)
        governing = results["cases"]["point"]["shells"]["p"]["governing"]
        return np.array([governing["Mx"]["max"], governing["Vx"]["max"]]), coarse_zones(results)

    (coarse, (warning,)), (cured, none), (refined, _) = solved(13), solved({"size": 0.02}), solved(None)
    assert coarse / refined == pytest.approx([0.7, 0.2], abs=0.025)
    assert "round the point load at node M, so do not design from its governing values in point" in warning
    assert "`mesh: {size: 0.02}`" in warning
    assert not none
    assert cured == pytest.approx([refined[0], 1 / (2 * np.pi * 0.025)], rel=0.1)


HOLE = [[0.3, 0.3, 0], [0.7, 0.3, 0], [0.7, 0.7, 0], [0.3, 0.7, 0]]
ON_CORNERS = {"supports": dict.fromkeys("ABCD", "pinned")}
DEEP_BEAM = {"supports": {"A": "pinned", "B": ["uy", "uz"], "C": ["uz"]}}


@pytest.mark.parametrize(
    ("deck", "place"),
    [
        (square(12, "free", 0.03) | ON_CORNERS, "point support at node A (and at 3 other singular points)"),
        (
            square(12, "free", 0.03, [{"shell": "p", "edge": 3, "qy": -1}]) | DEEP_BEAM,
            "point support at node",
        ),
        (square(12, "simple", 0.03, openings=[HOLE]), "re-entrant corner at [0.3, 0.3, 0]"),
        (square(12, ["fixed"] + ["free"] * 3, 0.03), None),
        (square(12, ["fixed"] + ["free"] * 3, 0.03, [{"shell": "p", "edge": 3, "qx": 1}]), None),
        (square(12, "simple", 0.03, [*DOWN, {"node": "M", "fz": -0.01}]), None),
    ],
)
def test_only_a_singular_point_that_spoils_the_governing_values_is_warned_of(deck, place):
    results = results_of(deck)
    assert results["singular_points"]
    assert [place in text for text in coarse_zones(results)] == [True] * bool(place)


def test_a_chosen_table_comes_without_the_mesh_and_its_singular_points():
    results = solve(model_of(square(4, "free", 0.1) | ON_CORNERS))
    for view in (View(), View(tables=frozenset({"reactions"}))):
        assert (b"Singular points" in FORMATS["text"].render(results, view)) == view.is_whole
        assert ("model_singular_points.csv" in FORMATS["csv"].render(results, view)) == view.is_whole


def test_a_force_along_a_held_edge_and_the_points_of_a_seam_are_not_singular():
    def pushed(force):
        deck = square(4, ["free", "free", "ux", "free"], 0.1, [{"node": "D", force: 1}])
        return ("D", "point load") in causes(deck | {"supports": {"A": "fixed", "B": "fixed"}})

    assert (pushed("fx"), pushed("fy")) == (False, True)
    halves = {
        "p": shell("ASND", mesh=4, edges=["fixed", "free", "fixed", "fixed"]),
        "q": shell("SBCN", mesh=6, edges=["fixed", "fixed", "fixed", "free"]),
    }
    assert not causes(shell_deck(rectangle() | {"N": [0.5, 1, 0]}, halves, DOWN))


def test_a_point_load_inside_an_element_that_cannot_move_is_warned_of():
    assert ["do not bend it" in text for text in results_of(square(1, "fixed", 0.1, POINT))["warnings"]] == [
        True
    ]


@pytest.mark.parametrize("mesh", [6, 12, 24])
def test_the_shear_of_triangles_on_an_edge(mesh):
    """The greatest in an equilateral plate is q times a quarter of its height, at the middle of a side."""
    found = results_of(meshed(triangle(mesh), mesh))["cases"]["load"]["shells"]["p"]["extremes"]["Vy"]["max"]
    assert found == pytest.approx(HEIGHT / 4, rel=0.03)


def test_a_stated_mesh_keeps_its_singular_extreme_marked_and_it_does_not_govern():
    deck = square(16, thickness=0.1, loads=POINT)
    deck["load_cases"]["spread"], deck["envelopes"] = DOWN, {"both": ["load", "spread"]}
    results = solve(model_of(deck))
    found = results.to_dict()
    own, spread = (found["cases"][name]["shells"]["p"] for name in ("load", "spread"))
    peak, governing = own["extremes"]["Mx_bottom"], own["governing"]["Mx_bottom"]
    assert peak["max"] == pytest.approx(own["nodes"]["M"]["Mx"])
    assert peak["max_singular"]
    assert governing["max"] < 0.7 * peak["max"]
    assert np.hypot(governing["max_x"] - 0.5, governing["max_y"] - 0.5) == pytest.approx(0.1)
    assert spread["governing"] == spread["extremes"]  # the load hides nothing in a case that lacks it
    assert (
        found["envelopes"]["both"]["max"]["shells"]["p"]["governing"]["Mx_bottom"]["max"] == governing["max"]
    )
    summary = json.loads(render(results, "json", summary=True))["cases"]["load"]["governing"]
    assert summary["shell_extremes"]["Mx_bottom"]["max"] == pytest.approx(governing["max"])
    assert b"NOT for design" in render(results)
    assert b'"mesh"' not in record(results)
    assert b"singular" not in record(results)


def test_the_stress_at_a_singular_point_is_not_held_against_the_yield_stress():
    deck = square(16, thickness=0.1, loads=POINT)
    own = results_of(deck)["cases"]["load"]["shells"]["p"]
    for table, warns in (("governing", True), ("extremes", False)):
        fy = 0.75 * own[table]["M1"]["max"] * 6 / 0.1**2
        deck["materials"] = {"m": deck["materials"]["m"] | {"fy": fy}}
        assert any("von Mises" in text for text in results_of(deck)["warnings"]) == warns


def causes(deck):
    return {(point.node, point.cause) for point in solve(model_of(deck)).mesh.singular_points}


def test_the_causes_of_singular_points():
    assert not causes(square(4))
    assert not causes(square(4, "fixed", loads=[{"node": "W", "fz": -1}]))
    assert causes(square(4) | {"supports": {"M": ["uz"]}}) == {("M", "point support")}
    assert causes(square(4, ["fixed", "free", "free", "free"])) == {
        (n, "change of edge restraint") for n in "AB"
    }
    hole = [[0.2, 0.2, 0], [0.4, 0.2, 0], [0.4, 0.4, 0], [0.2, 0.4, 0]]
    assert causes(square(4, openings=[hole])) == {("", "re-entrant corner")}
    skew = {"nodes": {"A": [0, 0, 0], "B": [1, 0, 0], "C": [2, 1, 0], "D": [1, 1, 0]}}
    assert causes(square(4) | skew) == {(n, "blunt supported corner") for n in "BD"}
    sections = {"sections": {"s": {"material": "m", "shape": "rectangle", "b": 0.05, "h": 0.05}}}
    assert causes(square(4) | sections | {"members": {"b": ["W", "M", "s"]}}) == {("M", "end of a beam")}
    deck = square(4) | sections | {"supports": {"F": "fixed"}}
    deck["nodes"] |= {"F": [0.5, 0.5, -1]}
    assert not causes(deck | {"members": {"c": ["F", "M", "s"]}})
    deck["nodes"] |= {"G": [0, 0.5, -1]}
    deck["shells"]["w"] = shell("GFMW", mesh=2)
    assert ("M", "end or corner of a wall") in causes(deck)
    assert ("W", "change of edge restraint") not in causes(deck)


@pytest.mark.parametrize(("mesh", "warns"), [(4, True), (12, False)])
def test_a_stated_mesh_is_kept_and_warned_of_if_it_is_coarse(mesh, warns):
    results = results_of(clamped(mesh))
    assert results["shells"]["p"]["mesh"] == results["cases"]["load"]["shells"]["p"]["mesh"]
    assert results["shells"]["p"]["mesh"]["elements"] == mesh**2
    assert (abs(sag(results) / 0.00126532 - 1) > 0.05) == warns
    assert ["which is over 5%" in text for text in results["warnings"]] == [True] * warns


@pytest.mark.parametrize("modal", [False, True])
def test_shells_of_one_element_each_have_an_estimate(modal):
    nodes = {f"{i}{j}": [i / 4, j / 4, 0] for i in range(5) for j in range(5)}
    shells = {
        f"s{i}{j}": shell(
            [f"{i}{j}", f"{i + 1}{j}", f"{i + 1}{j + 1}", f"{i}{j + 1}"],
            0.001,
            mesh=1,
            edges=["fixed" if outer else "free" for outer in (j == 0, i == 3, j == 3, i == 0)],
        )
        for i in range(4)
        for j in range(4)
    }
    deck = shell_deck(nodes, shells, [{"shell": "*", "wz": -1}], analyses=MODES)
    (warning,) = results_of(deck, cases=["a" if modal else "load"])["warnings"]
    assert ("frequencies" if modal else "displacements") in warning


def test_refinement_that_runs_out_of_elements_says_so(monkeypatch):
    monkeypatch.setattr(adaptation, "MOST_ELEMENTS", 450)
    results = results_of(square(loads=POINT))
    assert 256 < results["shells"]["p"]["mesh"]["elements"] <= 450
    assert results["shells"]["p"]["mesh"]["error"] > 0.03
    assert ["refinement stopped" in text for text in results["warnings"]] == [True]


def test_the_mesh_does_not_depend_on_what_is_asked_for():
    deck = square() | {"analyses": MODES}
    deck["load_cases"]["strip"] = [{"shell": "p", "wz": [-1, -1], "along": "x", "to": 0.3}]
    whole, one = results_of(deck), results_of(deck, cases=["load"])
    assert one["shells"] == whole["shells"]
    assert_same(one["cases"]["load"]["shells"], whole["cases"]["load"]["shells"])


def test_a_refused_analysis_or_an_empty_case_does_not_stop_refinement():
    deck = clamped(None) | {
        "analyses": {"a": {"type": "modal", "member_mass": False, "gravity": 10, "mass_from": {"up": 1}}}
    }
    deck["load_cases"] |= {"up": [{"shell": "p", "wz": 0}], "warm": [{"shell": "p", "temperature": 20}]}
    with pytest.raises(FramecliError, match="nothing has mass") as refusal:
        solve(model_of(deck))
    assert sag(refusal.value.results.to_dict()) == pytest.approx(0.00126532, rel=0.01)
    assert not results_of(deck, cases=["load", "warm"])["warnings"]


def test_axes_and_units_do_not_change_the_answer():
    plain, turn = square(None, "fixed", 0.05, POINT), Rotation.random(random_state=1).as_matrix()
    force = dict(zip(("fx", "fy", "fz"), -turn[:, 2], strict=True))
    turned = square(None, "fixed", 50, [{"node": "M", **force}])
    turned["nodes"] = {name: 1000 * turn @ xyz for name, xyz in turned["nodes"].items()}
    first, second = (results_of(deck)["cases"]["load"]["shells"]["p"] for deck in (plain, turned))
    assert second["extremes"]["M1"]["max"] == pytest.approx(first["extremes"]["M1"]["max"], rel=0.005)


def test_loads_that_a_program_has_replaced_are_kept():
    model = replace(model_of(square()), loads=model_of(square(loads=[{"shell": "p", "wz": -2}])).loads)
    assert sag(solve(model).to_dict()) == pytest.approx(2 * 0.00406235, rel=0.01)


def test_supports_that_a_program_has_replaced_are_kept_on_the_first_mesh():
    model = model_of(square())
    clamped = replace(model.supports, fixed=np.ones_like(model.supports.fixed))
    results = solve(replace(model, supports=clamped))
    assert sag(results.to_dict()) == pytest.approx(0.00126532, rel=0.02)
    assert "refinement stopped" in results.warnings[0].message


def test_a_settled_edge_settles_at_every_point_of_the_refined_mesh():
    """Lowering one end of a fixed strip by d leaves the moment 6 D d / L^2 (1 + phi) there."""
    edges, loads = ["symmetric", "fixed"] * 2, [{"shell": "p", "edge": 2, "uz": -1 / D}]
    deck = square(None, edges, loads=loads)
    deck["load_cases"]["pressure"] = DOWN
    results = solve(model_of(deck))
    assert len(results.model.shells.mesh.cells) > len(model_of(deck).shells.mesh.cells)
    assert sag(results.to_dict()) == pytest.approx(0.5)
    assert at(results.to_dict(), "B")["Mx"] == pytest.approx(6 / (1 + 2.4 * 0.001**2 / (1 - NU)))


def test_every_format_reports_the_mesh_of_a_deck_with_only_modes():
    deck = square() | {"analyses": {"a": {"type": "modal", "modes": 1}}}
    del deck["load_cases"]
    results = solve(model_of(deck))
    mesh = results.to_dict()["shells"]["p"]["mesh"]
    assert mesh["elements"] == len(results.model.shells.mesh.cells) > 256
    assert 0 < mesh["error"] < 0.01
    for format in ("text", "md"):
        assert b"Mesh, and its estimated errors" in render(results, format)
    assert f"p,{mesh['elements']},".encode() in render(results, "csv")["model_shell_mesh.csv"]


def test_a_case_that_runs_on_request_is_refined_for_when_it_is_named():
    results = results_of(clamped(None) | {"options": {"on_request": ["load"]}}, cases=["load"])
    assert sag(results) == pytest.approx(0.00126532, rel=0.01)
    assert not results["warnings"]


def test_the_free_end_of_a_sharp_fold_is_singular():
    def folded(rise):
        nodes = rectangle() | {"E": [1, 2, rise], "F": [0, 2, rise]}
        edges = ["fixed", "free", "free", "free"]
        shells = {"p": shell("ABCD", mesh=4, edges=edges), "w": shell("DCEF", mesh=4)}
        return {node for node, cause in causes(shell_deck(nodes, shells, DOWN)) if "wall" in cause}

    assert folded(2) == {"C", "D"}
    assert not folded(0.3)


def test_a_moment_over_a_column_that_is_over_five_percent_out_is_warned_of():
    """A bay of a flat slab, with elements about as wide as its column."""
    nodes = {name: xyz for name, xyz in rectangle(6, 6).items() if name in "ABCDM"} | {"F": [3, 3, -3]}
    deck = shell_deck(
        nodes,
        {"p": shell("ABCD", 0.24, mesh=16, edges="symmetric", shear=False)},
        [{"shell": "p", "wz": -3}],
        sections={"s": {"material": "m", "shape": "rectangle", "b": 0.4, "h": 0.4}},
        members={"c": ["F", "M", "s"]},
        supports={"F": "fixed"},
    )
    coarse, refined = results_of(deck), results_of(meshed(deck, None))
    assert 0.05 < at(coarse, "M")["Mx"] / at(refined, "M")["Mx"] - 1 < coarse["shells"]["p"]["mesh"]["error"]
    assert ["which is over 5%" in text for text in coarse["warnings"]] == [True]
    assert not refined["warnings"]


def test_a_mesh_too_coarse_for_a_harmonic_load_is_warned_of():
    """At the fourth frequency, which an 8 by 8 mesh has 5.7% too high."""
    hertz = 4 * np.pi * np.sqrt(D / 0.001 / DENSITY)
    shaken = {"type": "harmonic", "case": "load", "frequencies": [hertz], "damping": 0.05}
    deck = square(8, loads=[{"shell": "p", "wz": -1e-4}]) | {"analyses": {"a": shaken}}
    (warning,) = results_of(deck)["warnings"]
    assert "in the frequencies of a" in warning
    assert not results_of(meshed(deck, None))["warnings"]


def test_the_report_doubts_the_resultants_in_a_shell_of_one_element():
    for mesh in (1, 2):
        text = b" ".join(render(solve(model_of(square(mesh, ["fixed"] + ["free"] * 3, 0.1)))).split())
        assert (b"in 1 shell of one element may be much further out" in text) == (mesh == 1)


@pytest.mark.parametrize(("mesh", "edges", "props"), [(1, "free", "ABCD"), (2, "simple", "M")])
def test_a_mesh_that_passes_its_load_straight_to_the_supports_is_warned_of(mesh, edges, props):
    deck = square(mesh, edges, 0.1) | {"supports": dict.fromkeys(props, "pinned")}
    assert ["100.0% in the resultants" in text for text in results_of(deck)["warnings"]] == [True]


def test_a_slab_that_only_follows_a_wall_is_not_blamed_for_its_own_stiffness():
    def swayed(mesh):
        nodes = {
            "A": [0, 0, 0],
            "B": [6, 0, 0],
            "C": [6, 0, 3],
            "D": [0, 0, 3],
            "E": [0, 6, 3],
            "F": [6, 6, 3],
        }
        common = {"material": "m", "thickness": 0.2, "mesh": mesh}
        shells = {
            "wall": common | {"corners": list("ABCD"), "edges": ["fixed", "free", "free", "free"]},
            "slab": common | {"corners": list("DCFE"), "edges": ["free", "uz", "uz", "uz"]},
        }
        deck = {"materials": {"m": {"E": 3e7, "nu": 0.2}}, "nodes": nodes, "shells": shells}
        loads = [{"shell": "wall", "edge": 3, "qx": 100}]
        return solve(model_of(deck | {"load_cases": {"W": loads}})).cases["W"]

    coarse, fine = swayed(4), swayed(16)
    sways = [case.tables["displacements"].to_dict()["F"]["ux"] for case in (coarse, fine)]
    error = abs(sways[0] / sways[1] - 1)
    assert error / 2 < coarse.mesh.errors["displacements"][1] < 2 * error
