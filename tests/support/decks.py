"""Solving decks written as Python data, and comparing their results."""

import json

import numpy as np

from framecli.analyses.run import solve
from framecli.builder import build
from framecli.deck.reader import read_text


def model_of(deck):
    text = deck if isinstance(deck, str) else json.dumps(deck, default=lambda value: value.tolist())
    return build(read_text(text, "deck.yaml"))


def results_of(deck, **options):
    """The results document, whose own checks must pass."""
    results = solve(model_of(deck), **options)
    assert results.ok, {name: case.checks for name, case in results.cases.items()}
    return results.to_dict()


def leaves(tree, path=()):
    if not isinstance(tree, dict):
        return {path: tree}
    return {
        key: value for name, branch in tree.items() for key, value in leaves(branch, (*path, name)).items()
    }


def assert_same(actual, expected, tolerance=1e-9):
    """Every value that `expected` has, relative to the largest of them."""
    actual, expected = leaves(actual), leaves(expected)
    assert expected
    wanted = np.array(list(expected.values()), float)
    found = np.array([actual[path] for path in expected], float)
    np.testing.assert_allclose(found, wanted, rtol=0, atol=tolerance * np.nanmax(np.abs(wanted)))


def plane_deck(nodes, members, supports, loads, **more):
    """EA = 2e6, EI = 2e4, and one load case called `load`."""
    return {
        "materials": {"m": {"E": 2e8, "G": 8e7, "alpha": 1e-5, "unit_weight": 80}},
        "sections": {"s": {"material": "m", "A": 0.01, "I": 1e-4, "Iy": 5e-5, "J": 2e-5}},
        "nodes": nodes,
        "members": {name: _with_section(member) for name, member in members.items()},
        "supports": supports,
        "load_cases": {"load": loads},
        **more,
    }


def _with_section(member):
    if not isinstance(member, dict):
        return [*member, "s"]
    return member if "segments" in member else {"section": "s", **member}
