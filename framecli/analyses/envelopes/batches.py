"""The static states of many combinations, solved a few at a time so that they are never all held."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain, islice

import numpy as np

from framecli.analyses.context import Context
from framecli.analyses.response import Response
from framecli.analyses.static import static_responses
from framecli.analyses.static_states import StaticState, static_states
from framecli.analyses.structure import Structure
from framecli.elements.catalogue import TABLES
from framecli.errors import Problem
from framecli.immutable import immutable
from framecli.model.actions import LoadCombination
from framecli.model.diagrams import Diagrams
from framecli.model.results import CaseResult
from framecli.model.results.cases import WorstChecks
from framecli.model.results.table import Tables
from framecli.threads import in_threads

_VALUES_AT_ONCE = 170_000  # basic forces times columns: about 50 MB while they are recovered
_MOST_COLUMNS = 64
_THREADS_FROM = 2000  # basic forces


@immutable
class _SharedDiagrams:
    """The diagrams of a response, which are quicker to make for all its columns at once."""

    response: Response

    @cached_property
    def whole(self) -> Diagrams:
        return self.response.diagrams()

    def column(self, column: int) -> Diagrams:
        return self.whole.column(column)


@immutable
class SolvedBatch:
    """Some combinations, with the response to the terms that always act in each. The rest is on demand."""

    combinations: Sequence[LoadCombination]
    state: StaticState
    requested: Sequence[str]

    @property
    def structure(self) -> Structure:
        return self.state.structure

    @property
    def response(self) -> Response:
        return self.state.response

    @cached_property
    def cases(self) -> list[CaseResult]:
        return self.recovered()  # threads call that directly, since a cached property may hold a lock

    def recovered(self) -> list[CaseResult]:
        """Views of the batch's tables, with each state's checks."""
        found = self.state.results(None, enveloped_tables(self.requested))
        names = enumerate(self.response.loading.names)
        return [replace(found[name], diagrams=partial(self._shared.column, column)) for column, name in names]

    @property
    def diagrams(self) -> Diagrams:
        return self._shared.whole

    def checks(self) -> WorstChecks:
        checks = WorstChecks()
        for combination, case in zip(self.combinations, self.cases, strict=True):
            checks = checks.joined(WorstChecks.of(combination.formula, case.checks))
        return checks

    def superposable_tables(self) -> list[Tables]:
        keys = [key for key in self.cases[0].tables if TABLES[key].superposable]
        return [{key: case.tables[key].without(TABLES[key].principal) for key in keys} for case in self.cases]

    @cached_property
    def _shared(self) -> _SharedDiagrams:
        return _SharedDiagrams(self.response)


def solved_batches(
    context: Context, combinations: Sequence[LoadCombination], requested: Sequence[str] = ()
) -> Iterator[SolvedBatch]:
    """The combinations in order. A warning that several of them share is given for the first."""
    pending, given = iter(combinations), set[str]()
    for state in _states(context, combinations) if combinations else ():
        names = state.response.loading.names
        for warning in state.warnings:
            if (gist := _without_name(warning, names)) not in given:
                given.add(gist)
                context.warn(warning)
        yield SolvedBatch(list(islice(pending, len(names))), state, requested)


def recovered_cases(
    context: Context, combinations: Sequence[LoadCombination], requested: Sequence[str]
) -> Iterator[CaseResult]:
    """The results of the combinations, in order. Where they share a structure, cores share the recovery."""
    is_large = len(context.structure.equations.assembly.scale) > _THREADS_FROM
    batches, shared = solved_batches(context, combinations, requested), not context.model.varies_by_case
    return chain.from_iterable(in_threads(SolvedBatch.recovered, batches, is_large and shared))


def enveloped_tables(requested: Sequence[str]) -> list[str]:
    """The tables on request that an envelope takes from its cases. It finds concurrent forces by itself."""
    return [key for key in requested if key != "equations" and not key.startswith("concurrent")]


def _states(context: Context, combinations: Sequence[LoadCombination]) -> Iterator[StaticState]:
    """The load cases are solved once and superposed, and one-way bars are then settled in each combination.
    With cables, or where something can let go, each combination is solved by itself."""
    structure, loads = context.structure, context.model.loads
    names, factors = [own.static.formula for own in combinations], loads.static_factors(combinations)
    if context.model.varies_by_case:
        for name, own in zip(names, factors.T, strict=True):
            stated = loads if name in loads.names else replace(loads, combinations={name: own})
            yield from static_states(context.restated(loads=stated), [name])
        return
    size = int(np.clip(_VALUES_AT_ONCE // max(len(structure.equations.assembly.scale), 1), 1, _MOST_COLUMNS))
    for response, warnings in static_responses(structure, names, factors, size):
        yield StaticState(structure, response, warnings)


def _without_name(warning: Problem, names: Sequence[str]) -> str:
    named = max((name for name in names if f" {name} " in warning.message), key=len, default=None)
    return warning.message.replace(f" {named} ", " ") if named else warning.message
