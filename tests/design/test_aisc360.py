"""AISC 360, against AISC's Design Examples and the clauses worked by hand. Units are kip and inch."""

import numpy as np
import pytest

from tests.support.steel import beam, checks, design_warnings, designed, end_moments, steel_deck, verdicts

E, FY = 29000.0, 50.0
ROOT = np.sqrt(E / FY)
UNIFORM = [{"member": "AB", "wz": -0.01}]


def in_kips(deck, fy=FY, **design):
    material = {"steel": {"E": E, "G": 11200, "fy": fy}}
    design = deck["design"] | {"code": "AISC 360", **design}
    return deck | {"units": {"force": "kip", "length": "in"}, "materials": material, "design": design}


def member(section, length, loads, rules=None, fy=FY, **design):
    return in_kips(beam(section, length, loads, rules), fy, **design)


def girder(top, bottom, depth, tw):
    """An I with flanges (b, t), whose centre lines are `depth` apart."""
    points = [[y, side * b / 2] for y, (b, _) in ((depth, top), (0, bottom)) for side in (-1, 0, 1)]
    walls = [[0, 1, top[1]], [1, 2, top[1]], [3, 4, bottom[1]], [4, 5, bottom[1]], [1, 4, tw]]
    return {"shape": "thin_walled", "points": points, "walls": walls}


HELD = {"restraints": "continuous"}
WELDED_COLUMN = {"shape": "i", "b": 8, "h": 17, "tf": 1, "tw": 0.25}
EXAMPLES = {  # section, feet, rules, check, clause, and the published LRFD and ASD strengths in kip and ft
    "E.2": (WELDED_COLUMN, 15, None, "compression", "E7", 500, 332),
    "E.7": ("WT7x34", 20, None, "compression", "E3", 128, 85.0),
    "F.1-3": ("W18x50", 35, {"restraints": ["50%"]}, "bending_z", "F2", 288, 192),
    "F.2-1": ("C15x33.9", 25, HELD, "bending_z", "F2", 137 * 50 / 36, 91.3 * 50 / 36),  # published for 36 ksi
    "F.3": ("W21x48", 40, HELD, "bending_z", "F3", 398, 265),
    "F.5": ("W12x58", 15, None, "bending_y", "F6", 122, 81.1),
    "F.7": ("HSS10x6x3/16", 21, None, "bending_z", "F7", 59.7, 39.7),
    "F.10": ("WT5x6", 6, HELD, "bending_z", "F9", 7.32, 4.87),
    "G.1": ("W24x62", 10, None, "shear_y", "G2.1", 306, 204),
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_design_examples(name):
    section, feet, rules, check, clause, *published = EXAMPLES[name]
    for method, strength in zip(("LRFD", "ASD"), published, strict=True):
        found = checks(member(section, 12 * feet, UNIFORM, rules, method=method))[check]
        per_foot = 12 if check.startswith("bending") else 1
        assert found["resistance"] / per_foot == pytest.approx(strength, rel=0.01)
        assert found["clause"] == clause


def test_a_slender_web_and_flange_follow_f5():
    b, tf, h, tw, length = 16, 0.625, 60, 0.3125, 240
    modulus = (b * (h + 2 * tf) ** 3 - (b - tw) * h**3) / (6 * (h + 2 * tf))
    a_w = h * tw / (b * tf)
    R_pg, r_t = 1 - a_w / (1200 + 300 * a_w) * (h / tw - 5.7 * ROOT), b / np.sqrt(12 + 2 * a_w)
    L_p, L_r = 1.1 * r_t * ROOT, np.pi * r_t * ROOT / np.sqrt(0.7)
    lateral = (length - L_p) / (L_r - L_p)
    local = (b / (2 * tf) - 0.38 * ROOT) / ((0.95 * np.sqrt(0.35 / 0.7) - 0.38) * ROOT)
    section = {"shape": "i", "b": b, "h": h + 2 * tf, "tf": tf, "tw": tw}
    for rules, loss in ((None, max(lateral, local)), (HELD, local)):
        found = checks(member(section, length, end_moments(100), rules))
        assert found["bending_z"]["resistance"] == pytest.approx(0.9 * R_pg * FY * (1 - 0.3 * loss) * modulus)
    C_v1 = 1.1 * np.sqrt(5.34) * ROOT / (h / tw)
    assert found["shear_y"]["resistance"] == pytest.approx(0.9 * 0.6 * FY * (h + 2 * tf) * tw * C_v1)


def test_unequal_flanges_are_checked_by_which_is_compressed():
    wide, narrow, length = (12, 1), (7, 1), 600
    centroid = (12 * 30 + 15 * 15) / 34
    inertia = 12 * (30 - centroid) ** 2 + 7 * centroid**2 + 15 * (75 + (15 - centroid) ** 2)
    r_t = 7 / np.sqrt(12 + 2 * (2 * centroid - 1) * 0.5 / 7)
    elastic = np.pi**2 * E / (length / r_t) ** 2 * inertia / (centroid + 0.5)  # J is 0, as Iyc/Iy < 0.23
    hogging = checks(member(girder(wide, narrow, 30, 0.5), length, end_moments(-100)))["bending_z"]
    turned = checks(member(girder(narrow, wide, 30, 0.5), length, end_moments(100)))["bending_z"]
    sagging = checks(member(girder(wide, narrow, 30, 0.5), length, end_moments(100)))["bending_z"]
    assert (hogging["clause"], hogging["resistance"]) == ("F4", pytest.approx(0.9 * elastic))
    assert turned["resistance"] == pytest.approx(hogging["resistance"])
    assert sagging["resistance"] > 3 * hogging["resistance"]


@pytest.mark.parametrize(
    ("rules", "factor"), [({}, 12.5 / 5.5), ({"Cb": 1.3}, 1.3), ({"restraints": ["50%"], "Lb": 600}, 1)]
)
def test_cb_is_from_the_diagram_unless_the_deck_says_otherwise(rules, factor):
    uniform = checks(member("W18x50", 600, end_moments(100)))["bending_z"]["resistance"]
    found = checks(member("W18x50", 600, end_moments(100, -1), rules))["bending_z"]["resistance"]
    assert found == pytest.approx(factor * uniform)


def test_a_cantilever_has_a_cb_of_1():
    deck = member("W18x50", 300, [{"node": "B", "fz": -1}]) | {"supports": {"A": "fixed"}}
    uniform = checks(member("W18x50", 300, end_moments(100)))["bending_z"]["resistance"]
    assert checks(deck)["bending_z"]["resistance"] == pytest.approx(uniform)


def test_tension_interacts_with_lateral_buckling():
    found = checks(member("W18x50", 300, end_moments(500, thrust=-200)))
    assert found["combined"]["ratio"] == pytest.approx(
        200 / (0.9 * FY * 14.7) + 8 / 9 * found["bending_z"]["ratio"]
    )


def test_rupture_governs_a_steel_that_hardens_little():
    deck = member("W18x50", 100, end_moments(0, thrust=-200))
    deck["materials"]["steel"]["fu"] = 55
    assert checks(deck)["tension"]["resistance"] == pytest.approx(0.75 * 55 * 14.7)


def test_a_twisted_tube_follows_h3():
    deck = member("HSS6x4x1/4", 96, [*end_moments(100, thrust=20), {"node": "B", "mx": 120}])
    deck["supports"] = deck["supports"] | {"B": ["uy", "uz"]}
    found = checks(deck)
    assert found["torsion"]["resistance"] == pytest.approx(273, rel=0.005)  # Example H.5A
    ratios = {name: own["ratio"] for name, own in found.items()}
    assert ratios["combined"] == pytest.approx(
        ratios["compression"] + ratios["bending_z"] + ratios["torsion"] ** 2
    )


SLENDER_SHAPES = [
    "W30x90",
    "HSS16x4x3/16",
    "HSS20.000x0.250",
    "C10x15.3",
    "WT7x15",
    "L6x4x5/16",
    {"shape": "rectangle", "b": 0.5, "h": 8},
    {"shape": "box", "b": 20, "h": 40, "tf": 0.4, "tw": 0.25},
    girder((12, 0.5), (9, 0.5), 40, 0.375),
]


@pytest.mark.parametrize("section", SLENDER_SHAPES, ids=range(len(SLENDER_SHAPES)))
def test_the_calculation_ends_with_the_ratio(section):
    loads = [*end_moments(50, -0.5, about_y=5, thrust=10), {"member": "AB", "at": 30, "mx": 0.1}]
    design = designed(member(section, 150, loads))
    sheets = design.calculation(0)
    assert not design.objections
    assert len(sheets) == 7
    for check, lines in sheets.items():
        assert lines[-1].value == pytest.approx(design.checks[check].ratio[0])


def test_a_tapered_beam_buckles_with_its_least_rigidities():
    deck = member("W18x50", 600, end_moments(100))
    deck["sections"]["light"] = {"material": "steel", "shape": "W18x35"}
    deck["members"] = {"AB": {"nodes": ["A", "B"], "section": ["s", "light"]}}
    light = checks(member("W18x35", 600, end_moments(100)))["bending_z"]["resistance"]
    assert checks(deck)["bending_z"]["resistance"] == pytest.approx(light, rel=0.002)


@pytest.mark.parametrize(
    ("section", "reason"),
    [
        ({"A": 10, "Iz": 100, "Iy": 10, "J": 1}, "no `shape`"),
        ({"shape": "pipe", "d": 30, "t": 0.1}, "D/t"),
        ({"shape": "i", "b": 16, "h": 62, "tf": 1, "tw": 0.25}, "F13.2"),
        (girder((16, 1), (6, 1), 30, 0.5), "F13.2"),
        ({"shape": "channel", "b": 4, "h": 30, "tf": 0.5, "tw": 0.25}, "not compact"),
        (
            girder((12, 1), (12, 1), 30, 0.5)
            | {"walls": [[0, 1, 1], [1, 2, 1], [3, 4, 1], [4, 5, 1], [0, 3, 1]]},
            "B4.1",
        ),
    ],
)
def test_a_member_outside_the_rules_is_not_checked(section, reason):
    found = verdicts(member(section, 100, UNIFORM))["AB"]
    assert found["status"] == "not checked"
    assert reason in found["reason"]


@pytest.mark.parametrize(("ratio", "count"), [(1, 1), (-1, 0)])
def test_missing_p_delta_is_warned_of_only_where_b1_passes_1(ratio, count):
    found = design_warnings(member("W14x99", 300, end_moments(0, ratio, about_y=1200, thrust=250)))
    assert ["B1" in message for message in found] == [True] * count


def test_a_load_on_top_asks_for_cb():
    loads = [{"member": "AB", "wz": -0.01, "height": "top"}]
    assert "state `Cb`" in design_warnings(member("W18x50", 300, loads))[0]
    assert not design_warnings(member("W18x50", 300, loads, {"Cb": 1}))


@pytest.mark.parametrize(("wz", "count"), [(0.01, 1), (-0.01, 0)])
def test_a_load_on_the_bottom_asks_for_cb_if_it_pushes(wz, count):
    found = design_warnings(member("W18x50", 300, [{"member": "AB", "wz": wz, "height": "bottom"}]))
    assert ["state `Cb`" in message for message in found] == [True] * count


@pytest.mark.parametrize(
    ("strength", "method", "factor", "said"),
    [
        ("U", "LRFD", 1, "first-order forces are unsafe"),
        ("leaning", "LRFD", 1, "default buckling lengths"),
        ("leaning", "LRFD", 0.8, None),
        ("leaning", "ASD", 0.8, "1.6 times"),
    ],
)
def test_a_sway_frame_needs_the_direct_analysis_method(strength, method, factor, said):
    nodes = {"A": [0, 0], "B": [0, 180], "C": [300, 180], "D": [300, 0]}
    members = {name: [*name, "s"] for name in ("AB", "BC", "DC")}
    loads = [{"node": ["B", "C"], "fy": -80}]
    section = {"shape": "W12x50", "modifiers": {"Iz": factor}}
    analyses = {"leaning": {"type": "second_order", "case": "U", "imperfection": {"sway": 0.002}}}
    deck = steel_deck(section, nodes, members, {"A": "pinned", "D": "pinned"}, loads, analyses=analyses)
    found = design_warnings(in_kips(deck, strength=strength, method=method))
    assert [said in message for message in found] == ([True] if said else [])
