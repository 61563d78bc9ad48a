"""The mass along members."""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY

import numpy as np

from framecli.elements.beam.batch import BeamBatch
from framecli.elements.beam.span_shapes import Deformed, SpanShapes
from framecli.elements.beam.transfer import BeamLine, PieceLoads
from framecli.elements.refinement import ElementMass, lifts, mass_factors
from framecli.errors import listing
from framecli.immutable import immutable
from framecli.model.analyses.modal import MassSource
from framecli.model.arrays import Floats, no_indices, transposed
from framecli.model.cuts import transport
from framecli.model.freedoms import PER_JOINT, TRANSLATIONS, joint_freedoms
from framecli.model.geometry import both_triples
from framecli.model.model import Model
from framecli.model.multi_case import named

_LEVEL = 1e-13  # of a load: a smaller downward component is rounding


@immutable
class LineInertia:
    """The mass along the pieces of one batch."""

    own: Floats  # (points, 6, pieces), per length, local axes
    # What loads add. Upward ones count against the rest.
    distributed: Floats  # (points, pieces)
    point: Floats  # (pieces,), at the start of each

    @property
    def field(self) -> Floats:
        """All that is distributed, as (points, 6, pieces)."""
        field = self.own.copy()
        field[:, :3] += np.maximum(self.distributed, 0.0)[:, None]
        return field

    def at_points(self, line: BeamLine) -> Floats:
        """All the mass, shared among the quadrature points (points, 6, pieces)."""
        weights = line.weights[:, None] * self.field
        weights[0, :3] += np.maximum(self.point, 0.0)
        return weights


@immutable
class BeamMass(ElementMass):
    """The members' mass, with the inertia along each batch from which consistent matrices are made."""

    _: KW_ONLY
    source: MassSource
    lines: Sequence[LineInertia]


def beam_mass(model: Model, batches: Sequence[BeamBatch], source: MassSource) -> BeamMass:
    lines, nodes = [line_inertia(batch, source) for batch in batches], len(model.nodes.xyz)
    own, from_loads, carriers = np.zeros(nodes), np.zeros(nodes), [no_indices()]
    for batch, line in zip(batches, lines, strict=True):
        pieces, has_mass = batch.line.pieces, line.field[:, 0].any(axis=0) | (line.point > 0)
        carriers.append(
            batch.spans.joints[pieces.span[model.members.truss[pieces.member] & has_mass]].ravel()
        )
        if source.lumped:
            of_members, of_loads = _lumped(batch, line, nodes, source.simple_span)
            own, from_loads = own + of_members, from_loads + of_loads
    at_nodes = joint_freedoms(np.arange(nodes)[:, None], TRANSLATIONS).reshape(-1, 1)
    return BeamMass(
        [(at_nodes, own.repeat(3)[:, None, None])] if source.lumped else [],
        from_loads,
        lifted=not source.lumped and any(lifts(line.distributed) or lifts(line.point) for line in lines),
        inside=any(line.field.any() or (line.point > 0).any() for line in lines),
        carriers=np.concatenate(carriers),
        warnings=list(_left_out(model, batches, lines, source)),
        source=source,
        lines=lines,
    )


def _left_out(
    model: Model, batches: Sequence[BeamBatch], lines: Sequence[LineInertia], source: MassSource
) -> Iterator[str]:
    """Warnings of the inertia that members lack if they warp, or have a product of inertia."""
    eccentric = warped = skewed = no_indices()
    for batch, line in zip(batches, lines, strict=True):
        member = batch.line.pieces.member
        if source.rotary and len(model.type.local) == PER_JOINT:
            product = batch.profile.properties(member, batch.line.positions).Iyz * line.own[:, 5]
            skewed = np.union1d(skewed, member[product.any(axis=0)])
        if batch.warps:
            section = batch.profile.warping(member, batch.line.positions)
            off_centre = np.hypot(section.y0, section.z0) * (line.field[:, 0] + np.maximum(line.point, 0.0))
            eccentric = np.union1d(eccentric, member[off_centre.any(axis=0)])
            warped = np.union1d(warped, member[(section.Cw * line.own[:, 3]).any(axis=0)])
    if source.lumped and len(eccentric):
        yield (
            f"the mass of member {listing(named(model.members.names, eccentric))} lies off its shear centre, "
            "but lumped mass does not couple twist with bending, so frequencies may be too high; "
            "use `mass: consistent`"
        )
    if source.rotary and len(warped):
        yield (
            f"member {listing(named(model.members.names, warped))} warps, but `rotary_inertia` leaves out "
            "the inertia of warping, so the frequencies of twist in short waves are a little high"
        )
    if len(skewed):
        yield (
            f"member {listing(named(model.members.names, skewed))} has a product of inertia, but "
            "`rotary_inertia` takes only Iy and Iz, so its frequencies in short waves are a little low about "
            "the weak axis, and high about the strong one"
        )


def consistent_mass(shapes: SpanShapes, basis: Deformed, source: MassSource) -> Floats:
    """The mass matrices (spans, m, m) on a group's shapes and then the ground's six rigid motions."""
    weights = line_inertia(shapes.beams, source).at_points(shapes.line)
    if shapes.line.foundation is not None:  # the joints inside a member on soil have every freedom
        weights *= np.array(shapes.plan.moving)[:, None]
    field = np.concatenate([basis.fields.displacement, _rigid_motions(shapes)], axis=3)
    _move_to_centroids(shapes, field)
    return shapes.gram(_with_mass(shapes, field, source), weights)


def _rigid_motions(shapes: SpanShapes) -> Floats:
    """The local displacements (points, 6, pieces, 6) as the whole model moves or turns about its centre."""
    model, where = shapes.beams.model, (shapes.line.pieces.member, shapes.line.positions)
    in_global_axes = transposed(transport(model.geometry.point_at(*where) - model.centre))
    return (both_triples(model.geometry.axes_at(*where)) @ in_global_axes).swapaxes(1, 2)


def _with_mass(shapes: SpanShapes, field: Floats, source: MassSource) -> Floats:
    """The part of a local field (points, 6, pieces, columns) that is in the global directions with mass."""
    if all(source.components):
        return field
    axes = both_triples(shapes.beams.model.geometry.axes_at(shapes.line.pieces.member, shapes.line.positions))
    return (axes * source.components @ transposed(axes) @ field.swapaxes(1, 2)).swapaxes(1, 2)


def inertia_loads(shapes: SpanShapes, amplitudes: Floats, ground: Floats, source: MassSource) -> PieceLoads:
    """D'Alembert's loads, from the accelerations of a group's shapes and of the ground (3, columns)."""
    line, inertia = shapes.line, line_inertia(shapes.beams, source)
    field = shapes.deformed(amplitudes).fields.displacement
    axes = shapes.beams.model.geometry.axes_at(line.pieces.member, line.positions)
    field[:, :3] += (axes @ ground).swapaxes(1, 2)
    if line.foundation is not None:
        field *= np.array(shapes.plan.moving)[:, None, None]
    _move_to_centroids(shapes, field)
    field = _with_mass(shapes, field, source)
    point = np.zeros_like(field[0])
    point[:3] = -np.maximum(inertia.point, 0.0)[:, None] * field[0, :3]
    distributed = _with_mass(shapes, -inertia.field[..., None] * field, source)
    if shapes.beams.warps:
        lever = _centroid_levers(shapes)
        distributed[:, 3] += (lever * distributed[:, 1:3]).sum(axis=1)
        point[3] = (lever[0] * point[1:3]).sum(axis=0)
    return PieceLoads(distributed, point=point)


def _move_to_centroids(shapes: SpanShapes, field: Floats) -> None:
    """Makes the displacements of the shear centres those of the centroids, where the mass is."""
    if shapes.beams.warps:
        field[:, 1:3] += _centroid_levers(shapes) * field[:, 3:4]


def _centroid_levers(shapes: SpanShapes) -> Floats:
    """How far (points, 2, pieces, 1) a unit twist moves the centroid along y and z."""
    section = shapes.beams.profile.warping(shapes.line.pieces.member, shapes.line.positions)
    return (
        np.stack([section.z0, -section.y0], axis=1)[..., None]
        * np.array(shapes.plan.moving[1:3])[:, None, None]
    )


def line_inertia(batch: BeamBatch, source: MassSource) -> LineInertia:
    """The mass along a batch: its own, and that of the load cases which count as mass."""
    model, line = batch.model, batch.line
    member, position = line.pieces.member, line.positions
    section = batch.profile.properties(member, position, modified=False)
    density = source.own * batch.profile.material("density", member, position)
    own = np.zeros((len(position), 6, len(member)))
    own[:, :3] = (density * section.A + model.members.mass[member])[:, None]
    turning = density * ~model.members.truss[member]
    # A grillage's section need not state Iy; J is never more than the polar moment.
    polar = np.where(section.Iy * section.Iz > 0, section.Iy + section.Iz, np.maximum(section.Iz, section.J))
    own[:, 3] = turning * polar
    if source.rotary:
        own[:, 4], own[:, 5] = turning * section.Iy, turning * section.Iz

    distributed, point = np.zeros(position.shape), np.zeros(len(member))
    if source.cases:
        loads = batch.loads.combine(mass_factors(model, source))
        down = -model.geometry.axes_at(member, position)[..., model.type.up]
        if loads.distributed is not None:
            distributed = np.einsum("npi,nip->np", down, loads.distributed[:, :3, :, 0])
        if loads.point is not None:
            point = np.einsum("pi,ip->p", down[0], loads.point[:3, :, 0])
        distributed, point = _unless_level(distributed, loads.distributed), _unless_level(point, loads.point)
    return LineInertia(own, distributed, point)


def _unless_level(weight: Floats, load: Floats | None) -> Floats:
    """The weight, without the rounding error that a horizontal load has on a sloping member."""
    if load is None:
        return weight
    return weight * (np.abs(weight) > _LEVEL * np.abs(load[..., :3, :, 0]).max(axis=-2))


def _lumped(batch: BeamBatch, inertia: LineInertia, nodes: int, simple_span: bool) -> tuple[Floats, Floats]:
    """The lumped masses at each node: the members' own, and that of their loads.

    Loads are shared between the nodes on either side as on a simple span. Own mass is too, or else is halved.
    Joints that the program adds get none.
    """
    line, spans = batch.line, batch.spans
    first = np.flatnonzero(spans.joints[:, 0] < nodes)
    last = np.flatnonzero(spans.joints[:, 1] < nodes)
    stretch = np.searchsorted(last, line.pieces.span)
    left, right = first[stretch], last[stretch]
    fraction = (line.positions - spans.start[left]) / (spans.end[right] - spans.start[left])
    load = line.weights * inertia.distributed
    load[0] += inertia.point
    node = np.concatenate([spans.joints[left, 0], spans.joints[right, 1]])

    def shared(mass: Floats, to_right: Floats | float) -> Floats:
        shares = np.concatenate([(mass * (1 - to_right)).sum(axis=0), (mass * to_right).sum(axis=0)])
        return np.bincount(node, shares, nodes).astype(float)

    return shared(line.weights * inertia.own[:, 0], fraction if simple_span else 0.5), shared(load, fraction)
