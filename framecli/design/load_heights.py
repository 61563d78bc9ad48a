"""The loads that act above or below the shear centre, as a beam's twist feels them."""

import numpy as np
from scipy import sparse

from framecli.design.critical_moment import TwistBasis
from framecli.design.members import SteelMembers
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.loads import LOCAL, PROJECTED, PointLoads, SpanLoads
from framecli.model.sections.heights import load_heights


def destabilising_loads(members: SteelMembers, beams: Ints, basis: TwistBasis) -> sparse.csr_array:
    """The loads towards -y times their heights, on the basis's points: (beams x points, 2 x load cases).

    The first half of the columns has the loads that destabilise a beam, and the second those that steady it.
    """
    loads, length = members.model.loads, members.length
    spans = loads.spans.take((loads.spans.height != 0) & np.isin(loads.spans.member, beams))
    points = loads.points.take((loads.points.height != 0) & np.isin(loads.points.member, beams))

    whole = length[spans.member, None]
    fraction, weights = basis.covering(spans.start / whole[:, 0], spans.end / whole[:, 0])
    along = (fraction * whole - spans.start[:, None]) / (spans.end - spans.start)[:, None]
    first, last = (_downward(members, spans, spans.values[:, end])[:, None] for end in (0, 1))
    spread = _entries(members, spans, fraction, (first + (last - first) * along) * weights * whole)
    at = (points.at / length[points.member])[:, None]
    single = _entries(members, points, at, _downward(members, points, points.values)[:, None])

    member, case, fraction, moment = (np.concatenate(parts) for parts in zip(spread, single, strict=True))
    point, shares = basis.shares(fraction)
    row = np.searchsorted(beams, member)[:, None] * len(basis.points) + point
    column = np.where(moment > 0, case, case + len(loads.cases))
    entries = (moment[:, None] * shares).ravel(), (row.ravel(), column.repeat(point.shape[1]))
    return sparse.csr_array(entries, shape=(len(beams) * len(basis.points), 2 * len(loads.cases)))


def has_destabilising_loads(members: SteelMembers) -> Bools:
    """Marks the members with a load on their +y side, whatever its sense, or one that pushes on their -y
    side. That is where weight bears on a member whose local y points down."""
    spans, points = members.model.loads.spans, members.model.loads.points
    marks = np.zeros(len(members.length), bool)
    for loads, values in ((spans, spans.values[:, 0]), (spans, spans.values[:, 1]), (points, points.values)):
        pushes = (loads.height < 0) & (_downward(members, loads, values) < 0)
        marks[loads.member[(loads.height > 0) | pushes]] = True
    return marks


def _downward(members: SteelMembers, loads: SpanLoads | PointLoads, values: Floats) -> Floats:
    """Each load's force along local -y."""
    axes, force = members.model.geometry.axes[loads.member], values[:, :3]
    shadow = np.sqrt(np.maximum(1 - axes[:, 0] ** 2, 0.0))
    force = np.where(loads.axes[:, None] == PROJECTED, force * shadow, force)
    return -np.where(loads.axes == LOCAL, force[:, 1], (force * axes[:, 1]).sum(axis=1))


def _entries(
    members: SteelMembers, loads: SpanLoads | PointLoads, fraction: Floats, force: Floats
) -> tuple[Ints, Ints, Floats, Floats]:
    """The member, case, place and force times height of forces (loads, places)."""
    places = fraction.shape[1]
    member, case, height = loads.member.repeat(places), loads.case.repeat(places), loads.height.repeat(places)
    position = fraction.ravel() * members.length[member]
    segment = members.segments.at(member, position)
    sections, of_segment = members.sections
    along = (position - members.segments.start[segment]) / (members.segments.end - members.segments.start)[
        segment
    ]
    for index in np.unique(of_segment[segment]).tolist():
        rows, section = of_segment[segment] == index, sections[index]
        height[rows] = load_heights(section.start, section.end, 1.0, along[rows], height[rows])
    return member, case, fraction.ravel(), force.ravel() * height
