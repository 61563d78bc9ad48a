"""The solved state of a family's elements, what it is found from, and the results that it gives."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from framecli.elements.balance import Balance
from framecli.elements.block import ElementMatrices
from framecli.elements.mesh_errors import MeshErrors
from framecli.elements.refinement import ElementPrestress
from framecli.elements.stations import Stations
from framecli.errors import Problem
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.cuts import SectionCut
from framecli.model.diagrams import Curves
from framecli.model.model import Model
from framecli.model.multi_case import MultiCaseLists, MultiCaseTable
from framecli.model.shell_results import ShellFields
from framecli.model.springs import SpringPlace

RequestedTables = dict[str, MultiCaseTable | MultiCaseLists]
Tables = dict[str, MultiCaseTable]  # keyed as in the results document


@immutable
class FamilySolution:
    """A family's share of the solution of the equations."""

    displacements: Floats  # (freedoms, columns)
    basic_forces: list[Floats]  # (elements, r, columns) for each of its blocks
    joint_forces: Callable[[int], Floats]  # B^T q of one of its blocks: (freedoms, columns)
    compatibility: Callable[[int, Ints], sparse.csr_array]  # some rows of B of one of its blocks
    load_size: Floats  # (columns,): the magnitudes of all the loads added up, as a force
    restrained: Floats  # (columns,): the largest force with the joints held; it sets the size of rounding


class MatrixForces(NamedTuple):
    """A mass or a geometric stiffness on the joints' freedoms, and the motion that it multiplies."""

    matrices: Sequence[ElementMatrices] = ()
    motion: Floats = np.zeros((0, 0))  # (freedoms, columns)


@immutable
class FurtherForces:
    """What a family's elements carry beside their loads, which a free body of a part of one must include."""

    inertia: MatrixForces = MatrixForces()
    geometric: MatrixForces = MatrixForces()
    # Makes those between the joints into loads of a state, where they are not so already.
    as_loads: "Callable[[ElementState], ElementState] | None" = None


@immutable
class JointResults:
    """What the joints do, as a family's tables may need it."""

    displacements: Floats  # (joints, 6, columns)
    undetermined: Bools  # (joints, 6): the freedoms that nothing stiffens
    reactions: Floats  # (supports, 6, columns), in global axes
    support_reactions: Floats  # the same in the supports' axes
    force: Floats  # (columns,): the largest in the structure

    def reaction_rows(self, model: Model) -> dict[str, tuple[Ints, Floats]]:
        """The supports in each table of reactions, and their values."""
        named, skew = np.arange(model.named_supports), np.flatnonzero(model.supports.skew)
        tables = {"reactions": (named, self.reactions[named])}
        return tables | ({"support_reactions": (skew, self.support_reactions[skew])} if len(skew) else {})


@immutable
class ElementResults:
    """All that a family reports. A table replaces the joints' own of the same key."""

    tables: Tables
    stations: Sequence[Mapping[str, Stations]] | None = None  # for each column, by element
    surfaces: Callable[[int], ShellFields] | None = None  # the fields of one column, for contours


class ElementState(ABC):
    """The forces and deformations of a family's elements, from which its results are recovered."""

    @property
    @abstractmethod
    def largest_force(self) -> Floats:
        """The largest force in each column, with moments counted as forces."""

    @abstractmethod
    def subtract_internal_forces(self, loads: Floats) -> None:
        """Takes the forces that the joints exert on the elements off `loads` (freedoms, columns)."""

    @abstractmethod
    def linear_tables(self, joints: JointResults) -> Tables:
        """The results that are linear in the loads, and so may be superposed."""

    @abstractmethod
    def recover(self, joints: JointResults, balance: Balance, stations: int | None) -> ElementResults:
        """All the results, with the elements' work and energy entered in `balance`."""

    @abstractmethod
    def prestress(self, noise: float) -> ElementPrestress:
        """The first column's forces as a source of geometric stiffness. Those under `noise` are rounding."""

    def cut_forces(
        self, cuts: Sequence[SectionCut], factors: Floats, further: FurtherForces
    ) -> Floats | float:
        """The forces (cuts, 6, columns) across cuts, under the mixes `factors` of the load cases. A family
        gives them if it gives `is_cut_by`."""
        return 0.0

    def free_body_tables(self, joints: JointResults, factors: Floats, further: FurtherForces) -> Tables:
        """Any further linear tables that come from the equilibrium of the elements."""
        return {}

    def requested_tables(self, keys: Sequence[str], joints: JointResults) -> RequestedTables:
        """Those of these tables on request that the family gives."""
        return {}

    def mesh_errors(self) -> MeshErrors | None:
        """The estimated errors of the shells' mesh, from the family that has it."""
        return None

    def curves(self, columns: slice) -> tuple[Curves, ...]:
        """The results along line elements."""
        return ()

    def linear_fields(self, joints: JointResults, column: int) -> dict[str, Floats]:
        """The values in one column from which the tables over a surface are taken, for patterns."""
        return {}

    def bounding_tables(self, joints: JointResults, ranges: Mapping[str, Floats], factors: Floats) -> Tables:
        """Tables whose states bound those of any `linear_fields` within `ranges` (greatest and least, ...).
        `factors` are those of the load cases that may act."""
        return {}

    def one_way_forces(self) -> Floats:
        """The forces (rows, columns) that decide whether the one-way rows are slack."""
        raise NotImplementedError

    def spring_readings(self, places: Sequence[SpringPlace]) -> tuple[Floats, Floats]:
        """The deformations, slips included, and the forces (places, columns) of some of its springs."""
        raise NotImplementedError

    def set_nominal_deformations(self, deformations: list[Floats]) -> None:
        """Corrects, block by block, how far the rigid rows would deform were they elastic, where the force
        varies along an element."""
        return

    def end_force_peaks(self) -> Iterator[tuple[Ints, Floats, float]]:
        """Some elements, their largest end forces (elements, columns), and the shortest one's length."""
        return iter(())

    def warnings(self, cases: Sequence[str]) -> Iterator[Problem]:
        """Warnings of results that the elements cannot be trusted for. Raises if they have no meaning."""
        return iter(())
