"""The initial conditions of the modal coordinates, from those that the deck gives at some freedoms.

Displacements take the static shape, as when a structure is pulled and let go. Velocities at point masses are
an impulse, which gives the point masses the least kinetic energy, so that the others start at rest. A member
cannot be struck at one point without infinite shear, so distributed mass follows in the static shape.
"""

from collections.abc import Mapping

import numpy as np

from framecli.analyses.dynamics.basis import ModalBasis
from framecli.analyses.dynamics.newton import SpringGivesWay, SpringIteration
from framecli.errors import DeckError, UnstableError, listing
from framecli.model.analyses.shapes import TOLERANCE
from framecli.model.analyses.time_history import TimeHistory
from framecli.model.arrays import Floats
from framecli.model.freedoms import PER_JOINT
from framecli.model.kinds import FREEDOMS
from framecli.model.model import Model

_RANK = 1e-9  # a smaller singular value is the rounding in the Ritz vectors, not a motion
_LOAD_STEPS = 100  # of the initial case: one spring's yielding can unload another
_MOST_MASSES = 100  # each costs a Ritz vector; with more, the impulse falls on the members' own mass too


def initial_freedoms(model: Model, analysis: TimeHistory) -> tuple[int, ...]:
    """The freedoms whose initial conditions the basis must be able to meet."""
    initial = analysis.initial
    return tuple({**initial.displacements, **initial.velocities, **_struck_masses(model, analysis)})


def initial_factors(
    basis: ModalBasis, name: str, analysis: TimeHistory, newton: SpringIteration | None
) -> Floats:
    """The spatial loads' factors before time 0: 1 on the initial case, and the pseudo-forces under it."""
    held, model = np.zeros(basis.modal_loads.shape[1]), basis.outputs.model
    held[:1] = analysis.initial.case is not None
    if newton and held.any():
        flexibility, own = basis.flexibility[basis.dashpots :], slice(-basis.springs, None)
        try:
            for share in np.linspace(0, 1, _LOAD_STEPS + 1)[1:]:
                pseudo = newton.step(share * flexibility @ held, flexibility[:, own])
        except SpringGivesWay as fault:
            raise UnstableError(
                f"analysis {name}: the structure cannot stand under the initial case "
                f"{analysis.initial.case}, because the spring at {fault.place} gives way",
                model.locate("analyses", name, "initial"),
            ) from None
        held[own] = pseudo
    return held


def initial_state(basis: ModalBasis, name: str, analysis: TimeHistory, held: Floats) -> Floats:
    """The modal displacements and velocities at time 0, (modes, 2). `held` is the `initial_factors`."""
    omegas, given = basis.omegas, analysis.initial.displacements
    static = np.divide(basis.modal_loads @ held, omegas**2, out=np.zeros_like(omegas), where=omegas > 0)
    displacements = _fitted(basis, given, omegas)
    velocities = _velocities(basis, analysis)
    _require_met(basis, name, "displacement", given, displacements)
    _require_met(basis, name, "velocity", analysis.initial.velocities, velocities)
    return np.column_stack([static + displacements, velocities])


def _is_impulse(model: Model, analysis: TimeHistory) -> bool:
    struck = list(analysis.initial.velocities)
    return bool(struck) and model.masses is not None and bool(model.masses.ravel()[struck].all())


def _struck_masses(model: Model, analysis: TimeHistory) -> dict[int, float]:
    """The point masses by freedom, where an impulse must tell them from the members' own mass."""
    if analysis.vibration.mass.lumped or model.masses is None or not _is_impulse(model, analysis):
        return {}
    masses = {
        k: mass
        for k, mass in enumerate(model.masses.ravel().tolist())
        if mass and k % PER_JOINT in model.freedoms
    }
    return masses if len(masses) <= _MOST_MASSES else {}


def _velocities(basis: ModalBasis, analysis: TimeHistory) -> Floats:
    model, omegas, given = basis.outputs.model, basis.omegas, analysis.initial.velocities
    masses = _struck_masses(model, analysis)
    if not masses or not len(omegas):
        impulse = analysis.vibration.mass.lumped or _is_impulse(model, analysis)
        return _fitted(basis, given, np.ones_like(omegas) if impulse else omegas)
    root_mass = np.sqrt(list(masses.values()))
    reach = np.array([basis.ordinates[freedom] for freedom in masses]) * root_mass[:, None]
    motions, sizes, _ = np.linalg.svd(reach, full_matrices=False)
    # What the point masses can do, each of unit energy.
    motions = motions[:, sizes > _RANK] / root_mass[:, None]
    rows = dict(zip(masses, motions, strict=True))
    named = np.array([rows.get(freedom, 0 * motions[0]) for freedom in given])
    speeds = motions @ np.linalg.pinv(named, _RANK) @ np.array(list(given.values()))
    return _fitted(basis, dict(zip(masses, speeds.tolist(), strict=True)), omegas)


def _conditions(basis: ModalBasis, given: Mapping[int, float]) -> tuple[Floats, Floats]:
    """The conditions on q, as a matrix (given, modes) and its right side, with rotations made lengths."""
    lengths = np.array([1.0 if freedom % PER_JOINT < 3 else basis.outputs.model.size for freedom in given])
    reach = np.array([basis.ordinates[freedom] for freedom in given]).reshape(len(given), len(basis.omegas))
    return reach * lengths[:, None], np.array(list(given.values())) * lengths


def _fitted(basis: ModalBasis, given: Mapping[int, float], weights: Floats) -> Floats:
    """The q that meets the given values with the least |weights * q|."""
    reach, values = _conditions(basis, given)
    free, fit = weights == 0, np.zeros_like(weights)
    if not values.any():
        return fit
    elastic, rigid = reach[:, ~free] / weights[~free], np.linalg.pinv(reach[:, free], _RANK)
    left, sizes, right = np.linalg.svd(elastic - reach[:, free] @ rigid @ elastic, full_matrices=False)
    kept = sizes > _RANK * np.abs(elastic).max(initial=0.0)
    fit[~free] = (values @ left[:, kept] / sizes[kept]) @ right[kept] / weights[~free]
    fit[free] = rigid @ (values - reach @ fit)
    return fit


def _require_met(basis: ModalBasis, name: str, noun: str, given: Mapping[int, float], state: Floats) -> None:
    (reach, values), model = _conditions(basis, given), basis.outputs.model
    allowed = TOLERANCE * np.abs(values).max(initial=0.0)
    missed = np.array(list(given))[np.abs(reach @ state - values) > allowed]
    if len(missed):
        where = listing(
            f"{model.nodes.names[k // PER_JOINT]} ({FREEDOMS[k % PER_JOINT]})" for k in missed.tolist()
        )
        raise DeckError(
            f"analysis {name}: the structure cannot start with the {noun} given at {where}: that is held "
            "by a support, moves no mass, or is tied to another of the values given",
            model.locate("analyses", name, "initial"),
        )
