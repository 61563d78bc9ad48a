"""What has let go in one case."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from framecli.errors import listing
from framecli.immutable import immutable
from framecli.model.contact import ContactState, HeldStops
from framecli.model.kinds import FREEDOMS
from framecli.model.model import Model
from framecli.model.results.parts import NAMES_IN_BRIEF, Column, Entries, Listing, Note, ResultPart
from framecli.model.results.quantities import Quantity
from framecli.model.springs import SpringPlace

_TRAVELS: tuple[tuple[str, Quantity, bool], ...] = (
    ("gap", "displacement", False),
    ("angle", "rotation", True),
)


class StopGap(NamedTuple):
    """The free travel that is left in a spring with `only` or a `gap`: 0 where it is closed."""

    place: SpringPlace
    node: int  # at which to show it
    gap: float


@immutable
class CaseContact:
    """The state of contact of a case."""

    state: ContactState
    member_names: Sequence[str] | None  # None if no member can lift
    gaps: Sequence[StopGap] = ()

    @property
    def has_let_go(self) -> bool:
        return self.state.lifts or any(own.gap for own in self.gaps)

    def notes(self) -> Iterator[Note]:
        if self.gaps:
            places = [str(own.place) for own in self.gaps if own.gap]
            yield Note(listing(places, len(places)) or "none", "Open", brief=listing(places, NAMES_IN_BRIEF))

    def listings(self) -> Iterator[ResultPart]:
        if self.member_names is not None:
            yield Entries({"lift_off": []})
            yield self._lift_off(self.member_names)
        if self.gaps:
            yield self._gaps()

    def _lift_off(self, names: Sequence[str]) -> Listing:
        stretches = self.state.members
        columns = [
            Column("member", "name", [names[member] for member in stretches.member], "lift_off.#.member"),
            Column("from", "position", stretches.start, "lift_off.#.from"),
            Column("to", "position", stretches.end, "lift_off.#.to"),
        ]
        return Listing("lift_off", "Stretches that lift off the soil" if len(stretches) else "", [], columns)

    def _gaps(self) -> Listing:
        places = [own.place for own in self.gaps]
        labels = [
            Column("of", "word", [place.block for place in places]),
            Column("name", "name", [place.name for place in places]),
            Column("freedom", "word", [_freedom(place) for place in places]),
        ]
        path = "gaps.{of}.{name}.{freedom}"
        columns = [
            Column("state", "word", ["open" if own.gap else "closed" for own in self.gaps], f"{path}.state")
        ]
        for name, quantity, turns in _TRAVELS:
            present = [(place.freedom >= 3) == turns for place in places]
            values = [own.gap if has else None for own, has in zip(self.gaps, present, strict=True)]
            columns.append(Column(name, quantity, values, f"{path}.gap", np.array(present)))
        shown = [column for column in columns if column.present is None or column.present.any()]
        return Listing(
            "gaps", "", labels, columns, {"Gaps, and the free travel that is left": [*labels, *shown]}
        )


class HeldContact(NamedTuple):
    """What has let go in the state that a linear analysis holds."""

    open: list[str]  # the springs with `only` or a `gap`
    lifted: list[str]  # the stretches of members, and the shells, that have left their soil

    @classmethod
    def of(cls, model: Model) -> "HeldContact | None":
        """What has let go in a model whose contact has been decided; None for any other."""
        if (state := model.contact) is None:
            return None
        sides = state.stops.sides if isinstance(state.stops, HeldStops) else ()
        opened = [str(stop.place) for stop, side in zip(model.stops, sides, strict=False) if not side]
        stretches = zip(state.members.member, state.members.start, state.members.end, strict=True)
        lifted = [f"member {model.members.names[k]} from {a:.6g} to {b:.6g}" for k, a, b in stretches]
        if model.shells and state.shells is not None:
            shells = np.unique(model.shells.mesh.shell[(state.shells > 0).any(axis=1)])
            lifted += [f"shell {model.shells.names[k]}" for k in shells]
        return cls(opened, lifted)

    def described(self) -> Iterator[ResultPart]:
        kinds = (("open at", self.open), ("off the soil in", self.lifted))
        facts = [f"{words} {listing(places, NAMES_IN_BRIEF)}" for words, places in kinds if places]
        rest = "the rest" if facts else "everything"
        yield Note("; ".join([*facts, f"{rest} touches, and works both ways"]), "Contact held")
        yield Entries({"held_contact.open": self.open, "held_contact.lifted": self.lifted})


def _freedom(place: SpringPlace) -> str:
    """A freedom's name, after its end if it is a member's."""
    name = FREEDOMS[place.freedom]
    return f"{'ij'[place.end]}_{name}" if place.block == "members" else name
