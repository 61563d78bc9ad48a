"""Which results a calculation sets out, and which it leaves to the envelopes and combinations above them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from framecli.analyses.registry import registered
from framecli.model.analyses.combination import Combination
from framecli.model.arrays import first_greatest, greatest_first
from framecli.model.model import Model
from framecli.model.results import DESIGN, Results
from framecli.model.results.parts import ResultPart
from framecli.report.severity import movement, severity

MOST_CASES = 5  # that get a section each; of more, the most severe do


class OutlinedResult(NamedTuple):
    """A case, an envelope, an analysis or the design, with its parts."""

    group: str
    name: str
    parts: list[ResultPart]
    is_final: bool = True  # no other result is made of it
    is_set_out: bool = True  # it has a section of its own


def outline(results: Results) -> list[OutlinedResult]:
    """All the results, with envelopes first and the design last."""
    absorbed = set(_terms(results))
    cases = _cases_set_out(results, [name for name in results.cases if ("cases", name) not in absorbed])
    outcomes = [
        OutlinedResult(group, name, parts, (group, name) not in absorbed, group != "cases" or name in cases)
        for group, name, parts in results.described()
    ]
    return sorted(outcomes, key=lambda own: ("envelopes", "cases", "analyses", DESIGN).index(own.group))


def is_action(results: Results, name: str) -> bool:
    """Whether an analysis gives the effects of one action, to be combined with others, as a spectrum does."""
    return registered(results.analyses[name].analysis.kind).is_action


def is_service(model: Model, name: str) -> bool:
    """Whether the design takes only deflections from a result, so that its forces size nothing."""
    return model.design is not None and name == model.design.service != model.design.strength


def _terms(results: Results) -> Iterator[tuple[str, str]]:
    """The group and the name of each case or analysis that is a term of another of these results."""
    loads = results.model.loads
    for name in (name for name in results.cases if name in loads.combinations):
        yield from (("cases", loads.cases[k]) for k in np.flatnonzero(loads.combinations[name]))
    for combination in (own for name in results.envelopes for own in loads.combinations_of(name)):
        yield from (("analyses" if own.is_analysis else "cases", own.name) for own in combination.terms)
    for name, result in results.analyses.items():
        if isinstance(result.analysis, Combination) and name not in results.refused:
            terms = result.analysis.factors
            yield from (("cases" if own in loads.names else "analyses", own) for own in terms)


def _cases_set_out(results: Results, final: list[str]) -> set[str]:
    """The worst of the final cases, any that failed its checks, and any whose loads were worked out."""
    model, cases = results.model, results.cases
    if len(final) > MOST_CASES:
        worst = greatest_first([severity(model, cases[name]) for name in final])[: MOST_CASES - 1]
        most_moved = first_greatest([movement(cases[name].tables) for name in final])
        final = [final[k] for k in (*worst, most_moved)]
    failed = [name for name, case in cases.items() if not case.checks.ok]
    return {
        *final,
        *failed[:MOST_CASES],
        *(model.loads.cases[own.case] for own in model.loads.lateral_forces),
    }
