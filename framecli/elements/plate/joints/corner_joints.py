"""Members that frame into a wall at its corner, on a mesh that is too coarse to show how the corner gives.

What the mesh misses is made up as for a straight edge. That suits a corner with another shell for a
flange. But a bare corner gives more, and one that a rigid floor holds gives less.
"""

from collections.abc import Iterator

import numpy as np

from framecli.elements.plate.joints.arms import Arms
from framecli.elements.plate.joints.footprint import Footprint, Sheet
from framecli.elements.plate.joints.sections import MemberSections
from framecli.elements.plate.joints.surroundings import Surroundings
from framecli.elements.validity import also
from framecli.errors import Problem
from framecli.model.arrays import Floats
from framecli.model.model import Model

_AT_A_CORNER = 0.75  # in footprints from the middle of one; further off, the edge gives as a straight one
# These two are fitted to the worst of some beams on a bare corner, against fine meshes.
_FINE = 0.7  # in footprints: a side this short shows the corner's give by itself
_DOUBT = 0.6  # of the give that is made up: by how much it is out, on a side that is far longer
_MATERIAL = 0.05  # of the member's end moment, as for any other error of a stated mesh


class CornerJoints:
    """The joints at the corners of walls whose members' end moments are in doubt."""

    def __init__(
        self, model: Model, sections: MemberSections, arms: Arms, axes: Floats, mesh: Surroundings
    ) -> None:
        """`axes` are those of the arms."""
        self._model, self._sections, self._arms, self._axes, self._mesh = model, sections, arms, axes, mesh
        self._errors: dict[int, tuple[float, float]] = {}  # by member: the error, and the footprint's depth

    def note(self, sheet: Sheet, prints: dict[int, Footprint], give: float) -> None:
        """Judges the arms with these footprints, at a joint to which some `give` is added."""
        for arm, footprint in prints.items():
            error = _DOUBT * give * self._end_stiffness(arm, sheet.normal)
            if error > _MATERIAL and (error := error * self._coarseness(arm, sheet, footprint)) > _MATERIAL:
                self._errors[int(self._arms.member[arm])] = error, footprint.depth

    def warnings(self) -> Iterator[Problem]:
        if self._errors:
            worst_first = sorted(self._errors, key=lambda member: -round(self._errors[member][0], 6))
            error, depth = self._errors[worst_first[0]]
            first, *others = (self._model.members.names[member] for member in worst_first)
            message = (
                f"member {first}{also(others)} frames into the corner of a wall whose mesh is too coarse to "
                f"show how that corner gives, so its end moment and its deflection may be up to {error:.0%} "
                f"out; give the wall `mesh: {{size: {depth / 2:.2g}}}`"
            )
            yield Problem(message, self._model.locate("members", first))

    def _end_stiffness(self, arm: int, normal: Floats) -> float:
        """The 4 EI / L of an arm's member, for turning about a normal."""
        members, member = self._model.members, self._arms.member[arm]
        rigidities = self._arms.section(self._sections, arm).rigidities[2:]
        released = members.releases[member, int(self._arms.sense[arm] < 0), 4:6]
        rigidity = (rigidities * ~released) @ (self._axes[arm, 1:] @ normal) ** 2
        return float(4 * rigidity / self._model.geometry.length[member])

    def _coarseness(self, arm: int, sheet: Sheet, footprint: Footprint) -> float:
        """From 0 to 1, how coarse the side is in which the edge under a footprint ends, if it does so close
        by and unsupported."""
        if not len(footprint.edge.cell):
            return 0.0
        sides, depth = footprint.facing, footprint.depth
        points, sides_at = np.unique(sides.ends, return_counts=True)
        corners = points[(sides_at == 1) & ~self._mesh.supported(points, self._axes[arm, 0])]
        close = sheet.corners[np.abs(sheet.xy - footprint.middle) < _AT_A_CORNER * depth]
        lengths = sides.lengths[np.isin(sides.ends, np.intersect1d(corners, close)).any(axis=1)]
        return float((1 - _FINE * depth / lengths).max(initial=0.0))
