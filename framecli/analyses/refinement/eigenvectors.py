"""Eigenvectors in a basis that never varies, and as the shapes of the results."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, partial

import numpy as np

from framecli.analyses.refinement.discretisation import Discretisation
from framecli.errors import ConvergenceError, Location
from framecli.model.analyses.shapes import ModeShapes
from framecli.model.arrays import Floats
from framecli.model.freedoms import PER_JOINT, component_lengths
from framecli.model.kinds import FREEDOMS
from framecli.model.multi_case import MOTIONS, by_component
from framecli.progress import stage
from framecli.solver.eigen.eigenpairs import repeated_eigenvalues
from framecli.solver.linear.factorisation import NotPositiveDefinite

NEGLIGIBLE = 1e-9  # of a shape's size
# Of a shape's size: a movement too small to choose a basis by, and the difference under which two tie.
_NOTHING, _TIE = 1e-7, 1e-5
_CLEAR_TRAVEL = 1e4  # times the nodes' movement: a shape no larger than this moves them well above _NOTHING


@contextmanager
def searching(name: str, place: Location) -> Iterator[None]:
    """A stage of the search for eigenvalues, whose numerical failure is explained to the user."""
    try:
        with stage("eigenvalues"):
            yield
    except NotPositiveDefinite:
        message = "the equations are too ill-conditioned; look for an extreme stiffness, mass or length"
        raise ConvergenceError(f"analysis {name}: {message}", place) from None


def canonical(
    space: Discretisation, values: Floats, vectors: Floats, count: int, first: Floats | None = None
) -> Floats:
    """The first `count` shapes with fixed signs, and a fixed basis for each repeated eigenvalue.

    In such a basis the first shape is the one that moves a node furthest, the second does so among those
    that are left, and so on; the first node in the deck wins a tie, and it moves the positive way. Rows of
    measures in `first` are used before the nodes, to choose the basis but not the signs.
    """
    runs = [run for run in repeated_eigenvalues(values) if run[0] < count]
    vectors = vectors[:, : runs[-1][-1] + 1 if runs else 0].copy()
    for run in runs:
        if len(run) > 1:
            leading = [] if first is None else [first[:, run]]
            vectors[:, run] = vectors[:, run] @ _basis(
                _ShapeProbes(space, vectors[:, run]), len(run), leading
            )
    vectors = vectors[:, :count]
    measures = _ShapeProbes(space, vectors, _node_travel(space, vectors))
    for column in range(vectors.shape[1]):
        vectors[:, column] *= _basis(measures, 1, [], column)[0, 0]
    return vectors


def _node_travel(space: Discretisation, vectors: Floats) -> Floats | None:
    """How far each shape moves a node, if every one clearly does, which spares looking into the members.

    The shapes are orthogonal, so one that moved the nodes by mere rounding would stand out in their sum.
    """
    at_nodes = space.displacements(vectors)[: space.structure.joints.nodes, :3]
    travel = np.abs(at_nodes).max(axis=(0, 1), initial=0.0)
    if len(travel) < 2 or not travel.all():
        return None
    together = _ShapeProbes(space, (vectors / travel).sum(axis=1, keepdims=True))
    return travel if together.size[0] < _CLEAR_TRAVEL else None


class _ShapeProbes:
    """Tiers of rows that tell shapes apart: the nodes' translations, those along members, then rotations."""

    def __init__(self, space: Discretisation, vectors: Floats, size: Floats | None = None) -> None:
        """`size` is that of each shape, if it is known."""
        self._space, self._vectors = space, vectors
        self._lengths = component_lengths(space.structure.model.typical_length)[:, None]
        joints = space.displacements(vectors) * self._lengths
        self._nodes = joints[: space.structure.joints.nodes]
        if size is None:
            # Without inner shapes the members only follow the joints, and seldom need to be looked into.
            moving = [joints] if space.size == space.unknowns else [self._nodes, self._inside]
            size = np.max([np.abs(part).max(axis=(0, 1), initial=0.0) for part in moving], axis=0)
        self.size: Floats = size

    def tiers(self, columns: slice) -> Iterator[Floats]:
        count = len(self.size[columns])
        for components in (slice(0, 3), slice(3, 6)):
            yield self._nodes[:, components, columns].reshape(-1, count)
            yield self._inside[:, components, columns].reshape(-1, count)

    @cached_property
    def _inside(self) -> Floats:
        parts, count = self._space.to_parts @ self._vectors, self._vectors.shape[1]
        samples = [basis.samples(parts) for basis in self._space.bases.values()] if count else []
        return np.concatenate([np.zeros((0, PER_JOINT, count)), *samples]) * self._lengths


def _basis(measures: _ShapeProbes, count: int, leading: list[Floats], start: int = 0) -> Floats:
    """An orthogonal mix of `count` shapes. The rows in `leading` are already of order 1."""
    columns = slice(start, start + count)
    size, chosen = measures.size[columns].max() or 1.0, np.zeros((count, 0))

    def tiers() -> Iterator[Floats]:
        yield from (row[None] for rows in leading for row in rows)
        yield from (tier / size for tier in measures.tiers(columns))
        yield np.eye(count)

    for rows in tiers():
        rows = rows - rows @ chosen @ chosen.T
        while len(rows) and (reach := np.linalg.norm(rows, axis=1)).max() > _NOTHING:
            row = rows[np.argmax(reach >= (1 - _TIE) * reach.max())]
            row = row - chosen @ (chosen.T @ row)
            chosen = np.column_stack([chosen, row / np.linalg.norm(row)])
            if chosen.shape[1] == count:
                return chosen
            rows = rows - np.outer(rows @ chosen[:, -1], chosen[:, -1])
    return chosen


def reported(space: Discretisation, vectors: Floats, size: float) -> ModeShapes:
    """The shapes for the results, with 0 for what is negligible beside `size`."""
    structure, displacements = space.structure, space.displacements(vectors)
    model, names = structure.model, structure.model.nodes.names
    shown = np.abs(displacements) * component_lengths(model.size)[:, None] > NEGLIGIBLE * size
    values = np.where(shown, displacements, 0.0)
    values[space.undetermined()] = np.nan
    table = by_component(names, FREEDOMS, MOTIONS, model.freedoms, np.moveaxis(values[: len(names)], -1, 0))
    tables = tuple(table.table(shape) for shape in range(vectors.shape[1]))
    return ModeShapes(
        tables, partial(space.diagrams, vectors), displacements[: len(model.nodes.xyz), :3], space.about()
    )
