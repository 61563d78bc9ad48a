"""The envelope of a name under `envelopes`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from framecli.analyses.context import Context
from framecli.analyses.envelopes.batches import recovered_cases
from framecli.analyses.envelopes.governing import RunningEnvelope
from framecli.analyses.envelopes.parts import sorted_combinations
from framecli.model.actions import LoadCombination
from framecli.model.model import Model
from framecli.model.results import CaseResult, Envelope
from framecli.model.results.table import ByName


def envelope(
    context: Context, name: str, solved: Mapping[str, CaseResult]
) -> tuple[Envelope, dict[str, CaseResult]]:
    """The envelope, and those of the deck's own cases in it whose checks failed. `solved` are cases that the
    run has already."""
    stations = {"stations": context.stations} if context.stations else {}
    running = RunningEnvelope(context.model, stations, context.tables)
    failed = _gather(context, name, running, solved)
    found = running.envelope(context.model.loads.envelopes[name])
    return replace(found, diagram=partial(_diagram, context.model, context.solver, name)), failed


def _diagram(model: Model, solver: str, name: str, count: int) -> ByName:
    """The bounds at so many stations, for which the combinations are gone through again."""
    running = RunningEnvelope(model, {"stations": count})
    _gather(Context(model, solver), name, running, {})
    return running.along("stations")[0]


def _gather(
    context: Context, name: str, running: RunningEnvelope, solved: Mapping[str, CaseResult]
) -> dict[str, CaseResult]:
    context, single, varying = sorted_combinations(context, name)
    failed = _add_states(context, running, single, solved)
    if varying:
        from framecli.analyses.envelopes.varying_tables import add_varying  # which few decks need

        add_varying(context, name, running, varying)
    return failed


def _add_states(
    context: Context,
    running: RunningEnvelope,
    combinations: Sequence[LoadCombination],
    solved: Mapping[str, CaseResult],
) -> dict[str, CaseResult]:
    unsolved = [own for own in combinations if own.formula not in solved]
    pending = recovered_cases(context, unsolved, running.requested)
    failed, named = {}, set(context.model.loads.names)
    for name in (own.formula for own in combinations):
        case = solved[name] if name in solved else next(pending)
        running.add_case(name, case)
        context.validity.check_cases({name: case})
        if name in named and not case.checks.ok:
            failed[name] = case
    return failed
