"""Statics on the displaced shape."""

from dataclasses import dataclass
from typing import Any

from framecli.model.model import Analysis
from framecli.model.results import AnalysisResult, CaseResult


@dataclass(frozen=True)
class SecondOrder(Analysis):
    kind = "second_order"

    case: str
    preload: str | None = None  # its axial forces stand in for those of `case`, and nothing is iterated


@dataclass(frozen=True, eq=False)
class SecondOrderResult(AnalysisResult):
    kind = "second_order"

    case: CaseResult
    iterations: int

    @property
    def ok(self) -> bool:
        return self.case.checks.ok

    def document(self) -> dict[str, Any]:
        return {**self.case.document(), "iterations": self.iterations}
