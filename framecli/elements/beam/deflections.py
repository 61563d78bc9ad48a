"""The table `deflections`: how far each member moves from the line between its displaced ends."""

import numpy as np

from framecli.elements.beam.recovery import NOISE, curves_of
from framecli.elements.beam.state import BeamState
from framecli.elements.chord import from_chord
from framecli.elements.family import JointResults
from framecli.model.diagrams import COMPONENTS, Curves
from framecli.model.extremes import EXTREMES, extremes
from framecli.model.model import Model
from framecli.model.multi_case import MultiCaseTable, extremes_table


def table(state: BeamState, joints: JointResults) -> MultiCaseTable | None:
    model, names = state.model, across(state.model)
    if not model.members.names:
        return None
    values = np.zeros((len(state.load_size), len(model.members.names), len(names), len(EXTREMES)))
    travel = np.abs(joints.displacements[:, :3]).max(axis=(0, 1))
    for batch, columns, fields, _ in state.fields():
        curves = curves_of(batch.line, fields)
        own = deflection_curves(model, curves)
        size = np.maximum(travel[columns], np.abs(own.coefficients).max(axis=(0, 1, 2)))
        found = extremes(own, np.tile(NOISE * size, (len(names), 1)))
        found[:, :, ::2] *= np.abs(found[:, :, ::2]) > NOISE * size
        values[columns, curves.members] = np.moveaxis(found, -1, 0) + 0.0
    return extremes_table(model.members.names, dict.fromkeys(names, "displacement"), values)


def across(model: Model) -> tuple[str, ...]:
    """The deflections across a member that the model's type has."""
    return tuple(COMPONENTS[c] for c in model.type.along if COMPONENTS[c] in ("dy", "dz"))


def deflection_curves(model: Model, curves: Curves) -> Curves:
    """The deflections `across` the members, measured from their chords."""
    return from_chord(model.geometry, curves).only([COMPONENTS.index(name) for name in across(model)])
