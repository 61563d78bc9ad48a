"""Results along members, as piecewise polynomials."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints, interval_at, place_keys
from framecli.model.kinds import BIMOMENT, DEFLECTIONS, HOOP_FORCES, SECTION_FORCES, SECTION_ROTATIONS

COMPONENTS = (*SECTION_FORCES, *DEFLECTIONS)
STATION_COMPONENTS = (*COMPONENTS, *SECTION_ROTATIONS, BIMOMENT)
# Curves have the COMPONENTS, and all of these where the model is axisymmetric or has warping.
RING_COMPONENTS = (*COMPONENTS, *HOOP_FORCES, BIMOMENT)


def horner(coefficients: Floats, t: Floats) -> Floats:
    """Evaluate polynomials whose powers, lowest first, run along axis 0."""
    value = coefficients[-1] + 0.0 * t
    for coefficient in coefficients[-2::-1]:
        value *= t
        value += coefficient
    return value


@immutable
class Curves:
    """Whole members, in pieces sorted by member and position; t runs from 0 to 1 over each piece.

    A piece ends wherever a load, a section or a rigid zone does. One of zero length holds the far side of
    a point load that stands on an end.
    """

    member: Ints
    start: Floats
    end: Floats
    coefficients: Floats  # (powers of t, components, pieces, cases)

    @cached_property
    def first_pieces(self) -> Ints:
        """The first piece of each member."""
        return np.flatnonzero(np.diff(self.member, prepend=-1))

    @property
    def members(self) -> Ints:
        return self.member[self.first_pieces]

    def with_powers(self, count: int) -> "Curves":
        """The same polynomials with at least so many coefficients."""
        if (missing := count - len(self.coefficients)) <= 0:
            return self
        return replace(self, coefficients=np.pad(self.coefficients, ((0, missing), (0, 0), (0, 0), (0, 0))))

    def only(self, components: list[int]) -> "Curves":
        return Curves(self.member, self.start, self.end, self.coefficients[:, components])

    def piece_at(self, member: Ints, position: Floats, after: bool = True) -> Ints:
        """The piece just after (or just before) each position; at an end, the outermost piece."""
        if after:
            found = interval_at(self.member, self.start, member, position)
        else:
            found = np.searchsorted(place_keys(self.member, self.end), place_keys(member, position))
        first, beyond = (np.searchsorted(self.member, member, side) for side in ("left", "right"))
        return np.clip(found, first, beyond - 1)

    def take(self, pieces: Ints | Bools) -> "Curves":
        return Curves(
            self.member[pieces], self.start[pieces], self.end[pieces], self.coefficients[:, :, pieces]
        )

    def values(self, piece: Ints, position: Floats) -> Floats:
        """The values (components, points, cases) at positions on these pieces."""
        length = (self.end - self.start)[piece]
        t = (position - self.start[piece]) / np.where(length > 0, length, 1.0)
        return horner(self.coefficients[:, :, piece], t[:, None])


@immutable
class Diagrams:
    """COMPONENTS along every member (RING_COMPONENTS in an axisymmetric model), with the signs of the
    results. Each member lies in one part."""

    parts: tuple[Curves, ...]

    def column(self, case: int) -> "Diagrams":
        return Diagrams(
            tuple(replace(own, coefficients=own.coefficients[..., case, None]) for own in self.parts)
        )

    @property
    def columns(self) -> int:
        return self.parts[0].coefficients.shape[-1]

    def at(self, member: Ints, position: Floats, after: bool = True) -> Floats:
        """The values (components, points, cases) just after or just before each position."""
        _, components, _, cases = self.parts[0].coefficients.shape
        values = np.zeros((components, len(member), cases))
        for part in self.parts:
            here = np.isin(member, part.members)
            values[:, here] = part.values(part.piece_at(member[here], position[here], after), position[here])
        return values
