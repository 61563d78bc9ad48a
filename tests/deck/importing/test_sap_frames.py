"""Sections, axes, ends and meshing, each against a closed form."""

import math

import pytest
from scipy.integrate import quad

from framecli.deck.reader import read_text
from tests.deck.importing.sap import (
    AREA,
    FIXED,
    I22,
    I33,
    PINNED,
    PLANE,
    RELEASES,
    RESTRAINTS,
    SECTION,
    SECTIONS,
    WEIGHT,
    E,
    G,
    J,
    L,
    geometry,
    joint_load,
    run,
    text_of,
    tip,
)

DOWN = joint_load(F3=-1)


def test_axis_2_is_up_and_shear_areas_count():
    assert tip(DOWN)["uz"] == pytest.approx(-(L**3) / (3 * E * I33))
    sheared = {SECTIONS: [f"SectionName=S {SECTION.replace('AS2=0', 'AS2=0.002')}"]}
    assert tip(DOWN, sheared)["uz"] == pytest.approx(-(L**3) / (3 * E * I33) - L / (G * 0.002))


@pytest.mark.parametrize(
    "axes",
    [
        {"FRAME LOCAL AXES ASSIGNMENTS 1 - TYPICAL": ["Frame=1 Angle=90"]},
        {"FRAME LOCAL AXES ASSIGNMENTS 2 - ADVANCED": ["Frame=1 LocalPlane=12 CoordDir1=X CoordDir2=Y"]},
        {
            "FRAME LOCAL AXES ASSIGNMENTS 2 - ADVANCED": [
                'Frame=1 LocalPlane=13 PlOption1="User Vector" PlVecZ=2'
            ]
        },
    ],
)
def test_turned_axes_bend_the_other_way(axes):
    assert tip(DOWN, axes)["uz"] == pytest.approx(-(L**3) / (3 * E * I22))


def test_modifiers_multiply_and_area_leaves_weight_alone():
    cases = run(
        joint_load(F1=1, F3=-1),
        {SECTIONS: [f"SectionName=S {SECTION} AMod=10 I3Mod=0.5 WMod=2"]},
        {"FRAME PROPERTY MODIFIERS": ["Frame=1 I33Mod=0.4 WeightMod=1.5"]},
    )["cases"]
    assert cases["P"]["displacements"]["2"]["uz"] == pytest.approx(-(L**3) / (0.6 * E * I33))
    assert cases["P"]["displacements"]["2"]["ux"] == pytest.approx(L / (10 * E * AREA))
    assert cases["W"]["reactions"]["1"]["fz"] == pytest.approx(3 * WEIGHT * AREA * L)


@pytest.mark.parametrize("major", [1, 2, 3])
@pytest.mark.parametrize("minor", [1, 2, 3])
@pytest.mark.parametrize("split", [False, True])
def test_each_inertia_of_a_taper_follows_its_own_law(major, minor, split):
    laws = {1: "Linear", 2: "Parabolic", 3: "Cubic"}
    big = SECTION.replace(f"I33={I33}", f"I33={8 * I33}").replace(f"I22={I22}", f"I22={3 * I22}")
    tables = geometry([(0, 0, 0), (L, 0, 0), (1, 0, 0)], [(1, 3), (3, 2)] if split else [(1, 2)], "V") | {
        SECTIONS: [f"SectionName=S {SECTION}", f"SectionName=B {big}", "SectionName=V Shape=Nonprismatic"],
        "FRAME SECTION PROPERTIES 05 - NONPRISMATIC": [
            f"SectionName=V StartSect=B EndSect=S LengthType=Variable VarLength=1 EI33Var={laws[major]} "
            f"EI22Var={laws[minor]}",
            "SectionName=V StartSect=S EndSect=S LengthType=Absolute AbsLength=1",
        ],
    }
    if split:
        advanced = "AnalSect=V NPSectType=Advanced NPSectLen=4"
        tables["FRAME SECTION ASSIGNMENTS"] = [
            f"Frame=1 {advanced} NPSectRD=0",
            f"Frame=2 {advanced} NPSectRD=0.25",
        ]

    def deflection(inertia, ratio, power):
        def curvature(x):
            return (L - x) / (E * inertia * (1 + (ratio ** (1 / power) - 1) * max(1 - x / 3, 0)) ** power)

        return quad(lambda x: curvature(x) * (L - x), 0, L, points=[3])[0]

    moved = tip(tables, joint_load(F2=1, F3=1))
    assert moved["uz"] == pytest.approx(deflection(I33, 8, major), rel=1e-8)
    assert moved["uy"] == pytest.approx(deflection(I22, 3, minor), rel=1e-8)


def test_partial_fixity_acts_only_on_released_freedoms():
    fixity = {"FRAME RELEASE ASSIGNMENTS 2 - PARTIAL FIXITY": ["Frame=1 M3I=5000 V2I=10"]}
    assert tip(DOWN, fixity, {RELEASES: ["Frame=1 M3I=Yes"]})["uz"] == pytest.approx(
        -(L**3) / (3 * E * I33) - L**2 / 5000
    )


def test_a_rigid_zone_is_rigid_in_bending_only():
    moved = tip(
        joint_load(F1=1, F3=-1, M1=1),
        {"FRAME OFFSET ALONG LENGTH ASSIGNMENTS": ["Frame=1 Type=User LengthI=1 LengthJ=0 RigidFactor=0.5"]},
    )
    assert (moved["uz"], moved["ux"], moved["rx"]) == pytest.approx(
        (-(3.5**3) / (3 * E * I33), L / (E * AREA), L / (G * J))
    )


def test_a_release_sits_at_the_face_of_an_automatic_offset():
    results = run(
        PLANE,
        geometry([(0, 0, 0), (L, 0, 0), (0, 0, -1)], [(1, 2), (3, 1)]),
        {RESTRAINTS: [f"Joint=1 {FIXED}", f"Joint=2 {PINNED}"], RELEASES: ["Frame=1 M3I=Yes"]},
        {"FRAME OFFSET ALONG LENGTH ASSIGNMENTS": ["Frame=1 Type=Automatic RigidFactor=0"]},
    )
    assert results["cases"]["W"]["reactions"]["2"]["fz"] == pytest.approx(WEIGHT * AREA * (L - 0.2) / 2)


@pytest.mark.parametrize(("point", "up", "side"), [(1, 0.2, 0.1), (8, -0.2, 0), (6, 0, -0.1), (10, 0, 0)])
def test_a_joint_load_is_eccentric_to_the_centroid(point, up, side):
    row = f'Frame=1 CardinalPt="{point} (x)" CoordSys=Local JtOffsetYI=0.5 JtOffsetYJ=0.5 Transform='
    for transform, (along_2, along_3) in (("Yes", (up + 0.5, side)), ("No", (0, 0))):
        results = run(joint_load(F1=1), {"FRAME INSERTION POINT ASSIGNMENTS": [row + transform]})
        end = results["cases"]["P"]["end_forces"]["1"]["j"]
        assert (end["mz"], end["my"]) == pytest.approx((along_2, -along_3), abs=1e-12)


@pytest.mark.parametrize("zeros", ["I3Mod=0", "I3Mod=0 I2Mod=0 JMod=0"])
def test_a_frame_without_inertia_is_a_bar(zeros):
    tables = geometry([(0, 0, 0), (L, 0, 0), (L, 0, 3)], [(1, 2), (2, 3)]) | {
        SECTIONS: [f"SectionName=S {SECTION}", f"SectionName=Bar {SECTION} {zeros}"],
        "FRAME SECTION ASSIGNMENTS": ["Frame=1 AnalSect=S", "Frame=2 AnalSect=Bar"],
        RESTRAINTS: [f"Joint=1 {FIXED}", f"Joint=3 {FIXED}"],
    }
    assert tip(tables, DOWN)["uz"] == pytest.approx(-1 / (3 * E * I33 / L**3 + E * AREA / 3), rel=1e-9)


@pytest.mark.parametrize("option", ["AtJoints", "AtFrames"])
def test_a_frame_is_split_where_another_ends_on_it_and_keeps_its_label(option):
    results = run(
        geometry([(0, 0, 0), (L, 0, 0), (1, 0, 0.0004), (1, 0, 2)], [(1, 2), (3, 4)]),
        {"FRAME AUTO MESH ASSIGNMENTS": [f"Frame=1 AutoMesh=Yes {option}=Yes"]},
        joint_load(4, F3=-1),
    )["cases"]["P"]
    assert list(results["end_forces"]) == ["1", "2"]
    assert results["displacements"]["2"]["uz"] == pytest.approx(-(3 * L - 1) / (6 * E * I33))


def test_crossing_frames_share_a_load():
    results = run(
        geometry([(0, 0, 0), (L, 0, 0), (2, -2, 0), (2, 2, 0)], [(1, 2), (3, 4)]),
        {"FRAME AUTO MESH ASSIGNMENTS": [f"Frame={k} AutoMesh=Yes AtFrames=Yes" for k in (1, 2)]},
        {RESTRAINTS: [f"Joint={k} {FIXED}" for k in range(1, 5)]},
        {"FRAME LOADS - POINT": ["Frame=1 LoadPat=P Type=Force Dir=Gravity RelDist=0.5 Force=8"]},
    )
    assert [each["fz"] for each in results["cases"]["P"]["reactions"].values()] == pytest.approx([2] * 4)


@pytest.mark.parametrize(
    ("dimensions", "expected"),
    [
        ("Shape=Rectangular t3=2 t2=1", {"A": 2, "Iz": 2 / 3, "Iy": 1 / 6, "J": 0.4578, "Asy": 5 / 3}),
        ("Shape=Box/Tube t3=3 t2=3 tf=1 tw=1", {"A": 8, "Iz": 80 / 12, "J": 8, "Asy": 6}),
        ("Shape=Circle t3=2", {"A": math.pi, "Iy": math.pi / 4, "J": math.pi / 2, "Asz": 0.9 * math.pi}),
        ("Shape=Pipe t3=4 tw=1", {"A": 3 * math.pi, "Iz": 15 * math.pi / 4}),
        (
            'Shape="I/Wide Flange" t3=4 t2=3 tf=1 tw=1',
            {"A": 8, "Iz": 44 / 3, "Iy": 14 / 3, "Asy": 4, "Asz": 5},
        ),
        ("Shape=Tee t3=4 t2=3 tf=1 tw=1", {"A": 6, "Iz": 8.5, "Iy": 2.5}),
        ("Shape=Channel t3=4 t2=2 tf=1 tw=1", {"A": 6, "Iz": 10, "Iy": 11 / 6}),
        ("Shape=Angle t3=2 t2=2 tf=1 tw=1", {"A": 3, "Iz": 11 / 12, "Iy": 11 / 12}),
    ],
)
def test_missing_properties_come_from_the_shape(dimensions, expected):
    tree = read_text(text_of({SECTIONS: [f"SectionName=S Material=M {dimensions}"]}), "model.s2k")
    assert {name: float(tree["sections"]["S"][name]) for name in expected} == pytest.approx(
        expected, rel=2e-4
    )
