"""Plausibility warnings: values that are most likely in the wrong units, and loads that look forgotten."""

import math
import re

import numpy as np

from framecli.builder.context import DeckContext
from framecli.builder.items import Item, Values
from framecli.builder.scalars import quantity_of, text_of
from framecli.deck.tree import Seq
from framecli.deck.units.names import STANDARD_GRAVITY, UNITS, UnitSystem
from framecli.deck.wording import quoted
from framecli.errors import listing
from framecli.model.sections.section import Section

_DENSEST = 25_000  # kg/m3: more than any metal
_STIFFEST = 1_500  # GPa: more than diamond
_RIGID_MODULUS = 5e11  # no structural material has a larger E even in Pa, so this one is meant to be rigid
_GRAVITIES = [STANDARD_GRAVITY / UNITS[length].size for length in ("m", "cm", "mm", "ft", "in")]
_TOO_DEEP = 3  # times the longest member
_DEEPEST = 25  # m: more than any wall or girder
_SPARSEST = 0.005  # A / depth^2: less than any real section, so the I is meant to be rigid
_NEAR_GRAVITY = 0.005  # relative: takes in 9.8 and 9.81, but not a factor of 10

_SOFTEST = 0.25  # MPa: less than rubber or the softest clay
# From here to _SOFT a modulus may be a soil's, a rubber's or a plastic's, so it takes a further sign.
_SOFT = 1_000  # MPa
_SOFT_FOR_STEEL = 5_000  # MPa: takes in 210 kN/cm2 and 29000 kip/ft2
_HEAVIEST_SOIL = 2_300  # kg/m3: concrete and metals weigh more
_STEEL_MODULI = ((190, 215), (190e3, 215e3))  # in GPa and in MPa
_STEEL_KSI = (28e3, 30e3)
_CONCRETE_MODULI = ((25, 45), (25e3, 45e3))  # in GPa and in MPa
_CONCRETE_POISSON = 0.25  # a soil, whose modulus in kPa may be such a number, has a greater ratio
_STIFF_NAME = re.compile(r"steel|concrete|timber|wood|glulam|alumin|^[sc]\d\d", re.IGNORECASE)
_SOFT_NAME = re.compile(r"soil|sand|clay|gravel|rock|fill|ground|peat|rubber|elastomer|foam", re.IGNORECASE)
_RUBBERY = 0.4  # Poisson's ratio
_LEAST_YIELD_STRAIN, _WEAK = 2e-5, 5  # fy / E, and fy in MPa: under both, even masonry in tension is stronger
_STRONGEST = 10_000  # MPa: more than any fibre
_STRONGEST_STEEL, _STEEL_GRADES = 2_200, (200, 1_000)  # MPa
_SAME_STRENGTH = 1e-9  # relative: the rounding of units
# m/s2. Codes waive seismic design under about 0.04 g on the ground, which is 0.1 g at a spectrum's peak.
_WEAKEST_RECORD, _WEAKEST_SPECTRUM = 0.4, 1.0


def warn_of_material(context: DeckContext, values: Values, young: float) -> None:
    """Warns of stated values that seem to be in other units. `young` is E, whether stated or a grade's."""
    units = context.numbers.units
    if units is None or not context.units_known:
        return
    force, length = units.force, units.length
    modulus = young / units.size_of(UNITS["GPa"])
    has_bare_modulus = "E" in values and _is_bare(context, values.at("E"))
    if has_bare_modulus and modulus > _STIFFEST and young <= _RIGID_MODULUS:
        found = f"this is {modulus:.6g} GPa, stiffer than any material"
        _ask_for_unit(context, values, "E", found, f"{force}/{length}2", "210 GPa")
    kilograms = units.size_of(UNITS["kg"].times(UNITS["m"], -3))
    density = values.get("density", 0.0) / kilograms
    weighed = values.get("unit_weight", 0.0) / units.gravity / kilograms
    if has_bare_modulus and _looks_too_soft(values, units, density or weighed):
        found = f"this is only {1000 * modulus:.4g} MPa, far softer than steel, concrete or timber"
        _ask_for_unit(context, values, "E", found, f"{force}/{length}2", "210 GPa")
    for key in ("fy", "fu"):
        if (
            key in values
            and (found := _odd_strength(values[key], young, units))
            and _is_bare(context, values.at(key))
        ):
            _ask_for_unit(context, values, key, found, f"{force}/{length}2", "355 MPa")
    if density > _DENSEST:
        found = f"this is {density:.4g} kg/m3, denser than any metal"
        _ask_for_unit(context, values, "density", found, f"{force} s^2/{length}^4", "7850 kg/m3")
    elif weighed > _DENSEST and _is_bare(context, values.at("unit_weight")):
        found = f"this is the weight of {weighed:.4g} kg/m3, denser than any metal"
        _ask_for_unit(context, values, "unit_weight", found, f"{force}/{length}3", "77 kN/m3")


def warn_of_strengths(context: DeckContext, values: Values, fy: float | None, fu: float | None) -> None:
    """Warns of a yield stress above the tensile strength. Either may be the grade's, and not stated."""
    if not (fy and fu) or fy <= fu * (1 + _SAME_STRENGTH):
        return
    if "fu" not in values:
        message = (
            f"this is above the tensile strength of {values['grade'].name}; state `fu` too, or another grade"
        )
        context.warn(values.at("fy"), message)
    else:
        source = "`fy`" if "fy" in values else f"the yield stress of {values['grade'].name}"
        context.warn(values.at("fu"), f"this is below {source}, though a material yields before it breaks")


def _looks_too_soft(values: Values, units: UnitSystem, density: float) -> bool:
    """Whether E is too small for what the rest says the material is. `density` is in kg/m3; 0 if unknown."""
    number, name = values["E"], values.item.key
    modulus = number / units.size_of(UNITS["MPa"])
    if _SOFT_NAME.search(name) or values.get("nu", 0.0) > _RUBBERY:
        return False
    if modulus < _SOFTEST or (modulus < _SOFT and (density > _HEAVIEST_SOIL or _STIFF_NAME.search(name))):
        return True
    moduli: tuple[tuple[float, float], ...] = (
        (*_STEEL_MODULI, _STEEL_KSI) if units.length in ("ft", "in") else _STEEL_MODULI
    )
    is_light = 0 < density <= _HEAVIEST_SOIL
    if modulus < _SOFT and "fy" not in values and values.get("nu", 0.0) <= _CONCRETE_POISSON:
        moduli += _CONCRETE_MODULI
    return modulus < _SOFT_FOR_STEEL and not is_light and any(low <= number <= high for low, high in moduli)


def _odd_strength(number: float, young: float, units: UnitSystem) -> str:
    """What is wrong with fy or fu, if anything."""
    strength, strain = number / units.size_of(UNITS["MPa"]), number / young
    if strength < _WEAK and strain < _LEAST_YIELD_STRAIN:
        return f"this is only {strength:.4g} MPa, which a strain of {strain:.2g} would reach"
    if strength > (_STRONGEST_STEEL if _STEEL_GRADES[0] <= number <= _STEEL_GRADES[1] else _STRONGEST):
        return f"this is {strength:.6g} MPa, stronger than any steel"
    return ""


def _is_bare(context: DeckContext, number: Item) -> bool:
    return quantity_of(context, text_of(number, "a number")).dimension is None


def _ask_for_unit(
    context: DeckContext, values: Values, key: str, found: str, unit: str, example: str
) -> None:
    context.warn(values.at(key), f"{found}; a bare {key} is in {unit}, so give its unit, as in {example}")


def warn_of_gravity(context: DeckContext, item: Item, factor: float) -> None:
    """Warns of a self-weight factor that is g. Without `units` that may be meant, to give a weight."""
    if context.units and any(math.isclose(abs(factor), g, rel_tol=_NEAR_GRAVITY) for g in _GRAVITIES):
        context.warn(item, "this is a factor on the weight, not gravity; 1 is the weight itself")


def warn_of_weak_motion(context: DeckContext, item: Item, peak: float, is_spectrum: bool) -> None:
    """Warns of bare accelerations whose `peak` is too weak for an earthquake, as if in g."""
    if not context.units:
        return
    length = context.units.length
    metric = peak * UNITS[length].size
    if not 0 < metric <= (_WEAKEST_SPECTRUM if is_spectrum else _WEAKEST_RECORD):
        return
    if isinstance(item.node, Seq) and not all(_is_bare(context, row.child(1)) for row in item.each()):
        return
    context.warn(
        item,
        f"bare accelerations are in {length}/s2, so the peak of {peak:.4g} is only "
        f"{metric / STANDARD_GRAVITY:.2g} g; add `unit: g` if they are in g, or else `unit: {length}/s2`",
    )


def warn_of_unused_cases(context: DeckContext) -> None:
    """Warns of load cases that the deck's combinations leave out, and that nothing else uses."""
    unused = [name for name in context.loads.cases if name not in context.used_cases]
    if unused and (context.loads.combinations or context.loads.actions):
        home = "an action" if context.loads.actions else "one"
        others = f", nor {'is' if len(unused) == 2 else 'are'} {listing(map(quoted, unused[1:]))}"
        context.warn(
            context.entry("load_cases", unused[0], "load case"),
            f"it is in none of the combinations{others * (len(unused) > 1)}, so they lack its loads; add it "
            f"to {home}, or to an envelope if it is meant to stand alone",
        )


def warn_of_deep_sections(context: DeckContext) -> None:
    """Warns of sections far deeper than their members are long.

    A finely cut beam or a stub is deeper than long too, so the depth must also be absurd in itself.
    """
    if context.units is None:
        return
    unit = context.units.length
    extent = np.linalg.norm(np.ptp(context.nodes.xyz, axis=0))
    absurd = min(float(extent), _DEEPEST / UNITS[unit].size)
    depths = {section.name: _depth(section) for section in context.sections.made}
    if max(depths.values(), default=0.0) <= absurd:
        return
    for name, length in _longest_members(context).items():
        if length and depths[name] > max(absurd, _TOO_DEEP * length):
            context.warn(
                context.entry("sections", name, "section"),
                f"it is about {depths[name]:.3g} {unit} deep, but its longest member is {length:.3g} {unit} "
                f"long; check the units, since bare numbers are in {unit}",
            )


def _depth(section: Section) -> float:
    """A section's depth: its shape's, or that of the rectangle with its radius of gyration; 0 if unknown."""
    sizes = section.shape.dimensions if section.shape else {}
    if depth := sizes.get("h") or sizes.get("d"):
        return depth
    if section.shape and section.shape.polygon:
        return float(np.ptp(section.shape.polygon.rings[0], axis=0).max())
    area, inertia = section.properties.A, max(section.properties.Iz, section.properties.Iy)
    depth = math.sqrt(12 * inertia / area) if area else 0.0
    return depth if area >= _SPARSEST * depth**2 else 0.0


def _longest_members(context: DeckContext) -> dict[str, float]:
    """The length of the longest member of each section, by name; 0 for one that no member uses."""
    members, made = context.members, context.sections.made
    lengths = np.zeros(len(made))
    np.maximum.at(lengths, members.section, context.geometry.length)
    for member, segments in members.segments.items():
        used = [index for segment in segments for index in segment.sections]
        np.maximum.at(lengths, used, context.geometry.length[member])
    longest: dict[str, float] = {}
    for section, length in zip(made, lengths.tolist(), strict=True):
        longest[section.name] = max(length, longest.get(section.name, 0.0))
    return longest
