"""The `combinations` and `envelopes` blocks. They share their names with load cases, and may nest."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

import numpy as np

from framecli.builder.actions.codes import CODE_ENVELOPE, read_code_envelope
from framecli.builder.context import DeckContext
from framecli.builder.items import Invalid, Item, Reported
from framecli.builder.keys import Key, Named
from framecli.builder.lists import Either, ListOf
from framecli.builder.references import Selection
from framecli.builder.scalars import FreeText, Number
from framecli.deck import limits
from framecli.deck.selection import is_pattern
from framecli.deck.tree import Map
from framecli.deck.wording import quoted, suggestion
from framecli.model.actions import CodeEnvelope
from framecli.model.arrays import Floats

_FACTORS = Named("", Number())
_NAMES = ListOf(FreeText())
COMBINATIONS = Key("combinations", Named("combination", _FACTORS), "Factored sums of cases and combinations.")
_ENVELOPE = Either("a list of cases and combinations, or a code", _NAMES, _NAMES, CODE_ENVELOPE)
ENVELOPES = Key("envelopes", Named("envelope", _ENVELOPE), "Extremes over cases and combinations.")


def read_combinations(context: DeckContext, item: Item) -> None:
    """Reads the combinations, and declares the noun "case": load cases and combinations, in the order of
    results.
    """
    cases = context.loads.cases
    entries = _new_entries(context, COMBINATIONS, item, context.names.get("load case", {}))
    if "load case" in context.names and "combination" in context.names:
        context.declare("case", [*cases, *entries])
    terms = {name: context.attempt(entry, _terms, context, entry) or {} for name, entry in entries.items()}
    columns = context.names.get("load case", {})
    flat: dict[str, Floats] = {}
    for name in _innermost_first(context, entries, terms):
        factors = flat[name] = np.zeros(len(cases))
        for part, factor in terms[name].items():
            if part in columns:
                factors[columns[part]] += factor
            elif part in flat:
                factors += factor * flat[part]
        if (np.abs(factors) > limits.LARGEST_NUMBER).any():
            raise context.refuse(entries[name], f"its factors pass the limit of {limits.LARGEST_NUMBER:g}")
    context.used_cases.update(*terms.values())
    parts = frozenset(part for own in terms.values() for part, factor in own.items() if factor)
    combinations = {name: flat[name] for name in entries}
    context.loads = replace(context.loads, combinations=combinations, mere_terms=parts)


def read_envelopes(context: DeckContext, item: Item) -> None:
    entries = _new_entries(context, ENVELOPES, item, context.names.get("case", {}))
    known = {*context.names.get("case", ()), *entries}
    codes: dict[str, CodeEnvelope] = {}
    parts: dict[str, tuple[str, ...]] = {}
    for name, entry in entries.items():
        if not isinstance(entry.node, Map):
            parts[name] = context.attempt(entry, _parts, context, entry, known) or ()
        elif code := context.attempt(entry, read_code_envelope, context, entry):
            codes[name] = code
    flat = {name: tuple(own.formula for own in code.combinations) for name, code in codes.items()}
    for name in _innermost_first(context, {name: entries[name] for name in parts}, parts):
        flat[name] = tuple(dict.fromkeys(case for part in parts[name] for case in flat.get(part, (part,))))
    context.used_cases.update(*flat.values())
    envelopes, terms = {name: flat.get(name, ()) for name in entries}, context.loads.mere_terms
    terms = terms.difference(*flat.values())
    context.loads = replace(context.loads, envelopes=envelopes, code_envelopes=codes, mere_terms=terms)


def _new_entries(context: DeckContext, block: Key, item: Item, taken: Collection[str]) -> dict[str, Item]:
    entries = {}
    for entry in context.entries(block, item):
        if entry.key in taken:
            owner = "load case" if entry.key in context.loads.cases else "combination"
            context.error(entry, f"a {owner} already has this name", entry.where_key)
        else:
            entries[entry.key] = entry
    check_count(context, item, len(taken) + len(entries))
    return entries


def check_count(context: DeckContext, item: Item, count: int) -> None:
    if count > limits.CASES:
        raise context.refuse(item, f"cases, combinations and envelopes pass the limit of {limits.CASES:,}")


def _terms(context: DeckContext, item: Item) -> dict[str, float]:
    if not isinstance(item.node, Map) or not item.node:
        raise Invalid("expected load cases with their factors, as in {dead: 1.35, wind: 1.5}")
    factors = _FACTORS.read(context, item)
    if "case" not in context.names:
        raise Reported
    for name in factors:
        if name not in context.names["case"]:
            context.error(item, _unknown(context, name, context.names["case"]), item.node.where_key(name))
    return {name: factor or 0.0 for name, factor in factors.items()}


def _parts(context: DeckContext, item: Item, known: Collection[str]) -> tuple[str, ...]:
    """The names in an envelope's list. A pattern stands for cases and combinations."""
    names = list[str]()
    for name, entry in zip(_ENVELOPE.read(context, item), item.each(), strict=True):
        if name in known or "case" not in context.names:
            names.append(name)
        elif is_pattern(name):
            cases = list(context.names["case"])
            names += [cases[index] for index in context.read(Selection("case"), entry) or ()]
        else:
            context.error(entry, _unknown(context, name, context.names["case"]))
    return tuple(names)


def _unknown(context: DeckContext, name: str, known: Collection[str]) -> str:
    envelopes = context.items.get("envelopes")
    if envelopes and isinstance(envelopes.node, Map) and name in envelopes.node:
        return f"{quoted(name)} is an envelope, which cannot be added to anything"
    return f"there is no load case or combination {quoted(name)}{suggestion(name, known)}"


def _innermost_first(
    context: DeckContext, entries: Mapping[str, Item], parts: Mapping[str, Collection[str]]
) -> Iterator[str]:
    """The names, each after those that it holds. A cycle is reported, and then cut."""
    graph = {name: [part for part in parts[name] if part in entries] for name in entries}
    while True:
        try:
            return iter(list(TopologicalSorter(graph).static_order()))
        except CycleError as error:
            circle = error.args[1][::-1]
            shown = [quoted(name) for name in circle]
            path = " -> ".join(shown if len(shown) < 10 else [*shown[:8], "...", shown[-1]])
            context.error(entries[circle[0]], f"it is circular, as it includes itself: {path}")
            graph.update(dict.fromkeys(circle, []))
