"""The geometric stiffness of rigid links: offsets and rigid bodies, on which forces work as they turn.

Forces F at arms a give the stiffness tr(S) I - S against turning, where S is the sum of F a^T.
"""

import numpy as np

from framecli.elements.block import ElementMatrices
from framecli.model.arrays import Floats
from framecli.model.freedoms import ROTATIONS, joint_freedoms


def as_struts(force: Floats, arm: Floats, noise: float) -> Floats:
    """The terms F a^T (arms, 3, 3) of the forces along the arms alone, as in very stiff members."""
    length = np.linalg.norm(arm, axis=1, keepdims=True)
    along = arm / np.where(length > 0, length, 1.0)
    axial = np.sum(force * along, axis=1, keepdims=True)
    return (axial * (np.abs(axial) > noise) * arm)[:, :, None] * along[:, None]


def as_levers(force: Floats, arm: Floats, noise: float) -> Floats:
    """The symmetric terms (arms, 3, 3) of the whole forces, as in stiff members that can buckle sideways."""
    terms = (force * (np.abs(force) > noise))[:, :, None] * arm[:, None]
    return (terms + terms.swapaxes(1, 2)) / 2


def against_turning(sums: Floats) -> Floats:
    """The stiffness tr(S) I - S of some sums S (..., 3, 3)."""
    return np.trace(sums, axis1=-2, axis2=-1)[..., None, None] * np.eye(3) - sums


def turning_stiffness(sums: Floats, first_joint: int = 0) -> ElementMatrices:
    """The stiffness on the rotations of some consecutive joints, from the sum S (joints, 3, 3) at each."""
    turning = against_turning(sums)
    joints = np.flatnonzero(turning.any(axis=(1, 2)))
    return joint_freedoms(first_joint + joints[:, None], ROTATIONS), turning[joints]
