"""Sizing: the structure is built and analysed again for each choice of sizes."""

from collections.abc import Callable, Mapping

import numpy as np

from framecli.analyses.envelopes.member_forces import member_forces
from framecli.analyses.run import design_context
from framecli.deck.wording import quoted
from framecli.design.checker import MemberChecker
from framecli.design.members import SteelMembers
from framecli.design.sizing.groups import SectionGroup
from framecli.design.sizing.search import SizeSearch
from framecli.design.sizing.trial import SizingTrial
from framecli.design.states import force_batches
from framecli.design.takeoff import takeoff
from framecli.errors import DeckError, FramecliError
from framecli.model.model import Model
from framecli.model.results.quantities import unit_of
from framecli.model.results.sizing import SectionState, SizeChange, SizingResult


def size_sections(
    model: Model, rebuild: Callable[[Mapping[str, str]], Model], solver: str = "auto"
) -> SizingResult:
    """The lightest sizes that pass. `rebuild` makes the model with other sizes, by section name."""
    groups = _groups(model)
    try:
        start = _trial(model, solver)
    except FramecliError:  # its own sizes may be so light that it buckles
        start = None
    end = SizeSearch(groups, lambda sizes: _trial(rebuild(sizes), solver)).run(start)
    changes = {
        group.name: SizeChange(
            _state(group, model, start), _state(group, end.model, end), len(group.sizes), end.passes(group)
        )
        for group in groups
    }
    return SizingResult(changes, _mass(model), _mass(end.model))


def _groups(model: Model) -> list[SectionGroup]:
    members = SteelMembers(model)
    groups = [SectionGroup(members, name) for name in members.request.select]
    for group in groups:
        if not len(group.members):
            message = f"section {quoted(group.name)} is under `select`, but no steel member has it"
            raise DeckError(message, model.locate("design", "select", group.name))
    return groups


def _trial(model: Model, solver: str) -> SizingTrial:
    checker = MemberChecker(SteelMembers(model))
    request = checker.members.request
    with np.errstate(over="ignore", invalid="ignore"):
        context = design_context(model, solver)
        batches = (
            list(force_batches(member_forces(context, request.strength))) if checker.members.indices else []
        )
        for batch in batches:
            checker.add_strength(batch)
        for states in member_forces(context, request.service) if request.service is not None else ():
            checker.add_service(states)
    return SizingTrial(checker, batches)


def _state(group: SectionGroup, model: Model, trial: SizingTrial | None) -> SectionState:
    shape = next(own.shape for own in model.sections if own.name == group.name)
    size = shape.text(unit_of("position", model)) if shape else "by numbers"
    utilisation = float(trial.utilisation[group.members].max()) if trial else np.nan
    return SectionState(size, utilisation, takeoff(model)[group.name].mass)


def _mass(model: Model) -> float | None:
    masses = [total.mass for total in takeoff(model).values()]
    return None if None in masses else sum(filter(None, masses))
