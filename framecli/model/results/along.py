"""The bounds between the ends of members, as an analysis reports them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import field
from typing import Any

from framecli.immutable import immutable
from framecli.model.results.figures import MemberEnvelope
from framecli.model.results.parts import Note
from framecli.model.results.table import BOUNDS, ByName, Tables


@immutable
class ResultsAlong:
    """Tables of extremes, laid out as in an envelope, and the bounds at stations."""

    max: Tables
    min: Tables
    stations: ByName | None  # {member: {"x": positions, component: {"max": values, "min": values}}}
    diagram: Callable[[int], Mapping[str, Any]] | None  # the same at any number of stations, on demand
    causes: Mapping[str, Tables] = field(default_factory=dict)  # by bound: what governs each extreme
    remarks: tuple[str, ...] = ()

    @property
    def bounds(self) -> dict[str, Tables]:
        return dict(zip(BOUNDS, (self.max, self.min), strict=True))

    @property
    def lists(self) -> dict[str, ByName]:
        return {} if self.stations is None else {"stations": self.stations}

    def notes(self) -> Iterator[Note]:
        return (Note(remark, "Note") for remark in self.remarks)

    def figures(self, beside: Sequence[Tables] = ()) -> Iterator[MemberEnvelope]:
        if self.diagram:
            both = self.max["extremes"].beside(self.min["extremes"])
            yield MemberEnvelope(both, self.diagram, beside=beside)


NOTHING_ALONG = ResultsAlong({}, {}, None, None)  # as in a model with no members
