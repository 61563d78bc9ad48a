"""Decorators of data classes that never change, which are quicker to define than frozen ones."""

from collections.abc import Callable
from dataclasses import MISSING, dataclass, field, fields
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform

T = TypeVar("T")


@dataclass_transform(eq_default=False, frozen_default=True, field_specifiers=(field,))
def immutable(cls: type[T]) -> type[T]:
    """A dataclass that compares by identity, and that mypy holds frozen.

    Compiling methods for each class, as `dataclass` does, would take a fifth of a small deck's run.
    """
    made: Any = dataclass(init=False, eq=False, repr=False)(cls)
    made.__init__ = _initialiser(made)
    return made


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: type[T]) -> type[T]:
    """An `immutable` class that holds no arrays, and so compares, hashes and prints by its fields."""
    made: Any = immutable(cls)
    compared = attrgetter("__class__", *(own.name for own in fields(made) if own.compare))

    def equals(self: T, other: object) -> bool:
        return compared(self) == compared(other) if type(other) is type(self) else NotImplemented

    made.__eq__, made.__hash__, made.__repr__ = equals, lambda self: hash(compared(self)), _by_fields
    return made


def _initialiser(cls: Any) -> Callable[..., None]:
    """The `__init__` that `dataclass` would compile."""
    taken = [own for own in fields(cls) if own.init]
    positional = [own.name for own in taken if not own.kw_only]
    defaults = {own.name: own.default for own in taken}
    factories = {own.name: own.default_factory for own in taken if own.default_factory is not MISSING}
    required = {own.name for own in taken if own.default is MISSING} - factories.keys()
    finish = getattr(cls, "__post_init__", None)

    def initialise(self: Any, /, *values: Any, **named: Any) -> None:
        given = dict(zip(positional, values, strict=False), **named)
        if len(given) < len(values) + len(named) or not required <= given.keys() <= defaults.keys():
            found = f"{len(values)} values and {list(named)}"
            raise TypeError(f"{cls.__name__} takes {list(defaults)}, each once, and not {found}")
        for name, value in (defaults | given).items():
            setattr(self, name, factories[name]() if value is MISSING else value)
        if finish:
            finish(self)

    return initialise


def _by_fields(self: Any) -> str:
    shown = (f"{own.name}={getattr(self, own.name)!r}" for own in fields(self) if own.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"
