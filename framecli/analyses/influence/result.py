"""The result of an `influence` analysis."""

from collections.abc import Iterator

import numpy as np

from framecli.immutable import immutable
from framecli.model.analyses.influence import Influence
from framecli.model.analyses.path import DirectCheck
from framecli.model.arrays import Floats
from framecli.model.diagrams import COMPONENTS, Curves
from framecli.model.kinds import FORCES, FREEDOMS
from framecli.model.model import Model
from framecli.model.results import AnalysisResult, Quantity
from framecli.model.results.figures import Figure, PathFigure, PathLine
from framecli.model.results.parts import Column, Listing, Note, ResultPart, Verdict
from framecli.model.results.quantities import lengths
from framecli.model.results.table import BOUNDS


@immutable
class InfluenceResult(AnalysisResult):
    """An influence line: its ordinates, and its exact extremes."""

    analysis: Influence
    x: Floats  # along the path; twice at a jump
    values: Floats
    extremes: dict[str, float]  # max, max_at, min and min_at
    line: Curves  # the exact line, as one member that is as long as the path
    checks: DirectCheck

    def tables(self, model: Model) -> Iterator[ResultPart]:
        ordinates, place, _ = self._effect(model)
        yield Note(f"{ordinates.name} {place}, under a unit downward load at x", "Line")
        yield Note(self.analysis.path.text(model), "Path")
        extremes = [
            Column("x", "position", [self.extremes[f"{bound}_at"] for bound in BOUNDS], "{bound}_at"),
            ordinates._replace(values=[self.extremes[bound] for bound in BOUNDS], path="{bound}"),
        ]
        yield Listing("extremes", "Extremes", [Column("bound", "word", BOUNDS)], extremes)
        yield Listing(
            "lines", "Ordinates", [], [Column("x", "position", self.x, "x"), ordinates], sampled=True
        )

    def verdicts(self) -> list[Verdict]:
        return [self.checks.verdict()]

    def figures(self, model: Model) -> Iterator[Figure]:
        (ordinates, place, point), path = self._effect(model), self.analysis.path
        yield PathFigure("path", "Path of the unit load", path.members, point, ordinates.name)
        x = Column("position of the unit load", "position", self.x)
        title = f"Influence line of {ordinates.name} {place}"
        yield PathLine("influence", title, x, ordinates, self.line, path.joints(model))

    def _effect(self, model: Model) -> tuple[Column, str, Floats]:
        """The ordinates, and where the effect is measured: in words and as a point."""
        effect, nodes = self.analysis.effect, model.nodes
        names: tuple[str, ...]
        if effect.subject == "member":
            names = COMPONENTS
            place = f"in member {model.members.names[effect.index]} at {lengths([effect.at], model)}"
            point = model.geometry.point_at(np.array(effect.index), np.array(effect.at))
        else:
            node = effect.index if effect.subject == "node" else model.supports.node[effect.index]
            names, point = FREEDOMS if effect.subject == "node" else FORCES, nodes.xyz[node]
            place = f"at {effect.subject} {nodes.names[node]}" + (" (its own axes)" if effect.local else "")
        kinds: list[Quantity] = ["displacement", "rotation"] if effect.is_motion else ["force", "moment"]
        name, quantity = names[effect.component], kinds[effect.is_rotational]
        return Column(name, quantity, self.values, "values", per="force"), place, point
