"""Whether the members' results keep to what the analyses assume."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.stresses import known_fibres
from framecli.elements.validity import (
    Finding,
    Strained,
    ValidityChecks,
    largest_of,
    member_yield_stresses,
    over_sections,
    past_yield,
    soil_under_members,
)
from framecli.model.arrays import Bools, Floats
from framecli.model.diagrams import Diagrams
from framecli.model.model import Model
from framecli.model.results import CaseResult
from framecli.model.results.table import Tables

if TYPE_CHECKING:
    from framecli.elements.beam.lateral_buckling import LateralBuckling


class BeamValidity(ValidityChecks):
    """The checks of bars and beams."""

    def __init__(self, model: Model, batches: Sequence[BeamBatch]) -> None:
        self._model, self._batches = model, batches
        self._fy, self._shaped = member_yield_stresses(model), known_fibres(model)
        A, Iz, Iy = (
            over_sections(
                model, np.array([getattr(s.properties, key) or np.inf for s in model.sections]), np.maximum
            )
            for key in ("A", "Iz", "Iy")
        )
        # No distribution of stress carries M with a peak under M / sqrt(A I), by the Cauchy-Schwarz
        # inequality.
        self._moduli = {"N": A, "My": np.sqrt(A * Iy), "Mz": np.sqrt(A * Iz)}

    def soil_tension(self, case: CaseResult) -> Finding | None:
        return soil_under_members(self._model, case, power=1)

    def overstress(self, case: CaseResult) -> Finding | None:
        """Stress past yield: the normal stress where a shape or moduli give it, and else a lower bound."""
        extremes = case.tables.get("extremes")
        if extremes is None or np.isinf(self._fy).all():
            return None
        stress = self._least_stress(
            {key: largest_of(extremes, key) for key in self._moduli if (key, "max") in extremes.columns}
        )
        if self._shaped.any():
            stress[self._shaped] = largest_of(case.tables["stresses"], "sigma")
        return self._past_yield(stress, exact=self._shaped)

    def peak_overstress(self, bounds: Sequence[Tables]) -> Finding | None:
        """Stress past yield, by a lower bound from each end force alone, since the peaks act apart."""
        ends = [tables["end_forces"] for tables in bounds if "end_forces" in tables]
        if not ends or np.isinf(self._fy).all():
            return None
        peaks = np.nan_to_num(np.abs([table.values for table in ends])).max(axis=0)
        flexible = self._model.members.rigid_ends == 0  # a rigid end's moment is not that of the section
        forces = {
            key: (
                peaks[:, [ends[0].columns.index((end, force)) for end in "ij"]] * (flexible | (key == "N"))
            ).max(axis=1)
            for key, force in zip(self._moduli, ("fx", "my", "mz"), strict=True)
            if ("i", force) in ends[0].columns
        }
        return self._past_yield(self._least_stress(forces), exact=np.zeros_like(self._shaped))

    def lateral_buckling(self, growing: Diagrams, steady: Diagrams | None, factor: float) -> Finding | None:
        return self._lateral.finding(growing, steady, factor) if self._batches else None

    def large_deflection(self, case: CaseResult, strained: Strained) -> Finding | None:
        from framecli.elements.beam.stretching import large_deflection  # a static run is spared the import

        return large_deflection(self._model, self._batches, case, strained) if self._batches else None

    def _least_stress(self, forces: Mapping[str, Floats]) -> Floats:
        """The least peak stress with which each member could carry each of these forces."""
        return np.max([np.zeros(len(self._fy)), *(forces[key] / self._moduli[key] for key in forces)], axis=0)

    def _past_yield(self, stress: Floats, exact: Bools) -> Finding | None:
        model, ratio = self._model, stress / self._fy
        measure = "stress" if (exact | model.members.truss)[ratio.argmax()] else "least possible stress"
        return past_yield(model, "members", model.members.names, ratio, self._fy, measure)

    @cached_property
    def _lateral(self) -> "LateralBuckling":
        from framecli.elements.beam.lateral_buckling import LateralBuckling

        return LateralBuckling(self._model)
