"""A moving load's bounds anywhere along the members, over every position of the train."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from framecli.analyses.along.pieces import common_pieces, places_on, whole_stretches
from framecli.analyses.along.polynomials import ChannelPolynomials
from framecli.analyses.moving_load.patches import InfluenceSurfaces
from framecli.analyses.moving_load.search import Extrema, search
from framecli.analyses.moving_load.unit import NOISE, UnitResponses
from framecli.analyses.travelling.transfer import PLAIN_STATE, piece_at, result_rows, unloaded_rule
from framecli.elements.beam.transfer import BeamLine
from framecli.elements.quadrature import lobatto
from framecli.model.arrays import Floats, Ints
from framecli.model.diagrams import COMPONENTS, RING_COMPONENTS, STATION_COMPONENTS, Curves
from framecli.model.member_bounds import Measure, MemberBounds, SmoothPieces, Stretches

_MOVES = slice(COMPONENTS.index("dx"), COMPONENTS.index("dz") + 1)


class TrainBounds(MemberBounds):
    """The bounds of a train. The envelope at a place is found exactly, and so is the most by which it passes
    a parabola."""

    def __init__(self, unit: UnitResponses) -> None:
        self._unit, self._length = unit, unit.model.geometry.length
        self._lines = [batch.line for batch in unit.track.batches]
        self._state = max(states.shape[1] for states in unit.states)  # its size, in the batch with most
        self._measured: dict[str, ChannelPolynomials] = {}
        self._sizes: dict[str, Floats] = {}
        self._at_places: dict[str, dict[tuple[float, ...], list[float]]] = {}  # by measure and place

    def pieces(self, measure: Measure) -> list[SmoothPieces]:
        return [self._polynomials(measure).pieces]

    def sizes(self, measure: Measure) -> Floats:
        if measure.key not in self._sizes:
            known, quantities = self._unit.size, measure.components.values()
            other = 0.0 if set(quantities) <= set(known) else self._largest(measure)
            self._sizes[measure.key] = np.array([known.get(quantity, other) for quantity in quantities])
        return self._sizes[measure.key]

    def at(self, measure: Measure, places: Stretches) -> Floats:
        """The bounds at some places. Each is searched once, though it ends several stretches and serves many
        combinations."""
        known = self._at_places.setdefault(measure.key, {})
        parts = (places.member, places.channel, places.start, places.inside)
        keys = list(zip(*(part.tolist() for part in parts), strict=True))
        if new := {key: row for row, key in enumerate(keys) if key not in known}:
            own = places.take(np.array(list(new.values())))
            surfaces = self._surfaces(measure, own, self._noise(measure, own), whole=False)
            found = np.array([side.value for side in search(surfaces, len(own), self._unit.train)])
            known.update(zip(new, found.T.tolist(), strict=True))
        return np.array([known[key] for key in keys]).reshape(-1, 2).T

    def enclosures(self, measure: Measure, stretches: Stretches) -> Floats:
        start, middle, end = (
            places_on(stretches, at)
            for at in (stretches.start, (stretches.start + stretches.end) / 2, stretches.end)
        )
        first, between, last = np.split(self.at(measure, start.joined(middle).joined(end)), 3, axis=1)
        # The parabolas through those, but never nearer to 0 than the chords, as the empty path would pass
        # them.
        chord = (first + last) / 2
        outward = np.array([np.maximum(between[0], chord[0]), np.minimum(between[1], chord[1])])
        control = np.stack([first, 2 * outward - chord, last], axis=1)

        long = np.flatnonzero(stretches.start < stretches.end)
        noise = self._noise(measure, stretches.take(long))
        surfaces = self._surfaces(measure, stretches.take(long), noise, whole=True)
        found = search(map(partial(_with_datum, control[..., long]), surfaces), len(long), self._unit.train)
        control[..., long] += np.array([side.value for side in found])[:, None]
        return np.concatenate([first[:, None], last[:, None], control], axis=1)

    def extremes(self, measure: Measure) -> tuple[Extrema, Extrema]:
        """The extremes of the moving load alone, whose entries are the measure's (members, components)."""
        stretches, width = self._whole(measure), len(measure.components)
        entry = width * np.searchsorted(measure.members, stretches.member) + measure.component(stretches)
        surfaces = self._surfaces(measure, stretches, self._noise(measure, stretches), whole=True)
        pooled = (replace(own, entry=entry[own.entry]) for own in surfaces)
        return search(pooled, width * len(measure.members), self._unit.train)

    def _whole(self, measure: Measure) -> Stretches:
        return whole_stretches(common_pieces(self.pieces(measure), self._length))

    def _noise(self, measure: Measure, stretches: Stretches) -> Floats:
        return NOISE * self.sizes(measure)[measure.component(stretches)]

    def _largest(self, measure: Measure) -> float:
        """Roughly the most that the train can cause, as if all its weight stood at the start of a piece."""
        stretches = self._whole(measure)
        surfaces = self._surfaces(measure, stretches, np.zeros(len(stretches)), whole=False)
        return self._unit.train.weight * max(
            max(np.abs(own.values).max(), np.abs(own.jump).max()) for own in surfaces
        )

    def _surfaces(
        self, measure: Measure, stretches: Stretches, noise: Floats, whole: bool
    ) -> Iterator[InfluenceSurfaces]:
        """The influence surface of each stretch: over the `whole` of it, or else at its start."""
        track = self._unit.track
        for index, batch in enumerate(track.batches):
            line, fractions = batch.line, unloaded_rule(batch.line).points if whole else np.zeros(1)
            for rows in self._unit.chunks(
                np.flatnonzero(np.isin(stretches.member, batch.members)), self._state
            ):
                own = stretches.take(rows)
                piece = piece_at(line, own.member, own.inside, 0 * own.inside)[0]
                on_state, on_ends = np.split(
                    self._polynomials(measure).values(own, fractions), [self._state], 2
                )
                states = self._unit.states[index][piece]
                values = on_state[..., : states.shape[1]] @ states
                if on_ends.any():
                    values += on_ends @ self._end_moves[own.member]
                ends, on_track = np.column_stack([own.start, own.end]), track.index(index, piece)
                yield InfluenceSurfaces(
                    rows,
                    values.reshape(len(rows), len(fractions), *track.shape).swapaxes(1, 2).copy(),
                    noise[rows],
                    ends,
                    on_track,
                    on_state[..., :PLAIN_STATE] @ track.step[on_track].swapaxes(1, 2),
                    (ends - line.pieces.start[piece, None]) / line.length[piece, None],
                    np.zeros((len(rows), 2, len(fractions))),
                )

    def _polynomials(self, measure: Measure) -> ChannelPolynomials:
        if measure.key not in self._measured:
            parts = (
                own for line in self._lines for own in measure.channels(_transfer_curves(line, self._state))
            )
            self._measured[measure.key] = ChannelPolynomials(own.take(own.start < own.end) for own in parts)
        return self._measured[measure.key]

    @cached_property
    def _end_moves(self) -> Floats:
        """The displacements (members, 6, unit loads) of end i and of end j, in local axes."""
        track = self._unit.track
        moves = np.zeros((len(self._length), 2, 3, *track.shape))
        for index, (line, states) in enumerate(zip(self._lines, self._unit.states, strict=True)):
            first, last = _outer_pieces(line)
            member, on_track = line.pieces.member[first], track.index(index, last)
            to_end = result_rows(line, last, np.ones(1))[:, 0, _MOVES]
            moves[member, 0] = states[first, _MOVES].reshape(-1, 3, *track.shape)
            moves[member, 1] = (to_end @ states[last]).reshape(-1, 3, *track.shape)
            loaded = on_track >= 0
            steps = track.step[on_track[loaded]].swapaxes(1, 2)
            moves[member[loaded], 1, :, on_track[loaded]] += to_end[loaded, :, :PLAIN_STATE] @ steps
        return moves.reshape(len(moves), 6, -1)


def _outer_pieces(line: BeamLine) -> tuple[Ints, Ints]:
    first = np.flatnonzero(np.diff(line.pieces.member, prepend=-1))
    return first, np.append(first[1:], len(line.pieces)) - 1


def _transfer_curves(line: BeamLine, state: int) -> Curves:
    """Diagrams whose columns are the state at the start of each piece, and then the displacements of its
    member's two ends. Those stand on pieces of no length, where only a measure from the chord sees them."""
    pieces, rule, (first, last) = line.pieces, unloaded_rule(line), _outer_pieces(line)
    member = np.concatenate([pieces.member[first], pieces.member, pieces.member[last]])
    start = np.concatenate([pieces.start[first], pieces.start, pieces.end[last]])
    end = np.concatenate([pieces.start[first], pieces.end, pieces.end[last]])
    names = RING_COMPONENTS if state > PLAIN_STATE else COMPONENTS
    coefficients = np.zeros((len(rule.points), len(names), len(member), state + 6))
    at_i, inner, at_j = np.split(coefficients, [len(first), len(first) + len(pieces)], axis=2)
    rows = result_rows(line, np.arange(len(pieces)), rule.points).transpose(1, 2, 0, 3)
    for k, name in enumerate(names):
        if name in STATION_COMPONENTS:
            inner[:, k, :, : rows.shape[-1]] = rule.powers(rows[:, STATION_COMPONENTS.index(name)])
    at_i[0, _MOVES, :, state:-3] = at_j[0, _MOVES, :, -3:] = np.eye(3)[:, None]
    return Curves(member, start, end, coefficients).take(np.argsort(member, kind="stable"))


def _with_datum(control: Floats, surfaces: InfluenceSurfaces) -> InfluenceSurfaces:
    """The surfaces, measured from parabolas with Bernstein coefficients (2, 3, entries)."""
    s = lobatto(surfaces.values.shape[2]).points
    basis = np.array([(1 - s) ** 2, 2 * s * (1 - s), s**2])
    return replace(surfaces, datum=control[..., surfaces.entry].transpose(2, 0, 1) @ basis)
