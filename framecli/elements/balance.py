"""The sums that the equilibrium and energy checks are made from. Every element family adds its terms."""

from collections.abc import Sequence

import numpy as np

from framecli.model.areas import Area
from framecli.model.arrays import Floats, Ints
from framecli.model.freedoms import PER_JOINT
from framecli.model.loads import AreaLoads

# Thermal loads or settlement can leave no force at all. The residuals are then measured against this share of
# the forces that there would be with the joints held, because rounding error is in proportion to those.
RESTRAINED_SHARE = 1e-7
# For a force along each axis: the axes that it turns about, each with that of its arm, and the sign.
_MOMENTS_OF = {k: (((k + 1) % 3, (k + 2) % 3, 1.0), ((k + 2) % 3, (k + 1) % 3, -1.0)) for k in range(3)}


class LoadResultants:
    """Sums of each case's loads, about a centre near the model so that far coordinates cost no digits."""

    def __init__(self, centre: Floats, cases: int) -> None:
        self.centre = centre
        self.total = np.zeros((PER_JOINT, cases))
        self.magnitude = np.zeros((PER_JOINT, cases))  # of the loads themselves, without their lever arms

    def add(self, case: Ints, place: Floats, load: Floats) -> None:
        """Enters loads (points, loads, 6) that act at `place` (points, loads, 3), in global axes."""
        arm, count = np.moveaxis(place, -1, 0), self.total.shape[1]
        for component, values in enumerate(np.moveaxis(load, -1, 0)):
            if not values.any():
                continue
            self.total[component] += np.bincount(case, values.sum(axis=0), count)
            self.magnitude[component] += np.bincount(case, np.abs(values).sum(axis=0), count)
            for about, along, sign in _MOMENTS_OF.get(component, ()):
                moments = (values * (arm[along] - self.centre[along])).sum(axis=0)
                self.total[3 + about] += sign * np.bincount(case, moments, count)

    def add_areas(self, areas: Sequence[Area], loads: AreaLoads) -> None:
        """Enters the loads on areas by the areas' own sizes and centres, not by what their members took."""
        if len(loads):
            sizes = np.array([area.size for area in areas])[loads.area]
            centres = np.array([area.centroid + area.shift for area in areas])[loads.area]
            forces = np.pad(loads.traction * sizes[:, None], ((0, 0), (0, 3)))
            self.add(loads.case, centres[None], forces[None])

    def include(self, other: "LoadResultants") -> None:
        self.total += other.total
        self.magnitude += other.magnitude


class Balance:
    """What the elements contribute to the checks of some columns of results."""

    def __init__(self, centre: Floats, columns: int) -> None:
        self.centre = centre
        self.foundation = np.zeros((PER_JOINT, columns))  # the resultant of the soil's push, about the centre
        self.unbalanced = np.zeros((PER_JOINT, columns))  # the most that any element is out of equilibrium
        self.surplus = np.zeros(columns)  # twice the external work, less twice the stored energy
        self.turnover = np.zeros(columns)  # the same terms, added without their signs
        # The largest inside the elements, where those at the joints may be no measure of them.
        self.force, self.displacement = np.zeros(columns), np.zeros(columns)

    def add_work(self, work: Floats, columns: slice = slice(None)) -> None:
        """Enters terms of Clapeyron's theorem: twice an external work, or minus twice a stored energy."""
        work = work.reshape(-1, work.shape[-1])
        ones = np.ones(len(work))  # NumPy is slow to sum down many short rows
        self.surplus[columns] += ones @ work
        self.turnover[columns] += ones @ np.abs(work)

    def resultant(self, place: Floats, loads: Floats) -> Floats:
        """The sum (6, columns) about the centre of loads (points, 3 or 6, columns)."""
        products = np.einsum("pi,pjc->ijc", place - self.centre, loads[:, :3])
        moment = products[[1, 2, 0], [2, 0, 1]] - products[[2, 0, 1], [1, 2, 0]]
        total = loads.sum(axis=0)
        return np.concatenate([total[:3], moment + total[3:] if len(total) == PER_JOINT else moment])
