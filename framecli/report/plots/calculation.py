"""The pictures of a calculation report, at the sizes at which they are printed."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace

from framecli.model.arrays import first_greatest
from framecli.model.results import DESIGN, Results
from framecli.model.results.quantities import measured, report_unit
from framecli.report.calculation.outline import is_action, is_service
from framecli.report.plots import catalogue, static
from framecli.report.plots.choices import HALF_PAGE, WHOLE_PAGE, Choices
from framecli.report.plots.forces import FORCES
from framecli.report.plots.picture import Picture, Rank
from framecli.report.plots.scene import Scene
from framecli.report.severity import movement

_FEW_MEMBERS = 12  # a simple frame is drawn two figures to a row
_MOST_MODES = 6
_SAME_REACH = 1.001  # times a case's movement: an envelope that goes no further has that case as its worst


class CalculationPictures:
    """The pictures of the model, of the loads and of each result. None is drawn until it is wanted."""

    def __init__(self, results: Results) -> None:
        model, self._results = results.model, results
        is_simple = model.type.plane and len(model.members.names) <= _FEW_MEMBERS and not model.shells
        # By result: the forces and modes left without a figure.
        self.not_drawn: dict[Hashable, list[str]] = {}
        self._large = Scene(model, Choices(paper=WHOLE_PAGE))
        self._scene = self._large.with_choices(paper=HALF_PAGE) if is_simple else self._large

    def of_model(self) -> list[Picture]:
        return list(_in_views(catalogue.model_group(self._large).pictures))

    def of_loads(self) -> list[Picture]:
        cases = self._results.model.loads.cases
        return [picture for name in cases for picture in static.load_views(self._scene, name)]

    def of_result(self, group: str, name: str) -> list[Picture]:
        """Bending moments come first, unless an analysis has pictures of its own."""
        if group == DESIGN:
            return list(catalogue.design_group(self._large, self._results).pictures)
        subject = catalogue.PlotSubject(name, group == "analyses")
        found = catalogue.case_group(self._scene, subject, self._results)
        pictures = [own for own in catalogue.up_to(found, Rank.USEFUL).pictures if self._is_wanted(own, name)]
        if group == "envelopes":
            pictures += self._deflection(name)
        is_brief = self._scene.is_dense and self._sizes_nothing(group, name)
        shown = _chief_views(pictures) if is_brief else _in_order(pictures)
        drawn = {picture.key for picture in shown}
        self.not_drawn[group, name] = [own.key for own in pictures if own.key not in drawn]
        self.not_drawn[group, name] += _later_modes(found.pictures)
        return shown

    def _sizes_nothing(self, group: str, name: str) -> bool:
        """Whether its forces have yet to be combined, or are those in service. One view of each will do."""
        if group == "analyses":
            return is_action(self._results, name)
        return is_service(self._results.model, name)

    def _is_wanted(self, picture: Picture, name: str) -> bool:
        is_dense = self._scene.is_dense
        if picture.key == "loads":
            return not is_dense and name not in self._results.model.loads.cases
        if "modes" in picture.kinds:
            return int(picture.key.removeprefix("mode-")) <= _MOST_MODES
        return picture.key != "reactions" or not is_dense

    def _most_moved(self, envelope: str) -> str | None:
        """The case that moves most, among those that were solved and are behind an envelope."""
        cases, combinations = self._results.cases, self._results.model.loads.combinations_of(envelope)
        terms = [term for own in combinations for term in own.terms]
        if any(term.is_analysis for term in terms):  # a spectrum has no one shape
            return None
        names = list(dict.fromkeys(term.name for term in terms if term.name in cases))
        return names[first_greatest([movement(cases[own].tables) for own in names])] if names else None

    def _deflection(self, envelope: str) -> Iterator[Picture]:
        """That case's deflected shape, unless a later envelope has the same."""
        cases, name = self._results.cases, self._most_moved(envelope)
        last = [own for own in self._results.envelopes if self._most_moved(own) == name][-1]
        if name is None or envelope != last:
            return
        bounds = self._results.envelopes[envelope]
        furthest = max(movement(bounds.max), movement(bounds.min))
        is_worst = furthest <= _SAME_REACH * movement(cases[name].tables)
        alone = "" if name in bounds.cases and is_worst else " alone"
        reach = measured(furthest, report_unit("displacement", self._results.model))
        for picture in static.case_pictures(self._scene, cases[name]):
            if picture.key == "deflection" or (picture.key == "contact" and picture.rank < Rank.SPARE):
                title = f"{picture.title} under {name}{alone}"
                if picture.key == "deflection" and not is_worst:
                    title += f" (the envelope reaches {reach})"
                yield replace(picture, title=title)


def _later_modes(pictures: Iterable[Picture]) -> list[str]:
    """The modes that there is no room for, in words."""
    first, last = _MOST_MODES + 1, sum("modes" in picture.kinds for picture in pictures)
    if last < first:
        return []
    return [f"mode {first}" if last == first else f"modes {first} to {last}"]


def _chief_views(pictures: Sequence[Picture]) -> list[Picture]:
    """The pictures with just one view of each moment among the diagrams, or of N if there is none."""
    chief = [own for own in pictures if own.key in ("Mz", "My")] or [
        own for own in pictures if own.key == "N"
    ]
    views = [view for own in chief for view in _in_order([own])[:1]]
    return sorted([*views, *_in_views(own for own in pictures if own.key not in FORCES)], key=_place)


def _in_order(pictures: Iterable[Picture]) -> list[Picture]:
    return list(_in_views(sorted(pictures, key=_place)))


def _in_views(pictures: Iterable[Picture]) -> Iterator[Picture]:
    for picture in pictures:
        yield from picture.views() if picture.views else [picture]


def _place(picture: Picture) -> int:
    """An analysis's own pictures, moments, other forces, and then shapes, loads and storeys."""
    component = picture.key.removeprefix("shell-").partition("-")[0]
    if picture.key in FORCES or picture.key.startswith("shell-"):
        return {"Mz": 1}.get(picture.key, 2) if component.startswith("M") else 3
    return (
        4
        if picture.key in ("deflection", "loads", "reactions", "contact") or "storeys" in picture.kinds
        else 0
    )
