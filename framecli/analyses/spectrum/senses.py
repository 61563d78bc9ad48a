"""The modes with which a structure answers each sense of the ground's motion."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from framecli.analyses.context import Context
from framecli.analyses.dynamics.combination import combine_modes
from framecli.analyses.dynamics.modes import modes_with_repeats
from framecli.analyses.refinement.natural_modes import Modes
from framecli.analyses.refinement.prestress import prestress_of
from framecli.analyses.spectrum.basis import StaticTerms, missing_acceleration
from framecli.errors import DeckError, UnstableError
from framecli.model.analyses.modal import Modal, Sway
from framecli.model.analyses.nonlinear import has_large_displacements
from framecli.model.analyses.spectrum import Excitation, Spectrum
from framecli.model.arrays import Floats
from framecli.model.directions import direction_text

_NO_MASS = 1e-12  # of the total: a mechanism with less effective mass is not driven by the ground


class Sense(NamedTuple):
    """The elastic modes under one excitation, while the masses sway along it (1) or against it (-1)."""

    analysis: Spectrum
    excitation: Excitation
    sign: int
    modes: Modes
    static: StaticTerms | None = None  # known once there is a basis

    @property
    def accelerations(self) -> Floats:
        return self.excitation.at(2 * np.pi / self.modes.omegas)

    @property
    def missing_acceleration(self) -> float:
        return missing_acceleration(self.excitation, self.modes) if self.analysis.missing_mass else 0.0

    def modal_peaks(self, results: Floats) -> Floats:
        """The combined peaks of `results` (any number, modes), which are for a unit amount of each mode."""
        modes, analysis = self.modes, self.analysis
        amounts = (
            np.dot(self.excitation.direction, modes.participation) * self.accelerations / modes.omegas**2
        )
        return combine_modes(results * amounts, modes.omegas, analysis.damping, analysis.combine)

    def peaks(self, results: Floats) -> Floats:
        """The whole peaks of `results` (any number, coordinates of its basis). Torsion takes either sign."""
        assert self.static
        modal = self.modal_peaks(results[:, : len(self.modes.omegas)])
        if not (self.static.missing_mass.any() or self.static.torsion.any()):
            return modal
        return self._with(modal, results @ self.static.missing_mass) + np.abs(results @ self.static.torsion)

    def base_forces(self, axes: Floats) -> Floats:
        """The peak total force along each of some directions (any number, 3)."""
        modes, participation = self.modes, self.modes.participation
        missing = (
            np.diag(modes.system.total_mass) - participation @ participation.T
        ) @ self.excitation.direction
        modal = self.modal_peaks(axes @ participation * modes.omegas**2)
        return self._with(modal, axes @ missing * self.missing_acceleration)

    def _with(self, modal: Floats, missing: Floats) -> Floats:
        """The missing mass moves with the ground and not with the modes (US NRC Regulatory Guide 1.92)."""
        return modal + np.abs(missing) if self.analysis.combine == "abs" else np.hypot(modal, missing)


def senses_of(context: Context, name: str, analysis: Spectrum, excitation: Excitation) -> list[Sense]:
    """Both senses where one-way bars make them differ, and otherwise one."""
    modal = context.model.analyses[analysis.modal]
    assert isinstance(modal, Modal)
    is_decided = has_large_displacements(context.model, modal.preload)  # by the path
    if context.structure.has_one_way and not (is_decided or modal.taut or analysis.taut):
        return [_swayed(context, name, analysis, excitation, sign, modal) for sign in (1, -1)]
    if context.structure.has_one_way and (modal.taut or analysis.taut):
        modal = replace(modal, taut=True, sway=None)
    modes = modes_with_repeats(context, analysis.modal, modal)
    return [Sense(analysis, excitation, 1, _elastic(context, name, analysis, excitation, modes))]


def _swayed(
    context: Context, name: str, analysis: Spectrum, excitation: Excitation, sign: int, modal: Modal
) -> Sense:
    """One sense, solved again while its motion takes bars out of their preloaded state."""
    x, y, z = (sign * part + 0.0 for part in excitation.direction)

    def solved(reversing: frozenset[int]) -> Sense:
        modes = modes_with_repeats(context, name, replace(modal, sway=Sway((x, y, z), reversing)))
        return Sense(analysis, excitation, sign, _elastic(context, name, analysis, excitation, modes))

    sense = solved(reversing := frozenset[int]())
    while modal.preload and (more := _reversing(context, modal.preload, sense) - reversing):
        try:
            sense = solved(reversing := reversing | more)
        except UnstableError:
            bars = context.structure.one_way.listed(np.array(sorted(more)))
            message = (
                f"the ground's motion undoes the force that {modal.preload} puts in {bars}, and no other "
                "bar takes over; the results let them work both ways, so add bracing or preload"
            )
            context.warn(context.about(name)(message))
            break
    return sense


def _reversing(context: Context, preload: str, sense: Sense) -> frozenset[int]:
    """The bars whose peak stretch exceeds that of the preload, or their gap; and their slack opposites."""
    from framecli.analyses.refinement.bracing import bracing_of

    bracing, prestress, system = bracing_of(context), prestress_of(context, preload), sense.modes.system
    if not len(forces := prestress.one_way[1]):
        return frozenset()
    reserve = np.abs(forces) / bracing.root_stiffness + bracing.gaps(prestress) * bracing.root_stiffness
    passed = sense.modal_peaks(bracing.strain @ sense.modes.vectors[: system.unknowns]) > reserve
    passed &= ~bracing.tightening(prestress)  # the sway decides those already
    passed |= bracing.slack(prestress) & passed[bracing.opposite]
    return frozenset(np.flatnonzero(passed).tolist())


def _elastic(context: Context, name: str, analysis: Spectrum, excitation: Excitation, modes: Modes) -> Modes:
    """The modes without the rigid-body ones, which the ground must not drive."""
    about, direction = context.about(name), excitation.direction
    elastic, noise = modes.omegas > 0, _NO_MASS * modes.system.total_mass.max()
    if (np.dot(direction, modes.participation[:, ~elastic]) ** 2).sum() > noise:
        message = f"the structure is a mechanism along {direction_text(direction)}, so it has no period"
        raise UnstableError([about(f"{message} to read the spectrum at")])
    if elastic.size and elastic.all():
        return modes
    if not elastic.any():
        raise DeckError([about(f"there is no mode of vibration in {analysis.modal}")])
    return replace(modes, omegas=modes.omegas[elastic], vectors=modes.vectors[:, elastic])
