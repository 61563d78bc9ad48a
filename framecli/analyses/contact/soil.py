"""Soil that cannot pull, as the search for the state of contact sees it.

All that a solution with the contact held leaves out of balance is in the soil, where it pulls or has been
pushed through. So the lifts of the soil's points, and the forces on those, describe a trial.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from framecli.analyses.context import Context
from framecli.analyses.response import Response
from framecli.elements.contact import NO_LIFT, OneWaySoil
from framecli.elements.family import ElementState
from framecli.immutable import immutable
from framecli.model.arrays import Floats
from framecli.model.contact import ContactState
from framecli.model.freedoms import component_lengths, largest_component
from framecli.solver.nonlinear.active_set import OneWayTrial
from framecli.solver.nonlinear.newton import is_balanced, least_energy

# The error goes as the square of that in the edge of contact, which is so found to about 1e-7.
_TOLERANCE = 1e-14

Soils = dict[int, OneWaySoil[ElementState]]  # by their family's place in the structure


@immutable
class SoilShape:
    """The `lifts` of each soil, the `pulls` that the structure is in equilibrium with there, and the
    `contact` that the lifts leave. Both are (cells, points)."""

    soils: Soils
    lifts: list[Floats]
    pulls: list[Floats]
    contact: ContactState

    @classmethod
    def of(cls, soils: Soils, held: Context, response: Response) -> "SoilShape":
        """The shape that a response gives the soils, with the contact of a context held."""
        contact, size = held.model.contact, held.model.size
        assert contact is not None
        lifts = [soil.lift(response.elements[family]) for family, soil in soils.items()]
        travel = largest_component(response.displacements, component_lengths(size))[0]
        return cls(soils, lifts, _pulls(soils, contact, lifts), contact)._touching(travel, response)

    def __iter__(self) -> Iterator[tuple[OneWaySoil[ElementState], Floats, Floats]]:
        return zip(self.soils.values(), self.lifts, self.pulls, strict=True)

    @cached_property
    def lift(self) -> Floats:
        return _joined(self.lifts)

    @cached_property
    def residual(self) -> Floats:
        """The part of the pulls that the lifts do not bear out."""
        return _joined(self.pulls) - _joined(_pulls(self.soils, self.contact, self.lifts))

    def toward(self, other: "SoilShape", share: float) -> "SoilShape":
        def mixed(here: list[Floats], there: list[Floats]) -> list[Floats]:
            return [own + share * (far - own) for own, far in zip(here, there, strict=True)]

        lifts, pulls = mixed(self.lifts, other.lifts), mixed(self.pulls, other.pulls)
        return replace(other, lifts=lifts, pulls=pulls)._touching()

    def _touching(self, travel: float = 0.0, response: Response | None = None) -> "SoilShape":
        contact, noise = self.contact, NO_LIFT * max(travel, np.abs(self.lift).max())
        for (family, soil), lift in zip(self.soils.items(), self.lifts, strict=True):
            contact = soil.touching(contact, lift, noise, response.elements[family] if response else None)
        return replace(self, contact=contact)


@immutable
class SoilTrial(OneWayTrial[SoilShape]):
    """The `shape` of a `response` in the context `held`, whose contact came from an earlier shape."""

    held: Context
    response: Response
    shape: SoilShape
    earlier: SoilShape | None

    @cached_property
    def misfit(self) -> float:
        pull = np.abs(_joined(self.shape.pulls)).sum()
        size = max(self.response.loading.size[0], self.response.solution.restrained[0], pull) or 1.0
        error = float(np.abs(self.shape.residual).sum() / size)
        previous = np.abs(self.earlier.residual).sum() / size if self.earlier else np.inf
        return 0.0 if is_balanced(error, previous, _TOLERANCE) else error

    def whole_step(self) -> SoilShape:
        return self.shape

    def safe_step(self) -> SoilShape:
        """The shape of least energy between the earlier one and this."""
        start, end = self.earlier or self.shape, self.shape
        share = least_energy(lambda share: float((end.lift - start.lift) @ start.toward(end, share).residual))
        return start.toward(end, share)


def _pulls(soils: Soils, contact: ContactState, lifts: list[Floats]) -> list[Floats]:
    """The forces with which soils resist their lifts, if they are held in a state of contact."""
    pairs = zip(soils.values(), lifts, strict=True)
    return [np.einsum("cij,cj->ci", soil.stiffness(contact), lift) for soil, lift in pairs]


def _joined(arrays: list[Floats]) -> Floats:
    return np.concatenate([array.ravel() for array in arrays])
