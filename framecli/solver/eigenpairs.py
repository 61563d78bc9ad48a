"""The lowest positive roots of K x = lambda B x, where B may be singular or indefinite.

They are the largest mu = 1/lambda of B x = mu K x, which needs no factorisation beyond that of K. Roots that
are known are projected out and the search repeated, until an inertia count shows that none is missing.
"""

from contextlib import suppress

import numpy as np
from scipy import linalg, sparse

from framecli.model.analyses.shapes import EigenChecks
from framecli.model.arrays import Floats, Ints
from framecli.solver.factorisation import NotPositiveDefinite
from framecli.solver.stiffness import Stiffness

SAME_ROOT = 1e-8
_DENSE_UP_TO, _MOST_DENSE = 300, 6000
_SPARE = 2  # roots beyond those asked for, to find a gap to count in
_RANGE = 1e-7  # roots further than this from the lowest of a search are left to the next
_CROWD = 40  # a root repeated more often than this is not followed to its end
_RESTARTS, _POLISHES = 30, 12


class Eigenpairs:
    """`values` ascend, and `vectors` have x^T K x = 1. Free motions that B resists are roots at 0; they are
    kept apart in `rigid`, with x^T B x = 1."""

    def __init__(self, stiffness: Stiffness, weight: sparse.csr_array) -> None:
        self._stiffness, self._weight, self._size = stiffness, weight, stiffness.size
        self.weightless, rigid = stiffness.split(stiffness.free, weight)
        self.rigid = rigid @ np.linalg.inv(np.linalg.cholesky(rigid.T @ (weight @ rigid))).T
        self._rigid_loads = weight @ self.rigid
        self._pins = stiffness.pins(stiffness.free)
        self.values, self._found = np.zeros(0), np.zeros((self._size, 0))
        self._found_loads = self._found
        self._metric, self._solve = stiffness.pinned, stiffness.solve
        self._random = np.random.default_rng(0)
        self._softest: float | None = None  # roughly the largest |mu|
        self._exhausted = not weight.count_nonzero()
        self._existing: int | None = None  # counted only if the search falters

    @property
    def vectors(self) -> Floats:
        return self._found - self.rigid @ (self._rigid_loads.T @ self._found)

    def find(self, count: int) -> None:
        """At least so many, if they exist."""
        while len(self.values) < count and not self._exhausted:
            self._search(count + _SPARE - len(self.values))

    def confirm(self, count: int) -> bool:
        """Find any root that was skipped among the first `count`. False if the inertia count cannot be met."""
        while count > 0 and len(self.values):
            last = self.values[min(count, len(self.values)) - 1]
            bound = self._gap_above(last)
            missing = self._count_below(bound) - np.count_nonzero(self.values < bound)
            if missing <= 0:
                return bool(missing == 0)
            under = last * (1 - 10 * SAME_ROOT)
            if missing > _CROWD and self._count_below(under) == np.count_nonzero(self.values < under):
                return True
            known = np.count_nonzero(self.values < bound)
            self._search(min(missing, max(count, _CROWD)) + _SPARE)
            if np.count_nonzero(self.values < bound) == known:
                return False
        return True

    def checks(self, values: Floats, vectors: Floats, complete: bool) -> EigenChecks:
        """Of shapes as they will be reported, at any scale."""
        elastic, inertial = self._stiffness.times(vectors), self._weight @ vectors
        products = vectors.T @ inertial
        size = np.sqrt(np.abs(np.diagonal(products)))
        skew = np.abs(products / np.outer(size, size) - np.eye(len(size)))
        moving = values > 0
        energy = np.sum(vectors * elastic, axis=0)[moving]
        rayleigh = np.abs(energy / (values * size**2)[moving] - 1)
        error = self._unexplained((elastic - values * inertial)[:, moving])[1] / np.sqrt(np.abs(energy))
        worst = (float(np.nan_to_num(part, nan=1.0).max(initial=0.0)) for part in (rayleigh, error, skew))
        return EigenChecks(*worst, complete=complete)  # type: ignore[arg-type, misc]

    def _gap_above(self, value: float) -> float:
        """A bound that stays clear of every root, since rounding blurs the count close to one."""
        later = self.values[self.values >= value][: _CROWD + 1]
        for least in (1e-3, 1e-6):
            if len(gaps := np.flatnonzero(later[1:] > later[:-1] * (1 + least))):
                return float(np.sqrt(later[gaps[0]] * min(later[gaps[0] + 1], 1.2 * later[gaps[0]])))
        return float(later[-1] * (1 + (1e-2 if self._exhausted else 1e-6)))

    def _count_below(self, bound: float) -> int:
        matrix = self._stiffness.matrix + self._stiffness.pins(self.weightless)
        with suppress(NotPositiveDefinite):
            return self._stiffness.negative_eigenvalues(matrix - bound * self._weight) - self.rigid.shape[1]
        return self._count_below(bound * (1 + 1e-9))  # it fell exactly on a root

    def _elastic(self, vectors: Floats) -> Floats:
        return self._stiffness.times(vectors) + self._pins @ vectors

    def _outside(self, vectors: Floats) -> Floats:
        """Without their parts along the known roots."""
        return vectors - self._found @ (self._found_loads.T @ vectors) if len(self.values) else vectors

    def _inertial(self, vectors: Floats) -> Floats:
        """B, with the known roots and the free motions projected out."""
        vectors = self._outside(vectors)
        loads = self._weight @ vectors
        if self.rigid.size:
            loads -= self._rigid_loads @ (self._rigid_loads.T @ vectors)
        return loads - self._found_loads @ (self._found.T @ loads) if len(self.values) else loads

    def _unexplained(self, residuals: Floats) -> tuple[Floats, Floats]:
        """The displacements under residual forces, outside the known roots, and their energy norms."""
        corrections = self._outside(self._solve(residuals))
        return corrections, np.sqrt(np.abs(np.sum(corrections * self._elastic(corrections), axis=0)))

    def _search(self, count: int) -> None:
        room = self._size - len(self.values) - self._stiffness.free.shape[1]
        dense = self._size <= _DENSE_UP_TO or (4 * count > room and self._size <= _MOST_DENSE)
        trial = self._dense(count + _CROWD) if dense else self._lanczos(min(count, room - 1))
        trial = self._real(self._outside(trial))
        self._exhausted = not trial.shape[1]
        if self._exhausted:
            return
        softness, vectors = self._polished(trial)
        values = np.concatenate([self.values, 1 / softness])
        order = np.argsort(values, kind="stable")
        self.values, self._found = values[order], np.hstack([self._found, vectors])[:, order]
        self._found_loads = self._elastic(self._found)

    def _real(self, trial: Floats) -> Floats:
        """Of vectors with unit energy, those whose mu is positive beyond rounding and within one search's range."""
        softness = np.sum(trial * self._inertial(trial), axis=0)
        rounding = np.sum(np.abs(trial) * (abs(self._weight) @ np.abs(trial)), axis=0)
        real = softness > np.maximum(1e-11 * rounding, 1e-20 * (self._softest or 0.0))
        return trial[:, real & (softness > _RANGE * softness.max(initial=0.0))]

    def _dense(self, count: int) -> Floats:
        scale = np.diag(1 / np.sqrt(self._metric.diagonal()))
        pair = (np.diagonal(scale)[:, None] * part for part in (self._inertial(scale), self._metric @ scale))
        softness, vectors = linalg.eigh(*pair, check_finite=False)
        self._softest = self._softest or float(np.abs(softness).max())
        return np.diagonal(scale)[:, None] * vectors[:, ::-1][:, :count]

    def _lanczos(self, count: int) -> Floats:
        from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

        if self._existing is not None:
            count = min(count, self._existing - len(self.values))
        start, extreme = self._start()
        if count <= 0 or not extreme:
            return self._found[:, :0]
        self._softest = self._softest or extreme
        shape = (self._size, self._size)

        # The added multiple of K gives the operator full rank, which ARPACK needs, and moves no vector.
        def weight(x: Floats) -> Floats:
            return self._inertial(x.reshape(-1, 1))[:, 0] / extreme + 1e-4 * (self._metric @ x.ravel())

        try:
            return eigsh(
                LinearOperator(shape, weight, dtype=float),
                count,
                self._metric,
                Minv=LinearOperator(shape, lambda x: self._solve(x.reshape(-1, 1)), dtype=float),
                which="LA",
                v0=start,
                ncv=min(self._size, 2 * count + 16),
                maxiter=_RESTARTS if self._existing is None else 10 * _RESTARTS,
                tol=1e-10,
            )[1]
        except ArpackNoConvergence as partial:
            if self._existing is not None:
                return partial.eigenvectors
        self._shift()
        return self._lanczos(count)

    def _start(self) -> tuple[Floats, float]:
        """A random vector, and an estimate of the largest |mu| that is left."""
        start = vector = self._solve(
            np.sqrt(self._metric.diagonal())[:, None] * self._random.standard_normal((self._size, 1))
        )
        extreme = 0.0
        for _ in range(3):
            loads = self._inertial(vector / (np.sqrt(abs(np.sum(vector * (self._metric @ vector)))) or 1.0))
            vector = self._solve(loads)
            extreme = float(np.sqrt(abs(np.sum(vector * loads))))
        return start[:, 0], extreme * (extreme > 1e-20 * (self._softest or 0.0))

    def _shift(self) -> None:
        """Slender ties have negative roots near 0, which swamp the search. Shifting towards the lowest positive
        root bounds their mu. The count stops the search from chasing roots that do not exist."""
        assert self._softest is not None
        low, high = 0.1 / self._softest, 1e12 / self._softest
        self._existing = self._count_below(high)
        if not self._existing or self.rigid.size or self._count_below(low):
            return
        while high > 1.5 * low:
            middle = (low * high) ** 0.5
            low, high = (low, middle) if self._count_below(middle) else (middle, high)
        self._metric = self._stiffness.pinned - 0.9 * low * self._weight
        self._solve = self._stiffness.factorise(self._metric)

    def _polished(self, trial: Floats) -> tuple[Floats, Floats]:
        """Wins back what the assembled matrix lost to stiff members, by enlarging the space with corrections."""
        count, previous = trial.shape[1], np.inf
        for _ in range(_POLISHES):
            elastic, inertial = self._elastic(trial), self._inertial(trial)
            energy, directions = np.linalg.eigh(trial.T @ elastic)
            basis = directions[:, energy > 1e-8 * energy[-1]] / np.sqrt(energy[energy > 1e-8 * energy[-1]])
            softness, mix = np.linalg.eigh(basis.T @ (trial.T @ inertial) @ basis)
            softness, mix = softness[::-1][:count], basis @ mix[:, ::-1][:, :count]
            vectors, elastic = trial @ mix, elastic @ mix
            corrections = self._unexplained(inertial @ mix / softness - elastic)[0]
            corrections -= vectors @ (elastic.T @ corrections)
            error = np.sqrt(np.abs(np.sum(corrections * self._elastic(corrections), axis=0)))
            if error.max() < 2e-9 or error.max() > 0.9 * previous:
                break
            trial, previous = (
                np.hstack([vectors, (corrections / np.maximum(error, 1e-300))[:, error > 1e-10]]),
                error.max(),
            )
        return softness[softness > 0], vectors[:, softness > 0]


def repeated_roots(values: Floats) -> list[Ints]:
    """The indices of ascending values, in runs that are one root."""
    apart = np.flatnonzero(np.diff(values) > SAME_ROOT * values[1:]) + 1
    return np.split(np.arange(len(values)), apart) if len(values) else []
