"""The elastic catenary under any loads: its shape from the force at end i.

With n the force on a section, s the unstretched length and W the sum of the loads up to there,

    n = n_i - W(s)        x' = (1 + e0) n / |n| + n / EA

The chord is the gradient, by n_i, of the complementary energy, which is the integral of
(1 + e0) |n| + |n|^2 / 2EA. That is convex, so every chord has one force. Where n is 0 along a stretch the
energy has a corner: the stretch is slack, and may span any distance up to its length.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from framecli.elements.cable.loads import ActingLoads
from framecli.elements.quadrature import SMOOTH_POINTS, lobatto
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.diagrams import horner

RULE = lobatto(SMOOTH_POINTS)
# Of the force in the middle of a cell: the most by which it changes towards the ends. The rule then
# integrates to rounding, and interpolates to 1e-9.
_MOST_CHANGE = 0.35


class CableCells(NamedTuple):
    """Parts of pieces, in order. `start` and `width` are fractions of the piece."""

    piece: Ints
    start: Floats
    width: Floats


@immutable
class Catenaries:
    """Cables with given forces at end i. Fields are arrays of (points, cells, ...)."""

    loads: ActingLoads
    start_force: Floats  # (cables, 3)
    divided: bool = True  # false where the pieces are short enough already

    @cached_property
    def cells(self) -> CableCells:
        """The pieces, halved until the force turns but little in each, as it does most where it is least."""
        count = len(self.loads.columns.cable)
        cells, found = CableCells(np.arange(count), np.zeros(count), np.ones(count)), []
        while self.divided and (long := self._is_too_long(cells)).any():
            found.append([values[~long] for values in cells])
            piece, start, half = cells.piece[long], cells.start[long], cells.width[long] / 2
            cells = CableCells(np.tile(piece, 2), np.append(start, start + half), np.tile(half, 2))
        piece, start, width = map(np.concatenate, zip(*found, cells, strict=True))
        order = np.lexsort((start, piece))
        return CableCells(piece[order], start[order], width[order])

    @cached_property
    def places(self) -> Floats:
        """The quadrature points, as fractions of their pieces."""
        return self.cells.start + self.cells.width * RULE.points[:, None]

    @cached_property
    def slack(self) -> Bools:
        """Marks the pieces that carry nothing."""
        return self.loads.unloaded & (np.linalg.norm(self._powers[0], axis=1) <= self.loads.no_tension)

    @cached_property
    def force(self) -> Floats:
        piece = self.cells.piece
        return horner(self._powers[:, piece], self.places[..., None]) * ~self.slack[piece, None]

    @cached_property
    def tension(self) -> Floats:
        return np.sqrt(np.einsum("npi,npi->np", self.force, self.force))

    @cached_property
    def direction(self) -> Floats:
        """The unit tangent, or 0 where there is no force."""
        return self.force * self._inverse_tension[..., None]

    @cached_property
    def free_stretch(self) -> Floats:
        """The length, under no force, of what was a unit length."""
        return 1 + horner(self.loads.strain[:, self.cells.piece], self.places)

    @cached_property
    def slope(self) -> Floats:
        """x', which is 0 where the cable is slack."""
        return self.free_stretch[..., None] * self.direction + self._compliance[:, None] * self.force

    @cached_property
    def compliance(self) -> Floats:
        """The change of the slope (points, cells, 3, 3) for a change of the force."""
        across = np.eye(3) - self.direction[..., :, None] * self.direction[..., None, :]
        turning = self.free_stretch * self._inverse_tension
        return turning[..., None, None] * across + self._compliance[:, None, None] * np.eye(3)

    @cached_property
    def chord(self) -> Floats:
        """The vector (cables, 3) that the taut parts span."""
        return self.integral(self.slope)

    @cached_property
    def flexibility(self) -> Floats:
        """The change of the chord (cables, 3, 3) for a change of the force at end i."""
        return self.integral(self.compliance)

    @cached_property
    def slack_length(self) -> Floats:
        return self.integral(self.free_stretch * self.slack[self.cells.piece])

    @cached_property
    def energy(self) -> Floats:
        """The complementary energy of each cable."""
        return self.integral(
            self._rounded_tension * self.free_stretch + self._compliance * self.tension**2 / 2
        )

    def chord_per_factor(self) -> Floats:
        """The change of the chord (cables, 3, columns) for a rise in each factor."""
        columns, piece, t = self.loads.columns, self.cells.piece, self.places[..., None, None]
        strain = horner(columns.strain[:, piece, None], t)
        return self.integral(
            self.direction[..., None] * strain - self.compliance @ horner(columns.passed[:, piece], t)
        )

    def integral(self, field: Floats) -> Floats:
        """A field's integral along each cable."""
        return np.add.reduceat(np.einsum("np,np...->p...", self._weights, field), self._first_cells)

    def greatest(self, field: Floats) -> Floats:
        """The greatest value of a scalar field along each cable."""
        return np.maximum.reduceat(field.max(axis=0), self._first_cells)

    @cached_property
    def _powers(self) -> Floats:
        """The force along each piece, as a polynomial."""
        powers = -self.loads.passed
        powers[0] += self.start_force[self.loads.columns.cable]
        return powers

    @cached_property
    def _rounded_tension(self) -> Floats:
        return np.hypot(self.tension, self._least_tension[self.cells.piece])

    @cached_property
    def _inverse_tension(self) -> Floats:
        tension = self._rounded_tension
        return np.divide(1.0, tension, out=np.zeros_like(tension), where=tension > 0)

    @cached_property
    def _least_tension(self) -> Floats:
        """What rounds off the fold of a cable that doubles back, so that its flexibility counts."""
        return self.loads.no_tension * ~self.loads.unloaded

    @cached_property
    def _compliance(self) -> Floats:
        return self.loads.columns.compliance[self.cells.piece]

    @cached_property
    def _weights(self) -> Floats:
        length = self.loads.columns.batch.line.length[self.cells.piece]
        return RULE.weights[:, None] * length * self.cells.width

    @cached_property
    def _first_cells(self) -> Ints:
        return np.searchsorted(self.cells.piece, self.loads.columns.first)

    def _is_too_long(self, cells: CableCells) -> Bools:
        constant, linear, square = self._powers[:, cells.piece]
        half = cells.width[:, None] / 2
        middle = cells.start[:, None] + half
        terms = [
            constant + middle * (linear + middle * square),
            half * (linear + 2 * middle * square),
            half**2 * square,
        ]
        force, *changes = np.linalg.norm(terms, axis=2)
        allowed = _MOST_CHANGE * np.hypot(force, self._least_tension[cells.piece])
        return (sum(changes) > allowed) & ~self.loads.unloaded[cells.piece]
