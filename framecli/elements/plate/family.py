"""All of a model's shells as one family of elements."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from framecli.elements.balance import Balance, LoadResultants
from framecli.elements.block import Block, ElementMatrices
from framecli.elements.block_family import BlockFamily, BlockState, InitialDeformations
from framecli.elements.family import (
    ElementLoads,
    ElementResults,
    FamilySolution,
    FurtherForces,
    JointResults,
    Tables,
)
from framecli.elements.mesh_errors import MeshErrors
from framecli.elements.plate.actions import flexure, stretching, winkler_foundation
from framecli.elements.plate.batch import PlateBatch
from framecli.elements.plate.estimate import ErrorEstimator
from framecli.elements.plate.joints.ties import MemberJoints
from framecli.elements.plate.load_sums import load_resultants
from framecli.elements.plate.loads import Forces, point_forces
from framecli.elements.plate.matrices import mass_matrices, on_translations, quadratic_strain
from framecli.elements.plate.mesh_ties import tie_blocks
from framecli.elements.plate.recovery import StressRecovery, recoveries
from framecli.elements.plate.resultants import ShellResultants
from framecli.elements.plate.sides import TriangleSides, long_triangle_warnings
from framecli.elements.plate.soil import PlateSoil, bearing_stiffness, where_touching
from framecli.elements.plate.tables import CELLS_AT_ONCE, ShellTables
from framecli.elements.plate.validity import PlateValidity
from framecli.elements.plate.zones import SingularZones
from framecli.elements.refinement import ElementMass, ElementPrestress
from framecli.errors import Problem
from framecli.immutable import immutable
from framecli.model.analyses.modal import MassSource
from framecli.model.arrays import Floats, Ints
from framecli.model.cuts import SectionCut
from framecli.model.freedoms import PER_JOINT, DofMap
from framecli.model.model import Model
from framecli.model.shell_results import Eigenmodes, SingularPoint
from framecli.model.shells import RESULTANTS

if TYPE_CHECKING:
    from framecli.elements.deformed import OneWayBlock, QuadraticStrain


@immutable
class PlateLoads(InitialDeformations):
    """The free thermal deformations, and the mix of load cases, which tells what point loads act."""

    factors: Floats

    def combined(self, shares: Floats) -> "PlateLoads":
        return PlateLoads(super().combined(shares).values, self.factors @ shares)


class PlateFamily(BlockFamily):
    """The elements of the shells' meshes. The blocks are the `actions`, then the `foundations`, then the
    ties of the mesh and those of the `member_joints`."""

    key = "shells"

    def __init__(self, model: Model, first_joint: int) -> None:
        super().__init__(model, first_joint)
        assert model.shells is not None
        self.shells = shells = model.shells
        self.continuum, self.on_foundation, mesh = True, shells.on_foundation, shells.mesh
        traits = np.array([[p.stretches, p.bends, *(k > 0 for k in p.foundation)] for p in shells.plates])
        sort = ((traits @ 2 ** np.arange(1, 6))[shells.plate])[mesh.shell] + (mesh.cells[:, 3] < 0)
        self.rows = [np.flatnonzero(sort == label) for label in np.unique(sort)]  # of the mesh, by batch
        self.sides = TriangleSides(model, shells)
        self.batches = [self._batch(rows) for rows in self.rows]
        self.member_joints = MemberJoints(model, shells, first_joint)
        self.inner_joints = self.member_joints.inner_joints
        for cells in self.batches:
            cells.joints = self.member_joints.joint[cells.points]

    def make_blocks(self, dofs: DofMap) -> list[Block]:
        model, shells = self.model, self.shells
        plates = [(cells, shells.plates[shells.plate[cells.shell[0]]]) for cells in self.batches]
        made = [stretching(model, cells) for cells, plate in plates if plate.stretches]
        made += [flexure(model, cells) for cells, plate in plates if plate.bends]
        self._soils = [
            (rows, cells, axis)
            for rows, (cells, plate) in zip(self.rows, plates, strict=True)
            for axis in np.flatnonzero(plate.foundation).tolist()
        ]
        soil = [self._soil(*own) for own in self._soils]
        self.actions = [action for _, action in made]
        self.foundations = range(len(made), len(made) + len(soil))
        on_soil = [cells for _, cells, _ in self._soils]
        self.resultants = ShellResultants(self, self.rows, self.batches, self.sides, self.actions, on_soil)
        ties = tie_blocks(model, shells, self.member_joints.joint)
        return [*(block for block, _ in made), *soil, *ties, *self.member_joints.blocks()]

    def _soil(self, rows: Ints, cells: PlateBatch, axis: int) -> Block:
        soil, lift = winkler_foundation(self.model, cells, axis), self.model.shell_lift
        return soil if lift is None or axis != 2 else where_touching(soil, cells, lift[rows])

    def one_way_soil(self) -> PlateSoil | None:
        return (
            PlateSoil(self.model, self.shells, self.rows, self.batches)
            if self.shells.can_lift.any()
            else None
        )

    def nodal_loads(self) -> sparse.csr_array:
        """The consistent forces of pressure, weight and loads on edges."""
        shape = (len(self.dofs), len(self.model.loads.cases))
        parts = point_forces(self.model, self.batches, self.shells.mesh.rims)
        return sum((self._on_freedoms(part, shape) for part in parts), sparse.csr_array(shape))

    def _on_freedoms(self, part: Forces, shape: tuple[int, int]) -> sparse.csr_array:
        case, points, loads = part
        if points.shape[1] == 2:  # along sides
            loads = np.concatenate([loads, self.sides.end_moments(points, loads)], axis=2)
        row, corner, axis = np.nonzero(loads)
        freedoms = PER_JOINT * self.member_joints.joint[points[row, corner]] + axis
        return sparse.csr_array((loads[row, corner, axis], (freedoms, case[row])), shape)

    def loads(self, factors: Floats) -> PlateLoads:
        thermal = self.model.loads.shell_temperatures
        if not len(thermal):
            return PlateLoads([], factors)
        values = np.zeros((len(self.names), 2, factors.shape[1]))
        np.add.at(values, thermal.shell, thermal.values[..., None] * factors[thermal.case, None])
        return PlateLoads([action.thermal @ values[action.cells.shell] for action in self.actions], factors)

    def load_values(self, factors: Floats) -> Iterator[Floats]:
        return iter(self.loads(factors).values)

    def load_resultants(self) -> LoadResultants:
        return load_resultants(self.model, self.shells)

    def state(self, loads: ElementLoads, solution: FamilySolution) -> "PlateState":
        return PlateState(self, loads, solution)

    def is_cut_by(self, cut: SectionCut) -> bool:
        return self.resultants.is_cut_by(cut)

    def validity_checks(self) -> PlateValidity:
        return PlateValidity(self.model, self.shells)

    def mode_errors(self, modes: Eigenmodes) -> MeshErrors:
        return self.estimator.modes(modes)

    def wave_errors(self, omega: float) -> MeshErrors:
        return self.estimator.waves(omega)

    def singular_points(self) -> Iterator[SingularPoint]:
        return self.zones.singular.named(self.model, self.shells, self.zones.radii)

    @cached_property
    def zones(self) -> SingularZones:
        return SingularZones(
            self.model,
            self.shells,
            np.append(
                self.member_joints.concentrated,
                np.setdiff1d(self.shells.mesh.guests.node, self.member_joints.points),
            ),
        )

    @cached_property
    def estimator(self) -> ErrorEstimator:
        batches = list(zip(self.rows, self.batches, self.recoveries, strict=True))
        return ErrorEstimator(self.model, self.shells, batches, self.zones, self.member_joints)

    def mass(self, source: MassSource) -> ElementMass:
        return ElementMass(
            [own for cells in self.batches for own in mass_matrices(self.model, cells, source)]
        )

    def one_way_blocks(self) -> "list[OneWayBlock]":
        from framecli.elements.deformed import OneWayBlock  # a linear run is spared the import

        return [
            OneWayBlock(block, partial(bearing_stiffness, cells))
            for block, (_, cells, axis) in zip(self.foundations, self._soils, strict=True)
            if axis == 2 and self.shells.can_lift[cells.shell].any()
        ]

    def quadratic_strains(self) -> "list[QuadraticStrain]":
        return [
            quadratic_strain(self.model, block, action)
            for block, action in enumerate(self.actions)
            if action.is_membrane
        ]

    @cached_property
    def recoveries(self) -> list[StressRecovery]:
        return recoveries(self.model, self.batches)

    def _batch(self, rows: Ints) -> PlateBatch:
        mesh, xyz = self.shells.mesh, self.model.nodes.xyz
        count = 3 if mesh.cells[rows[0], 3] < 0 else 4
        points, shares = mesh.cells[rows, :count], mesh.shares[rows, :count]
        return PlateBatch(self.shells, xyz, points, mesh.shell[rows], shares, self.sides.bulging[rows])


class PlateState(BlockState):
    """The basic forces of the shells' elements."""

    family: PlateFamily

    def linear_tables(self, joints: JointResults) -> Tables:
        return self._tables(joints).tables(extremes=False)

    def recover(self, joints: JointResults, balance: Balance, stations: int | None) -> ElementResults:
        self.add_energy(balance)
        xyz, inner = self.family.model.nodes.xyz, self.family.member_joints
        for block in self.family.foundations:
            pushed = self.family.dofs.by_joint(self.solution.joint_forces(block))
            balance.foundation -= balance.resultant(xyz, pushed[inner.joint])
        tables = self._tables(joints)
        found = tables.tables(extremes=True)
        if soil := self.family.one_way_soil():
            found["shell_contact"] = soil.shares(self.family.model.shell_lift, len(joints.force))
        return ElementResults(found, surfaces=tables.fields)

    def linear_fields(self, joints: JointResults, column: int) -> dict[str, Floats]:
        return self._tables(joints).linear_fields(column)

    def bounding_tables(self, joints: JointResults, ranges: Mapping[str, Floats], factors: Floats) -> Tables:
        return self._tables(joints).bounding(ranges, factors)

    def cut_forces(self, cuts: Sequence[SectionCut], factors: Floats, further: FurtherForces) -> Floats:
        return self.family.resultants.across(cuts, self.solution, factors, further)

    def free_body_tables(self, joints: JointResults, factors: Floats, further: FurtherForces) -> Tables:
        return self.family.resultants.edge_totals(joints, self.solution, factors, further)

    def warnings(self, cases: Sequence[str]) -> Iterator[Problem]:
        yield from self.family.member_joints.warnings()
        if self.family.sides.stiffened.any():
            forces = self.resultant_fields(slice(None))[:, :, :3]
            yield from long_triangle_warnings(
                self.family.model, self.family.shells, self.family.sides, forces
            )

    def prestress(self, noise: float) -> ElementPrestress:
        """The geometric stiffness of the membrane forces."""
        prestress = ElementPrestress()
        prestress.matrices = matrices = list[ElementMatrices]()
        for action, own in zip(self.family.actions, self.solution.basic_forces, strict=False):
            if action.is_membrane:
                matrices += on_translations(
                    self.family.model, action.cells, action.geometric_stiffness(own[..., 0])
                )
        return prestress

    def mesh_errors(self) -> MeshErrors:
        family, solution = self.family, self.solution
        moves = family.dofs.by_joint(solution.displacements)
        noise = np.maximum(solution.restrained, solution.load_size)
        step = max(1, CELLS_AT_ONCE // len(family.shells.mesh.cells))
        parts = []
        for start in range(0, len(noise), step):
            columns = slice(start, start + step)
            own = np.empty((len(family.shells.mesh.cells), 4, 6, len(noise[columns])))
            fields = own, self.resultant_fields(columns, own), moves[..., columns]
            parts.append(family.estimator.static(*fields, self._factors[:, columns], noise[columns]))
        return MeshErrors.side_by_side(parts)

    @property
    def _factors(self) -> Floats:
        assert isinstance(self.loads, PlateLoads)
        return self.loads.factors

    def resultant_fields(self, columns: slice, unsmoothed: Floats | None = None) -> Floats:
        """The RESULTANTS (cells, 4, 8, columns) over the whole mesh. A triangle repeats its first corner.
        `unsmoothed` is filled with the cells' own values of the first six."""
        family, forces = self.family, [own[..., columns] for own in self.solution.basic_forces]
        field = np.empty((len(family.shells.mesh.cells), 4, len(RESULTANTS), forces[0].shape[-1]))
        for rows, cells, recover in zip(family.rows, family.batches, family.recoveries, strict=True):
            values = np.zeros((*cells.points.shape, 6, field.shape[-1]))
            for action, own in zip(family.actions, forces, strict=False):
                if action.cells is cells:
                    values[:, :, action.resultants] = action.at_corners(own)
            field[rows] = recover(values)[:, np.arange(4) % values.shape[1]]
            if unsmoothed is not None:
                unsmoothed[rows] = values[:, np.arange(4) % values.shape[1]]
        return field

    def _tables(self, joints: JointResults) -> ShellTables:
        return ShellTables(
            self.family.model,
            self.family.shells,
            joints,
            self.resultant_fields,
            self.family.zones,
            self._factors,
        )


FAMILY = PlateFamily
