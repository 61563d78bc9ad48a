"""The path and the check that influence lines and moving loads share."""

from dataclasses import dataclass

from framecli.model.model import Model
from framecli.model.results.parts import Verdict, residual_verdict
from framecli.model.results.quantities import amount

_MOST_NAMED = 8  # members of a path, in a sentence


@dataclass(frozen=True)
class TravelPath:
    """The chain of members along which a load travels."""

    members: tuple[int, ...]  # in the order of travel
    backward: tuple[bool, ...]  # walked from end j to end i

    def joints(self, model: Model) -> list[tuple[str, float]]:
        """The name of each node on the way, and its distance from the start."""
        names, ends = model.nodes.names, model.members.nodes
        joints = [(names[ends[self.members[0], int(self.backward[0])]], 0.0)]
        for member, backward in zip(self.members, self.backward, strict=True):
            joints.append(
                (names[ends[member, int(not backward)]], joints[-1][1] + model.geometry.length[member])
            )
        return joints

    def text(self, model: Model) -> str:
        names = [model.members.names[member] for member in self.members]
        if len(names) > _MOST_NAMED:
            names = [*names[:3], "...", *names[-2:]]
        (first, _), *_, (last, length) = self.joints(model)
        end = amount(length, "position", model)
        return f"{', '.join(names)}; x is 0 at node {first} and {end} at node {last}"


@dataclass(frozen=True)
class DirectCheck:
    """The relative difference from static solves with point loads at the governing positions."""

    direct: float
    tolerance: float

    @property
    def ok(self) -> bool:
        return self.direct <= self.tolerance

    def verdict(self) -> Verdict:
        verdict = residual_verdict(self.ok, {"difference from direct solves": self.direct}, self.tolerance)
        return verdict._replace(values={"direct": self.direct})
