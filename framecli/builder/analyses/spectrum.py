"""The keys of a `spectrum` analysis."""

from framecli.builder import dynamics
from framecli.builder.analyses.vibration import modal_named
from framecli.builder.context import DeckContext, Kind
from framecli.builder.damping import DampingRatio
from framecli.builder.directions import ANGLE, DIRECTION, GroundDirection, direction_of, is_axis
from framecli.builder.functions import COLUMN, SCALE, UNIT, SeriesPairs, accelerations_of, series_of
from framecli.builder.items import Item, Values
from framecli.builder.keys import Key, KeyMap
from framecli.builder.lists import Either, ListOf
from framecli.builder.scalars import Flag, Share, Word
from framecli.builder.seismic_codes import CodeSpectrum, check_eccentricity, require_gravity
from framecli.deck.tree import Seq
from framecli.deck.units import dimensions as dim
from framecli.errors import listing
from framecli.model.analyses.spectrum import Excitation, Spectrum
from framecli.model.arrays import Floats
from framecli.model.directions import Direction
from framecli.model.seismic.codes import SeismicCode

_PAIRS = SeriesPairs("period", "acceleration", dim.ACCELERATION)
_TABLE = Key(
    "spectrum",
    Either(
        "a list of [period, acceleration], a file, or a map with a `code`", _PAIRS, _PAIRS, CodeSpectrum()
    ),
    "[period, acceleration], a file, or a code and its values.",
)
_ENTRY = KeyMap(DIRECTION, ANGLE, _TABLE, SCALE, UNIT, COLUMN)
DIRECTION_LIST = ListOf(Either("a direction or a map", GroundDirection(), GroundDirection(), _ENTRY))
_RULES = ("cqc", "srss", "abs", "ten_percent")
_ABSOLUTE = ("absolute", "abs_sum", "abssum", "absolute_sum", "sum")


class Directions(Kind):
    """One or more directions of ground motion: [1, 1, 0] is one, and [x, y] is two."""

    def read(self, context: DeckContext, item: Item) -> tuple[object, ...]:
        numbers = isinstance(item.node, Seq) and all(
            isinstance(part, str) and not is_axis(part) for part in item.node
        )
        return (GroundDirection().read(context, item),) if numbers else DIRECTION_LIST.read(context, item)


KEYS = (
    Key("modal", dynamics.ModalName(), "The modal analysis to use; by default the only one."),
    Key("direction", Directions(), "x, y, z or a vector; or a list of several.", ("directions",)),
    ANGLE,
    _TABLE,
    SCALE,
    UNIT,
    COLUMN,
    Key("damping", DampingRatio(), "The ratio that the spectrum is for, which CQC uses; 0.05 by default."),
    Key("combine", Word(_RULES + _ABSOLUTE), "How modes combine; cqc by default.", ("combination",)),
    Key("combine_directions", Word(("srss", "abs", "30%")), "How directions combine; srss by default."),
    Key(
        "slack", Flag(), "False lets one-way bars work both ways; otherwise each sense has its own taut bars."
    ),
    Key("missing_mass", Flag(), "Adds the static response of the mass that the modes leave out."),
    Key("eccentricity", Share(), "The accidental eccentricity, as a share of each floor's width."),
)


def read(context: DeckContext, values: Values) -> Spectrum:
    if (damping := values.get("damping", 0.05)) >= 1:
        raise context.refuse(values.at("damping"), f"must be under 1, but is {damping:g}; 5% is 0.05")
    if "direction" not in values or "angle" in values:
        entries = (direction_of(context, values),)
    else:
        entries = values["direction"]
    scales = [abs(own.get("scale", 1.0)) for own in list[object](entries) if isinstance(own, Values)]
    check_eccentricity(context, values)
    is_table = "spectrum" in values and not isinstance(values["spectrum"], SeismicCode)
    shared = _table(context, values, max(scales, default=1.0)) if is_table else None
    excitations = tuple(_excitation(context, entry, values, shared) for entry in entries)
    rule = values.get("combine", "cqc")
    return Spectrum(
        _modal_name(context, values),
        excitations,
        damping,
        rule if rule in _RULES else "abs",
        values.get("combine_directions", "srss"),
        not values.get("slack", True),
        values.get("missing_mass", False),
        abs(values.get("eccentricity", 0.0)),
    )


def _excitation(
    context: DeckContext,
    entry: Values | tuple[float, float, float],
    outer: Values,
    shared: tuple[Floats, Floats] | None,
) -> Excitation:
    own = entry if isinstance(entry, Values) else Values(outer.item)
    direction = direction_of(context, entry) if isinstance(entry, Values) else entry
    for values in (own, outer):
        for key in ("unit", "column") if "spectrum" not in values else ():
            if key in values:
                raise context.refuse(values.at(key), "this belongs beside the `spectrum` that it describes")
    source = own if "spectrum" in own else outer
    if isinstance(source.get("spectrum"), SeismicCode):
        scale = abs(own.get("scale", 1.0) * outer.get("scale", 1.0))
        gravity = modal_named(context, _modal_name(context, outer)).mass.gravity
        unit = scale * require_gravity(context, source.at("spectrum"), gravity)
        return Excitation.of_code(direction, _component(context, source, direction), unit)
    if "spectrum" in own:
        periods, accelerations = _table(context, own, outer.get("scale", 1.0))
        return Excitation(direction, periods, accelerations * abs(outer.get("scale", 1.0)))
    if shared is None:
        raise context.refuse(own.item, "'spectrum' is missing")
    return Excitation(direction, shared[0], shared[1] * abs(own.get("scale", 1.0)))


def _component(context: DeckContext, values: Values, direction: Direction) -> SeismicCode:
    """A code's horizontal or vertical spectrum, as suits the direction."""
    code, item, upward = values["spectrum"], values.at("spectrum"), abs(direction[context.type.up])
    for key in {"unit", "column"} & values.keys():
        raise context.refuse(values.at(key), "this is for a table; a code's accelerations are in g")
    if not upward:
        return code
    if upward < 1:
        raise context.refuse(
            item, "a code's spectrum is horizontal or vertical, so give those as `directions`"
        )
    if (vertical := code.vertical()) is None:
        advice = "give that direction a table, or add 0.2 SDS times the dead load (12.4.2.2)"
        raise context.refuse(item, f"these values of {code.name} define no vertical spectrum; {advice}")
    return vertical


def _table(context: DeckContext, values: Values, further: float) -> tuple[Floats, Floats]:
    series = series_of(context, values, "spectrum", "period")
    if (least := series.values.min()) < 0:
        raise context.refuse(values.at("spectrum"), f"an acceleration must not be negative, but is {least:g}")
    return series.abscissae, abs(accelerations_of(context, values, "spectrum", series, further))


def _modal_name(context: DeckContext, values: Values) -> str:
    if "modal" in values:
        return values["modal"]
    names = dynamics.modal_analyses(context)
    if len(names) != 1:
        advice = f"name one of {listing(names)}" if names else "add an analysis of type modal for it to use"
        raise context.refuse(values.item, f"'modal' is missing; {advice}")
    return names[0]
