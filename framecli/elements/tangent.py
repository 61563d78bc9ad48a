"""What vibration and buckling about a deformed state need of a family, beyond its tangent stiffness.

As in `refinement`, matrices stand on *parts*, and inner shapes have the identity as their stiffness. Here a
family's ends are its arrays by freedom in `deformed`, with spins for the rotations.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from framecli.elements.block import ElementMatrices
from framecli.elements.refinement import About, BucklingDetails, Own, PartMotion
from framecli.model.arrays import Floats
from framecli.model.diagrams import Curves


class TangentBasis(ABC):
    """A family's shapes about one state. `parts` arguments are the amounts (parts, columns) of all parts."""

    @property
    @abstractmethod
    def inner_count(self) -> int:
        """The number of shapes inside the elements."""

    @abstractmethod
    def take_mass(self) -> list[ElementMatrices]: ...

    @abstractmethod
    def geometric_stiffness(self) -> Sequence[ElementMatrices]:
        """The geometric stiffness of the forces which the growing load adds."""

    @abstractmethod
    def buckling_details(self, factors: Floats, about: About) -> BucklingDetails: ...

    @abstractmethod
    def set_load_work(self, rise: Floats, work: Floats) -> None:
        """Enters in `work` (parts, any) that of the loads' columns, with the factors `rise` (columns, any),
        on the inner shapes."""

    @abstractmethod
    def changes(self, motion: PartMotion, rise: Floats) -> Own:
        """The changes of the elements' forces in a motion, under those loads, as an `ElementState`."""

    @abstractmethod
    def curves(self, parts: Floats) -> tuple[Curves, ...]: ...

    @abstractmethod
    def deformed_curves(self) -> tuple[Curves, ...]:
        """The displacements of the state itself."""

    @abstractmethod
    def samples(self, parts: Floats) -> Floats:
        """Global displacements (points, 6, columns) inside the elements."""

    @abstractmethod
    def largest_translation(self, parts: Floats, at_joints: Floats) -> Floats:
        """The largest along a global axis in each column, given the largest at the joints."""
