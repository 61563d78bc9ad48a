"""The figures of a `plastic` analysis, and the curve that one of them shows."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from framecli.analyses.plastic.hinge import Hinge
from framecli.immutable import immutable
from framecli.model.arrays import Floats
from framecli.model.model import Model
from framecli.model.results.figures import Graph, Marker, MarkerFigure
from framecli.model.results.parts import Column
from framecli.model.results.quantities import component_quantity, lengths, number


@immutable
class LoadCurve:
    """The load-displacement curve of a node or a place on a member, with a point at each hinge event."""

    factors: Floats
    displacements: Floats
    component: str  # a global freedom
    node: str | None
    member: str | None
    at: float | None
    nodes: dict[str, dict[str, Floats]]  # every node's displacements at the same points

    def place(self, model: Model, digits: int) -> str:
        if self.at is None:
            return f"node {self.node}"
        return f"member {self.member} at {lengths([self.at], model, digits)}"


def hinge_figure(hinges: Sequence[Hinge], limit: float | None) -> MarkerFigure:
    """Each hinge where it formed. `limit` is the collapse factor."""
    markers = []
    for hinge in hinges:
        when = f"λ = {number(hinge.factor, 4)}" if hinge.constant_factor is None else "constant load"
        at = None if hinge.component == "N" else hinge.at
        text = ", ".join(filter(None, (when, hinge.forces_text())))
        markers.append(Marker(hinge.member, at, text, hollow=hinge.unloaded is not None))
    notes = ["no collapse" if limit is None else f"collapse at λ = {number(limit, 4)}"]
    if any(marker.hollow for marker in markers):
        notes.append("hollow hinges unload later")
    return MarkerFigure("hinges", "Hinges, in order of forming", markers, notes)


def curve_graph(model: Model, curve: LoadCurve, hinges: Sequence[Hinge], limit: float | None) -> Graph:
    """The load factor against the displacement, with the hinges' numbers where they form."""
    factors, points = curve.factors, []
    sign = -1 if curve.displacements[-1] < 0 else 1
    x = sign * curve.displacements
    growing = [(k, hinge) for k, hinge in enumerate(hinges, 1) if hinge.constant_factor is None]
    for point, together in groupby(growing, lambda entry: int(np.abs(factors - entry[1].factor).argmin())):
        numbers = [str(k) for k, _ in together]
        text = ", ".join(numbers) if len(numbers) < 4 else f"{numbers[0]}–{numbers[-1]}"
        points.append((x[point], factors[point], text))
    name = f"{'−' if sign < 0 else ''}{curve.component} of {curve.place(model, 3)}"
    return Graph(
        "curve",
        "Load factor against displacement",
        Column(name, component_quantity(curve.component), x),
        Column("load factor λ", "ratio", factors),
        points,
        None if limit is None else (limit, f"λ = {number(limit, 4)}"),
    )
