"""The waves in which a member that warps can twist, buckle sideways or vibrate.

A wave of wavenumber k is in equilibrium where (E Cw k^2 + GJ + K) (EI k^2 + N) = M^2, with K Wagner's term
and M the moment about the shear centre in the other plane.
"""

from collections.abc import Sequence

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.sideways.stresses import SectionStresses
from framecli.elements.beam.wavenumbers import ANY_WAVE, BENDING, LAYER, TWIST, moving_along
from framecli.model.arrays import Floats

_NEAR_LIMIT = 1e-2  # of GJ: with no Cw, waves are resolved until Wagner's term leaves this much
_NOTABLE = 0.1  # of GJ: a smaller Wagner term changes the layers of warping by under 1e-6 of a factor


def with_twisting(
    waves: Floats,
    batch: BeamBatch,
    states: Sequence[SectionStresses] = (),
    layered: Sequence[SectionStresses] = (),
    inertia: Floats | None = None,
) -> Floats:
    """The `wavenumbers` of bending, with those of twist in some `states` and the layers of the `layered`
    ones.

    `inertia` (points, 6, pieces) is mass times omega squared. Twist and bending pass their waves to each
    other.
    """
    assert batch.line.torsion
    uniform, warping = batch.line.torsion.uniform, batch.line.torsion.warping
    turning = np.zeros_like(uniform)
    if inertia is not None:
        section = batch.profile.warping(batch.line.pieces.member, batch.line.positions)
        turning = inertia[:, 3] + inertia[:, 1] * (section.y0**2 + section.z0**2)
    squares = [_largest_root(warping, uniform, -turning)]
    for state in states:
        squares.append(_squares_under(state, batch, turning))
        if state.force.any() or state.destabilising:
            squares.append(np.full_like(uniform, (ANY_WAVE / batch.model.size) ** 2))
    waves = waves.copy()
    waves[[TWIST, BENDING]] = np.maximum(waves[BENDING], np.sqrt(np.max(squares, axis=(0, 1))))
    for state in layered:
        altered = (np.abs(state.wagner) > _NOTABLE * uniform) & (warping > 0)
        square = (uniform + np.maximum(state.wagner, 0.0)) / np.where(altered, warping, np.inf)
        waves[LAYER] = np.maximum(waves[LAYER], np.sqrt(square.max(axis=0)))
    return waves


def twist_limit(batch: BeamBatch, growing: SectionStresses, steady: SectionStresses | None) -> float:
    """The factor at which Wagner's term uses up GJ where there is no Cw, whatever the shape of twist."""
    assert batch.line.torsion
    torsion = batch.line.torsion
    weakened = (growing.wagner < 0) & (torsion.warping == 0) & (torsion.uniform * batch.line.length > 0)
    left = torsion.uniform + (steady.wagner if steady else 0.0)
    return float((left[weakened] / -growing.wagner[weakened]).min(initial=np.inf))


def _squares_under(state: SectionStresses, batch: BeamBatch, turning: Floats) -> Floats:
    """A bound (points, pieces) on k^2. `turning` is the inertia in twist."""
    assert batch.line.torsion
    uniform, warping = batch.line.torsion.uniform, batch.line.torsion.warping
    stiffness = uniform + state.wagner
    stiffness = np.where(warping > 0, stiffness, np.maximum(stiffness, _NEAR_LIMIT * uniform)) * (uniform > 0)
    axial, _, _, torque, about_y, about_z = state.force.swapaxes(0, 1)
    moments = about_z + state.eccentric[:, 0], about_y - state.eccentric[:, 1]
    flexibilities = (batch.line.compliance.direct * moving_along(batch))[:, 4:].swapaxes(0, 1)

    toppling = -(state.levers[:, 1, 0] + state.levers[:, 2, 1])
    square = _largest_root(warping, stiffness, -turning - toppling) + torque**2 * flexibilities.prod(axis=0)
    for moment, flexibility in zip(moments, flexibilities, strict=True):
        linear, constant = stiffness + warping * axial * flexibility, stiffness * axial - moment**2
        square += _largest_root(warping, linear, flexibility * constant)
    return square


def _largest_root(a: Floats, b: Floats, c: Floats) -> Floats:
    """The largest root of a s^2 + b s + c, or 0 if none is positive."""
    root = np.sqrt(np.maximum(b**2 - 4 * a * c, 0.0))
    above, below = np.where(b > 0, -2 * c, root - b), np.where(b > 0, b + root, 2 * a)
    return np.maximum(above / np.where(below > 0, below, np.inf), 0.0)
