"""The lengths over which beams are free to move sideways and twist.

Members in line through mere nodes make one length. A joint restrains a beam if it has a constraint, a shell,
a support against that motion, or another member that can give one. A model that lacks some freedoms does not
say what holds it out of its plane, so every support and every junction is taken to.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from framecli.model.arrays import Bools, Floats, Ints, ranges, runs
from framecli.model.freedoms import PER_JOINT
from framecli.model.model import Model

_IN_LINE = np.cos(np.radians(10))  # a smaller kink restrains nothing
_ACROSS = 0.3  # the least component of a bar or a support in the direction that it is to hold


class UnrestrainedLengths(NamedTuple):
    """Stretches of members from node to node, and the lengths that they make up."""

    member: Ints
    start: Floats
    end: Floats
    owner: Ints  # the length that each stretch lies in
    along: Floats  # (stretches, 2): where its start and its end are, as fractions of that length
    length: Floats  # (lengths,)
    free: Bools  # (lengths, 2): the ends that nothing holds
    built_in: Bools  # (lengths,): a support at one end fixes every rotation


def unrestrained_lengths(model: Model, candidates: Bools, sideways: Floats) -> UnrestrainedLengths:
    """The lengths of the `candidates` among the members, which would buckle along their local `sideways`
    (members, 3). A stretch on soil or along a shell is restrained throughout."""
    member, places, nodes = _stretches(model)
    # Ends are numbered 2 * stretch + side, and each points into its stretch.
    axes = model.geometry.axes_at(member[:, None], places)
    inward = (axes[..., 0, :] * [[1], [-1]]).reshape(-1, 3)
    lateral = np.einsum("si,seij->sej", sideways[member], axes).reshape(-1, 3)
    node, on_shell = nodes.ravel(), _along_shells(model, nodes)
    continuous = model.members.foundation[member].any(axis=1) | on_shell
    chosen = candidates[member] & ~continuous

    order = np.argsort(node, kind="stable")
    place, end = ranges(*runs(node[order], node))
    end, other = end[end != order[place]], order[place][end != order[place]]
    in_line = (inward[end] * inward[other]).sum(axis=1) < -_IN_LINE
    holds = ~in_line
    if len(model.freedoms) == PER_JOINT:
        across = np.abs((lateral[end] * inward[other]).sum(axis=1)) > _ACROSS
        holds &= across | ~model.members.truss[member[other // 2]]
    tied = _tied_nodes(model)
    anchored = tied.copy()
    anchored[model.supports.node] = anchored[nodes[continuous]] = True
    holds = (holds | (in_line & ~chosen[other // 2])) & ~_hanging(node, anchored)[other]
    held = tied[node] | _supported(model, node, inward, lateral)
    held[end[holds]] = True

    mate = np.full(len(node), -1)
    through = in_line & ~held[end] & ~held[other] & chosen[end // 2] & chosen[other // 2]
    mate[end[through]] = other[through]
    mate[mate[mate] != np.arange(len(node))] = -1
    owner, along, outer = _chained(mate, chosen, places[:, 1] - places[:, 0])
    chosen &= owner >= 0  # a closed ring has no end to start from
    length = np.zeros(len(outer))
    np.maximum.at(length, owner[chosen], along[chosen].max(axis=1, initial=0.0))
    supports, owner = model.supports, owner[chosen]
    clamped = supports.node[supports.fixed[:, [f for f in model.freedoms if f >= 3]].all(axis=1)]
    return UnrestrainedLengths(
        member[chosen],
        places[chosen, 0],
        places[chosen, 1],
        owner,
        along[chosen] / length[owner, None],
        length,
        ~held[outer],
        np.isin(node[outer[:, 0]], clamped) | np.isin(node[outer[:, 1]], clamped),
    )


def _stretches(model: Model) -> tuple[Ints, Floats, Ints]:
    """The members cut at their `via` nodes: each part's member, and the places and nodes (parts, 2)."""
    members, count = model.members, len(model.members.names)
    via = np.array([(m, at, node) for m, stops in members.via.items() for at, node in stops]).reshape(-1, 3)
    member = np.concatenate([np.arange(count), via[:, 0], np.arange(count)]).astype(np.int64)
    at = np.concatenate([np.zeros(count), via[:, 1], model.geometry.length])
    node = np.concatenate([members.nodes[:, 0], via[:, 2], members.nodes[:, 1]]).astype(np.int64)
    order = np.lexsort((at, member))
    pairs = np.column_stack([order[:-1], order[1:]])[np.diff(member[order]) == 0]
    return member[pairs[:, 0]], at[pairs], node[pairs]


def _along_shells(model: Model, nodes: Ints) -> Bools:
    """Marks the stretches whose two nodes lie on one shell."""
    if not model.shells:
        return np.zeros(len(nodes), bool)
    mesh, shape = model.shells.mesh, (len(model.nodes.xyz), len(model.shells.names))
    on = sparse.csr_array((np.ones(mesh.corners.size), (mesh.corners.ravel(), mesh.shell.repeat(4))), shape)
    return on[nodes[:, 0]].multiply(on[nodes[:, 1]]).sum(axis=1) > 0


def _tied_nodes(model: Model) -> Bools:
    tied = np.zeros(len(model.nodes.xyz), bool)
    tied[[node for constraint in model.constraints for node in constraint.nodes]] = True
    if model.shells:
        tied[model.shells.mesh.corners] = True
    return tied


def _supported(model: Model, node: Ints, inward: Floats, lateral: Floats) -> Bools:
    """Marks the ends that a support holds sideways or against twist."""
    supports = model.supports
    if len(model.freedoms) < PER_JOINT:
        return np.isin(node, supports.node)
    directions = np.zeros((len(model.nodes.xyz), 2, 3, 3))
    acts = (supports.fixed | (supports.springs > 0)).reshape(-1, 2, 3, 1)
    directions[supports.node] = acts * supports.axes[:, None]
    shares = np.einsum("ekij,kej->eki", directions[node], np.array([lateral, inward]))
    return np.abs(shares).max(axis=(1, 2)) > _ACROSS


def _hanging(node: Ints, anchored: Bools) -> Bools:
    """Marks the ends from which a stretch merely hangs, as a bracket does: nothing holds its far side."""
    hanging, degree = np.zeros(len(node), bool), np.bincount(node, minlength=len(anchored))
    ends = np.zeros(len(anchored), np.int64)  # the sum of those left at a node, which names the last one
    np.add.at(ends, node, np.arange(len(node)))
    tips = np.flatnonzero((degree == 1) & ~anchored).tolist()
    for tip in tips:
        if degree[tip] == 1:
            root = ends[tip] ^ 1
            hanging[root] = True
            degree[node[root]] -= 1
            ends[node[root]] -= root
            if degree[node[root]] == 1 and not anchored[node[root]]:
                tips.append(node[root])
    return hanging


def _chained(mate: Ints, chosen: Bools, size: Floats) -> tuple[Ints, Floats, Ints]:
    """Each stretch's chain, the distances (stretches, 2) of its ends along that, and the chains' outer ends.
    `mate` is the end that continues each end, or -1."""
    owner, along, outer = np.full(len(size), -1), np.zeros(len(mate)), list[tuple[int, int]]()
    for first in np.flatnonzero((mate < 0) & chosen.repeat(2)).tolist():
        if owner[first // 2] >= 0:
            continue
        end, distance = first, 0.0
        while end >= 0:
            owner[end // 2], last = len(outer), end ^ 1
            along[end], along[last] = distance, distance + size[end // 2]
            end, distance = mate[last], along[last]
        outer.append((first, last))
    return owner, along.reshape(-1, 2), np.array(outer, np.int64).reshape(-1, 2)
