"""Slips of a first deck, whose errors say what to write instead."""

import pytest

from framecli.errors import FramecliError
from tests.support.decks import results_of

BEAM = {
    "materials": {"m": {"E": 1000}},
    "sections": {"s": {"material": "m", "A": 1, "I": 1}},
    "nodes": {"A": [0, 0], "M1": [1, 0], "B": [2, 0]},
}


@pytest.mark.parametrize(
    ("keys", "hint"),
    [
        ({"mass": "1 if 2 > 1 else 3"}, "cannot hold a condition"),
        ({"via": "M1", "foundation": {"ky": 10}}, "will slide on its soil"),
    ],
)
def test_the_error_names_the_cure(keys, hint):
    members = {"b": {"nodes": ["A", "B"], "section": "s", **keys}}
    with pytest.raises(FramecliError, match=hint):
        results_of(BEAM | {"members": members, "load_cases": {"G": [{"node": "A", "fy": -1}]}})
