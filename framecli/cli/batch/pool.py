"""Jobs on this machine's cores.

The standard pools fail every job, or hang, when one process dies. Here each worker has a pipe of its own,
so it is known which job died with it.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait

from framecli.cli import startup
from framecli.cli.jobs import Finished, Job, Outcome, run_timed
from framecli.errors import FramecliError

# A fork inherits the imports. Elsewhere it is unsafe or absent, and each worker imports for itself.
START_METHOD = "fork" if sys.platform == "linux" else "spawn"


def in_parallel(jobs: Sequence[Job], workers: int) -> Finished:
    waiting = deque(range(len(jobs)))
    while waiting:
        retries: list[int] = []
        yield from _concurrently(jobs, waiting, workers, retries)
        # With the memory to itself, such a job ends as it would have in a serial run.
        for index in sorted(retries):
            with _Worker() as worker:
                worker.send(index, jobs[index])
                outcome = worker.receive()
            yield index, outcome


def _concurrently(jobs: Sequence[Job], waiting: deque[int], count: int, retries: list[int]) -> Finished:
    """Runs the jobs that are waiting, but starts no more once one has run out of memory."""
    workers: list[_Worker] = []
    try:
        while waiting and len(workers) < count:
            workers.append(_Worker())
            workers[-1].send(index := waiting.popleft(), jobs[index])
        busy: dict[object, _Worker] = {worker.pipe: worker for worker in workers}
        while busy:
            for pipe in wait([worker.pipe for worker in busy.values()]):
                worker = busy[pipe]
                done, outcome = worker.index, worker.receive()
                if outcome.out_of_memory:
                    retries.append(done)
                if waiting and not retries:
                    worker.send(index := waiting.popleft(), jobs[index])
                else:
                    busy.pop(pipe).close()
                if not outcome.out_of_memory:
                    yield done, outcome
    finally:
        for worker in workers:
            worker.close()


class _Worker:
    """A process that runs one job at a time, and the pipe to it."""

    def __init__(self) -> None:
        context = multiprocessing.get_context(START_METHOD)
        try:
            self.pipe, theirs = context.Pipe()
            self._process = context.Process(target=_serve, args=(theirs,), daemon=True)  # type: ignore[attr-defined]
            with theirs, _interrupts_held():
                self._process.start()
        except OSError as error:
            raise FramecliError(f"cannot start a worker: {error.strerror}; use a smaller -j") from None

    def __enter__(self) -> "_Worker":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def send(self, index: int, job: Job) -> None:
        self.index, self._job = index, job
        with suppress(OSError):  # it has died, as `receive` will find
            self.pipe.send(job)

    def receive(self) -> Outcome:
        try:
            return self.pipe.recv()
        except (EOFError, OSError):
            return self._job.lost()
        except MemoryError as error:
            return self._job.failure(error)

    def close(self) -> None:
        self._process.kill()
        self._process.join()
        self.pipe.close()


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """Blocks Ctrl-C, which must not reach a worker before it can ignore it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the command ends its workers itself
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with suppress(EOFError, OSError, MemoryError):
        while True:
            job = pipe.recv()
            startup.load(job.modules)
            pipe.send(run_timed(job))


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
