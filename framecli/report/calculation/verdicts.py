"""The verdicts on the first page: equilibrium, design, deflection and warnings."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np

from framecli.errors import counted, listing
from framecli.model.arrays import first_greatest
from framecli.model.results import Results
from framecli.model.results.parts import Note
from framecli.model.results.quantities import amount
from framecli.model.results.seismic import displacement_note
from framecli.report.calculation.governing import least_contact
from framecli.report.calculation.outline import OutlinedResult
from framecli.report.calculation.paper import note_lines
from framecli.report.page import check_notes

_WARNING_LINES = 24  # about half of the first page; further warnings have a chapter of their own
_MOST_FINDINGS = 6


def verdicts(results: Results, outcomes: Sequence[OutlinedResult]) -> Iterator[Note]:
    if results.ok and outcomes:
        count = len(results.cases) + len(results.envelopes) + len(results.analyses)
        yield Note(
            f"all checks passed, in {counted(count, 'result')}" if count else "all checks passed",
            "Equilibrium",
            "passed",
        )
    else:
        yield from (
            own._replace(label="Equilibrium") if own.label == "Checks" else own
            for own in check_notes(results)
        )
    yield from _not_run(results)
    findings = list(_findings(results, outcomes))
    yield from (note for note in findings if note.tone)
    yield from (_if_trusted(results, note) for note in (_design(results), _deflection(results)))
    if codes := results.model.seismic_codes:
        yield displacement_note(results.model, codes, "an earthquake's displacements")
    if results.model.has_one_way_soil:
        yield from least_contact(results.model, [own for own in outcomes if own.is_final])
    yield from _warnings(results)
    if plain := [note.text for note in findings if not note.tone]:
        if later := plain[_MOST_FINDINGS:]:
            plain[_MOST_FINDINGS:] = [f"{len(later):,} more, under Results"]
        yield Note(" · ".join(plain), "Analyses")


def later_warnings(results: Results) -> list[Note]:
    """The warnings for which the first page has no room."""
    return _warning_notes(results)[_warnings_with_room(results) :]


def _warning_notes(results: Results) -> list[Note]:
    return [Note(own.message, "Warning", "warning") for own in results.warnings]


def _warnings_with_room(results: Results) -> int:
    """How many warnings the first page takes. The first is there however long it is."""
    ends = accumulate(map(note_lines, _warning_notes(results)))
    return max(sum(end <= _WARNING_LINES for end in ends), 1)


def _if_trusted(results: Results, verdict: Note) -> Note:
    """A verdict, which is no pass where results have failed their checks."""
    if verdict.tone != "passed" or not results.failed:
        return verdict
    return Note(f"not to be relied on, since checks failed: {verdict.text}", verdict.label, "warning")


def _not_run(results: Results) -> Iterator[Note]:
    """What `--case` has left out, so that part of a calculation is not signed for the whole."""
    model, solved = results.model, {*results.cases, *results.envelopes, *results.analyses}
    left = [name for name in model.result_names if name not in {*solved, *model.options.on_request}]
    if solved and left:
        yield Note(f"only chosen results are given, and not those of {listing(left)}", "Partial", "warning")


def _design(results: Results) -> Note:
    if design := results.design:
        from framecli.model.results.design import FAILS  # few decks need it

        text = f"{design.request.code}: {design.verdict()}"
        if FAILS in design.status:
            text += f"; {design.worst_member()}"
        return Note(text, "Design", "passed" if design.ok else "failed")
    reason = "it was not run" if results.model.design else "the deck has no `design`"
    return Note(f"not checked, since {reason}: no verdict on strength or stability", "Design")


def _deflection(results: Results) -> Note:
    design = results.design
    if design is None and results.model.design:
        return Note("not checked, since the design was not run", "Deflection")
    check = design.checks.get("deflection") if design else None
    if design is None or check is None or np.isnan(check.ratio).all():
        return Note("not checked, since no limit is set under `design`", "Deflection")
    worst, limited = first_greatest(check.ratio), np.count_nonzero(~np.isnan(check.ratio))
    found, allowed = (
        amount(own[worst], "displacement", results.model, 3) for own in (check.demand, check.resistance)
    )
    detail = f"the worst is {found} against {allowed}, in {design.names[worst]} under {check.case[worst]}"
    if over := np.count_nonzero(check.ratio > 1):
        return Note(f"FAILED in {counted(int(over), 'member')}; {detail}", "Deflection", "failed")
    return Note(
        f"within the limits set for {counted(int(limited), 'member')}; {detail}", "Deflection", "passed"
    )


def _warnings(results: Results) -> Iterator[Note]:
    if not results.warnings:
        yield Note("none", "Warnings", "passed")
    yield from _warning_notes(results)[: _warnings_with_room(results)]
    if later := later_warnings(results):
        yield Note(f"{len(later):,} more, under Further warnings", "Warnings", "warning")


def _findings(results: Results, outcomes: Sequence[OutlinedResult]) -> Iterator[Note]:
    """What each analysis chiefly found, such as a collapse factor or the first frequency."""
    for outcome in (own for own in outcomes if own.group == "analyses"):
        notes = [part for part in outcome.parts if isinstance(part, Note)]
        yield from (own._replace(text=f"{outcome.name}: {own.text}") for own in notes if own.tone == "failed")
        texts = [f"{note.label.lower()} {note.text}" for note in notes if note.is_finding]
        first = next(iter(results.analyses[outcome.name].states()), None)
        if first and first.value and not texts:
            word, value = first.value
            texts = [f"lowest {word} {amount(value, word, results.model, 4)}"]
        if texts:
            yield Note(f"{outcome.name}: {'; '.join(texts)}", "Analysis")
