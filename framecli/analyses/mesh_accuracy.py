"""The estimated errors of a run's mesh, as results and as warnings."""

from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from framecli.analyses.context import Context
from framecli.analyses.registry import analysis_result, registered
from framecli.analyses.response import Response
from framecli.analyses.static_states import static_states
from framecli.elements.mesh_errors import MeshErrors
from framecli.errors import FramecliError, Problem, counted, listing
from framecli.immutable import immutable
from framecli.model.analyses.harmonic import Harmonic
from framecli.model.arrays import Bools, Floats
from framecli.model.model import Model
from framecli.model.results.mesh import MeshAccuracy, MeshReport
from framecli.model.shell_results import SingularPoint
from framecli.model.shells import Shells

AIMS = {"displacements": 0.01, "resultants": 0.03, "frequencies": 0.01, "buckling factors": 0.01}
STATED_LIMIT = 0.05
# Of `MeshErrors.round_points`: a right angle between a fixed and a free edge stays under it, and a point
# force that matters or a re-entrant corner does not.
_ROUGH = 0.035
_CURE = 0.8  # of a singular point's radius: the size of elements that is advised
_MOST_TO_COME = 2.0  # times the last change: the error left, where the estimate has hardly fallen
_MOST_SHELLS = 4  # named in a warning


class Estimate(NamedTuple):
    """The errors in some cases, or in the modes of an analysis."""

    kind: str  # of AIMS
    names: tuple[str, ...]  # of each column's case or analysis
    errors: MeshErrors


@immutable
class MeshJudgement:
    """All the estimates on one mesh."""

    model: Model
    shells: Shells
    estimates: Sequence[Estimate]
    singular_points: Sequence[SingularPoint]

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for estimate in self.estimates for name in estimate.names))

    def by_shell(self, operation: np.ufunc, values: Floats) -> Floats:
        return np.asarray(
            operation.reduceat(values, np.flatnonzero(np.diff(self.shells.mesh.shell, prepend=-1)))
        )

    def overall(self, estimate: Estimate) -> Floats:
        """The errors (shells, columns) in displacements or eigenvalues."""
        return self.by_shell(np.add, estimate.errors.shares)

    def _errors(self) -> Iterator[tuple[str, tuple[str, ...], Floats]]:
        for estimate in self.estimates:
            yield estimate.kind, estimate.names, self.overall(estimate)
            if estimate.kind == "displacements":
                yield "resultants", estimate.names, self.by_shell(np.maximum, estimate.errors.local)

    def excess(self) -> float:
        """The greatest ratio of an error to its aim, in the shells that may be refined."""
        free = ~self.shells.stated
        return max((float(own[free].max()) / AIMS[kind] for kind, _, own in self._errors()), default=0.0)

    def borne_out(self, coarser: "MeshJudgement") -> "MeshJudgement":
        """The estimates, raised where the change since a coarser mesh shows them to be too low. The true
        error is taken to fall in the same ratio as the estimate, as in Richardson's extrapolation."""
        earlier, estimates = {(own.kind, own.names): own for own in coarser.estimates}, []
        free = ~self.shells.stated
        for estimate in self.estimates:
            errors = estimate.errors
            if before := earlier.get((estimate.kind, estimate.names)):
                now = self.overall(estimate)[free].max(axis=0).clip(np.finfo(float).eps)
                then = coarser.overall(before)[free].max(axis=0) / before.errors.raised
                change = np.abs(errors.watched - before.errors.watched) / np.where(
                    errors.scale, errors.scale, np.inf
                )
                left = change.max(axis=0) / (then / now - 1).clip(1 / _MOST_TO_COME)
                raised = np.maximum(left / now, 1.0)
                factors = np.where(free[self.shells.mesh.shell, None], raised, 1.0)
                errors = replace(errors, shares=errors.shares * factors, raised=raised)
            estimates.append(estimate._replace(errors=errors))
        return replace(self, estimates=estimates)

    def accuracies(self) -> dict[str, MeshAccuracy]:
        """Those of each case and analysis."""
        found: dict[str, dict[str, Floats]] = {name: {} for name in self.names}
        for kind, names, errors in self._errors():
            for name, own in zip(names, errors.T, strict=True):
                found[name][kind] = np.maximum(own, found[name].get(kind, 0.0))
        return {name: self._accuracy(errors) for name, errors in found.items()}

    def _accuracy(self, errors: dict[str, Floats]) -> MeshAccuracy:
        return MeshAccuracy(self.shells.names, np.bincount(self.shells.mesh.shell), errors)

    def report(self) -> MeshReport:
        worst: dict[str, Floats] = {}
        for kind, _, errors in self._errors():
            worst[kind] = np.maximum(errors.max(axis=1), worst.get(kind, 0.0))
        return MeshReport(
            self._accuracy(worst), self.names, self.singular_points, bool(self.shells.stated.any())
        )

    def warnings(self) -> Iterator[Problem]:
        """One for the stated meshes that are too coarse, one for those that are so round a singular point,
        and one if refinement fell short."""
        stated = self.shells.stated
        cure = "make `mesh` finer, or leave it out to have the mesh refined"
        yield from self._warning(stated, dict.fromkeys(AIMS, STATED_LIMIT), cure)
        yield from self._singular_warning()
        cure = (
            f"refinement stopped at {counted(len(self.shells.mesh.cells), 'element')}, so state a finer "
            "`mesh`, model that part by itself, or allow for the error"
        )
        yield from self._warning(~stated, AIMS, cure)

    def _singular_warning(self) -> Iterator[Problem]:
        points = self.singular_points
        static = [own for own in self.estimates if len(own.errors.round_points)]
        if not static:
            return
        errors = np.hstack([own.errors.round_points for own in static]).round(6)
        if errors.max() <= _ROUGH:
            return
        row, column = np.unravel_index(errors.argmax(), errors.shape)
        point, case = points[int(row)], [name for own in static for name in own.names][column]
        rest = {points[k].xyz for k in np.flatnonzero(errors.max(axis=1) > _ROUGH).tolist()} - {point.xyz}
        others = f" (and at {counted(len(rest), 'other singular point')})" if rest else ""
        xyz = ", ".join(f"{round(x, 6) + 0.0:g}" for x in point.xyz[: self.model.type.coordinates])
        place, size = f"node {point.node}" if point.node else f"[{xyz}]", _CURE * point.radius
        message = (
            f"the mesh of shell {point.shell} is too coarse round the {point.cause} at {place}{others}, so "
            f"do not design from its governing values in {case}: a moment can be 30% out, and a force "
            f"several times too low; give it `mesh: {{size: {size:.2g}}}`, or leave `mesh` out"
        )
        yield Problem(message, self.model.locate("shells", point.shell, "mesh"))

    def _warning(self, chosen: Bools, limits: dict[str, float], cure: str) -> Iterator[Problem]:
        ratios = [(own * chosen[:, None] / limits[kind], kind, names) for kind, names, own in self._errors()]
        over = np.flatnonzero(np.any([own.max(axis=1) > 1 for own, *_ in ratios], axis=0))
        if not len(over):
            return
        worst, kind, names = max(ratios, key=lambda found: found[0].max())
        shell, column = np.unravel_index(worst.round(6).argmax(), worst.shape)
        name, rest = self.shells.names[shell], [self.shells.names[k] for k in over if k != shell]
        others = f" (also too coarse: {listing(rest, _MOST_SHELLS)})" if rest else ""
        message = (
            f"the mesh of shell {name} leaves an estimated error of {worst.max() * limits[kind]:.1%} in the "
            f"{kind} of {names[column]}, which is over {limits[kind]:.0%}{others}; {cure}"
        )
        yield Problem(message, self.model.locate("shells", name, "mesh"))


def judge(
    context: Context,
    cases: Sequence[str],
    analyses: Sequence[str],
    wanted: Container[str],
    known: Sequence[Estimate] = (),
) -> MeshJudgement:
    """The errors in those of the `cases` and `analyses` that can be solved. Only the `wanted` may warn.
    `known` are estimates that have been made on this mesh already."""
    model, estimates = context.model, list(known)
    done = {name for estimate in known for name in estimate.names}
    cases, analyses = ([name for name in names if name not in done] for names in (cases, analyses))
    assert model.shells
    for response in _responses(context, cases):
        found = filter(None, (state.mesh_errors() for state in response.elements))
        estimates += [Estimate("displacements", response.loading.names, errors) for errors in found]
    aside = context.aside()
    for name in (name for name in analyses if registered(model.analyses[name].kind).has_modes):
        with suppress(FramecliError):  # the run itself reports it
            modes = analysis_result(context if name in wanted else aside, name).eigenmodes()
            if len(modes.values):
                found = filter(None, (family.mode_errors(modes) for family in context.structure.families))
                estimates += [Estimate(modes.kind, (name,) * len(modes.values), errors) for errors in found]
    for name in analyses:
        if isinstance(harmonic := model.analyses[name], Harmonic):
            omega = 2 * np.pi * float(harmonic.frequencies.max())
            found = filter(None, (family.wave_errors(omega) for family in context.structure.families))
            estimates += [Estimate("frequencies", (name,), errors) for errors in found]
    finite = [own for own in estimates if np.isfinite(own.errors.shares + own.errors.local).all()]
    singular = [point for family in context.structure.families for point in family.singular_points()]
    return MeshJudgement(model, model.shells, finite, singular)


def _responses(context: Context, cases: Sequence[str]) -> Iterator[Response]:
    try:
        if cases:
            yield from [state.response for state in static_states(context, cases)]
    except FramecliError:
        for case in cases if len(cases) > 1 else ():
            yield from _responses(context, [case])
