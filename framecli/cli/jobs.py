"""The work for one deck. Jobs and outcomes can be pickled, and running a job prints and writes nothing."""

import os
from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, ClassVar, Self

from framecli.cli import startup
from framecli.cli.inputs import NamedFiles
from framecli.cli.sources import DeckSource
from framecli.cli.stopwatch import Seconds, Stopwatch
from framecli.errors import FramecliError, Location, Problem, listing
from framecli.progress import listening, stage
from framecli.report.formats import Rendered

if TYPE_CHECKING:
    from framecli.deck.tree import Node
    from framecli.model.model import Model
    from framecli.model.results import Results
    from framecli.report.queries.paths import QueryResult

CHECK_FAILED, BAD_INPUT = 1, 2


@dataclass(frozen=True)
class Outcome:
    """What a job gives back: its exit status, its output and its messages."""

    status: int = 0
    output: Rendered | None = None
    lines: tuple[str, ...] = ()  # for standard output
    warnings: tuple[Problem, ...] = ()
    errors: tuple[Problem, ...] = ()
    picked: "QueryResult | None" = None
    hint: str | None = None  # on speed; a command gives one at most
    files: tuple[str, ...] = ()  # that the deck named, found or not
    seconds: Seconds = field(default_factory=dict)  # of a run in another process
    partial: bool = False  # the output lacks the analyses that were refused
    out_of_memory: bool = False  # or it lost its process; other runs may have caused either

    def messages(self) -> list[str]:
        """The warnings and errors, as lines for standard error."""
        return [p.format("warning") for p in self.warnings] + [p.format("error") for p in self.errors]

    def reasons(self, source: DeckSource) -> tuple[str, ...]:
        """The errors as output may hold them: without absolute paths."""
        return tuple(_relabelled(problem, source).format("error") for problem in self.errors)


Finished = Generator[tuple[int, Outcome], None, None]  # each job's index and outcome, in any order


@dataclass(frozen=True)
class Job:
    """A deck and the parameters to run it with. Each command's subclass says what the work is."""

    source: DeckSource
    overrides: Mapping[str, str] = field(default_factory=dict)

    # What every such job imports, so that a batch can load it once before its workers fork.
    modules: ClassVar[tuple[str, ...]] = ("framecli.api", "framecli.analyses.run")

    def work(self, files: NamedFiles) -> Outcome:
        """Does the job. It may raise, and `run_job` turns that into an outcome."""
        raise NotImplementedError

    def packed(self, files: Mapping[str, bytes | FramecliError]) -> Self:
        """The job for a machine that cannot see our files."""
        return replace(self, source=replace(self.source, data=self.source.contents(), shipped=dict(files)))

    def build(self, tree: "Node", files: NamedFiles) -> "Model":
        from framecli import builder

        with stage("build"), startup.long_lived(self.source.size):
            return builder.build(tree, self.overrides, files)

    def check_failures(self, failed: Sequence[str]) -> tuple[Problem, ...]:
        """The error, if any, that names the cases and analyses whose checks `failed`."""
        if not failed:
            return ()
        message = f"the equilibrium checks failed in {listing(failed)}; do not use the results"
        return (Problem(message, Location(self.source.path)),)

    def failure(self, error: Exception) -> Outcome:
        """The outcome of a job that raised."""
        where = Location(self.source.path)
        if isinstance(error, FramecliError):
            located = (replace(problem, location=problem.location or where) for problem in error.problems)
            return Outcome(error.exit_status, errors=tuple(located))
        if isinstance(error, MemoryError):
            # A library's own kind speaks of array shapes, which mean nothing to the user.
            detail = f": {error}" if type(error) is MemoryError and error.args else ""
            message = f"there is not enough memory for this model{detail}"
            return Outcome(BAD_INPUT, errors=(Problem(message, where),), out_of_memory=True)
        # A fault of ours in one deck must not lose the rest of a batch.
        if os.environ.get("FRAMECLI_DEBUG"):
            raise error
        message = f"internal error ({type(error).__name__}: {error}); FRAMECLI_DEBUG=1 shows where"
        return Outcome(BAD_INPUT, errors=(Problem(message, where),))

    def lost(self) -> Outcome:
        """The outcome of a job whose process died."""
        message = "the process that ran this deck died, most likely for want of memory"
        return replace(self.failure(FramecliError(message)), out_of_memory=True)


def with_hint(outcome: Outcome, results: "Results") -> Outcome:
    from framecli.solver.linear.factorisation import speed_hint

    return replace(outcome, hint=speed_hint(results.unknowns))


def run_job(job: Job) -> Outcome:
    files = NamedFiles(job.source)
    try:
        outcome = job.work(files)
    except Exception as error:
        outcome = job.failure(error)
    return replace(outcome, files=tuple(files.asked))


def run_timed(job: Job) -> Outcome:
    """Runs a job and times its stages, in a worker that the command's own listener cannot hear."""
    stopwatch = Stopwatch()
    with listening(stopwatch):
        outcome = run_job(job)
    return replace(outcome, seconds=stopwatch.seconds)


def _relabelled(problem: Problem, source: DeckSource) -> Problem:
    where = problem.location
    if where is None or not os.path.isabs(where.file):
        return problem
    name = source.label if where.file == source.path else os.path.basename(where.file)
    return replace(problem, location=replace(where, file=name))
