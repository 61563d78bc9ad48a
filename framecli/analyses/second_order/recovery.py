"""A second-order equilibrium as the results of a case: static ones, with the geometric forces as loads."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from framecli.analyses.response import Response
from framecli.analyses.second_order.iteration import Equilibrium
from framecli.analyses.static import case_results
from framecli.analyses.structure import Structure
from framecli.elements.family import FurtherForces, MatrixForces
from framecli.model.arrays import Floats
from framecli.model.kinds import FORCES
from framecli.model.results import CaseResult, Checks


def displaced_case(
    structure: Structure, state: Equilibrium, stations: int | None, requested: Sequence[str] = ()
) -> CaseResult:
    (case,) = case_results(structure, displaced_response(structure, state), stations, requested).values()
    on_bodies = _on_joints(structure, state)[structure.joints.first_body :, 3:]
    return replace(case, checks=_moved_to_applied(case.checks, on_bodies.sum(axis=0)))


def displaced_response(structure: Structure, state: Equilibrium) -> Response:
    """The response with the geometric forces among its loads."""
    response, bodies = state.response, structure.joints.first_body
    # The second-order moment is found afresh from the results, not from the loads that produced them, so that
    # the check fails unless the two agree.
    on_joints = _on_joints(structure, state)
    levered = np.cross(structure.joints.xyz - structure.model.centre, on_joints[:, :3])
    moment, elements = on_joints[:bodies, 3:].sum(axis=0) + levered.sum(axis=0), list(response.elements)
    for k, forces in state.geometric.items():
        own = state.prestress.elements[k] if state.prestress.response is response else None
        elements[k], more = forces.displaced(elements[k], state.parts, own)
        moment += more
    loading = replace(
        response.loading,
        nodal=response.loading.nodal + state.joint_loads,
        resultant=response.loading.resultant + np.append(np.zeros(3), moment)[:, None],
    )
    further = tuple(
        FurtherForces(geometric=MatrixForces(own.matrices, response.solution.displacements))
        for own in state.prestress.elements
    )
    return replace(response, loading=loading, elements=tuple(elements), further=further)


def _on_joints(structure: Structure, state: Equilibrium) -> Floats:
    """The geometric forces (joints, 6) that act straight on the joints."""
    return structure.dofs.by_joint(-state.prestress.joint_forces(state.response.solution.displacements)[:, 0])


def _moved_to_applied(checks: Checks, moment: Floats) -> Checks:
    """The checks with the couples on rigid bodies moved from the reactions to the applied loads."""
    shift = dict(zip(FORCES[3:], moment.tolist(), strict=True))
    applied = {key: value + shift.get(key, 0.0) for key, value in checks.applied.items()}
    reacted = {key: value - shift.get(key, 0.0) for key, value in checks.reacted.items()}
    return replace(checks, applied=applied, reacted=reacted)
