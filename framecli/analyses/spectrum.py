"""Response spectrum analysis."""

from collections.abc import Iterator

import numpy as np

from framecli.analyses.context import Context
from framecli.analyses.dynamics.balances import relative
from framecli.analyses.dynamics.basis import Basis, Patterns, Reduction
from framecli.analyses.dynamics.combination import combine_directions, combine_modes
from framecli.analyses.dynamics.modes import whole_roots
from framecli.analyses.dynamics.outputs import NOISE
from framecli.analyses.refined.vibration import System
from framecli.errors import DeckError, Problem, UnstableError, listing
from framecli.model.analyses.dynamics import Residuals, direction_text
from framecli.model.analyses.modal import Modal
from framecli.model.analyses.shapes import EigenChecks
from framecli.model.analyses.spectrum import Excitation, ModalPeaks, Spectrum, SpectrumResult
from framecli.model.arrays import Floats
from framecli.model.kinds import FORCES

_ENOUGH_MASS = 0.9
_NO_MASS = 1e-12


def run(context: Context, name: str, analysis: Spectrum) -> SpectrumResult:
    model, place = context.model, context.model.locate("analyses", name)
    modal = model.analyses[analysis.modal]
    assert isinstance(modal, Modal)
    modes = whole_roots(context, analysis.modal, modal)
    elastic, participation = modes.omegas > 0, modes.participation
    for excitation in analysis.excitations:
        if (
            np.dot(excitation.direction, participation[:, ~elastic]) ** 2
        ).sum() > _NO_MASS * modes.system.total_mass.max():
            message = f"the structure is free to slide along {direction_text(excitation.direction)}"
            raise UnstableError(f"analysis {name}: {message}, so the ground cannot shake it", place)
    if not elastic.any():
        raise DeckError(
            f"analysis {name}: analysis {analysis.modal} has no mode of vibration to combine", place
        )

    omegas, participation = modes.omegas[elastic], participation[:, elastic]
    basis = Reduction(modes.system, Patterns()).basis(omegas, modes.vectors[:, elastic])
    peaks = [
        _modal_peaks(excitation, omegas, participation, modes.system) for excitation in analysis.excitations
    ]
    for excitation, found in zip(analysis.excitations, peaks, strict=True):
        context.warn(
            *(
                Problem(f"analysis {name}: {doubt}", place)
                for doubt in _doubts(excitation, found, omegas, modes.system)
            )
        )
    if model.members.only.any() and not modal.taut:
        message = f"analysis {name}: the one-way bars stay slack or taut as they are under {modal.preload}"
        context.warn(Problem(message, place))

    values, forces = _combined(analysis, basis.table, peaks, omegas, participation), participation * omegas**2
    base = _combined(analysis, forces, peaks, omegas, participation)
    return SpectrumResult(
        analysis,
        basis.outputs.tables(np.where(values > NOISE * basis.outputs.scales(values), values, 0.0)),
        _base_shear(analysis, peaks, omegas),
        {
            FORCES[axis]: float(base[axis] * (base[axis] > NOISE * base.max()))
            for axis in model.freedoms
            if axis < 3
        },
        2 * np.pi / omegas,
        tuple(peaks),
        _checks(basis, modes.checks),
    )


def _modal_peaks(excitation: Excitation, omegas: Floats, participation: Floats, system: System) -> ModalPeaks:
    accelerations = np.interp(2 * np.pi / omegas, excitation.periods, excitation.accelerations)
    masses, free = np.dot(excitation.direction, participation) ** 2, _free_mass(excitation, system)
    masses = np.where(masses > 1e-18 * system.total_mass.max(), masses, 0.0)
    return ModalPeaks(excitation.direction, accelerations, masses / (free or 1.0), masses * accelerations)


def _free_mass(excitation: Excitation, system: System) -> float:
    return float(np.square(excitation.direction) @ system.free_mass)


def _combined(
    analysis: Spectrum, results: Floats, peaks: list[ModalPeaks], omegas: Floats, participation: Floats
) -> Floats:
    """Of `results` (any number, modes), for a unit amount of each mode."""
    amounts = (np.dot(p.direction, participation) * p.accelerations / omegas**2 for p in peaks)
    each = [combine_modes(results * amount, omegas, analysis.damping, analysis.combine) for amount in amounts]
    return combine_directions(np.array(each), analysis.combine_directions)


def _base_shear(analysis: Spectrum, peaks: list[ModalPeaks], omegas: Floats) -> float:
    """The force along the ground's motion; of several directions, the greatest."""
    shears = np.array([found.base_shears for found in peaks])
    return float(combine_modes(shears, omegas, analysis.damping, analysis.combine).max())


def _doubts(excitation: Excitation, peaks: ModalPeaks, omegas: Floats, system: System) -> Iterator[str]:
    along, share = direction_text(excitation.direction), float(peaks.mass_ratios.sum())
    if not _free_mass(excitation, system):
        yield f"no mass is free to move along {along}"
    elif share < _ENOUGH_MASS:
        yield (
            f"the modes hold {np.floor(1000 * share + 1e-6) / 10:g}% of the mass along {along}, "
            "which is under 90%, so the results are likely too low; ask for more modes"
        )
    periods, (first, last) = 2 * np.pi / omegas, excitation.periods[[0, -1]]
    outside = ((periods < first * (1 - 1e-6)) | (periods > last * (1 + 1e-6))) & (peaks.mass_ratios > 1e-9)
    if outside.any():
        shown = listing(f"{period:.4g}" for period in periods[outside])
        yield (
            f"the period of {shown} s lies outside the spectrum ({first:g} to {last:g} s), "
            "and takes the acceleration at its nearer end"
        )


def _checks(basis: Basis, modes: EigenChecks) -> Residuals:
    """Combined peaks are not in equilibrium, but each mode's reactions must balance its inertia."""
    totals = basis.totals
    misfit = np.abs(totals.reacted + totals.momentum * basis.omegas**2).max(axis=0, initial=0.0)
    force = max(map(relative, misfit, totals.force))
    return Residuals({"force": force, "modes": modes.rayleigh if modes.ok else 1.0})
