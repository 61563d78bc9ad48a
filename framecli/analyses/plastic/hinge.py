"""A plastic hinge as it is reported, and the table of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from framecli.model.analyses.plastic import CAPACITIES
from framecli.model.kinds import SECTION_FORCES, ModelType
from framecli.model.results import Quantity
from framecli.model.results.parts import Column, Listing, numbering
from framecli.model.results.quantities import number

_Kinds = tuple[tuple[str, Quantity], ...]
_FORCES: _Kinds = (("N", "force"), ("My", "moment"), ("Mz", "moment"))
_FLOWS: _Kinds = (("stretch", "displacement"), ("rotation_y", "rotation"), ("rotation_z", "rotation"))
_FORCE_COLUMNS = (("", _FORCES), ("final_", _FORCES), ("", _FLOWS), ("mechanism_", _FLOWS))


class HingeForces(NamedTuple):
    """N, My and Mz in a hinge with interaction, and the stretch and rotations on which they do work."""

    formed: tuple[float, ...]
    final: tuple[float, ...]
    plastic: tuple[float, ...]
    mechanism: tuple[float, ...]


@dataclass(frozen=True)
class Hinge:
    """A plastic hinge, from forming to unloading or collapse. A bar that yields has the component N."""

    factor: float  # on `case`; 0 under the constant load
    constant_factor: float | None  # how much of the constant load there was, if it formed under that
    member: str
    at: float  # where it formed
    component: str
    sign: int
    final_member: str
    final_at: float  # where it stood when it unloaded, or at collapse
    deformation: float  # its plastic rotation or elongation by then
    unloaded: float | None  # the factor on `case`
    mechanism: float  # its rotation or elongation in the mechanism
    forces: HingeForces | None = None  # with interaction

    @property
    def motion(self) -> float:
        """The size of its greatest rotation or elongation in the mechanism."""
        return max(map(abs, self.forces.mechanism)) if self.forces else abs(self.mechanism)

    def in_mechanism_of(self, scale: float) -> "Hinge":
        """The hinge in a mechanism that is `scale` times the size."""
        forces = self.forces
        if forces:
            forces = forces._replace(mechanism=tuple(scale * part for part in forces.mechanism))
        return replace(self, mechanism=scale * self.mechanism, forces=forces)

    def forces_text(self) -> str:
        """The forces with which it formed, if they interact."""
        named = zip(CAPACITIES, self.forces.formed if self.forces else (), strict=False)
        return ", ".join(f"{SECTION_FORCES[c]} = {number(force, 3)}" for c, force in named if force)


def hinge_listing(kind: ModelType, hinges: Sequence[Hinge], interacts: bool, collapses: bool) -> Listing:
    """The table of hinges. If their forces interact, it has the columns of `HingeForces` too."""

    def column(name: str, quantity: Quantity) -> Column:
        values = [getattr(hinge, name) for hinge in hinges]
        return Column(name, quantity, values, f"hinges.#.{name.replace('final_', 'final.')}")

    hinge, component = numbering("hinge", len(hinges)), column("component", "word")
    factor, constant, unloaded = (column(n, "ratio") for n in ("factor", "constant_factor", "unloaded"))
    formed = [column("member", "name"), column("at", "position")]
    final = [column("final_member", "name"), column("final_at", "position")]
    axial = np.array([name == "N" for name in component.values], bool)
    deformations = [
        column("deformation", "rotation")._replace(name="rotation", present=~axial),
        column("deformation", "displacement")._replace(name="elongation", present=axial),
    ]
    sign, mechanism = column("sign", "ratio"), column("mechanism", "ratio")
    columns = [factor, constant, unloaded, *formed, *final, component, sign, *deformations, mechanism]

    forces = Column("yields in", "word", [f"{'+-'[h.sign < 0]}{h.component}" for h in hinges])
    turning = Column("in mechanism", "ratio", [h.mechanism or None for h in hinges])
    shown = 1 if kind.truss else 2  # a bar yields all along
    sequence = [hinge, *formed[:shown], forces, constant, factor, unloaded._replace(name="unloads at")]
    outcome = [hinge, *final[:shown], forces, *deformations, turning]
    printed = {"Hinges in order of forming": sequence, "Plastic deformations of the hinges": outcome}
    if interacts:
        formed_forces, final_forces, plastic, motion = _force_columns(kind, hinges)
        columns += [*formed_forces, *final_forces, *plastic, *motion]
        sequence += formed_forces
        outcome[:] = [hinge, *final, *final_forces, *plastic]
        if collapses:
            printed["Hinges in the mechanism"] = [hinge, *final, *motion]
    return Listing("hinges", "", [hinge], columns, printed, detail=True)


def _force_columns(kind: ModelType, hinges: Sequence[Hinge]) -> Iterator[list[Column]]:
    """The columns for each field of `HingeForces`."""
    carried = [k for k, component in enumerate(CAPACITIES) if component in kind.local]
    for field, (prefix, kinds) in enumerate(_FORCE_COLUMNS):
        rows, columns = [hinge.forces[field] for hinge in hinges if hinge.forces], []
        for k in carried:
            name, quantity = prefix + kinds[k][0], "ratio" if prefix == "mechanism_" else kinds[k][1]
            path = f"hinges.#.{name.replace('final_', 'final.')}"
            columns.append(Column(name, quantity, [row[k] for row in rows], path))
        yield columns
