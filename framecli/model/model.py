"""A checked model, ready to analyse."""

from collections.abc import Callable, Mapping
from dataclasses import field
from functools import cached_property
from typing import Any, ClassVar, Protocol, cast

import numpy as np

from framecli.errors import Location, Problem, listing
from framecli.immutable import immutable, record
from framecli.model.areas import Area
from framecli.model.arrays import Floats, Ints
from framecli.model.contact import ContactState, FreeStops, LiftedStretches
from framecli.model.cuts import SectionCut
from framecli.model.design import DesignRequest
from framecli.model.geometry import Geometry
from framecli.model.kinds import ModelType
from framecli.model.loads import Loads
from framecli.model.report import ReportSettings
from framecli.model.sections.section import Section
from framecli.model.seismic.codes import SeismicCode
from framecli.model.shells import Shells
from framecli.model.springs import Dashpot, NonlinearSpring
from framecli.model.storeys import Storey
from framecli.model.structure import Constraint, DiscreteElements, ElementSet, Members, Nodes, Supports

_ALIGNED = 1e-12  # of a cosine: rounding


@record
class Units:
    """The names of the deck's units."""

    force: str
    length: str
    temperature: str | None = None


@record
class Options:
    """The deck's `options` block."""

    allow_mechanisms: bool = False
    shear: bool = True
    stations: int | None = None
    linear_cases: tuple[str, ...] = ()  # the cases and analyses in which everything is linear
    on_request: tuple[str, ...] = ()  # the cases and analyses that run only when they are named
    tables: tuple[str, ...] = ()  # the tables on request that every run gives
    warping: bool = False  # the default for beams


@record
class Parameter:
    """One entry of the deck's `parameters`."""

    text: str  # as written in the deck, or as set for this run
    value: float  # in the deck's units; NaN for text or a list


class Analysis:
    """Base of the entries under `analyses`; `kind` is the deck's `type`."""

    kind: ClassVar[str]

    @property
    def seismic_codes(self) -> tuple[SeismicCode, ...]:
        """The codes whose reduced spectra it uses."""
        return ()


@record
class Expectation:
    """A deck's `expect` block. `values` is a part of the results document, with numbers evaluated."""

    values: Mapping[str, Any]
    tolerance: float = 1e-6
    error: str | None = None  # "unstable" or "invalid"


class Remeshing(Protocol):
    """The means to make a model again with another mesh."""

    def __call__(self, sizes: Floats) -> "Model":
        """The deck's own model, meshed to a length of side for each cell of `shells.mesh`, except in the
        `shells.stated`. Raises `TooManyElements` rather than pass the limit."""

    def made(self, model: "Model") -> bool:
        """Whether a model still has the structure that this gave it, which a program may have replaced."""


@immutable
class Model:
    """A structure with its loads and requests, as a checked deck describes it."""

    title: str
    type: ModelType
    freedoms: tuple[int, ...]  # the type's, unless `options.dofs` keeps fewer
    units: Units | None
    options: Options
    nodes: Nodes
    sections: tuple[Section, ...]  # a member's own `material` makes another entry
    members: Members
    geometry: Geometry
    supports: Supports
    constraints: tuple[Constraint, ...]
    loads: Loads
    # Where a deck path such as ("members", "AB") was written, or its nearest ancestor; no path: the file.
    locate: Callable[..., Location]
    analyses: Mapping[str, Analysis] = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()
    masses: Floats | None = None  # (nodes, 6), global axes
    nonlinear_springs: tuple[NonlinearSpring, ...] = ()
    # What the deck says of each further element family that it has, by its top-level key.
    elements: Mapping[str, ElementSet] = field(default_factory=dict)
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    added_supports: int = 0  # the last of `supports`, which the program added, as along the shells' edges
    cuts: tuple[SectionCut, ...] = ()
    remesh: "Remeshing | None" = None  # None unless some shell leaves its mesh to the program
    dashpots: tuple[Dashpot, ...] = ()
    areas: tuple[Area, ...] = ()
    storeys: tuple[Storey, ...] = ()  # from the lowest
    contact: ContactState | None = None  # held, where an analysis has decided it
    report: ReportSettings = ReportSettings()
    written: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # settings as typed, by block

    design: DesignRequest | None = None

    @property
    def shells(self) -> Shells | None:
        return cast("Shells | None", self.elements.get("shells"))

    panels = shells  # a released name

    @property
    def discrete_elements(self) -> dict[str, DiscreteElements]:
        return {key: own for key, own in self.elements.items() if isinstance(own, DiscreteElements)}

    @property
    def all_cuts(self) -> tuple[SectionCut, ...]:
        """The deck's own cuts, and then that of each storey."""
        return (*self.cuts, *(storey.cut for storey in self.storeys))

    @property
    def horizontal_axes(self) -> list[int]:
        """The level axes along which the model can move."""
        return [axis for axis in self.freedoms if axis < 3 and axis != self.type.up]

    @cached_property
    def is_confined_to_plane(self) -> bool:
        """Whether `options.dofs` makes a plane model of a space one: it keeps the freedoms of a plane, and
        every member lies in that with a principal axis across it."""
        across = [axis for axis in range(3) if axis not in self.freedoms]
        if self.type.coordinates < 3 or len(across) != 1:
            return False
        if [freedom for freedom in self.freedoms if freedom >= 3] != [3 + across[0]]:
            return False
        members = np.arange(len(self.members.names))
        axes = self.geometry.axes_at(members, self.geometry.length * np.array([[0.0], [0.5]]))
        is_aligned = np.abs(axes[..., 1:, across[0]]).max(axis=-1) > 1 - _ALIGNED
        return bool(is_aligned.all()) and not any(section.properties.Iyz for section in self.sections)

    @property
    def inner_freedoms(self) -> tuple[int, ...]:
        """The global freedoms of a joint that the program adds within a member."""
        return self.freedoms if self.is_confined_to_plane else self.type.freedoms

    @cached_property
    def stops(self) -> tuple[NonlinearSpring, ...]:
        """The springs that work one way, or have a gap."""
        return tuple(spring for spring in self.nonlinear_springs if spring.law.has_play)

    @property
    def has_cables(self) -> bool:
        return bool(self.members.cables)

    @property
    def listed_cables(self) -> str:
        """The cables, for a message."""
        return f"cable {listing(self.members.names[k] for k in self.members.cables)}"

    @property
    def has_free_stops(self) -> bool:
        return self.contact is not None and isinstance(self.contact.stops, FreeStops)

    @property
    def has_one_way_soil(self) -> bool:
        return bool(self.members.can_lift.any() or (self.shells and self.shells.can_lift.any()))

    @cached_property
    def contact_parts(self) -> str:
        """What can let go, one-way bars aside, listed for a message; empty if nothing can."""
        soils = [("member", self.members.names, self.members.can_lift)]
        if self.shells:
            soils.append(("shell", self.shells.names, self.shells.can_lift))
        parts = [
            f"the soil under {noun} {listing(names[k] for k in np.flatnonzero(can_lift))}"
            for noun, names, can_lift in soils
            if can_lift.any()
        ]
        if self.stops:
            parts.append(f"the spring at {listing(str(stop.place) for stop in self.stops)}")
        return listing(parts)

    @property
    def seeks_contact(self) -> bool:
        """Whether something can let go, and it has yet to be decided what does."""
        return self.contact is None and bool(self.contact_parts)

    @property
    def has_linear_form(self) -> bool:
        """Whether some elements have other springs or dashpots in the `linear_cases`."""
        return bool(self.options.linear_cases) and any(own.has_linear_form for own in self.elements.values())

    @property
    def varies_by_case(self) -> bool:
        """Whether the static cases may each need a structure of their own."""
        return self.seeks_contact or self.has_linear_form or self.has_cables

    @property
    def lifted(self) -> LiftedStretches:
        return self.contact.members if self.contact else LiftedStretches()

    @property
    def shell_lift(self) -> Floats | None:
        return self.contact.shells if self.contact else None

    def foundation_at(self, member: Ints, position: Floats) -> Floats:
        """The foundation's kx, ky and kz (places, 3), with no ky where a member has lifted."""
        moduli = self.members.foundation[member]
        moduli[self.lifted.cover(member, position), 1] = 0.0
        return moduli

    def locate_case(self, name: str) -> Location:
        """Where a load case, a combination or an envelope was written."""
        if name in self.loads.envelopes:
            return self.locate("envelopes", name)
        return self.locate("load_cases" if name in self.loads.cases else "combinations", name)

    @property
    def seismic_codes(self) -> list[SeismicCode]:
        """The codes of the lateral forces and the spectra."""
        of_analyses = (code for analysis in self.analyses.values() for code in analysis.seismic_codes)
        return [*(load.code for load in self.loads.lateral_forces), *of_analyses]

    @property
    def has_design_drifts(self) -> bool:
        """Whether there are storeys and a code's earthquake, and every factor q or Cd is known."""
        codes = self.seismic_codes
        return bool(self.storeys and codes) and all(code.displacement_factor for code in codes)

    def owner(self, point: int) -> tuple[str, str]:
        """The deck's block and name that a row of `Nodes.xyz` belongs to."""
        if point < len(self.nodes.names) or not self.shells:
            return "nodes", self.nodes.names[point]
        return "shells", self.shells.names[self.shells.mesh.owner[point]]

    @property
    def result_names(self) -> list[str]:
        """The names of the load cases, combinations, envelopes and analyses."""
        return [*self.loads.names, *self.loads.envelopes, *self.analyses]

    @cached_property
    def has_warping(self) -> bool:
        return bool(self.members.warping.any())

    @property
    def named_supports(self) -> int:
        """The deck's own supports, which come first."""
        return len(self.supports) - self.added_supports

    @cached_property
    def centre(self) -> Floats:
        return (self.nodes.xyz.min(axis=0) + self.nodes.xyz.max(axis=0)) / 2

    @cached_property
    def size(self) -> float:
        """The length that makes moments comparable with forces, and rotations with translations."""
        diagonal = np.linalg.norm(np.ptp(self.nodes.xyz, axis=0))
        return float(self.geometry.length.max(initial=diagonal)) or 1.0

    @cached_property
    def typical_length(self) -> float:
        """The median length of a member."""
        lengths = np.sort(self.geometry.length)
        return float(lengths[len(lengths) // 2]) if len(lengths) else self.size
