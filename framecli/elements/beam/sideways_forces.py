"""The lateral-torsional geometric forces of members that warp, through a second-order analysis."""

from typing import cast

import numpy as np

from framecli.elements.beam.prestress import BeamPrestress
from framecli.elements.beam.recovery import fitted
from framecli.elements.beam.shape_group import ShapeGroup
from framecli.elements.beam.sideways.stiffness import SidewaysStiffness, moduli_of, motion_of
from framecli.elements.beam.sideways.stresses import displaced_resultants, section_stresses
from framecli.elements.beam.transfer import BeamFields, PieceLoads
from framecli.model.arrays import Floats
from framecli.model.diagrams import Curves
from framecli.model.freedoms import component_lengths


class SidewaysForces:
    """The stresses and the reference motion of one group of spans that warp."""

    def __init__(
        self, group: ShapeGroup, stiffness: SidewaysStiffness, linear: BeamPrestress, prestress: BeamPrestress
    ) -> None:
        self._group, self._stiffness = group, stiffness
        self._first = self._stresses = group.stresses(prestress)
        self._moduli = moduli_of(self._stresses)
        ends, loads = group.ends(linear.spans), group.loads(linear.loads)
        self._reference = motion_of(
            group.shapes.line, group.shapes.beams.fields(ends, loads), ends.jumps, loads
        )

    def update(self, prestress: BeamPrestress, further: PieceLoads) -> None:
        """Takes the stresses of a state in which all the geometric forces are the loads `further`."""
        group, forces = self._group, self._resultants(prestress, further)
        loads = group.loads(prestress.loads)
        self._stresses = section_stresses(
            group.shapes.beams, forces, loads, prestress.loads.factors, prestress.noise
        )
        self._moduli = moduli_of(self._stresses)

    def curves(self, prestress: BeamPrestress, further: PieceLoads) -> Curves:
        """The resultants of such a state, for other shapes to take up."""
        return fitted(self._group.shapes.line, self._resultants(prestress, further)[..., None])

    def changed_by(self) -> float:
        lengths = component_lengths(self._group.shapes.beams.model.size)[:, None]
        return float(np.abs((self._stresses.force - self._first.force) / lengths).max())

    def rebase(self, parts: Floats) -> None:
        self._reference = self._motion(parts)

    def matrices(self) -> Floats:
        return self._stiffness.forces(self._moduli)

    def forces(self, parts: Floats) -> Floats:
        return self._stiffness.forces(self._moduli, self._motion(parts))

    def loads(self, parts: Floats) -> PieceLoads:
        return self._stiffness.loads(self._moduli, self._motion(parts))

    def check_terms(
        self, fields: BeamFields, jumps: Floats | None, loads: PieceLoads, parts: Floats
    ) -> tuple[Floats, float]:
        """The global moment of the stresses on the recovered `fields`, and the part of their work which the
        energy check does not see."""
        motion = motion_of(self._group.shapes.line, fields, jumps, loads)
        counted = np.sum(cast(Floats, self.loads(parts).point) * fields.displacement[0])
        work = self._stiffness.concentrated_work(self._moduli, motion, loads.kinks) - float(counted)
        return self._stiffness.resultant(self._moduli, motion), work

    def _motion(self, parts: Floats) -> Floats:
        return self._reference + self._stiffness.motion(parts[self._group.parts])

    def _resultants(self, prestress: BeamPrestress, further: PieceLoads) -> Floats:
        group = self._group
        loads = group.loads(prestress.loads) + further
        return displaced_resultants(group.shapes.beams.fields(group.ends(prestress.spans), loads))
