"""Linear static analysis of load cases and combinations."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from framecli.analyses.checks import static_checks
from framecli.analyses.context import Context
from framecli.analyses.joint_tables import free_body_tables, joint_results
from framecli.analyses.mechanisms import require_stable
from framecli.analyses.plausibility import near_mechanism
from framecli.analyses.response import Loading, Response
from framecli.analyses.rounding import cancelled, without_false_stress
from framecli.analyses.structure import Structure, require_finite
from framecli.elements.balance import Balance
from framecli.elements.family import ElementResults, JointResults, Tables
from framecli.elements.joint_tables import joint_tables
from framecli.errors import DeckError, Problem, listing
from framecli.model.arrays import Floats
from framecli.model.contact import HeldStops
from framecli.model.multi_case import MultiCaseLists
from framecli.model.results import CaseResult, Checks
from framecli.model.results.contact import CaseContact
from framecli.solver.equations import Solution


def solved_cases(context: Context, names: Sequence[str]) -> tuple[Response, list[Problem]]:
    """The `static_response`, which a run finds only once."""
    return context.once(("static", *names), lambda: static_response(context.structure, names))


def static_response(structure: Structure, names: Sequence[str]) -> tuple[Response, list[Problem]]:
    """The response to some load cases or combinations, and any warnings. Raises if they cannot be carried."""
    return next(static_responses(structure, names, structure.model.loads.factors(tuple(names)), len(names)))


def static_responses(
    structure: Structure, names: Sequence[str], factors: Floats, size: int
) -> Iterator[tuple[Response, list[Problem]]]:
    """The same for the mixes `factors` (load cases, names), `size` at a time. The cases are solved once."""
    model = structure.model
    if model.has_cables:
        message = f"{model.listed_cables} has no linear stiffness, so {listing(names)} is no linear case"
        raise DeckError(message, model.locate("members"))
    if model.seeks_contact:
        message = f"{model.contact_parts} can let go, so {listing(names)} cannot be solved as a linear case"
        raise DeckError(message, model.locate())
    used = np.count_nonzero(factors, axis=1) > 0
    used[0] |= not used.any()
    loading = structure.loading([name for name, flag in zip(model.loads.cases, used, strict=True) if flag])
    equivalent = structure.equivalent(loading)
    require_finite(equivalent, model.locate("load_cases"))
    warnings = require_stable(structure, loading, equivalent[0])
    solution = structure.solve_in_parts(loading, equivalent)
    del equivalent
    for start in range(0, len(names), size):
        own = slice(start, start + size)
        response, more = _superposed(structure, loading, solution, tuple(names[own]), factors[used, own])
        yield response, warnings + more


def _superposed(
    structure: Structure, loading: Loading, solution: Solution, names: tuple[str, ...], shares: Floats
) -> tuple[Response, list[Problem]]:
    """The response to the mixes `shares` of some solved load cases."""
    if names != loading.names:
        shares[:, cancelled(structure, loading.factors, shares, solution)] = 0.0
        loading, solution = loading.combined(names, shares), solution.combined(shares)
    loading, solution, warnings = _with_slips(structure, loading, solution)
    response = structure.response(loading, without_false_stress(structure, loading, solution))
    warnings += near_mechanism(structure, response)
    return response, warnings + [problem for state in response.elements for problem in state.warnings(names)]


def _with_slips(
    structure: Structure, loading: Loading, solution: Solution
) -> tuple[Loading, Solution, list[Problem]]:
    """The state once the held stops have taken up their gaps and the one-way parts have let go."""
    contact = structure.model.contact
    if contact and isinstance(contact.stops, HeldStops):
        from framecli.analyses.stops import with_gaps_closed  # which few decks need

        loading = with_gaps_closed(structure, loading, contact.stops)
        solution = structure.solve(loading)
    if structure.has_one_way or structure.model.has_free_stops:
        from framecli.analyses.one_way import slacken  # which needs more of SciPy

        return slacken(structure, loading, solution)
    return loading, solution, []


def case_results(
    structure: Structure,
    response: Response,
    stations: int | None = None,
    requested: Sequence[str] = (),
    joints: JointResults | None = None,
    check: Callable[[Structure, Response, JointResults, Balance], list[Checks]] = static_checks,
) -> dict[str, CaseResult]:
    """The tables of each column of a response, with those on request that are `requested`, and its checks."""
    names, joints = response.loading.names, joints or joint_results(structure, response)
    balance = Balance(structure.model.centre, len(names))
    recovered = [state.recover(joints, balance, stations) for state in response.elements]
    tables = _standard_tables(structure, response, joints, recovered)
    on_request, lists = _requested_tables(response, joints, requested)
    tables |= on_request
    sampled = [own.stations for own in recovered if own.stations is not None]
    surfaces = next((own.surfaces for own in recovered if own.surfaces), None)
    results, contacts = {}, _contacts(structure, response)
    for column, checks in enumerate(check(structure, response, joints, balance)):
        results[names[column]] = CaseResult(
            {key: table.table(column) for key, table in tables.items()},
            checks,
            partial(response.diagrams, slice(column, column + 1)),
            {name: values for own in sampled for name, values in own[column].items()} if stations else None,
            _slack_bars(structure, response.loading, column),
            partial(surfaces, column) if surfaces else None,
            {key: table.table(column) for key, table in lists.items()},
            contact=contacts[column],
        )
    if any(key.startswith("concurrent") for key in requested):
        from framecli.analyses.concurrent import with_concurrent  # only on request

        return {name: with_concurrent(case, requested) for name, case in results.items()}
    return results


def _standard_tables(
    structure: Structure, response: Response, joints: JointResults, recovered: Sequence[ElementResults]
) -> Tables:
    """The tables of the joints, the families, the cuts and the storeys."""
    tables = joint_tables(structure.model, joints)
    for own in recovered:
        tables |= own.tables
    tables |= free_body_tables(structure, response, joints)
    if structure.model.storeys:
        tables["storeys"] = structure.storey_pairs.summary(tables["storey_pairs"], response.loading.factors)
    return tables


def _requested_tables(
    response: Response, joints: JointResults, keys: Sequence[str]
) -> tuple[Tables, dict[str, MultiCaseLists]]:
    """The families' tables on request: those of numbers, and those of lists."""
    tables: Tables = {}
    lists = {}
    for state in response.elements:
        for key, made in state.requested_tables(keys, joints).items():
            if isinstance(made, MultiCaseLists):
                lists[key] = made
            else:
                tables[key] = made
    return tables, lists


def _slack_bars(structure: Structure, loading: Loading, column: int) -> tuple[str, ...] | None:
    if loading.gaps is None:
        return None
    return tuple(structure.one_way.names[row] for row in np.flatnonzero(loading.gaps[:, column]))


def _contacts(structure: Structure, response: Response) -> Sequence[CaseContact | None]:
    """What has let go in each column."""
    model, names = structure.model, response.loading.names
    if model.contact is None:
        return [None] * len(names)
    state, members = model.contact, model.members.names if model.members.can_lift.any() else None
    # A small movement from the case that holds the stops says nothing of their gaps.
    if state.stops is None or (isinstance(state.stops, HeldStops) and names != (state.stops.case,)):
        return [CaseContact(state, members)] * len(names)
    from framecli.analyses.stops import Stops

    return [CaseContact(state, members, gaps) for gaps in Stops(model).gaps(structure, response)]
