"""A way in which an unstable structure can move."""

from dataclasses import dataclass

from framecli.model.arrays import Floats, Ints
from framecli.model.diagrams import Diagrams


@dataclass(frozen=True, eq=False)
class Motion:
    nodes: Floats  # (nodes, 6), of any size
    diagrams: Diagrams  # the members move rigidly, and their releases open
    members: Ints  # those that their own releases set free
