"""The response to loads and ground motion that vary in time."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from framecli.immutable import immutable
from framecli.model.analyses.dynamics import Damping, VibrationOptions
from framecli.model.directions import Direction
from framecli.model.functions import TimeFunction
from framecli.model.model import Analysis


@dataclass(frozen=True)
class InitialState:
    """The initial conditions. Values are keyed by freedom, 6 * node + component, in global axes."""

    displacements: Mapping[int, float] = field(default_factory=dict)
    velocities: Mapping[int, float] = field(default_factory=dict)
    case: str | None = None  # the structure starts in its static shape under this
    periodic: bool = False  # it starts in the state that it ends in


@immutable
class TimeHistory(Analysis):
    """A request for the response history under loads, ground motions and initial conditions."""

    kind = "time_history"

    dt: float
    duration: float
    loads: tuple[tuple[str, TimeFunction], ...]  # a case and its factor
    ground: tuple[tuple[Direction, TimeFunction], ...]  # accelerations, in the deck's units
    initial: InitialState
    damping: Damping
    method: str  # "modal" or "newmark"
    vibration: VibrationOptions
    record: tuple[int, ...]  # nodes
    # The name and the request of the history that this one continues. Its `initial` is this one's too, and
    # its loads and ground motions, held at their last values, are the first of this one's.
    after: "tuple[str, TimeHistory] | None" = None
