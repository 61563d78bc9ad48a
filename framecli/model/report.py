"""The deck's `report` block: the title block, and the units in which people read the results."""

from collections.abc import Mapping
from dataclasses import field
from typing import NamedTuple

from framecli.immutable import record


class ReportUnit(NamedTuple):
    """The unit in which people read a quantity."""

    name: str
    factor: float = 1.0  # takes a value from the deck's units to this one


@record
class ReportSettings:
    """The deck's `report` block."""

    project: str = ""
    by: str = ""
    units: Mapping[str, ReportUnit] = field(default_factory=dict)  # by quantity; the others keep the deck's
