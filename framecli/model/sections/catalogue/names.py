"""The name of a size, in the spellings that engineers type."""

import math
import re
from typing import NamedTuple

_NUMBER = re.compile(r"(?:(?:(\d+)[- ])?(\d+)/([1-9]\d*))|(\d*[.,]?\d+)")  # 3-1/2, 3/8, 244.5 or .375
_SEPARATORS = re.compile(r"[\s_\-X×*]")
_OTHER_LETTERS = {"UKB": "UB", "UKC": "UC", "UNP": "UPN"} | dict.fromkeys(("LNP", "RSA", "EA", "UA"), "L")
_OTHER_LETTERS |= {"U": "UPN", "IPBL": "HEA", "IPB": "HEB", "IPBV": "HEM"}  # those of DIN 1025 and 1026
_LONGEST_LEG_IN_INCHES = 15  # AISC's angles reach 12 inches, and EN 10056's start at 20 mm


class SizeName(NamedTuple):
    """A name taken apart, so that `HE 200 A` is `hea200`, and `457x191x67 UB` is `UB 457x191x67`."""

    series: str
    numbers: tuple[float, ...]


def parsed(name: str) -> SizeName:
    letters = _SEPARATORS.sub("", _NUMBER.sub("", name.upper()))
    series = _OTHER_LETTERS.get(letters, letters)
    numbers = tuple(_value(*groups) for groups in _NUMBER.findall(name))
    if series in ("SHS", "L") and len(numbers) == 2:
        numbers = (numbers[0], *numbers)
    if series in ("UB", "UC") and len(numbers) == 3:  # tables give the mass that the name rounds, as 67.1
        numbers = (*numbers[:2], round(numbers[2], 0))
    if series == "RHS" and len(numbers) == 3 and numbers[0] == numbers[1]:
        series = "SHS"
    elif series == "HSS" and len(numbers) == 2 or series == "ROUNDHSS":
        series = "round HSS"
    elif series == "L" and numbers and numbers[0] < _LONGEST_LEG_IN_INCHES or series == "AISCL":
        series = "AISC L"
    return SizeName(series, numbers)


def _value(whole: str, numerator: str, denominator: str, decimal: str) -> float:
    """A number to three decimals, with halves rounded up, as AISC writes 5/16 as 0.313."""
    if decimal:
        value = float(decimal.replace(",", "."))
    else:
        value = float(whole or 0) + float(numerator) / float(denominator)
    return (1000 * value + 0.5) // 1 / 1000 if math.isfinite(value) else math.inf
