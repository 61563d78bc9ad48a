"""Linear conditions C a = g, removed by writing some unknowns (slaves) in terms of the rest (masters)."""

from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from framecli.model.arrays import Floats, Ints, distinct
from framecli.solver.assembly import scaled, selection

# Rows arrive with entries of order 1. One that all but cancels is a repeat, as for members within this angle
# of a straight line; kept, it would let the rounding of coordinates act as a support.
_REPEAT = 1e-7
# Of a term's largest part: what rounding leaves when the parts cancel, in a new row and in a substitution.
_NOISE, _CANCELLED = 1e-13, 1e-14
_GOOD_PIVOT = 0.3  # of the largest entry
_CONTRADICTION = 10 * _REPEAT  # of the targets: a misfit too large to come from a near repeat


class Contradiction(Exception):
    """Conditions, `rows`, that repeat each other but for their targets in some `column`."""

    def __init__(self, rows: Ints, column: int) -> None:
        self.rows, self.column = rows, column


class Elimination:
    """Master-slave elimination (Shephard, 1984): a = transform @ masters + particular(g). Rows may repeat."""

    def __init__(self, conditions: sparse.csr_array, preference: Floats | None = None) -> None:
        """`preference` weighs each unknown's claim to become a slave."""
        self.conditions = conditions
        count, width = conditions.shape
        self._plain = (
            bool((np.diff(conditions.indptr) == 1).all() and (np.abs(conditions.data) > _REPEAT).all())
            and len(distinct(conditions.indices)) == count
        )
        expressions: dict[int, dict[int, float]] = {}
        if self._plain:
            self.pivot_rows, self.slaves = np.arange(count), conditions.indices.astype(np.int64)
        else:
            rows, expressions = _reduce(
                conditions, [1.0] * width if preference is None else preference.tolist()
            )
            self.pivot_rows, self.slaves = np.array(rows, np.int64), np.array(list(expressions), np.int64)
        is_master = np.ones(width, bool)
        is_master[self.slaves] = False
        self.masters = np.flatnonzero(is_master)
        self.transform = selection(is_master)
        entries = [(slave, *term) for slave, terms in expressions.items() for term in terms.items()]
        if entries:
            slave, master, value = (np.array(part) for part in zip(*entries, strict=True))
            place = (slave.astype(np.int32), np.searchsorted(self.masters, master).astype(np.int32))
            self.transform = self.transform + sparse.csr_array((value, place), shape=self.transform.shape)

    @property
    def redundancy(self) -> int:
        return self.conditions.shape[0] - len(self.slaves)

    def particular(self, targets: Floats, size: Floats) -> Floats:
        """The solution with the masters at 0. `size` is that of the targets' terms before they cancelled."""
        values = np.zeros((self.conditions.shape[1], targets.shape[1]))
        if len(self.slaves) and targets.any():
            values[self.slaves] = self._solve(targets[self.pivot_rows])
        if self.redundancy and targets.any():
            misfit = np.abs(self.conditions @ values - targets) > _CONTRADICTION * size
            if misfit.any():
                row, column = np.argwhere(misfit)[0]
                raise Contradiction(self.dependent_with(row), int(column))
        return values

    def multipliers(self, forces: Floats, flexibility: Floats, offsets: Floats | None = None) -> Floats:
        """The Lagrange multipliers m with C^T m = forces. Where many would do, those that the conditions
        would take if each gave way by a vanishing multiple of `flexibility * m + offsets`."""
        if not self.redundancy:
            multipliers = np.zeros((len(self.slaves), forces.shape[1]))
            if len(self.slaves):
                multipliers[self.pivot_rows] = self._solve(forces[self.slaves], "T")
            return multipliers
        multipliers = np.zeros((len(flexibility), forces.shape[1]))
        if offsets is not None:
            multipliers -= offsets / flexibility[:, None]
        if len(self.slaves):
            on_slaves = self.conditions[:, self.slaves]
            weighted = scaled(on_slaves, 1 / flexibility)
            factor = _lu(on_slaves.T @ weighted)
            for _ in range(3):  # these are normal equations, so win back the digits that they cost
                multipliers += weighted @ factor.solve(forces[self.slaves] - on_slaves.T @ multipliers)
        return multipliers

    def dependent_with(self, row: int) -> Ints:
        """A repeated condition and the ones that it follows from."""
        if not len(self.slaves):
            return np.array([row])
        shares = np.abs(self._solve(self.conditions[[row]][:, self.slaves].toarray().T, "T")[:, 0])
        return np.union1d(self.pivot_rows[shares > _CONTRADICTION], [row])

    def _solve(self, right: Floats, trans: str = "N") -> Floats:
        return right / self.conditions.data[:, None] if self._plain else self._factor.solve(right, trans)

    def __getstate__(self) -> dict[str, Any]:
        """All but the factor, which cannot be pickled, and is made again if needed."""
        return {name: value for name, value in vars(self).items() if name != "_factor"}

    @cached_property
    def _factor(self) -> Any:
        return _lu(self.conditions[self.pivot_rows][:, self.slaves])


def _lu(matrix: sparse.sparray) -> Any:
    from scipy.sparse.linalg import splu

    return splu(sparse.csc_array(matrix))


def _reduce(
    conditions: sparse.csr_array, preference: list[float]
) -> tuple[list[int], dict[int, dict[int, float]]]:
    """Gauss-Jordan on sparse rows: the independent rows, and each one's slave as a sum over the masters."""
    expressions: dict[int, dict[int, float]] = {}
    users: dict[int, set[int]] = defaultdict(set)  # the slaves whose sums hold each master
    independent = []
    starts, columns, values = (
        part.tolist() for part in (conditions.indptr, conditions.indices, conditions.data)
    )
    for row, (start, end) in enumerate(zip(starts, starts[1:], strict=False)):
        terms: dict[int, float] = defaultdict(float)
        largest = 1.0
        for column, value in zip(columns[start:end], values[start:end], strict=True):
            for master, share in expressions.get(column, {column: 1.0}).items():
                terms[master] += value * share
                largest = max(largest, abs(value * share))
        terms = {master: value for master, value in terms.items() if abs(value) > _NOISE * largest}
        if max(map(abs, terms.values()), default=0.0) <= _REPEAT:
            continue
        merit = {m: abs(value) * preference[m] * (abs(value) > _REPEAT) for m, value in terms.items()}
        good = _GOOD_PIVOT * max(merit.values())
        # The least used of the good pivots needs the fewest substitutions.
        slave = min((m for m in terms if merit[m] >= good), key=lambda m: (len(users[m]), -merit[m], -m))
        pivot = terms.pop(slave)
        expressions[slave] = {master: -value / pivot for master, value in terms.items()}
        for master in terms:
            users[master].add(slave)
        for user in users.pop(slave):
            _substitute(expressions, users, user, slave)
        independent.append(row)
    return independent, expressions


def _substitute(
    expressions: dict[int, dict[int, float]], users: dict[int, set[int]], user: int, slave: int
) -> None:
    terms = expressions[user]
    weight = terms.pop(slave)
    for master, share in expressions[slave].items():
        value = terms.get(master, 0.0) + weight * share
        if abs(value) > _CANCELLED * abs(weight * share):
            terms[master] = value
            users[master].add(user)
        else:
            terms.pop(master, None)
            users[master].discard(user)
