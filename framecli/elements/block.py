"""What the solver needs of any family of elements."""

from dataclasses import dataclass

import numpy as np

from framecli.model.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Block:
    """Elements as basic forces q = D (B u - v0), which push on the joints with -B^T q.

    Keeping B apart from D lets the solver find mechanisms from geometry alone, and balance the joints
    even where a stiff member's deformation is lost in the rounding of the displacements.
    """

    freedoms: Ints  # (elements, m): 6 * joint + component
    deformation: Floats  # B: (elements, r, m); a row of zeros is padding
    stiffness: Floats  # D: (elements, r, r)
    scale: Floats  # (elements, r): makes each deformation a length; 0 for padding
    # (elements, r). Where positive the row cannot deform and its stiffness is unused. Such forces come
    # from equilibrium, and this flexibility only shares out the ones that equilibrium leaves open.
    rigid: Floats | None = None

    @property
    def live(self) -> Bools:
        return self.scale > 0


def joint_freedoms(joints: Ints, components: tuple[int, ...]) -> Ints:
    """(elements, joints x components)"""
    freedoms = 6 * joints[..., None] + np.array(components)
    return freedoms.reshape(len(joints), joints.shape[1] * len(components))


def transposed(matrices: Floats) -> Floats:
    return matrices.swapaxes(-1, -2)


def component_lengths(length: Floats | float) -> Floats:
    """(..., 6): 1 for the translations and `length` for the rotations."""
    return np.asarray(length)[..., None] ** np.array([0, 0, 0, 1, 1, 1])
