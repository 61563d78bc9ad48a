"""A sway imperfection as equivalent horizontal forces (EN 1993-1-1, 5.3.2): at every joint, the lean times
the vertical load that comes to it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from framecli.analyses.context import Context
from framecli.analyses.static_states import static_states
from framecli.analyses.structure import Structure
from framecli.model.analyses.imperfection import Imperfection
from framecli.model.arrays import Floats
from framecli.model.freedoms import PER_JOINT
from framecli.model.kd_tree import KDTree
from framecli.model.loads import NodeLoads

_NO_SWAY = 1e-9  # of the most work that the forces could do: a symmetric structure leans the first way listed


class SwayLoads:
    """The forces that stand for a lean, as a further load case for each load case and horizontal axis."""

    def __init__(self, context: Context, imperfection: Imperfection) -> None:
        model, self.imperfection = context.model, imperfection
        self._axes = sorted({"xy".index(direction[-1]) for direction in imperfection.directions})
        self._context, self._structure = context, context.structure
        self._forces = imperfection.sway * _weights(context)
        self.cases = [f"{case} leaning {'xy'[axis]}" for axis in self._axes for case in model.loads.cases]

    def nodal_loads(self) -> NodeLoads:
        """The loads of the `cases`, which are numbered on from the model's own."""
        (node, case), count = np.nonzero(self._forces), self._forces.shape[1]
        loads = NodeLoads()
        for block, axis in enumerate(self._axes, 1):
            values = np.outer(self._forces[node, case], np.eye(PER_JOINT)[axis])
            loads = loads.joined(NodeLoads(block * count + case, node, values))
        return loads

    def factors(self, factors: Floats, direction: str) -> Floats:
        """A combination's factors on the load cases, followed by those on the `cases` for one lean."""
        sense = 1.0 if direction[0] == "+" else -1.0
        leaning = [sense * factors * ("xy"[axis] == direction[-1]) for axis in self._axes]
        return np.concatenate([factors, *leaning])

    def worst_direction(self, case: str) -> str:
        """The lean whose forces do most work as a case deflects in first order."""
        (state,) = static_states(self._context, [case])
        moves = state.response.displacements[: len(self._forces), :3, 0]
        forces = self._forces @ self._structure.model.loads.factors((case,))[:, 0]
        work, directions = forces @ moves, self.imperfection.directions
        along = np.array([work["xy".index(own[-1])] * (1 if own[0] == "+" else -1) for own in directions])
        rounding = _NO_SWAY * np.abs(forces).sum() * np.abs(moves).max()
        return directions[int(np.argmax(along >= along.max() - rounding))]


def _weights(context: Context) -> Floats:
    """The downward loads (nodes, load cases), with those inside the elements passed to their nodes."""
    loads = context.model.loads
    # Imposed deformations have fixed-end forces too, which are no weight.
    imposed: Sequence[str] = ("strains", "jumps", "settlements", "edge_settlements", "shell_temperatures")
    forces = replace(loads, **{key: type(getattr(loads, key))() for key in imposed})
    structure = Structure(replace(context.model, loads=forces), context.solver)
    on_joints = structure.fixed_ends(structure.loading(loads.cases)).loads
    by_joint, xyz = -structure.dofs.by_joint(on_joints)[:, context.model.type.up], context.model.nodes.xyz
    weights, inner = by_joint[: len(xyz)].copy(), slice(len(xyz), None)
    np.add.at(weights, KDTree(xyz).query(structure.joints.xyz[inner])[1], by_joint[inner])
    return weights
