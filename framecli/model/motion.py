"""A way in which an unstable structure can move."""

from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints
from framecli.model.diagrams import Diagrams


@immutable
class Motion:
    """A mechanism: a motion that strains nothing."""

    nodes: Floats  # (nodes, 6), of any size
    diagrams: Diagrams  # the members move rigidly, and their releases open
    members: Ints  # those that their own releases set free
