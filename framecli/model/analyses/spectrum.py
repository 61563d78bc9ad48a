"""Response spectrum analysis, and the spectrum of an accelerogram."""

import numpy as np

from framecli.immutable import immutable
from framecli.model.arrays import Floats
from framecli.model.directions import Direction
from framecli.model.model import Analysis
from framecli.model.seismic.codes import SeismicCode

_LONGEST_DRAWN, _POINTS_DRAWN = 4.0, 200  # of a code's spectrum, in seconds


@immutable
class Excitation:
    """A spectrum along one direction; scaled, and in the deck's units."""

    direction: Direction
    periods: Floats
    accelerations: Floats
    code: SeismicCode | None = None  # whose formulas are used; the points above then only picture them
    code_unit: float = 1.0  # what 1 g of the code's stands for

    @classmethod
    def of_code(
        cls, direction: Direction, code: SeismicCode, unit: float, longest: float = 0.0
    ) -> "Excitation":
        longest = max(longest, _LONGEST_DRAWN)
        corners = [corner for corner in code.corners if corner < longest]
        periods = np.union1d(np.linspace(0.0, longest, _POINTS_DRAWN), corners)
        return cls(direction, periods, unit * code.at(periods), code, unit)

    def at(self, periods: Floats) -> Floats:
        """The spectral accelerations."""
        if self.code:
            return self.code_unit * self.code.at(periods)
        return np.interp(periods, self.periods, self.accelerations)

    def lateral_method(self, period: float, storeys: int) -> tuple[float, float]:
        """The base shear over the mass in the lateral force method, and the exponent on the height."""
        if self.code is None:
            return float(self.at(np.array(period))), 1.0
        period = self.code.lateral_period(period)
        coefficient = self.code.lateral_coefficient(period, storeys)
        return self.code_unit * coefficient, self.code.height_exponent(period)


@immutable
class Spectrum(Analysis):
    """A request for the peak response to design spectra, from the modes of the analysis `modal`."""

    kind = "spectrum"

    modal: str
    excitations: tuple[Excitation, ...]
    damping: float
    combine: str
    combine_directions: str
    taut: bool = False  # one-way bars work both ways, whatever `modal` says
    missing_mass: bool = False
    eccentricity: float = 0.0  # of each floor's width, to either side

    @property
    def seismic_codes(self) -> tuple[SeismicCode, ...]:
        return tuple(excitation.code for excitation in self.excitations if excitation.code)


@immutable
class RecordSpectrum:
    """The response spectrum of a record: peak displacements, pseudo-velocities and pseudo-accelerations."""

    damping: float
    periods: Floats
    accelerations: Floats
    velocities: Floats
    displacements: Floats
    peak_ground_acceleration: float
    peak_time: float
