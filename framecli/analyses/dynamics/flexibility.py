"""Static deflections of a vibrating system, which may be a free body."""

from functools import cached_property

import numpy as np

from framecli.analyses.refinement.vibration import System
from framecli.model.arrays import Floats, largest_size
from framecli.solver.eigen.deflation import DeflatedPencil

_MOST_REFINEMENTS = 8
_ILL_CONDITIONED = 1e-11  # the relative error of a plain solve beyond which it is worth refining
_LAST_CORRECTION = 1e-8  # relative; the error left after it is far smaller still
_BALANCED = 1e-12  # of a load: what its own inertia leaves of it is then rounding


class Flexibility:
    """The inverse of the stiffness, with inertia relief if the structure is a free body."""

    def __init__(self, system: System) -> None:
        self._operator, free = system.operator, DeflatedPencil(system.operator, system.mass)
        self.rigid = free.rigid  # free motions with mass, normalised
        self.massless = free.massless  # and those without
        self._inertia = system.mass @ self.rigid

    @cached_property
    def ill_conditioned(self) -> bool:
        operator = self._operator
        shape = np.random.default_rng(0).standard_normal((operator.size, 1))
        shape = operator.solve(shape - operator.free @ (operator.free.T @ shape))
        error = operator.solve(operator.times(shape)) - shape
        return bool(largest_size(error) > _ILL_CONDITIONED * largest_size(shape))

    def inertia_relief(self, loads: Floats) -> Floats:
        """What is left of loads once the inertia of the rigid-body modes has balanced them."""
        if not self.rigid.size:
            return loads
        left = loads - self._inertia @ (self.rigid.T @ loads)
        return left * (largest_size(left) > _BALANCED * largest_size(loads))

    def deflect(self, loads: Floats) -> Floats:
        """The static deflections under loads, with iterative refinement where stiff members cost digits."""
        loads = self.inertia_relief(loads)
        shapes = self._operator.solve(loads)
        for _ in range(_MOST_REFINEMENTS * self.ill_conditioned):
            change = self._operator.solve(loads - self._operator.times(shapes))
            shapes += change
            if (largest_size(change) <= _LAST_CORRECTION * largest_size(shapes)).all():
                break
        if not self._operator.free.size:
            return shapes
        shapes -= self.massless @ (self.massless.T @ shapes)
        return shapes - self.rigid @ (self._inertia.T @ shapes)
