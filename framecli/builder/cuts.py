"""The `cuts` block: planes across which forces are summed."""

import numpy as np

from framecli.builder.context import DeckContext
from framecli.builder.items import Item, Values
from framecli.builder.keys import Key, KeyMap, Named
from framecli.builder.lists import Either, FixedList, Vector
from framecli.builder.references import Selection
from framecli.builder.scalars import Word
from framecli.deck.units import dimensions as dim
from framecli.model.arrays import Floats
from framecli.model.cuts import ON_PLANE, SectionCut

_AXES = ("x", "y", "z", "-x", "-y", "-z")
_LIMITS = {"members": "member", "shells": "shell", "constraints": "constraint", "links": "link"}

_CUT = KeyMap(
    Key("point", Vector(), "A point of the plane, about which moments are taken.", required=True),
    Key(
        "normal",
        Either("an axis or a vector", single=Word(_AXES), sequence=Vector(dim.NUMBER)),
        "An axis or a vector. The results are what the side that it points to exerts on the other.",
        required=True,
    ),
    *(
        Key(key, Selection(noun), f"Cut these {key}, and nothing that is not named; patterns are allowed.")
        for key, noun in _LIMITS.items()
    ),
    Key(
        "within",
        FixedList((Vector(), Vector()), "two opposite corners of a box"),
        "Cut only inside the box with these opposite corners.",
    ),
)
CUTS = Key("cuts", Named("cut", _CUT), "Planes across which the forces of members and shells are summed.")


def read_cuts(context: DeckContext, item: Item) -> None:
    read = (context.attempt(entry, _cut, context, entry) for entry in context.entries(CUTS, item))
    context.cuts = tuple(filter(None, read))


def _cut(context: DeckContext, item: Item) -> SectionCut:
    values = _CUT.read(context, item)
    only = {key: np.array(values[key]) for key in _LIMITS if key in values}
    within = np.sort(values["within"], axis=0) if "within" in values else None
    xyz = np.nan_to_num(context.nodes.xyz)
    size = float(np.linalg.norm(np.ptp(xyz, axis=0))) if len(xyz) else 0.0
    point, normal = np.array(values["point"]), _normal(context, values)
    return SectionCut(item.key, point, normal, ON_PLANE * size, only or None, within)


def _normal(context: DeckContext, values: Values) -> Floats:
    typed = values["normal"]
    if isinstance(typed, str):
        sign = -1.0 if typed.startswith("-") else 1.0
        typed = sign * np.eye(3)[_AXES.index(typed[-1])]
    vector = np.array(typed)
    if not vector.any():
        raise context.refuse(values.at("normal"), "a direction cannot be zero")
    if vector[context.type.coordinates :].any():
        message = f"{context.type.noun} lies in the x-y plane, so the normal of a cut must too"
        raise context.refuse(values.at("normal"), message)
    vector = vector / np.abs(vector).max()
    return vector / np.linalg.norm(vector) + 0.0
