"""Joints between members and shells: against independent models, and however they are written."""

from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.spatial.transform import Rotation

from framecli.analyses.run import solve
from framecli.analyses.structure import Structure
from framecli.cli import main
from tests.support.decks import assert_same, model_of, results_of
from tests.support.shells import (
    DENSITY,
    MATERIALS,
    NU,
    E,
    besides_coarseness,
    case_of,
    rectangle,
    rigidity,
    shell,
    shell_deck,
)

DEEP = {"material": "m", "shape": "rectangle", "b": 0.1, "h": 0.5}
HELD = ["fixed", "free", "fixed", "fixed"]


def wall(members, nodes=(), mesh=8, edges=HELD, sections=(), load=None, **more):
    """A wall 2 x 2, with J in the middle of its free edge and a load at T."""
    points = {"A": [0, 0], "B": [2, 0], "C": [2, 2], "D": [0, 2], "J": [2, 1], "T": [4, 1], **dict(nodes)}
    shells, loads = {"w": shell("ABCD", mesh=mesh, edges=edges)}, [{"node": "T", **(load or {"fy": -1})}]
    return shell_deck(points, shells, loads, members=members, sections={"s": DEEP, **dict(sections)}, **more)


def tip(deck, freedom="uy"):
    return case_of(deck)["displacements"]["T"][freedom]


@pytest.mark.parametrize("name", ["haunch-into-wall", "rigid-link-into-wall"])
def test_a_deck_gives_its_deflection_by_hand(name):
    result = CliRunner().invoke(main, ["check", str(Path(__file__).with_name(f"{name}.yaml"))])
    assert result.exit_code == 0, result.output


def test_a_cantilever_from_a_wall_matches_one_that_is_meshed_as_wall():
    corners = {"a": [2, 0.75], "b": [4, 0.75], "c": [4, 1.25], "d": [2, 1.25]}
    meshed = wall({}, corners, mesh=32)
    meshed["shells"]["beam"] = shell("abcd", mesh=[32, 8])
    meshed["load_cases"]["load"] = [{"shell": "beam", "edge": 2, "qy": -2}]
    # The meshed beam also stops the wall's edge warping, which makes it a little stiffer.
    assert 1 < tip(wall({"b": ["J", "T", "s"]})) / tip(meshed) < 1.07


HALF_PLANE = 18 / (np.pi * E * 0.1 * 0.5**2)  # the turn of an endless wall under a unit moment in DEEP


@pytest.mark.parametrize("mesh", [4, 8, 16])
def test_a_joint_turns_as_in_a_half_plane_and_six_times_as_far_at_a_corner(mesh):
    def turn(deck, node):
        return case_of(deck)["displacements"][node]["rz"] / HALF_PLANE

    squares = wall({"b": ["J", "T", "s"]}, mesh=mesh, load={"mz": 1})
    halves = {"BCD": ["free", "fixed", "free"], "ABD": ["fixed", "free", "fixed"]}
    triangles = squares | {"shells": {own: shell(own, mesh=mesh, edges=halves[own]) for own in halves}}
    two_free = ["fixed", "free", "free", "fixed"]
    corner = wall({"b": ["C", "T", "s"]}, {"T": [4, 2]}, mesh, two_free, load={"mz": 1})
    assert turn(squares, "J") == pytest.approx(1, rel=0.03)
    assert turn(triangles, "J") == pytest.approx(1, rel=0.2)
    assert turn(corner, "C") == pytest.approx(6, rel=0.3)


@pytest.mark.parametrize(("mesh", "level"), [(1, 1), (2, 1), (2, 0.6), (3, 0.6), (6, 0.3)])
def test_a_joint_in_an_element_beside_a_support_still_turns_as_in_a_half_plane(mesh, level):
    nodes, shallow = {"J": [2, level], "T": [4, level]}, {"s": DEEP | {"h": 0.2}}
    deck = wall({"b": ["J", "T", "s"]}, nodes, mesh, sections=shallow, load={"mz": 1})
    assert case_of(deck)["displacements"]["J"]["rz"] == pytest.approx(HALF_PLANE * (0.5 / 0.2) ** 2, rel=0.07)


def test_a_deep_beam_near_a_support_turns_within_a_fifth_on_a_coarse_mesh():
    def turn(mesh):
        nodes, deep = {"J": [2, 0.6], "T": [4, 0.6]}, {"s": DEEP | {"h": 1}}
        deck = wall({"b": ["J", "T", "s"]}, nodes, mesh, sections=deep, load={"mz": 1})
        return case_of(deck)["displacements"]["J"]["rz"]

    assert turn(2) == pytest.approx(turn(16), rel=0.2)


def test_a_supported_edge_has_no_give_even_between_corners_with_supports_of_their_own():
    supports = {"B": "pinned", "C": "pinned"}
    deck = wall({"b": ["J", "T", "s"]}, mesh=1, edges="pinned", load={"mz": 1}, supports=supports)
    assert case_of(deck)["displacements"]["J"]["rz"] == pytest.approx(0, abs=1e-9 * HALF_PLANE)


def test_a_bare_corner_of_one_element_turns_a_third_too_little():
    deck = wall({"b": ["C", "T", "s"]}, {"T": [4, 2]}, 1, ["fixed", "free", "free", "fixed"], load={"mz": 1})
    assert case_of(deck)["displacements"]["C"]["rz"] == pytest.approx(2 / 3 * 6 * HALF_PLANE, rel=0.03)


def test_a_coarse_corner_is_warned_of_only_where_it_matters():
    def solved(mesh, end=4, **member):
        members = {"b": {"nodes": ["C", "T"], "section": "s", **member}}
        deck = wall(members, {"T": [end, 2], "J": [1, 1]}, mesh, ["fixed"] + ["free"] * 3)
        found = results_of(deck | {"supports": {"T": ["rz"]}})
        warned = any("corner of a wall" in text for text in found["warnings"])
        return found["cases"]["load"]["displacements"]["T"]["uy"], warned

    (coarse, coarse_warned), (fine, fine_warned) = solved(2), solved(16)
    assert coarse / fine < 0.9
    assert (coarse_warned, fine_warned) == (True, False)
    assert not solved(2, end=60)[1]
    assert not solved(2, releases={"i": "rz"})[1]


def test_a_stiff_beam_is_warned_of_even_on_elements_as_small_as_its_footprint():
    def solved(mesh):
        deck = wall({"b": ["C", "T", "s"]}, {"T": [5, 2], "J": [1, 1]}, mesh, ["fixed"] + ["free"] * 3)
        loads = {"load": [{"member": "b", "wy": -1}]}
        found = results_of(deck | {"supports": {"T": ["uy"]}, "load_cases": loads})
        warned = any("corner of a wall" in text for text in found["warnings"])
        return found["cases"]["load"]["end_forces"]["b"]["i"]["mz"], warned

    (coarse, coarse_warned), (cured, cured_warned), (fine, _) = solved(8), solved(16), solved(32)
    assert (coarse_warned, cured_warned) == (True, False)
    assert abs(cured / fine - 1) < 0.05 < coarse / fine - 1


@pytest.mark.parametrize(("mesh", "excess"), [(12, 0.09), (16, 0.10), (24, 0.07), (36, 0.03)])
def test_the_moment_over_a_column_is_high_until_the_elements_are_small(mesh, excess):
    """A bay of an endless flat slab, 12 columns wide, against the Fourier series for square patches."""
    m, n = np.meshgrid(*[np.arange(-300, 301)] * 2)
    m, n = m[m**2 + n**2 > 0], n[m**2 + n**2 > 0]
    terms = np.sinc(m / 12) * np.sinc(n / 12) * (m**2 + NU * n**2) / (m**2 + n**2) ** 2
    exact = -(6**2) * terms.sum() / (4 * np.pi**2)
    deck = shell_deck(
        rectangle(6, 6) | {"F": [3, 3, -3]},
        {"p": shell("ABCD", 0.24, mesh=mesh, edges="symmetric", shear=False)},
        [{"shell": "p", "wz": -1}],
        sections={"s": DEEP | {"b": 0.5}},
        members={"c": ["F", "M", "s"]},
        supports={"F": "fixed"},
    )
    assert case_of(deck)["shells"]["p"]["nodes"]["M"]["Mx"] / exact - 1 == pytest.approx(excess, abs=0.005)


def test_a_wall_that_goes_on_as_a_member_of_its_own_section_is_one_beam():
    section = {"s": DEEP | {"h": 2}}
    deck = wall({"b": ["J", "T", "s"]}, mesh=[2, 4], edges=["free"] * 3 + ["ux"], sections=section)
    deck |= {"supports": {"A": ["uy"]}, "load_cases": {"load": [{"node": "T", "fx": 3, "mz": 1}]}}
    case = case_of(deck)
    assert case["displacements"]["T"]["rz"] == pytest.approx(4 / (E * 0.1 * 2**3 / 12))
    assert case["displacements"]["T"]["ux"] == pytest.approx(4 * 3 / (E * 0.2))
    assert case["shells"]["w"]["nodes"]["J"]["Nx"] == pytest.approx(1.5)


def test_a_column_loads_a_slab_as_a_patch_of_its_size():
    """Navier's series for a simply supported square under a central square of pressure."""
    m = np.arange(1, 800, 2)
    mean = np.sinc(m * 0.2 / 2)
    terms = 4 * np.outer(mean, mean) / (np.pi**2 * (m[:, None] ** 2 + m**2) ** 2)
    deflection = (terms * np.outer(mean, mean)).sum() / np.pi**2 / rigidity(0.01)
    moment = (terms * (m[:, None] ** 2 + NU * m**2)).sum()

    def errors(mesh):
        shells = {"p": shell("ABCD", 0.01, mesh=mesh, edges="simple", shear=False)}
        more = {"sections": {"s": DEEP | {"b": 0.2, "h": 0.2}}, "members": {"c": ["M", "T", "s"]}}
        case = case_of(
            shell_deck(rectangle() | {"T": [0.5, 0.5, 1]}, shells, [{"node": "T", "fz": -1}], **more)
        )
        found = -case["displacements"]["M"]["uz"], case["shells"]["p"]["nodes"]["M"]["Mx"]
        return np.abs(np.divide(found, [deflection, moment]) - 1)

    assert (errors(8) < [0.03, 0.2]).all()
    assert (errors(32) < [0.002, 0.01]).all()


def test_a_corner_column_converges():
    def moment(mesh):
        shells = {"p": shell("ABCD", mesh=mesh, edges=["fixed", "free", "free", "fixed"])}
        more = {
            "sections": {"s": DEEP | {"b": 0.5}},
            "members": {"c": ["F", "C", "s"]},
            "supports": {"F": "fixed"},
        }
        deck = shell_deck(rectangle(2, 2) | {"F": [2, 2, -2]}, shells, [{"shell": "p", "wz": -1}], **more)
        return case_of(deck)["end_forces"]["c"]["j"]["mz"]

    assert moment(16) == pytest.approx(moment(32), rel=0.02)


@pytest.mark.parametrize("turn", [1e-3, -0.5])
def test_a_skew_beam_bears_on_a_longer_stretch_of_the_edge(turn):
    skew = wall({"b": ["J", "T", "s"]}, {"T": [2 + np.cos(turn), 1 + np.sin(turn)]}, load={"mz": 1})
    square = wall({"b": ["J", "T", "s"]}, sections={"s": DEEP | {"h": 0.5 / np.cos(turn)}}, load={"mz": 1})
    assert_same(*({"J": case_of(deck)["displacements"]["J"]} for deck in (skew, square)))


LINKS = {
    "constraint": ({"b": ["K", "T", "s"]}, {"c": {"type": "rigid", "nodes": ["K", "J"]}}),
    "two constraints": (
        {"b": ["K", "T", "s"]},
        {name: {"type": "rigid", "nodes": list(name)} for name in ("JL", "LK")},
    ),
    "offset": ({"b": {"nodes": ["T", "J"], "section": "s", "offsets": {"j": [0.3, 0]}}}, {}),
    "stiff member": ({"b": ["K", "T", "s"], "link": ["J", "K", "stiff"]}, {}),
}


@pytest.mark.parametrize("how", LINKS)
def test_a_rigid_link_is_the_same_however_it_is_written(how):
    members, constraints = LINKS[how]
    nodes = {
        name: xy for name, xy in {"K": [2.3, 1], "L": [2.1, 3]}.items() if f"'{name}'" in str(LINKS[how])
    }
    sections = {"stiff": {"material": "m", "A": 1e5, "I": 1e5}}
    expected = tip(wall({"b": {"nodes": ["J", "T"], "section": "s", "rigid_ends": {"i": 0.3}}}))
    assert tip(wall(members, nodes, sections=sections, constraints=constraints)) == pytest.approx(expected)


def test_an_offset_takes_the_footprint_with_it():
    member = {"nodes": ["C", "T"], "section": "s", "offsets": {"i": [0, -0.25], "j": [0, -0.25]}}
    more = {"edges": ["fixed"] + ["free"] * 3, "load": {"mz": 1}}
    flush = wall({"b": member}, {"T": [4, 2]}, **more)
    assert tip(flush) == pytest.approx(
        tip(wall({"b": ["J", "T", "s"]}, {"J": [2, 1.75], "T": [4, 1.75]}, **more))
    )


@pytest.mark.parametrize("area", [0.05, 50, 1e9])
def test_a_huge_area_does_not_hinge_the_joint(area):
    plain = {"s": {"material": "m", "A": area, "I": 0.1 * 0.5**3 / 12}}
    decks = (wall({"b": ["J", "T", "s"]}, sections=sections, load={"mz": 1}) for sections in (plain, {}))
    assert tip(next(decks), "rz") == pytest.approx(tip(next(decks), "rz"))


def test_properties_that_would_cover_the_shell_give_a_warning():
    stiff = {"s": {"material": "m", "A": 1e3, "I": 1e3}}
    warnings = solve(model_of(wall({"b": ["J", "T", "s"]}, sections=stiff))).warnings
    assert [
        "member b has the properties of a section 49.3 deep" in w.message
        for w in besides_coarseness(warnings)
    ] == [True]


def test_an_arc_that_meets_a_wall_twice_is_joined_at_both_ends():
    nodes, small = {"P": [2, 0.5], "Q": [2, 1.5], "T": [2.5, 1]}, {"s": DEEP | {"h": 0.25}}
    quarter = 0.5 / np.sqrt(2)
    whole = {"a": {"nodes": ["P", "Q"], "section": "s", "through": [2.5, 1], "via": ["T"]}}
    halves = {
        name: {"nodes": [name, "T"], "section": "s", "through": [2 + quarter, 1 + side * quarter]}
        for name, side in (("P", -1), ("Q", 1))
    }
    assert tip(wall(whole, nodes, sections=small)) == pytest.approx(tip(wall(halves, nodes, sections=small)))


@pytest.mark.parametrize("depth", [0.02, 0.5])
def test_cutting_a_beam_at_the_corner_of_its_wall_changes_nothing(depth):
    more = {"nodes": {"T": [4, 2]}, "edges": ["fixed"] + ["free"] * 3, "sections": {"s": DEEP | {"h": depth}}}
    cut = {"on": ["D", "C", "s"], "off": ["T", "C", "s"]}
    assert tip(wall(cut, **more)) == pytest.approx(tip(wall({"b": ["D", "T", "s"]}, **more)))


def test_a_slight_member_along_the_edge_does_not_hinge_the_joint():
    members, trim = {"b": ["J", "T", "s"]}, {"trim": DEEP | {"b": 0.005, "h": 0.005}}
    trimmed = wall(members | {"trim": ["B", "C", "trim"]}, sections=trim, mesh=16)
    assert tip(trimmed) == pytest.approx(tip(wall(members, mesh=16)), rel=2e-3)


def test_a_member_on_a_supported_edge_leaves_the_edge_held():
    deck = wall({"b": ["J", "T", "s"]}, edges="pinned", load={"mz": 1})
    deck["load_cases"]["load"].append({"shell": "w", "temperature": 10})
    case = case_of(deck)
    assert case["displacements"]["T"]["rz"] == pytest.approx(2 / (E * 0.1 * 0.5**3 / 12))
    assert case["shells"]["w"]["nodes"]["J"]["Nx"] == pytest.approx(-E * 0.1 * 1e-4 / (1 - NU), rel=1e-3)


def test_an_idle_member_disturbs_no_stress_frequency_or_buckling_factor():
    loads = [{"shell": "p", "edge": 2, "qx": -1}, {"shell": "p", "wz": -1e-3}]
    shells = {
        "p": shell(
            "ABCD", 0.01, mesh=6, edges=["sliding", "sliding", "free", ["sliding", "ux"]], foundation=50
        )
    }
    bare = shell_deck(rectangle() | {"R": [1, 0.5, 0]}, shells, loads, supports={"A": ["uy"]})
    bare["analyses"] = {
        "m": {"type": "modal", "modes": 2},
        "b": {"type": "buckling", "case": "load"},
        "s": {"type": "second_order", "case": "load"},
    }
    stubs = bare | {
        "materials": MATERIALS | {"light": {"E": E, "nu": NU, "density": 1e-12 * DENSITY}},
        "nodes": bare["nodes"] | {"T": [0.5, 0.5, 1], "U": [2, 0.5, 0]},
        "sections": {"s": DEEP | {"material": "light", "h": 0.2}},
        "members": {"up": ["M", "T", "s"], "out": ["R", "U", "s"]},
    }
    expected, found = (
        [
            results["cases"]["load"]["shells"]["p"]["nodes"]["M"]["Mx"],
            results["analyses"]["s"]["shells"]["p"]["nodes"]["M"]["Mx"],
            results["analyses"]["m"]["omegas"][1],
            results["analyses"]["b"]["factors"][0],
        ]
        for results in map(results_of, (bare, stubs))
    )
    assert found == pytest.approx(expected)


def test_a_member_that_is_released_at_a_membrane_leaves_no_mechanism():
    member = {"nodes": ["R", "T"], "section": "s", "releases": {"i": ["rx", "rz"]}}
    shells = {"p": shell("ABCD", mesh=2, behaviour="membrane", edges=["uz", "uz", "uz", "pinned"])}
    nodes, loads = rectangle() | {"R": [1, 0.5, 0], "T": [2, 0.5, 0]}, [{"shell": "p", "wx": 1}]
    more = {"sections": {"s": DEEP}, "members": {"b": member}, "supports": {"T": "fixed"}}
    assert 0 < -case_of(shell_deck(nodes, shells, loads, **more))["reactions"]["T"]["fx"] < 1


def test_the_footprints_and_the_points_that_still_take_a_force_are_known():
    members = {"b": ["J", "T", "s"], "tie": {"nodes": ["C", "T"], "section": "s", "type": "truss"}}
    model = model_of(wall(members))
    joints, names = Structure(model).families[-1].member_joints, np.array(model.nodes.names)
    assert (names[joints.points].tolist(), names[joints.concentrated].tolist()) == (["J"], ["C"])
    assert joints.sizes == pytest.approx([0.5])


def roll(start, end, turn):
    """The roll that keeps a member's section with the model as that is turned."""
    x, wanted = turn @ np.subtract(end, start) / np.linalg.norm(np.subtract(end, start)), turn @ [1, 0.2, 0.3]
    z = np.cross(x, [1, 0, 0] if np.hypot(*x[:2]) < 1e-3 else [0, 0, 1])
    return np.degrees(np.arctan2(wanted @ z, wanted @ np.cross(z, x)))


def storey(seed, turn=None, reverse=False, cut=False, scale=1.0):
    """A slab, a wall and a triangular canopy; with a column through the slab, a skew one at its corner, a
    haunched beam into the wall, and an edge beam that runs on past the slab."""
    random = np.random.default_rng(seed)
    turn = np.eye(3) if turn is None else turn
    xyz = {"A": [0, 0, 3], "B": [4, 0, 3], "C": [4.5, 3, 3], "D": [0, 3, 3], "a": [0, 0, 0], "d": [0, 3, 0]}
    xyz |= {
        "K": [6, 1, 3.5],
        "M": [2.125, 1.5, 3],
        "m": [2.125, 1.5, 0],
        "U": [2.125, 1.5, 5],
        "T": [6, 0, 3],
    }
    xyz |= {
        "J": [0, 3, 1.5],
        "c": [4.5, 3, 0] + random.uniform(-1, 1, 3),
        "H": [0, 5, 1.5] + random.uniform(-1, 1, 3),
    }
    xyz["h"] = (xyz["H"] + xyz["J"]) / 2
    small, large = random.uniform(0.1, 0.4), random.uniform(0.5, 1.2)
    sizes = {"small": small, "middle": (small + large) / 2, "large": large}
    spans = {"mU": "middle", "cC": "large", "AT": "small", "JH": ["large", "small"]}
    if cut:
        spans = {"mM": "middle", "MU": "middle", "cC": "large", "AB": "small", "BT": "small"}
        spans |= {"Jh": ["large", "middle"], "hH": ["middle", "small"]}
    members = {name: {"nodes": list(name), "section": section} for name, section in spans.items()}
    for name, member in members.items():
        if reverse:
            member |= {key: value[::-1] for key, value in member.items() if isinstance(value, list)}
        if name == "JH":
            member["via"] = ["h"]
        member["roll"] = roll(*(xyz[node] for node in member["nodes"]), turn)
    shells = {
        "slab": shell("ABCD", 0.2 * scale, mesh=4),
        "wall": shell("adDA", 0.2 * scale, mesh=4, edges=["simple", "free", "free", "free"]),
        "canopy": shell("BKC", 0.1 * scale, mesh=4),
    }
    forces = {node: turn @ random.normal(size=3) for node in "UTHKM"}
    return shell_deck(
        {name: turn @ point * scale for name, point in xyz.items()},
        shells,
        [
            {"node": node, **dict(zip(("fx", "fy", "fz"), force, strict=True))}
            for node, force in forces.items()
        ],
        materials={"m": MATERIALS["m"] | {"E": E / scale**2}},
        sections={name: DEEP | {"b": 0.25 * scale, "h": size * scale} for name, size in sizes.items()},
        members=members,
        supports={"m": "fixed", "c": "pinned"},
    )


def moves(deck):
    return np.array([[row[u] for u in ("ux", "uy", "uz")] for row in case_of(deck)["displacements"].values()])


@pytest.mark.parametrize("seed", range(3))
def test_reversing_cutting_turning_and_the_unit_of_length_change_nothing(seed):
    turn, plain = Rotation.random(random_state=seed).as_matrix(), moves(storey(seed))
    for other in (
        moves(storey(seed, reverse=True)),
        moves(storey(seed, cut=True)),
        moves(storey(seed, turn)) @ turn,
        moves(storey(seed, scale=1000)) / 1000,
    ):
        np.testing.assert_allclose(other, plain, atol=1e-7 * np.abs(plain).max())


def test_a_storey_converges_as_its_mesh_is_refined():
    def refined(mesh):
        deck = storey(0)
        return moves(deck | {"shells": {name: own | {"mesh": mesh} for name, own in deck["shells"].items()}})

    coarse, medium, fine = map(refined, (8, 16, 32))
    assert np.abs(fine - medium).max() < min(0.8 * np.abs(medium - coarse).max(), 0.03 * np.abs(fine).max())


@pytest.mark.parametrize("level", [0.1, 0.9, 1.1])
def test_a_cut_and_an_edge_carry_what_a_joint_passes_in(level):
    """Two columns stand on a wall: one on its top, and one on its pinned base, which takes that load
    itself."""
    nodes = {"J": [1, 2], "T": [1, 3], "F": [0.5, 0], "G": [0.5, -1]}
    members, cuts = (
        {"top": ["J", "T", "s"], "foot": ["F", "G", "s"]},
        {"c": {"point": [1, level], "normal": "y"}},
    )
    deck = wall(members, nodes, edges=["pinned"] + ["free"] * 3, load={"fx": 1, "fy": -2}, cuts=cuts)
    deck["load_cases"]["load"].append({"node": "G", "fx": 5})
    case = case_of(deck)
    assert_same(case["cuts"]["c"], {"fx": 1, "fy": -2, "mz": level - 3})
    assert_same(case["shells"]["w"]["edge_totals"]["1"], {"fx": -1, "fy": 2, "mz": 3})


@pytest.mark.parametrize("mesh", [3, 9, [16, 15]])
def test_a_beam_between_the_points_of_a_grid_has_the_same_joint(mesh):
    beam = {"b": ["J", "T", "s"]}
    assert tip(wall(beam, mesh=mesh)) == pytest.approx(tip(wall(beam, mesh=16)), rel=0.03)


def test_a_beam_on_the_seam_of_two_meshes_bears_on_both():
    deck, halves = wall({"b": ["J", "T", "s"]}, {"W": [0, 1]}, mesh=16), ["fixed", "free", "free", "fixed"]
    shells = {
        "low": shell("ABJW", mesh=[16, 8], edges=halves),
        "high": shell("DCJW", mesh=[11, 7], edges=halves),
    }
    assert tip(deck | {"shells": shells}) == pytest.approx(tip(deck), rel=0.01)


def test_a_column_between_mesh_points_or_under_a_hinged_edge_has_its_footprint():
    def joint(mesh, **keys):
        shells = {"p": shell("ABCD", mesh=mesh, edges=["free", "fixed", "fixed", "fixed"], **keys)}
        more = {
            "sections": {"s": DEEP | {"b": 0.5}},
            "members": {"c": ["S", "T", "s"]},
            "supports": {"T": ["rx"]},
        }
        deck = shell_deck(rectangle(2, 2) | {"T": [1, 0, 1]}, shells, [{"node": "T", "my": 1}], **more)
        return case_of(deck)["displacements"]["S"]["ry"]

    assert joint(15) == pytest.approx(joint(16), rel=0.03)
    assert joint(16, hinges=[1]) == pytest.approx(joint(16))


def slab_on_a_column(beam=None, top=0.0):
    """A slab that spans from a column under the middle of one edge to a fixed edge."""
    nodes = {"A": [0, -1.5, 0], "B": [4, -1.5, 0], "C": [4, 1.5, 0], "D": [0, 1.5, 0], "E": [4, 0, 0]}
    nodes |= {"T": [0, 0, top], "F": [0, 0, -3]}
    slab = shell("ABCD", mesh=[20, 16], thickness=0.25, edges=["symmetric", "fixed", "symmetric", "free"])
    sections = {"post": DEEP | {"b": 0.4, "h": 0.4}, "rib": DEEP | {"b": 0.25, "h": 0.22}}
    members = {"post": ["F", "T", "post"]}
    if beam is not None:
        members["rib"] = {"nodes": ["T", "E"], "section": "rib", **beam}
    loads = [{"shell": "s", "wz": -10}]
    return shell_deck(nodes, {"s": slab}, loads, members=members, sections=sections, supports={"F": "fixed"})


def test_a_slight_beam_that_softens_a_columns_joint_is_named_and_its_rigid_end_cures_that():
    decks = slab_on_a_column(), slab_on_a_column({}), slab_on_a_column({"rigid_ends": {"i": 0.2}})
    results = [results_of(deck) for deck in decks]
    bare, soft, cured = (own["cases"]["load"]["reactions"]["F"]["my"] for own in results)
    assert ["hardly stiffer" in str(own["warnings"]) for own in results] == [False, True, False]
    assert 0.7 < soft / bare < 0.85
    assert cured == pytest.approx(bare, rel=0.05)


@pytest.mark.parametrize(("top", "warned"), [(0.0, False), (-0.012, True), (0.012, False), (-0.125, False)])
def test_a_column_that_stops_just_short_of_a_slab_is_named(top, warned):
    warnings = [warning.message for warning in model_of(slab_on_a_column(top=top)).warnings]
    assert (
        any('node "T" is 0.012 from its middle surface' in text.replace("'", '"') for text in warnings)
        == warned
    )
    assert len(warnings) == warned
