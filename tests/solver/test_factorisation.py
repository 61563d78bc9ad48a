"""Every back end gives the same answers, and finds the same mechanisms."""

import numpy as np
import pytest

from framecli.errors import UnstableError
from framecli.solver import factorisation, mechanisms, scaling
from tests.benchmarks.models import building
from tests.support.decks import assert_same, results_of
from tests.support.random_frames import ADVANCED, random_frame

BACK_ENDS = {
    "banded": lambda matrix, solver, groups: factorisation.banded(matrix, np.arange(matrix.shape[0])[::-1]),
    "superlu": lambda matrix, solver, groups: factorisation.superlu(matrix).solve,
    "supernodal": lambda matrix, solver, groups: factorisation.supernodal(matrix, groups),
}


@pytest.fixture(params=BACK_ENDS)
def switch(request, monkeypatch):
    if request.param == "supernodal" and not factorisation.has_supernodal():
        pytest.skip("needs the fast extra")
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


@pytest.mark.parametrize("fast", [True, False])
def test_the_benchmark_building_sways_as_opensees_says(monkeypatch, fast):
    if not fast:
        monkeypatch.setattr(factorisation, "has_supernodal", lambda: False)
    top = results_of(building(10, 10, 20))["cases"]["wind"]["displacements"]["2541"]
    assert top["ux"] == pytest.approx(0.0262630141225, rel=1e-11)


def test_only_a_large_model_without_the_extra_gets_the_hint(monkeypatch):
    monkeypatch.setattr(factorisation, "has_supernodal", lambda: False)
    assert factorisation.speed_hint(1000) is None
    assert "pip install" in factorisation.speed_hint(100_000)
