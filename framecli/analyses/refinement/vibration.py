"""The equations of motion."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from framecli.analyses.context import Context
from framecli.analyses.mechanisms import require_stable
from framecli.analyses.refinement.critical import overloaded
from framecli.analyses.refinement.discretisation import Discretisation, refine, refinements_of
from framecli.analyses.refinement.masses import Masses
from framecli.analyses.refinement.prestress import moving_joints, prestress_of, require_held, unbraced
from framecli.analyses.registry import registered
from framecli.analyses.response import Loading, Response
from framecli.elements.family import FurtherForces, MatrixForces
from framecli.elements.refinement import PartMotion
from framecli.errors import DeckError, UnstableError, listing
from framecli.model.analyses.modal import MassSource, Modal, Sway
from framecli.model.analyses.nonlinear import has_large_displacements
from framecli.model.analyses.trial import Trial
from framecli.model.arrays import Floats, Ints, no_indices
from framecli.model.kinds import FREEDOMS
from framecli.solver.eigen.stiffness import StiffnessOperator
from framecli.solver.equations import Equations

_NO_MASS = 1e-12  # of the total
_GUESS_FROM = 2000  # unknowns
_GUESS_PASSES = 3
_SWAY_CURE = "add `sway: x`, or another direction, for the bars that a sway tightens"


def weighed(context: Context, name: str, mass: MassSource) -> Masses:
    """The masses of an analysis, which must have some."""
    masses, about = Masses(context.structure, mass), context.about(name)
    if masses.empty:
        fact = "the loads in `mass_from` do not act downward" if mass.cases else "every mass given is 0"
        raise DeckError([about(f"nothing has mass, since {fact}")])
    context.warn(*map(about, masses.warnings()))
    return masses


class Vibration:
    """What vibrates, and how finely it is described so far."""

    def __init__(
        self,
        context: Context,
        name: str,
        mass: MassSource,
        preload: str | None,
        taut: bool,
        sway: Sway | None = None,
    ) -> None:
        self.context, self.structure = context, context.structure
        self.name, self.place = name, context.model.locate("analyses", name)
        self.masses = weighed(context, name, mass)
        self.prestress = None if preload is None else prestress_of(context, preload)

        self._check_structure(taut or sway is not None)
        self._warn_of_unstiffened_masses()
        steady = self.prestress.elements if self.prestress else None
        self.refinements = refinements_of(self.structure, mass=self.masses.elements, steady=steady)
        self.reach(0.0)
        self.slack = no_indices()
        self.undecided = no_indices()  # slack together by a hair, and left out for want of a `sway`
        if self.structure.has_one_way and not taut:
            self._decide_slack(sway)

    def _decide_slack(self, sway: Sway | None) -> None:
        from framecli.analyses.refinement.bracing import bracing_of
        from framecli.analyses.refinement.sway import slack_in_sway

        bracing = bracing_of(self.context)
        if sway:
            taut = System(self)
            inertia, mass = taut.ground[: taut.unknowns], float(np.square(sway.direction) @ taut.total_mass)
            self.slack = slack_in_sway(bracing, self.prestress, inertia, mass, sway, self.place)
        elif self.prestress:
            self.slack = self.prestress.slack
            self.undecided = np.flatnonzero(bracing.tightening(self.prestress))
            if len(self.undecided):
                self.warn(
                    f"{self.prestress.case} leaves {self.structure.one_way.listed(self.undecided)} "
                    "barely slack, so the periods are those without them, and too long for any real sway; "
                    + _SWAY_CURE
                )

    def warn(self, message: str) -> None:
        self.context.warn(self.context.about(self.name)(message))

    def refine(self, square: float) -> bool:
        """One step towards holding vibrations up to this omega squared; whether one was needed."""
        return refine(self.refinements, square)

    def anticipate(self, count: int) -> None:
        """Refines a large model for a guess at the last of `count` eigenvalues, since a search on too few
        shapes is wasted. It takes them as evenly spaced, as by Weyl's law those of a membrane are."""
        equations, source = self.structure.equations, self.masses.source
        if source.lumped or equations.unknowns < _GUESS_FROM or equations.mechanisms.count:
            return
        lumped, mass = Masses(self.structure, replace(source, lumped=True)), self.structure.dofs.zeros(1)
        self.structure.dofs.by_joint(mass)[..., 0] = lumped.at_joints
        if lowest := _lowest_eigenvalue(equations, mass):
            self.refine(count * lowest)

    def system(self) -> "System":
        """The equations at the present refinement."""
        return System(self)

    def reach(self, square: float) -> None:
        while self.refine(square):
            pass

    def _check_structure(self, decided: bool) -> None:
        structure, equations = self.structure, self.structure.equations
        if structure.has_one_way and not (self.prestress or decided):
            bars = listing(structure.one_way.names)
            raise DeckError(
                f"analysis {self.name}: the one-way bars {bars} have no single stiffness to vibrate with; "
                "give a `sway` or a `preload` that decides which are slack, "
                "or `slack: false` to let them work both ways",
                self.place,
            )
        loose = any(any(own.loose()) for own in structure.unloaded(1).elements)
        too_many = equations.mechanisms.basis.shape[1] < equations.mechanisms.count
        if loose or too_many or not equations.mechanisms.count:
            self.context.warn(*require_stable(self.structure))

    def _warn_of_unstiffened_masses(self) -> None:
        joints, heavy = self.structure.joints, self.masses.at_joints > 0
        for own in self.masses.elements:
            heavy[own.carriers, :3] = self.masses.source.components[:3]
        left_out = self.structure.equations.freedoms.zero_stiffness.undetermined() & heavy
        if len(where := np.flatnonzero(left_out.any(axis=1)).tolist()):
            freedoms = listing(np.array(FREEDOMS)[left_out.any(axis=0)])
            self.warn(f"nothing stiffens the mass at {joints.names(where)} in {freedoms}, so it is left out")


class System:
    """The equations M x'' + K x = loads - ground a, with x relative to a ground that accelerates by a."""

    highest = np.inf  # the omega squared above which modes are artefacts
    is_deformed = False  # its stiffness is a tangent, which is known to hold every motion

    def __init__(self, vibration: Vibration) -> None:
        self.structure, self._masses = vibration.structure, vibration.masses
        self.slack: Ints = vibration.slack  # of the one-way bars
        self._slack = self.structure.one_way.rows[self.slack]
        self._prestress = prestress = vibration.prestress
        self.space = space = Discretisation(self.structure, vibration.refinements)
        self.size, self.unknowns = space.size, space.unknowns
        inside = (matrices for basis in space.bases.values() for matrices in basis.take_mass())
        self._inertia = space.assemble([*inside, *self._masses.on_joints])
        self.mass = space.reduce(self._inertia)
        self._geometric = prestress.matrix(space) if prestress else None
        geometric = None if self._geometric is None else space.reduce(self._geometric)
        self.operator = StiffnessOperator(self.structure.equations, self.size, geometric, self._slack)
        if self._geometric is not None:
            self._require_equilibrium(vibration, self._geometric)

    @cached_property
    def rigid_inertia(self) -> Floats:
        """The inertia forces (size, 6) of a unit acceleration in each rigid motion about the centre."""
        return self.space.to_parts.T @ (self._inertia @ self.space.rigid_motions)

    @cached_property
    def free_rigid_mass(self) -> Floats:
        """The mass matrix (6, 6) on those motions, without the point masses that cannot move."""
        motions = self.space.rigid_motions
        return motions.T @ (self._inertia @ motions) - self._masses.held()

    @cached_property
    def ground(self) -> Floats:
        """The inertia forces (size, 3) of a unit acceleration of the ground along each axis."""
        return self.space.to_parts.T @ (self._inertia @ self.space.ground)

    @cached_property
    def total_mass(self) -> Floats:
        """The mass along each axis."""
        return np.sum(self.space.ground * (self._inertia @ self.space.ground), axis=0)

    @cached_property
    def free_mass(self) -> Floats:
        """The mass along each axis, without the point masses that cannot move."""
        free = np.diagonal(self.free_rigid_mass)[:3]
        return np.where(free > _NO_MASS * self.total_mass, free, 0.0)

    def loads(self, loading: Loading) -> Floats:
        """The load vectors (size, columns). Settlements and imposed strains count as equivalent loads."""
        structure, equations, space = self.structure, self.structure.equations, self.space
        loads, initial = structure.equivalent(loading)
        at_rest = np.zeros((self.unknowns, len(loading.names)))
        forces = equations.solve(loads, initial, loading.settlements, at_rest).forces
        forces[self._slack] = 0.0
        inner = np.zeros((space.parts, len(loading.names)))
        for k, basis in space.bases.items():
            basis.set_load_work(loading.elements[k], inner)
        outer = equations.freedoms.transform.T @ (loads - equations.assembly.deformation.T @ forces)
        return np.vstack([outer, inner[space.first_inner :]])

    def response(
        self,
        vectors: Floats,
        accelerations: Floats | None = None,
        ground: Floats | None = None,
        loading: Loading | None = None,
        balanced: bool = False,
    ) -> Response:
        """The forces in some states of motion, one to a column; `ground` (3, columns) is an acceleration.

        `balanced` solves for the basic forces, which very stiff members lose in the displacements.
        """
        motion = self._motion(vectors, accelerations, ground)
        if self._geometric is not None:
            motion.resisting[:] += self._geometric @ motion.displacements
        unknowns = None if balanced and not len(self._slack) else vectors[: self.unknowns]
        response = self.space.response(motion.resisting, loading, unknowns, self._slack)
        return replace(response, further=tuple(self._further(motion)))

    def _motion(self, vectors: Floats, accelerations: Floats | None, ground: Floats | None) -> PartMotion:
        """The motion of the parts, which their inertia resists."""
        space = self.space
        absolute = np.zeros((space.parts, vectors.shape[1]))
        if accelerations is not None:
            absolute = space.to_parts @ accelerations
        if ground is not None:
            absolute = absolute + space.ground @ ground
        return PartMotion(space.to_parts @ vectors, absolute, self._inertia @ absolute)

    def _further(self, motion: PartMotion) -> Iterator[FurtherForces]:
        """The inertia and the geometric forces of each family."""
        joints = slice(self.space.freedoms)
        for k, mass in enumerate(self._masses.elements):
            basis = self.space.bases.get(k)
            prestress = self._prestress.elements[k] if self._prestress else None
            yield FurtherForces(
                MatrixForces(mass.matrices, motion.accelerations[joints]),
                MatrixForces(prestress.matrices if prestress else (), motion.displacements[joints]),
                partial(basis.with_inner_forces, motion=motion, prestress=prestress) if basis else None,
            )

    def _require_equilibrium(self, vibration: Vibration, geometric: sparse.csr_array) -> None:
        assert vibration.prestress is not None
        case = vibration.prestress.case
        require_held(self.space, geometric, case, vibration.place)
        if not self.operator.stable():
            if len(vibration.undecided):
                bars = self.structure.one_way.listed(vibration.slack)
                fact = f"with {bars} slack or unloaded, the structure is not stable under {case}"
                raise UnstableError([vibration.context.about(vibration.name)(f"{fact}; {_SWAY_CURE}")])
            if self.operator.prestressed.size:
                raise unbraced(
                    self.structure, self.operator.prestressed, vibration.slack, case, vibration.place
                )
            raise overloaded(vibration.context, vibration.name, case)


def _lowest_eigenvalue(equations: Equations, mass: Floats) -> float | None:
    """Roughly, by inverse iteration with a diagonal `mass` (freedoms, 1); None if none of it can move."""
    transform, shape = equations.freedoms.transform, np.random.default_rng(0).standard_normal(mass.shape)
    for _ in range(_GUESS_PASSES):
        inertia = mass * shape / (np.abs(shape).max() or 1.0)
        shape = transform @ equations.factor.solve(transform.T @ inertia)
    kinetic = np.vdot(shape, mass * shape)
    return float(np.vdot(shape, inertia) / kinetic) if kinetic > 0 else None


def vibration_of(context: Context, name: str, modal: Modal) -> Vibration:
    """What vibrates, about the shape at rest or a deformed one."""
    if has_large_displacements(context.model, modal.preload):
        return registered("nonlinear").load().vibration(context, name, modal)
    return Vibration(context, name, modal.mass, modal.preload, modal.taut, modal.sway)


def vibrating_system(context: Context, name: str, modal: Modal, omega: float) -> System:
    """The equations, converged for vibrations up to `omega`. Errors point to analysis `name`."""
    vibration = vibration_of(context, name, modal)
    vibration.reach(omega**2)
    system = vibration.system()
    require_mass_on_mechanisms(vibration, *system.operator.split(system.operator.free, system.mass))
    return system


def estimated_omega(context: Context, name: str, modal: Modal, trial: Trial) -> float | None:
    """The root of Rayleigh's quotient of a trial shape; None if that moves no mass."""
    from framecli.analyses.refinement.rayleigh import make_room, rayleigh_quotient, warn_of_shear_slopes

    vibration = Vibration(context, name, modal.mass, modal.preload, modal.taut, modal.sway)
    make_room(vibration.refinements, trial)
    system = System(vibration)
    square = rayleigh_quotient(system.space, system.operator, system.mass, trial)
    warn_of_shear_slopes(context, name, trial)
    return None if square is None else float(np.sqrt(square))


def require_mass_on_mechanisms(vibration: Vibration, massless: Floats, heavy: Floats) -> None:
    """Raises for a mechanism without mass, unless the body is free anyway, like a line of masses."""
    if not massless.size or vibration.context.model.options.allow_mechanisms:
        return
    fact = f"a mechanism that carries no mass, moving {moving_joints(vibration.structure, massless)}"
    if not heavy.size:
        cure = "stop it with a support, or set it aside with `options: {mechanisms: allow}`"
        raise UnstableError(f"analysis {vibration.name}: the structure has {fact}; {cure}", vibration.place)
    vibration.warn(f"the structure has {fact}, which is left out")
