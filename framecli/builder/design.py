"""The `design` block."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from framecli.builder.context import DeckContext
from framecli.builder.items import NULLS, Invalid, Item, Reported, Values
from framecli.builder.keys import Key, KeyMap, Named
from framecli.builder.lists import ListOf
from framecli.builder.member_geometry import END_TOLERANCE
from framecli.builder.references import selected_by_key
from framecli.builder.scalars import Bounded, Distance, FreeText, Number, Position, Word, text_of
from framecli.builder.sizes import SELECT, read_select
from framecli.deck.units import dimensions as dim
from framecli.deck.wording import keyword, quoted, suggestion
from framecli.design.registry import CODES
from framecli.model.design import DesignRequest, MemberRules
from framecli.model.model import Model

MOST_RESTRAINTS = 50  # on one member: its eigenvalue problem grows with their cube
_CLOSEST = 1e-3  # of a member's length: restraints nearer than this to each other or to an end are one
_CONTINUOUS, _VIA = "continuous", "via"


class RestraintPlace(Position):
    """A position, or the word `continuous` or `via`."""

    def read(self, context: DeckContext, item: Item) -> Any:
        word = keyword(text_of(item, "a position, continuous or via"))
        return word if word in (_CONTINUOUS, _VIA) else super().read(context, item)


class BucklingLength(Position):
    """A length, or a percentage of the member's."""

    def read(self, context: DeckContext, item: Item) -> Distance:
        length = super().read(context, item)
        if length.along(1.0) <= 0:
            raise Invalid(
                "must be positive; for a member that is held all along, write `restraints: continuous`"
            )
        return length


class ResultName(FreeText):
    """A load case, combination, envelope or analysis; read as its name."""

    def read(self, context: DeckContext, item: Item) -> str:
        name = text_of(item, "the name of a case, a combination, an envelope or an analysis")
        if "case" not in context.names or "analysis" not in context.names:
            raise Reported
        known = [*context.names["case"], *context.names.get("envelope", ()), *context.names["analysis"]]
        if name not in known:
            hint = suggestion(name, known)
            raise Invalid(f"there is no case, combination, envelope or analysis {quoted(name)}{hint}")
        context.used_cases.add(name)
        return str(name)


_LENGTHS = KeyMap(
    Key("z", BucklingLength(), "For buckling about local z; by default the member's length."),
    Key("y", BucklingLength(), "For buckling about local y; by default that between restraints."),
    Key("torsion", BucklingLength(), "For torsional buckling; by default that between restraints."),
)
_RULES = KeyMap(
    Key(
        "restraints",
        ListOf(RestraintPlace(), may_be_empty=True),
        "Where it is held sideways and against twist.",
    ),
    Key("lengths", _LENGTHS, "Buckling lengths."),
    Key(
        "Mcr", Number(dim.MOMENT, "positive"), "The elastic critical moment; by default found by eigenvalue."
    ),
    Key("Cb", Number(sign="positive"), "The lateral-torsional buckling modification factor of AISC 360."),
    Key("Lb", BucklingLength(), "The unbraced length of AISC 360; by default that between restraints."),
    Key(
        "deflection",
        Bounded(least=1, most=1e6),
        "The span over the greatest deflection allowed, such as 250.",
    ),
)
_PARTIAL_FACTOR = Bounded(least=1, most=2)
_CODE_OPTIONS = (
    Key("method", Word(("LRFD", "ASD")), "AISC 360: the method of design; LRFD by default."),
    Key("ltb", Word(("general", "rolled")), "EN 1993-1-1: the curves of 6.3.2.2, or those of 6.3.2.3."),
    Key("gamma_M0", _PARTIAL_FACTOR, "EN 1993-1-1: the partial factor for cross-sections; 1 by default."),
    Key("gamma_M1", _PARTIAL_FACTOR, "EN 1993-1-1: the partial factor for buckling; 1 by default."),
    Key(
        "eta", Bounded(least=1, most=1.2), "EN 1993-1-1: the factor on the shear area of webs; 1 by default."
    ),
)
_DESIGN = KeyMap(
    Key("code", Word(tuple(CODES)), "The design code.", required=True),
    Key("strength", ResultName(), "The case, combination, envelope or analysis to resist.", required=True),
    Key("service", ResultName(), "That under which deflections are checked."),
    Key("members", Named("", _RULES), "Restraints, buckling lengths and limits, by name or pattern."),
    SELECT,
    *_CODE_OPTIONS,
)
DESIGN = Key("design", _DESIGN, "Checks of the steel members to a design code.")


def read_design(context: DeckContext, item: Item) -> None:
    if item.node in NULLS or context.type.axisymmetric:
        return
    values = context.read(_DESIGN, item)
    if context.units is None and context.units_known:
        context.error(item, "a code's rules need the deck's units, such as `units: {force: kN, length: m}`")
    if values is None:
        return
    code = CODES[values["code"]]
    options = {key.name: values[key.name] for key in _CODE_OPTIONS if key.name in values}
    for name in (name for name in options if name not in code.options):
        context.warn(values.at(name), f"{values['code']} has no use for this")
    own = {name: value for name, value in options.items() if name in code.options}
    request = DesignRequest(
        values["code"],
        values["strength"],
        values.get("service"),
        own,
        _members(context, values),
        read_select(context, values),
    )
    if "service" in values and not any(rules.deflection for rules in request.members.values()):
        hint = 'give them a limit, as in `members: {"*": {deflection: 250}}`'
        context.warn(values.at("service"), f"no member's deflection is checked; {hint}")
    context.last_steps.append(partial(_with_design, request))


def _with_design(request: DesignRequest, model: Model) -> Model:
    return replace(model, design=request)


def _members(context: DeckContext, design: Values) -> dict[int, MemberRules]:
    """Where several entries match a member, each key comes from the last that has it."""
    rules: dict[int, MemberRules] = {}
    for pattern, values in design.get("members", {}).items():
        entry = design.at("members").child(pattern)
        members = selected_by_key(context, "member", entry)
        if members and values is not None:
            with suppress(Reported):
                _check_keys(context, design, values)
                for member in members:
                    fields = _fields(context, design, values, member)
                    rules[member] = replace(rules.get(member, MemberRules()), **fields)
    return rules


def _check_keys(context: DeckContext, design: Values, values: Values) -> None:
    if "deflection" in values and "service" not in design:
        raise context.refuse(
            values.at("deflection"), "this needs `service`, the loads that deflect the members"
        )
    for name in ("Mcr", "Cb", "Lb"):
        if name in values and name not in CODES[design["code"]].member_keys:
            context.warn(values.at(name), f"{design['code']} has no use for this")


def _fields(context: DeckContext, design: Values, values: Values, member: int) -> dict[str, Any]:
    length = float(context.geometry.length[member])
    fields = {name: values[name] for name in ("Mcr", "Cb", "deflection") if name in values}
    fields |= {f"length_{axis}": own.along(length) for axis, own in values.get("lengths", {}).items()}
    if "Lb" in values and "Lb" in CODES[design["code"]].member_keys:
        fields["Lb"] = values["Lb"].along(length)
    if "restraints" in values:
        fields["continuous"] = _CONTINUOUS in values["restraints"]
        fields["restraints"] = _restraints(context, values, member, length)
    return fields


def _restraints(context: DeckContext, values: Values, member: int, length: float) -> tuple[float, ...]:
    item, name = values.at("restraints"), quoted(context.members.names[member])
    places = [own.along(length) for own in values["restraints"] if isinstance(own, Distance)]
    if _VIA in values["restraints"]:
        places += [at for at, _ in context.members.via.get(member, ())]
    distinct: list[float] = []
    for at in sorted(places):
        if at < -END_TOLERANCE * length or at > (1 + END_TOLERANCE) * length:
            raise context.refuse(item, f"{at:g} is not on member {name}, whose length is {length:g}")
        if not distinct or at - distinct[-1] > _CLOSEST * length:
            distinct.append(0.0 if at < _CLOSEST * length else length if at > (1 - _CLOSEST) * length else at)
    if len(distinct) > MOST_RESTRAINTS:
        raise context.refuse(item, f"member {name} has more than {MOST_RESTRAINTS}; write `continuous`")
    return tuple(dict.fromkeys(distinct))
