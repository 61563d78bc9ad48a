"""Which of the sites at yield go on yielding, and how fast.

With yield rates r >= 0 and a rate of load l, the excesses change by l b - G r, which must be 0 where r > 0
and not positive elsewhere. Progress is measured by l + b . r = 1, much as a test is run under displacement
control. That gives a solution for every b, with l = 0 where there is a mechanism, and it is the least of

    r . (G + b b) r / 2 - b . r

A mechanism in which a hinge would turn against its moment has no place in that minimum.
"""

import numpy as np
from scipy.linalg import lapack, lstsq

from framecli.model.arrays import Bools, Floats

BACKWARDS = 1e-9  # of the largest rate
_SINGULAR = 1e-13  # the matrices have entries of order 1
_RISING = 1e-13


class Unsettled(Exception):
    """An iteration ran out of steps."""


def idle_motions(matrix: Floats) -> Floats:
    """(count, motions), orthonormal: yielding that changes no force and on which the loads do no work."""
    if not len(matrix):
        return np.zeros((0, 0))
    factor, pivots, rank, _ = lapack.dpstrf(matrix, tol=_SINGULAR * max(1.0, matrix.diagonal().max()))
    motions = np.zeros((len(matrix), len(matrix) - rank))
    if not motions.size:
        return motions
    motions[pivots[rank:] - 1] = np.eye(len(matrix) - rank)
    if rank:
        motions[pivots[:rank] - 1] = -lapack.dtrtrs(factor[:rank, :rank], factor[:rank, rank:])[0]
    return np.linalg.qr(motions)[0]


def least_rates(matrix: Floats, push: Floats, idle: Floats) -> Floats:
    """The solution with no part of the idle motions, which is the one that slight hardening would choose."""
    if not len(push):
        return push
    regular = matrix + idle @ idle.T if idle.size else matrix
    _, rates, failed = lapack.dposv(regular, push)
    return lstsq(regular, push, _SINGULAR)[0] if failed else rates


def yielding(matrix: Floats, push: Floats, reversible: Bools, guess: Floats) -> Bools:
    """By active sets, from rates that are not negative. `matrix` is G + b b, and `push` is b."""
    active, rates = np.ones(len(push), bool), guess.copy()
    for _ in range(100 + 10 * len(push)):
        target, block = np.zeros(len(push)), matrix[np.ix_(active, active)]
        target[active] = least_rates(block, push[active], idle_motions(block))
        size = np.abs(target).max(initial=0.0)
        wrong = np.flatnonzero((target < -BACKWARDS / 2 * size) & ~reversible)
        if len(wrong):
            reach = rates[wrong] / (rates - target)[wrong]
            rates += reach.min() * (target - rates)
            active[wrong[reach <= reach.min() + BACKWARDS]] = False
            rates = np.where(reversible, rates, np.maximum(rates, 0.0)) * active
            continue
        rising = ~active & (push - matrix @ target > _RISING * max(1.0, size))
        if not rising.any():
            break
        active |= rising
        rates = np.where(reversible, target, np.maximum(target, 0.0))
    else:
        raise Unsettled
    return active
