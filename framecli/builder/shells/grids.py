"""The meshes that the deck states as divisions, with the points that coincide made one."""

import numpy as np

from framecli.builder.context import DeckContext
from framecli.builder.items import Values
from framecli.builder.shells.keys import MOST_CELLS
from framecli.builder.shells.outlines import Outlines, shape_values
from framecli.deck.wording import quoted
from framecli.errors import TooManyElements, listing
from framecli.model.arrays import Floats, Ints, ranges
from framecli.model.graphs import linked_groups
from framecli.model.kd_tree import KDTree
from framecli.model.shells import Mesh, Rims

_OF_A_CELL = 0.02  # no point moves further than this to meet another
# Steps in the grid: to the corners of a square, of the triangles in its two halves, and of a whole shell.
_SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
_HALVES = np.array([[[0, 0], [1, 0], [0, 1], [0, 0]], [[1, 1], [0, 1], [1, 0], [1, 1]]])
_UNMOVED = 1e-9  # of the shortest edge: a mesh whose points moved less is still regular
_SLENDER, _TOO_SLENDER = 50, 5000  # a cell's length over its width


def check_divisions(context: DeckContext, entries: list[Values], outlines: Outlines, divisions: Ints) -> None:
    cells = divisions.prod(axis=1)
    if cells.sum() > MOST_CELLS:
        context.error(
            entries[cells.argmax()].at("mesh"), TooManyElements(cells.sum(), MOST_CELLS).problems[0].message
        )
    ratio = (outlines.spans / divisions.clip(1)).max(axis=1) ** 2 * cells / outlines.area
    for shell in np.flatnonzero(ratio > _SLENDER):
        item = entries[shell].at("mesh")
        message = f"its elements are {ratio[shell]:.0f} times as long as wide"
        if ratio[shell] > _TOO_SLENDER:
            context.error(item, f"{message}, and the limit is {_TOO_SLENDER}")
        else:
            context.warn(
                item, f"{message}, which costs accuracy; `mesh` counts along the first edge, then the second"
            )


class Grids:
    """The structured meshes of the shells that have `divisions`, merged where their points coincide.

    A slot is a place (i, j) in one shell's grid; a triangle uses those with i + j <= n.
    """

    def __init__(
        self, context: DeckContext, entries: list[Values], outlines: Outlines, divisions: Ints
    ) -> None:
        self._context, self._entries, self.outlines, self.divisions = context, entries, outlines, divisions
        self.nodes, self.chosen = len(context.nodes.names), divisions[:, 0] > 0
        self.tolerance = np.minimum(
            outlines.tolerance, _OF_A_CELL * outlines.shortest / divisions.max(axis=1)
        )
        counts = (divisions + 1).prod(axis=1) * self.chosen
        self._first = np.cumsum(counts) - counts
        shell, step = _grid((divisions + 1) * self.chosen[:, None])
        used = np.flatnonzero(~outlines.triangle[shell] | (step.sum(axis=1) <= divisions[shell, 0]))
        shell, ideal = shell[used], outlines.point_at(shell[used], (step / divisions[shell])[used])

        self._point = np.full(counts.sum(), -1)
        self._steps = np.where(outlines.triangle[:, None, None], _HALVES[0], _SQUARE) * divisions[:, None]
        whole, corner = np.nonzero((outlines.corners >= 0) & self.chosen[:, None])
        self._point[self._slot(whole, self._steps[whole, corner])] = outlines.corners[whole, corner]
        loose = self._point[used] < 0
        self._point[used[loose]], self.xyz = self._merge(ideal[loose], shell[loose])

        points = self._point[used]
        owner, moved = np.full(len(self.xyz), -1), outlines.warp.copy()
        owner[points[::-1]] = shell[::-1]
        np.maximum.at(moved, shell, np.linalg.norm(self.xyz[points] - ideal, axis=1))
        self.mesh = Mesh(*self._cells(), self._rims(), owner, moved <= _UNMOVED * outlines.shortest)

    def nearest(self, shell: Ints, place: Floats) -> tuple[Ints, Floats]:
        """The grid step (points, 2) nearest to each place, and how far off it is."""
        step = np.rint(place * self.divisions[shell]).astype(np.int64)
        step[:, 1] -= self.outlines.triangle[shell] & (step.sum(axis=1) > self.divisions[shell, 0])
        here, there = (self.outlines.point_at(shell, at) for at in (place, step / self.divisions[shell]))
        return step, np.linalg.norm(here - there, axis=1)

    def point(self, shell: Ints, step: Ints) -> Ints:
        return self._point[self._slot(shell, step)]

    def _slot(self, shell: Ints, step: Ints) -> Ints:
        return self._first[shell] + step[..., 0] + step[..., 1] * (self.divisions[shell, 0] + 1)

    def _merge(self, ideal: Floats, shell: Ints) -> tuple[Ints, Floats]:
        """The point that each becomes, and all the points: the deck's nodes and then the new ones."""
        nodes = self.nodes
        xyz = np.vstack([self._context.nodes.xyz, ideal])
        tolerance = np.append(np.full(nodes, np.inf), self.tolerance[shell])
        pairs = KDTree(xyz).query_pairs(self.tolerance.max(), output_type="ndarray")
        apart = np.linalg.norm(xyz[pairs[:, 0]] - xyz[pairs[:, 1]], axis=1)
        pairs = pairs[(apart <= tolerance[pairs].min(axis=1)) & (pairs[:, 1] >= nodes)]
        label = linked_groups(pairs[:, 0], pairs[:, 1], len(xyz))
        for twice in np.flatnonzero(np.bincount(label[:nodes]) > 1):
            names = listing(
                quoted(self._context.nodes.names[n]) for n in np.flatnonzero(label[:nodes] == twice)
            )
            self._context.error(
                self._entries[shell[np.argmax(label[nodes:] == twice)]].at("mesh"),
                sharing_a_point(self._context, names),
            )
        leader = np.unique(label, return_index=True)[1][label]
        kept = (leader == np.arange(len(xyz))) | (np.arange(len(xyz)) < nodes)
        return (np.cumsum(kept) - 1)[leader[nodes:]], xyz[kept]

    def _cells(self) -> tuple[Ints, Ints, Floats]:
        shell, step = _grid(self.divisions)
        triangle, count = self.outlines.triangle[shell], self.divisions[shell, :1]
        # A triangle has n x n cells too: the squares beyond its diagonal stand for the inverted cells.
        inverted = triangle & (step.sum(axis=1) >= count[:, 0])
        step = np.where(inverted[:, None], count - 1 - step, step)
        steps = step[:, None] + np.where(triangle[:, None, None], _HALVES[inverted.astype(int)], _SQUARE)
        cells = self.point(shell[:, None], steps)
        cells[triangle, 3] = -1
        return cells, shell, shape_values(steps / self.divisions[shell, None], triangle)

    def _rims(self) -> Rims:
        shell, edge = np.nonzero((self.outlines.corners >= 0) & self.chosen[:, None])
        start, end = self._steps[shell, edge], self._steps[shell, (edge + 1) % 4]
        counts = self.divisions[shell, edge % 2]
        side, owner = ranges(np.zeros_like(counts), counts)
        taken = side[:, None] + np.arange(2)
        steps = start[owner, None] + taken[..., None] * ((end - start) // counts[:, None])[owner, None]
        return Rims(
            (self.outlines.corners.shape[1] * shell + edge)[owner],
            self.point(shell[owner, None], steps),
            taken / counts[owner, None],
        )


def _grid(counts: Ints) -> tuple[Ints, Ints]:
    """The shell and the step (i, j) of every entry of grids (shells, 2), with i running fastest."""
    index, shell = ranges(np.zeros(len(counts), np.int64), counts.prod(axis=1))
    j, i = np.divmod(index, counts[shell, 0])
    return shell, np.column_stack([i, j])


def sharing_a_point(context: DeckContext, nodes: str) -> str:
    """The error for some nodes, listed, that are all at one point of a mesh."""
    cure = "; set the other end of a link off the shell" if "links" in context.items else ""
    return f"nodes {nodes} are at the same mesh point, which can be only one of them{cure}"
