"""The `damping` key: a modal damping ratio, or Rayleigh damping."""

import math
from typing import Any

from framecli.builder.context import DeckContext, Kind
from framecli.builder.items import Invalid, Item
from framecli.builder.keys import Key, KeyMap
from framecli.builder.lists import Either, FixedList
from framecli.builder.scalars import Number, Word, arithmetic_of
from framecli.deck.units import dimensions as dim
from framecli.model.analyses.dynamics import Damping

_MOST_LIKELY_RATIO = 2  # a greater one was most likely meant as a percentage


class DampingRatio(Kind):
    """A ratio of critical damping: 0.05 or 5%."""

    def read(self, context: DeckContext, item: Item) -> float:
        text = arithmetic_of(item, "a ratio of critical damping, such as 0.05")
        number = Number(sign="non-negative")
        if text.endswith("%"):
            return number.read(context, Item(text[:-1].strip(), item.above, item.key)) / 100
        ratio = number.read(context, item)
        if ratio > _MOST_LIKELY_RATIO:
            context.warn(item, f"this is {ratio:g} times critical damping; {ratio:g}% is {ratio / 100:g}")
        return ratio


_ALPHA, _BETA = Number(dim.FREQUENCY, "non-negative"), Number(dim.TIME, "non-negative")
_RAYLEIGH_KEYS = (
    Key("ratio", DampingRatio(), "The ratio of critical damping.", ("modal", "zeta", "xi")),
    Key(
        "frequencies",
        FixedList((Number(dim.FREQUENCY, "positive"),) * 2, "[f1, f2] in Hz"),
        "The two at which `ratio` holds.",
    ),
    Key(
        "periods",
        FixedList((Number(dim.TIME, "positive"),) * 2, "[T1, T2]"),
        "The two at which `ratio` holds.",
    ),
    Key("alpha", _ALPHA, "The factor on the mass matrix.", ("mass", "a0")),
    Key("beta", _BETA, "The factor on the stiffness matrix.", ("stiffness", "a1")),
)
_ADVICE = {"modes": "give the two modes' `frequencies` or `periods`"}
_RAYLEIGH = Either(
    "{alpha, beta} or {ratio, frequencies}",
    DampingRatio(),
    FixedList((_ALPHA, _BETA), "[alpha, beta]"),
    KeyMap(*_RAYLEIGH_KEYS, advice=_ADVICE),
)
_DAMPING = KeyMap(
    Key("rayleigh", _RAYLEIGH, "Damping in proportion to mass and stiffness."),
    *_RAYLEIGH_KEYS,
    Key("type", Word(("modal", "rayleigh")), "Optional, as the other keys tell."),
    advice=_ADVICE,
)


class DampingLaw(Kind):
    """One ratio for every mode, or Rayleigh damping in any of its forms."""

    forms = Either("a ratio such as 0.05, or {rayleigh: ...}", single=DampingRatio(), mapping=_DAMPING)

    def read(self, context: DeckContext, item: Item) -> Damping:
        values = self.forms.read(context, item)
        if isinstance(values, float):
            return Damping(values)
        stated, inner = values.pop("type", None), values.pop("rayleigh", None)
        if isinstance(inner, float | tuple):
            inner = {"ratio": inner} if isinstance(inner, float) else {"alpha": inner[0], "beta": inner[1]}
        if set(values) == {"ratio"} and inner is None and stated != "rayleigh":
            return Damping(values["ratio"])
        if stated == "modal" or set(values) & set(inner or ()):
            raise Invalid("give one ratio for every mode, or Rayleigh damping, not both")
        return _rayleigh({**values, **(inner or {})})


def _rayleigh(values: dict[str, Any]) -> Damping:
    """Rayleigh damping, C = alpha M + beta K, from its coefficients or from a ratio at two frequencies."""
    if values and set(values) <= {"alpha", "beta"}:
        return Damping(**values)
    if set(values) not in ({"ratio", "frequencies"}, {"ratio", "periods"}):
        raise Invalid(
            "Rayleigh damping takes `alpha` and `beta`, or a `ratio` and two `frequencies` or `periods`"
        )
    low, high = (2 * math.pi * f for f in values.get("frequencies") or (1 / t for t in values["periods"]))
    beta = 2 * values["ratio"] / (low + high)
    return Damping(alpha=beta * low * high, beta=beta)


DAMPING = Key("damping", DampingLaw(), "A ratio of critical, or Rayleigh damping; none by default.")
