"""The structure's linear equations: factorised once, and solved for any number of load cases."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from framecli.elements.block import Block
from framecli.errors import ConvergenceError, DeckError
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, largest_size, mix, zeros_by_column
from framecli.model.freedoms import PER_JOINT
from framecli.solver.assembly import Assembly
from framecli.solver.constraints.conditions import support_springs
from framecli.solver.constraints.reduction import ConstrainedFreedoms
from framecli.solver.joints import Joints
from framecli.solver.linear.factorisation import MOST_DENSE
from framecli.solver.linear.scaling import Factor, scaled_factor
from framecli.solver.mechanisms import Mechanisms, find_mechanisms, without_mechanisms

# The scaled stiffness of a mechanism has an eigenvalue of rounding size, about 1e-16. Above this there is
# none; below it the geometry decides, and a sound structure is merely ill-conditioned.
SUSPECT = 1e-12
_MOST_REFINEMENTS = 40
# Of the unknowns. Refinement ends once the error left, or the last step, is no more than rounding.
_ERROR_LEFT, _LAST_STEP = 1e-16, 1e-13
_STALLED = 0.7  # a step that keeps more of the last one's size than this has stopped converging
_GOOD_ENOUGH = 1e-6  # for a stalled step: the limit of the checks
_FORCE_ROUNDING = 1e-14  # of the forces that meet at a joint, summed over its elements
_LEAST_DIAGONAL = 1e-12  # of the stiffest direction at a joint: a smaller entry may be mere rounding
_FEW_CASES = 8  # for more, the extra passes of refinement cost what a single-precision factor saves


@immutable
class Solution:
    """The displacements and forces of some load cases, which are the last axis of every array."""

    displacements: Floats  # (freedoms,)
    forces: Floats  # (basic forces,)
    reactions: Floats  # (supports, 6) in the supports' axes, springs included
    held: Floats  # (freedoms,): the forces of the constraints, and of the freedoms that the deck drops
    restrained: Floats  # the largest force with the joints held: it sets the size of rounding error

    def combined(self, factors: Floats) -> "Solution":
        linear = (self.displacements, self.forces, self.reactions, self.held)
        displacements, forces, reactions, held = (mix(values, factors) for values in linear)
        return Solution(displacements, forces, reactions, held, self.restrained @ np.abs(factors))

    @classmethod
    def joined(cls, parts: Iterable["Solution"], cases: int) -> "Solution":
        """So many cases, from consecutive parts that need never be held all at once."""
        whole, start = dict[str, Floats](), 0
        for part in parts:
            stop = start + len(part.restrained)
            for name, values in vars(part).items():
                if name not in whole:
                    whole[name] = zeros_by_column(*values.shape[:-1], cases)
                whole[name][..., start:stop] = values
            start = stop
        return cls(**whole)


class Equations:
    """The stiffness equations B^T D B u = loads, on the unknowns that the conditions leave."""

    def __init__(self, joints: Joints, blocks: Sequence[Block], solver: str = "auto") -> None:
        """The supports' springs become one more block, the last."""
        model = joints.model
        self.joints, self.solver = joints, solver
        springs = support_springs(model.supports, model.typical_length)
        self.assembly = Assembly([*blocks, springs], joints.dofs)
        self._springs = len(blocks)
        self.freedoms = ConstrainedFreedoms(joints, self.assembly)
        self.unknowns = len(self.freedoms.freedom)
        if solver == "dense" and self.unknowns > MOST_DENSE:
            message = f"the dense solver takes {MOST_DENSE} unknowns at most, not {self.unknowns}"
            raise DeckError(f"{message}; use --solver sparse", model.locate())
        self._deformation = self.assembly.deformation @ self.freedoms.transform
        self._to_unknowns = self.freedoms.transform.T

        self._cases_solved = 0
        few_solutions = len(model.loads.cases) <= _FEW_CASES and not model.analyses
        self._factor = self._factorise(np.ones(self.unknowns, bool), rough=few_solutions)
        self._is_factorised = True
        self.mechanisms = Mechanisms(0, np.zeros((self.unknowns, 0)))
        if self._factor is None or self._factor.softest < SUSPECT:
            self.mechanisms = find_mechanisms(self.freedoms.kinematics, solver, self.freedoms.joint)
        if self.mechanisms.count:
            self._factor = None

    def __getstate__(self) -> dict[str, object]:
        """All but the factor, which is large and cannot be pickled. It is made again if needed."""
        return {**vars(self), "_factor": None, "_is_factorised": False}

    def release_factor(self) -> None:
        """Frees the memory of the factor, which is made again if needed."""
        self._factor, self._is_factorised = None, False

    def stiffness(self) -> sparse.csr_array:
        """The stiffness matrix on the unknowns."""
        return sparse.csr_array(self._deformation.T) @ (self.assembly.stiffness @ self._deformation)

    @property
    def indeterminacy(self) -> int:
        """The degree of static indeterminacy."""
        repeated = self.freedoms.supports.elimination.redundancy if self.freedoms.supports else 0
        balanced = self.freedoms.joint_unknowns - self.mechanisms.count
        return int(np.count_nonzero(self.assembly.scale)) + repeated - balanced

    @cached_property
    def mechanism_motions(self) -> Floats:
        """The mechanisms as motions (freedoms, vectors), scaled to lengths."""
        return self.joints.dofs.lengths[:, None] * (self.freedoms.transform @ self.mechanisms.basis)

    @property
    def factor(self) -> Factor:
        """The factorised stiffness, in double precision."""
        if self._factor and self._factor.is_rough:
            self.release_factor()
        return self.rough_factor

    @property
    def rough_factor(self) -> Factor:
        """The factorised stiffness, in either precision. One unknown is held for each mechanism."""
        if self._factor is None and self.mechanisms.count:
            from scipy.linalg import qr  # slow to import, and seldom needed

            held = qr(self.mechanisms.basis.T, mode="r", pivoting=True)[1][: self.mechanisms.count]
            self._factor = self._factorise(~np.isin(np.arange(self.unknowns), held))
        elif not self._is_factorised:
            self._factor = self._factorise(np.ones(self.unknowns, bool))
        self._is_factorised = True
        if self._factor is None:
            raise self._lost()
        return self._factor

    def imposed(self, initial: Floats, settlements: Floats) -> tuple[Floats, Floats]:
        """The displacements with every unknown at 0, and the initial deformations with the springs' own."""
        initial = initial.copy()
        self.assembly.part(self._springs, initial)[:] = settlements
        return self.freedoms.imposed(settlements, initial), initial

    @property
    def spring_rows(self) -> slice:
        """The basic forces of the supports' springs."""
        return self.assembly.rows(self._springs)

    def solve(
        self,
        loads: Floats,
        initial: Floats | None = None,
        settlements: Floats | None = None,
        unknowns: Floats | None = None,
    ) -> Solution:
        """The solution under `loads` (freedoms, cases), which must do no work on a mechanism, `initial`
        deformations (basic forces, cases), and `settlements` (supports, 6, cases) in the supports' axes.

        Where the `unknowns` come from other equations, such as those of motion, this only finds the forces.
        """
        assembly, cases = self.assembly, loads.shape[1]
        initial = np.zeros((len(assembly.scale), cases)) if initial is None else initial
        if settlements is None:
            settlements = np.zeros((len(self.joints.model.supports), PER_JOINT, cases))
        displacements, initial = self.imposed(initial, settlements)
        forces, restrained = np.zeros(initial.shape), np.zeros(cases)
        if displacements.any() or initial.any():
            forces = assembly.stiffness @ (assembly.deformation @ displacements - initial)
            restrained = assembly.largest_force(forces)

        if unknowns is not None:
            forces += assembly.stiffness @ (self._deformation @ unknowns)
            displacements += self.freedoms.transform @ unknowns
        else:
            displacements += self.freedoms.transform @ self._refined(loads, forces)
            if self.mechanisms.count:
                dofs, motions = self.joints.dofs, self.mechanism_motions
                lengths = dofs.lengths[:, None]
                at_nodes = dofs.is_translation & (dofs.joint < self.joints.nodes)
                displacements = without_mechanisms(displacements * lengths, motions, at_nodes)
                displacements /= lengths
        if self.freedoms.rigid:
            forces[assembly.rigid_rows] = self.freedoms.rigid_forces(loads - assembly.deformation.T @ forces)
        reactions, unbalanced = self.freedoms.reactions(loads - assembly.deformation.T @ forces)
        return Solution(
            displacements, forces, reactions - assembly.part(self._springs, forces), -unbalanced, restrained
        )

    @property
    def shares_rigid_forces(self) -> bool:
        """Whether equilibrium leaves some forces of the rigid rows open."""
        return bool(self.freedoms.rigid and self.freedoms.rigid.elimination.redundancy)

    def shared(self, solution: Solution, stretch: Floats) -> Solution:
        """Add the self-stress that makes `stretch`, the rigid rows' deformations if elastic, compatible."""
        change = np.zeros_like(solution.forces)
        change[self.assembly.rigid_rows] = self.freedoms.rigid_forces(np.zeros_like(solution.held), stretch)
        reactions, unbalanced = self.freedoms.reactions(-(self.assembly.deformation.T @ change))
        forces, held = solution.forces + change, solution.held - unbalanced
        return replace(solution, forces=forces, reactions=solution.reactions + reactions, held=held)

    def _refined(self, loads: Floats, forces: Floats) -> Floats:
        """The unknowns by iterative refinement (Wilkinson, 1963), with `forces` updated in place.

        The forces are summed step by step and never taken from the total displacements, in which a stiff
        member's deformation would be lost. So each pass wins back what the conditioning cost the last.
        """
        solve, external = self._factor_for(loads.shape[1]).solve, self._to_unknowns @ loads
        unbalanced = external - self._deformation.T @ forces
        rounding = self._rounding(loads, forces)
        moves = (np.abs(unbalanced) > rounding).any(axis=0)
        unknowns, previous = np.zeros_like(external), None
        for _ in range(_MOST_REFINEMENTS):
            step = solve(unbalanced * moves)
            unknowns += step
            forces += self.assembly.stiffness @ (self._deformation @ step)
            size, total = largest_size(step), largest_size(unknowns)
            if previous is not None:
                # The error left is this step times the rate at which the steps shrink.
                done = (size * size <= _ERROR_LEFT * total * previous) | (size <= _LAST_STEP * total)
                if done.all():
                    return unknowns
                if np.all(done | (size > _STALLED * previous)):
                    break
            previous, unbalanced = size, external - self._deformation.T @ forces
        # Where the loads all but cancel, the steps stall at the rounding of the forces, and that is no fault.
        balanced = np.abs(unbalanced).max(axis=0) <= self._rounding(loads, forces).max(axis=0)
        if np.all(balanced | (size <= _GOOD_ENOUGH * total)):
            return unknowns
        raise self._lost()

    def _factor_for(self, cases: int) -> Factor:
        """The factor for some more cases. An iteration that keeps asking soon gets double precision."""
        self._cases_solved += cases
        return self.rough_factor if self._cases_solved <= _FEW_CASES else self.factor

    def _rounding(self, loads: Floats, forces: Floats) -> Floats:
        """What rounding may leave (unknowns, cases) of the forces that meet at each joint."""
        terms = np.abs(loads) + (abs(self.assembly.deformation).T @ np.abs(forces) if forces.any() else 0.0)
        dofs = self.joints.dofs
        largest = dofs.largest_by_joint(terms / dofs.lengths[:, None])[dofs.joint]
        return _FORCE_ROUNDING * (abs(self._to_unknowns) @ (largest * dofs.lengths[:, None]))

    def _factorise(self, free: Bools, rough: bool = False) -> Factor | None:
        squares = self.joints.dofs.lengths**2
        own = self.assembly.deformation.power(2).T @ self.assembly.stiffness.diagonal() / squares
        nearby = self.joints.dofs.largest_by_vector(own) * squares
        floor = _LEAST_DIAGONAL * (self._to_unknowns.power(2) @ nearby)
        return scaled_factor(self.stiffness(), floor, free, self.solver, self.freedoms.joint, rough)

    def _lost(self) -> ConvergenceError:
        weakest = self._factor.weakest if self._factor else int(self.stiffness().diagonal().argmax())
        joint = int(self.freedoms.joint[weakest])
        return ConvergenceError(
            f"the equations are too ill-conditioned to solve, worst at {self.joints.describe(joint)}: the "
            "structure is all but a mechanism there, or some stiffness is about 1e16 times another; "
            "model stiff parts with rigid_ends, `axial: false` or a rigid constraint",
            self.joints.locate(joint),
        )
