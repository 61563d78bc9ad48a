"""Results that must be exact zeros, and ones beside them that must not."""

import numpy as np
import pytest

from framecli import api

FRAME = """
materials: {s: {E: 2.1e8, alpha: 1.2e-5, nu: 0.3}}
sections: {b: {material: s, shape: rectangle, b: 0.1, h: 0.3}}
nodes: {A: [0, 0], B: [1.3, 3.7], C: [5.1, 4.3]}
members: {AB: [A, B, b], BC: [B, C, b]}
"""
CANCELLING = """
supports: {A: pinned, C: fixed}
load_cases:
  p: [{node: B, fy: -10}, {member: BC, wy: -1}, {member: AB, temperature: 7}, {support: C, uy: -0.01}]
  q: [{node: B, fy: -30}, {member: BC, wy: -3}, {member: AB, temperature: 21}, {support: C, uy: -0.03}]
combinations: {zero: {p: 0.3, q: -0.1}, nearly: {p: 0.3, q: -0.09999999999}}
analyses:
  sum: {type: combination, of: {p: 0.3, q: -0.1}}
  almost: {type: combination, of: {p: 0.3, q: -0.09999999999}}
"""


def solved(text):
    results = api.solve(api.loads(FRAME + text))
    assert results.ok
    return results


@pytest.mark.parametrize("load", ["{member: '*', temperature: 30}", "{support: C, uy: -0.01}"])
def test_second_order_leaves_no_force_where_the_structure_follows_freely(load):
    results = solved(
        f"supports: {{A: pinned, C: [uy]}}\nload_cases: {{free: [{load}]}}\n"
        "analyses: {so: {type: second_order, case: free}}"
    )
    tables = results.analyses["so"].case.tables
    assert not any(tables[key].values.any() for key in ("end_forces", "reactions", "stresses"))
    assert tables["displacements"].values == pytest.approx(
        results.cases["free"].tables["displacements"].values
    )


def test_cases_that_cancel_leave_nothing():
    results = solved(CANCELLING)
    for tables in (results.cases["zero"].tables, results.analyses["sum"].max, results.analyses["sum"].min):
        assert not any(table.values.any() for table in tables.values())


def test_cases_that_nearly_cancel_leave_their_difference():
    results = solved(CANCELLING)
    expected = 1e-11 * results.cases["q"].tables["reactions"].values
    for tables in (results.cases["nearly"].tables, results.analyses["almost"].max):
        np.testing.assert_allclose(tables["reactions"].values, expected, rtol=1e-2)


def test_loads_that_move_no_joint_do_not_cancel():
    results = solved(
        "supports: {A: fixed, B: fixed, C: fixed}\n"
        "load_cases: {p: [{member: AB, wy: -1}], q: [{member: BC, wy: -1}]}\n"
        "combinations: {both: {p: 1, q: -1}}"
    )
    assert results.cases["both"].checks.reacted["fy"] == pytest.approx(
        np.hypot(1.3, 3.7) - np.hypot(3.8, 0.6)
    )
