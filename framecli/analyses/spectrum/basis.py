"""A spectrum's modes, with the missing mass and the torsion from an accidental eccentricity beside them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from framecli.analyses.along.bounds import KnownChannels
from framecli.analyses.checks import worst_ratio
from framecli.analyses.context import Context
from framecli.analyses.dynamics.basis import ModalBasis, SpatialLoads
from framecli.analyses.dynamics.reduction import ModalReduction
from framecli.analyses.refinement.natural_modes import Modes
from framecli.analyses.response import Loading
from framecli.analyses.seismic.masses import SeismicMasses
from framecli.model.analyses.spectrum import Excitation, Spectrum
from framecli.model.arrays import Floats


class StaticTerms(NamedTuple):
    """The coordinates of a `SpectrumBasis` in two static responses, each all 0 unless it is asked for."""

    missing_mass: Floats
    torsion: Floats


class SpectrumBasis:
    """The modes, then any torsion of each excitation, and then any missing mass of each."""

    def __init__(
        self,
        context: Context,
        name: str,
        analysis: Spectrum,
        modes: Modes,
        masses: Callable[[], SeismicMasses],
    ) -> None:
        self._analysis, self._modes = analysis, modes
        directions = tuple(excitation.direction for excitation in analysis.excitations)
        self._spatial = SpatialLoads(
            cases=("torsion",) * len(directions) if analysis.eccentricity else (),
            ground=directions if analysis.missing_mass else (),
        )
        # Spectra that add the same static responses to the same modes share the work.
        torsion = name if analysis.eccentricity else None  # which depends on the spectrum itself
        key = ("spectrum basis", modes.system, len(modes.omegas), self._spatial, torsion)
        self.modal, self.channels = context.once(key, partial(self._recovered, masses))

    def _recovered(self, masses: Callable[[], SeismicMasses]) -> tuple[ModalBasis, KnownChannels]:
        """The basis, and a place for what the spectra on it make of its diagrams."""
        modes = self._modes
        torsions = self._torsions(masses()) if self._analysis.eccentricity else None
        reduction = ModalReduction(modes.system, self._spatial, torsions)
        return reduction.basis(modes.omegas, modes.vectors, is_final=True), {}

    def static_terms(self, index: int) -> StaticTerms:
        """Those of one excitation."""
        omegas, torsions = self._modes.omegas, len(self._spatial.cases)
        missing_mass, torsion = np.zeros((2, len(omegas) + self._spatial.count))
        if self._analysis.missing_mass:
            excitation = self._analysis.excitations[index]
            missing_mass[len(omegas) + torsions + index] = missing_acceleration(excitation, self._modes)
        if torsions:
            # A load's own column lacks what the modes give at rest.
            torsion[: len(omegas)] = self.modal.modal_loads[:, index] / omegas**2
            torsion[len(omegas) + index] = 1.0
        return StaticTerms(missing_mass, torsion)

    def residuals(self) -> dict[str, float]:
        """The checks: combined peaks are not in equilibrium, but the reactions of each coordinate are."""
        basis, sums, checks = self.modal, self.modal.sums, self._modes.checks
        loads = np.hstack([sums.momentum * basis.omegas**2, sums.applied - sums.momentum @ basis.modal_loads])
        force = worst_ratio(np.abs(sums.reacted + loads).max(axis=0, initial=0.0), sums.force)
        return {"force": force, "modes": checks.rayleigh if checks.ok else 1.0}

    def _torsions(self, masses: SeismicMasses) -> Loading:
        """The moments of EN 1998-1 4.3.3.3.3: the eccentricity times the forces of the lateral method."""
        structure, excitations = self._modes.system.structure, self._analysis.excitations
        nodal = structure.dofs.zeros(len(excitations))
        for column, excitation in enumerate(excitations):
            direction, period = excitation.direction, self._modes.dominant_period(excitation.direction)
            if not direction[structure.model.type.up]:
                acceleration, exponent = excitation.lateral_method(period, len(structure.model.storeys))
                forces = masses.lateral_forces(direction, acceleration, exponent)
                torsion = masses.torsion(direction, forces, self._analysis.eccentricity)
                structure.dofs.by_joint(nodal)[..., column] = torsion
        sizes = np.abs(nodal / structure.dofs.lengths_for(structure.model.size)[:, None]).sum(axis=0)
        return replace(structure.unloaded(len(excitations)), nodal=nodal, stated_size=sizes)


def missing_acceleration(excitation: Excitation, modes: Modes) -> float:
    """The most that a mode beyond these could have. It is the ground's own once they reach that far."""
    shortest = 2 * np.pi / modes.omegas.max()
    periods = np.append(excitation.periods[excitation.periods < shortest], shortest)
    return float(excitation.at(periods).max())
