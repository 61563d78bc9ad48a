"""The loads inside a family's elements."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

from framecli.model.arrays import Floats
from framecli.model.springs import SpringPlace


class LooseElement(NamedTuple):
    """An element that is a mechanism by itself, with its joints held."""

    name: str
    motions: int
    cause: str
    load: Floats  # (columns,): the largest force that drives it


class ElementLoads:
    """The loads inside a family's elements. This base class is none at all."""

    @property
    def size(self) -> Floats | float:
        """The largest force (columns,) that they put on any one joint while all are free to move."""
        return 0.0

    @property
    def restrained(self) -> Floats | float:
        """The same with all joints held, where the blocks' initial deformations do not show it."""
        return 0.0

    def combined(self, shares: Floats) -> Self:
        """The mixes `shares` (columns, new columns) of these loads."""
        return self

    def add_equivalent(self, joint_loads: Floats, initial: list[Floats]) -> None:
        """Adds the equivalent loads (freedoms, columns), and sets each block's initial deformations v0."""

    def slackened(self, gaps: Floats) -> Self:
        """The loads with the one-way rows deformed freely by a further `gaps` (rows, columns)."""
        raise NotImplementedError

    def slipped(self, places: Sequence[SpringPlace], slips: Floats) -> Self:
        """The loads with some springs deformed freely by a further `slips` (places, columns)."""
        raise NotImplementedError

    def spring_forces(self, places: Sequence[SpringPlace]) -> Floats | float:
        """The forces (places, columns) that these loads leave in some springs with every basic force 0."""
        return 0.0

    def with_dashpot_forces(self, places: Sequence[SpringPlace], forces: Floats) -> Self:
        """The loads with further forces (places, columns) in some dashpots."""
        raise NotImplementedError

    def loose(self) -> Iterator[LooseElement]:
        return iter(())
