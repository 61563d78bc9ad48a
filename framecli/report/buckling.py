"""The section of a report for a buckling analysis."""

from collections.abc import Iterator

from framecli.model.analyses.buckling import Buckling, BucklingResult
from framecli.model.results import Results
from framecli.report.blocks import Block, Column, Grid, Labels, Note, Numbers
from framecli.report.quantities import unit_of
from framecli.report.shapes import mode_labels, shape_grids, verdict
from framecli.report.view import View


def blocks(name: str, result: BucklingResult, results: Results, view: View) -> Iterator[Block]:
    model, analysis, path = results.model, results.model.analyses[name], ("analyses", name)
    assert isinstance(analysis, Buckling)
    yield from map(Note, result.notes)
    if not len(result.factors):
        return
    beside = f", with {analysis.preload} constant" * (analysis.preload is not None)
    columns: list[Column] = [
        mode_labels(len(result.factors)),
        Numbers("factor", "", result.factors, digits=7, mixed=True),
    ]
    yield Grid(
        (*path, "factors"), f"Critical factors on {analysis.case}{beside} (flexural buckling)", columns
    )
    if result.factors[0] < 1:
        yield Note(
            f"the first factor is under 1, so the structure buckles before {analysis.case} is reached",
            "Unsafe",
        )

    # To a view these are one more table of members.
    table = view.shown({"extremes": result.effective_lengths}).get("extremes")
    if table is not None and len(table.rows) and not view.summary:
        numbers = [
            Numbers(
                column[0],
                unit_of(quantity, model),
                table.values[:, k],
                table.present[:, k],
                5,
                column != ("N",),
            )
            for k, (column, quantity) in enumerate(zip(table.columns, table.quantities, strict=True))
        ]
        title = "Effective lengths at the first factor (for bending about each local axis; K = L / length)"
        yield Grid((*path, "effective_lengths"), title, [Labels.of("member", table.rows), *numbers])
    yield from shape_grids(name, result.shapes, view, "the largest translation anywhere is 1")
    yield verdict(result.checks)
