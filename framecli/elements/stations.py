"""Results at evenly spaced points of each member, and on both sides of every jump."""

from collections.abc import Sequence

import numpy as np

from framecli.model.arrays import Bools, Floats, above_noise, place_keys
from framecli.model.diagrams import Curves
from framecli.model.kinds import SECTION_ROTATIONS

Stations = dict[str, Floats]
_SAME_PLACE = 1e-9  # of a member's length
# Times the noise: the least value that is shown, and the least step that is surely a jump.
_LEAST_VALUE, _LEAST_JUMP = 0.1, 100


def stations(
    curves: Curves, count: int, names: Sequence[str], noise: Floats, kinked: Bools | None = None
) -> list[dict[int, Stations]]:
    """The stations of each case, by member. `names` are the components', and `noise` is (components, cases).

    `kinked` (pieces, cases) marks the pieces that start with an imposed kink. Any other jump of a rotation
    alone adds no station, because recorded results know stations by their places in the lists.
    """
    first = curves.first_pieces
    length = np.maximum.reduceat(curves.end, first)
    member = np.repeat(curves.members, count)
    position = (length[:, None] * np.arange(count) / (count - 1)).ravel()
    piece = curves.piece_at(member, position)
    # A station that rounding puts beside a break is on it.
    for edge in (curves.start[piece], curves.end[piece]):
        position = np.where(np.abs(position - edge) <= _SAME_PLACE * np.repeat(length, count), edge, position)
    even = place_keys(member, position)
    places = np.union1d(even, place_keys(curves.member, curves.start))
    member, position, is_even = places.real.astype(np.int64), places.imag, np.isin(places, even)

    before, after = (curves.piece_at(member, position, side) for side in (False, True))
    sides = [curves.values(before, position), curves.values(after, position)]
    noise = noise[:, None]
    values = np.stack(sides, axis=2)
    values = above_noise(values, _LEAST_VALUE * noise[:, None])
    steps = np.abs(values[:, :, 0] - values[:, :, 1]) > _LEAST_JUMP * noise
    jumps = steps[~np.isin(names, SECTION_ROTATIONS)].max(axis=0)
    if kinked is not None:
        passed = kinked.cumsum(axis=0)
        jumps |= steps.any(axis=0) & (passed[after] > passed[before])
    found = []
    for case, jump in enumerate(jumps.T):
        place, side = np.nonzero(np.column_stack([jump, jump | is_even]))
        rows = np.vstack([position[place], values[:, place, side, case]])
        parts = np.split(rows, np.flatnonzero(np.diff(member[place])) + 1, axis=1)
        by_member = zip(curves.members.tolist(), parts, strict=True)
        found.append({m: dict(zip(("x", *names), part, strict=True)) for m, part in by_member})
    return found
