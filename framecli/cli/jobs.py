"""The work for one deck. Jobs and outcomes can be pickled, and running a job prints and writes nothing."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from framecli.cli.sources import Source
from framecli.errors import FramecliError, Location, Problem, listing
from framecli.report.formats import Rendered

if TYPE_CHECKING:
    from framecli.deck.tree import Node
    from framecli.model.model import Model
    from framecli.model.results import Results

CHECK_FAILED, BAD_INPUT = 1, 2


@dataclass(frozen=True)
class Outcome:
    status: int = 0
    output: Rendered | None = None
    lines: tuple[str, ...] = ()  # for standard output
    warnings: tuple[Problem, ...] = ()
    errors: tuple[Problem, ...] = ()

    def messages(self) -> list[str]:
        """For standard error."""
        return [p.format("warning") for p in self.warnings] + [p.format("error") for p in self.errors]

    def reasons(self, source: Source) -> tuple[str, ...]:
        """The errors as output may hold them: without absolute paths."""
        return tuple(_relabelled(problem, source).format("error") for problem in self.errors)


@dataclass(frozen=True)
class Job:
    source: Source
    overrides: Mapping[str, str] = field(default_factory=dict)

    def work(self) -> Outcome:
        """May raise; `run_job` turns that into an outcome."""
        raise NotImplementedError

    def build(self, tree: "Node") -> "Model":
        from framecli import builder

        return builder.build(tree, self.overrides, self.source.folder)

    def check_failures(self, results: "Results") -> tuple[Problem, ...]:
        if results.ok:
            return ()
        from framecli.report.page import failed_checks

        message = (
            f"the equilibrium checks failed in {listing(failed_checks(results))}; do not use the results"
        )
        return (Problem(message, Location(self.source.path)),)


def run_job(job: Job) -> Outcome:
    where = Location(job.source.path)
    try:
        return job.work()
    except FramecliError as error:
        located = tuple(replace(problem, location=problem.location or where) for problem in error.problems)
        return Outcome(error.exit_status, errors=located)
    except MemoryError:
        return Outcome(BAD_INPUT, errors=(Problem("there is not enough memory for this model", where),))
    except Exception as error:
        # A fault of ours in one deck must not lose the rest of a batch.
        if os.environ.get("FRAMECLI_DEBUG"):
            raise
        message = f"internal error ({type(error).__name__}: {error}); FRAMECLI_DEBUG=1 shows where"
        return Outcome(BAD_INPUT, errors=(Problem(message, where),))


def run_jobs(jobs: Iterable[Job]) -> Iterator[Outcome]:
    """The outcomes, in the order of the jobs."""
    return map(run_job, jobs)


def _relabelled(problem: Problem, source: Source) -> Problem:
    where = problem.location
    if where is None or not os.path.isabs(where.file):
        return problem
    name = source.label if where.file == source.path else os.path.basename(where.file)
    return replace(problem, location=replace(where, file=name))
