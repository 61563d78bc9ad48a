"""The design spectra and lateral force methods of EN 1998-1:2004 and ASCE 7-16. Accelerations are in g."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from typing import ClassVar, NamedTuple

import numpy as np

from framecli.immutable import record
from framecli.model.arrays import Floats


class SeismicCode(ABC):
    """A code's design spectrum at one site, reduced for one structure, and the rules that go with it."""

    name: ClassVar[str]
    displacement_symbol: ClassVar[str]
    scaling_clause: ClassVar[str | None] = None  # that which raises a modal base shear to the lateral one
    not_applied: ClassVar[str] = ""  # what the code asks for beyond these results

    @abstractmethod
    def __str__(self) -> str:
        """The clause and all the values that are used."""

    @abstractmethod
    def at(self, periods: Floats) -> Floats:
        """The spectral accelerations."""

    @property
    @abstractmethod
    def corners(self) -> tuple[float, ...]:
        """The periods at which the spectrum passes from one branch to the next."""

    @property
    @abstractmethod
    def displacement_factor(self) -> float | None:
        """What makes the displacements under the design forces into design displacements, if it is known."""

    @property
    @abstractmethod
    def p_delta_factor(self) -> float:
        """What makes those displacements into the ones in the P-delta index."""

    @abstractmethod
    def vertical(self) -> "SeismicCode | None":
        """The spectrum of the vertical component, if the same values define one."""

    @abstractmethod
    def lateral_coefficient(self, period: float, storeys: int) -> float:
        """The base shear of the lateral force method, over the weight."""

    def height_exponent(self, period: float) -> float:
        """The power of the height to which the lateral forces are proportional."""
        return 1.0

    def lateral_period(self, period: float) -> float:
        """The fundamental period, as far as the lateral force method may count on it."""
        return period

    @abstractmethod
    def lateral_warnings(self, period: float, from_modes: bool) -> Iterator[str]:
        """The conditions of the lateral force method that may not be met."""


class GroundParameters(NamedTuple):
    """The soil factor and the corner periods of a spectrum of EN 1998-1."""

    S: float
    TB: float
    TC: float
    TD: float


# The recommended values of EN 1998-1, by type of spectrum: Tables 3.2 and 3.3, and then Table 3.4.
GROUND_TYPES = {
    1: {
        "A": GroundParameters(1.0, 0.15, 0.4, 2.0),
        "B": GroundParameters(1.2, 0.15, 0.5, 2.0),
        "C": GroundParameters(1.15, 0.2, 0.6, 2.0),
        "D": GroundParameters(1.35, 0.2, 0.8, 2.0),
        "E": GroundParameters(1.4, 0.15, 0.5, 2.0),
    },
    2: {
        "A": GroundParameters(1.0, 0.05, 0.25, 1.2),
        "B": GroundParameters(1.35, 0.05, 0.25, 1.2),
        "C": GroundParameters(1.5, 0.1, 0.25, 1.2),
        "D": GroundParameters(1.8, 0.1, 0.3, 1.2),
        "E": GroundParameters(1.6, 0.05, 0.25, 1.2),
    },
}
VERTICAL_SHARES = {1: 0.9, 2: 0.45}  # avg / ag
VERTICAL_GROUND = GroundParameters(1.0, 0.05, 0.15, 1.0)
MOST_VERTICAL_Q = 1.5  # 3.2.2.5(6)


@record
class Eurocode8(SeismicCode):
    """The design spectrum for elastic analysis of 3.2.2.5, and the lateral force method of 4.3.3.2."""

    name = "EN 1998-1"
    displacement_symbol = "q"

    ag: float
    ground: GroundParameters
    q: float
    beta: float
    avg: float
    vertical_ground: GroundParameters
    qv: float
    correction: float | None = None  # lambda, in place of that of 4.3.3.2.2(1)

    def __str__(self) -> str:
        values = {"ag": self.ag, **self.ground._asdict(), "q": self.q, "beta": self.beta}
        return f"{self.name} 3.2.2.5 with {_listed(values)}"

    def at(self, periods: Floats) -> Floats:
        (soil, tb, tc, td), plateau = self.ground, 2.5 / self.q
        rising = 2 / 3 + np.minimum(periods / tb, 1.0) * (plateau - 2 / 3)
        falling = plateau * tc / np.maximum(periods, tc) * td / np.maximum(periods, td)
        return self.ag * np.where(periods <= tc, soil * rising, np.maximum(soil * falling, self.beta))

    @property
    def corners(self) -> tuple[float, ...]:
        return self.ground[1:]

    @property
    def displacement_factor(self) -> float:
        return self.q  # 4.3.4

    @property
    def p_delta_factor(self) -> float:
        return self.q  # 4.4.2.2 takes the design drift

    def vertical(self) -> "Eurocode8":
        return replace(self, ag=self.avg, ground=self.vertical_ground, q=self.qv)

    def lateral_coefficient(self, period: float, storeys: int) -> float:
        recommended = 0.85 if period <= 2 * self.ground.TC and storeys > 2 else 1.0
        return float(self.at(np.array(period))) * (self.correction or recommended)

    def lateral_warnings(self, period: float, from_modes: bool) -> Iterator[str]:
        if period > (limit := min(4 * self.ground.TC, 2.0)):
            yield (
                f"the period of {period:.3g} s is over the {limit:g} s up to which {self.name} 4.3.3.2.1 "
                "allows lateral forces; use a `spectrum` analysis"
            )


_PERIOD_LIMITS = {0.1: 1.7, 0.15: 1.6, 0.2: 1.5, 0.3: 1.4}  # Cu by SD1: Table 12.8-1
_NEAR_FAULT = 0.6  # S1 from which equation 12.8-6 applies


@record
class Asce7(SeismicCode):
    """The design spectrum of 11.4.6 over R / Ie (12.9.1.2), and the equivalent lateral forces of 12.8."""

    name = "ASCE 7-16"
    displacement_symbol = "Cd/Ie"
    scaling_clause = "12.9.1.4"
    not_applied = (
        "the amplification of accidental torsion (12.8.4.3), by which to multiply `eccentricity`; and the "
        "redundancy factor (12.3.4), which a code's envelope takes as `factors: {rho: ...}`"
    )

    SDS: float
    SD1: float
    TL: float = np.inf
    R: float = 1.0
    Ie: float = 1.0
    Cd: float | None = None
    S1: float | None = None
    Ta: float | None = None

    def __str__(self) -> str:
        values = {key: value for key, value in vars(self).items() if value not in (None, np.inf)}
        return f"{self.name} 11.4.6 over R/Ie, with {_listed(values)}"

    def at(self, periods: Floats) -> Floats:
        rising = np.minimum(0.4 + 0.6 * periods / self.corners[0], 1.0)
        return rising * self._without_rise(periods)

    def _without_rise(self, periods: Floats) -> Floats:
        falling = self.SD1 / np.maximum(periods, self.corners[1]) / np.maximum(periods / self.TL, 1.0)
        return falling * self.Ie / self.R

    @property
    def corners(self) -> tuple[float, ...]:
        return 0.2 * self.SD1 / self.SDS, self.SD1 / self.SDS, self.TL

    @property
    def displacement_factor(self) -> float | None:
        return None if self.Cd is None else self.Cd / self.Ie  # 12.8.6

    @property
    def p_delta_factor(self) -> float:
        return 1.0  # equation 12.8-16 takes Cd/Ie out of the design drift again

    def vertical(self) -> None:
        return None

    def lateral_coefficient(self, period: float, storeys: int) -> float:
        least = max(0.044 * self.SDS * self.Ie, 0.01)
        if self.S1 and self.S1 >= _NEAR_FAULT:
            least = max(least, 0.5 * self.S1 * self.Ie / self.R)
        return max(float(self._without_rise(np.array(period))), least)

    def height_exponent(self, period: float) -> float:
        return float(np.interp(period, [0.5, 2.5], [1.0, 2.0]))  # 12.8.3

    def lateral_period(self, period: float) -> float:
        cu = float(np.interp(self.SD1, list(_PERIOD_LIMITS), list(_PERIOD_LIMITS.values())))
        return period if self.Ta is None else min(period, cu * self.Ta)

    def lateral_warnings(self, period: float, from_modes: bool) -> Iterator[str]:
        if from_modes and self.Ta is None and period > self.corners[1]:
            yield f"{self.name} 12.8.2 limits the period of {period:.3g} s to Cu Ta; give the spectrum `Ta`"


def _listed(values: dict[str, float]) -> str:
    return ", ".join(f"{key} = {value:.6g}" for key, value in values.items())
