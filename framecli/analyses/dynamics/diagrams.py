"""The forces and displacements along members in states of motion, with the members' own inertia."""

from dataclasses import replace

import numpy as np

from framecli.analyses.refinement.vibration import System
from framecli.analyses.response import Response
from framecli.model.arrays import Floats
from framecli.model.diagrams import COMPONENTS, Curves, Diagrams

_MOVES = slice(COMPONENTS.index("dx"), COMPONENTS.index("dz") + 1)


def motion_diagrams(system: System, response: Response, motions: Floats, static: bool = True) -> Diagrams:
    """The diagrams of a `system.response`, whose displacements are `motions` (size, columns).

    Integrating the forces gives the displacements too, if they are the `static` response to those forces, as
    a natural mode is. Those of a Ritz vector, a rigid-body mode or a slack bar come from their own shapes.
    """
    pairs = zip(response.elements, response.further, strict=True)
    states = tuple(further.as_loads(state) if further.as_loads else state for state, further in pairs)
    diagrams = replace(response, elements=states).diagrams()
    from_shapes = (system.structure.model.members.only != 0) | (not static)
    if from_shapes.any():
        for curves, own in zip(diagrams.parts, system.space.diagrams(motions).parts, strict=True):
            rows = slice(None) if from_shapes.all() else from_shapes[curves.member]
            curves.coefficients[:, _MOVES, rows] = own.coefficients[:, _MOVES, rows]
    return diagrams


class DiagramColumns:
    """Diagrams with so many columns, filled from the left a few at a time. Any that are left stay 0."""

    def __init__(self, count: int) -> None:
        self._count, self.filled = max(count, 1), 0
        self.parts: list[Curves] = []

    def add(self, diagrams: Diagrams) -> None:
        self.parts = self.parts or [
            replace(own, coefficients=np.zeros((*own.coefficients.shape[:-1], self._count)))
            for own in diagrams.parts
        ]
        columns = slice(self.filled, self.filled + diagrams.columns)
        for whole, own in zip(self.parts, diagrams.parts, strict=True):
            whole.coefficients[..., columns] = own.coefficients
        self.filled = columns.stop
