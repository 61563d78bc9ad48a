"""Getting NumPy, SciPy and the solver loaded, which is most of the time that a small deck takes."""

import gc
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any

from framecli.deck.collector import collector_paused

SMALL_DECK = 100_000  # bytes
_THREAD_COUNTS = (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
# NumPy loads these on first use, but SciPy touches every name in it, which takes a quarter of its import.
_RARELY_USED = ("char", "ctypeslib", "f2py", "fft", "ma", "polynomial", "random", "rec", "strings", "testing")


def one_blas_thread(insist: bool = True) -> None:
    """Holds from when NumPy is loaded. Unless we `insist`, a count that the user has set stands."""
    if insist or not any(name in os.environ for name in _THREAD_COUNTS):
        os.environ.update(dict.fromkeys(_THREAD_COUNTS, "1"))


def load(modules: Iterable[str]) -> None:
    """Import these, and keep the collector from ever scanning them, which forked workers also gain by."""
    missing = [name for name in modules if name not in sys.modules]
    if not missing:
        return
    with collector_paused():
        numpy = import_module("numpy")
        for name in set(_RARELY_USED).intersection(dir(numpy)).difference(vars(numpy)):
            setattr(numpy, name, _Deferred(f"numpy.{name}"))
        for name in missing:
            import_module(name)
        gc.freeze()


@contextmanager
def kept(size: int) -> Iterator[None]:
    """What a deck of this many bytes makes here lasts the run, so if it is large it is never scanned."""
    with collector_paused():
        yield
        if size > SMALL_DECK:
            gc.freeze()


class _Deferred(ModuleType):
    """Stands for a submodule until it is used; importing it then puts the real one in its parent."""

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)
