"""The solver's equations in the deck's units, on named freedoms."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from framecli.analyses.contact.states import in_full_contact
from framecli.analyses.context import Context
from framecli.analyses.matrices.labels import FreedomLabels
from framecli.analyses.response import Response
from framecli.analyses.static import static_response
from framecli.elements.noise import cleaned, product, symmetric, transformed
from framecli.errors import Problem, listing
from framecli.model.arrays import Floats
from framecli.model.model import Model
from framecli.model.results.parts import Verdict, residual_verdict
from framecli.solver.assembly import scaled

_TOLERANCE = 1e-6  # of the checks, as for a load case


def default_cases(model: Model) -> list[str]:
    return [name for name in model.loads.names if name not in model.options.on_request]


class StiffnessSystem:
    """K u = f on the unknowns, and the way back to all the freedoms: transform @ u + imposed.

    The solver scales each unknown to a length; here a rotation is in radians. Cases are the last axis.
    """

    def __init__(self, context: Context, cases: Sequence[str], solve: bool) -> None:
        context = in_full_contact(context)
        self.structure = structure = context.structure
        self.model, self.cases, self.lengths = structure.model, tuple(cases), structure.dofs.lengths
        self.labels = FreedomLabels(structure.joints)
        freedoms, assembly = structure.equations.freedoms, structure.equations.assembly
        self.unknowns = freedoms.freedom
        transform = scaled(freedoms.transform, columns=self.lengths[self.unknowns])
        self.transform = cleaned(transform, 1 / self.lengths, self.lengths[self.unknowns])
        row_sizes = 1 / np.where(assembly.scale > 0, assembly.scale, 1.0)
        self.compatibility = cleaned(assembly.deformation, row_sizes, self.lengths)
        self.basic_stiffness = symmetric(assembly.stiffness)

        self.response: Response | None = None
        if solve and cases:
            self.response, warnings = static_response(structure, cases)
            context.warn(*warnings)
            self.loading = self.response.loading  # with the gaps of slack bars
        else:
            self.loading = structure.loading(cases) if cases else structure.unloaded(1)
        self.fixed = structure.fixed_ends(self.loading)

    @cached_property
    def freedoms(self) -> list[str]:
        return self.labels.of(self.unknowns)

    @cached_property
    def stiffness(self) -> sparse.csr_array:
        return transformed(self.basic_stiffness, product(self.compatibility, self.transform))

    @cached_property
    def assembled(self) -> sparse.csr_array:
        """The stiffness on all the freedoms, before any is held or tied."""
        return transformed(self.basic_stiffness, self.compatibility)

    @cached_property
    def loads(self) -> Floats:
        """The loads on the unknowns, less the forces that impose any displacements."""
        loads = self.transform.T @ (self.fixed.loads - self.assembled @ self.fixed.imposed)
        return self.forces(loads, self.lengths[self.unknowns])

    def forces(self, values: Floats, lengths: Floats) -> Floats:
        """Forces by case, without their noise. Each row's length makes a moment of a force."""
        return cleaned(values, lengths, self._force_size)[:, : len(self.cases)]

    def motions(self, values: Floats, lengths: Floats) -> Floats:
        """Displacements by case, without their noise."""
        moved = self.response.solution.displacements if self.response else self.fixed.imposed
        size = np.abs(moved * self.lengths[:, None]).max(axis=0)
        return cleaned(values, 1 / lengths, size)[:, : len(self.cases)]

    @cached_property
    def _force_size(self) -> Floats:
        terms = np.abs(self.fixed.loads) + abs(self.assembled) @ np.abs(self.fixed.imposed)
        largest = (terms / self.lengths[:, None]).max(axis=0)
        return np.max([largest, self.loading.size, self.fixed.response.solution.restrained], axis=0)

    def verdict(self) -> Verdict:
        """Whether the solver's displacements satisfy these equations."""
        residuals = {}
        if self.response:
            lengths = self.lengths[self.unknowns, None]
            moved = self.response.solution.displacements[self.unknowns]
            error = (np.abs(self.stiffness @ moved - self.loads) / lengths).max(axis=0, initial=0.0)
            terms = (abs(self.stiffness) @ np.abs(moved) / lengths).max(axis=0, initial=0.0)
            size = np.maximum(terms, self._force_size)
            residuals["equations"] = float((error / np.where(size > 0, size, 1.0)).max())
        own = self.structure.equations.stiffness()
        difference = scaled(self.stiffness, *[1 / self.lengths[self.unknowns]] * 2) - own
        largest = np.abs(own.data).max(initial=0.0) or 1.0
        residuals["stiffness"] = float(np.abs(difference.data).max(initial=0.0) / largest)
        return residual_verdict(all(r <= _TOLERANCE for r in residuals.values()), residuals, _TOLERANCE)

    def caveats(self) -> list[Problem]:
        """Warnings of what one linear system cannot say about this model."""
        model, found = self.model, []
        if self.structure.has_one_way:
            slack = "a slack one has, among a case's loads, the lack of fit that cancels its force"
            message = (
                f"the stiffness matrices count one-way bar {listing(self.structure.one_way.names)} as "
                f"working both ways{f'; {slack}' if self.response else ''}"
            )
            found.append(Problem(message, model.locate("members", self.structure.one_way.names[0])))
        if model.contact_parts:
            message = (
                f"the stiffness matrices count {model.contact_parts} as in contact, and working both ways"
            )
            found.append(Problem(message, model.locate()))
        linear = [name for name in self.cases if name in model.options.linear_cases]
        if linear and model.has_linear_form:
            message = (
                f"the stiffness matrices have the links' own springs, but {listing(linear)} should have "
                "their `linear` ones; for those, choose only what is in `options.linear_cases`"
            )
            found.append(Problem(message, model.locate("options", "linear_cases")))
        if not all(spring.law.straight for spring in model.nonlinear_springs):
            message = "the stiffness matrices take each nonlinear spring at its first slope"
            found.append(Problem(message, model.locate("supports")))
        return found
