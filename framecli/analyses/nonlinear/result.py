"""The result of a `nonlinear` analysis."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from framecli.analyses.along.bounds import state_bounds
from framecli.errors import counted
from framecli.immutable import immutable
from framecli.model.analyses.nonlinear import Nonlinear
from framecli.model.arrays import Floats
from framecli.model.kinds import FREEDOMS
from framecli.model.member_bounds import MemberBounds
from framecli.model.model import Model
from framecli.model.results import AnalysisResult, CaseResult
from framecli.model.results.figures import DeformedState, Figure, Graph, case_state
from framecli.model.results.parts import (
    Column,
    Entries,
    Listing,
    NodeSeries,
    Note,
    ResultPart,
    Verdict,
    numbering,
    scalars,
)
from framecli.model.results.quantities import component_quantity, measured, number, report_unit
from framecli.model.results.table import Tables

# For each kind of critical point: its key in the results, and the title of its table.
_CRITICAL = {"limit point": ("limit_points", "Limit points"), "bifurcation": ("bifurcations", "Bifurcations")}
_FEW_STEPS = 4  # with fewer, the chords would pass for a path that is straight
_TIE = 1e-5  # of the largest movement: rounding does not choose the node that is shown


class EquilibriumPath(NamedTuple):
    """The points of a path, in order."""

    factors: Floats
    displacements: Floats  # (points, nodes, the model's freedoms)
    kinds: Sequence[str]  # "step", "limit point" or "bifurcation"

    def points(self, kind: str) -> list[int]:
        return [point for point, own in enumerate(self.kinds) if own == kind]


@immutable
class NonlinearResult(AnalysisResult):
    """A case at the end of its path."""

    analysis: Nonlinear
    case: CaseResult
    path: EquilibriumPath

    @property
    def factor(self) -> float:
        return float(self.path.factors[-1]) if self.analysis.until else 1.0

    def tables(self, model: Model) -> Iterator[ResultPart]:
        yield from self._notes(model)
        yield scalars(Column("factor", "ratio", self.factor))
        for kind in _CRITICAL:
            yield from self._critical_points(model, kind)
        yield from self.case.described()
        factors = Column(
            "factor", "ratio", np.append(self.path.factors[:-1], self.factor), "path.factors", recorded=False
        )
        yield Listing(
            "path", "Path (global axes)", [], [factors, self._watched(model)], detail=True, sampled=True
        )
        names = [FREEDOMS[freedom] for freedom in model.freedoms]
        by_node = zip(model.nodes.names, np.moveaxis(self.path.displacements, 0, -1).copy(), strict=True)
        series = {node: dict(zip(names, values, strict=True)) for node, values in by_node}
        yield NodeSeries("path_displacements", "", "displacements", factors, series, "path.displacements")

    def verdicts(self) -> list[Verdict]:
        return [self.case.checks.verdict()]

    def states(self) -> list[DeformedState]:
        is_whole_case = not (self.analysis.until or self.analysis.preload)
        return [case_state(self.case, self.analysis.case if is_whole_case else None)]

    def figures(self, model: Model) -> Iterator[Figure]:
        yield from self.states()
        watched, factors = self._watched(model), self.path.factors
        if not np.nan_to_num(watched.values).any():
            return
        if watched.values[np.abs(watched.values).argmax()] < 0:  # the curve is to run to the right
            watched = watched._replace(name=f"−{watched.name}", values=-watched.values)
        marks = [
            (watched.values[point], factors[point], f"{kind} {number(factors[point], 4)}")
            for kind in _CRITICAL
            for point in self.path.points(kind)
        ]
        steps = len(factors) - 1
        notes = [f"only {counted(steps, 'step')}; give `steps` for the curve"] if steps < _FEW_STEPS else []
        yield Graph(
            "path",
            "Load factor against displacement",
            watched,
            Column("load factor λ", "ratio", factors),
            marks,
            notes=notes,
        )

    def bounds(self) -> tuple[Tables, Tables]:
        return self.case.tables, self.case.tables

    def member_bounds(self) -> MemberBounds:
        return state_bounds([self.case])

    def slack_bars(self) -> tuple[str, ...] | None:
        return self.case.slack

    def _notes(self, model: Model) -> Iterator[Note]:
        analysis, steps = self.analysis, counted(len(self.path.points("step")) - 1, "step")
        held = f", with {analysis.preload} held" if analysis.preload else ""
        yield Note(f"{analysis.case}{held}, with large displacements, in {steps}", "Case")
        if analysis.imperfection:
            yield Note(analysis.imperfection.text(), "Imperfection")
        if analysis.until:
            verb = "has moved by" if analysis.until.travel else "first reaches"
            watched = self._watched(model)
            distance = measured(analysis.until.value, report_unit(watched.quantity, model), 6)
            reached = f"{watched.name} {verb} {distance}"
            yield Note(f"{number(self.factor, 6)}, when {reached}", "Load factor", is_finding=True)
        for kind in _CRITICAL:
            if points := self.path.points(kind):
                factor = number(self.path.factors[points[0]], 6)
                yield Note(f"at a load factor of {factor}", f"First {kind}", is_finding=True)
        yield Note(
            "rotations are rotation vectors; members' forces are in the axes of the turned sections", "Signs"
        )

    def _critical_points(self, model: Model, kind: str) -> Iterator[ResultPart]:
        (key, title), points = _CRITICAL[kind], self.path.points(kind)
        factors, table = self.path.factors[points], self.case.tables["displacements"]
        shapes = [replace(table, values=self.path.displacements[point]) for point in points]
        yield Entries(
            {
                key: [
                    {"factor": own, "displacements": shape}
                    for own, shape in zip(factors.tolist(), shapes, strict=True)
                ]
            }
        )
        if points:
            watched = self._watched(model)
            columns = [
                Column("factor", "ratio", factors, "", digits=6),
                watched._replace(values=watched.values[points], digits=6),
            ]
            yield Listing(key, title, [numbering("point", len(points))], columns)

    def _watched(self, model: Model) -> Column:
        """The displacement that stands for the path: that of `until`, or else the largest translation."""
        if until := self.analysis.until:
            node, place = until.node, model.freedoms.index(until.freedom)
        else:
            weights = np.where(np.array(model.freedoms) < 3, 1.0, _TIE * model.size)
            travel = np.nan_to_num(np.abs(self.path.displacements[-1])) * weights
            node, place = np.argwhere(travel >= (1 - _TIE) * travel.max())[0].tolist()
        name, values = FREEDOMS[model.freedoms[place]], self.path.displacements[:, node, place]
        return Column(f"{name} of {model.nodes.names[node]}", component_quantity(name), values, "")
