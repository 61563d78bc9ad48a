"""The closed forms of prismatic members, against the general integration."""

import numpy as np
import pytest

from framecli.elements.beam import batch
from tests.support.decks import assert_same, results_of
from tests.support.random_frames import BASIC, random_frame


@pytest.mark.parametrize("kind", ["space_frame", "plane_frame", "grillage"])
def test_they_give_what_integration_gives(kind, monkeypatch):
    deck = random_frame(5, kind, (*BASIC, "inextensible", "product"), nodes=5)
    for name, loads in deck["load_cases"].items():  # imposed strains have no closed form
        deck["load_cases"][name] = [load for load in loads if name != "strains" or "support" in load]
    used, integrated = [], batch.integrated
    monkeypatch.setattr(batch, "integrated", lambda *args: used.append(args) or integrated(*args))
    closed = results_of(deck, stations=5)["cases"]
    assert any(len(line.pieces) > len(line.spans) for line, *_ in used)

    monkeypatch.setattr(batch, "has_closed_form", lambda line: False)
    for name, case in results_of(deck, stations=5)["cases"].items():
        for key in ("displacements", "end_forces", "extremes"):
            assert_same(closed[name][key], case[key], 1e-10)
        for member, stations in case["stations"].items():
            found, expected = (
                np.array(list(own.values())) for own in (closed[name]["stations"][member], stations)
            )
            np.testing.assert_allclose(found, expected, rtol=1e-8, atol=1e-10)
