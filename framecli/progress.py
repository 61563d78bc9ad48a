"""Long work names its stages here, and whoever is listening times them or shows them."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Called with the stages now open, outermost first, and the share of the innermost that is done, if known.
Listener = Callable[[tuple[str, ...], float | None], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_stages: ContextVar[tuple[str, ...]] = ContextVar("stages", default=())


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def stage(name: str) -> Iterator[None]:
    token = _stages.set((*_stages.get(), name))
    advance(None)
    try:
        yield
    finally:
        _stages.reset(token)
        advance(None)


def advance(share: float | None) -> None:
    if listener := _listener.get():
        listener(_stages.get(), share)
