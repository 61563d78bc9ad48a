"""Users' text, made safe to show and measured as a terminal draws it."""

import re
import unicodedata

# Controls, surrogates, unassigned code points, and line and paragraph separators.
_UNSAFE_CATEGORIES = frozenset({"Cc", "Cs", "Cn", "Zl", "Zp"})
# These reorder the text after them, numbers included. Other format characters are part of spelling.
_DIRECTION_MARKS = frozenset(
    map(chr, (0x061C, 0x200E, 0x200F, *range(0x202A, 0x202F), *range(0x2066, 0x206A)))
)
# The apostrophe is among them so that `=A` and `'=A` remain two names.
_FORMULA_STARTS = ("=", "+", "-", "@", "'")
_CODE = re.compile(r"(?<![\w`])`([^`\s](?:[^`]*[^`\s])?)`(?![\w`])")


def printable(text: str) -> str:
    """The text on one line, with control characters written as escapes."""
    return text if text.isprintable() else "".join(map(_escaped, text))


def _escaped(character: str) -> str:
    unsafe = unicodedata.category(character) in _UNSAFE_CATEGORIES or character in _DIRECTION_MARKS
    return character.encode("unicode_escape").decode() if unsafe else character


def inert(text: str) -> str:
    """The text on one line, and marked as text where a spreadsheet would run it as a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def split_at_code(text: str) -> list[str]:
    """A message in pieces, of which every second stood between backticks, as keys and commands do."""
    return _CODE.split(text)


def width(text: str) -> int:
    """How many terminal cells printable text fills."""
    return len(text) if text.isascii() else sum(map(_cells, text))


def _cells(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1
