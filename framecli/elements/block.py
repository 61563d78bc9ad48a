"""What the equation solver needs of a batch of elements."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints
from framecli.model.freedoms import PER_JOINT, component_lengths
from framecli.model.springs import RIGID

# A matrix in pieces: the freedoms (elements, m), and the elements' own matrices (elements, m, m) on them.
ElementMatrices = tuple[Ints, Floats]
# Rigid springs share what equilibrium leaves open as equal ones would, and are far stiffer than any member.
_NOMINAL_FLEXIBILITY = 1e-20


@immutable
class Block:
    """Like elements as basic forces q = D (B u - v0), which push on the joints with -B^T q.

    Keeping B apart from D lets the solver find mechanisms from geometry alone, and balance the joints
    even where a stiff member's deformation is lost in the rounding of the displacements.
    """

    freedoms: Ints  # (elements, m), as the DofMap numbers them
    deformation: Floats  # B, the compatibility matrix: (elements, r, m); a row of zeros is padding
    stiffness: Floats  # D, the basic stiffness: (elements, r, r)
    scale: Floats  # (elements, r): makes each deformation a length; 0 for padding
    # (elements, r). Where positive the row cannot deform and its stiffness is unused. Such forces come
    # from equilibrium, and this flexibility only shares out the ones that equilibrium leaves open.
    rigid: Floats | None = None


def spring_block(freedoms: Ints, deformation: Floats, springs: Floats, length: float) -> Block:
    """Independent springs (elements, 6), each 0 where there is none, or RIGID. `length` is a typical one."""
    sprung, rigid, lengths = springs > 0, springs == RIGID, component_lengths(length)
    stiffness = np.where(rigid, 0.0, springs)[:, :, None] * np.eye(PER_JOINT)
    nominal = _NOMINAL_FLEXIBILITY * rigid / lengths**2 if rigid.any() else None
    return Block(freedoms, deformation * sprung[:, :, None], stiffness, sprung * lengths, nominal)


def stacked_rows(parts: Sequence[tuple[Floats, Ints]], width: int) -> sparse.csr_array:
    """Matrices (elements, r, m) one below another, each in its columns (elements, m), without zeros."""
    data, columns, starts, filled = [], [], [], 0
    for matrices, where in parts:
        count, height, size = matrices.shape
        kept = np.flatnonzero(matrices != 0)
        data.append(matrices.ravel()[kept])
        columns.append(where.astype(np.int32).repeat(height, axis=0).ravel()[kept])
        starts.append(filled + np.searchsorted(kept, size * np.arange(count * height)))
        filled += len(kept)
    rows = np.concatenate([*starts, [filled]]).astype(np.int32)
    return sparse.csr_array(
        (np.concatenate(data), np.concatenate(columns), rows), shape=(len(rows) - 1, width)
    )
