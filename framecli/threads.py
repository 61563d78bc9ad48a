"""Work on several cores within one run. It is shared out so that the count of threads changes no result."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from contextvars import copy_context
from itertools import chain, islice
from typing import TypeVar

from framecli.extras import unavailable

Item = TypeVar("Item")
Made = TypeVar("Made")

OWN_COUNT = "FRAMECLI_THREADS"
BLAS_COUNTS = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_MOST_AHEAD = 2  # items: each holds its memory, and more threads would queue for the interpreter's lock


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count() -> int:
    """How many threads a run may use: as the environment says, or else one for each core."""
    stated = (os.environ.get(name, "") for name in (OWN_COUNT, *BLAS_COUNTS))
    return next((int(count) for count in stated if count.isdecimal() and int(count)), cores())


def in_threads(work: Callable[[Item], Made], items: Iterable[Item], wanted: bool = True) -> Iterator[Made]:
    """Like `map`, but with the next few items worked on meanwhile. The caller's thread draws the `items`.

    Threads are `wanted` only for work on large arrays, since Python itself runs in one at a time.
    """
    items = iter(items)
    first = deque(islice(items, 2 if wanted else 0))
    threads = min(thread_count(), _MOST_AHEAD) if len(first) > 1 else 1
    items = chain((first.popleft() for _ in range(len(first))), items)  # so that `first` holds none for long
    if threads == 1 or (limit := _one_blas_thread()) is None:
        yield from map(work, items)
        return
    from concurrent.futures import Future, ThreadPoolExecutor

    with limit, ThreadPoolExecutor(threads) as pool:
        pending: deque[Future[Made]] = deque()
        for item in items:
            pending.append(pool.submit(copy_context().run, work, item))
            if len(pending) >= threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def _one_blas_thread() -> AbstractContextManager[object] | None:
    """Keeps the BLAS from starting threads that would compete with ours; None if there is no way to."""
    if all(os.environ.get(name) == "1" for name in BLAS_COUNTS):
        return nullcontext()
    if unavailable("threadpoolctl"):
        return None
    from threadpoolctl import threadpool_limits

    return threadpool_limits(1, "blas")
