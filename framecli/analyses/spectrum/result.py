"""The result of a `spectrum` analysis."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from framecli.errors import counted
from framecli.immutable import immutable
from framecli.model.analyses.dynamics import Residuals
from framecli.model.analyses.shapes import NOTABLE_MASS, TOLERANCE
from framecli.model.analyses.spectrum import Excitation, Spectrum
from framecli.model.arrays import Floats
from framecli.model.directions import Direction, direction_text
from framecli.model.member_bounds import MemberBounds
from framecli.model.model import Model
from framecli.model.results import AnalysisResult
from framecli.model.results.along import ResultsAlong
from framecli.model.results.contact import HeldContact
from framecli.model.results.figures import Figure, Graph
from framecli.model.results.parts import (
    Column,
    Entries,
    Listing,
    Note,
    ResultPart,
    TableSet,
    Verdict,
    numbering,
    percentages,
    scalars,
)
from framecli.model.results.quantities import Quantity, amount, measured, report_unit
from framecli.model.results.seismic import displacement_note, omission_notes
from framecli.model.results.slack import none_slack, slack_listing, slack_note
from framecli.model.results.table import Tables

_RULES = {"srss": "SRSS", "abs": "absolute sum", "ten_percent": "the ten percent rule", "30%": "the 30% rule"}
_LABELLED_MODES = 4


class SenseSummary(NamedTuple):
    """The response while the masses sway along an excitation (1) or against it (-1)."""

    sign: int
    base_shear: float
    slack: tuple[str, ...]


@immutable
class ModalPeaks:
    """The peak response of each mode to one excitation."""

    direction: Direction
    accelerations: Floats
    mass_ratios: Floats
    base_shears: Floats
    periods: Floats
    senses: tuple[SenseSummary, ...] = ()  # where one-way bars make them differ; first that of these modes
    missing_acceleration: float = 0.0
    base_shear_scale: float | None = None  # up to the lateral force method's, if a code asks for that


@immutable
class SpectrumResult(AnalysisResult):
    """Peak responses, combined over the modes and the directions."""

    analysis: Spectrum
    magnitudes: Tables
    base_shear: float
    base_forces: Mapping[str, float]
    periods: Floats  # of the first direction
    directions: tuple[ModalPeaks, ...]
    checks: Residuals
    along: ResultsAlong
    bounds_along: MemberBounds | None  # None without members
    contact: HeldContact | None = None  # None where nothing can let go

    def tables(self, model: Model) -> Iterator[ResultPart]:
        analysis, directions = self.analysis, self.directions
        rule = _RULES.get(analysis.combine, f"CQC with {100 * analysis.damping:.6g}% damping")
        if len(directions) > 1:
            rule += f"; directions by {_RULES[analysis.combine_directions]}"
        modes = counted(len(self.periods), "mode")
        yield Note(f"{modes} of analysis {analysis.modal}, combined by {rule}", "Method")
        yield from self.contact.described() if self.contact else ()
        yield from self._code_notes(model)
        yield from self._static_notes(model)
        yield Note("each is the magnitude of its own peak, so they are not in equilibrium together", "Values")
        yield Note(amount(self.base_shear, "force", model), "Base shear", is_finding=True)
        yield from self._senses() if directions[0].senses else none_slack(model)
        forces = [Column(f"base_{k}", "force", v, f"base_forces.{k}") for k, v in self.base_forces.items()]
        yield scalars(Column("base_shear", "force", self.base_shear), *forces)
        columns = [
            Column(axis, "ratio", [peaks.direction[k] for peaks in directions], f"directions.#.direction.{k}")
            for k, axis in enumerate("xyz")
        ]
        totals = [float(peaks.mass_ratios.sum()) for peaks in directions]
        columns.append(Column("mass_ratio", "ratio", totals, "directions.#.mass_ratio"))
        columns += self._further_columns()
        yield Listing("directions", "", [numbering("direction", len(directions))], columns)
        yield from map(self._modes, range(len(directions)))
        yield TableSet(self.magnitudes)
        if self.along.max:
            yield from self.along.notes()
            yield TableSet(self.along.lists, self.along.bounds)

    def shortfalls(self) -> Iterator[str]:
        """A message for each direction whose base shear is under the least that its code allows."""
        for given, peaks in zip(self.analysis.excitations, self.directions, strict=True):
            if (code := given.code) and (scale := peaks.base_shear_scale or 0.0) > 1 + TOLERANCE:
                yield (
                    f"{code.name} {code.scaling_clause} raises the forces along "
                    f"{direction_text(given.direction)} by {scale:.4g}, to the base shear of the "
                    "lateral force method; these are NOT raised"
                )

    def _code_notes(self, model: Model) -> Iterator[Note]:
        for given in self.analysis.excitations:
            if code := given.code:
                yield Note(str(code), f"Spectrum along {direction_text(given.direction)}")
        yield from (Note(text, "Scaling", "warning") for text in self.shortfalls())
        if codes := self.analysis.seismic_codes:
            yield displacement_note(model, codes)
            yield from omission_notes(codes)
        if model.storeys and len(codes) < len(self.directions):
            text = "a table is taken as it stands, so no drift or P-delta index is multiplied by q or Cd"
            yield Note(text, "Drifts")

    def _static_notes(self, model: Model) -> Iterator[Note]:
        for peaks in self.directions if self.analysis.missing_mass else ():
            share, pace = max(1 - peaks.mass_ratios.sum(), 0.0), peaks.missing_acceleration
            text = f"{share:.1%} of the free mass, added statically at {amount(pace, 'acceleration', model)}"
            yield Note(text, f"Missing mass along {direction_text(peaks.direction)}")
        if share := self.analysis.eccentricity:
            text = f"the lateral forces at {100 * share:g}% of each floor's width, added with the worse sign"
            yield Note(text, "Accidental torsion")

    def _further_columns(self) -> Iterator[Column]:
        """Those that only some spectra have."""
        codes = [excitation.code for excitation in self.analysis.excitations]
        for name, quantity, values in (
            ("displacement_factor", "ratio", [code and code.displacement_factor for code in codes]),
            ("missing_acceleration", "acceleration", [own.missing_acceleration for own in self.directions]),
            ("base_shear_scale", "ratio", [own.base_shear_scale for own in self.directions]),
        ):
            if any(values):
                yield Column(name, cast(Quantity, quantity), values, f"directions.#.{name}")

    def _senses(self) -> Iterator[ResultPart]:
        yield Note(
            "each sense of the motion has its own taut bars and modes, and the larger value is given",
            "Senses",
        )
        for index, peaks in enumerate(self.directions):
            for sense in peaks.senses:
                yield from slack_note(sense.slack, f"Slack in sway {_sway_text(peaks, sense)}")
            senses = [{**sense._asdict(), "slack": list(sense.slack)} for sense in peaks.senses]
            yield Entries(
                {f"directions.{index}.periods": peaks.periods, f"directions.{index}.senses": senses}
            )
        yield from slack_listing(self.directions[0].senses[0].slack)

    def _modes(self, index: int) -> Listing:
        peaks, own = self.directions[index], f"directions.{index}"
        mode = numbering("mode", len(peaks.periods))
        period, acceleration, ratio, shear = columns = [
            Column("period", "time", peaks.periods, "" if index else "periods"),
            Column("acceleration", "acceleration", peaks.accelerations, f"{own}.accelerations"),
            Column("mass_ratio", "ratio", peaks.mass_ratios, f"{own}.mass_ratios"),
            Column("base_shear", "force", peaks.base_shears, f"{own}.base_shears"),
        ]
        title = f"Modes, for the ground moving along {direction_text(peaks.direction)}"
        if peaks.senses:
            title += f" (in sway {_sway_text(peaks, peaks.senses[0])}, whose base shear is the greater)"
        printed = [mode, period, acceleration._replace(name="Sa"), *percentages("mass", ratio.values), shear]
        direction = Column("direction", "word", [index + 1] * len(peaks.periods))
        return Listing("modes", "", [direction, mode], columns, {title: printed})

    def verdicts(self) -> list[Verdict]:
        return [self.checks.verdict()]

    def bounds(self) -> tuple[Tables, Tables]:
        return self.magnitudes, {key: replace(t, values=-t.values) for key, t in self.magnitudes.items()}

    def member_bounds(self) -> MemberBounds | None:
        return self.bounds_along

    def slack_bars(self) -> tuple[str, ...] | None:
        senses = [sense for peaks in self.directions for sense in peaks.senses]
        return tuple(dict.fromkeys(bar for sense in senses for bar in sense.slack)) if senses else None

    def figures(self, model: Model) -> Iterator[Figure]:
        force = report_unit("force", model)
        for k, (given, peaks) in enumerate(zip(self.analysis.excitations, self.directions, strict=True), 1):
            if given.code:
                given = Excitation.of_code(given.direction, given.code, given.code_unit, peaks.periods.max())
            labels, shears = [""] * len(peaks.periods), np.abs(peaks.base_shears)
            for mode in np.argsort(-shears, kind="stable")[:_LABELLED_MODES]:
                if peaks.mass_ratios[mode] >= NOTABLE_MASS:
                    labels[mode] = f"mode {mode + 1}: {measured(shears[mode], force)}"
            yield Graph(
                f"spectrum-{k}",
                f"Spectrum along {direction_text(given.direction)}, with the modes",
                Column("period", "time", given.periods),
                Column("acceleration", "acceleration", given.accelerations),
                list(zip(peaks.periods, peaks.accelerations, labels, strict=True)),
                notes=[f"each mode's base shear; all combined, {measured(self.base_shear, force, 4)}"],
            )
        yield from self.along.figures()


def _sway_text(peaks: ModalPeaks, sense: SenseSummary) -> str:
    x, y, z = (sense.sign * part + 0.0 for part in peaks.direction)
    return direction_text((x, y, z))
