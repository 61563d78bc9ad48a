"""The vocabulary in which a case, an envelope or an analysis describes its results, once for all formats.

A `key` names a part's CSV file. A `title` heads it in the reports; a part without one is not printed. A
`path` is a place in the results document: keys between dots, of which a number is a place in a list.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from framecli.model.arrays import Bools, Floats
from framecli.model.results.quantities import Quantity
from framecli.model.results.table import Table, Tables

# A smaller residual is written as 0: it is rounding, whose digits differ from one machine to the next.
RESIDUAL_FLOOR = 1e-8
NAMES_IN_BRIEF = 12  # the most that the `brief` of a note lists


class Headline(NamedTuple):
    """A heading for readers."""

    text: str
    level: int = 2  # 1 is the report's title, and 2 that of a case


class Note(NamedTuple):
    """A paragraph for readers, or with a label a line in a list of facts."""

    text: str
    label: str = ""
    tone: str = ""  # "passed", "failed", "warning", or "remark" for what is said of the report itself
    brief: str = ""  # a shorter text for a summary
    tex: str = ""  # the same as TeX, if it is a formula
    is_finding: bool = False  # the chief result of an analysis, which a calculation has on its first page
    is_verbatim: bool = False  # the user's own words, in which backticks mark nothing


class TableSet(NamedTuple):
    """Tables of the catalogue: those of one state of the structure, or the bounds over many."""

    tables: Mapping[str, Any] = {}  # `stations` too; beside `bounds`, those that hold both bounds themselves
    bounds: Mapping[str, Tables] = {}  # by "max" and "min"
    causes: Mapping[str, Mapping[str, Tables]] = {}  # by a word such as "time" and by bound: what governs
    cause_heading: str = ""  # of the one column in which readers see the causes
    cause_text: Callable[..., str] | None = None  # makes its cells, where there are several causes
    prefix: str = ""  # of the titles, such as "Peak"

    def side(self, bound: str) -> Mapping[str, Any]:
        """The tables in which to look for one bound."""
        return {**self.tables, **self.bounds.get(bound, {})}

    def mapped(self, change: Callable[[Mapping[str, Any]], Mapping[str, Any]]) -> "TableSet":
        def each(bounds: Mapping[str, Tables]) -> dict[str, Tables]:
            return {bound: change(tables) for bound, tables in bounds.items()}

        causes = {word: each(bounds) for word, bounds in self.causes.items()}
        return self._replace(tables=change(self.tables), bounds=each(self.bounds), causes=causes)


class Supplement(NamedTuple):
    """A table of an analysis's own, such as a mode shape, whose rows are those of one in the catalogue."""

    key: str
    title: str
    table: Table
    like: str  # the catalogue's table, with which `--table`, `--node` and `--member` choose it
    path: str = ""  # by default the key
    mode: int = 0  # from 1, if it is one of several shapes
    normalised: bool = False  # its size is a convention, so it has no units
    instead: Note | None = None  # printed in its place


class Column(NamedTuple):
    """One quantity of a listing, a series or a graph."""

    name: str
    quantity: Quantity
    values: Any  # a sequence, or one value. None is a blank, and NaN a value that is not defined
    # With `#` for a row's place in a list, or `{label}` for its label, each row has a path of its own.
    # An empty path leaves the column out of the document; None is `key.{label}.name`.
    path: str | None = None
    present: Bools | None = None  # the rows that have it
    per: Quantity | None = None  # what it is per unit of
    digits: int = 0  # significant, in each value; by default the column shares its decimal places
    recorded: bool = True  # false keeps it out of `NAME.expected.json`: it tells how the answer was reached

    @property
    def cells(self) -> Any:
        return self.values if isinstance(self.values, list | tuple | range | np.ndarray) else [self.values]


class Listing(NamedTuple):
    """Columns with a row for each mode, hinge or the like. Listings with one key share a CSV file."""

    key: str
    title: str
    labels: Sequence[Column]  # they tell the rows apart, and are in the document only if they have a path
    columns: Sequence[Column]
    printed: Mapping[str, Sequence[Column]] = {}  # by title: narrower tables that readers get in its place
    detail: bool = False  # printed only in the full report, without `--summary` or `--table`
    sampled: bool = False  # its rows are points on a curve, which a summary leaves out of CSV too
    like: str = ""  # the catalogue's table that it goes with, if `--table` may leave it out
    by_member: bool = False  # its first label is a member, by which `--member` chooses its rows

    def only_rows(self, rows: Sequence[int]) -> "Listing":
        def cut(columns: Sequence[Column]) -> list[Column]:
            return [
                own._replace(
                    values=[own.cells[row] for row in rows],
                    present=None if own.present is None else own.present[list(rows)],
                )
                for own in columns
            ]

        printed = {title: cut(columns) for title, columns in self.printed.items()}
        return self._replace(labels=cut(self.labels), columns=cut(self.columns), printed=printed)


class NodeSeries(NamedTuple):
    """The components at some nodes, against time, frequency or load factor."""

    key: str
    title: str
    like: str  # the catalogue's table that has the same rows and components
    along: Column
    values: Mapping[str, Mapping[str, Floats]]  # by node and component
    path: str = ""  # by default the key
    phases: Mapping[str, Mapping[str, Floats]] | None = None  # lags in degrees, if the values are amplitudes
    phases_path: str = ""
    stride: int = 1  # readers get one step in this many


class Matrix(NamedTuple):
    """A matrix with named rows and columns, which the document holds as a list of rows."""

    key: str
    title: str
    # It may name what the matrix is `of`, as `{member}`. With `{column}`, each column is a list of its own.
    path: str
    rows: Sequence[str]
    columns: Sequence[str]
    values: Floats  # without rounding noise; NaN is a value that is not defined
    of: Mapping[str, str] = {}  # the user's names that tell it from others with its key, by their nouns
    labels_key: str = ""  # beside it in the document, for the names of its rows
    blank: str = ""  # what an undefined value means


class Entries(NamedTuple):
    """Entries that only the results document has, such as the empty list of a listing with no rows."""

    values: Mapping[str, Any]  # by path
    detail: bool = False  # left out of a summary


class Verdict(NamedTuple):
    """The outcome of some checks. A map among its `values` is a resultant force, by component."""

    ok: bool
    values: Mapping[str, Any]  # under `checks` in the document
    text: str
    subject: str = "Checks"


ResultPart: TypeAlias = (
    Headline | Note | TableSet | Supplement | Listing | NodeSeries | Matrix | Entries | Verdict
)


def scalars(*columns: Column, title: str = "") -> Listing:
    """Single values, which stand in the document under their names and in the CSV file `summary`."""
    placed = [column._replace(path=column.name) if column.path is None else column for column in columns]
    return Listing("summary", title, [], placed)


def formula(tex: str) -> Note:
    """A displayed formula, in TeX with no more than subscripts and superscripts, so that it reads as text."""
    return Note("    " + tex.replace("{", "").replace("}", ""), tex=tex)


def numbering(name: str, count: int) -> Column:
    return Column(name, "word", range(1, count + 1))


def percentages(name: str, ratios: Floats) -> list[Column]:
    """Shares of a whole and their running total, for readers."""
    shares = {name: ratios, f"sum {name}": ratios.cumsum()}
    return [Column(heading, "percent", np.round(100 * values, 2)) for heading, values in shares.items()]


def residual_text(value: float) -> str:
    return "0" if value < RESIDUAL_FLOOR else f"{value:.1e}"


def residual_verdict(ok: bool, residuals: Mapping[str, float], tolerance: float) -> Verdict:
    """The verdict of checks that hold some relative residuals to a tolerance."""
    listed = ", ".join(f"{name} {residual_text(value)}" for name, value in residuals.items())
    return Verdict(ok, residuals, f"{listed} (relative; limit {tolerance:.2g})")
