"""The shells' mesh as a result: its size, its estimated error and its singular points."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from framecli.errors import counted, listing
from framecli.immutable import immutable
from framecli.model.arrays import Floats, Ints
from framecli.model.results.parts import Column, Listing, Note, ResultPart
from framecli.model.shell_results import SingularPoint

_DECIMALS = 4  # of an estimate, which is good to its first digit or two


class MeshAccuracy(NamedTuple):
    """The elements of each shell, and its estimated relative errors by the kind of result."""

    shells: Sequence[str]
    elements: Ints
    errors: Mapping[str, Floats]

    @property
    def error(self) -> Floats:
        """The worst of each shell's errors; NaN if nothing was solved to estimate them from."""
        return np.fmax.reduce([np.full(len(self.shells), np.nan), *self.errors.values()])

    def listing(self, detail: bool = False) -> Listing:
        shell = Column("shell", "name", list(self.shells))
        count = Column("elements", "word", self.elements.tolist(), "shells.{shell}.mesh.elements")
        error = Column("error", "ratio", self.error.round(_DECIMALS), "shells.{shell}.mesh.error")
        shown = [Column(kind, "percent", np.round(100 * own, 2)) for kind, own in self.errors.items()]
        printed = {"Mesh, and its estimated errors away from singular points": [shell, count, *shown]}
        columns = [column._replace(recorded=False) for column in (count, error)]
        return Listing("shell_mesh", "", [shell], columns, printed, detail)


@immutable
class MeshReport:
    """The mesh of a whole run, with the worst errors in the cases and analyses that it was `judged` by."""

    accuracy: MeshAccuracy
    judged: tuple[str, ...]
    singular_points: Sequence[SingularPoint]
    stated: bool  # the deck gives the `mesh` of some shell

    def summary(self) -> str:
        text = counted(int(self.accuracy.elements.sum()), "element")
        if errors := [f"{own.max():.1%} in {kind}" for kind, own in self.accuracy.errors.items()]:
            text += f", estimated error {', '.join(errors)}"
        if "resultants" in self.accuracy.errors and (lone := int((self.accuracy.elements == 1).sum())):
            text += f"; the resultants in {counted(lone, 'shell')} of one element may be much further out"
        if points := len({point.xyz for point in self.singular_points}):
            text += f"; {counted(points, 'singular point')}"
        return text

    def described(self) -> Iterator[ResultPart]:
        basis = (
            f"the errors are those of {listing(self.judged)}. They do not cover shears and membrane forces "
            "by a member's footprint, shears in triangles, or those near a singular point or in the boundary "
            "layer of an edge. The greatest shears are often there, so take a design shear from a cut"
        )
        yield Note(
            basis if self.judged else "no case or mode was solved to estimate the errors from", "Estimate"
        )
        if self.singular_points:
            text = (
                "some values at singular points grow without limit as the mesh is refined, also in the "
                "tables of nodes. Governing values leave out what lies within each radius"
            )
            if self.stated:
                text += (
                    ". On a stated mesh the estimate does not cover those within 2.5 elements of a point, "
                    "where the greatest moment or membrane force can be about 10% out with no warning"
                )
            yield Note(text, "Singular")
        yield self.accuracy.listing()
        if points := self.singular_points:
            columns = [
                Column("shell", "name", [point.shell for point in points]),
                Column("node", "name", [point.node for point in points]),
                *(Column(a, "position", np.array([p.xyz[k] for p in points])) for k, a in enumerate("xyz")),
                Column("radius", "position", np.array([point.radius for point in points])),
                Column("cause", "word", [point.cause for point in points]),
                Column("unbounded", "word", [point.unbounded for point in points]),
            ]
            placed = [
                column._replace(path=f"singular_points.#.{column.name}", recorded=False) for column in columns
            ]
            yield Listing("singular_points", "Singular points", [], placed)
