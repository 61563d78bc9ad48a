"""Unit names, and their sizes in a deck's own units."""

import math
from typing import NamedTuple

from framecli.deck.units import dimensions as dim
from framecli.deck.units.dimensions import Dimension
from framecli.immutable import record

STANDARD_GRAVITY = 9.80665
_INCH, _FOOT, _POUND_MASS = 0.0254, 0.3048, 0.45359237
_POUND = _POUND_MASS * STANDARD_GRAVITY


class NumberError(ValueError):
    """Text that is not a usable number. The caller knows where it stands."""


class Unit(NamedTuple):
    """A unit of measurement: its size and its dimension."""

    size: float  # in newtons, metres, seconds, kelvins and radians
    dimension: Dimension

    def times(self, other: "Unit", power: float = 1) -> "Unit":
        return Unit(self.size * other.size**power, self.dimension.times(other.dimension, power))


_SIZES: dict[Dimension, dict[str, float]] = {
    dim.FORCE: {
        **{"N": 1, "daN": 10, "kN": 1e3, "MN": 1e6, "GN": 1e9},
        **{"kgf": STANDARD_GRAVITY, "tf": 1e3 * STANDARD_GRAVITY, "tonf": 1e3 * STANDARD_GRAVITY},
        **dict.fromkeys(("lbf", "lb", "lbs"), _POUND),
        **dict.fromkeys(("kip", "kips"), 1e3 * _POUND),
    },
    dim.LENGTH: {
        **{"m": 1, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "km": 1e3},
        **{"in": _INCH, "inch": _INCH, "ft": _FOOT, "yd": 3 * _FOOT},
    },
    dim.STRESS: {
        **{"Pa": 1, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "bar": 1e5},
        **{"psi": _POUND / _INCH**2, "ksi": 1e3 * _POUND / _INCH**2},
        **{"psf": _POUND / _FOOT**2, "ksf": 1e3 * _POUND / _FOOT**2},
    },
    dim.FORCE_PER_LENGTH: {"plf": _POUND / _FOOT, "klf": 1e3 * _POUND / _FOOT},
    dim.UNIT_WEIGHT: {"pcf": _POUND / _FOOT**3, "kcf": 1e3 * _POUND / _FOOT**3, "pci": _POUND / _INCH**3},
    # No gram: `0.3 g` is as likely to mean gravity.
    dim.MASS: {"kg": 1, "t": 1e3, "tonne": 1e3, "lbm": _POUND_MASS, "slug": _POUND / _FOOT},
    dim.TIME: {"s": 1, "sec": 1, "ms": 1e-3},
    dim.FREQUENCY: {"Hz": 1},
    dim.TEMPERATURE: dict.fromkeys(("C", "°C", "degC", "K"), 1.0) | dict.fromkeys(("F", "°F", "degF"), 5 / 9),
    dim.ROTATION: {"rad": 1, "mrad": 1e-3} | dict.fromkeys(("deg", "°", "degrees"), math.pi / 180),
}
UNITS = {name: Unit(size, dimension) for dimension, sizes in _SIZES.items() for name, size in sizes.items()}
_BY_LOWER_CASE = {name.lower(): name for name in UNITS}
# In these, and in single letters, the case of a letter tells one unit from another.
_OTHER_UNITS = ("mN", "mn", "Mn", "mPa", "Mm", "Ms", "MS")


def unit_names(dimension: Dimension) -> list[str]:
    return list(_SIZES[dimension])


def spelling(name: str, any_case: bool = False) -> str | None:
    """The proper spelling of a unit: `KN` is `kN`."""
    if name in UNITS:
        return name
    if name in _OTHER_UNITS or (len(name) == 1 and not any_case):
        return None
    return _BY_LOWER_CASE.get(name.lower())


def find_units(word: str) -> list[Unit]:
    """The unit that a word names, or the two that it runs together (`kNm`); else nothing."""
    if name := spelling(word):
        return [UNITS[name]]
    for cut in range(1, min(len(word), 5)):
        first, second = spelling(word[:cut]), spelling(word[cut:])
        if first in _SIZES[dim.FORCE] and second in (*_SIZES[dim.LENGTH], "s"):
            return [UNITS[first], UNITS[second]]
    return []


@record
class UnitSystem:
    """The units of a deck's bare numbers. Time is in seconds."""

    force: str
    length: str
    temperature: str | None = None

    def size_of(self, unit: Unit) -> float:
        degree = UNITS[self.temperature].size if self.temperature else 1.0
        force, length, _, temperature, _ = unit.dimension
        base = UNITS[self.force].size ** force * UNITS[self.length].size ** length * degree**temperature
        return unit.size / base

    @property
    def gravity(self) -> float:
        return STANDARD_GRAVITY / UNITS[self.length].size

    def knows_degree(self, unit: Unit) -> bool:
        """Whether the deck's degree is known. Undeclared, it is Celsius only where all else is metric."""
        return bool(self.temperature) or (unit.size == 1 and self.length.endswith("m"))
