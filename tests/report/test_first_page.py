"""The first page of a calculation, and its figures, leave out nothing that would change a checker's mind."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

import framecli
from framecli.errors import Problem
from framecli.report.plots.calculation import CalculationPictures
from tests.support.pages import Page

pytestmark = pytest.mark.usefixtures("no_matplotlib")
DECKS = Path(__file__).parents[2] / "decks"
REACTIONS = "Reactions (on the structure, global axes)"
STEEL = """
units: {force: kN, length: m}
report: {units: {displacement: mm, mass: kg}}
materials: {steel: {grade: S355}}
sections: {s: {material: steel, shape: IPE 300}}
options: {shear: false}
"""
SPANS = f"""{STEEL}
nodes: {{A: [0, 0], B: [6, 0], C: [12, 0]}}
members: {{AB: [A, B, s], BC: [B, C, s]}}
supports: {{"*": roller, A: pinned}}
load_cases: {{G: [{{member: "*", wy: -10}}], Q: [{{member: "*", wy: -8}}]}}
actions: {{dead: {{kind: permanent, cases: G}}, office: {{kind: imposed, cases: Q, pattern: true}}}}
envelopes: {{SLS: {{code: EN 1990, state: characteristic}}}}
"""
POST = f"""{STEEL}
nodes: {{A: [0, 0], B: [0, 4]}}
members: {{AB: [A, B, s]}}
supports: {{A: fixed}}
load_cases: {{P: [{{node: B, fx: 10, fy: -1000}}]}}
combinations: {{ULS: {{P: 1}}}}
"""
DESIGN = "design: {code: EN 1993-1-1, strength: ULS, service: P, members: {AB: {deflection: 250}}}"


def solved(deck, **options):
    return framecli.solve(framecli.loads(deck), **options)


def verdicts(results):
    return dict(re.findall(r"<dt>([\w-]+)<dd>(.*?)</div>", Page(results).text.partition("</header>")[0]))


def first_table(results, title):
    """The rows of a table on the first page; a chapter may have another with its title."""
    header = Page(results).text.partition("</header>")[0]
    body = header.partition(title)[2].partition("</div>")[0]
    return [re.findall(r"<td[^>]*>([^<\n]*)", row) for row in body.split("<tr>") if "<td" in row]


def test_the_reactions_of_second_order_stand_beside_those_of_first():
    results = solved(POST + "analyses: {swayed: {type: second_order, case: ULS}}")
    moments = {row[0]: float(row[-1]) for row in first_table(results, REACTIONS)}
    sway = results.to_dict()["analyses"]["swayed"]["displacements"]["B"]["ux"]
    assert moments == pytest.approx({"ULS": 40, "swayed": 40 + 1000 * sway}, rel=1e-3)


def test_the_bounds_of_each_support_stand_together_in_the_order_of_the_nodes():
    rows = first_table(solved(SPANS), REACTIONS)
    assert [row[1:3] for row in rows] == [[node, bound] for node in "ABC" for bound in ("max", "min")]
    assert [float(row[3]) for row in rows[:2]] == [6 * (30 / 8 + 8 * 7 / 16), 6 * (30 / 8 - 8 / 16)]


def test_a_structure_that_snaps_on_the_way_says_so():
    results = framecli.solve(DECKS / "snapping-arch.yaml")
    snap = results.to_dict()["analyses"]["snap"]["limit_points"][0]["factor"]
    assert f"first limit point at a load factor of {snap:.6g}" in verdicts(results)["Analyses"]


@pytest.mark.parametrize(("at", "said"), [(5, "as little as 50.0% of AB touches the soil, in P"), (3, None)])
def test_a_footing_that_lifts_says_how_far(at, said):
    """A rigid footing touches over three times the load's distance from its end."""
    deck = f"""
    materials: {{m: {{E: 1e9}}}}
    sections: {{s: {{material: m, A: 1, I: 1}}}}
    nodes: {{A: [0, 0], B: [6, 0]}}
    members: {{AB: {{nodes: [A, B], section: s, foundation: {{ky: 1000, only: compression}}}}}}
    supports: {{A: [ux]}}
    load_cases: {{P: [{{member: AB, at: {at}, fy: -600}}]}}
    """
    assert verdicts(solved(deck)).get("Lift-off") == said


def test_the_sag_of_a_guy_does_not_stand_for_the_movement_of_its_mast():
    results = framecli.solve(DECKS / "guyed-mast.yaml", cases="storm")
    *_, row = first_table(results, "Governing values")
    sway = results.to_dict()["cases"]["storm"]["extremes"]["upper"]["dy"]["max"]
    assert row[3].startswith("upper at")
    assert float(row[2]) == pytest.approx(sway, rel=1e-3)


def test_a_failed_design_says_by_how_much_and_one_that_was_not_run_says_that():
    results = solved(POST + DESIGN)
    ratio = results.to_dict()["design"]["members"]["AB"]["utilisation"]
    assert verdicts(results)["Design"].endswith(f"(AB); the greatest utilisation is {ratio:.3f}, in AB")
    assert verdicts(solved(POST + DESIGN, cases="P"))["Deflection"].endswith("the design was not run")


def test_part_of_a_calculation_does_not_pass_for_the_whole():
    assert verdicts(solved(POST, cases="P"))["Partial"].endswith("not those of ULS")
    assert "Partial" not in verdicts(solved(POST.replace("shear: false", "on_request: [P]")))


def test_findings_that_have_no_room_are_counted():
    analyses = ", ".join(f"b{k}: {{type: buckling, case: P, modes: 1}}" for k in range(8))
    assert verdicts(solved(f"{POST}analyses: {{{analyses}}}"))["Analyses"].endswith("2 more, under Results")


def test_a_density_is_in_the_chosen_unit_of_mass():
    names, values = Page(solved(POST)).tables["Materials"]
    assert float(values[names.index("density [kg/m3]")]) == pytest.approx(7850)


def test_the_shape_under_one_case_does_not_pass_for_that_of_its_envelope():
    results = solved(SPANS)
    sag = -1000 * results.to_dict()["envelopes"]["SLS"]["min"]["extremes"]["AB"]["dy"]["min"]
    *_, shape = CalculationPictures(results).of_result("envelopes", "SLS")
    assert shape.title == f"Deflected shape under G alone (the envelope reaches {sag:.3g} mm)"


def test_a_history_draws_no_rounding_and_marks_a_plateau_where_it_starts():
    results = framecli.solve(DECKS / "elastoplastic-fender.yaml")
    pictures = {own.key: own for own in CalculationPictures(results).of_result("analyses", "impact")}
    assert "N" not in pictures
    start = results.to_dict()["analyses"]["impact"]["min_time"]["reactions"]["bow"]["fx"]
    assert f"−400 at {start:.4g} s" in {text.text for text in pictures["history-fx"].drawn().texts}


def test_a_design_on_results_that_failed_their_checks_is_no_pass(monkeypatch):
    results = solved(POST.replace("fx: 10, fy: -1000", "fx: 1") + DESIGN)
    assert verdicts(results)["Design"].startswith("EN 1993-1-1: 1 steel member passes")
    monkeypatch.setattr("framecli.model.results.Checks.ok", False)
    said = verdicts(results)
    assert said["Equilibrium"].startswith("FAILED")
    assert all(said[label].startswith("not to be relied on") for label in ("Design", "Deflection"))


@pytest.mark.parametrize(("count", "later"), [(8, 0), (12, 4)])
def test_warnings_fill_half_the_page_and_the_rest_come_next(count, later):
    warnings = [Problem(f"doubt {k}: {'word ' * 40}") for k in range(count)]
    first, _, rest = Page(replace(solved(POST), warnings=warnings)).text.partition("</header>")
    assert first.count("<dd>doubt") == 8
    assert ("4 more, under Further warnings" in first) == bool(later)
    assert rest.partition("</section>")[0].count("<dd>doubt") == later


def test_keys_in_notes_are_code_and_the_users_backticks_stay():
    results = solved(POST.replace("report: {", 'report: {project: "the `A` shed", '))
    said, markdown = verdicts(results), framecli.render(results, "md").decode()
    assert "the deck has no <code>design</code>:" in said["Design"]
    assert said["Project"] == "the `A` shed"
    assert r"the \`A\` shed" in markdown
    warned = replace(results, warnings=[Problem("make `<mesh>` *finer*")])
    assert verdicts(warned)["Warning"] == "make <code>&lt;mesh&gt;</code> *finer*"
    assert r"make `<mesh>` \*finer\*" in framecli.render(warned, "md").decode()


def test_supports_are_in_the_order_of_the_nodes_in_every_table():
    tables = Page(solved(SPANS.replace('{"*": roller, A: pinned}', "{C: roller, A: pinned, B: roller}"))).text
    rest = tables.partition("</header>")[2]
    for title, order in (("</b> Supports", "ABC"), (f"</b> {REACTIONS}", "AABBCC")):
        body = rest.partition(title)[2].partition("</table>")[0]
        assert "".join(re.findall(r'<tr><td class="t">(\w)', body)) == order


@pytest.mark.parametrize(
    ("deck", "words"),
    [
        ("haunched-beam", r"over 0 to [\d.]+ m"),
        ("plastic-two-span-beam", r"First yield<dd>.* at [\d.]+ m"),
        ("plastic-two-span-beam", r"curve of member \w+ at [\d.]+ m"),
    ],
)
def test_positions_in_sentences_have_their_unit(deck, words):
    assert re.search(words, Page(framecli.solve(DECKS / f"{deck}.yaml")).text)


def test_a_truss_has_its_forces_set_out_for_strength_and_its_displacements_for_service():
    _, strength, service, _ = Page(framecli.solve(DECKS / "roof-truss.yaml")).text.split("<h3>")
    assert "Extreme forces along members" in strength
    assert "Displacements (global axes)" in service
    assert service.count("<tr>") < 60


def test_rounding_does_not_choose_the_worst_of_two_like_members():
    design = framecli.solve(DECKS / "roof-truss.yaml").design
    ratio = design.checks["tension"].ratio.copy()
    ratio[design.names.index("b7")] *= 1 + 1e-9
    checks = {**design.checks, "tension": design.checks["tension"]._replace(ratio=ratio)}
    assert replace(design, checks=checks).worst_member().endswith("in b6")
