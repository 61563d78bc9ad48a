"""The small motions of cables about their hanging shapes."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from framecli.elements.beam.mass import line_inertia
from framecli.elements.beam.rod.changes import LineLoads, SpanInfluences
from framecli.elements.beam.rod.motions import (
    PROBE_TERMS,
    SpanMotions,
    divisions,
    orthonormal,
    probe_loads,
    span_products,
)
from framecli.elements.beam.subdivision import NOWHERE
from framecli.elements.cable.cables import DeformedCables
from framecli.elements.cable.catenary import Catenaries
from framecli.elements.cable.loads import sums_before
from framecli.elements.cable.profiles import CableProfiles
from framecli.elements.deformed import Increment, OutOfRange, SmallMotions
from framecli.errors import listing
from framecli.model.analyses.modal import MassSource
from framecli.model.arrays import Bools, Floats, Positions
from framecli.model.diagrams import horner
from framecli.model.freedoms import PER_JOINT
from framecli.model.geometry import cross_matrix
from framecli.model.multi_case import named


def cable_motions(cables: DeformedCables, breaks: Positions, motions: SmallMotions) -> Iterator[SpanMotions]:
    """The shapes of all the cables, in batches with about as many pieces each."""
    whole = CableProfiles.of(cables, breaks=[breaks])
    vibrates = motions.mass is not None and not motions.mass.lumped
    size_class = np.ceil(np.log2(np.bincount(whole.cable)))
    for size in np.unique(size_class):
        profiles = CableProfiles.of(cables, np.flatnonzero(size_class == size), [breaks])
        found = _shapes(profiles, PROBE_TERMS if vibrates else 0)
        yield (
            replace(found, geometric=_geometric_stiffness(profiles, motions.growing))
            if motions.growing
            else found
        )


def wave_breaks(
    cables: DeformedCables, breaks: Positions, mass: MassSource | None, square: float
) -> Positions:
    """The further breaks that the modes up to an omega squared need."""
    if mass is not None:
        columns, is_spare = cables.shape.loads.columns, cables.joints.factors == 0
        loads = np.abs(columns.passed[..., is_spare]).sum(axis=(0, 2, 3))
        _require_taut(cables, np.add.reduceat(loads, columns.first) > 0, "is loaded")
    if mass is None or mass.lumped:
        return NOWHERE
    profiles = CableProfiles.of(cables, breaks=[breaks])
    line, inertia = profiles.batch.line, line_inertia(profiles.batch, mass)
    has_mass = (
        np.bincount(profiles.cable, inertia.field[:, 0].sum(axis=0) + np.maximum(inertia.point, 0.0)) > 0
    )
    _require_taut(cables, has_mass, "has mass")
    softest = np.einsum("npii->np", profiles.shape.compliance) / 2
    phase = np.sqrt(square * line.length * (line.weights * inertia.field[:, 0] * softest).sum(axis=0))
    return divisions(line.pieces.member, line.pieces.start, line.pieces.end, phase)


def first_to_slacken(cables: DeformedCables, growing: Increment) -> tuple[float, str]:
    """The multiple of a change at which some cable would have no tension left, and its name."""
    shape, columns = cables.shape, cables.shape.loads.columns
    loaded = np.add.reduceat(np.abs(columns.passed @ growing.rise).sum(axis=(0, 2)), columns.first) > 0
    _require_taut(cables, loaded, "is loaded by `case`")
    change = _tension_change(shape, cables.force_change(growing), growing.rise)
    loss = shape.greatest(-change / np.where(shape.tension > 0, shape.tension, np.inf))
    name = cables.batch.model.members.names[cables.batch.members[loss.argmax()]]
    return 1 / loss.max() if loss.max() > 0 else np.inf, name


def _require_taut(cables: DeformedCables, chosen: Bools, fact: str) -> None:
    if names := named(cables.batch.model.members.names, cables.batch.members[chosen & cables.is_slack]):
        raise OutOfRange(
            f"cable {listing(names)} is slack, and so has no shape to move from, but {fact}; "
            "give a `preload` in which it hangs under its weight"
        )


def _shapes(profiles: CableProfiles, terms: int) -> SpanMotions:
    cables, chosen, batch, shape = profiles.cables, profiles.chosen, profiles.batch, profiles.shape
    line, cable = batch.line, profiles.cable
    directions = np.eye(3)[:, : batch.model.type.coordinates] * ~cables.is_slack[chosen][cable, None, None]
    distributed, at_starts = probe_loads(line, directions, terms)
    passed = profiles.accumulated(distributed) + sums_before(at_starts, cable) + at_starts
    forces = (cables.stiffness[chosen] @ shape.integral(shape.compliance @ passed))[cable] - passed
    inner = profiles.accumulated(shape.compliance @ forces)
    probes = LineLoads(_padded(distributed), _padded(at_starts))
    mixes, is_used = orthonormal(probes.work(line, _padded(inner), _padded(inner[0])))

    first_end = np.pad(cables.to_ends[chosen, 0], ((0, 0), (0, 0), (0, PER_JOINT)))
    of_ends = first_end[cable] + profiles.accumulated(_end_slopes(profiles))
    end_forces = np.broadcast_to((cables.stiffness @ cables.to_chord)[chosen][cable], of_ends.shape)
    of_loads, load_forces = _under_loads(profiles)
    forces = np.concatenate([end_forces, load_forces, forces], axis=3)
    # A section turns with its force.
    square = np.where(shape.tension > 0, shape.tension**2, np.inf)
    spins = cross_matrix(shape.force / square[..., None]) @ forces
    influences = SpanInfluences(
        np.concatenate([np.concatenate([of_ends, of_loads, inner], axis=3), spins], axis=2),
        _padded(forces),
        _padded(shape.force[..., None])[..., 0],
        _padded(shape.loads.columns.point),
        probes,
        mixes,
    )
    motion = _padded(np.concatenate([of_ends, inner @ mixes[cable]], axis=3))
    return SpanMotions(
        batch,
        cables.freedoms[chosen],
        is_used,
        motion,
        profiles.displacement,
        profiles.section_axes,
        influences,
    )


def _under_loads(profiles: CableProfiles) -> tuple[Floats, Floats]:
    """The changes (points, pieces, 3, columns) of position and of force, between held ends."""
    shape, columns, at = profiles.shape, profiles.shape.loads.columns, profiles.shape.places[..., None, None]
    forces = profiles.cables.per_factor[profiles.chosen][profiles.cable] - horner(columns.passed, at)
    stretch = shape.direction[..., None] * horner(columns.strain[:, :, None], at)
    return profiles.accumulated(shape.compliance @ forces + stretch), forces


def _padded(vectors: Floats) -> Floats:
    """Forces or translations (..., 3, any), with no couples or spins."""
    return np.concatenate([vectors, np.zeros_like(vectors)], axis=-2)


def _end_slopes(profiles: CableProfiles) -> Floats:
    """The change of the slope (points, pieces, 3, 12) for each motion of the joints."""
    cables, shape, chosen = profiles.cables, profiles.shape, profiles.chosen
    slack_length = np.where(shape.slack_length > 0, shape.slack_length, np.inf)[profiles.cable]
    of_slack = (shape.free_stretch * shape.slack / slack_length)[..., None, None] * np.eye(3)
    cable = chosen[profiles.cable]
    return (shape.compliance @ cables.stiffness[cable] + of_slack) @ cables.to_chord[cable]


def _geometric_stiffness(profiles: CableProfiles, growing: Increment) -> Floats:
    """The geometric stiffness of the change of tension, on the shapes of the ends."""
    cables, shape, line = profiles.cables, profiles.shape, profiles.batch.line
    start_force = cables.force_change(growing)
    change = _tension_change(shape, start_force[profiles.chosen], growing.rise)
    stretch = shape.free_stretch + shape.tension * shape.loads.columns.compliance
    slopes, along = _end_slopes(profiles), shape.direction[..., None]
    across = slopes - along * np.sum(along * slopes, axis=2, keepdims=True)
    matrices = span_products(line, across, (line.weights * change / stretch)[..., None, None] * across)
    end_forces = np.stack(
        [-start_force, start_force - cables.shape.loads.columns.total @ growing.rise], axis=1
    )
    return matrices + cables.arm_stiffness(end_forces)[profiles.chosen]


def _tension_change(shape: Catenaries, start_force: Floats, rise: Floats) -> Floats:
    columns, piece = shape.loads.columns, shape.cells.piece
    passed = horner(columns.passed[:, piece] @ rise, shape.places[..., None])
    return np.sum(shape.direction * (start_force[columns.cable[piece]] - passed), axis=2)
