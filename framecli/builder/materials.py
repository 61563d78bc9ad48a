"""The `materials` block."""

from framecli.builder.context import DeckContext
from framecli.builder.grades import GradeName, graded_values
from framecli.builder.items import Item
from framecli.builder.keys import Key, KeyMap, Named
from framecli.builder.plausibility import warn_of_material, warn_of_strengths
from framecli.builder.scalars import Number
from framecli.deck.units import dimensions as dim
from framecli.model.sections.section import Material

_MATERIAL = KeyMap(
    Key("E", Number(dim.STRESS, "positive"), "Young's modulus; needed unless there is a grade."),
    Key("grade", GradeName(), "A grade such as S355, A992 or C30/37, which gives what is not stated."),
    Key("G", Number(dim.STRESS, "positive"), "Shear modulus."),
    Key("nu", Number(), "Poisson's ratio, which gives G.", aliases=("ν",)),
    Key("density", Number(dim.DENSITY, "non-negative"), "Mass per volume."),
    Key("unit_weight", Number(dim.UNIT_WEIGHT, "non-negative"), "Weight per volume."),
    Key("alpha", Number(dim.EXPANSION), "Coefficient of thermal expansion.", aliases=("α",)),
    Key("fy", Number(dim.STRESS, "positive"), "Yield stress."),
    Key("fu", Number(dim.STRESS, "positive"), "Tensile strength."),
    either=("E", "grade"),
    advice={
        **dict.fromkeys(("v", "poisson"), "Poisson's ratio is 'nu'"),
        **dict.fromkeys(("rho", "gamma", "weight"), "write 'density' (a mass) or 'unit_weight' (a force)"),
    },
)
MATERIALS = Key("materials", Named("material", _MATERIAL), "Elastic materials, by name.")


def read_materials(context: DeckContext, item: Item) -> None:
    entries = context.entries(MATERIALS, item)
    context.materials = [context.attempt(entry, _material, context, entry) for entry in entries]


def _material(context: DeckContext, item: Item) -> Material:
    values = _MATERIAL.read(context, item)
    units = context.numbers.units
    fields = graded_values(values, units) if units and "grade" in values else dict(values)
    modulus, shear, nu = fields["E"], fields.get("G"), fields.get("nu")
    if nu is not None and not -1 < nu <= 0.5:
        raise context.refuse(values.at("nu"), f"must be above -1 and at most 0.5, but is {nu:g}")
    if nu is not None and shear is None:
        fields["G"] = modulus / (2 * (1 + nu))
    elif nu is None and shear is not None and modulus <= 3 * shear:
        fields["nu"] = modulus / (2 * shear) - 1
    known = len(context.warnings)
    warn_of_material(context, values, modulus)
    if len(context.warnings) == known:  # a unit in doubt would explain it
        warn_of_strengths(context, values, fields.get("fy"), fields.get("fu"))
    if units and "unit_weight" in fields:
        fields.setdefault("density", fields["unit_weight"] / units.gravity)
    elif units and "density" in fields:
        fields["unit_weight"] = fields["density"] * units.gravity
    return Material(item.key, **fields)
