"""Coordinates for small motions about a deformed state, and its stiffness on them.

The coordinates are the unknowns of Newton's method, followed by the inner shapes. The parts are the joints'
freedoms, then each family's ends, the ground, and the inner shapes.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from framecli.analyses.nonlinear.problem import DeformedStructure
from framecli.analyses.refinement.discretisation import Discretisation
from framecli.elements.deformed import SmallMotions
from framecli.elements.refinement import PartNumbers
from framecli.elements.tangent import TangentBasis
from framecli.model.arrays import Bools, Floats, transposed
from framecli.model.cuts import transport
from framecli.model.diagrams import Diagrams
from framecli.model.freedoms import PER_JOINT
from framecli.model.results.figures import DeformedShape
from framecli.solver.eigen.stiffness import TangentOperator
from framecli.solver.nonlinear.newton import equilibrium


class TangentSpace(Discretisation):
    """A deformed structure with the inner shapes of one stage of refinement."""

    bases: dict[int, TangentBasis]  # type: ignore[assignment]

    def __init__(self, state: DeformedStructure, motions: Sequence[SmallMotions]) -> None:
        """`motions` has an entry for each of the state's `elements`."""
        self.structure, self.unknowns = state.setting.structure, state.transform.shape[1]
        self.freedoms = len(self.structure.dofs)
        self._xyz = self.structure.joints.xyz + state.joints.poses.displacement
        self._undetermined = state.undetermined()
        spins = state.to_spins @ state.transform
        self._outer = [spins[: self.freedoms], *(spins[own] for own in state.family_freedoms)]
        self._freedom_of = np.concatenate([np.arange(self.freedoms), *state.family_freedoms])
        first_ends = np.cumsum([own.shape[0] for own in self._outer])
        self._ground = first_ends[-1] + np.arange(PER_JOINT)
        self.first_inner = self.parts = int(self._ground[-1]) + 1
        self.bases = {}
        for k, (own, asked) in enumerate(zip(state.elements, motions, strict=True)):
            if basis := own.basis(asked, PartNumbers(int(first_ends[k]), self._ground, self.parts)):
                self.bases[k] = basis
                self.parts += basis.inner_count
        self.size = self.unknowns + self.parts - self.first_inner
        self.operator = TangentOperator(
            self.structure.equations, self.size, state.symmetric_tangent, state.groups
        )

    @cached_property
    def to_parts(self) -> sparse.csr_array:
        outer = sparse.vstack([*self._outer, sparse.csr_array((PER_JOINT, self.unknowns))])
        return sparse.csr_array(sparse.block_diag([outer, sparse.eye_array(self.size - self.unknowns)]))

    @cached_property
    def rigid_motions(self) -> Floats:
        motion = np.zeros((self.parts, PER_JOINT))
        self.structure.dofs.by_joint(motion)[:] = transposed(
            transport(self._xyz - self.structure.model.centre)
        )
        motion[self._ground] = np.eye(PER_JOINT)
        return motion

    @property
    def transform(self) -> sparse.csr_array:
        return self._outer[0]

    def on_freedoms(self, forces: Floats) -> Floats:
        """Forces on the parts (parts, columns), as forces on the state's translations and spins."""
        total = np.zeros((self._freedom_of.max() + 1, forces.shape[1]))
        np.add.at(total, self._freedom_of, forces[: len(self._freedom_of)])
        return total

    def about(self) -> DeformedShape:
        nodes = self.structure.model.nodes.xyz
        curves = tuple(own for basis in self.bases.values() for own in basis.deformed_curves())
        return DeformedShape(self._xyz[: len(nodes)] - nodes, Diagrams(curves))

    def undetermined(self) -> Bools:
        return self._undetermined


def refined(
    state: DeformedStructure, motions: Sequence[SmallMotions], eigenvalue: float
) -> DeformedStructure | None:
    """The same equilibrium, one step nearer to holding the shapes up to an eigenvalue, if it needs one."""
    pairs = zip(state.elements, motions, strict=True)
    finer = state.with_elements([own.resolving(asked, eigenvalue) for own, asked in pairs])
    return equilibrium(finer).state if finer else None
