"""The extra breaks that make the functions of tapers, arcs and foundations polynomials to rounding."""

import numpy as np

from framecli.elements.beam.rigidity import SectionProfile
from framecli.elements.quadrature import SMOOTH_POINTS, lobatto, transform
from framecli.errors import DeckError
from framecli.model.arrays import Floats, Intervals, Positions, no_indices, ranges
from framecli.model.loads import PROJECTED

NOWHERE: Positions = no_indices(), np.zeros(0)
MOST_BETA_L = 20_000  # a span for each radian; a member that needs more has a mistake in its units
_ARC_STEP = 0.5  # radians
_TAIL = 1e-11  # of a series, relative to the function
_SHORTEST = 1e-7  # of a member: where halving stops at a kink


def foundation_cuts(profile: SectionProfile, intervals: Intervals) -> Positions:
    """Joints about 1/beta apart: a longer span would lose digits to the growing solutions."""
    model, (member, start, end) = profile.model, intervals
    compliance = profile.compliance(profile.member, np.stack([profile.start, profile.end])).direct.max(axis=0)
    foundation = model.members.foundation[profile.member]
    curved = model.geometry.curvature[profile.member].any(axis=1, keepdims=True)
    foundation = np.where(curved, foundation.max(axis=1, keepdims=True), foundation).T
    bending = (foundation[1:] * compliance[[5, 4]] / 4) ** 0.25
    segment_beta = np.concatenate([np.sqrt(foundation * compliance[:3]), bending]).max(axis=0)
    beta = np.zeros(len(model.members.names))
    np.maximum.at(beta, profile.member, segment_beta)
    total = beta * model.geometry.length
    if total.max() > MOST_BETA_L:
        name = model.members.names[int(total.argmax())]
        raise DeckError(
            f"the foundation of member {name} is too stiff for it: beta L is {total.max():.3g} and the limit "
            f"is {MOST_BETA_L}; check the units, or use supports",
            model.locate("members", name),
        )
    return even_breaks(intervals, beta[member] * (end - start))


def smooth_breaks(profile: SectionProfile, intervals: Intervals) -> Positions:
    """Halve the intervals until the compliance, and an arc's projections, have converged series."""
    geometry, rule = profile.model.geometry, lobatto(SMOOTH_POINTS)
    spans = profile.model.loads.spans
    member, start, end = intervals
    found = [
        even_breaks(intervals, np.linalg.norm(geometry.curvature[member], axis=1) * (end - start) / _ARC_STEP)
    ]
    while len(member):
        position = start + (end - start) * rule.points[:, None]
        direct = np.broadcast_to(profile.compliance(member, position).direct, (SMOOTH_POINTS, 6, len(member)))
        tail = np.abs(transform(rule.to_legendre[-2:], direct)).max(axis=0)
        rough = (tail > _TAIL * direct.max(axis=0)).any(axis=0)
        projected = np.isin(member, spans.member[spans.axes == PROJECTED])
        if projected.any():
            across = projections(geometry.axes_at(member, position)[..., 0, :])
            rough |= projected & (np.abs(transform(rule.to_legendre[-2:], across)).max(axis=(0, 2)) > _TAIL)
        rough &= end - start > _SHORTEST * geometry.length[member]
        member, start, end = member[rough], start[rough], end[rough]
        middle = (start + end) / 2
        found.append((member, middle))
        member = np.tile(member, 2)
        start = np.concatenate([start, middle])
        end = np.concatenate([middle, end])
    return join(*found)


def projections(tangent: Floats) -> Floats:
    """The length of a unit tangent as seen along each global axis."""
    return np.hypot(tangent[..., [1, 2, 0]], tangent[..., [2, 0, 1]])


def join(*positions: Positions) -> Positions:
    """Several sets of positions as one."""
    return np.concatenate([member for member, _ in positions]), np.concatenate([at for _, at in positions])


def even_breaks(intervals: Intervals, parts: Floats) -> Positions:
    """The places that divide each interval equally into at least so many parts."""
    member, start, end = intervals
    count = np.maximum(np.ceil(parts), 1).astype(np.int64)
    step, owner = ranges(np.ones_like(count), count - 1)
    return member[owner], start[owner] + (end - start)[owner] * step / count[owner]
