"""What the reports of buckling and of vibration share."""

from collections.abc import Iterator

import numpy as np

from framecli.model.analyses.shapes import TOLERANCE, EigenChecks, Shapes
from framecli.report.blocks import Block, Grid, Labels, Note, Numbers, verdict_note
from framecli.report.view import View

_FLOOR = 1e-8  # below this the errors are those of the iteration, whose digits differ between machines


def mode_labels(count: int) -> Labels:
    return Labels.of("mode", [str(number) for number in range(1, count + 1)])


def shape_grids(name: str, shapes: Shapes, view: View, scale: str) -> Iterator[Block]:
    """A summary leaves them out. They are displacements, as far as a view's choice of tables goes."""
    for index, whole in enumerate(() if view.summary else shapes.tables):
        table = view.shown({"displacements": whole}).get("displacements")
        if table is None or not len(table.rows):
            continue
        if not np.nan_to_num(whole.values).any():
            yield Note("the nodes stay still, and members move between them", f"Shape {index + 1}")
            continue
        numbers = [Numbers(column[0], "", table.values[:, k]) for k, column in enumerate(table.columns)]
        path = ("analyses", name, "shapes", str(index))
        title = f"Shape {index + 1} (global axes; {scale})"
        yield Grid(path, title, [Labels.of("node", table.rows), *numbers])


def verdict(checks: EigenChecks) -> Note:
    errors = ", ".join(
        f"{key} {f'{error:.1e}' if error > _FLOOR else 0}" for key, error in checks.errors.items()
    )
    count = "confirms that none was skipped" if checks.complete else "DISAGREES, so a root may be missing"
    return verdict_note(checks.ok, f"{errors} (relative; limit {TOLERANCE:.2g}); the count of roots {count}")
