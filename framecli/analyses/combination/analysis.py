"""Combines results value by value. Each term has a greatest and a least value, and so has the outcome."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from framecli.analyses.along.bounds import CombinedBounds, OneWayBounds, combined, state_bounds
from framecli.analyses.along.tables import results_along
from framecli.analyses.combination.one_way import (
    contact_warnings,
    is_spectrum,
    superposition_warnings,
)
from framecli.analyses.combination.result import CombinationResult
from framecli.analyses.context import Context
from framecli.analyses.envelopes.analysis import envelope
from framecli.analyses.envelopes.one_way import within_sense
from framecli.analyses.envelopes.varying import envelope_bounds
from framecli.analyses.registry import analysis_result
from framecli.analyses.static_states import recovered, static_states
from framecli.elements.catalogue import TABLES
from framecli.errors import DeckError, listing
from framecli.model.analyses.combination import Combination
from framecli.model.arrays import Floats
from framecli.model.member_bounds import MemberBounds
from framecli.model.model import Model
from framecli.model.results import CaseResult, Table
from framecli.model.results.along import NOTHING_ALONG
from framecli.model.results.parts import TableSet
from framecli.model.results.storeys import with_storeys
from framecli.model.results.table import Tables

_CANCELLED = 1e-12  # of the largest like value in any term: a smaller sum is rounding


class _CombinationTerm(NamedTuple):
    """The tables between which one term's values lie, whether its checks passed, and its slack bars."""

    states: Sequence[Tables]
    ok: bool
    slack: tuple[str, ...] | None
    along: Callable[[], MemberBounds | None]
    in_full_contact: bool = False  # as far as is known


def run(context: Context, name: str, analysis: Combination) -> CombinationResult:
    if context.model.has_cables:
        _require_whole_states(context, name, analysis)
    model, terms = context.model, {part: _term(context, part) for part in analysis.factors}
    greatest, least = _at_fixed_places(analysis, terms)
    bounds = _along_members(analysis, terms) if model.members.names else None
    slack = {part: term.slack for part, term in terms.items() if term.slack is not None}
    if slack:
        context.warn(*map(context.about(name), superposition_warnings(model, analysis, slack)))
    if any(is_spectrum(model, part) for part in slack):
        for tables in (greatest, least):
            tables["end_forces"] = within_sense(model, tables["end_forces"])
        bounds = bounds and OneWayBounds(bounds, model.members.only)
    if context.model.contact_parts:
        touching = {part: term.in_full_contact for part, term in terms.items()}
        context.warn(*map(context.about(name), contact_warnings(context.model, analysis, touching)))
    context.validity.check_peaks(name, (greatest, least))
    along = results_along(context, bounds) if bounds else NOTHING_ALONG
    keys = dict.fromkeys(key for term in terms.values() for key in term.states[0])
    whole = with_storeys(TableSet(bounds={"max": {**greatest, **along.max}, "min": {**least, **along.min}}))
    return CombinationResult(
        analysis,
        whole.bounds["max"],
        whole.bounds["min"],
        tuple(part for part in terms if not terms[part].ok),
        _any_slack(context, slack.values()),
        along,
        bounds,
        tuple(key for key in keys if TABLES[key].superposable and key not in greatest),
    )


def _require_whole_states(context: Context, name: str, analysis: Combination) -> None:
    """Refuses to scale or add the states of a model with cables, each of which has all their prestress. A
    spectrum is a change, and has none."""
    states = {part: own for part, own in analysis.factors.items() if not _is_change(context.model, part)}
    if set(states.values()) - {1.0} or (len(states) > 1 and analysis.rule != "envelope"):
        message = (
            f"with {context.model.listed_cables} the results of {listing(states)} cannot be "
            "scaled or added; combine the loads under `combinations`, which solves for the cables"
        )
        raise DeckError([context.about(name)(message)])


def _is_change(model: Model, term: str) -> bool:
    """Whether a term is made of nothing but spectra."""
    if isinstance(analysis := model.analyses.get(term), Combination):
        return all(_is_change(model, part) for part in analysis.factors)
    return is_spectrum(model, term)


def _at_fixed_places(
    analysis: Combination, terms: Mapping[str, _CombinationTerm]
) -> tuple[dict[str, Table], dict[str, Table]]:
    """The greatest and least values in the superposable tables that every term has."""
    states = [tables for term in terms.values() for tables in term.states]
    greatest, least = {}, {}
    for key in states[0]:
        if not TABLES[key].superposable or not all(key in tables for tables in states):
            continue
        table = states[0][key].without(TABLES[key].principal)
        ranges = [_range(term, key, analysis.factors[part]) for part, term in terms.items()]
        highs, lows = np.stack(ranges, axis=1)
        high, low = combined(analysis.rule, highs, lows)
        if analysis.rule == "add":
            high, low = _unless_cancelled(table, high, highs), _unless_cancelled(table, low, lows)
        greatest[key], least[key] = replace(table, values=high + 0.0), replace(table, values=low + 0.0)
    return greatest, least


def _along_members(analysis: Combination, terms: Mapping[str, _CombinationTerm]) -> MemberBounds | None:
    factored = [(analysis.factors[part], own) for part, term in terms.items() if (own := term.along())]
    return CombinedBounds(factored, analysis.rule) if len(factored) == len(terms) else None


def _any_slack(context: Context, states: Iterable[tuple[str, ...] | None]) -> tuple[str, ...] | None:
    """The bars that are slack in any of some states, in the deck's order."""
    known = [state for state in states if state is not None]
    slack = set[str]().union(*known)
    return tuple(bar for bar in context.model.members.names if bar in slack) if known else None


def _term(context: Context, name: str) -> _CombinationTerm:
    if names := _cases_of(context.model, name):
        solved = context.once("combined cases", partial(_static_cases, context))
        cases = [solved[n] for n in names]
        slack = _any_slack(context, (case.slack for case in cases))
        along = partial(context.once, ("member bounds", name), partial(state_bounds, cases))
        ok = all(case.checks.ok for case in cases)
        let_go = any(case.contact and case.contact.has_let_go for case in cases)
        return _CombinationTerm([case.tables for case in cases], ok, slack, along, not let_go)
    if name in context.model.loads.envelopes:
        found = context.once(("envelope", name), partial(envelope, context, name, {}))[0]
        return _CombinationTerm(
            (found.max, found.min), found.checks.ok, found.slack, partial(envelope_bounds, context, name)
        )
    result = analysis_result(context, name)
    return _CombinationTerm(result.bounds(), result.ok, result.slack_bars(), result.member_bounds)


def _cases_of(model: Model, name: str) -> tuple[str, ...]:
    """The static cases behind a term; none if it is an analysis, or has the combinations of a code."""
    names = model.loads.envelopes.get(name, (name,))
    return names if set(names) <= set(model.loads.names) else ()


def _static_cases(context: Context) -> dict[str, CaseResult]:
    """The static cases of every `combination` analysis, solved together."""
    names = list(dict.fromkeys(_wanted(context.model)))
    if context.cases.keys() >= set(names) and not context.tables:  # which a combination does not take
        return context.cases
    return recovered(context, static_states(context, names))


def _wanted(model: Model) -> Iterator[str]:
    for analysis in model.analyses.values():
        for name in analysis.factors if isinstance(analysis, Combination) else ():
            yield from _cases_of(model, name)


def _range(term: _CombinationTerm, key: str, factor: float) -> Floats:
    values = [factor * tables[key].without(TABLES[key].principal).values for tables in term.states]
    return np.array([np.max(values, axis=0), np.min(values, axis=0)])


def _unless_cancelled(table: Table, total: Floats, terms: Floats) -> Floats:
    """The total, with zeros for each quantity of which the sum leaves only rounding all through the table."""
    left, size = (np.nan_to_num(np.abs(values)) for values in (total, terms))
    for quantity in set(table.quantities):
        like = np.array(table.quantities) == quantity
        if left[:, like].max(initial=0.0) <= _CANCELLED * size[..., like].max(initial=0.0):
            total = total * ~like
    return total
