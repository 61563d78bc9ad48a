"""What the analyses of one run share."""

from collections.abc import Callable, Hashable, Sequence
from copy import copy
from dataclasses import replace
from typing import Any, TypeVar

from scipy import sparse

from framecli.analyses.structure import Structure
from framecli.analyses.validity import Validity
from framecli.errors import FramecliError, Problem
from framecli.model.model import Analysis, Model
from framecli.model.results import CaseResult

T = TypeVar("T")


class Context:
    """One run's model, its factorised structure, its warnings, and the work that is kept."""

    def __init__(
        self, model: Model, solver: str = "auto", stations: int | None = None, tables: Sequence[str] = ()
    ) -> None:
        self.model, self.solver, self.stations = model, solver, stations
        self.tables = tables  # those on request that are wanted
        self.structure = Structure(model, solver)
        self.warnings = dict.fromkeys((*model.warnings, *self.structure.cuts.warnings()))  # an ordered set
        self.validity = Validity(self.structure)
        self._kept: dict[Hashable, Any] = {}

    def warn(self, *problems: Problem) -> None:
        self.warnings.update(dict.fromkeys(problems))

    def aside(self) -> "Context":
        """A context on the same structure, for work whose warnings are not the run's."""
        other = copy(self)
        other.warnings, other.validity, other._kept = {}, Validity(self.structure), {}
        return other

    def on(self, model: Model, damped: sparse.csr_array | None = None) -> "Context":
        """A context for a variant of the model, whose warnings are the run's. `damped` is as for `Joints`."""
        other = copy(self)
        other.model, other.structure, other._kept = model, Structure(model, self.solver, damped), {}
        return other

    def restated(self, **changes: Any) -> "Context":
        """A context on the same equations, for a model with changes that do not bear on those."""
        other = copy(self)
        other.model, other.structure, other._kept = replace(self.model, **changes), copy(self.structure), {}
        other.structure.model = replace(self.structure.model, **changes)
        return other

    def with_analysis(self, name: str, analysis: Analysis) -> "Context":
        """A context in which a name stands for another request, and whose work is not kept."""
        other = copy(self)
        other.model, other._kept = replace(self.model, analyses={**self.model.analyses, name: analysis}), {}
        return other

    def about(self, name: str) -> Callable[[str], Problem]:
        """What makes a message into a problem of the analysis with this name."""
        return lambda message: Problem(f"analysis {name}: {message}", self.model.locate("analyses", name))

    @property
    def cases(self) -> dict[str, CaseResult]:
        """The static cases that the run has recovered so far."""
        return self.once("cases", dict)

    def once(self, key: Hashable, compute: Callable[[], T]) -> T:
        """The outcome of work that several analyses need, such as the modes behind a spectrum.

        Work that is refused is refused to each of them.
        """
        if key not in self._kept:
            try:
                self._kept[key] = compute()
            except FramecliError as error:
                self._kept[key] = error
        if isinstance(self._kept[key], FramecliError):
            raise self._kept[key]
        return self._kept[key]
