"""Which pictures a model, a case, an envelope or an analysis has, and which of them are asked for."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from framecli.analyses.registry import registered
from framecli.errors import FramecliError, listing
from framecli.model.arrays import first_greatest
from framecli.model.model import Model
from framecli.model.results import Results
from framecli.model.results.figures import envelope_figures
from framecli.model.results.parts import ResultPart
from framecli.report.plots import static
from framecli.report.plots.arrangement import arrangement_pictures
from framecli.report.plots.described import figure_pictures
from framecli.report.plots.picture import Picture, Rank
from framecli.report.plots.scene import Scene
from framecli.report.plots.shell_results import envelope_contours
from framecli.report.plots.storeys import storey_pictures
from framecli.report.plots.structure import model_picture
from framecli.report.severity import severity


class PlotSubject(NamedTuple):
    """The case, envelope or analysis that is drawn. An analysis may share its name with a case."""

    name: str
    is_analysis: bool = False


@dataclass(frozen=True)
class PictureGroup:
    """The pictures of one case, or with no name those of the model."""

    name: str
    heading: str
    pictures: Sequence[Picture]
    is_analysis: bool = False


def model_group(scene: Scene) -> PictureGroup:
    views = partial(arrangement_pictures, scene)
    picture = Picture("model", "Model", partial(model_picture, scene), Rank.LEADING, views=views)
    return PictureGroup("", "", [picture])


def design_group(scene: Scene, results: Results | None) -> PictureGroup:
    """The utilisation, if the members were checked."""
    if results is None or results.design is None:
        return PictureGroup("", "", [])
    from framecli.report.plots.utilisation import utilisation_picture  # which few decks need

    draw = partial(utilisation_picture, scene, results.design)
    return PictureGroup(
        "", "Design", [Picture("utilisation", "Utilisation", draw, Rank.LEADING, ("design",))]
    )


def case_group(scene: Scene, subject: PlotSubject, results: Results | None) -> PictureGroup:
    """A subject's pictures: without results, only the loads."""
    name, loads, cases = subject.name, scene.model.loads, results.cases if results else {}
    pictures: Iterable[Picture] = ()
    if subject.is_analysis:
        noun = registered(scene.model.analyses[name].kind).title
        if results:
            pictures = figure_pictures(scene, name, results.analyses[name].figures(scene.model))
    elif name in loads.names:
        noun = "Load case" if name in loads.cases else "Combination"
        pictures = list(static.load_pictures(scene, name, cases.get(name)))
        pictures += static.case_pictures(scene, cases[name]) if name in cases else ()
    else:
        noun, parts = "Envelope", loads.envelopes[name]
        envelope = results.envelopes.get(name) if results else None
        if set(parts) <= set(cases):
            pictures = static.envelope_pictures(scene, [cases[part] for part in parts])
        elif envelope:
            pictures = figure_pictures(scene, name, envelope_figures(envelope))
        if results and envelope:
            pictures = [*pictures, *envelope_contours(scene, results, name)]
    if results and scene.model.storeys:
        pictures = [*pictures, *storey_pictures(scene, _parts(subject, results))]
    return PictureGroup(name, f"{noun}: {name}", list(pictures), subject.is_analysis)


def _parts(subject: PlotSubject, results: Results) -> Iterable[ResultPart]:
    if subject.is_analysis:
        return results.analyses[subject.name].tables(results.model)
    result = results.cases.get(subject.name) or results.envelopes.get(subject.name)
    return result.described() if result else ()


def subjects(model: Model) -> list[PlotSubject]:
    static = [PlotSubject(name) for name in (*model.loads.names, *model.loads.envelopes)]
    return [*static, *(PlotSubject(name, True) for name in model.analyses)]


def overview(model: Model, results: Results | None = None) -> list[PlotSubject]:
    """What the deck's sheet covers: the governing one of the `contenders`, and all that follows them.

    Without results, the last combination or else the first case stands in.
    """
    names, on_request = contenders(model), model.options.on_request
    if results and names:
        sizes = np.array([severity(model, results.cases[name]) for name in names])
        names = [names[first_greatest(sizes)]]
    rest = [
        subject for subject in subjects(model)[len(model.loads.names) :] if subject.name not in on_request
    ]
    return [*map(PlotSubject, names[:1]), *rest]


def contenders(model: Model) -> list[str]:
    """The combinations from the last, or if there are none the load cases, that run by default."""
    loads, on_request = model.loads, model.options.on_request
    combinations = [name for name in reversed(list(loads.combinations)) if name not in on_request]
    return combinations or [name for name in loads.cases if name not in on_request]


def up_to(group: PictureGroup, rank: Rank) -> PictureGroup:
    return replace(group, pictures=[picture for picture in group.pictures if picture.rank <= rank])


def asked_for(groups: Sequence[PictureGroup], words: Sequence[str], model: Model) -> list[PictureGroup]:
    """The pictures that `--show` names, in that order within each case."""
    chosen: list[list[Picture]] = [[] for _ in groups]
    for word in words:
        found = [_named(group.pictures, word.casefold()) for group in groups]
        if not any(found):
            keys = dict.fromkeys(picture.key for group in groups for picture in group.pictures)
            message = f"--show '{word}' matches no picture of these cases; they have {listing(keys, 40)}"
            raise FramecliError(message, model.locate())
        for pictures, more in zip(chosen, found, strict=True):
            pictures += [picture for picture in more if picture not in pictures]
    return [replace(group, pictures=pictures) for group, pictures in zip(groups, chosen, strict=True)]


def _named(pictures: Sequence[Picture], word: str) -> list[Picture]:
    """The pictures that a word names. One for several leaves out the spare ones, unless all are spare."""
    exact = [picture for picture in pictures if word in (picture.key.casefold(), "all")]
    alike = [picture for picture in pictures if word in map(str.casefold, picture.kinds)]
    useful = [picture for picture in alike if picture.rank < Rank.SPARE]
    return list(dict.fromkeys(exact + (useful if useful or exact else alike)))
