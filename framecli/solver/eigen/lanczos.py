"""Lanczos iteration for the eigenvectors of the largest mu of B x = mu K x, with K positive definite."""

from collections.abc import Callable
from inspect import signature

import numpy as np
from scipy import sparse

from framecli.model.arrays import Floats
from framecli.solver.linear.factorisation import Solve

BLOCK_SIZE = 4  # vectors: the factor and the basis are read once for them all, and reading is the cost
_BLOCK_TOLERANCE = 3e-9  # a vector's error in the energy norm: small enough to need no iterative refinement
_ROUGH_TOLERANCE = 0.1  # the same for an estimate, whose mu is then right to a few per cent
_LEAST_MU = 1e-4  # of the largest: the error of a vector whose mu is less is measured against this
_CHECK_EVERY = 2  # steps, since a check costs up to half as much as a step
_ORTHOGONAL = 1e-12  # a cosine this small is left as it is, which saves reading the basis again
_SLOW_LOSS = 3e-9  # while cosines stay under this, every other block is not checked against the whole basis
_ARPACK_TOLERANCE = 1e-10  # relative; near what the factorisation's rounding allows
_MOST_CANCELLATION = 300  # in one orthogonalisation, whose rounding grows as the square of this


def block_lanczos(
    times_b: Solve,
    k: sparse.csr_array,
    solve: Solve,
    start: Floats,
    count: int,
    on_estimates: Callable[[Floats], None] | None = None,
) -> Floats | None:
    """Block Lanczos (Golub and Underwood, 1977), reorthogonalised. None unless it soon converges.

    `on_estimates` is given lower bounds of the mu, in descending order, as soon as they are roughly right.
    """
    steps = count + 15
    basis, projected = np.empty((BLOCK_SIZE * steps, len(start))), np.zeros((BLOCK_SIZE * steps,) * 2)
    block, recent_only = start, False
    for size in range(0, BLOCK_SIZE * steps, BLOCK_SIZE):
        try:
            first = max(size - 2 * BLOCK_SIZE, 0) if recent_only else 0
            block, coupling, cosine = _orthonormalised(block, basis[:size], first, k)
            recent_only = first == 0 and cosine < _SLOW_LOSS
        except np.linalg.LinAlgError:
            return None
        if size >= count and size % (_CHECK_EVERY * BLOCK_SIZE) == 0:
            mu, ritz = (part[..., : -count - 1 : -1] for part in np.linalg.eigh(projected[:size, :size]))
            residuals = np.linalg.norm(coupling @ ritz[-BLOCK_SIZE:], axis=0)
            errors = residuals / np.maximum(mu + _LEAST_MU * mu[0], np.finfo(float).tiny)
            if on_estimates and errors.max() < _ROUGH_TOLERANCE:
                on_estimates(mu)
                on_estimates = None
            if errors.max() < _BLOCK_TOLERANCE:
                return basis[:size].T @ ritz
        end, loads = size + BLOCK_SIZE, times_b(block)
        basis[size:end] = block.T
        # But for rounding, which the next pass removes, the new block leans only on the last two.
        recent = slice(max(size - BLOCK_SIZE, 0), end)
        projected[size:end, recent] = (basis[recent] @ loads).T
        block = solve(loads) - (projected[size:end, recent] @ basis[recent]).T
    return None


def _orthonormalised(
    block: Floats, basis: Floats, first: int, k: sparse.csr_array
) -> tuple[Floats, Floats, float]:
    """The Cholesky QR factors, orthonormal in K, of the part of a block outside the rows of `basis`, and the
    largest cosine with those that was found. The rows before `first` count only if much cancels."""
    coupling, worst = np.eye(BLOCK_SIZE), 0.0
    for rows in (basis[first:], basis, basis):
        loads = k @ block
        shares = rows @ loads
        upper = np.linalg.cholesky(block.T @ loads - shares.T @ shares).T
        inverse = np.linalg.inv(upper)
        if (cosine := np.abs(shares @ inverse).max(initial=0.0)) > _ORTHOGONAL:
            block = block - (shares.T @ rows).T
        block, coupling, worst = block @ inverse, upper @ coupling, max(worst, cosine)
        if np.linalg.norm(np.vstack([upper, shares]) @ inverse) * np.linalg.cond(upper) < _MOST_CANCELLATION:
            return block, coupling, worst
    raise np.linalg.LinAlgError


def restarted_lanczos(
    times_b: Solve, k: sparse.csr_array, solve: Solve, start: Floats, count: int, restarts: int
) -> Floats:
    """The vectors that converge in ARPACK's implicitly restarted Lanczos (Lehoucq, Sorensen and Yang, 1998).

    It needs little memory, however slow the convergence.
    """
    from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

    def operator(action: Solve) -> LinearOperator:
        return LinearOperator(k.shape, lambda x: action(x.reshape(-1, 1)), dtype=float)

    # Newer SciPy restarts from unseeded random vectors unless told otherwise.
    options: dict[str, float] = {"rng": 0} if "rng" in signature(eigsh).parameters else {}
    options |= {"ncv": min(len(start), 2 * count + 16), "maxiter": restarts, "tol": _ARPACK_TOLERANCE}
    try:
        return eigsh(operator(times_b), count, k, Minv=operator(solve), which="LA", v0=start, **options)[1]
    except ArpackNoConvergence as partial:
        return partial.eigenvectors
