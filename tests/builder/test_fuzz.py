"""Whatever is done to a deck or a table, the result is a sound model or a located error."""

import random
import re

import numpy as np
import pytest

from framecli.builder import build, expectation
from framecli.deck.files import DeckFiles
from framecli.deck.reader import read_bytes
from framecli.errors import DeckError

DECK = """\
title: Everything
type: space_frame
units: {force: kN, length: m}
options: {stations: 3, axial: true, dofs: [ux, uz, ry]}
parameters: {a: 3 m, b: "max(a, 2)*2"}
materials: {m: &steel {E: 210 GPa, nu: 0.3, density: 7850 kg/m3, alpha: 1e-5}, n: {<<: *steel, fy: 1}}
sections:
  s: {material: m, A: 0.01, Iz: 2e-4, Iy: 1e-4, Iyz: 1e-5, J: 1e-5, modifiers: {J: 0.5}}
  t: {material: m, A: 1, I: 2}
nodes: {A: [0, 0, 0], B: [0, 0, a], C: [b, 0, a], D: [b, 0, 0], P: [a, 0, a]}
members:
  AB: [A, B, [s, t]]
  BC: {nodes: [B, C], section: s, via: [P], releases: {j: [rz]}, offsets: {i: [0, 0, 1]}, roll: 0}
  CD: {nodes: [C, D], segments: [{length: 1, section: s}, {section: [s, t], power: 3}], material: n}
  AD: {nodes: [A, D], section: s, through: [a, 0, -1], rigid_ends: {i: 0.2}, springs: {i: {ux: 1}}}
  AC: {nodes: [A, C], section: t, only: tension}
supports: s.csv
constraints: {c: {type: equal, nodes: [B, C], dofs: [ux]}}
load_cases:
  q: [{self_weight: 1}, {node: "*", fx: 1}, {support: A, uz: 1 mm}, {member: BC, temperature: [1, 2]}]
  r: [{member: [BC, "A?"], wy: [1, 2], from: 1, to: 75%, axes: local}, {member: CD, at: 1, my: 2}]
combinations: {u: {q: 1, v: 2}, v: {r: 1}}
envelopes: {e: [u, q]}
expect: {tolerance: 1e-9, cases: {q: {reactions: {A: {fx: -5 kN}}}}}
"""
TABLE = "Supports\nnode;ux;uz;ry;spring_ry [kNm/rad];angle\nA;1;1;1;;0\nD;x;1;0;1.234,5;\n"
ODD = [
    "",
    "0",
    "-1",
    "1e50",
    "1e-50",
    "[]",
    "{}",
    "[[1]]",
    "{a: 1}",
    "null",
    "'*'",
    "1,5",
    "é",
    "5%",
    "\t",
    '"',
    "\n",
]
ODD += ["plane_frame", "plane_truss", "grillage", "space_truss"]


def mutated(text, chance):
    for _ in range(chance.randint(1, 3)):
        pattern = chance.choice(
            [r"[\w.]+", r"(?<=: )[^,\]}\n]+", r"\[[^\[\]]*\]|\{[^{}]*\}", r".*\n", r"(?s)."]
        )
        parts = list(re.finditer(pattern, text))
        if parts:
            old, new = chance.choice(parts), chance.choice([chance.choice(ODD), chance.choice(parts)[0]])
            text = text[: old.start()] + new + text[old.end() :]
    return text


def outcome(deck, table):
    """The model or the problems."""
    try:
        tree = read_bytes(deck, "d.yaml")
        built = build(tree, folder=DeckFiles(contents={"s.csv": table}))
    except DeckError as error:
        return error.problems
    expectation(tree)
    return built


def assert_sound(result):
    if isinstance(result, tuple):
        assert result
        assert all(problem.location.file in ("d.yaml", "s.csv") for problem in result)
        return
    members, loads = result.members, result.loads
    assert min(members.nodes.min(), members.section.min()) >= 0
    for values in (result.geometry.axes, result.supports.axes, loads.spans.end, loads.points.at):
        assert np.isfinite(values).all()


def test_the_seed_deck_is_valid():
    assert outcome(DECK.encode(), TABLE.encode()).supports.springs[1, 4] == 1234.5


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(4))
def test_mutated_decks_and_tables(seed):
    chance = random.Random(seed)
    for _ in range(100):
        assert_sound(outcome(mutated(DECK, chance).encode(), TABLE.encode()))
    for _ in range(30):
        assert_sound(outcome(DECK.encode(), mutated(TABLE, chance).encode()))


def test_damaged_bytes():
    chance = random.Random(0)
    for _ in range(200):
        data = bytearray(DECK.encode(chance.choice(["utf-8", "utf-16", "utf-8-sig"])))
        data[chance.randrange(len(data))] = chance.randrange(256)
        assert_sound(outcome(bytes(data[: chance.randrange(2 * len(data))]), TABLE.encode()))
