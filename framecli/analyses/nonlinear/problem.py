"""A whole structure in one deformed shape, as the nonlinear driver sees it."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from framecli.analyses.nonlinear.assembly import DeformedAssembly
from framecli.analyses.nonlinear.setting import PathSetting
from framecli.elements.balance import RESTRAINED_SHARE
from framecli.elements.deformed import DeformedElements, OutOfRange, Sizes
from framecli.immutable import immutable
from framecli.model.arrays import Floats
from framecli.solver.nonlinear.factor import TangentFactor
from framecli.solver.nonlinear.newton import tangent_of
from framecli.solver.nonlinear.problem import NonlinearProblem, Tangent

_LONGEST_TURN = 0.4  # radians, or strain, in one step
_RUNAWAY = 1e4  # times the model's size
# Of a typical flexibility times the forces: less movement than this is as good as none, as where members that
# cannot stretch carry the loads.
_STILL = 1e-4
# Of a joint's stiffest translation, or rotation: what the tangent adds to each, if it may have none. It is
# just above the rounding, since more would rival the soil that holds a near-rigid footing.
_LEAST_STIFFNESS = 1e-14
_PROBE = 1e-9  # of a typical stiffness: damping that changes the movement of nothing but a mechanism


@immutable
class DeformedStructure(DeformedAssembly, NonlinearProblem):
    """An assembly that can judge its own errors, solve for a step, and take it."""

    stride: float = 0.0

    @classmethod
    def at_rest(cls, setting: PathSetting) -> Self:
        return cls(setting, setting.rest, setting.elements)

    @property
    def factor(self) -> float:
        return float(self.joints.factors[self.column])

    @property
    def least_rate(self) -> float:
        setting = self.setting
        return (
            _STILL * setting.flexibility * float(setting.loading.size[self.column])
            if setting.has_rigid or setting.structure.model.has_cables
            else 0.0
        )

    @property
    def active_set(self) -> Hashable:
        return tuple(own.active_set for own in self.elements)

    @property
    def has_stops(self) -> bool:
        return bool(self.setting.structure.model.stops)

    @property
    def residual(self) -> Floats:
        return self.unbalanced / self.lengths

    @cached_property
    def sizes(self) -> Sizes:
        """The force and the motion by which errors are judged. Each has a floor that the other sets."""
        dofs, flexibility = self.setting.structure.dofs, self.setting.flexibility
        nodal = np.abs(self.setting.loading.nodal @ self.joints.factors) / dofs.lengths
        at_joints = Sizes(nodal.max(), np.abs(self.joints.displacements * dofs.lengths).max())
        force, motion = np.max([at_joints, *(own.sizes for own in self.elements)], axis=0)
        return Sizes(
            max(force, RESTRAINED_SHARE * motion / flexibility), max(motion, _STILL * force * flexibility)
        )

    @cached_property
    def misfit(self) -> Sizes:
        """The most by which equilibrium, and compatibility, are not met."""
        left = np.abs(self._to_unknowns @ self.unbalanced).max(initial=0.0)
        apart = np.abs(np.concatenate(self.conditions.misfits)).max(initial=0.0)
        return Sizes(*np.max([Sizes(left, apart), *(own.misfit for own in self.elements)], axis=0))

    @property
    def error(self) -> float:
        return float(
            np.max([misfit / (size or 1.0) for misfit, size in zip(self.misfit, self.sizes, strict=True)])
        )

    @cached_property
    def factorisation(self) -> TangentFactor:
        """The factorisation of the tangent stiffness on the unknowns."""
        return self.factorised(0.0)

    def factorised(self, damping: float) -> TangentFactor:
        setting, matrix = self.setting, self._reduced
        added = np.full(matrix.shape[0], damping / setting.flexibility)
        if setting.may_be_loose:
            stiffest = np.full(self.vectors.max(initial=0) + 1, 1 / setting.flexibility)
            np.maximum.at(stiffest, self.vectors, matrix.diagonal())
            added += _LEAST_STIFFNESS * stiffest[self.vectors]
        if added.any():
            matrix = matrix + sparse.diags_array(added)
        return TangentFactor(matrix, setting.structure.equations.solver, self.groups, setting.is_conservative)

    def linearised(self, damping: float) -> Tangent:
        factor = self.factorised(damping) if damping else self.factorisation
        steps, loads = self._driving
        steps = self.lengths[:, None] * (steps + self.transform @ factor.solve(loads))
        return Tangent(steps[:, 0], steps[:, 1], factor.negative, factor.least_eigenvalue, factor.doubtful)

    def moved(self, step: Floats, rise: float = 0.0, share: float = 1.0) -> Self:
        increments = self.increments(share * step, share * rise, share)
        step = share * step / self.lengths
        spins = step if self._spins is None else self._spins @ step
        joints = self.setting.moved(self.joints, step, increments[0].rise)
        elements = [own.moved(joints, move) for own, move in zip(self.elements, increments, strict=True)]
        turn = np.abs(self.setting.structure.dofs.by_joint(spins)[:, 3:]).max()
        stride = np.max([turn, *(own.stride for own in elements)]) / _LONGEST_TURN
        there = replace(self, joints=joints, elements=elements, stride=float(stride))
        # A step changes the unknowns only by turning the arms of rigid bodies.
        kept = ["lengths", "family_freedoms"]
        if not len(self.setting.conditions.arms.row):
            kept += ["transform", "_to_unknowns", "groups", "vectors"]
        vars(there).update({name: vars(self)[name] for name in kept if name in vars(self)})
        return there

    @cached_property
    def overstrain(self) -> Floats:
        return np.concatenate([own.overstrain for own in self.elements])

    def committed(self) -> Self:
        structure = self.setting.structure
        travel = np.abs(self.joints.poses.displacement).max(axis=1)
        if travel.max() > _RUNAWAY * structure.model.size:
            raise OutOfRange(f"nothing stops {structure.joints.describe(int(travel.argmax()))}")
        elements = [own.committed() for own in self.elements]
        changed = any(new is not old for new, old in zip(elements, self.elements, strict=True))
        return replace(self, elements=elements) if changed else self

    def refined_for(self, trial: Self) -> Self | None:
        pairs = zip(self.elements, trial.elements, strict=True)
        return self.with_elements([own.refined_for(later) for own, later in pairs])

    def fitted(self) -> Self | None:
        return self.with_elements([own.fitted() for own in self.elements])

    def with_elements(self, changed: Sequence[DeformedElements | None]) -> Self | None:
        """The state with those of its `elements` that have changed, if any has."""
        if not any(changed):
            return None
        return replace(self, elements=[new or old for new, old in zip(changed, self.elements, strict=True)])

    def softest_step(self) -> Floats:
        """The softest mode, as a step whose largest entry is 1. At a critical point it needs some damping."""
        mode = self.lengths * (self.transform @ self.factorised(_PROBE).softest_mode())
        return mode / mode[np.abs(mode).argmax()]

    def is_loose(self) -> bool:
        """Whether even its forces leave some motion without stiffness."""
        return self.factorised(-_PROBE).negative > self.factorisation.negative

    def drives_mechanism(self) -> bool:
        """Whether the growing loads at first move it in a way that nothing resists."""
        free, damped = tangent_of(self).rate, self.linearised(_PROBE).rate
        return bool(np.abs(free).max() > 2 * np.abs(damped).max())
