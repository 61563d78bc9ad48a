"""Static results that are nothing but rounding error, made the exact zeros that they stand for."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from framecli.analyses.response import Loading
from framecli.analyses.structure import Structure
from framecli.model.arrays import Bools, Floats
from framecli.solver.equations import Solution

_CANCELLED = 1e-13  # of the terms of a sum
_STILL = 1e-9  # of the cases' displacements: only a combination that moves less is worth looking into


def without_false_stress(structure: Structure, loading: Loading, solution: Solution) -> Solution:
    """The solution with 0 for the forces that rounding leaves where imposed strains meet no restraint."""
    force = structure.equations.assembly.largest_force(solution.forces)
    real = (loading.size > 0) | (loading.restrained > 0) | ~(force <= _CANCELLED * solution.restrained)
    if real.all():
        return solution
    forces, reactions, held = solution.forces * real, solution.reactions * real, solution.held * real
    return replace(solution, forces=forces, reactions=reactions, held=held)


def cancelled(structure: Structure, factors: Floats, shares: Floats, solution: Solution) -> Bools:
    """Marks the mixes `shares` of some solved cases, with these `factors`, that leave no load at all.

    The loads themselves decide, since one on a held member acts without moving any joint.
    """
    found = np.count_nonzero(shares, axis=0) > 1
    if found.any():
        mixed = shares.any(axis=1)
        moves, own = solution.displacements[:, mixed], shares[mixed]
        found &= np.abs(moves.sum(axis=0) @ own) <= _STILL * (np.abs(moves).sum(axis=0) @ np.abs(own))
    for column in np.flatnonzero(found):
        used = shares[:, column] != 0
        terms = _loads(structure, factors[:, used] * shares[used, column])
        found[column] = all(
            (np.abs(t.sum(axis=-1)) <= _CANCELLED * np.abs(t).sum(axis=-1)).all() for t in terms
        )
    return found


def _loads(structure: Structure, factors: Floats) -> Iterator[Floats]:
    """The loads of every kind, with the columns last."""
    yield structure.nodal_loads(factors)
    yield structure.settlements(factors)
    for family in structure.families:
        yield from family.load_values(factors)
