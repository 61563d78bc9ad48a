"""The take-off: how much of each section the members use."""

from collections import defaultdict

import numpy as np

from framecli.design.members import segments_of
from framecli.elements.quadrature import GAUSS_POINTS
from framecli.model.model import Model
from framecli.model.results.design import SectionTotal
from framecli.model.sections.variation import properties_along


def takeoff(model: Model) -> dict[str, SectionTotal]:
    """The totals by section, between the members' ends. Each half of a taper counts towards its own end."""
    by_kind: dict[tuple[tuple[int, int], float], float] = defaultdict(float)
    for member in range(len(model.members.names)):
        for segment in segments_of(model, member):
            by_kind[segment.sections, segment.power] += segment.end - segment.start

    lengths, masses = defaultdict[str, float](float), defaultdict[str, float](float)
    for (indices, power), length in by_kind.items():
        start, end = (model.sections[index] for index in indices)
        for half, section in enumerate((start, end)):
            # Exact for a taper, whose area is quadratic.
            area = properties_along(start, end, power, (half + GAUSS_POINTS) / 2, modified=False)[:, 0].mean()
            density = section.material.density
            lengths[section.name] += length / 2
            masses[section.name] += np.nan if density is None else density * area * length / 2
    return {
        name: SectionTotal(float(length), None if np.isnan(masses[name]) else float(masses[name]))
        for name, length in lengths.items()
    }


def design_wall_sections(model: Model) -> list[str]:
    """The names of the sections that are AISC's HSS, whose area is that of 0.93 of the nominal wall."""
    return [own.name for own in model.sections if own.shape and own.shape.series in ("HSS", "round HSS")]
