"""Combinations. Each is a set of alternative sums of cases: one is a combination, and several an envelope."""

from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from itertools import product
from math import prod

from framecli.deck.draft import free_name
from framecli.deck.sap2000.nonlinear import Skipped
from framecli.deck.sap2000.records import Row
from framecli.deck.sap2000.source import Source
from framecli.deck.wording import quoted

MOST_ALTERNATIVES = 256  # of a sum of envelopes

Sum = dict[str, float]  # factors of cases, and of combinations that are plain sums


def write_combinations(
    source: Source, cases: Mapping[str, Row], linear: Collection[str], one_way: Collection[str]
) -> None:
    combinations = source.tables.grouped("COMBINATION DEFINITIONS", "ComboName")
    known: dict[str, list[Sum]] = {name: [{name: 1.0}] for name in (*linear, *one_way) if name in cases}
    found: dict[str, list[Sum]] = {}
    for name in _innermost_first(cases, combinations):
        rows = combinations[name]
        try:
            sums = found[name] = _alternatives(rows, known, one_way)
            known[name] = sums if _is_envelope(rows, sums) else [{name: 1.0}]
        except Skipped as reason:
            source.draft.warn(f"combinations are skipped because {reason}", rows[0].line, name)
    taken = {*cases, *linear, *combinations}
    for name in filter(found.__contains__, combinations):
        line = combinations[name][0].line
        if _is_envelope(combinations[name], found[name]):
            parts = [
                _named(source, f"{name} {k}", each, taken, line) for k, each in enumerate(found[name], 1)
            ]
            source.draft.add("envelopes", name, list(dict.fromkeys(parts)), line)
        else:
            source.draft.add("combinations", name, found[name][0], line)


def _innermost_first(cases: Mapping[str, Row], combinations: Mapping[str, list[Row]]) -> list[str]:
    graph = {}
    everything = {**cases, **combinations}
    for name, rows in combinations.items():
        if name in cases:
            raise rows[0].fault(f"combination {quoted(name)} has the name of a case")
        for row in (row for row in rows if "CaseName" in row):
            row.find("CaseName", everything, "case or combination")
        graph[name] = [row.text("CaseName") for row in rows if row.text("CaseName", "") in combinations]
    try:
        return list(TopologicalSorter(graph).static_order())
    except CycleError as error:
        name = error.args[1][0]
        raise combinations[name][0].fault(f"combination {quoted(name)} includes itself") from None


def _is_envelope(rows: list[Row], sums: list[Sum]) -> bool:
    return len(sums) > 1 or rows[0].word("ComboType", "") == "envelope"


def _alternatives(rows: list[Row], known: Mapping[str, list[Sum]], one_way: Collection[str]) -> list[Sum]:
    kind = rows[0].word("ComboType", "linear add")
    terms = [row for row in rows if "CaseName" in row]
    if not terms:
        raise Skipped("they are empty")
    if any(row.text("CaseName") not in known for row in terms):
        raise Skipped("they hold spectrum, modal or P-delta results, or something that is skipped")
    choices = [
        [_scaled(each, row.number("ScaleFactor", 1.0)) for each in known[row.text("CaseName")]]
        for row in terms
    ]
    if kind == "envelope":
        sums = [each for choice in choices for each in choice]
    else:
        choices = [_widened(kind, choice) for choice in choices]
        if prod(map(len, choices)) > MOST_ALTERNATIVES:
            raise Skipped(f"they add up envelopes in more than {MOST_ALTERNATIVES} ways")
        sums = [_added(parts) for parts in product(*choices)]
    sums = list({tuple(each.items()): each for each in sums}.values())
    for each in (each for each in sums if not set(one_way).isdisjoint(each)):
        if not _is_envelope(rows, sums) or list(each.values()) != [1]:
            raise Skipped("they add or scale nonlinear cases")
    return sums


def _widened(kind: str, choice: list[Sum]) -> list[Sum]:
    """The ways in which one term can enter a sum."""
    if kind in ("abs add", "absolute add"):
        return choice + [_scaled(each, -1.0) for each in choice]
    if kind == "range add":
        return [*choice, _scaled(choice[0], 0.0)]
    if kind != "linear add":
        raise Skipped("their rule is not linear, envelope, absolute or range")
    return choice


def _scaled(terms: Sum, factor: float) -> Sum:
    return {name: value * factor for name, value in terms.items()}


def _added(parts: tuple[Sum, ...]) -> Sum:
    return {name: sum(each.get(name, 0.0) for each in parts) for part in parts for name in part}


def _named(source: Source, name: str, terms: Sum, taken: set[str], line: int) -> str:
    """A case as it stands, or a new combination."""
    if list(terms.values()) == [1]:
        return next(iter(terms))
    name = free_name(name, taken)
    taken.add(name)
    source.draft.add("combinations", name, terms, line)
    return name
