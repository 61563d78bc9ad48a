"""The `nodes` block, which also settles the model's type where the deck does not."""

from collections import Counter
from typing import Any

import numpy as np

from framecli.builder import axisymmetric
from framecli.builder.context import DeckContext
from framecli.builder.items import Item, Reported
from framecli.builder.keys import Key, KeyMap, Named
from framecli.builder.lists import Vector
from framecli.builder.scalars import FreeText, Number
from framecli.builder.tables import TableLayout, as_map, cells_as_list
from framecli.deck import limits
from framecli.deck.tree import Map, Node, Seq
from framecli.deck.units import dimensions as dim
from framecli.deck.units.numbers import plain_number
from framecli.deck.yaml.syntax_errors import mixes_commas, stray_comma
from framecli.model.arrays import Floats
from framecli.model.kinds import MODEL_TYPES
from framecli.model.structure import Nodes

_POINT = Vector()
NODES = Key("nodes", Named("node", _POINT, table=True), "Joints, by name: [x, y] or [x, y, z].")


def _row(context: DeckContext, row: Item) -> Seq:
    cells = row.map
    kind = MODEL_TYPES.get(context.deck.get("type", ""))
    plane = kind is not None and kind.coordinates == 2
    flat = "z" not in cells or (plane and plain_number(str(cells["z"]).split()[0]) == 0)
    return cells_as_list(cells, ("x", "y") if flat else ("x", "y", "z"))


TABLE = TableLayout(
    KeyMap(
        Key("id", FreeText(), "The node's name.", ("node", "name", "joint", "label"), required=True),
        *(Key(axis, Number(dim.LENGTH), "A coordinate.", required=axis != "z") for axis in "xyz"),
    ),
    _row,
)


def read_nodes(context: DeckContext, item: Item) -> None:
    if "type" in context.failed or context.deck.get("type", "") is None:
        raise Reported
    item = as_map(context, NODES, item, TABLE)
    points = context.mapping(NODES, item)
    if not points:
        if "node" in context.names:
            context.error(item, "the deck has no nodes; list them under `nodes`, as in `A: [0, 0]`")
        raise Reported
    context.type = MODEL_TYPES[context.deck.get("type") or _default_type(context, item, points)]
    context.per_circumference = context.type.axisymmetric
    xyz = _plain_points(list(points.values()), context.type.coordinates)
    if xyz is None:
        read = (context.read(_POINT, item.child(name, "node")) for name in points)
        xyz = np.array([point or (np.nan,) * 3 for point in read])
    context.nodes = Nodes(tuple(points), xyz)
    if context.type.axisymmetric:
        axisymmetric.settle_radii(context, item, xyz)


def _default_type(context: DeckContext, item: Item, points: dict[str, Node]) -> str:
    """The type that suits most nodes, so that the error falls on the odd one out."""
    lists = [point for point in points.values() if isinstance(point, Seq) and len(point) in (2, 3)]
    if not lists:
        raise context.refuse(item.child(next(iter(points)), "node"), _no_coordinates(points))
    # [0,5, 2] may be two coordinates, so it has no say.
    typed = isinstance(context.root.child(item.key).node, Map)
    counts = Counter(len(point) for point in lists[:50] if not (typed and mixes_commas(point)))
    if not counts:
        raise context.refuse(item, f"{stray_comma(lists[0])}; or put a space after every comma")
    return "plane_frame" if counts.most_common(1)[0][0] == 2 else "space_frame"


def _no_coordinates(points: dict[str, Node]) -> str:
    first = next(iter(points.values()))
    hint = isinstance(first, Seq) and stray_comma(first)
    return "expected [x, y] or [x, y, z]" + (f"; {hint}" if hint else "")


def _plain_points(points: list[Any], count: int) -> Floats | None:
    """The coordinates, read all at once, if every one is an ordinary literal."""
    if not all(isinstance(point, Seq) for point in points) or set(map(len, points)) != {count}:
        return None
    texts = [text for point in points for text in point]
    try:
        if "_" in "".join(texts):
            return None
        values = np.fromiter(map(float, texts), float, len(texts))
    except (TypeError, ValueError):
        return None
    xyz = np.zeros((len(points), 3))
    xyz[:, :count] = values.reshape(-1, count)
    return xyz if (np.abs(xyz) <= limits.LARGEST_NUMBER).all() else None
