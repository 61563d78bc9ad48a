import itertools
import re

import numpy as np
import pytest

from framecli.builder import proximity
from tests.builder.portal import beam, warnings


def with_node(point):
    return {"nodes": f"{{A: [0, 0], B: [0, 4], C: [6, 4], P: {point}}}"}


def test_coincident_nodes_are_warned_of_unless_a_constraint_joins_them():
    (message,) = warnings(**with_node("[6, 4.0000001]"))
    assert "node 'P': it is coincident with node 'C'" in message
    assert not warnings(**with_node("[6, 4]"), constraints="{c: {type: equal, nodes: [C, P], dofs: uy}}")


def test_a_node_on_a_member_is_warned_of_unless_it_is_joined():
    (message,) = warnings(**with_node("[2, 4]"))
    assert "lies on member 'BC'" in message
    assert "via: [P]" in message
    assert not warnings(**with_node("[2, 4]"), **beam("via: P"))
    assert not warnings(**with_node("[2, 4.01]"))
    assert not warnings(**with_node("[7, 4]"))


def test_an_arc_is_followed_rather_than_its_chord():
    assert not warnings(**with_node("[3, 4]"), **beam("through: [3, 7]"))
    assert len(warnings(**with_node("[3 + 1.8, 4 + 2.4]"), **beam("through: [3, 7]"))) == 1


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(proximity, "_SPARE_PAIRS", -1000)
    (message,) = warnings(**with_node("[2, 4]"))
    assert "not all were checked" in message


def test_warnings_are_capped():
    extra = ", ".join(f"p{k}: [6, 4]" for k in range(300))
    assert len(warnings(nodes=f"{{A: [0, 0], B: [0, 4], C: [6, 4], {extra}}}")) == 11


@pytest.mark.parametrize("seed", range(5))
def test_the_grid_finds_exactly_the_planted_nodes(seed, monkeypatch):
    monkeypatch.setattr(proximity, "_BATCH", 2000)
    random = np.random.default_rng(seed)
    starts = random.uniform(-50, 50, (150, 3))
    ends = starts + random.normal(size=(150, 3)) * 10 ** random.uniform(-1, 2, (150, 1))
    planted = random.choice(150, 6, replace=False)
    points = starts[planted] + (ends - starts)[planted] * random.uniform(0.05, 0.95, (6, 1))
    rows = enumerate(itertools.chain(starts, ends, points))
    nodes = ", ".join(f"{k}: {point.tolist()}" for k, point in rows)
    members = ", ".join(f"{k}: [{k}, {k + 150}, s]" for k in range(150))
    found = warnings(
        nodes=f"{{{nodes}, A: [9, 0, 0], B: [0, -9, 0], P: [-5.4, 7.2, 0]}}",
        members=f"{{{members}, 150: {{nodes: [A, B], section: s, through: [0, 9, 0]}}}}",
        supports=None,
    )
    assert sorted(int(re.search(r"member '(\d+)'", message)[1]) for message in found) == [
        *sorted(planted),
        150,
    ]


def test_nodes_that_are_apart_are_not_coincident_in_a_deck_with_no_members():
    assert not warnings(members="{}", supports="{'*': {springs: {ux: 1}}}")
