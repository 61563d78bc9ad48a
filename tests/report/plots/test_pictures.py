"""What is drawn, read back from the canvas in the model's own units."""

from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import framecli
from framecli.analyses.mechanism_shapes import mechanism_shapes
from framecli.report import plots
from framecli.report.plots import catalogue, style
from framecli.report.plots.charts import _thinned
from framecli.report.plots.choices import Choices, Cut
from framecli.report.plots.mechanisms import mechanism_pictures
from framecli.report.plots.scene import Scene
from framecli.report.plots.shells import bands
from framecli.report.plots.static import load_views
from tests.benchmarks.models import building, plane_frame
from tests.support.decks import model_of, plane_deck
from tests.support.random_frames import ADVANCED, random_frame

pytest.importorskip("matplotlib")
DECKS = Path(__file__).parents[3] / "decks"
SPAN, SIMPLE, EI = {"A": [0, 0], "B": [8, 0]}, {"A": "pinned", "B": "roller"}, 2e4


def drawn(deck, key, name="load", **choices):
    model = framecli.load(DECKS / deck) if str(deck).endswith(".yaml") else model_of(deck)
    scene = Scene(model, Choices(**choices))
    if key == "model":
        return scene, catalogue.model_group(scene).pictures[0].drawn()
    group = catalogue.case_group(
        scene, catalogue.PlotSubject(name, name in model.analyses), framecli.solve(model)
    )
    return scene, next(picture for picture in group.pictures if picture.key == key).drawn()


def points(scene, canvas, **pen):
    """Of a plane model, drawn with such pens."""
    paths = [
        p for used, paths in canvas.paths.items() if pen.items() <= used._asdict().items() for p in paths
    ]
    found = np.concatenate(paths)
    return (found[np.isfinite(found)] - scene.at(np.zeros(3))) / scene.scale


def texts(canvas):
    return {text.text for text in canvas.texts}


def beam(loads, supports=SIMPLE, ends=("A", "B"), **more):
    return plane_deck(SPAN, {"AB": list(ends)}, supports, loads, **more)


@pytest.mark.parametrize("ends", ["AB", "BA"])
def test_moments_lie_on_the_tension_side_whichever_way_the_member_runs(ends):
    scene, canvas = drawn(beam([{"member": "AB", "wy": -3}], ends=ends), "Mz")
    curve = points(scene, canvas, layer=style.CURVE)
    assert curve.imag == pytest.approx(
        -scene.reach / scene.scale * curve.real * (8 - curve.real) / 16, abs=1e-9
    )


@pytest.mark.parametrize(("key", "load", "axis"), [("Mz", "fx", 0), ("My", "fy", 1)])
def test_a_column_in_space_has_its_moment_on_the_side_that_the_load_comes_from(key, load, axis):
    deck = building(0, 0, 1).replace("fx", load)
    scene, canvas = drawn(deck, key, "wind", view=(90.0 * axis, 0.0))
    assert points(scene, canvas, layer=style.CURVE).real.min() == pytest.approx(-scene.reach / scene.scale)


def test_labels_give_exact_extremes():
    _, canvas = drawn(beam([{"member": "AB", "wy": [0, -90]}]), "Mz")
    assert texts(canvas) == {f"{90 * 8**2 / (9 * 3**0.5):.1f}"}


def test_both_sides_of_a_jump_are_labelled():
    deck = beam([{"member": "AB", "at": 2, "mz": 40}])
    assert texts(drawn(deck, "Mz")[1]) == {"10", "−30"}


def test_the_deflected_curve_is_the_true_one():
    scene, canvas = drawn(beam([{"member": "AB", "wy": -3}]), "deflection", magnify=50)
    curve = points(scene, canvas, colour=style.BLUE, layer=style.STRUCTURE)
    x = curve.real
    assert len(x) > 20
    assert curve.imag == pytest.approx(-50 * 3 * x * (8**3 - 2 * 8 * x**2 + x**3) / (24 * EI), abs=1e-9)
    assert texts(canvas) == {f"{5 * 3 * 8**4 / (384 * EI):.3g}"}


def test_an_envelope_bounds_its_cases():
    deck = beam([{"member": "AB", "wy": -3}], envelopes={"both": ["load", "up"]})
    deck["load_cases"]["up"] = [{"member": "AB", "at": 2, "fy": 10}]
    assert texts(drawn(deck, "Mz", "both")[1]) == {"24", "−15"}


def test_loads_are_factored_and_summed_and_reactions_oppose_them():
    deck = beam([{"member": "AB", "wy": -3}], combinations={"ULS": {"load": 2, "more": 1.5}})
    deck["load_cases"]["more"] = [{"member": "AB", "wy": -2}]
    scene, canvas = drawn(deck, "reactions", "ULS")
    assert texts(canvas) == {"9", "36"}
    for colour, sign in ((style.RED, -1), (style.GREEN, 1)):
        heads = points(scene, canvas, colour=colour, fill=colour).imag
        shafts = points(scene, canvas, colour=colour, fill=None).imag
        assert (sign * heads).max() > (sign * shafts).max()


@pytest.mark.parametrize("couple", [5, -5])
def test_a_positive_couple_turns_anticlockwise(couple):
    scene, canvas = drawn(beam([{"node": "A", "mz": couple}]), "loads")
    arc = points(scene, canvas, colour=style.RED, fill=None)
    assert (np.sign(np.angle(arc[1:] / arc[:-1])) == np.sign(couple)).all()


def test_a_skew_roller_is_turned():
    scene, canvas = drawn(beam([], {"A": "fixed", "B": {"fix": ["uy"], "angle": 30}}), "model")
    start, end = points(scene, canvas, width=1.1)[-2:]
    assert np.degrees(np.angle(end - start)) % 180 == pytest.approx(30)


def test_a_mechanism_sways():
    model = framecli.load(DECKS / "unbraced-frame.yaml")
    scene = Scene(model, Choices())
    (picture,) = mechanism_pictures(scene, mechanism_shapes(model))
    line = points(scene, picture.drawn(), colour=style.RED, layer=style.STRUCTURE)
    column = line[(line.real < 2) & (line.imag > 0.1) & (line.imag < 3.9)]
    assert abs(column.real[-1]) > 0.1
    assert column.real / column.imag == pytest.approx(column.real[0] / column.imag[0])


@pytest.mark.parametrize(
    ("deck", "name", "key", "wanted"),
    [
        ("crane-girder.yaml", "splice", "influence", {f"{7 / 9:.3f}", f"−{2 / 9:.3f}"}),
        ("crane-girder.yaml", "crane", "Mz", {f"{140 * 7.5**2 / 18:.1f}"}),
        ("plastic-portal.yaml", "limit", "curve", {"1", "2", "3", "4"}),
        ("wall-with-beam.yaml", "hoist", "reactions", {"80 kN", "320 kN m"}),
        ("circular-tank.yaml", "own", "N", {f"−{25 * 0.25 * 12:.0f}"}),
    ],
)
def test_values_that_are_known(deck, name, key, wanted):
    assert wanted <= texts(drawn(deck, key, name)[1])


@pytest.mark.parametrize("key", ["model", "loads", "Mz"])
def test_labels_do_not_overlap(key):
    boxes = [text.box for text in drawn(plane_frame(5, 6), key, "wind", names=True)[1].texts]
    assert len(boxes) > 40
    for a, b in combinations(boxes, 2):
        assert a.right <= b.left or b.right <= a.left or a.top <= b.bottom or b.top <= a.bottom


def test_a_dense_building_is_cut_to_the_frame_line_with_the_largest_value():
    deck = building(5, 5, 8) + "  corner: [{node: 324, fx: 10}]\n"
    _, canvas = drawn(deck, "Mz", "corner")
    assert any(note.startswith("only y = 25 ") for note in canvas.notes)
    assert len(canvas.paths) < 20
    assert len(canvas.texts) < 80


def test_a_cut_keeps_one_floor():
    scene = Scene(model_of(building(2, 1, 2)), Choices(cut=Cut(2, 3.5)))
    assert (len(scene.nodes), len(scene.members)) == (6, 7)
    assert scene.width / scene.height == pytest.approx(12 / 5)


def test_bands_tile_their_triangles_and_hold_only_their_own_values():
    rng = np.random.default_rng(1)
    corners = rng.integers(0, 5, (200, 3)) + 1j * rng.random((200, 3))
    levels = np.arange(5.0)
    polygons, band, triangle = bands(corners, corners.real, levels)

    def areas(rings):
        return np.abs((rings.conj() * np.roll(rings, -1, axis=1)).imag.sum(axis=1))

    assert np.bincount(triangle, areas(polygons)) == pytest.approx(areas(corners))
    assert (np.abs(polygons.real - levels[band, None] - 0.5) <= 0.5 + 1e-12).all()


def test_a_long_history_keeps_its_peaks():
    values = np.random.default_rng(0).normal(size=100_003)
    kept = _thinned(values)
    assert len(kept) < 4000
    assert {values.argmax(), values.argmin(), 0, len(values) - 1} <= set(kept)


@pytest.mark.parametrize("kind", ["plane_frame", "grillage", "space_frame"])
def test_a_frame_with_every_feature_labels_its_largest_moment(kind):
    results = framecli.solve(model_of(random_frame(3, kind, ADVANCED)))
    name, case = next(iter(results.cases.items()))
    canvases = {p.key: p.drawn() for p in [*plots.figures(results), *plots.figures(results, name)]}
    moments = [
        row["Mz"][bound] for row in case.tables["extremes"].to_dict().values() for bound in ("max", "min")
    ]
    written = [float(text.replace("−", "-")) for text in texts(canvases["Mz"])]
    assert max(written, key=abs) == pytest.approx(max(moments, key=abs), rel=5e-3)


@pytest.mark.parametrize(
    ("deck", "keys"),
    [
        ("shear-building-spectrum", {"mode-1", "mode-2", "spectrum-1"}),
        ("machine-on-beam", {"amplitude-uy", "phase-uy"}),
        ("half-sine-pulse", {"history-ux"}),
        ("plastic-hanger", {"hinges", "curve", "mechanism"}),
        ("truss-bridge-lorry", {"path", "influence", "N"}),
        ("tank-on-soil", {"loads", "Nh", "Mh"}),
        ("wall-with-beam", {"deflection", "shell-Ny"}),
    ],
)
def test_each_kind_of_result_has_its_pictures(deck, keys):
    results = framecli.solve(DECKS / f"{deck}.yaml")
    pictures = {
        p.key: p for name in (*results.cases, *results.analyses) for p in plots.figures(results, name)
    }
    for key in keys:
        box = pictures[key].drawn().box
        assert 50 < max(box.width, box.height) < 1000


def test_a_figure_can_be_put_in_a_page():
    svg = plots.figures(framecli.solve(model_of(beam([]))))[0].svg()
    assert svg.startswith("<svg")
    assert " id=" not in svg
    assert "<style" not in svg


@pytest.mark.parametrize(
    ("value", "text"), [(-0.0, "0"), (999.7, "1000"), (-12345.6, "−12346"), (2.5e-7, "2.5e−7"), (3e9, "3e9")]
)
def test_numbers(value, text):
    assert style.number(value) == text


def test_each_force_of_a_truss_is_written_along_its_own_bar():
    model = framecli.load(DECKS / "pratt-truss.yaml")
    name = model.loads.cases[0]
    scene, canvas = drawn("pratt-truss.yaml", "N", name, size=0.7)
    forces = [
        row["N"]["max"] for row in framecli.solve(model).cases[name].tables["extremes"].to_dict().values()
    ]
    ends = scene.places[model.members.nodes]
    assert len(canvas.texts) == len(forces)
    for text in canvas.texts:
        local = (text.at - ends[:, 0]) / (ends[:, 1] - ends[:, 0])
        distance = np.abs((local - local.real.clip(0, 1)) * (ends[:, 1] - ends[:, 0]))
        bar = distance.argmin()
        assert float(text.text.replace("−", "-")) == pytest.approx(forces[bar], rel=5e-3, abs=1e-6)
        assert (text.way / (ends[bar, 1] - ends[bar, 0])).imag == pytest.approx(0, abs=1e-9)


def test_the_sheet_has_the_combination_that_governs():
    combinations = {"light": {"load": 1}, "up": {"load": -3}, "last": {"load": 2}}
    results = framecli.solve(model_of(beam([{"member": "AB", "wy": -3}], combinations=combinations)))
    assert [subject.name for subject in catalogue.overview(results.model, results)] == ["up"]


def test_an_envelope_of_a_code_has_the_bounds_of_its_contours():
    deck = """
    type: grillage
    materials: {m: {E: 3e7, nu: 0.2}}
    nodes: {A: [0, 0], B: [2, 0], C: [2, 2], D: [0, 2]}
    shells: {p: {corners: [A, B, C, D], material: m, thickness: 0.3, mesh: 2, foundation: {kz: 1e4}}}
    load_cases: {G: [{shell: p, wz: -40}], Q: [{shell: p, wz: -20}]}
    actions: {dead: {kind: permanent, cases: G}, live: {kind: imposed, cases: Q}}
    envelopes: {ULS: {code: EN 1990, state: ultimate}}
    """
    assert texts(drawn(deck, "shell-pz-max", "ULS")[1]) >= {f"{1.35 * 40 + 1.5 * 20:g}"}
    assert texts(drawn(deck, "shell-pz-min", "ULS")[1]) >= {"40"}


@pytest.mark.parametrize(("key", "text"), [("model", "slab"), ("loads", "5")])
def test_the_labels_of_a_slab_keep_out_of_its_opening(key, text):
    model = framecli.loads("""
    type: grillage
    materials: {m: {E: 3e7, nu: 0.2}}
    nodes: {A: [0, 0], B: [10, 0], C: [10, 10], D: [0, 10]}
    shells:
      slab: {corners: [A, B, C, D], openings: [[[3, 3], [7, 3], [7, 7], [3, 7]]], material: m,
             thickness: 0.2, mesh: {size: 3}, edges: [fixed, fixed, fixed, fixed]}
    load_cases: {load: [{shell: slab, wz: -5}]}
    """)
    scene = Scene(model, Choices(cut=Cut(2, 0.0)))
    pictures = {"model": catalogue.model_group(scene).pictures[0], "loads": next(load_views(scene, "load"))}
    (label,) = (own for own in pictures[key].drawn().texts if own.text == text)
    from_middle = (label.at - scene.at(np.array([5.0, 5.0, 0.0]))) / scene.scale
    assert 2 < max(abs(from_middle.real), abs(from_middle.imag)) < 5


def test_the_series_of_a_member_that_warps_are_drawn():
    deck = """
    units: {force: kN, length: m}
    materials: {steel: {grade: S355}}
    sections: {s: {material: steel, shape: IPE 300}}
    nodes: {A: [0, 0, 0], B: [4, 0, 0]}
    members: {AB: {nodes: [A, B], section: s, warping: true}}
    supports: {A: {fix: [ux, uy, uz, rx, ry, rz, warp]}}
    load_cases: {P: [{node: B, mx: 1}]}
    analyses: {shaken: {type: harmonic, case: P, frequencies: [1, 2], record: [A, B]}}
    """
    pictures = {own.key: own for own in plots.figures(framecli.solve(framecli.loads(deck)), "shaken")}
    assert pictures["amplitude-warp"].title == "Rate of twist warp: amplitude"
    assert "warp (rad/m)" in pictures["amplitude-warp"].svg()
