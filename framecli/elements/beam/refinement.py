"""The inner shapes that the members need in one analysis."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import sparse

from framecli.elements.beam.basis import BeamBasis
from framecli.elements.beam.batch import NO_FREEDOM, BeamBatch
from framecli.elements.beam.mass import BeamMass
from framecli.elements.beam.prestress import BeamPrestress
from framecli.elements.beam.sideways.stresses import SectionStresses
from framecli.elements.beam.sideways.wavenumbers import with_twisting
from framecli.elements.beam.transfer import PieceLoads
from framecli.elements.beam.wavenumbers import ANY_WAVE, PRefinement, wavenumbers
from framecli.elements.block import stacked_rows
from framecli.elements.refinement import UNBOUNDED, PartNumbers, Refinement
from framecli.model.analyses.trial import Trial
from framecli.model.arrays import Bools, Floats
from framecli.model.freedoms import PER_JOINT, DofMap, component_lengths, joint_freedoms

# In the strains of a shape. The error in an eigenvalue goes as the square, and the recovery of second-order
# results gains more digits.
_EIGEN_TOLERANCE, _SECOND_ORDER_TOLERANCE = 2e-5, 1e-7
# Radians a cell, for each kind of wave.
_FIRST_WAVES = np.array([[0.01], [0.1], [0.45], [0.45]])  # for the first estimate of the eigenvalues
_LEAST_WAVES = np.array([[0.0], [0.0], [0.2], [0.2]])  # a member with no axial force at first may gain some
_LOAD_DEGREES = 2  # the linear deflection under a load is of higher degree than a free wave's
_MARGIN = 1.1  # on wavenumbers, for the change in the axial forces


@dataclass(eq=False)
class BeamRefinement(Refinement):
    """A p-refinement of each batch, with the mass and the axial forces that set its wavenumbers."""

    dofs: DofMap
    levels: Sequence[PRefinement]
    mass: BeamMass | None = None
    steady: BeamPrestress | None = None
    growing: BeamPrestress | None = None

    @classmethod
    def for_eigenvalues(
        cls,
        dofs: DofMap,
        batches: Sequence[BeamBatch],
        mass: BeamMass | None,
        steady: BeamPrestress | None,
        growing: BeamPrestress | None,
    ) -> Self:
        """Starts with a few shapes in every member that some eigenvector may bend."""
        mass = mass if mass and not mass.source.lumped else None
        levels = []
        for k, batch in enumerate(batches):
            fields = [forces.axial[k] for forces in (growing, steady) if forces]
            for stresses in (forces.sideways[k] for forces in (growing, steady) if forces):
                fields += [stresses.wagner, *stresses.force[:, 1:].swapaxes(0, 1)] if stresses else []
            fields.append(mass.lines[k].field[:, 0] if mass else np.zeros(batch.line.weights.shape))
            levels.append(
                PRefinement(batch, _EIGEN_TOLERANCE, fields, mass.lines[k].point > 0 if mass else None)
            )
        refinement = cls(dofs, levels, mass, steady, growing)
        for k, level in enumerate(levels):
            level.raise_to(refinement._wavenumbers(k, UNBOUNDED, UNBOUNDED), most=_FIRST_WAVES)
        return refinement

    @classmethod
    def for_second_order(cls, dofs: DofMap, steady: BeamPrestress, linear: BeamPrestress) -> Self:
        """Starts with more than a stable member needs in compression, so that an overload fails at once."""
        levels, noise = [], linear.noise * component_lengths(linear.model.size)[:, None]
        for k, (batch, force) in enumerate(zip(linear.batches, linear.section_forces(), strict=True)):
            axial, kinked = steady.axial[k], _kinked(linear.loads.along(k))
            fields = [axial, *(force * (np.abs(force) > noise)).swapaxes(0, 1)]
            levels.append(PRefinement(batch, _SECOND_ORDER_TOLERANCE, fields, kinked, extra=_LOAD_DEGREES))
        refinement = cls(dofs, levels, steady=steady)
        for k, level in enumerate(levels):
            level.raise_to(_MARGIN * refinement._wavenumbers(k, 0.0, 0.0), least=_LEAST_WAVES)
        return refinement

    def refine(self, eigenvalue: float, in_tension: float | None = None) -> bool:
        ties = eigenvalue if in_tension is None else in_tension
        grown = [
            level.raise_to(self._wavenumbers(k, eigenvalue, ties)) for k, level in enumerate(self.levels)
        ]
        return any(grown)

    def hold(self, trial: Trial) -> None:
        for level in self.levels:
            level.resolve({m: trial[m].breaks for m in level.batch.members.tolist() if m in trial})

    def follow(self, steady: BeamPrestress) -> None:
        self.steady = steady

    def end_motions(self) -> sparse.csr_array:
        ends = [sparse.csr_array((0, len(self.dofs)))]
        return sparse.vstack(ends + [self._end_motions(level.batch) for level in self.levels], format="csr")

    def end_lengths(self, length: float) -> Floats:
        of_span = np.append(np.tile(component_lengths(length), 2), [length**2] * 2)
        batches = (level.batch for level in self.levels)
        return np.concatenate(
            [of_span[:0], *(np.tile(of_span[: b.end_count], len(b.spans)) for b in batches)]
        )

    def basis(self, numbers: PartNumbers) -> BeamBasis:
        source = self.mass.source if self.mass else None
        return BeamBasis(self.levels, numbers, source, stressed=bool(self.steady or self.growing))

    def _end_motions(self, batch: BeamBatch) -> sparse.csr_array:
        freedoms = joint_freedoms(batch.spans.joints.reshape(-1, 1))
        ends = stacked_rows([(batch.to_local.reshape(-1, PER_JOINT, PER_JOINT), freedoms)], len(self.dofs))
        if not batch.warps:
            return ends
        freedoms, count = batch.warp_freedoms.reshape(-1, 1), len(batch.spans)
        warp = stacked_rows([((freedoms != NO_FREEDOM)[..., None] * 1.0, freedoms)], len(self.dofs))
        rows = np.split(np.arange(count * batch.end_count), [ends.shape[0]])
        return sparse.vstack([ends, warp], format="csr")[
            np.hstack([r.reshape(count, -1) for r in rows]).ravel()
        ]

    def _wavenumbers(self, k: int, eigenvalue: float, in_tension: float) -> Floats:
        batch, waves = self.levels[k].batch, self._bending_waves(k, eigenvalue, in_tension)
        if not batch.warps:
            return waves
        inertia = eigenvalue * self.mass.lines[k].field if self.mass else None
        return with_twisting(waves, batch, self._states(k, eigenvalue), self._states(k, in_tension), inertia)

    def _states(self, k: int, factor: float) -> list[SectionStresses]:
        """The stresses that may make a batch buckle sideways, at no factor and at this one."""
        steady, growing = (forces.sideways[k] if forces else None for forces in (self.steady, self.growing))
        states = [steady] if steady else []
        if growing:
            states.append(steady.plus(factor, growing) if steady else growing.times(factor))
        return states

    def _bending_waves(self, k: int, eigenvalue: float, in_tension: float) -> Floats:
        batch = self.levels[k].batch
        axial = self.steady.axial[k] if self.steady else np.zeros(batch.line.weights.shape)
        if self.growing:
            grown = np.where(self.growing.axial[k] < 0, eigenvalue, in_tension) * self.growing.axial[k]
            axial = np.vstack([axial, axial + grown])
        if not self.mass:
            return wavenumbers(batch, axial)
        # A point mass on a weightless member makes no waves, but it does bend it.
        least = ANY_WAVE * (self.mass.lines[k].point > 0) / batch.model.size
        return np.maximum(wavenumbers(batch, axial, eigenvalue * self.mass.lines[k].field), least)


def _kinked(loads: PieceLoads) -> Bools | None:
    """Marks the pieces that start with an imposed kink or slip, where second-order forces have a step."""
    return None if loads.kinks is None else loads.kinks[0].any(axis=(0, 2))
