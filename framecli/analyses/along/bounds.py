"""The two ways in which bounds along members arise: by a rule over diagrams, or by combining other bounds."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from framecli.analyses.along.polynomials import ChannelPolynomials
from framecli.model.arrays import Floats, Ints
from framecli.model.diagrams import Curves, Diagrams
from framecli.model.member_bounds import Measure, MemberBounds, SmoothPieces, Stretches
from framecli.model.results import CaseResult
from framecli.threads import in_threads

# From the values (any number, columns) of some results to their greatest and least (2, any number).
ColumnRule = Callable[[Floats], Floats]
KnownChannels = dict[str, ChannelPolynomials]  # of one source, by measure
_VALUES_AT_ONCE = 60_000  # stretches times columns; more would fall out of the cache
_LEAST_AT_ONCE = 500  # stretches


class DiagramBounds(MemberBounds):
    """The bounds that a rule makes of the columns of some diagrams, side by side.

    The greatest value must be convex in the columns, the least concave, and both proportional to them. That
    holds for an envelope, for pattern loading, for the peak over a history and for the modal combinations.
    """

    def __init__(
        self, sources: Sequence[Diagrams], rule: ColumnRule, shared: Sequence[KnownChannels] = ()
    ) -> None:
        """`shared` keeps what is made of each source, for other rules on the same sources."""
        self._sources, self._rule, self._is_shared = sources, rule, bool(shared)
        self._known = shared or [KnownChannels() for _ in sources]
        counts = [source.columns for source in sources]
        self._columns = sum(counts)
        reach = np.abs(rule(np.eye(self._columns))).max(axis=0)  # the most that a unit of each column gives
        self._reaches = np.split(reach, np.cumsum(counts)[:-1])
        # By measure. A combination with these bounds starts its own search from the same stretches.
        self._first_asked: dict[str, tuple[Stretches, Floats]] = {}

    def pieces(self, measure: Measure) -> list[SmoothPieces]:
        return [own.pieces for own in self._polynomials(measure)]

    def sizes(self, measure: Measure) -> Floats:
        pairs = zip(self._polynomials(measure), self._reaches, strict=True)
        return np.max([own.sizes(measure, reach) for own, reach in pairs], axis=0)

    def columns_at(self, measure: Measure, places: Stretches) -> Floats:
        """The values (places, columns) to which the rule is applied."""
        return _columns_at(self._polynomials(measure), places)

    def at(self, measure: Measure, places: Stretches) -> Floats:
        if not len(places):
            return np.zeros((2, 0))
        return self._by_chunks(partial(self._values, self._polynomials(measure)), places)

    def enclosures(self, measure: Measure, stretches: Stretches) -> Floats:
        first, control = self._first_asked.get(measure.key, (None, None))
        if control is None or not all(map(np.array_equal, vars(first).values(), vars(stretches).values())):
            control = self._by_chunks(partial(self._parabolas, self._polynomials(measure)), stretches)
            self._first_asked.setdefault(measure.key, (stretches, control))
        return control[:, [0, 2, 0, 1, 2]]

    def _values(self, polynomials: Sequence[ChannelPolynomials], places: Stretches) -> Floats:
        return self._rule(_columns_at(polynomials, places))

    def _parabolas(self, polynomials: Sequence[ChannelPolynomials], stretches: Stretches) -> Floats:
        """Parabolas that enclose the bounds. By Jensen's inequality, the rule's values for the columns'
        Bernstein coefficients are those of a parabola that encloses its values for their parabolas."""
        pairs = zip(polynomials, self._reaches, strict=True)
        controls, margins = zip(*(own.parabolas(stretches, reach) for own, reach in pairs), strict=True)
        by_column = np.concatenate(controls, axis=2).reshape(-1, self._columns)
        control = self._rule(by_column).reshape(2, len(stretches), 3).swapaxes(1, 2)
        control[0, 1] += sum(margins)
        control[1, 1] -= sum(margins)
        return control

    def _polynomials(self, measure: Measure) -> list[ChannelPolynomials]:
        """Unless shared, only those of the latest measure are kept: they may be as large as the diagrams."""
        for source, known in zip(self._sources, self._known, strict=True):
            if measure.key not in known:
                if not self._is_shared:
                    known.clear()
                channels = chain.from_iterable(map(measure.channels, source.parts))
                known[measure.key] = ChannelPolynomials(channels)
        return [known[measure.key] for known in self._known]

    def _by_chunks(self, work: Callable[[Stretches], Floats], stretches: Stretches) -> Floats:
        """Some work, whose result has the stretches on its last axis, done on a few at a time."""
        step = max(_LEAST_AT_ONCE, _VALUES_AT_ONCE // self._columns)
        chunks = np.split(np.arange(len(stretches)), range(step, len(stretches), step))
        return np.concatenate(list(in_threads(work, map(stretches.take, chunks))), axis=-1)


def _columns_at(polynomials: Sequence[ChannelPolynomials], places: Stretches) -> Floats:
    return np.hstack([own.values(places, np.zeros(1))[:, 0] for own in polynomials])


def state_bounds(states: Sequence[CaseResult]) -> DiagramBounds:
    """The bounds of an envelope of some states, or of a single one."""
    return DiagramBounds(_side_by_side([state.diagrams() for state in states]), _worst_state)


def _side_by_side(sources: Sequence[Diagrams]) -> list[Diagrams]:
    """The same columns in fewer diagrams: those with the same pieces are joined."""
    alike: dict[tuple[object, ...], list[Diagrams]] = {}
    for source in sources:
        layout = tuple(
            (own.coefficients.shape, own.member.tobytes(), own.end.tobytes()) for own in source.parts
        )
        alike.setdefault(layout, []).append(source)

    def joined(*parts: Curves) -> Curves:
        return replace(parts[0], coefficients=np.concatenate([own.coefficients for own in parts], axis=-1))

    return [Diagrams(tuple(map(joined, *(own.parts for own in same)))) for same in alike.values()]


def _worst_state(values: Floats) -> Floats:
    return np.array([values.max(axis=1), values.min(axis=1)])


class CombinedBounds(MemberBounds):
    """Factored bounds, combined place by place under one of the rules of a `combination` analysis."""

    def __init__(self, terms: Sequence[tuple[float, MemberBounds]], rule: str = "add") -> None:
        self._terms, self._rule = terms, rule

    def pieces(self, measure: Measure) -> list[SmoothPieces]:
        return [own for _, term in self._terms for own in term.pieces(measure)]

    def sizes(self, measure: Measure) -> Floats:
        return np.max([abs(factor) * term.sizes(measure) for factor, term in self._terms], axis=0)

    def at(self, measure: Measure, places: Stretches) -> Floats:
        return self._combined([term.at(measure, places) for _, term in self._terms])

    def enclosures(self, measure: Measure, stretches: Stretches) -> Floats:
        return self._combined([term.enclosures(measure, stretches) for _, term in self._terms])

    def _combined(self, found: Sequence[Floats]) -> Floats:
        pairs = zip(self._terms, found, strict=True)
        factored = [factor * (own if factor >= 0 else own[::-1]) for (factor, _), own in pairs]
        return np.array(combined(self._rule, *np.stack(factored, axis=1)))


def combined(rule: str, high: Floats, low: Floats) -> tuple[Floats, Floats]:
    """The greatest and least values under a rule, from the terms' own as (terms, ...)."""
    if rule == "add":
        return high.sum(axis=0), low.sum(axis=0)
    if rule == "envelope":
        return high.max(axis=0), low.min(axis=0)
    if rule == "range":
        return np.maximum(high, 0.0).sum(axis=0), np.minimum(low, 0.0).sum(axis=0)
    sizes = np.maximum(high, -low)
    size = sizes.sum(axis=0) if rule == "abs" else np.hypot.reduce(sizes, axis=0)
    return size, -size


class OneWayBounds(MemberBounds):
    """Bounds without the axial forces and stresses that one-way bars cannot carry, which the signs of a
    spectrum give them. `sense` is 1 for each member that only pulls, and -1 for each that only pushes."""

    def __init__(self, bounds: MemberBounds, sense: Ints) -> None:
        self._bounds, self._sense = bounds, sense

    def pieces(self, measure: Measure) -> Sequence[SmoothPieces]:
        return self._bounds.pieces(measure)

    def sizes(self, measure: Measure) -> Floats:
        return self._bounds.sizes(measure)

    def at(self, measure: Measure, places: Stretches) -> Floats:
        return self._carried(measure, places, self._bounds.at(measure, places))

    def enclosures(self, measure: Measure, stretches: Stretches) -> Floats:
        return self._carried(measure, stretches, self._bounds.enclosures(measure, stretches))

    def _carried(self, measure: Measure, stretches: Stretches, values: Floats) -> Floats:
        axial = np.isin(list(measure.components), ("N", "sigma"))[measure.component(stretches)]
        return np.where(axial * self._sense[stretches.member] * values < 0, 0.0, values)
