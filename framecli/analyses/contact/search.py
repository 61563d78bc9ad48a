"""The state of contact under one case, where each trial state is a whole analysis on a structure of its own.

That is always so for soil. Stops are sought here only if they are held, as in second order; statics lets them
settle within each analysis.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from framecli.analyses.contact.refusals import ContactRefusals
from framecli.analyses.contact.soil import SoilShape, SoilTrial
from framecli.analyses.context import Context
from framecli.analyses.response import Response
from framecli.analyses.stops import Stops, with_stops
from framecli.errors import UnstableError
from framecli.model.arrays import Ints
from framecli.model.contact import ContactState, HeldStops
from framecli.solver.nonlinear.active_set import OPEN, CannotStand, DiscreteTrial, Unsettled, settled

_MOST_TRIALS = 300  # a long weightless beam peels off its soil by about a quarter of a wave a trial
# Times the first lift. A footing that tips so far, and further than the model is wide, is on its very edge.
_RUNAWAY = 1e9

Solve = Callable[[Context], Response]  # an analysis of one case, with the contact held


def with_contact(context: Context, contact: ContactState) -> Context:
    """A context of the same run, on the structure that has this state of contact."""
    model = with_stops(context.model, contact.stops)
    if model is context.model and not contact.lifts:
        return context.restated(contact=contact)
    return context.on(replace(model, contact=contact))


def with_settled_contact(
    context: Context, case: str, solve: Solve, start: Context, name: str | None = None
) -> Context:
    """The context whose contact agrees with what `solve` finds in it, sought from that of `start`.
    Errors point to analysis `name`, if there is one."""
    refusals = ContactRefusals(context, case, name)
    try:
        found = _with_soil_settled(context, solve, start)
    except CannotStand as failure:
        raise refusals.unstable(failure.state) from None
    except Unsettled:
        raise refusals.unsettled() from None
    if found.structure.equations not in (context.structure.equations, start.structure.equations):
        found.structure.equations.release_factor()  # or a raft would keep one for each combination
    return found


def _with_soil_settled(context: Context, solve: Solve, start: Context) -> Context:
    families = enumerate(context.structure.families)
    soils = {number: soil for number, family in families if (soil := family.one_way_soil())}
    if not soils:
        return _with_stops_settled(context, solve, start)

    def solved(held: Context, earlier: SoilShape | None) -> SoilTrial:
        held = _with_stops_settled(context, solve, held)
        response = solve(held)
        return SoilTrial(held, response, SoilShape.of(soils, held, response), earlier)

    def trial(shape: SoilShape) -> SoilTrial | None:
        with suppress(UnstableError, CannotStand):
            if np.abs(shape.lift).max() <= furthest:
                return solved(with_contact(context, shape.contact), shape)
        return None

    first = solved(start, None)
    furthest = max(_RUNAWAY * np.abs(first.shape.lift).max(), context.model.size)
    return settled(first, trial, _MOST_TRIALS).held


def _with_stops_settled(context: Context, solve: Solve, start: Context) -> Context:
    contact = start.model.contact
    if not (contact and isinstance(first := contact.stops, HeldStops)):
        return start
    stops, held, last = Stops(context.model), start, first.sides

    def solved(sides: Ints) -> DiscreteTrial | None:
        nonlocal held, last
        with suppress(UnstableError):
            there = with_contact(context, replace(contact, stops=replace(first, sides=sides)))
            response, held, last = solve(there), there, sides
            return stops.trial(held.structure, response, sides)
        return None

    def trial(sides: Ints) -> DiscreteTrial | None:
        """What is unstable once a gap has opened falls through to the other side, if there is one."""
        falls = (sides == OPEN) & (last != OPEN) & stops.two_sided
        return solved(sides) or (solved(np.where(falls, -last, sides)) if falls.any() else None)

    settled(stops.trial(start.structure, solve(start), last), trial, _MOST_TRIALS)
    return held
