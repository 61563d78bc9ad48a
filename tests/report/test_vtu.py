"""The files are read back by meshio."""

import meshio
import numpy as np
import pytest

import framecli
from framecli.errors import FramecliError
from framecli.report import vtu
from framecli.report.view import View
from tests.support.exports import AWKWARD, EVERY_ANALYSIS, awkward, every_analysis, example

PLATE = """\
materials: {m: {E: 1e7, nu: 0.3, density: 1}}
nodes: {A: [0, 0, 0], B: [2, 0, 0], C: [2, 2, 0], D: [0, 2, 0]}
shells: {p: {corners: [A, B, C, D], material: m, thickness: 0.02, edges: simple, mesh: 12}}
supports: {A: pinned, B: pinned}
analyses: {modes: {type: modal, modes: 1}}
"""
GUSSET = """\
materials: {m: {E: 1e7, nu: 0.3}}
nodes: {A: [0, 0, 0], B: [2, 0, 0], C: [0, 2, 1]}
shells: {p: {corners: [A, B, C], material: m, thickness: 0.1, edges: [fixed, free, free], mesh: 4}}
load_cases: {tip: [{node: C, fz: -3}]}
"""
QUARTER_RING = """\
materials: {m: {E: 1000, G: 400}}
sections: {s: {material: m, A: 1, Iz: 1, Iy: 1, J: 2}}
nodes: {A: [2, 0, 0], B: [0, 2, 0]}
members: {ring: {nodes: [A, B], section: s, through: [2**0.5, 2**0.5, 0]}}
supports: {A: fixed}
load_cases: {tip: [{node: B, fz: -3}]}
"""


@pytest.fixture
def read(tmp_path):
    def written(results):
        (tmp_path / "a.vtu").write_bytes(framecli.render(results, "vtu"))
        return meshio.read(tmp_path / "a.vtu")

    return written


def on_members(mesh):
    return np.unique(mesh.cells_dict["line"])


def test_members_carry_the_true_line_and_forces(read):
    mesh = read(every_analysis())
    points = on_members(mesh)
    x, data = mesh.points[points, 0], {name: values[points] for name, values in mesh.point_data.items()}
    near = np.minimum(x, 4 - x)
    assert len(points) > 20
    assert data["down: displacement"][:, 1] == pytest.approx(-10 * near * (48 - 4 * near**2) / (48 * 2e4))
    assert data["down: Mz"] == pytest.approx(5 * near)
    assert data["push: N"] == pytest.approx(-100)
    assert data["push: Vy"][x == 1] == pytest.approx([6, -2])
    assert mesh.point_data["down: reaction force"][:3, 1] == pytest.approx([5, 0, 5])
    assert set(mesh.cell_data_dict["number"]["line"]) == {1, 2}


def test_shapes_and_other_states(read):
    mesh = read(every_analysis())
    points = on_members(mesh)
    for mode in (1, 2):
        shape = mesh.point_data[f"euler mode {mode}: displacement"][points, 1]
        assert abs(shape) == pytest.approx(abs(np.sin(mode * np.pi * mesh.points[points, 0] / 4)), abs=1e-4)
    assert mesh.field_data["euler mode 1: factor"] == pytest.approx(np.pi**2 * 2e4 / 16 / 100, rel=1e-5)
    assert np.nanmax(mesh.point_data["limit: Mz"]) == pytest.approx(50)
    assert {"modes mode 2: displacement", "sway: Mz", "limit mechanism: displacement"} < set(mesh.point_data)


def test_an_arc_is_curved_and_meets_its_nodes(read):
    mesh = read(framecli.solve(framecli.loads(QUARTER_RING)))
    points, moves = on_members(mesh), mesh.point_data["tip: displacement"]
    assert np.linalg.norm(mesh.points[points], axis=1) == pytest.approx(2)
    sag = 3 * 2**3 * (np.pi / 4 / 1000 + (3 * np.pi / 4 - 2) / 800)
    assert moves[[1, points[-1]]] == pytest.approx(np.array([[0, 0, -sag]] * 2))


@pytest.mark.parametrize(
    ("name", "cell"), [("slab-on-columns", "quad"), ("wall-with-beam", "quad"), (None, "triangle")]
)
def test_shells_reach_the_extremes_of_the_report(read, name, cell):
    results = example(name) if name else framecli.solve(framecli.loads(GUSSET))
    mesh, (case, result) = read(results), next(iter(results.to_dict()["cases"].items()))
    assert len(mesh.cells_dict[cell]) == len(results.model.shells.mesh.cells)
    for number, shell in enumerate(result["shells"].values(), 1):
        points = mesh.cells_dict[cell][mesh.cell_data_dict["number"][cell] == number]
        for key in (key for key in shell["extremes"] if key[0] != "d" and "angle" not in key):
            values, wanted = mesh.point_data[f"{case}: shell {key}"][points], shell["extremes"][key]
            assert (values.min(), values.max()) == pytest.approx((wanted["min"], wanted["max"]), abs=1e-8)


def test_a_plate_vibrates_between_its_nodes(read):
    mesh = read(framecli.solve(framecli.loads(PLATE)))
    shape = abs(mesh.point_data["modes mode 1: displacement"][:, 2])
    assert shape / shape.max() == pytest.approx(np.sin(np.pi * mesh.points[:, :2] / 2).prod(axis=1), abs=0.01)


def test_names_stay_text_and_distinct(read):
    assert {f"{name}: displacement" for name in AWKWARD[:3]} < set(read(awkward()).point_data)
    model = framecli.loads(EVERY_ANALYSIS.replace("both", "euler mode 1"))
    names = read(framecli.solve(model, cases=["euler mode 1", "euler"])).point_data
    assert {"euler mode 1: displacement", "euler mode 1 (analysis): displacement"} < set(names)


def test_a_part_of_the_model_is_refused():
    with pytest.raises(FramecliError, match="whole model"):
        vtu.render(every_analysis(), View(summary=True))
    assert vtu.render(every_analysis(), View(full=True)) == vtu.render(every_analysis(), View())


def test_with_no_deflected_state_it_is_the_model_alone(read):
    assert list(read(framecli.solve(every_analysis().model, cases="line")).point_data) == ["at"]
