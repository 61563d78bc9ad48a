"""The response to loads and ground motion that vary in time."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from framecli.model.analyses.dynamics import Damping, Direction, Residuals, Traces, Vibration
from framecli.model.arrays import Floats
from framecli.model.functions import TimeFunction
from framecli.model.model import Analysis
from framecli.model.results import CheckedResult, Table


@dataclass(frozen=True)
class InitialState:
    """Values are keyed by freedom, 6 * node + component, in global axes."""

    displacements: Mapping[int, float] = field(default_factory=dict)
    velocities: Mapping[int, float] = field(default_factory=dict)
    case: str | None = None  # the structure starts in its static shape under this


@dataclass(frozen=True, eq=False)
class TimeHistory(Analysis):
    kind = "time_history"

    dt: float
    duration: float
    loads: tuple[tuple[str, TimeFunction], ...]  # a case and its factor
    ground: tuple[tuple[Direction, TimeFunction], ...]  # accelerations, in the deck's units
    initial: InitialState
    damping: Damping
    method: str  # "modal" or "newmark"
    vibration: Vibration
    record: tuple[int, ...]  # nodes


@dataclass(frozen=True, eq=False)
class TimeHistoryResult(CheckedResult):
    """Displacements are relative to the ground."""

    kind = "time_history"

    analysis: TimeHistory
    time: Floats
    histories: Traces
    reaction_histories: Traces
    max: Mapping[str, Table]
    min: Mapping[str, Table]
    max_time: Mapping[str, Table]
    min_time: Mapping[str, Table]
    # By node and freedom, of the nonlinear springs: `peak` displacement; if plastic, `ductility` and `set`.
    springs: Mapping[str, Mapping[str, Mapping[str, float]]]
    shapes: int
    checks: Residuals

    def document(self) -> dict[str, Any]:
        return {
            "time": self.time,
            "histories": self.histories,
            "reaction_histories": self.reaction_histories,
            "max": self.max,
            "min": self.min,
            "max_time": self.max_time,
            "min_time": self.min_time,
            **({"springs": self.springs} if self.springs else {}),
            "checks": self.checks.document(),
        }
