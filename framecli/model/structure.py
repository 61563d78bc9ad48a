"""The structure: nodes, members, supports and constraints, held as arrays in deck order.

Everything is stored in space (three coordinates, six components) whatever the model's type.
"""

from collections.abc import Mapping
from dataclasses import field
from functools import cached_property
from typing import Literal, Self

import numpy as np

from framecli.immutable import immutable, record
from framecli.model.arrays import Bools, Floats, Ints, Rows
from framecli.model.springs import Dashpot

DIAPHRAGM = (0, 1, 5)  # the freedoms that one ties in space


@immutable
class Nodes:
    """The names and coordinates of the nodes."""

    names: tuple[str, ...]
    xyz: Floats  # (nodes, 3): the named nodes, then the shells' other mesh points


@immutable
class ElementSet:
    """The base of what a deck says of the elements of one family, other than its members."""

    names: tuple[str, ...]

    def setting_out_nodes(self) -> Ints:
        """Nodes that give these elements their shape, and so have a use even if nothing is joined to them."""
        return np.zeros(0, np.int64)

    @property
    def has_linear_form(self) -> bool:
        """Whether the deck gives some of them other properties for `options.linear_cases`."""
        return False

    def in_linear_form(self, dashpots: tuple[Dashpot, ...]) -> tuple[Self, tuple[Dashpot, ...]]:
        """The elements with those properties, and what that makes of the model's dashpots."""
        return self, dashpots


@immutable
class DiscreteElements(ElementSet):
    """Elements between the deck's nodes. Plots draw each as a line, and reports list a subclass's arrays."""

    nodes: Ints  # (elements, nodes of each)


@immutable
class SpringElements(DiscreteElements):
    """Elements whose springs may be among `Model.nonlinear_springs`."""

    springs: Floats  # (elements, 6): the first slopes; 0 where there is no spring, and RIGID where it is that


@record
class Segment:
    """A stretch of a member; it tapers when its two sections (indices into `Model.sections`) differ."""

    start: float
    end: float
    sections: tuple[int, int]
    power: float = 1.0


@immutable
class Members:
    """The members. An axis of length 2 is (end i, end j); one of length 6 is the local freedoms."""

    names: tuple[str, ...]
    nodes: Ints  # (members, 2)
    section: Ints  # into Model.sections; for a member with segments, the one at end i
    roll: Floats  # radians
    truss: Bools  # true throughout the truss types
    releases: Bools  # (members, 2, 6)
    springs: Floats  # (members, 2, 6): first slopes; 0 where there is none, and RIGID where it is that
    rigid_ends: Floats  # (members, 2)
    rigid_axially: Bools  # false: the rigid ends stay flexible axially and in torsion
    offsets: Floats  # (members, 2, 3), global
    through: Floats  # (members, 3); NaN for a straight member
    foundation: Floats  # (members, 3): kx, ky, kz
    inextensible: Bools
    only: Ints  # 1 tension only, -1 compression only, 0 both
    mass: Floats  # added, per length
    join_shells: Bools  # false: joined to shells only at its own nodes, not along its length
    can_lift: Bools  # its foundation's ky cannot pull
    warping: Bools  # its torsion is restrained, and it can buckle sideways
    warp_releases: Bools  # (members, 2)
    # By member index, and only for the members that have them. Segments cover the whole length.
    segments: Mapping[int, tuple[Segment, ...]] = field(default_factory=dict)
    # Nodes joined to the member between its ends, as (position, node) in ascending order.
    via: Mapping[int, tuple[tuple[float, int], ...]] = field(default_factory=dict)
    # The cables' unstretched lengths, and the `tension` that some of those come from. Each is a `truss` too.
    cables: Mapping[int, float] = field(default_factory=dict)
    cable_tensions: Mapping[int, float] = field(default_factory=dict)

    @cached_property
    def cable(self) -> Bools:
        """Marks the cables."""
        flags = np.zeros(len(self.names), bool)
        flags[list(self.cables)] = True
        return flags

    @property
    def connected(self) -> Bools:
        """Marks the ends (members, 2) that have a release or a spring."""
        return np.any(self.releases | (self.springs > 0), axis=2)

    @cached_property
    def warping_nodes(self) -> Ints:
        """The nodes on the members that warp."""
        between = [node for member, stops in self.via.items() if self.warping[member] for _, node in stops]
        return np.union1d(self.nodes[self.warping], np.array(between, np.int64))

    def sections_of(self, member: int) -> list[int]:
        """A member's sections from end i, each once."""
        used = [k for segment in self.segments.get(member, ()) for k in segment.sections]
        return list(dict.fromkeys(used)) or [int(self.section[member])]

    @classmethod
    def plain(cls, names: tuple[str, ...], nodes: Ints, section: Ints) -> Self:
        """Straight, prismatic, rigidly joined beams."""
        count = len(names)
        return cls(
            names,
            nodes,
            section,
            roll=np.zeros(count),
            truss=np.zeros(count, bool),
            releases=np.zeros((count, 2, 6), bool),
            springs=np.zeros((count, 2, 6)),
            rigid_ends=np.zeros((count, 2)),
            rigid_axially=np.ones(count, bool),
            offsets=np.zeros((count, 2, 3)),
            through=np.full((count, 3), np.nan),
            foundation=np.zeros((count, 3)),
            inextensible=np.zeros(count, bool),
            only=np.zeros(count, np.int64),
            mass=np.zeros(count),
            join_shells=np.ones(count, bool),
            warping=np.zeros(count, bool),
            warp_releases=np.zeros((count, 2), bool),
            can_lift=np.zeros(count, bool),
        )


@immutable
class Supports(Rows):
    """The supports, at most one a node. `fixed` and `springs` are in the support's axes."""

    node: Ints
    fixed: Bools  # (supports, 6)
    springs: Floats  # (supports, 6): first slopes; 0 where there is none, and RIGID where it is that
    axes: Floats  # (supports, 3, 3): rows are the support's x, y and z in global axes
    skew: Bools  # the deck gave `angle` or `axes`
    warp: Bools = field(default_factory=lambda: np.zeros(0, bool))  # it holds `warp`

    def __post_init__(self) -> None:
        self.fill_columns(warp=False)


@record
class Constraint:
    """A kinematic constraint. `rigid`: the listed freedoms of the nodes follow one rigid body (a diaphragm is
    such a body with its in-plane freedoms alone). `equal`: they share their values."""

    name: str
    kind: Literal["rigid", "equal"]
    nodes: tuple[int, ...]
    freedoms: tuple[int, ...]
