"""Mass sources, and added masses."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from framecli.deck.importers.sap2000.axes import GLOBAL, in_axes, is_diagonal
from framecli.deck.importers.sap2000.frames import SapFrame, assigned
from framecli.deck.importers.sap2000.joints import SapJoint
from framecli.deck.importers.sap2000.materials import SapMaterials
from framecli.deck.importers.sap2000.records import SapRow
from framecli.deck.importers.sap2000.source import SapSource
from framecli.model.arrays import Floats
from framecli.model.kinds import FREEDOMS

# Each table of added mass, with the prefixes of its translational and rotational fields.
_ADDED = {"": ("Mass", "MMI"), " BY WEIGHT": ("Weight", "WMI"), " BY VOLUME": ("Vol", "VMI")}
_MASS_FROM = {"elements": (True, False), "loads": (False, True), "all": (True, True)}
_MASS_FROM |= {"elements and loads": (True, True), "both": (True, True)}


@dataclass(eq=False)
class SapMassSource:
    """What counts as mass: the elements' own, the added masses, and some load patterns."""

    name: str = ""
    elements: bool = True
    added: bool = True
    loads: list[SapRow] = field(default_factory=list)  # each with a pattern and its Multiplier


class SapMasses:
    """The file's mass sources, and the mass that they draw on.

    The deck has density if any source in use counts it, and added masses if the default source counts them.
    """

    def __init__(self, source: SapSource, cases: Mapping[str, SapRow]) -> None:
        self.sources = {each.name.lower(): each for each in _mass_sources(source)}
        self.default = next(iter(self.sources.values()))
        named = {row.word("MassSource", "") for row in cases.values()} & self.sources.keys()
        self.density_counts = self.default.elements or any(self.sources[name].elements for name in named)
        # What turned out to have mass.
        self.have_density = self.have_added = False
        self.on_joints: dict[str, Floats] = {}  # added masses, along X, Y and Z
        self.of_links: dict[str, float] = {}  # by joint; it counts with the elements' own
        self.on_frames: dict[SapFrame, float] = {}  # added masses, per length

    def named_by(self, case: SapRow) -> SapMassSource | None:
        """A case's own mass source; none if it keeps that of the case that it starts from."""
        if case.word("MassSource", "previous") == "previous":
            return None
        if not self.default.name:  # the file names no sources
            return self.default
        return case.choice("MassSource", {"default": self.default} | self.sources)


def _mass_sources(source: SapSource) -> list[SapMassSource]:
    """The mass sources, with the default first."""
    tables = source.tables
    groups = tables.grouped("MASS SOURCE", "MassSource")
    sources = []
    for name, rows in sorted(groups.items(), key=lambda group: not group[1][0].flag("IsDefault")):
        loads = [row for row in rows if "LoadPat" in row] if rows[0].flag("Loads") else []
        sources.append(SapMassSource(name, rows[0].flag("Elements"), rows[0].flag("Masses"), loads))
    if sources:
        return sources
    rows = [row for table in tables.starting("MASSES 1 - MASS SOURCE") for row in tables[table]]
    if not rows:
        return [SapMassSource()]
    elements, from_loads = rows[0].choice("MassFrom", _MASS_FROM)
    loads = [row for row in rows if "Multiplier" in row] if from_loads else []
    return [SapMassSource("", elements, elements, loads)]


def write_masses(
    source: SapSource,
    masses: SapMasses,
    joints: Mapping[str, SapJoint],
    frames: Mapping[str, SapFrame],
    materials: SapMaterials,
    of_links: Iterable[tuple[SapJoint, int, Floats]],
) -> None:
    """`of_links` are the joints' shares of the links' masses, each with its line."""
    totals: dict[SapJoint, tuple[int, np.ndarray]] = {}
    for suffix, prefixes in _ADDED.items():
        for row in source.tables[f"JOINT ADDED MASS{suffix} ASSIGNMENTS"]:
            joint = row.find("Joint", joints, "joint")
            axes = source.axes(row, joint.axes) if "CoordSys" in row else joint.axes
            values = np.array(
                [np.diag([row.size(f"{prefix}{k}", 0.0) for k in "123"]) for prefix in prefixes]
            )
            tensors = totals.setdefault(joint, (row.line, np.zeros((2, 3, 3))))[1]
            tensors += axes.T @ values @ axes * _to_mass(source, row, prefixes[0], materials)
    masses.on_joints = {joint.name: tensors[0].diagonal() for joint, (_, tensors) in totals.items()}
    counted = dict(totals) if masses.default.added else {}
    for joint, line, share in of_links:
        masses.of_links[joint.name] = masses.of_links.get(joint.name, 0.0) + share[0, 0, 0]
        if masses.default.elements:
            line, tensors = counted.get(joint, (line, 0 * share))
            counted[joint] = line, tensors + share
    for joint, (line, tensors) in counted.items():
        _write(source, joint, line, [in_axes(tensor, GLOBAL) for tensor in tensors])
    for row, frame in assigned(source, "FRAME ADDED MASS ASSIGNMENTS", frames):
        masses.on_frames[frame] = masses.on_frames.get(frame, 0.0) + row.size("MassPerLen")
        if masses.default.added and masses.on_frames[frame]:
            frame.keys["mass"] = masses.on_frames[frame]
            if not frame.segments:
                source.draft.unsupported("mass on frames with no section", row.line, frame.name)
    masses.have_density = materials.have_mass
    on_joints = any((tensors.diagonal(0, 1, 2).ravel() * source.kept).any() for _, tensors in totals.values())
    on_areas = bool(source.tables["AREA ADDED MASS ASSIGNMENTS"])
    masses.have_added |= on_joints or on_areas or any(masses.on_frames.values())


def _to_mass(source: SapSource, row: SapRow, quantity: str, materials: SapMaterials) -> float:
    if quantity == "Vol":
        return materials.named(row, "Material").density
    if quantity == "Mass":
        return 1.0
    if source.units is None:
        raise row.error("a mass given by its weight needs the file's units, from PROGRAM CONTROL")
    return 1 / source.units.gravity


def _write(source: SapSource, joint: SapJoint, line: int, tensors: list[np.ndarray]) -> None:
    if not all(map(is_diagonal, tensors)):
        source.draft.unsupported("the coupling of masses whose axes are askew", line, joint.name)
    values = np.concatenate([tensor.diagonal() for tensor in tensors]) * source.kept
    if values.any():
        source.draft.add("masses", joint.name, {FREEDOMS[k]: values[k] for k in np.flatnonzero(values)}, line)
