"""The schema of each kind of value.

The builder reads every scalar as text. An editor's YAML does not, so a name may arrive as a number or a
flag, and a number as text with a unit or arithmetic in it.
"""

from functools import singledispatch

from framecli.analyses.registry import KINDS
from framecli.builder import analyses, dynamics, expect, loads, repeat, shapes, supports
from framecli.builder.analyses import harmonic, modal, spectrum, trial
from framecli.builder.context import Kind
from framecli.builder.damping import DampingLaw, DampingRatio
from framecli.builder.deck import DECK
from framecli.builder.directions import GroundDirection
from framecli.builder.functions import SeriesPairs
from framecli.builder.grades import GradeName
from framecli.builder.keys import Key, KeyMap, Named
from framecli.builder.lists import Either, FixedList, ListOf, Vector
from framecli.builder.loads.heights import Height
from framecli.builder.mass_source import MassShares
from framecli.builder.references import CaseName, Freedom, Name, Selection
from framecli.builder.scalars import FLAGS, Angle, Flag, FreeText, Integer, Number, Position, Share, Word
from framecli.builder.schema.maps import PLACEHOLDER, Definitions, Schema, any_case, has_key, keywords
from framecli.builder.seismic_codes import CODE_KEYS, CodeSpectrum
from framecli.builder.springs import DashpotOnFreedom, SpringOnFreedom
from framecli.model.kinds import FREEDOMS
from framecli.model.sections import catalogue
from framecli.model.sections.grades import GRADES

_TEXT = ["string", "number", "boolean", "null"]
_NUMBER = ["number", "string"]
_RESULTS = ("cases", "envelopes", "analyses", "design", "takeoff")
_SIGNS: dict[str, Schema] = {"any": {}, "positive": {"exclusiveMinimum": 0}, "non-negative": {"minimum": 0}}


@singledispatch
def schema_of(kind: Kind, definitions: Definitions) -> Schema:
    raise NotImplementedError(f"{type(kind).__name__} has no schema")


def _any_of(*forms: Schema) -> Schema:
    distinct: list[Schema] = []
    for form in forms:
        distinct += [f for f in (form["anyOf"] if set(form) == {"anyOf"} else [form]) if f not in distinct]
    return {"anyOf": distinct} if len(distinct) > 1 else distinct[0]


def _list(items: Schema, least: int = 0, most: int | None = None) -> Schema:
    bounds = {"minItems": least, "maxItems": most}
    return {"type": "array", "items": items, **{key: bound for key, bound in bounds.items() if bound}}


@schema_of.register
def _text(kind: FreeText | Name | CaseName | dynamics.ModalName, definitions: Definitions) -> Schema:
    return {"type": _TEXT}


@schema_of.register
def _trial_shape(kind: trial.ShapeExpression, definitions: Definitions) -> Schema:
    return {"type": _NUMBER}


@schema_of.register
def _selection(kind: Selection | dynamics.RecordedNodes, definitions: Definitions) -> Schema:
    return _any_of({"type": _TEXT}, _list({"type": _TEXT}, int(isinstance(kind, Selection))))


@schema_of.register
def _word(kind: Word, definitions: Definitions) -> Schema:
    return keywords(kind.choices)


@schema_of.register
def _freedom(kind: Freedom, definitions: Definitions) -> Schema:
    return keywords(FREEDOMS)


@schema_of.register
def _restraint(kind: supports.Restraint, definitions: Definitions) -> Schema:
    return definitions.of(kind.words)


@schema_of.register
def _shape(kind: shapes.ShapeName, definitions: Definitions) -> Schema:
    """A shape's name. A rolled size has many spellings, which are left to the builder."""
    pattern = r"^[A-Za-z][-_ A-Za-z]*\d|^\d.*[A-WYZa-wyz]"
    rolled = {"type": "string", "pattern": pattern, "examples": catalogue.designations()}
    return _any_of(keywords(list(shapes.DIMENSIONS)), rolled)


@schema_of.register
def _grade(kind: GradeName, definitions: Definitions) -> Schema:
    return {"type": "string", "examples": [grade.name for grade in GRADES]}


@schema_of.register
def _flag(kind: Flag, definitions: Definitions) -> Schema:
    digit = {"type": "integer", "minimum": 0, "maximum": 1}
    pattern = f"{any_case(FLAGS)}|{PLACEHOLDER}"
    words = {"type": "string", "pattern": pattern, "patternErrorMessage": "Expected true or false."}
    return _any_of({"type": "boolean"}, words, digit)


@schema_of.register
def _number(kind: Number, definitions: Definitions) -> Schema:
    return {"type": _NUMBER, **_SIGNS[kind.sign]}


@schema_of.register
def _measure(kind: Angle | Position | Height | DampingRatio | Share, definitions: Definitions) -> Schema:
    return {"type": _NUMBER}


@schema_of.register
def _integer(kind: Integer, definitions: Definitions) -> Schema:
    return {"type": ["integer", "string"], "minimum": kind.least, "maximum": kind.most}


@schema_of.register
def _list_of(kind: ListOf, definitions: Definitions) -> Schema:
    entry = definitions.of(kind.kind)
    # A single value needs no brackets. It comes first because an editor explains an error by the first form.
    single = [] if isinstance(kind.kind, FixedList | Vector) else [entry]
    nothing = [{"type": "null"}] if isinstance(kind.kind, loads.LoadEntry) else []
    return _any_of(*single, _list(entry, int(not kind.may_be_empty)), *nothing)


@schema_of.register
def _row(kind: FixedList, definitions: Definitions) -> Schema:
    count, items = len(kind.kinds), [definitions.of(part) for part in kind.kinds]
    return {"title": kind.form, "type": "array", "items": items, "minItems": count, "maxItems": count}


@schema_of.register
def _vector(kind: Vector, definitions: Definitions) -> Schema:
    return _list({"type": _NUMBER}, 2, 3)


@schema_of.register
def _direction(kind: GroundDirection, definitions: Definitions) -> Schema:
    axes = keywords(("x", "y", "z", "-x", "-y", "-z"), ("+x", "+y", "+z", *FREEDOMS[:3]))
    return _any_of(axes, definitions.of(Vector()))


@schema_of.register
def _directions(kind: spectrum.Directions, definitions: Definitions) -> Schema:
    return _any_of(definitions.of(GroundDirection()), definitions.of(spectrum.DIRECTION_LIST))


@schema_of.register
def _pairs(kind: SeriesPairs, definitions: Definitions) -> Schema:
    formulas = [definitions.of(kind.formula)] if kind.formula else []
    return _any_of(_list(_list({"type": _NUMBER}, 2, 2), 1), {"type": "string"}, *formulas)


@schema_of.register
def _code(kind: CodeSpectrum, definitions: Definitions) -> Schema:
    return _any_of(*map(definitions.of, CODE_KEYS.values()))


@schema_of.register
def _mode_count(kind: modal.ModeCount, definitions: Definitions) -> Schema:
    return _any_of(definitions.of(kind.count), definitions.of(kind.until))


@schema_of.register
def _either(kind: Either, definitions: Definitions) -> Schema:
    return _any_of(*(definitions.of(form) for form in (kind.single, kind.sequence, kind.mapping) if form))


@schema_of.register
def _forms(kind: SpringOnFreedom | DashpotOnFreedom | DampingLaw, definitions: Definitions) -> Schema:
    return definitions.of(kind.forms)


@schema_of.register
def _range(kind: harmonic.FrequencyRange, definitions: Definitions) -> Schema:
    return definitions.of(kind.fields)


@schema_of.register
def _fields(kind: KeyMap, definitions: Definitions) -> Schema:
    return definitions.reference(kind)


@schema_of.register
def _named(kind: Named, definitions: Definitions) -> Schema:
    """A map of names, or text that stands for a table or for the name of its file."""
    types = ["object", "string", "null", "array"] if kind.table else ["object", "null", "array"]
    return {"type": types, "additionalProperties": definitions.of(kind.kind), "maxItems": 0}


@schema_of.register
def _shares(kind: MassShares, definitions: Definitions) -> Schema:
    return _any_of(definitions.of(kind.mapping), definitions.of(kind.names))


@schema_of.register
def _expected(kind: expect.ExpectedResults, definitions: Definitions) -> Schema:
    """The `expect` block, in which any part of the results may stand beside the settings."""
    settings = {
        key.name: {"description": key.description, **definitions.of(key.kind)} for key in expect.SETTINGS
    }
    parts = {name: {"description": f"Results, by name, as under `{name}` in the JSON."} for name in _RESULTS}
    return {"type": ["object", "null"], "properties": settings | parts}


@schema_of.register
def _load(kind: loads.LoadEntry, definitions: Definitions) -> Schema:
    """A load, whose target decides its other keys. Until that is typed, the possible targets are offered."""
    selectors = [loads.keys_of(target).keys[0] for target in loads.TARGETS]
    schema = definitions.reference(KeyMap(*selectors, *loads.keys_of(None)), "load")
    for key in selectors:
        keys = definitions.reference(loads.keys_of(key.name), f"{key.name}_load")
        schema = {"if": {"type": "object", **has_key(key)}, "then": keys, "else": schema}
    return {"type": "object", "minProperties": 1, **schema}


@schema_of.register
def _analysis(kind: analyses.AnalysisEntry, definitions: Definitions) -> Schema:
    """An analysis, whose `type` decides its other keys."""
    key = Key("type", Word(tuple(KINDS)), "The kind of analysis.")
    spelled, rules = any_case([key.name]), [has_key(key)]
    for name in KINDS:
        is_type = {"patternProperties": {spelled: {"type": "string", "pattern": any_case([name])}}}
        keys = definitions.reference(analyses.keys_of(name), f"{name}_analysis")
        rules.append({"if": {"type": "object", **is_type, "allOf": [has_key(key)]}, "then": keys})
    types = {"description": key.description, **definitions.of(key.kind)}
    return {"type": "object", "properties": {key.name: types}, "allOf": rules}


@schema_of.register
def _repeat(kind: repeat.RepeatEntries, definitions: Definitions) -> Schema:
    """A `repeat`. An entry may hold just a part of a block of settings, so only named entries are checked."""
    blocks = [key for key in DECK if key.name not in repeat.READ_BEFORE]
    properties: Schema = {
        key.name: {"$ref": f"#/properties/{key.name}"}
        if isinstance(key.kind, Named) or key is repeat.REPEAT
        else {"description": key.description}
        for key in blocks
    }
    values = _any_of({"type": _TEXT}, _list({"type": _TEXT}))
    for key in repeat.CONTROLS:
        form = {"type": _TEXT} if key.name == "if" else {"type": "object", "additionalProperties": values}
        properties[key.name] = {"description": key.description, **form}
    entry = {"type": "object", "properties": properties, "propertyNames": {"pattern": any_case(properties)}}
    return _any_of(_list(entry), entry, {"type": "null"})
