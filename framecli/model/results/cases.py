"""The results of load cases and of their envelopes."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import field
from typing import Any

from numpy.typing import NDArray

from framecli.errors import listing
from framecli.immutable import immutable, record
from framecli.model.diagrams import Diagrams
from framecli.model.results.contact import CaseContact
from framecli.model.results.energy import energy_sum
from framecli.model.results.mesh import MeshAccuracy
from framecli.model.results.parts import Note, ResultPart, TableSet, Verdict, residual_verdict
from framecli.model.results.slack import slack_listing, slack_note
from framecli.model.results.table import ByName, Table, Tables
from framecli.model.shell_results import ShellFields

# `from`, `to`, and each quantity's coefficients; where any of those is None, also the `reason`.
Stretch = dict[str, Any]
_PATTERNS = "Q[A, B] is the load of Q on A and B alone, and Q[*] its worst pattern for that value"


@record
class Checks:
    """The equilibrium checks of a case: resultants about the global origin, then relative residuals."""

    applied: Mapping[str, float]
    reacted: Mapping[str, float]
    force: float
    moment: float
    joints: float
    energy: float
    tolerance: float
    size: float = 0.0  # the force that the residuals are relative to

    @property
    def residuals(self) -> dict[str, float]:
        return {"force": self.force, "moment": self.moment, "joints": self.joints, "energy": self.energy}

    @property
    def ok(self) -> bool:
        return all(value <= self.tolerance for value in self.residuals.values())

    def verdict(self) -> Verdict:
        values = {"applied": dict(self.applied), "reacted": dict(self.reacted), **self.residuals}
        return residual_verdict(self.ok, self.residuals, self.tolerance)._replace(values=values)


@immutable
class CaseResult:
    """The results of one state of equilibrium.

    `tables` always has displacements, reactions, end_forces and extremes, and the others where they exist.
    """

    tables: Tables
    checks: Checks
    diagrams: Callable[[], Diagrams]  # built on demand, being far larger than the tables
    stations: Mapping[str, Mapping[str, NDArray[Any]]] | None = None
    slack: tuple[str, ...] | None = None  # None when the model has no one-way bars
    shell_fields: Callable[[], ShellFields] | None = None  # on demand too; None without shells
    lists: Mapping[str, ByName] = field(default_factory=dict)  # tables with a list for each row: `equations`
    mesh: MeshAccuracy | None = None  # of a linear case with shells
    contact: CaseContact | None = None  # None when nothing can let go, one-way bars aside
    true_shape: bool = False  # its displacements may be large, and are drawn to scale

    @property
    def panel_fields(self) -> Callable[[], ShellFields] | None:
        """A released name for `shell_fields`."""
        return self.shell_fields

    def described(self) -> Iterator[ResultPart]:
        """All but the checks, so that an analysis can give them among its own."""
        yield from slack_note(self.slack)
        if self.contact:
            yield from self.contact.notes()
        stations = {} if self.stations is None else {"stations": ByName(self.stations)}
        yield TableSet({**self.tables, **stations, **self.lists})
        yield from energy_sum(self.tables.get("energy"))
        yield from slack_listing(self.slack)
        if self.contact:
            yield from self.contact.listings()
        if self.mesh:
            yield self.mesh.listing(detail=True)


@record
class WorstChecks:
    """The equilibrium checks of many states: the greatest of each residual, and the states that failed."""

    residuals: Mapping[str, float] = field(default_factory=dict)
    tolerance: float = 0.0
    failed: tuple[str, ...] = ()

    @classmethod
    def of(cls, name: str, checks: Checks) -> "WorstChecks":
        return cls(checks.residuals, checks.tolerance, () if checks.ok else (name,))

    def joined(self, other: "WorstChecks") -> "WorstChecks":
        worse = {key: max(own, self.residuals.get(key, 0.0)) for key, own in other.residuals.items()}
        failed = tuple(dict.fromkeys(self.failed + other.failed))
        return WorstChecks({**self.residuals, **worse}, other.tolerance or self.tolerance, failed)

    @property
    def ok(self) -> bool:
        return not self.failed

    def verdict(self) -> Verdict:
        verdict = residual_verdict(self.ok, self.residuals, self.tolerance)
        where = f"in {listing(self.failed)}; at worst" if self.failed else "in every combination; at worst"
        return verdict._replace(text=f"{where} {verdict.text}")


@immutable
class Envelope:
    """The greatest and least of each value over some cases, and the case that governs it."""

    cases: tuple[str, ...]  # names, and the formulas of a code's combinations
    max: Tables
    min: Tables
    max_case: Tables
    min_case: Tables
    checks: WorstChecks = WorstChecks()
    lists: Mapping[str, ByName] = field(default_factory=dict)  # stations and concurrent forces
    left_out: tuple[str, ...] = ()  # tables that its patterns, spectra or moving loads cannot give
    slack: tuple[str, ...] | None = None  # the one-way bars that are slack in some state
    diagram: Callable[[int], Mapping[str, Any]] | None = None  # the bounds at so many stations, on demand

    def extremes(self, key: str = "extremes") -> Table:
        """Both bounds of a table of extremes, together as in a case."""
        return self.max[key].beside(self.min[key])

    def described(self) -> Iterator[ResultPart]:
        """All but the checks, so that an analysis can give them among its own."""
        if any("[*]" in name for name in self.cases):
            yield Note(_PATTERNS, "Patterns")
        if self.left_out:
            yield Note(
                f"{listing(self.left_out, len(self.left_out))}, which cannot be superposed", "Left out"
            )
        if "stations" in self.lists:
            yield Note("they have no rotations, which only each case's own give", "Stations")
        causes = {"case": {"max": self.max_case, "min": self.min_case}}
        yield TableSet(self.lists, {"max": self.max, "min": self.min}, causes, cause_heading="case")
