"""The direction of the ground's motion."""

import math

import numpy as np

from framecli.builder.context import DeckContext, Kind
from framecli.builder.items import Invalid, Item, Values
from framecli.builder.keys import Key
from framecli.builder.lists import FixedList
from framecli.builder.scalars import Angle, Number, text_of
from framecli.deck.tree import Seq
from framecli.deck.wording import has_minus, keyword
from framecli.model.arrays import Floats, above_noise
from framecli.model.directions import Direction
from framecli.model.kinds import FREEDOMS

_ROUNDING = 1e-15  # a direction cosine below this, such as cos(90 deg), is zero


class GroundDirection(Kind):
    """A global axis, which may have a sign, or a vector; read as a unit vector."""

    def read(self, context: DeckContext, item: Item) -> Direction:
        vector = _vector(context, item) if isinstance(item.node, Seq) else _axis(item)
        if not vector.any():
            raise Invalid("a direction cannot be zero")
        return _along(context, vector / np.abs(vector).max())


def is_axis(typed: str) -> bool:
    """Whether a word names a global axis, as x, -x and ux do."""
    return keyword(typed).removeprefix("+") in (*"xyz", *FREEDOMS[:3])


def _axis(item: Item) -> Floats:
    typed = text_of(item, "x, y, z or a vector")
    if not is_axis(typed):
        raise item.expected("x, y, z or a vector")
    sign = -1.0 if has_minus(typed) else 1.0
    return sign * np.eye(3)["xyz".index(keyword(typed)[-1])] + 0.0


def _vector(context: DeckContext, item: Item) -> Floats:
    count = 2 if len(item.node or ()) == context.type.coordinates == 2 else 3
    components = FixedList((Number(),) * count, "a direction, [x, y, z]").read(context, item)
    return np.array((*components, 0.0)[:3])


def _along(context: DeckContext, vector: Floats) -> Direction:
    vector = above_noise(vector, _ROUNDING)
    if (barred := (vector != 0) & ~context.kept[:3]).any():
        axis = barred.argmax()
        has = ", ".join("xyz"[k] for k in context.freedoms if k < 3) or "no direction"
        raise Invalid(f"this {context.type.name} cannot move along {'xyz'[axis]}; it moves along {has}")
    x, y, z = (vector / np.linalg.norm(vector)).tolist()
    return x, y, z


def direction_of(context: DeckContext, values: Values) -> Direction:
    """The unit vector that `direction` or `angle` gives."""
    if ("direction" in values) == ("angle" in values):
        raise context.refuse(values.at("angle"), "give a `direction`, or an `angle` from x, but not both")
    if "direction" in values:
        return values["direction"]
    vector = np.array([math.cos(values["angle"]), math.sin(values["angle"]), 0.0])
    return context.insist(values.at("angle"), _along, context, vector)


DIRECTION = Key("direction", GroundDirection(), "The direction of ground motion: x, y, z or a vector.")
ANGLE = Key("angle", Angle(), "Or that direction in degrees from x towards y.")
