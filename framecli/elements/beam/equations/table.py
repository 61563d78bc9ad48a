"""The equations of every member, gathered batch by batch."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.equations.polynomials import (
    NOISE,
    integrated,
    is_linear,
    recognised,
    without_noise,
)
from framecli.elements.beam.equations.stretches import stretch_starts
from framecli.elements.beam.recovery import station_state, station_values
from framecli.elements.beam.state import BeamState
from framecli.elements.beam.transfer import BeamFields, PieceLoads
from framecli.elements.family import JointResults
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.diagrams import STATION_COMPONENTS
from framecli.model.freedoms import PER_JOINT, component_lengths, largest_component
from framecli.model.multi_case import MultiCaseLists, station_components
from framecli.model.results.cases import Stretch

# By the local axis of a second-order couple: the results that it bends.
_BENT = {4: ("My", "dz", "ry"), 5: ("Mz", "dy", "rz")}


def table(state: BeamState, joints: JointResults) -> MultiCaseLists | None:
    names = state.model.members.names
    if not names:
        return None
    sizes = _sizes(state, joints)
    cases: list[dict[str, list[Stretch]]] = [{name: [] for name in names} for _ in state.load_size]
    for batch, columns, fields, loads in state.fields():
        further = state.further_loads(batch, columns)
        equations = _BatchEquations(batch, fields, loads, further, sizes[:, columns])
        for column, case in enumerate(cases[columns]):
            for member, stretch in equations.stretches(column):
                case[names[member]].append(stretch)
    return MultiCaseLists(cases)


def _sizes(state: BeamState, joints: JointResults) -> Floats:
    """The largest like value (13, columns) of each of the STATION_COMPONENTS, which sets its noise."""
    lengths = component_lengths(state.model.size)
    force, travel = joints.force.copy(), largest_component(joints.displacements, lengths)

    def include(peak: Floats, field: Floats, scale: Floats) -> None:
        np.maximum(peak, largest_component(field.swapaxes(1, 2), scale), out=peak)

    for batch, columns, fields, loads in state.fields():
        include(force[columns], fields.force, 1 / lengths)
        include(travel[columns], fields.displacement, lengths)
        if loads.distributed is not None:  # soil may take it all where it stands
            include(force[columns], loads.distributed * batch.line.length[:, None], 1 / lengths)
        if loads.strain is not None:  # a restrained member does not move, but its terms have rounding
            include(travel[columns], loads.strain * batch.line.length[:, None], lengths)
    sizes = np.vstack([force * lengths[:, None], travel / lengths[:, None], force * state.model.size**2])
    return np.where(sizes > 0, sizes, 1.0)


class _BatchEquations:
    """The stretches of one batch, in a few columns."""

    def __init__(
        self, batch: BeamBatch, fields: BeamFields, loads: PieceLoads, further: PieceLoads, sizes: Floats
    ) -> None:
        """`further` is the part of the `loads` that second order or plastic hinges add."""
        self._batch, self._line, line = batch, batch.line, batch.line
        listed = station_components(batch.model)
        self._names, self._sizes = [STATION_COMPONENTS[c] for c in listed], sizes[listed]
        self._reach = batch.model.geometry.length[line.pieces.member]

        self._bent = np.zeros((PER_JOINT, len(line.pieces), sizes.shape[1]), bool)
        if (couples := self._scaled(further, sizes).distributed) is not None:
            self._bent = np.abs(couples).max(axis=0) > NOISE
        self._warped = np.zeros(self._bent.shape[1:], bool)
        if fields.bimoment is not None:
            self._warped = np.abs(fields.bimoment).max(axis=0) > NOISE * sizes[-1]
        self._causes = self._causes_by_piece()
        stated = self._scaled(_stated(loads, further), sizes)
        self._prismatic = ~np.any(np.broadcast_arrays(*self._causes.values()), axis=0)
        for field in (stated.distributed, self._scaled(loads, sizes).strain):
            if field is not None:
                self._prismatic &= is_linear(line, field)
        self._real = np.flatnonzero(line.length > 0)
        self._starts = stretch_starts(batch, self._real, stated, self._prismatic)

        self._values = station_values(batch, station_state(fields))
        exact = integrated(line, fields, loads)
        no_bimoment = np.zeros_like(exact[:, :1])
        exact = station_values(batch, np.concatenate([exact, no_bimoment], axis=1))
        self._exact = without_noise(exact, self._reach[None, :, None], self._sizes[:, None])
        self._positions = line.positions

    def stretches(self, column: int) -> Iterator[tuple[int, Stretch]]:
        """Each stretch with its member, in order along it."""
        pieces = self._line.pieces
        for first, beyond in pairwise([*np.flatnonzero(self._starts[:, column]), len(self._real)]):
            run = self._real[first:beyond]
            stretch: Stretch = {"from": float(pieces.start[run[0]]), "to": float(pieces.end[run[-1]])}
            if self._prismatic[run, column].all():
                powers = self._exact[:, :, run[self._line.length[run].argmax()], column]
            else:
                powers = self._recognised(run, column)
            stretch |= zip(self._names, map(_trimmed, powers.T.tolist()), strict=True)
            if None in stretch.values():
                stretch["reason"] = self._reason(run, column)
            yield int(pieces.member[run[0]]), stretch

    def _recognised(self, run: Ints, column: int) -> Floats:
        values = self._values[..., column][:, :, run].swapaxes(1, 2).reshape(-1, len(self._names))
        powers = recognised(self._positions[:, run].ravel(), values, self._sizes[:, column])
        powers = without_noise(powers, self._reach[run[:1]], self._sizes[:, column])
        # Second order stands polynomials in for sines and cosines, and they are not the equations.
        bent = [
            name for axis, names in _BENT.items() if self._bent[axis, run, column].any() for name in names
        ]
        powers[:, np.isin(self._names, bent) & powers[2:].any(axis=0)] = np.nan
        return powers

    def _causes_by_piece(self) -> dict[str, Bools]:
        """What may keep a piece from having polynomials, as masks that broadcast to (pieces, columns)."""
        model, member = self._batch.model, self._line.pieces.member
        direct, middle = self._line.compliance.direct, self._line.positions.mean(axis=0)
        return {
            "taper": (np.ptp(direct, axis=0) > NOISE * direct[0]).any(axis=0)[:, None],
            "arc": model.geometry.curvature[member].any(axis=1, keepdims=True),
            "soil": model.foundation_at(member, middle).any(axis=1, keepdims=True),
            "warping": self._warped,
            "second order": self._bent.any(axis=0),
        }

    def _reason(self, run: Ints, column: int) -> str:
        shape = self._prismatic.shape
        causes = [name for name, at in self._causes.items() if np.broadcast_to(at, shape)[run, column].any()]
        return ", ".join(causes) or "a load or strain that is not linear"

    def _scaled(self, loads: PieceLoads, sizes: Floats) -> PieceLoads:
        """Loads as shares of the case's largest values, with those per length taken over the whole member."""
        force, motion, reach = sizes[:PER_JOINT, None], sizes[PER_JOINT:-1, None], self._reach[:, None]
        return PieceLoads(
            None if loads.distributed is None else loads.distributed * reach / force,
            None if loads.strain is None else loads.strain * reach / motion,
            None if loads.point is None else loads.point / force,
            None if loads.kinks is None else loads.kinks / motion,
        )


def _stated(loads: PieceLoads, further: PieceLoads) -> PieceLoads:
    """The loads without those of second order, which follow the shape and so start no stretch."""
    if further.distributed is None:
        return loads
    opposite = {kind: -values for kind, values in vars(further).items() if values is not None}
    return loads + replace(further, **opposite)


def _trimmed(coefficients: list[float]) -> list[float] | None:
    """A polynomial without trailing zeros, or None for NaN."""
    if np.isnan(coefficients[0]):
        return None
    while len(coefficients) > 1 and not coefficients[-1]:
        coefficients.pop()
    return coefficients
