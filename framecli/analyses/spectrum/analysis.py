"""Response spectrum analysis."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np

from framecli.analyses.contact.states import loaded_about_preload
from framecli.analyses.context import Context
from framecli.analyses.dynamics.combination import combine_directions
from framecli.analyses.dynamics.deformed import require_linear_changes, warn_of_large_motion
from framecli.analyses.dynamics.outputs import NOISE, Outputs
from framecli.analyses.refinement.vibration import System
from framecli.analyses.seismic.masses import SeismicMasses
from framecli.analyses.seismic.warnings import p_delta_warnings, width_warnings
from framecli.analyses.spectrum.along import along_members
from framecli.analyses.spectrum.basis import SpectrumBasis
from framecli.analyses.spectrum.result import ModalPeaks, SenseSummary, SpectrumResult
from framecli.analyses.spectrum.senses import Sense, senses_of
from framecli.analyses.spectrum.storeys import storey_tables
from framecli.errors import listing
from framecli.model.analyses.dynamics import Residuals
from framecli.model.analyses.modal import Modal
from framecli.model.analyses.shapes import TOLERANCE
from framecli.model.analyses.spectrum import Spectrum
from framecli.model.arrays import Floats
from framecli.model.directions import direction_text
from framecli.model.kinds import FORCES
from framecli.model.results import Table
from framecli.model.results.contact import HeldContact
from framecli.model.results.storeys import PAIRS, STOREYS

_ENOUGH_MASS = 0.9  # the share of the mass that seismic codes ask the modes to hold
_ZERO_MASS = 1e-18  # of the total: the square of a participation factor's rounding, shown as 0
_NEGLIGIBLE_MASS = 1e-9  # a mode with a smaller mass ratio adds nothing, wherever the spectrum is read


def run(context: Context, name: str, analysis: Spectrum) -> SpectrumResult:
    modal = context.model.analyses[analysis.modal]
    assert isinstance(modal, Modal)
    require_linear_changes(context, name, modal.preload)
    context = loaded_about_preload(context, name, modal.preload, modal.taut or analysis.taut)
    masses = cache(partial(SeismicMasses, context.structure, modal.mass))
    by_direction, bases = _senses_and_bases(context, name, analysis, masses)
    peaks = [
        np.max([sense.peaks(bases[sense.modes.system].modal.recovery) for sense in senses], axis=0)
        for senses in by_direction
    ]
    outputs = bases[by_direction[0][0].modes.system].modal.outputs
    magnitudes = _tables(outputs, combine_directions(np.array(peaks), analysis.combine_directions))
    if context.model.storeys:
        magnitudes |= storey_tables(
            analysis, [_tables(outputs, own)[PAIRS] for own in peaks], masses().weights()
        )
        if not modal.preload:
            context.warn(*map(context.about(name), p_delta_warnings(magnitudes[STOREYS])))
    context.validity.check_peaks(name, [magnitudes])
    warn_of_large_motion(context, name, modal.preload, [magnitudes])

    forces = _base_forces(analysis, by_direction)
    directions = tuple(
        replace(_listed(context, senses), base_shear_scale=_base_shear_scale(senses, masses, modal))
        for senses in by_direction
    )
    residuals = [basis.residuals() for basis in bases.values()]
    result = SpectrumResult(
        analysis,
        magnitudes,
        float(forces[3:].max()),
        {FORCES[axis]: float(forces[axis]) for axis in context.model.freedoms if axis < 3},
        directions[0].periods,
        directions,
        Residuals({key: float(np.max([own[key] for own in residuals])) for key in residuals[0]}),
        *along_members(context, analysis, by_direction, bases),
        contact=HeldContact.of(context.model),
    )
    if any(action.analyses for action in context.model.loads.actions.values()):
        # An envelope may be read without the spectrum's own notes.
        context.warn(*(context.about(name)(f"{text} until you give `scale`") for text in result.shortfalls()))
    return result


def _senses_and_bases(
    context: Context, name: str, analysis: Spectrum, masses: Callable[[], SeismicMasses]
) -> tuple[list[list[Sense]], dict[System, SpectrumBasis]]:
    """The senses of each excitation, and their bases. A linear structure has one for all."""
    by_direction, bases = list[list[Sense]](), dict[System, SpectrumBasis]()
    for index, excitation in enumerate(analysis.excitations):
        by_direction.append([])
        for sense in senses_of(context, name, analysis, excitation):
            if (system := sense.modes.system) not in bases:
                bases[system] = SpectrumBasis(context, name, analysis, sense.modes, masses)
            by_direction[-1].append(sense._replace(static=bases[system].static_terms(index)))
            context.warn(*map(context.about(name), _plausibility_warnings(sense)))
        if analysis.eccentricity and not excitation.direction[context.model.type.up]:
            context.warn(
                *map(context.about(name), width_warnings(context.model, masses(), excitation.direction))
            )
    return by_direction, bases


def _tables(outputs: Outputs, peaks: Floats) -> dict[str, Table]:
    return outputs.tables(np.where(peaks > NOISE * outputs.scales(peaks), peaks, 0.0))


def _base_forces(analysis: Spectrum, by_direction: list[list[Sense]]) -> Floats:
    """The total forces along the global axes, and then along each excitation."""
    axes = np.vstack([np.eye(3), [excitation.direction for excitation in analysis.excitations]])
    each = [np.max([sense.base_forces(axes) for sense in senses], axis=0) for senses in by_direction]
    forces = combine_directions(np.array(each), analysis.combine_directions)
    return np.where(forces < NOISE * forces.max(), 0.0, forces)


def _base_shear_scale(senses: list[Sense], masses: Callable[[], SeismicMasses], modal: Modal) -> float | None:
    """The base shear of the lateral force method over that of the modes, where a code compares them."""
    excitation, modes = senses[0].excitation, senses[0].modes
    code, direction = excitation.code, excitation.direction
    if not (code and code.scaling_clause and modal.mass.gravity):
        return None
    period = code.lateral_period(modes.dominant_period(direction))
    coefficient = code.lateral_coefficient(period, len(modes.system.structure.model.storeys))
    lateral = coefficient * modal.mass.gravity * masses().along(direction).sum()
    found = max(sense.base_forces(np.array([direction]))[0] for sense in senses)
    return float(lateral / found) if found else None


def _listed(context: Context, senses: list[Sense]) -> ModalPeaks:
    """The modes to list for one direction: those of the sense with the greater base shear."""
    if len(senses) == 1:
        return _modal_peaks(senses[0])
    forward, back = found = [
        SenseSummary(
            sense.sign,
            float(sense.base_forces(np.array([sense.excitation.direction]))[0]),
            context.structure.one_way.named(sense.modes.system.slack) or (),
        )
        for sense in senses
    ]
    order = -1 if back.base_shear > forward.base_shear * (1 + TOLERANCE) else 1
    return replace(_modal_peaks(senses[::order][0]), senses=tuple(found[::order]))


def _modal_peaks(sense: Sense) -> ModalPeaks:
    excitation, modes, accelerations = sense.excitation, sense.modes, sense.accelerations
    masses = np.dot(excitation.direction, modes.participation) ** 2
    free = modes.free_mass(excitation.direction)
    masses = np.where(masses > _ZERO_MASS * modes.system.total_mass.max(), masses, 0.0)
    periods = 2 * np.pi / modes.omegas
    return ModalPeaks(
        excitation.direction,
        accelerations,
        masses / (free or 1.0),
        masses * accelerations,
        periods,
        missing_acceleration=sense.missing_acceleration,
    )


def _plausibility_warnings(sense: Sense) -> Iterator[str]:
    excitation, modes, peaks = sense.excitation, sense.modes, _modal_peaks(sense)
    along, share = direction_text(excitation.direction), float(peaks.mass_ratios.sum())
    if not modes.free_mass(excitation.direction):
        yield f"no mass is free to move along {along}"
    elif share < _ENOUGH_MASS - TOLERANCE and not sense.analysis.missing_mass:
        yield (
            f"the modes hold {np.floor(1000 * share + TOLERANCE) / 10:g}% of the mass along {along}, "
            "which is under 90%, so the results are likely too low; ask for more modes"
        )
    periods, (first, last) = 2 * np.pi / modes.omegas, excitation.periods[[0, -1]]
    outside = (periods < first * (1 - TOLERANCE)) | (periods > last * (1 + TOLERANCE))
    outside &= peaks.mass_ratios > _NEGLIGIBLE_MASS
    if outside.any() and not excitation.code:
        shown = listing(f"{period:.4g}" for period in periods[outside])
        yield (
            f"the period of {shown} s lies outside the spectrum ({first:g} to {last:g} s), "
            "and takes the acceleration at its nearer end"
        )
