"""Small motions of members about a deformed shape: their fields, their mass, and their part in the results.

A span moves in the static shapes of its ends, and in those that polynomial *probe* loads give it between held
ends. On the tangent stiffness the two kinds are orthogonal, and the second are made orthonormal.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.buckling import AxialForces
from framecli.elements.beam.loads import BeamLoads
from framecli.elements.beam.mass import line_inertia
from framecli.elements.beam.recovery import curves_of, fitted
from framecli.elements.beam.rod.changes import ChangedMembers, LineLoads, SpanInfluences, mixed
from framecli.elements.beam.subdivision import even_breaks
from framecli.elements.beam.transfer import BeamFields, BeamLine
from framecli.elements.block import ElementMatrices
from framecli.elements.refinement import About, BucklingDetails, PartMotion, PartNumbers
from framecli.elements.tangent import TangentBasis
from framecli.immutable import immutable
from framecli.model.analyses.modal import MassSource
from framecli.model.arrays import Bools, Floats, Ints, Positions, transposed
from framecli.model.cuts import transport
from framecli.model.diagrams import Curves
from framecli.model.extremes import extremes
from framecli.model.geometry import both_triples
from framecli.model.model import Model

PROBE_TERMS = 6  # Legendre polynomials on each piece
# Radians of a wave in one stretch: with those terms its eigenvalue is good to about 1e-8.
_MOST_PHASE = 3.0
_MOST_PARTS = 4  # that a stretch is divided into at once, since early eigenvalues may be far too high
_DEPENDENT = 1e-11  # of a span's greatest flexibility: a mix of probes that meets less is rounding
_NEARLY_SLACK = 2.0  # times the first factor: a cable that has lost half its tension by then is not as it was
_ABOVE_NOISE = 10  # times the asymmetry of that flexibility, which shows its error


@immutable
class SpanMotions:
    """The shapes of one batch. Fields are (points, pieces, ...), with vectors in global axes."""

    batch: BeamBatch
    ends: Ints  # (spans, end shapes): the freedoms of the first shapes
    is_used: Bools  # (spans, inner shapes); the others are 0
    motion: Floats  # (..., 6, shapes): translations and spins
    displacement: Floats  # of the deformed shape
    section_axes: Floats
    influences: SpanInfluences
    geometric: Floats | None = None  # (spans, shapes, shapes), of the growing forces
    axial: tuple[Floats, Floats] | None = None  # the axial forces, and what the growing load adds

    def curves(self, translations: Floats) -> Curves:
        """Some translations (points, pieces, 3, columns) as results along the members, with no forces."""
        line = self.batch.line
        local = (
            self.batch.model.geometry.axes_at(line.pieces.member, line.positions) @ translations
        ).swapaxes(1, 2)
        none = np.zeros_like(local)
        return curves_of(line, BeamFields(np.hstack([none, none]), np.hstack([local, none])))


@immutable
class MemberMotions(TangentBasis):
    """The shapes of all the members."""

    model: Model
    loads: BeamLoads
    batches: Sequence[SpanMotions]
    numbers: PartNumbers
    source: MassSource | None
    slackens: tuple[float, str] = np.inf, ""  # the factor at which a cable first does so, and its name

    @property
    def inner_count(self) -> int:
        return sum(int(own.is_used.sum()) for own in self.batches)

    def take_mass(self) -> list[ElementMatrices]:
        if self.source is None or self.source.lumped:
            return []
        pairs = zip(self.batches, self._parts, strict=True)
        return [(self._with_ground(parts), _mass(own, self.source)) for own, parts in pairs]

    def set_load_work(self, rise: Floats, work: Floats) -> None:
        for own, parts in zip(self.batches, self._parts, strict=True):
            inner = parts[:, own.ends.shape[1] :]
            work[inner[own.is_used]] = own.influences.load_work(own.batch.line)[own.is_used] @ rise

    def changes(self, motion: PartMotion, rise: Floats) -> ChangedMembers:
        assert self.source
        fields, spans = [], []
        for own, parts in zip(self.batches, self._parts, strict=True):
            inertia = _inertia_forces(own, self.source, motion.accelerations[self._with_ground(parts)])
            ends = motion.displacements[parts[:, : own.ends.shape[1]]]
            along, at_ends = own.influences.changes(own.batch, own.section_axes, ends, rise, inertia)
            fields.append(along)
            spans.append(at_ends)
        loads = self.loads.on_groups([own.batch for own in self.batches])
        return ChangedMembers(self.model, loads, spans, np.zeros(rise.shape[1]), changes=fields)

    def geometric_stiffness(self) -> list[ElementMatrices]:
        pairs = zip(self.batches, self._parts, strict=True)
        return [(parts, own.geometric) for own, parts in pairs if own.geometric is not None]

    def buckling_details(self, factors: Floats, about: About) -> BucklingDetails:
        rods = [(own.batch, own.axial) for own in self.batches if own.axial]
        batches = [batch for batch, _ in rods]
        steady, growing = (AxialForces(self.model, batches, [axial[k] for _, axial in rods]) for k in (0, 1))
        details = growing.buckling_details(factors, steady, about)
        factor, cable = self.slackens
        if len(factors) and factor < _NEARLY_SLACK * factors[0]:
            text = (
                f"at this rate cable {cable} loses all its tension with {factor:.4g} more of the load, "
                "so its stiffness changes well before the first factor; `type: nonlinear` finds the limit"
            )
            details.warnings.append(about(text))
        return details

    def curves(self, parts: Floats) -> tuple[Curves, ...]:
        pairs = zip(self.batches, self._motions(parts), strict=True)
        return tuple(own.curves(motion[:, :, :3]) for own, motion in pairs)

    def deformed_curves(self) -> tuple[Curves, ...]:
        return tuple(own.curves(own.displacement[..., None]) for own in self.batches)

    def samples(self, parts: Floats) -> Floats:
        along = [motion.swapaxes(0, 1).reshape(-1, *motion.shape[2:]) for motion in self._motions(parts)]
        return np.concatenate([np.zeros((0, 6, parts.shape[1])), *along])

    def largest_translation(self, parts: Floats, at_joints: Floats) -> Floats:
        peaks = [at_joints]
        for own, motion in zip(self.batches, self._motions(parts), strict=True):
            curves = fitted(own.batch.line, motion[:, :, :3].swapaxes(1, 2))
            peaks.append(
                np.abs(extremes(curves, np.zeros((3, parts.shape[1])))[:, :, ::2]).max(axis=(0, 1, 2))
            )
        return np.max(peaks, axis=0)

    @cached_property
    def _parts(self) -> list[Ints]:
        """The parts (spans, shapes) of each batch. An unused shape takes any, with no terms in it."""
        found, first = [], self.numbers.first_inner
        for own in self.batches:
            inner = first - 1 + np.cumsum(own.is_used).reshape(own.is_used.shape)
            found.append(np.hstack([self.numbers.first_end + own.ends, inner * own.is_used]))
            first += int(own.is_used.sum())
        return found

    def _with_ground(self, parts: Ints) -> Ints:
        return np.hstack(
            [parts, np.broadcast_to(self.numbers.ground, (len(parts), len(self.numbers.ground)))]
        )

    def _motions(self, parts: Floats) -> list[Floats]:
        pairs = zip(self.batches, self._parts, strict=True)
        return [mixed(own.motion, parts[numbers][own.batch.line.pieces.span]) for own, numbers in pairs]


def probe_loads(line: BeamLine, directions: Floats, terms: int = PROBE_TERMS) -> tuple[Floats, Floats]:
    """The probes along some directions (pieces, components, any): the distributed ones (points, pieces,
    components, probes), and those at the starts of the pieces. Spans share their columns."""
    span = line.pieces.span
    rank = np.arange(len(span)) - line.spans.pieces[span, 0]
    is_rank = rank[:, None] == np.arange(rank.max() + 1)
    polynomials = legvander(2 * line.rule.points - 1, PROBE_TERMS - 1)[:, :terms]
    per_length = np.divide(1.0, line.length, out=np.zeros_like(line.length), where=line.length > 0)
    distributed = np.einsum("nt,p,pr,pcd->npcrtd", polynomials, per_length, is_rank, directions)
    distributed = distributed.reshape(*distributed.shape[:3], -1)
    at_starts = np.einsum("pr,pcd->pcrd", is_rank[:, 1:] * bool(terms), directions).reshape(
        *directions.shape[:2], -1
    )
    before, after = [(0, 0)] * 2 + [(distributed.shape[-1], 0)], [(0, 0)] * 3 + [(0, at_starts.shape[-1])]
    return np.pad(distributed, after), np.pad(at_starts, before)


def orthonormal(flexibility: Floats) -> tuple[Floats, Bools]:
    """The mixes (spans, probes, shapes) of probes that give shapes of unit stiffness, and which exist."""
    noise = np.abs(flexibility - transposed(flexibility)).max(axis=(1, 2), initial=0.0)
    values, vectors = np.linalg.eigh((flexibility + transposed(flexibility)) / 2)
    least = np.maximum(_DEPENDENT * values.max(axis=1, initial=0.0), _ABOVE_NOISE * noise)
    is_used = values > least[:, None]
    mixes = vectors / np.sqrt(np.where(is_used, values, np.inf))[:, None]
    return mixes[..., is_used.any(axis=0)], is_used[:, is_used.any(axis=0)]


def span_products(line: BeamLine, left: Floats, right: Floats) -> Floats:
    """The sums of left^T right over the points of each span, for fields (points, pieces, components, any)."""
    left, right = (
        own.swapaxes(0, 1).reshape(own.shape[1], len(own) * own.shape[2], -1) for own in (left, right)
    )
    return np.add.reduceat(transposed(left) @ right, line.spans.pieces[:, 0])


def divisions(member: Ints, start: Floats, end: Floats, phase: Floats) -> Positions:
    """The places that divide some stretches of members, towards holding waves of these phases."""
    return even_breaks((member, start, end), np.minimum(phase / _MOST_PHASE, _MOST_PARTS))


def _mass(own: SpanMotions, source: MassSource) -> Floats:
    """The consistent mass on a batch's shapes, and then on the ground's six rigid motions."""
    line, local = own.batch.line, _mass_motions(own, source)
    weights = line_inertia(own.batch, source).at_points(line)
    return span_products(line, local, weights.swapaxes(1, 2)[..., None] * local)


def _inertia_forces(own: SpanMotions, source: MassSource, accelerations: Floats) -> LineLoads:
    """The inertia forces between the joints, for accelerations (spans, any, columns) as in `_mass`."""
    line, inertia = own.batch.line, line_inertia(own.batch, source)
    local = mixed(_mass_motions(own, source), accelerations[line.pieces.span])
    if source.lumped:
        local[:] = 0.0
    point = np.zeros_like(local[0])
    point[:, :3] = np.maximum(inertia.point, 0.0)[..., None, None] * local[0, :, :3]
    to_global = np.array(source.components)[:, None] * transposed(both_triples(own.section_axes))
    return LineLoads(-to_global @ (inertia.field.swapaxes(1, 2)[..., None] * local), -to_global[0] @ point)


def _mass_motions(own: SpanMotions, source: MassSource) -> Floats:
    """How the mass moves in the shapes, and then with the ground, in the axes of the sections."""
    line, model = own.batch.line, own.batch.model
    xyz = model.geometry.point_at(line.pieces.member, line.positions) + own.displacement
    rigid = transposed(transport(xyz - model.centre))
    moving = np.concatenate([own.motion, rigid], axis=3) * np.array(source.components)[:, None]
    return both_triples(own.section_axes) @ moving
