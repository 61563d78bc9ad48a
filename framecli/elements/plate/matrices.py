"""The mass and the geometric stiffness of a batch of cells, placed on the freedoms of its joints."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from framecli.elements.block import ElementMatrices
from framecli.elements.plate.actions import PlateAction, translations
from framecli.elements.plate.batch import PlateBatch
from framecli.elements.plate.free_bodies import CellMatrices
from framecli.model.analyses.modal import MassSource
from framecli.model.arrays import Floats
from framecli.model.freedoms import ROTATIONS, joint_freedoms
from framecli.model.model import Model

if TYPE_CHECKING:
    from framecli.elements.deformed import QuadraticStrain


def on_translations(
    model: Model, cells: PlateBatch, matrices: Floats, axes: Sequence[int] = (0, 1, 2)
) -> list[ElementMatrices]:
    """The same matrices (cells, corners, corners) along each of some axes."""
    return [
        CellMatrices(cells, joint_freedoms(cells.joints, (axis,)), matrices)
        for axis in translations(model)
        if axis in axes
    ]


def mass_matrices(model: Model, cells: PlateBatch, source: MassSource) -> list[ElementMatrices]:
    """The mass along each axis, and then any rotary inertia."""
    own = source.own * cells.by_cell(lambda plate: plate.own_mass)
    mass = (own + cells.by_cell(lambda plate: plate.added_mass))[:, None, None] * cells.overlap
    if source.lumped:
        mass = mass.sum(axis=2, keepdims=True) * np.eye(mass.shape[1])
    matrices = on_translations(model, cells, mass, source.directions)
    if source.rotary and not source.lumped:
        inertia = own * cells.by_cell(lambda plate: plate.bends * plate.thickness**2 / 12)
        tilts = inertia[:, None, None] * cells.axes[:, :2].swapaxes(1, 2) @ cells.axes[:, :2]
        both = cells.overlap[:, :, None, :, None] * tilts[:, None, :, None, :]
        freedoms = joint_freedoms(cells.joints, ROTATIONS)
        matrices.append(CellMatrices(cells, freedoms, both.reshape(*freedoms.shape, -1)))
    return matrices


def quadratic_strain(model: Model, block: int, stretching: PlateAction) -> "QuadraticStrain":
    """The second-order membrane strain of a block, from its geometric stiffness under each unit force."""
    from framecli.elements.deformed import QuadraticStrain  # a linear run is spared the import

    cells, count = stretching.cells, stretching.recovery.shape[-1]
    by_force = [stretching.geometric_stiffness(np.tile(unit, (len(cells), 1))) for unit in np.eye(count)]
    by_axis = [joint_freedoms(cells.joints, (axis,)) for axis in translations(model)]
    placed = partial(on_translations, model, cells)
    return QuadraticStrain(block, np.stack(by_axis, 1), np.stack(by_force, 1), placed)
