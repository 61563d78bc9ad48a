"""Shells of any outline, with openings, and with nodes, members and other shells anywhere on them."""

import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from scipy.spatial.transform import Rotation

from framecli.analyses.run import solve
from framecli.api import render
from framecli.cli import main
from framecli.errors import TooManyElements
from tests.support.decks import assert_same, model_of, results_of
from tests.support.shells import (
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

BEAM = {"s": {"material": "m", "shape": "rectangle", "b": 0.2, "h": 0.3}}
DOWN = [{"shell": "*", "wz": -1}]


def ring(prefix, points):
    return {f"{prefix}{k}": [float(x), float(y), 0] for k, (x, y) in enumerate(points)}


def circle(count, radius=1.0):
    turns = 2 * np.pi * np.arange(count) / count
    return radius * np.column_stack([np.cos(turns), np.sin(turns)])


def box(x0, y0, x1, y1):
    return [[x0, y0, 0], [x1, y0, 0], [x1, y1, 0], [x0, y1, 0]]


def areas(model):
    a, b, c, d = model.nodes.xyz[model.shells.mesh.corners].swapaxes(0, 1)
    return (np.cross(c - a, d - b) * model.shells.axes[model.shells.mesh.shell, 2]).sum(axis=1) / 2


def test_a_clamped_circle():
    nodes = ring("n", circle(96))
    shells = {"p": shell(nodes, 0.01, edges="fixed", shear=False, mesh={"size": 0.07})}
    case = case_of(shell_deck(nodes | {"O": [0, 0, 0]}, shells, DOWN))
    assert case["displacements"]["O"]["uz"] == pytest.approx(-1 / 64 / rigidity(0.01), rel=0.006)
    assert case["shells"]["p"]["nodes"]["O"]["Mx"] == pytest.approx((1 + NU) / 16, rel=0.006)
    assert list(case["shells"]["p"]["edges"]) == [str(k) for k in range(1, 97)]


def test_a_simply_supported_equilateral_triangle():
    """Woinowsky-Krieger's closed form: q a^4 / 972 D at the centroid, for a height a."""
    nodes = ring("n", circle(3, 2 / 3))
    deck = shell_deck(nodes | {"O": [0, 0, 0]}, {"p": shell(nodes, 0.01, edges="simple", shear=False)}, DOWN)
    assert case_of(deck)["displacements"]["O"]["uz"] == pytest.approx(-1 / 972 / rigidity(0.01), rel=0.006)


def test_a_clamped_ring_with_a_free_hole():
    outer, hole = ring("n", circle(96)), ring("h", circle(48, 0.4))
    slab = shell(outer, 0.01, edges="fixed", shear=False, openings=[list(hole)], mesh={"size": 0.06})
    # D w = r^4 / 64 - b^2 r^2 ln r / 8 + A r^2 + B ln r + C, with no slope at 1 and no moment at b.
    b, log = 0.4, np.log(0.4)
    moment = (3 + NU) * b**2 / 16 - b**2 / 8 * (2 * (1 + NU) * log + 3 + NU)
    first, second = np.linalg.solve([[2, 1], [2 * (1 + NU), (NU - 1) / b**2]], [b**2 / 8 - 1 / 16, -moment])
    sag = (b**4 - 1) / 64 - b**4 * log / 8 + first * (b**2 - 1) + second * log
    case = case_of(shell_deck(outer | hole, {"p": slab}, DOWN))
    assert case["displacements"]["h0"]["uz"] == pytest.approx(-sag / rigidity(0.01), rel=0.01)


def test_a_slab_with_an_opening_is_the_eight_round_it():
    xs, ys = [0, 2.5, 4, 8], [0, 1.5, 3, 6]
    nodes = {f"{i}{j}": [x, y, 0] for i, x in enumerate(xs) for j, y in enumerate(ys)}
    parts = {
        f"s{i}{j}": shell(
            [f"{i}{j}", f"{i + 1}{j}", f"{i + 1}{j + 1}", f"{i}{j + 1}"],
            mesh=[round(2 * (xs[i + 1] - xs[i])), round(2 * (ys[j + 1] - ys[j]))],
            edges=["simple" if outer else "free" for outer in (j == 0, i == 2, j == 2, i == 0)],
        )
        for i in range(3)
        for j in range(3)
        if (i, j) != (1, 1)
    }
    whole = shell(
        ["00", "30", "33", "03"], edges="simple", openings=[box(2.5, 1.5, 4, 3)], mesh={"size": 0.5}
    )
    one, eight = (
        case_of(shell_deck(nodes, own, [*DOWN, {"self_weight": 1}])) for own in ({"s": whole}, parts)
    )
    assert_same(one["displacements"], eight["displacements"], 1e-9)


def test_an_l_shape_is_its_two_rectangles():
    nodes = ring("n", [(0, 0), (4, 0), (4, 2), (2, 2), (2, 5), (0, 5), (0, 2)])
    held = ["fixed", "simple", "free", "free", "simple", "free"]
    whole = {"L": shell(list(nodes)[:6], edges=held, mesh={"size": 0.5})}
    parts = {
        "a": shell(["n0", "n1", "n2", "n6"], edges=[*held[:2], "free", "free"], mesh=[8, 4]),
        "b": shell(["n6", "n3", "n4", "n5"], edges=["free", "free", "simple", "free"], mesh=[4, 6]),
    }
    loads = [{"shell": "*", "wz": [-3, 0], "along": "y", "to": 3.3}]
    one, two = (case_of(shell_deck(nodes, own, loads)) for own in (whole, parts))
    assert_same(one["displacements"], two["displacements"], 1e-9)
    assert_same(one["shells"]["L"]["edges"]["5"], two["shells"]["b"]["edges"]["3"], 1e-9)


@pytest.mark.parametrize(
    "window", [box(3, 1, 4, 2), box(2, 1, 3, 2), [[3, 1, 0], [4.5, 1, 0], [4, 7 / 3, 0]]]
)
def test_nothing_is_loaded_or_held_across_a_door(window):
    wall = shell(
        "ABCD",
        mesh={"size": 0.5},
        edges=["fixed", "free", "free", "free"],
        openings=[box(1, 0, 2, 2), window],
    )
    loads = [{"shell": "w", "edge": 1, "qx": [0, 6]}, {"shell": "w", "wy": 1}, {"self_weight": 1}]
    case = case_of(shell_deck({k: rectangle(6, 3)[k] for k in "ABCD"}, {"w": wall}, loads))
    base = case["shells"]["w"]["edges"]["1"]
    assert [base["fx"], base["fy"], base["fz"]] == pytest.approx([-18 + 1.5, -15, 15 * 8])


def test_values_at_the_corners_of_a_quadrilateral_with_an_opening():
    slab = shell("ABCD", mesh={"size": 0.2}, edges="simple", openings=[[[1, 1, 0], [2, 1, 0], [1, 2, 0]]])
    case = case_of(shell_deck(rectangle(4, 3), {"p": slab}, [{"shell": "p", "wz": [0, 0, 12, 0]}]))
    assert case["checks"]["applied"]["fz"] == pytest.approx(36 - 7 / 8, rel=1e-3)  # the integral of x y


def storey(seed, turn=None, scale=1.0, reorder=False):
    """An irregular slab with a hole and two beams, on a wall with a door; a wall and a column pierce it."""
    random, turn = np.random.default_rng(seed), np.eye(3) if turn is None else turn
    outline = circle(7) * random.uniform(4.2, 6.5, (7, 1))
    xyz = {name: [x, y, 3] for name, (x, y, _) in ring("n", outline).items()}
    a, b, c, d, e, f = np.array([(-3, -1), (2, -2), (-1, -2.8), (-1, 1), (1, 1.5), (2, 0)]) + random.normal(
        0, 0.1, (6, 2)
    )
    for name, (x, y), levels in zip(
        "abcde", (a, b, c, d, e), [(0, 3), (0, 3), (0, 4), (0, 4), (0, 5)], strict=True
    ):
        xyz |= {f"{name}{k}": [x, y, z] for k, z in enumerate(levels)}
    xyz["P"] = [*f, 3]

    def placed(points):
        return [(scale * turn @ point).tolist() for point in points]

    hole = placed([[x - 2, y + 2, 3] for x, y in circle(5, 0.5)])
    door = placed([[*(a + s * (b - a)), z] for s, z in ((0.6, 0), (0.8, 0), (0.8, 2), (0.6, 2))])
    corners, base = [f"n{k}" for k in range(7)], ["fixed", "free", "free", "free"]
    size = {"mesh": {"size": 0.8 * scale}}
    shells = {
        "slab": shell(
            (corners[3:] + corners[:3])[::-1] if reorder else corners, 0.2 * scale, openings=[hole], **size
        ),
        "wall": shell(["a0", "b0", "b1", "a1"], 0.2 * scale, edges=base, openings=[door], **size),
        "cross": shell(["c0", "d0", "d1", "c1"], 0.2 * scale, edges=base, **size),
    }
    nodes = dict(zip(xyz, placed(xyz.values()), strict=True))
    wx, wy, wz = turn @ [1, 2, -5] / scale**2
    section = {"material": "m", "A": 0.09 * scale**2, **dict.fromkeys(("Iz", "Iy", "J"), 7e-4 * scale**4)}
    return shell_deck(
        dict(reversed(nodes.items())) if reorder else nodes,
        dict(reversed(shells.items())) if reorder else shells,
        [{"shell": "slab", "wx": wx, "wy": wy, "wz": wz}],
        materials={"m": MATERIALS["m"] | {"E": E / scale**2}},
        sections={"s": section},
        members={"column": ["e0", "e1", "s"], "diagonal": ["n1", "n4", "s"], "stub": ["n0", "P", "s"]},
        supports={"e0": "fixed"},
    )


@pytest.mark.parametrize("seed", range(3))
def test_the_mesh_conforms_and_does_not_depend_on_axes_units_or_numbering(seed):
    turn = Rotation.random(random_state=seed).as_matrix()
    plain, changed = model_of(storey(seed)), model_of(storey(seed, turn, 1000, reorder=True))
    assert not plain.warnings
    assert not len(plain.shells.mesh.ties.point)
    assert areas(plain).min() > 0
    assert len(plain.members.via[0]) == 1
    assert len(plain.members.via[1]) > 10
    before, after = (
        np.sort(xyz[model.shells.mesh.corners].max(axis=1) @ [1, 0.37, 0.11])
        for model, xyz in ((plain, plain.nodes.xyz), (changed, changed.nodes.xyz @ turn / 1000))
    )
    np.testing.assert_allclose(after, before, atol=1e-8)
    assert solve(plain).ok


@pytest.mark.parametrize("seed", range(12))
def test_random_outlines_are_covered_exactly_by_sound_triangles(seed):
    random = np.random.default_rng(seed)
    outline = circle(count := int(random.integers(5, 14))) * random.uniform(2, 6, (count, 1))
    inner = ring("i", random.uniform(-1, 1, (6, 2)))
    members = {f"b{k}": [f"i{k}", f"n{random.integers(count)}", "s"] for k in range(3)}
    nodes = ring("n", outline)
    model = model_of(shell_deck(nodes | inner, {"p": shell(nodes)}, DOWN, sections=BEAM, members=members))
    x, y = outline.T
    own, sides = areas(model), model.shells.mesh.side_lengths(model.nodes.xyz)
    assert own.sum() == pytest.approx((x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2, rel=1e-4)
    quality = 4 * np.sqrt(3) * own / (sides**2).sum(axis=1)
    assert quality.min() > 0.01
    assert np.quantile(quality, 0.05) > 0.7
    assert np.isin(np.arange(count + 6), model.shells.mesh.cells).all()


def test_each_shell_is_sized_by_itself_and_by_its_soil():
    nodes = ring("a", [(0, 0), (3, 0), (3, 3), (0, 3)]) | ring("b", [(10, 0), (40, 0), (40, 30), (10, 30)])
    names = list(nodes)
    modulus = rigidity(0.1) / 2**4  # for a characteristic length of 2
    model = model_of(
        shell_deck(nodes, {"a": shell(names[:4]), "b": shell(names[4:], foundation=modulus)}, DOWN)
    )
    assert np.bincount(model.shells.mesh.shell).tolist() == [16**2, 60**2]


@pytest.mark.parametrize("corners", ["ABCD", "ABC"])
def test_a_model_is_meshed_again_to_a_field_of_sizes(corners):
    nodes = {k: rectangle(4, 4)[k] for k in corners} | {"E": [0, 0, -2], "F": [4, 0, -2]}
    shells = {"p": shell(corners), "w": shell("EFBA", mesh=[5, 2], edges=["fixed", "free", "free", "free"])}
    loads = [{"shell": "p", "wz": -1}, {"shell": "w", "edge": 1, "uz": -0.01}]
    model = model_of(shell_deck(nodes, shells, loads, sections=BEAM, members={"b": ["B", "C", "s"]}))

    def wanted(model):
        centres = model.nodes.xyz[model.shells.mesh.corners].mean(axis=1)
        return 0.04 + 0.15 * np.linalg.norm(centres - [4, 0, 0], axis=1)

    finer = pickle.loads(pickle.dumps(model.remesh))(wanted(model))
    finer = finer.remesh(wanted(finer))
    mesh = finer.shells.mesh
    ratio = (mesh.sizes(finer.nodes.xyz) / wanted(finer))[mesh.shell == 0]
    assert finer.shells.stated.tolist() == [False, True]
    assert np.count_nonzero(mesh.shell == 1) == 10
    assert 0.6 < np.median(ratio) < ratio.max() < 1.4
    before, after = (solve(replace(own, remesh=None)).to_dict()["cases"]["load"] for own in (model, finer))
    assert after["displacements"]["C"]["uz"] == pytest.approx(before["displacements"]["C"]["uz"], rel=0.02)
    assert solve(replace(finer, remesh=None)).ok
    with pytest.raises(TooManyElements):
        model.remesh(np.full(len(model.shells.mesh.cells), 1e-3))


def test_a_model_whose_meshes_are_all_stated_cannot_be_meshed_again():
    assert model_of(shell_deck(rectangle(), {"p": shell("ABCD", mesh={"size": 0.5})}, DOWN)).remesh is None


def test_a_diaphragm_takes_the_whole_edge_of_a_wall():
    nodes = {"A": [0, 0, 0], "B": [4, 0, 0], "C": [4, 0, 3], "D": [0, 0, 3], "M": [1, 0, 3]}
    wall = {"w": shell("ABCD", mesh=4, edges=["fixed", "free", "free", "free"])}
    floor = {"f": {"type": "diaphragm", "nodes": ["C", "D"]}}
    results = results_of(shell_deck(nodes, wall, [{"node": "D", "fx": 1}], constraints=floor))
    moved = results["cases"]["load"]["displacements"]
    assert moved["M"]["ux"] == pytest.approx(moved["D"]["ux"], rel=1e-12)
    assert not results["warnings"]


def test_a_slab_on_many_columns_has_several_elements_in_each_bay():
    columns = {f"c{i}_{j}": [4 * i, 4 * j, 0] for i in range(1, 8) for j in range(1, 8)}
    nodes = {k: rectangle(32, 32)[k] for k in "ABCD"} | columns
    model = model_of(shell_deck(nodes, {"p": shell("ABCD")}, DOWN))
    assert model.shells.mesh.sizes(model.nodes.xyz).max() < 4 / 5


@pytest.mark.parametrize("name", ["load-between-mesh-points", "small-slab-beside-large", "wall-with-window"])
def test_decks_that_leave_the_mesh_to_the_program(name):
    deck = Path(__file__).with_name(f"{name}.yaml")
    result = CliRunner().invoke(main, ["check", str(deck)])
    assert result.exit_code == 0, result.output


def test_the_report_lists_openings_and_the_corners_of_a_graded_pressure():
    nodes = ring("n", [(0, 0), (4, 0), (4, 2), (2, 2), (2, 5), (0, 5)])
    slab = shell(nodes, edges="fixed", hinges=[2, 6], openings=[box(1, 1, 1.5, 1.5)], mesh={"size": 0.5})
    loads = [{"shell": "p", "wz": [0, 5], "along": "y"}, {"shell": "p", "edge": 5, "qx": 1}]
    page = render(solve(model_of(shell_deck(nodes, {"p": slab}, loads))), "html")
    for text in ("[1, 1, 0] [1.5, 1, 0]", "55 elements", "2, 6", "0, 0, 2, 2, 5, 5"):
        assert text.encode() in page


@pytest.mark.parametrize(
    ("opening", "warnings"),
    [
        ([[0, 0], [1, 0], [1, 2], [0, 2]], []),
        (
            [[0, 2], [6, 2], [6, 3], [0, 3]],
            ["openings take the whole of edge 3, so its load acts on nothing"],
        ),
    ],
)
def test_an_opening_may_take_a_corner_but_not_a_whole_load_unannounced(opening, warnings):
    nodes = {"A": [0, 0], "B": [6, 0], "C": [6, 3], "D": [0, 3]}
    wall = shell("ABCD", mesh={"size": 0.25}, edges=["fixed"] + ["free"] * 3, openings=[opening])
    results = solve(model_of(shell_deck(nodes, {"w": wall}, [{"shell": "w", "edge": 3, "qy": -1}])))
    assert [w.message.split(": ")[-1] for w in besides_coarseness(results.warnings)] == warnings
