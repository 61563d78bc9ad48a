"""One table for several cases."""

from collections.abc import Sequence
from dataclasses import dataclass

from framecli.model.arrays import Bools, Floats
from framecli.model.results import Quantity, Table


@dataclass(frozen=True, eq=False)
class Stack:
    rows: Sequence[str]
    columns: tuple[tuple[str, ...], ...]
    quantities: tuple[Quantity, ...]
    values: Floats  # (cases, rows, columns)
    present: Bools | None = None

    def table(self, case: int) -> Table:
        return Table(self.rows, self.columns, self.quantities, self.values[case], self.present)
