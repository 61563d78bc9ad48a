"""The chapters of the calculation report, in the order in which a checker reads them."""

from collections.abc import Iterator, Sequence

from framecli.errors import counted, listing
from framecli.model.results import DESIGN, Results
from framecli.model.results.parts import Note, Verdict
from framecli.report.blocks import Grid, Labels, PageItem
from framecli.report.calculation.abridged import abridged
from framecli.report.calculation.compact import compacted
from framecli.report.calculation.design import design_in_brief
from framecli.report.calculation.governing import overall_governing
from framecli.report.calculation.outline import OutlinedResult, outline
from framecli.report.calculation.paper import lines_left
from framecli.report.calculation.reactions import case_reactions, first_page_reactions, totals
from framecli.report.calculation.verdicts import later_warnings, verdicts
from framecli.report.echo import input_parts
from framecli.report.html.figures import LOADS, MODEL, Figures
from framecli.report.html.markup import Chapter, Writer, facts
from framecli.report.html.viewer import viewer_markup
from framecli.report.layout import laid_out
from framecli.report.page import MESH_TITLE, basis, model_counts, section_title, title_block
from framecli.report.view import View

MOST_ROWS = 3000  # of any table, without --full: some 15 pages of nodes
_FEWEST_REACTIONS = 4  # lines
_MOST_IN_TITLE = 4  # cases of an envelope


class Calculation:
    """The first page and the chapters. Each is written once and in order, which numbers the tables."""

    def __init__(self, results: Results, view: View) -> None:
        self._results, self._view = results, view
        self._outcomes = outline(results)
        # Whoever chooses tables or rows gets them for every case.
        self._is_abridged = view.is_whole and not view.full
        self.sections = [own for own in self._outcomes if own.is_set_out or not self._is_abridged]
        drawn = [own[:2] for own in self.sections if own.is_set_out or view.full]
        self._figures, self._writer = Figures(results, drawn), Writer(None if view.full else MOST_ROWS)
        self.ids = {own[:2]: f"result-{k}" for k, own in enumerate(self.sections, 1)}
        self.viewer = viewer_markup(results, self.ids)

    def first_page(self) -> str:
        results, model = self._results, self._results.model
        final = [own for own in self._outcomes if own.is_final and own.group != DESIGN]
        block = [*title_block(model), Note(model_counts(model), "Model")]
        notes, values = list(verdicts(results, self._outcomes)), list(overall_governing(model, final))
        room = max(lines_left([*block, *notes], values), _FEWEST_REACTIONS)
        tables = self._writer.blocks([*values, *first_page_reactions(results, final, room)])
        return f'{facts(block)}<div class="verdicts">{facts(notes)}</div>\n{tables}'

    def chapters(self) -> list[Chapter]:
        front = [Chapter(f"part-{k}", str(k), *own) for k, own in enumerate(self._front(), 1)]
        number = len(front)
        return front + [
            Chapter(
                self.ids[own[:2]],
                f"{number}.{k}",
                self._title(own),
                self._section(own),
                3,
            )
            for k, own in enumerate(self.sections, 1)
        ]

    def _front(self) -> Iterator[tuple[str, str]]:
        """The title and the body of each chapter up to the results."""
        results, writer = self._results, self._writer
        if warnings := later_warnings(results):
            yield "Further warnings", facts(warnings)
        yield "Basis", facts(basis(results))
        for title, grids in input_parts(results.model):
            shown = grids if self._view.full else [part for grid in grids for part in compacted(grid)]
            yield title, writer.blocks(shown)
        yield "Model", self._figures.html(MODEL)
        if results.mesh:
            yield (
                MESH_TITLE,
                writer.blocks(self._blocks(OutlinedResult("mesh", "", list(results.mesh.described())))),
            )
        if results.model.loads.cases:
            reactions = case_reactions(results, self._outcomes) if self._is_abridged else ()
            yield "Load cases", self._figures.html(LOADS) + writer.blocks(reactions)
        yield "Results", writer.blocks(self._overview()) + self.viewer

    def _overview(self) -> Iterator[PageItem]:
        if not self._outcomes:
            yield Note("Nothing was solved.")
        yield from totals(self._results, list(self._results.cases))
        yield from _checks(self._outcomes)
        if left := [own.name for own in self._outcomes if own[:2] not in self.ids]:
            text = (
                f"the separate results of {counted(len(left), 'case')} ({listing(left, 5)}), which the "
                "governing values cover; `--full`, `--case` and the exports give them"
            )
            yield Note(text, "Left out", "remark")

    def _title(self, outcome: OutlinedResult) -> str:
        loads = self._results.model.loads
        if outcome.group == "envelopes" and outcome.name not in loads.code_envelopes:
            count = len(loads.envelopes[outcome.name])
            if count > _MOST_IN_TITLE:
                return f"Envelope {outcome.name} of {count:,} cases"
        return section_title(self._results, outcome.group, outcome.name)

    def _blocks(self, outcome: OutlinedResult) -> list[PageItem]:
        model, design = self._results.model, self._results.design
        if not self._is_abridged:
            return list(laid_out(model, outcome.parts, self._view))
        if outcome.group == DESIGN and design:
            return list(design_in_brief(design, laid_out(model, outcome.parts, self._view)))
        return list(abridged(model, outcome))

    def _section(self, outcome: OutlinedResult) -> str:
        blocks = self._blocks(outcome)
        lead = next((k for k, block in enumerate(blocks) if not isinstance(block, Note)), len(blocks))
        notes = self._writer.blocks(blocks[:lead])
        return notes + self._figures.html(outcome[:2]) + self._writer.blocks(blocks[lead:])


def _checks(outcomes: Sequence[OutlinedResult]) -> Iterator[Grid]:
    """The checks of the envelopes and analyses."""
    rows = [
        (own.name, "passed" if part.ok else "FAILED", part.text)
        for own in outcomes
        for part in own.parts
        if isinstance(part, Verdict) and own.group != "cases"
    ]
    if rows:
        columns = zip(("name", "checks", "residuals"), zip(*rows, strict=True), strict=True)
        yield Grid("checks", "Checks of the envelopes and analyses", [Labels.of(*own) for own in columns])
