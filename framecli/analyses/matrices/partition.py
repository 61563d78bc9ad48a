"""The assembled system, split into its free and held parts."""

from functools import cached_property

import numpy as np
from scipy import sparse

from framecli.analyses.matrices.system import StiffnessSystem
from framecli.elements.noise import cleaned, product, transformed
from framecli.model.arrays import Floats, Ints
from framecli.model.freedoms import component_lengths
from framecli.model.kinds import FORCES, FREEDOMS
from framecli.solver.assembly import scaled
from framecli.solver.constraints.conditions import support_rows


def support_labels(
    system: StiffnessSystem, support: Ints, component: Ints, names: tuple[str, ...]
) -> list[str]:
    """The names of some components of supports. A prime marks one along a skew support's axes."""
    supports, joints = system.model.supports, system.labels.joints
    return [
        f"{joints[supports.node[row]]}.{names[k]}" + ("'" if supports.skew[row] else "")
        for row, k in zip(support, component, strict=True)
    ]


class Partition:
    """All the freedoms as u = T u_f + H u_h + u_t.

    u_f are the unknowns, and u_h the held freedoms in their supports' axes. u_t is whatever else the
    settlements and the members that cannot stretch impose on tied freedoms, and is 0 without ties.
    """

    def __init__(self, system: StiffnessSystem) -> None:
        self.system, joints = system, system.structure.joints
        supports, is_active = system.model.supports, joints.active()
        self.shown = np.flatnonzero(is_active & (joints.dofs.joint < joints.first_body))

        support, component = np.nonzero(supports.fixed)
        lengths = component_lengths(system.model.typical_length)[component]
        directions = cleaned(scaled(support_rows(joints), 1 / lengths), 1 / lengths, system.lengths)
        acts = np.flatnonzero(abs(directions) @ is_active.astype(float))
        acts = acts[np.argsort(supports.node[support[acts]], kind="stable")]
        self._support, self._component, self.held_lengths = support[acts], component[acts], lengths[acts]
        self.directions = sparse.csr_array(directions[acts].T)  # H

    def held_labels(self, names: tuple[str, ...] = FREEDOMS) -> list[str]:
        return support_labels(self.system, self._support, self._component, names)

    @property
    def reaction_labels(self) -> list[str]:
        return self.held_labels(FORCES)

    @property
    def coupling(self) -> Floats:
        """The stiffness K_fh between the unknowns and the held freedoms."""
        return product(self.system.transform.T, self.system.assembled, self.directions).toarray()

    @property
    def held_stiffness(self) -> Floats:
        """The stiffness K_hh of the held freedoms."""
        return transformed(self.system.assembled, self.directions).toarray()

    @property
    def settlements(self) -> Floats:
        """The displacements u_h of the held freedoms, by case."""
        return self.system.loading.settlements[self._support, self._component]

    @cached_property
    def tied_displacements(self) -> Floats:
        """The displacements u_t that are imposed on tied freedoms, by case."""
        return self.system.fixed.imposed - self.directions @ self.settlements

    @property
    def free_loads(self) -> Floats:
        """The loads F_f on the unknowns, by case."""
        return self.system.forces(
            self.system.transform.T @ self._loads, self.system.lengths[self.system.unknowns]
        )

    @property
    def held_loads(self) -> Floats:
        """The loads F_h on the held freedoms, by case."""
        return self.system.forces(self.directions.T @ self._loads, self.held_lengths)

    @property
    def reactions(self) -> Floats:
        assert self.system.response is not None
        reactions = self.system.response.solution.reactions[self._support, self._component]
        return self.system.forces(reactions, self.held_lengths)

    @property
    def tie_forces(self) -> Floats:
        """What constraints and members that cannot deform bring to the held freedoms."""
        system, rigid = self.system, self.system.structure.equations.assembly.rigid_rows
        assert system.response is not None
        solution = system.response.solution
        beyond_fixed = (solution.forces - system.fixed.response.solution.forces)[rigid]
        forces = system.compatibility[rigid].T @ beyond_fixed - solution.held
        return system.forces(self.directions.T @ forces, self.held_lengths)

    @cached_property
    def _loads(self) -> Floats:
        return self.system.fixed.loads - self.system.assembled @ self.tied_displacements
