"""The greatest and least normal stress along members whose extreme fibres are known.

On a piece, the stress at a corner of the outline is a polynomial, so it peaks at an end or where it turns.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from framecli.elements.beam.rigidity import SectionProfile
from framecli.elements.quadrature import SMOOTH_POINTS, lobatto
from framecli.model.arrays import Bools, Floats, Ints, above_noise
from framecli.model.diagrams import RING_COMPONENTS, Curves, horner
from framecli.model.extremes import stationary_points
from framecli.model.model import Model
from framecli.model.sections.fibres import has_fibres, unit_stresses
from framecli.model.sections.section import Section
from framecli.model.sections.warping import with_warping_stresses

_FORCES = [RING_COMPONENTS.index(name) for name in ("N", "My", "Mz", "B")]  # B only where members warp
_ROUNDING = 1e-14  # of a member's length, or of stresses scaled to 1
_LEAST_PEAK = 0.1  # of the tolerance for ties: a smaller stress is shown as 0
_ROUND_CORNERS = 24  # of the polygon that stands for a round outline where stresses must be linear in forces
ROUND_EXCESS = 1 / np.cos(np.pi / _ROUND_CORNERS) - 1  # of its corners' distance over the radius


class _AlikePieces(NamedTuple):
    """Pieces whose stresses have one form."""

    pieces: Ints
    weights: Floats  # (points, pieces, fibres, forces), with one point if the pieces are prismatic
    is_round: bool

    @property
    def forces(self) -> list[int]:
        return _FORCES[: self.weights.shape[-1]]


class _Candidates(NamedTuple):
    """Places where the stress may peak."""

    piece: Ints
    case: Ints
    t: Floats
    greatest: Floats  # over the section
    least: Floats


def known_fibres(model: Model) -> Bools:
    """Marks the members whose extreme fibres are known along the whole length, from shapes or moduli."""
    return members_where(model, has_fibres)


def members_where(model: Model, holds: Callable[[Section, Section], object]) -> Bools:
    """Marks the members for which something holds of the sections at the two ends of every segment."""
    sections = model.sections
    known = np.array([bool(holds(section, section)) for section in sections], bool)[model.members.section]
    pairs = {segment.sections for segments in model.members.segments.values() for segment in segments}
    passed = {(a, b) for a, b in pairs if holds(sections[a], sections[b])}
    for member, segments in model.members.segments.items():
        known[member] = all(segment.sections in passed for segment in segments)
    return known


def stress_extremes(profile: SectionProfile, curves: Curves, noise: Floats) -> tuple[Ints, Floats]:
    """The members of `curves` with known fibres, and their (members, EXTREMES, cases), tension positive.

    Rigid ends are left out. Of places that tie within the forces' `noise`, the first along the member wins.
    """
    model, known = profile.model, known_fibres(profile.model)
    members, cases = curves.members[known[curves.members]], curves.coefficients.shape[-1]
    if not len(members) or not cases:
        return members, np.zeros((len(members), 4, cases))
    owner = np.searchsorted(members, curves.member)
    tolerance = np.zeros((len(members), cases))
    noise = np.vstack([noise[_FORCES[:-1]], noise[_FORCES[-2]] * model.typical_length])  # that of B from Mz
    found = []
    for batch in _batches(
        profile, curves, np.flatnonzero(known[curves.member] & flexible_pieces(model, curves))
    ):
        stress_noise = np.abs(batch.weights).max(axis=(0, 2)) @ noise[: len(batch.forces)]
        np.maximum.at(tolerance, owner[batch.pieces], stress_noise)
        found.append(_candidates(_stresses(curves, batch), batch, stress_noise))
    piece, case, t, greatest, least = (np.concatenate(column) for column in zip(*found, strict=True))
    slot, at = owner[piece] * cases + case, (1 - t) * curves.start[piece] + t * curves.end[piece]
    top, top_at = first_peak(slot, at, greatest, tolerance.ravel())
    bottom, bottom_at = first_peak(slot, at, -least, tolerance.ravel())
    return members, np.stack([top, top_at, 0.0 - bottom, bottom_at]).reshape(4, -1, cases).swapaxes(0, 1)


def flexible_pieces(model: Model, curves: Curves) -> Bools:
    """Marks the pieces that lie outside the rigid ends."""
    length, zones = model.geometry.length[curves.member], model.members.rigid_ends[curves.member]
    middle, slack = (curves.start + curves.end) / 2, _ROUNDING * length
    return (middle >= zones[:, 0] - slack) & (middle <= length - zones[:, 1] + slack)


def _batches(profile: SectionProfile, curves: Curves, pieces: Ints) -> Iterator[_AlikePieces]:
    model, points = profile.model, lobatto(SMOOTH_POINTS).points[:, None]
    position = (1 - points) * curves.start[pieces] + points * curves.end[pieces]
    alike, biaxial = defaultdict(list), len(model.type.local) == 6
    for run, variation, fraction in profile.variations(curves.member[pieces], position):
        weights, is_round = unit_stresses(*variation, fraction, biaxial)
        if model.has_warping:
            weights = with_warping_stresses(weights, *variation, fraction, biaxial)
        # A bar has no stiffness in bending, so it has no stress from it: a slender rod would sag instead.
        counted = ~model.members.truss[curves.member[pieces[run]], None] | (np.arange(weights.shape[-1]) == 0)
        weights = weights * counted[:, None]
        alike[len(weights), weights.shape[2], is_round].append((pieces[run], weights))
    for (_, _, is_round), parts in alike.items():
        own_pieces, own_weights = zip(*parts, strict=True)
        yield _AlikePieces(np.concatenate(own_pieces), np.concatenate(own_weights, axis=1), is_round)


def _stresses(curves: Curves, batch: _AlikePieces) -> Floats:
    """The stresses as polynomials (powers, fibres, pieces, cases)."""
    forces = curves.coefficients[:, batch.forces][:, :, batch.pieces].swapaxes(1, 2)
    if len(batch.weights) == 1:
        return (batch.weights @ forces).swapaxes(1, 2)
    rule = lobatto(SMOOTH_POINTS)
    return rule.powers(batch.weights @ horner(forces, rule.points[:, None, None, None])).swapaxes(1, 2)


def _candidates(stresses: Floats, batch: _AlikePieces, noise: Floats) -> _Candidates:
    powers, fibres, _, cases = stresses.shape
    flat = stresses.reshape(powers, fibres, -1)
    every = np.arange(flat.shape[2])
    if batch.is_round:
        inner, t = _round_turning_points(flat)
    else:
        inner, t = stationary_points(flat.reshape(powers, -1), np.tile(noise.ravel(), fibres))
        inner %= len(every)
    values = np.concatenate([flat[0], flat.sum(axis=0), horner(flat[:, :, inner], t)], axis=1)
    if batch.is_round:
        values = values[0] + np.hypot(values[1], values[2]) * [[1], [-1]]
    piece, case = np.divmod(np.concatenate([every, every, inner]), cases)
    t = np.concatenate([np.zeros(len(every)), np.ones(len(every)), t])
    return _Candidates(batch.pieces[piece], case, t, values.max(axis=0), values.min(axis=0))


def _round_turning_points(stresses: Floats) -> tuple[Ints, Floats]:
    """Where the stress of a round section may peak.

    With S = a^2 + b^2, u +- sqrt(S) turns where 4 S u'^2 = S'^2. Those roots pair up and stop changing
    sign as u' vanishes, so the turning points of S are offered too."""
    size = np.abs(stresses[:, 1:]).max(axis=(0, 1))
    axial, a, b = np.moveaxis(stresses / np.where(size > 0, size, 1.0), 1, 0)
    square = _product(a, a) + _product(b, b)
    axial_slope, square_slope = (p[1:] * np.arange(1, len(p))[:, None] for p in (axial, square))
    balance = 4 * _product(square, _product(axial_slope, axial_slope)) - _product(square_slope, square_slope)
    integral = np.concatenate([0 * balance[:1], balance / np.arange(1, len(balance) + 1)[:, None]])
    noise = np.full(len(size), _ROUNDING)
    which, t = zip(stationary_points(square, noise), stationary_points(integral, noise), strict=True)
    return np.concatenate(which), np.concatenate(t)


def _product(first: Floats, second: Floats) -> Floats:
    product = np.zeros((len(first) + len(second) - 1, first.shape[1]))
    for power, coefficient in enumerate(first):
        product[power : power + len(second)] += coefficient * second
    return product


def first_peak(slot: Ints, at: Floats, values: Floats, tolerance: Floats) -> tuple[Floats, Floats]:
    """The greatest value in each slot, and the first place that comes within `tolerance` of it."""
    peak, place = np.full(len(tolerance), -np.inf), np.full(len(tolerance), np.inf)
    np.maximum.at(peak, slot, values)
    ties = values >= (peak - tolerance)[slot]
    np.minimum.at(place, slot[ties], at[ties])
    return above_noise(peak, _LEAST_PEAK * tolerance), place


def fibre_stresses(profile: SectionProfile, curves: Curves) -> Iterator[Curves]:
    """The stresses with a component for each extreme fibre, in parts whose pieces have as many. A bar has
    one.

    A round section is taken as the polygon round it, since its greatest stress is not linear in the forces.
    """
    model = profile.model
    known = known_fibres(model)[curves.member] & flexible_pieces(model, curves)
    angles = np.pi * (2 * np.arange(_ROUND_CORNERS) + 1) / _ROUND_CORNERS
    corners = np.array([np.ones_like(angles), np.cos(angles), np.sin(angles)]).T
    corners[:, 1:] *= 1 + ROUND_EXCESS
    for is_bar in (False, True):
        pieces = np.flatnonzero(known & (model.members.truss[curves.member] == is_bar))
        for batch in _batches(profile, curves, pieces) if len(pieces) else ():
            if is_bar:
                batch = batch._replace(weights=batch.weights[:, :, :1])
            elif batch.is_round:
                batch = batch._replace(weights=corners @ batch.weights)
            own = batch.pieces
            yield Curves(curves.member[own], curves.start[own], curves.end[own], _stresses(curves, batch))


def round_members(model: Model) -> Bools:
    """Marks the beams whose stresses come, anywhere, from a round outline that bends both ways."""
    biaxial = len(model.type.local) == 6

    def is_not_round(start: Section, end: Section) -> bool:
        return not (has_fibres(start, end) and unit_stresses(start, end, 1.0, np.zeros((1, 1)), biaxial)[1])

    return ~members_where(model, is_not_round) & ~model.members.truss
