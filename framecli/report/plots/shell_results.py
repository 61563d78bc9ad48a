"""Which contours over the shells a case or an envelope has."""

from collections.abc import Callable, Iterator, Mapping
from functools import cache, partial

import numpy as np

from framecli.model.actions import LoadCombination
from framecli.model.arrays import Floats, first_greatest
from framecli.model.results import CaseResult, Results, Table
from framecli.model.results.table import BOUNDS
from framecli.report.plots.canvas import Canvas
from framecli.report.plots.contours import contour_picture
from framecli.report.plots.picture import Picture, Rank
from framecli.report.plots.planes import Plane, plane_of_shell, planes_of
from framecli.report.plots.scene import Scene
from framecli.report.plots.sizes import MINOR, component_sizes
from framecli.report.plots.style import unit, with_unit

_NOUNS = {"M": "moment", "N": "membrane force", "V": "shear", "d": "displacement", "p": "soil pressure"}
_USUAL = ("dz", "Mx", "My", "Nx", "Ny", "Nxy", "pz")
_LINEAR = (*_USUAL, "Mxy", "Vx", "Vy")
_NOTABLE = 20 * MINOR
_SLIGHT_BOUND = 0.1  # of the other bound of an envelope: not worth a picture of its own


def case_contours(scene: Scene, result: CaseResult, values: Callable[[str], Floats]) -> Iterator[Picture]:
    """`values` gives a component at the corners of every cell."""
    for name, quantity, size in component_sizes(scene, [result.tables], "shell_extremes"):
        rank = Rank.USEFUL if name in _USUAL and size > _NOTABLE else Rank.SPARE
        peaks = _peaks(dict.fromkeys(BOUNDS, result.tables), name)
        yield _picture(scene, name, "", quantity, partial(values, name), peaks, rank)


def envelope_contours(scene: Scene, results: Results, name: str) -> Iterator[Picture]:
    """The greatest and the least at each point, where the cases that were solved are enough to find them."""
    envelope, combinations = results.envelopes[name], results.model.loads.combinations_of(name)
    if not len(scene.cells) or not all(_is_known(own, results.cases) for own in combinations):
        return
    fields = {own: cache(case.shell_fields) for own, case in results.cases.items() if case.shell_fields}

    def bounded(component: str, bound: str) -> Floats:
        states = [
            np.sum([term.factor * fields[term.name]().values[component] for term in own.terms], axis=0)
            for own in combinations
            if own.terms
        ]
        return np.max(states, axis=0) if bound == "max" else np.min(states, axis=0)

    tables = [{"shell_extremes": envelope.extremes("shell_extremes")}]
    for component, quantity, size in component_sizes(scene, tables, "shell_extremes"):
        if component not in _LINEAR:
            continue
        peaks = _peaks({"max": envelope.max, "min": envelope.min}, component)
        reach = {"max": peaks[:, 0, 0].max(), "min": -peaks[:, 1, 0].min()}
        for bound in BOUNDS:
            notable = size > _NOTABLE and reach[bound] > _SLIGHT_BOUND * max(reach.values())
            rank = Rank.USEFUL if component in _USUAL and notable else Rank.SPARE
            yield _picture(scene, component, bound, quantity, partial(bounded, component, bound), peaks, rank)


def _is_known(combination: LoadCombination, cases: Mapping[str, CaseResult]) -> bool:
    """Whether it was solved, or is a sum of linear cases that were."""
    terms = combination.terms
    if any(term.varies or term.parts or term.name not in cases for term in terms):
        return False
    is_solved = len(terms) == 1 and terms[0].factor == 1
    return is_solved or all(cases[own.name].slack is None and not cases[own.name].contact for own in terms)


def _peaks(sides: Mapping[str, Mapping[str, Table]], component: str) -> Floats:
    """Each shell's greatest and least away from singular points, with their coordinates: (shells, 2, 4)."""
    bounds = []
    for bound, tables in sides.items():
        is_force = component[0] in "MVN"
        table = tables["shell_governing" if is_force and "shell_governing" in tables else "shell_extremes"]
        values = table.values[:, [path[0] == component and path[1][:3] == bound for path in table.columns]]
        bounds.append(np.pad(np.nan_to_num(values), ((0, 0), (0, 4 - values.shape[1]))))
    return np.stack(bounds, axis=1)


def _picture(
    scene: Scene,
    name: str,
    bound: str,
    quantity: str,
    values: Callable[[], Floats],
    peaks: Floats,
    rank: Rank,
) -> Picture:
    units = unit(quantity, scene.model)
    sides = [BOUNDS.index(bound)] if bound else [0, 1]

    def draw() -> Canvas:
        plane = _governing_plane(scene, np.abs(peaks[:, sides, 0]).max(axis=1), on_floors=name[0] != "N")
        shown = _shells_on(scene, plane) if plane else scene
        own = peaks[shown.shells] * [units.factor, 1, 1, 1]
        limits = np.array([own[own[:, 0, 0].argmax(), 0], own[own[:, 1, 0].argmin(), 1]])
        governing = limits if name[0] in "MVN" else None
        canvas = contour_picture(shown, units.factor * values(), name == "pz", governing, sides)
        if plane:
            canvas.notes.append(f"{plane.title}, the {'floor' if plane.is_plan else 'wall'} with the largest")
        return canvas

    words = {"": "", "max": ", greatest", "min": ", least"}[bound]
    title = with_unit(f"Shell {_NOUNS[name[0]]} {name}{words}", units)
    return Picture(f"shell-{name}-{bound}".rstrip("-"), title, draw, rank, (name, f"shell-{name}", "shells"))


def _governing_plane(scene: Scene, sizes: Floats, on_floors: bool) -> Plane | None:
    """The floor or wall with the largest value, in a building whose shells would hide each other."""
    if not (scene.is_free and scene.has_storeys):
        return None
    if on_floors and sizes[scene.level_shells].any():
        sizes = sizes * scene.level_shells
    return plane_of_shell(planes_of(scene.model), first_greatest(sizes))


def _shells_on(scene: Scene, plane: Plane) -> Scene:
    """A floor with its beams, or a wall without the frame beside it."""
    assert scene.model.shells
    names = frozenset(scene.model.shells.names[k] for k in np.flatnonzero(plane.shells))
    return plane.seen(scene if plane.is_plan else scene.with_choices(shells=names))
