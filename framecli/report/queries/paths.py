"""Values chosen from the results document by their paths, such as `cases.dead.reactions.A.fy`."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from framecli.deck.selection import is_pattern
from framecli.deck.wording import keyword, quoted, suggestion
from framecli.elements.catalogue import ON_REQUEST
from framecli.model.model import Model
from framecli.model.results import GROUPS, Results
from framecli.model.results.quantities import unit_of
from framecli.model.results.table import ByName, Table
from framecli.report.json.document import shown_document
from framecli.report.queries.table import Cell, QueryResult
from framecli.report.scales import NOISE, Scales
from framecli.report.view import View

MOST_VALUES = 10_000  # for one path in one run
LONGEST_PATH = 1_000  # characters

_BREAK = re.compile(r"[./]|(?=\[(?:-?\d+|\*)\])|$")
_INDEX = re.compile(r"\[(-?\d+|\*)\]")
_NEEDS = {"stations": "--stations N", "governing": "--summary"}
_NEEDS |= {key: f"--table {key}" for key in ON_REQUEST}


class _Branch(NamedTuple):
    """A place in the results document, and what stands there."""

    keys: tuple[str, ...]
    value: Any
    owner: Any = None  # the map that holds it; a table's noise is judged among its neighbours


@dataclass(frozen=True)
class _TableRow:
    """A row of a table, which is unpacked only if a path leads into it."""

    table: Table
    row: int
    scales: Scales


def query(results: Results, view: View, paths: Sequence[str]) -> tuple[QueryResult, list[str]]:
    """The values at these paths, and what is wrong with each path that leads to none."""
    document = shown_document(results, view)
    cells: dict[tuple[int, str], Cell] = {}
    errors = []
    for number, path in enumerate(paths):
        try:
            found = _PathSearch(results.model, document).cells(path)
        except LookupError as error:
            errors.append(f"--pick '{path[:LONGEST_PATH]}': {error.args[0]}")
        else:
            cells.update({(number, heading): cell for heading, cell in found.items()})
    return QueryResult(cells, document["units"]), errors


class _PathSearch:
    """Follows one path. A name may hold a separator, so it is split where the document's names allow."""

    def __init__(self, model: Model, document: Mapping[str, Any]) -> None:
        self._model, self._document = model, document
        self._expanded = False
        self._dead_end: tuple[_Branch, str] | None = None  # the deepest, with the rest of the path there

    def cells(self, path: str) -> dict[str, Cell]:
        """The values by heading, which is the path as typed, unless it stands for several values."""
        if not path.strip("./ "):
            raise LookupError("it needs a path, such as cases.dead.reactions")
        if len(path) > LONGEST_PATH:
            raise LookupError(f"it is longer than the limit of {LONGEST_PATH:,} characters")
        found = self._follow(_Branch((), self._document), path.strip().lstrip("./"))
        ends = list(islice(found, MOST_VALUES + 1))
        if not ends:
            raise LookupError(self._error(path))
        leaves = list(islice((leaf for end in ends for leaf in self._leaves(end)), MOST_VALUES + 1))
        if len(leaves) > MOST_VALUES:
            raise LookupError(f"it stands for more than the limit of {MOST_VALUES:,} values")
        if not self._expanded:
            return {path: _cell(leaves[0].value)}
        separator = "/" if re.match(r"/?\w+/", path) else "."
        return {separator.join(leaf.keys): _cell(leaf.value) for leaf in leaves}

    def _follow(self, branch: _Branch, path: str) -> Iterator[_Branch]:
        if not path:
            yield branch
            return
        children = self._children(branch) or {}
        if self._dead_end is None or len(branch.keys) > len(self._dead_end[0].keys):
            self._dead_end = branch, path
        for keys, rest in self._readings(branch, children, path):
            found = False
            for key in keys:
                for end in self._follow(_Branch((*branch.keys, key), children[key], branch.value), rest):
                    found = True
                    yield end
            if found:
                return

    def _readings(
        self, branch: _Branch, children: Mapping[str, Any], path: str
    ) -> Iterator[tuple[list[str], str]]:
        """The keys that the start of a path could mean, each with the rest of it, likeliest first."""
        splits = [(path[: at.start()], path[at.end() :]) for at in _BREAK.finditer(path) if at.start()]
        if isinstance(branch.value, list | tuple | np.ndarray) and splits:
            splits = [(_index(splits[0][0], len(children)), splits[0][1])]
        yield from (([head], rest) for head, rest in reversed(splits) if head in children)
        if splits and not _holds_names(branch):
            head, rest = splits[0]
            yield [key for key in children if key != head and keyword(key) == keyword(head)][:1], rest
        for head, rest in splits:
            if is_pattern(head):
                self._expanded = True
                yield [key for key in children if fnmatchcase(key, head)], rest

    def _leaves(self, branch: _Branch) -> Iterator[_Branch]:
        children = self._children(branch)
        if not children:
            yield branch
            return
        self._expanded = True
        for key, child in children.items():
            yield from self._leaves(_Branch((*branch.keys, key), child, branch.value))

    def _children(self, branch: _Branch) -> Mapping[str, Any] | None:
        value = branch.value
        if isinstance(value, _TableRow):
            return self._row(value.table, value.row, value.scales)
        if isinstance(value, Table):
            neighbours = branch.owner.values() if isinstance(branch.owner, Mapping) else [value]
            scales = Scales(self._model, neighbours)
            return {name: _TableRow(value, row, scales) for row, name in enumerate(value.rows)}
        if isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim):
            return {str(index): item for index, item in enumerate(value)}
        return value if isinstance(value, Mapping) else None

    def _row(self, table: Table, row: int, scales: Scales) -> dict[str, Any]:
        nested: dict[str, Any] = {}
        for column, (path, quantity) in enumerate(zip(table.columns, table.quantities, strict=True)):
            if table.present is None or table.present[row, column]:
                value, branch = _cell(table.values[row, column]).value, nested
                for key in path[:-1]:
                    branch = branch.setdefault(key, {})
                noise = isinstance(value, float) and abs(value) <= NOISE * scales.of(quantity)
                branch[path[-1]] = Cell(value, unit_of(quantity, self._model), bool(noise))
        return nested

    def _error(self, path: str) -> str:
        assert self._dead_end is not None
        branch, rest = self._dead_end
        children, place = self._children(branch), ".".join(branch.keys)
        head = re.split(r"(?<=.)[./\[]", rest)[0]
        if children is None:
            return f"{place} is a single value, with no {quoted(head)} in it"
        if isinstance(branch.value, list | tuple | np.ndarray):
            return f"{place} is a list of {len(children)}, counted from 0, with no {quoted(head)}"
        if not branch.keys:
            for group in GROUPS:
                if head in self._document[group]:
                    return f"the results have no {quoted(head)}; did you mean '{group}.{path}'?"
        if head in _NEEDS and head not in children:
            return f"{place} has no {quoted(head)} without {_NEEDS[head]}"
        return f"{place or 'the document'} has no {quoted(head)}{suggestion(head, list(children), 12)}"


def _holds_names(branch: _Branch) -> bool:
    """Whether its keys are the user's names, which match exactly; the document's own match in any case."""
    return isinstance(branch.value, Table | ByName)


def _index(typed: str, length: int) -> str:
    text = found[1] if (found := _INDEX.fullmatch(typed)) else typed
    return str(length + int(text)) if re.fullmatch(r"-[1-9]\d*", text) else text


def _cell(value: Any) -> Cell:
    if isinstance(value, Cell):
        return value
    value = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
    if isinstance(value, float):
        return Cell(value + 0.0 if math.isfinite(value) else None)
    return Cell(value if isinstance(value, int | str) else None)  # what is left is an empty list or map
