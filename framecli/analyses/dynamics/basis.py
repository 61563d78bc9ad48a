"""Mode superposition with the static correction, or mode acceleration, method.

Every result is `recovery @ coordinates`. The coordinates are the modal coordinates q; then the factors on the
spatial loads, whose columns are the static correction for all that the modes leave out (Dickens, Nakagawa and
Wittbrodt, 1997); then the pseudo-forces of the dashpots and nonlinear springs, for what they do at once.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from framecli.analyses.dynamics.outputs import Outputs
from framecli.immutable import immutable
from framecli.model.arrays import Floats
from framecli.model.diagrams import Diagrams
from framecli.model.directions import Direction
from framecli.model.springs import Dashpot, NonlinearSpring

_LEAST_SCALE = 1e-3  # of the whole response: outputs that are all far below it are only its rounding


@dataclass(frozen=True)
class SpatialLoads:
    """The spatial distributions of load, in the order of their time functions."""

    cases: tuple[str, ...] = ()
    ground: tuple[Direction, ...] = ()
    dashpots: tuple[Dashpot, ...] = ()
    springs: tuple[NonlinearSpring, ...] = ()  # with the linear laws that the structure has for them
    initial_freedoms: tuple[int, ...] = ()  # whose initial conditions the basis must be able to meet

    @property
    def count(self) -> int:
        return len(self.cases) + len(self.ground) + len(self.dashpots) + len(self.springs)


@immutable
class EquilibriumSums:
    """Sums of forces and momentum over the structure, along each direction in which it moves."""

    applied: Floats  # (directions, spatial loads)
    reacted: Floats  # (directions, coordinates)
    momentum: Floats  # (directions, modes), of a unit q'
    force: Floats  # (coordinates,): the size of the forces that those sums are made of
    mass: float


@immutable
class ModalBasis:
    """A structure reduced to independent oscillators, with the results that each coordinate stands for."""

    omegas: Floats
    mass: Floats  # (modes, modes): the identity, but for error
    modal_loads: Floats  # (modes, spatial loads)
    outputs: Outputs
    recovery: Floats  # (outputs, coordinates)
    sums: EquilibriumSums
    dashpots: int  # the first of the devices, whose rest are the springs
    deformations: Floats  # (devices, modes and spatial loads)
    flexibility: Floats  # (devices, spatial loads): their static deformations
    ordinates: Mapping[int, Floats]  # the modes' ordinates at each of the initial freedoms
    diagrams: Callable[[], Diagrams]  # the same as `recovery` along the members

    @property
    def devices(self) -> int:
        return len(self.deformations)

    @property
    def springs(self) -> int:
        return self.devices - self.dashpots

    def spring_deformations(self, coordinates: Floats) -> Floats:
        return self.deformations[self.dashpots :] @ coordinates[: self.deformations.shape[1]]

    def dashpot_forces(self, coordinates: NDArray[Any]) -> NDArray[Any]:
        return -coordinates[self.deformations.shape[1] :][: self.dashpots]

    def least_sizes(self, coordinates: Floats) -> Floats:
        """The scales, (MOTION and FORCE, ...), against which to measure outputs that are all rounding."""
        modal, mass = coordinates[: len(self.omegas)], self.sums.mass or np.inf
        return _LEAST_SCALE * np.array(
            [np.linalg.norm(modal, axis=0) / mass**0.5, self.sums.force @ np.abs(coordinates)]
        )
