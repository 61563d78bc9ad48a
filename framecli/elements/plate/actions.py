"""The ways in which a batch of cells resists: by stretching, by bending and on soil. Each is a block."""

import numpy as np

from framecli.elements.block import Block
from framecli.elements.plate.batch import PlateBatch
from framecli.elements.plate.bending import bending
from framecli.elements.plate.membrane import membrane
from framecli.elements.plate.membrane_triangle import membrane_triangle
from framecli.immutable import immutable
from framecli.model.arrays import Floats
from framecli.model.freedoms import joint_freedoms
from framecli.model.model import Model
from framecli.model.shells import Plate

_SHEAR_FACTOR = 5 / 6


@immutable
class PlateAction:
    """Membrane or bending action. Its deformations are the corners' motions beyond that of the first."""

    cells: PlateBatch
    resultants: slice  # of RESULTANTS
    recovery: Floats  # (kinds, corners, 3, r): those resultants at the corners, from the basic forces
    thermal: Floats  # (cells, r, 2): the free deformation for a unit temperature, and a unit gradient

    @property
    def is_membrane(self) -> bool:
        return bool(self.resultants.start == 0)

    def at_corners(self, forces: Floats) -> Floats:
        """Its resultants (cells, corners, 3, columns) at the corners."""
        recovery = self.recovery.reshape(len(self.recovery), -1, forces.shape[1])[self.cells.kind]
        return (recovery @ forces).reshape(*self.cells.points.shape, 3, -1)

    def geometric_stiffness(self, forces: Floats) -> Floats:
        """A membrane's matrices (cells, corners, corners) along any axis, under basic forces (cells, r)."""
        kind, inside = self.cells.kind, self.cells.inside
        stress = inside.shape.linear(inside.at) @ self.at_corners(forces[..., None])[..., 0]
        tensor = (inside.weights[kind, :, None] * stress)[..., [[0, 2], [2, 1]]]
        gradients = inside.gradients[kind]
        return (gradients.swapaxes(2, 3) @ tensor @ gradients).sum(axis=1)


def plane_rigidity(plate: Plate) -> Floats:
    return _plane_stress(plate, slice(0, 3)) * plate.thickness


def stretching(model: Model, cells: PlateBatch) -> tuple[Block, PlateAction]:
    rigidity = cells.by_kind(plane_rigidity)
    if cells.points.shape[1] == 3:
        matrices = membrane_triangle(cells.kind_xy, rigidity, cells.kind_bulging)
    else:
        matrices = membrane(cells.kind_xy, rigidity)
    x, y = np.moveaxis(cells.xy[:, 1:], -1, 0)
    carried, thermal = np.tile(np.eye(3), (*x.shape, 1, 1)), np.zeros((*x.shape, 3, 2))
    carried[..., 0, 2], carried[..., 1, 2] = -y, x
    thermal[..., 0, 0], thermal[..., 1, 0] = x, y
    return _action(model, cells, slice(0, 3), matrices, cells.in_plane(), carried, thermal, (0, 0, 1))


def flexure(model: Model, cells: PlateBatch) -> tuple[Block, PlateAction]:
    rigidity = cells.by_kind(lambda plate: _plane_stress(plate, slice(3, 6)) * plate.thickness**3 / 12)
    matrices = bending(cells.kind_xy, rigidity, cells.by_kind(_shear_flexibility))
    x, y = np.moveaxis(cells.xy[:, 1:], -1, 0)
    carried, thermal = np.tile(np.eye(3), (*x.shape, 1, 1)), np.zeros((*x.shape, 3, 2))
    carried[..., 0, 1], carried[..., 0, 2] = y, -x
    thermal[..., 0, 0] = cells.lift[:, 1:] - cells.lift[:, :1]
    thermal[..., 1] = np.stack([-(x * x + y * y) / 2, -y, x], axis=-1)
    return _action(model, cells, slice(3, 6), matrices, cells.out_of_plane(), carried, thermal, (0, 1, 1))


def winkler_foundation(model: Model, cells: PlateBatch, axis: int) -> Block:
    """The consistent stiffness of the soil along one local axis."""
    moves = translations(model)
    count, direction = cells.points.shape[1], cells.axes[:, axis][:, moves]
    deformation = np.eye(count)[:, :, None] * direction[:, None, None]
    return Block(
        joint_freedoms(cells.joints, moves),
        deformation.reshape(len(cells), count, -1),
        cells.by_cell(lambda plate: plate.foundation[axis])[:, None, None] * cells.overlap,
        np.ones(cells.points.shape),
    )


def translations(model: Model) -> tuple[int, ...]:
    return tuple(freedom for freedom in model.type.freedoms if freedom < 3)


def _action(
    model: Model,
    cells: PlateBatch,
    resultants: slice,
    matrices: tuple[Floats, Floats],
    to_local: Floats,
    carried: Floats,
    thermal: Floats,
    turns: tuple[int, int, int],
) -> tuple[Block, PlateAction]:
    """An action and its block. `carried` (cells, other corners, 3, 3) moves each corner rigidly with the
    first, and `turns` marks the rotations."""
    stiffness = (matrices[0] + matrices[0].swapaxes(1, 2))[:, 3:, 3:] / 2
    recovery = matrices[1][..., 3:] @ np.linalg.inv(stiffness)[:, None]
    (count, corners), kept = cells.points.shape, model.type.freedoms
    to_local = to_local.take(kept, axis=-1)
    deformation = np.zeros((count, corners - 1, 3, corners, len(kept)))
    deformation[:, :, :, 0] = -carried @ to_local[:, :1]
    for corner in range(1, corners):
        deformation[:, corner - 1, :, corner] = to_local[:, corner]
    block = Block(
        joint_freedoms(cells.joints, kept),
        deformation.reshape(count, 3 * corners - 3, -1),
        stiffness[cells.kind],
        np.tile(model.typical_length ** np.array(turns), (count, corners - 1)),
    )
    expansion = cells.by_cell(lambda plate: plate.material.alpha or 0.0)
    thermal = expansion[:, None, None] * thermal.reshape(count, -1, 2)
    return block, PlateAction(cells, resultants, recovery, thermal)


def _plane_stress(plate: Plate, resultants: slice) -> Floats:
    """The moduli. Modifiers scale the coupling by their geometric mean, so that it stays positive."""
    material, root = plate.material, np.sqrt(plate.modifiers[resultants])
    assert material.nu is not None
    direct, nu = material.E / (1 - material.nu**2), material.nu
    moduli = np.array([[direct, nu * direct, 0], [nu * direct, direct, 0], [0, 0, material.G]])
    return moduli * np.outer(root, root)


def _shear_flexibility(plate: Plate) -> Floats:
    assert plate.material.G is not None
    return plate.shears / (_SHEAR_FACTOR * plate.material.G * plate.thickness * np.array(plate.modifiers[6:]))
