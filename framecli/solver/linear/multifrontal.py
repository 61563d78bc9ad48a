"""Cholesky factorisation by the multifrontal method (Duff and Reid, 1983; Liu, 1992).

Independent subtrees go to separate cores, where CHOLMOD would use one.
"""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import NamedTuple, Self

import numpy as np
from scipy import sparse
from scipy.linalg import blas
from threadpoolctl import ThreadpoolController

from framecli.model.arrays import Floats, Ints, largest_size, ranges
from framecli.progress import advance
from framecli.solver.linear.assembly_tree import AssemblyTree
from framecli.solver.linear.kernels import eliminate
from framecli.threads import thread_count

_MOST_THREADS = 8  # each holds its fronts' updates, and the top of the tree has work for few
_SHARE = 64  # a subtree with under one joint in this many is no task of its own
_BLOCKS_FROM = 4  # columns; fewer are quicker one by one, since blocks make the BLAS copy the factor
_LONG_RUNS = 64  # rows; from this mean length, adding rectangles beats indexing


class _Supernode(NamedTuple):
    """The columns of the factor that one front eliminates: a triangle, and the rows below it."""

    own: slice
    boundary: Ints
    f11: Floats
    f21: Floats


class _ParentRows(NamedTuple):
    """Where some rows of an update matrix go in the parent's front."""

    each: Ints
    runs: list[tuple[slice, slice]]  # each stretch of consecutive places, and where it stands in `each`

    @classmethod
    def of(cls, places: Ints) -> Self:
        cuts = [0, *(np.flatnonzero(places[1:] - places[:-1] != 1) + 1).tolist(), len(places)]
        stretches = zip(places[cuts[:-1]].tolist(), cuts, cuts[1:], strict=False) if len(places) else ()
        return cls(places, [(slice(first, first + end - at), slice(at, end)) for first, at, end in stretches])


class Multifrontal:
    """A Cholesky factor, bit for bit the same on any threads. Raises `LinAlgError` if none exists."""

    def __init__(self, matrix: sparse.csr_array, joint: Ints, tree: AssemblyTree) -> None:
        """`joint` is the joint of each unknown, as `tree` numbers them. The matrix sets the precision."""
        place = np.argsort(tree.order)[joint]
        self._order, self._tree = np.argsort(place, kind="stable"), tree
        self._places = np.argsort(self._order)
        self._firsts = np.concatenate([[0], np.cumsum(np.bincount(place))])  # of each joint's unknowns
        self._upper = sparse.triu(matrix[self._order][:, self._order], format="csr")
        self._supernodes: dict[int, _Supernode] = {}
        self._updates: dict[int, Floats] = {}
        self._blas = ThreadpoolController().select(user_api="blas")
        with self._blas.limit(limits=1):
            _traverse(tree, self._eliminate, min(thread_count(), _MOST_THREADS))

    def solve(self, right: Floats) -> Floats:
        # Powers of two bring each column into the range of single precision, and change no digit.
        exponents = np.frexp(largest_size(right))[1]
        values = np.ldexp(right[self._order], -exponents).astype(self._upper.dtype, copy=False)
        with self._blas.limit(limits=1):
            for part in values.T if values.shape[1] < _BLOCKS_FROM else [values]:
                self._substitute(part)
        return np.ldexp(values[self._places], exponents, dtype=float)

    def _substitute(self, values: Floats) -> None:
        """Forward and back substitution, in place, of a vector or of columns."""
        supernodes = [self._supernodes[k] for k in range(len(self._supernodes))]
        for own, boundary, f11, f21 in supernodes:
            values[own] = solved = _triangular_solve(f11, values[own], False)
            values[boundary] -= f21 @ solved
        for own, boundary, f11, f21 in reversed(supernodes):
            values[own] = _triangular_solve(f11, values[own] - f21.T @ values[boundary], True)

    def _eliminate(self, front: int) -> None:
        tree, firsts, upper = self._tree, self._firsts, self._upper
        start, stop = firsts[tree.starts[front : front + 2]].tolist()
        joints = tree.boundaries[front]
        boundary = ranges(firsts[joints], firsts[joints + 1] - firsts[joints])[0]
        width, height = stop - start, len(boundary)
        # Not `zeros`, whose pages would fault twice: once when read, and again when added to.
        f11, f21 = (np.full((rows, width), 0.0, upper.dtype, order="F") for rows in (width, height))
        f22 = np.empty((height, height), upper.dtype, order="F")

        entries = slice(upper.indptr[start], upper.indptr[stop])
        column = np.repeat(np.arange(width), np.diff(upper.indptr[start : stop + 1]))
        row, value = upper.indices[entries], upper.data[entries]
        inside = row < stop
        f11[row[inside] - start, column[inside]] = value[inside]
        f21[np.searchsorted(boundary, row[~inside]), column[~inside]] = value[~inside]
        passed_on = []
        for child in tree.children[front]:
            rows, update = self._supernodes[child].boundary, self._updates.pop(child)
            split = int(np.searchsorted(rows, stop))
            near, far = (
                _ParentRows.of(rows[:split] - start),
                _ParentRows.of(np.searchsorted(boundary, rows[split:])),
            )
            _extend_add(f11, update[:split, :split], near, near)
            _extend_add(f21, update[split:, :split], far, near)
            passed_on.append((update[split:, split:], far))
        eliminate(f11, f21, f22)
        for update, far in passed_on:
            _extend_add(f22, update, far, far)
        self._supernodes[front] = _Supernode(slice(start, stop), boundary, f11, f21)
        self._updates[front] = f22


def _triangular_solve(triangle: Floats, right: Floats, transposed: bool) -> Floats:
    trsv, trsm = (blas.strsv, blas.strsm) if triangle.dtype == np.float32 else (blas.dtrsv, blas.dtrsm)
    if right.ndim == 1:
        return trsv(triangle, right, lower=True, trans=transposed)
    # The transpose of `right` is in Fortran's order, and so is not rearranged.
    return trsm(1.0, triangle, right.T, side=1, lower=True, trans_a=not transposed).T


@np.errstate(all="ignore")  # an upper triangle holds whatever its memory held, and is never used
def _extend_add(target: Floats, source: Floats, rows: _ParentRows, columns: _ParentRows) -> None:
    """Adds `source` to target[rows, columns]; where `rows` is `columns`, perhaps only its lower triangle."""
    if not source.size:
        return
    lower, by_rectangles = rows is columns, len(columns.each) > _LONG_RUNS * len(columns.runs)
    for k, (into, taken) in enumerate(rows.runs):
        if by_rectangles:
            for into_columns, taken_columns in columns.runs[: k + 1] if lower else columns.runs:
                target[into, into_columns] += source[taken, taken_columns]
        else:
            reach = taken.stop if lower else len(columns.each)
            target.T[columns.each[:reach], into] += source.T[:reach, taken]


def _traverse(tree: AssemblyTree, work: Callable[[int], None], threads: int) -> None:
    """Work on each front after its children."""
    tasks = _tasks(tree)
    waiting = {top: set(needs) for top, (_, needs) in tasks.items()}

    def run(top: int) -> int:
        for front in tasks[top][0]:
            work(front)
        return top

    running: set[Future[int]] = set()
    with ThreadPoolExecutor(threads) as pool:
        while waiting or running:
            for top in [top for top, needs in waiting.items() if not needs][: threads - len(running)]:
                del waiting[top]
                running.add(pool.submit(run, top))
            done, running = wait(running, return_when=FIRST_COMPLETED)
            for top in (future.result() for future in done):
                waiting.get(int(tree.parent[top]), set()).discard(top)
            advance(1 - len(waiting) / len(tasks))


def _tasks(tree: AssemblyTree) -> dict[int, tuple[list[int], list[int]]]:
    """The fronts of each task and the tasks that it waits for, keyed by its top front.

    A large front takes the small subtrees under it along. Tasks with most work above them come first.
    """
    count, width = len(tree.children), np.diff(tree.starts)
    lowest = list(range(count))  # a front's subtree runs from here to the front itself
    for front, children in enumerate(tree.children):
        lowest[front] = min((lowest[child] for child in children), default=front)
    small = tree.starts[1:] - tree.starts[lowest] <= tree.starts[-1] // _SHARE
    ahead = np.append(width * (width + [len(boundary) for boundary in tree.boundaries]) ** 2.0, 0.0)
    for front in reversed(range(count)):
        ahead[front] += ahead[tree.parent[front]]

    tasks = {}
    for top in np.argsort(-ahead[:-1], kind="stable").tolist():
        if not small[top] or tree.parent[top] < 0:
            children = tree.children[top]
            below = [front for child in children if small[child] for front in range(lowest[child], child + 1)]
            tasks[top] = ([*below, top], [child for child in children if not small[child]])
    return tasks
