"""The blocks of a family that turns only a little, or of the supports' springs, taken from the assembly."""

from functools import cached_property

import numpy as np
from scipy import sparse

from framecli.analyses.response import Loading
from framecli.analyses.springs import StructureSprings
from framecli.analyses.structure import Structure
from framecli.elements.deformed import TANGENT_GIVE, OneWayBlock, QuadraticStrain
from framecli.elements.followed_laws import FollowedLaws
from framecli.errors import DeckError
from framecli.model.arrays import Floats, Ints


class LinearBlocks:
    """Some of a structure's basic forces, with the loads on their elements. Those that are springs with
    nonlinear laws are `sprung`. They and the `soils` that can lift are left out of `stiffness`."""

    def __init__(
        self, structure: Structure, loading: Loading, family: int | None, flexibility: float
    ) -> None:
        """The blocks are those of a `family`, or else the supports' springs. `flexibility` is a typical
        one."""
        self.structure, self.loading, self.family, self.flexibility = structure, loading, family, flexibility
        assembly, columns = structure.equations.assembly, len(loading.names)
        self.loads = structure.dofs.zeros(columns)
        self.quadratic: list[tuple[int, QuadraticStrain]] = []  # each with its first row
        self.soils: list[tuple[Ints, OneWayBlock]] = []  # each with its rows (elements, r)
        if family is None:
            self.rows = structure.equations.spring_rows
            self.initial = loading.settlements.reshape(-1, columns)
        else:
            self.rows, initial = structure.family_rows(family), np.zeros((len(assembly.scale), columns))
            loading.elements[family].add_equivalent(self.loads, structure.by_block(initial)[family])
            self.initial = initial[self.rows]
            for own in structure.families[family].quadratic_strains():
                self.quadratic.append((structure.first_row(family, own.block) - self.rows.start, own))
            numbers = structure.by_block(
                np.arange(len(assembly.scale), dtype=float)[:, None] - self.rows.start
            )
            for soil in structure.families[family].one_way_blocks() if structure.model.seeks_contact else ():
                self.soils.append((numbers[family][soil.block][..., 0].astype(np.int64), soil))
        self.deformation, self.scale = assembly.deformation[self.rows], assembly.scale[self.rows]

        springs = self._nonlinear_springs()
        self.sprung = springs.rows - self.rows.start
        laws = [own.law for own in structure.model.nonlinear_springs if own.place.block == self.key]
        self.laws = FollowedLaws.unloaded(laws, flexibility / self.scale[self.sprung] ** 2)
        self.holding = self._holding(TANGENT_GIVE * flexibility)
        linear = np.ones(len(self.scale))
        for rows in (self.sprung, *(rows for rows, _ in self.soils)):
            linear[rows] = 0.0
        elastic = assembly.stiffness[self.rows][:, self.rows]
        self.stiffness = sparse.diags_array(linear) @ (elastic + sparse.diags_array(self.holding))

    @property
    def key(self) -> str:
        return "supports" if self.family is None else self.structure.families[self.family].key

    @cached_property
    def equilibrium(self) -> sparse.csr_array:
        """The matrix from the basic forces to the forces on the joints."""
        return self.deformation.T.tocsr()

    @cached_property
    def joint_stiffness(self) -> sparse.coo_array:
        """The `stiffness` on the joints' freedoms."""
        return (self.equilibrium @ self.stiffness @ self.deformation).tocoo()

    def _holding(self, give: float) -> Floats:
        """The stiffness that the tangent lends the rigid rows, in the ratio of their nominal ones."""
        assembly = self.structure.equations.assembly
        nominal = np.zeros(len(assembly.scale))
        nominal[assembly.rigid_rows] = assembly.rigid_flexibility * assembly.scale[assembly.rigid_rows] ** 2
        nominal = nominal[self.rows]
        ratio = np.divide(nominal.max(initial=0.0), nominal, out=np.zeros_like(nominal), where=nominal > 0)
        return ratio * self.scale**2 / give

    def _nonlinear_springs(self) -> StructureSprings:
        model = self.structure.model
        springs = StructureSprings(
            self.structure, [s for s in model.nonlinear_springs if s.place.block == self.key]
        )
        for place, row in zip(springs.places, springs.rows, strict=True):
            if row < 0:
                message = f"a nonlinear analysis of {model.type.noun} cannot follow the spring at {place}"
                raise DeckError(f"{message}; put it in a link", model.locate(place.block, place.name))
        return springs
