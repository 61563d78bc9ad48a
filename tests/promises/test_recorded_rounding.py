"""Saved results hold the rounding error of the release that recorded them."""

import json
from functools import reduce
from operator import getitem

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


BEAM_ON_A_COLUMN = """\
materials: {m: {E: 2e8}}
sections: {weak: {material: m, A: 0.01, I: 1e-4, Mp: 50}, strong: {material: m, A: 0.01, I: 1e-4, Mp: 500}}
nodes: {A: [0, 0], B: [0, 4], C: [6, 4]}
members: {AB: [A, B, strong], BC: [B, C, weak]}
supports: {A: fixed, C: fixed}
load_cases: {load: [{member: BC, wy: -1}]}
analyses: {limit: {type: plastic, case: load}}
"""


def status_with(folder, text, path, recorded):
    """The status of `check`, once one value among the saved results has been replaced."""
    deck, saved = folder / "deck.yaml", folder / "deck.expected.json"
    deck.write_text(text)
    assert CliRunner().invoke(main, ["check", "--update", str(deck)]).exit_code == 0
    results, (*keys, last) = json.loads(saved.read_text()), path.split(".")
    reduce(getitem, keys, results)[last] = recorded
    saved.write_text(json.dumps(results))
    return CliRunner().invoke(main, ["check", str(deck)]).exit_code


# The first is what format 1 recorded. With stretching, the arch would move by 8e-6.
@pytest.mark.parametrize(("recorded", "status"), [(-3.34e-17, 0), (-1e-13, 1)])
def test_the_rounding_in_an_arch_that_cannot_move_is_no_difference(tmp_path, recorded, status):
    assert status_with(tmp_path, FUNICULAR_ARCH, "cases.load.extremes.AB.dy.min", recorded) == status


@pytest.mark.parametrize(("recorded", "status"), [(1e-12, 0), (1e-6, 1)])
def test_nor_is_that_at_the_nodes_of_a_mechanism_inside_a_member(tmp_path, recorded, status):
    path = "analyses.limit.mechanism.displacements.B.ux"
    assert status_with(tmp_path, BEAM_ON_A_COLUMN, path, recorded) == status
