"""One picture, which is drawn only when it is wanted."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum

from framecli.report.plots.canvas import Canvas
from framecli.report.plots.labels import place_labels


class Rank(IntEnum):
    LEADING = 0  # stands for its case on the deck's sheet
    USEFUL = 1  # drawn when its case is named
    SPARE = 2  # drawn only when it is asked for itself


@dataclass(frozen=True, eq=False)
class Picture:
    key: str  # unique within its case
    title: str
    draw: Callable[[], Canvas]
    rank: Rank = Rank.USEFUL
    kinds: tuple[str, ...] = ()  # words that ask for it together with its like

    def drawn(self) -> Canvas:
        canvas = self.draw()
        place_labels(canvas)
        return canvas

    def svg(self) -> str:
        """An `<svg>` element to put in a web page, without the title."""
        from framecli.report.plots.paint import painted
        from framecli.report.plots.sheet import captioned

        text = painted([captioned(self.drawn())], "svg", 150, f"{self.key} {self.title}").decode()
        return text[text.index("<svg") :]
