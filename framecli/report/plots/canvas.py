"""A drawing, recorded in points. A place on the paper is a complex number: right + i up."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from framecli.model.arrays import Ints
from framecli.report.plots import fonts
from framecli.report.plots.style import INK, ROUNDING, TEXT, Pen
from framecli.report.printable import printable

Points = NDArray[Any]
BREAK = complex(np.nan, np.nan)  # lifts the pen
LONGEST_LABEL = 60
MARGIN = 14.0  # round a picture
BASELINE = 0.36  # of a text's size, below its middle
_MOST_VECTOR_POLYGONS = 3000


class Box(NamedTuple):
    """A rectangle on the paper."""

    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, points: ArrayLike) -> "Box":
        places = np.ravel(points).astype(complex)
        places = places[np.isfinite(places)]
        if not len(places):
            return cls(0.0, 0.0, 0.0, 0.0)
        return cls(places.real.min(), places.imag.min(), places.real.max(), places.imag.max())

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> complex:
        return complex(self.left + self.right, self.bottom + self.top) / 2


@dataclass(frozen=True)
class Lettering:
    """A piece of text at its place on the paper."""

    text: str
    at: complex  # half way up the letters
    size: float = TEXT
    colour: str = INK
    align: float = 0.5  # the share of its width that lies to the left of `at`
    bold: bool = False
    italic: bool = False
    way: complex = 1  # in which it reads

    @property
    def length(self) -> float:
        return fonts.width(self.text, self.bold) * self.size

    @property
    def box(self) -> Box:
        length, (right, up) = self.length, (abs(self.way.real), abs(self.way.imag))
        middle = self.at + (0.5 - self.align) * length * self.way
        half = complex(right * length + up * self.size, up * length + right * self.size) / 2
        return Box((middle - half).real, (middle - half).imag, (middle + half).real, (middle + half).imag)


class Label(NamedTuple):
    """Text that has yet to find room beside `text.at`, preferably in the direction `towards`."""

    text: Lettering
    towards: complex
    gap: float
    priority: float
    optional: bool  # rather left out than written over a line
    backed: bool  # on white, even where it covers no line
    line_length: float | None = None  # if it is written along a line, beside which it must stay


class ShadedPolygons(NamedTuple):
    """Polygons in the order of painting, each with its own colour."""

    corners: Points
    colours: list[str]
    layer: float
    edge: str | None = None

    @property
    def are_many(self) -> bool:
        """Whether they go into an SVG or a PDF as an image."""
        return len(self.colours) > _MOST_VECTOR_POLYGONS


class Canvas:
    """The lines, areas and texts of a drawing. All that is drawn with one pen becomes one path."""

    def __init__(self) -> None:
        self.paths: defaultdict[Pen, list[Points]] = defaultdict(list)
        self.patches: list[ShadedPolygons] = []
        self.texts: list[Lettering] = []
        self.labels: list[Label] = []
        self.notes: list[str] = []  # for the caption

    def lines(self, points: ArrayLike, pen: Pen) -> None:
        """Each line runs along the last axis."""
        rows = np.asarray(points, complex)
        if rows.size:
            rows = rows.reshape(-1, rows.shape[-1])
            self.paths[pen].append(np.concatenate([rows, np.full((len(rows), 1), BREAK)], axis=1).ravel())

    def strands(self, points: Points, owner: Ints, pen: Pen) -> None:
        """One line through all the rows of points that have the same owner."""
        breaks = (np.flatnonzero(np.diff(owner)) + 1) * points.shape[1]
        self.lines(np.insert(points.ravel(), breaks, BREAK), pen)

    def polygons(self, points: ArrayLike, pen: Pen) -> None:
        rows = np.asarray(points, complex)
        if rows.size:
            rows = rows.reshape(-1, rows.shape[-1])
            rows = np.concatenate([rows, rows[:, :1]], axis=1)
            # Where two that wind opposite ways overlapped, they would leave a hole.
            clockwise = (rows[:, :-1].conj() * rows[:, 1:]).imag.sum(axis=1) < 0
            self.lines(np.where(clockwise[:, None], rows[:, ::-1], rows), pen)

    def circles(self, centres: ArrayLike, radius: float, pen: Pen) -> None:
        turn = np.exp(2j * np.pi * np.arange(sides := 20 if radius > 1.5 else 8) / sides)
        self.polygons(np.ravel(centres)[:, None] + radius * turn, pen)

    def write(self, text: str, at: complex, **style: Any) -> None:
        self.texts.append(Lettering(printable(text), complex(at), **style))

    def label(
        self,
        text: str,
        at: complex,
        towards: complex = 1j,
        *,
        gap: float = 3.0,
        priority: float = 0.0,
        optional: bool = False,
        backed: bool = False,
        line_length: float | None = None,
        **style: Any,
    ) -> None:
        written = Lettering(shortened(printable(text), LONGEST_LABEL), complex(at), **style)
        self.labels.append(
            Label(written, complex(heading(towards)), gap, priority, optional, backed, line_length)
        )

    def include(self, other: "Canvas", shift: complex) -> None:
        """Copy a canvas whose labels are placed."""
        for pen, paths in other.paths.items():
            self.paths[pen].append(np.concatenate(paths) + shift)
        self.patches += [part._replace(corners=part.corners + shift) for part in other.patches]
        self.texts += [Lettering(**{**vars(text), "at": text.at + shift}) for text in other.texts]

    @property
    def box(self) -> Box:
        corners = [complex(*corner) for text in self.texts for corner in (text.box[:2], text.box[2:])]
        drawn = [path for paths in self.paths.values() for path in paths]
        return Box.around(np.concatenate([corners, *drawn, *(part.corners.ravel() for part in self.patches)]))


def letters(pages: Iterable[Canvas]) -> set[str]:
    return {letter for page in pages for text in page.texts for letter in text.text}


def heading(vector: Any, otherwise: complex = 1j) -> Any:
    """The vector's direction, of unit length."""
    size = np.abs(vector)
    return np.where(size > ROUNDING, vector / np.maximum(size, ROUNDING), otherwise)[()]


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"
