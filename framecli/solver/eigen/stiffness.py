"""The stiffness on the joints' unknowns and the members' internal freedoms."""

from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from framecli.model.arrays import Floats, Ints
from framecli.solver.assembly import scaled
from framecli.solver.eigen.condensation import CondensedMatrix
from framecli.solver.equations import Equations
from framecli.solver.linear.factorisation import NotPositiveDefinite, Solve
from framecli.solver.mechanisms import find_mechanisms

_RESISTED = 1e-9  # of a matrix's largest entry: a smaller force on a mechanism is rounding


class StiffnessOperator:
    """The elastic plus the geometric stiffness, without slack bars: its products and its solutions.

    Of the mechanisms, `prestressed` spans those that the geometric stiffness acts on, and `free` the rest.
    """

    def __init__(
        self,
        equations: Equations,
        size: int,
        geometric: sparse.csr_array | None = None,
        slack: Ints | None = None,
    ) -> None:
        """`slack` lists basic forces that carry nothing."""
        self.equations, self.size, self.geometric = equations, size, geometric
        self.unknowns, assembly = equations.unknowns, equations.assembly
        self._groups = equations.freedoms.joint
        self._deformation = assembly.deformation @ equations.freedoms.transform
        self._basic, mechanisms = assembly.stiffness, equations.mechanisms
        self._same_as_static = geometric is None and not mechanisms.count
        if slack is not None and len(slack):
            taut = np.ones(len(assembly.scale))
            taut[slack], self._same_as_static = 0.0, False
            self._basic = scaled(assembly.stiffness, taut)
            if self.unknowns:
                mechanisms = find_mechanisms(
                    scaled(equations.freedoms.kinematics, taut), equations.solver, self._groups
                )
        motions = np.vstack([mechanisms.basis, np.zeros((size - self.unknowns, mechanisms.basis.shape[1]))])
        self.free, self.prestressed = self.split(motions, geometric)

    @cached_property
    def matrix(self) -> sparse.csr_array:
        outer = sparse.csr_array(self._deformation.T) @ (self._basic @ self._deformation)
        matrix = self._with_inner_shapes(outer)
        return matrix if self.geometric is None else matrix + self.geometric

    def _with_inner_shapes(self, outer: sparse.csr_array) -> sparse.csr_array:
        """A stiffness on the unknowns, followed by that of the inner shapes, which is the identity."""
        return sparse.csr_array(sparse.block_diag([outer, sparse.eye_array(self.size - self.unknowns)]))

    def times(self, vectors: Floats) -> Floats:
        """K x, formed through the deformations to keep the digits that stiff members cost the matrix."""
        forces = vectors.copy()
        forces[: self.unknowns] = self._deformation.T @ (
            self._basic @ (self._deformation @ vectors[: self.unknowns])
        )
        return forces if self.geometric is None else forces + self.geometric @ vectors

    def split(self, motions: Floats, matrix: sparse.csr_array | None) -> tuple[Floats, Floats]:
        """Split orthonormal motions of the joints into those in a matrix's null space, and the rest."""
        if matrix is None or not motions.size:
            return motions, motions[:, :0]
        outer = matrix[: self.unknowns, : self.unknowns]
        _, sizes, directions = np.linalg.svd(outer @ motions[: self.unknowns], full_matrices=False)
        resisted = sizes > _RESISTED * np.abs(outer.data).max(initial=0.0)
        return motions @ directions[~resisted].T, motions @ directions[resisted].T

    def restraints(self, motions: Floats) -> sparse.csr_array:
        """Springs that restrain the motions, one each. Loads that drive no motion leave them unstrained."""
        springs = np.zeros(self.size)
        if motions.size:
            held = linalg.qr(motions.T, mode="r", pivoting=True)[1][: motions.shape[1]]
            typical = 1 / (self.equations.assembly.typical_flexibility or 1.0)
            springs[held] = np.maximum(self.matrix.diagonal()[held], typical)
        return sparse.csr_array(sparse.diags_array(springs))

    @cached_property
    def restrained(self) -> sparse.csr_array:
        return self.matrix + self.restraints(self.free) if self.free.size else self.matrix

    def __getstate__(self) -> dict[str, object]:
        """All but what is cached, since factors cannot be pickled. They are made again if needed."""
        cached = {name for name, own in vars(StiffnessOperator).items() if isinstance(own, cached_property)}
        return {name: value for name, value in vars(self).items() if name not in cached}

    @cached_property
    def solve(self) -> Solve:
        """The solver of K x = loads, for loads that do no work on the free motions."""
        if not self._same_as_static:
            return self.factorise(self.restrained)
        outer, count = self.equations.factor.solve, self.unknowns
        return lambda right: np.vstack([outer(right[:count]), right[count:]])

    def stable(self) -> bool:
        """Whether every motion but the free ones takes work."""
        try:
            return self.solve is not None
        except NotPositiveDefinite:
            return False

    def negative_eigenvalues(self, matrix: sparse.csr_array, shapes: Floats | None = None) -> int:
        return CondensedMatrix(matrix, self._groups, self.equations.solver).negative_eigenvalues(shapes)

    def definite(self, matrix: sparse.csr_array) -> bool:
        try:
            return self.factorise(matrix) is not None
        except NotPositiveDefinite:
            return False

    def factorise(self, matrix: sparse.csr_array) -> Solve:
        """The solver of any positive definite matrix on the same freedoms."""
        return CondensedMatrix(matrix, self._groups, self.equations.solver).factorise()


class TangentOperator(StiffnessOperator):
    """A tangent stiffness that leaves no motion free, followed by inner shapes."""

    def __init__(self, equations: Equations, size: int, tangent: sparse.csr_array, groups: Ints) -> None:
        """`equations` are the structure's at rest, and `groups` labels the tangent's unknowns by joint."""
        self.equations, self.size, self.unknowns = equations, size, len(groups)
        self._tangent, self._groups, self._same_as_static = tangent, groups, False
        self.free = self.prestressed = np.zeros((size, 0))

    @cached_property
    def matrix(self) -> sparse.csr_array:
        return self._with_inner_shapes(self._tangent)

    def times(self, vectors: Floats) -> Floats:
        return self.matrix @ vectors
