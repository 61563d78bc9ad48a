"""Each mistake gives exactly one error, which names its cause."""

import pytest

from framecli.deck import limits
from tests.builder.portal import SPACE, UNITS, beam, error, errors, loads

TRUSS, GRILLAGE = {"type": "plane_truss"}, {"type": "grillage"}
XZ = {"options": "{dofs: [ux, uz, ry]}", **SPACE}
BARE = {"materials": "{m: {E: 1}}"}


def section(keys):
    return {"sections": f"{{s: {{material: m, {keys}}}}}"}


def node(point):
    return {"nodes": f"{{A: [0, 0], B: [0, 4], C: {point}}}", **loads("{member: BC, at: 5, fy: 1}")}


def segments(*parts):
    return {"members": f"{{BC: {{nodes: [B, C], segments: [{', '.join(parts)}]}}}}"}


def taper(other):
    return {
        "materials": "{m: {E: 1, G: 1}, n: {E: 2}}",
        "sections": f"{{s: {{material: m, A: 1, I: 1}}, t: {other}}}",
        "members": "{BC: [B, C, [s, t]]}",
    }


REFUSALS = [
    ({"format": 2, "novelty": 1}, "format 2"),
    ({"sections": None, "section": "{s: {}}"}, "did you mean 'sections'?"),
    ({"Nodes": "{}"}, "'Nodes' repeats 'nodes'"),
    ({"nodes": None}, "no nodes"),
    ({"members": None}, "no members"),
    ({"type": "plain_frame"}, "did you mean 'plane_frame'?"),
    ({"options": "{dofs: [uz]}"}, "a plane_frame has no uz"),
    ({"options": "{shear: maybe}", **BARE, **section("A: 1, I: 1, As: 1")}, "true or false"),
    ({"options": "{stations: 2.5}"}, "whole number"),
    ({"units": "{force: kg, length: m}", "materials": "{m: {E: 1 GPa}}"}, "its weight is kgf"),
    ({"parameters": "{a: b, b: 1}", **node("[a, 4]")}, "only earlier ones"),
    ({"parameters": "{a-b: 1}"}, "letters, digits"),
    ({"parameters": "{span: 1}", "overrides": {"spam": "2"}}, "did you mean 'span'?"),
    ({"parameters": "{span: 1}", "overrides": {"span": "1,5"}}, "decimal comma"),
    ({"materials": "{m: {E: 210 GPa}}"}, "units: {force: kN, length: m}"),
    ({**UNITS, "materials": "{m: {E: 210 kN}}"}, "a force, where a force per area is needed"),
    ({**UNITS, "materials": "{m: {E: 1, density: 490 lb/ft3}}"}, "unit_weight"),
    ({**UNITS, "parameters": "{a: 6 kN}", **node("[a, 4]")}, "where a length is needed"),
    ({"materials": "{m: {E: 0}}"}, "must be positive"),
    ({"materials": "{m: {E: .inf}}"}, "finite"),
    ({"materials": "{m: {E: 2,1e8}}"}, "decimal comma"),
    ({"materials": "{m: {E: 1, nu: 0.6}}"}, "at most 0.5"),
    ({"materials": "{m: {nu: 0.3}}"}, "'E' is missing"),
    ({"materials": "{m: {E: 1, G: }}"}, "found nothing"),
    ({**BARE, **SPACE}, "G or nu is missing, which member 'AB' needs for torsion"),
    ({**BARE, **section("A: 1, I: 1, As: 1")}, "G or nu"),
    ({**BARE, **loads("{member: '*', temperature: 1}")}, "alpha is missing"),
    ({**BARE, **loads("{self_weight: 1}")}, "unit_weight or density"),
    ({"materials": "{m: {E: 1, density: 1}}", **loads("{self_weight: 1}")}, "`units`"),
    (section("A: 1"), "Iz is missing"),
    ({**section("I: 1"), **loads("{self_weight: 1}")}, "A is missing"),
    ({**SPACE, **section("A: 1, I: 1")}, "Iy and J are missing"),
    ({**XZ, **section("A: 1, I: 1"), **beam("roll: 90")}, "Iy is missing, which member 'BC'"),
    ({**GRILLAGE, **section("I: 1, J: 1"), **loads("{self_weight: 1}")}, "A is missing, which self weight"),
    (section("A: 1, I: 1, Iz: 1"), "'Iz' repeats 'I'"),
    (section("A: 1, Iz: 1, Iy: 4, Iyz: -2"), "exceed Iyz^2"),
    ({"sections": "{s: {A: 1, I: 1}}"}, "has a `material`"),
    (node("[6,5, 4]"), "decimal comma"),
    (node("[6, nan]"), "finite"),
    (node("[6_0, 4]"), "thousands"),
    (node("[max(1, 6), 4]"), "in quotes"),
    (node("[0, 4]"), "nodes 'B' and 'C' are at the same point"),
    ({"nodes": "{A: [0,5, 0], B: [1,5, 4], C: [6,5, 4]}"}, "decimal comma"),
    ({"members": "{AB: [A, b, s]}", **loads("{member: AB, at: 9, fy: 1}")}, "did you mean 'B'?"),
    ({"members": "{AB: [A, A, s]}"}, "both its ends"),
    ({"members": "{AB: [A, B, s], AB: [B, C, s]}"}, "'AB' is repeated"),
    ({"members": "{AB: {nodes: [A, B]}}"}, "'section' is missing"),
    (beam("offsets: {j: [-6, 0]}"), "offsets bring its ends"),
    (beam("offsets: {j: [0, 0, 1]}"), "as this is a plane_frame"),
    (beam("roll: 90"), "cannot be rolled"),
    (beam("releases: {j: [ry]}"), "no ry in a member's local axes"),
    (beam("releases: {j: rz}, springs: {j: {rz: 1}}"), "also released"),
    (beam("rigid_ends: {i: 2, j: 4}"), "leaving none"),
    (beam("foundation: {kz: 1}"), "no kz"),
    (beam("through: [3, 4]"), "no arc"),
    (beam("power: 3"), "needs a taper"),
    (beam("via: A"), "not on the member"),
    (beam("via: C"), "not between"),
    (beam("type: truss, releases: {i: rz}"), "pinned at both ends"),
    (beam("type: truss, springs: {i: {rz: 1}}"), "along its axis"),
    (beam("type: beam, only: tension"), "only a truss member"),
    ({"nodes": "{A: [0, 0], B: [0, 4], C: [6, 4], P: [1, 4]}", **beam("only: tension, via: P")}, "`via`"),
    (beam("only: tension, axial: false"), "inextensible"),
    ({**TRUSS, **beam("offsets: {i: [0, 1]}")}, "offset's moment"),
    ({**GRILLAGE, **beam("type: truss")}, "cannot have truss members"),
    (segments("{length: 4, section: s}", "{length: 3, section: s}"), "add up to 7"),
    (segments("{length: 6, section: s}", "{section: s}"), "leaves none"),
    (segments("{section: s}", "{section: s}"), "only one segment"),
    (taper("{material: n, A: 1, I: 1}"), "one material"),
    (taper("{material: m, A: 1, I: 1, As: 1}"), "shear area"),
    (taper("{material: m, A: 1}"), "section 't': Iz is missing"),
    ({"supports": "{A: fixd}", **loads("{support: A, uy: 1}")}, "did you mean 'fixed'?"),
    ({"supports": "{D: fixed}"}, "no node 'D'"),
    ({"supports": "{A: {angle: 3}}"}, "holds nothing"),
    ({"supports": "{A: {fix: pinned, springs: {uy: 1}}}"}, "also fixed"),
    ({"supports": "{A: {fix: uy, axes: {x: [1, 0, 0], y: [0, 1, 1]}}}"}, "`angle`"),
    ({**SPACE, "supports": "{A: {fix: uy, axes: {x: [1, 0, 0], y: [2, 0, 0]}}}"}, "parallel"),
    ({**XZ, "supports": "{A: {fix: ux, angle: 30}}"}, "drops"),
    ({"constraints": "{c: {type: rigid, nodes: [A]}}"}, "two nodes or more"),
    ({**GRILLAGE, "constraints": "{c: {type: diaphragm, nodes: [A, B]}}"}, "cannot have a diaphragm"),
    (loads("{node: B, fz: 1}"), "a plane_frame has no fz"),
    (loads("{node: B}"), "no load here"),
    (loads("{fx: 1}"), "needs one of the keys"),
    (loads("{node: B, member: BC, fx: 1}"), "one kind of thing"),
    (loads("{node: [B, B], fx: 1}"), "repeated"),
    (loads("{node: 'X*', fx: 1}"), "matches no node"),
    (loads("{node: B, fx: 50%}"), "percentage"),
    (loads("{support: B, uy: 1}"), "has no support"),
    (loads("{support: C, ux: 1}"), "leaves ux free"),
    (loads("{member: '*', at: 5, fy: 1}"), "off member 'AB'"),
    (loads("{member: BC, wy: 1, to: 6.001}"), "off member 'BC'"),
    (loads("{member: BC, wy: 1, from: 3, to: 2}"), "must come before"),
    (loads("{member: BC, wy: 1, to: 6 - 10%}"), "percentage"),
    (loads("{member: BC, wy: [1,5, 2]}"), "decimal comma"),
    (loads("{member: BC, fy: 1}"), "needs `at`"),
    (loads("{member: BC, wy: 1, at: 2}"), "applies only to fx"),
    (loads("{member: BC, wy: 1, temperature: 1, to: 2}"), "applies only to wx"),
    (loads("{member: BC, gradient_z: 1}"), "do not bend"),
    ({**TRUSS, **loads("{member: BC, cz: 1, axes: local}")}, "has no cz"),
    ({**GRILLAGE, **loads("{member: BC, wy: 1}")}, "it has wz, cx, cy"),
    ({**GRILLAGE, **loads("{member: BC, temperature: 1}")}, "do not stretch"),
    ({**SPACE, **beam("type: truss"), **loads("{member: BC, at: 1, mx: 1}")}, "torque"),
    ({**XZ, **loads("{node: B, fy: 1}")}, "uy, which `options.dofs` drops"),
    ({**XZ, **loads("{member: BC, wz: 1, axes: local}")}, "uy, which `options.dofs` drops"),
    ({**XZ, **loads("{member: BC, gradient_z: 1}")}, "drops"),
    ({**loads(), "combinations": "{a: {b: 1}, b: {a: 1}, c: {a: 1}}"}, "circular"),
    ({**loads(), "combinations": "{a: {q: 1,35}}"}, "decimal comma"),
    ({**loads(), "combinations": "{a: {Q: 1}}", "envelopes": "{e: [a]}"}, "did you mean 'q'?"),
    ({**loads(), "combinations": "{a: {e: 1}}", "envelopes": "{e: [q]}"}, "is an envelope"),
    ({**loads(), "envelopes": "{q: [q]}"}, "already has this name"),
    ({"analyses": "{a: {type: guess}}"}, "'guess' is not one of"),
    ({"expect": "{cases: {q: {reactions: {A: {fy: w}}}}}"}, "no parameter 'w'"),
]


@pytest.mark.parametrize(("blocks", "cause"), REFUSALS, ids=[cause for _, cause in REFUSALS])
def test_one_mistake_gives_one_error(blocks, cause):
    assert cause in error(**blocks)


def test_all_errors_come_at_once_in_file_order():
    found = errors(
        materials="{m: {E: -1}}",
        nodes="{A: [0, 0], B: [0, 0], C: [6, 4], C: [1, 1]}",
        supports="{Z: fixed}",
        title="[x]",
        **loads("{member: BC, at: 99, fy: 1}"),
    )
    places = [(problem.location.line, problem.location.column) for problem in found]
    assert places == [(1, 20), (3, 42), (4, 15), (5, 12), (6, 8), (7, 35)]


def test_errors_are_capped():
    found = errors(members="{" + ", ".join(f"m{k}: [A, x{k}, s]" for k in range(500)) + "}")
    assert len(found) == limits.ERRORS + 1
    assert "too many errors" in found[-1].message


def test_one_unknown_name_does_not_crowd_out_other_errors():
    found = errors(members="{" + ", ".join(f"m{k}: [A, B, t]" for k in range(500)) + "}", supports="{A: x}")
    assert len(found) == 4


@pytest.mark.parametrize("limit", ["LOADS", "PATTERN_TESTS", "CASES"])
def test_growth_is_limited(monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 0)
    assert "limit of 0" in error(**loads("{node: '*', fx: 1}"))
