"""Load-dependent Ritz vectors (Wilson, Yuan and Dickens, 1982).

They are the static shape under each load, then under that shape's inertia, and so on. They span just the
modes that the loads excite, wherever those lie in the spectrum, and cost one solve each.
"""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from framecli.model.arrays import Floats

_DEPENDENT = 1e-10  # what is left of a vector once the others are taken out, when it holds nothing new
_MASSLESS = 1e-13  # of the greatest 1 / omega^2: a smaller one is rounding


class RitzVectors(NamedTuple):
    """Ritz vectors, orthogonal in both stiffness and mass, and their frequencies."""

    omegas: Floats  # ascending
    vectors: Floats  # (size, vectors), mass-normalised
    complete: bool  # they hold all that the loads can excite


def ritz_vectors(
    deflect: Callable[[Floats], Floats], mass: sparse.csr_array, loads: Floats, count: int
) -> RitzVectors:
    """At most `count` Ritz vectors for some loads. `deflect` is the flexibility.

    The vectors are built orthogonal in stiffness, which unlike mass is never singular. Each is kept with the
    load that makes it, so the stiffness matrix and its cancellation are never needed.
    """
    count = min(count, len(loads))
    shapes, forces = np.zeros((2, count, len(loads)))
    waiting, found = deque(loads.T), 0
    while waiting and found < count:
        force, taken = waiting.popleft(), 0.0
        for _ in range(2):
            shares = shapes[:found] @ force
            force, taken = force - shares @ forces[:found], taken + shares @ shares
        shape = deflect(force[:, None])[:, 0]
        if (energy := shape @ force) > _DEPENDENT**2 * taken:
            shapes[found], forces[found] = shape / np.sqrt(energy), force / np.sqrt(energy)
            waiting.append(mass @ shapes[found])
            found += 1
    return RitzVectors(*_diagonalised(shapes[:found].T, mass), complete=not waiting or found == len(loads))


def _diagonalised(shapes: Floats, mass: sparse.csr_array) -> tuple[Floats, Floats]:
    inverse_eigenvalues, turn = np.linalg.eigh(shapes.T @ (mass @ shapes))
    has_mass = inverse_eigenvalues > _MASSLESS * inverse_eigenvalues.max(initial=0.0)
    vectors = shapes @ turn[:, has_mass][:, ::-1]
    omegas = np.einsum("ij,ij->j", vectors, mass @ vectors) ** -0.5
    return omegas, vectors * omegas
