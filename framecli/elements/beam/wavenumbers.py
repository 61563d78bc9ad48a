"""The p-refinement of members (Szabó and Babuška, 1991), set by the wavenumbers that they will carry.

A wave that turns through k radians over a cell differs from its Legendre series of degree p by about
2 (k/4)^(p+1) / (p+1)!. So a bound on the wavenumber gives the degree, and a cell that would need more than
MOST_DEGREE is broken up.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from math import factorial

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.cells import Cells
from framecli.elements.beam.coarsening import affordable_cells
from framecli.elements.beam.layout import BeamLayout, among
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints, interval_at, ranges

MOST_DEGREE = 12
AXIAL, TWIST, BENDING, LAYER = range(4)  # kinds of wave; a LAYER dies away from the ends, as in tension
ANY_WAVE = 1e-12  # over the whole model: enough to be given the lowest shapes
_KIND_OF_COMPONENT = [AXIAL, BENDING, BENDING, TWIST, BENDING, BENDING]
_GROWTH = 2.5  # in one step: an eigenvalue that is not yet resolved is estimated far too high
_SMOOTH_EXTRA, _UNEVEN_EXTRA = 4, 2  # degrees, for shapes that are not plain waves
_SAME_PLACE = 1e-9  # of a span
_FIRST_LAYER = 0.6  # of the widest wave that a cell can hold: what the first cell in a layer is given
_GRADED = 0.45  # of a cell: how far in the grading goes, so that those from its two ends do not meet
_SAMPLES = np.array([[0.0], [0.37], [0.81]])  # of a member: uneven, lest an arc's symmetry hide an axis
_LEAST_CELL = 1e-5  # of a cell: a break nearer than this to another adds nothing
_NEAR_CRIMPING = 1e-4  # of G As: waves are resolved up to a compression this close to it
_UNIFORM = 1e-4  # of a field: one that varies by less over a cell needs no further degrees
_ROUNDING = 1e-9  # in a direction cosine, or a count of cells
_LAST_DIGITS = 1e-12  # a wave that was rounded up to a degree's reach must not pass for a shorter one


def wavenumbers(batch: BeamBatch, axial: Floats, inertia: Floats | None = None) -> Floats:
    """Bounds (4, pieces) on the wavenumbers. `axial` (any number, pieces) holds the axial forces that may
    occur, and `inertia` (points, 6, pieces) is mass times omega squared."""
    compliance = batch.line.compliance.direct.max(axis=0) * moving_along(batch)
    inertia = np.zeros_like(compliance) if inertia is None else inertia.max(axis=0)
    bending, shear, least = compliance[[5, 4]], compliance[[1, 2]], axial.min(axis=0)
    push, pull = np.maximum(-least, 0.0), np.maximum(axial.max(axis=0), 0.0)
    # Shear shortens the waves without limit as the compression nears G As.
    left = np.maximum(1 - push * shear, _NEAR_CRIMPING)
    flexural = np.sqrt(inertia[1] * bending / left)
    string = np.divide(inertia[1], least, out=np.full(len(least), np.inf), where=least > 0)
    others = (push * bending + inertia[1] * shear + inertia[[5, 4]] * bending) / left
    squares = [
        inertia[0] * compliance[0],
        inertia[3] * compliance[3],
        (np.minimum(flexural, string) + others).max(axis=0),
        (flexural + pull * bending / (1 + pull * shear)).max(axis=0),
    ]
    return np.sqrt(squares)


@immutable
class ShapePlan:
    """Members of one batch that are described alike."""

    members: Ints
    spans: Ints  # of the batch
    layout: BeamLayout
    cells: Cells
    degrees: tuple[int, ...]  # of the imposed strain, for each local component; -1 for none
    moving: tuple[bool, ...]  # for each local component
    points: int
    values: int  # in a field of all the shapes of one span


class PRefinement:
    """The waves that one batch can hold, in radians a cell. It only ever grows."""

    def __init__(
        self,
        batch: BeamBatch,
        tolerance: float,
        fields: Sequence[Floats],
        marked: Bools | None = None,
        extra: int = 0,
    ) -> None:
        """`fields` (points, pieces) and `marked` are what else than the section shapes the waves, as for
        `smooth_cells`. `extra` raises every degree."""
        self.batch, line = batch, batch.line
        self._cells = affordable_cells(line, fields, marked)
        self._first = np.flatnonzero(np.diff(self._cells.of(line.pieces.span, line.pieces.start), prepend=-1))
        orders = range(1, MOST_DEGREE + 2)
        self._reach = 4 * np.array([(tolerance / 2 * factorial(n)) ** (1 / n) for n in orders])
        smooth = bool(line.curvature is not None or line.foundation is not None or batch.profile.tapers)
        uneven = np.any([self._varies(field) for field in fields], axis=0)
        self._extra = extra + (_SMOOTH_EXTRA if smooth else _UNEVEN_EXTRA * (uneven | batch.warps))
        self._spare_points = 4 + extra + 4 * smooth
        self._held = np.zeros((4, len(self._cells)))
        self._breaks: list[complex] = []  # further ones, each as its cell + 1j * how far along that it is

    def raise_to(
        self, wavenumbers: Floats, least: Floats | float = 0.0, most: Floats | float = np.inf
    ) -> bool:
        """A step towards holding these waves, and whether one was needed. The limits are radians a cell."""
        wanted = np.clip(self._by_cell(wavenumbers) * (self._cells.end - self._cells.start), least, most)
        short, widest = wanted > self._held, self._reach[-1]
        target = np.minimum(wanted, np.maximum(_GROWTH * self._held, widest))
        rounded = np.where(
            target > widest, np.ceil(target / widest) * widest, self._reach[self._degree(target)]
        )
        self._held = np.where(short, np.maximum(rounded, target), self._held)
        return bool(short.any())

    def resolve(self, breaks: Mapping[int, Floats]) -> None:
        """Gives some members the highest degree in bending, and breaks at these fractions of their length."""
        cells, batch = self._cells, self.batch
        for member, fractions in breaks.items():
            for cell in np.flatnonzero(batch.spans.member[cells.span] == member).tolist():
                self._held[BENDING, cell] = max(self._held[BENDING, cell], self._reach[-1])
                at = fractions * batch.model.geometry.length[member]
                along = (at - cells.start[cell]) / (cells.end[cell] - cells.start[cell])
                self._breaks += (cell + 1j * along[(along > 0) & (along < 1 - _LEAST_CELL)]).tolist()

    def plans(self, most_values: int) -> Iterator[ShapePlan]:
        """The members in groups small enough for their fields to hold about `most_values` numbers."""
        batch, (cells, kinds), moving = self.batch, self._subdivided(), moving_components(self.batch)
        layout, cells = _broken_at(batch.layout, cells)
        first_span = np.searchsorted(batch.spans.member, batch.members)
        deforms = np.logical_or.reduceat(
            batch.line.compliance.direct.any(axis=0), batch.spans.pieces[first_span, 0], 1
        )
        degrees = np.maximum.reduceat(kinds, np.searchsorted(self._cells.span, first_span), axis=1)
        degrees = np.where(moving & deforms.T, degrees[_KIND_OF_COMPONENT].T, -1)
        cell_counts, piece_counts = (
            np.maximum.reduceat(np.bincount(t.span), first_span) for t in (cells, layout.pieces)
        )
        for alike in _alike(np.column_stack([degrees, moving, cell_counts, np.ceil(np.log2(piece_counts))])):
            own, moves = tuple(degrees[alike[0]].tolist()), tuple(moving[alike[0]].tolist())
            points = max(len(batch.line.rule.points), max(own) + self._spare_points)
            shapes = 15 + cell_counts[alike[0]] * (sum(own) + 6)
            values = int(6 * points * piece_counts[alike].max() * shapes)
            groups = min(len(alike), 1 + len(alike) * values // most_values)
            for members in np.array_split(batch.members[alike], groups):
                spans = np.flatnonzero(among(members, batch.spans.member))
                yield ShapePlan(members, spans, *_only(layout, cells, spans), own, moves, points, values)

    def _by_cell(self, values: Floats) -> Floats:
        return np.maximum.reduceat(values, self._first, axis=-1)

    def _varies(self, field: Floats) -> Bools:
        high, low = self._by_cell(field.max(axis=0)), -self._by_cell(-field.min(axis=0))
        return high - low > _UNIFORM * np.maximum(high, -low)

    def _degree(self, radians: Floats) -> Ints:
        return np.minimum(np.searchsorted(self._reach, radians * (1 - _LAST_DIGITS)), MOST_DEGREE)

    def _subdivided(self) -> tuple[Cells, Ints]:
        """The cells once broken up, and the degrees (3, cells as they were) of the kinds of wave."""
        cells, line, widest, layer = self._cells, self.batch.line, self._reach[-1], self._held[LAYER]
        radians, length = self._held[:LAYER].copy(), cells.end - cells.start
        # An arc passes each kind of wave on to the others, and adds its own turn.
        if line.curvature is not None:
            turn = np.linalg.norm(line.curvature[self._first], axis=1) * length
            radians[:] = (radians.max(axis=0) + 2 * turn) * self._held.any(axis=0)
        parts = np.maximum(np.ceil(radians.max(axis=0) / widest - _ROUNDING), 1).astype(np.int64)
        step, parent = ranges(np.zeros_like(parts), parts)
        # Cells double in length away from each end, starting at the width of the layer.
        width = _FIRST_LAYER * widest / np.maximum(layer, _FIRST_LAYER * widest)
        doublings = np.ceil(np.log2(_GRADED / (width * parts)).clip(0.1)) * (layer > widest * parts)
        power, graded = ranges(np.zeros_like(parts), doublings.astype(np.int64))
        edge = width[graded] * 2.0**power
        places = np.unique(
            np.hstack([parent + 1j * step / parts[parent], graded + 1j * edge, graded + 1j * (1 - edge)])
        )
        places = np.union1d(places, [at for at in self._breaks if np.abs(places - at).min() > _LEAST_CELL])
        parent = places.real.astype(np.int64)
        start = cells.start[parent] + length[parent] * places.imag
        end = np.where(np.append(np.diff(parent) > 0, True), cells.end[parent], np.roll(start, -1))

        layered = [TWIST, BENDING] if self.batch.warps else [BENDING]
        radians[layered if line.curvature is None else slice(None)] = np.maximum(radians[BENDING], layer)
        degree = self._degree(radians / parts) + self._extra
        degree[BENDING] = np.maximum(degree[BENDING], 1)
        return Cells(cells.span[parent], start, end), np.where(radians > 0, degree, -1)


def moving_components(batch: BeamBatch) -> Bools:
    """Marks the local components (members, 6) that a member may deform in. Where `options.dofs` makes a
    plane model of a space one, the members must stay in that plane between their nodes too."""
    model = batch.model
    kept = np.isin(np.arange(6), model.freedoms)
    moving = np.tile(np.isin(np.arange(6), model.type.local), (len(batch.members), 1))
    if model.freedoms == model.type.freedoms:
        return moving
    place = model.geometry.length[batch.members] * _SAMPLES
    aligned = np.abs(model.geometry.axes_at(batch.members, place)).max(axis=0) > _ROUNDING
    moved = np.hstack([aligned[..., kept[:3]].any(axis=2), aligned[..., kept[3:]].any(axis=2)])
    return moving & (moved | moved[:, [0, 5, 4, 3, 2, 1]])


def moving_along(batch: BeamBatch) -> Bools:
    """The `moving_components` (6, pieces) of each piece."""
    return moving_components(batch)[np.searchsorted(batch.members, batch.line.pieces.member)].T


def _alike(keys: Floats) -> list[Ints]:
    """The rows that share each key, ascending."""
    order = np.lexsort(keys.T)
    return np.split(order, np.flatnonzero(np.diff(keys[order], axis=0).any(axis=1)) + 1)


def _broken_at(layout: BeamLayout, cells: Cells) -> tuple[BeamLayout, Cells]:
    """The layout with a piece starting wherever a cell does. A cell within rounding of one moves to it."""
    pieces, spans = layout.pieces, layout.spans
    near = _SAME_PLACE * (spans.end - spans.start)[cells.span]
    host = interval_at(pieces.span, pieces.start, cells.span, cells.start + near)
    inside = cells.start - pieces.start[host] > near
    cells = replace(cells, start=np.where(inside, cells.start, np.minimum(cells.start, pieces.start[host])))
    parent = np.insert(np.arange(len(pieces)), host[inside] + 1, host[inside])
    start = np.insert(pieces.start, host[inside] + 1, cells.start[inside])
    end = np.insert(pieces.end, host[inside], cells.start[inside])

    def outer(pairs: Ints) -> Ints:
        first, last = np.searchsorted(parent, pairs[:, 0]), np.searchsorted(parent, pairs[:, 1], "right") - 1
        return np.column_stack([first, last])

    spans = replace(spans, pieces=outer(spans.pieces), faces=outer(spans.faces))
    return replace(layout, pieces=replace(pieces.take(parent), start=start, end=end), spans=spans), cells


def _only(layout: BeamLayout, cells: Cells, spans: Ints) -> tuple[BeamLayout, Cells]:
    rows, kept = np.flatnonzero(among(spans, layout.pieces.span)), layout.spans.take(spans)
    pieces, cells = layout.pieces.take(rows), cells.take(among(spans, cells.span))
    kept = replace(kept, pieces=np.searchsorted(rows, kept.pieces), faces=np.searchsorted(rows, kept.faces))
    pieces = replace(pieces, span=np.searchsorted(spans, pieces.span))
    cells = replace(cells, span=np.searchsorted(spans, cells.span))
    return replace(layout, pieces=pieces, spans=kept), cells
