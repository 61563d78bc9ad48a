"""Pictures of a model and its results. Importing this package needs neither matplotlib nor NumPy."""

from importlib.util import find_spec
from typing import TYPE_CHECKING

from framecli.errors import FramecliError

if TYPE_CHECKING:
    from framecli.model.results import Results
    from framecli.report.plots.picture import Picture

NEEDS_MATPLOTLIB = (
    'pictures need matplotlib: run `pip install matplotlib`, or `pip install ".[plot]"` in a clone'
)


def available() -> bool:
    return find_spec("matplotlib") is not None


def require_matplotlib() -> None:
    if not available():
        raise FramecliError(NEEDS_MATPLOTLIB)


def figures(
    results: "Results", name: str | None = None, *, analysis: bool = False, size: float = 1.0
) -> "list[Picture]":
    """The useful pictures of a case, combination, envelope or analysis; with no name, of the model.

    `analysis` picks the analysis where a case has the same name. `size` is that of `--size`. Nothing is
    drawn until a picture's `svg()` is called.
    """
    require_matplotlib()
    from framecli.report.plots import catalogue
    from framecli.report.plots.choices import Choices
    from framecli.report.plots.picture import Rank
    from framecli.report.plots.scene import Scene

    scene = Scene(results.model, Choices(size=size))
    if name is None:
        return list(catalogue.model_group(scene).pictures)
    loads = results.model.loads
    subject = catalogue.Subject(name, analysis or name not in (*loads.names, *loads.envelopes))
    group = catalogue.case_group(scene, subject, results)
    return list(catalogue.up_to(group, Rank.USEFUL).pictures)
