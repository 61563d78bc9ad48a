"""The pairs of points, one above the other, between which a storey's drift is measured."""

from collections import defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np

from framecli.model.arrays import Floats, Ints
from framecli.model.graphs import linked_groups
from framecli.model.model import Model

SAME_LEVEL = 1e-6  # of the model's size: coordinates that are typed to six or seven digits still agree


class PlumbPoint(NamedTuple):
    """A point at a `share` of the way between two rows of `Nodes.xyz`. A node is both of them."""

    start: int
    end: int
    share: float
    level: float


class PlumbPair(NamedTuple):
    """Two points, one above the other."""

    foot: PlumbPoint
    head: PlumbPoint

    @property
    def height(self) -> float:
        return self.head.level - self.foot.level


def base_level(model: Model) -> float:
    """The level of the lowest support, or of the lowest node if any member or shell lies on soil."""
    levels = model.nodes.xyz[:, model.type.up]
    on_soil = model.members.foundation.any() or (model.shells and model.shells.on_foundation)
    return float(levels.min() if on_soil or not len(model.supports) else levels[model.supports.node].min())


class PlumbLines:
    """The vertical lines through a model's nodes and along the upright edges of its shells."""

    def __init__(self, model: Model) -> None:
        self._model, self._tolerance = model, SAME_LEVEL * model.size
        self._levels = model.nodes.xyz[:, model.type.up]
        self._line = _same_places(np.delete(model.nodes.xyz, model.type.up, axis=1), self._tolerance)
        self._sides = self._upright(model.shells.mesh.rims.points if model.shells else np.zeros((0, 2), int))
        joined = np.vstack([self._upright(model.members.nodes), self._sides])
        self._column = linked_groups(joined[:, 0], joined[:, 1], len(self._levels))

    def pairs(self, bottom: float, top: float) -> list[PlumbPair]:
        """The pairs between two levels. Where nothing is plumb, they are the ends of the members instead."""
        feet = self._supports_between(bottom, top) | self._points_at(bottom)
        pairs = []
        for line, heads in self._points_at(top).items():
            possible = [PlumbPair(foot, head) for foot, head in product(feet.get(line, ()), heads)]
            # Nodes may coincide, as at a movement joint, and then each goes with its own column.
            joined = [own for own in possible if self._column[own.foot.start] == self._column[own.head.start]]
            pairs += joined or possible
        return pairs or self._members_between(bottom, top)

    def _upright(self, ends: Ints) -> Ints:
        """Those of some lines (any number, 2) that are vertical, from foot to head."""
        ends = self._rising(ends)
        rises = np.diff(self._levels[ends])[:, 0] > self._tolerance
        return ends[rises & (self._line[ends[:, 0]] == self._line[ends[:, 1]])]

    def _rising(self, ends: Ints) -> Ints:
        return np.take_along_axis(ends, np.argsort(self._levels[ends], axis=1), axis=1)

    def _node(self, node: int) -> PlumbPoint:
        return PlumbPoint(node, node, 0.0, float(self._levels[node]))

    def _points_at(self, level: float) -> dict[int, list[PlumbPoint]]:
        """By line: the nodes at a level, or else the point at which a shell's edge passes it."""
        points = defaultdict(list)
        named = self._levels[: len(self._model.nodes.names)]
        for node in np.flatnonzero(np.abs(named - level) <= self._tolerance).tolist():
            points[int(self._line[node])].append(self._node(node))
        low, high = self._levels[self._sides].T
        passing = (low <= level + self._tolerance) & (high >= level - self._tolerance)
        for start, end in self._sides[passing].tolist():
            share = (level - self._levels[start]) / (self._levels[end] - self._levels[start])
            points.setdefault(int(self._line[start]), [PlumbPoint(start, end, float(share), level)])
        return dict(points)

    def _supports_between(self, bottom: float, top: float) -> dict[int, list[PlumbPoint]]:
        """By line: the lowest support within a storey, as on sloping ground."""
        nodes = self._model.supports.node
        nodes = nodes[(self._levels[nodes] > bottom) & (self._levels[nodes] < top - self._tolerance)]
        downward = nodes[np.argsort(-self._levels[nodes])]
        return {int(self._line[node]): [self._node(node)] for node in downward.tolist()}

    def _members_between(self, bottom: float, top: float) -> list[PlumbPair]:
        ends = self._rising(self._model.members.nodes)
        spanning = (np.abs(self._levels[ends] - [bottom, top]) <= self._tolerance).all(axis=1)
        return [PlumbPair(self._node(foot), self._node(head)) for foot, head in ends[spanning].tolist()]


def _same_places(plan: Floats, tolerance: float) -> Ints:
    """A number for each point, shared by those that coincide."""
    ranks = np.zeros(plan.shape, np.int64)
    for axis, values in enumerate(plan.T):
        order = np.argsort(values)
        ranks[order[1:], axis] = np.cumsum(np.diff(values[order]) > tolerance)
    return np.unique(ranks, axis=0, return_inverse=True)[1].ravel()
