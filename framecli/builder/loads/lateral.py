"""Equivalent lateral forces."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from framecli.builder.context import DeckContext
from framecli.builder.directions import GroundDirection
from framecli.builder.items import Values
from framecli.builder.keys import Key
from framecli.builder.loads.entries import LoadKind, ReadLoad
from framecli.builder.scalars import FreeText, Number, Share
from framecli.builder.seismic_codes import CodeSpectrum, check_eccentricity, require_gravity
from framecli.deck.units import dimensions as dim
from framecli.deck.wording import quoted
from framecli.errors import listing
from framecli.model.directions import direction_text
from framecli.model.model import Model
from framecli.model.seismic.lateral_forces import LateralForces

if TYPE_CHECKING:
    from framecli.model.analyses.modal import Modal


def _check(context: DeckContext, values: Values) -> None:
    if context.type.axisymmetric or values["lateral_forces"][context.type.up]:
        raise context.refuse(values.at("lateral_forces"), "they need a level direction in which to sway")
    if "spectrum" not in values:
        raise context.refuse(values.item, "'spectrum' is missing")
    check_eccentricity(context, values)


def _collect(context: DeckContext, entries: list[ReadLoad]) -> tuple[LateralForces, ...]:
    """None yet: they depend on the modal analyses, which are read later."""
    context.lateral_cases = tuple(entry.case for entry in entries)
    context.last_steps.append(partial(_with_lateral_forces, context, entries))
    return ()


def _with_lateral_forces(context: DeckContext, entries: list[ReadLoad], model: Model) -> Model:
    loads = [context.attempt(entry.values.item, _load, context, entry) for entry in entries]
    context.raise_errors()
    return replace(model, loads=replace(model.loads, lateral_forces=tuple(filter(None, loads))))


def _load(context: DeckContext, entry: ReadLoad) -> LateralForces:
    values, units = entry.values, context.numbers.units
    name, modal = _modal(context, values)
    if modal:
        _refuse_circle(context, entry, modal)
    gravity = modal.mass.gravity if modal else units.gravity if units else None
    return LateralForces(
        entry.case,
        values["lateral_forces"],
        direction_text(values["lateral_forces"]),
        values["spectrum"],
        name,
        values.get("period"),
        values.get("eccentricity", 0.0),
        require_gravity(context, values.at("spectrum"), gravity),
    )


def _modal(context: DeckContext, values: Values) -> "tuple[str | None, Modal | None]":
    from framecli.model.analyses.modal import Modal

    modals = {name: own for name, own in context.analyses.items() if isinstance(own, Modal)}
    name = values.get("modal", next(iter(modals)) if len(modals) == 1 else None)
    if name in modals:
        return name, modals[name]
    if name is not None:
        raise context.refuse(values.at("modal"), f"there is no modal analysis {quoted(name)}")
    if modals:
        raise context.refuse(values.item, f"'modal' is missing; name one of {listing(modals)}")
    if "period" not in values:
        raise context.refuse(values.item, "give a `period`, or add an analysis of type modal to find it")
    if context.loads.self_weight.any() or len(context.loads.cases) > 1:
        advice = "add an analysis of type modal with `mass_from`, or with `mass_from: []` if none should"
        context.warn(values.item, f"no load counts as mass in these forces; {advice}")
    return None, None


def _refuse_circle(context: DeckContext, entry: ReadLoad, modal: "Modal") -> None:
    preload = getattr(context.analyses.get(modal.preload or ""), "case", modal.preload)
    names = tuple(name for name in (*modal.mass.cases, preload) if name in context.loads.names)
    if context.loads.factors(names)[entry.case].any():
        message = "these forces come from the modes, so their case cannot be in `mass_from` or `preload`"
        raise context.refuse(entry.values.item, message)


LATERAL_FORCES = LoadKind(
    "lateral_forces",
    None,
    (
        Key(
            "lateral_forces",
            GroundDirection(),
            "A code's equivalent lateral forces along x, -x, y or a vector.",
        ),
    ),
    _collect,
    settings=(
        Key("spectrum", CodeSpectrum(), "The code and its values."),
        Key("modal", FreeText(), "The modal analysis with the masses and period; by default the only one."),
        Key("period", Number(dim.TIME, "positive"), "The fundamental period, in place of that of the modes."),
        Key("eccentricity", Share(), "The accidental eccentricity, as a share of each floor's width."),
    ),
    check=_check,
)
