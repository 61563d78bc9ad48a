"""Decks of shells, and the series solutions that they are compared with."""

import re

import numpy as np

from tests.support.decks import results_of

E, NU, DENSITY, ALPHA = 2e8, 0.3, 8.0, 1e-5
MATERIALS = {"m": {"E": E, "nu": NU, "density": DENSITY, "unit_weight": 80, "alpha": ALPHA}}


def rigidity(thickness):
    return E * thickness**3 / (12 * (1 - NU**2))


def shell(corners, thickness=0.1, **keys):
    return {"corners": list(corners), "material": "m", "thickness": thickness, **keys}


def shell_deck(nodes, shells, loads, **more):
    """With one load case, called `load`."""
    return {"materials": MATERIALS, "nodes": nodes, "shells": shells, "load_cases": {"load": loads}, **more}


def rectangle(a=1.0, b=1.0):
    """Corners ABCD, the centre M, and S and W in the middle of the first and last edges."""
    plan = {"A": (0, 0), "B": (a, 0), "C": (a, b), "D": (0, b), "M": (a / 2, b / 2)}
    return {name: [x, y, 0] for name, (x, y) in (plan | {"S": (a / 2, 0), "W": (0, b / 2)}).items()}


def plate_deck(
    mesh, edges="simple", thickness=0.001, loads=({"shell": "p", "wz": -1},), a=1.0, b=1.0, **keys
):
    return shell_deck(
        rectangle(a, b), {"p": shell("ABCD", thickness, mesh=mesh, edges=edges, **keys)}, list(loads)
    )


def case_of(deck):
    return results_of(deck)["cases"]["load"]


def besides_coarseness(warnings):
    """The warnings, as problems or as text, other than that a mesh is coarse."""
    return [own for own in warnings if not re.search("leaves an estimated error|too coarse round", str(own))]


def orders(errors):
    """Of convergence, where each mesh is twice as fine as the last."""
    errors = np.abs(errors)
    return np.log2(errors[:-1] / errors[1:])
