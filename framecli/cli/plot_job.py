"""Solving one deck as far as its pictures need, and drawing them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from framecli.cli.inputs import NamedFiles
from framecli.cli.jobs import CHECK_FAILED, Job, Outcome
from framecli.errors import FramecliError, Location, Problem, UnstableError, listing
from framecli.progress import stage
from framecli.report.plots import require_matplotlib
from framecli.report.plots.choices import Choices

if TYPE_CHECKING:
    from framecli.model.model import Model
    from framecli.model.results import Results
    from framecli.report.plots.catalogue import PictureGroup, PlotSubject
    from framecli.report.plots.scene import Scene

MOST_PICTURES = 200
_WITHOUT_SOLVING = {"model", "loads"}
_DESIGN_WORDS = {"utilisation", "design", "all"}


@dataclass(frozen=True)
class PlotJob(Job):
    """The pictures of one deck."""

    choices: Choices = Choices()
    format: str = "svg"
    separate: bool = False  # a file for each picture
    dpi: int = 150
    solver: str = "auto"
    cases: tuple[str, ...] = ()
    shows: tuple[str, ...] = ()
    nodes: tuple[str, ...] = ()
    members: tuple[str, ...] = ()
    shells: tuple[str, ...] = ()

    modules = (*Job.modules, "framecli.report.plots.sheet")

    def work(self, files: NamedFiles) -> Outcome:
        require_matplotlib()
        return self._plotted(self.build(self.source.read(files), files))

    def _plotted(self, model: "Model") -> Outcome:
        from framecli import api
        from framecli.report.plots.catalogue import contenders, overview

        scene, subjects = self._scene(model), self._subjects(model) or overview(model)
        if self.shows and {word.casefold() for word in self.shows} <= _WITHOUT_SOLVING:
            return self._drawn(scene, self._groups(scene, subjects, None), Outcome(warnings=model.warnings))
        names = [subject.name for subject in subjects]
        names += [] if self.cases else contenders(model)
        enveloped = [case for name in names for case in model.loads.envelopes.get(name, ())]
        enveloped = enveloped if set(enveloped) <= set(model.loads.names) else []
        try:
            results = api.solve(
                model, cases=[*names, *enveloped] or None, solver=self.solver, design=self._draws_design
            )
        except UnstableError as error:
            from framecli.analyses.ingredients import without_unstable

            if not self.cases and (rest := without_unstable(model, self.solver)):
                return self._plotted(rest)
            return self._mechanism(scene, replace(self.failure(error), warnings=model.warnings))
        if failures := self.check_failures(results.failed):
            return Outcome(CHECK_FAILED, warnings=results.warnings, errors=failures)
        scene = self._scene(results.model)  # whose mesh may have been refined
        subjects = subjects if self.cases else overview(model, results)
        return self._drawn(scene, self._groups(scene, subjects, results), Outcome(warnings=results.warnings))

    @property
    def _draws_design(self) -> bool:
        words = {word.casefold() for word in self.shows}
        return bool(words & _DESIGN_WORDS) if words else not self.cases

    def _scene(self, model: "Model") -> "Scene":
        from framecli.deck.selection import matches
        from framecli.report.plots.scene import Scene

        if model.type.plane and self.choices.view:
            raise FramecliError(f"--view is for space models and grillages, and this is {model.type.noun}")
        if self.shells and not model.shells:
            raise FramecliError("--shell needs a deck with shells")
        where = Location(self.source.path)
        nodes = matches("node", self.nodes, model.nodes.names, where)
        members = matches("member", self.members, model.members.names, where)
        shells = matches("shell", self.shells, model.shells.names if model.shells else (), where)
        return Scene(model, replace(self.choices, nodes=nodes, members=members, shells=shells))

    def _subjects(self, model: "Model") -> "list[PlotSubject]":
        from framecli.deck.selection import matches
        from framecli.report.plots.catalogue import subjects

        known = subjects(model)
        chosen = matches("case", self.cases, [name for name, _ in known], Location(self.source.path)) or ()
        return [subject for subject in known if subject.name in chosen]

    def _groups(
        self, scene: "Scene", subjects: "Sequence[PlotSubject]", results: "Results | None"
    ) -> "list[PictureGroup]":
        from framecli.report.plots.catalogue import asked_for, case_group, design_group, model_group, up_to
        from framecli.report.plots.picture import Rank

        groups = [model_group(scene), *(case_group(scene, subject, results) for subject in subjects)]
        groups.append(design_group(scene, results))
        self._check_options_apply(groups)
        if self.shows:
            return asked_for(groups, self.shows, scene.model)
        if self.cases:
            return [up_to(group, Rank.USEFUL) for group in groups[1:]]
        # On the deck's sheet, the first case has all its pictures and the others their best.
        return [up_to(group, Rank.USEFUL if k < 2 else Rank.LEADING) for k, group in enumerate(groups)]

    def _check_options_apply(self, groups: "Sequence[PictureGroup]") -> None:
        kinds = {kind for group in groups for picture in group.pictures for kind in picture.kinds}
        if self.choices.modes and "modes" not in kinds:
            raise FramecliError("--mode needs a modal or buckling analysis among the cases drawn")
        if self.nodes and not kinds & {"history", "response"}:
            raise FramecliError(
                "--node picks the curves of a time history or harmonic analysis that records it"
            )

    def _mechanism(self, scene: "Scene", failure: Outcome) -> Outcome:
        from framecli.analyses.mechanism_shapes import mechanism_shapes
        from framecli.report.plots.catalogue import PictureGroup, model_group
        from framecli.report.plots.mechanisms import mechanism_pictures

        pictures = list(mechanism_pictures(scene, mechanism_shapes(scene.model)))
        if not pictures:
            return failure
        groups = [model_group(scene), PictureGroup("", "The structure is unstable", pictures)]
        return self._drawn(scene, groups, failure)

    def _drawn(self, scene: "Scene", groups: "Sequence[PictureGroup]", outcome: Outcome) -> Outcome:
        from framecli.report.plots import fonts, paint
        from framecli.report.plots.canvas import letters
        from framecli.report.plots.sheet import page

        groups, count = [group for group in groups if group.pictures], sum(len(g.pictures) for g in groups)
        if not count:
            raise FramecliError("these cases have nothing to draw")
        if count > MOST_PICTURES:
            raise FramecliError(
                f"{count:,} pictures are too many; the limit is {MOST_PICTURES}. Use --case or --show"
            )
        with stage("draw"):
            remarks = self._remarks(scene, groups, overview=not (self.cases or self.shows or outcome.status))
            pages = [page(scene.model.title, part, remarks) for part in self._pages(groups)]
            if self.separate:
                files = (paint.painted([sheet], self.format, self.dpi) for sheet in pages)
                outcome = replace(outcome, output=dict(zip(self._file_names(groups), files, strict=True)))
            else:
                outcome = replace(outcome, output=paint.painted(pages, self.format, self.dpi))
        if self.format != "svg" and (lacking := fonts.fallbacks(letters(pages))[1]):
            message = f"no installed font has {listing(sorted(lacking))}; an SVG keeps such letters as text"
            warning = Problem(message, Location(self.source.path))
            return replace(outcome, warnings=(*outcome.warnings, warning))
        return outcome

    def _pages(self, groups: "Sequence[PictureGroup]") -> "list[Sequence[PictureGroup]]":
        if self.separate:
            return [[replace(group, pictures=[picture])] for group in groups for picture in group.pictures]
        return [[group] for group in groups] if self.format == "pdf" and self.cases else [groups]

    def _remarks(self, scene: "Scene", groups: "Sequence[PictureGroup]", overview: bool) -> list[str]:
        model, choices = scene.model, scene.choices
        remarks = [f"on {choices.cut}"] if choices.cut else []
        if choices.members is not None:
            remarks.append(f"{len(scene.members):,} of {len(model.members.names):,} members")
        if model.shells and choices.shells is not None:
            remarks.append(f"{len(scene.shells):,} of {len(model.shells.names):,} shells")
        drawn = {group.name for group in groups if not group.is_analysis}
        others = [name for name in model.loads.names if name not in drawn]
        if overview and others:
            remarks.append(f"not shown: {listing(others)} (see --case)")
        return remarks

    def _file_names(self, groups: "Sequence[PictureGroup]") -> list[str]:
        """A file name for each picture: safe on any system, and distinct even where case is ignored."""
        names: dict[str, str] = {}
        for group in groups:
            case = re.sub(r"[\W_]+", "_", group.name)[:50].strip("_") or ("_" if group.name else "")
            for picture in group.pictures:
                stem = first = "-".join(filter(None, [case, picture.key]))
                repeats = 1
                while stem.casefold() in names:
                    repeats += 1
                    stem = f"{first}-{repeats}"
                names[stem.casefold()] = f"{stem}.{self.format}"
        return list(names.values())
