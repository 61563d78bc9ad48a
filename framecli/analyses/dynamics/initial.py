"""The modes' displacements and velocities at time 0, from those that the deck gives at some freedoms."""

from collections.abc import Mapping

import numpy as np

from framecli.analyses.dynamics.basis import Basis
from framecli.errors import DeckError, listing
from framecli.model.analyses.time_history import TimeHistory
from framecli.model.arrays import Floats
from framecli.model.kinds import FREEDOMS
from framecli.model.model import Model

_RANK = 1e-9


def initial_state(basis: Basis, name: str, analysis: TimeHistory, held: Floats) -> Floats:
    """(modes, 2). `held` is the factors of the patterns that hold the structure until time 0.

    Displacements take the static shape, as when a structure is plucked. Velocities at concentrated masses
    take the least kinetic energy, as from a blow, so that other masses start at rest. A point of distributed
    mass cannot be struck alone, so there they take the static shape too.
    """
    model, initial, omegas = basis.outputs.model, analysis.initial, basis.omegas
    concentrated = analysis.vibration.mass.lumped or (
        model.masses is not None and bool(model.masses.ravel()[list(initial.velocities)].all())
    )
    static = np.divide(basis.drive @ held, omegas**2, out=np.zeros_like(omegas), where=omegas > 0)
    displacements = _fitted(basis, name, "displacement", initial.displacements, omegas)
    weights = np.ones_like(omegas) if concentrated else omegas
    return np.column_stack(
        [static + displacements, _fitted(basis, name, "velocity", initial.velocities, weights)]
    )


def _fitted(basis: Basis, name: str, noun: str, given: Mapping[int, float], weights: Floats) -> Floats:
    """The q that meets the given values with the least |weights * q|."""
    model, freedoms = basis.outputs.model, np.array(list(given), np.int64)
    lengths = np.where(freedoms % 6 < 3, 1.0, model.size)
    values = np.array(list(given.values())) * lengths
    if not values.any():
        return np.zeros_like(weights)
    reach = np.array([basis.probes[freedom] for freedom in given]) * lengths[:, None]
    free = weights == 0
    noise = _RANK * np.abs(reach[:, ~free] / weights[~free]).max(initial=0.0)
    rigid = np.linalg.pinv(reach[:, free], _RANK)
    beyond = np.eye(len(values)) - reach[:, free] @ rigid
    left, sizes, right = np.linalg.svd(beyond @ reach[:, ~free] / weights[~free], full_matrices=False)
    kept, fit = sizes > noise, np.zeros_like(weights)
    fit[~free] = (values @ left[:, kept] / sizes[kept]) @ right[kept] / weights[~free]
    fit[free] = rigid @ (values - reach @ fit)
    missed = np.abs(reach @ fit - values) > 1e-6 * np.abs(values).max()
    if missed.any():
        raise _unreachable(model, name, noun, freedoms[missed].tolist())
    return fit


def _unreachable(model: Model, name: str, noun: str, freedoms: list[int]) -> DeckError:
    where = listing(f"{model.nodes.names[freedom // 6]} ({FREEDOMS[freedom % 6]})" for freedom in freedoms)
    return DeckError(
        f"analysis {name}: the structure cannot start with the {noun} given at {where}: that is held by a "
        "support, moves no mass, or is tied to another of the values given",
        model.locate("analyses", name, "initial"),
    )
