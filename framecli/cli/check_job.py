"""Checking one deck against its `expect` and its recorded results."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

from framecli.cli.inputs import NamedFiles
from framecli.cli.jobs import CHECK_FAILED, Job, Outcome, with_hint
from framecli.errors import DeckError, FramecliError, Location, UnstableError, counted
from framecli.progress import stage

if TYPE_CHECKING:
    from framecli.deck.tree import Node
    from framecli.model.model import Expectation
    from framecli.model.results import Results
    from framecli.report.check.compare import Comparison


@dataclass(frozen=True)
class CheckJob(Job):
    """The check of one deck.

    Its outcome's lines are a remark if it passed and the differences if not. Its output is the new baseline,
    if one was asked for.
    """

    solver: str = "auto"
    update: bool = False
    recorded: bytes | None = None  # the baseline, once packed

    modules = (*Job.modules, "framecli.report.check.baseline")

    def work(self, files: NamedFiles) -> Outcome:
        from framecli import builder
        from framecli.deck.tree import Unparsable

        try:
            tree = self.source.read(files)
        except Unparsable as error:
            if not builder.expects_invalid(error.remnant):
                raise
            return Outcome(lines=("refused as invalid",))
        try:
            expectation = builder.expectation(tree, self.overrides)
        except DeckError:
            self.build(tree, files)  # which reports all of the deck's errors at once
            raise
        if expectation and expectation.error:
            return self._refusal(tree, files, expectation.error)
        results = self._solve(tree, files)
        with stage("compare"):
            return with_hint(self._compare(results, expectation), results)

    def packed(self, files: Mapping[str, bytes | FramecliError]) -> Self:
        return replace(super().packed(files), recorded=None if self.update else self._recorded())

    def _solve(self, tree: "Node", files: NamedFiles) -> "Results":
        from framecli import api

        return api.solve(self.build(tree, files), solver=self.solver)

    def _refusal(self, tree: "Node", files: NamedFiles, expected: str) -> Outcome:
        try:
            self._solve(tree, files)
        except (DeckError, UnstableError) as error:
            actual = "unstable" if isinstance(error, UnstableError) else "invalid"
            if actual == expected:
                return Outcome(lines=(f"refused as {expected}",))
            difference = f"error: expected {expected}, actual {actual}"
            return Outcome(CHECK_FAILED, lines=(difference,), errors=error.problems)
        return Outcome(CHECK_FAILED, lines=(f"error: expected {expected}, actual none: the deck was solved",))

    def _compare(self, results: "Results", expectation: "Expectation | None") -> Outcome:
        from framecli.report.check.baseline import record
        from framecli.report.check.compare import Comparison

        stated = Comparison(expectation.values, results, expectation.tolerance) if expectation else None
        recorded = None if self.update else self._compare_recorded(results)
        lines = [str(difference) for difference in stated.differences] if stated else []
        if recorded and self.source.baseline:
            lines += [f"{difference} [{self.source.baseline.name}]" for difference in recorded.differences]
        compared = sum(comparison.compared for comparison in (stated, recorded) if comparison)
        if not (compared or lines or self.update):
            lines.append("nothing to compare: add `expect` to the deck, or record its results with --update")
        failures = self.check_failures(results.failed)
        lines += [problem.message for problem in failures]
        if lines:
            return Outcome(CHECK_FAILED, lines=tuple(lines), warnings=results.warnings)
        remarks = [counted(compared, "value")] if compared else []
        remark = "; ".join([*remarks, "results recorded"] if self.update else remarks)
        return Outcome(0, record(results) if self.update else None, (remark,), results.warnings)

    def _compare_recorded(self, results: "Results") -> "Comparison | None":
        from framecli.report.check.baseline import compare_recorded

        data = self._recorded() if self.source.shipped is None else self.recorded
        return None if data is None else compare_recorded(data, str(self.source.baseline), results)

    def _recorded(self) -> bytes | None:
        path = self.source.baseline
        if path is None or not path.exists():
            return None
        try:
            return path.read_bytes()
        except OSError as error:
            raise DeckError(f"cannot read this file: {error.strerror}", Location(str(path))) from None
