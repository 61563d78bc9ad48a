"""Choosing by name or pattern, for the command line's options and the Python API alike."""

from collections.abc import Container, Iterable, Sequence
from fnmatch import fnmatchcase

from framecli.deck.wording import quoted, suggestion
from framecli.errors import DeckError, Location


def matches(
    noun: str, typed: Sequence[str], names: Sequence[str], where: Location, option: str = ""
) -> frozenset[str] | None:
    """The names that the typed names and patterns choose; None if nothing was typed.

    An exact name wins over a pattern. One that matches nothing is an error of `option`, by default `--noun`.
    """
    if not typed:
        return None
    known = set(names)
    chosen: set[str] = set()
    for pattern in split_names(typed, known):
        found = [pattern] if pattern in known else [name for name in names if fnmatchcase(name, pattern)]
        if not found:
            hint = suggestion(pattern, names, 20) if names else "; the deck has none"
            raise DeckError(f"{option or f'--{noun}'} {quoted(pattern)} matches no {noun}{hint}", where)
        chosen.update(found)
    return frozenset(chosen)


def split_names(typed: Sequence[str], known: Container[str]) -> Iterable[str]:
    """The names in lists with commas. A known name that holds a comma stays whole."""
    for text in typed:
        yield from [text] if text in known else (part.strip() for part in text.split(","))


def is_pattern(text: str) -> bool:
    """Whether a text has any of the wildcards that make it stand for several names."""
    return any(sign in text for sign in "*?[")
