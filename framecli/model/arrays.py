"""Array type names, and the base of the model's column stores."""

from dataclasses import fields, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Positions = tuple[Ints, Floats]  # members, and a position on each
Intervals = tuple[Ints, Floats, Floats]  # members, starts and ends

_TIE = 1e-7  # of the largest value: above the rounding of a solution, and below the digits of a report


class Rows:
    """A dataclass whose fields are all arrays with one entry a row."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def fill_columns(self, **defaults: float) -> None:
        """Gives the columns that were left empty their default in every row."""
        for name, default in defaults.items():
            if not len(getattr(self, name)):
                self.__dict__[name] = np.full(len(self), default)

    def take(self, rows: Ints | Bools) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[rows] for f in fields(self)})

    def joined(self, *others: Self) -> Self:
        names, parts = [f.name for f in fields(self)], (self, *others)
        return replace(self, **{n: np.concatenate([getattr(part, n) for part in parts]) for n in names})


def no_indices() -> Ints:
    return np.zeros(0, np.int64)


def place_keys(owner: Ints, position: Floats) -> NDArray[np.complex128]:
    """Keys that sort by owner and then by position, exactly: complex numbers go by their real part first."""
    return np.asarray(owner + 1j * position)


def interval_at(owners: Ints, starts: Floats, owner: Ints, position: Floats) -> Ints:
    """The last interval that starts at or before each place. They are sorted by owner and start."""
    return np.searchsorted(place_keys(owners, starts), place_keys(owner, position), "right") - 1


def runs(labels: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """Where each of `wanted` starts among the sorted labels, and how often it occurs."""
    first = np.searchsorted(labels, wanted)
    return first, np.searchsorted(labels, wanted, "right") - first


def ranges(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Concatenated `range(start, start + count)`, and for each entry the range that it came from."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return starts[owner] + np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner], owner


def above_noise(values: Floats | float, noise: Floats | float) -> Floats:
    """The values that are larger in size than the rounding `noise`, and 0 in place of the rest."""
    return np.where(np.abs(values) > noise, values, 0.0)


def transposed(matrices: Floats) -> Floats:
    return matrices.swapaxes(-1, -2)


def mix(values: Floats, factors: Floats) -> Floats:
    """Linear combinations along the last axis, as one matrix product."""
    return (values.reshape(-1, len(factors)) @ factors).reshape(*values.shape[:-1], factors.shape[1])


def first_greatest(values: ArrayLike) -> int:
    """The flat index of the greatest. The first of a tie is taken, so that rounding error does not choose."""
    own = np.ravel(values)
    size = np.abs(own[np.isfinite(own)]).max(initial=0.0)
    return int(np.argmax(own >= np.nanmax(own) - _TIE * size))


def greatest_first(values: ArrayLike) -> list[int]:
    """The indices from the greatest value down, with ties as `first_greatest` has them."""
    own = np.ravel(values)
    left = list(range(len(own)))
    return [left.pop(first_greatest(own[left])) for _ in own]


def to_figures(value: float, figures: int) -> float:
    """A value to so many significant figures."""
    return float(f"{value:.{figures}g}")
