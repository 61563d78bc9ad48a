"""The types that the spectrum, harmonic and time-history analyses share."""

from collections.abc import Mapping

from framecli.errors import counted
from framecli.immutable import immutable, record
from framecli.model.analyses.modal import MassSource
from framecli.model.analyses.shapes import TOLERANCE
from framecli.model.arrays import Floats
from framecli.model.results.parts import Verdict, residual_verdict

Traces = Mapping[str, Mapping[str, Floats]]  # by node and component, over time or frequency


@record
class Damping:
    """Classical damping: `ratio` of critical in every mode, or Rayleigh's C = `alpha` M + `beta` K."""

    ratio: float = 0.0
    alpha: float = 0.0
    beta: float = 0.0

    def coefficients(self, omegas: Floats) -> Floats:
        """The generalised damping of modes with unit mass."""
        return 2 * self.ratio * omegas + self.alpha + self.beta * omegas**2

    def beside(self, dashpots: int) -> str:
        """The words for this damping, with so many dashpots."""
        if not dashpots:
            return str(self)
        return counted(dashpots, "dashpot") + ("" if self == Damping() else f", and {self}")

    def __str__(self) -> str:
        if self.alpha or self.beta:
            return f"Rayleigh, C = {self.alpha:.6g} M + {self.beta:.6g} K"
        return f"{100 * self.ratio:.6g}% of critical in every mode" if self.ratio else "none"


@immutable
class VibrationOptions:
    """The mass, the preload and the number of modes of a harmonic or time-history analysis."""

    mass: MassSource
    preload: str | None
    taut: bool  # one-way bars work both ways
    modes: int | None  # None: as many load-dependent Ritz vectors as the results need

    def basis_text(self, count: int) -> str:
        vectors = counted(count, "mode" if self.modes else "load-dependent Ritz vector")
        preload = f"; preloaded by {self.preload}" if self.preload else ""
        return f"{vectors} and a static correction{preload}"


@record
class Residuals:
    """The checks of a dynamic analysis, as relative residuals by name."""

    values: Mapping[str, float]
    tolerance: float = TOLERANCE

    @property
    def ok(self) -> bool:
        return all(value <= self.tolerance for value in self.values.values())

    def verdict(self) -> Verdict:
        return residual_verdict(self.ok, self.values, self.tolerance)
