"""Every back end gives the same answers, and finds the same mechanisms."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import sparse

from framecli.errors import UnstableError
from framecli.solver import mechanisms
from framecli.solver.linear import factorisation, ordering, scaling
from framecli.solver.linear.assembly_tree import assembly_tree
from tests.benchmarks.models import building
from tests.support.decks import assert_same, results_of
from tests.support.extras import FAULTS, break_package
from tests.support.random_frames import ADVANCED, random_frame


def multifrontal(matrix, groups):
    from framecli.solver.linear.multifrontal import Multifrontal

    graph, joint = ordering.joint_graph(matrix, groups)
    return Multifrontal(matrix, joint, assembly_tree(graph, ordering.fill_reducing_order(graph)))


BACK_ENDS = {
    "banded": lambda matrix, solver, groups: factorisation.banded(matrix, np.arange(matrix.shape[0])[::-1]),
    "superlu": lambda matrix, solver, groups: factorisation.superlu(matrix).solve,
    "supernodal": lambda matrix, solver, groups: factorisation.supernodal(matrix, groups),
    "multifrontal": lambda matrix, solver, groups: multifrontal(matrix, groups).solve,
}


@pytest.fixture
def fast():
    """The `fast` extra, with which pymetis comes only where it has a wheel."""
    pytest.importorskip("cvxopt")
    return pytest.importorskip("threadpoolctl")


@pytest.fixture(params=BACK_ENDS)
def switch(request, monkeypatch):
    if request.param in ("supernodal", "multifrontal"):
        request.getfixturevalue("fast")
    return lambda: [
        monkeypatch.setattr(module, "factorise", BACK_ENDS[request.param]) for module in (scaling, mechanisms)
    ]


@pytest.mark.parametrize("floating", [False, True])
def test_results_agree_with_the_dense_solver(switch, floating):
    deck = random_frame(7, "space_frame", tuple(set(ADVANCED) - {"bed"}), nodes=7)
    if floating:
        deck |= {"supports": {}, "options": {"mechanisms": "allow"}, "combinations": {}}
        deck["load_cases"] = {"forces": deck["load_cases"]["strains"][:-1]}
    expected = results_of(deck, solver="dense")["cases"]["forces"]
    switch()
    found = results_of(deck)["cases"]["forces"]
    for table in ("displacements", "end_forces"):
        assert_same(found[table], expected[table])


def test_mechanisms_agree_with_the_dense_solver(switch):
    def message():
        with pytest.raises(UnstableError) as caught:
            results_of(building(2, 2, 3).replace("fixed", "roller"), solver="dense")
        return str(caught.value)

    expected = message()
    switch()
    assert "3 mechanisms" in expected
    assert message() == expected


def assert_the_benchmark_building_sways_as_opensees_says():
    top = results_of(building(10, 10, 20))["cases"]["wind"]["displacements"]["2541"]
    assert top["ux"] == pytest.approx(0.0262630141225, rel=1e-11)


def test_the_benchmark_building_by_cholmod(fast):
    assert_the_benchmark_building_sways_as_opensees_says()


def test_the_benchmark_building_without_the_extra(monkeypatch):
    monkeypatch.setattr(factorisation, "has_supernodal", lambda: False)
    assert_the_benchmark_building_sways_as_opensees_says()


def lattice(side=17):
    """A solid one with enough unknowns for the `fast` extra, and a unit diagonal."""
    line = sparse.diags_array([-1 / 6, 1 / 3, -1 / 6], offsets=[-1, 0, 1], shape=(side, side))
    return sparse.csr_array(sparse.kronsum(sparse.kronsum(line, line), line))


def assert_solves(matrix, solve):
    expected = np.random.default_rng(0).normal(size=(matrix.shape[0], 3))
    np.testing.assert_allclose(solve(matrix @ expected), expected, atol=1e-11)


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize(
    ("package", "threaded", "back_end"),
    [
        ("cvxopt", True, "banded"),
        ("threadpoolctl", True, "Cholmod"),
        ("pymetis", False, "Cholmod"),
        ("pymetis", True, "Multifrontal"),
    ],
)
def test_a_package_that_will_not_import_costs_only_its_part(
    fast, monkeypatch, fault, package, threaded, back_end
):
    break_package(monkeypatch, package, fault)
    monkeypatch.setattr(factorisation, "has_supernodal", factorisation.has_supernodal.__wrapped__)
    monkeypatch.setattr(factorisation, "_THREADED_FROM", 0 if threaded else np.inf)
    monkeypatch.setattr(factorisation, "_is_solid", lambda unknowns, band: True)
    solve = factorisation.factorise(lattice(), "sparse")
    assert solve.__qualname__.startswith(back_end)
    assert_solves(lattice(), solve)
    assert factorisation.speed_hint(1000) is None
    assert ("pip install" in (factorisation.speed_hint(100_000) or "")) == (package == "cvxopt")


def test_cholmod_on_windows_has_neither_metis_nor_64_bit_indices(fast, monkeypatch):
    import cvxopt

    def matrix(values, real=cvxopt.matrix):
        assert getattr(values, "dtype", None) != np.int64, "buffer format not supported"
        return real(values)

    monkeypatch.setattr(
        "framecli.solver.linear.cholmod.cvxopt", SimpleNamespace(**vars(cvxopt) | {"matrix": matrix})
    )
    break_package(monkeypatch, "pymetis", "absent")
    stiffness, joints = lattice(), np.arange(17**3)
    kept, solve = joints % 500 == 0, factorisation.factorise(stiffness, "sparse")
    assert_solves(stiffness, solve)
    flexibility = solve(1.0 * (joints[:, None] == joints[kept]))[kept]
    condensed = factorisation.schur_complement(stiffness, kept, "sparse", joints)
    np.testing.assert_allclose(condensed @ flexibility, np.eye(kept.sum()), atol=1e-12)


def test_without_the_extra_meshed_floors_on_columns_are_not_given_the_band_of_a_solid(monkeypatch):
    monkeypatch.setattr(factorisation, "has_supernodal", lambda: False)
    monkeypatch.setattr(factorisation, "_BANDED_UP_TO", 0)
    monkeypatch.setattr(factorisation, "_is_solid", lambda unknowns, band: True)
    line, storeys = (sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(n, n)) for n in (60, 6))
    has_column = np.arange(3600) % 450 == 0
    floors = sparse.kron(sparse.eye_array(6), sparse.kronsum(line, line))
    building = sparse.csr_array(floors + sparse.kron(storeys, sparse.diags_array(1.0 * has_column)))
    for matrix, is_banded in ((lattice(), True), (building, False)):
        solve = factorisation.factorise(matrix, "sparse", np.arange(matrix.shape[0]))
        assert solve.__qualname__.startswith("banded") == is_banded
        assert_solves(matrix, solve)


@pytest.mark.parametrize("in_blocks", [True, False])
@pytest.mark.parametrize("columns", [0, 1, 33])
def test_cholmod_solves_any_count_of_columns_with_or_without_its_own_library(
    fast, monkeypatch, in_blocks, columns
):
    from framecli.solver.linear import cholmod

    if not in_blocks:
        monkeypatch.setattr(cholmod, "cholmod_library", lambda: None)
    matrix, expected = lattice(6), np.random.default_rng(0).random((216, columns))
    found = cholmod.Cholmod(matrix, np.arange(216)).solve(matrix @ expected)
    np.testing.assert_allclose(found, expected, atol=1e-13, strict=True)


@pytest.mark.parametrize("seed", range(4))
def test_fronts_of_any_pattern_solve_it_and_threads_change_no_bit(fast, monkeypatch, seed):
    """Two lattices and some lone joints, with from one to six unknowns a joint, in no order."""
    random = np.random.default_rng(seed)
    path = sparse.diags_array([np.ones(6 + seed)] * 2, offsets=[-1, 1])
    graph = sparse.block_diag(
        [sparse.kronsum(sparse.kronsum(path, path), path), path, np.zeros((3, 3))], "csr"
    )
    groups = random.permutation(np.repeat(np.arange(graph.shape[0]), random.integers(1, 7, graph.shape[0])))
    matrix = graph[groups][:, groups]
    matrix.data = random.normal(size=matrix.nnz)
    matrix = matrix + matrix.T
    matrix = sparse.csr_array(matrix + sparse.diags_array(1 + abs(matrix).sum(axis=1)))
    expected, found = random.normal(size=(len(groups), 1 + seed)), []
    for threads in "13":
        monkeypatch.setenv("FRAMECLI_THREADS", threads)
        found.append(multifrontal(matrix, 2 * groups).solve(matrix @ expected))
    np.testing.assert_allclose(found[0], expected, atol=1e-12)
    np.testing.assert_array_equal(*found)
    with pytest.raises(factorisation.NotPositiveDefinite):
        multifrontal(-matrix, groups)


def test_a_solid_model_goes_to_the_threaded_fronts(fast, monkeypatch):
    monkeypatch.setattr(factorisation, "_THREADED_FROM", 0)
    monkeypatch.delattr("framecli.solver.linear.cholmod.Cholmod")
    assert_the_benchmark_building_sways_as_opensees_says()
