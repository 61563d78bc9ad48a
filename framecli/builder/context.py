"""What the blocks of a deck share while it is built: its problems so far, and the parts already read."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import groupby
from pathlib import PurePath
from typing import Any, ParamSpec, Protocol, TypeVar, cast

import numpy as np

from framecli.builder.items import Invalid, Item, Reported, Values
from framecli.builder.section_table import SectionTable
from framecli.deck import limits
from framecli.deck.files import DeckFiles
from framecli.deck.tree import Document, Map, Node
from framecli.deck.units.numbers import Evaluator
from framecli.deck.wording import TOO_MANY_ERRORS
from framecli.errors import DeckError, LikelyCause, Location, Problem
from framecli.model.areas import Area
from framecli.model.arrays import Bools, Floats
from framecli.model.cuts import SectionCut
from framecli.model.geometry import Geometry
from framecli.model.kinds import ModelType
from framecli.model.loads import Loads
from framecli.model.model import Analysis, Model, Options, Units
from framecli.model.report import ReportSettings
from framecli.model.sections.section import Material
from framecli.model.shells import Shells
from framecli.model.springs import Dashpot, NonlinearSpring
from framecli.model.structure import Constraint, ElementSet, Members, Nodes, Supports

P = ParamSpec("P")
T = TypeVar("T")
_MOST_ROUNDS = 3  # of a `repeat`, whose errors at one place are listed
_TOO_MANY_WARNINGS = "there are more warnings, which are listed once those above are dealt with"


class Kind:
    """A kind of value in a deck. `read` returns the value, never None, or raises `Invalid` or `Reported`."""

    def read(self, context: "DeckContext", item: Item) -> Any:
        raise NotImplementedError


class NamedBlock(Protocol):
    """The key of a top-level block whose entries the user names, such as `nodes`."""

    name: str

    @property
    def noun(self) -> str: ...


class DeckContext:
    """The state of a deck's build, which the readers of its blocks share.

    Each block sets its own attributes, even after errors, so that later blocks are still checked. What failed
    keeps its name, and has None, NaN or the index -1 for its value. No check fires on those, so one mistake
    gives one message.
    """

    deck: Values  # the top-level keys
    units: Units | None = None
    report = ReportSettings()
    units_known = True  # false: they had an error
    type: ModelType
    per_circumference = False  # true once the deck is known to be axisymmetric: its forces are per length
    freedoms: tuple[int, ...]
    options: Options
    inextensible: bool  # the default for beams
    options_known: bool  # false: they had an error, so what members need cannot be told
    nodes: Nodes
    materials: list[Material | None]
    sections: SectionTable
    members: Members
    geometry: Geometry
    supports: Supports
    constraints: tuple[Constraint, ...]
    cuts: tuple[SectionCut, ...] = ()
    areas: tuple[Area, ...] = ()  # none unless all are sound
    masses: Floats | None = None
    mesh_points: Floats  # the nodes and then the shells' other points, which join `nodes` last of all
    loads: Loads
    lateral_cases: tuple[int, ...] = ()  # with equivalent lateral forces, which join `loads` last of all
    analyses: dict[str, Analysis]

    def __init__(self, tree: Map, overrides: Mapping[str, str], files: DeckFiles) -> None:
        self.root, self.file, self.overrides, self.files = Item(tree), tree.file, overrides, files
        self.encoding = tree.encoding if isinstance(tree, Document) else None
        self.failed: set[str] = set()  # top-level keys that are misspelt, or whose table is wrong
        self.numbers = Evaluator()
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []
        self.used_cases: set[str] = set()  # named by a combination, an envelope or an analysis
        self.names: dict[str, dict[str, int]] = {}  # by noun; absent where the whole block failed
        self.items: dict[str, Item] = {}  # by top-level key, with tables turned into maps
        self.beside_tables = Map(tree.file, tree.mark)  # what `repeat` adds to blocks that are tables
        self.elements: dict[str, ElementSet] = {}  # of the families with a block of their own, by its key
        self.last_steps: list[Callable[[Model], Model]] = []  # once the deck has been read without error
        self.patterns: dict[tuple[str, str], Sequence[int]] = {}
        self.pattern_tests = 0
        self.sizes: Mapping[str, str] = {}  # catalogue sizes that replace the shapes of some sections
        self.nonlinear_springs: list[NonlinearSpring] = []
        self.dashpots: list[Dashpot] = []
        self.unknown_names: Counter[tuple[str, str]] = Counter()
        self.lacking: set[tuple[str, str]] = set()  # (material or section, property) already reported

    @property
    def shells(self) -> Shells | None:
        return cast("Shells | None", self.elements.get("shells"))

    def read(self, kind: Kind, item: Item) -> Any:
        """The item's value, or None once its error is on record. This is `attempt`, inlined for speed."""
        try:
            return kind.read(self, item)
        except Invalid as error:
            self.error(item, str(error))
        except Reported:
            pass
        return None

    def require(self, kind: Kind, item: Item) -> Any:
        """The item's value, without which the entry that it is in is abandoned."""
        return self.insist(item, kind.read, self, item)

    def attempt(self, item: Item, action: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | None:
        """The action's result, or None once the `Invalid` that it raised is on record against the item."""
        try:
            return action(*args, **kwargs)
        except Invalid as error:
            self.error(item, str(error))
        except Reported:
            pass
        return None

    def insist(self, item: Item, action: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        """The action's result. A failure is recorded, and abandons the entry that the item is in."""
        try:
            return action(*args, **kwargs)
        except Invalid as error:
            raise self.refuse(item, str(error)) from None

    def error(self, item: Item, message: str, where: Location | None = None) -> None:
        self.record(_problem(item, message, where))

    def refuse(self, item: Item, message: str) -> Reported:
        """Records an error, and returns what to raise to abandon the entry that it is in."""
        self.error(item, message)
        return Reported()

    def relay(self, item: Item, error: DeckError) -> Reported:
        """Records the errors of a file or table that the item names, and returns what to raise."""
        for problem in error.problems:
            self.error(item, problem.message, problem.location)
        return Reported()

    def record(self, problem: Problem) -> None:
        self.errors.append(problem)
        if len(self.errors) >= limits.ERRORS:
            stop = Problem(TOO_MANY_ERRORS, Location(self.file))
            raise DeckError([*self._listed_errors(), stop])

    def warn(self, item: Item, message: str) -> None:
        if len(self.warnings) < limits.ERRORS:
            self.warnings.append(_problem(item, message))
        elif self.warnings[-1].message != _TOO_MANY_WARNINGS:
            self.warnings.append(Problem(_TOO_MANY_WARNINGS, Location(self.file)))

    def raise_errors(self) -> None:
        if self.errors:
            raise DeckError(self._listed_errors())

    def _listed_errors(self) -> list[Problem]:
        """The errors in file order, and then the warnings that may explain them."""

        def place(problem: Problem) -> tuple[bool, str, int, int]:
            where = problem.location or Location(self.file)
            return where.file != self.file, where.file, where.line, where.column

        causes = (warning for warning in self.warnings if isinstance(warning, LikelyCause))
        errors: list[Problem] = []
        for _, together in groupby(sorted(dict.fromkeys(self.errors), key=place), key=place):
            errors += _of_first_rounds(list(together))
        return [*errors, *dict.fromkeys(causes)]

    def declare(self, noun: str, names: Sequence[str]) -> None:
        self.names[noun] = dict(zip(names, range(len(names)), strict=True))

    def entries(self, block: NamedBlock, item: Item) -> list[Item]:
        """The named entries of a top-level block, whose names it declares."""
        return [item.child(name, block.noun) for name in self.mapping(block, item)]

    def mapping(self, block: NamedBlock, item: Item) -> dict[str, Node]:
        """The raw entries of a top-level block, whose names it declares; for blocks too large to wrap."""
        mapping = self.attempt(item, item.named_entries, block.noun)
        if mapping is None or block.name in self.failed:
            return {}
        self.declare(block.noun, list(mapping))
        return mapping

    def entry(self, block: str, name: str, noun: str) -> Item:
        """A named entry of a top-level block."""
        return self.items[block].child(name, noun)

    def member(self, index: int) -> Item:
        return self.entry("members", self.members.names[index], "member")

    def beside(self, name: str) -> str:
        """The path, for messages, of a file that the deck names."""
        return str(PurePath(self.file).parent / name)

    @property
    def all_members(self) -> Bools:
        return np.ones(len(self.members.names), bool)

    @property
    def kept(self) -> Bools:
        """Which of the six freedoms the model has."""
        kept = np.zeros(6, bool)
        kept[list(self.freedoms)] = True
        return kept

    @property
    def drops_freedoms(self) -> bool:
        return self.freedoms != self.type.freedoms


def _of_first_rounds(problems: list[Problem]) -> list[Problem]:
    """Problems at one place, less those that later rounds of a `repeat` have there."""
    rounds = [problem.location.indices if problem.location else "" for problem in problems]
    listed = list(dict.fromkeys(rounds))[:_MOST_ROUNDS]
    return [problem for problem, indices in zip(problems, rounds, strict=True) if indices in listed]


def _problem(item: Item, message: str, where: Location | None = None) -> Problem:
    label = item.label
    return Problem(f"{label}: {message}" if label else message, where or item.where)
