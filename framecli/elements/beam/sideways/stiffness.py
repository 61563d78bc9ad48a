"""The geometric stiffness of moments, shears, the Wagner effect and loads off the shear centre.

With the rotation vector r, shear strains g, curvatures k and the slopes s of `geometric`, a unit of length
stores, beside the N s.s / 2 of that module,

    - M . (r x k) / 2  +  rx (Fy gz - Fz gy)  -  rx (Fy ry + Fz rz) / 2
    + K kx^2 / 2  +  N kx (z0 sy - y0 sz)  -  f . r x (r x a) / 2

The first line is the work of the section forces in the second-order strains of a rod. Since members share r
at a joint, it needs no further terms where they meet at an angle, and it makes a couple semitangential
(Argyris and others, 1979). K is Wagner's term, and f a load at the arm a. A hinge, a spring or a kink is a
concentrated strain.
"""

import numpy as np

from framecli.elements.beam.sideways.stresses import SectionStresses
from framecli.elements.beam.span_shapes import SpanShapes
from framecli.elements.beam.transfer import BeamFields, BeamLine, PieceLoads
from framecli.elements.rigid_links import against_turning
from framecli.model.arrays import Floats, transposed
from framecli.model.geometry import cross_matrix

# A motion is (pieces, places, these, columns). The places are a piece's points, and then its start and its
# end, where the strains are steps.
_RX, _RY, _RZ, _GY, _GZ, _KX, _KY, _KZ = range(8)
_ROTATIONS, _STRAINS, _CURVATURES = slice(_RX, _GY), slice(_GY, None), slice(_KX, None)
_POINTS, _ENDS, _START, _END = slice(-2), slice(-2, None), -2, -1


def motion_of(line: BeamLine, fields: BeamFields, jumps: Floats | None, loads: PieceLoads) -> Floats:
    """The rotations and strains of some fields, with any that the `loads` impose."""
    strain = line.strain(fields) + (0.0 if loads.strain is None else loads.strain)
    steps, rotation = line.steps(jumps, loads), fields.displacement[:, 3:]
    strain = np.concatenate([strain, np.zeros_like(strain[:2]) if steps is None else steps])
    motion = np.concatenate([np.concatenate([rotation, rotation[[0, -1]]]), strain[:, 1:]], axis=1)
    return np.ascontiguousarray(motion.transpose(2, 0, 1, 3))


class SidewaysStiffness:
    """The sideways geometric stiffness of one group of spans. `moduli` are the second derivatives of the
    energy."""

    def __init__(self, shapes: SpanShapes, basis: Floats) -> None:
        """`basis` is the motion of the shapes."""
        self._shapes, self._basis, line = shapes, basis, shapes.line
        self._weights = np.vstack([line.weights, np.ones((2, len(line.pieces)))]).T[..., None, None]

    def motion(self, amplitudes: Floats) -> Floats:
        return self._basis @ amplitudes[self._shapes.line.pieces.span, None]

    def forces(self, moduli: Floats, motion: Floats | None = None) -> Floats:
        """The forces (spans, shapes, columns) in a motion; by default in the shapes, which is the matrix."""
        motion = self._basis if motion is None else motion
        return self._shapes.products(self._basis, self._weights * moduli @ motion)

    def loads(self, moduli: Floats, motion: Floats) -> PieceLoads:
        """The loads that make a first-order member behave as the displaced one does."""
        line, acting = self._shapes.line, -(moduli @ motion).transpose(1, 2, 0, 3)
        couples, stress = np.zeros((2, len(line.rule.points), 6, *acting.shape[2:]))
        couples[:, 3:], stress[:, 1:] = acting[_POINTS, _ROTATIONS], acting[_POINTS, _STRAINS]
        point = np.zeros_like(couples[0])
        point[3:] = acting[_START, _ROTATIONS]
        # A couple at the end of a piece shows only if the span goes on.
        goes_on = np.flatnonzero(np.diff(line.pieces.span) == 0)
        point[3:, goes_on + 1] += acting[_END, _ROTATIONS][:, goes_on]
        return PieceLoads(couples, point=point, stress=stress)

    def resultant(self, moduli: Floats, motion: Floats) -> Floats:
        """The global moment of the first column's couples."""
        line, couples = self._shapes.line, -(self._weights * moduli @ motion)[:, :, _ROTATIONS, 0]
        places = np.vstack([line.positions, line.pieces.start, line.pieces.end])
        axes = self._shapes.beams.model.geometry.axes_at(line.pieces.member, places)
        return np.asarray(np.einsum("npij,pni->j", axes, couples))

    def concentrated_work(self, moduli: Floats, motion: Floats, kinks: Floats | None) -> float:
        """The work of the geometric forces at connections and point loads. Imposed `kinks` have their own."""
        moved = motion[:, _ENDS].copy()
        if kinks is not None:
            moved[:, :, _STRAINS] -= kinks[:, 1:].transpose(2, 0, 1, 3)
        return -float(np.sum(moved * (moduli[:, _ENDS] @ motion[:, _ENDS])))


def moduli_of(stresses: SectionStresses) -> Floats:
    """The second derivatives (pieces, places, 8, 8) of the energy."""
    force = np.concatenate([stresses.force, [stresses.before, stresses.force[-1]]]).transpose(2, 0, 1)
    half = np.zeros((*force.shape[:2], 8, 8))  # to which its transpose is added
    half[..., _ROTATIONS, _CURVATURES] = cross_matrix(force[..., 3:]) / 2
    half[..., _RX, _GY], half[..., _RX, _GZ] = -force[..., 2], force[..., 1]

    along = half[:, _POINTS]
    along[..., _RX, [_RY, _RZ]] = -force[:, _POINTS, 1:3] / 2
    along[..., _KX, _KX] = stresses.wagner.T / 2
    times_y0, times_z0 = stresses.eccentric.transpose(1, 2, 0)
    along[..., _KX, _RZ] += times_z0
    along[..., _KX, _RY] += times_y0
    along[..., _KX, _GY], along[..., _KX, _GZ] = times_z0, -times_y0

    along[..., _ROTATIONS, _ROTATIONS] += _turning(stresses.levers.transpose(3, 0, 1, 2)) / 2
    half[:, _START, _ROTATIONS, _ROTATIONS] += _turning(stresses.point_levers.transpose(2, 0, 1)) / 2
    return half + transposed(half)


def _turning(levers: Floats) -> Floats:
    """The stiffness of forces on rigid arms, none of which has a length along the member."""
    return against_turning(np.concatenate([np.zeros_like(levers[..., :1]), levers], axis=-1))
