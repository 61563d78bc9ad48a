"""A spectrum's peaks between the ends of members: each mode's own value there, combined by the same rules."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from framecli.analyses.along.bounds import DiagramBounds, OneWayBounds
from framecli.analyses.along.tables import results_along
from framecli.analyses.context import Context
from framecli.analyses.dynamics.combination import combine_directions
from framecli.analyses.refinement.vibration import System
from framecli.analyses.spectrum.basis import SpectrumBasis
from framecli.analyses.spectrum.senses import Sense
from framecli.model.analyses.modal import Modal
from framecli.model.analyses.spectrum import Spectrum
from framecli.model.arrays import Floats
from framecli.model.member_bounds import MemberBounds
from framecli.model.results.along import NOTHING_ALONG, ResultsAlong


def along_members(
    context: Context,
    analysis: Spectrum,
    by_direction: Sequence[Sequence[Sense]],
    bases: Mapping[System, SpectrumBasis],
) -> tuple[ResultsAlong, MemberBounds | None]:
    """The results and the bounds."""
    model = context.model
    if not model.members.names:
        return NOTHING_ALONG, None
    # Each has a column for every coordinate that a sense's `peaks` take.
    diagrams = {system: basis.modal.diagrams() for system, basis in bases.items()}
    columns, first = {}, 0
    for system, own in diagrams.items():
        columns[system] = slice(first, first + own.columns)
        first += own.columns
    senses = [[(sense, columns[sense.modes.system]) for sense in own] for own in by_direction]
    rule = partial(_peaks, senses, analysis.combine_directions)
    bounds = DiagramBounds(list(diagrams.values()), rule, [basis.channels for basis in bases.values()])
    modal = model.analyses[analysis.modal]
    assert isinstance(modal, Modal)
    # After a preload the values are changes, which may well be of the sign that a bar cannot carry.
    one_way = len(senses[0]) > 1 and not modal.preload
    return results_along(context, OneWayBounds(bounds, model.members.only) if one_way else bounds), bounds


def _peaks(by_direction: Sequence[Sequence[tuple[Sense, slice]]], rule: str, values: Floats) -> Floats:
    peaks = [
        np.max([sense.peaks(values[:, own]) for sense, own in senses], axis=0) for senses in by_direction
    ]
    size = combine_directions(np.array(peaks), rule)
    return np.array([size, -size])
