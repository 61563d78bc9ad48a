"""Small vibrating structures whose motion is known in closed form."""

import numpy as np

from tests.support.decks import plane_deck, results_of

MASS, OMEGA = 2.0, 2 * np.pi
STIFFNESS = MASS * OMEGA**2
EI, EA, LINE_MASS = 2e4, 2e6, 0.5


def oscillator(spring=STIFFNESS, force=1.0, mass=MASS):
    """B slides on a spring, and the bar to A only keeps it company. Its period is 1 s."""
    return plane_deck(
        {"A": [0, 0], "B": [1, 0]},
        {"AB": ["A", "B"]},
        {"A": {"fix": ["uy"], "springs": {"ux": spring}}, "B": ["uy"]},
        [{"node": "A", "fx": force}],
        masses={"A": {"ux": mass}},
        materials={"m": {"E": 2e8, "G": 8e7}},
    )


def chain(masses, stiffness=100.0):
    """Masses in a row, each on a bar of that stiffness; the last is loaded."""
    count = len(masses)
    return {
        "type": "plane_truss",
        "materials": {"m": {"E": stiffness}},
        "sections": {"s": {"material": "m", "A": 1}},
        "nodes": {f"n{k}": [k, 0] for k in range(count + 1)},
        "members": {f"b{k}": [f"n{k}", f"n{k + 1}", "s"] for k in range(count)},
        "supports": {f"n{k}": ["uy"] if k else "pinned" for k in range(count + 1)},
        "masses": {f"n{k + 1}": {"ux": mass} for k, mass in enumerate(masses) if mass},
        "load_cases": {"load": [{"node": f"n{count}", "fx": 1}]},
    }


def chain_stiffness(count, stiffness=100.0):
    stretch = np.eye(count) - np.eye(count, k=-1)
    return stiffness * stretch.T @ stretch


def heavy(nodes, members, supports, loads, **more):
    """Members of LINE_MASS."""
    material = {"E": 2e8, "G": 8e7, "alpha": 1e-5, "density": LINE_MASS / 0.01}
    return plane_deck(nodes, members, supports, loads, materials={"m": material}, **more)


def analysed(deck, kind, **keys):
    """One analysis, with the run's warnings added to it."""
    analyses = {**deck.get("analyses", {}), "it": {"type": kind, **keys}}
    results = results_of({**deck, "analyses": analyses}, cases=["it"])
    return {**results["analyses"]["it"], "warnings": " ".join(results["warnings"])}


def history(deck, function=None, **keys):
    loads = {} if function is None else {"loads": [{"case": "load", "function": function}]}
    return analysed(deck, "time_history", **{"record": "all", **loads, **keys})


def assert_close(actual, expected, tolerance=1e-9):
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance * np.abs(expected).max())
