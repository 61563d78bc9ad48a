"""Steady vibration under a harmonic load, by mode superposition in complex amplitudes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from framecli.analyses.checks import worst_ratio
from framecli.analyses.contact.states import loaded_about_preload
from framecli.analyses.context import Context
from framecli.analyses.dynamics.basis import ModalBasis, SpatialLoads
from framecli.analyses.dynamics.convergence import Accuracy, converged
from framecli.analyses.dynamics.deformed import require_linear_changes, warn_of_large_motion
from framecli.analyses.dynamics.linearised import with_damped_freedoms
from framecli.analyses.dynamics.outputs import NOISE, RunningPeak
from framecli.analyses.harmonic.result import HarmonicResult
from framecli.analyses.harmonic.steady_state import Resonance, steady_coordinates
from framecli.errors import UnstableError
from framecli.model.analyses.dynamics import Residuals, Traces
from framecli.model.analyses.harmonic import Harmonic
from framecli.model.arrays import Floats, above_noise

# A steady state converges quickly, so the aim is the last digit that is reported.
_ACCURACY = Accuracy(aim=(1e-7, 1e-6), enough=(1e-4, 1e-3))
_VALUES_AT_ONCE = 1_000_000
_MOST_SAMPLED = 200  # frequencies at which convergence is judged


def run(context: Context, name: str, analysis: Harmonic) -> HarmonicResult:
    preload = analysis.vibration.preload
    require_linear_changes(context, name, preload)
    context = loaded_about_preload(context, name, preload, analysis.vibration.taut)
    response = converged(
        with_damped_freedoms(context),
        name,
        analysis.vibration,
        SpatialLoads(cases=(analysis.case,), dashpots=context.model.dashpots),
        lambda basis: _FrequencyResponse(basis, name, analysis),
        _ACCURACY,
        len(analysis.frequencies),
        omega=2 * np.pi * analysis.frequencies.max(),
    )
    result = response.result()
    warn_of_large_motion(context, name, preload, [result.max])
    return result


@dataclass(eq=False)
class _FrequencyResponse:
    """The response at every frequency, on one basis."""

    basis: ModalBasis
    name: str
    analysis: Harmonic

    def __post_init__(self) -> None:
        basis, frequencies = self.basis, self.analysis.frequencies
        self._omegas = 2 * np.pi * frequencies
        self._losses = self.analysis.losses(basis.omegas)
        try:
            self._coordinates = steady_coordinates(basis, self.analysis)
        except Resonance as fault:
            raise self._unbounded(fault.frequency) from None
        self._modal, self._static, _ = np.split(self._coordinates, np.cumsum(basis.modal_loads.shape))
        self._greatest = RunningPeak(basis.outputs.count)
        self._sizes = basis.least_sizes(np.abs(self._coordinates))
        stride = max(1, _VALUES_AT_ONCE // basis.outputs.count)
        for start in range(0, len(frequencies), stride):
            part = slice(start, start + stride)
            amplitudes = np.abs(_product(basis.recovery, self._coordinates[:, part]))
            self._greatest.add(amplitudes, frequencies[part])
            self._sizes[:, part] = np.maximum(self._sizes[:, part], basis.outputs.largest(amplitudes))
        # One resonance can dwarf the rest of a sweep, so each frequency is judged by its own largest values.
        self._sample = np.unique(
            np.linspace(0, len(frequencies) - 1, min(stride, _MOST_SAMPLED)).round().astype(int)
        )

    @property
    def peaks(self) -> NDArray[Any]:
        return _product(self.basis.recovery, self._coordinates[:, self._sample])

    @property
    def sizes(self) -> Floats:
        return self._sizes[:, self._sample]

    def _unbounded(self, frequency: float) -> UnstableError:
        cause = (
            f"{frequency:.9g} Hz is a natural frequency, and resonance has no steady state without `damping`"
            if frequency
            else "at 0 Hz the load drives a mechanism, so there is no steady state; start above 0"
        )
        where = self.basis.outputs.model.locate("analyses", self.name, "frequencies")
        return UnstableError(f"analysis {self.name}: {cause}", where)

    def result(self) -> HarmonicResult:
        outputs = self.basis.outputs
        scales = outputs.like(self._sizes.max(axis=1), np.arange(outputs.count))
        amplitudes, frequencies = self._greatest.without_noise(scales, self.analysis.frequencies[0])
        forces = np.abs(self.basis.dashpot_forces(self._coordinates)).max(axis=1).tolist()
        return HarmonicResult(
            self.analysis,
            *self._traces("displacements"),
            *self._traces("reactions"),
            outputs.tables(amplitudes),
            outputs.tables(frequencies, "frequency"),
            len(self.basis.omegas),
            Residuals({"force": self._force_residual(), "energy": self._energy_residual()}),
            self._traces("links") if "links" in outputs else None,
            {
                dashpot.place: {"force": force}
                for dashpot, force in zip(outputs.model.dashpots, forces, strict=True)
            },
        )

    def _traces(self, key: str) -> tuple[Traces, Traces]:
        """The recorded nodes' amplitudes, and their phase lags from over -180 to 180 degrees."""
        outputs, record = self.basis.outputs, self.analysis.record
        rows = outputs.rows(key, record)
        values = _product(self.basis.recovery[rows], self._coordinates)
        noise = NOISE * outputs.like(self._sizes, rows)
        leading, lagging = (above_noise(part, noise) for part in (values.real, -values.imag))
        polar = np.hypot(leading, lagging), np.degrees(np.arctan2(lagging, leading))
        return outputs.traces(key, record, polar[0]), outputs.traces(key, record, polar[1])

    def _force_residual(self) -> float:
        """The loads and the reactions against the forces of inertia and damping, at the worst frequency."""
        sums, omegas, coordinates = self.basis.sums, self._omegas, self._coordinates
        inertia = sums.momentum @ ((1j * self._losses - omegas**2) * self._modal)
        static = sums.reacted[:, len(self._modal) :][:, : len(self._static)]
        lagging = 1j * self.analysis.loss_factors * (static @ self._static)
        applied = sums.applied[:, :1] * self.analysis.load_factors
        misfit = applied + sums.reacted @ coordinates + lagging - inertia
        sizes = sums.force @ np.abs(coordinates)
        return worst_ratio(np.abs(misfit).max(axis=0, initial=0.0), sizes)

    def _energy_residual(self) -> float:
        """The load's complex power against what the modes store and lose."""
        basis, modal = self.basis, self._modal
        squares = np.abs(modal) ** 2
        strain = basis.omegas**2 @ squares
        kinetic = self._omegas**2 * (modal.conj() * (basis.mass @ modal)).sum(axis=0)
        lost = (self._losses * squares).sum(axis=0)
        work = self.analysis.load_factors * (basis.modal_loads[:, 0] @ modal.conj())
        strokes = basis.modal_loads[:, 1:].T @ modal.conj()
        work -= (basis.dashpot_forces(self._coordinates) * strokes).sum(axis=0)
        return worst_ratio(np.abs(work - strain + kinetic - 1j * lost), strain + np.abs(kinetic) + lost)


def _product(recovery: Floats, coordinates: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """The product of a real and a complex matrix, without a complex copy of the real one."""
    return recovery @ coordinates.real + 1j * (recovery @ coordinates.imag)
