"""The state of contact that each kind of analysis works in. Where nothing can let go, or the contact has
been decided already, every function here gives back the context as it is."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from framecli.analyses.contact.search import Solve, with_contact, with_settled_contact
from framecli.analyses.context import Context
from framecli.analyses.linear_cases import as_linear
from framecli.analyses.registry import registered
from framecli.analyses.response import Response
from framecli.analyses.static import solved_cases
from framecli.analyses.stops import Stops, stand_in_flexibility
from framecli.analyses.structure import Structure
from framecli.errors import DeckError, UnstableError
from framecli.model.analyses.nonlinear import has_large_displacements
from framecli.model.arrays import Ints
from framecli.model.contact import ContactState, FreeStops, HeldStops


def in_full_contact(context: Context) -> Context:
    """The context in which everything touches, with no gap, and works both ways."""
    if not context.model.seeks_contact:
        return context
    return context.once("full contact", lambda: with_contact(context, ContactState()))


def _without_search(context: Context, case: str) -> Context:
    """The context of a case that is linear, or in which nothing can let go."""
    if context.model.has_linear_form and case in context.model.options.linear_cases:
        return as_linear(context)
    return in_full_contact(context)


def for_statics(context: Context, case: str) -> Context:
    """The context in which to solve a load case or combination: with its soil held, and its stops free."""
    if not context.model.seeks_contact or case in context.model.options.linear_cases:
        return _without_search(context, case)
    stops = FreeStops(stand_in_flexibility(context.structure)) if context.model.stops else None
    start = context.once("free contact", lambda: with_contact(context, ContactState(stops=stops)))

    def first_order(held: Context) -> Response:
        return solved_cases(held, [case])[0]

    return context.once(
        ("static contact", case), lambda: with_settled_contact(context, case, first_order, start)
    )


def held_by(context: Context, case: str) -> Context:
    """The context with all its contact held as a case leaves it, or else the analysis with that name."""
    if context.model.seeks_contact and case not in context.model.loads.names:
        return registered(context.model.analyses[case].kind).load().in_contact(context, case)
    return context.once(("held contact", case), lambda: _with_stops_held(context, case, Stops.sides))


def settled_by(context: Context, name: str, case: str, solve: Solve) -> Context:
    """The context with the contact in which an analysis leaves a case, sought from that of first order."""
    if not context.model.seeks_contact or case in context.model.options.linear_cases:
        return _without_search(context, case)

    def search() -> Context:
        try:
            return with_settled_contact(context, case, solve, held_by(context, case), name)
        except UnstableError:
            # What is unstable within its gaps leans on, the way that it has begun, until they close.
            with suppress(UnstableError):
                if context.model.stops:
                    return with_settled_contact(
                        context, case, solve, _with_stops_held(context, case, _leaning), name
                    )
            raise

    return context.once(("settled contact", name), search)


def about_preload(context: Context, name: str, preload: str | None, taut: bool = False) -> Context:
    """The context for small movements about a preload, in which nothing opens or closes."""
    if has_large_displacements(context.model, preload):  # its path decides the contact
        return context
    if not context.model.seeks_contact or taut:
        return in_full_contact(context)
    if preload is None:
        message = (
            f"{context.model.contact_parts} can let go, so there is no single stiffness to vibrate with; "
            "give a `preload` that decides what is in contact, or `slack: false` to let it all work both ways"
        )
        raise DeckError([context.about(name)(message)])
    return held_by(context, preload)


def loaded_about_preload(context: Context, name: str, preload: str | None, taut: bool = False) -> Context:
    """The same for an analysis with loads of its own, with a warning that they do not change the contact."""
    if has_large_displacements(context.model, preload):
        return context
    held = about_preload(context, name, preload, taut)
    if context.model.seeks_contact and not taut:
        _warn_of_held(context, name, f"the contact is held as {preload} leaves it")
    return held


def for_history(context: Context, name: str, preload: str | None, taut: bool) -> Context:
    """The context for an analysis that follows the stops by itself, and holds only the soil."""
    model = context.model
    if not (model.seeks_contact and model.stops):
        return loaded_about_preload(context, name, preload, taut)
    contact = ContactState()
    if model.has_one_way_soil:
        contact = about_preload(context, name, preload, taut).model.contact or contact
        if not taut:
            _warn_of_held(context, name, f"the soil touches just where {preload} leaves it touching")
    return with_contact(context, replace(contact, stops=FreeStops()))


def _with_stops_held(
    context: Context, case: str, sides: Callable[[Stops, Structure, Response], Ints]
) -> Context:
    """The context of a static case, with its stops held on the `sides` that its response gives."""
    static = for_statics(context, case)
    if not (context.model.seeks_contact and static.model.has_free_stops):
        return static
    response, warnings = solved_cases(static, [case])
    context.warn(*warnings)
    assert static.model.contact is not None
    stops = HeldStops(sides(Stops(context.model), static.structure, response), case)
    return with_contact(context, replace(static.model.contact, stops=stops))


def _leaning(stops: Stops, structure: Structure, response: Response) -> Ints:
    closed = stops.sides(structure, response)
    return np.where(closed, closed, stops.approached(structure, response))


def _warn_of_held(context: Context, name: str, fact: str) -> None:
    message = (
        f"{fact}, and this analysis does not change that; check it with all the loads in one combination"
    )
    context.warn(context.about(name)(message))
