import math

import pytest

from framecli.model.loads import GLOBAL, LOCAL, PROJECTED
from tests.builder.portal import UNITS, loads, model


def test_each_kind_of_load_gets_its_rows():
    built = model(
        **UNITS,
        load_cases="""
  one: {self_weight: 0.5}
  two:
    - {node: [C, B], fx: 1 MN, mz: -3}
    - {support: C, uy: -10 mm}
    - {support: A, rz: 180 deg}
    - {member: "*", wy: [-5, -8], cz: 2, from: 1, to: 75%, axes: projected}
    - {member: BC, at: 50%, fy: -10, axes: local, temperature: 20, gradient_y: [0, 5], elongation: 2 mm}
    - {member: AB, at: 0, fx: 1, axes: projected}
    - {self_weight: 1}
    - {self_weight: 0.2}
  empty:""",
    ).loads
    assert (built.cases, built.self_weight.tolist()) == (("one", "two", "empty"), [0.5, 1.2, 0])
    assert (built.nodal.case.tolist(), built.nodal.node.tolist()) == ([1, 1], [2, 1])
    assert built.nodal.values.tolist() == [[1000, 0, 0, 0, 0, -3]] * 2
    assert built.settlements.node.tolist() == [2, 0]
    assert built.settlements.values.sum(axis=0) == pytest.approx([0, -0.01, 0, 0, 0, math.pi])
    spans = built.spans
    assert (spans.start.tolist(), spans.end.tolist(), spans.axes.tolist()) == (
        [1, 1],
        [3, 4.5],
        [PROJECTED] * 2,
    )
    assert spans.values[1].tolist() == [[0, -5, 0, 0, 0, 2], [0, -8, 0, 0, 0, 2]]
    assert (built.points.at.tolist(), built.points.axes.tolist()) == ([3, 0], [LOCAL, GLOBAL])
    assert built.strains.thermal.tolist() == [[[20, 0, 0], [20, 5, 0]]]
    assert built.strains.elongation == pytest.approx([0.002])


@pytest.mark.parametrize(("selection", "expected"), [("'B*'", [1]), ("'B?'", [0, 1]), ("['B?', BC]", [0, 1])])
def test_an_exact_name_wins_and_overlaps_count_once(selection, expected):
    built = model(members="{BC: [A, B, s], 'B*': [B, C, s]}", **loads(f"{{member: {selection}, wy: 1}}"))
    assert built.loads.spans.member.tolist() == expected


def test_a_length_typed_to_six_digits_is_the_end():
    built = model(members="{AC: [A, C, s]}", **loads("{member: AC, at: 7.211103, fy: 1}"))
    assert built.loads.points.at[0] == built.geometry.length[0]


def test_grillage_loads_have_global_and_local_components():
    entries = loads("{member: BC, wz: 1, cx: 2, cy: 3}", "{member: BC, wy: 1, cx: 2, cz: 3, axes: local}")
    values = model(type="grillage", **entries).loads.spans.values[:, 0]
    assert values.tolist() == [[0, 0, 1, 2, 3, 0], [0, 1, 0, 2, 0, 3]]


def test_combinations_and_envelopes_are_flattened_in_deck_order():
    built = model(
        load_cases="{a: [], b: []}",
        combinations="{outer: {inner: 2, a: 1}, inner: {a: 1.5, b: -1}}",
        envelopes="{all: [some, b, a], some: [outer, a]}",
    ).loads
    assert [(name, row.tolist()) for name, row in built.combinations.items()] == [
        ("outer", [4, -2]),
        ("inner", [1.5, -1]),
    ]
    assert list(built.envelopes.items()) == [("all", ("outer", "a", "b")), ("some", ("outer", "a"))]


def test_combinations_nest_deeper_than_python_recurses():
    chain = ", ".join(f"c{k}: {{c{k + 1}: 1, c1500: 1}}" for k in range(1499))
    built = model(load_cases="{c1499: [], c1500: []}", combinations=f"{{{chain}}}")
    assert built.loads.combinations["c0"].tolist() == [1, 1499]
