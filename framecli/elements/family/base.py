"""The base of every family of elements."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np
from scipy import sparse

from framecli.deck.wording import quoted
from framecli.elements.balance import LoadResultants
from framecli.elements.block import Block
from framecli.elements.contact import OneWaySoil
from framecli.elements.family.loads import ElementLoads
from framecli.elements.family.state import ElementState, FamilySolution
from framecli.elements.mesh_errors import MeshErrors
from framecli.elements.refinement import ElementMass, ElementPrestress, Own, Refinement
from framecli.elements.validity import ValidityChecks
from framecli.errors import DeckError
from framecli.model.analyses.modal import MassSource
from framecli.model.arrays import Floats, Ints, no_indices
from framecli.model.cuts import SectionCut
from framecli.model.freedoms import DofMap, ExtraFreedoms
from framecli.model.model import Model
from framecli.model.shell_results import Eigenmodes, SingularPoint
from framecli.model.springs import SpringPlace
from framecli.model.structure import DiscreteElements

if TYPE_CHECKING:
    from framecli.elements.deformed import Configuration, DeformedElements, OneWayBlock, QuadraticStrain
    from framecli.elements.working import ElementWorking
    from framecli.model.member_bounds import Measure


class InnerJoints(NamedTuple):
    """Joints that a family adds inside its elements."""

    xyz: Floats
    element: Ints


class OneWayRows(NamedTuple):
    """The basic forces that can take only one sign, in the order of their elements."""

    element: Ints
    block: Ints
    row: Ints  # of the block, counted through all its elements
    sense: Ints  # 1 for tension only, -1 for compression only


class SpringRows(NamedTuple):
    """The basic forces whose weighted sum is the force in one spring."""

    block: int
    rows: Ints  # of the block, counted through all its elements
    weights: Floats


@dataclass(eq=False)
class ElementFamily(ABC):
    """All of a model's elements of one kind."""

    key: ClassVar[str]  # the deck's block that lists them

    model: Model
    first_joint: int  # the number of the first of its inner joints

    inner_joints: InnerJoints = field(init=False, default=InnerJoints(np.zeros((0, 3)), no_indices()))
    extra_freedoms: Sequence[ExtraFreedoms] = field(init=False, default=())
    one_way: OneWayRows | None = field(init=False, default=None)
    on_foundation: bool = field(init=False, default=False)  # soil carries a part of the loads
    continuum: bool = field(init=False, default=False)  # it has no degree of static indeterminacy

    @staticmethod
    def restated(model: Model) -> Model:
        """The model with its supports and nodal loads as the joints' equations need them."""
        return model

    @property
    def noun(self) -> str:
        return self.key.removesuffix("s")

    @property
    def names(self) -> Sequence[str]:
        """The deck's names of the elements."""
        return self.model.elements[self.key].names

    @abstractmethod
    def blocks(self, dofs: DofMap) -> list[Block]:
        """The elastic stiffness. It is asked for once, before anything below."""

    @abstractmethod
    def state(self, loads: ElementLoads, solution: FamilySolution) -> ElementState:
        """The elements under their own `loads`, once the joints are solved."""

    def element_at(self, block: int, place: int) -> int:
        """The deck's element that a place in a block belongs to."""
        return place

    def one_way_soil(self) -> "OneWaySoil[ElementState] | None":
        """Its soil that cannot pull, if it has any. Its blocks leave out what `model.contact` has lifted."""
        return None

    def loads(self, factors: Floats) -> ElementLoads:
        """The loads inside the elements, for the mixes `factors` (load cases, columns)."""
        return ElementLoads()

    def spring_rows(self, places: Sequence[SpringPlace]) -> list[SpringRows]:
        """Where some of its springs are among its basic forces."""
        raise self.unsupported("a nonlinear spring")

    def nodal_loads(self) -> sparse.csr_array | None:
        """The loads (freedoms, load cases) that it passes straight to the joints, deforming nothing."""
        return None

    def load_resultants(self) -> LoadResultants | None:
        """The sums of all its loads as the deck states them, against which the checks hold the reactions."""
        return None

    def load_values(self, factors: Floats) -> Iterator[Floats]:
        """Every number that describes its `loads`, to tell whether some cancel."""
        return iter(())

    def is_cut_by(self, cut: SectionCut) -> bool:
        """Whether a cut divides any element."""
        own, taken = self.model.elements.get(self.key), cut.takes(self.key, np.arange(len(self.names)))
        if isinstance(own, DiscreteElements):
            xyz = self.model.nodes.xyz[own.nodes]
            far = cut.is_far(cut.heights(xyz))
            inside = cut.encloses(cut.pierced_at(xyz[:, :, None], xyz[:, None]))
            taken &= (far[:, :, None] & ~far[:, None] & inside).any(axis=(1, 2))
        if taken.any():
            raise self.unsupported(
                f"cut {quoted(cut.name)}, which crosses {self.noun} {self.names[int(taken.argmax())]},"
            )
        return False

    def mass(self, source: MassSource) -> ElementMass:
        raise self.unsupported("vibration")

    def refinement(
        self,
        *,
        mass: ElementMass | None = None,
        steady: ElementPrestress | None = None,
        growing: ElementPrestress | None = None,
        linear: ElementPrestress | None = None,
    ) -> Refinement | None:
        """The shapes inside the elements that K + G(steady) + lambda (G(growing) - M) needs, if any. With
        `linear`, those for the second-order deflections of that state under the steady forces."""
        return None

    def deformed(self, loads: Own, rest: "Configuration", flexibility: float) -> "DeformedElements | None":
        """The elements at rest, ready for large displacements. `flexibility` is typical of the structure.

        With None, its blocks take part as they are, for small rotations only."""
        return None

    def quadratic_strains(self) -> "Sequence[QuadraticStrain]":
        """The second-order strains of those blocks, by which their forces stiffen or soften them."""
        return ()

    def one_way_blocks(self) -> "Sequence[OneWayBlock]":
        """Those of its blocks that are its `one_way_soil`."""
        if self.one_way_soil():
            raise self.unsupported(f"soil that lifts, in a nonlinear analysis of {self.model.type.noun},")
        return ()

    def rotations(self, displacements: Floats) -> Floats | None:
        """The angle by which each of those elements has turned, where that is not just its joints' own."""
        return None

    def workings(self, elements: Sequence[int], fixed: Own, solved: Own) -> "Mapping[int, ElementWorking]":
        """Some elements' own matrices, from their state with every joint held and any solved state."""
        raise self.unsupported("showing an element's matrices")

    def stiffness_stages(self, element: int) -> Iterator[tuple[str, Floats]]:
        """An element's local stiffness when plain, and then as each feature of its ends is added."""
        return iter(())

    def measures(self, requested: Sequence[str]) -> "Iterable[Measure]":
        """What its tables of extremes along members are taken over, `extremes` first, with those on request
        that are `requested`. Spectra, histories, moving loads and combinations of results need them."""
        return ()

    def mode_errors(self, modes: Eigenmodes) -> MeshErrors | None:
        """The estimated errors that the shells' mesh leaves in some eigenvalues."""
        return None

    def wave_errors(self, omega: float) -> MeshErrors | None:
        """The errors that the shells' mesh leaves in any natural frequencies near `omega`."""
        return None

    def singular_points(self) -> Iterator[SingularPoint]:
        return iter(())

    def validity_checks(self) -> ValidityChecks:
        """What tells whether its results keep to the analyses' assumptions."""
        return ValidityChecks()

    def unsupported(self, what: str) -> DeckError:
        return DeckError(f"{what} is not supported with `{self.key}`", self.model.locate(self.key))
