"""The sections before and after sizing."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from framecli.errors import counted
from framecli.model.results.parts import Column, Listing, Note, ResultPart
from framecli.model.results.quantities import Quantity


class SectionState(NamedTuple):
    """A section in one size."""

    size: str  # its designation, or else its shape and dimensions
    utilisation: float  # the greatest of its members'; NaN if any could not be checked
    mass: float | None


class SizeChange(NamedTuple):
    """What sizing did to one section."""

    before: SectionState
    after: SectionState
    choices: int
    passes: bool


class SizingResult(NamedTuple):
    """The changes by section, and the mass of all the members, which needs their densities."""

    changes: Mapping[str, SizeChange]
    mass_before: float | None
    mass_after: float | None

    @property
    def sizes(self) -> dict[str, str]:
        return {name: change.after.size for name, change in self.changes.items()}

    @property
    def failures(self) -> list[str]:
        return [
            f"nothing passes for section {name} among the {counted(change.choices, 'size')} that `select` "
            f"allows; the results are for {change.after.size}"
            for name, change in self.changes.items()
            if not change.passes
        ]

    def described(self) -> Iterator[ResultPart]:
        yield from (Note(failure, "Sizing", "failed") for failure in self.failures)
        quantities: dict[str, Quantity] = {"size": "word", "utilisation": "ratio", "mass": "mass"}
        columns = [
            Column(
                f"{field}_{when}",
                quantity,
                [getattr(getattr(own, when), field) for own in self.changes.values()],
            )
            for field, quantity in quantities.items()
            for when in ("before", "after")
        ]
        yield Listing("sizing", "Sizing", [Column("section", "name", list(self.changes))], columns)
        if self.mass_before is not None:
            masses = {"mass_before": self.mass_before, "mass_after": self.mass_after}
            totals = [Column(name, "mass", mass, name) for name, mass in masses.items()]
            yield Listing("mass", "Mass of all the members", [], totals)
