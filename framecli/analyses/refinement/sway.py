"""The one-way bars that work while the masses sway along a direction."""

import numpy as np

from framecli.analyses.refinement.bracing import Bracing
from framecli.analyses.refinement.prestress import Prestress
from framecli.errors import ConvergenceError, Location, UnstableError
from framecli.model.analyses.modal import Sway
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.directions import direction_text
from framecli.solver.nonlinear.complementarity import Complementarity

_NOISE = 1e-12  # of the largest force in a bar
_UNSTRAINED = 1e-9  # likewise: a pair with less takes no part in any push
_ACROSS = 2.0  # a pair that a push across strains this many times more braces that other direction
_ASKEW = np.array([1.0, 0.7, 0.4])  # a direction to which no usual bracing is square
_SINGULAR = 1e-10  # of the coupling's greatest eigenvalue, which is at most 1


def slack_in_sway(
    bracing: Bracing, prestress: Prestress | None, inertia: Floats, mass: float, sway: Sway, place: Location
) -> Ints:
    """The bars that a push of the masses leaves slack.

    `inertia` (unknowns, 3) is the push along each axis, of a total `mass`. It is taken to be large beside
    small gaps, so its size does not matter to the bars that it decides.
    """
    equations, direction = bracing.structure.equations, np.array(sway.direction)
    by_axis = np.zeros((len(bracing.root_stiffness), 3))  # the bars' forces if all were taut
    if equations.unknowns:
        by_axis = bracing.strain @ equations.factor.solve(inertia)
    forces, largest = by_axis @ direction, np.abs(by_axis).max(initial=0.0)
    slack, free = _preloaded(bracing, prestress, forces / (mass or 1.0), sway.reversing)

    # The bars that stay slack are condensed out, and those that stay taut have no gap.
    coupling, wide = bracing.coupling, slack & ~free
    condensing = coupling[np.ix_(free, wide)] @ np.linalg.pinv(coupling[np.ix_(wide, wide)], _SINGULAR)
    reduced = coupling[np.ix_(free, free)] - condensing @ coupling[np.ix_(wide, free)]
    problem = Complementarity(reduced, forces[free] - condensing @ forces[wide], _NOISE * largest)
    slack[free] = problem.solve() > 0
    if not problem.settled:
        push, loose = f"a sway along {direction_text(sway.direction)}", np.flatnonzero(free)[problem.loose()]
        if not len(loose):
            raise ConvergenceError(f"the one-way bars do not settle in {push}", place)
        cause = f"with {bracing.structure.one_way.listed(loose)} slack, nothing resists {push}"
        raise UnstableError(f"{cause}; brace the structure in that sense too", place)
    return np.flatnonzero(_one_of_each_pair(bracing, slack, free, by_axis, direction))


def _preloaded(
    bracing: Bracing, prestress: Prestress | None, per_force: Floats, reversing: frozenset[int]
) -> tuple[Bools, Bools]:
    """The bars that the preload leaves slack, and those whose state the push decides.

    Those are the barely slack ones. Where the opposite of one is taut, the push decides the pair only if,
    as large as the preload, it would outweigh it. `per_force` are the bars' forces from a unit push.
    """
    count, opposite = len(per_force), bracing.opposite
    if prestress is None or not len(prestress.one_way[0]):
        return np.zeros(count, bool), np.ones(count, bool)
    slack, barely = bracing.slack(prestress), bracing.barely_slack(prestress)
    outweighed = prestress.force * np.abs(per_force) * bracing.root_stiffness > np.abs(prestress.one_way[1])
    turning = ~slack & barely[opposite] & outweighed
    known = np.isin(np.arange(count), list(reversing))
    return slack, barely & (slack | turning)[opposite] | turning | known


def _one_of_each_pair(
    bracing: Bracing, slack: Bools, free: Bools, by_axis: Floats, direction: Floats
) -> Bools:
    """The state with one bar working in each pair that braces another direction.

    The push leaves such a pair both slack or both taut, by a hair, yet any vibration across it works one. The
    reverse push chooses the other, so that a spectrum loads each in its turn.
    """
    opposite, bars = bracing.opposite, np.arange(len(slack))
    lean = (by_axis - by_axis[opposite]) / 2
    across = lean - np.outer(lean @ direction, direction)
    own, noise = np.abs(by_axis @ direction), _UNSTRAINED * np.abs(by_axis).max(initial=0.0)
    undecided = bracing.opposed(free) & (opposite[opposite] == bars) & (slack == slack[opposite])
    undecided &= _ACROSS * np.maximum(own, own[opposite]) <= np.linalg.norm(across, axis=1) + noise
    tightened = np.where(np.abs(across @ _ASKEW) > noise, across @ _ASKEW > 0, bars < opposite)
    forward = direction[np.argmax(direction != 0)] > 0
    return np.where(undecided, tightened != forward, slack)
