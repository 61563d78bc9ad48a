"""The `actions` block."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase

from framecli.analyses.registry import KINDS
from framecli.builder.context import DeckContext
from framecli.builder.items import Invalid, Item, Reported, Values
from framecli.builder.keys import Key, KeyMap, Named
from framecli.builder.lists import FixedList, ListOf
from framecli.builder.references import Name, Selection, analysis_types
from framecli.builder.scalars import Flag, FreeText, Number, Word
from framecli.deck import limits
from framecli.deck.wording import quoted
from framecli.errors import listing
from framecli.model.actions import ACTION_KINDS, PERMANENT, SEISMIC, Action
from framecli.model.analyses.combination import Combination

_FACTOR = Number(sign="non-negative")
_ACTION = KeyMap(
    Key("kind", Word(ACTION_KINDS), "Its nature, which decides its factors.", required=True),
    Key("cases", ListOf(FreeText()), "Cases, patterns of names, spectra or moving loads.", required=True),
    Key("psi", FixedList((_FACTOR,) * 3, "[psi0, psi1, psi2]"), "The combination factors of EN 1990."),
    Key("gamma", ListOf(_FACTOR), "Its partial factor in EN 1990; if permanent, [unfavourable, favourable]."),
    Key("pattern", Flag(), "The load on each member, area or shell may be present or absent by itself."),
    Key("reversible", Flag(), "Its cases also act reversed; by default only those of a seismic action do."),
    Key("excludes", ListOf(Name("action")), "The actions that it never acts with."),
)
ACTIONS = Key("actions", Named("action", _ACTION), "Cases sorted by their nature, for a code to combine.")
_MATCHED = ("spectrum", "moving_load")  # the analyses that a pattern of names may stand for
_ONE_SENSE = ("moving_load", "second_order", "nonlinear")  # a spectrum has both senses by itself
_NOT_FOR = {PERMANENT: ("psi", "pattern", "reversible", "excludes"), SEISMIC: ("psi", "gamma")}


def read_actions(context: DeckContext, item: Item) -> None:
    actions: dict[str, Action] = {}
    owners: dict[str, str] = {}
    for entry in context.entries(ACTIONS, item):
        if (action := context.attempt(entry, _action, context, entry)) is None:
            continue
        actions[action.name] = action
        for case in (*action.cases, *action.analyses):
            if owners.setdefault(case, action.name) != action.name:
                context.error(entry, f"{quoted(case)} is already a case of action {quoted(owners[case])}")
    context.used_cases.update(owners)
    terms = context.loads.mere_terms.union(*(action.cases for action in actions.values()))
    context.loads = replace(context.loads, actions=actions, mere_terms=terms)


def _action(context: DeckContext, item: Item) -> Action:
    values = _ACTION.read(context, item)
    kind = values["kind"]
    for key in _NOT_FOR.get(kind, ()):
        if values.get(key):
            raise context.refuse(values.at(key), f"this does not apply to a {kind} action")
    static = kind == PERMANENT or values.get("pattern", False)
    cases, analyses = _cases(context, values.at("cases"), static)
    if analyses and static:
        needs = "a permanent action" if kind == PERMANENT else "`pattern`"
        message = f"{needs} takes only load cases and combinations, and {quoted(analyses[0])} is an analysis"
        raise context.refuse(values.at("cases"), message)
    names = list(context.names["action"])
    action = Action(
        item.key,
        kind,
        cases,
        analyses,
        values.get("psi"),
        values.get("gamma"),
        values.get("pattern", False),
        values.get("reversible", kind == SEISMIC),
        tuple(names[index] for index in values.get("excludes", ())),
    )
    _check(context, values, action)
    return action


def _check(context: DeckContext, values: Values, action: Action) -> None:
    if action.psi and max(action.psi) > 1:
        raise context.refuse(values.at("psi"), f"these must be from 0 to 1, but one is {max(action.psi):g}")
    count, form = (2, "[unfavourable, favourable]") if action.kind == PERMANENT else (1, "one factor")
    if action.gamma and len(action.gamma) != count:
        raise context.refuse(values.at("gamma"), f"expected {form}, as the action is {action.kind}")
    if action.pattern and action.reversible:
        raise context.refuse(values.at("pattern"), "this needs `reversible: false`")
    if action.name in action.excludes:
        raise context.refuse(values.at("excludes"), "an action cannot exclude itself")


def _cases(context: DeckContext, item: Item, static: bool) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The static cases and the analyses that a list names. If `static`, patterns match no analysis."""
    declared, known = analysis_types(context), list(context.names.get("case", ()))
    cases, analyses = list[str](), list[str]()
    for entry in item.each():
        name = FreeText().read(context, entry)
        if name in declared and name not in known:
            analyses.append(name)
            continue
        matched = [] if static or name in known else _analyses_matching(name, declared)
        analyses += matched
        if not matched or any(fnmatchcase(case, name) for case in known):
            cases += [known[index] for index in context.require(Selection("case"), entry)]
    return tuple(dict.fromkeys(cases)), tuple(dict.fromkeys(analyses))


def _analyses_matching(pattern: str, types: Mapping[str, str]) -> list[str]:
    if len(pattern) > limits.PATTERN_CHARACTERS:  # refused as a pattern of cases
        return []
    return [name for name, kind in types.items() if kind in _MATCHED and fnmatchcase(name, pattern)]


def check_actions(context: DeckContext) -> None:
    """Checks what can be told only once the envelopes and analyses have been read."""
    loads = context.loads
    for action in loads.actions.values():
        entry = context.entry("actions", action.name, "action")
        for name in action.analyses:
            context.attempt(entry, _check_analysis, context, name)
            if action.reversible and name in context.analyses and context.analyses[name].kind in _ONE_SENSE:
                advice = (
                    "if it also acts the other way, add that as an analysis; then write `reversible: false`"
                )
                context.warn(entry, f"analysis {quoted(name)} is not reversed; {advice}")
    if loads.actions and not loads.code_envelopes:
        example = "{ULS: {code: EN 1990, state: ultimate}}"
        context.warn(context.items["actions"], f"nothing combines them; add `envelopes: {example}`")


def _check_analysis(context: DeckContext, name: str) -> None:
    if name not in context.analyses:
        raise Reported
    if not KINDS[context.analyses[name].kind].combinable:
        kinds = listing(word for word, kind in KINDS.items() if kind.combinable)
        raise Invalid(f"analysis {quoted(name)} cannot be combined; the types that can are {kinds}")
    for envelope in _envelopes_behind(context, name):
        if any(term.is_analysis for own in context.loads.combinations_of(envelope) for term in own.terms):
            raise Invalid(f"analysis {quoted(name)} takes envelope {quoted(envelope)}, made of the actions")


def _envelopes_behind(context: DeckContext, name: str) -> Iterator[str]:
    analysis = context.analyses.get(name)
    if name in context.loads.envelopes:
        yield name
    elif isinstance(analysis, Combination) and name not in context.loads.names:
        for term in analysis.factors:
            yield from _envelopes_behind(context, term)
