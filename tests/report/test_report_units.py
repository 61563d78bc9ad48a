"""`report: {units: ...}` changes what people read, and nothing that programs do."""

from dataclasses import replace

import numpy as np
import pytest

import framecli
from framecli.errors import DeckError
from framecli.report import plots
from framecli.report.blocks import Grid, Numbers
from framecli.report.page import report_blocks
from framecli.report.view import View
from tests.support.exports import EVERY_ANALYSIS, every_analysis

UNITS = "report: {units: {displacement: mm, rotation: mrad, force: N, moment: N mm, mass: kg}}\n"
FACTORS = {("m", "mm"): 1e3, ("rad", "mrad"): 1e3, ("kN", "N"): 1e3, ("kN m", "N mm"): 1e6}
FACTORS |= {("kN s2/m", "kg"): 1e3, ("kN/kN", "N/N"): 1.0}
CANTILEVER = """
units: {force: kN, length: m}
report: {units: {displacement: mm, stress: MPa, force: N, moment: kN cm, section: cm}}
materials: {m: {E: 200 GPa}}
options: {shear: false}
sections: {s: {material: m, shape: rectangle, b: 0.1, h: 0.2}}
nodes: {A: [0, 0], B: [2, 0]}
members: {AB: [A, B, s]}
supports: {A: fixed}
load_cases: {P: [{node: B, fy: -5}]}
"""  # the tip sinks by 1 mm, and the root has 10 kN m and 15 MPa


def converted():
    results = every_analysis()
    report = framecli.loads(EVERY_ANALYSIS + UNITS).report
    return replace(results, model=replace(results.model, report=report))


def columns(results):
    grids = (block for block in report_blocks(results, View()) if isinstance(block, Grid))
    return [column for grid in grids for column in grid.columns if isinstance(column, Numbers)]


def test_each_column_of_each_analysis_changes_with_its_unit():
    seen = set()
    for before, after in zip(columns(every_analysis()), columns(converted()), strict=True):
        seen.add(pair := (before.unit, after.unit))
        factor = 1.0 if before.unit == after.unit else FACTORS[pair]
        np.testing.assert_allclose(after.values, factor * before.values, rtol=1e-12)
    assert seen >= set(FACTORS)


@pytest.mark.parametrize("form", ["json", "csv", "vtu"])
def test_exports_keep_the_units_of_the_deck(form):
    assert framecli.render(converted(), form) == framecli.render(every_analysis(), form)


def test_a_summary_converts_each_of_its_unlike_rows():
    text = framecli.render(framecli.solve(framecli.loads(CANTILEVER)), summary=True).decode()
    rows = [" ".join(line.split()) for line in text.splitlines()]
    assert "displacements uy [mm] 0 A -1 B" in rows
    assert "stresses sigma [MPa] 15 AB at 0 m -15 AB at 0 m" in rows
    assert "reactions mz [kN cm] 1000 A 1000 A" in rows


def test_pictures_and_properties_are_converted():
    pytest.importorskip("matplotlib")
    results = framecli.solve(framecli.loads(CANTILEVER))
    pictures = plots.figures(results, "P")
    texts = {picture.title: {text.text for text in picture.drawn().texts} for picture in pictures}
    assert texts["Deflected shape"] == {"1 mm"}
    assert texts["Bending moment Mz (kN cm)"] == {"−1000"}
    assert texts["Loads and reactions"] == {"5000 N", "1000 kN cm"}
    page = framecli.render(results, "html").decode()
    assert all(words in page for words in ("<td>200000", "rectangle b 10, h 20 cm", "<td>6666.67"))


def test_the_soil_keeps_its_unit_when_stresses_are_in_another():
    deck = """
    units: {force: kN, length: m}
    report: {units: {stress: MPa}}
    type: grillage
    materials: {m: {E: 3e7, nu: 0.2}}
    nodes: {A: [0, 0], B: [2, 0], C: [2, 2], D: [0, 2]}
    shells: {p: {corners: [A, B, C, D], material: m, thickness: 0.3, mesh: 2, foundation: {kz: 1e4}}}
    load_cases: {q: [{shell: p, wz: -50}]}
    """
    text = framecli.render(framecli.solve(framecli.loads(deck)), summary=True).decode()
    assert "pz [kN/m2] 50 " in " ".join(text.split())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("displacement: mm", "displacement: MPa", "'MPa' measures a force per area; write a unit such as mm"),
        ("displacement: mm", "displacement: furlong", "'furlong' is not a known unit"),
        ("displacement: mm", "length: mm", "positions keep the deck's unit"),
        ("units: {force: kN, length: m}", "", "needs the deck's own units"),
    ],
)
def test_a_wrong_unit_is_refused(old, new, message):
    with pytest.raises(DeckError, match=message):
        framecli.loads(CANTILEVER.replace(old, new).replace("200 GPa", "2e8"))


def test_a_deck_whose_cases_are_all_on_request_says_so():
    deck = CANTILEVER.replace("shear: false", "shear: false, on_request: [P]")
    assert b"all are `on_request`" in framecli.render(framecli.solve(framecli.loads(deck)))


def test_a_design_calculation_gives_each_result_again_in_the_chosen_unit():
    deck = CANTILEVER.replace("E: 200 GPa", "E: 200 GPa, nu: 0.3, fy: 300 MPa")
    deck += "design: {code: EN 1993-1-1, strength: P, service: P, members: {AB: {deflection: 100}}}"
    results = framecli.solve(framecli.loads(deck))
    worked = replace(results, design=replace(results.design, worked=["AB"]))
    text = " ".join(framecli.render(worked).decode().split())
    for words in ("kN/m2 (300 MPa)", "0.001 m3 (1000 cm3)", "-10 kN m (-1000 kN cm)", "0.001 m (1 mm)"):
        assert words in text
    assert "span = 2 m, " in text
    assert "in P, at 0 m" in text


def test_a_deck_without_units_is_told_so_once():
    with pytest.raises(DeckError) as caught:
        framecli.loads(CANTILEVER.replace("units: {force: kN, length: m}", "").replace("200 GPa", "2e8"))
    assert len(caught.value.problems) == 1


@pytest.mark.parametrize(
    ("moment", "name", "factor"),
    [("kN cm", "kN cm2", 1e4), ("Nmm", "Nmm2", 1e9), ("m N", "m N m", 1e3)],
)
def test_bimoments_follow_the_unit_of_moments(moment, name, factor):
    model = framecli.loads(CANTILEVER.replace("kN cm", moment))
    column = Numbers.measuring(model, "B", "bimoment", np.ones(1)).for_readers(model)
    assert (column.unit, column.values[0]) == (name, pytest.approx(factor))
