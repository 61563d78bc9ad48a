"""Vibration and buckling about a state with large displacements."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np

from framecli.analyses.context import Context
from framecli.analyses.nonlinear.changes import SmallChanges
from framecli.analyses.nonlinear.failures import moving
from framecli.analyses.nonlinear.problem import DeformedStructure
from framecli.analyses.nonlinear.tangent_space import TangentSpace, refined
from framecli.analyses.nonlinear.tracing import Trace
from framecli.analyses.refinement.eigenvectors import canonical, searching
from framecli.analyses.refinement.masses import Masses
from framecli.analyses.refinement.vibration import System, Vibration, weighed
from framecli.analyses.response import Loading, Response
from framecli.elements.block import ElementMatrices
from framecli.elements.deformed import TANGENT_GIVE, OutOfRange, SmallMotions
from framecli.errors import ConvergenceError, DeckError, UnstableError
from framecli.immutable import immutable
from framecli.model.analyses.modal import MassSource
from framecli.model.analyses.shapes import EigenChecks
from framecli.model.arrays import Floats, no_indices, transposed
from framecli.model.freedoms import joint_freedoms
from framecli.model.geometry import both_triples
from framecli.solver.eigen.eigenpairs import Eigenpairs
from framecli.solver.nonlinear.newton import tangent_of
from framecli.solver.nonlinear.problem import NoEquilibrium

# Times a typical stiffness over the whole mass: a higher omega squared is that of what cannot deform, which
# only the tangent lets give.
_RIGID_MODE = 0.1 / TANGENT_GIVE
# Times the model's size: a factor at which the load would move it further comes from rounding.
_FURTHEST = 1e6


class TangentVibration(Vibration):
    """What vibrates about the end of a path, and how finely it is described so far."""

    def __init__(self, context: Context, name: str, mass: MassSource, trace: Trace) -> None:
        self.context, self.structure = context, context.structure
        self.name, self.place = name, context.model.locate("analyses", name)
        self.masses, self.state = weighed(context, name, mass), stable_state(context, name, trace)
        self.motions = [SmallMotions(mass=mass)] * len(self.state.elements)
        self.reach(0.0)

    def refine(self, square: float) -> bool:
        with _explained(self.context, self.name):
            finer = refined(self.state, self.motions, square)
        self.state = finer or self.state
        return finer is not None

    def anticipate(self, count: int) -> None:
        """Nothing: the stiffness at rest says too little of the tangent."""

    def system(self) -> "TangentSystem":
        return TangentSystem(self)


class TangentSystem(System):
    """The equations of motion, with the tangent stiffness, and the mass where it has moved to."""

    is_deformed = True

    def __init__(self, vibration: TangentVibration) -> None:
        state, self._masses, self.slack = vibration.state, vibration.masses, no_indices()
        self.space = space = TangentSpace(state, vibration.motions)
        self.structure, self.operator = space.structure, space.operator
        self.size, self.unknowns = space.size, space.unknowns
        inside = (matrices for basis in space.bases.values() for matrices in basis.take_mass())
        self._inertia = space.assemble([*inside, *_turned_masses(self._masses, state)])
        self.mass = space.reduce(self._inertia)
        self._masses = self._masses.moved(state.joints.poses.displacement, state.transform)
        self._changes = SmallChanges(state, space, self._masses.elements)
        if state.setting.has_rigid:
            self.highest = _RIGID_MODE / (state.setting.flexibility * self.total_mass.max())

    def loads(self, loading: Loading) -> Floats:
        return self._changes.loads(loading)

    def response(
        self,
        vectors: Floats,
        accelerations: Floats | None = None,
        ground: Floats | None = None,
        loading: Loading | None = None,
        balanced: bool = False,
    ) -> Response:
        motion = self._motion(vectors, accelerations, ground)
        return self._changes.response(vectors, motion, loading or self.structure.unloaded(vectors.shape[1]))


def _turned_masses(masses: Masses, state: DeformedStructure) -> list[ElementMatrices]:
    """The masses on the joints. Rotary inertia turns with its joint."""
    heavy = np.flatnonzero(masses.points.any(axis=1))
    turn = both_triples(np.eye(3) + state.joints.poses.turn[heavy])
    turn[:, :3, :3] = np.eye(3)
    points = joint_freedoms(heavy[:, None]), turn * masses.points[heavy, None] @ transposed(turn)
    return [points, *(matrices for own in masses.elements for matrices in own.matrices)]


@immutable
class TangentBuckling:
    """The solution of (tangent + factor G(growing)) x = 0."""

    space: TangentSpace
    factors: Floats
    vectors: Floats
    checks: EigenChecks
    applied: float = 0.0  # the share of the growing load that the state has, and the factors leave out


def tangent_buckling(context: Context, name: str, trace: Trace, count: int) -> TangentBuckling:
    """The lowest `count` factors on the forces that the trace's last column of loads, which it has not
    applied, would add by a linear analysis on the tangent."""
    state = stable_state(context, name, trace)
    state = replace(state, column=len(state.joints.factors) - 1)
    while True:
        with searching(name, context.model.locate("analyses", name)), _explained(context, name):
            rate = np.asarray(tangent_of(state).rate)
            motions = [SmallMotions(growing=own) for own in state.increments(rate, 1.0, 0.0)]
            space = TangentSpace(state, motions)
            inside = [matrices for basis in space.bases.values() for matrices in basis.geometric_stiffness()]
            pairs = Eigenpairs(
                space.operator, -space.reduce(space.assemble([*inside, *state.geometric_stiffness(rate)]))
            )
            pairs.find(count)
            factors = pairs.values[:count]
            factors = factors[factors * np.abs(rate).max(initial=0.0) < _FURTHEST * context.model.size]
            if not (finer := refined(state, motions, factors.max(initial=0.0))):
                complete = pairs.sturm_check(len(factors))
                break
        state = finer
    factors, vectors = (
        pairs.values[: len(factors)],
        canonical(space, pairs.values, pairs.vectors, len(factors)),
    )
    return TangentBuckling(space, factors, vectors, pairs.checks(factors, vectors, complete))


def stable_state(context: Context, name: str, trace: Trace) -> DeformedStructure:
    """The end of a path, which must have a stiffness against every motion that matters."""
    about, state = context.about(name), trace.state
    context.warn(*trace.warnings)
    if tangent_of(state).unstable_modes:
        raise UnstableError([about("its `preload` ends in an unstable equilibrium, past a critical point")])
    if state.setting.may_be_loose and state.is_loose():
        raise UnstableError([about(f"in the preloaded state nothing holds {moving(state)}")])
    if not state.setting.is_conservative:
        context.warn(
            about("applied moments in space have no potential; their stiffness is taken as symmetric")
        )
    return state


@contextmanager
def _explained(context: Context, name: str) -> Iterator[None]:
    try:
        yield
    except OutOfRange as failure:
        raise DeckError([context.about(name)(str(failure))]) from None
    except NoEquilibrium:
        message = "the preloaded state is too near a critical point to be refined"
        raise ConvergenceError([context.about(name)(message)]) from None
