"""Influence lines, by the Müller-Breslau principle (Müller-Breslau, 1886).

A line is the deflection of the path under the unit action that is conjugate to its effect: a settlement for a
reaction, a dislocation for a section force, and a load for a displacement.
"""

from contextlib import suppress

import numpy as np

from framecli.analyses.context import Context
from framecli.analyses.influence.result import InfluenceResult
from framecli.analyses.joint_tables import global_reactions
from framecli.analyses.members import member_fields
from framecli.analyses.response import Loading, Response
from framecli.analyses.structure import Structure
from framecli.analyses.travelling.actions import PointActions, action_loading, respond
from framecli.analyses.travelling.direct import compared, direct_response
from framecli.analyses.travelling.sweep import sweep
from framecli.analyses.travelling.track import Track, stable_track
from framecli.analyses.travelling.transfer import (
    PLAIN_STATE,
    interpolation,
    piece_at,
    result_rows,
    start_states,
)
from framecli.elements.beam.recovery import STATE_SIGNS
from framecli.errors import DeckError
from framecli.model.analyses.influence import Effect, Influence
from framecli.model.analyses.path import DirectCheck
from framecli.model.arrays import Floats, above_noise
from framecli.model.diagrams import Curves
from framecli.model.extremes import EXTREMES, extremes
from framecli.model.geometry import both_triples
from framecli.model.kinds import FREEDOMS
from framecli.solver.constraints.elimination import Contradiction

_STATIONS = 11
_NOISE = 1e-11  # of the size of the effect: smaller ordinates are rounding
_JUMP = 100  # times the noise: a smaller step between the two sides of a break is rounding
_SAME_PLACE = 1e-9  # of the path's length: a station this near to a break is on it
_BESIDE = 1e-7  # of the path's length: where a checking load stands, so as to be on one side of a jump


def run(context: Context, name: str, analysis: Influence) -> InfluenceResult:
    track = stable_track(context, name, analysis.path)
    _require_determined(track, name, analysis.effect)
    ordinates = _InfluenceOrdinates(track, analysis.effect)
    line, noise = ordinates.line(), _NOISE * ordinates.size
    found = extremes(line, np.full((1, 1), noise)).ravel()
    found[::2] *= np.abs(found[::2]) > noise
    count = analysis.stations or context.stations or _STATIONS
    x, values = _sampled(track, line, count, ordinates.cut, noise)
    checks = _check(ordinates, line, found[1::2])
    return InfluenceResult(
        analysis, x, values, dict(zip(EXTREMES, (found + 0.0).tolist(), strict=True)), line, checks
    )


def _require_determined(track: Track, name: str, effect: Effect) -> None:
    unstiffened = track.structure.equations.freedoms.zero_stiffness
    if effect.subject == "node" and unstiffened.undetermined()[effect.index, effect.component]:
        raise DeckError(
            f"analysis {name}: nothing stiffens node {track.model.nodes.names[effect.index]} in "
            f"{FREEDOMS[effect.component]}, so that displacement is undetermined and has no influence line",
            track.model.locate("analyses", name),
        )


class _EffectSection:
    """The section at which a member's effect is read: just after its position, or just before end j."""

    def __init__(self, track: Track, effect: Effect) -> None:
        beams, member = track.batches, np.array([effect.index])
        self.batch = next(index for index, batch in enumerate(beams) if effect.index in batch.members)
        line = beams[self.batch].line
        piece, t = piece_at(line, member, np.array([effect.at]), track.model.geometry.length[member])
        self.piece, self.t = int(piece[0]), float(t[0])
        self.at = line.pieces.start[piece] + line.length[piece] * t
        self.row = result_rows(line, piece, t)[0, 0, effect.component]
        self.on_track = int(track.index(self.batch, piece)[0])


class _InfluenceOrdinates:
    """The ordinates of an influence line.

    `values` is (pieces, points) of the track. On the section's own piece it holds the branch for a load
    beyond the section, to which `jump` adds for a load before it.
    """

    def __init__(self, track: Track, effect: Effect) -> None:
        self.track, self.effect = track, effect
        self.section = section = _EffectSection(track, effect) if effect.subject == "member" else None
        self.own = section.on_track if section else -1
        self.jump = track.step[self.own] @ section.row[:PLAIN_STATE] if section else np.zeros(0)
        self.cut: list[float] = []  # the section's distance along the path, if it is on it
        if section and self.own >= 0:
            walked = 1 - section.t if track.backward[self.own] else section.t
            self.cut.append(float(np.interp(walked, (0, 1), track.edges[self.own : self.own + 2])))
        self.values, reach = self._solved()
        least = self._typical(track.structure.equations.assembly.typical_flexibility)
        self.size = max(reach, least, float(np.abs(self.values).max()))

    def line(self) -> Curves:
        track, points = self.track, self.track.rule.points
        edges, values = track.edges, np.where(track.backward[:, None], self.values[:, ::-1], self.values)
        if self.cut:
            own, edges = self.own, np.insert(edges, self.own + 1, self.cut)
            x = edges[own : own + 2, None] + np.diff(edges[own : own + 3])[:, None] * points
            weights = interpolation(track.rule, track.fraction(np.array(own), x))
            halves = weights @ self.values[own]
            before = int(track.backward[own])
            halves[before] += weights[before] @ self.jump
            values = np.concatenate([values[:own], halves, values[own + 1 :]])
        # A piece of no length is the far side of a jump, which only an end of the path lacks.
        kept = np.diff(edges) > 0
        kept[[0, -1]] = True
        powers = track.rule.powers(values[kept].T)[:, None, :, None]
        return Curves(np.zeros(kept.sum(), np.int64), edges[:-1][kept], edges[1:][kept], powers)

    def at_joint(self, structure: Structure, response: Response) -> Floats:
        """The effect in each column of a response, where it is a reaction or a node's displacement."""
        effect = self.effect
        if effect.subject == "node":
            return response.displacements[effect.index, effect.component]
        reactions = response.solution.reactions if effect.local else global_reactions(structure, response)
        return reactions[effect.index, effect.component]

    def _solved(self) -> tuple[Floats, float]:
        """The values, and the size beside which they may be mere rounding."""
        # The conjugate action has no solution if it strains something rigid or pushes on a mechanism.
        if not (self.effect.is_motion and self.track.model.options.allow_mechanisms):
            with suppress(Contradiction):
                return self._by_reciprocity()
        return self._by_unit_loads()

    def _by_reciprocity(self) -> tuple[Floats, float]:
        track = self.track
        parts = member_fields(respond(track.structure, self._conjugate_action()))
        states = [start_states(fields) for _, _, fields, _ in parts]
        values = track.sags(states)[..., 0]
        if self.cut:
            values[self.own] -= self.jump
        return values, track.travel(states)

    def _conjugate_action(self) -> Loading:
        effect, section, structure = self.effect, self.section, self.track.structure
        if section:
            values = np.zeros((1, 12))
            values[0, (effect.component + 6) % 12] = STATE_SIGNS[effect.component]
            batch, piece, t = np.array([section.batch]), np.array([section.piece]), np.array([section.t])
            return action_loading(structure, ("",), PointActions(np.array([0]), batch, piece, t, values))
        loading = structure.unloaded(1)
        if effect.subject == "node":
            structure.dofs.by_joint(loading.nodal)[effect.index, effect.component] = 1.0
        else:
            supports, row = structure.model.supports, effect.index
            axes = np.eye(6) if effect.local else both_triples(supports.axes[row])
            held = supports.fixed[row] | (supports.springs[row] > 0)
            loading.settlements[row, :, 0] = -axes[:, effect.component] * held
        return loading

    def _by_unit_loads(self) -> tuple[Floats, float]:
        section, parts, travel = self.section, [], 0.0
        for response, states in sweep(self.track):
            travel = max(travel, self.track.travel(states))
            if section:
                parts.append(section.row @ states[section.batch][section.piece])
            else:
                parts.append(self.at_joint(self.track.structure, response))
        return np.concatenate(parts).reshape(self.track.shape), self._typical(travel)

    def _typical(self, travel: float) -> float:
        """The size of the effect, where a unit load moves the structure by `travel`."""
        lever = self.track.model.typical_length if self.effect.is_rotational else 1.0
        return travel / lever if self.effect.is_motion else lever


def _sampled(track: Track, line: Curves, count: int, cut: list[float], noise: float) -> tuple[Floats, Floats]:
    """The ordinates at even points of each member, at the section, and on both sides of every jump."""
    breaks = np.unique(np.concatenate([track.edges, cut]))
    ends = track.edges[np.searchsorted(track.leg, np.arange(track.leg[-1] + 2))]
    even = (ends[:-1, None] + np.diff(ends)[:, None] * np.arange(count) / (count - 1)).ravel()
    close = _SAME_PLACE * breaks[-1]
    nearest = breaks[np.searchsorted(breaks, even - close)]
    listed = np.concatenate([np.where(np.abs(nearest - even) <= close, nearest, even), cut])
    x = np.union1d(listed, breaks)
    sides = np.column_stack([_values(line, x, after) for after in (False, True)])
    jump = np.abs(sides[:, 0] - sides[:, 1]) > _JUMP * noise
    place, side = np.nonzero(np.column_stack([jump, jump | np.isin(x, listed)]))
    values = sides[place, side]
    return x[place], above_noise(values, noise)


def _values(line: Curves, x: Floats, after: bool = True) -> Floats:
    return line.values(line.piece_at(np.zeros(len(x), np.int64), x, after), x)[0, :, 0]


def _check(ordinates: _InfluenceOrdinates, line: Curves, peaks: Floats) -> DirectCheck:
    """The check against static loads beside both extremes, and at one other place in case those are flat."""
    track, section, effect = ordinates.track, ordinates.section, ordinates.effect
    length = track.edges[-1]
    beside = _BESIDE * length
    x = np.clip(np.concatenate([peaks - beside, peaks + beside, [length / np.e]]), beside, length - beside)
    piece = track.piece_at(x)
    structure, response = direct_response(
        track, np.arange(len(x)), piece, track.fraction(piece, x), np.ones(len(x))
    )
    if section:
        along = response.diagrams()
        direct = along.at(np.array([effect.index]), section.at)[effect.component, 0]
    else:
        direct = ordinates.at_joint(structure, response)
    return compared(_values(line, x), direct, ordinates.size)
