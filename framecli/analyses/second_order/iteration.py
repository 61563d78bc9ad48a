"""The second-order iteration, for axial forces and displacements that agree with each other.

The displaced shape is the exact linear one plus a change x, and the geometric forces f = G(N) (linear + x)
act as further loads. Each pass takes N from the static response to the last f, and corrects x with a
factorisation of K + G that is renewed only when other bars go slack. Anderson acceleration speeds this up.
"""

from collections.abc import Mapping

import numpy as np
from scipy import sparse

from framecli.analyses.context import Context
from framecli.analyses.refinement.critical import overloaded
from framecli.analyses.refinement.discretisation import Discretisation
from framecli.analyses.refinement.prestress import Prestress, require_held, unbraced
from framecli.analyses.response import Response
from framecli.analyses.second_order.bars import BracedTangent
from framecli.elements.refinement import GeometricForces
from framecli.immutable import immutable
from framecli.model.arrays import Floats, no_indices
from framecli.solver.eigen.stiffness import StiffnessOperator
from framecli.solver.nonlinear.acceleration import Anderson
from framecli.solver.nonlinear.active_set import Unsettled
from framecli.solver.nonlinear.newton import equilibrium
from framecli.solver.nonlinear.problem import NoEquilibrium, NonlinearProblem, Tangent

_MOST_PASSES, _REFINEMENT_STEPS = 80, 2
_SETTLED = 1e-12  # the change in f, relative to the largest force


@immutable
class Equilibrium:
    """A converged second-order state."""

    response: Response
    prestress: Prestress  # the forces behind the geometric stiffness
    geometric: Mapping[int, GeometricForces]  # inside the elements, by family
    parts: Floats  # at which those are to be taken
    joint_loads: Floats  # (freedoms, 1): stand for the rest of the geometric forces
    iterations: int
    leans: bool  # it is unstable within the play of its slack bars, and has moved until some tighten


class Iteration:
    """The fixed-point iteration on one discretisation."""

    def __init__(
        self, context: Context, name: str, space: Discretisation, linear: Prestress, fixed: Prestress | None
    ) -> None:
        """With `fixed`, its axial forces are used throughout."""
        self._context, self._name, self._space = context, name, space
        self._linear, self._fixed, self._forces = linear, fixed, fixed or linear
        self._case = self._forces.case
        self._inside = {
            k: basis.geometric_forces(linear.elements[k], self._forces.elements[k])
            for k, basis in space.bases.items()
        }
        self._base, self._moved = np.zeros((space.size, 1)), linear.response.solution.displacements

        equations = space.structure.equations
        self._braced = BracedTangent(
            context, name, self._case, space, linear, self._unbalanced, self._geometric_stiffness
        )
        self._elastic = StiffnessOperator(equations, space.size)

        # Weights that make every entry of f a force.
        self._weights = np.full(space.parts, (equations.assembly.typical_flexibility or 1.0) ** -0.5)
        self._weights[: space.first_inner] = 1 / space.lengths(space.structure.model.size)

    def converge(self) -> Equilibrium:
        first = self._forces
        try:
            start = self.corrected(self._braced.start(), np.zeros((self._space.parts, 1)), Anderson(), 1)
            # Near the critical load the accelerated passes may fail to gain for a while, and then settle.
            last = equilibrium(start, None, _SETTLED, _MOST_PASSES, most_setbacks=_MOST_PASSES).state
        except (NoEquilibrium, Unsettled):
            raise overloaded(self._context, self._name, self._case) from None
        change = last.change
        self._braced.require_stable(change, self._shifted(first))
        # With the axial forces held: the recovery magnifies what is left unbalanced in a taut member.
        for _ in range(_REFINEMENT_STEPS):
            change = self._braced.corrected(change)
        return self._equilibrium(change, last.number)

    def corrected(self, change: Floats, resisting: Floats, mixer: Anderson, number: int) -> "_FixedPointPass":
        """A pass that starts from x and f. After the first, it takes its axial forces from them."""
        space, tangent = self._space, self._braced.tangent
        if number > 1 and not self._fixed:
            self._forces = Prestress(space.structure, self._response(resisting, change), self._forces.bodies)
            for k, inside in self._inside.items():
                inside.update(self._forces.elements[k], space.to_parts @ change)
        change = self._braced.balanced(change)
        if number == 1:
            change = self._rebased(change)
        if self._braced.tangent is not tangent:  # the passes so far had other bars slack
            mixer = Anderson()
        updated = self._geometric(change)
        return _FixedPointPass(self, mixer, number, change, updated, *self._step(resisting, updated))

    def _rebased(self, change: Floats) -> Floats:
        """Count x from here. In a taut member it all but cancels the linear shape, and later passes can make
        up for the rounding of that sum only if it is done once."""
        space, parts = self._space, self._space.to_parts @ change
        for inside in self._inside.values():
            inside.rebase(parts)
        self._base, self._moved = self._base + change, self._moved + parts[: space.freedoms]
        self._braced.rebase(change)
        return np.zeros_like(change)

    def _unbalanced(self, change: Floats) -> Floats:
        return -self._elastic.times(self._base + change) - self._space.to_parts.T @ self._geometric(change)

    def _step(self, before: Floats, after: Floats) -> tuple[Floats, float]:
        """The change in f as forces, and its size relative to the largest force."""
        step = self._weights * (after - before)[:, 0]
        size = max(self._linear.force, np.abs(self._weights * after[:, 0]).max())
        return step, float(np.abs(step).max() / (size or 1.0))

    def _shifted(self, first: Prestress) -> bool:
        """Whether the forces may differ from those under which the tangent was found stable."""
        changed = any(inside.changed_by() > self._linear.noise for inside in self._inside.values())
        return changed or bool(first.on_joints or self._forces.on_joints)

    def _geometric(self, change: Floats) -> Floats:
        """The geometric forces f, as (parts, 1)."""
        space, parts = self._space, self._space.to_parts @ change
        resisting = np.zeros_like(parts)
        resisting[: space.freedoms] = self._forces.joint_forces(self._moved + parts[: space.freedoms])
        for inside in self._inside.values():
            inside.add_to(resisting, parts)
        return resisting

    def _response(self, resisting: Floats, change: Floats) -> Response:
        if not (self._linear.force or resisting.any()):
            # The structure follows imposed strains freely. Solving again would only bring back rounding.
            return self._linear.response
        response = self._space.response(resisting, self._braced.loading(change))
        for k, inside in self._inside.items():
            inside.add_inner_motion(response.elements[k], self._space.to_parts @ (self._base + change))
        return response

    def _geometric_stiffness(self) -> sparse.csr_array:
        """The matrix G on the coordinates. Raises if it acts on a mechanism."""
        space, place = self._space, self._context.model.locate("analyses", self._name)
        matrix = self._forces.matrix(
            space, (m for inside in self._inside.values() for m in inside.matrices())
        )
        require_held(space, matrix, self._case, place)
        geometric = space.reduce(matrix)
        if (driven := self._elastic.split(self._elastic.free, geometric)[1]).size:
            raise unbraced(space.structure, driven, no_indices(), self._case, place)
        return geometric

    def _equilibrium(self, change: Floats, passes: int) -> Equilibrium:
        space, resisting = self._space, self._geometric(change)
        response = self._response(resisting, change)
        forces = self._fixed or Prestress(space.structure, response, self._forces.bodies)
        for k, inside in () if self._fixed else self._inside.items():
            inside.complete(forces.elements[k], space.to_parts @ change)
        return Equilibrium(
            response,
            forces,
            self._inside,
            space.to_parts @ change,
            -resisting[: space.freedoms],
            passes,
            self._braced.leans,
        )


@immutable
class _FixedPointPass(NonlinearProblem):
    """One pass, as the driver sees it. The unknowns are x and f, and the residual is the change in f.

    The iteration holds the axial forces of the last pass alone, so the passes only go forward.
    """

    iteration: Iteration
    mixer: Anderson
    number: int
    change: Floats
    resisting: Floats
    misfit: Floats
    relative_misfit: float

    @property
    def residual(self) -> Floats:
        return self.misfit

    @property
    def error(self) -> float:
        return self.relative_misfit

    def linearised(self, damping: float) -> Tangent:
        here = np.vstack([self.change, self.resisting])
        onward = here if self.number == 1 else self.mixer.next(here, self.misfit)
        return Tangent(onward - here)

    def moved(self, step: Floats, rise: float = 0.0, share: float = 1.0) -> "_FixedPointPass":
        change, resisting = np.split(share * step, [len(self.change)])
        return self.iteration.corrected(
            self.change + change, self.resisting + resisting, self.mixer, self.number + 1
        )
