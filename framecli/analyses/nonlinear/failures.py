"""Why a path ends too soon, and what moves when it does."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from framecli.analyses.mechanisms import require_stable
from framecli.analyses.nonlinear.problem import DeformedStructure
from framecli.analyses.nonlinear.setting import PathSetting
from framecli.analyses.structure import Structure
from framecli.elements.deformed import OutOfRange
from framecli.elements.refinement import About
from framecli.errors import ConvergenceError, Problem, UnstableError, listing
from framecli.model.analyses.nonlinear import Until
from framecli.model.arrays import Floats
from framecli.model.kinds import FREEDOMS
from framecli.model.model import Model
from framecli.model.multi_case import named
from framecli.solver.nonlinear.arc import EquilibriumPoint
from framecli.solver.nonlinear.path import EndlessPath

_NO_LOAD = 1e-10  # a smaller load factor is rounding
_LEVEL_STEPS = 12  # under one load: where the way is decided, each is twice as long as the last
_MOVES_MOST = 0.7  # of the largest movement in a mode: what is named in a message
_FALLEN = 0.5  # radians: what swings further before it is held has most likely fallen over


class Overturned(UnstableError):
    """The only equilibrium that was found has the structure tipped off what it stood on."""


def critical_error(point: EquilibriumPoint[DeformedStructure], about: About) -> UnstableError:
    """The error for a load that has met a critical point."""
    state, factor = point.state, f"load factor {point.state.factor:.6g}"
    if point.kind == "limit point":
        cause = f"at {factor} the structure reaches a limit point, and snaps or collapses"
        if state.setting.structure.model.has_one_way_soil:
            cause += ", or overturns on its soil"
        cure = "to follow the path beyond that, give `until`"
    else:
        cause = f"at {factor} the path has a bifurcation, and the structure buckles"
        cure = "to follow the buckled shape, add a small disturbing load"
    return UnstableError([about(f"{_not_carried(state)}: {cause}, moving {moving(state)}; {cure}")])


def judge_fall(start: DeformedStructure, end: DeformedStructure, about: About) -> list[Problem]:
    """The warning of members that swung far from a start before a cable or a stop held them. Raises
    `Overturned` if they have tipped off their soil or their bearings."""
    model = start.setting.structure.model
    members, moved = model.members, end.joints.poses.displacement - start.joints.poses.displacement
    swing = np.linalg.norm(np.diff(moved[members.nodes], axis=1)[:, 0], axis=1)
    fallen = (swing > _FALLEN * model.geometry.length) & ~members.cable
    if footings := named(members.names, np.flatnonzero(fallen & members.can_lift)):
        cause = f"the footing overturns, because the soil under member {listing(footings)} cannot pull"
    elif fallen.any() and (bearings := _tipped_bearings(model, moved)):
        cause = f"the structure overturns, because the supports at {listing(bearings)} work only one way"
    elif fallen.any() and (model.has_cables or model.stops):
        names = listing(named(members.names, np.flatnonzero(fallen)), 4)
        return [
            about(f"member {names} swings or falls far before anything holds it, and may have overturned")
        ]
    else:
        return []
    raise Overturned([about(f"{_not_carried(end)}: {cause}; widen or weight it")])


def passed_error(state: DeformedStructure, until: Until, about: About) -> UnstableError:
    """The error for a goal that lies between a loose start and the first equilibrium that is found."""
    node = state.setting.structure.model.nodes.names[until.node]
    message = (
        f"{FREEDOMS[until.freedom]} of {node} is past the {until.value:g} of `until` where the path starts, "
        "once gaps and slack are taken up; ask for a larger displacement"
    )
    return ConvergenceError([about(message)])


def require_on_ground(state: DeformedStructure, factors: Sequence[float]) -> None:
    """Raises `OutOfRange` once the `factors` of a path have long stood still, if only soil held the
    structure. It has then floated off, and its steps would stay short, since nothing decides which way it
    goes."""
    structure, model, recent = state.setting.structure, state.setting.structure.model, factors[-_LEVEL_STEPS:]
    may_be_caught = model.stops or model.nonlinear_springs or model.has_cables or structure.has_one_way
    is_level = len(recent) == _LEVEL_STEPS and np.ptp(recent) <= _NO_LOAD
    if is_level and model.has_one_way_soil and not may_be_caught:
        raise OutOfRange(f"nothing holds {moving(state)}")


def stopped_error(
    state: DeformedStructure, until: Until | None, causes: Iterable[str], about: About
) -> UnstableError:
    """The error for a path that cannot go on from a state, with whatever a linear analysis knows of it."""
    goal = _not_reached(state, until) if until else _not_carried(state)
    factor = state.factor if abs(state.factor) > _NO_LOAD else 0.0
    message = f"{goal}: the path ends at load factor {factor:.6g}, where {'; '.join(causes)}"
    return ConvergenceError([about(message), *_linear_problems(state.setting)])


def likely_causes(
    failure: Exception, structure: Structure, steps: int, bifurcations: Sequence[float]
) -> Iterator[str]:
    """What may have stopped a path, after so many steps and bifurcations at these factors."""
    if isinstance(failure, OutOfRange):
        yield str(failure)
    elif isinstance(failure, EndlessPath):
        yield f"it has taken {steps:,} steps"
    else:
        yield "no further equilibrium is found nearby, so the structure collapses or locks"
    if structure.model.has_one_way_soil:
        yield "perhaps it overturns, or lifts off its soil"
    elif structure.model.stops:
        yield "perhaps it overturns, lifts off or slides where a spring has opened"
    if bifurcations:
        yield f"it passed a bifurcation at {bifurcations[0]:.6g}, where a small disturbance would buckle it"
    if structure.equations.shares_rigid_forces:
        yield "a member with `axial: false` cannot bend between ends that are held apart"


def moving(state: DeformedStructure) -> str:
    """What moves most in the softest mode, listed for a message."""
    mode = np.abs(state.softest_step())
    chosen = np.flatnonzero(mode >= _MOVES_MOST * mode.max())
    greatest_first = chosen[np.argsort(-mode[chosen].round(9), kind="stable")]
    return listing(dict.fromkeys(map(state.describe, greatest_first[:50])), 3)


def _tipped_bearings(model: Model, moved: Floats) -> list[str]:
    """The nodes that stand on one-way supports, if the base that those make has turned far."""
    places = [stop.place for stop in model.stops if stop.law.sense < 0]
    nodes = model.supports.node[
        [own.index for own in places if own.block == "supports" and own.freedom == model.type.up]
    ]
    if len(nodes) < 2:
        return []
    swing, width = (np.linalg.norm(np.ptp(own[nodes], axis=0)) for own in (moved, model.nodes.xyz))
    return list(named(model.nodes.names, nodes)) if swing > _FALLEN * width else []


def _not_carried(state: DeformedStructure) -> str:
    return f"{state.setting.loading.names[state.column]} cannot be carried"


def _not_reached(state: DeformedStructure, until: Until) -> str:
    structure = state.setting.structure
    node, name = structure.model.nodes.names[until.node], FREEDOMS[until.freedom]
    reached = structure.dofs.by_joint(state.joints.displacements)[until.node, until.freedom]
    missed = "does not move by" if until.travel else "not to"
    return f"{name} of {node} comes to {reached:.6g}, but {missed} {until.value:g}"


def _linear_problems(setting: PathSetting) -> tuple[Problem, ...]:
    """A mechanism that the loads drive. Conditions that contradict each other raise their own error."""
    structure, loading = setting.structure, setting.loading
    if structure.model.has_cables and len(structure.model.supports):  # the cables may well hold one
        return ()
    equivalent = structure.equivalent(loading)
    try:
        require_stable(structure, loading, equivalent[0])
    except UnstableError as error:
        return error.problems
    with suppress(UnstableError):
        structure.solve(loading, equivalent)
    return ()
