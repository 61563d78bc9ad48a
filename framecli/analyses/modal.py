"""Natural frequencies, mode shapes and effective masses."""

from functools import partial

import numpy as np

from framecli.analyses.context import Context
from framecli.analyses.refined.roots import shape_tables
from framecli.analyses.refined.vibration import natural_modes
from framecli.errors import Problem
from framecli.model.analyses.modal import Modal, ModalResult
from framecli.model.analyses.shapes import Shapes


def run(context: Context, name: str, analysis: Modal) -> ModalResult:
    modes, model = natural_modes(context, name, analysis), context.model
    system, found = modes.system, len(modes.omegas)
    if found < analysis.modes:
        fact = {0: "no mass is free to move, so there are no modes", 1: "only 1 mode exists"}
        message = f"{fact.get(found, f'only {found} modes exist')} of the {analysis.modes} asked for"
        context.warn(
            Problem(f"analysis {name}: {message if found else fact[0]}", model.locate("analyses", name))
        )

    # A mass-normalised shape moves somewhere by at least about this much.
    size = np.full(found, 1 / np.sqrt(system.total_mass.max() or np.inf))
    tables = shape_tables(context.structure, system.displacements(modes.vectors), size)
    participation = modes.participation
    participation = np.where(participation**2 > 1e-18 * system.total_mass[:, None], participation, 0.0)
    axes = {"xyz"[axis]: axis for axis in model.freedoms if axis < 3}
    return ModalResult(
        modes.omegas,
        Shapes(tables, partial(system.space.diagrams, modes.vectors)),
        {key: participation[axis] for key, axis in axes.items()},
        {key: float(system.total_mass[axis]) for key, axis in axes.items()},
        {key: float(system.free_mass[axis]) for key, axis in axes.items()},
        modes.checks,
    )
