"""The lowest positive eigenvalues of K x = lambda B x, where B may be singular or indefinite.

They are the largest mu = 1/lambda of B x = mu K x, which needs no factorisation beyond that of K. Known
eigenpairs are deflated and the search is repeated, until a Sturm sequence check shows that none is missing
(Grimes, Lewis and Simon, 1994).
"""

from collections.abc import Callable
from contextlib import suppress

import numpy as np
from scipy import linalg, sparse

from framecli.model.arrays import Floats, Ints, column_products
from framecli.solver.eigen.deflation import DeflatedPencil
from framecli.solver.eigen.lanczos import BLOCK_SIZE, block_lanczos, restarted_lanczos
from framecli.solver.eigen.stiffness import StiffnessOperator
from framecli.solver.linear.factorisation import NotPositiveDefinite

_DENSE_UP_TO, _MOST_DENSE = 300, 6000  # freedoms
_BLOCKS_FROM, _MOST_IN_BLOCKS = 3000, 100  # freedoms, and eigenvalues
_SPARE = 2  # eigenvalues beyond those asked for, to find a gap for the Sturm check
_MOST_MULTIPLICITY = 40  # an eigenvalue repeated more often than this is not followed to its end
_RESTARTS = 30

_REPEATED = 1e-8  # eigenvalues are converged to this, so nearer ones are one repeated eigenvalue
_DISTINCT = 1 + 1e-4  # the ratio of two eigenvalues that are clearly not one
_LEAST_GAP = 1 + 1e-5  # the ratio of two eigenvalues between which rounding cannot upset a Sturm count
_NUDGES = (1.0, 1 + 1e-9, 1 + 1e-7)  # factors on a shift, which may fall exactly on an eigenvalue
_SEARCH_RANGE = 1e-7  # of a search's largest mu: smaller ones have few digits, and are left to the next
_CANCELLED = 1e-11  # of the sum of its terms' sizes: a smaller x^T B x is rounding
_ZERO_MU = 1e-20  # of the largest |mu|: what deflation leaves when no eigenvalue remains
_INFINITE = 1e12  # times the eigenvalue nearest 0: a shift beyond this loses K in rounding
_FULL_RANK = 1e-4  # the multiple of K added to a scaled B: ARPACK needs full rank, and no vector changes


class Eigenpairs(DeflatedPencil):
    """The lowest eigenpairs of a pencil, found on demand: densely if it is small, otherwise by Lanczos."""

    def __init__(
        self,
        stiffness: StiffnessOperator,
        b: sparse.csr_array,
        on_estimate: Callable[[float], None] | None = None,
    ) -> None:
        """`on_estimate` is given an upper bound of the last eigenvalue wanted, early in a long first search,
        which it may end by raising."""
        super().__init__(stiffness, b)
        self._on_estimate = on_estimate
        self._shifted_k = stiffness.restrained  # K - shift B, which `_solve` inverts
        self._largest_mu: float | None = None  # roughly, and in size
        self._exhausted = not b.count_nonzero()
        self._existing: int | None = None  # positive eigenvalues, counted only if the search falters
        self._from_one_block = 0  # eigenvalues, if block Lanczos found the first of them

    def find(self, count: int) -> None:
        """Find at least `count` eigenpairs, or all that exist."""
        while len(self.values) < count and not self._exhausted:
            self._search(count + _SPARE - len(self.values))

    def none_skipped(self, count: int) -> bool:
        """Whether the first `count` eigenvalues are sure without a Sturm check, which costs a factorisation.

        Block Lanczos misses one only if every one of its random vectors is orthogonal to it to the last
        digits, or if it has more copies than the block has vectors, and then it finds that many.
        """
        values, copies = self.values, BLOCK_SIZE - 1
        if not 0 < count < len(values) == self._from_one_block:
            return False
        gap_follows = values[-1] > _DISTINCT * values[count - 1]
        return bool(gap_follows and (values[copies:] > _DISTINCT * values[:-copies]).all())

    def sturm_check(self, count: int) -> bool:
        """Find any eigenvalue skipped among the first `count`. False if the Sturm count cannot be met."""
        while count > 0 and len(self.values):
            last = self.values[min(count, len(self.values)) - 1]
            shift = self._shift_above(last)
            known = int(np.count_nonzero(self.values < shift))
            missing = self._sturm_count(shift) - known
            if missing <= 0:
                return missing == 0
            under = last * (1 - 10 * _REPEATED)
            if missing > _MOST_MULTIPLICITY and self._sturm_count(under) == np.sum(self.values < under):
                return True
            self._search(min(missing, max(count, _MOST_MULTIPLICITY)) + _SPARE)
            if np.count_nonzero(self.values < shift) == known:
                return False
        return True

    def _shift_above(self, value: float) -> float:
        """A shift as far from any eigenvalue as may be, since rounding blurs the count close to one."""
        later = self.values[self.values >= value]
        ratios = np.minimum(later[1:] / later[:-1], 4.0)
        if self._exhausted or ratios.max(initial=0.0) < _LEAST_GAP:
            ratios = np.append(ratios, 4.0 if self._exhausted else 1.05)
        gap = int(np.argmax(ratios >= min(1.1, ratios.max())))
        # Not quite the middle: round multiples of an eigenvalue tend to be a part's, and so give zero pivots.
        return float(later[gap] * ratios[gap] ** 0.4343)

    def _sturm_count(self, shift: float) -> int:
        """The number of positive eigenvalues below a shift, or -1 if rounding leaves no pivot to count."""
        matrix = self._stiffness.matrix + self._stiffness.restraints(self.massless)
        expected = np.hstack([self.rigid, self.vectors[:, self.values < shift]])
        for nudge in _NUDGES:
            with suppress(NotPositiveDefinite):
                shifted = matrix - nudge * shift * self._b
                return self._stiffness.negative_eigenvalues(shifted, expected) - self.rigid.shape[1]
        return -1

    def _search(self, count: int) -> None:
        room = self._size - len(self.values) - self._stiffness.free.shape[1]
        dense = self._size <= _DENSE_UP_TO or (4 * count > room and self._size <= _MOST_DENSE)
        trial = self._dense(count + _MOST_MULTIPLICITY) if dense else self._lanczos(min(count, room - 1))
        trial = self._significant(self._deflated(trial))
        mu, vectors = self._iteratively_refined(trial) if trial.size else (np.zeros(0), trial)
        self._exhausted = not len(mu)
        if len(mu):
            self._lock(1 / mu, vectors)

    def _significant(self, trial: Floats) -> Floats:
        """The vectors, of unit energy, whose mu is positive beyond rounding and within the search's range."""
        mu = column_products(trial, self._times_b(trial))
        sizes = np.abs(trial)
        terms = column_products(sizes, abs(self._b) @ sizes)
        positive = mu > np.maximum(_CANCELLED * terms, _ZERO_MU * (self._largest_mu or 0.0))
        return trial.compress(positive & (mu > _SEARCH_RANGE * mu.max(initial=0.0)), axis=1)

    def _dense(self, count: int) -> Floats:
        scale = np.diag(1 / np.sqrt(self._shifted_k.diagonal()))
        parts = self._times_b(scale), self._shifted_k @ scale
        mu, vectors = linalg.eigh(*(np.diagonal(scale)[:, None] * part for part in parts), check_finite=False)
        self._largest_mu = self._largest_mu or float(np.abs(mu).max())
        return np.diagonal(scale)[:, None] * vectors[:, ::-1][:, :count]

    def _lanczos(self, count: int) -> Floats:
        start, extreme = self._starting_vectors()
        if extreme < 0 and self._largest_mu is None:
            self._shift(-extreme)
            start, extreme = self._starting_vectors()
        self._largest_mu = self._largest_mu or abs(extreme)
        if self._existing is not None:
            count = min(count, self._existing - len(self.values))
        if count <= 0 or abs(extreme) <= _ZERO_MU * self._largest_mu:
            return self._locked[:, :0]

        def times_b(vectors: Floats) -> Floats:
            return self._times_b(vectors) / abs(extreme)

        def of_full_rank(vectors: Floats) -> Floats:
            return times_b(vectors) + _FULL_RANK * (self._shifted_k @ vectors)

        def on_estimates(scaled_mu: Floats) -> None:
            mu = scaled_mu[: count - _SPARE] * abs(extreme)
            is_plain = not len(self.values) and self._shifted_k is self._stiffness.restrained
            if self._on_estimate and is_plain and len(mu) and mu[-1] > _SEARCH_RANGE * mu[0]:
                self._on_estimate(1 / mu[-1])

        if self._existing is None and self._size > _BLOCKS_FROM and count <= _MOST_IN_BLOCKS:
            vectors = block_lanczos(times_b, self._shifted_k, self._solve, start, count, on_estimates)
            if vectors is not None:
                self._from_one_block = 0 if len(self.values) else count
                return vectors
        restarts = _RESTARTS if self._existing is None else 10 * _RESTARTS
        vectors = restarted_lanczos(of_full_rank, self._shifted_k, self._solve, start[:, 0], count, restarts)
        if vectors.shape[1] < count and self._existing is None:
            # It may be chasing eigenvalues that do not exist.
            self._existing = self._sturm_count(_INFINITE / self._largest_mu)
            return self._lanczos(count)
        return vectors

    def _starting_vectors(self) -> tuple[Floats, float]:
        """Random vectors, and an estimate by inverse iteration of the remaining mu of largest size."""
        noise = self._random.standard_normal((self._size, BLOCK_SIZE))
        start = self._solve(np.sqrt(self._shifted_k.diagonal())[:, None] * noise)
        vector = start[:, :1]
        for _ in range(3):
            unit = vector / (np.sqrt(abs(np.sum(vector * (self._shifted_k @ vector)))) or 1.0)
            loads = self._times_b(unit)
            vector = self._solve(loads)
        return start, float(np.copysign(np.sqrt(abs(np.sum(vector * loads))), np.sum(unit * loads)))

    def _shift(self, largest_mu: float) -> None:
        """Shift K to just under the lowest positive eigenvalue, found by bisection.

        Slender ties have negative eigenvalues near 0, whose mu would otherwise swamp the search.
        """
        low, high, trial = 0.0, np.inf, 10 / largest_mu
        while high > 2 * low and trial < _INFINITE / largest_mu:
            shifted = self._stiffness.restrained - trial * self._b
            low, high = (trial, high) if self._stiffness.definite(shifted) else (low, trial)
            if not low:
                return
            trial = min(30 * low, np.sqrt(low * high))
        if np.isinf(high):
            self._existing = 0
        else:
            self._shifted_k = self._stiffness.restrained - 0.9 * low * self._b
            self._solve = self._stiffness.factorise(self._shifted_k)


def repeated_eigenvalues(values: Floats) -> list[Ints]:
    """The indices of ascending eigenvalues, in runs that are each one eigenvalue."""
    apart = np.flatnonzero(np.diff(values) > _REPEATED * values[1:]) + 1
    return np.split(np.arange(len(values)), apart) if len(values) else []
