"""The reduction of a structure and its loads to a `ModalBasis`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np

from framecli.analyses.dynamics.basis import EquilibriumSums, ModalBasis, SpatialLoads
from framecli.analyses.dynamics.devices import Devices
from framecli.analyses.dynamics.diagrams import DiagramColumns, motion_diagrams
from framecli.analyses.dynamics.flexibility import Flexibility
from framecli.analyses.dynamics.outputs import FORCE, Outputs, flattened
from framecli.analyses.joint_tables import global_reactions, linear_tables
from framecli.analyses.mechanisms import require_stable
from framecli.analyses.refinement.vibration import System
from framecli.analyses.response import Loading, Response
from framecli.elements.family import Tables
from framecli.errors import Problem
from framecli.model.arrays import Floats
from framecli.model.diagrams import Diagrams
from framecli.threads import in_threads

_VALUES_AT_ONCE = 4_000_000
_LEAST_BATCH = 8  # columns: with fewer, reading the matrices takes longer than using them
_THREADS_FROM = 3000  # coordinates; with fewer, Python itself takes most of the time
_NO_WORK = 1e-9  # of the largest load: a smaller push on a mechanism is rounding


class _CoordinateStates(NamedTuple):
    """The responses to a unit amount of some coordinates, and their motions (size, columns)."""

    response: Response
    motions: Floats
    are_modes: bool = False


class ModalReduction:
    """Spatial loads on one discretisation, ready to be projected on any of its modes or Ritz vectors."""

    def __init__(self, system: System, spatial: SpatialLoads, cases: Loading | None = None) -> None:
        """`cases` stand for those that `spatial` names, where they are not the deck's."""
        self.system, self.spatial, self.flexibility = system, spatial, Flexibility(system)
        self.structure, self.model = system.structure, system.structure.model
        self._devices = Devices(self.structure, spatial.dashpots, spatial.springs)
        of_cases, of_ground, self._pseudo = np.split(
            np.eye(spatial.count), np.cumsum([len(spatial.cases), len(spatial.ground)])
        )
        self._is_large = system.size > _THREADS_FROM and not system.is_deformed
        self._ground = np.array(spatial.ground).reshape(-1, 3).T @ of_ground
        self.loads, self._loading = -system.ground @ self._ground, None
        if spatial.cases or self._devices:
            names = (*spatial.cases, *[""] * len(spatial.ground), *map(str, self._devices.places))
            if cases:
                loading = cases.combined(names, of_cases)
            else:
                loading = self.structure.loading(names, self.model.loads.factors(spatial.cases) @ of_cases)
            self._loading = self._devices.applied(loading, self._pseudo) if self._devices else loading
            self.loads += system.loads(self._loading)
        freedoms = np.array(spatial.initial_freedoms, np.int64)
        self.unit_loads = np.zeros((system.size, len(freedoms)))
        self.unit_loads[: system.unknowns] = system.space.transform[freedoms].toarray().T

    @property
    def drifts(self) -> bool:
        """Whether some rigid-body mode moves no dashpot."""
        rigid, strokes = self.flexibility.rigid, self._pseudo[: len(self.spatial.dashpots)] @ self.loads.T
        if len(strokes) < rigid.shape[1]:
            return True
        least = _NO_WORK * np.abs(strokes).max() * np.abs(rigid).max()
        return bool(np.linalg.matrix_rank(strokes @ rigid, least) < rigid.shape[1])

    def require_carried(self) -> list[Problem]:
        """Raise as for a static case that drives a mechanism, unless the mechanism has mass."""
        structure, equations = self.structure, self.structure.equations
        if self._loading is None or self.system.is_deformed:
            return []
        loads = structure.equivalent(self._loading)[0]
        if equations.mechanisms.count:
            unresisted = [self.flexibility.massless.T @ self.loads]
            if len(equations.freedoms.zero_stiffness.joint):
                unresisted += [
                    equations.freedoms.zero_stiffness.motions
                    @ (loads / structure.joints.dofs.lengths[:, None])
                ]
            noise = _NO_WORK * np.maximum(self._loading.stated_size.max(), self._pseudo.sum(axis=0))
            if all((np.abs(push) <= noise).all() for push in unresisted):
                return []
        return require_stable(structure, self._loading, loads)

    def basis(self, omegas: Floats, shapes: Floats, is_final: bool = False) -> ModalBasis:
        """The basis of some mass-normalised shapes, the rigid-body modes included.

        One that `is_final` has only natural modes and no devices. Its diagrams are made at once, from the
        same responses as its results. Any other may be a trial, and has them on demand.
        """
        modal_loads, static = shapes.T @ self.loads, self.flexibility.deflect(self.loads)
        modal_mass, under_inertia = self._under_inertia(omegas, shapes)
        responses = partial(self._responses, omegas, shapes, under_inertia, static)
        drawn = DiagramColumns(self._count(len(omegas))) if is_final and self.model.members.names else None
        outputs, recovery, reacted = self._results(responses(), len(omegas), drawn)
        flexibility = self._static_deformations(static)
        deformations = np.hstack([self._pseudo @ modal_loads.T, flexibility])
        # The static correction: a load's column keeps only what the modes do not already give at rest.
        at_rest, modes = modal_loads / np.where(omegas > 0, omegas**2, np.inf)[:, None], len(omegas)
        for values in (recovery, reacted):
            self._separate_direct(values[:, modes:])
        for values in (recovery, reacted, deformations):
            values[:, modes : modes + self.spatial.count] -= values[:, :modes] @ at_rest
        return ModalBasis(
            omegas,
            modal_mass,
            modal_loads,
            outputs,
            recovery,
            self._sums(omegas, shapes, reacted, outputs.largest(recovery)[FORCE]),
            len(self.spatial.dashpots),
            deformations,
            flexibility,
            dict(zip(self.spatial.initial_freedoms, self.unit_loads.T @ shapes, strict=True)),
            partial(Diagrams, self._corrected(drawn, at_rest).parts)
            if drawn
            else partial(self._diagrams, responses, at_rest),
        )

    def _count(self, modes: int) -> int:
        """The number of coordinates: the modes, the spatial loads, and the devices' direct effects."""
        return modes + self.spatial.count + len(self._devices)

    def _diagrams(self, responses: Callable[[], Iterator[_CoordinateStates]], at_rest: Floats) -> Diagrams:
        """The diagrams of a unit amount of each coordinate. Pseudo-forces have none."""

        def diagrams_of(own: _CoordinateStates) -> Diagrams:
            return motion_diagrams(self.system, own.response, own.motions, static=not own.are_modes)

        drawn = DiagramColumns(self._count(len(at_rest)))
        for diagrams in in_threads(diagrams_of, responses(), self._is_large):
            drawn.add(diagrams)
        return self._corrected(drawn, at_rest)

    def _corrected(self, drawn: DiagramColumns, at_rest: Floats) -> Diagrams:
        """The diagrams with the static correction."""
        modes = len(at_rest)
        for values in (part.coefficients for part in drawn.parts if at_rest.size):
            values[..., modes : modes + self.spatial.count] -= values[..., :modes] @ at_rest
        return Diagrams(tuple(drawn.parts))

    def _results(
        self, responses: Iterator[_CoordinateStates], modes: int, drawn: DiagramColumns | None
    ) -> tuple[Outputs, Floats, Floats]:
        """The outputs, and the sum of the reactions, for a unit amount of each coordinate. Fills `drawn`."""
        columns, reacted, devices = [], [], len(self._devices)
        first, undetermined = self.spatial.count - devices, self.system.space.undetermined()

        def recovered(own: _CoordinateStates) -> tuple[Tables, Floats, Diagrams | None]:
            tables = linear_tables(self.structure, own.response, undetermined)
            total = global_reactions(self.structure, own.response)[:, :3].sum(axis=0)
            return tables, total, motion_diagrams(self.system, own.response, own.motions) if drawn else None

        parts = _batches(devices, self.system.size)
        held = (self._held(slice(first + part.start, first + part.stop)) for part in parts)
        states = chain(responses, (_CoordinateStates(own, np.zeros((self.system.size, 0))) for own in held))
        for tables, total, diagrams in in_threads(recovered, states, self._is_large):
            columns.append(flattened(tables))
            reacted.append(total)
            if drawn and diagrams:
                drawn.add(diagrams)
        count = self._count(modes)
        return Outputs(self.model, tables), np.hstack(columns)[:, :count], np.hstack(reacted)[:, :count]

    def _under_inertia(self, omegas: Floats, shapes: Floats) -> tuple[Floats, list[Floats]]:
        """The modal mass matrix, and the static deflections under the inertia of each batch of modes."""
        inertia, parts = self.system.mass @ shapes, _batches(len(omegas), self.system.size)
        deflections = [self.flexibility.deflect(inertia[:, part] * omegas[part] ** 2) for part in parts]
        return shapes.T @ inertia, deflections

    def _responses(
        self, omegas: Floats, shapes: Floats, under_inertia: Sequence[Floats], static: Floats
    ) -> Iterator[_CoordinateStates]:
        """The responses to a unit amount of each mode, and then to each spatial load, in batches.

        A mode's forces are the static response to its inertia, so they balance however few the modes. Its
        displacements are its own, so the motion starts from exactly the state that is asked for.
        """
        system, flexibility = self.system, self.flexibility
        balanced = flexibility.ill_conditioned
        for part, deflected in zip(_batches(len(omegas), system.size), under_inertia, strict=True):
            response = system.response(deflected, -shapes[:, part] * omegas[part] ** 2, balanced=balanced)
            yield self._moving(response, shapes[:, part], are_modes=True)
        for part in _batches(self.spatial.count, system.size):
            accelerations = flexibility.rigid @ (flexibility.rigid.T @ self.loads[:, part])
            response = system.response(
                static[:, part], accelerations, self._ground[:, part], self._columns(part), balanced
            )
            yield self._moving(self._devices.with_reactions(response, self._pseudo[:, part]), static[:, part])
        if not (len(omegas) or self.spatial.count):  # nothing moves, but the tables must still be laid out
            still = np.zeros((system.size, 1))
            yield _CoordinateStates(system.response(still), still)

    def _moving(self, response: Response, motions: Floats, are_modes: bool = False) -> _CoordinateStates:
        displacements = self.system.space.displacements(motions)
        return _CoordinateStates(replace(response, displacements=displacements), motions, are_modes)

    def _columns(self, part: slice) -> Loading | None:
        """The loading of some of the spatial loads."""
        if self._loading is None:
            return None
        return self._loading.combined(self._loading.names[part], np.eye(self.spatial.count)[:, part])

    def _held(self, part: slice) -> Response:
        """The response to some of the spatial loads with the joints held."""
        pseudo = self._pseudo[:, part]
        response = self.system.response(
            np.zeros((self.system.size, pseudo.shape[1])), loading=self._columns(part)
        )
        return self._devices.with_reactions(response, pseudo)

    def _separate_direct(self, values: Floats) -> None:
        """Takes what the pseudo-forces do at once out of their static columns, which damping may delay.

        A pseudo-force is at once a part of its own support's or link's force. One in a member reaches
        the results only by bending that, so it is all delayed.
        """
        static, direct = np.split(values, [self.spatial.count], axis=1)
        direct[:, self._devices.in_members] = 0.0
        static[:, self.spatial.count - len(self._devices) :] -= direct

    def _static_deformations(self, static: Floats) -> Floats:
        """The devices' deformations (devices, spatial loads). Their own load vectors give them."""
        unit_loads = self._pseudo @ self.loads.T
        deformations = unit_loads @ static
        if self._devices.in_members.any():  # the inner shapes may miss some of it
            inner = slice(self.system.unknowns, None)
            deformations += self._devices.held_deformations(self._held(slice(None)), self._pseudo)
            deformations -= unit_loads[:, inner] @ self.loads[inner]
        return deformations

    def _sums(self, omegas: Floats, shapes: Floats, reacted: Floats, force: Floats) -> EquilibriumSums:
        system, momentum = self.system, self.system.ground.T @ shapes
        applied = -system.total_mass[:, None] * self._ground
        sizes = np.abs(applied).max(axis=0)
        if self._loading:
            applied += self._loading.resultant[:3]
            sizes += self._loading.stated_size
        force[len(omegas) : len(omegas) + len(sizes)] += sizes
        if any(family.on_foundation for family in self.structure.families):
            # The foundation's reaction is no result of its own: it is what balances the rest.
            balance = np.hstack([-momentum * omegas**2, momentum @ (shapes.T @ self.loads) - applied])
            reacted[:, : balance.shape[1]], reacted[:, balance.shape[1] :] = balance, 0.0
            force[: balance.shape[1]] += np.abs(balance).max(axis=0)
        axes = [axis for axis in self.model.freedoms if axis < 3]
        return EquilibriumSums(applied[axes], reacted[axes], momentum[axes], force, system.total_mass.max())


def _batches(count: int, size: int) -> Iterator[slice]:
    step = max(_LEAST_BATCH, _VALUES_AT_ONCE // (10 * size + 1))
    return (slice(start, min(start + step, count)) for start in range(0, count, step))
