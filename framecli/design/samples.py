"""The sections that are checked: the ends of every piece, the peaks of every force, and a grid between."""

from dataclasses import replace

import numpy as np

from framecli.design.code import ForcesAtSection
from framecli.design.members import SAME_PLACE, SteelMembers
from framecli.design.sections import SectionRange, SteelSection
from framecli.design.twisting import Twisting, twisting
from framecli.elements.quadrature import lobatto
from framecli.model.arrays import Bools, Floats, Ints, ranges
from framecli.model.diagrams import Curves, horner
from framecli.model.extremes import stationary_points
from framecli.model.kinds import SECTION_FORCES

_NOISE = 1e-9  # of the squash load, or of that times the length: a smaller force or moment is rounding
_NEGLIGIBLE = 0.01  # of that noise: the terms of a polynomial that are so small cannot add up to it
_PRISMATIC_GRID, _TAPER_GRID = np.linspace(0.0, 1.0, 5), np.linspace(0.0, 1.0, 9)
_LENGTH_POWERS = np.array([0, 0, 0, 1, 1, 1, 2])  # in the units of the SECTION_FORCES and the bimoment


class SampledForces:
    """The forces in some states, on pieces that each lie in one bay and one segment.

    Arrays are (pieces, states, points). Rigid ends are left out, as they stand for the inside of a joint.
    """

    def __init__(self, members: SteelMembers, curves: Curves, bounded: Bools) -> None:
        self._members = members
        self.curves = curves = _cut_at_restraints(members, curves)
        middle = (curves.start + curves.end) / 2
        self.bay = members.bays.at(curves.member, middle)
        self._segment = members.segments.at(curves.member, middle)
        self._noise = _noise(members, curves)

        sections, of_segment = members.sections
        index = of_segment[self._segment]
        self.groups = [(sections[k], np.flatnonzero(index == k)) for k in np.unique(index).tolist()]
        grid = _TAPER_GRID if any(section.tapers for section, _ in self.groups) else _PRISMATIC_GRID
        self.t = _points(curves, self._noise, grid)
        values = self._denoised(horner(curves.coefficients[..., None], self.t), slice(None))
        self._twisting = twisting(members, curves, self.t, values, bounded)
        self.forces = self._at_sections(values, slice(None), self._twisting)

    def forces_at(self, piece: Ints, state: Ints, t: Floats) -> ForcesAtSection:
        """The forces (rows, 1, points) at other points of one piece in one state."""
        values = self._denoised(horner(self.curves.coefficients[:, :, piece, state, None, None], t), piece)
        return self._at_sections(values, piece, self._twisting.take(piece[:, None], state[:, None]))

    def positions(self, piece: Ints, t: Floats) -> Floats:
        start, end = self.curves.start[piece, None, None], self.curves.end[piece, None, None]
        return (1 - t) * start + t * end

    def section_at(self, section: SectionRange, piece: Ints, positions: Floats) -> SteelSection:
        if not section.tapers:
            return section.table
        segments = self._members.segments.take(self._segment[piece])
        start, end = segments.start[:, None, None], segments.end[:, None, None]
        return section.at((positions - start) / (end - start))

    def _denoised(self, values: Floats, piece: Ints | slice) -> Floats:
        values *= np.abs(values) > self._noise[:, piece, None, None]
        if (pulls := self._members.model.members.only[self.curves.member[piece]] > 0).any():
            values[0, pulls] = np.maximum(values[0, pulls], 0.0)  # its weight gives a slack bar both signs
        return values

    def _at_sections(self, values: Floats, piece: Ints | slice, twist: Twisting) -> ForcesAtSection:
        length, bimoment = self._members.length[self.curves.member[piece], None, None], twist.bimoment
        if len(values) > len(SECTION_FORCES):
            bimoment = bimoment + np.abs(values[-1]) * twist.is_notable
        return ForcesAtSection._make([*values[: len(SECTION_FORCES)], length, bimoment, twist.angle])


def force_at(curves: Curves, name: str, piece: Ints, position: Floats) -> Floats:
    """One force (places, states) at positions on these pieces."""
    t = (position - curves.start[piece]) / (curves.end - curves.start)[piece]
    coefficients = curves.coefficients[:, SECTION_FORCES.index(name)].swapaxes(0, 1)
    powers = np.vander(t, coefficients.shape[1], increasing=True)
    return np.einsum("pk,pks->ps", powers, np.ascontiguousarray(coefficients)[piece])


def checked_pieces(members: SteelMembers, curves: Curves) -> Curves:
    """The flexible pieces of the members that are checked, without the bending of their `strings`."""
    length, rigid = members.length[curves.member], members.model.members.rigid_ends[curves.member]
    middle = (curves.start + curves.end) / 2
    flexible = (curves.end - curves.start > SAME_PLACE * length) & (rigid[:, 0] < middle)
    kept = members.checked[curves.member] & flexible & (middle < length - rigid[:, 1])
    curves = curves.take(kept)
    curves.coefficients[:, 1:, members.strings[curves.member]] = 0.0
    # Forces have a lower degree than the deflections that they come with.
    matters = np.abs(curves.coefficients).max(axis=3) > _NEGLIGIBLE * _noise(members, curves)
    powers = np.flatnonzero(matters.any(axis=(1, 2))).max(initial=1) + 1
    return replace(curves, coefficients=np.ascontiguousarray(curves.coefficients[:powers]))


def _noise(members: SteelMembers, curves: Curves) -> Floats:
    """The rounding (components, pieces) in each force."""
    powers = _LENGTH_POWERS[: curves.coefficients.shape[1], None]
    return _NOISE * members.squash_load[curves.member] * members.length[curves.member] ** powers


def _cut_at_restraints(members: SteelMembers, curves: Curves) -> Curves:
    bays, margin = members.bays, SAME_PLACE / 2 * members.length[curves.member]
    first, last = bays.at(curves.member, curves.start + margin), bays.at(curves.member, curves.end - margin)
    if (first == last).all():
        return curves
    bay, piece = ranges(first, last - first + 1)
    whole, rule = curves.take(piece), lobatto(max(len(curves.coefficients), 3))
    start, end = np.maximum(whole.start, bays.start[bay]), np.minimum(whole.end, bays.end[bay])
    t = (start - whole.start + (end - start) * rule.points[:, None]) / (whole.end - whole.start)
    values = horner(whole.coefficients[:, None], t[:, None, :, None])
    return Curves(whole.member, start, end, rule.powers(values))


def _points(curves: Curves, noise: Floats, grid: Floats) -> Floats:
    """The fractions of each piece at which to check it, in ascending order."""
    shape = curves.coefficients.shape[2:]
    layers = [np.full(shape, t) for t in grid]
    for coefficients, own_noise in zip(curves.coefficients.swapaxes(0, 1), noise, strict=True):
        flat = coefficients.reshape(len(coefficients), -1)
        which, t = stationary_points(flat, own_noise.repeat(shape[1]))
        while len(which):
            _, first = np.unique(which, return_index=True)
            layer = np.zeros(shape)
            layer.flat[which[first]] = t[first]
            layers.append(layer)
            which, t = np.delete(which, first), np.delete(t, first)
    return np.sort(np.stack(layers, axis=-1), axis=-1)
