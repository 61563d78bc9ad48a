"""Keys that the spectrum, harmonic and time-history analyses share."""

import math
from typing import Any

import numpy as np

from framecli.builder.context import Context
from framecli.builder.items import Invalid, Item, Reported, Values
from framecli.builder.keys import Fields, Key, Kind
from framecli.builder.lists import Either, Row
from framecli.builder.references import Name, Selection
from framecli.builder.scalars import Angle, Number, Word, text_of
from framecli.deck import dimensions as dim
from framecli.deck.tree import Map, Seq
from framecli.deck.wording import keyword, quoted
from framecli.model.analyses.dynamics import Damping, Direction
from framecli.model.kinds import FREEDOMS

MOST_RECORDED = 20_000_000  # values, over all the recorded nodes


class Ratio(Kind):
    """Of critical damping: 0.05 or 5%."""

    def read(self, context: Context, item: Item) -> float:
        text, number = text_of(item, "a ratio of critical damping, such as 0.05"), Number(sign="non-negative")
        if text.endswith("%"):
            return number.read(context, Item(text[:-1].strip(), item.above, item.key)) / 100
        ratio = number.read(context, item)
        if ratio > 2:
            context.warn(item, f"this is {ratio:g} times critical damping; {ratio:g}% is {ratio / 100:g}")
        return ratio


_ALPHA, _BETA = Number(dim.FREQUENCY, "non-negative"), Number(dim.TIME, "non-negative")
_RAYLEIGH_KEYS = (
    Key("ratio", Ratio(), "The ratio of critical damping.", ("modal", "zeta", "xi")),
    Key("frequencies", Row((Number(dim.FREQUENCY, "positive"),) * 2, "[f1, f2] in Hz"), "Where it holds."),
    Key("periods", Row((Number(dim.TIME, "positive"),) * 2, "[T1, T2]"), "Where it holds."),
    Key("alpha", _ALPHA, "The factor on the mass matrix.", ("mass", "a0")),
    Key("beta", _BETA, "The factor on the stiffness matrix.", ("stiffness", "a1")),
)
_ADVICE = {"modes": "give the two modes' `frequencies` or `periods`"}
_RAYLEIGH = Either(
    "{alpha, beta} or {ratio, frequencies}",
    Ratio(),
    Row((_ALPHA, _BETA), "[alpha, beta]"),
    Fields(*_RAYLEIGH_KEYS, advice=_ADVICE),
)
_DAMPING = Fields(
    Key("rayleigh", _RAYLEIGH, "Damping in proportion to mass and stiffness."),
    *_RAYLEIGH_KEYS,
    Key("type", Word(("modal", "rayleigh")), "Optional, as the other keys tell."),
    advice=_ADVICE,
)


class DampingLaw(Kind):
    forms = Either("a ratio such as 0.05, or {rayleigh: ...}", single=Ratio(), mapping=_DAMPING)

    def read(self, context: Context, item: Item) -> Damping:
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
    if values and set(values) <= {"alpha", "beta"}:
        return Damping(**values)
    if set(values) not in ({"ratio", "frequencies"}, {"ratio", "periods"}):
        raise Invalid(
            "Rayleigh damping takes `alpha` and `beta`, or a `ratio` and two `frequencies` or `periods`"
        )
    low, high = (2 * math.pi * f for f in values.get("frequencies") or (1 / t for t in values["periods"]))
    beta = 2 * values["ratio"] / (low + high)
    return Damping(alpha=beta * low * high, beta=beta)


class Heading(Kind):
    """A global axis or a vector; read as a unit vector."""

    def read(self, context: Context, item: Item) -> Direction:
        if isinstance(item.node, Seq):
            count = 2 if len(item.node) == context.type.coordinates == 2 else 3
            vector = np.r_[Row((Number(),) * count, "a direction, [x, y, z]").read(context, item), 0.0][:3]
        else:
            typed = keyword(text_of(item, "x, y, z or a vector"))
            if typed not in (*"xyz", *FREEDOMS[:3]):
                raise item.expected("x, y, z or a vector")
            vector = np.eye(3)["xyz".index(typed[-1])]
        if not vector.any():
            raise Invalid("a direction cannot be zero")
        return _along(context, vector / np.abs(vector).max())


def _along(context: Context, vector: np.ndarray) -> Direction:
    vector = np.where(np.abs(vector) > 1e-15, vector, 0.0)
    for axis in np.flatnonzero((vector != 0) & ~context.kept[:3])[:1]:
        has = ", ".join("xyz"[k] for k in context.freedoms if k < 3) or "no direction"
        raise Invalid(f"this {context.type.name} cannot move along {'xyz'[axis]}; it moves along {has}")
    x, y, z = (vector / np.linalg.norm(vector)).tolist()
    return x, y, z


def direction_of(context: Context, values: Values) -> Direction:
    """From `direction` or `angle`."""
    if ("direction" in values) == ("angle" in values):
        raise context.refuse(values.at("angle"), "give a `direction`, or an `angle` from x, but not both")
    if "direction" in values:
        return values["direction"]
    vector = np.array([math.cos(values["angle"]), math.sin(values["angle"]), 0.0])
    direction = context.attempt(values.at("angle"), _along, context, vector)
    if direction is None:
        raise Reported
    return direction


class DynamicCase(Kind):
    """A load case or combination that is to vary in time; read as its name."""

    def read(self, context: Context, item: Item) -> str:
        Name("case").read(context, item)
        name, loads = str(item.node), context.loads
        if name not in loads.names:
            raise Reported
        factors, strains = loads.factors((name,)), loads.strains
        if factors[strains.case[context.members.inextensible[strains.member]]].any():
            raise Invalid(
                f"case {quoted(name)} strains a member with `axial: false`, which cannot vary in time"
            )
        if factors[np.r_[loads.settlements.case, loads.edge_settlements.case]].any():
            raise Invalid(
                f"case {quoted(name)} has settlements, which cannot vary in time; "
                "for a moving base use `ground` in a time_history"
            )
        return name


class ModalName(Kind):
    """Of a modal analysis, above or below this one."""

    def read(self, context: Context, item: Item) -> str:
        Name("analysis").read(context, item)
        if item.node not in modal_analyses(context):
            raise Invalid(f"analysis {quoted(str(item.node))} is not of type modal")
        return str(item.node)


def modal_analyses(context: Context) -> list[str]:
    entries: Any = context.items["analyses"].node
    return [
        name
        for name, entry in entries.items()
        if isinstance(entry, Map)
        and any(keyword(key) == "type" and keyword(str(kind)) == "modal" for key, kind in entry.items())
    ]


class RecordedNodes(Kind):
    def read(self, context: Context, item: Item) -> tuple[int, ...]:
        if item.node == "all" and "all" not in context.names.get("node", ()):
            return tuple(range(len(context.nodes.names)))
        return () if item.node == [] else tuple(Selection("node").read(context, item))


def check_recorded(context: Context, values: Values, nodes: int, count: int, noun: str) -> None:
    if (total := nodes * len(context.freedoms) * count) > MOST_RECORDED:
        raise context.refuse(
            values.at("record"),
            f"{nodes:,} nodes at {count:,} {noun} make {total:,} values, past the limit of "
            f"{MOST_RECORDED:,}; name fewer nodes in `record`",
        )


DAMPING = Key("damping", DampingLaw(), "A ratio of critical, or Rayleigh damping; none by default.")
DIRECTION = Key("direction", Heading(), "Of the ground's motion: x, y, z or a vector.")
ANGLE = Key("angle", Angle(), "Or its direction in degrees from x towards y.")
RECORD = Key("record", RecordedNodes(), "The nodes whose results are listed in full.", ("nodes",))
