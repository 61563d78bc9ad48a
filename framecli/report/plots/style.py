"""Colours, pens and how units are written. Sizes are in points."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from framecli.model.model import Model
from framecli.model.report import ReportUnit
from framecli.model.results.quantities import Quantity, number, report_unit

INK, GREY, PALE, WHITE = "#1c2330", "#667085", "#b4bcc8", "#ffffff"
BLUE, RED, GREEN, ORANGE, PURPLE, TEAL = "#1f5fa8", "#c23b2e", "#2a7d4f", "#c76a0a", "#6b46a8", "#0f7f8a"
SERIES = (BLUE, RED, GREEN, ORANGE, PURPLE, TEAL)
AXIS_COLOURS = (RED, GREEN, BLUE)
TEXT, SMALL = 8.5, 7.5
DASHED, CHAIN = (4.0, 2.5), (9.0, 2.5, 1.5, 2.5)
# Shares of the largest like value: what is only rounding, what no label could show, and what no line could.
ROUNDING, NEGLIGIBLE, INVISIBLE = 1e-9, 1e-6, 1e-3
# Higher layers cover lower ones.
SURFACE, AREA, GHOST, CURVE, STRUCTURE, SYMBOL, ARROW, JOINT = range(8)
TURNED = "turned into the page where it points at the viewer"  # a note under a figure


class Pen(NamedTuple):
    """How a line or an area is drawn."""

    colour: str | None = INK
    width: float = 0.8
    layer: float = SYMBOL
    fill: str | None = None
    opacity: float = 1.0
    dashes: tuple[float, ...] = ()
    obstacle: bool = True  # labels keep off it

    @property
    def cap(self) -> Literal["butt", "round"]:
        return "butt" if self.dashes or self.width > 3 else "round"


THIN = Pen(width=0.6)
OUTLINE = Pen(width=0.9, fill=WHITE)
PIN = Pen(width=0.9, fill=WHITE, layer=JOINT)


def wash(colour: str, opacity: float = 0.16, layer: float = AREA) -> Pen:
    return Pen(None, 0.0, layer, colour, opacity, obstacle=False)


def tint(colour: str, strength: float) -> str:
    """The colour mixed with white."""
    return "#" + "".join(f"{round(255 - strength * (255 - part)):02x}" for part in bytes.fromhex(colour[1:]))


def unit(quantity: str, model: Model, per: Quantity | None = None) -> ReportUnit:
    """The unit in which a picture gives a quantity."""
    name, factor = report_unit(quantity, model, per)
    return ReportUnit(name[:-1] + "²" if name.endswith("2") else name, factor)


def projected(units: ReportUnit) -> ReportUnit:
    return units._replace(name=f"{units.name} projected".lstrip())


def ordinate(value: float) -> str:
    """A value as a diagram is labelled with it."""
    return number(value, 4 if abs(value) >= 100 else 3)


def with_unit(name: str, units: ReportUnit) -> str:
    return f"{name} ({units.name})" if units.name else name


def stretch(ends: Iterable[float], units: ReportUnit) -> str:
    """`2 to 5 kN/m`, or one value where they are the same."""
    values = dict.fromkeys(number(value * units.factor, 4) for value in ends)
    return f"{' to '.join(values)} {units.name}".rstrip()
