"""What the spectrum, harmonic and time-history analyses share."""

from collections.abc import Mapping
from dataclasses import dataclass

from framecli.model.analyses.modal import MassSource
from framecli.model.arrays import Floats

Direction = tuple[float, float, float]  # of unit length
Traces = Mapping[str, Mapping[str, Floats]]  # by node and component, over time or frequency


def direction_text(direction: Direction) -> str:
    if 1 in direction:
        return "xyz"[direction.index(1)]
    return "[{:.4g}, {:.4g}, {:.4g}]".format(*direction)


@dataclass(frozen=True)
class Damping:
    """`ratio` of critical in every mode, or C = `alpha` M + `beta` K."""

    ratio: float = 0.0
    alpha: float = 0.0
    beta: float = 0.0

    def coefficients(self, omegas: Floats) -> Floats:
        """Per unit of modal mass."""
        return 2 * self.ratio * omegas + self.alpha + self.beta * omegas**2


@dataclass(frozen=True, eq=False)
class Vibration:
    """What vibrates, and in which shapes."""

    mass: MassSource
    preload: str | None
    taut: bool  # one-way bars work both ways
    modes: int | None  # None: as many load-dependent shapes as the results need


@dataclass(frozen=True)
class Residuals:
    """An analysis's own checks, each relative."""

    values: Mapping[str, float]
    tolerance: float = 1e-6

    @property
    def ok(self) -> bool:
        return all(value <= self.tolerance for value in self.values.values())

    def document(self) -> dict[str, float | bool]:
        return {"ok": self.ok, **self.values}
