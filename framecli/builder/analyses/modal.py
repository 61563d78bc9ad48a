"""The keys of a `modal` analysis."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from framecli.builder.analyses.second_order import Preload
from framecli.builder.analyses.trial import TRIAL, read_trial
from framecli.builder.context import DeckContext, Kind
from framecli.builder.directions import GroundDirection
from framecli.builder.items import Invalid, Item, Values
from framecli.builder.keys import Key, KeyMap
from framecli.builder.lists import ListOf
from framecli.builder.mass_source import MASS_KEYS, read_mass
from framecli.builder.scalars import Flag, Integer, Share
from framecli.deck.tree import Map
from framecli.model.analyses.modal import MassTarget, Modal, Sway
from framecli.model.analyses.spectrum import Spectrum
from framecli.model.model import Model

MOST_MODES = 2000
DEFAULT_MODES = 6
_MOST_FOR_A_SHARE = 100


class ModeCount(Kind):
    """A number of modes; or a share of the mass, alone or in a map, which is read as such a map."""

    count = Integer(1, MOST_MODES)
    until = KeyMap(
        Key("share", Share(), "The share of the free mass that the modes must hold.", required=True),
        Key("directions", ListOf(GroundDirection()), "Along these; by default level, and as any spectrum."),
        Key("most", count, f"The most modes to look for; {_MOST_FOR_A_SHARE} by default."),
    )

    def read(self, context: DeckContext, item: Item) -> int | Mapping[str, Any]:
        if isinstance(item.node, Map):
            until = self.until.read(context, item)
        elif isinstance(item.node, str) and item.node.endswith("%"):
            until = Values(item)
            until["share"] = Share().read(context, item)
        else:
            return self.count.read(context, item)
        if not 0 < until["share"] <= 1:
            raise Invalid(f"the share must be over 0 and at most 100%, but is {100 * until['share']:g}%")
        return until


KEYS = (
    Key(
        "modes",
        ModeCount(),
        f"How many ({DEFAULT_MODES} by default), or the share of the mass to reach: 90%.",
    ),
    *MASS_KEYS,
    Key("preload", Preload(), "A case whose axial forces stiffen or soften the structure."),
    Key(
        "slack",
        Flag(),
        "False lets one-way bars work both ways; otherwise `preload` and `sway` decide which are slack.",
    ),
    Key("sway", GroundDirection(), "x, -x, y or a vector: one-way bars are as a push this way leaves them."),
    TRIAL,
)


def read(context: DeckContext, values: Values) -> Modal:
    mass, taut = read_mass(context, values), not values.get("slack", True)
    if taut and "sway" in values:
        raise context.refuse(
            values.at("sway"), "with `slack: false` no bar is slack, so there is none to decide"
        )
    sway = Sway(values["sway"]) if "sway" in values else None
    count, target = values.get("modes", DEFAULT_MODES), None
    if isinstance(until := count, Mapping):
        count = until.get("most", _MOST_FOR_A_SHARE)
        target = MassTarget(until["share"], until.get("directions", ()))
        if not target.directions:
            context.last_steps.append(partial(_with_usual_directions, values.item.key))
    return Modal(
        count,
        mass,
        values.get("preload"),
        taut,
        sway,
        read_trial(context, values),
        target,
    )


def _with_usual_directions(name: str, model: Model) -> Model:
    """Aims a modal analysis along the level axes, and wherever a spectrum that uses it moves the ground."""
    modal = model.analyses[name]
    assert isinstance(modal, Modal)
    assert modal.target
    axes = model.horizontal_axes or [model.type.up]
    directions = [(float(axis == 0), float(axis == 1), float(axis == 2)) for axis in axes]
    for other in model.analyses.values():
        if isinstance(other, Spectrum) and other.modal == name:
            directions += [excitation.direction for excitation in other.excitations]
    target = replace(modal.target, directions=tuple(dict.fromkeys(directions)))
    return replace(model, analyses={**model.analyses, name: replace(modal, target=target)})
