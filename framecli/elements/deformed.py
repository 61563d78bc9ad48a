"""What a large-displacement analysis needs of an element family: its forces and tangent in any shape.

The family's `deformed` gives its elements at rest, and `moved` gives each later state. A state may hold its
own unknowns, such as forces. Newton's method then corrects those with the joints' freedoms, which converges
far better for slender elements than finding the forces from the displacements does.

The loads come in columns, each of which acts with its own factor. Arrays by freedom list the structure's
freedoms, and then any *inner* ones that the elements have added in order to refine themselves.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse

from framecli.elements.block import ElementMatrices
from framecli.elements.refinement import Own, PartNumbers
from framecli.elements.tangent import TangentBasis
from framecli.elements.validity import Finding
from framecli.immutable import immutable
from framecli.model.analyses.modal import MassSource
from framecli.model.arrays import Floats, Ints, no_indices
from framecli.model.model import Model
from framecli.model.rotations import Poses

# What cannot deform is given this share of a typical flexibility, but only in the tangent. Newton's method
# still ends with no deformation at all, as in the method of multipliers. With less, rounding would slow it.
TANGENT_GIVE = 1e-7


@immutable
class Configuration:
    """Where the joints are, and how much load there is."""

    displacements: Floats  # (freedoms,), with a rotation vector for each joint
    poses: Poses  # of the joints
    factors: Floats  # (columns,)


class Increment(NamedTuple):
    """One move of Newton's method."""

    step: Floats  # (freedoms and inner ones,)
    rise: Floats  # (columns,), in the factors
    share: float  # of the correction to the elements' own unknowns


class SmallMotions(NamedTuple):
    """What small motions about a state are for: vibration, or else buckling under a growing load."""

    mass: MassSource | None = None
    growing: Increment | None = None  # what a unit of that load does, to first order


class Linearisation(NamedTuple):
    """The forces that the joints exert on the elements after a move, to first order, with the elements' own
    equations then met."""

    stiffness: sparse.coo_array
    held: Floats  # (freedoms and inner ones,): after no step and no rise
    per_factor: Floats  # (the same, columns)


class Sizes(NamedTuple):
    """The largest of some forces and of some motions. Moments and rotations count by a typical length."""

    force: float = 0.0
    motion: float = 0.0


class Easing(NamedTuple):
    """What makes the law of a cable soft and smooth, while its shape is being found."""

    strain: float  # that its present force would add
    slack_tension: float  # about what is left in it when slack


class InnerFreedoms(NamedTuple):
    """The freedoms that refinement has added."""

    lengths: Floats  # what makes each a displacement
    joint: Ints  # labels those at one place, from 0
    element: Ints


class Recovered(NamedTuple):
    """A state of equilibrium in the form that results are made from."""

    state: Own  # the family's `ElementState`
    load_moment: Floats  # (3,): what the movement adds to the moment of the loads on these elements
    work: float = 0.0  # with what the state enters in the energy check, it adds up to zero
    slack: Sequence[str] = ()  # the names of the one-way elements that carry nothing
    geometric: Sequence[ElementMatrices] = ()  # of `QuadraticStrain`s, for the free bodies of cuts


class OutOfRange(Exception):
    """The elements cannot be followed any further. The message says why."""


class DeformedElements(ABC):
    """A family's elements in one shape, which need not be one of equilibrium. A state never changes."""

    # Steps turn the joints by spins, and moments are about fixed axes. Otherwise steps add to the rotation
    # vectors of `vector_joints`, and the moments are what does work on those.
    by_spins: bool = True

    @property
    def stride(self) -> float:
        """The largest rotation or strain in the move that led here."""
        return 0.0

    @property
    def vector_joints(self) -> Ints:
        return no_indices()

    @property
    def conservative(self) -> bool:
        """Whether their loads have a potential, so that the tangent is symmetric in equilibrium."""
        return True

    @property
    def may_slacken(self) -> bool:
        """Whether some law has a branch without stiffness."""
        return False

    @property
    def shapeless(self) -> Sequence[str]:
        """The names of the elements that have no shape until they are loaded, such as slack cables."""
        return ()

    @property
    def inner(self) -> InnerFreedoms:
        return InnerFreedoms(np.zeros(0), no_indices(), no_indices())

    @property
    @abstractmethod
    def forces(self) -> Floats:
        """The forces (freedoms and inner ones,) that the joints exert on the elements."""

    @property
    @abstractmethod
    def sizes(self) -> Sizes:
        """The largest force and motion inside the elements."""

    @property
    @abstractmethod
    def misfit(self) -> Sizes:
        """The most by which the elements' own equations are not met."""

    @property
    @abstractmethod
    def linearisation(self) -> Linearisation: ...

    @abstractmethod
    def moved(self, joints: Configuration, increment: Increment) -> Self:
        """The state after an increment, which has brought the joints and loads to `joints`."""

    @abstractmethod
    def recovered(self, noise: float) -> Recovered:
        """The state's results. Forces under `noise` are rounding."""

    @property
    def active_set(self) -> Hashable:
        """Labels the smooth branch that each law is on."""
        return None

    @property
    def overstrain(self) -> Floats:
        """How far each spring that can yield is past each of its yield points, as a ratio."""
        return np.zeros(0)

    def committed(self) -> Self:
        """The state as the start of a step. Raises `OutOfRange` if it has no meaning."""
        return self

    def eased(self, easing: Easing | None) -> Self:
        """The state with any cables eased about their present forces, or with their true laws again."""
        return self

    def refined_for(self, trial: Self) -> Self | None:
        """The state with more inner freedoms, if a later one needs them. Raises `OutOfRange` at the limit."""
        return None

    def fitted(self) -> Self | None:
        """The state divided afresh where it leaves its soil, if that has moved too far to integrate."""
        return None

    def basis(self, motions: SmallMotions, numbers: PartNumbers) -> TangentBasis | None:
        """The shapes between the joints, if the elements have any."""
        return None

    def resolving(self, motions: SmallMotions, eigenvalue: float) -> Self | None:
        """The state one step finer, if its `basis` cannot hold the shapes up to this eigenvalue."""
        return None

    def geometric_stiffness(self, growing: Increment) -> Sequence[ElementMatrices]:
        """The geometric stiffness of the forces which an increment adds, unless the `basis` has it."""
        return ()

    def for_recovery(self, model: Model) -> Self:
        """The state on a finer rule, where that makes its results and its checks more exact. `model` is the
        same but for its `contact`, which is what has let go in this state."""
        return self

    def findings(self) -> Iterator[Finding]:
        """Elements that have moved further than their theory allows."""
        return iter(())


class OneWayBlock(NamedTuple):
    """A block of soil that cannot pull. Its forces are its tangent times its deformations."""

    block: int
    tangent: Callable[[Floats], Floats]  # (elements, r, r), from the deformations (elements, r)


class QuadraticStrain(NamedTuple):
    """The second-order part of one block's deformations, in a family that otherwise turns only a little.

    Each is half the sum of u^T G u over the axes, so G times the basic forces is the geometric stiffness.
    """

    block: int
    freedoms: Ints  # (elements, axes, corners)
    matrices: Floats  # G: (elements, r, corners, corners)
    stiffness: Callable[[Floats], list[ElementMatrices]]  # places a matrix (elements, corners, corners)


def summed_matrices(matrices: Sequence[ElementMatrices], size: int) -> sparse.coo_array:
    """Elements' matrices as one on all the freedoms."""
    entries = [(np.zeros(0), np.zeros(0, np.int32), np.zeros(0, np.int32))]
    for freedoms, own in matrices:
        count, places = freedoms.shape[1], freedoms.astype(np.int32)
        entries.append((own.ravel(), places.repeat(count, axis=1).ravel(), np.tile(places, count).ravel()))
    values, rows, columns = (np.concatenate(part) for part in zip(*entries, strict=True))
    return sparse.coo_array((values, (rows, columns)), (size, size))
