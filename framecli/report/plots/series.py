"""Graphs of the components at nodes against time or frequency."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from framecli.model.arrays import Floats, greatest_first
from framecli.model.results.parts import Column, NodeSeries
from framecli.model.results.quantities import measured, number, series_quantity
from framecli.report.plots.canvas import Canvas
from framecli.report.plots.charts import Axis, Chart, axis_factor, axis_title
from framecli.report.plots.picture import Picture, Rank
from framecli.report.plots.scene import Scene
from framecli.report.plots.style import SERIES, unit
from framecli.report.scales import NOISE, family

_SLIGHT = 0.02  # of the largest component: a smaller one is drawn only if it is asked for
# By the first letter of a displacement or a reaction: the start of its picture's title.
_NOUNS = {"u": "Displacement", "r": "Rotation", "f": "Reaction", "m": "Reaction"}
_NOUNS |= {"w": "Rate of twist", "B": "Reaction"}
# For the other tables: the start of a picture's name, and of its title.
_OTHERS = {
    "velocities": ("velocity-", "Velocity"),
    "accelerations": ("acceleration-", "Absolute acceleration"),
    "links": ("link-", "Link force"),
    "link_deformations": ("link-", "Link deformation"),
}


def series_pictures(scene: Scene, series: NodeSeries, lead: bool) -> Iterator[Picture]:
    chart = partial(_chart, scene, series.along)
    for name, traces, rank in _by_component(scene, series, lead):
        prefix, noun = _OTHERS.get(series.like, ("", _NOUNS[name[0]]))
        title, stem = f"{noun} {name}", prefix + name
        rank = Rank.SPARE if series.like in ("velocities", "link_deformations") else rank
        column = Column(name, series_quantity(series.like, name), ())
        shown = {node: axis_factor(scene, column) * trace for node, trace in traces.items()}
        draw = partial(chart, shown, axis_title(scene, column))
        if series.phases is None:
            yield Picture(
                f"history-{stem}", f"{title} against {series.along.name}", draw, rank, ("history", name)
            )
            continue
        yield Picture(f"amplitude-{stem}", f"{title}: amplitude", draw, rank, ("response", name))
        lags = {node: series.phases[node][name] for node in traces}
        draw = partial(chart, lags, "phase lag (degrees)", phase=True)
        rank = Rank.USEFUL if rank == Rank.LEADING else Rank.SPARE
        yield Picture(f"phase-{stem}", f"{title}: phase", draw, rank, ("response", name))


def _by_component(
    scene: Scene, series: NodeSeries, leads: bool
) -> Iterator[tuple[str, dict[str, Floats], Rank]]:
    """The traces of each component, the largest first. Those far smaller than the rest are spare."""
    chosen, grouped = scene.choices.nodes, dict[str, dict[str, Floats]]()
    for node, traces in series.values.items():
        for component, trace in traces.items():
            if (chosen is None or node in chosen) and np.isfinite(trace).all():
                grouped.setdefault(component, {})[node] = trace
    peaks = {
        key: {node: np.abs(trace).max() for node, trace in traces.items()} for key, traces in grouped.items()
    }
    powers = {key: family(series_quantity(series.like, key))[1] for key in grouped}
    sizes = {key: max(peaks[key].values()) * scene.model.size ** powers[key] for key in grouped}
    worthwhile = [key for key in grouped if sizes[key] > _SLIGHT * max(sizes.values())]
    # Anything but translations and forces is shown only where there is nothing else.
    worthwhile = [key for key in worthwhile if not powers[key]] or worthwhile
    for key, traces in grouped.items():
        rank = Rank.SPARE if key not in worthwhile else Rank.USEFUL
        if leads and worthwhile and key == max(worthwhile, key=lambda other: sizes[other]):
            rank = Rank.LEADING
        nodes = list(traces)
        order = [nodes[k] for k in greatest_first([peaks[key][node] for node in nodes])]
        moving = [node for node in order if peaks[key][node] or chosen] or order
        yield key, {node: traces[node] for node in moving}, rank


def _chart(scene: Scene, along: Column, traces: Mapping[str, Floats], up: str, phase: bool = False) -> Canvas:
    x, units = along.values, unit(along.quantity, scene.model)
    order = np.argsort(x, kind="stable")
    shown = dict(zip(SERIES, traces, strict=False))
    x, values = x[order], np.array([traces[node][order] for node in shown.values()])
    vertical = Axis.over(up, values, pad=0.12)
    if phase:
        values = np.unwrap(values, period=360.0)
        step = 90 * max(1, np.ceil(np.ptp(values) / 540))
        low, high = np.floor(values.min().round(3) / step), np.ceil(values.max().round(3) / step)
        vertical = Axis(up, step * np.arange(low, max(high, low + 1) + 1))
    chart = Chart(Axis.spanning(axis_title(scene, along), x), vertical, scene)
    for (colour, node), trace in zip(shown.items(), values, strict=True):
        chart.curve(x, trace, colour, node, sampled=True)
    sizes = np.abs(values[0])
    k = int((sizes >= (1 - NOISE) * sizes.max()).argmax())  # the start of a plateau, as in the tables
    if not phase and values[0, k]:
        text = f"{number(values[0, k], 4)} at {measured(x[k], units, 4)}"
        towards = 1j * np.sign(values[0, k]) + (0.7 if x[k] < x.mean() else -0.7)
        chart.mark(x[k], values[0, k], text, SERIES[0], towards)
    if len(traces) > len(shown):
        chart.canvas.notes.append(f"the {len(shown)} largest of {len(traces)} nodes")
    return chart.canvas
