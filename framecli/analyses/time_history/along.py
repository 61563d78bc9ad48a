"""The peaks of a history between the ends of members, over every step."""

from dataclasses import replace

import numpy as np

from framecli.analyses.along.bounds import DiagramBounds
from framecli.analyses.along.tables import MemberPeaks, measures_of, member_peaks, results_along
from framecli.analyses.context import Context
from framecli.analyses.dynamics.basis import ModalBasis
from framecli.analyses.time_history.step_blocks import StepBlocks
from framecli.model.arrays import Floats
from framecli.model.results.along import NOTHING_ALONG, ResultsAlong
from framecli.model.results.table import BOUNDS

MOST_KEPT = 150_000_000  # coordinates times steps, which is 1.2 GB
_NOISE_MARGIN = 100  # times the noise: the value at the place of an extreme is well within this of it


class KeptSteps:
    """The coordinates (coordinates, steps) at every step of a history, unless there are too many."""

    def __init__(self, basis: ModalBasis, times: Floats) -> None:
        self._basis, self._times = basis, times
        shape = (basis.recovery.shape[1], len(times))
        self._coordinates = np.zeros(shape) if np.prod(shape) <= MOST_KEPT else None

    def add(self, first: int, coordinates: Floats) -> None:
        if self._coordinates is not None:
            self._coordinates[:, first : first + coordinates.shape[1]] = coordinates

    def along_members(self, context: Context, name: str) -> ResultsAlong:
        model, measures = context.model, measures_of(context)
        if not measures:
            return NOTHING_ALONG
        if self._coordinates is None:
            message = (
                f"{len(self._times):,} steps of {len(self._basis.omegas)} shapes are too many to keep, "
                "so no results are given between the ends of members; shorten `duration`, or state `modes`"
            )
            context.warn(context.about(name)(message))
            return NOTHING_ALONG
        blocks = StepBlocks(self._coordinates)
        bounds = DiagramBounds([self._basis.diagrams()], blocks.extremes)
        peaks = list(member_peaks(model, bounds, measures))
        times = [_first_times(blocks, self._times, bounds, own) for own in peaks]
        causes = {
            bound: {
                own.measure.key: own.causes(model, bound, "time", at)
                for own, at in zip(peaks, times, strict=True)
            }
            for bound in BOUNDS
        }
        return replace(results_along(context, bounds, peaks), causes=causes)


def _first_times(blocks: StepBlocks, times: Floats, bounds: DiagramBounds, peaks: MemberPeaks) -> Floats:
    """When each extreme first comes."""
    signs = np.repeat([1.0, -1.0], len(peaks.places) // 2)
    values = signs[:, None] * bounds.columns_at(peaks.measure, peaks.places)
    noise = np.broadcast_to(peaks.noise, peaks.values.shape).ravel()
    found = blocks.first_times(values, signs * peaks.values.ravel() - _NOISE_MARGIN * noise, times)
    return np.where(peaks.values.ravel() == 0, 0.0, found)
