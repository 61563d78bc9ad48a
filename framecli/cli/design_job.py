"""The work of `framecli design`: checking a deck, and sizing it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from framecli.cli.inputs import NamedFiles
from framecli.cli.jobs import BAD_INPUT, CHECK_FAILED, Job, Outcome
from framecli.errors import DeckError, FramecliError, Location, Problem, listing
from framecli.report.formats import FORMATS

if TYPE_CHECKING:
    from framecli.cli.sized_deck import DeckText
    from framecli.model.design import DesignRequest
    from framecli.model.model import Model
    from framecli.model.results.sizing import SizingResult

NOT_ADEQUATE = 4
_NO_SELECT = "--size needs `select` in the `design` block, such as `select: {rafter: IPE}`"
_NOT_SET = "the sizes are for the values of --set, but the parameters written are the deck's own"
_NO_BLOCK = "the deck has no `design` block; add one, such as `design: {code: EN 1993-1-1, strength: ULS}`"


@dataclass(frozen=True)
class DesignJob(Job):
    """The design checks of one deck."""

    format: str = "text"
    solver: str = "auto"
    members: tuple[str, ...] = ()
    summary: bool = False

    def work(self, files: NamedFiles) -> Outcome:
        return self.checked(self.build(self.source.read(), files))

    def checked(self, model: "Model", sizing: "SizingResult | None" = None) -> Outcome:
        """The report of a model's design, and of nothing else."""
        from framecli import api
        from framecli.report.view import View

        if model.design is None:
            raise DeckError(_NO_BLOCK, model.locate())
        view = View.matching(model, self.summary, (), self.members, ())
        results = api.solve(model, cases=model.design.sources, solver=self.solver, design=True)
        if failures := self.check_failures(results.failed):
            return Outcome(CHECK_FAILED, warnings=results.warnings, errors=failures)
        assert results.design
        worked = [name for name in results.design.names if name in (view.members or ())]
        design = replace(results.design, worked=worked, sizing=sizing)
        alone = replace(results, cases={}, envelopes={}, analyses={}, mesh=None, design=design)
        output = FORMATS[self.format].render(alone, view)
        if design.ok:
            return Outcome(output=output, warnings=results.warnings)
        verdicts = [*(sizing.failures if sizing else ()), design.verdict()]
        errors = tuple(Problem(verdict, Location(self.source.path)) for verdict in verdicts)
        return Outcome(NOT_ADEQUATE, output, warnings=results.warnings, errors=errors)


@dataclass(frozen=True)
class SizedOutcome(Outcome):
    """An outcome, with the sized deck to be written."""

    deck: bytes = b""


@dataclass(frozen=True)
class SizingJob(DesignJob):
    """Chooses the sizes, and then checks them in a fresh analysis."""

    write: str | None = None  # the path of the sized deck

    def work(self, files: NamedFiles) -> Outcome:
        from framecli.analyses.sizing import size_sections
        from framecli.builder.deck import build_resized

        tree = self.source.read()
        model = self.build(tree, files)
        if model.design is None or not model.design.select:
            raise DeckError(_NO_SELECT if model.design else _NO_BLOCK, model.locate("design"))
        text = self._text_to_change(model.design, files)
        rebuild = partial(build_resized, tree, self.overrides, files)
        sizing = size_sections(model, rebuild, self.solver)
        sized = rebuild(sizing.sizes)
        outcome = self.checked(sized, sizing)
        if text is None:
            return outcome
        try:
            if sizing.failures or outcome.status == CHECK_FAILED:
                raise FramecliError("the sized deck was not written", Location(str(self.write)))
            deck = self._verified(text, sizing.sizes, sized, files)
        except FramecliError as error:
            return replace(
                outcome, status=outcome.status or BAD_INPUT, errors=(*outcome.errors, *error.problems)
            )
        if self.overrides:
            unset = Problem(_NOT_SET, Location(str(self.write)))
            outcome = replace(outcome, warnings=(*outcome.warnings, unset))
        return SizedOutcome(**vars(outcome), deck=deck)

    def _text_to_change(self, request: "DesignRequest", files: NamedFiles) -> "DeckText | None":
        """The deck's text, if it is to be written. What cannot be is refused now, before the search."""
        from framecli.cli.sized_deck import DeckText

        if self.write is None:
            return None
        if files.asked and Path(self.write).parent.resolve() != self.source.folder.resolve():
            message = f"the deck names {listing(files.asked)}, so the sized one must be in the same folder"
            raise FramecliError(message, Location(self.write))
        text = DeckText(self.source, self.overrides)
        text.with_sizes({name: choices.designations[0] for name, choices in request.select.items()})
        return text

    def _verified(
        self, text: "DeckText", sizes: Mapping[str, str], sized: "Model", files: NamedFiles
    ) -> bytes:
        """The sized deck, once it has been read back and found to have the sections that were checked."""
        deck, shared = text.with_sizes(sizes), "it shares a YAML anchor or a parameter with something else"
        try:
            written = self.build(replace(self.source, data=deck).read(), files)
        except DeckError:
            raise text.refusal(list(sizes), shared) from None
        pairs = zip(sized.sections, written.sections, strict=True)
        if differing := [own.name for own, other in pairs if own.shape != other.shape]:
            raise text.refusal(differing, shared)
        return deck
