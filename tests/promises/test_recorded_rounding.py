"""Saved results hold the rounding error of the release that recorded them."""

import json

import pytest
from click.testing import CliRunner

from framecli.cli import main

FUNICULAR_ARCH = """\
materials: {m: {E: 2e8, G: 8e7}}
sections: {s: {material: m, A: 0.01, I: 1e-4}}
nodes: {A: [4, 0], B: [0, 4]}
members: {AB: {nodes: [A, B], section: s, through: [sqrt(8), sqrt(8)], axial: false}}
supports: {A: [uy, rz], B: [ux, rz]}
load_cases: {load: [{member: AB, wy: 1, axes: local}]}
"""


# The first is what format 1 recorded. With stretching, the arch would move by 8e-6.
@pytest.mark.parametrize(("recorded", "status"), [(-3.34e-17, 0), (-1e-13, 1)])
def test_the_rounding_in_an_arch_that_cannot_move_is_no_difference(tmp_path, recorded, status):
    deck, saved = tmp_path / "arch.yaml", tmp_path / "arch.expected.json"
    deck.write_text(FUNICULAR_ARCH)
    assert CliRunner().invoke(main, ["check", "--update", str(deck)]).exit_code == 0
    results = json.loads(saved.read_text())
    results["cases"]["load"]["extremes"]["AB"]["dy"]["min"] = recorded
    saved.write_text(json.dumps(results))
    assert CliRunner().invoke(main, ["check", str(deck)]).exit_code == status
