"""The `case` and `imperfection` of second-order and nonlinear analyses."""

from framecli.builder.context import DeckContext
from framecli.builder.items import Invalid, Item, Values
from framecli.builder.keys import Key, KeyMap
from framecli.builder.lists import ListOf
from framecli.builder.references import CaseName
from framecli.builder.scalars import Number, Word, text_of
from framecli.deck.wording import quoted
from framecli.model.analyses.imperfection import Imperfection

_MOST_SWAY = 0.1  # far beyond any code's, and under what `sway: 200` or `0.5` for a percentage gives
_FIELDS = KeyMap(
    Key("sway", Number(sign="positive"), "The lean of the whole structure, such as 1/200.", required=True),
    Key(
        "direction", ListOf(Word(("+x", "-x", "+y", "-y", "x", "y"))), "By default both ways along each axis."
    ),
)
IMPERFECTION = Key("imperfection", _FIELDS, "An initial lean, as equivalent horizontal forces.")


class CaseOrEnvelope(CaseName):
    """A load case, a combination, or an envelope of static ones; read as its name."""

    def read(self, context: DeckContext, item: Item) -> str:
        name = text_of(item, "the name of a case or an envelope")
        if name not in context.loads.envelopes:
            return super().read(context, item)
        for term in (term for own in context.loads.combinations_of(name) for term in own.terms):
            if term.is_analysis:
                raise Invalid(
                    f"envelope {quoted(name)} holds analysis {quoted(term.name)}, which has peaks but "
                    "no loads to solve for; give its action a static case in place of it"
                )
        return name


def read_imperfection(context: DeckContext, values: Values) -> Imperfection | None:
    if "imperfection" not in values:
        return None
    fields = values["imperfection"]
    if fields["sway"] > _MOST_SWAY:
        message = f"this is an angle, such as 1/200, and must not pass {_MOST_SWAY:g}"
        raise context.refuse(fields.at("sway"), message)
    level = [name for axis, name in enumerate("xy") if axis in context.freedoms and axis != context.type.up]
    if not level:
        raise context.refuse(values.at("imperfection"), "this model has no horizontal freedom to lean along")
    directions = []
    for word in fields.get("direction", level):
        if word[-1] not in level:
            raise context.refuse(
                fields.at("direction"), f"this model can lean only along {' and '.join(level)}"
            )
        directions += [word] if word[0] in "+-" else [f"+{word}", f"-{word}"]
    return Imperfection(fields["sway"], tuple(dict.fromkeys(directions)))
