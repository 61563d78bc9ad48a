"""The error of a mesh, estimated from one solution on it.

A recovered resultant is out by about h^2 f'' / 12, which the turn of its slope from cell to cell measures.
Displacements and eigenvalues are out by what linear shapes miss of the motion, through which loads, masses
and membrane forces act; and by the energy of the difference between the cells' own resultants and the
recovered ones (Zienkiewicz and Zhu, 1987), which is where singular points tell.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy import sparse

from framecli.elements.mesh_errors import MeshErrors
from framecli.elements.plate.batch import PlateBatch
from framecli.elements.plate.disturbed_regions import DisturbedRegions
from framecli.elements.plate.joints.ties import MemberJoints
from framecli.elements.plate.loads import normal_forces
from framecli.elements.plate.recovery import StressRecovery
from framecli.elements.plate.shapes import IsoparametricMap
from framecli.elements.plate.zones import SingularZones
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.model import Model
from framecli.model.shell_results import Eigenmodes
from framecli.model.shells import Plate, Shells

_KINDS = (slice(0, 3), slice(3, 6), slice(6, 8))  # of RESULTANTS: membrane forces, moments, shears
_NEXT_TO_NOTHING = 0.05  # of the greatest stress or motion in any shell: less is judged against this much
_FOLLOWER = 0.02  # of the most strain energy in any shell: the same for a shell with no pressure
_SECONDARY = 0.25  # of a shell's own greatest stress: the same for its lesser action
_ROUNDING = 1e-7  # of the forces with the joints held
_NONZERO = 1e-70  # a scale for a case without loads, whose square is still a number
# Factors that bring the estimates a little over the true errors of square plates, simple and clamped.
_SHEARS, _EIGENVALUES = 1.5, 0.7
_AT_A_CORNER = 3.0  # the recovered field misses most of the energy of a singular one, as the cells do
_IN_A_ZONE = 1 / 3  # of its radius: the cells that give the values on its rim
_COARSE_BY_A_ZONE = (1.05, 1.05, 0.9)  # radii, by kind: smaller cells still give those to about a tenth


def _wave_number(plate: Plate, omega: float) -> float:
    """An upper bound, whatever Poisson's ratio: that of a shear wave or of a thin plate's bending wave."""
    inertia = omega**2 * (plate.own_mass + plate.added_mass) / (plate.material.E * plate.thickness)
    return float(max((3 * inertia) ** 0.5, plate.bends * (12 * inertia / plate.thickness**2) ** 0.25))


def _cells_at(near: sparse.csr_array, marked: Bools) -> Bools:
    """The cells (cells, 2, columns) that are `near` a singularity which is `marked` (rows, 2, columns)."""
    rows, actions, columns = marked.shape
    return np.asarray(near @ marked.reshape(rows, actions * columns) > 0).reshape(-1, actions, columns)


class ErrorEstimator:
    """The estimates for one mesh."""

    def __init__(
        self,
        model: Model,
        shells: Shells,
        batches: Sequence[tuple[Ints, PlateBatch, StressRecovery]],
        zones: SingularZones,
        joints: MemberJoints,
    ) -> None:
        """Each of the `batches` has its rows of the mesh."""
        self._model, self._shells, self._zones, self._joints = model, shells, zones, joints
        self._batches = batches
        self._shell, self._areas = shells.mesh.shell, zones.areas[:, None]
        self._starts = np.flatnonzero(np.diff(self._shell, prepend=-1))
        traits = [(p.thickness, p.material.E) for p in shells.plates]
        self._thickness, self._modulus = np.array(traits)[shells.plate].T[..., None]
        count = len(self._shell)
        gradients, self._neighbours = np.zeros((count, 2, 4)), np.full((count, 4), -1)
        for rows, cells, recovery in batches:
            corners = cells.points.shape[1]
            gradients[rows, :, :corners] = IsoparametricMap.at_centre(cells.kind_xy).gradients[cells.kind, 0]
            self._neighbours[rows, :corners] = np.where(
                recovery.neighbours < 0, -1, rows[recovery.neighbours]
            )
        self._gradients, self._is_triangle = gradients, shells.mesh.cells[:, 3] < 0
        across = np.where(self._neighbours < 0, np.arange(count)[:, None], self._neighbours)
        steps = (zones.centres[across] - zones.centres[:, None]) @ shells.axes[self._shell, :2].swapaxes(1, 2)
        self._second_differences = self._differences(across, steps)
        self._disturbed = DisturbedRegions(model, shells, zones, joints, self._neighbours)

    def _differences(self, across: Ints, steps: Floats) -> sparse.csr_array:
        """The matrix from values at the corners to h^2 f'' across each side; 0 where there is no cell."""
        weights = np.concatenate(
            [(steps[:, :, None] @ self._gradients[across])[:, :, 0], -steps @ self._gradients], axis=2
        )
        own = np.broadcast_to(np.arange(len(across))[:, None], across.shape)
        columns = 4 * np.stack([across, own], axis=2)[..., None] + np.arange(4)
        return sparse.csr_array(
            (weights.ravel(), columns.ravel(), 8 * np.arange(across.size + 1)), (across.size,) * 2
        )

    def _curvature(self, values: Floats) -> Floats:
        """h^2 f'' (cells, sides, ...) across the sides, from values (cells, 4, ...) at the corners."""
        return np.asarray(self._second_differences @ values.reshape(self._neighbours.size, -1)).reshape(
            values.shape
        )

    def _missed(self, values: Floats) -> Floats:
        """What linear shapes miss of a field, on average over each cell."""
        turns = self._curvature(values)
        inner = (self._neighbours >= 0).reshape(-1, 4, *(1,) * (values.ndim - 2))
        pairs = (turns[:, :2] + turns[:, 2:]) / (1 * inner[:, :2] + inner[:, 2:]).clip(1)
        missed = np.abs(pairs).sum(axis=1) / 12
        missed[self._is_triangle] = np.abs(turns[self._is_triangle].sum(axis=1)) / 6
        return np.asarray(missed)

    def _greatest(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values, self._starts)

    def _total(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self._starts)

    def static(
        self, own: Floats, recovered: Floats, moves: Floats, factors: Floats, noise: Floats
    ) -> MeshErrors:
        """From the cells' `own` and the `recovered` resultants, and the displacements (joints, 6, columns).
        Forces under `noise` are rounding."""
        shell, zones = self._shell, self._zones
        acting = zones.singular.acting(factors)
        near, far = (_cells_at(cells, acting) for cells in self._disturbed.near)
        # The strain energy has no limit under a force in the shell's plane, or a couple that bends it.
        unlimited = np.column_stack([zones.singular.is_point_force, zones.singular.is_couple])
        unbounded = _cells_at(self._disturbed.near[0], acting & unlimited[..., None])
        judged = [~near[:, 0], ~near[:, 1], ~far[:, 1] & ~self._disturbed.shear_layers[:, None]]
        sizes = np.abs(recovered).max(axis=1)
        peaks = [
            self._greatest(sizes[:, kind].max(axis=1) * kept)
            for kind, kept in zip(_KINDS, judged, strict=True)
        ]
        scales = self._scales(peaks, _ROUNDING * noise / self._model.size)
        missed = self._missed(recovered)
        missed = np.array([missed[:, kind].max(axis=1) for kind in _KINDS])
        errors = missed / np.array(scales)[:, shell]
        errors[1] *= self._disturbed.footprint_factors[:, None]
        errors[2] *= _SHEARS
        by_joint = self._disturbed.by_joints[:, None]
        judged[0] &= ~by_joint

        motion, watched, scale = self._motion(
            moves, _ROUNDING * noise / (self._modulus * self._thickness).min()
        )
        unbounded[:, 0] |= by_joint  # a member's joint has what the mesh misses added to it
        energy = self._energy(own, recovered, ~unbounded, scales, factors)
        energy[self._disturbed.sharp] *= _AT_A_CORNER
        unresolved = (errors[:2] * near.swapaxes(0, 1)).max(axis=(0, 2))
        finest = _IN_A_ZONE * zones.radii[shell]
        # Moments fall off so steeply from a couple that coarse cells there spoil the governing values.
        judged[1] |= unbounded[:, 1] & (self._shells.stated[shell] & (zones.sizes > finest))[:, None]
        return MeshErrors(
            np.maximum(motion, energy),
            np.maximum((errors * judged).max(axis=0), self._within_cells(sizes, scales[1], factors)),
            unresolved,
            finest,
            self._disturbed.sharp,
            watched,
            scale,
            self._round_points(missed, sizes, scales, acting),
        )

    def _round_points(self, missed: Floats, sizes: Floats, scales: list[Floats], acting: Bools) -> Floats:
        """What the cells of a stated mesh miss (singular points, columns) round each point, where they are
        too large to give the values on its zone's rim. It is relative to the shell's greatest value."""
        zones, singular = self._zones, self._zones.singular
        place, coarseness = singular.place, zones.sizes / zones.radii[self._shell]
        errors = np.zeros((place.max(initial=-1) + 1, missed.shape[-1]))
        cell, row = self._disturbed.near[0].nonzero()
        stated = self._shells.stated[self._shell[cell]]
        cell, row = cell[stated], row[stated]
        # Forces per length grow as 1/r towards a point force, so far more is missed than the cells show.
        # Other shears are left out, since they are those of boundary layers or are rough on any mesh.
        steep = singular.is_point_force[row] * coarseness[cell]
        weights = np.maximum(steep, 1.0), 1.0, _SHEARS * steep * ~self._is_triangle[cell]
        for k, (kind, action) in enumerate(zip(_KINDS, (0, 1, 1), strict=True)):
            scale = np.maximum(scales[k], self._greatest(sizes[:, kind].max(axis=1)))[self._shell[cell]]
            weight = weights[k] * (coarseness[cell] > _COARSE_BY_A_ZONE[k])
            np.maximum.at(errors, place[row], weight[:, None] * acting[row, action] * missed[k, cell] / scale)
        return errors

    def _within_cells(self, sizes: Floats, scale: Floats, factors: Floats) -> Floats:
        """The least error in moments, which shows even if the mesh is too coarse to bend. A pressure q gives
        Mx + My a Laplacian of q or more, so one of them is out by q h^2 / 24."""
        moments, squares = np.abs(self._unseen_moments @ factors), self._thickness**2
        stress = (self._greatest(sizes[:, _KINDS[1]].max(axis=1)) / squares).max(axis=0)
        return np.asarray(moments / np.maximum(np.maximum(scale, stress * squares)[self._shell], moments))

    @cached_property
    def _normal_forces(self) -> sparse.csr_array:
        """The loads (cells, cases) across the cells."""
        order = np.argsort(np.concatenate([rows for rows, *_ in self._batches]))
        forces = sparse.vstack([normal_forces(self._model, cells) for _, cells, _ in self._batches], "csr")
        return sparse.csr_array(forces[order])

    @cached_property
    def _unseen_moments(self) -> sparse.csr_array:
        """q h^2 / 24 (cells, cases), in the shells that bend and have no soil to take the pressure."""
        shells = self._shells
        spans = np.array([plate.bends and not plate.foundation[2] for plate in shells.plates])[shells.plate]
        widths = self._zones.areas / shells.mesh.side_lengths(self._model.nodes.xyz).max(axis=1)
        lift = self._model.shell_lift
        in_the_air = False if lift is None else (lift > 0).all(axis=1)
        shares = (spans[self._shell] | in_the_air) * widths**2 / self._zones.areas / 24
        return sparse.csr_array(self._normal_forces.multiply(shares[:, None]))

    def _scales(self, peaks: list[Floats], noise: Floats) -> list[Floats]:
        """What each kind of resultant (shells, columns) is judged against."""
        thickness = self._thickness
        moduli = [thickness, thickness**2 / 6]
        stress = np.maximum(peaks[0] / moduli[0], peaks[1] / moduli[1])
        least = np.maximum(_SECONDARY * stress, _NEXT_TO_NOTHING * stress.max(axis=0))
        least = np.maximum(least, noise / thickness + _NONZERO)
        forces, moments = (
            np.maximum(peak, least * modulus) for peak, modulus in zip(peaks, moduli, strict=False)
        )
        span = np.sqrt(self._total(self._areas))
        return [forces, moments, np.maximum(peaks[2], 4 * moments / span)]

    def _motion(self, moves: Floats, noise: Floats) -> tuple[Floats, Floats, Floats]:
        """The shares of the motion that linear shapes miss; and each shell's mean motion and the nodes',
        with their scales."""
        joints = self._joints.joint[self._shells.mesh.corners]
        corners = moves[joints, :3]
        at_nodes = moves[: len(self._model.nodes.names), :3]
        mean = self._means(corners)
        size, area = np.linalg.norm(mean, axis=1), self._total(self._areas)
        watched = np.sqrt(self._total(self._areas * size**2) / area)
        peak = self._greatest(np.linalg.norm(corners, axis=2).max(axis=1))
        least = _NEXT_TO_NOTHING * peak.max(axis=0) + noise + _NONZERO
        missed = np.linalg.norm(self._missed(corners), axis=1)
        missed[self._lone] = np.maximum(missed[self._lone], self._bulges(moves[joints[self._lone], 3:]))
        shares = (
            self._areas
            * np.maximum(size, watched[self._shell])
            * missed
            / (area * np.maximum(watched, least) ** 2)[self._shell]
        )
        greatest = np.maximum(np.linalg.norm(at_nodes, axis=1).max(axis=0), peak.max(axis=0)) + least
        at_nodes = at_nodes[self._disturbed.steady_nodes].reshape(-1, len(noise))
        scale = np.vstack([np.maximum(watched, least), np.broadcast_to(greatest, at_nodes.shape)])
        return shares, np.vstack([watched, at_nodes]), scale

    def _bulges(self, turns: Floats) -> Floats:
        """What linear shapes miss in the `_lone` cells, from corner rotations (cells, 4, 3, columns)."""
        corners = self._zones.corners[self._lone, ..., None]
        sides, bends = (np.roll(values, -1, axis=1) - values for values in (corners, turns))
        return np.asarray(np.linalg.norm(np.cross(bends, sides, axis=2), axis=2).sum(axis=1) / 24)

    def _means(self, values: Floats) -> Floats:
        weights = (self._shells.mesh.cells >= 0) / (4.0 - self._is_triangle[:, None])
        return np.asarray(np.einsum("ck,ck...->c...", weights, values))

    def _energy(
        self, own: Floats, recovered: Floats, bounded: Bools, scales: list[Floats], factors: Floats
    ) -> Floats:
        """The shares of the error in strain energy, which counts where it is `bounded` (cells, 2,
        columns)."""
        thickness = self._thickness
        compliances = [1 / thickness, 12 / thickness**3]
        error, total, least = 0.0 * bounded[:, 0], 0.0 * scales[0], 0.0 * scales[0]
        for action, (kind, compliance) in enumerate(zip(_KINDS, compliances, strict=False)):
            # A field that is linear over a cell has a third of its corners' mean square.
            apart = self._means(((own[:, :, kind] - recovered[:, :, kind]) ** 2).sum(axis=2)) / 3
            error += compliance[self._shell] * apart * bounded[:, action]
            total += compliance * self._total(
                self._areas * (self._means(recovered[:, :, kind]) ** 2).sum(axis=1)
            )
            least += compliance * scales[action] ** 2
        least *= _NEXT_TO_NOTHING**2 * self._total(self._areas)
        # A shell with no pressure and little of the energy only follows the rest, as a slab does a swaying
        # core, so the error in its own stiffness hardly moves it.
        is_unloaded = self._total(np.abs(self._normal_forces @ factors)) == 0
        least = np.where(is_unloaded, np.maximum(least, _FOLLOWER * total.max(axis=0)), least)
        return np.asarray(self._areas * error / np.maximum(total, least)[self._shell])

    def modes(self, modes: Eigenmodes) -> MeshErrors:
        """The errors in frequencies or buckling factors."""
        kind, values, shapes, size = modes
        corners = shapes[self._shells.mesh.corners]
        missed = np.linalg.norm(self._missed(corners), axis=1)
        slopes = (
            ((self._gradients @ corners.reshape(len(corners), 4, -1)) ** 2)
            .reshape(len(corners), 6, -1)
            .sum(axis=1)
        )
        # A cell with no neighbour shows no curvature, but over a whole wave w w'' has the mean of w'^2.
        alone = (self._neighbours < 0).all(axis=1, keepdims=True) * self._areas * slopes / 12
        if kind == "buckling factors":  # membrane forces work on the slopes
            work, lost = slopes, 12 * missed**2 / self._areas + slopes * alone / size**2
            size /= self._model.size
        else:
            moved = np.linalg.norm(self._means(corners), axis=1)
            work, lost = moved**2, moved * missed + alone
        total = np.maximum((self._areas * work).sum(axis=0), _NEXT_TO_NOTHING * size**2 * self._areas.sum())
        shares, none = _EIGENVALUES * self._areas * lost / total, np.zeros(len(corners))
        # An eigenvalue is the whole structure's, so every shell that has a part in its error has all of it.
        own = self._total(shares)
        whole = np.minimum(own.sum(axis=0) / own.clip(np.finfo(float).eps), len(own))
        return MeshErrors(
            shares * whole[self._shell],
            0 * shares,
            none,
            none,
            self._disturbed.sharp,
            values[None],
            values[None],
            shares[:0],
        )

    def waves(self, omega: float) -> MeshErrors:
        """The errors in natural frequencies near `omega`, from the shortest free wave of each shell."""
        squares = np.array([_wave_number(plate, omega) for plate in self._shells.plates]) ** 2
        lost = squares[self._shells.plate[self._shell], None] * self._zones.sizes[:, None] ** 2 / 12
        shares = _EIGENVALUES * lost * self._areas / self._total(self._areas)[self._shell]
        none, same = np.zeros(len(shares)), np.ones((1, 1))
        return MeshErrors(shares, 0 * shares, none, none, np.zeros(len(shares), bool), same, same, shares[:0])

    @cached_property
    def _lone(self) -> Bools:
        """The cells that have no neighbour in some direction, from which to tell a curvature."""
        outer = self._neighbours < 0
        return np.where(self._is_triangle, outer.all(axis=1), (outer[:, :2] & outer[:, 2:]).any(axis=1))
