"""Time history analysis, by mode superposition."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from framecli.analyses.checks import worst_ratio
from framecli.analyses.contact.states import for_history
from framecli.analyses.context import Context
from framecli.analyses.dynamics.balances import Balances
from framecli.analyses.dynamics.basis import ModalBasis, SpatialLoads
from framecli.analyses.dynamics.convergence import Accuracy, converged
from framecli.analyses.dynamics.deformed import require_linear_changes, warn_of_large_motion
from framecli.analyses.dynamics.initial import initial_freedoms
from framecli.analyses.dynamics.linearised import reference_springs, with_damped_freedoms, with_references
from framecli.analyses.dynamics.newton import SpringIteration
from framecli.analyses.dynamics.outputs import RunningPeak
from framecli.analyses.dynamics.stepping import TimeBlock
from framecli.analyses.dynamics.timeline import Timeline
from framecli.analyses.seismic.masses import SeismicMasses
from framecli.analyses.time_history.along import KeptSteps
from framecli.analyses.time_history.devices import DeviceHistory
from framecli.analyses.time_history.preload import preload_stops
from framecli.analyses.time_history.rates import NodeRates
from framecli.analyses.time_history.result import TimeHistoryResult
from framecli.analyses.time_history.start import first_state, integrator_for, timeline_of
from framecli.errors import Problem
from framecli.model.analyses.shapes import TOLERANCE
from framecli.model.analyses.time_history import TimeHistory
from framecli.model.arrays import Floats
from framecli.model.freedoms import PER_JOINT
from framecli.model.model import Model
from framecli.model.results.along import ResultsAlong
from framecli.model.results.parts import TableSet
from framecli.model.results.storeys import bearing, with_storeys
from framecli.progress import advance

# A sudden load excites every mode of a member, and its shear converges only as 1 / modes.
_ACCURACY = Accuracy(aim=(1e-6, 1e-4), enough=(2e-3, 2e-2))
_STEPS_A_PERIOD = {"modal": 10, "newmark": 20}
_SIGNIFICANT = np.array([0.05, 0.25])  # a mode's share of the largest displacement, and of the largest force
_VALUES_AT_ONCE = 100_000  # so that they stay in the cache
_TRACED = ("displacements", "reactions", "links", "link_deformations")
_RATES = {"velocities": 1, "accelerations": 2}  # and their orders


def run(context: Context, name: str, analysis: TimeHistory) -> TimeHistoryResult:
    require_linear_changes(context, name, analysis.vibration.preload, follows_laws=True)
    static, context = context, for_history(context, name, analysis.vibration.preload, analysis.vibration.taut)
    model, initial, references = context.model, analysis.initial, reference_springs(context, name)
    cases = [*([initial.case] if initial.case else []), *(case for case, _ in analysis.loads)]
    spatial = SpatialLoads(
        cases=tuple(cases),
        ground=tuple(direction for direction, _ in analysis.ground),
        dashpots=model.dashpots,
        springs=references,
        initial_freedoms=initial_freedoms(model, analysis),
    )
    line = timeline_of(analysis, analysis)
    stiffness, accelerations = np.array([spring.law.stiffness for spring in references]), []

    def solve(basis: ModalBasis) -> _ResponseHistory:
        newton = SpringIteration(model.nonlinear_springs, stiffness) if references else None
        history = _ResponseHistory(basis, name, analysis, line, newton)
        accelerations.append(history.rates["accelerations"].sizes)
        return history

    linear = with_damped_freedoms(with_references(context, references))
    if analysis.vibration.preload and model.stops:
        preload_stops(static, linear, name, analysis)
    history = converged(linear, name, analysis.vibration, spatial, solve, _ACCURACY, len(line.times))
    context.warn(*history.coarse_step(), *_late_functions(model, name, analysis))
    context.warn(*map(context.about(name), history.devices.warnings(analysis.damping)))
    change = np.abs(accelerations[-1] - accelerations[-2]) if len(accelerations) > 1 else 0.0
    result = history.result(
        history.kept.along_members(context, name), worst_ratio(change, accelerations[-1].max())
    )
    warn_of_large_motion(context, name, analysis.vibration.preload, [result.max, result.min])
    return _with_storeys(context, result) if model.storeys else result


def _with_storeys(context: Context, result: TimeHistoryResult) -> TimeHistoryResult:
    """The result with its storeys, which bear their masses' weight for their P-delta indices."""
    weights = SeismicMasses(context.structure, result.analysis.vibration.mass).weights()
    by_name = dict(zip((storey.name for storey in context.model.storeys), weights, strict=True))
    bounds = {"max": bearing(result.max, by_name), "min": bearing(result.min, by_name)}
    times = {"max": result.max_time, "min": result.min_time}
    whole = with_storeys(TableSet(bounds=bounds, causes={"time": times}))
    (high, low), (high_time, low_time) = whole.bounds.values(), whole.causes["time"].values()
    return replace(result, max=high, min=low, max_time=high_time, min_time=low_time)


def _late_functions(model: Model, name: str, analysis: TimeHistory) -> Iterator[Problem]:
    """Warnings of functions that start after the end, as when milliseconds are taken for seconds."""
    for key, entries in (("loads", analysis.loads), ("ground", analysis.ground)):
        for number, (_, function) in enumerate(entries, 1):
            start = function.times[max(int((function.values != 0).argmax()) - 1, 0)]
            if start >= analysis.duration:
                message = (
                    f"analysis {name}: function {number} of `{key}` is zero until {start:g} s, "
                    f"so it does nothing in the duration of {analysis.duration:g} s"
                )
                yield Problem(message, model.locate("analyses", name, key))


def _chunks(rows: int, columns: int) -> Iterator[slice]:
    stride = max(16, _VALUES_AT_ONCE // columns)
    return (slice(start, start + stride) for start in range(0, rows, stride))


@dataclass(eq=False)
class _ResponseHistory:
    """The response on one basis: the peaks of all outputs, and every step of the recorded nodes."""

    basis: ModalBasis
    name: str
    analysis: TimeHistory
    line: Timeline
    newton: SpringIteration | None

    def __post_init__(self) -> None:
        basis, outputs = self.basis, self.basis.outputs
        self._integrator = integrator_for(basis, self.analysis, self.newton)
        self.devices = DeviceHistory(basis, self.newton)
        self.rates = {
            key: NodeRates(key, outputs, self.analysis.record, len(self.line.steps)) for key in _RATES
        }
        self._balances = Balances(self._integrator)
        self.kept = KeptSteps(basis, self.line.times)
        self._highest, self._lowest = RunningPeak(outputs.count), RunningPeak(outputs.count)
        rows = {key: outputs.rows(key, self.analysis.record) for key in _TRACED if key in outputs}
        self._traces = {
            key: (basis.recovery[at], np.zeros((len(at), len(self.line.steps)))) for key, at in rows.items()
        }
        self._amplitudes = np.zeros(len(basis.omegas))
        self._reach = np.zeros(basis.recovery.shape[1])  # of each coordinate
        start = first_state(self._integrator, self.name, self.analysis, self.newton)
        for block in self._integrator.blocks(self.line, start):
            self._add(block)
            advance(block.first / len(self.line.times))

    @property
    def peaks(self) -> Floats:
        return np.column_stack([self._highest.values, self._lowest.values])

    @property
    def sizes(self) -> Floats:
        largest = self.basis.outputs.largest(self.peaks).max(axis=1)
        return np.maximum(largest, self.basis.least_sizes(self._reach))[:, None]

    def _add(self, block: TimeBlock) -> None:
        basis, coordinates, steps = self.basis, block.coordinates, self.line.steps
        times = self.line.times[block.first : block.first + coordinates.shape[1]]
        for rows in _chunks(basis.outputs.count, len(times)):
            values = basis.recovery[rows] @ coordinates
            self._highest.add(values, times, rows)
            self._lowest.add(np.negative(values, out=values), times, rows)
        listed = slice(*np.searchsorted(steps, [block.first, block.first + len(times)]))
        for recovery, values in self._traces.values():
            values[:, listed] = recovery @ coordinates[:, steps[listed] - block.first]
        self._balances.add(block)
        self.kept.add(block.first, coordinates)
        self._reach = np.maximum(self._reach, np.abs(coordinates).max(axis=1))
        self.devices.add(coordinates)
        self._add_rates(block, times, listed)
        # The amplitude at which each mode vibrates about its static position.
        omegas = np.where(basis.omegas > 0, basis.omegas, np.inf)[:, None]
        position, velocity = coordinates[: len(omegas)], block.velocities[: len(omegas)]
        amplitudes = (position - block.loads / omegas**2) ** 2 + (velocity / omegas) ** 2
        self._amplitudes = np.maximum(self._amplitudes, np.sqrt(amplitudes.max(axis=1)))

    def _add_rates(self, block: TimeBlock, times: Floats, listed: slice) -> None:
        """Adds the velocities, and the accelerations with the ground's own. `listed` are the deck's steps."""
        recovery = self._rate_recovery
        for key, rates, ground in (
            ("velocities", block.velocities, 0.0),
            ("accelerations", block.accelerations, 1.0),
        ):
            rates = np.vstack([rates, ground * block.factors])
            for rows in _chunks(len(recovery), len(times)):
                self.rates[key].add(recovery[rows] @ rates, times, rows)
            self.rates[key].record(recovery, rates[:, self.line.steps[listed] - block.first], listed)

    @cached_property
    def _rate_recovery(self) -> Floats:
        """The nodes' motion for a unit of each coordinate, then the ground's for each spatial load."""
        basis, model = self.basis, self.basis.outputs.model
        ground = np.zeros((PER_JOINT, basis.modal_loads.shape[1]))
        first = self._integrator.known - len(self.analysis.ground)
        for column, (direction, _) in enumerate(self.analysis.ground, first):
            ground[:3, column] = direction
        ground = np.pad(ground[list(model.freedoms)], ((0, int(model.has_warping)), (0, 0)))  # `warp` is last
        everywhere = np.tile(ground, (len(model.nodes.names), 1))
        return np.hstack([basis.recovery[basis.outputs.part("displacements")], everywhere])

    def coarse_step(self) -> list[Problem]:
        """A warning if the step is too long for a mode that matters to the results."""
        basis, analysis, outputs = self.basis, self.analysis, self.basis.outputs
        shares = outputs.largest(basis.recovery[:, : len(basis.omegas)]) * self._amplitudes
        significant = (shares > _SIGNIFICANT[:, None] * self.sizes).any(axis=0)
        omegas = self.devices.hardened_omegas()
        fastest = omegas[significant & (self._integrator.damping < 2 * omegas)].max(initial=0.0)
        needed = _STEPS_A_PERIOD[analysis.method]
        step = min((sine.spacing(analysis.dt) for sine in self.line.sines.values()), default=analysis.dt)
        if needed * step * fastest <= 2 * np.pi * (1 + TOLERANCE):
            return []
        period = 2 * np.pi / fastest
        harm = (
            "peaks between steps are missed" if analysis.method == "modal" else "Newmark's method distorts it"
        )
        message = (
            f"analysis {self.name}: the time step dt = {analysis.dt:g} s is too coarse for the vibration "
            f"of period {period:.3g} s, so {harm}; use {period / (2 * needed):.1g} s or less"
        )
        return [Problem(message, outputs.model.locate("analyses", self.name, "dt"))]

    def result(self, along: ResultsAlong, acceleration_change: float) -> TimeHistoryResult:
        outputs = self.basis.outputs
        scales = outputs.like(self.sizes[:, 0], np.arange(outputs.count))
        highest, high_times = self._highest.without_noise(scales, 0.0)
        lowest, low_times = self._lowest.without_noise(scales, 0.0)
        traces = {
            key: outputs.traces(key, self.analysis.record, values * self._moves(key, highest, lowest))
            for key, (_, values) in self._traces.items()
        }
        peaks = {"max": outputs.tables(highest), "min": outputs.tables(0.0 - lowest)}
        times = {"max": outputs.tables(high_times, "time"), "min": outputs.tables(low_times, "time")}
        for key, rates in self.rates.items():
            least = self.sizes[0, 0] * self._typical_omega ** _RATES[key]
            traces[key] = rates.traces(least)
            for bound in peaks:
                peaks[bound][key], times[bound][key] = rates.peaks(bound, least)
        for bound, between_ends in (("max", along.max), ("min", along.min)):
            peaks[bound] |= between_ends
            times[bound] |= along.causes.get(bound, {})
        return TimeHistoryResult(
            self.analysis,
            self.line.times[self.line.steps],
            traces,
            peaks["max"],
            peaks["min"],
            times["max"],
            times["min"],
            self.devices.springs(),
            self.devices.dashpots(),
            len(self.basis.omegas),
            acceleration_change,
            self._balances.residuals(),
            along,
        )

    @property
    def _typical_omega(self) -> float:
        """The frequency of the modes that hold the motion, which scales the rounding in its rates of change.

        1 / dt would not do: with a very short step, true accelerations would pass for rounding.
        """
        omegas = self.basis.omegas
        reach = self._reach[: len(omegas)]
        square = np.linalg.norm(omegas**2 * reach) / (np.linalg.norm(reach) or 1.0)
        return float(min(max(np.sqrt(square), 1 / self.analysis.duration), 1 / self.analysis.dt))

    def _moves(self, key: str, highest: Floats, lowest: Floats) -> Floats:
        """0 for the recorded outputs that are nothing but rounding, and 1 for the rest."""
        rows = self.basis.outputs.rows(key, self.analysis.record)
        return np.sign(np.abs(highest[rows]) + np.abs(lowest[rows]))[:, None]
