"""The result of a `time_history` analysis."""

from collections.abc import Iterator, Mapping

from framecli.analyses.dynamics.device_peaks import DevicePeaks, dashpot_listings, device_listings
from framecli.errors import counted
from framecli.immutable import immutable
from framecli.model.analyses.dynamics import Residuals, Traces
from framecli.model.analyses.time_history import InitialState, TimeHistory
from framecli.model.arrays import Floats
from framecli.model.directions import direction_text
from framecli.model.kinds import FREEDOMS
from framecli.model.model import Model
from framecli.model.results import AnalysisResult
from framecli.model.results.along import ResultsAlong
from framecli.model.results.figures import Figure
from framecli.model.results.parts import Column, Entries, NodeSeries, Note, ResultPart, TableSet, Verdict
from framecli.model.results.slack import none_slack
from framecli.model.results.table import Tables

_METHODS = {"modal": "exact piecewise-linear integration", "newmark": "Newmark's average acceleration"}
_PRINTED_STEPS = 50
_UNSETTLED = 0.05  # of the largest acceleration: a change that a reader must be told of
_UNPRINTED = {
    "reactions": "reaction_histories",
    "velocities": "velocity_histories",
    "accelerations": "acceleration_histories",
    "links": "link_histories",
    "link_deformations": "link_deformation_histories",
}


@immutable
class TimeHistoryResult(AnalysisResult):
    """Histories and their peaks. Displacements and velocities are relative to the ground."""

    analysis: TimeHistory
    time: Floats
    traces: Mapping[str, Traces]  # of the recorded nodes and their links, by the key of a table
    max: Tables
    min: Tables
    max_time: Tables
    min_time: Tables
    spring_peaks: DevicePeaks
    dashpots: DevicePeaks
    shapes: int
    acceleration_change: float  # in the last refinement, as a share of the largest
    checks: Residuals
    along: ResultsAlong  # whose tables are among those above too

    @property
    def histories(self) -> Traces:
        return self.traces["displacements"]

    @property
    def reaction_histories(self) -> Traces:
        return self.traces["reactions"]

    @property
    def springs(self) -> Mapping[str, Mapping[str, Mapping[str, float]]]:
        """The peaks of the supports' springs, by node and freedom."""
        by_node: dict[str, dict[str, Mapping[str, float]]] = {}
        for place, peaks in self.spring_peaks.items():
            if place.block == "supports":
                by_node.setdefault(place.name, {})[FREEDOMS[place.freedom]] = peaks
        return by_node

    def tables(self, model: Model) -> Iterator[ResultPart]:
        analysis, steps = self.analysis, counted(len(self.time) - 1, "step")
        yield Note("; ".join(_loading(analysis)), "Loading")
        yield Note(f"{steps} of {analysis.dt:g} s, to {analysis.duration:g} s", "Time")
        yield Note(f"{_METHODS[analysis.method]} of {analysis.vibration.basis_text(self.shapes)}", "Method")
        yield Note(analysis.damping.beside(len(self.dashpots)), "Damping")
        yield from none_slack(model)
        bounds, times = {"max": self.max, "min": self.min}, {"max": self.max_time, "min": self.min_time}
        yield from self.along.notes()
        yield TableSet(self.along.lists, bounds, {"time": times}, cause_heading="t", prefix="Peak")
        if self.acceleration_change > _UNSETTLED:
            yield Note(
                f"The accelerations have not converged: the last refinement changed them by "
                f"{min(self.acceleration_change, 1.0):.0%} of the largest. A sudden load on a "
                "member with mass gives them no finite peak.",
                tone="warning",
            )
        yield Entries({"accelerations_converged": self.acceleration_change <= _UNSETTLED})
        title = "Nonlinear springs{} (peak displacement, and permanent set at the end)"
        yield from device_listings("springs", title, self.spring_peaks)
        yield from dashpot_listings(self.dashpots)
        yield from self._series()

    def verdicts(self) -> list[Verdict]:
        return [self.checks.verdict()]

    def figures(self, model: Model) -> Iterator[Figure]:
        yield from self._series()
        yield from self.along.figures([self.max, self.min])

    def _series(self) -> Iterator[NodeSeries]:
        time, stride = Column("time", "time", self.time), -(-(len(self.time) - 1) // _PRINTED_STEPS)
        title = "Displacement histories"
        if stride > 1:
            title += f", one step in {stride:,} (JSON has them all)"
        yield NodeSeries("histories", title, "displacements", time, self.histories, stride=stride)
        for like, key in _UNPRINTED.items():
            if like in self.traces:
                yield NodeSeries(key, "", like, time, self.traces[like])


def _loading(analysis: TimeHistory) -> Iterator[str]:
    for case, function in analysis.loads:
        yield f"case {case}, repeated" if function.repeat else f"case {case}"
    yield from (f"ground motion along {direction_text(direction)}" for direction, _ in analysis.ground)
    yield from [f"continues {analysis.after[0]}"] if analysis.after else _starting_state(analysis.initial)
    if analysis.ground:
        yield "displacements are relative to the ground"


def _starting_state(initial: InitialState) -> Iterator[str]:
    if initial.case:
        yield f"starts in the shape of case {initial.case}"
    if initial.displacements:
        yield "initial displacements"
    if initial.velocities:
        yield "initial velocities"
    if initial.periodic:
        yield "one period of the steady state"
