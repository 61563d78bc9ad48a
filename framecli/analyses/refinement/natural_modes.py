"""The natural modes of the equations of motion: so many, or enough to hold a share of the mass."""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from framecli.analyses.context import Context
from framecli.analyses.refinement.eigenvectors import canonical, searching
from framecli.analyses.refinement.prestress import moving_joints
from framecli.analyses.refinement.vibration import System, Vibration, require_mass_on_mechanisms, vibration_of
from framecli.elements.refinement import UNBOUNDED
from framecli.errors import counted
from framecli.immutable import immutable
from framecli.model.analyses.modal import MassTarget, Modal
from framecli.model.analyses.shapes import REPEATED, TOLERANCE, EigenChecks
from framecli.model.arrays import Floats
from framecli.model.directions import Direction, direction_text
from framecli.solver.eigen.eigenpairs import Eigenpairs

_FIRST_COUNT = 12  # modes: enough for most buildings, and few enough to be quick


@immutable
class Modes:
    """Natural modes, with the equations that they belong to."""

    system: System
    omegas: Floats
    vectors: Floats  # (size, modes), mass-normalised
    checks: EigenChecks
    next_omega: float = 0.0  # no further mode lies below this

    @cached_property
    def participation(self) -> Floats:
        """The participation factors (3, modes)."""
        return self.system.ground.T @ self.vectors

    def free_mass(self, direction: Direction) -> float:
        return float(np.square(direction) @ self.system.free_mass)

    def mass_ratios(self, direction: Direction) -> Floats:
        """Each mode's effective mass along a direction, as a share of the free mass."""
        return np.dot(direction, self.participation) ** 2 / (self.free_mass(direction) or np.inf)

    def dominant_period(self, direction: Direction) -> float:
        """The period of the mode with the most mass along a direction."""
        return float(2 * np.pi / self.omegas[self.mass_ratios(direction).argmax()])


def natural_modes(context: Context, name: str, modal: Modal) -> Modes:
    """The natural modes: as many as `modal` asks for, or as exist."""

    def found() -> Modes:
        vibration = vibration_of(context, name, modal)
        if modal.target:
            return _modes_holding(vibration, modal.target, modal.modes)
        return _modes(vibration, modal.modes)

    return context.once(("modes", modal), found)


def _modes_holding(vibration: Vibration, target: MassTarget, most: int) -> Modes:
    """The fewest modes that reach the target, found by doubling their number."""
    count = min(_FIRST_COUNT, most)
    while True:
        modes = _modes(vibration, count)
        is_last = count == most or len(modes.omegas) < count
        needed = _needed(modes, target)
        # A further mode must show that the last frequency is not repeated.
        if is_last or needed < len(modes.omegas):
            break
        count = min(2 * count, most)
    for direction in filter(modes.free_mass, target.directions):
        if (share := modes.mass_ratios(direction).sum()) < target.share - TOLERANCE:
            cure = "raise `most`, or give the spectrum `missing_mass`" if count == most else "no more exist"
            vibration.warn(
                f"{counted(len(modes.omegas), 'mode')} reach only {share:.1%} of the mass along "
                f"{direction_text(direction)}, and not {100 * target.share:g}%; {cure}"
            )
    return replace(modes, omegas=modes.omegas[:needed], vectors=modes.vectors[:, :needed], next_omega=0.0)


def _needed(modes: Modes, target: MassTarget) -> int:
    """How many of the modes reach the target without parting a repeated frequency; all, if none do."""
    enough = np.diff(modes.omegas, append=np.inf) > REPEATED * modes.omegas
    for direction in filter(modes.free_mass, target.directions):
        enough &= modes.mass_ratios(direction).cumsum() >= target.share - TOLERANCE
    return int(enough.argmax()) + 1 if enough.any() else len(enough)


class _RefinedError(Exception):
    """The members have been given more shapes, so a search on the old ones is of no further use."""


def _converged(vibration: Vibration, count: int) -> tuple[System, Eigenpairs]:
    """The lowest eigenpairs, of equations that are fine enough for them."""

    def refine_for(square: float) -> None:
        # The eigenvalues are upper bounds, so what is fine enough for them is fine enough for the true ones.
        if vibration.refine(square):
            raise _RefinedError

    vibration.anticipate(count)
    while True:
        with suppress(_RefinedError), searching(vibration.name, vibration.place):
            system = vibration.system()
            pairs = Eigenpairs(system.operator, system.mass, on_estimate=refine_for)
            require_mass_on_mechanisms(vibration, pairs.massless, pairs.rigid)
            free = pairs.rigid.shape[1]
            pairs.find(count - free)
            squares = np.concatenate([np.zeros(free), pairs.values, [UNBOUNDED]])
            refine_for(squares[min(count, len(squares)) - 1])
            return system, pairs


def _modes(vibration: Vibration, count: int) -> Modes:
    system, pairs = _converged(vibration, count)
    free = pairs.rigid.shape[1]
    count = (
        min(count, free + int(np.count_nonzero(pairs.values < system.highest)))
        if np.isfinite(system.highest)
        else count
    )
    with searching(vibration.name, vibration.place):
        is_sure = pairs.none_skipped(count - free)
        complete = is_sure or pairs.sturm_check(count - free)
    squares = np.concatenate([np.zeros(free), pairs.values])
    next_omega = float(np.sqrt(squares[count])) if is_sure else 0.0
    vectors = np.hstack([pairs.rigid, pairs.vectors * np.sqrt(pairs.values)])
    shares = (system.ground / np.sqrt(np.where(system.total_mass > 0, system.total_mass, 1.0))).T @ vectors
    vectors, squares = canonical(system.space, squares, vectors, count, shares), squares[:count]
    if free:
        moving = moving_joints(system.structure, pairs.rigid)
        what = "its first mode has" if free == 1 else f"its first {free} modes have"
        vibration.warn(f"the structure can move freely at {moving}, so {what} no frequency")
    return Modes(system, np.sqrt(squares), vectors, pairs.checks(squares, vectors, complete), next_omega)
