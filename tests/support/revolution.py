"""Axisymmetric decks, and an independent solution: the textbook equations in local axes, by SciPy."""

import numpy as np
from scipy.integrate import solve_bvp

from tests.support.decks import results_of

E, NU, ALPHA, WEIGHT = 3e7, 0.25, 1e-5, 25.0


def shell_deck(nodes, members, supports, loads, t=0.1, shear=False, **more):
    """One load case called `load`; the section `s` is t thick, and `thick` twice that."""
    return {
        "type": "axisymmetric",
        "options": {"shear": shear},
        "materials": {"m": {"E": E, "nu": NU, "alpha": ALPHA, "unit_weight": WEIGHT}},
        "sections": {"s": {"material": "m", "thickness": t}, "thick": {"material": "m", "thickness": 2 * t}},
        "nodes": nodes,
        "members": {name: _member(member) for name, member in members.items()},
        "supports": supports,
        "load_cases": {"load": loads},
        **more,
    }


def _member(member):
    if not isinstance(member, dict):
        return [*member, "s"]
    return member if "segments" in member else {"section": "s", **member}


def shell_case(*arguments, stations=None, **options):
    return results_of(shell_deck(*arguments, **options), stations=stations)["cases"]["load"]


def rigidity(t):
    return E * t**3 / (12 * (1 - NU**2))


def beta(radius, t):
    return (3 * (1 - NU**2) / (radius * t) ** 2) ** 0.25


def meridian(radius, heading, curvature, s):
    """The radius, height and heading at a distance along a line or an arc."""
    angle = heading + curvature * s
    if not curvature:
        return radius + s * np.cos(heading), s * np.sin(heading), angle
    return (
        radius + (np.sin(angle) - np.sin(heading)) / curvature,
        (np.cos(heading) - np.cos(angle)) / curvature,
        angle,
    )


def reference_strip(shape, length, thickness, shear, bed, loading, positions):
    """A strip that is built in at s = 0 and free at its other end. `loading(s, height, heading)` gives the
    local tractions, the couple, the temperature and its gradient."""
    curvature, span = shape[2], np.linspace(0, length, 400)

    def equations(s, state):
        u, w, turn, n, q, m = state
        (r, height, angle), t = meridian(*shape, s), thickness(s)
        cos, sin, stiffness = np.cos(angle), np.sin(angle), t / (1 - NU**2)
        along, across, couple, warmth, gradient = loading(s, height, angle)
        hoop, hoop_bend = (u * cos - w * sin) / r, turn * cos / r
        stretch = n / stiffness - NU * hoop + (1 + NU) * ALPHA * E * warmth
        bend = 12 * m / (stiffness * t**2) - NU * hoop_bend - (1 + NU) * ALPHA * E * gradient
        nh = stiffness * (hoop + NU * stretch - (1 + NU) * ALPHA * E * warmth)
        mh = stiffness * t**2 / 12 * (hoop_bend + NU * bend + (1 + NU) * ALPHA * E * gradient)
        slopes = [
            stretch + curvature * w,
            turn - curvature * u + shear * q * 2.4 * (1 + NU) / t,
            bend,
            (nh - n) * cos / r + curvature * q - along + bed[0] * u / E,
            -q * cos / r - curvature * n - nh * sin / r - across + bed[1] * w / E,
            (mh - m) * cos / r - q - couple,
        ]
        return np.array(slopes), nh, mh

    # Displacements are held as E times their value, so that all the unknowns are of like size.
    found = solve_bvp(
        lambda s, state: equations(s, state)[0],
        lambda first, last: np.r_[first[:3], last[3:]],
        span,
        np.zeros((6, len(span))),
        tol=1e-6,
        max_nodes=20_000,
    )
    assert found.success, found.message
    state = found.sol(positions)
    _, nh, mh = equations(positions, state)
    return {
        "dx": state[0] / E,
        "dy": state[1] / E,
        "N": state[3],
        "Vy": -state[4],
        "Mz": state[5],
        "Nh": nh,
        "Mh": mh,
    }
