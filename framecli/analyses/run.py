"""A whole model's analyses, in order."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from framecli.analyses.context import Context
from framecli.analyses.mechanisms import require_stable
from framecli.analyses.on_request import requested_tables, tables_not_given
from framecli.analyses.plausibility import large_displacements
from framecli.analyses.registry import analysis_result
from framecli.analyses.start import loaded_context
from framecli.analyses.static_states import recovered, static_states
from framecli.deck.selection import matches
from framecli.errors import DeckError, FramecliError, UnstableError
from framecli.model.model import Model
from framecli.model.results import AnalysisResult, CaseResult, Envelope, RefusedAnalysis, Results
from framecli.progress import stage
from framecli.solver.linear.factorisation import SOLVERS

if TYPE_CHECKING:
    from framecli.analyses.mesh_accuracy import Estimate
    from framecli.model.results.design import DesignResult

MOST_STATIONS = 20_000_000  # over all members and cases


def solve(
    model: Model,
    *,
    cases: Sequence[str] | None = None,
    solver: str = "auto",
    stations: int | None = None,
    tables: Sequence[str] = (),
    design: bool | None = None,
) -> Results:
    """The results of the load cases, combinations, envelopes and analyses in `cases`; by default all.

    `design` says whether to check the members too, if the deck asks; by default, unless `cases` are chosen.
    A refused analysis does not stop the others. The first such error is raised at the end, with the
    `results`.
    """
    if solver not in SOLVERS:
        raise ValueError(f"solver must be one of {', '.join(SOLVERS)}, not {solver!r}")
    loads, wanted = model.loads, _wanted(model, cases)
    request = model.design if design or (design is None and not cases) else None
    wanted.update(request.sources if request else ())
    stations = model.options.stations if stations is None else stations
    columns = len(wanted.intersection(loads.names)) + 2 * len(wanted.intersection(loads.envelopes))
    _check_stations(model, stations, columns)
    tables = requested_tables(model, tables)

    # Overflow shows in the results, where it is refused or fails the checks.
    with np.errstate(over="ignore", invalid="ignore"):
        try:
            with stage("assemble"):
                context = loaded_context(model, solver, stations, tables)
            context, estimates = _on_final_mesh(context, wanted)
            found, errors = _results(context, wanted, estimates, checks_design=request is not None)
        except UnstableError:
            from framecli.analyses.ingredients import without_unstable  # few decks need it

            if cases or not (rest := without_unstable(model, solver)):
                raise
            return solve(rest, solver=solver, stations=stations, tables=tables, design=design)
    found = replace(found, warnings=(*found.warnings, *tables_not_given(found, tables)))
    if errors:
        errors[0].results = found
        raise errors[0]
    return found


def design_context(model: Model, solver: str) -> Context:
    """The context in which `solve` would check the model's design, on the same mesh."""
    assert model.design
    return _on_final_mesh(loaded_context(model, solver), set(model.design.sources))[0]


def _results(
    context: Context, wanted: set[str], estimates: "Sequence[Estimate]", checks_design: bool
) -> tuple[Results, list[FramecliError]]:
    """The steps of a run, each of which gives its warnings to the context; and the analyses' errors."""
    _warn_of_devices(context, wanted)
    cases, envelopes = _statics(context, wanted)
    model, structure = context.model, context.structure
    if not (model.analyses or model.has_cables or _static_behind(model, wanted)):
        context.warn(*require_stable(structure))  # nothing else has looked for mechanisms
    analyses, errors = _analyses(context, wanted)
    design = _design(context, analyses) if checks_design else None
    context.warn(*context.validity.warnings())
    results = Results(
        model,
        structure.equations.unknowns,
        structure.indeterminacy,
        cases,
        envelopes,
        analyses,
        design=design,
    )
    if model.shells:
        results = _with_mesh_errors(context, wanted, results, estimates)
    return replace(results, warnings=tuple(context.warnings)), errors


def _on_final_mesh(context: Context, wanted: set[str]) -> tuple[Context, "Sequence[Estimate]"]:
    """The context once any mesh that is left to the program has been refined, and the errors found so far."""
    if not context.model.remesh:
        return context, ()
    from framecli.analyses.adaptation import refined

    context, judgement = refined(context, _static_behind(context.model, wanted), wanted)
    return context, judgement.estimates


def _warn_of_devices(context: Context, wanted: set[str]) -> None:
    """Warns of the springs' laws and the dashpots that some wanted results leave out."""
    model = context.model
    if model.nonlinear_springs or model.dashpots or model.has_linear_form:
        from framecli.analyses.dynamics.springs import device_warnings

        context.warn(*device_warnings(model, _static_behind(model, wanted), wanted))


def _statics(context: Context, wanted: set[str]) -> tuple[dict[str, CaseResult], dict[str, Envelope]]:
    """The results of the wanted cases, combinations and envelopes."""
    loads, cases, envelopes = context.model.loads, dict[str, CaseResult](), dict[str, Envelope]()
    if names := [name for name in loads.names if name in wanted]:
        with stage("solve"):
            states = static_states(context, names)
        with stage("recover"):
            cases = recovered(context, states, context.stations, context.tables)
        context.cases.update(cases)
        context.validity.check_cases(cases)
    for name in (name for name in loads.envelopes if name in wanted):
        from framecli.analyses.envelopes.analysis import envelope

        with stage("envelopes"):
            envelopes[name], failed = envelope(context, name, cases)
        cases |= failed  # one that only an envelope asked for is still shown if it failed its checks
    extremes = {name: case.tables["extremes"] for name, case in cases.items()}
    extremes |= {name: own.extremes() for name, own in envelopes.items() if "extremes" in own.max}
    context.warn(*large_displacements(context.model, extremes))
    if loads.lateral_forces:
        from framecli.analyses.seismic.lateral_forces import warn_of_p_delta

        warn_of_p_delta(context, cases)
    return cases, envelopes


def _analyses(context: Context, wanted: set[str]) -> tuple[dict[str, AnalysisResult], list[FramecliError]]:
    """The results of the wanted analyses, and the errors of those that are refused."""
    requests, results, errors = context.model.analyses, dict[str, AnalysisResult](), []
    for name in (name for name in requests if name in wanted):
        try:
            results[name] = analysis_result(context, name)
        except FramecliError as error:
            results[name] = RefusedAnalysis(requests[name], error.problems)
            errors.append(error)
    return results, errors


def _design(context: Context, analyses: Mapping[str, AnalysisResult]) -> "DesignResult | None":
    """The checks of the members; None if an analysis that they need was refused."""
    from framecli.analyses.design import check_design  # which few decks need

    assert context.model.design
    if any(isinstance(analyses.get(name), RefusedAnalysis) for name in context.model.design.sources):
        return None
    with stage("design"):
        return check_design(context)


def _with_mesh_errors(
    context: Context, wanted: set[str], results: Results, estimates: "Sequence[Estimate]"
) -> Results:
    """The results with the estimated errors of the shells' mesh."""
    from framecli.analyses.mesh_accuracy import judge

    static = _static_behind(context.model, wanted)
    judgement = judge(context, static, list(results.analyses), wanted, estimates)
    context.warn(*judgement.warnings())
    accuracies = judgement.accuracies()
    cases = {name: replace(case, mesh=accuracies.get(name)) for name, case in results.cases.items()}
    return replace(results, cases=cases, mesh=judgement.report())


def _static_behind(model: Model, wanted: set[str]) -> list[str]:
    """The load cases and combinations that are wanted, or that the wanted envelopes are made of."""
    envelopes = wanted.intersection(model.loads.envelopes)
    combinations = (own for name in envelopes for own in model.loads.combinations_of(name))
    terms = {term.name for own in combinations for term in own.terms if not term.is_analysis}
    return [name for name in model.loads.names if name in wanted or name in terms]


def _wanted(model: Model, patterns: Sequence[str] | None) -> set[str]:
    """The cases, combinations, envelopes and analyses that the names and patterns choose.

    By default they are all but those that run only on request.
    """
    chosen = matches("case", patterns or (), model.result_names, model.locate(), "cases:")
    return set(chosen or set(model.result_names).difference(model.options.on_request))


def _check_stations(model: Model, stations: int | None, cases: int) -> None:
    if stations is not None and stations < 2:
        raise DeckError(
            "stations must be 2 or more, because both ends count", model.locate("options", "stations")
        )
    total = (stations or 0) * len(model.members.names) * cases
    if total > MOST_STATIONS:
        message = f"{total} stations over all members and cases are too many; the limit is {MOST_STATIONS}"
        raise DeckError(message, model.locate("options", "stations"))
