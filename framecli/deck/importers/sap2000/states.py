"""The states in which nonlinear cases end, and from which other cases start."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from framecli.deck.importers.sap2000 import case_tables as table
from framecli.deck.importers.sap2000.case_tables import CaseTables
from framecli.deck.importers.sap2000.frames import SapFrame
from framecli.deck.importers.sap2000.functions import time_function
from framecli.deck.importers.sap2000.histories import history_duration
from framecli.deck.importers.sap2000.load_cases import Factors, LoadCases, added, load_factor
from framecli.deck.importers.sap2000.masses import SapMasses, SapMassSource
from framecli.deck.importers.sap2000.nonlinear import one_way_bars
from framecli.deck.importers.sap2000.nonlinear_parts import Skipped
from framecli.deck.importers.sap2000.records import SapRow
from framecli.deck.importers.sap2000.source import SapSource
from framecli.deck.wording import quoted
from framecli.model.functions import TimeFunction

_LONGEST_CHAIN = 100
_NONLINEAR_HISTORIES = ("nonmodhist", "nondirhist")


@dataclass(frozen=True)
class NonlinearState:
    """A state of rest under some loads. The structure is elastic, so the path to it does not matter."""

    mass: SapMassSource
    loads: Factors = field(default_factory=dict)
    geometry: str = "none"  # or "p-delta", or "large"
    bars: Mapping[SapFrame, str] = field(default_factory=dict)


def continues(case: SapRow) -> bool:
    return case.word("InitialCond", "zero") not in ("zero", "none")


@dataclass
class NonlinearStates:
    """The first and last states of a file's cases, each of which is given by the row that defines it."""

    source: SapSource
    rows: Mapping[str, SapRow]
    tables: CaseTables
    loads: LoadCases
    frames: Mapping[str, SapFrame]
    masses: SapMasses

    def earlier(self, case: SapRow) -> SapRow | None:
        """The case that one starts from."""
        return case.find("InitialCond", self.rows, "case") if continues(case) else None

    def depth(self, case: SapRow) -> int:
        """How many cases lead up to one, as far as they can be found."""
        for depth in range(_LONGEST_CHAIN):
            if not continues(case) or case.text("InitialCond") not in self.rows:
                return depth
            case = self.rows[case.text("InitialCond")]
        return _LONGEST_CHAIN

    def is_controlled(self, case: SapRow) -> bool:
        """Whether a case goes on to a displacement, whatever load that takes."""
        return self.tables.settings(table.APPLICATION, case).word("LoadApp", "full load") != "full load"

    def start(self, case: SapRow) -> NonlinearState:
        """The state from which a case starts, with the mass source that it uses."""
        state = NonlinearState(self.masses.default)
        if earlier := self.earlier(case):
            if self.depth(case) == _LONGEST_CHAIN:
                raise case.error("the cases that this one starts from go round in a circle, or are too many")
            name = quoted(earlier.text("Case"))
            if earlier.word("Type") not in ("nonstatic", *_NONLINEAR_HISTORIES):
                raise Skipped(f"it starts from case {name}, which is not nonlinear")
            if self.is_controlled(earlier):
                raise Skipped(f"it starts from case {name}, which is under displacement control")
            state = self.end(earlier)
        return replace(state, mass=self.masses.named_by(case) or state.mass)

    def nonlinearity(self, case: SapRow) -> tuple[str, Mapping[SapFrame, str]]:
        """A nonlinear case's geometry and one-way bars. Raises if more is nonlinear than is imported."""
        self.tables.check(case)
        if obstacles := self.source.nonlinear.obstacles:
            raise Skipped(obstacles[0])
        settings = self.tables.settings((table.STATIC_GEOMETRY, *table.HISTORY_NONLINEAR), case)
        geometry = settings.word("GeoNonLin", "none")
        bars = one_way_bars(self.source, self.frames)
        return geometry if geometry in ("none", "p-delta") else "large", bars

    def end(self, case: SapRow) -> NonlinearState:
        """The state in which a nonlinear case ends; for a history, once its motion has died away."""
        geometry, bars = self.nonlinearity(case)
        start = self.start(case)
        if case.word("Type") in _NONLINEAR_HISTORIES:
            loads = self._last_loads(case, start.mass)
        else:
            loads = self.loads.factors(self.tables.rows(table.STATIC_LOADS, case), start.mass)
        return NonlinearState(start.mass, added(start.loads, loads), geometry, bars)

    def _last_loads(self, history: SapRow, mass: SapMassSource) -> Factors:
        duration, loads = history_duration(self.tables.settings(table.HISTORY, history)), Factors()
        for row in self.tables.rows(table.HISTORY_LOADS, history):
            last = TimeFunction(*time_function(self.source, row).T).held_from(duration).values[0]
            if last:
                loads = added(loads, {self.loads.pattern(row, mass): last * load_factor(row)})
        return loads
