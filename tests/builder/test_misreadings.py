"""Input that could be taken for something else without a word."""

import numpy as np
import pytest

from tests.builder.portal import UNITS, beam, error, loads, model, warnings

SHAKEN = "{h: {type: time_history, dt: 0.1, ground: {direction: %s, function: [[0, 0], [1, 5]]}}}"


@pytest.mark.parametrize(("typed", "x"), [("x", 1), ("+X", 1), ("-x", -1), ("-ux", -1), ("[-2, 0]", -1)])
def test_the_ground_moves_in_the_sense_that_is_typed(typed, x):
    assert model(**UNITS, analyses=SHAKEN % typed).analyses["h"].ground[0][0] == (x, 0, 0)


@pytest.mark.parametrize(("typed", "leans"), [("X", ("+x", "-x")), ("-X", ("-x",)), ("+X", ("+x",))])
def test_a_capital_does_not_change_the_sense_of_a_lean(typed, leans):
    analyses = f"{{n: {{type: second_order, case: q, imperfection: {{sway: 1/200, direction: {typed}}}}}}}"
    assert (
        model(**loads("{node: B, fy: -1}"), analyses=analyses).analyses["n"].imperfection.directions == leans
    )


def test_a_minus_that_means_nothing_is_warned_of():
    (in_a_word,) = warnings(supports="{A: fixed, C: [-uy]}")
    (in_a_key,) = warnings(**loads("{node: B, -fy: 10}"))
    assert "the minus sign in '-uy' has no meaning" in in_a_word
    assert "the minus sign in '-fy' has no meaning" in in_a_key


def test_a_fluid_is_not_taken_to_stop_where_the_load_beside_it_does():
    wall = {
        "type": "axisymmetric",
        "materials": "{m: {E: 3e7, nu: 0.2}}",
        "sections": "{s: {material: m, thickness: 0.2}}",
        "nodes": "{A: [5, 0], B: [5, 4]}",
        "members": "{AB: [A, B, s]}",
        "supports": "{A: fixed}",
    }
    (message,) = warnings(**wall, **loads("{member: AB, wx: 1, to: 2, fluid: 10, level: 4, side: left}"))
    assert "do not limit the `fluid`" in message


@pytest.mark.parametrize("angle", ["atan(3/4)", "pi/6"])
def test_an_angle_that_looks_like_radians_is_warned_of(angle):
    (message,) = warnings(supports=f"{{A: fixed, C: {{fix: roller, angle: {angle}}}}}")
    assert "write degrees(...)" in message


@pytest.mark.parametrize(
    "angle", ["degrees(atan(0.1))", "atan(0.1)*180/pi", "2*sin(pi/3)", "(pi/6) rad", "3"]
)
def test_an_angle_in_degrees_or_with_a_unit_is_not(angle):
    assert not warnings(supports=f"{{A: fixed, C: {{fix: roller, angle: {angle}}}}}")


def test_a_repeated_material_may_use_its_index():
    built = model(
        **UNITS,
        materials=None,
        sections="{s: {material: m2, A: 0.01, Iz: 4e-4}}",
        repeat="[{for: {i: 1..2}, materials: {m<i>: {E: 30e6*i}}}]",
    )
    assert built.sections[0].material.E == 60e6


def test_lateral_forces_say_that_no_load_counts_as_mass():
    quake = "{lateral_forces: x, period: 0.3, spectrum: {code: EN 1998-1, ag: 0.2, ground: B}}"
    (message,) = warnings(**UNITS, load_cases=f"{{G: [{{member: BC, wy: -9}}], E: [{quake}]}}")
    assert "no load counts as mass" in message


def test_an_analysis_that_a_reversible_action_cannot_reverse_is_warned_of():
    (message,) = warnings(
        **loads("{node: B, fx: 1}"),
        analyses="{push: {type: second_order, case: q}}",
        actions="{quake: {kind: seismic, cases: push}}",
        envelopes="{U: {code: EN 1990, state: seismic}}",
    )
    assert "'push' is not reversed" in message


def test_warnings_past_the_limit_are_mentioned():
    found = warnings(load_cases="{" + ", ".join(f"c{k}: [{{self_weight: -1}}]" for k in range(60)) + "}")
    assert len(found) == 51
    assert found[-1].startswith("there are more warnings")


def test_linear_cases_in_any_spelling_are_refused_with_cables():
    blocks = beam("type: cable") | loads("{node: B, fx: 1}")
    assert "no linear cases" in error(**blocks, options="{Linear-Cases: [q]}")


def test_a_quoted_blank_cell_is_empty():
    supports = model(supports='|\n  node ux uy rz spring_ux\n  A 1 1 1 " "').supports
    assert not np.any(supports.springs)
