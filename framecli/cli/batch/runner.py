"""Where a command's jobs run, and what the user sees of that."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from functools import wraps
from pathlib import Path
from typing import Any, Self

import click

from framecli.cli import startup, terminal, windows
from framecli.cli.files import Inputs
from framecli.cli.heap import keep_memory
from framecli.cli.jobs import Finished, Job, Outcome, run_job
from framecli.cli.memory import within_available_memory
from framecli.cli.stopwatch import Stopwatch
from framecli.progress import Listener, listening, stage
from framecli.threads import cores

MOST_WORKERS = 1024
RUNS_PER_WORKER = 8  # without -j; fewer small decks do not repay a fork


class Batch:
    """A context for one pass of a command. Leaving it ends every worker."""

    def __init__(
        self, workers: int | None = None, scheduler: str | None = None, timings: bool = False
    ) -> None:
        self._workers, self._scheduler, self._timings = workers, scheduler, timings
        self.named: set[Path] = set()  # the files that decks have named, in any pass

    def __enter__(self) -> Self:
        self._stack, self._stopwatch, self._meter = ExitStack(), Stopwatch(), None
        self.inputs = Inputs()  # those of this pass, so far
        self._hints: dict[int, str] = {}  # by job
        self._listeners: list[Listener] = [self._stopwatch]
        if terminal.shows_status():
            from framecli.cli.meter import Meter

            self._meter = Meter()
            self._meter.start()
            self._stack.callback(self._meter.stop)
            self._listeners.append(self._meter)
        self._stack.enter_context(listening(self._hear))
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        self._stack.close()
        if self._hints and kind is None:
            terminal.complain([f"note: {self._hints[min(self._hints)]}"])
        if self._timings and kind is None:
            terminal.complain(self._stopwatch.lines())

    def _hear(self, stages: tuple[str, ...], share: float | None) -> None:
        for listener in self._listeners:
            listener(stages, share)

    def run(self, jobs: Sequence[Job]) -> Iterator[Outcome]:
        """The outcomes, in the order of the jobs."""
        self.inputs.add({job.source.path for job in jobs})
        finished = self._stack.enter_context(closing(self._start(jobs)))
        return _in_order(self._noted(jobs, finished))

    def _start(self, jobs: Sequence[Job]) -> Finished:
        if self._scheduler is not None:
            from framecli.cli.batch.cluster import on_cluster

            with stage("connect"):
                return self._stack.enter_context(on_cluster(self._scheduler)).run(jobs, self._workers)
        # The BLAS's threads change the last bits of a result, so a batch has one even if it is serial.
        if len(jobs) > 1:
            startup.one_thread()
        else:
            startup.share_threads(jobs[0].source.size)
        with stage("start"):
            keep_memory()
            startup.load(jobs[0].modules)
        self._stack.enter_context(within_available_memory())
        wanted = _default_workers(jobs) if self._workers is None else self._workers or cores()
        workers = min(len(jobs), wanted, windows.MOST_WORKERS if windows.ACTIVE else wanted)
        if workers < 2:
            return ((index, run_job(job)) for index, job in enumerate(jobs))
        from framecli.cli.batch.pool import in_parallel

        return in_parallel(jobs, workers)

    def _noted(self, jobs: Sequence[Job], finished: Finished) -> Finished:
        if self._meter:
            self._meter.runs = len(jobs)
        for index, outcome in finished:
            if outcome.hint:
                self._hints[index] = outcome.hint
            self._stopwatch.add(outcome.seconds)
            named = [jobs[index].source.beside(name) for name in outcome.files]
            self.named.update(named)
            self.inputs.add(named)
            if self._meter:
                self._meter.done += 1
            yield index, outcome


def _in_order(finished: Iterable[tuple[int, Outcome]]) -> Iterator[Outcome]:
    early, due = {}, 0
    for index, outcome in finished:
        early[index] = outcome
        while due in early:
            yield early.pop(due)
            due += 1


def _default_workers(jobs: Sequence[Job]) -> int:
    """The count without -j: several for many small decks, if they can fork. Large ones might not all fit."""
    if sys.platform != "linux" or any(job.source.size > startup.SMALL_DECK for job in jobs):
        return 1
    return min(cores(), len(jobs) // RUNS_PER_WORKER)


def batch_options(command: Callable[..., None]) -> Callable[..., None]:
    """Adds -j, --scheduler and --timings, which the command receives as `batch`."""

    @click.option(
        "-j",
        "--jobs",
        "workers",
        type=click.IntRange(0, MOST_WORKERS),
        metavar="N",
        help="Run N decks at once; 0 is one for each core.",
    )
    @click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address.")
    @click.option("--timings", is_flag=True, help="Print the time of each stage on standard error.")
    @wraps(command)
    def with_batch(workers: int | None, scheduler: str | None, timings: bool, **others: Any) -> None:
        command(batch=Batch(workers, scheduler, timings), **others)

    return with_batch
