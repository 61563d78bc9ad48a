"""The design checks in brief: the worst member of each section, and then members that are alike together."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import numpy as np

from framecli.model.arrays import first_greatest
from framecli.model.results.parts import Note
from framecli.report.blocks import Grid, GridColumn, Labels, Numbers, PageItem
from framecli.report.calculation.compact import compacted
from framecli.report.calculation.paper import SHORT_TABLE

if TYPE_CHECKING:
    from framecli.model.results.design import DesignResult

_DECIMALS = 3


def design_in_brief(design: "DesignResult", blocks: Iterable[PageItem]) -> Iterator[PageItem]:
    """`blocks` are the design's own notes and tables."""
    summary = [_by_section(design)] if len(design.names) > SHORT_TABLE // 2 else []
    for block in blocks:
        if isinstance(block, Grid):
            yield from (*summary, *compacted(block))
            summary = []
        else:
            yield block
    if not design.worked:
        yield Note(
            "each member's calculation, which `framecli design --member NAME` writes", "Left out", "remark"
        )


def _by_section(design: "DesignResult") -> Grid:
    """A member that could not be checked counts as the worst."""
    sections, ratios = np.array(design.sections), np.nan_to_num(design.utilisation, nan=np.inf, posinf=np.inf)
    groups = [np.flatnonzero(sections == name) for name in dict.fromkeys(design.sections)]
    worst = [int(own[first_greatest(ratios[own])]) for own in groups]
    checks = [(design.checks.get(design.governing[k] or ""), k) for k in worst]
    columns: list[GridColumn] = [
        Labels.of("section", [design.sections[k] for k in worst]),
        Numbers("members", "", np.array([len(own) for own in groups], float)),
        Labels.of("worst", [design.names[k] for k in worst]),
        Numbers("utilisation", "", design.utilisation[worst].round(_DECIMALS)),
        Labels.of("status", [design.status[k] for k in worst]),
        Labels.of("governing", [design.governing[k] or "" for k in worst]),
        Labels.of("clause", [check.clause[k] if check else "" for check, k in checks]),
        Labels.of("case", [check.case[k] if check else "" for check, k in checks]),
    ]
    return Grid("members", "The worst member of each section", columns)
