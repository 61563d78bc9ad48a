"""Elements that stay linear, or nearly so, as parts of a model with large displacements."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from framecli.analyses.nonlinear.linear_blocks import LinearBlocks
from framecli.analyses.response import Loading
from framecli.analyses.structure import Structure
from framecli.elements.block import ElementMatrices, stacked_rows
from framecli.elements.deformed import (
    Configuration,
    DeformedElements,
    Increment,
    Linearisation,
    Recovered,
    Sizes,
    summed_matrices,
)
from framecli.elements.followed_laws import FollowedLaws, LawBranches
from framecli.elements.validity import Finding
from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints
from framecli.solver.equations import Solution

SMALL_ROTATION = 0.1  # radians; a linear element is out by about the square of its rotation, so by 1% here


@immutable
class SmallRotations(DeformedElements):
    """Blocks of linear elements and springs, with any second-order strains that their family gives."""

    by_spins = False

    blocks: LinearBlocks
    joints: Configuration
    laws: FollowedLaws
    basic_forces: Floats
    # The deformations that go with those forces. A stiff element's would be lost in its displacements.
    strained: Floats

    @classmethod
    def at_rest(cls, blocks: LinearBlocks, joints: Configuration) -> Self:
        return cls(blocks, joints, blocks.laws, np.zeros(len(blocks.scale)), np.zeros(len(blocks.scale)))

    @property
    def vector_joints(self) -> Ints:
        dofs, used = self.blocks.structure.dofs, np.unique(self.blocks.deformation.indices)
        return dofs.joint[used[~dofs.is_translation[used]]]

    @property
    def may_slacken(self) -> bool:
        return bool(len(self.laws) or self.blocks.soils)

    @property
    def active_set(self) -> Hashable:
        lifted = ((self.strained[rows] > 0).tobytes() for rows, _ in self.blocks.soils)
        return self._branches.label if len(self.laws) else None, *lifted

    @cached_property
    def forces(self) -> Floats:
        resisting = self._equilibrium @ self.basic_forces if self.basic_forces.any() else 0.0
        return resisting - self.blocks.loads @ self.joints.factors

    @property
    def sizes(self) -> Sizes:
        return Sizes(force=self._largest(self.basic_forces))

    @property
    def misfit(self) -> Sizes:
        return Sizes(
            self._largest(self._unlawful), float(np.abs(self.blocks.scale * self._gaps).max(initial=0.0))
        )

    @cached_property
    def linearisation(self) -> Linearisation:
        compatibility, basic, count = self._compatibility, self._stiffness, len(self.forces)
        if not compatibility.nnz:
            return Linearisation(sparse.coo_array((count, count)), self.forces, -self.blocks.loads)
        held = self.forces + self._equilibrium @ (basic @ self._gaps - self._unlawful)
        per_factor = -(self._equilibrium @ (basic @ self.blocks.initial)) - self.blocks.loads
        if not (self.may_slacken or self.blocks.quadratic):
            return Linearisation(self.blocks.joint_stiffness, held, per_factor)
        stiffness = self._equilibrium @ basic @ compatibility
        if self.geometric:
            stiffness += summed_matrices(self.geometric, count)
        return Linearisation(stiffness.tocoo(), held, per_factor)

    def moved(self, joints: Configuration, increment: Increment) -> Self:
        blocks, sprung = self.blocks, self.blocks.sprung
        change = self._compatibility @ increment.step - blocks.initial @ increment.rise
        change += increment.share * self._gaps
        forces = self.basic_forces + self._stiffness @ change - increment.share * self._unlawful
        strained = self.strained + change * (blocks.holding == 0)
        if len(self.laws):
            strained[sprung] = self.strained[sprung] + change[sprung] * ~self._branches.closed
            strained[sprung] += increment.share * (self._branches.stop - self.strained[sprung])
            elastic = ~self.laws.laws.rigid
            forces[sprung[elastic]] = self.laws.branches(strained[sprung], forces[sprung]).force[elastic]
        for rows, soil in blocks.soils:
            forces[rows] = np.einsum("eij,ej->ei", soil.tangent(strained[rows]), strained[rows])
        return replace(self, joints=joints, basic_forces=forces, strained=strained)

    def geometric_stiffness(self, growing: Increment) -> Sequence[ElementMatrices]:
        change = self._compatibility @ growing.step - self.blocks.initial @ growing.rise
        return replace(self, basic_forces=self._stiffness @ change).geometric

    def changes(self, loading: Loading, steps: Floats) -> tuple[Floats, Floats]:
        """The changes of the basic forces under small loads and steps, and what those make on the joints."""
        old = self.blocks
        blocks = LinearBlocks(old.structure, loading, old.family, old.flexibility)
        basic = self._stiffness @ (self._compatibility @ steps - blocks.initial)
        return basic, self._equilibrium @ basic - blocks.loads

    @property
    def overstrain(self) -> Floats:
        return self.laws.overstrain(self.strained[self.blocks.sprung])

    def committed(self) -> Self:
        laws = self.laws.committed(self.strained[self.blocks.sprung])
        return self if laws is self.laws else replace(self, laws=laws)

    def on(self, structure: Structure) -> Self:
        """The same state on the structure with its contact, where the soil has its own basic forces."""
        old = self.blocks
        blocks = LinearBlocks(structure, old.loading, old.family, old.flexibility)
        forces, strained = self.basic_forces.copy(), self.strained.copy()
        for rows, _ in old.soils:
            strained[rows] = (blocks.deformation @ self.joints.displacements)[rows]
            forces[rows] = (blocks.stiffness @ strained)[rows]
        return replace(self, blocks=blocks, basic_forces=forces, strained=strained)

    def recovered(self, noise: float) -> Recovered:
        """The elements' results. They balance in their shape at rest, and so carry the moment of its change
        themselves."""
        structure, family = self.blocks.structure, self.blocks.family
        assert family is not None
        forces = np.zeros((len(structure.equations.assembly.scale), 1))
        if self.sizes.force > noise:
            forces[self.blocks.rows, 0] = self.basic_forces
        displacements = self.joints.displacements[:, None]
        loading = self.blocks.loading.combined(("",), self.joints.factors[:, None])
        solution = Solution(displacements, forces, 0 * loading.settlements, 0 * displacements, np.zeros(1))
        of_second_order = structure.dofs.by_joint(self.basic_forces @ self._slopes)[:, :3]
        moment = np.cross(self.joints.poses.displacement, structure.dofs.by_joint(self.forces)[:, :3])
        moment += np.cross(structure.joints.xyz - structure.model.centre, of_second_order)
        state = structure.family_state(family, loading, solution)
        return Recovered(state, -moment.sum(axis=0), self._work, geometric=self.geometric)

    def findings(self) -> Iterator[Finding]:
        structure = self.blocks.structure
        if self.blocks.family is None:
            return
        family = structure.families[self.blocks.family]
        if (angles := family.rotations(self.joints.displacements)) is not None:
            place = family.key, family.names[int(angles.argmax())]
        else:
            joints = np.unique(structure.dofs.joint[self.blocks.deformation.indices])
            angles = np.linalg.norm(self.joints.poses.winding[joints], axis=1)
            place = structure.joints.owner(int(joints[angles.argmax()])) if len(joints) else ("", "")
        if angles.max(initial=0.0) > SMALL_ROTATION:
            text = (
                f"{place[0].removesuffix('s')} {place[1]} turns by {angles.max():.3g} rad, but the "
                f"{family.key} are solved for small rotations only, up to about {SMALL_ROTATION} rad; "
                "do not rely on the results"
            )
            yield Finding(f"rotation of {family.key}", float(angles.max()), *place, text)

    @property
    def _work(self) -> float:
        """The work that the family's terms in the energy check cancel, with springs at their first slope."""
        blocks, sprung = self.blocks, self.blocks.sprung
        deformations = self._deformations.copy()
        deformations[sprung] += self.basic_forces[sprung] / self.laws.laws.stiffness - self.strained[sprung]
        return float(
            self.basic_forces @ deformations - blocks.loads @ self.joints.factors @ self.joints.displacements
        )

    @cached_property
    def _branches(self) -> LawBranches:
        return self.laws.branches(self.strained[self.blocks.sprung], self.basic_forces[self.blocks.sprung])

    @cached_property
    def _stiffness(self) -> sparse.csr_array:
        """The tangent of the basic forces."""
        blocks, sprung = self.blocks, self.blocks.sprung
        changing = [(rows, soil.tangent(self.strained[rows])) for rows, soil in blocks.soils]
        if len(self.laws):
            tangents = np.where(self._branches.closed, blocks.holding[sprung], self._branches.stiffness)
            changing.append((sprung[:, None], tangents[:, None, None]))
        return (
            blocks.stiffness + summed_matrices(changing, len(blocks.scale)) if changing else blocks.stiffness
        )

    @cached_property
    def _unlawful(self) -> Floats:
        """The forces that are left in rigid springs which have opened."""
        forces, sprung = np.zeros_like(self.basic_forces), self.blocks.sprung
        if len(self.laws):
            forces[sprung] = self.basic_forces[sprung] * (self.laws.laws.rigid & ~self._branches.closed)
        return forces

    @cached_property
    def _gaps(self) -> Floats:
        """The deformations that neither the loads nor the basic forces account for."""
        strained = self.strained.copy()
        if len(self.laws):
            strained[self.blocks.sprung] = self._branches.stop
        return (self._deformations - self.blocks.initial @ self.joints.factors - strained) * (
            self.blocks.scale > 0
        )

    @cached_property
    def _deformations(self) -> Floats:
        linear = self.blocks.deformation @ self.joints.displacements
        return linear + self._slopes @ self.joints.displacements / 2 if self.blocks.quadratic else linear

    @cached_property
    def _compatibility(self) -> sparse.csr_array:
        return self.blocks.deformation + self._slopes if self.blocks.quadratic else self.blocks.deformation

    @cached_property
    def _equilibrium(self) -> sparse.csr_array:
        return self._compatibility.T.tocsr() if self.blocks.quadratic else self.blocks.equilibrium

    @cached_property
    def _slopes(self) -> sparse.csr_array:
        """What the second-order strains add to the compatibility matrix."""
        slopes = sparse.csr_array(self.blocks.deformation.shape)
        for first, own in self.blocks.quadratic:
            values = np.einsum("erij,eaj->erai", own.matrices, self.joints.displacements[own.freedoms])
            flat = values.reshape(*values.shape[:2], -1), own.freedoms.reshape(len(values), -1)
            rows = stacked_rows([flat], slopes.shape[1]).tocoo()
            slopes += sparse.csr_array((rows.data, (first + rows.row, rows.col)), slopes.shape)
        return slopes

    @cached_property
    def geometric(self) -> Sequence[ElementMatrices]:
        """The geometric stiffness of the basic forces."""
        found = []
        for first, own in self.blocks.quadratic:
            elements, count = own.matrices.shape[:2]
            forces = self.basic_forces[first : first + elements * count].reshape(elements, count)
            found += own.stiffness(np.einsum("er,erij->eij", forces, own.matrices))
        return found

    def _largest(self, forces: Floats) -> float:
        return float(
            (np.abs(forces) / np.where(self.blocks.scale > 0, self.blocks.scale, np.inf)).max(initial=0.0)
        )
