"""Drifts and shears up the height of a building."""

from collections.abc import Iterable, Iterator, Mapping
from functools import partial

import numpy as np

from framecli.model.arrays import Floats
from framecli.model.results.parts import Column, ResultPart, TableSet
from framecli.model.results.quantities import number
from framecli.model.results.storeys import STOREYS, summarised
from framecli.model.results.table import Table
from framecli.report.plots.canvas import Canvas
from framecli.report.plots.charts import Axis, Chart, axis_factor, axis_title
from framecli.report.plots.picture import Picture, Rank
from framecli.report.plots.scene import Scene
from framecli.report.plots.sizes import MINOR
from framecli.report.plots.style import BLUE, RED

_TITLES = {"drift": "Storey drift", "design_drift": "Design storey drift", "shear": "Storey shear"}
_COLOURS = {"x": BLUE, "y": RED}


def storey_pictures(scene: Scene, parts: Iterable[ResultPart]) -> Iterator[Picture]:
    for part in summarised(parts):
        if isinstance(part, TableSet) and STOREYS in part.side("max"):
            tables = [part.side(bound)[STOREYS] for bound in part.bounds or ["max"]]
            drifts = _profiles(tables, "drift")
            for name, title in _TITLES.items():
                profiles = _profiles(tables, name)
                repeats = name == "design_drift" and all(
                    np.array_equal(values, drifts.get(axis, ())) for axis, values in profiles.items()
                )
                if profiles and not repeats:
                    draw = partial(_picture, scene, name, profiles)
                    yield Picture(f"storey-{name.replace('_', '-')}", title, draw, Rank.USEFUL, ("storeys",))


def _profiles(tables: list[Table], name: str) -> dict[str, Floats]:
    """The values (bounds, storeys) along each axis that has any."""
    profiles = {}
    for axis in _COLOURS:
        if (path := (f"{name}_{axis}",)) in tables[0].columns:
            profiles[axis] = np.array([table.values[:, table.columns.index(path)] for table in tables])
    largest = max((np.abs(values).max() for values in profiles.values()), default=0.0)
    return {axis: values for axis, values in profiles.items() if np.abs(values).max() > MINOR * largest}


def _picture(scene: Scene, name: str, profiles: Mapping[str, Floats]) -> Canvas:
    levels = np.array([(storey.bottom, storey.top) for storey in scene.model.storeys])
    across = Column(name.replace("_", " "), "force" if name == "shear" else "displacement", ())
    profiles = {axis: axis_factor(scene, across) * values for axis, values in profiles.items()}
    chart = Chart(
        Axis.over(axis_title(scene, across), np.array(list(profiles.values())), most=4, pad=0.15),
        Axis.spanning(axis_title(scene, Column("level", "position", ())), levels),
        scene,
        narrow=True,
    )
    for axis, bounds in profiles.items():
        for k, values in enumerate(bounds):
            chart.curve(values.repeat(2), levels.ravel(), _COLOURS[axis], None if k else f"along {axis}")
        bound, storey = np.unravel_index(np.abs(bounds).argmax(), bounds.shape)
        peak = float(bounds[bound, storey])
        chart.mark(peak, levels[storey].mean(), number(peak), _COLOURS[axis], np.sign(peak))
    return chart.canvas
