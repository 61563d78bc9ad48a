"""What the members' forces say of buckling beside the eigenvalues: limits that no shape shows, bars that
would bow, and effective lengths."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.recovery import fitted
from framecli.elements.beam.sideways.stresses import SectionStresses
from framecli.elements.beam.sideways.wavenumbers import twist_limit
from framecli.elements.beam.wavenumbers import moving_along, moving_components
from framecli.elements.refinement import About, BucklingDetails, ElementPrestress
from framecli.errors import listing
from framecli.model.arrays import Bools, Floats, above_noise
from framecli.model.extremes import extremes
from framecli.model.model import Model
from framecli.model.results import Quantity, Table

_ROUNDING = 1e-9  # of the largest axial force
_PEAK_NOISE = 1e-3  # of the forces' noise: the search for the greatest compression must be finer than that
_ANY_FACTOR = 1e30  # stands for the critical factor of a structure that has none


class MemberPrestress(ElementPrestress, ABC):
    """The forces along some batches of members. Those under `noise` are rounding."""

    def __init__(self, model: Model, batches: Sequence[BeamBatch], noise: float) -> None:
        self.model, self.batches, self.noise = model, batches, noise

    @cached_property
    @abstractmethod
    def axial(self) -> list[Floats]:
        """The axial forces (points, pieces) of each batch, tension positive."""

    @cached_property
    def sideways(self) -> list[SectionStresses | None]:
        """The stresses of each batch that can buckle sideways."""
        return [None] * len(self.batches)

    @cached_property
    def compressed(self) -> bool:
        return bool(self._pushed.any()) or any(own.destabilising for own in self.sideways if own)

    def cleaned(self, axial: Floats) -> Floats:
        return above_noise(axial, self.noise)

    def limit_factor(self, steady: "MemberPrestress | None") -> float:
        """The factor of shear crimping, at which the compression at some point reaches G As, or else
        that at which a member with no Cw loses all its stiffness in twist."""
        return min(self._crimping_factor(steady), self._twisting_factor(steady))

    def _twisting_factor(self, steady: "MemberPrestress | None") -> float:
        limits = (
            twist_limit(self.batches[k], own, steady.sideways[k] if steady else None)
            for k, own in enumerate(self.sideways)
            if own
        )
        return min(limits, default=np.inf)

    def _crimping_factor(self, steady: "MemberPrestress | None") -> float:
        limit = np.inf
        for k, batch in enumerate(self.batches):
            shear = (batch.line.compliance.direct * moving_along(batch))[:, 1:3].max(axis=1)
            shear = shear * (batch.line.length > 0)
            used = -self.axial[k] * shear
            left = 1 + steady.axial[k] * shear if steady else np.ones_like(used)
            limit = min(limit, (left[used > 0] / used[used > 0]).min(initial=np.inf))
        return float(limit)

    def buckling_details(
        self, factors: Floats, steady: "MemberPrestress | None", about: About
    ) -> BucklingDetails:
        rigidity, notes = _least_rigidity(self.model, self.batches), []
        # Recorded results hold these notes, so their words must stay.
        if (crimping := self._crimping_factor(steady)) in factors:
            notes.append(f"At {crimping:.7g} a thrust reaches G As, and the member fails in shear.")
        if (self._pushed & self.model.members.truss).any():
            notes.append(
                "Truss members stay straight: "
                "the Euler buckling of a bar between its own ends is not covered."
            )
        if (twisting := self._twisting_factor(steady)) in factors:
            notes.append(f"At {twisting:.7g} a member with no Cw has no stiffness left in twist.")
        warnings = list(self._bars_that_bow(factors, steady, rigidity))
        notes += self._sideways_notes()
        warnings += self._sideways_warnings()
        compression = self._compression(factors[0] if len(factors) else 0.0, steady)
        return BucklingDetails(
            {"effective_lengths": _effective_lengths(self.model, compression, rigidity)},
            notes,
            [about(message) for message in warnings],
        )

    def _sideways_notes(self) -> list[str]:
        return []

    def _sideways_warnings(self) -> Iterator[str]:
        return iter(())

    @cached_property
    def _pushed(self) -> Bools:
        """Marks the members that are in compression anywhere."""
        pushed = np.zeros(len(self.model.members.names), bool)
        for batch, axial in zip(self.batches, self.axial, strict=True):
            pushed[batch.line.pieces.member[(axial < 0).any(axis=0)]] = True
        return pushed

    def _compression(self, factor: float, steady: "MemberPrestress | None") -> Floats:
        """The greatest axial compression in each member's flexible part, at this multiple of the forces."""
        compression, noise = np.zeros(len(self.model.members.names)), factor * self.noise
        for k, batch in enumerate(self.batches if factor else ()):
            axial = factor * self.axial[k] + (steady.axial[k] if steady else 0.0)
            flexible = batch.line.pieces.flexible & (batch.line.length > 0)
            curves = fitted(batch.line, (axial * flexible)[:, None, :, None])
            compression[batch.members] = -extremes(curves, np.full((1, 1), _PEAK_NOISE * noise))[:, 0, 2, 0]
        return np.where(compression > noise, compression, 0.0)

    def _bars_that_bow(
        self, factors: Floats, steady: "MemberPrestress | None", rigidity: Floats
    ) -> Iterator[str]:
        """A warning of truss members with an I that would buckle first, since here they stay straight."""
        model = self.model
        known = model.members.truss & rigidity.any(axis=1)
        if not known.any():
            return
        euler = np.pi**2 * np.where(rigidity > 0, rigidity, np.inf).min(axis=1) / model.geometry.length**2
        factor = factors[0] if len(factors) else _ANY_FACTOR
        ratio = np.where(known, self._compression(factor, steady) / euler, 0.0)
        if len(weak := np.flatnonzero(ratio > 1)):
            bars = listing(model.members.names[bar] for bar in weak[np.argsort(-ratio[weak], kind="stable")])
            first = f", the first at a factor of {factor / ratio.max():.4g}" if steady is None else ""
            yield (
                f"truss member {bars} would buckle between its pins before the structure does{first}; "
                "to include that, make it a beam with released ends"
            )


class AxialForces(MemberPrestress):
    """Axial forces alone, found on a deformed shape, whose tangent holds all that acts sideways."""

    def __init__(self, model: Model, batches: Sequence[BeamBatch], axial: list[Floats]) -> None:
        super().__init__(model, batches, _ROUNDING * max((np.abs(own).max() for own in axial), default=0.0))
        self._found = axial

    @cached_property
    def axial(self) -> list[Floats]:
        return [self.cleaned(own) for own in self._found]


def _least_rigidity(model: Model, batches: Sequence[BeamBatch]) -> Floats:
    """The least EI (members, 3) along each: about local z, about local y, and about the minor principal axis.
    It is 0 where a member does not bend that way."""
    rigidity = np.zeros((len(model.members.names), 3))
    for batch in batches:
        member, position = batch.line.pieces.member, batch.line.positions
        section = batch.profile.properties(member, position)
        minor = (section.Iz + section.Iy) / 2 - np.hypot((section.Iz - section.Iy) / 2, section.Iyz)
        least = batch.profile.material("E", member, position) * np.min(
            [section.Iz, section.Iy, minor], axis=1
        )
        least = np.minimum.reduceat(least.T, np.searchsorted(member, batch.members))
        about_z, about_y = moving_components(batch)[:, [5, 4]].T
        rigidity[batch.members] = least * np.column_stack([about_z, about_y, about_z & about_y])
    return rigidity


def _effective_lengths(model: Model, compression: Floats, rigidity: Floats) -> Table:
    """The effective lengths: those of pinned struts whose Euler loads are the beams' compressions."""
    rows = np.flatnonzero((compression > 0) & ~model.members.truss)
    planes = "zy"[: 1 + (4 in model.type.local)]
    lengths = np.pi * np.sqrt(rigidity[rows, : len(planes)] / compression[rows, None])
    values = np.column_stack([-compression[rows], lengths, lengths / model.geometry.length[rows, None]])
    columns = (("N",), *((f"L{axis}",) for axis in planes), *((f"K{axis}",) for axis in planes))
    kinds: tuple[Quantity, ...] = ("position", "ratio")
    quantities: tuple[Quantity, ...] = ("force", *(kind for kind in kinds for _ in planes))
    return Table([model.members.names[row] for row in rows], columns, quantities, values, values != 0)
