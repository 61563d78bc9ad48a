"""Each kind of member against many short prismatic ones, with releases, offsets and span loads on both."""

import numpy as np
import pytest

from tests.support.decks import assert_same, leaves, plane_deck, results_of

ARMS = {"i": np.array([0.1, -0.2, 0.15]), "j": np.array([-0.1, 0.05, 0.2])}
CONNECTIONS = {"i": {"springs": {"i": {"ry": 9000}}}, "j": {"releases": {"j": ["rz"]}}}
BED = {"kx": 800, "ky": 3000, "kz": 1500}


def line(kind, t):
    """A point of the member, which is 6 long, and the depth there."""
    point = [4 * np.sin(1.5 * t), 4 - 4 * np.cos(1.5 * t), 0] if kind == "arc" else [6 * t, 0, 0]
    return np.array(point), {"taper": 0.5 - 0.3 * t, "steps": 0.5 if t < 0.25 else 0.2}.get(kind, 0.3)


def solved(kind, nodes, members, depths, loads, springs=None):
    nodes |= {"A": line(kind, 0)[0] - ARMS["i"], "B": line(kind, 1)[0] - ARMS["j"], "C": [7, 2, -3]}
    names = list(members)
    for end, name in (("i", names[0]), ("j", names[-1])):
        members[name] |= CONNECTIONS[end]
        members[name].setdefault("offsets", {})[end] = ARMS[end]
    loads = [*loads, {"self_weight": 1}, {"member": names, "temperature": 20, "gradient_y": 30}]
    deck = plane_deck(
        nodes, {**members, "post": "CB"}, {"A": "fixed", "C": "fixed", **(springs or {})}, loads
    )
    deck["sections"] |= {
        name: {"material": "m", "shape": "rectangle", "b": 0.1, "h": h} for name, h in depths.items()
    }
    case = results_of(deck)["cases"]["load"]
    return leaves({"moved": case["displacements"]["B"]}), leaves(
        {end: case["reactions"][end] for end in "AC"}
    )


def one_member(kind):
    keys = {
        "taper": {"section": ["deep", "thin"]},
        "steps": {"segments": [{"length": 1.5, "section": "deep"}, {"section": "thin"}]},
        "arc": {"section": "mid", "through": line(kind, 0.4)[0]},
        "bed": {"section": "mid", "foundation": BED},
    }[kind]
    member = {"nodes": ["A", "B"], **keys}
    loads = [
        {"member": "m", "wz": [-4, -10], "wy": 3, "from": "25%"},
        {"member": "m", "at": "50%", "fx": 9, "mx": 5},
    ]
    return solved(kind, {}, {"m": member}, {"deep": 0.5, "mid": 0.3, "thin": 0.2}, loads)


def cut(kind, count):
    names = ["A", *(f"n{k}" for k in range(1, count)), "B"]
    nodes = {name: line(kind, k / count)[0] for k, name in enumerate(names)}
    members = {f"m{k}": {"nodes": names[k : k + 2], "section": f"s{k}"} for k in range(count)}
    depths = {f"s{k}": line(kind, (k + 0.5) / count)[1] for k in range(count)}
    loads = [{"node": names[count // 2], "fx": 9, "mx": 5}]
    for k in range(count // 4, count):
        loads.append({"member": f"m{k}", "wy": 3, "wz": [-2 - 8 * (k + end) / count for end in (0, 1)]})
    springs = {}
    if kind == "bed":  # a spring at every other node; local y is up
        stiffness = {"ux": BED["kx"], "uz": BED["ky"], "uy": BED["kz"]}
        springs = dict.fromkeys(
            names[1::2], {"springs": {key: k * 12 / count for key, k in stiffness.items()}}
        )
    return nodes, members, depths, loads, springs


@pytest.mark.parametrize("kind", ["taper", "steps", "arc", "bed"])
def test_one_member_is_the_limit_of_many(kind):
    # The cut model's error is a series in the piece length, so extrapolate that length to zero.
    counts = np.array([24, 32, 48, 64, 96, 128])
    weights = np.linalg.inv(np.vander(24 / counts, increasing=True))[0]
    answers = [solved(kind, *cut(kind, count)) for count in counts]
    for exact, *coarse in zip(one_member(kind), *answers, strict=True):
        assert_same(exact, {key: weights @ [answer[key] for answer in coarse] for key in exact}, 1e-8)


@pytest.mark.parametrize("bulge", [(2, 0), (0, 2), (-1.2, -1.6)])
def test_an_arc_on_a_vertical_chord_bends_about_z_in_any_vertical_plane(bulge):
    arc = {"nodes": ["A", "B"], "through": [*bulge, 2], "axial": False}
    deck = plane_deck(
        {"A": [0, 0, 0], "B": [0, 0, 4]}, {"arc": arc}, {"A": "fixed"}, [{"node": "B", "fz": 1}]
    )
    assert_same(results_of(deck)["cases"]["load"]["displacements"]["B"], {"uz": np.pi * 2**3 / (2 * 2e4)})
