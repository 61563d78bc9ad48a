"""The forces and the tangent stiffness of a whole structure in one deformed shape."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from framecli.analyses.nonlinear.setting import PathSetting
from framecli.elements.block import ElementMatrices
from framecli.elements.deformed import Configuration, DeformedElements, Increment
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints, transposed
from framecli.model.freedoms import PER_JOINT, ROTATIONS, joint_freedoms
from framecli.model.rotations import moment_stiffness, spin_matrix
from framecli.solver.constraints.finite import LinearisedConditions

_UNHELD = 1e-9  # of a typical stiffness: less is rounding


@immutable
class DeformedAssembly:
    """The joints and all the elements. One `column` of the loads is growing, and the others stay as they are.

    Arrays by freedom have the structure's, and then the inner ones of each family. A step is such an array
    with every entry made a length.
    """

    setting: PathSetting
    joints: Configuration
    elements: Sequence[DeformedElements]  # of each family, and last the supports' springs
    column: int = 0
    frame_held: bool = False  # only the joints that hang on cables alone may move

    @cached_property
    def conditions(self) -> LinearisedConditions:
        return LinearisedConditions(self.setting.conditions, self.joints, self.setting.loading.settlements)

    @cached_property
    def lengths(self) -> Floats:
        """What makes each freedom a displacement."""
        return np.concatenate(
            [self.setting.structure.dofs.lengths, *(own.inner.lengths for own in self.elements)]
        )

    @cached_property
    def family_freedoms(self) -> list[Ints]:
        """Where each family's arrays by freedom lie in the structure's."""
        outer = np.arange(len(self.setting.structure.dofs), dtype=np.int32)
        ends = len(outer) + np.cumsum([0, *(len(own.inner.joint) for own in self.elements)])
        return [
            np.append(outer, np.arange(*pair, dtype=np.int32)) for pair in zip(ends, ends[1:], strict=False)
        ]

    @cached_property
    def transform(self) -> sparse.csr_array:
        """The matrix from the unknowns to the freedoms."""
        outer = self.conditions.reduction.transform
        outer = outer[:, self._moving] if self.frame_held else outer
        inner = 1 / self.lengths[outer.shape[0] :]
        if not len(inner):
            return outer
        count = np.arange(len(inner))
        entries = np.append(outer.data, inner), np.append(outer.indices, outer.shape[1] + count)
        shape = outer.shape[0] + len(inner), outer.shape[1] + len(inner)
        return sparse.csr_array((*entries, np.append(outer.indptr, outer.nnz + 1 + count)), shape)

    @cached_property
    def groups(self) -> Ints:
        """Labels the unknowns of each joint."""
        first = len(self.setting.structure.joints)
        inner = [first + len(self.lengths) * k + own.inner.joint for k, own in enumerate(self.elements)]
        return np.concatenate([self.conditions.reduction.joint[self._moving], *inner])

    @cached_property
    def vectors(self) -> Ints:
        """Labels the unknowns that turn together with the axes: a joint's translations, or its rotations.
        Those of an inner joint all have one label."""
        dofs = self.setting.structure.dofs
        outer = dofs.vector[self.conditions.reduction.freedom[self._moving]]
        return np.append(outer, len(dofs) + self.groups[len(outer) :])

    @property
    def to_spins(self) -> sparse.csr_array:
        """The matrix from changes of the freedoms to translations and spins."""
        return sparse.eye_array(len(self.lengths), format="csr") if self._spins is None else self._spins

    @cached_property
    def unbalanced(self) -> Floats:
        """The loads less the elements' forces, which the supports and constraints have yet to take."""
        on_vectors = self._summed([own.forces for own in self.elements], by_spins=False)
        return self._from_spins(self._unbalanced_on_spins) - on_vectors

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        """The tangent stiffness on the freedoms."""
        structure, vector_joints = self.setting.structure, self.setting.vector_joints
        moments, turning = self.conditions.on_bodies(self.unbalanced[: len(structure.dofs)])
        if self._spins is None:
            return self._assembled((True, False), turning)
        moments -= structure.dofs.by_joint(self._unbalanced_on_spins)[:, 3:]
        of_moments = moment_stiffness(self.joints.poses.winding, moments) * vector_joints[:, None, None]
        return self._spins.T @ self._assembled((True,), turning) @ self._spins + self._assembled(
            (False,), of_moments
        )

    @property
    def symmetric_tangent(self) -> sparse.csr_array:
        """The tangent stiffness on the unknowns, without any skew part."""
        return sparse.csr_array(self._reduced + self._reduced.T) / 2

    def increments(self, step: Floats, rise: float, share: float) -> list[Increment]:
        """A step and a rise in the load factor, as each of the `elements` takes them."""
        step, rises = step / self.lengths, rise * np.eye(len(self.joints.factors))[self.column]
        spins = step if self._spins is None else self._spins @ step
        pairs = zip(self.elements, self.family_freedoms, strict=True)
        return [
            Increment((spins if own.by_spins else step)[freedoms], rises, share) for own, freedoms in pairs
        ]

    def geometric_stiffness(self, rate: Floats) -> list[ElementMatrices]:
        """The geometric stiffness of the forces which a unit rise of the load factor, with the step `rate`,
        adds to the rigid bodies and to the elements that have no `basis`."""
        per_factor = [own.linearisation.per_factor[:, self.column] for own in self.elements]
        loads = self._padded(self.setting.loading.nodal[:, self.column]) - self.stiffness @ (
            rate / self.lengths
        )
        loads -= self._summed(per_factor, by_spins=True) + self._summed(per_factor, by_spins=False)
        turning = self.conditions.on_bodies(loads[: len(self.setting.structure.dofs)])[1]
        found = [
            (joint_freedoms(np.arange(len(turning))[:, None], ROTATIONS), (turning + transposed(turning)) / 2)
        ]
        for own, growing in zip(self.elements, self.increments(rate, 1.0, 0.0), strict=True):
            found += own.geometric_stiffness(growing)
        return found

    def undetermined(self) -> Bools:
        """Marks the freedoms (joints, 6) that nothing stiffens at rest, unless forces now hold them."""
        structure = self.setting.structure
        flags = structure.equations.freedoms.zero_stiffness.undetermined()
        if flags[:, :3].any():
            diagonal = structure.dofs.by_joint(self.stiffness.diagonal())
            flags[:, :3] &= np.abs(diagonal[:, :3]) * self.setting.flexibility <= _UNHELD
        return flags

    @property
    def shapeless(self) -> list[str]:
        """The names of the elements that have no shape until they are loaded."""
        return [name for own in self.elements for name in own.shapeless]

    def describe(self, freedom: int) -> str:
        """The node or the element that a freedom belongs to."""
        structure = self.setting.structure
        for family, own, freedoms in zip(
            structure.families, self.elements, self.family_freedoms, strict=False
        ):
            if (mine := freedoms[len(structure.dofs) :] == freedom).any():
                return f"{family.noun} {family.names[own.inner.element[mine.argmax()]]}"
        return structure.joints.describe(int(structure.dofs.joint[freedom]))

    @cached_property
    def _to_unknowns(self) -> sparse.csr_array:
        return self.transform.T.tocsr()

    @cached_property
    def _reduced(self) -> sparse.csr_array:
        return self._to_unknowns @ self.stiffness @ self.transform

    @cached_property
    def _driving(self) -> tuple[Floats, Floats]:
        """The imposed steps, and the loads on the unknowns, for Newton's correction and for a unit rise."""
        nodal, parts = self.setting.loading.nodal, [own.linearisation for own in self.elements]
        forces = [np.column_stack([own.held, own.per_factor[:, self.column]]) for own in parts]
        applied = self._padded(np.column_stack([nodal @ self.joints.factors, nodal[:, self.column]]))
        loads = self._from_spins(applied - self._summed(forces, by_spins=True)) - self._summed(
            forces, by_spins=False
        )
        steps = self._padded(self.conditions.imposed(self.column))
        return steps, self._to_unknowns @ (loads - self.stiffness @ steps)

    @cached_property
    def _unbalanced_on_spins(self) -> Floats:
        applied = self._padded(self.setting.loading.nodal @ self.joints.factors)
        return applied - self._summed([own.forces for own in self.elements], by_spins=True)

    @cached_property
    def _spins(self) -> sparse.csr_array | None:
        """The matrix from a step to the translations and spins that it makes; None where those are alike."""
        rotation = self.joints.poses.winding * self.setting.vector_joints[:, None]
        if not (self.setting.in_space and rotation.any()):
            return None
        return sparse.eye_array(len(self.lengths), format="csr") + self._assembled(
            (), spin_matrix(rotation) - np.eye(3)
        )

    def _from_spins(self, forces: Floats) -> Floats:
        return forces if self._spins is None else self._spins.T @ forces

    @property
    def _moving(self) -> Bools:
        """Marks the joints' unknowns that are not held."""
        return self.setting.cable_joints[self.conditions.reduction.joint] | (not self.frame_held)

    def _padded(self, values: Floats) -> Floats:
        return np.concatenate([values, np.zeros((len(self.lengths) - len(values), *values.shape[1:]))])

    def _summed(self, forces: Sequence[Floats], by_spins: bool) -> Floats:
        total = np.zeros((len(self.lengths), *forces[0].shape[1:]))
        for own, freedoms, values in zip(self.elements, self.family_freedoms, forces, strict=True):
            if own.by_spins == by_spins:
                total[freedoms] += values
        return total

    def _assembled(self, by_spins: tuple[bool, ...], on_rotations: Floats) -> sparse.csr_array:
        """The stiffness of the families of some kinds, with further matrices (joints, 3, 3)."""
        joint, row, column = np.nonzero(on_rotations)
        first = PER_JOINT * joint + ROTATIONS[0]
        entries = [(on_rotations[joint, row, column], first + row, first + column)]
        for own, freedoms in zip(self.elements, self.family_freedoms, strict=True):
            if own.by_spins in by_spins:
                matrix = own.linearisation.stiffness
                entries.append((matrix.data, freedoms[matrix.row], freedoms[matrix.col]))
        values, rows, columns = (np.concatenate(part) for part in zip(*entries, strict=True))
        places = rows.astype(np.int32), columns.astype(np.int32)
        return sparse.csr_array((values, places), (len(self.lengths),) * 2)
