"""One analysis of the structure during sizing, and what its forces say of other sizes."""

from collections.abc import Sequence

import numpy as np

from framecli.design.checker import MemberChecker
from framecli.design.members import SteelMembers
from framecli.design.sizing.groups import CatalogueSize, SectionGroup
from framecli.design.states import ForceBatch
from framecli.model.results.design import TIE
from framecli.model.sections.shapes import plastic_moduli

# A size whose ratio is beyond this under another size's forces will not pass under its own. The best
# stiffness takes a quarter off a beam's fixed-end moment, which would call for 4/3.
HOPELESS = 1.5


class SizingTrial:
    """The checked members of one analysis, with the forces of `strength`."""

    def __init__(self, checker: MemberChecker, batches: Sequence[ForceBatch]) -> None:
        self._checker, self._batches, self.model = checker, batches, checker.members.model
        self._ratios: dict[tuple[str, CatalogueSize], float] = {}
        self.utilisation = checker.utilisation()
        self.failing = np.zeros(len(self.utilisation), bool)  # a member that cannot be checked counts too
        self.failing[checker.members.steel] = ~(self.utilisation[checker.members.steel] <= 1 + TIE)

    def passes(self, group: SectionGroup) -> bool:
        return not self.failing[group.members].any()

    def strength_ratio(self, group: SectionGroup, size: CatalogueSize) -> float:
        """The ratio of a size under these forces, in the members that govern now; infinite if they could not
        be checked. Beyond `HOPELESS` it may be only a lower bound."""
        if (group.name, size) not in self._ratios:
            bound = self._plastic_ratio(group, size)
            self._ratios[group.name, size] = bound if bound > HOPELESS else self._checked_ratio(group, size)
        return self._ratios[group.name, size]

    def deflection_ratio(self, group: SectionGroup, size: CatalogueSize) -> float:
        """A guess, which takes the deflections to come of the group's own bending about z."""
        ratio = self._checker.worst.ratio("deflection")[group.members].max()
        if ratio <= 0:
            return 0.0
        present = next(own for own in self.model.sections if own.name == group.name)
        return float(ratio * present.properties.Iz / size.Iz)

    def _plastic_ratio(self, group: SectionGroup, size: CatalogueSize) -> float:
        """The greatest force over its plastic resistance, which no code exceeds and which costs little."""
        materials = (own.material.at_thickness(0.0) for own in self.model.sections if own.name == group.name)
        fy, whole = max(own.fy or np.inf for own in materials), ~self._checker.members.varies[group.members]
        about_z, about_y = plastic_moduli(group.shapes[size.name])
        sizes = {"tension": size.area, "compression": size.area, "bending_z": about_z, "bending_y": about_y}
        checks = self._checker.worst.checks
        return max(
            np.nan_to_num(checks[check].demand[group.members[whole]]).max(initial=0.0) / (fy * own)
            for check, own in sizes.items()
        )

    def _checked_ratio(self, group: SectionGroup, size: CatalogueSize) -> float:
        checks = self._checker.worst.checks.values()
        governing = sorted({int(group.members[own.ratio[group.members].argmax()]) for own in checks})
        sections = {
            k: group.resized(own, size) for k, own in enumerate(self.model.sections) if own.name == group.name
        }
        checker = MemberChecker(SteelMembers(self.model, sections, governing), self._checker.spans)
        for batch in self._batches if checker.members.indices else ():
            checker.add_strength(batch)
        return float(np.nan_to_num(checker.utilisation()[governing], nan=np.inf).max())
