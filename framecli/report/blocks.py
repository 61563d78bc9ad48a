"""What a report is made of, whatever its format. Text here is raw: each renderer escapes it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

import numpy as np

from framecli.model.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2  # 1 is the report's title


@dataclass(frozen=True)
class Note:
    """A paragraph, or with a label a line of a list of facts."""

    text: str
    label: str = ""


PASSED, FAILED = "Checks passed", "Checks FAILED"


def verdict_note(ok: bool, text: str) -> Note:
    return Note(text, PASSED if ok else FAILED)


@dataclass(frozen=True, eq=False)
class Labels:
    """A column of text: row k shows `texts[index[k]]`, so that a name is prepared only once."""

    header: str
    texts: Sequence[str]
    index: Ints

    @classmethod
    def of(cls, header: str, texts: Sequence[str]) -> Self:
        return cls(header, texts, np.arange(len(texts)))

    def __len__(self) -> int:
        return len(self.index)

    def take(self, rows: Ints) -> Self:
        return replace(self, index=self.index[rows])

    def cells(self) -> list[str]:
        return [self.texts[k] for k in self.index.tolist()]


@dataclass(frozen=True, eq=False)
class Numbers:
    """A column of numbers. NaN is a value that is not defined; one that is not `present` is a blank."""

    name: str
    unit: str
    values: Floats
    present: Bools | None = None
    digits: int = 6  # significant, in the largest value
    mixed: bool = False  # the rows are unlike quantities, so each keeps its own `digits`

    @property
    def header(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name

    def __len__(self) -> int:
        return len(self.values)

    def take(self, rows: Ints) -> Self:
        present = None if self.present is None else self.present[rows]
        return replace(self, values=self.values[rows], present=present)


Column: TypeAlias = Labels | Numbers


@dataclass(frozen=True, eq=False)
class Grid:
    """A table. `path` is where its values stand in the results document, such as
    ("cases", "dead", "reactions"); a table that is too wide for a page is several grids with one path."""

    path: tuple[str, ...]
    title: str
    columns: Sequence[Column]

    @property
    def row_count(self) -> int:
        return len(self.columns[0])


Block: TypeAlias = Heading | Note | Grid
