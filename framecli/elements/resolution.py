"""How finely each member must be described for the waves that it will carry.

A wave that turns through k radians over a piece differs from its Legendre series of degree p by about
2 (k/4)^(p+1) / (p+1)!. So a bound on the wavenumber gives the degree, and a piece that would need more
than MOST_DEGREE is broken up.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import factorial

import numpy as np

from framecli.elements.beams import Beams
from framecli.elements.layout import Layout, among
from framecli.model.arrays import Bools, Floats, Ints, ranges

MOST_DEGREE = 12
AXIAL, TWIST, BENDING, LAYER = range(4)  # kinds of wave; a LAYER dies away from the ends, as in tension
_GROWTH = 2.5  # in one step: the estimate of a root that is not yet resolved is far too high
_SMOOTH_EXTRA, _UNEVEN_EXTRA = 4, 2  # degrees, for shapes that are not plain waves


def waves(batch: Beams, inertia: Floats, axial: Floats) -> Floats:
    """(4, pieces): bounds in radians a piece. `inertia` (points, 6, pieces) is mass times omega squared, and
    `axial` (any number, pieces) the axial forces that may occur."""
    compliance, inertia = batch.line.compliance.direct.max(axis=0), inertia.max(axis=0)
    bending, shear = compliance[[5, 4]], compliance[[1, 2]]
    least = axial.min(axis=0)
    push, pull = np.maximum(-least, 0.0), np.maximum(axial.max(axis=0), 0.0)
    # Shear shortens the waves without limit as the thrust nears G As.
    left = np.maximum(1 - push * shear, 1e-4)
    flexural = np.sqrt(inertia[1] * bending / left)
    taut = np.minimum(
        flexural, np.divide(inertia[1], least, out=np.full(len(least), np.inf), where=least > 0)
    )
    squares = [
        inertia[0] * compliance[0],
        inertia[3] * compliance[3],
        (taut + (push * bending + inertia[1] * shear + inertia[[5, 4]] * bending) / left).max(axis=0),
        (flexural + pull * bending / (1 + pull * shear)).max(axis=0),
    ]
    found = np.sqrt(squares) * batch.line.length
    if batch.line.curvature is not None:
        found[:LAYER] = np.maximum(found[:LAYER].max(axis=0), np.minimum(found[LAYER], 8.0))
    return found


@dataclass(frozen=True, eq=False)
class Plan:
    """Members of one batch that are described alike."""

    members: Ints
    spans: Ints  # of the batch
    layout: Layout
    degrees: tuple[int, ...]  # of the imposed strain, for each local component; -1 for none
    points: int
    values: int  # in a field of all the shapes of one span
    moving: tuple[bool, ...]  # for each local component


class Resolution:
    """The waves that one batch can hold. It only ever grows."""

    def __init__(self, batch: Beams, tolerance: float, uneven: Bools, extra: int = 0) -> None:
        """`uneven` marks the pieces along which the mass or the axial force varies."""
        self.batch, line = batch, batch.line
        orders = np.arange(1, MOST_DEGREE + 2)
        self._reach = 4 * np.array([(tolerance / 2 * factorial(n)) ** (1 / n) for n in orders])
        self._smooth = bool(line.curvature is not None or line.bed is not None or batch.profile.tapers)
        self._extra = extra + (_SMOOTH_EXTRA if self._smooth else _UNEVEN_EXTRA * uneven)
        self._spare_points = 4 + extra + 6 * self._smooth
        self.held = np.zeros((4, len(line.pieces)))

    def raise_to(self, wanted: Floats) -> bool:
        """Whether it had to grow. One call may not get all the way."""
        short = wanted > self.held
        widest = self._reach[-1]
        target = np.minimum(wanted, np.maximum(_GROWTH * self.held, widest))
        rounded = np.where(
            target > widest, np.ceil(target / widest) * widest, self._reach[self._degree(target)]
        )
        self.held = np.where(short, rounded, self.held)
        return bool(short.any())

    def plans(self, most_values: int) -> Iterator[Plan]:
        """In groups small enough for their fields to hold about `most_values` numbers."""
        batch, pieces = self.batch, self.batch.line.pieces
        parent, fraction, degree = self._subdivided()
        kinds = np.maximum.reduceat(degree, np.searchsorted(pieces.member, batch.members), axis=1)
        moving = moving_components(batch)
        degrees = np.where(moving, kinds[[AXIAL, BENDING, BENDING, TWIST, BENDING, BENDING]].T, -1)
        first_span = np.searchsorted(batch.spans.member, batch.members)
        deforms = (batch.line.compliance.direct > 0).any(axis=0)
        degrees[~np.logical_or.reduceat(deforms, batch.spans.pieces[first_span, 0], axis=1).T] = -1
        counts = np.maximum.reduceat(np.bincount(pieces.span[parent]), first_span)
        keys = np.column_stack([degrees, moving, counts])
        order = np.lexsort(keys.T)
        for alike in np.split(order, np.flatnonzero(np.diff(keys[order], axis=0).any(axis=1)) + 1):
            own, count = tuple(degrees[alike[0]].tolist()), int(counts[alike[0]])
            points = max(len(batch.line.rule.points), max(own) + self._spare_points)
            values = 6 * points * count * (15 + count * (sum(own) + 6))
            for members in np.array_split(
                batch.members[alike], min(len(alike), 1 + len(alike) * values // most_values)
            ):
                spans = np.flatnonzero(among(members, batch.spans.member))
                here = among(members, pieces.member[parent])
                layout = _refined(batch.layout, spans, parent[here], fraction[here])
                yield Plan(members, spans, layout, own, points, values, tuple(moving[alike[0]].tolist()))

    def _degree(self, radians: Floats) -> Ints:
        return np.minimum(np.searchsorted(self._reach, radians * (1 - 1e-12)), MOST_DEGREE)

    def _subdivided(self) -> tuple[Ints, Floats, Ints]:
        """For each new piece its parent and the fraction of that at which it starts; and the degrees (3, pieces)."""
        held, widest = self.held, self._reach[-1]
        parts = np.maximum(np.ceil(held[:LAYER].max(axis=0) / widest - 1e-9), 1).astype(np.int64)
        step, parent = ranges(np.zeros_like(parts), parts)
        # Pieces double in length away from each end, starting at the width of the layer.
        width = 0.6 * widest / np.maximum(held[LAYER], 0.6 * widest)
        doublings = np.where(
            held[LAYER] > widest * parts, np.ceil(np.log2(0.45 / (width * parts)).clip(0.1)), 0
        )
        power, graded = ranges(np.zeros_like(parts), doublings.astype(np.int64))
        edge = width[graded] * 2.0**power
        places = np.unique(
            np.concatenate([parent + 1j * step / parts[parent], graded + 1j * edge, graded + 1j * (1 - edge)])
        )

        radians = held[:LAYER].copy()
        radians[BENDING] = np.maximum(held[BENDING], held[LAYER])
        degree = self._degree(radians / parts) + self._extra
        degree[BENDING] = np.maximum(degree[BENDING], 1)
        return places.real.astype(np.int64), places.imag, np.where(radians > 0, degree, -1)


def moving_components(batch: Beams) -> Bools:
    """(members, 6): the local components that the model lets a member deform in. Where `options.dofs` makes a
    plane model of a space one, the members must stay in that plane between their nodes too."""
    model = batch.model
    kept = np.isin(np.arange(6), model.freedoms)
    moving = np.tile(np.isin(np.arange(6), model.type.local), (len(batch.members), 1))
    if model.freedoms == model.type.freedoms:
        return moving
    place = model.geometry.length[batch.members] * np.array([[0.0], [0.37], [0.81]])
    aligned = (np.abs(model.geometry.axes_at(batch.members, place)) > 1e-9).any(axis=0)
    moved = np.hstack([aligned[..., kept[:3]].any(axis=2), aligned[..., kept[3:]].any(axis=2)])
    return moving & (moved | moved[:, [0, 5, 4, 3, 2, 1]])


def _refined(layout: Layout, spans: Ints, parent: Ints, fraction: Floats) -> Layout:
    """Some spans of a layout, with their pieces broken up."""
    old, kept = layout.pieces.take(parent), layout.spans.take(spans)
    start = old.start + (old.end - old.start) * fraction
    end = np.where(np.append(np.diff(parent) > 0, True), old.end, np.roll(start, -1))

    def outer(pairs: Ints) -> Ints:
        return np.column_stack(
            [np.searchsorted(parent, pairs[:, 0]), np.searchsorted(parent, pairs[:, 1], "right") - 1]
        )

    return replace(
        layout,
        pieces=replace(old, span=np.searchsorted(spans, old.span), start=start, end=end),
        spans=replace(kept, pieces=outer(kept.pieces), faces=outer(kept.faces)),
    )
