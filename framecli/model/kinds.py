"""Model types. Each is the space frame with fewer freedoms; tuples index the six space components."""

import math

from framecli.immutable import record

FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
FORCES = ("fx", "fy", "fz", "mx", "my", "mz")
SPAN_LOADS = ("wx", "wy", "wz", "cx", "cy", "cz")
SECTION_FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")
DEFLECTIONS = ("dx", "dy", "dz")
SECTION_ROTATIONS = FREEDOMS[3:]
WARP, BIMOMENT = "warp", "B"  # the further freedom and force of members with restrained torsion
HOOP_FORCES = ("Nh", "Mh")
# A load's `height` is along local y from the shear centre, or one of these for the section's extreme fibres.
# At a height of 0 a load along the member acts at the centroid.
TOP, BOTTOM = math.inf, -math.inf


@record
class ModelType:
    """A deck's `type`: the space frame's freedoms that it keeps, and which way is up."""

    name: str
    coordinates: int
    freedoms: tuple[int, ...]  # at a node, global axes
    local: tuple[int, ...]  # what a member can carry, local axes
    up: int  # the global axis that gravity opposes
    truss: bool = False
    axisymmetric: bool = False  # the members are a shell's meridian, and x is the radius

    @property
    def noun(self) -> str:
        """The type's name for messages, with its article."""
        return "an axisymmetric model" if self.axisymmetric else f"a {self.name}"

    @property
    def plane(self) -> bool:
        """Whether the members' local z is global z."""
        return self.up == 1

    @property
    def resultants(self) -> tuple[int, ...]:
        """The global components of a sum of loads. Even a truss's has a moment, and a ring's is axial."""
        if self.axisymmetric:
            return (self.up,)
        return self.local if self.truss else self.freedoms

    @property
    def along(self) -> tuple[int, ...]:
        """The components that results list along members, of SECTION_FORCES and then DEFLECTIONS."""
        return (*self.end_forces, *(6 + component for component in self.local if component < 3))

    @property
    def at_stations(self) -> tuple[int, ...]:
        """The components that stations list: those of `along`, and then any of SECTION_ROTATIONS."""
        return (*self.along, *(6 + component for component in self.end_forces if component >= 3))

    @property
    def end_forces(self) -> tuple[int, ...]:
        """The local components that results list."""
        return (0,) if self.truss else self.local


_ALL = (0, 1, 2, 3, 4, 5)
MODEL_TYPES = {
    kind.name: kind
    for kind in (
        ModelType("plane_frame", 2, (0, 1, 5), (0, 1, 5), up=1),
        ModelType("plane_truss", 2, (0, 1), (0, 1, 5), up=1, truss=True),
        ModelType("grillage", 2, (2, 3, 4), (1, 3, 5), up=2),
        ModelType("space_frame", 3, _ALL, _ALL, up=2),
        ModelType("space_truss", 3, (0, 1, 2), _ALL, up=2, truss=True),
        ModelType("axisymmetric", 2, (0, 1, 5), (0, 1, 5), up=1, axisymmetric=True),
    )
}
