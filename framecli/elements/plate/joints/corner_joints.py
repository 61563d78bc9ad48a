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
_COARSE = 1.1  # in footprints: a shorter side shows most of the give by itself
_DOUBT = 0.5  # of the give that is made up: a free corner has half as much again, and a held one half
_MATERIAL = 0.05  # of the member's end moment, as for any other error of a stated mesh


class CornerJoints:
    """The joints at the corners of walls whose members' end moments are in doubt."""

    def __init__(
        self, model: Model, sections: MemberSections, arms: Arms, axes: Floats, mesh: Surroundings
    ) -> None:
        """`axes` are those of the arms."""
        self._model, self._sections, self._arms, self._axes, self._mesh = model, sections, arms, axes, mesh
        self._doubts: dict[int, tuple[float, float]] = {}  # by member: the error, and the footprint's depth

    def note(self, sheet: Sheet, prints: dict[int, Footprint], give: float) -> None:
        """Judges the arms with these footprints, at a joint to which some `give` is added."""
        for arm, footprint in prints.items():
            stiffness = self._end_stiffness(arm, sheet.normal)
            error = _DOUBT * give * stiffness / (1 + give * stiffness)
            if error > _MATERIAL and self._at_a_coarse_corner(arm, sheet, footprint):
                self._doubts[int(self._arms.member[arm])] = error, footprint.depth

    def warnings(self) -> Iterator[Problem]:
        if self._doubts:
            worst_first = sorted(self._doubts, key=lambda member: -round(self._doubts[member][0], 6))
            error, depth = self._doubts[worst_first[0]]
            first, *others = (self._model.members.names[member] for member in worst_first)
            message = (
                f"member {first}{also(others)} frames into the corner of a wall whose mesh is too coarse to "
                f"show how that corner gives, so its end moment and its deflection may be about {error:.0%} "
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

    def _at_a_coarse_corner(self, arm: int, sheet: Sheet, footprint: Footprint) -> bool:
        """Whether the edge under a footprint ends close by, unsupported, in a side that is longer than it."""
        if not len(footprint.edge.cell):
            return False
        points, sides_at = np.unique(footprint.facing.ends, return_counts=True)
        coarse = np.isin(points, footprint.facing.ends[footprint.facing.lengths > _COARSE * footprint.depth])
        corners = points[(sides_at == 1) & coarse & ~self._mesh.supported(points, self._axes[arm, 0])]
        distances = np.abs(sheet.xy[np.isin(sheet.corners, corners)] - footprint.middle)
        return bool((distances < _AT_A_CORNER * footprint.depth).any())
