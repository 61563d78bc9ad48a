"""The goal of a path that is followed until some displacement is reached."""

import numpy as np

from framecli.analyses.nonlinear.problem import DeformedStructure
from framecli.model.analyses.nonlinear import Until
from framecli.model.freedoms import PER_JOINT
from framecli.model.rotations import spin_matrix
from framecli.solver.nonlinear.newton import Gauge, tangent_of


class DisplacementGoal:
    """The goal of one displacement, as a share of the way to it."""

    def __init__(self, until: Until, start: DeformedStructure) -> None:
        self._until, self._freedom = until, PER_JOINT * until.node + until.freedom
        self._start = start.joints.displacements[self._freedom]
        self._way = max(abs(until.value), abs(self._start)) or 1.0
        self._first_rate = np.asarray(tangent_of(start).rate)[self._freedom] if until.travel else 0.0

    def __call__(self, state: DeformedStructure) -> Gauge:
        node, freedom, value, travel = self._until
        gradient = np.zeros(len(state.lengths))
        gradient[self._freedom] = 1.0
        if freedom >= 3 and not state.setting.vector_joints[node]:
            per_spin = np.linalg.pinv(spin_matrix(state.joints.poses.winding[node]))
            state.setting.structure.dofs.by_joint(gradient)[node, 3:] = per_spin[freedom - 3]
        reached = state.joints.displacements[self._freedom]
        if travel:
            gradient *= np.sign(reached - self._start or self._first_rate)
            reached = abs(reached - self._start)
        return Gauge((reached - value) / self._way, gradient / state.lengths / self._way)
