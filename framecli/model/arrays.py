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
_ROWS_AT_ONCE = 64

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


def distinct(labels: Ints) -> Ints:
    """The labels that occur, ascending. `np.unique` would load `numpy.ma`, which is slow to import."""
    ordered = np.sort(labels, axis=None)
    return np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])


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


def largest_size(values: Floats) -> Floats:
    """The largest absolute value along the first axis, or 0 if that is empty."""
    if len(values) > 8 * _ROWS_AT_ONCE:
        # NumPy is slow down many short rows, so it first takes many at a time.
        count = len(values) // _ROWS_AT_ONCE
        groups = values[: count * _ROWS_AT_ONCE].reshape(count, _ROWS_AT_ONCE, *values.shape[1:])
        values = np.concatenate([groups.max(axis=0), groups.min(axis=0), values[count * _ROWS_AT_ONCE :]])
    return np.abs(values).max(axis=0, initial=0.0)


def column_products(first: Floats, second: Floats) -> Floats:
    """The scalar product of each column with its fellow."""
    return np.einsum("ij,ij->j", first, second)


def transposed(matrices: Floats) -> Floats:
    return matrices.swapaxes(-1, -2)


def definite_inverses(matrices: Floats) -> Floats:
    """The inverses of many small positive definite matrices (count, r, r), by Gauss-Jordan elimination.

    They need no pivoting, so each step takes them all at once. `np.linalg.inv` calls LAPACK for each.
    """
    own = matrices.transpose(1, 2, 0).copy()
    for k, row in enumerate(own):
        pivot, row[k] = row[k].copy(), 1.0
        if not pivot.all():
            raise np.linalg.LinAlgError("singular matrix")
        row /= pivot
        for other in np.flatnonzero(own[:, k].any(axis=1)).tolist():
            if other != k:
                multiple, own[other, k] = own[other, k].copy(), 0.0
                own[other] -= multiple * row
    return own.transpose(2, 0, 1)


def mix(values: Floats, factors: Floats) -> Floats:
    """Linear combinations along the last axis, as one matrix product."""
    columns = values.reshape(-1, len(factors))
    # Where each column is one block, as from `zeros_by_column`, those in no mix need not be read.
    if columns.flags.f_contiguous and not (used := factors.any(axis=1)).all():
        columns, factors = columns.T[used].T, factors[used]
    return (columns @ factors).reshape(*values.shape[:-1], factors.shape[1])


def zeros_by_column(*shape: int) -> Floats:
    """Zeros in which each entry of the last axis is one block of memory, quick to fill or to leave out."""
    return np.moveaxis(np.zeros((shape[-1], *shape[:-1])), 0, -1)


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
