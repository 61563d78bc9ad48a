"""All that has mass in an analysis."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from framecli.analyses.structure import Structure
from framecli.elements.block import ElementMatrices
from framecli.elements.refinement import lifts, mass_factors
from framecli.model.analyses.modal import MassSource
from framecli.model.arrays import Floats, Ints, transposed
from framecli.model.cuts import transport
from framecli.model.freedoms import PER_JOINT

_STILL = 1e-14  # the square of a joint's movement per unit of the unknowns, under which it is held
_CANCELLED = 1e-9  # of a joint's mass: what an upward load leaves below this is rounding


class Masses:
    """The deck's point masses, the loads that count as mass, and the mass of each element family."""

    def __init__(self, structure: Structure, source: MassSource) -> None:
        self.structure, self.source = structure, source
        model, joints = structure.model, structure.joints
        self._xyz, self._transform = joints.xyz, structure.equations.freedoms.transform
        self.elements = [family.mass(source) for family in structure.families]
        if not all(source.components):
            self._drop_other_directions()
        self.points = np.zeros((len(joints), PER_JOINT))
        if model.masses is not None:
            self.points[: len(model.masses)] = model.masses
        weights = np.zeros(len(joints))
        if source.cases:
            loads = structure.nodal_loads(mass_factors(model, source))
            weights -= structure.dofs.by_joint(loads)[:, model.type.up, 0]
        for own in self.elements:
            weights[: joints.nodes] += 0.0 if own.from_loads is None else own.from_loads
        self.points[:, :3] += np.maximum(weights, 0.0)[:, None]
        self.points *= source.components
        # Whether some loads act upward, and so were left out.
        self.lifted = lifts(weights) or any(own.lifted for own in self.elements)
        if source.upward_subtracts and self.lifted:
            self._subtract(np.maximum(-weights, 0.0)[:, None] * source.components[:3])

    def warnings(self) -> Iterator[str]:
        """What the masses leave out."""
        if self.lifted:
            yield "`mass_from` holds loads that act upward; where they prevail, they add no mass"
        for own in self.elements:
            yield from own.warnings

    def _drop_other_directions(self) -> None:
        """Clears the families' new matrices where there is no mass; in place, so each keeps its type."""
        kept = np.ones(len(self.structure.dofs), bool)
        self.structure.dofs.by_joint(kept)[:] = self.source.components
        for freedoms, matrices in (piece for own in self.elements for piece in own.matrices):
            matrices *= kept[freedoms][:, :, None] & kept[freedoms][:, None]

    def _subtract(self, upward: Floats) -> None:
        """Takes the mass of upward loads from all that is lumped at each joint, down to zero."""
        self.points = self._diagonal(self._matrices())
        self.elements = [replace(own, matrices=[]) for own in self.elements]
        whole = self.points[:, :3]
        left, rounding = whole - upward, _CANCELLED * whole
        self.lifted = bool(((left < -rounding) & (upward > _CANCELLED * upward.max())).any())
        self.points[:, :3] = np.where(left > rounding, left, 0.0)

    @cached_property
    def on_joints(self) -> list[ElementMatrices]:
        """The part of the mass matrix that is on the joints' freedoms."""
        return self._matrices()

    def _matrices(self) -> list[ElementMatrices]:
        points = (np.arange(self.points.size)[:, None], self.points.reshape(-1, 1, 1))
        return [points, *(matrices for own in self.elements for matrices in own.matrices)]

    @cached_property
    def at_joints(self) -> Floats:
        """The diagonal of `on_joints`, as (joints, 6)."""
        return self._diagonal(self.on_joints)

    def _diagonal(self, parts: list[ElementMatrices]) -> Floats:
        diagonal = np.zeros(len(self.structure.dofs))
        for freedoms, matrices in parts:
            np.add.at(diagonal, freedoms, np.diagonal(matrices, axis1=1, axis2=2))
        return self.structure.dofs.by_joint(diagonal)

    @property
    def empty(self) -> bool:
        return not (self.at_joints.any() or any(own.inside for own in self.elements))

    def moved(self, displacement: Floats, transform: sparse.csr_array) -> "Masses":
        """The same on displaced joints, with another matrix from the unknowns to the freedoms."""
        other = copy(self)
        other._xyz, other._transform = self._xyz + displacement, transform[: len(self.structure.dofs)]
        return other

    def held(self) -> Floats:
        """The point masses that supports, or what cannot deform, keep still: their matrix (6, 6) on the
        rigid motions about the model's centre."""
        structure, mass = self.structure, self.at_joints if self.source.lumped else self.points
        heavy = np.flatnonzero(mass.any(axis=1))
        held = np.zeros((len(heavy), PER_JOINT, PER_JOINT))
        for triple in (slice(0, 3), slice(3, 6)):
            root, free = (
                np.sqrt(mass[heavy, triple, None]),
                self._free_directions(heavy, range(PER_JOINT)[triple]),
            )
            some = root.any(axis=(1, 2)) & ~np.all(free.any(axis=1), axis=1)  # the others have nothing held
            root, weighted = root[some], (root * free)[some]
            held[some, triple, triple] = (
                root * (np.eye(3) - weighted @ np.linalg.pinv(weighted)) * transposed(root)
            )
        to_centre = transport(self._xyz[heavy] - structure.model.centre)
        return (to_centre @ held @ transposed(to_centre)).sum(axis=0)

    def _free_directions(self, joints: Ints, components: range) -> Floats:
        """The directions (joints, 3, 3) in which some joints can move, as columns; the others are 0."""
        moves = [self._transform[PER_JOINT * joints + component] for component in components]
        gram = np.array([[(a * b).sum(axis=1) for a in moves] for b in moves]).reshape(3, 3, -1).T
        sizes, directions = np.linalg.eigh(gram)
        return directions * (sizes > _STILL)[:, None]
