"""The factor at which a beam buckles laterally and torsionally, for many beams and states at once.

The beam is uniform, has forks at its ends, and is held sideways and against twist at its restraints. The
sideways curvature follows from the twist f, which leaves the energy at a load factor k as the integral of

    (GJ + k beta Mz) f'^2 + ECw f''^2 - k q a f^2 - k^2 (Mz f)^2 / EIy,

where q is the load towards -y and a its height. The restraints' reactions take from Mz f its projection on
the diagrams that they can cause. Cubic elements represent f, in a basis that makes both the terms in GJ and
ECw diagonal, so one basis serves every section and length with the same pattern of restraints.
"""

from functools import lru_cache

import numpy as np
from scipy.linalg import eigh

from framecli.design.sections import MemberRigidities
from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints, Rows, transposed

# The elements of a bay. Short ones at its ends let the twist kink there, as it does with little Cw.
_MESH = np.array([0.0, 0.015, 0.15, 0.32, 0.5, 0.68, 0.85, 0.985])
_GAUSS, _WEIGHTS = (own / 2 for own in np.polynomial.legendre.leggauss(4))
_GAUSS = _GAUSS + 0.5
_HERMITE = np.array([[1, 0, -3, 2], [0, 1, -2, 1], [0, 0, 3, -2], [0, 0, -1, 1]], float).T  # by power of t
_VALUES_AT_ONCE = 1_000_000
_JITTER = 1e-12  # of its trace: makes a matrix that is only semi-definite fit for Cholesky's method


class TwistBasis:
    """Shapes of twist on a beam of unit length, sampled at the Gauss points of its elements."""

    def __init__(self, restraints: tuple[float, ...]) -> None:
        held = np.array([0.0, *restraints, 1.0])
        self.nodes = np.append((held[:-1, None] + np.diff(held)[:, None] * _MESH).ravel(), 1.0)
        sizes = np.diff(self.nodes)
        self.points = (self.nodes[:-1, None] + sizes[:, None] * _GAUSS).ravel()
        self.weights = (sizes[:, None] * _WEIGHTS).ravel()

        fixed = 2 * len(_MESH) * np.arange(len(held))
        twist, slope, bend = (np.delete(_hermite(sizes, order), fixed, axis=1) for order in range(3))
        self.warping, modes = eigh(self._integral(bend), self._integral(slope))
        self.twist, self.slope = twist @ modes, slope @ modes  # (points, shapes)

        hats = [np.interp(self.points, held, unit) for unit in np.eye(len(held))[1:-1]]
        weighted = np.reshape(hats, (-1, len(self.points))).T * np.sqrt(self.weights)[:, None]
        self.reactions = np.linalg.qr(weighted)[0] if hats else weighted  # orthonormal (points, restraints)

    def shares(self, position: Floats) -> tuple[Ints, Floats]:
        """The Gauss points (places, 4) that stand for a load at each place, and the share of each."""
        element = np.clip(np.searchsorted(self.nodes, position, "right") - 1, 0, len(self.nodes) - 2)
        t = (position - self.nodes[element]) / np.diff(self.nodes)[element]
        lagrange = np.vander(t, len(_GAUSS)) @ np.linalg.inv(np.vander(_GAUSS))
        return len(_GAUSS) * element[:, None] + np.arange(len(_GAUSS)), lagrange

    def covering(self, start: Floats, end: Floats) -> tuple[Floats, Floats]:
        """The places and weights (stretches, points) that integrate over some stretches."""
        edges = np.clip(self.nodes, start[:, None], end[:, None])
        sizes, shape = np.diff(edges)[..., None], (len(start), len(self.points))
        return (edges[:, :-1, None] + sizes * _GAUSS).reshape(shape), (sizes * _WEIGHTS).reshape(shape)

    def _integral(self, shapes: Floats) -> Floats:
        return shapes.T @ (self.weights[:, None] * shapes)


@lru_cache(maxsize=256)
def twist_basis(restraints: tuple[float, ...]) -> TwistBasis:
    """The basis for restraints at these fractions of the length."""
    return TwistBasis(restraints)


def _hermite(sizes: Floats, order: int) -> Floats:
    """A derivative of the shape functions (points, freedoms). Each node has a twist and then a slope."""
    derivative = np.polynomial.polynomial.polyder(_HERMITE, order)
    local = np.polynomial.polynomial.polyval(_GAUSS, derivative).T
    shapes = np.zeros((len(sizes), len(_GAUSS), 2 * len(sizes) + 2))
    for element, size in enumerate(sizes):
        shapes[element, :, 2 * element : 2 * element + 4] = local * [1, size, 1, size] / size**order
    return shapes.reshape(-1, shapes.shape[-1])


@immutable
class LoadedBeams(Rows):
    """Beams with one pattern of restraints. The last axes are the basis's points, and some states."""

    flexibility: Floats  # (beams, shapes): the inverse of each shape's stiffness in torsion and warping
    bending: Floats  # Mz sqrt(L / EIy)
    wagner: Floats  # -beta Mz / L: positive where it weakens the beam
    heights: Floats  # each point's share of the loads times their heights: positive where they weaken it


def flexibility(basis: TwistBasis, least: MemberRigidities, length: Floats) -> Floats:
    """The inverse (beams, shapes) of each shape's stiffness in torsion and warping."""
    return 1 / ((least.GJ / length)[:, None] + (least.ECw / length**3)[:, None] * basis.warping)


def lower_bounds(basis: TwistBasis, beams: LoadedBeams) -> Floats:
    """Factors (beams, states) that the true ones are not below, from the traces of the energy's matrices."""
    twist, slope = ((beams.flexibility @ shapes.T**2)[:, None] for shapes in (basis.twist, basis.slope))
    quadratic = (twist * basis.weights) @ beams.bending**2
    linear = 0.0
    if beams.wagner.any() or beams.heights.any():
        linear = twist @ np.maximum(beams.heights, 0.0) + (slope * basis.weights) @ np.maximum(
            beams.wagner, 0.0
        )
    return 2 / (linear + np.sqrt(linear**2 + 4 * quadratic))[:, 0]


def critical_factors(basis: TwistBasis, beams: LoadedBeams, continuous: bool = True) -> Floats:
    """The least positive factor of each beam, which here has one state and no axis for it.

    Unless `continuous`, it has sideways hinges at its restraints, so that the sign of Mz does not matter.
    """
    size = max(_VALUES_AT_ONCE // basis.twist.size, 1)
    parts = (beams.take(np.arange(k, min(k + size, len(beams)))) for k in range(0, len(beams), size))
    return 1 / np.concatenate([_inverse_factors(basis, part, continuous) for part in parts])


def _inverse_factors(basis: TwistBasis, beams: LoadedBeams, continuous: bool) -> Floats:
    """The greatest root m of (m^2 - m H - G) f = 0, where the stiffness has been scaled to 1."""
    scale = np.sqrt(beams.flexibility)
    scale = scale[:, :, None] * scale[:, None]
    sideways = (beams.bending * np.sqrt(basis.weights))[:, :, None] * basis.twist
    if continuous and basis.reactions.size:
        sideways -= basis.reactions @ (basis.reactions.T @ sideways)
    quadratic = scale * (transposed(sideways) @ sideways)
    if not (beams.wagner.any() or beams.heights.any()):
        return np.sqrt(np.linalg.eigvalsh(quadratic)[:, -1])

    linear = basis.twist.T @ (beams.heights[:, :, None] * basis.twist)
    linear += basis.slope.T @ ((beams.wagner * basis.weights)[:, :, None] * basis.slope)
    jitter = _JITTER * np.trace(quadratic, axis1=1, axis2=2) + np.finfo(float).tiny
    root = np.linalg.cholesky(quadratic + jitter[:, None, None] * np.eye(quadratic.shape[1]))
    # With G = R R', the roots are the eigenvalues of this symmetric matrix.
    companion = np.block([[scale * linear, root], [transposed(root), np.zeros_like(root)]])
    return np.linalg.eigvalsh(companion)[:, -1]
