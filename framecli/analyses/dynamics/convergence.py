"""Repeats an analysis with more Ritz vectors, on finer members, until its results converge."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from framecli.analyses.context import Context
from framecli.analyses.dynamics.basis import ModalBasis, SpatialLoads
from framecli.analyses.dynamics.modes import modes_with_repeats
from framecli.analyses.dynamics.reduction import ModalReduction
from framecli.analyses.dynamics.ritz import ritz_vectors
from framecli.analyses.refinement.vibration import System, vibrating_system
from framecli.errors import ConvergenceError, DeckError, Problem
from framecli.model.analyses.dynamics import VibrationOptions
from framecli.model.analyses.modal import Modal
from framecli.model.analyses.nonlinear import has_large_displacements
from framecli.model.arrays import Floats
from framecli.model.directions import direction_text
from framecli.progress import stage

_FIRST_VECTORS, _VECTORS_A_LOAD, _MOST_VECTORS = 24, 4, 400
_FINER = 4.0  # the rise in frequency that doubles the bending waves along a member
_FINER_CABLES = 2.0  # and the waves along a cable
_MOST_TABLE = 60_000_000  # outputs x vectors, or freedoms x vectors
# Passes beyond these sizes are made only while the results are not good enough.
_CHEAP_COUPLING, _CHEAP_WORK = 3e6, 2e10
_MOST_WORK = 5e11
_CHEAP_VECTORS, _CHEAP_COUPLED_VECTORS = 450, 100
# A system up to this size gives all the modes that its loads excite. Unlike a part of them, those do not
# depend on rounding.
_SMALL_SYSTEM = 900
_SMALL_COUPLED_SYSTEM = 200  # with dashpots, whose cost goes as the cube of the modes
_MOST_INNER = 250  # internal freedoms of a span
_MUCH_LARGER, _MOST_RISES = (
    1.3,
    8,
)  # times the internal freedoms; and the rises in frequency tried to get them
_OSCILLATOR_COST = 2_000  # of a step, in multiplications


@dataclass(frozen=True)
class Accuracy:
    """Tolerances on the change between passes, in displacements and in forces, relative to the largest."""

    aim: tuple[float, float]
    enough: tuple[float, float]  # where more would be slow; short of this there is a warning


class Pass(Protocol):
    """The results of an analysis on one basis."""

    @property
    def peaks(self) -> NDArray[Any]:
        """The results that must converge, (outputs, any number of columns)."""

    @property
    def sizes(self) -> Floats:
        """The scales of a change in the peaks, (MOTION and FORCE, columns)."""


P = TypeVar("P", bound=Pass)


def converged(
    context: Context,
    name: str,
    vibration: VibrationOptions,
    spatial: SpatialLoads,
    solve: Callable[[ModalBasis], P],
    accuracy: Accuracy,
    steps: int,
    omega: float = 0.0,
) -> P:
    """The result of `solve` on the modes asked for, or on as many Ritz vectors as `accuracy` needs.

    `steps` counts a pass's times or frequencies, and `omega` is the fastest that it is known to hold.
    """
    if vibration.modes:
        modes = modes_with_repeats(context, name, _request(context, vibration, spatial))
        return solve(_reduction(context, name, modes.system, spatial).basis(modes.omegas, modes.vectors))
    change, previous = np.full(2, np.inf), None
    for basis, exact, mass in _bases(context, name, vibration, spatial, omega, steps):
        with stage(f"{len(basis.omegas)} Ritz vectors"):
            result = solve(basis)
        if exact:
            return result
        if previous is not None:
            sizes = np.where(result.sizes > 0, result.sizes, 1.0)
            change = (basis.outputs.largest(result.peaks - previous) / sizes).max(axis=1)
        # What the next pass would cost.
        work = 2.0 * steps * len(basis.omegas) * (basis.outputs.count + _OSCILLATOR_COST)
        cheap = (np.diff(mass.indptr) ** 2.0).sum() < _CHEAP_COUPLING and work < _CHEAP_WORK
        cheap &= len(basis.omegas) < (_CHEAP_COUPLED_VECTORS if spatial.dashpots else _CHEAP_VECTORS)
        cheap &= not context.model.has_cables  # each of whose shapes is coupled to all its others
        # A handful of vectors can agree by chance.
        allowed = accuracy.aim if cheap or len(basis.omegas) < _FIRST_VECTORS else accuracy.enough
        if (change <= allowed).all():
            return result
        if previous is not None and (work > _MOST_WORK or 2 * basis.recovery.size > _MOST_TABLE):
            break
        previous = result.peaks
    if not (change <= accuracy.enough).all():
        context.warn(_not_converged(context, name, len(basis.omegas), change))
    return result


def _request(context: Context, vibration: VibrationOptions, spatial: SpatialLoads) -> Modal:
    """The modal analysis that has the same mass and stiffness."""
    cases = spatial.cases if has_large_displacements(context.model, vibration.preload) else ()
    return Modal(vibration.modes or 0, vibration.mass, vibration.preload, vibration.taut, driven_by=cases)


def _bases(
    context: Context, name: str, vibration: VibrationOptions, spatial: SpatialLoads, omega: float, steps: int
) -> Iterator[tuple[ModalBasis, bool, sparse.csr_array]]:
    """Ever better bases; with each, whether it is exact, and the mass matrix that it was found from."""

    def system_for(omega: float) -> System:
        return vibrating_system(context, name, _request(context, vibration, spatial), omega)

    count = _FIRST_VECTORS + _VECTORS_A_LOAD * (spatial.count + len(spatial.initial_freedoms))
    most, system = max(_MOST_VECTORS, 4 * count), system_for(omega)
    first, finest = system, False
    small = _SMALL_COUPLED_SYSTEM if spatial.dashpots else _SMALL_SYSTEM
    discrete = vibration.mass.lumped or not system.mass[system.unknowns :].count_nonzero()
    while True:
        if system.size <= small and steps * system.size * _OSCILLATOR_COST < _CHEAP_WORK / 4:
            count = max(count, system.size)
        basis, complete = _ritz_basis(_reduction(context, name, system, spatial), count)
        yield basis, complete and (discrete or not basis.omegas.any()), system.mass
        count = max(count, 2 * len(basis.omegas)) if complete else 2 * count
        if not discrete:
            omega = _rise(system) * (omega or _leading_omega(basis))
            finest = finest or (system is not first and _at_its_finest(system))
            try:
                omega, system = (omega, system) if finest else _finer(system_for, system, omega, complete)
            except ConvergenceError:  # a member can be made no finer
                finest = True
            if finest and complete:  # the caller says how far it got
                return
        count = min(count, system.size)
        if (count > most and count**2 * system.size > _SMALL_SYSTEM**3) or count * system.size > _MOST_TABLE:
            return


def _ritz_basis(reduction: ModalReduction, count: int) -> tuple[ModalBasis, bool]:
    """A basis of Ritz vectors, and whether it holds all that the loads can excite."""
    flexibility, rigid = reduction.flexibility, reduction.flexibility.rigid
    starts = flexibility.inertia_relief(np.hstack([reduction.loads, reduction.unit_loads]))
    ritz = ritz_vectors(flexibility.deflect, reduction.system.mass, starts, count)
    omegas = np.r_[np.zeros(rigid.shape[1]), ritz.omegas]
    return reduction.basis(omegas, np.hstack([rigid, ritz.vectors])), ritz.complete


def _at_its_finest(system: System) -> bool:
    """Whether more internal freedoms would be too slow: a span's cost goes as their cube, and a member on an
    elastic foundation has many spans."""
    inner, members = np.diff(system.mass.indptr)[system.unknowns :], len(system.structure.model.members.names)
    return bool(inner.max(initial=0) > _MOST_INNER or len(inner) > 2 * _MOST_INNER * members)


def _finer(
    system_for: Callable[[float], System], system: System, omega: float, exhausted: bool
) -> tuple[float, System]:
    """A finer system and its frequency. Only a much larger one can test an `exhausted` one's results."""
    for _ in range(_MOST_RISES):
        finer = system_for(omega)
        if finer.size - finer.unknowns > _MUCH_LARGER * (system.size - system.unknowns) or not exhausted:
            break
        omega *= _rise(system)
    return omega, finer


def _rise(system: System) -> float:
    return _FINER_CABLES if system.structure.model.has_cables else _FINER


def _leading_omega(basis: ModalBasis) -> float:
    """The highest frequency, over the loads, of the mode that holds most of a load's static strain energy."""
    elastic = basis.omegas > 0
    omegas = basis.omegas[elastic]
    if basis.outputs.model.has_cables:  # at the frequency of a stiff part, a cable has hundreds of waves
        return float(omegas.min()) if len(omegas) else 0.0
    reach = np.column_stack([basis.modal_loads, *basis.ordinates.values()])[elastic]
    return float(omegas[(np.abs(reach) / omegas[:, None]).argmax(axis=0)].max()) if len(omegas) else 0.0


def _reduction(context: Context, name: str, system: System, spatial: SpatialLoads) -> ModalReduction:
    reduction = ModalReduction(system, spatial)
    context.warn(*reduction.require_carried(), *_missing_mass(context, name, system, spatial))
    if reduction.flexibility.rigid.size and not context.model.options.allow_mechanisms and reduction.drifts:
        message = "the structure is a mechanism, which only its own inertia holds back"
        context.warn(context.about(name)(message))
    return reduction


def _missing_mass(context: Context, name: str, system: System, spatial: SpatialLoads) -> list[Problem]:
    about, moves = context.about(name), system.mass.count_nonzero()
    if not (moves or system.total_mass.any()):
        raise DeckError([about("nothing has mass, as every mass that is given is 0")])
    still = [d for d in spatial.ground if not np.square(d) @ system.free_mass]
    facts = [f"along {direction_text(d)}, so the ground's motion excites no vibration" for d in still]
    facts = facts if moves else ["at all, so the response is static"]
    return [about(f"no mass is free to move {fact}") for fact in facts]


def _not_converged(context: Context, name: str, count: int, change: Floats) -> Problem:
    motion, force = (f"{min(part, 1.0):.2%}" if part >= 0.0001 else "under 0.01%" for part in change)
    return context.about(name)(
        f"the results have not converged with {count} Ritz vectors: the last refinement "
        f"changed the displacements by {motion} and the forces by {force} of the largest. Damping, or a load "
        "that rises less suddenly, excites fewer modes"
    )
