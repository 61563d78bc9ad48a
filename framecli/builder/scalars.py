"""Kinds of single value: text, keywords, flags and numbers."""

import math
import re
from typing import Literal, NamedTuple

from framecli.builder.context import DeckContext, Kind
from framecli.builder.items import Invalid, Item, Reported
from framecli.deck import limits
from framecli.deck.units import dimensions as dim
from framecli.deck.units.expression import LITERAL, NAME, BrokenParameter
from framecli.deck.units.indices import arithmetic
from framecli.deck.units.names import NumberError
from framecli.deck.units.numbers import mismatch, plain_number
from framecli.deck.units.quantities import Quantity, Uncertainty
from framecli.deck.wording import did_you_mean, has_minus, keyword, minus_ignored, quoted
from framecli.immutable import record

Sign = Literal["any", "positive", "non-negative"]
FLAGS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)
_PERCENTAGE = re.compile(rf"([-+]?{LITERAL}|\w+|\([^()]*\))\s*%")
_GIVES_RADIANS = re.compile(r"\b(?:pi|π|asin|acos|atan2?|radians)\b")
_ENDS_RADIANS = re.compile(r"\b(?:degrees|sin|cos|tan)\b|/\s*(?:pi|π)\b")  # converts them, or consumes them


def text_of(item: Item, what: str) -> str:
    if not isinstance(item.node, str):
        raise item.expected(what)
    return item.node


def arithmetic_of(item: Item, what: str) -> str:
    """The text of a number that is to be taken apart, with the values of any indices put in."""
    try:
        return arithmetic(text_of(item, what))
    except NumberError as error:
        raise Invalid(str(error)) from None


def quantity_of(context: DeckContext, text: str) -> Quantity:
    try:
        return context.numbers.quantity(text)
    except NumberError as error:
        raise Invalid(str(error)) from None
    except BrokenParameter:
        raise Reported from None


class FreeText(Kind):
    """Any text, such as a title or a name."""

    def read(self, context: DeckContext, item: Item) -> str:
        return "" if item.node is None else str(text_of(item, "text")).strip()


@record
class Word(Kind):
    """One of some keywords."""

    choices: tuple[str, ...]

    def read(self, context: DeckContext, item: Item) -> str:
        typed = text_of(item, f"one of {', '.join(self.choices)}")
        if typed in self.choices:
            return typed
        # `keyword` drops a leading minus with the other hyphens, but -x is not x.
        alike = [choice for choice in self.choices if keyword(choice) == keyword(typed)]
        for choice in alike:
            if has_minus(choice) == has_minus(typed):
                return choice
        if alike and has_minus(typed):
            context.warn(item, minus_ignored(typed))
            return alike[0]
        raise Invalid(f"{quoted(typed)} is not one of {', '.join(self.choices)}{self.hint(context, typed)}")

    def hint(self, context: DeckContext, typed: str) -> str:
        return did_you_mean(typed, self.choices)


class Flag(Kind):
    """True or false, in any of the spellings of `FLAGS`."""

    def read(self, context: DeckContext, item: Item) -> bool:
        flag = FLAGS.get(keyword(text_of(item, "true or false")))
        if flag is None:
            raise item.expected("true or false")
        return flag


@record
class Number(Kind):
    """A literal, a literal with a unit, or arithmetic on parameters; read in the deck's units."""

    dimension: dim.Dimension = dim.NUMBER
    sign: Sign = "any"

    def read(self, context: DeckContext, item: Item) -> float:
        text = text_of(item, "a number")
        value = plain_number(text)
        if value is None:
            value = self.checked(context, item, text).value
        if self.sign == "positive" and value < 1 / limits.LARGEST_NUMBER:
            least = f"at least {1 / limits.LARGEST_NUMBER:g}" if value > 0 else "positive"
            raise Invalid(f"must be {least}, but is {value:g}")
        if self.sign == "non-negative" and value < 0:
            raise Invalid(f"must not be negative, but is {value:g}")
        return value

    def checked(self, context: DeckContext, item: Item, text: str) -> Quantity:
        quantity = quantity_of(context, text)
        if reason := mismatch(text, quantity, self.wanted(context)):
            if quantity.uncertainty == Uncertainty.NONE:
                raise Invalid(reason)
            context.warn(
                item, f"{reason}, unless a bare number in it stands for a quantity; give that its unit"
            )
        return quantity

    def wanted(self, context: DeckContext) -> dim.Dimension:
        per_length = self.dimension.force and context.per_circumference
        return self.dimension.times(dim.LENGTH, -1) if per_length else self.dimension


class TotalQuantity(Number):
    """A number whose dimension is the same in an axisymmetric deck."""

    def wanted(self, context: DeckContext) -> dim.Dimension:
        return self.dimension


@record
class Bounded(Number):
    """A number within limits."""

    least: float = -math.inf
    most: float = math.inf

    def read(self, context: DeckContext, item: Item) -> float:
        value = super().read(context, item)
        if not self.least <= value <= self.most:
            bounds = f"{self.least:g} to {self.most:g}".replace("+", "")
            raise Invalid(f"must be from {bounds}, but is {value:g}")
        return value


def _percentage(context: DeckContext, item: Item, what: str) -> float | None:
    """The fraction that a percentage stands for; None for any other text."""
    text = arithmetic_of(item, what)
    if text.endswith("%") and (found := _PERCENTAGE.fullmatch(text)):
        return Number().checked(context, item, found[1]).value / 100
    return None


class Share(Kind):
    """A share of a whole: 0.05 or 5%."""

    def read(self, context: DeckContext, item: Item) -> float:
        share = _percentage(context, item, "a share, such as 0.05 or 5%")
        return Number().read(context, item) if share is None else share


class Angle(Kind):
    """An angle, in degrees unless it has a unit; read as radians."""

    def read(self, context: DeckContext, item: Item) -> float:
        text = text_of(item, "an angle in degrees")
        quantity = Number(dim.ROTATION).checked(context, item, text)
        if quantity.dimension and quantity.dimension.angle:
            return quantity.value
        if (
            _GIVES_RADIANS.search(text)
            and not _ENDS_RADIANS.search(text)
            and 0 < abs(quantity.value) <= math.tau
        ):
            message = f"this is taken as {quantity.value:.4g} degrees"
            context.warn(item, f"{message}; if it is in radians, write degrees(...) round it")
        return math.radians(quantity.value)


@record
class Integer(Kind):
    """A whole number within limits."""

    least: int
    most: int

    def read(self, context: DeckContext, item: Item) -> int:
        value = Number().read(context, item)
        if value != round(value) or not self.least <= value <= self.most:
            raise Invalid(f"must be a whole number from {self.least} to {self.most:,}, but is {value:g}")
        return round(value)


class Distance(NamedTuple):
    """A distance along a member: `length`, plus `fraction` of the member's length."""

    length: float = 0.0
    fraction: float = 0.0

    def along(self, whole: float) -> float:
        return self.length + self.fraction * whole


_LENGTH = Number(dim.LENGTH)


class Position(Kind):
    """A length or a percentage; read as a `Distance`."""

    def read(self, context: DeckContext, item: Item) -> Distance:
        fraction = _percentage(context, item, "a length or a percentage")
        return Distance(_LENGTH.read(context, item)) if fraction is None else Distance(fraction=fraction)


def check_name(name: str) -> None:
    """Refuses a name that arithmetic could not use."""
    if not NAME.fullmatch(name):
        raise Invalid("its name must be letters, digits and _, and not start with a digit")
