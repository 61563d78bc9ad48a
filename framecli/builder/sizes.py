"""`design.select`: the catalogue sizes that a section may take, and the section in one of them."""

from fnmatch import fnmatchcase

from framecli.builder.context import DeckContext
from framecli.builder.items import Invalid, Item, Reported, Values
from framecli.builder.keys import Key, Named
from framecli.builder.lists import ListOf
from framecli.builder.references import Selection
from framecli.builder.scalars import FreeText, text_of
from framecli.builder.shapes import FINISH, SHAPE_KEYS
from framecli.deck.selection import is_pattern
from framecli.deck.tree import Map
from framecli.deck.wording import keyword, quoted
from framecli.model.design import SizeChoices
from framecli.model.sections import catalogue

_OF_ANY_SIZE = ("material", "modifiers")


class SizeFamily(FreeText):
    """A series such as IPE, part of one such as W14, a pattern or one size; read as it is typed."""

    def read(self, context: DeckContext, item: Item) -> str:
        typed = text_of(item, "a series such as IPE, a pattern or a size")
        if _designations(typed, "hot") or _designations(typed, "cold"):
            return typed
        if sizes := [] if is_pattern(typed) else catalogue.nearest(typed):
            raise Invalid(f"{quoted(typed)} is not in the catalogue; did you mean {' or '.join(sizes)}?")
        raise Invalid(f"{quoted(typed)} matches no size; the series are {', '.join(catalogue.SERIES)}")


SELECT = Key(
    "select", Named("", ListOf(SizeFamily())), "The sizes that `design --size` may choose, by section."
)


def read_select(context: DeckContext, design: Values) -> dict[str, SizeChoices]:
    """Where several entries match a section, the last counts."""
    choices = {}
    for pattern, families in design.get("select", {}).items():
        entry = design.at("select").child(pattern)
        try:
            for index in Selection("section").read(context, Item(pattern)) if families else ():
                name = list(context.names["section"])[index]
                choices[name] = _choices(context.entry("sections", name, "section"), families)
        except Invalid as error:
            context.error(entry, str(error), entry.where_key)
        except Reported:
            pass
    return choices


def survives_sizing(typed: str, size: str) -> bool:
    """Whether a key of a section still holds when that takes a catalogue size."""
    if keyword(typed) == FINISH.name:
        return catalogue.rolled_shape(size, 1.0).finish is not None
    return keyword(typed) in _OF_ANY_SIZE


def resized(section: Item, size: str) -> Item:
    """A section's entry, with a catalogue size in place of its shape or its properties."""
    old = section.map
    new = Map(old.file, old.mark)
    new.add("shape", size, old.mark, old.mark)
    for typed, value in old.items():
        if survives_sizing(typed, size):
            new.add(typed, value, *old.marks[typed])
    return Item(new, section.above, section.key, section.noun)


def _choices(section: Item, families: tuple[str, ...]) -> SizeChoices:
    if not isinstance(section.node, Map):
        raise Reported
    known = (*_OF_ANY_SIZE, FINISH.name, *(key.name for key in SHAPE_KEYS))
    stated = [typed for typed in section.map if keyword(typed) not in known]
    if stated and section.find("shape"):
        key = quoted(stated[0])
        raise Invalid(f"{section.label} states {key} beside its shape, which would not hold for another size")
    item = section.find(FINISH.name)
    finish = keyword(item.node) if item and isinstance(item.node, str) else None
    sizes = dict.fromkeys(size for family in families for size in _designations(family, finish))
    if not sizes:
        raise Invalid(f"none of these sizes is listed with the `finish` of {section.label}")
    return SizeChoices(tuple(sizes), finish)


def _designations(typed: str, finish: str | None) -> list[str]:
    if is_pattern(typed):
        return [name for name in catalogue.designations("", finish) if fnmatchcase(_bare(name), _bare(typed))]
    if catalogue.is_listed(typed):
        return [str(catalogue.rolled_shape(typed, 1.0).designation)]
    return catalogue.designations(typed, finish) if typed.strip() else []


def _bare(name: str) -> str:
    return name.upper().replace(" ", "")
