"""Peak normal stress against closed forms, and against sampling the outline and the member densely."""

import json

import numpy as np
import pytest

import framecli
from framecli.model.sections.shapes import measure_between
from framecli.model.sections.variation import properties_along

SECTIONS = {
    "rectangle": lambda s: {"b": 0.2, "h": 0.3 * s},
    "circle": lambda s: {"d": 0.3 * s},
    "pipe": lambda s: {"d": 0.3 * s, "t": 0.02},
    "tee": lambda s: {"b": 0.2, "h": 0.3 * s, "tf": 0.03, "tw": 0.02},
    "angle": lambda s: {"b": 0.2, "h": 0.3 * s, "t": 0.02},
    "thin_walled": lambda s: {
        "points": [[0.03 * s * k, 0.1 * np.sin(k)] for k in range(10)],
        "walls": [[k, k + 1, 0.01] for k in range(9)],
    },
}


def solved(sections, member, loads, space=False, supports=None, **more):
    deck = {
        "materials": {"m": {"E": 2e8, "nu": 0.3}},
        "sections": {name: {"material": "m", **keys} for name, keys in sections.items()},
        "nodes": {"A": [0, 0, 0][: 2 + space], "B": [4, 0, 0][: 2 + space]},
        "members": {"AB": {"nodes": ["A", "B"], **member}},
        "supports": supports or {"A": "fixed"},
        "load_cases": loads,
    }
    return framecli.solve(framecli.loads(json.dumps(deck | more)))


def peaks(results, case="c"):
    return results.to_dict()["cases"][case]["stresses"]["AB"]["sigma"]


def rectangle(h):
    return {"shape": "rectangle", "b": 1, "h": h}


TIP_LOAD = {"c": [{"node": "B", "fy": -1}]}


def test_a_tapered_cantilever_peaks_where_its_depth_has_doubled():
    found = peaks(solved({"a": rectangle(3), "b": rectangle(1)}, {"section": ["a", "b"]}, TIP_LOAD))
    assert found == pytest.approx({"max": 3, "max_at": 2, "min": -3, "min_at": 2}, rel=1e-9)


def test_a_step_peaks_on_its_thin_side():
    segments = [{"length": 1, "section": "a"}, {"section": "b"}]
    found = peaks(solved({"a": rectangle(2), "b": rectangle(1)}, {"segments": segments}, TIP_LOAD))
    assert (found["max"], found["max_at"]) == pytest.approx((18, 1))


def test_rigid_ends_and_modifiers_are_left_out():
    sections = {"a": rectangle(1) | {"modifiers": {"Iz": 0.3}}}
    found = peaks(solved(sections, {"section": "a", "rigid_ends": {"i": 0.5}}, TIP_LOAD))
    assert (found["max"], found["max_at"]) == pytest.approx((21, 0.5))


def test_a_tees_stem_governs_and_a_uniform_stress_is_placed_at_the_start():
    tee = {"shape": "tee", "b": 3, "h": 4, "tf": 1, "tw": 1}  # centroid 2.5 up, Iz 8.5, A 6
    found = peaks(solved({"a": tee}, {"section": "a"}, {"c": [{"node": "B", "fx": 6, "mz": 8.5}]}))
    assert found == pytest.approx({"max": 3.5, "max_at": 0, "min": -0.5, "min_at": 0})


@pytest.mark.parametrize("kind", ["plane_truss", "plane_frame"])
def test_a_bars_stress_is_axial_alone(kind):
    member, supports = {"section": "a", "type": "truss"}, {"A": "pinned", "B": "roller"}
    loads = {"c": [{"node": "B", "fx": -6}, {"member": "AB", "wy": -1}]}
    found = peaks(solved({"a": rectangle(2)}, member, loads, supports=supports, type=kind))
    assert (found["max"], found["min"]) == pytest.approx((-3, -3))


def test_a_taper_between_kinds_has_no_stress():
    results = solved({"a": rectangle(2), "b": {"shape": "circle", "d": 1}}, {"section": ["a", "b"]}, TIP_LOAD)
    assert "stresses" not in results.cases["c"].tables


def sampled(results, case, x, space):
    """The greatest and least stress at each x, from the equilibrium of a plane stress distribution."""
    start, end = (results.model.sections[k] for k in (0, -1))
    area, iz, iy, iyz = properties_along(start, end, 1, x / 4, False).T[:4]
    outline = measure_between(start.shape, end.shape, x / 4)
    n, _, _, _, my, mz = results.cases[case].diagrams().at(np.zeros(len(x), int), x)[:6, :, 0]
    inertia = np.moveaxis([[iz, iyz * space], [iyz * space, iy]], -1, 0)
    gradient = np.linalg.solve(inertia, -np.column_stack([mz, my])[..., None])
    at_corners = (outline.corners @ gradient)[..., 0] + (n / area)[:, None]
    rim = outline.radius * np.linalg.norm(gradient[..., 0], axis=1)
    return at_corners.max(axis=1) + rim, at_corners.min(axis=1) - rim


@pytest.mark.parametrize("space", [False, True], ids=["plane", "space"])
@pytest.mark.parametrize("tapered", [False, True], ids=["prismatic", "tapered"])
@pytest.mark.parametrize("kind", SECTIONS)
def test_no_place_has_more_stress_than_the_peak(kind, tapered, space):
    sections = {
        name: {"shape": kind, **SECTIONS[kind](s)} for name, s in [("a", 1), ("b", 1.8)][: 1 + tapered]
    }
    random = np.random.default_rng(5)
    loads = {}
    for case, axial in enumerate((0, 1e-5, 10, 100)):
        scales = {"wx": axial, "wy": 1, **({"wz": 1} if space else {})}
        loads[f"c{case}"] = [
            {"member": "AB", **{k: list(s * random.normal(size=2)) for k, s in scales.items()}}
        ]
    supports = {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz"]} if space else {"A": "pinned", "B": "roller"}
    results = solved(sections, {"section": ["a", "b"] if tapered else "a"}, loads, space, supports)
    for case in loads:
        found = peaks(results, case)
        x = np.append(np.linspace(0, 4, 1001), [found["max_at"], found["min_at"]])
        top, bottom = sampled(results, case, x, space)
        expected = pytest.approx((found["max"], found["min"]), abs=1e-10 * (top.max() - bottom.min()))
        assert (top.max(), bottom.min()) == expected
        assert (top[-2], bottom[-1]) == expected
