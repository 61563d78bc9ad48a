"""Pieces of messages about what the user typed."""

import unicodedata
from collections.abc import Collection, Sequence
from itertools import islice

from framecli.errors import listing

TOO_MANY_ERRORS = "stopped after too many errors"
_LONGEST_QUOTE = 60
_MOST_COMPARED = 2_000


def quoted(text: str) -> str:
    """The text in quotes: on one line, of bounded length, and with no control characters."""
    if len(text) > _LONGEST_QUOTE:
        text = text[:_LONGEST_QUOTE] + "..."
    return f"'{text}'" if text.isprintable() else repr(str(text))


def closest(word: str, known: Collection[str]) -> str | None:
    import difflib

    folded = {name.casefold(): name for name in islice(known, _MOST_COMPARED) if len(name) <= _LONGEST_QUOTE}
    matches = difflib.get_close_matches(word[:_LONGEST_QUOTE].casefold(), folded, n=1)
    return folded[matches[0]] if matches else None


def did_you_mean(word: str, known: Collection[str]) -> str:
    """The end of a message about an unknown word, or nothing if no known one is like it."""
    match = closest(word, known)
    return f"; did you mean {quoted(match)}?" if match else ""


def suggestion(word: str, known: Collection[str], most_listed: int = 8) -> str:
    """The end of a message about an unknown word: the likeliest known one, or else all of a few."""
    if hint := did_you_mean(word, known):
        return hint
    if 0 < len(known) <= most_listed:
        return f"; there {'is' if len(known) == 1 else 'are'} {listing(map(quoted, known), most_listed)}"
    return ""


def are_missing(names: Sequence[str]) -> str:
    return f"{listing(names)} {'is' if len(names) == 1 else 'are'} missing"


def repeated(name: str, first_line: int) -> str:
    return f"{quoted(name)} is repeated; it is first on line {first_line}"


def keyword(text: str) -> str:
    """The form in which keys and keywords are compared: any case or width, and `-` or a space for `_`."""
    text = text if text.isascii() else unicodedata.normalize("NFKC", text)
    return "_".join(text.lower().replace("-", " ").split())


def has_minus(word: str) -> bool:
    return word.lstrip().startswith("-")


def minus_ignored(word: str) -> str:
    return f"the minus sign in {quoted(word)} has no meaning, and is ignored"
