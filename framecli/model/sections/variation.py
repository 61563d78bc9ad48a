"""How properties vary along a segment."""

import numpy as np

from framecli.model.arrays import Floats
from framecli.model.sections.section import Properties, Section


def properties_along(start: Section, end: Section, power: float, fraction: Floats, modified: bool) -> Floats:
    """(*fraction.shape, 8): the fields of `Properties` part of the way from one section to the other."""
    first, last = (
        np.array(s.properties) * [s.modifiers.get(f, 1.0) if modified else 1.0 for f in Properties._fields]
        for s in (start, end)
    )
    exponent = np.array([power if name in ("Iz", "Iy") else 1.0 for name in Properties._fields])
    first, last = first ** (1 / exponent), last ** (1 / exponent)
    return (first + (last - first) * fraction[..., None]) ** exponent
