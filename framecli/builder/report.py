"""`report`, and the settings that a report repeats as they were written."""

from framecli.builder.context import DeckContext
from framecli.builder.items import NULLS, Invalid, Item, Reported
from framecli.builder.keys import Key, KeyMap
from framecli.builder.scalars import FreeText, text_of
from framecli.deck.tree import Map, Node, Seq
from framecli.deck.units import dimensions as dim
from framecli.deck.units.names import NumberError, UnitSystem
from framecli.deck.units.suffixes import read_suffix, size_in
from framecli.deck.wording import quoted
from framecli.immutable import record
from framecli.model.report import ReportSettings, ReportUnit

_LONGEST_LIST = 60  # entries; a longer one is a record, which nobody checks by eye


@record
class _ChosenUnit(FreeText):
    """A unit of one dimension, written as it would be after a number."""

    dimension: dim.Dimension
    example: str

    def read(self, context: DeckContext, item: Item) -> ReportUnit:  # type: ignore[override]
        typed = " ".join(text_of(item, f"a unit such as {self.example}").split())
        suffix = read_suffix(typed, 0, ())
        if suffix is None or suffix.end < len(typed):
            raise Invalid(f"{quoted(typed)} is not a known unit; write one such as {self.example}")
        if suffix.unit.dimension != self.dimension:
            found = suffix.unit.dimension.describe()
            raise Invalid(f"{quoted(typed)} measures {found}; write a unit such as {self.example}")
        if not context.units_known:
            raise Reported
        try:
            return ReportUnit(typed, 1 / size_in(suffix, context.numbers.units))
        except NumberError as error:  # the deck has no units, which is said once, of the whole map
            raise context.refuse(item.above or item, str(error)) from None


def _unit(name: str, dimension: dim.Dimension, example: str, what: str) -> Key:
    return Key(name, _ChosenUnit(dimension, example), f"The unit of {what}, such as {example}.")


_UNITS = KeyMap(
    _unit("displacement", dim.LENGTH, "mm", "displacements, deflections and drifts"),
    _unit("rotation", dim.ROTATION, "mrad", "rotations"),
    _unit("force", dim.FORCE, "kN", "forces"),
    _unit("moment", dim.MOMENT, "kN m", "moments, and through them bimoments"),
    _unit("stress", dim.STRESS, "MPa", "stresses, strengths and moduli"),
    _unit("pressure", dim.STRESS, "kPa", "loads and soil pressures per area"),
    _unit("line_force", dim.FORCE_PER_LENGTH, "kN/m", "loads and forces per length"),
    _unit("line_moment", dim.FORCE, "kN m/m", "moments per length"),
    _unit("velocity", dim.LENGTH.times(dim.TIME, -1), "mm/s", "velocities"),
    _unit("acceleration", dim.ACCELERATION, "m/s2", "accelerations"),
    _unit("mass", dim.MASS, "kg", "masses"),
    _unit("section", dim.LENGTH, "mm", "the dimensions and properties of sections"),
    advice=dict.fromkeys(
        ("length", "position"), "positions keep the deck's unit; did you mean 'displacement' or 'section'?"
    ),
)
# The quantities of the results that a key sets, where they are not just the one of its own name.
_QUANTITIES = {"pressure": ("area_pressure",), "line_force": ("line_force", "pressure")}

REPORT = Key(
    "report",
    KeyMap(
        Key("units", _UNITS, "The units that people read. JSON and CSV keep the deck's."),
        Key("project", FreeText(), "The job, for the head of the report."),
        Key("by", FreeText(), "Who prepared the calculation."),
    ),
    "What the text, HTML and Markdown reports and the plots show.",
)


def read_report(context: DeckContext, item: Item) -> None:
    values = None if item.node in NULLS else context.read(REPORT.kind, item)
    if values:
        chosen = values.get("units", {})
        units = {quantity: chosen[key] for key in chosen for quantity in _QUANTITIES.get(key, (key,))}
        if "moment" in units and context.numbers.units:
            units["bimoment"] = _bimoment_unit(units["moment"], context.numbers.units)
        context.report = ReportSettings(values.get("project", ""), values.get("by", ""), units)


def _bimoment_unit(moment: ReportUnit, deck: UnitSystem) -> ReportUnit:
    """The unit of moments with its length squared, as in kN cm2; failing that, times the deck's length."""
    squared = f"{moment.name}2"
    suffix = read_suffix(squared, 0, ())
    if suffix and suffix.end == len(squared) and suffix.unit.dimension == dim.MOMENT.times(dim.LENGTH):
        return ReportUnit(squared, 1 / size_in(suffix, deck))
    return ReportUnit(f"{moment.name} {deck.length}", moment.factor)


def as_written(context: DeckContext, block: str) -> dict[str, str]:
    """Each entry of a block on one line, in the deck's own words."""
    node = context.items[block].node if block in context.items else None
    if not isinstance(node, Map):
        return {}
    return {name: _pairs(entry) if isinstance(entry, Map) else _flow(entry) for name, entry in node.items()}


def _pairs(node: Map) -> str:
    return ", ".join(f"{key}: {_flow(value)}" for key, value in node.items())


def _flow(node: Node) -> str:
    if isinstance(node, Map):
        return f"{{{_pairs(node)}}}"
    if isinstance(node, Seq):
        rest = [f"... ({len(node):,} in all)"] if len(node) > _LONGEST_LIST else []
        return f"[{', '.join([*map(_flow, node[:_LONGEST_LIST]), *rest])}]"
    return "null" if node is None else str(node)
