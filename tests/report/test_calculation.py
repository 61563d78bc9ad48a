"""What the default HTML report sets out, and what it leaves to `--full`."""

import re
from functools import cache

import pytest

import framecli
from framecli.report.plots.arrangement import arrangement_pictures
from framecli.report.plots.calculation import CalculationPictures
from framecli.report.plots.choices import Choices
from framecli.report.plots.scene import Scene
from tests.benchmarks.models import building
from tests.support.pages import Page

pytestmark = pytest.mark.usefixtures("no_matplotlib")
BEAM = """
units: {force: kN, length: m}
report: {units: {displacement: mm}, project: "<b>Hall</b>", by: "$by & co"}
materials: {steel: {grade: S355}}
sections: {s: {material: steel, shape: IPE 300}}
options: {shear: false}
nodes: {A: [0, 0], B: [6, 0]}
members: {AB: [A, B, s]}
supports: {A: pinned, B: roller}
load_cases: {G: [{member: AB, wy: -4}], Q: [{member: AB, wy: -6}], W: [{member: AB, wy: 9}]}
combinations: {down: {G: 1.35, Q: 1.5}, up: {G: 1, W: 1.5}, SLS: {G: 1, Q: 1}}
envelopes: {ULS: [down, up]}
"""
SAG = 5 * 10 * 6**4 / (384 * 210e6 * 8356e-8) * 1000  # mm


def page(deck=BEAM, **options):
    return Page(framecli.solve(framecli.loads(deck)), **options)


def verdicts(text):
    return dict(re.findall(r"<dt>(\w+)<dd>(.*?)</div>", text.partition("</header>")[0]))


@cache
def frame():
    return framecli.solve(framecli.loads(building(3, 2, 3)))


def test_the_first_page_has_the_verdicts_the_governing_values_and_the_reactions():
    report = page()
    said = verdicts(report.text)
    assert (said["Project"], said["By"]) == ("&lt;b&gt;Hall&lt;/b&gt;", "$by &amp; co")
    assert said["Equilibrium"].startswith("all checks passed")
    assert said["Design"].startswith("not checked")
    assert said["Warnings"] == "none"
    values = {row[0] or row[1]: row[1:] for row in report.tables["Governing values"]}
    assert values["members"] == ["Mz [kN m]", "64.8", "AB at 3 m", "down", "-42.75", "AB at 3 m", "up"]
    assert float(values["displacement in SLS"][4]) == pytest.approx(-SAG, rel=1e-3)
    reactions = report.tables["Reactions (on the structure, global axes)"]
    assert [row[3] for row in reactions[1:] if row[1] == "A"] == ["43.2", "-28.5", "30.0"]


@pytest.mark.parametrize(("limit", "verdict"), [(250, "within the limits"), (1000, "FAILED in 1 member")])
def test_the_deflection_is_judged_against_its_limit(limit, verdict):
    rules = f"{{AB: {{restraints: continuous, deflection: {limit}}}}}"
    said = verdicts(
        page(f"{BEAM}design: {{code: EN 1993-1-1, strength: ULS, service: SLS, members: {rules}}}").text
    )
    assert said["Deflection"].startswith(verdict)
    assert f"{SAG:.3g} mm against {6000 / limit:g} mm" in said["Deflection"]
    assert ("failed" in said["Design"]) == (limit == 1000)


def test_only_final_results_are_set_out_and_full_has_the_rest():
    def sections(report):
        return re.findall(r"<h3>.*?<span>\D*? (\w+) (?:=|of)|<h3>.*?<span>Load case (\w+)<", report.text)

    short, full = page(), page(full=True)
    assert ["".join(names) for names in sections(short)] == ["ULS", "SLS"]
    assert {"".join(names) for names in sections(full)} == {"ULS", "SLS", "G", "Q", "W", "down", "up"}
    assert "5 cases (G, Q, W, down and up)" in short.text
    assert "<code>--full</code>" in short.text
    assert "Left out" not in full.text


def test_what_is_all_zero_is_left_out_and_named():
    report = page(
        BEAM.replace("B: roller", "B: roller, C: fixed").replace("B: [6, 0]", "B: [6, 0], C: [9, 0]")
    )
    assert report.tables["Displacements (global axes)"][0][:3] == ["node", "", "rz [rad]"]
    assert {row[0] for row in report.tables["Displacements (global axes)"][1:]} == {"A", "B"}
    assert "ux, uy, 1 node in displacements" in report.text


def test_of_many_combinations_the_worst_are_set_out_and_all_govern():
    factors = ", ".join(f"c{k}: {{G: {factor}}}" for k, factor in enumerate([1, 2, 9, 3, -12, 4, 5, 6]))
    deck = (
        BEAM.partition("load_cases")[0]
        + f"load_cases: {{G: [{{member: AB, wy: -4}}]}}\ncombinations: {{{factors}}}"
    )
    report = page(deck)
    assert re.findall(r"<h3>.*?Combination (\w+)", report.text) == ["c2", "c4", "c6", "c7"]
    assert report.tables["Governing values"][1][2:] == ["162", "AB at 3 m", "c2", "-216", "AB at 3 m", "c4"]


def test_the_input_is_whole_and_long_results_give_way_to_their_governing_values():
    report, model = Page(frame()), frame().model
    assert [row[0] for row in report.tables["Nodes"][1:]] == list(model.nodes.names)
    assert [row[0] for row in report.tables["Members"][1:]] == list(model.members.names)
    assert sum(int(row[1]) for row in report.tables["Kinds of members"][1:]) == len(model.members.names)
    (_, (*_, loaded)) = report.tables["Loads at nodes (global axes)"]
    assert len(loaded.split(", ")) == len(model.loads.nodal.node)
    assert "Member end forces (on the member, local axes)" not in report.tables
    assert re.search("Left out<dd>the long tables of .*end forces", report.text)
    assert "Member end forces (on the member, local axes)" in Page(frame(), full=True).tables


def test_a_table_that_is_cut_says_so(monkeypatch):
    monkeypatch.setattr("framecli.report.html.calculation.MOST_ROWS", 30)
    assert "Nodes First 30 of 48 rows; --full has them all." in Page(frame()).tables
    assert len(Page(frame(), full=True).tables["Nodes"]) == 1 + 48


def test_a_space_frame_has_its_moments_first_in_an_elevation_that_holds_the_largest():
    pytest.importorskip("matplotlib")
    first, *rest = CalculationPictures(frame()).of_result("cases", "wind")
    assert re.fullmatch(r"Bending moment Mz.*, elevation at y = \d+", first.title)
    assert any("plan at z" in picture.title for picture in rest)
    rows = frame().to_dict()["cases"]["wind"]["extremes"].values()
    largest = max(abs(row["Mz"][bound]) for row in rows for bound in ("max", "min"))
    written = [abs(float(text.text.replace("−", "-"))) for text in first.drawn().texts]
    assert max(written) == pytest.approx(largest, rel=5e-3)


def test_each_kind_of_plane_is_drawn_once_with_its_dimensions():
    pytest.importorskip("matplotlib")
    pictures = list(arrangement_pictures(Scene(frame().model, Choices())))
    assert [picture.title for picture in pictures] == [
        "Model",
        "Elevation at y = 0; alike at 5 and 10",
        "Elevation at x = 0; alike at 6, 12 and 18",
        "Plan at z = 3.5; alike at 7 and 10.5",
    ]
    assert {"6", "18", "3.5", "10.5"} <= {text.text for text in pictures[1].drawn().texts}


def test_the_storeys_keep_each_axis_to_its_own_table_when_zeros_are_left_out():
    deck = building(1, 1, 1) + "  lean: [{node: 7, fz: -50}]\nstoreys: {L1: 3.5}\nenvelopes: {E: [lean]}\n"
    tables = page(deck).tables
    for axis, other in ("xy", "yx"):
        headings = tables[f"Storeys: along {axis}"][0]
        assert f"drift_{axis} [m]" in headings
        assert f"drift_{other} [m]" not in headings


@pytest.mark.parametrize(("modes", "words"), [(6, []), (7, ["mode 7"]), (14, ["modes 7 to 14"])])
def test_the_modes_that_are_not_drawn_are_named(modes, words):
    deck = f"{BEAM}analyses: {{shapes: {{type: modal, modes: {modes}}}}}"
    source = CalculationPictures(framecli.solve(framecli.loads(deck), cases=["shapes"]))
    assert sum("modes" in picture.kinds for picture in source.of_result("analyses", "shapes")) == 6
    assert source.not_drawn["analyses", "shapes"] == words
