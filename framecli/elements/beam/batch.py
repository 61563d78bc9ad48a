"""A batch of like members: bars, beams, tapers, arcs or beams on an elastic foundation."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from framecli.elements.beam.basic_system import BasicSystem, LoadTerms
from framecli.elements.beam.closed_form import PolynomialFields, has_closed_form, integrated
from framecli.elements.beam.connections import Connections
from framecli.elements.beam.layers import torsional_rigidities
from framecli.elements.beam.layout import BeamLayout, lay_out
from framecli.elements.beam.member_loads import LoadSource, MemberLoads
from framecli.elements.beam.rigidity import Compliance, SectionProfile
from framecli.elements.beam.transfer import TWIST, BeamFields, BeamLine, PieceLoads
from framecli.elements.block import Block, stacked_rows
from framecli.elements.quadrature import PRISMATIC_POINTS, SMOOTH_POINTS, lobatto
from framecli.immutable import immutable
from framecli.model.arrays import Bools, Floats, Ints, definite_inverses, transposed, zeros_by_column
from framecli.model.freedoms import PER_JOINT, component_lengths, joint_freedoms
from framecli.model.geometry import both_triples, cross_matrix
from framecli.model.model import Model
from framecli.model.springs import RIGID
from framecli.model.structure import Members

NO_FREEDOM = -1
# Points x pieces x cases integrated at once. More would fall out of the cache, and with fewer, threads would
# spend their time waiting for the interpreter.
_BATCH_VALUES = 130_000
_AXIAL = np.array([True, False, False, True, False, False])
# A bar is a beam with these releases, and no bending compliance.
_PINS = np.array([[0, 0, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1]], bool)


@immutable
class SpanState:
    """The ends of a batch's spans in local axes, as (spans, 12, cases) with end i first."""

    displacements: Floats
    end_forces: Floats
    jumps: Floats | None  # across the connections, walking from i to j
    # (spans, 2, cases), where torsion is restrained: the rate of twist, and the force that does work in it.
    warp: Floats | None = None
    bimoments: Floats | None = None

    def take(self, spans: Ints | slice = slice(None), columns: slice = slice(None)) -> "SpanState":
        parts = {name: values for name, values in vars(self).items() if values is not None}
        return replace(self, **{name: values[spans, :, columns] for name, values in parts.items()})

    def plus_forces(self, forces: Floats) -> "SpanState":
        """The state with further end forces, which any bimoments follow."""
        bimoments = None if self.bimoments is None else self.bimoments + forces[:, 12:]
        return replace(self, end_forces=self.end_forces + forces[:, :12], bimoments=bimoments)


class BeamBatch:
    """Members that are computed together, each as one or more spans from joint to joint."""

    def __init__(
        self,
        model: Model,
        members: Ints,
        first_joint: int,
        layout: BeamLayout | None = None,
        points: int | None = None,
    ) -> None:
        """With the `layout` of another batch and more `points`, this is that batch on a finer rule."""
        self.model, self.members = model, members
        self.profile = SectionProfile(model, members)
        curved = model.geometry.curvature[members].any()
        on_foundation = model.members.foundation[members].any()
        self.smooth = smooth = bool(curved or on_foundation or self.profile.tapers)
        self.layout = layout or lay_out(self.profile, members, smooth, first_joint)
        self.spans, pieces = self.layout.spans, self.layout.pieces

        self.warps = bool(model.members.warping[members].any())
        rule = lobatto(points or (SMOOTH_POINTS if smooth or self.warps else PRISMATIC_POINTS))
        position = pieces.start + (pieces.end - pieces.start) * rule.points[:, None]
        self.section_compliance = self.profile.compliance(pieces.member, position)
        self._stretches = pieces.flexible | ~model.members.rigid_axially[pieces.member]
        self.line = BeamLine(
            rule,
            pieces,
            self.spans,
            self._member_compliance(),
            model.geometry.curvature[pieces.member] if curved else None,
            model.foundation_at(pieces.member, (pieces.start + pieces.end) / 2).T if on_foundation else None,
        )
        if self.warps:
            self.line = self._with_restrained_torsion(self.line)
        # Those of the spans' ends, once they have been numbered.
        self.warp_freedoms = np.full((len(self.spans), 2 * self.warps), NO_FREEDOM)
        self.basic_system = BasicSystem(self.line, is_connected(model.members, members).any().item())
        self.live = self._carried()
        self.connections = self._connect() if self.basic_system.connected else None
        self.condensed_system = self.connections or self.basic_system
        self.loads = MemberLoads(self.profile, self.layout, self.line, members)

    @cached_property
    def member_rows(self) -> Ints | slice:
        """An index of its members in a table of them all: a slice, which is quicker, if they are in a run."""
        first, last = self.members[[0, -1]].tolist()
        return slice(first, last + 1) if last - first == len(self.members) - 1 else self.members

    @property
    def arms(self) -> Floats:
        """The rigid offsets (spans, 2, 3) from the joints to the spans' ends, in global axes."""
        geometry, nodes, spans = self.model.geometry, self.model.nodes.xyz, self.spans
        member, position = spans.member[:, None], np.column_stack([spans.start, spans.end])
        at_end = np.column_stack([spans.start == 0, spans.end == geometry.length[spans.member]])
        arm = self.model.members.offsets[spans.member] * at_end[..., None]
        via = ~at_end & (spans.joints < len(nodes))
        if via.any():
            arm[via] = geometry.point_at(member, position)[via] - nodes[spans.joints[via]]
        return arm

    @cached_property
    def to_local(self) -> Floats:
        """The transformations (spans, 2, 6, 6) from the joints, along any rigid offsets, to local axes."""
        spans, arm = self.spans, self.arms
        axes = self.model.geometry.axes_at(spans.member[:, None], np.column_stack([spans.start, spans.end]))
        turn = both_triples(axes)
        if arm.any():
            turn[..., :3, 3:] = -axes @ cross_matrix(arm)
        return turn

    @cached_property
    def _joints_to_ends(self) -> tuple[Ints, sparse.csr_array]:
        """The joints that the spans reach, and `to_local` as one matrix on their freedoms."""
        joints, place = np.unique(self.spans.joints.ravel(), return_inverse=True)
        turns = self.to_local.reshape(-1, PER_JOINT, PER_JOINT)
        return joints, stacked_rows([(turns, joint_freedoms(place[:, None]))], PER_JOINT * len(joints))

    def block(self) -> Block:
        basis, kept, rows = self.condensed_system, self.model.type.freedoms, self.rows
        live = self.connections.live if self.connections else self.live
        live, flexibility = live[:, rows], basis.flexibility[:, rows][:, :, rows]
        local, warped = np.split(basis.deformation[:, rows] * live[:, :, None], [12], axis=2)
        local = local.reshape(len(live), len(rows), 2, 6)
        deformation = (local.swapaxes(1, 2) @ self.to_local).swapaxes(1, 2)[..., kept]

        diagonal = np.diagonal(flexibility, axis1=1, axis2=2)
        elastic = live & (diagonal > 0)
        weight = elastic / np.sqrt(np.where(elastic, diagonal, 1.0))
        weights = weight[:, :, None] * weight[:, None]
        stiffness = definite_inverses(flexibility * weights + ~elastic[:, None] * np.eye(len(rows))) * weights

        scale = np.ones(self.live.shape)
        scale[:, :6] = component_lengths(self.model.typical_length)
        if self.basic_system.foundation_unit is not None:
            scale[:, 6:] = self.basic_system.foundation_unit[:, None]
        if self.warps:
            scale[:, -2:] = self.model.typical_length**2
        scale = scale[:, rows] * live
        rigid = live & ~elastic
        nominal = None
        if rigid.any():
            nominal = self.nominal_flexibility()[:, None] * rigid / np.where(rigid, scale, 1.0) ** 2
        deformation = deformation.reshape(len(live), len(rows), 2 * len(kept))
        freedoms = joint_freedoms(self.spans.joints, kept)
        if self.warps:  # an end without that freedom takes any other, with no terms in it
            free = self.warp_freedoms != NO_FREEDOM
            freedoms = np.hstack([freedoms, np.where(free, self.warp_freedoms, freedoms[:, :1])])
            deformation = np.concatenate([deformation, warped * free[:, None]], axis=2)
        return Block(freedoms, deformation, stiffness, scale, nominal)

    @property
    def end_count(self) -> int:
        """The number of a span's end displacements: six at each end, and then any two of `warp`."""
        return self.basic_system.deformation.shape[2]

    @cached_property
    def rows(self) -> Ints:
        """The basic forces that some span has, which are the rows of the block."""
        return np.flatnonzero((self.connections.live if self.connections else self.live).any(axis=0))

    def column_batches(self, count: int) -> Iterator[slice]:
        step = max(1, _BATCH_VALUES // (len(self.line.pieces) * len(self.line.rule.points)))
        return (slice(start, min(start + step, count)) for start in range(0, count, step))

    def load_terms(self, loads: LoadSource, factors: Floats) -> LoadTerms:
        """What the mixes `factors` (load cases, columns) do to the basic system, before condensation."""
        count = factors.shape[1]
        sizes = (self.live.shape[1], self.end_count, 12 if self.connections else 0)
        terms = LoadTerms(*(zeros_by_column(len(self.spans), size, count) for size in sizes))
        for columns in () if loads.empty or not factors.any() else self.column_batches(count):
            part = self._load_terms(loads, factors[:, columns])
            for whole, values in zip(terms.arrays, part.arrays, strict=True):
                whole[..., columns] = values
        return terms

    def _load_terms(self, loads: LoadSource, factors: Floats) -> LoadTerms:
        if (linear := self.in_powers(loads, factors)) is None:
            return self.basic_system.load_terms(loads.combine(factors), factors.shape[1])
        rest = np.zeros((len(self.spans), 6, factors.shape[1]))
        return self.basic_system.terms_of(integrated(self.line, rest, rest, None, linear).ends, linear.point)

    def in_powers(self, loads: LoadSource, factors: Floats) -> PieceLoads | None:
        """Some mixes of loads as closed forms take them; None if the batch has none for those."""
        is_simple = loads is self.loads and has_closed_form(self.line) and not self.model.has_warping
        return self.loads.in_powers(factors) if is_simple else None

    def condense(self, terms: LoadTerms) -> LoadTerms:
        return self.connections.condense(terms) if self.connections else terms

    def subtract_end_forces(self, end_forces: Floats, loads: Floats) -> None:
        """Take the joints' forces on the spans off `loads`, which is (joints, 6, cases) in global axes."""
        joints, to_ends = self._joints_to_ends
        cases = end_forces.shape[-1]
        forces = to_ends.T @ end_forces.reshape(to_ends.shape[0], cases)
        loads[joints] -= forces.reshape(len(joints), PER_JOINT, cases)

    @property
    def buckles_sideways(self) -> bool:
        """Whether the moments count in the geometric stiffness. A grillage has no sideways freedoms."""
        return self.warps and len(self.model.type.local) == 6

    def subtract_bimoments(self, bimoments: Floats, loads: Floats) -> None:
        """Takes the bimoments (spans, 2, cases) on the spans' ends off `loads` (freedoms, cases)."""
        free = self.warp_freedoms != NO_FREEDOM
        np.subtract.at(loads, self.warp_freedoms[free], bimoments[free])

    def state(self, displacements: Floats, block_forces: Floats, terms: LoadTerms) -> SpanState:
        """The spans' state, from the displacements (freedoms, cases) and the basic forces."""
        joints, to_ends = self._joints_to_ends
        at_joints = displacements[joint_freedoms(joints[:, None]).ravel()]
        ends = (to_ends @ at_joints).reshape(len(self.spans), 12, displacements.shape[-1])
        if self.warps:
            warp = displacements[self.warp_freedoms] * (self.warp_freedoms != NO_FREEDOM)[..., None]
            ends = np.concatenate([ends, warp], axis=1)
        return self.local_state(ends, block_forces, terms)

    def local_state(self, ends: Floats, block_forces: Floats, terms: LoadTerms) -> SpanState:
        """The spans' state, from their end displacements (spans, end_count, cases) and basic forces."""
        forces = np.zeros((*self.live.shape, ends.shape[-1]))
        forces[:, self.rows] = block_forces
        condensed = self.condense(terms)
        end_forces = transposed(self.condensed_system.deformation) @ forces + condensed.end_forces
        jumps = self.connections.jumps(ends, forces, terms, condensed) if self.connections else None
        if self.warps:
            return SpanState(ends[:, :12], end_forces[:, :12], jumps, ends[:, 12:], end_forces[:, 12:])
        return SpanState(ends, end_forces, jumps)

    def fields(self, state: SpanState, loads: PieceLoads) -> BeamFields:
        start = -state.end_forces[:, :6], state.displacements[:, :6]
        fields = self.line.integrate(*start, state.jumps, loads, state.warp)
        if self.model.has_warping and not self.warps:
            return replace(fields, bimoment=np.zeros_like(fields.force[:, TWIST]))
        return fields

    def closed_forms(self, state: SpanState, loads: PieceLoads) -> PolynomialFields:
        """The same, under loads `in_powers`."""
        return integrated(self.line, -state.end_forces[:, :6], state.displacements[:, :6], state.jumps, loads)

    def nominal_stretch(self, axial_force: Floats) -> Floats:
        """The elongations (spans, cases) under axial forces (points, pieces, cases), were they elastic."""
        wholly_rigid = ~self._stretches[self.spans.faces[self.line.pieces.span, 0]]
        counted = self._stretches | wholly_rigid
        weights = self.line.weights * self.section_compliance.direct[:, 0] * counted
        return np.add.reduceat((weights[..., None] * axial_force).sum(axis=0), self.spans.pieces[:, 0])

    def nominal_flexibility(self) -> Floats:
        """The axial flexibility of each span, were it elastic."""
        stretch = self.nominal_stretch(np.ones((1, 1, 1)))[:, 0]
        return np.where(stretch > 0, stretch, self.spans.end - self.spans.start)

    def _member_compliance(self) -> Compliance:
        pieces = self.layout.pieces
        deforms = np.where(_AXIAL[:, None], self._stretches, pieces.flexible)
        deforms[0] &= ~self.model.members.inextensible[pieces.member]
        return self.section_compliance.masked(deforms)

    def _with_restrained_torsion(self, line: BeamLine) -> BeamLine:
        from framecli.elements.beam.torsion import RestrainedTorsion  # which needs more of SciPy

        uniform, warping = torsional_rigidities(self.profile, line.pieces.member, line.positions)
        uniform *= line.compliance.direct[:, TWIST] > 0
        return replace(line, torsion=RestrainedTorsion(line.rule, line.pieces, line.spans, uniform, warping))

    def _carried(self) -> Bools:
        """Marks the basic forces (spans, r) that the type has and the section has a property for."""
        first = self.spans.pieces[:, 0]
        has = self.section_compliance.direct[0][:, first].T > 0
        has[:, 1:] = has[:, [5, 4, 3, 4, 5]] | self.model.members.truss[self.spans.member, None]
        has[:, 0] |= self.model.members.inextensible[self.spans.member]
        live = np.ones(self.basic_system.flexibility.shape[:2], bool)
        live[:, :6] = has & np.isin(np.arange(6), self.model.type.local)
        if self.line.foundation is not None:
            live[:, 6:] = np.logical_or.reduceat(self.line.foundation.any(axis=0), first)[:, None]
        if self.line.torsion:
            live[:, -2:] = self.line.torsion.warps
        return live

    def _connect(self) -> Connections:
        members, member, outermost = self.model.members, self.spans.member, self.spans.outermost[:, :, None]
        carried = self.live[:, None, :6]
        pins = members.truss[member, None, None] & _PINS
        releases = (members.releases[member] & outermost | pins) & carried
        springs = members.springs[member]
        springs = np.where(outermost & carried & ~releases & (springs != RIGID), springs, 0.0)
        return Connections(self.basic_system, self.live, releases.reshape(-1, 12), springs.reshape(-1, 12))


def is_connected(members: Members, which: Ints | slice) -> Bools:
    elastic = members.releases[which] | (members.springs[which] > 0)
    return members.truss[which] | elastic.any(axis=(1, 2))
