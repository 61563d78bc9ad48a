"""Solving one deck, for its report or for some of its results."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from framecli.cli.inputs import NamedFiles
from framecli.cli.jobs import BAD_INPUT, CHECK_FAILED, Job, Outcome, with_hint
from framecli.errors import FramecliError, Location, Problem
from framecli.progress import stage
from framecli.report.formats import FORMATS

if TYPE_CHECKING:
    from framecli.model.results import Results
    from framecli.report.view import View


@dataclass(frozen=True)
class SolveJob(Job):
    """The solution of one deck: its report, or the results that `picks` name."""

    format: str = "text"
    cases: tuple[str, ...] = ()
    solver: str = "auto"
    stations: int | None = None
    summary: bool = False
    nodes: tuple[str, ...] = ()
    members: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()
    picks: tuple[str, ...] = ()
    full: bool = False

    def work(self, files: NamedFiles) -> Outcome:
        from framecli import api
        from framecli.deck.selection import matches
        from framecli.report.view import View, requested_among

        model = self.build(self.source.read(files), files)
        view = View.matching(model, self.summary, self.nodes, self.members, self.tables)
        view = replace(view, full=self.full)
        if view.tables == {"stations"} and not (self.stations or model.options.stations):
            raise FramecliError("--table stations needs --stations N")
        cases = sorted(matches("case", self.cases, model.result_names, Location(self.source.path)) or ())
        try:
            results = api.solve(
                model,
                cases=cases or None,
                solver=self.solver,
                stations=self.stations,
                tables=requested_among(self.tables),
            )
        except FramecliError as error:
            return self._partial(error, view)
        return self._written(results, view)

    def _partial(self, error: FramecliError, view: "View") -> Outcome:
        """The outcome of a run that raised: its status and errors, with whatever was solved all the same."""
        results: Results | None = error.results
        if results is None:
            return self.failure(error)
        problems = dict.fromkeys(problem for own in results.refused.values() for problem in own)
        refusal = replace(self.failure(FramecliError(problems)), status=error.exit_status)
        if not results.cases and not results.envelopes and len(results.refused) == len(results.analyses):
            return refusal
        rest = self._written(results, view)
        return replace(rest, status=refusal.status, errors=(*refusal.errors, *rest.errors), partial=True)

    def _written(self, results: "Results", view: "View") -> Outcome:
        from framecli.report.view import left_out_of_summary, missing_tables

        with stage("write"):
            outcome = with_hint((self._pick if self.picks else self._report)(results, view), results)
        absent = (*missing_tables(results, self.tables), *left_out_of_summary(results, view))
        return replace(outcome, warnings=(*outcome.warnings, *absent))

    def _report(self, results: "Results", view: "View") -> Outcome:
        failures = self.check_failures(results.failed)
        form = FORMATS[self.format]
        output = form.render(results, view)
        omitted = (Problem(text, Location(self.source.path)) for text in form.omissions(results))
        warnings = (*results.warnings, *omitted)
        return Outcome(CHECK_FAILED if failures else 0, output, warnings=warnings, errors=failures)

    def _pick(self, results: "Results", view: "View") -> Outcome:
        from framecli.report.queries.paths import query

        failures = self.check_failures(results.failed)
        picked, missing = query(results, view, self.picks)
        errors = (*failures, *(Problem(text, Location(self.source.path)) for text in missing))
        status = BAD_INPUT if missing else CHECK_FAILED if failures else 0
        return Outcome(status, warnings=results.warnings, errors=errors, picked=picked)
