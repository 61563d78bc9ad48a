"""The direction of the ground's motion."""

import math

import numpy as np

from framecli.builder.context import DeckContext, Kind
from framecli.builder.items import Invalid, Item, Values
from framecli.builder.keys import Key
from framecli.builder.lists import FixedList
from framecli.builder.scalars import Angle, Number, text_of
from framecli.deck.tree import Seq
from framecli.deck.wording import keyword
from framecli.model.arrays import Floats, above_noise
from framecli.model.directions import Direction
from framecli.model.kinds import FREEDOMS

_ROUNDING = 1e-15  # a direction cosine below this, such as cos(90 deg), is zero


class GroundDirection(Kind):
    """A global axis or a vector; read as a unit vector."""

    def read(self, context: DeckContext, item: Item) -> Direction:
        if isinstance(item.node, Seq):
            count = 2 if len(item.node) == context.type.coordinates == 2 else 3
            vector = np.r_[FixedList((Number(),) * count, "a direction, [x, y, z]").read(context, item), 0.0][
                :3
            ]
        else:
            typed = keyword(text_of(item, "x, y, z or a vector"))
            if typed not in (*"xyz", *FREEDOMS[:3]):
                raise item.expected("x, y, z or a vector")
            vector = np.eye(3)["xyz".index(typed[-1])]
        if not vector.any():
            raise Invalid("a direction cannot be zero")
        return _along(context, vector / np.abs(vector).max())


class SwayDirection(GroundDirection):
    """A direction whose sense matters, so that an axis may have a sign."""

    def read(self, context: DeckContext, item: Item) -> Direction:
        typed = "" if isinstance(item.node, Seq) else text_of(item, "x, -x, y or a vector").strip().lower()
        if typed[:1] in ("+", "-") and typed[1:] in (*"xyz", *FREEDOMS[:3]):
            return _along(context, float(f"{typed[0]}1") * np.eye(3)["xyz".index(typed[-1])])
        return super().read(context, item)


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
