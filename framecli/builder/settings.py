"""`format`, `title`, `type` and `options`."""

import re

from framecli.builder import axisymmetric
from framecli.builder.context import DeckContext
from framecli.builder.items import NULLS, Item, Values
from framecli.builder.keys import Key, KeyMap
from framecli.builder.lists import ListOf
from framecli.builder.references import Freedom
from framecli.builder.scalars import Flag, FreeText, Integer, Word
from framecli.builder.warping import why_nothing_warps
from framecli.deck.tree import Map, Seq
from framecli.deck.units.numbers import plain_number
from framecli.deck.wording import did_you_mean, keyword, quoted
from framecli.elements.catalogue import ON_REQUEST
from framecli.errors import DeckError
from framecli.model.kinds import MODEL_TYPES
from framecli.model.model import Options

DECK_FORMAT = 1
_FAMILY = re.compile(r"(?:([23])d_?)?(truss|frame)(?:_?([23])d)?")


class _TypeName(Word):
    def hint(self, context: DeckContext, typed: str) -> str:
        """A suggestion for an unknown type. A bare `truss` or `frame` is plane or space as the nodes are."""
        found = _FAMILY.fullmatch(keyword(typed))
        if not found:
            return super().hint(context, typed)
        count = int(found[1] or found[3] or _coordinates(context))
        family = [kind for kind in MODEL_TYPES.values() if kind.name.endswith(found[2])]
        likely = [kind for kind in family if kind.coordinates == count] or family
        return f"; did you mean {' or '.join(quoted(kind.name) for kind in likely)}?"


def _coordinates(context: DeckContext) -> int:
    """The number of coordinates of the first node, before the nodes have been read; 0 if unknown."""
    nodes = context.items["nodes"].node if "nodes" in context.items else None
    first = next(iter(nodes.values()), None) if isinstance(nodes, Map) else None
    return len(first) if isinstance(first, Seq) else 0


FORMAT = Key("format", Integer(1, DECK_FORMAT), "The version of the deck format.")
TITLE = Key("title", FreeText(), "Shown at the head of the report.")
TYPE = Key(
    "type",
    _TypeName(tuple(MODEL_TYPES)),
    "The kind of model; by default plane_frame for 2 coordinates and space_frame for 3.",
)
_OPTIONS = KeyMap(
    Key("mechanisms", Word(("refuse", "allow")), "`allow` solves a mechanism that the loads do not drive."),
    Key("shear", Flag(), "false ignores every shear area, and shear strain in shells."),
    Key("axial", Flag(), "false makes every beam inextensible."),
    Key("warping", Flag(), "true gives every beam restrained torsion, and lets it buckle sideways."),
    Key("stations", Integer(2, 100_000), "Report results at this many points along each member."),
    Key("dofs", ListOf(Freedom()), "Keep only these freedoms at every node."),
    Key("linear_cases", ListOf(FreeText()), "Cases and analyses in which everything is linear."),
    Key("on_request", ListOf(FreeText()), "Cases and analyses that run only when `--case` names them."),
    Key("tables", ListOf(Word(ON_REQUEST)), "Further tables, which are worked out only on request."),
)
OPTIONS = Key("options", _OPTIONS, "Settings for the whole model.")


def refuse_later_format(context: DeckContext, item: Item) -> None:
    version = plain_number(item.node) if isinstance(item.node, str) else None
    if version and version > DECK_FORMAT:
        message = f"this deck is in format {version:g}, and this framecli reads format {DECK_FORMAT}"
        raise DeckError(f"{message}; install a newer version", item.where)


def read_options(context: DeckContext, item: Item) -> None:
    values = Values(item) if item.node in NULLS else _OPTIONS.gather(context, item)
    if context.type.axisymmetric:
        axisymmetric.refuse_blocks(context)
        axisymmetric.refuse_options(context, values)
    context.options = Options(
        allow_mechanisms=values.get("mechanisms") == "allow",
        shear=values.get("shear", True),
        warping=values.get("warping", False) and not why_nothing_warps(context),
        stations=values.get("stations"),
        linear_cases=tuple(values.get("linear_cases", ())),
        on_request=tuple(values.get("on_request", ())),
        tables=tuple(values.get("tables", ())),
    )
    context.freedoms = tuple(sorted(set(values.get("dofs", context.type.freedoms))))
    context.inextensible = not values.get("axial", True)
    context.options_known = values.ok and "options" not in context.failed
    if values.get("warping") and (reason := why_nothing_warps(context)):
        context.error(values.at("warping"), reason)
    if context.inextensible and context.type.truss:
        context.warn(values.at("axial"), f"this applies to beams, so it has no effect in {context.type.noun}")


def check_case_names(context: DeckContext) -> None:
    """Refuses unknown names in the options, once the cases and analyses have been read."""
    options, loads = context.options, context.loads
    if options.linear_cases and context.members.cables:
        block = context.items["options"]
        context.error(block.find("linear_cases") or block, "a deck with cables has no linear cases")
    results = (*loads.names, *loads.envelopes, *context.analyses)
    linear = (*loads.names, *context.analyses)
    for key, names, known, noun in (
        ("linear_cases", options.linear_cases, linear, "case or combination, nor an analysis"),
        ("on_request", options.on_request, results, "case, combination, envelope or analysis"),
    ):
        for name in names:
            if name not in known and not context.errors:
                message = f"`{key}` names {quoted(name)}, which is no {noun}{did_you_mean(name, known)}"
                context.error(context.items["options"], message)
