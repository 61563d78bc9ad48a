"""Random frames that mix every member feature, against an independent integration of the beam equations."""

import numpy as np
import pytest

from framecli.analyses.run import solve
from tests.support.decks import model_of
from tests.support.random_frames import ADVANCED, BASIC, random_frame
from tests.support.reference import reference_solution


def compare(deck, tolerance):
    model = model_of(deck)
    results = solve(model)
    assert results.ok
    kept = {"displacements": model.freedoms, "end_forces": model.type.end_forces, "reactions": model.freedoms}
    for (table, components), expected in zip(kept.items(), reference_solution(model), strict=True):
        for case, name in enumerate(model.loads.cases):
            wanted = expected[..., case][..., components].ravel()
            found = results.cases[name].tables[table].values.ravel()
            np.testing.assert_allclose(found, wanted, rtol=0, atol=tolerance * np.abs(wanted).max())


@pytest.mark.parametrize("kind", ["space_frame", "plane_frame", "grillage"])
@pytest.mark.parametrize("seed", range(3))
def test_prismatic_members(kind, seed):
    compare(random_frame(seed, kind, BASIC), 1e-9)


@pytest.mark.parametrize("kind", ["space_frame", "plane_frame", "grillage"])
@pytest.mark.parametrize("seed", range(2))
def test_tapers_arcs_beds_and_inextensible_members(kind, seed):
    compare(random_frame(seed, kind, ADVANCED, nodes=3), 1e-9)
