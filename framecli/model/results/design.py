"""The results of checking members to a design code."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from framecli.errors import counted, listing
from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints, first_greatest
from framecli.model.design import DesignRequest
from framecli.model.model import Model
from framecli.model.results.calculation import CalculationLine
from framecli.model.results.parts import Column, Entries, Headline, Listing, Note, ResultPart
from framecli.model.results.quantities import Quantity, amount, lengths, unit_of
from framecli.model.results.sizing import SizingResult
from framecli.model.results.table import ByName

# Each check, with the quantity of its demand and resistance. The first of two that tie governs.
CHECKS: dict[str, Quantity | None] = {
    "tension": "force",
    "compression": "force",
    "bending_z": "moment",
    "bending_y": "moment",
    "shear_y": "force",
    "shear_z": "force",
    "torsion": "moment",
    "combined": None,
    "deflection": "displacement",
}
PASSES, FAILS, NOT_CHECKED = "passes", "fails", "not checked"
TIE = 1e-9  # relative: ratios this close are equal, so that rounding chooses neither a case nor a place
_HOPELESS = 1000  # a ratio beyond which its digits tell nothing
_DECIMALS = 3  # of the ratios that people read
_STATED: dict[str, Quantity] = dict.fromkeys(("length_z", "length_y", "length_torsion"), "position")
_STATED |= {"Mcr": "moment", "Cb": "ratio", "deflection": "ratio", "Lb": "position"}
_SCOPE = (
    "The members alone are checked: not their joints, holes, or webs under concentrated loads. Their ends "
    "are taken to be held sideways and against twist, even where the model does not show that."
)


class CheckColumn(NamedTuple):
    """One check of every member, where it is worst. The ratio is NaN for a member that does not have it."""

    ratio: Floats
    demand: Floats
    resistance: Floats
    at: Floats
    case: Sequence[str]
    clause: Sequence[str]


class SectionTotal(NamedTuple):
    """The take-off of one section."""

    length: float
    mass: float | None  # None without a density


@immutable
class DesignResult:
    """The checks of the steel members. Every sequence has an entry for each of the `names`."""

    request: DesignRequest
    basis: str  # the code's edition and settings
    members: Ints
    names: Sequence[str]
    sections: Sequence[str]
    classes: Sequence[int | str | None]
    checks: Mapping[str, CheckColumn]
    objections: Mapping[str, Sequence[str]]  # by member: why it could not be checked
    remarks: Mapping[str, Sequence[str]]  # by member: the safe methods that stand in for the code's rules
    not_steel: Sequence[str]
    takeoff: Mapping[str, SectionTotal]
    calculation: Callable[[int], Mapping[str, Sequence[CalculationLine]]]  # of a member's index, by check
    model: Model
    caveats: Sequence[str] = ()  # what the results as a whole leave out
    worked: Sequence[str] = ()  # the members whose calculations are described
    sizing: SizingResult | None = None  # if these are the checks of sections that have just been sized

    @cached_property
    def utilisation(self) -> Floats:
        """Each member's greatest ratio; NaN if it could not be checked."""
        objected = np.array([name in self.objections for name in self.names], bool)
        return np.where(objected, np.nan, self._ratios.max(axis=0))

    @cached_property
    def governing(self) -> list[str | None]:
        first = (self._ratios >= self.utilisation * (1 - TIE)).argmax(axis=0)
        checks = list(self.checks)
        return [
            None if name in self.objections else checks[k] for name, k in zip(self.names, first, strict=True)
        ]

    @cached_property
    def status(self) -> list[str]:
        """A member that fails one check fails, even if another could not be made."""
        failing = self._ratios.max(axis=0) > 1 + TIE
        return [
            FAILS if fails else NOT_CHECKED if name in self.objections else PASSES
            for name, fails in zip(self.names, failing, strict=True)
        ]

    @property
    def ok(self) -> bool:
        """Whether there are steel members, and they all pass."""
        return set(self.status) == {PASSES}

    def verdict(self) -> str:
        if not self.names:
            return "no member is of steel, so none was checked"
        if self.ok:
            count = counted(len(self.names), "steel member passes", "steel members pass")
            return f"{count}; {self.worst_member()}"
        outcomes = []
        for status, word in ((FAILS, "failed"), (NOT_CHECKED, "could not be checked")):
            if names := [name for name, own in zip(self.names, self.status, strict=True) if own == status]:
                outcomes.append(f"{counted(len(names), 'member')} {word} ({listing(names)})")
        return "; ".join(outcomes)

    def worst_member(self) -> str:
        """The greatest ratio in any check, in words, even if its member could not be checked in full."""
        ratios = self._ratios.max(axis=0)
        worst = first_greatest(ratios)
        ratio = f"{ratios[worst]:.3f}" if ratios[worst] <= _HOPELESS else f"over {_HOPELESS}"
        return f"the greatest utilisation is {ratio}, in {self.names[worst]}"

    def described(self) -> Iterator[ResultPart]:
        """The notes and tables, and then the calculations of the `worked` members."""
        yield Note(self.basis, "Code")
        yield Note(self.request.strength, "Strength")
        if self.request.service is not None:
            yield Note(self.request.service, "Service")
        yield Note(self.verdict(), "Verdict", "passed" if self.ok else "failed")
        yield from _grouped(self.objections, "Not checked", "failed")
        yield from _grouped(self.remarks, "Note")
        if self.not_steel:
            yield Note(f"{listing(self.not_steel)}, which no steel code covers", "Not steel", "warning")
        yield from (Note(caveat, "Note") for caveat in self.caveats)
        yield Note(_SCOPE, "Scope")
        yield Entries({"code": self.request.code, "ok": self.ok, "not_steel": list(self.not_steel)})
        yield Entries({"members": ByName(), "takeoff": ByName()})  # even if they are empty
        yield self._member_listing()
        yield self._check_listing()
        yield self._rule_listing()
        yield from self.sizing.described() if self.sizing else ()
        yield self._takeoff_listing()
        for name in self.worked:
            yield from self._worked(name)

    @cached_property
    def _ratios(self) -> Floats:
        return np.nan_to_num([check.ratio for check in self.checks.values()])

    def _member_listing(self) -> Listing:
        name = Column("member", "name", self.names)
        outcome = [
            Column("section", "name", self.sections),
            Column("class", "word", self.classes),
            Column("utilisation", "ratio", self.utilisation),
            Column("governing", "word", self.governing, recorded=False),
            Column("status", "word", self.status),
        ]
        words = [
            Column(
                heading, "word", ["; ".join(texts.get(own, ())) or None for own in self.names], recorded=False
            )
            for heading, texts in (("reason", self.objections), ("notes", self.remarks))
        ]
        governed = [self.checks[check] if check else None for check in self.governing]
        place = [
            Column("at", "position", [own.at[k] if own else None for k, own in enumerate(governed)]),
            Column("case", "name", [own.case[k] if own else None for k, own in enumerate(governed)]),
        ]
        ratios = [_rounded(key, check.ratio) for key, check in self.checks.items() if self._acts(key)]
        shown = [*outcome[:2], _rounded("utilisation", self.utilisation), *outcome[3:], *place]
        printed = {"Utilisation": [name, *shown], "Ratio in each check": [name, *ratios]}
        return Listing("members", "", [name], [*outcome, *words], printed, detail=True, by_member=True)

    def _acts(self, check: str) -> bool:
        return bool((self.checks[check].ratio.round(_DECIMALS) > 0).any())

    def _check_listing(self) -> Listing:
        checks, columns = list(self.checks), list(self.checks.values())
        row, check = np.nonzero(~np.isnan([own.ratio for own in columns]).T)
        has_sides = np.array([CHECKS[name] is not None for name in checks])[check]

        def column(name: str, quantity: Quantity, optional: bool = False) -> Column:
            values = np.array([getattr(own, name) for own in columns])[check, row]
            path = f"members.{{member}}.checks.{{check}}.{name}"
            cells = values.tolist() if quantity in ("name", "word") else values
            return Column(
                name, quantity, cells, path, has_sides if optional else None, recorded=name == "ratio"
            )

        labels = [
            Column("member", "name", [self.names[k] for k in row.tolist()]),
            Column("check", "word", [checks[k] for k in check.tolist()]),
        ]
        sides = [column("demand", "ratio", optional=True), column("resistance", "ratio", optional=True)]
        units = [unit_of(CHECKS[name] or "", self.model) for name in checks]
        unit = Column("unit", "word", [units[k] for k in check.tolist()], "")
        source = [column("case", "name"), column("at", "position"), column("clause", "word")]
        return Listing(
            "checks", "", labels, [column("ratio", "ratio"), *sides, unit, *source], by_member=True
        )

    def _rule_listing(self) -> Listing:
        """What the deck says of the members, for readers to see what the checks rest on."""
        pairs = zip(self.names, self.members.tolist(), strict=True)
        rules = {
            name: self.request.members[member] for name, member in pairs if member in self.request.members
        }
        restraints = [
            "continuous" if own.continuous else lengths(own.restraints, self.model, 4)
            for own in rules.values()
        ]
        columns = [Column("restraints", "word", restraints, "")]
        for field, quantity in _STATED.items():
            columns.append(Column(field, quantity, [getattr(own, field) for own in rules.values()], ""))
        labels = [Column("member", "name", list(rules))]
        return Listing("rules", "Stated rules", labels, columns, detail=True, by_member=True)

    def _takeoff_listing(self) -> Listing:
        totals = self.takeoff.values()
        columns = [
            Column("length", "position", [total.length for total in totals]),
            Column("mass", "mass", [total.mass for total in totals]),
        ]
        return Listing("takeoff", "Take-off", [Column("section", "name", list(self.takeoff))], columns)

    def _worked(self, name: str) -> Iterator[ResultPart]:
        if name not in self.names:
            return
        row = self.names.index(name)
        yield Headline(f"Member {name} ({self.sections[row]}): {self.status[row]}")
        yield from (Note(reason, "Not checked", "failed") for reason in self.objections.get(name, ()))
        yield from (Note(remark, "Note") for remark in self.remarks.get(name, ()))
        calculation = self.calculation(int(self.members[row]))
        for check, lines in calculation.items():
            own = self.checks[check]
            place = f"in {own.case[row]}, at {amount(own.at[row], 'position', self.model, 4)}"
            yield Headline(f"{name}, {check}: {own.ratio[row]:.{_DECIMALS}f} {place}", level=3)
            yield from (Note(line.text(self.model), line.clause) for line in lines)
        yield _calculation_listing(name, calculation)


def _calculation_listing(name: str, calculation: Mapping[str, Sequence[CalculationLine]]) -> Listing:
    """A member's calculation for programs, with a row for each line."""
    lines = [line for own in calculation.values() for line in own]
    cells = {"check": [check for check, own in calculation.items() for _ in own]}
    cells |= {field: [getattr(line, field) for line in lines] for field in CalculationLine._fields}
    columns = [
        Column(key, "ratio" if key == "value" else "word", values, f"members.{{member}}.calculation.#.{key}")
        for key, values in cells.items()
    ]
    return Listing("calculation", "", [Column("member", "name", [name] * len(lines))], columns)


def _rounded(name: str, ratios: Floats) -> Column:
    return Column(name, "ratio", ratios.round(_DECIMALS), present=~np.isnan(ratios))


def _grouped(texts: Mapping[str, Sequence[str]], label: str, tone: str = "") -> Iterator[Note]:
    """A note for each text, with the members that it is said of."""
    members: dict[str, list[str]] = {}
    for name, own in texts.items():
        for text in own:
            members.setdefault(text, []).append(name)
    return (Note(f"{listing(names)}: {text}", label, tone) for text, names in members.items())
