"""The sections along a set of members, and the flexibility that they give."""

from collections.abc import Iterator
from typing import Self

import numpy as np

from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints, interval_at
from framecli.model.model import Model
from framecli.model.sections.section import Properties, Section, WarpingProperties
from framecli.model.sections.variation import properties_along
from framecli.model.sections.warping import warping_along

Variation = tuple[Section, Section, float]  # at the two ends of a segment, and the power of the taper


class SectionProfile:
    """The sections along some members. Positions are (points, pieces); no piece spans two segments."""

    def __init__(self, model: Model, members: Ints) -> None:
        self.model = model
        segments = model.members.segments
        varied = np.isin(members, list(segments)) if segments else np.zeros(len(members), bool)
        plain, section = members[~varied], model.members.section[members[~varied]]
        rows = np.column_stack(
            [plain, 0 * plain, model.geometry.length[plain], section, section, 1 + 0 * plain]
        )
        extra = [
            (m, s.start, s.end, *s.sections, s.power) for m in members[varied].tolist() for s in segments[m]
        ]
        if extra:
            rows = np.concatenate([rows, extra])
            rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
        self.member, self.start, self.end = rows[:, 0].astype(np.int64), rows[:, 1], rows[:, 2]
        variations, self._variation = _distinct(rows[:, 3:])
        self._sections = [(model.sections[int(a)], model.sections[int(b)], p) for a, b, p in variations]
        self.tapers: list[int] = np.flatnonzero(variations[:, 0] != variations[:, 1]).tolist()

    def _segment(self, member: Ints, position: Floats) -> Ints:
        middle = (position[0] + position[-1]) / 2
        return interval_at(self.member, self.start, member, middle)

    def _fraction(self, segment: Ints, position: Floats) -> Floats:
        return np.clip((position - self.start[segment]) / (self.end[segment] - self.start[segment]), 0.0, 1.0)

    def variations(self, member: Ints, position: Floats) -> Iterator[tuple[Ints, Variation, Floats]]:
        """Each variation that occurs, with its pieces and how far along their segments the positions are. A
        prismatic one has a single fraction, (1, 1)."""
        segment = self._segment(member, position)
        variation = self._variation[segment]
        order = np.argsort(variation, kind="stable")
        for pieces in np.split(order, np.flatnonzero(np.diff(variation[order])) + 1):
            first, last, power = self._sections[variation[pieces[0]]]
            fraction = np.zeros((1, 1))
            if first is not last:
                fraction = self._fraction(segment[pieces], position[:, pieces])
            yield pieces, (first, last, power), fraction

    def material(self, name: str, member: Ints, position: Floats) -> Floats:
        """A property of each piece's material; 0 where it has none."""
        values = np.array([getattr(section.material, name) or 0.0 for section, _, _ in self._sections])
        return values[self._variation[self._segment(member, position)]]

    def properties(self, member: Ints, position: Floats, modified: bool = True) -> Properties:
        """The section properties as arrays (points, pieces), or (1, pieces) when nothing tapers."""
        segment = self._segment(member, position)
        variation = self._variation[segment]
        table = np.array(
            [properties_along(a, a, 1.0, np.zeros(1), modified)[0] for a, _, _ in self._sections]
        )
        values = table[variation][None]
        if self.tapers:
            values = np.repeat(values, len(position), axis=0)
            fraction = self._fraction(segment, position)
            for taper in np.intersect1d(self.tapers, variation).tolist():
                here = variation == taper
                first, last, power = self._sections[taper]
                values[:, here] = properties_along(first, last, power, fraction[:, here], modified)
        return Properties(*np.moveaxis(values, -1, 0))

    def warping(self, member: Ints, position: Floats) -> WarpingProperties:
        """The properties of restrained torsion, as arrays (points, pieces)."""
        values = np.zeros((*position.shape, len(WarpingProperties._fields)))
        for pieces, variation, fraction in self.variations(member, position):
            values[:, pieces] = warping_along(*variation, fraction)
        return WarpingProperties(*np.moveaxis(values, -1, 0))

    def compliance(self, member: Ints, position: Floats) -> "Compliance":
        """The compliance of the sections themselves, before rigid zones and inextensibility."""
        section = self.properties(member, position)
        E, G = (self.material(name, member, position) for name in "EG")
        beam = ~self.model.members.truss[member]
        shear = beam * self.model.options.shear * _inverse(G)
        # The other types hold their members in one plane, so the two planes do not interact.
        free = len(self.model.type.local) == 6
        product = section.Iyz * free * _inverse(section.Iy * section.Iz)
        bending = beam / (E * (1 - product * section.Iyz))
        direct = [
            _inverse(E * section.A),
            shear * _inverse(section.Asy),
            shear * _inverse(section.Asz),
            beam * _inverse(G * section.J),
            bending * _inverse(section.Iy),
            bending * _inverse(section.Iz),
        ]
        coupled = shear * section.shear_coupling * free * (direct[1] > 0) * (direct[2] > 0)
        return Compliance(np.stack(direct, 1), np.stack([coupled, bending * product], 1))


@immutable
class Compliance:
    """Strain per section force; 0 is rigid. Axis 0 has the points of a piece, or one entry for them all."""

    direct: Floats  # (points, 6, pieces)
    coupling: Floats  # (points, 2, pieces): between the two shears, and between the two moments

    def masked(self, deforms: Bools) -> Self:
        """The same, but rigid in the components that `deforms` (6, pieces) does not mark."""
        return type(self)(self.direct * deforms, self.coupling * deforms[[1, 4]])

    def of(self, pieces: Ints | slice) -> Self:
        return type(self)(self.direct[..., pieces], self.coupling[..., pieces])

    def strain(self, force: Floats) -> Floats:
        """The strains under forces (points, 6, pieces, cases)."""
        direct = self.direct[..., None]
        if len(direct) < len(force) and force.shape[-1] > 1:
            direct = direct.repeat(force.shape[-1], axis=-1)  # NumPy is slow to broadcast along a short axis
        strain = direct * force
        if self.coupling.any():
            strain[:, [1, 4]] += self.coupling[..., None] * force[:, [2, 5]]
            strain[:, [2, 5]] += self.coupling[..., None] * force[:, [1, 4]]
        return strain

    def root(self, force: Floats) -> Floats:
        """Six numbers whose squares add up to force . strain."""
        diagonal = np.sqrt(self.direct)
        lean = self.coupling * _inverse(diagonal[:, [1, 4]])
        diagonal[:, [2, 5]] = np.sqrt(self.direct[:, [2, 5]] - lean**2)
        root = diagonal[..., None] * force
        root[:, [1, 4]] += lean[..., None] * force[:, [2, 5]]
        return root


def _inverse(values: Floats | float) -> Floats:
    return np.divide(1.0, values, out=np.zeros(np.shape(values)), where=np.not_equal(values, 0))


def _distinct(rows: Floats) -> tuple[Floats, Ints]:
    """The distinct rows, and which each row is. `np.unique(axis=0)` is twenty times slower."""
    order = np.lexsort(rows.T)
    new = np.concatenate([[True], (np.diff(rows[order], axis=0) != 0).any(axis=1)])
    inverse = np.empty(len(rows), np.int64)
    inverse[order] = np.cumsum(new) - 1
    return rows[order[new]], inverse
