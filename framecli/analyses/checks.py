"""Equilibrium and energy, checked on the results themselves against the loads as the deck states them."""

import numpy as np

from framecli.analyses.response import Response
from framecli.analyses.structure import Structure
from framecli.elements.balance import RESTRAINED_SHARE, Balance
from framecli.elements.family import JointResults
from framecli.model.arrays import Floats, above_noise, largest_size
from framecli.model.freedoms import ALL_COMPONENTS, component_lengths, largest_component
from framecli.model.kinds import FORCES
from framecli.model.model import Model
from framecli.model.results import Checks

TOLERANCE = 1e-6
_SHOWN_AS_ZERO = 1e-13  # of the largest force: the rounding of a sum of many


def static_checks(
    structure: Structure, response: Response, joints: JointResults, balance: Balance
) -> list[Checks]:
    """The checks of each column, once the families have entered their terms in `balance`."""
    model, loading, lengths = structure.model, response.loading, component_lengths(structure.model.size)
    reacted = balance.foundation + balance.resultant(model.nodes.xyz[model.supports.node], joints.reactions)
    if (held := held_outside(structure, response)) is not None:
        reacted += balance.resultant(structure.joints.xyz, held)

    internal = np.maximum(joints.force, balance.force)
    force = np.max([loading.size, RESTRAINED_SHARE * response.solution.restrained, internal], axis=0)
    # Round a ring, all but the axial components cancel by themselves.
    summed = np.isin(ALL_COMPONENTS, model.type.resultants) | (not model.type.axisymmetric)
    misfit = (
        np.maximum(np.abs(loading.resultant + reacted) * summed[:, None], balance.unbalanced)
        / lengths[:, None]
    )
    residuals = {
        "force": ratio(misfit[:3].max(axis=0), force),
        "moment": ratio(misfit[3:].max(axis=0), force),
        "joints": _joint_residual(
            structure, response, joints, np.maximum(RESTRAINED_SHARE * force, internal)
        ),
        "energy": _energy_residual(structure, response, balance, force),
    }
    return reported_checks(model, loading.resultant, reacted, force, residuals)


def reported_checks(
    model: Model, applied: Floats, reacted: Floats, force: Floats, residuals: dict[str, Floats]
) -> list[Checks]:
    """The checks of each column, from resultants (6, columns) about the model's centre."""
    shown = [_about_origin(model, values, force) for values in (applied, reacted)]
    names = {component: FORCES[component] for component in model.type.resultants}
    return [
        Checks(
            {name: shown[0][component][column] for component, name in names.items()},
            {name: shown[1][component][column] for component, name in names.items()},
            **{name: float(values[column]) for name, values in residuals.items()},
            tolerance=TOLERANCE,
            size=float(force[column]),
        )
        for column in range(len(force))
    ]


def held_outside(structure: Structure, response: Response) -> Floats | None:
    """What acts on the structure beside the supports: freedoms that the deck drops, and constraints that are
    no whole rigid body, such as equal displacements of distant nodes."""
    model, held = structure.model, structure.dofs.by_joint(response.solution.held)
    outside = np.zeros(held.shape[:2], bool)
    outside[: len(model.nodes.xyz), [c for c in model.type.freedoms if c not in model.freedoms]] = True
    for constraint in model.constraints:
        outside[np.ix_(constraint.nodes, constraint.freedoms)] = True
    return held * outside[..., None] if outside.any() else None


def _joint_residual(structure: Structure, response: Response, joints: JointResults, force: Floats) -> Floats:
    """What the loads, the reactions and the elements' recovered forces leave unbalanced at any joint."""
    nodal, dofs = response.loading.nodal, structure.dofs
    unbalanced = nodal.copy()
    dofs.by_joint(unbalanced)[structure.model.supports.node] += joints.reactions
    for state in response.elements:
        state.subtract_internal_forces(unbalanced)
    # A constraint's forces do no work on the motions that it allows, so they drop out here.
    left = largest_size(structure.equations.freedoms.constrained.T @ unbalanced)
    load = largest_component(dofs.by_joint(nodal), 1 / component_lengths(structure.model.size))
    return ratio(left, np.maximum(force, load))


def _energy_residual(structure: Structure, response: Response, balance: Balance, force: Floats) -> Floats:
    """Clapeyron's theorem, with the work at the joints and supports added to the elements' terms."""
    loading = response.loading
    solution = response.solution
    springs = structure.model.supports.springs[..., None]
    balance.add_work(loading.nodal * solution.displacements)
    balance.add_work(solution.reactions * loading.settlements)
    balance.add_work(-(solution.reactions**2) / np.where(springs > 0, springs, np.inf))
    # Where the forces or the displacements are mere rounding, so is the work.
    travel = largest_component(response.displacements, component_lengths(structure.model.size))
    travel = (
        np.maximum(travel, balance.displacement) + force * structure.equations.assembly.typical_flexibility
    )
    floor = RESTRAINED_SHARE * (force + solution.restrained) * travel
    return ratio(np.abs(balance.surplus), balance.turnover + floor)


def _about_origin(model: Model, resultant: Floats, force: Floats) -> list[list[float]]:
    """A resultant moved from the model's centre to the origin, with rounding error shown as 0."""
    noise = _SHOWN_AS_ZERO * force
    resultant = above_noise(resultant, noise * component_lengths(model.size)[:, None])
    moment = resultant[3:] + np.cross(model.centre, resultant[:3], axis=0)
    moment = above_noise(moment, noise * (model.size + np.abs(model.centre).max()))
    return np.concatenate([resultant[:3], moment]).tolist()


def ratio(residual: Floats | float, size: Floats | float) -> Floats:
    """A relative residual. One that is no number must fail, and must still be valid JSON."""
    share = residual / np.where(size == 0, 1.0, size)
    return np.where(np.isfinite(share), share, 1.0)


def worst_ratio(residual: Floats | float, size: Floats | float) -> float:
    return float(ratio(residual, size).max(initial=0.0))
