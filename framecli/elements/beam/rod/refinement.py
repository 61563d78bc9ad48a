"""Where spans need inner joints, and the state of the finer spans.

A span is kept shorter than a quarter of the shortest wave that its forces can make. Then its integration is
good to about 1e-8, and it cannot buckle while its joints are held, so the joints' tangent shows every mode.
"""

import numpy as np

from framecli.elements.beam.rod.chains import RodChains
from framecli.elements.beam.rod.connections import SLOTS
from framecli.elements.beam.rod.parts import Sections
from framecli.elements.beam.rod.spans import RodSpans
from framecli.elements.beam.subdivision import join
from framecli.model.arrays import Floats, Positions, interval_at, ranges, transposed
from framecli.model.diagrams import horner
from framecli.model.geometry import cross_matrix
from framecli.model.rotations import Poses, rotation_vector

# A span's length times its wavenumber: the most, which is under the pi / 2 at which one with a free end
# buckles, and what new spans are given, so that the forces may grow for a while.
_MOST_PHASE, _NEW_PHASE = 1.4, 0.9
_LIFTED = 1e-6  # of the deepest settlement: a lesser lift in a piece that bears costs a tenth of this at most
_SHEARS = [1, 2, 7, 8]  # the slots across a member
_TOUCHING = 1e-8  # of the greatest lift: a member that presses in by less hangs from something else


def needed_joints(spans: RodSpans, most: int) -> Positions:
    """The further joints that a state needs, but no more than `most` in any span."""
    line = spans.chains.batch.line
    by_piece = _phases(spans)
    reached = np.cumsum(by_piece)
    first, last = line.spans.pieces.T
    before = reached[first] - by_piece[first]
    phase = reached[last] - before
    parts = np.where(phase > _MOST_PHASE, np.ceil(np.minimum(phase / _NEW_PHASE, most)), 1).astype(np.int64)
    number, span = ranges(np.ones_like(parts), parts - 1)
    wanted = before[span] + phase[span] * number / parts[span]
    piece = np.searchsorted(reached, wanted)
    left = (reached[piece] - wanted) / by_piece[piece]
    return line.pieces.member[piece], line.pieces.end[piece] - left * line.length[piece]


def lift_off_points(spans: RodSpans) -> Positions | None:
    """Where members leave their soil, if any does so well inside a piece, whose polynomials cannot follow the
    kink there."""
    pieces, line = spans.chains.pieces, spans.chains.batch.line
    if not pieces.can_lift.any():
        return None
    lift = pieces.lift(spans.flexure.shape.displacement)
    least = max(_LIFTED * np.abs(np.minimum(lift, 0.0)).max(), _TOUCHING * lift.max())
    divided = (lift.max(axis=0) > least) & (lift.min(axis=0) < -least)
    if not divided.any():
        return None
    point, piece = np.nonzero(divided & (lift[:-1] * lift[1:] < 0))
    before, after = lift[point, piece], lift[point + 1, piece]
    step = np.diff(line.positions, axis=0)[point, piece]
    inside = line.pieces.member[piece], line.positions[point, piece] + step * before / (before - after)
    at_start = pieces.can_lift & (np.abs(lift[0]) <= least)
    return join(inside, (line.pieces.member[at_start], line.pieces.start[at_start]))


def _phases(spans: RodSpans) -> Floats:
    """Each piece's length times its wavenumber, from its forces as if it were rigid."""
    chains = spans.chains
    pieces, line, start = chains.pieces, chains.batch.line, spans.starts.take(chains.piece_parts)
    turned_back, loads = transposed(np.eye(3) + start.poses.turn), pieces.distributed.times(spans.factors)
    force = start.forces[:, :3, None] - pieces.integral(loads.linear)
    if pieces.on_soil:
        displacement = start.poses.displacement[None, ..., None]
        force += pieces.integral(pieces.soil(displacement) @ displacement)
    force = turned_back @ force
    moment = turned_back @ (start.forces[:, 3:, None] - pieces.integral(loads.angular))
    moment -= pieces.integral(cross_matrix(pieces.tangent[..., 0]) @ force)
    moment = (pieces.axes @ moment)[..., 0]

    compliance = np.moveaxis(line.compliance.direct, 1, -1)
    bending, size = compliance[..., 3:], np.linalg.norm(force[..., 0], axis=-1)
    buckling = size * bending[..., 1:].max(axis=-1) * (1 + size * compliance[..., :3].max(axis=-1))
    twisting = (moment**2 * bending[..., [1, 2, 0]] * bending[..., [2, 0, 1]]).sum(axis=-1)
    if pieces.raised is not None:  # loads above the axis twist it, as an axial force bends it
        twisting += np.linalg.norm(pieces.raised @ spans.factors, axis=-1) * bending[..., 0]
    imposed = pieces.axes @ pieces.strain.angular @ spans.factors
    turning = np.linalg.norm(bending * moment + imposed, axis=-1)
    wavenumber = np.sqrt(buckling) + np.sqrt(twisting) + turning
    if line.curvature is not None:
        wavenumber += np.linalg.norm(line.curvature, axis=1) * line.pieces.flexible
    return (wavenumber * line.weights).sum(axis=0) + _least_phases(chains)


def _least_phases(chains: RodChains) -> Floats:
    """Enough to halve a beam that springs or sliding ends could let tip over between held joints."""
    batch, connections = chains.batch, chains.connections
    yields = np.array(connections.springs.any(axis=1) | connections.opens[:, _SHEARS].any(axis=1))
    yields[connections.nonlinear[0]] = True
    halved = yields & batch.spans.outermost.all(axis=1) & ~batch.model.members.truss[batch.spans.member]
    flexible = batch.line.length * batch.line.pieces.flexible
    whole = np.add.reduceat(flexible, batch.spans.pieces[:, 0])
    share = halved * (_MOST_PHASE + 2 * _NEW_PHASE) / 2 / np.where(whole > 0, whole, 1.0)
    return flexible * share[batch.line.pieces.span]


def carried_over(spans: RodSpans, finer: RodChains) -> tuple[Sections, Floats]:
    """The starts and the openings of the same members in finer chains."""
    coarse, starts = spans.chains, Sections.at_rest(len(finer))
    starts.put(
        np.flatnonzero(finer.is_concentrated), spans.starts.take(np.flatnonzero(coarse.is_concentrated))
    )
    pieces, long = finer.batch.line.pieces, finer.batch.line.length > 0
    starts.put(finer.piece_parts[long], _sections_at(spans, (pieces.member[long], pieces.start[long])))
    openings = np.zeros((len(finer.first), SLOTS))
    for old, new in ((coarse.slips, finer.slips), (coarse.hinges, finer.hinges)):
        openings[finer.span[new.parts, None], new.slots] = spans.openings[
            coarse.span[old.parts, None], old.slots
        ]
    return starts, openings


def _sections_at(spans: RodSpans, places: Positions) -> Sections:
    """The sections just beyond some places, by interpolation."""
    line, shape = spans.chains.batch.line, spans.flexure.shape
    long = np.flatnonzero(line.length > 0)
    piece = long[interval_at(line.pieces.member[long], line.pieces.start[long], *places)]
    fraction = (places[1] - line.pieces.start[piece]) / line.length[piece]
    weights = horner(line.rule.powers(np.eye(len(line.rule.points)))[..., None], fraction)

    def sampled(field: Floats) -> Floats:
        return np.einsum("kp,kpij->pij", weights, field[:, piece])

    rotation = rotation_vector(sampled(shape.turn), spans.flexure.start.poses.rotation[piece])
    poses = Poses.at_rest(len(piece)).moved(np.hstack([sampled(shape.displacement)[..., 0], rotation]))
    return Sections(poses, np.hstack([sampled(shape.force)[..., 0], sampled(shape.moment)[..., 0]]))
