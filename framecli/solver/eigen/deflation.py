"""The pencil K x = lambda B x with its known eigenpairs projected out, and the refinement of new ones.

B is the mass matrix, or the negative of the geometric stiffness. mu = 1/lambda is the inverse eigenvalue.
"""

import numpy as np
from scipy import sparse

from framecli.model.analyses.shapes import EigenChecks
from framecli.model.arrays import Floats, column_products
from framecli.solver.eigen.lanczos import BLOCK_SIZE
from framecli.solver.eigen.stiffness import StiffnessOperator

_VECTOR_TOLERANCE = 5e-9  # in the energy norm; the eigenvalue's error is its square, which is rounding
_MOST_REFINEMENTS = 12
_STAGNATION = 0.9  # a refinement that leaves more of the error than this has reached rounding
_DEPENDENT = 1e-5  # of the largest energy: normalising a weaker direction would magnify its rounding
_SAMPLED_FROM = 3000  # freedoms; a solve for every residual is then a noticeable cost


class DeflatedPencil:
    """K and B on the motions that are orthogonal to the eigenvectors found so far.

    `values` ascend, and `vectors` have x^T K x = 1. Free motions that B resists have eigenvalue 0 and are
    kept apart in `rigid`, with x^T B x = 1. The other free motions are `massless`.
    """

    def __init__(self, stiffness: StiffnessOperator, b: sparse.csr_array) -> None:
        self._stiffness, self._b, self._size = stiffness, b, stiffness.size
        self.massless, rigid = stiffness.split(stiffness.free, b)
        self.rigid = rigid @ np.linalg.inv(np.linalg.cholesky(rigid.T @ (b @ rigid))).T
        self._rigid_loads = b @ self.rigid
        self._restraints = stiffness.restraints(stiffness.free)
        self.values, self._locked = np.zeros(0), np.zeros((self._size, 0))
        self._locked_loads = self._locked
        self._solve = stiffness.solve
        self._random = np.random.default_rng(0)

    @property
    def vectors(self) -> Floats:
        if not self.rigid.size:
            return self._locked
        return self._locked - self.rigid @ (self._rigid_loads.T @ self._locked)

    def checks(self, values: Floats, vectors: Floats, complete: bool) -> EigenChecks:
        """The errors of eigenpairs as they will be reported; the vectors may have any scale."""
        kx, bx = self._stiffness.times(vectors), self._b @ vectors
        products = vectors.T @ bx
        size = np.sqrt(np.abs(np.diagonal(products)))
        skew = np.abs(products / np.outer(size, size) - np.eye(len(size)))
        elastic = values > 0
        energy = column_products(vectors, kx)[elastic]
        rayleigh = np.abs(energy / (values * size**2)[elastic] - 1)
        residuals = (kx - values * bx).compress(elastic, axis=1)
        error = self._energy_norms(self._corrections(residuals)) / np.sqrt(abs(energy))
        worst = (float(np.nan_to_num(part, nan=1.0).max(initial=0.0)) for part in (rayleigh, error, skew))
        return EigenChecks(*worst, complete=complete)  # type: ignore[arg-type, misc]

    def _lock(self, values: Floats, vectors: Floats) -> None:
        """Add converged eigenpairs to those that are projected out."""
        values = np.concatenate([self.values, values])
        order = np.argsort(values, kind="stable")
        self.values, self._locked = values[order], np.hstack([self._locked, vectors]).take(order, axis=1)
        # Projecting through B lowers its rank exactly, so a locked vector's error leaves no spurious copy.
        loads = self._b @ self.vectors
        self._locked_loads = loads @ np.linalg.inv(self._locked.T @ loads)

    def _deflated(self, vectors: Floats) -> Floats:
        """The vectors less their parts along the known eigenvectors."""
        return vectors - self._locked @ (self._locked_loads.T @ vectors) if len(self.values) else vectors

    def _times_k(self, vectors: Floats) -> Floats:
        forces = self._stiffness.times(vectors)
        return forces + self._restraints @ vectors if self._restraints.nnz else forces

    def _times_b(self, vectors: Floats) -> Floats:
        """The product with B, with the known eigenvectors and the free motions projected out."""
        vectors = self._deflated(vectors)
        loads = self._b @ vectors
        if self.rigid.size:
            loads -= self._rigid_loads @ (self._rigid_loads.T @ vectors)
        return loads - self._locked_loads @ (self._locked.T @ loads) if len(self.values) else loads

    def _corrections(self, residuals: Floats) -> Floats:
        """The deflated displacements under residual forces."""
        if not len(self.values):
            return self._solve(residuals)
        return self._deflated(self._solve(residuals - self._locked_loads @ (self._locked.T @ residuals)))

    def _energy_norms(self, vectors: Floats) -> Floats:
        return np.sqrt(np.abs(column_products(vectors, self._times_k(vectors))))

    def _negligible(self, residuals: Floats) -> bool:
        """Whether a few random sums of the residuals show that all are small, which saves solves."""
        if self._size <= _SAMPLED_FROM or residuals.shape[1] <= BLOCK_SIZE:
            return False
        sums = residuals @ self._random.choice([-1.0, 1.0], (residuals.shape[1], BLOCK_SIZE))
        return bool(self._energy_norms(self._corrections(sums)).max() < _VECTOR_TOLERANCE)

    def _iteratively_refined(self, trial: Floats) -> tuple[Floats, Floats]:
        """Inverse eigenvalues and vectors, with the digits that stiff members cost the assembled matrix.

        Each pass is a Rayleigh-Ritz analysis on the vectors and the corrections for their residuals.
        """
        count, least_error = trial.shape[1], np.inf
        best = (np.zeros(0), trial[:, :0])
        for _ in range(_MOST_REFINEMENTS):
            kx, bx = self._times_k(trial), self._times_b(trial)
            mu, coefficients = _rayleigh_ritz(trial.T @ bx, trial.T @ kx, count)
            vectors, kx = trial @ coefficients, kx @ coefficients
            residuals = bx @ coefficients / mu - kx
            residuals -= kx @ (vectors.T @ residuals)
            if self._negligible(residuals):
                return mu, vectors
            corrections = self._corrections(residuals)
            corrections -= vectors @ (kx.T @ corrections)
            errors = self._energy_norms(corrections)
            error = errors.max(initial=0.0)
            if not error < _STAGNATION * least_error:
                break
            best, least_error = (mu, vectors), error
            if error < _VECTOR_TOLERANCE:
                break
            unconverged = errors > _VECTOR_TOLERANCE / 10
            trial = np.hstack([vectors, corrections[:, unconverged] / errors[unconverged]])
        return best


def _rayleigh_ritz(b: Floats, k: Floats, count: int) -> tuple[Floats, Floats]:
    """The largest positive mu of a projected pencil, whose basis may be nearly dependent."""
    energy, directions = np.linalg.eigh(k)
    independent = energy > _DEPENDENT * energy[-1]
    basis = directions[:, independent] / np.sqrt(energy[independent])
    mu, coefficients = np.linalg.eigh(basis.T @ b @ basis)
    kept = np.flatnonzero(mu > 0)[::-1][:count]
    return mu[kept], basis @ coefficients[:, kept]
