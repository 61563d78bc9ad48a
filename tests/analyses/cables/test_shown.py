"""Cables and the modes about their hanging shape, in other units and in each format."""

import base64
import json
import re

import meshio
import numpy as np
import pytest
from click.testing import CliRunner

import framecli
from framecli.cli import main
from framecli.report.html.viewer import viewer_markup
from tests.support.cables import WEIGHT, cable, cable_deck
from tests.support.decks import model_of, results_of

H, LENGTH = 5.0, 12.0
SPAN, SAG = 2 * H * np.arcsinh(LENGTH / 2 / H), np.hypot(H, LENGTH / 2) - H
HANGING = cable_deck(
    {"A": [0, 0, 0], "B": [SPAN, 0, 0]},
    {"c": cable("A", "B", length=LENGTH, axial=False)},
    "AB",
    WEIGHT,
    analyses={"n": {"type": "nonlinear", "case": "load"}, "m": {"type": "modal", "preload": "n", "modes": 1}},
)
WIRE = """
units: {force: lbf, length: in}
materials: {steel: {E: 160 GPa}}
sections: {wire: {material: steel, A: 50 mm2}}
nodes: {A: [0, 0], B: [10 m, 0]}
members: {AB: {nodes: [A, B], section: wire, type: cable, tension: 5 kN}}
supports: {A: pinned, B: pinned}
load_cases: {P: [{member: AB, fy: -2 kN, at: 50%}]}
"""


@pytest.fixture(scope="module")
def hanging():
    return framecli.solve(model_of(HANGING))


def test_a_vtu_swings_a_mode_from_the_hanging_shape(hanging, tmp_path):
    (tmp_path / "a.vtu").write_bytes(framecli.render(hanging, "vtu"))
    fields = meshio.read(tmp_path / "a.vtu").point_data
    assert fields["n: displacement"][:, 2].min() == pytest.approx(-SAG)
    np.testing.assert_allclose(fields["m mode 1: start"], fields["n: displacement"], atol=1e-6)
    swing = np.abs(fields["m mode 1: displacement"]).max(axis=0)
    assert swing / swing.max() == pytest.approx([0, 1, 0], abs=1e-6)


def test_so_does_the_view_that_can_be_turned(hanging):
    (packed,) = re.findall(r'"start":"([^"]+)"', viewer_markup(hanging, {("analyses", "m"): "m"}))
    start = np.frombuffer(base64.b64decode(packed), "<f4").reshape(-1, 3)
    assert start[:, 2].min() * SPAN / 2 == pytest.approx(-SAG, rel=1e-5)


def test_a_wire_in_other_units_balances_its_load_and_is_echoed_with_its_tension():
    found = results_of(WIRE)["cases"]["P"]["cables"]["AB"]
    tension, sag = found["tension"] * 4.4482216e-3, found["sag"] * 0.0254
    half = np.hypot(5, sag)
    assert (2 * tension * sag / half, 8000 * (half / 5 * (1 + 5 / 8000) - 1)) == pytest.approx((2, tension))
    assert b"tension 1124.04 lbf" in framecli.render(framecli.solve(model_of(WIRE)), "html")


def test_recorded_results_pass_until_the_cable_changes(tmp_path):
    deck = tmp_path / "wire.yaml"
    deck.write_text(WIRE + "analyses: {n: {type: nonlinear, case: P}}")
    assert CliRunner().invoke(main, ["check", "--update", str(deck)]).exit_code == 0
    assert "cables" in json.loads(deck.with_suffix(".expected.json").read_text())["analyses"]["n"]
    assert CliRunner().invoke(main, ["check", str(deck)]).exit_code == 0
    deck.write_text(deck.read_text().replace("5 kN", "6 kN"))
    assert CliRunner().invoke(main, ["check", str(deck)]).exit_code == 1
