"""The ties of a mesh as rows that cannot deform."""

import numpy as np

from framecli.elements.block import Block
from framecli.model.arrays import Floats, Ints, runs
from framecli.model.freedoms import PER_JOINT, component_lengths, joint_freedoms
from framecli.model.geometry import cross_matrix
from framecli.model.model import Model
from framecli.model.shells import Shells

_ROUNDING = 1e-13  # of a coefficient of order 1


def tie_blocks(model: Model, shells: Shells, joint: Ints) -> list[Block]:
    """The blocks of the ties. Those with about as many leaders share one, to save padding. `joint` is
    what the shells are attached to at each point."""
    ties = shells.mesh.ties
    first, counts = runs(ties.tie, np.arange(len(ties.point)))
    size_class, blocks = np.ceil(np.log2(counts)), []
    for rows in (np.flatnonzero(size_class == value) for value in np.unique(size_class)):
        place = np.arange(counts[rows].max())
        real = place < counts[rows, None]
        terms = first[rows, None] + place * real
        blocks.append(_block(model, shells, joint, rows, ties.leader[terms], ties.weight[terms] * real))
    return blocks


def _block(model: Model, shells: Shells, joint: Ints, rows: Ints, leaders: Ints, weights: Floats) -> Block:
    """Each point moves as the mean of its leaders, on a rigid arm from the mean of their places.

    Along the normal it also follows the curve between them: half of each leader's slope times its distance
    makes the mean exact for a uniform curvature, and adds up to nothing in a rigid motion.
    """
    ties = shells.mesh.ties
    point, normal, xyz = ties.point[rows], ties.normal[rows], model.nodes.xyz
    reach = xyz[point, None] - xyz[leaders]
    arm = np.einsum("nk,nkj->nj", weights, reach)[:, None]
    by_slopes = np.cross(normal[:, None], reach - arm) / 2
    follow = np.tile(np.eye(PER_JOINT), (*leaders.shape, 1, 1))
    follow[..., :3, 3:] = -cross_matrix(arm[:, 0])[:, None] - normal[:, None, :, None] * by_slopes[:, :, None]
    own = np.tile(np.eye(PER_JOINT), (len(rows), 1, 1, 1))
    gaps = np.concatenate([own, -weights[..., None, None] * follow], axis=1)

    tied, directions = np.linalg.eigh(ties.directions[rows])
    tied, turn = tied.reshape(-1, PER_JOINT) > 0.5, np.zeros((len(rows), PER_JOINT, PER_JOINT))
    turn[:, :3, :3], turn[:, 3:, 3:] = directions.transpose(1, 0, 3, 2)
    gaps, lengths = (turn * tied[..., None])[:, None] @ gaps, component_lengths(model.typical_length)
    gaps[np.abs(gaps * lengths[:, None] / lengths) < _ROUNDING] = 0.0
    # A hinge joins nodes, each of which bears on its own shell over the members' footprint.
    points = np.column_stack([point, leaders])
    return Block(
        joint_freedoms(np.where(ties.at_hinge[rows, None], points, joint[points])),
        gaps.swapaxes(1, 2).reshape(len(rows), PER_JOINT, -1),
        np.zeros(turn.shape),
        tied * lengths,
        tied * shells.tie_flexibility / lengths**2,
    )
