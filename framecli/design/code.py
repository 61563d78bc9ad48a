"""What a design code is given, and what it gives back.

Every number is an array, and they broadcast together; or it is a `Term`, for a written calculation. Axes are
the member's local ones, so z is the strong axis of an I section. Where a value does not apply, a formula may
divide by zero: the checks run with NumPy's warnings off.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import ClassVar, NamedTuple

import numpy as np

from framecli.design.formulas import Values
from framecli.design.sections import MemberRigidities, SteelSection
from framecli.design.strength_analysis import StrengthAnalysis


class ForcesAtSection(NamedTuple):
    """The forces that act together on a cross-section, signed as in the results, with rounding set to 0."""

    N: Values
    Vy: Values
    Vz: Values
    T: Values
    My: Values
    Mz: Values
    L: Values  # the member's length, on which a tube's buckling in shear depends
    B: Values  # the size of the bimoment, or a bound on it; this and phi are 0 unless they are notable
    phi: Values  # the member's twist

    @property
    def is_more_than_tension(self) -> Values:
        return (
            (self.N < 0) | (self.Vy != 0) | (self.Vz != 0) | (self.T != 0) | (self.My != 0) | (self.Mz != 0)
        )


class MomentDiagram(NamedTuple):
    """A moment at the ends and quarter points of a length, and its largest value there, with their signs.

    It is uniform, which is always safe, where its shape says nothing: for bounds such as a spectrum's, and in
    a member whose section varies.
    """

    start: Values
    quarter: Values
    middle: Values
    three_quarters: Values
    end: Values
    peak: Values


class Bay(NamedTuple):
    """A length of member between restraints, in one state, at a section where its stability may be worst.

    That is where Mz is largest if the member is prismatic and symmetric about z, and otherwise all along it.
    """

    N_c: Values  # the greatest compression in the whole member; 0 if there is none
    x_c: Values  # its position
    Mz: Values  # at the section, with its sign
    My: Values  # this and the next five are the largest sizes in the bay
    N_t: Values  # the tension
    Vy: Values
    Vz: Values
    T: Values
    B: Values
    phi: Values
    bows: Values  # 1 if the moments include those of the member's own P-delta, and otherwise 0
    L: Values  # the member's length
    L_b: Values  # the bay's, unless it is stated; 0 under a continuous restraint
    L_z: Values  # the buckling lengths, stated or by default; 0 for a mode that is prevented
    L_y: Values
    L_T: Values
    Mcr: Values  # stated, or else by eigenvalue if the code asks for that; infinite if it cannot buckle
    Cb: Values  # as stated; 1 with a free end or a stated L_b; or else 0
    least: MemberRigidities  # along the member
    whole_z: MomentDiagram  # Mz over the whole member
    about_z: MomentDiagram  # Mz and My over the bay
    about_y: MomentDiagram


class Ratio(NamedTuple):
    """The outcome of one clause. A check takes the worst of its clauses."""

    check: str  # one of `CHECKS`
    clause: str
    value: Values
    demand: Values = float("nan")
    resistance: Values = float("nan")
    section_class: Values = 0  # counts from 1 through the code's `classes`; 0 where the class plays no part
    at: Values = float("nan")  # where the demand is, if not at the section


def only_where(applies: Values, ratio: Values) -> Values:
    """The ratio of a clause that does not apply everywhere. Elsewhere it is negative, and is passed over."""
    return np.where(applies, ratio, -1.0)


class Remark(NamedTuple):
    """Something to be said of the members for which `where` holds anywhere. It must not depend on Mcr."""

    text: str
    where: Values = True
    objects: bool = False  # they cannot be checked; otherwise it names a safe method that stands in


ClauseOutcome = Ratio | Remark


def unclassified_remark(section: SteelSection, forces: ForcesAtSection, table: str) -> Remark:
    """The objection to anything but tension on a section that a code's table cannot classify."""
    reason = f"its shape is outside {table}" if section.kind else "its section has no `shape` to classify"
    return Remark(f"{reason}, so only tension can be checked", forces.is_more_than_tension, objects=True)


class DesignCode(ABC):
    """A code's rules for steel members. Its arguments are the code's own keys of the `design` block."""

    classes: ClassVar[tuple[int | str, ...]]  # of cross-sections, from the stockiest
    uses_critical_moment: ClassVar[bool]  # and then no ratio may grow with Mcr

    @abstractmethod
    def basis(self) -> str:
        """The edition and the settings, for reports."""

    @abstractmethod
    def section_checks(self, section: SteelSection, forces: ForcesAtSection) -> Iterable[ClauseOutcome]:
        """The resistance of cross-sections. What acts and gets no ratio must get a remark that `objects`."""

    @abstractmethod
    def member_checks(self, section: SteelSection, bay: Bay) -> Iterable[ClauseOutcome]:
        """The stability of members."""

    @abstractmethod
    def analysis_warnings(self, analysis: StrengthAnalysis) -> Iterable[str]:
        """Where the forces are not those that the code asks for, as when a frame sways in first order."""
