"""The numbering of the degrees of freedom."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints, largest_size
from framecli.model.kinds import FREEDOMS

PER_JOINT = len(FREEDOMS)
ALL_COMPONENTS = tuple(range(PER_JOINT))
TRANSLATIONS, ROTATIONS = ALL_COMPONENTS[:3], ALL_COMPONENTS[3:]
_LENGTH_POWERS = np.array([0, 0, 0, 1, 1, 1])


@immutable
class ExtraFreedoms:
    """Scalar freedoms that an element family adds to the translations and rotations, such as warping."""

    name: str
    joint: Ints  # of each; a joint may have several
    length_power: int  # of the length that makes one a displacement: 0 for a slip, 2 for a rate of twist


class DofMap:
    """Numbers the freedoms: the FREEDOMS of every joint in turn, and then any extra ones.

    Arrays by freedom have the freedoms on their first axis.
    """

    def __init__(self, joints: int, length: float, extras: Sequence[ExtraFreedoms] = ()) -> None:
        """`length` is that of a typical element."""
        self.joints, self._extras = joints, tuple(extras)
        self.names = (*FREEDOMS, *(extra.name for extra in extras))
        self.joint: Ints = np.concatenate([np.arange(joints).repeat(PER_JOINT), *(e.joint for e in extras)])
        # Indexes `names`.
        self.component: Ints = np.concatenate(
            [
                np.tile(ALL_COMPONENTS, joints),
                *(np.full(len(extra.joint), k) for k, extra in enumerate(extras, PER_JOINT)),
            ]
        )
        self.lengths = self.lengths_for(length)

    def __len__(self) -> int:
        return len(self.joint)

    @property
    def is_translation(self) -> Bools:
        return self.component < len(TRANSLATIONS)

    @property
    def vector(self) -> Ints:
        """Labels the freedoms that turn together with the axes: a joint's translations, or its rotations.
        An extra freedom is a scalar, and has a label to itself."""
        number, first_extra = np.arange(len(self)), PER_JOINT * self.joints
        return np.where(number < first_extra, number // 3, first_extra // 3 + number - first_extra)

    def lengths_for(self, length: float) -> Floats:
        """What makes each freedom a displacement, and so comparable with the rest whatever the units."""
        powers = np.array([*_LENGTH_POWERS, *(extra.length_power for extra in self._extras)])
        return (length**powers)[self.component]

    def of(self, extra: ExtraFreedoms) -> Ints:
        """The numbers that a family's extra freedoms were given."""
        return np.flatnonzero(self.component == PER_JOINT + self._extras.index(extra))

    def by_joint(self, values: NDArray[Any]) -> NDArray[Any]:
        """A view of the translations and rotations, as (joints, 6, ...)."""
        return values[: PER_JOINT * self.joints].reshape(self.joints, PER_JOINT, *values.shape[1:])

    def zeros(self, columns: int) -> Floats:
        return np.zeros((len(self), columns))

    def largest_by_joint(self, values: Floats) -> Floats:
        """The greatest at each joint of some values by freedom, none of them negative."""
        largest, extra = self.by_joint(values).max(axis=1), slice(PER_JOINT * self.joints, None)
        np.maximum.at(largest, self.joint[extra], values[extra])
        return largest

    def largest_by_vector(self, values: Floats) -> Floats:
        """The greatest of some values over the `vector` of each freedom."""
        largest = values.copy()
        vectors = self.by_joint(largest).reshape(2 * self.joints, 3, *values.shape[1:])
        vectors[:] = vectors.max(axis=1, keepdims=True)
        return largest

    def named(self, chosen: Ints | Bools) -> list[str]:
        """The names of some freedoms, each once."""
        return [self.names[component] for component in np.unique(self.component[chosen])]


def joint_freedoms(joints: Ints, components: tuple[int, ...] = ALL_COMPONENTS) -> Ints:
    """The freedoms (elements, joints x components) of elements on these joints (elements, joints)."""
    freedoms = PER_JOINT * joints[..., None] + np.array(components)
    return freedoms.reshape(len(joints), joints.shape[1] * len(components))


def component_lengths(length: Floats | float) -> Floats:
    """What makes each of a joint's FREEDOMS a displacement (..., 6): 1, or `length` for a rotation."""
    return np.asarray(length)[..., None] ** _LENGTH_POWERS


def largest_component(values: Floats, lengths: Floats) -> Floats:
    """The largest entry in each column of (..., 6 or 12, columns), with each component times its length."""
    peak = largest_size(values.reshape(-1, PER_JOINT, values.shape[-1]))
    return (peak * lengths[:, None]).max(axis=0)
