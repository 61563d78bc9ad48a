"""Cases in which every value of some kind is rounding noise."""

import re
from pathlib import Path

import pytest

from framecli import api
from framecli.report import plots

HELD_AGAINST_HEAT = """\
materials: {steel: {E: 2.1e8, nu: 0.3, alpha: 1.2e-5}}
sections: {bar: {material: steel, shape: rectangle, b: 0.1, h: 0.3}}
nodes: {A: [0, 0], B: [1.3, 0.39], C: [5.1, 1.53], D: [7.7, 2.31]}
members: {AB: [A, B, bar], BC: [B, C, bar], CD: [C, D, bar]}
supports: {A: fixed, D: fixed}
load_cases:
  heat: [{member: "*", temperature: 30}]
"""
WALL = Path(__file__).parents[2] / "decks/wall-with-beam.yaml"
TINY = re.compile(rb"\de-(1[5-9]|[2-9]\d)")


def test_a_bar_held_against_heat_does_not_move():
    assert not TINY.search(api.render(api.solve(api.loads(HELD_AGAINST_HEAT))))


def test_a_real_movement_is_shown_however_small():
    deck = HELD_AGAINST_HEAT.replace('{member: "*", temperature: 30}', "{node: B, fy: 1e-20}")
    displacements = api.render(api.solve(api.loads(deck))).partition(b"Member end forces")[0]
    assert TINY.search(displacements)


def test_an_unloaded_beam_on_a_loaded_wall_has_no_stress():
    assert not TINY.search(api.render(api.solve(WALL, cases="wind")))


def test_noise_is_not_drawn():
    pytest.importorskip("matplotlib")
    assert not {"N", "Vy", "Mz"} & {picture.key for picture in plots.figures(api.solve(WALL), "wind")}
    pictures = plots.figures(api.solve(api.loads(HELD_AGAINST_HEAT)), "heat")
    assert "nothing moves" in next(picture for picture in pictures if picture.key == "deflection").svg()
