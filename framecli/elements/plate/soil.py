"""Soil that cannot pull, under shells. It is integrated over just the part of each cell that touches."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.polynomial import legendre

from framecli.elements.block import Block
from framecli.elements.block_family import BlockState
from framecli.elements.contact import OneWaySoil
from framecli.elements.family import ElementState
from framecli.elements.plate.batch import PlateBatch
from framecli.elements.plate.clipping import parts_above
from framecli.elements.plate.shapes import SHAPES, IsoparametricMap
from framecli.model.arrays import Floats, Ints, above_noise
from framecli.model.contact import ContactState
from framecli.model.model import Model
from framecli.model.multi_case import MultiCaseTable, named
from framecli.model.shells import Shells

_GAUSS_POINTS = 4  # each way on a triangle: exact for two bilinear shapes and their Jacobian
_UNRESISTED = 1e-14  # of a cell's greatest stiffness: what rounding leaves of none


class PlateSoil(OneWaySoil[ElementState]):
    """The soil on the -z side of shells. Its cells are those of the mesh."""

    block = "shells"

    def __init__(
        self, model: Model, shells: Shells, rows: Sequence[Ints], batches: Sequence[PlateBatch]
    ) -> None:
        """`rows` are each batch's cells of the mesh."""
        self._batches = list(zip(rows, batches, strict=True))
        self._can_lift = shells.can_lift[shells.mesh.shell]
        self.names, self.element = shells.names, shells.mesh.shell
        self.upward = shells.axes[self.element, 2, model.type.up]

    def lift(self, state: ElementState) -> Floats:
        assert isinstance(state, BlockState)
        moves = state.family.dofs.by_joint(state.solution.displacements)[:, :3, 0]
        lift = np.zeros((len(self.element), 4))
        for rows, cells in self._batches:
            corners = np.arange(4) % cells.joints.shape[1]
            lift[rows] = np.einsum("cki,ci->ck", moves[cells.joints[:, corners]], cells.axes[:, 2])
        return lift * self._can_lift[:, None]

    def touching(
        self, contact: ContactState, lift: Floats, noise: float, state: ElementState | None = None
    ) -> ContactState:
        return replace(contact, shells=above_noise(lift, noise))

    def stiffness(self, contact: ContactState) -> Floats:
        stiffness = np.zeros((len(self.element), 4, 4))
        for rows, cells in self._batches:
            corners = cells.points.shape[1]
            modulus = cells.by_cell(lambda plate: plate.foundation[2] * plate.can_lift)
            overlap = (
                cells.overlap if contact.shells is None else bearing_overlap(cells, contact.shells[rows])
            )
            stiffness[rows, :corners, :corners] = modulus[:, None, None] * overlap
        return stiffness

    def shares(self, lift: Floats | None, columns: int) -> MultiCaseTable:
        """The table of the share of each shell's area that is in contact."""
        bearing, whole = (
            np.bincount(self.element, self.stiffness(state).sum(axis=(1, 2)))
            for state in (ContactState(shells=lift), ContactState())
        )
        rows = np.flatnonzero(whole)
        values = np.tile((bearing[rows] / whole[rows])[:, None], (columns, 1, 1))
        return MultiCaseTable(named(self.names, rows), (("share",),), ("ratio",), values)


def where_touching(soil: Block, cells: PlateBatch, lift: Floats) -> Block:
    """The block of the soil under some cells, without what has lifted.

    A cell that has lifted at all takes the eigenvectors of its stiffness as its basic forces. Those that
    nothing resists become padding, so that the search for mechanisms sees them.
    """
    lifted = np.flatnonzero((lift > 0).any(axis=1))
    modulus = cells.by_cell(lambda plate: plate.foundation[2])
    values, vectors = np.linalg.eigh((modulus[:, None, None] * bearing_overlap(cells, lift))[lifted])
    resisted = values > _UNRESISTED * values[:, -1:]
    deformation, stiffness, scale = soil.deformation.copy(), soil.stiffness.copy(), soil.scale.copy()
    deformation[lifted] = resisted[..., None] * (vectors.swapaxes(1, 2) @ deformation[lifted])
    stiffness[lifted] = (values * resisted)[..., None] * np.eye(values.shape[1])
    scale[lifted] = resisted
    return Block(soil.freedoms, deformation, stiffness, scale)


def bearing_stiffness(cells: PlateBatch, movement: Floats) -> Floats:
    """The soil's stiffness under some cells, whose corners have moved so far (cells, corners) from it."""
    lift = movement * cells.by_cell(lambda plate: plate.can_lift)[:, None]
    return cells.by_cell(lambda plate: plate.foundation[2])[:, None, None] * bearing_overlap(cells, lift)


def bearing_overlap(cells: PlateBatch, lift: Floats) -> Floats:
    """The `overlap` of some cells, over the part where the lift (cells, 4) is not positive."""
    shape = SHAPES[cells.points.shape[1]]
    lift = lift[:, : len(shape.corners)]
    overlap = cells.overlap * (lift.max(axis=1) <= 0)[:, None, None]
    cut = np.flatnonzero((lift > 0).any(axis=1) & (lift < 0).any(axis=1))
    if len(cut):
        fan = _fan(len(shape.corners))
        triangles = parts_above(-np.einsum("tvk,ck->ctv", fan, lift[cut])) @ (fan @ shape.corners)[:, None]
        points, weights = _integration_points(triangles.reshape(len(cut), -1, 3, 2))
        values = shape.linear(points.reshape(-1, 2)).reshape(*weights.shape, -1)
        jacobian = values @ IsoparametricMap.at_corners(cells.xy[cut]).area[..., None]
        overlap[cut] = values.swapaxes(1, 2) @ (weights[..., None] * jacobian * values)
    return overlap


def _fan(corners: int) -> Floats:
    """Triangles from a cell's centre to each side, as mixes (triangles, 3, corners) of its corners."""
    own = np.eye(corners)
    return np.stack([np.full_like(own, 1 / corners), own, np.roll(own, -1, axis=0)], axis=1)


def _integration_points(triangles: Floats) -> tuple[Floats, Floats]:
    """Points (cells, points, 2) and weights on triangles (cells, triangles, 3, 2): a Gauss rule on a square
    with one side collapsed."""
    places, weights = legendre.leggauss(_GAUSS_POINTS)
    outward, across = (part.ravel() for part in np.meshgrid((places + 1) / 2, (places + 1) / 2))
    mixes = np.column_stack([1 - outward, outward * (1 - across), outward * across])
    twice_area = np.abs(np.linalg.det(triangles[:, :, 1:] - triangles[:, :, :1]))
    shares = twice_area[..., None] * np.outer(weights, weights).ravel() * outward / 4
    return (mixes @ triangles).reshape(len(triangles), -1, 2), shares.reshape(len(triangles), -1)
