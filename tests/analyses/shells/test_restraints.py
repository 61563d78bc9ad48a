"""Blunt corners, rows of supports and diaphragms."""

import numpy as np
import pytest

from tests.support.decks import results_of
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

THIN = 0.001
PRESSURE = [{"shell": "*", "wz": -1}]


def rhombus():
    """Morley's: unit sides at 30 degrees."""
    x, y = np.sqrt(3) / 2, 0.5
    return {"A": [0, 0, 0], "B": [1, 0, 0], "C": [1 + x, y, 0], "D": [x, y, 0], "M": [(1 + x) / 2, y / 2, 0]}


def centre(deck):
    results = results_of(deck)
    assert all("too coarse round" in text for text in results["warnings"])  # the blunt corners
    case = results["cases"]["load"]
    assert case["checks"]["ok"]
    return -case["displacements"]["M"]["uz"] * rigidity(THIN), case["shells"]["p"]["nodes"]["M"]


@pytest.mark.parametrize("corners", ["ABCD", "CBAD"])
def test_morleys_skew_plate(corners):
    shells = {"p": shell(corners, THIN, mesh=64, edges="simple")}
    deflection, forces = centre(shell_deck(rhombus(), shells, PRESSURE))
    assert deflection == pytest.approx(0.408e-3, rel=0.03)
    assert sorted(np.abs([forces["M1"], forces["M2"]])) == pytest.approx([0.0108, 0.0191], rel=0.05)


def test_a_half_model_has_the_corners_of_the_whole():
    half = {"p": shell("ABD", THIN, mesh=16, edges=["simple", "symmetric", "simple"])}
    whole = {
        name: shell(corners, THIN, mesh=16, edges=["simple", "free", "simple"])
        for name, corners in (("p", "ABD"), ("q", "CBD"))
    }
    nodes = {name: xyz for name, xyz in rhombus().items() if name != "C"}
    expected = centre(shell_deck(rhombus(), whole, PRESSURE))[0]
    assert centre(shell_deck(nodes, half, PRESSURE))[0] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("held", [0, 1])
def test_facets_of_one_division_stand_for_a_round_edge(held):
    """A ring, simply supported on one rim, with w = c0 + c1 ln r + c2 r^2 + c3 r^2 ln r + r^4 / 64."""
    count, radii = 48, (1.0, 2.0)
    turns = np.exp(2j * np.pi * np.arange(count) / count)
    nodes = {
        f"{side}{k}": [float(r * z.real), float(r * z.imag), 0]
        for side, r in zip("io", radii, strict=True)
        for k, z in enumerate(turns)
    }
    edges = ["free"] * 4
    edges[2 * held] = "simple"
    shells = {
        f"p{k}": shell([f"i{k}", f"i{n}", f"o{n}", f"o{k}"], THIN, mesh=[1, 8], edges=edges)
        for k, n in enumerate(np.roll(range(count), -1))
    }
    results = results_of(shell_deck(nodes, shells, PRESSURE))
    assert not results["warnings"]

    def deflection(r):
        return np.array([1, np.log(r), r**2, r**2 * np.log(r), r**4 / 64])

    def moment(r):
        terms = [0, (NU - 1) / r**2, 2 + 2 * NU, (2 + 2 * NU) * np.log(r) + 3 + NU, (3 + NU) * r**2 / 16]
        return np.array(terms)

    free = radii[1 - held]
    rows = np.array([deflection(radii[held]), *map(moment, radii), [0, 0, 0, 4 / free, free / 2]])
    expected = deflection(free) @ np.append(np.linalg.solve(rows[:, :4], -rows[:, 4]), 1)
    found = results["cases"]["load"]["displacements"][f"{'oi'[held]}0"]["uz"]
    assert -found * rigidity(THIN) == pytest.approx(expected, rel=0.02)


def test_a_supported_fold_is_no_blunt_corner():
    nodes = rectangle() | {"E": [2, 0, 0.3], "F": [2, 1, 0.3]}
    edges = ["free", "simple", "free", "simple"]
    shells = {"p": shell("ABCD", mesh=4, edges=edges), "q": shell("BEFC", mesh=4, edges=edges)}
    assert not besides_coarseness(results_of(shell_deck(nodes, shells, PRESSURE))["warnings"])


def test_shear_jumps_over_a_row_of_supports():
    """Two equal spans: 5 q L / 8 on either side of the middle support."""
    nodes = rectangle(8, 1) | {"N": [4, 1, 0]}
    del nodes["M"], nodes["W"]
    shells = {"p": shell("ABCD", 0.01, mesh=[32, 1], edges=["symmetric", "simple", "symmetric", "simple"])}
    case = case_of(shell_deck(nodes, shells, PRESSURE, supports={"S": "roller", "N": "roller"}))
    shear = case["shells"]["p"]["extremes"]["Vx"]
    assert [shear["max"], shear["min"], shear["max_x"]] == pytest.approx([2.5, -2.5, 4], rel=2e-3)


def test_a_diaphragm_carries_the_load_and_mass_of_a_plate():
    """On four cantilevers, each of stiffness 3 E I / h^3."""
    nodes = rectangle(4, 4)
    nodes |= {name.lower(): [*nodes[name][:2], -3] for name in "ABCD"}
    column = {"material": "light", "A": 1, "Iz": 1e-5, "Iy": 1e-5, "J": 1e-3}
    results = results_of(
        shell_deck(
            nodes,
            {"p": shell("ABCD", 0.2, mesh=4, behaviour="plate")},
            [{"shell": "p", "wx": 1}],
            materials=MATERIALS | {"light": {"E": E, "nu": NU, "density": 0}},
            sections={"s": column},
            members={
                name: {"nodes": [name.lower(), name], "section": "s", "releases": {"j": ["ry", "rz"]}}
                for name in "ABCD"
            },
            supports=dict.fromkeys("abcd", "fixed"),
            constraints={"floor": {"type": "diaphragm", "nodes": list("ABCD")}},
            analyses={"modes": {"type": "modal", "modes": 1}},
        )
    )
    stiffness = 4 * 3 * E * 1e-5 / 3**3
    assert not results["warnings"]
    assert results["cases"]["load"]["displacements"]["M"]["ux"] == pytest.approx(16 / stiffness, rel=1e-9)
    omega = np.sqrt(stiffness / (16 * 0.2 * DENSITY))
    assert results["analyses"]["modes"]["omegas"] == pytest.approx([omega], rel=1e-6)
