"""A span's connections: its releases and springs, and the slack of a one-way bar."""

from typing import NamedTuple

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.followed_laws import FollowedLaws
from framecli.model.arrays import Bools, Floats
from framecli.model.freedoms import PER_JOINT, component_lengths
from framecli.model.springs import RIGID, SpringLaw

# A span's openings: six at each face, three for slack of which only the first is used, and three that stay 0.
SLACK, NO_SLOT, SLOTS = 12, 15, 18
# What stands for a basic force that the section has no property for: the slots that are released.
_WITHOUT = {0: [6], 3: [9], 4: [4, 10], 5: [5, 11]}
# Of a typical stiffness: what only the tangent leaves to a level branch, lest two in one span set it loose.
_LEAST_STIFFNESS = 1e-11


class ConnectionRows(NamedTuple):
    """The laws, linearised, as arrays (spans, SLOTS). Where `is_open`, the force less `stiffness` times the
    opening must change by `misfit`. Elsewhere the opening itself must."""

    is_open: Bools
    stiffness: Floats
    misfit: Floats
    label: bytes = b""  # of the nonlinear laws' branches


class RodConnections:
    """Which of a batch's connections can open, and what force that takes."""

    def __init__(self, batch: BeamBatch) -> None:
        model, spans = batch.model, batch.spans
        self.opens, self.springs = np.zeros((len(spans), SLOTS), bool), np.zeros((len(spans), SLOTS))
        if own := batch.connections:
            self.opens[:, :SLACK] = own.releases & ~own.loose | (own.springs > 0)
            self.springs[:, :SLACK] = own.springs
        for component in set(_WITHOUT).intersection(model.type.local):
            for slot in _WITHOUT[component]:
                self.opens[:, slot] |= ~batch.live[:, component] & spans.outermost[:, slot // PER_JOINT]
        nonlinear = _nonlinear_laws(batch)
        self.laws = list(nonlinear.values())
        self.nonlinear = tuple(np.array(list(nonlinear), np.int64).reshape(-1, 2).T)  # their spans and slots
        self.opens[self.nonlinear] = True
        self.slots = np.flatnonzero(self.opens.any(axis=0))
        self.lengths = np.tile(component_lengths(model.typical_length), SLOTS // PER_JOINT)  # of each slot

    def unloaded_laws(self, flexibility: float) -> FollowedLaws:
        """The nonlinear laws, whose order refinement does not change. `flexibility` is a typical one."""
        return FollowedLaws.unloaded(self.laws, flexibility / self.lengths[self.nonlinear[1]] ** 2)

    def rows(self, openings: Floats, forces: Floats, laws: FollowedLaws) -> ConnectionRows:
        misfit = np.where(self.opens, self.springs * openings - forces, -openings)
        if not len(laws):
            return ConnectionRows(self.opens, self.springs, misfit)
        at, is_open, stiffness = self.nonlinear, self.opens.copy(), self.springs.copy()
        own = laws.branches(openings[at], forces[at])
        is_open[at] = ~own.closed
        stiffness[at] = np.where(own.stiffness == 0, _LEAST_STIFFNESS / laws.flexibility, own.stiffness)
        misfit[at] = np.where(own.closed, own.stop - openings[at], own.force - forces[at])
        return ConnectionRows(is_open, stiffness, misfit, own.label)


def _nonlinear_laws(batch: BeamBatch) -> dict[tuple[int, int], SpringLaw]:
    """The laws by span and slot. A one-way bar is a plain one, with a rigid spring that works one way."""
    spans, only = batch.spans, batch.model.members.only[batch.spans.member]
    laws = {(span, SLACK): SpringLaw(RIGID, sense=int(only[span])) for span in np.flatnonzero(only).tolist()}
    for spring in batch.model.nonlinear_springs:
        if (place := spring.place).block == "members":
            for span in np.flatnonzero(
                (spans.member == place.index) & spans.outermost[:, place.end]
            ).tolist():
                laws[span, PER_JOINT * place.end + place.freedom] = spring.law
    return laws
