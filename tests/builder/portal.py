"""A small valid deck, whose blocks a test replaces one at a time."""

import pytest

from framecli.builder import build
from framecli.deck.reader import read_text
from framecli.errors import DeckError

PLANE = {
    "materials": "{m: {E: 2e8, nu: 0.25, unit_weight: 77, alpha: 1e-5}}",
    "sections": "{s: {material: m, A: 0.01, Iz: 4e-4, Iy: 1e-4, J: 1e-5}}",
    "nodes": "{A: [0, 0], B: [0, 4], C: [6, 4]}",
    "members": "{AB: [A, B, s], BC: [B, C, s]}",
    "supports": "{A: fixed, C: roller}",
}
SPACE = {"nodes": "{A: [0, 0, 0], B: [0, 0, 4], C: [6, 0, 4]}"}
UNITS = {"units": "{force: kN, length: m}"}


def text(**blocks):
    return "".join(f"{key}: {value}\n" for key, value in (PLANE | blocks).items() if value is not None)


def model(overrides=None, folder=None, **blocks):
    return build(read_text(text(**blocks), "deck.yaml"), overrides, folder)


def beam(keys):
    """The blocks with more keys on member BC."""
    return {"members": f"{{AB: [A, B, s], BC: {{nodes: [B, C], section: s, {keys}}}}}"}


def loads(*entries):
    return {"load_cases": f"{{q: [{', '.join(entries)}]}}"}


def errors(**blocks):
    with pytest.raises(DeckError) as caught:
        model(**blocks)
    return caught.value.problems


def error(**blocks):
    """The message of the only error."""
    (problem,) = errors(**blocks)
    return problem.message


def warnings(**blocks):
    return [warning.message for warning in model(**blocks).warnings]
