"""A table of results, held as an array until a report asks for text."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from itertools import compress, groupby, repeat
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from framecli.extras import required
from framecli.immutable import immutable
from framecli.model.arrays import Bools
from framecli.model.results.quantities import Quantity
from framecli.model.shell_results import ShellPart

if TYPE_CHECKING:
    from pandas import DataFrame

BOUNDS = ("max", "min")


class ByName(dict[str, Any]):
    """A map in the results document whose keys are the user's names, and so must match exactly."""


@immutable
class Table:
    """Named rows of values: `{row: {column[0]: {column[1]: value}}}` in the results document. NaN is null."""

    rows: Sequence[str]
    columns: tuple[tuple[str, ...], ...]  # such as ("ux",), ("i", "fx") or ("Mz", "max_at")
    quantities: tuple[Quantity, ...]  # one a column
    values: NDArray[Any]  # (rows, columns); objects, in a table of names
    present: Bools | None = None  # (rows, columns); false entries are left out

    @property
    def is_extremes(self) -> bool:
        """Whether each component has its greatest or least value, followed by where that lies."""
        return self.columns[0][-1] in BOUNDS

    @property
    def components(self) -> dict[str, Quantity]:
        """The quantity of each component in a table of extremes."""
        pairs = zip(self.columns, self.quantities, strict=True)
        return {path[0]: quantity for path, quantity in pairs if path[-1] in BOUNDS}

    def only_rows(self, names: Container[str]) -> Self:
        own = (row.part if isinstance(row, ShellPart) else row for row in self.rows)
        return self.take([k for k, name in enumerate(own) if name in names])

    def take(self, kept: list[int]) -> Self:
        present = None if self.present is None else self.present[kept]
        return replace(self, rows=[self.rows[k] for k in kept], values=self.values[kept], present=present)

    def without(self, keys: Container[str]) -> Self:
        """The table without the columns whose last key is among these."""
        return self.only_columns([k for k, path in enumerate(self.columns) if path[-1] not in keys])

    def only_columns(self, kept: list[int]) -> Self:
        return replace(
            self,
            columns=tuple(self.columns[k] for k in kept),
            quantities=tuple(self.quantities[k] for k in kept),
            values=self.values[:, kept],
            present=None if self.present is None else self.present[:, kept],
        )

    def beside(self, other: Self) -> Self:
        """The table with the columns of its fellow, such as the other bound, which has the same entries."""
        present = None if self.present is None else np.hstack([self.present] * 2)
        values, columns = np.hstack([self.values, other.values]), self.columns + other.columns
        return replace(self, columns=columns, quantities=self.quantities * 2, values=values, present=present)

    def to_dataframe(self) -> "DataFrame":
        """The table for pandas, with its rows' names as the index and headings such as `i.fx`."""
        pandas = required("pandas", "a DataFrame")
        values = self.values if self.present is None else np.where(self.present, self.values, np.nan)
        headings = [".".join(path) for path in self.columns]
        return pandas.DataFrame(values, index=list(map(str, self.rows)), columns=headings, copy=True)

    def to_dict(self) -> dict[str, Any]:
        values, is_null = self.values, self.values != self.values
        rows = (np.where(is_null, np.array(None), values) if is_null.any() else values).tolist()
        # Neighbouring columns under the same keys are entered together.
        runs, start = [], 0
        for keys, paths in groupby(self.columns, lambda path: path[:-1]):
            names = [path[-1] for path in paths]
            runs.append((keys, names, slice(start, start + len(names))))
            start += len(names)
        document: dict[str, Any] = {}
        present = repeat(None) if self.present is None else self.present.tolist()
        for name, cells, shown in zip(self.rows, rows, present, strict=False):
            row = document[name] = {}
            for keys, names, own in runs:
                if shown is None or any(shown[own]):
                    branch, entries = row, zip(names, cells[own], strict=True)
                    for key in keys:
                        branch = branch.setdefault(key, {})
                    branch.update(entries if shown is None else compress(entries, shown[own]))
        return document


Tables = Mapping[str, Table]  # keyed as the catalogue is


def plain(value: Any) -> Any:
    """Any part of a results document, unpacked into dicts, lists, numbers, text and None."""
    if isinstance(value, Table):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value if value == value else None
