"""The values that an index takes: those of ranges such as `0..12 by 2`, and of lists."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from framecli.builder.items import Invalid, Item
from framecli.builder.repeat.scope import Index, Scope, is_like_text, written
from framecli.builder.scalars import text_of
from framecli.deck import limits
from framecli.deck.tree import Seq
from framecli.deck.units import dimensions as dim
from framecli.deck.units import quantities
from framecli.deck.units.expression import NAME
from framecli.deck.units.names import NumberError
from framecli.deck.units.numbers import Evaluator, plain_number
from framecli.deck.units.values import Text
from framecli.deck.wording import quoted
from framecli.deck.yaml.syntax_errors import mixes_commas, stray_comma

_FORM = "a range such as 0..12 or 0..12 by 2, or a list such as [L, R]"
_RANGE = re.compile(r"(?P<first>.+?)(?<!\.)\.\.(?!\.)(?P<last>.+?)(?:\s+by\s+(?P<step>.+))?")
_LANDS = 1e-9  # of a step: a range whose end is missed by rounding alone includes it


@dataclass(frozen=True)
class Range:
    """Evenly spaced values, which are counted without being made."""

    first: float
    step: float
    count: int
    formula: str | None = None  # of the value so many `{}` steps on, where that has a unit

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[Index]:
        first, step = Decimal(repr(self.first)), Decimal(repr(self.step))  # in binary, steps of 0.1 drift
        for k in range(self.count):
            yield Index(self.formula.format(k) if self.formula else written(float(first + k * step)))


def index_values(item: Item, scope: Scope) -> Sequence[Range | list[Index]]:
    """The values of an entry of `for`, in runs."""
    if not isinstance(item.node, Seq):
        typed = scope.filled(text_of(item, _FORM))
        if isinstance(entries := scope.numbers.parameters.get(typed), list):
            places = [f"{typed}({k})" for k in range(len(entries))]
            return [[Index(place, scope.text(place)) for place in places]]
        return [_range(typed, scope)]
    if mixes_commas(item.node):
        raise Invalid(stray_comma(item.node))
    listed = [scope.filled(text_of(entry, _FORM)) for entry in item.each()]
    are_words = all(NAME.fullmatch(typed) for typed in listed)  # [L, R], even where L is a span
    return [_range(typed, scope) if ".." in typed else [_listed(typed, scope, are_words)] for typed in listed]


def is_number_parameter(name: str, numbers: Evaluator) -> bool:
    return name in numbers.parameters and not isinstance(numbers.parameters[name], list | Text)


def lone_parameter_hint(item: Item, numbers: Evaluator) -> str:
    """What was probably meant by an entry of `for` that lists nothing but a parameter; empty for any
    other."""
    if not (isinstance(item.node, Seq) and len(item.node) == 1 and isinstance(name := item.node[0], str)):
        return ""
    found = f"a list of just {quoted(name)} gives one round, in which <{item.key}> is that word"
    if isinstance(numbers.parameters.get(name), list):
        return f"{found}; for each entry of the parameter, leave out the brackets"
    if is_number_parameter(name, numbers):
        return f"{found}; to count to the parameter write 1..{name}, or for its value alone {name}..{name}"
    return ""


def local_value(typed: str, scope: Scope) -> Index:
    """The value of one of a round's own parameters. Its errors wait until it is used, as `if` may skip it."""
    try:
        if (text := scope.text(typed)) is not None:
            return Index(scope.formula(typed), text)
        quantity = scope.quantity(typed)
    except Invalid:
        if is_like_text(typed, {*scope.indices, *scope.numbers.parameters}):
            return Index(typed, typed)
        return Index(scope.formula(typed))
    # The deck's other numbers do not have the operators % and //.
    return Index(scope.formula(typed) if quantity.dimension else written(quantity.value))


def _listed(typed: str, scope: Scope, is_word: bool) -> Index:
    if typed in scope.indices:
        return scope.indices[typed]
    if is_word:
        return Index(typed, scope.text(typed) or typed)
    if re.fullmatch(r"0\d+", typed):  # 07 and 7 are different names
        return Index(typed, typed)
    if plain_number(typed) is not None:
        return Index(typed)
    try:
        text = scope.text(typed)
        if text is None:
            scope.quantity(typed)
    except Invalid:
        if "(" in typed:
            raise
        return Index(typed, typed)
    return Index(scope.formula(typed), text)


def _range(typed: str, scope: Scope) -> Range:
    found = _RANGE.fullmatch(typed)
    if not found or typed.count("..") > 1:
        hint = f"; to count to it, write 1..{typed}" if is_number_parameter(typed, scope.numbers) else ""
        raise Invalid(f"expected {_FORM}, but found {quoted(typed)}{hint}")
    first, last, step = map(scope.quantity, found.groups("1"))
    if not step.value:
        raise Invalid("the step is zero")
    try:
        whole = quantities.alike(
            0.0, [bound for bound in (first, last, step) if bound.value or bound.dimension]
        )
    except NumberError as error:
        raise Invalid(str(error)) from None
    has_unit = whole.dimension not in (None, dim.NUMBER)
    if has_unit and not found["step"]:
        raise Invalid("a range with a unit needs a step, as in `0..12 m by 3 m`")
    steps = min(max((last.value - first.value) / step.value, -1), limits.REPEAT_ROUNDS)
    formula = None
    if step.dimension:
        start = f"({scope.formula(found['first'])}) + " if first.value else ""
        formula = f"{start}{{}}*({scope.formula(found['step'])})"
    return Range(first.value, step.value, math.floor(steps + _LANDS) + 1, formula)
