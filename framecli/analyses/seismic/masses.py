"""A building's mass as the seismic codes see it: lumped at the joints, floor by floor."""

from dataclasses import replace

import numpy as np

from framecli.analyses.refinement.masses import Masses
from framecli.analyses.structure import Structure
from framecli.model.analyses.modal import MassSource
from framecli.model.arrays import Bools, Floats
from framecli.model.directions import Direction
from framecli.model.plumb_lines import SAME_LEVEL, base_level
from framecli.model.storeys import floors_of


class SeismicMasses:
    """The masses above the base. Eccentricity is for space models, in which z is up."""

    def __init__(self, structure: Structure, source: MassSource) -> None:
        self._model = model = structure.model
        lumped = source if source.lumped else replace(source, lumped=True, rotary=False, simple_span=True)
        self.xyz, self._tolerance = structure.joints.xyz, SAME_LEVEL * model.size
        heights = self.xyz[:, model.type.up] - base_level(model)
        self._heights = np.where(heights > self._tolerance, heights, 0.0)
        self._masses = Masses(structure, lumped).at_joints * (self._heights > 0)[:, None]
        self._floor, self._gravity = floors_of(model.storeys, self.xyz), source.gravity
        self._built = np.arange(len(self.xyz)) < len(model.nodes.xyz)

    def along(self, direction: Direction) -> Floats:
        """The mass of each joint in one direction."""
        return self._masses[:, :3] @ np.square(direction)

    def weights(self) -> Floats:
        """The weight that each storey bears; 0 where gravity is not known."""
        masses = self._masses[:, self._model.horizontal_axes].max(axis=1)
        borne = [masses[self._floor >= storey].sum() for storey in range(len(self._model.storeys))]
        return (self._gravity or 0.0) * np.array(borne)

    def lateral_forces(self, direction: Direction, acceleration: float, exponent: float) -> Floats:
        """The force on each joint, in proportion to its mass and to a power of its height."""
        masses = self.along(direction)
        shares = masses * self._heights**exponent
        return acceleration * masses.sum() * shares / (shares.sum() or 1.0)

    def torsion(self, direction: Direction, forces: Floats, eccentricity: float) -> Floats:
        """The loads (joints, 6) that twist each floor as if its forces were moved by a share of its width."""
        loads = np.zeros_like(self._masses)
        for floor, width in enumerate(self.widths(direction)):
            own = self._floor == floor
            if moment := eccentricity * width * forces[own].sum():
                loads[own] = moment * self._unit_torque(own, self.along(direction)[own])
        return loads

    def widths(self, direction: Direction) -> Floats:
        """The extent of each floor across a direction: that of its level, and of its mass."""
        across, heavy = self.xyz @ [-direction[1], direction[0], 0.0], self.along(direction) > 0
        widths = []
        for floor, storey in enumerate(self._model.storeys):
            on_level = np.abs(self.xyz[:, 2] - storey.top) <= self._tolerance
            places = across[(on_level & self._built) | (heavy & (self._floor == floor))]
            widths.append(np.ptp(places) if len(places) else 0.0)
        return np.where(np.array(widths) > self._tolerance, widths, 0.0)

    def _unit_torque(self, joints: Bools, masses: Floats) -> Floats:
        """The inertia of some joints as they turn about their centre, which needs no rigid floor."""
        arms = self.xyz[joints, :2] - masses @ self.xyz[joints, :2] / masses.sum()
        arms[np.abs(arms) <= self._tolerance] = 0.0
        loads = np.zeros((len(masses), self._masses.shape[1]))
        loads[:, 0], loads[:, 1] = -masses * arms[:, 1], masses * arms[:, 0]
        # A mass at one point, with no rotary inertia, can be turned only by a couple.
        loads[:, 5] = self._masses[joints, 5] if arms[masses > 0].any() else masses
        return loads / (masses @ (arms**2).sum(axis=1) + loads[:, 5].sum())
