"""Members as spans, which run from joint to joint, and pieces, on which everything is smooth."""

from collections.abc import Sequence

import numpy as np

from framecli.elements.beam.crossings import crossings
from framecli.elements.beam.layers import layer_breaks, torque_breaks
from framecli.elements.beam.rigidity import SectionProfile
from framecli.elements.beam.subdivision import foundation_cuts, join, smooth_breaks
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Intervals, Ints, Positions, Rows, place_keys
from framecli.model.model import Model

_SAME_PLACE = 1e-11  # of a member's length


@immutable
class Pieces(Rows):
    """Stretches of members over which the loads and the section are smooth."""

    member: Ints
    span: Ints
    start: Floats
    end: Floats
    flexible: Bools  # outside the rigid ends


@immutable
class Spans(Rows):
    """Stretches of members from one joint to the next: the elements."""

    member: Ints
    start: Floats
    end: Floats
    joints: Ints  # (spans, 2)
    pieces: Ints  # (spans, 2): the first and the last
    faces: Ints  # (spans, 2): the first and last flexible piece, if it has any
    outermost: Bools  # (spans, 2): whether that piece reaches the member's own face


@immutable
class BeamLayout:
    """The pieces and spans of a batch, both sorted by member and position."""

    pieces: Pieces
    spans: Spans
    inner_joints: Positions  # added by the program, numbered on from the first free joint

    def piece_from(self, member: Ints, position: Floats, length: Floats) -> Ints:
        """The first piece that starts at each break; at end j, the one after the member's last."""
        near = position - 2 * _SAME_PLACE * length[member]
        return np.searchsorted(place_keys(self.pieces.member, self.pieces.start), place_keys(member, near))


def lay_out(
    profile: SectionProfile,
    members: Ints,
    smooth: bool,
    first_joint: int,
    joints: Sequence[Positions] = (),
    kinks: Sequence[Positions] = (),
) -> BeamLayout:
    """The spans and pieces of some members, with any further inner `joints`, and pieces that end at any
    further `kinks`. `smooth` says that they taper, curve or lie on a foundation."""
    model = profile.model
    length, zones = model.geometry.length[members], model.members.rigid_ends[members]
    via, via_nodes = _via(model, members)
    face_j = (members, length - zones[:, 1])
    frame = [(members, 0 * length), (members, length), (members, zones[:, 0]), face_j, via]
    added = []
    if model.members.foundation[members].any():
        added.append(foundation_cuts(profile, _intervals(_merged(model, *frame))))
    added += joints
    breaks = [*frame, *added, (profile.member, profile.start)]
    if smooth:
        breaks.append(smooth_breaks(profile, _intervals(_merged(model, *breaks))))
    if model.members.warping[members].any():
        twisted = _on(members, *torque_breaks(model))
        breaks.append(layer_breaks(profile, _intervals(_merged(model, *breaks, twisted))))
    spans, points = model.loads.spans, _on(members, model.loads.points.member, model.loads.points.at)
    starts_late, ends_early = spans.start > 0, spans.end < model.geometry.length[spans.member]
    loaded = [
        points,
        _on(members, spans.member[starts_late], spans.start[starts_late]),
        _on(members, spans.member[ends_early], spans.end[ends_early]),
    ]
    crossed = [crossings(cut, model.geometry, members) for cut in model.all_cuts]
    jumps = _on(members, model.loads.jumps.member, model.loads.jumps.at)
    member, at = _merged(model, *breaks, *loaded, jumps, *crossed, *kinks, _on(members, *model.lifted.ends))

    def index(positions: Positions) -> Ints:
        near = positions[1] - _SAME_PLACE * model.geometry.length[positions[0]]
        return np.searchsorted(place_keys(member, at), place_keys(positions[0], near))

    first, last = index(frame[0]), index(frame[1])
    joint = np.full(len(at), -2)
    for positions in added:
        joint[index(positions)] = -1
    joint[index(via)] = via_nodes
    joint[first], joint[last] = model.members.nodes[members].T
    inner = np.flatnonzero(joint == -1)
    joint[inner] = first_joint + np.arange(len(inner))

    # Point loads act at the start of a piece. One that stands on an end, or on the face where a release
    # must come after it, gets a piece of zero length.
    copies = np.ones(len(at), np.int64)
    ends, at_points = np.concatenate([first, last, index(face_j)]), index(points)
    copies[at_points[among(ends, at_points)]] = 2
    # So does a kink or slip, which stays inside the connections at both faces.
    face_i, at_jumps = index(frame[2]), index(jumps)
    copies[at_jumps[among(np.concatenate([ends, face_i[joint[face_i] < 0]]), at_jumps)]] = 2
    faces = np.column_stack([at[face_i], at[index(face_j)]])
    pieces, spans_table = _tables(members, member, at, joint, copies, faces)
    return BeamLayout(pieces, spans_table, (member[inner], at[inner]))


def _tables(
    members: Ints, member: Ints, at: Floats, joint: Ints, copies: Ints, faces: Floats
) -> tuple[Pieces, Spans]:
    """The pieces and spans between sorted breaks. `joint` is negative where a break has none."""
    breaks = np.repeat(np.arange(len(at)), copies)
    same_member = member[breaks[:-1]] == member[breaks[1:]]
    left, right = breaks[:-1][same_member], breaks[1:][same_member]
    joints = np.flatnonzero(joint >= 0)
    is_span = member[joints[:-1]] == member[joints[1:]]
    span_left, span_right = joints[:-1][is_span], joints[1:][is_span]
    span = np.searchsorted(span_right, right)

    own_faces = faces[np.searchsorted(members, member[left])]
    flexible = (at[left] >= own_faces[:, 0]) & (at[right] <= own_faces[:, 1])
    ends = _runs(span)
    span_faces, outermost = ends.copy(), np.zeros(ends.shape, bool)
    soft = np.flatnonzero(flexible)
    runs = soft[_runs(span[soft])]
    span_faces[span[runs[:, 0]]] = runs
    outermost[span[soft[_runs(member[left][soft])]], [0, 1]] = True
    pairs = np.column_stack([joint[span_left], joint[span_right]])
    return (
        Pieces(member[left], span, at[left], at[right], flexible),
        Spans(member[span_left], at[span_left], at[span_right], pairs, ends, span_faces, outermost),
    )


def _runs(labels: Ints) -> Ints:
    """The first and last index of each run of equal labels."""
    first = np.flatnonzero(np.diff(labels, prepend=-1))
    return np.column_stack([first, np.append(first[1:], len(labels)) - 1])


def _merged(model: Model, *positions: Positions) -> Positions:
    """All the positions, sorted. Of those that only rounding parts, the one listed first stays."""
    member, at = join(*positions)
    order = np.lexsort((at, member))
    apart = np.diff(at[order]) > _SAME_PLACE * model.geometry.length[member[order[1:]]]
    starts = np.flatnonzero(np.concatenate([[True], apart | (np.diff(member[order]) > 0)]))
    kept = np.minimum.reduceat(order, starts)
    return member[kept], at[kept]


def _intervals(breaks: Positions) -> Intervals:
    member, at = breaks
    inside = member[:-1] == member[1:]
    return member[:-1][inside], at[:-1][inside], at[1:][inside]


def among(members: Ints, member: Ints) -> Bools:
    """Which of `member` are in `members`."""
    return np.isin(member, members, kind="table")


def _on(members: Ints, member: Ints, at: Floats) -> Positions:
    here = among(members, member)
    return member[here], at[here]


def _via(model: Model, members: Ints) -> tuple[Positions, Ints]:
    rows = [(member, at, node) for member, stops in model.members.via.items() for at, node in stops]
    table = np.array(rows, float).reshape(-1, 3)
    table = table[among(members, table[:, 0].astype(np.int64))]
    return (table[:, 0].astype(np.int64), table[:, 1]), table[:, 2].astype(np.int64)
