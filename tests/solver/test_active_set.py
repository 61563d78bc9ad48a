"""The search for which one-way parts work, on problems small enough to try every state."""

from itertools import product

import numpy as np
import pytest

from framecli.solver.nonlinear.active_set import (
    AT_LEAST,
    OPEN,
    CannotStand,
    DiscreteTrial,
    OpeningLimits,
    settled,
)


def solver(matrix, forces):
    def solve(sides):
        slack, gaps = np.array(sides) == OPEN, np.zeros(len(forces))
        gaps[slack] = np.linalg.solve(matrix[np.ix_(slack, slack)], -forces[slack])
        return DiscreteTrial(OpeningLimits.of_bars(len(gaps)), sides, gaps, forces + matrix @ gaps, 1e-12)

    return solve


def test_safe_steps_end_a_circle_of_whole_ones():
    solve = solver(np.array([[21, 22, -16], [22, 25, -24], [-16, -24, 41]]), np.array([-1, -2, 4]))
    trial = first = solve(np.full(3, AT_LEAST))
    for _ in range(8):  # as many as there are states
        trial = solve(trial.whole_step())
    assert trial.misfit
    (right,) = (sides for sides in product((AT_LEAST, OPEN), repeat=3) if not solve(np.array(sides)).misfit)
    assert tuple(settled(first, solve, 30).sides) == right


def test_an_unstable_state_is_gone_round_if_it_can_be():
    solve = solver(np.array([[1, 0.9], [0.9, 1]]), np.array([-0.5, -1.0]))

    def unless_both_are_open(sides):
        return None if (sides == OPEN).all() else solve(sides)

    first = solve(np.full(2, AT_LEAST))
    assert settled(first, unless_both_are_open, 10).sides.tolist() == [AT_LEAST, OPEN]
    with pytest.raises(CannotStand):
        settled(first, lambda sides: None, 10)
