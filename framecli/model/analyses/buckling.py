"""Elastic critical loads."""

from dataclasses import dataclass
from typing import Any

from framecli.model.analyses.shapes import EigenChecks, Shapes
from framecli.model.arrays import Floats
from framecli.model.model import Analysis
from framecli.model.results import CheckedResult, Table


@dataclass(frozen=True)
class Buckling(Analysis):
    kind = "buckling"

    case: str
    modes: int = 1
    preload: str | None = None  # acts too, but does not grow


@dataclass(frozen=True, eq=False)
class BucklingResult(CheckedResult):
    kind = "buckling"

    factors: Floats  # empty when nothing can buckle
    shapes: Shapes  # the largest translation anywhere is 1
    effective_lengths: Table
    checks: EigenChecks
    notes: tuple[str, ...] = ()

    def document(self) -> dict[str, Any]:
        return {
            "factors": self.factors,
            "shapes": list(self.shapes.tables),
            "effective_lengths": self.effective_lengths,
            "notes": self.notes,
            "checks": self.checks.document(),
        }
