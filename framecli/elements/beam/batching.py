"""The sorting of a model's members into batches."""

from math import ceil

import numpy as np

from framecli.elements.beam.batch import BeamBatch, is_connected
from framecli.model.arrays import distinct
from framecli.model.model import Model
from framecli.threads import in_threads

THREADS_FROM = 30_000  # members times columns, or loads
_BATCH_MEMBERS = 4096


def beam_batches(model: Model, first_joint: int) -> list[BeamBatch]:
    """Members sorted by what they need, so that the plain ones pay for nothing else.

    Joints that the program adds are numbered from `first_joint`, batch by batch.
    """
    members = model.members
    tapered = np.zeros(len(members.names), bool)
    for member, segments in members.segments.items():
        tapered[member] = any(len(set(segment.sections)) > 1 for segment in segments)
    traits = [
        is_connected(members, slice(None)),
        tapered,
        model.geometry.curvature.any(axis=1),
        members.foundation.any(axis=1),
        members.warping,
        members.cable,
    ]
    kind = 2 ** np.arange(len(traits)) @ np.array(traits)
    alike = (np.flatnonzero(kind == label) for label in distinct(kind))
    groups = [part for own in alike for part in np.array_split(own, ceil(len(own) / _BATCH_MEMBERS))]
    if not members.foundation.any():  # then no batch adds joints, and none need wait for another
        is_large = len(kind) + len(model.loads.spans) > THREADS_FROM
        return list(in_threads(lambda own: BeamBatch(model, own, first_joint), groups, is_large))
    batches: list[BeamBatch] = []
    for own in groups:
        batches.append(BeamBatch(model, own, first_joint))
        first_joint += len(batches[-1].layout.inner_joints[0])
    return batches
