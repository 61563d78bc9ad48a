"""The fields of straight, prismatic pieces under linear loads, which are polynomials of degree five at most.

These are the equations of `transfer`, integrated term by term, which is several times quicker. Fields and
distributed loads are arrays of (powers of t, 6, pieces, cases), where t runs from 0 to 1 over each piece.
"""

from functools import cached_property, partial

import numpy as np

from framecli.elements.beam.transfer import BeamFields, BeamLine, PieceLoads
from framecli.elements.quadrature import GAUSS_POINTS, transform
from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints

_POWERS = np.arange(6)
_UNLOADED_POWERS = 4  # of a deflection; each power of a load adds one
_INTEGRATIONS = 2  # from a moment to a deflection
_PRODUCTS = 1 / (1 + _POWERS + _POWERS[:, None])  # the integrals of t^i t^j
_AT_GAUSS_POINTS = GAUSS_POINTS[:, None] ** _POWERS


@immutable
class PolynomialFields:
    """The forces on the +x face, and the displacements, as coefficients. It can stand for `BeamFields` in
    recovery."""

    force: Floats
    displacement: Floats
    stress = bimoment = None

    @cached_property
    def ends(self) -> BeamFields:
        """The values at the two ends of each piece."""
        return BeamFields(_at_ends(self._forces), _at_ends(self.displacement))

    @property
    def samples(self) -> BeamFields:
        """The values at two points inside each piece."""
        fields = (self._forces, self.displacement)
        return BeamFields(*(transform(_AT_GAUSS_POINTS[:, : len(own)], own) for own in fields))

    def coefficients(self, line: BeamLine, field: Floats) -> Floats:
        return field

    def integral(self, line: BeamLine, first: Floats, second: Floats) -> Floats:
        weighted = transform(_PRODUCTS[: len(first), : len(second)], second)
        return np.einsum("nipc,nipc->pc", first, weighted) * line.length[:, None]

    def doubled_energy(self, line: BeamLine) -> Floats:
        return self.integral(line, self._forces, line.compliance.strain(self._forces))

    @property
    def _forces(self) -> Floats:
        """The forces without their highest powers, which are 0."""
        return self.force[:-_INTEGRATIONS]


def _at_ends(coefficients: Floats) -> Floats:
    ends = np.empty((2, *coefficients.shape[1:]))
    ends[0] = coefficients[0]
    coefficients.sum(axis=0, out=ends[1])
    return ends


def has_closed_form(line: BeamLine) -> bool:
    is_prismatic = len(line.compliance.direct) == 1
    return is_prismatic and line.curvature is None and line.foundation is None and line.torsion is None


def integrated(
    line: BeamLine, force: Floats, displacement: Floats, jumps: Floats | None, loads: PieceLoads
) -> PolynomialFields:
    """As `BeamLine.integrate`, under `loads` that are only point loads and linear ones."""
    steps = line.steps(jumps, loads)
    across = partial(_across, line, steps=steps, loads=loads)
    return PolynomialFields(*line.piece_by_piece(across, force, displacement, steps))


def _across(
    line: BeamLine,
    pieces: Ints | slice,
    first_force: Floats,
    first_displacement: Floats,
    steps: Floats | None,
    loads: PieceLoads,
) -> PolynomialFields:
    loaded = 0 if loads.distributed is None else len(loads.distributed)
    force, moved = np.zeros((2, _UNLOADED_POWERS + loaded, *first_force.shape))
    force[0] = first_force if loads.point is None else first_force - loads.point[:, pieces]
    moved[0] = first_displacement if steps is None else first_displacement + steps[0][:, pieces]
    # Integration along the piece makes t^k into t^(k + 1) times this.
    gain = line.length[pieces, None].repeat(force.shape[-1], axis=1) / _POWERS[1 : len(force), None, None]

    shears, moments = loaded + 1, loaded + 2  # how many powers they have
    if loads.distributed is not None:
        np.multiply(loads.distributed[:, :, pieces], -gain[:loaded, None], out=force[1:shears])
    force[1:moments, 4] += gain[:shears] * force[:shears, 2]
    force[1:moments, 5] -= gain[:shears] * force[:shears, 1]

    np.multiply(line.compliance.of(pieces).strain(force[:moments]), gain[:moments, None], out=moved[1:-1])
    moved[1:, 1] += gain * moved[:-1, 5]
    moved[1:, 2] -= gain * moved[:-1, 4]
    return PolynomialFields(force, moved)


Fields = BeamFields | PolynomialFields
