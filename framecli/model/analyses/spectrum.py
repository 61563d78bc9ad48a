"""Response spectrum analysis, and the spectrum of an accelerogram."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from framecli.model.analyses.dynamics import Direction, Residuals
from framecli.model.arrays import Floats
from framecli.model.model import Analysis
from framecli.model.results import CheckedResult, Table


@dataclass(frozen=True, eq=False)
class Excitation:
    """A spectrum along one direction; scaled, and in the deck's units."""

    direction: Direction
    periods: Floats
    accelerations: Floats


@dataclass(frozen=True, eq=False)
class Spectrum(Analysis):
    kind = "spectrum"

    modal: str
    excitations: tuple[Excitation, ...]
    damping: float
    combine: str
    combine_directions: str


@dataclass(frozen=True, eq=False)
class ModalPeaks:
    """What each mode makes of one excitation."""

    direction: Direction
    accelerations: Floats
    mass_ratios: Floats
    base_shears: Floats

    def document(self) -> dict[str, Any]:
        return {**vars(self), "mass_ratio": float(self.mass_ratios.sum())}


@dataclass(frozen=True, eq=False)
class SpectrumResult(CheckedResult):
    kind = "spectrum"

    analysis: Spectrum
    tables: Mapping[str, Table]  # magnitudes
    base_shear: float
    base_forces: Mapping[str, float]
    periods: Floats
    directions: tuple[ModalPeaks, ...]
    checks: Residuals

    def document(self) -> dict[str, Any]:
        return {
            **self.tables,
            "base_shear": self.base_shear,
            "base_forces": dict(self.base_forces),
            "periods": self.periods,
            "directions": [peaks.document() for peaks in self.directions],
            "checks": self.checks.document(),
        }


@dataclass(frozen=True, eq=False)
class RecordSpectrum:
    """Peak displacements, and the pseudo-velocities and pseudo-accelerations that go with them."""

    damping: float
    periods: Floats
    accelerations: Floats
    velocities: Floats
    displacements: Floats
    peak_ground_acceleration: float
    peak_time: float
