"""The panels' results. Their tables run over all panels, and the results document regroups them by panel."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TYPE_CHECKING, Any, Self, cast

from framecli.model.arrays import Floats

if TYPE_CHECKING:
    from framecli.model.results import Table

SHELL_TABLES = {"shell_nodes": "nodes", "shell_extremes": "extremes", "shell_edges": "edges"}


class PanelPart(str):
    """The name of a row that is one node or edge of a panel."""

    panel: str
    part: str

    def __new__(cls, panel: str, part: str) -> Self:
        name = super().__new__(cls, f"{panel}: {part}")
        name.panel, name.part = panel, part
        return name

    def __reduce__(self) -> tuple[type[Self], tuple[str, str]]:
        return type(self), (self.panel, self.part)


@dataclass(frozen=True, eq=False)
class PanelFields:
    """One case over the whole of `Model.panels.mesh`."""

    displacements: Floats  # (points, 6), global axes, for every row of `Nodes.xyz`
    # By name, as in the extremes: (cells, 4) at the cells' corners. A triangle's fourth repeats its first.
    values: Mapping[str, Floats]


def by_panel(document: Mapping[str, Any]) -> dict[str, Any]:
    """Puts the tables of panels under `shells`, wherever they stand."""
    nested: dict[str, Any] = {}
    for key, value in document.items():
        if key in SHELL_TABLES and not isinstance(value, Mapping):
            for panel, part in _parts(key, value):
                nested.setdefault("shells", {}).setdefault(panel, {})[SHELL_TABLES[key]] = part
        else:
            nested[key] = by_panel(value) if type(value) is dict else value
    return nested


def _parts(key: str, table: "Table") -> list[tuple[str, Any]]:
    if key == "shell_extremes":
        return list(table.to_dict().items())
    rows = cast("Sequence[PanelPart]", table.rows)
    parts, end = [], 0
    for panel, group in groupby(rows, lambda row: row.panel):
        names = [row.part for row in group]
        own, end = slice(end, end + len(names)), end + len(names)
        present = None if table.present is None else table.present[own]
        parts.append((panel, replace(table, rows=names, values=table.values[own], present=present)))
    return parts
