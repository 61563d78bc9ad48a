"""Natural modes of vibration."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from framecli.immutable import record
from framecli.model.analyses.trial import Trial
from framecli.model.model import Analysis


@dataclass(frozen=True)
class MassSource:
    """The sources of mass, beside the deck's `masses` and that added to members, which always count."""

    lumped: bool = False
    own: bool = True  # density times volume
    rotary: bool = False
    cases: Mapping[str, float] = field(default_factory=dict)  # whose downward loads are weights
    gravity: float | None = None  # given wherever there are such cases
    simple_span: bool = False  # a member's own mass is lumped as its loads are, and not in halves
    upward_subtracts: bool = False  # an upward load takes from the lumped mass at its node
    directions: tuple[int, ...] = (0, 1, 2)  # the global axes along which there is mass

    @property
    def components(self) -> tuple[bool, ...]:
        """Which of a joint's six freedoms have mass. A turn needs it along both the axes across its own."""
        x, y, z = (axis in self.directions for axis in range(3))
        return x, y, z, y and z, z and x, x and y

    def __hash__(self) -> int:
        return hash((self.lumped, self.own, self.rotary, frozenset(self.cases.items()), self.gravity))


@record
class Sway:
    """A push of the masses, which decides the one-way bars that work."""

    direction: tuple[float, float, float]
    reversing: frozenset[int] = frozenset()  # bars known to lose the state that the preload gives them


@record
class MassTarget:
    """The share of the free mass that the modes must hold along each of some directions."""

    share: float
    directions: tuple[tuple[float, float, float], ...]


@dataclass(frozen=True)
class Modal(Analysis):
    """A request for the lowest natural frequencies and mode shapes."""

    kind = "modal"

    modes: int  # with a `target`, the most to look for
    mass: MassSource = MassSource()
    preload: str | None = None
    taut: bool = False  # one-way bars work both ways
    sway: Sway | None = None
    trial: Trial | None = field(default=None, compare=False)  # the modes are the same without it
    target: MassTarget | None = None
    driven_by: tuple[str, ...] = ()  # the cases that will act on them, which a deformed state must know
