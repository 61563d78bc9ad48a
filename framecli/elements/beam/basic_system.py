"""The basic system of the force-based beam (Neuenhofer and Filippou, 1997): a cantilever from end i.

The basic forces z are the six at the tip and, on an elastic foundation, up to eighteen that carry its
stiffness. With end displacements w and jumps d across the connections, all in local axes:

    B w = F z + v0 + H^T d        end forces = B^T z + p0        forces in the connections = H z + m0

Restrained torsion adds the rates of twist at the two ends to w, and two last basic forces that resist them.
"""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from framecli.elements.beam.transfer import TWIST, BeamFields, BeamLine, PieceLoads
from framecli.immutable import immutable
from framecli.model.arrays import Floats, transposed
from framecli.model.freedoms import component_lengths

if TYPE_CHECKING:
    from framecli.elements.beam.torsion import RestrainedTorsion

_ROUNDING = 1e-15
# The moment that a unit shear adds per length of lever.
_LEVER = np.zeros((6, 6))
_LEVER[4, 2], _LEVER[5, 1] = -1.0, 1.0


@immutable
class LoadTerms:
    """What loads along the spans do to the basic system."""

    deformation: Floats  # v0: (spans, r, cases)
    end_forces: Floats  # p0: (spans, 12, cases), and then any two bimoments
    connection_forces: Floats  # m0: (spans, 12, cases), or (spans, 0, cases) without connections

    @property
    def arrays(self) -> tuple[Floats, Floats, Floats]:
        return self.deformation, self.end_forces, self.connection_forces


class BasicSystem:
    """The flexibility F and the matrices B and H of a batch's spans."""

    def __init__(self, line: BeamLine, connected: bool) -> None:
        self.line, self.connected = line, connected
        straight = line.curvature is None and line.foundation is None and line.torsion is None
        # The equilibrium matrix gives the section forces at end i and at the faces, from those at the tip.
        self.flexibility, self.equilibrium = self._by_virtual_work() if straight else self._by_integration()
        tip = np.broadcast_to(np.eye(6), self.flexibility.shape)
        self.deformation = np.concatenate([-transposed(self.equilibrium[:, :6]), tip], axis=2)
        self.connections = self.equilibrium[:, 6:]
        self.foundation_unit: Floats | None = None  # the size of a soil force that pushes with about 1
        if line.foundation is not None:
            self._add_foundation(line.foundation)
        if line.torsion:
            self._add_warping(line.torsion)

    @cached_property
    def rounding_flexibility(self) -> Floats:
        """The flexibility that, times the machine's epsilon, gives the error of each span's displacements.

        Where little of a span bends, a shear and a moment at its tip do nearly the same, and cancel.
        """
        shear, moment = np.array([1, 2]), np.array([5, 4])
        own, coupled = self.flexibility[:, shear, shear], self.flexibility[:, shear, moment]
        product = own * self.flexibility[:, moment, moment]
        left = np.maximum(product - coupled**2, _ROUNDING * product)
        return (own * product / np.where(left > 0, left, 1.0)).max(axis=1)

    def load_terms(self, loads: PieceLoads, cases: int) -> LoadTerms:
        rest = np.zeros((len(self.line.spans), 6, cases))
        return self.terms_of(self.line.integrate(rest, rest, None, loads), loads.point)

    def terms_of(self, fields: BeamFields, point: Floats | None) -> LoadTerms:
        """The terms from the fields of some loads, integrated from rest, and the `point` loads among them."""
        line, cases = self.line, fields.force.shape[-1]
        rest = np.zeros((len(line.spans), 6, cases))
        # Integration leaves a force at the tip, which its opposite takes off again.
        surplus = line.at_tips(fields.force)
        deformation = line.at_tips(fields.displacement) - self.flexibility[:, :6, :6] @ surplus
        padding = np.zeros((len(rest), self.flexibility.shape[1] - 6, cases))
        carried = self.equilibrium @ surplus
        faces = line.at_faces(fields.force, point) - carried[:, 6:] if self.connected else rest[:, :0]
        end_forces = [carried[:, :6], rest]
        if line.torsion:
            work = line.torsion.end_work(fields.on_sections[:, TWIST])
            end_forces.append(-work - transposed(self.deformation[:, :6, 12:]) @ surplus)
        return LoadTerms(np.concatenate([deformation, padding], 1), np.concatenate(end_forces, 1), faces)

    def _by_virtual_work(self) -> tuple[Floats, Floats]:
        """The integral of h^T C h, where h = I + (distance to the tip) _LEVER gives the section forces."""
        line, spans = self.line, self.line.spans
        distance = spans.end[line.pieces.span] - line.positions
        compliance = np.concatenate([line.compliance.direct, line.compliance.coupling], axis=1)
        moments = []
        for power in range(3):
            weights = line.weights * distance**power
            weights = weights.sum(axis=0, keepdims=True) if len(compliance) == 1 else weights
            sums = np.add.reduceat((compliance * weights[:, None]).sum(axis=0), spans.pieces[:, 0], axis=1)
            moments.append(sums)
        whole, first, second = moments
        upper = np.zeros((len(spans), 6, 6))
        upper[:, 1, 2], upper[:, 4, 5] = whole[6] - second[7], whole[7]
        upper[:, 1, 4], upper[:, 1, 5] = first[7], first[5]
        upper[:, 2, 4], upper[:, 2, 5] = -first[4], -first[7]
        flexibility = upper + transposed(upper)
        whole[[1, 2]] += second[[5, 4]]
        flexibility[:, range(6), range(6)] = whole[:6].T

        places = [spans.start]
        if self.connected:
            places += [line.pieces.start[spans.faces[:, 0]], line.pieces.end[spans.faces[:, 1]]]
        matrices = [np.eye(6) + (spans.end - place)[:, None, None] * _LEVER for place in places]
        return flexibility, np.concatenate(matrices, axis=1)

    def _by_integration(self) -> tuple[Floats, Floats]:
        line = self.line
        unit = np.broadcast_to(np.eye(6), (len(line.spans), 6, 6))
        fields = line.integrate(unit, np.zeros(unit.shape))
        size = component_lengths(line.spans.end - line.spans.start)
        ratio = size[:, :, None] / size[:, None]
        root = np.linalg.inv(line.at_tips(fields.force) / ratio) * ratio
        flexibility = line.at_tips(fields.displacement) @ root
        faces = [line.at_faces(fields.force) @ root] if self.connected else []
        return (flexibility + transposed(flexibility)) / 2, np.concatenate([root, *faces], axis=1)

    def _add_warping(self, torsion: "RestrainedTorsion") -> None:
        """By reciprocity, `warp` deforms the cantilever by the work that the torque of each tip force does in
        it. An end whose section does not warp keeps a flexibility of 1 for a force that it never has."""
        line, count, forces = self.line, *self.flexibility.shape[:2]
        torque = line.integrate(self.equilibrium[:, :6], np.zeros((count, 6, 6))).force[:, TWIST]
        rows, stiffness = torsion.end_stiffness()
        self.deformation = np.pad(self.deformation, ((0, 0), (0, 2), (0, 2)))
        self.deformation[:, :6, 12:] = -transposed(torsion.end_work(torque))
        self.deformation[:, forces:, 12:] = rows
        self.connections = np.pad(self.connections, ((0, 0), (0, 0), (0, 2)))
        self.flexibility = np.pad(self.flexibility, ((0, 0), (0, 2), (0, 2)))
        self.flexibility[:, forces:, forces:] = np.eye(2) / np.where(torsion.warps, stiffness, 1.0)[:, None]

    def _add_foundation(self, foundation: Floats) -> None:
        """Adds the basic forces of a foundation. With its tip free, a span on one resists movements of its
        root and faces with a stiffness U^T U.

        U comes from the square root of the energy, so that soft soil keeps its digits beside a stiff beam
        and a movement that the soil does not resist stays free to rounding error.
        """
        line, count = self.line, len(self.line.spans)
        moves = self.equilibrium.shape[1]
        unit = np.broadcast_to(np.eye(moves), (count, moves, moves))
        jumps = unit[:, 6:] if self.connected else None
        surplus = line.at_tips(line.integrate(np.zeros((count, 6, moves)), unit[:, :6], jumps).force)
        fields = line.integrate(-self.equilibrium[:, :6] @ surplus, unit[:, :6], jumps)
        parts = [
            np.sqrt(foundation)[..., None] * fields.displacement[:, :3],
            line.compliance.root(fields.force),
        ]
        samples = np.concatenate(parts, axis=1) * np.sqrt(line.weights)[:, None, :, None]
        samples = samples.reshape(-1, len(line.pieces), moves).swapaxes(0, 1)
        root = np.zeros((count, moves, moves))
        rank = np.arange(len(line.pieces)) - line.spans.pieces[line.pieces.span, 0]
        for step in range(rank.max() + 1):
            span = line.pieces.span[rank == step]
            root[span] = np.linalg.qr(np.concatenate([root[span], samples[rank == step]], axis=1), mode="r")

        push = np.abs(root[:, :, :3]).max(axis=(1, 2))
        self.foundation_unit = 1 / np.where(push > 0, push, 1.0)  # a span that has lifted has no such forces
        rows = np.concatenate([root[:, :, :6], np.zeros((count, moves, 6))], axis=2)
        self.deformation = np.concatenate([self.deformation, rows], axis=1)
        self.connections = np.concatenate([self.connections, -transposed(root[:, :, 6:])], axis=2)
        flexibility = np.tile(np.eye(6 + moves), (count, 1, 1))
        flexibility[:, :6, :6] = self.flexibility
        self.flexibility = flexibility
