"""The result of a `modal` analysis."""

from collections.abc import Iterator, Mapping
from dataclasses import field

import numpy as np

from framecli.analyses.modal.rotations import RotationalMass
from framecli.errors import listing
from framecli.immutable import immutable
from framecli.model.analyses.modal import MassSource, Modal
from framecli.model.analyses.nonlinear import has_large_displacements
from framecli.model.analyses.shapes import NOTABLE_MASS, EigenChecks, ModeShapes
from framecli.model.analyses.trial import RayleighEstimate
from framecli.model.arrays import Floats
from framecli.model.directions import direction_text
from framecli.model.model import Model
from framecli.model.results import AnalysisResult
from framecli.model.results.contact import HeldContact
from framecli.model.results.figures import DeformedState, Figure, ModeFigures
from framecli.model.results.parts import (
    Column,
    Entries,
    Listing,
    Note,
    ResultPart,
    Verdict,
    numbering,
    percentages,
)
from framecli.model.results.quantities import number
from framecli.model.results.slack import none_slack, slack_listing, slack_note
from framecli.model.shell_results import Eigenmodes


@immutable
class ModalResult(AnalysisResult):
    """Natural frequencies and modes. The mappings are by the directions x, y and z that the model has."""

    analysis: Modal
    omegas: Floats
    shapes: ModeShapes  # mass-normalised
    participation: Mapping[str, Floats]
    total_mass: Mapping[str, float]
    free_mass: Mapping[str, float]  # without the point masses that cannot move
    checks: EigenChecks
    slack: tuple[str, ...] | None = None  # None when the model has no one-way bars
    estimate: RayleighEstimate | None = None  # None without a trial shape
    rotations: Mapping[str, RotationalMass] = field(default_factory=dict)  # by rx, ry and rz
    contact: HeldContact | None = None  # None where nothing can let go

    @property
    def frequencies(self) -> Floats:
        return self.omegas / (2 * np.pi)

    @property
    def periods(self) -> Floats:
        """The natural periods; NaN for a rigid-body mode."""
        return 2 * np.pi / np.where(self.omegas > 0, self.omegas, np.nan)

    @property
    def mass_ratios(self) -> dict[str, Floats]:
        return {
            axis: values**2 / (self.free_mass[axis] or 1.0) for axis, values in self.participation.items()
        }

    def tables(self, model: Model) -> Iterator[ResultPart]:
        yield Note(_mass_source(self.analysis.mass), "Mass")
        if target := self.analysis.target:
            along = listing(map(direction_text, target.directions))
            yield Note(f"until they hold {100 * target.share:g}% of the free mass along {along}", "Modes")
        if has_large_displacements(model, self.analysis.preload):
            state = self.analysis.preload or "the cables' own tension"
            yield Note(
                f"small motions about the deformed shape under {state}, with its tangent stiffness", "Preload"
            )
        elif self.analysis.preload is not None:
            yield Note(f"the axial forces of {self.analysis.preload} alter the stiffness", "Preload")
        if self.analysis.sway and self.slack is not None:
            along = direction_text(self.analysis.sway.direction)
            yield Note(f"the one-way bars are as a push of the masses along {along} leaves them", "Sway")
        if self.analysis.taut:
            yield from none_slack(model)
        else:
            yield from slack_note(self.slack)
            yield from slack_listing(self.slack)
        yield from self.contact.described() if self.contact else ()
        if not len(self.omegas):
            yield Note("No mass is free to move, so there are no modes.")
        if self.estimate:
            yield from self.estimate.described(self.omegas, "circular_frequency", "omega")
        yield self._modes()
        axes = list(self.participation)
        sums = {axis: float(ratios.sum()) for axis, ratios in self.mass_ratios.items()}
        totals = [
            Column("total_mass", "mass", [self.total_mass[a] for a in axes], "total_mass.{direction}"),
            Column("free_mass", "mass", [self.free_mass[a] for a in axes], "free_mass.{direction}"),
            Column("mass_ratio_sums", "ratio", list(sums.values()), "mass_ratio_sums.{direction}"),
        ]
        yield Listing("masses", "Mass in each direction", [Column("direction", "word", axes)], totals)
        if not axes:  # the model only turns
            keys = ["participation_factors", "effective_masses", "mass_ratios", *(c.name for c in totals)]
            yield Entries({key: {} for key in keys})
        if self.rotations:
            yield self._inertias()
        yield from self.shapes.described("mass-normalised")

    def _inertias(self) -> Listing:
        masses = self.rotations.values()
        columns = [
            Column("free_inertia", "rotary_mass", [own.inertia for own in masses], "free_inertia.{axis}"),
            Column(
                "mass_ratio_sums",
                "ratio",
                [float(own.ratios.sum()) for own in masses],
                "mass_ratio_sums.{axis}",
            ),
        ]
        axes = Column("axis", "word", list(self.rotations))
        return Listing("inertias", "Inertia about the centre of the free mass", [axes], columns)

    def _modes(self) -> Listing:
        mode = numbering("mode", len(self.omegas))
        columns = [
            Column("frequency", "frequency", self.frequencies, "frequencies", digits=7),
            Column("period", "time", self.periods, "periods", digits=7),
            Column("omega", "circular_frequency", self.omegas, "omegas", digits=7),
        ]
        printed = {"Natural frequencies": [mode, *columns]}
        for axis, factors in self.participation.items():
            ratios = self.mass_ratios[axis]
            columns += [
                Column(f"participation_factor_{axis}", "root_mass", factors, f"participation_factors.{axis}"),
                Column(f"effective_mass_{axis}", "mass", factors**2, f"effective_masses.{axis}"),
                Column(f"mass_ratio_{axis}", "ratio", ratios, f"mass_ratios.{axis}"),
            ]
            printed.setdefault("Participation factors", [mode]).append(Column(axis, "ratio", factors))
            shares = printed.setdefault("Effective masses, as shares of the free mass", [mode])
            shares += percentages(axis, ratios)
        for axis, (_, ratios) in self.rotations.items():
            columns.append(Column(f"mass_ratio_{axis}", "ratio", ratios, f"mass_ratios.{axis}"))
            shares = printed.setdefault("Effective inertias, as shares of that about the centre", [mode])
            shares += percentages(axis, ratios)
        return Listing("frequencies", "", [mode], columns, printed)

    def verdicts(self) -> list[Verdict]:
        return [self.checks.verdict()]

    def eigenmodes(self) -> Eigenmodes:
        size = 1 / np.sqrt(max(self.total_mass.values(), default=0.0) or np.inf)
        return Eigenmodes("frequencies", self.omegas, self.shapes.points, float(size))

    def states(self) -> Iterator[DeformedState]:
        frequencies, periods, ratios = self.frequencies.tolist(), self.periods, self.mass_ratios
        for k, state in enumerate(self.shapes.states()):
            pace = f"{number(frequencies[k], 4)} Hz, T = {number(periods[k], 4)} s"
            shares = [
                f"{ratios[axis][k]:.0%} in {axis}" for axis in ratios if ratios[axis][k] >= NOTABLE_MASS
            ]
            yield state._replace(
                value=("frequency", frequencies[k]),
                title=f"Mode {k + 1}: {pace if frequencies[k] else 'free motion'}",
                notes=[f"effective mass {', '.join(shares)}"] if shares else [],
            )

    def figures(self, model: Model) -> list[Figure]:
        return [ModeFigures(list(self.states()), masses=True)]


def _mass_source(source: MassSource) -> str:
    parts = ["lumped" if source.lumped else "consistent"]
    if source.rotary:
        parts.append("with rotary inertia")
    if not source.own:
        parts.append("without the materials' density")
    if source.cases:
        parts.append(f"with the loads of {listing(f'{f:g} x {case}' for case, f in source.cases.items())}")
    if source.simple_span:
        parts.append("shared as on simple spans")
    if source.upward_subtracts:
        parts.append("less upward loads")
    if not all(source.components):
        parts.append(f"along {listing('xyz'[axis] for axis in source.directions)} only")
    return ", ".join(parts)
