"""The keys of a section that give it a shape."""

from framecli.builder.context import DeckContext, Kind
from framecli.builder.items import Invalid, Item, Reported, Values
from framecli.builder.keys import Key, Named
from framecli.builder.lists import Either, FixedList, ListOf
from framecli.builder.scalars import Bounded, FreeText, Number, Word, text_of
from framecli.deck import limits
from framecli.deck.tree import Seq
from framecli.deck.units import dimensions as dim
from framecli.deck.units.names import UNITS
from framecli.deck.wording import are_missing, closest, keyword, quoted, suggestion
from framecli.errors import listing
from framecli.model.sections import catalogue
from framecli.model.sections.proportions import misfits, wall_error
from framecli.model.sections.section import FINISHES, Shape

MOST_WALLS = 500
_PLATES = ("b", "h", "tf", "tw")
DIMENSIONS = {
    "rectangle": ("b", "h"),
    "circle": ("d",),
    "pipe": ("d", "t"),
    "box": _PLATES,
    "i": _PLATES,
    "tee": _PLATES,
    "channel": _PLATES,
    "angle": ("b", "h", "t"),
    "thin_walled": ("points", "walls"),
    "polygon": ("points", "holes"),
}
_KNOWN_AS = {"square": "rectangle", "round": "circle", "tube": "pipe", "chs": "pipe", "rhs": "box"}
_KNOWN_AS |= {"shs": "box", "h": "i", "t": "tee", "c": "channel", "u": "channel", "l": "angle"}


class ShapeName(Kind):
    """The name of a shape: one of `DIMENSIONS`, or a size in the catalogue."""

    def read(self, context: DeckContext, item: Item) -> str:
        typed = text_of(item, "a shape such as rectangle or IPE 300")
        if keyword(typed) in DIMENSIONS:
            return keyword(typed)
        if catalogue.is_listed(typed):
            return typed
        if sizes := catalogue.nearest(typed):
            raise Invalid(f"{quoted(typed)} is not in the catalogue; did you mean {' or '.join(sizes)}?")
        match = _KNOWN_AS.get(keyword(typed)) or closest(typed, DIMENSIONS) or catalogue.unscrambled(typed)
        hint = f"did you mean {quoted(match)}? The" if match else "the"
        raise Invalid(
            f"unknown shape {quoted(typed)}; {hint} shapes are {', '.join(DIMENSIONS)}, "
            f"and sizes of {', '.join(catalogue.SERIES)}, such as IPE 300 or W14x90"
        )


_SIZE = Bounded(dim.LENGTH, "positive", *limits.SECTION_SIZES)
_POINT = FixedList((Number(dim.LENGTH),) * 2, "[y, z]")
_POINTS = Either("a list or a map of [y, z]", sequence=ListOf(_POINT), mapping=Named("point", _POINT))
_WALLS = ListOf(FixedList((FreeText(), FreeText(), _SIZE), "[from, to, thickness]"))
SHAPE_KEYS = (
    Key("shape", ShapeName(), "A shape whose properties are computed, or a rolled size such as IPE 300."),
    Key("b", _SIZE, "The shape's width, along local z."),
    Key("h", _SIZE, "The shape's depth, along local y."),
    Key("d", _SIZE, "The outside diameter of a circle or pipe."),
    Key("t", _SIZE, "The thickness of a pipe, box or angle."),
    Key("tf", _SIZE, "The thickness of the flanges."),
    Key("tw", _SIZE, "The thickness of the web, or of each side of a box."),
    Key("points", _POINTS, "The [y, z] points of a polygon or a thin-walled section, named or in a list."),
    Key("walls", _WALLS, "A thin-walled section's walls, each [from, to, thickness]."),
    Key(
        "holes", ListOf(ListOf(_POINT), may_be_empty=True), "A polygon's holes, each a list of [y, z] points."
    ),
)
FINISH = Key("finish", Word(tuple(FINISHES)), "Whether a hollow section is hot finished or cold formed.")


def read_shape(context: DeckContext, values: Values) -> Shape | None:
    """The shape that a section's keys describe, if any. Raises `Reported` if it cannot exist."""
    shape = _outline(context, values)
    if "finish" in values and not (shape and shape.finish):
        raise context.refuse(
            values.at("finish"), "only a hollow section has a finish, such as an SHS or a pipe"
        )
    return shape


def _outline(context: DeckContext, values: Values) -> Shape | None:
    present = [key.name for key in SHAPE_KEYS[1:] if key.name in values]
    if "shape" not in values:
        if present:
            raise context.refuse(values.at(present[0]), "this is a dimension, but the section has no 'shape'")
        return None
    kind = values["shape"]
    if kind not in DIMENSIONS:
        return _rolled(context, values, present)
    # Which key holds each dimension.
    keys = {name: name for name in DIMENSIONS[kind]}
    if kind == "box" and not {"tf", "tw"} & {*present}:
        keys |= {"tf": "t", "tw": "t"}
    takes = "b, h, and either t or both tf and tw" if kind == "box" else listing(keys)
    if extra := [name for name in present if name not in keys.values()]:
        raise context.refuse(values.at(extra[0]), f"shape {kind} takes only {takes}")
    if missing := [name for name in dict.fromkeys(keys.values()) if name not in (*values, "holes")]:
        message = f"{are_missing([quoted(name) for name in missing])}; shape {kind} takes {takes}"
        raise context.refuse(values.item, message)
    if kind == "thin_walled":
        return _thin_walled(context, values)
    if kind == "polygon":
        from framecli.builder.polygon_sections import read_polygon

        return Shape(kind, polygon=read_polygon(context, values))
    dimensions = {name: values[key] for name, key in keys.items()}
    for thickness, count, overall in misfits(kind, dimensions):
        limit = f"{'half of ' if count == 2 else ''}{overall} = {dimensions[overall]:g}"
        message = f"must be less than {limit}, but is {dimensions[thickness]:g}"
        raise context.refuse(values.at(keys[thickness]), message)
    if kind not in ("box", "pipe"):
        return Shape(kind, dimensions)
    # A box with two thicknesses can only be welded from plates.
    is_tube = dimensions.get("tf") == dimensions.get("tw")
    return Shape(kind, dimensions, finish=values.get("finish", "hot" if is_tube else None))


def _rolled(context: DeckContext, values: Values, present: list[str]) -> Shape:
    name = quoted(values["shape"])
    if present:
        kind = catalogue.rolled_shape(values["shape"], 1.0).kind
        message = f"{name} has its own dimensions; 'shape: {kind}' takes yours"
        raise context.refuse(values.at(present[0]), message)
    if context.units is None:
        message = f"{name} needs the deck's units, such as `units: {{force: kN, length: m}}`"
        raise context.refuse(values.at("shape"), message)
    shape = catalogue.rolled_shape(values["shape"], UNITS[context.units.length].size, values.get("finish"))
    if shape.kind == "box" and 2 * shape.dimensions["r"] > shape.dimensions["b"]:
        raise context.refuse(values.at("finish"), f"the wall of {name} is too thick to be cold formed")
    return shape


def _thin_walled(context: DeckContext, values: Values) -> Shape:
    points, walls = values["points"], values["walls"]
    if len(walls) > MOST_WALLS:
        raise context.refuse(values.at("walls"), f"there are {len(walls):,} walls; the limit is {MOST_WALLS}")
    if isinstance(values.at("points").node, Seq):
        # Every point must be used, so a 0 appears exactly when the walls count from 0.
        first = 0 if any("0" in wall[:2] for wall in walls) else 1
        points = {str(number): point for number, point in enumerate(points, first)}
        known = f"; they are numbered {first} to {first + len(points) - 1}"
    else:
        known = ""
    if None in points.values():
        raise Reported
    index = {name: k for k, name in enumerate(points)}
    items = list(values.at("walls").each())
    for item, wall in zip(items, walls, strict=True):
        for end, name in enumerate(wall[:2]):
            if name not in index:
                message = f"there is no point {quoted(name)}{known or suggestion(name, index)}"
                raise context.refuse(item.child(end), message)
    numbered = tuple((index[start], index[end], thickness) for start, end, thickness in walls)
    shape = Shape("thin_walled", points=tuple(points.values()), walls=numbered)
    if reason := wall_error(shape, [quoted(name) for name in points]):
        blamed, message = reason
        raise context.refuse(values.at("points") if blamed is None else items[blamed], message)
    return shape
