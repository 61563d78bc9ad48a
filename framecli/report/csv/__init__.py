"""The results as CSV: a file for each table, with every case in it and one observation in a row.

No name from the deck goes into the name of a file.
"""

from collections.abc import Iterator

from framecli.model.results import DESIGN, Results
from framecli.report.blocks import Grid, Labels
from framecli.report.csv.tables import csv_tables
from framecli.report.csv.writer import csv_files
from framecli.report.view import View

_NOUNS = {"cases": "case", "envelopes": "envelope", "analyses": "analysis"}


def render(results: Results, view: View) -> dict[str, bytes]:
    return csv_files(csv_grids(results, view))


def csv_grids(results: Results, view: View) -> Iterator[Grid]:
    yield _facts(results)
    of_model = results.of_model(view.is_whole) if view.tables is None else []
    for key, columns in csv_tables(results.model, of_model, view):
        yield Grid(f"model_{key}", "", columns)
    for group, name, parts in results.described():
        if group == DESIGN:
            yield from (Grid(f"design_{key}", "", own) for key, own in csv_tables(results.model, parts, view))
            continue
        noun = _NOUNS[group]
        kind = results.analyses[name].analysis.kind if group == "analyses" else noun
        for key, columns in csv_tables(results.model, parts, view):
            owner = Labels.repeated(noun, name, len(columns[0]))
            yield Grid(key if group == "cases" else f"{kind}_{key}", "", [owner, *columns])


def _facts(results: Results) -> Grid:
    document = results.facts()
    facts = [(key, document[key]) for key in ("format", "title", "type")]
    facts += [(f"{key}_unit", unit) for key, unit in (document["units"] or {}).items()]
    facts += [*document["summary"].items(), *(("warning", text) for text in document["warnings"])]
    facts += [("error", f"{name}: {p.message}") for name, errors in results.refused.items() for p in errors]
    values = ["" if value is None else str(value) for _, value in facts]
    return Grid("model", "", [Labels.of("key", [key for key, _ in facts]), Labels.of("value", values)])
