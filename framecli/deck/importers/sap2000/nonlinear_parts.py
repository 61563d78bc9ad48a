"""What the links, springs and cables of a file do in nonlinear cases, as far as the cases must know."""

from dataclasses import dataclass, field


class Skipped(Exception):
    """A case that cannot be run; the text completes "it is skipped, because ..."."""


@dataclass
class NonlinearParts:
    """The kinds of nonlinear part that the deck has. Each reader notes its own."""

    wanted: bool = False  # the file has nonlinear cases; without them, laws are left out of the deck
    has_linear_cases: bool = False
    gaps: bool = False  # springs that work one way
    soil: bool = False  # area springs that cannot pull
    curves: bool = False
    links: bool = False  # that are not the same in linear cases
    cables: bool = False
    # Why no nonlinear case can run, and why no nonlinear history can.
    obstacles: list[str] = field(default_factory=list)
    history_obstacles: list[str] = field(default_factory=list)

    @property
    def have_laws(self) -> bool:
        """Whether any spring or dashpot of the deck acts differently in a linear case."""
        return self.gaps or self.soil or self.curves or self.links
