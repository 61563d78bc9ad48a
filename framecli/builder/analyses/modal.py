"""`type: modal`, and the keys that say what has mass."""

from collections import Counter

import numpy as np

from framecli.builder.context import Context
from framecli.builder.items import NULLS, Invalid, Item, Reported, Values
from framecli.builder.keys import Key, Kind, Named
from framecli.builder.lists import ListOf, read_all
from framecli.builder.references import Name
from framecli.builder.requirements import sections_of
from framecli.builder.scalars import Flag, Integer, Number, Word, text_of
from framecli.deck import dimensions as dim
from framecli.deck.tree import Map
from framecli.deck.wording import quoted
from framecli.errors import listing
from framecli.model.analyses.modal import MassSource, Modal
from framecli.model.analyses.second_order import SecondOrder
from framecli.model.sections.section import Material

MOST_MODES = 2000
DEFAULT_MODES = 6


class CaseName(Name):
    """A load case or a combination; read as its name."""

    def __init__(self) -> None:
        super().__init__("case")

    def read(self, context: Context, item: Item) -> str:  # type: ignore[override]
        super().read(context, item)
        return str(item.node)


class Preload(CaseName):
    """A case, or a second-order analysis further up."""

    def read(self, context: Context, item: Item) -> str:  # type: ignore[override]
        name = text_of(item, "the name of a case, or of a second-order analysis")
        if name in context.names.get("case", ()) or name not in context.names.get("analysis", ()):
            return super().read(context, item)
        if not isinstance(context.analyses.get(name), SecondOrder):
            raise Invalid(f"{quoted(name)} is neither a case nor a second-order analysis above this one")
        return name


class Shares(Kind):
    """Cases, each with its share. A name or a list of names stands for shares of 1."""

    mapping = Named("", Number(sign="non-negative"))
    names = ListOf(CaseName(), may_be_empty=True)

    def read(self, context: Context, item: Item) -> dict[str, float]:
        if isinstance(item.node, Map) or item.node in NULLS:
            shares = self.mapping.read(context, item)
            read_all(context, ((CaseName(), Item(name, item, name)) for name in shares))
            if None in shares.values():
                raise Reported
            return shares
        names = self.names.read(context, item)
        for name, count in Counter(names).items():
            if count > 1:
                raise Invalid(f"{quoted(name)} is repeated in the list")
        return dict.fromkeys(names, 1.0)


MASS_KEYS = (
    Key("mass", Word(("consistent", "lumped")), "Mass stays along the members, or goes to their ends."),
    Key("mass_from", Shares(), "Shares of cases whose loads are also mass."),
    Key("member_mass", Flag(), "False leaves out the mass that comes from the materials' density."),
    Key("rotary_inertia", Flag(), "Adds the inertia of the sections as they turn in bending."),
    Key(
        "gravity", Number(dim.ACCELERATION, "positive"), "Turns `mass_from` into mass; standard with `units`."
    ),
)
KEYS = (
    Key("modes", Integer(1, MOST_MODES), f"How many, from the lowest; {DEFAULT_MODES} by default."),
    *MASS_KEYS,
    Key("preload", Preload(), "A case whose axial forces stiffen or soften the structure."),
    Key(
        "slack",
        Flag(),
        "False lets one-way bars work both ways; otherwise `preload` decides which are slack.",
    ),
)


def read(context: Context, values: Values) -> Modal:
    mass, taut = read_mass(context, values), not values.get("slack", True)
    return Modal(values.get("modes", DEFAULT_MODES), mass, values.get("preload"), taut)


def read_mass(context: Context, values: Values) -> MassSource:
    """From the values of MASS_KEYS."""
    units = context.numbers.units
    source = MassSource(
        values.get("mass") == "lumped",
        values.get("member_mass", True),
        values.get("rotary_inertia", False),
        values.get("mass_from", {}),
        values.get("gravity", units.gravity if units else None),
    )
    if source.lumped and source.rotary:
        raise context.refuse(
            values.at("rotary_inertia"), "it needs `mass: consistent`; lumped mass only translates"
        )
    if source.cases and source.gravity is None and context.units_known:
        message = "loads become masses through gravity, so give the deck `units`, or this analysis `gravity`"
        raise context.refuse(values.at("mass_from"), message)
    if not context.errors:
        _check_members(context, values, source)
    return source


def _check_members(context: Context, values: Values, source: MassSource) -> None:
    """Mass that is missing or counted twice shifts every frequency, and nothing else would show it."""
    sections = [
        context.sections.made[k] for k in sections_of(context, np.ones(len(context.members.names), bool))
    ]
    plates = context.panels.plates if context.panels else ()
    materials = [section.material for section in sections] + [plate.material for plate in plates]
    materials *= source.own
    dense = any(material.density for material in materials)
    added = (
        context.members.mass.any() or context.masses is not None or any(plate.added_mass for plate in plates)
    )
    if not (dense or added or source.cases):
        cure = "give the materials a `density`, or add `masses`, a member's `mass` or `mass_from`"
        raise context.refuse(values.item, f"nothing has mass: {cure}{_weight_is_not_mass(materials)}")

    loads = context.loads
    weighed = loads.self_weight @ loads.factors(tuple(source.cases)) @ np.array(list(source.cases.values()))
    lacking = [m for m in materials if m.density is None and (dense or m.unit_weight) and not weighed]
    if lacking:
        names = listing(dict.fromkeys(quoted(material.name) for material in lacking))
        message = f"material {names} has no density, so it adds no mass{_weight_is_not_mass(lacking)}"
        context.warn(values.item, f"{message}; write `density: 0` if that is meant")
    for section in sections if source.own else ():
        if section.material.density and not section.properties.A:
            message = f"section {quoted(section.name)} has no A, which the mass of its members needs"
            raise context.refuse(values.item, message)
    if weighed and dense:
        message = (
            "it holds self weight, so the members' own mass counts twice; `member_mass: false` avoids that"
        )
        context.warn(values.at("mass_from"), message)


def _weight_is_not_mass(materials: list[Material]) -> str:
    weighty = any(material.unit_weight and material.density is None for material in materials)
    return " (`unit_weight` gives mass only where the deck has `units`)" * weighty
