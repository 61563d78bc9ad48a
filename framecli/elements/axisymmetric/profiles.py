"""Results along the meridians, with the signs of the results document."""

from collections.abc import Sequence

import numpy as np

from framecli.elements.axisymmetric.collocation import extrapolation
from framecli.elements.axisymmetric.rings import Rings
from framecli.elements.quadrature import transform
from framecli.elements.stations import Stations, stations
from framecli.model.arrays import Bools, Floats
from framecli.model.diagrams import RING_COMPONENTS, Curves
from framecli.model.extremes import extremes
from framecli.model.results import Quantity

ALONG: dict[str, Quantity] = {
    "N": "line_force",
    "Vy": "line_force",
    "Mz": "line_moment",
    "Nh": "line_force",
    "Mh": "line_moment",
    "dx": "displacement",
    "dy": "displacement",
}
_LISTED = [RING_COMPONENTS.index(name) for name in ALONG]
_BY_A_POLE = 0.99  # of a member's length: an extreme beyond this that ties with the pole's is the pole's
NOISE = 1e-10  # of the largest value of its kind in the case


class Profiles:
    """The components of ALONG, whose `values` are (components, points, pieces, columns)."""

    def __init__(self, rings: Rings, stressed: Bools) -> None:
        """The columns that are not `stressed` have forces that are only rounding."""
        self.rings, self.strips, wall, forces = rings, rings.strips, rings.strips.wall, rings.resultants
        actions = np.stack([forces.N, -forces.Q, forces.M, forces.Nh, forces.Mh])
        self._settle_poles(actions, rings.axis_forces)
        actions *= stressed
        self.values = np.concatenate([actions, wall.local(*rings.states[:2])])

        size, thickness = self.strips.model.size, wall.thickness.max()
        peak = np.abs(self.values).max(axis=(1, 2))
        strain = np.abs(rings.loads.stretch) + np.abs(rings.loads.bend) * wall.thickness
        # Free thermal strain leaves rounding in proportion to the force that would prevent it.
        force = np.max(
            [*peak[[0, 1, 3]], *peak[[2, 4]] / size, (wall.membrane * strain).max(axis=(0, 1)) / 100], axis=0
        )
        moment = np.max([*peak[[2, 4]], force * thickness], axis=0)
        travel = np.max([*peak[5:], np.abs(rings.states[2]).max(axis=(0, 1)) * thickness], axis=0)
        self.noise = NOISE * np.array([force, force, moment, force, moment, travel, travel])

    @property
    def curves(self) -> Curves:
        """The RING_COMPONENTS as polynomials."""
        return self._fitted(_among_all(self.values))

    def extremes(self, values: Sequence[Floats] | Floats, noise: Floats) -> Floats:
        """The extremes (columns, members, components, EXTREMES) of fields like `values`."""
        fields, layout = np.array(values), self.strips.layout
        found = extremes(self._fitted(fields), noise)
        # The short pieces before a pole tie with it, and would otherwise take its place.
        for piece in layout.outer_pieces[layout.on_axis[:, 1], 1]:
            peak, at = (found[layout.member[piece], :, part::2] for part in (0, 1))
            ties = np.abs(peak - fields[:, -1, piece, None]) <= noise[:, None]
            at[ties & (at > _BY_A_POLE * layout.end[piece])] = layout.end[piece]
        found[:, :, ::2] = cleaned(found[:, :, ::2], noise[:, None])
        return np.moveaxis(found, -1, 0)

    def stations(self, count: int) -> list[dict[str, Stations]]:
        names = self.strips.model.members.names
        curves = self._fitted(np.concatenate([self.values, self.rings.states[2:3]]))
        noise = np.vstack([self.noise, self.noise[-1] / self.strips.model.size])
        found = stations(curves, count, (*ALONG, "rz"), noise)
        return [{names[member]: along for member, along in case.items()} for case in found]

    def _fitted(self, values: Floats) -> Curves:
        strips = self.strips
        return Curves(*strips.layout.pieces, strips.rule.powers(values.swapaxes(0, 1)))

    def _settle_poles(self, actions: Floats, axis_forces: Floats) -> None:
        """Sets the forces on the axis to their limits. Round a point force, they level off instead."""
        layout = self.strips.layout
        for span, end in np.argwhere(layout.on_axis):
            piece, loaded = layout.outer_pieces[span, end], axis_forces[span, end] != 0
            actions[:, -end, piece] = transform(extrapolation(), actions[:, :, piece].swapaxes(0, 1))[end]
            near = np.flatnonzero(layout.blurred & (layout.span == span))
            rim = actions[:, end - 1, near[end - 1]][:, None, None]
            actions[:, :, near] = np.where(loaded, rim, actions[:, :, near])


def cleaned(values: Floats, noise: Floats) -> Floats:
    return np.where(np.abs(values) <= noise / 10, 0.0, values)


def _among_all(listed: Floats) -> Floats:
    values = np.zeros((len(RING_COMPONENTS), *listed.shape[1:]))
    values[_LISTED] = listed
    return values
