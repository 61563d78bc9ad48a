"""What the driver needs of a system of nonlinear equations."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from framecli.model.arrays import Floats


class Tangent(NamedTuple):
    """The linearised equations, solved. Steps may be in any coordinates whose entries are comparable."""

    correction: Floats  # Newton's step under a constant load
    rate: Floats | float = 0.0  # the step for a unit rise of the load factor
    unstable_modes: int = 0  # the count of negative eigenvalues
    # The size of the eigenvalue nearest zero, by which a bifurcation is located. Without it, by bisection.
    least_eigenvalue: Callable[[], float] = lambda: 1.0
    # An unsymmetric tangent tells only whether its unstable modes are odd. This counts its symmetric part's.
    doubtful_modes: int = 0


class NonlinearProblem(ABC):
    """A system of equations at one trial state.

    A state never changes. `moved` and `committed` make new ones, and to revert is to go back to an old one.
    """

    stride: float = 0.0  # the move that led here, as a share of the longest that a tangent is good for

    @property
    def factor(self) -> float:
        """The factor on the loads."""
        return 1.0

    @property
    def least_rate(self) -> float:
        """A smaller `Tangent.rate` than this is as good as no movement."""
        return 0.0

    @property
    @abstractmethod
    def residual(self) -> Floats:
        """The out-of-balance forces, which do work on the steps."""

    @property
    @abstractmethod
    def error(self) -> float:
        """How far the equations are from being met, relative to their terms."""

    @abstractmethod
    def linearised(self, damping: float) -> Tangent:
        """The tangent, stiffened by springs of `damping` times a typical stiffness on every unknown.

        Raises `LinAlgError` if it is singular.
        """

    @abstractmethod
    def moved(self, step: Floats, rise: float = 0.0, share: float = 1.0) -> Self:
        """The state after a `share` of a step and of a `rise` in the load factor.

        Unknowns that the tangent has condensed out, such as forces, take the same share of their own step.
        """

    @cached_property
    def tangent(self) -> Tangent:
        return self.linearised(0.0)

    @property
    def active_set(self) -> Hashable:
        """Labels the smooth branch that each law is on, such as which contacts are closed."""
        return None

    @property
    def has_stops(self) -> bool:
        """Whether some spring works one way, or has a gap."""
        return False

    @property
    def overstrain(self) -> Floats:
        """How far each law with a memory is past each of its yield points, as a ratio. A step ends where one
        peaks above zero, since a law remembers only the states that are committed."""
        return np.zeros(0)

    def committed(self) -> Self:
        """This state of equilibrium as the start of a step: laws with a memory now remember it."""
        return self

    def refined_for(self, trial: Self) -> Self | None:
        """This state on a finer discretisation, if a later one needs that."""
        return None

    def fitted(self) -> Self | None:
        """This equilibrium on a discretisation that suits it alone, if it needs one. It is then only near."""
        return None


class NoEquilibrium(Exception):
    """An iteration failed. `last` is as far as it came."""

    def __init__(self, last: NonlinearProblem) -> None:
        self.last = last
