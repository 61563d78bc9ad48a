"""Getting NumPy, SciPy and the solver loaded, which is most of the time that a small deck takes."""

import gc
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from importlib.util import LazyLoader, find_spec, module_from_spec

from framecli.deck.collector import collector_paused
from framecli.threads import BLAS_COUNTS, OWN_COUNT, thread_count

SMALL_DECK = 100_000  # bytes
# SciPy's `from numpy import *` loads these, which would take a quarter of a small deck's run.
_SELDOM_USED = ("char", "ctypeslib", "f2py", "ma", "strings", "testing")


def one_thread() -> None:
    """Limits the run, and the BLAS if NumPy is yet to load, to one thread."""
    os.environ.update(dict.fromkeys((OWN_COUNT, *BLAS_COUNTS), "1"))


def share_threads(size: int) -> None:
    """Leaves the cores to our own threads, since the BLAS's would spin beside them, unless the user gives it
    a count. A large deck (of `size` bytes) without the `fast` extra needs them for its banded factor."""
    if not any(name in os.environ for name in BLAS_COUNTS) and (size <= SMALL_DECK or find_spec("cvxopt")):
        os.environ.update({OWN_COUNT: str(thread_count()), **dict.fromkeys(BLAS_COUNTS, "1")})


def load(modules: Iterable[str]) -> None:
    """Import these, and keep the collector from ever scanning them, which forked workers also gain by."""
    missing = [name for name in modules if name not in sys.modules]
    if not missing:
        return
    with collector_paused():
        _defer_parts_of_numpy()
        for name in missing:
            import_module(name)
        gc.freeze()


def _defer_parts_of_numpy() -> None:
    """Puts off loading each of NumPy's seldom used subpackages until something in it is first read."""
    numpy = import_module("numpy")
    for part in _SELDOM_USED:
        name = f"numpy.{part}"
        spec = None if name in sys.modules else find_spec(name)
        if spec and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            sys.modules[name] = module = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, part, module)


@contextmanager
def long_lived(size: int) -> Iterator[None]:
    """Spares the garbage collector what a large deck (of `size` bytes) makes here, which lasts the run."""
    with collector_paused():
        yield
        if size > SMALL_DECK:
            gc.freeze()
