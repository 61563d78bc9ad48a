"""Newton iteration on the nonlinear springs, step by step."""

import numpy as np

from framecli.analyses.dynamics.springs import SpringLaws
from framecli.model.arrays import Floats

_TOLERANCE = 1e-12
_MOST_ITERATIONS = 200
_SINGULAR = 1e-11
_MOST_KEPT = 64


class NoEquilibrium(Exception):
    def __init__(self, spring: int) -> None:
        self.spring = spring


class Newton:
    """Solves d = free + flexibility @ relief(d), where `free` is where the step would take the springs with
    no relief. The rest of the structure is linear, so there is just one unknown for each spring."""

    def __init__(self, laws: SpringLaws) -> None:
        self.laws, self.relief = laws, np.zeros(len(laws.stiffness))
        self.slope = np.zeros_like(self.relief)  # of the relief
        self._displacements = np.zeros_like(self.relief)
        self._weight = np.sqrt(laws.stiffness)  # makes rotations and translations alike
        self._least = float(np.linalg.norm(self._weight * laws.corners[:, 0]))
        self._inverses: dict[bytes, Floats] = {}

    def step(self, free: Floats, flexibility: Floats) -> Floats:
        """The relief at the end of the step, which the springs then remember."""
        displacements = free + flexibility @ self.relief
        limit = _TOLERANCE * (self._size(displacements) + self._size(free) + 1e-3 * self._least)
        state = self._try(displacements, free, flexibility)
        for _ in range(_MOST_ITERATIONS):
            error, misfit, relief, slope = state
            if error <= limit:
                self._displacements, self.relief, self.slope = displacements, relief, slope
                self.laws.commit(relief)
                return relief
            change = self._inverse(flexibility, slope) @ misfit
            # Newton can leap to and fro over a kink. Where no part of its step helps, use the first slope.
            for share in 0.5 ** np.arange(30):
                state = self._try(displacements - share * change, free, flexibility)
                if state[0] < (1 - 1e-4 * share) * error:
                    displacements = displacements - share * change
                    break
            else:
                displacements = displacements - misfit
                state = self._try(displacements, free, flexibility)
        raise NoEquilibrium(int(np.abs(self._weight * state[1]).argmax()))

    def tangent(self, flexibility: Floats) -> tuple[Floats, Floats]:
        """While no spring turns a corner, relief = gain @ free + offset."""
        gain = self.slope[:, None] * self._inverse(flexibility, self.slope)
        intercept = self.relief - self.slope * self._displacements
        return gain, intercept + gain @ (flexibility @ intercept)

    def accept(self, displacements: Floats, reliefs: Floats) -> int:
        """How many of these steps (rows) obey the laws, from the first on. The springs remember those."""
        laws = self.laws
        lawful, slopes = laws.relief(displacements, laws.set_after(np.vstack([self.relief, reliefs[:-1]])))
        sizes = np.linalg.norm(self._weight * displacements, axis=1) + 1e-3 * self._least
        sizes += np.linalg.norm(reliefs / self._weight, axis=1)
        misfits = np.linalg.norm((lawful - reliefs) / self._weight, axis=1)
        good = (misfits <= 10 * _TOLERANCE * sizes) & (slopes == self.slope).all(axis=1) & np.isfinite(sizes)
        if kept := int(np.append(good, False).argmin()):
            self._displacements, self.relief = displacements[kept - 1], lawful[kept - 1]
            laws.commit(self.relief)
        return kept

    def _size(self, displacements: Floats) -> float:
        weighted = self._weight * displacements
        return float(weighted @ weighted) ** 0.5

    def _try(
        self, displacements: Floats, free: Floats, flexibility: Floats
    ) -> tuple[float, Floats, Floats, Floats]:
        relief, slope = self.laws.relief(displacements, self.laws.set)
        misfit = displacements - free - flexibility @ relief
        return self._size(misfit), misfit, relief, slope

    def _inverse(self, flexibility: Floats, slope: Floats) -> Floats:
        """Of the tangent. Along a mechanism, which yielding makes where nothing has mass, it is 1."""
        key = flexibility.tobytes() + slope.tobytes()
        if key not in self._inverses:
            if len(self._inverses) >= _MOST_KEPT:
                self._inverses.clear()
            weights = self._weight[:, None] / self._weight
            left, values, right = np.linalg.svd((np.eye(len(slope)) - flexibility * slope) * weights)
            kept = values > _SINGULAR
            inverse = (right[kept].T / values[kept]) @ left[:, kept].T + right[~kept].T @ right[~kept]
            self._inverses[key] = inverse / weights
        return self._inverses[key]
