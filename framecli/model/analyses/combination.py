"""Combinations of results that are not linear cases, such as spectra."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from framecli.model.model import Analysis
from framecli.model.results import AnalysisResult, Table

RULES = ("add", "envelope", "abs", "srss", "range")


@dataclass(frozen=True, eq=False)
class Combination(Analysis):
    kind = "combination"

    factors: Mapping[str, float]  # of cases, combinations, envelopes and earlier analyses
    rule: str


@dataclass(frozen=True, eq=False)
class CombinationResult(AnalysisResult):
    kind = "combination"

    analysis: Combination
    max: Mapping[str, Table]
    min: Mapping[str, Table]
    failed: tuple[str, ...]  # the terms whose own checks failed

    @property
    def ok(self) -> bool:
        return not self.failed

    def document(self) -> dict[str, Any]:
        return {"max": self.max, "min": self.min, "checks": {"ok": self.ok}}
