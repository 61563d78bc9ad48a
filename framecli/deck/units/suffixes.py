"""Reading the unit after a number: `kN/m2`, `kN*m`, `kip-ft`, `cm^4`, `/K`."""

import re
from collections.abc import Container
from typing import NamedTuple

from framecli.deck.units import dimensions as dim
from framecli.deck.units.names import UNITS, NumberError, Unit, UnitSystem, find_units
from framecli.deck.wording import did_you_mean, quoted

_FACTOR = re.compile(
    r"(?P<joint>\s*[*/]\s*|[.-]|\s*)(?P<word>°?[^\W\d_]+|°)"
    r"(?:(?P<digit>[1-9])|\s*(?:\*\*|\^)\s*(?P<power>[-+]?[1-9]))?(?![\w(]|\.\d)"
)
_ONE_OVER = re.compile(r"\s+1(?=\s*/)")
_ADVICE = {
    "ton": "tons differ, so write t (1000 kg), tf (its weight) or kip",
    "tons": "tons differ, so write t (1000 kg), tf (its weight) or kip",
    "k": "write kip for 1000 lb",
    "g": "write an acceleration in m/s2 and a mass in kg",
    "if": "a value cannot hold a condition, so choose it from a list parameter, as in X(i)",
}


class Suffix(NamedTuple):
    """The unit written after a number, and where its text ends."""

    unit: Unit
    end: int
    factors: list[tuple[str, Unit]]  # each as typed, with its unit before any power


def read_suffix(text: str, start: int, parameters: Container[str]) -> Suffix | None:
    """The longest run of units from `start`. What follows it, as in `5 kN/m * span`, is arithmetic."""
    unit, end = Unit(1.0, dim.NUMBER), start
    factors: list[tuple[str, Unit]] = []
    at = one.end() if (one := _ONE_OVER.match(text, start)) else start
    while (found := _FACTOR.match(text, at)) and (parts := find_units(found["word"])) and len(factors) < 8:
        joint, typed = found["joint"].strip(), found["word"] + (found["digit"] or "")
        if not _continues(joint, parts[0], factors, typed in parameters):
            break
        sign, power = -1 if joint == "/" else 1, int(found["digit"] or found["power"] or 1)
        for index, part in enumerate(parts, 1):
            unit = unit.times(part, sign * (power if index == len(parts) else 1))
            factors.append((typed, part))
        at = end = found.end()
    return Suffix(unit, end, factors) if factors else None


def _continues(joint: str, unit: Unit, before: list[tuple[str, Unit]], is_parameter: bool) -> bool:
    if not before:
        return not joint or (joint == "/" and unit.dimension == dim.TEMPERATURE and not is_parameter)
    if joint == "-":
        return {before[-1][1].dimension, unit.dimension} == {dim.FORCE, dim.LENGTH}
    return True


def size_in(suffix: Suffix, system: UnitSystem | None) -> float:
    if all(part.dimension == dim.ROTATION for _, part in suffix.factors):
        return suffix.unit.size
    if system is None:
        raise NumberError(
            "a unit needs the deck's own units to convert to: add a line like `units: {force: kN, length: m}`"
        )
    for typed, part in suffix.factors:
        if part.dimension == dim.TEMPERATURE and not system.knows_degree(part):
            raise NumberError(f"to use {quoted(typed)}, add `temperature: C` or `temperature: F` to `units`")
    return system.size_of(suffix.unit)


def unknown_unit(word: str, parameters: Container[str]) -> NumberError:
    if word in parameters or word == "pi":
        return NumberError(f"a * is missing before {quoted(word)}")
    advice = f"; {_ADVICE[word]}" if word in _ADVICE else did_you_mean(word.rstrip("0123456789"), UNITS)
    return NumberError(f"{quoted(word)} is not a known unit{advice}")
