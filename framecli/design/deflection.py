"""The check of deflection: from each member's chord, from that of its span, and from a cantilever's root."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from framecli.design.code import Ratio
from framecli.design.formulas import LENGTH, Values, step
from framecli.design.members import SteelMembers
from framecli.design.spans import MemberArms, SpanLayout
from framecli.design.states import MemberStates
from framecli.design.worst import Evaluation, WorstRatios
from framecli.model.arrays import Floats, interval_at
from framecli.model.diagrams import COMPONENTS, Curves
from framecli.model.extremes import extremes

_MOVES = slice(COMPONENTS.index("dx"), COMPONENTS.index("dz") + 1)
_NOISE = 1e-12  # of a span: a smaller deflection is rounding


class Deflected(NamedTuple):
    """A deflection, and what limits it."""

    delta: Values
    span: Values
    limit: Values  # the span over the greatest deflection allowed


def deflection_ratio(section: None, deflected: Deflected) -> Iterator[Ratio]:
    allowed = step("limit", "delta_max", deflected.span / deflected.limit, LENGTH)
    yield Ratio("deflection", "stated limit", deflected.delta / allowed, deflected.delta, allowed)


class DeflectionChecks:
    """Checks the members that have a limit, along local y and z in turn."""

    def __init__(
        self, members: SteelMembers, arms: MemberArms, layouts: dict[int, SpanLayout], worst: WorstRatios
    ) -> None:
        self._members, self._arms, self._worst = members, arms, worst
        self._layouts = {axis: [layout] for axis, layout in layouts.items()}
        for axis, layout in layouts.items():
            # What seems to hold a line of members may sag with it, as the web of a truss does.
            lines = SpanLayout(arms, arms.supported(axis) | ~arms.continues)
            if not np.array_equal(lines.ends, layout.ends):
                self._layouts[axis].append(lines)
        self._limit = members.stated("deflection")
        self._limited = members.checked & ~np.isnan(self._limit) & ~members.strings

    def add(self, states: MemberStates) -> None:
        if not self._limited.any():
            return
        # The ends of a chord take the opposite bound to the place that is measured from it.
        moves = self._moves_of_arms(states)[..., :: 1 if states.concurrent else -1]
        for axis, layouts in self._layouts.items():
            for whole, own in zip(states.diagrams.parts, states.from_chord().parts, strict=True):
                kept, component = self._limited[whole.member], [_MOVES.start + axis]
                self._check(own.only(component).take(kept), self._members.length[own.member[kept]], states)
                curves = whole.only(component).take(kept)
                for layout in layouts:
                    self._check(*self._from_spans(curves, layout, axis, moves), states)

    def _moves_of_arms(self, states: MemberStates) -> Floats:
        """The displacements (arms, 3, states) in global axes."""
        arms = self._arms
        return np.einsum("aij,ias->ajs", arms.axes, states.diagrams.at(arms.member, arms.position)[_MOVES])

    def _from_spans(
        self, curves: Curves, layout: SpanLayout, axis: int, moves: Floats
    ) -> tuple[Curves, Floats]:
        """The deflections of the pieces whose span is not just their member, and those spans' lengths."""
        arms, geometry = self._arms, self._members.model.geometry
        stretch = interval_at(layout.member, layout.start, curves.member, (curves.start + curves.end) / 2)
        ends, free = layout.ends[stretch], layout.free[stretch]
        extent = np.abs(np.diff(arms.position[ends]))[:, 0]
        is_own = (arms.member[ends] == curves.member[:, None]).all(axis=1) & (
            extent == geometry.length[curves.member]
        )
        kept = (~is_own | free.any(axis=1)) & ~geometry.curvature[curves.member].any(axis=1)
        kept &= arms.node[ends[:, 0]] != arms.node[ends[:, 1]]  # a ring has no chord
        curves, ends, free = curves.take(kept), ends[kept], free[kept]

        first, last = geometry.point_at(arms.member[ends], arms.position[ends]).swapaxes(0, 1)
        span = np.linalg.norm(last - first, axis=1)
        start, end = (
            ((geometry.point_at(curves.member, at) - first) * (last - first)).sum(axis=1) / span**2
            for at in (curves.start, curves.end)
        )
        held = np.where(free, ends[:, ::-1], ends)  # a cantilever is measured from its root
        at_first, at_last = np.einsum("pi,peis->eps", geometry.axes[curves.member, axis], moves[held])
        coefficients = curves.coefficients.copy()
        coefficients[0, 0] -= at_first + (at_last - at_first) * start[:, None]
        coefficients[1, 0] -= (at_last - at_first) * (end - start)[:, None]
        return replace(curves, coefficients=coefficients), span

    def _check(self, curves: Curves, span: Floats, states: MemberStates) -> None:
        if not len(span):
            return
        count = len(states.formulas)
        pieces = replace(curves, member=np.arange(len(span)))
        found = extremes(pieces, np.full((1, count), _NOISE * span.min()))[:, 0].swapaxes(1, 2)
        delta, span = np.abs(found[..., ::2]), span[:, None, None]
        deflected = Deflected(delta * (delta > _NOISE * span), span, self._limit[curves.member, None, None])
        state = np.arange(count)[None, :, None]
        evaluation = Evaluation(deflection_ratio, None, deflected, curves.member, state, found[..., 1::2])
        self._worst.add(evaluation, evaluation.outcomes(), states.formulas)
