"""Warnings that spectra and lateral forces share."""

from collections.abc import Iterator

import numpy as np

from framecli.analyses.seismic.masses import SeismicMasses
from framecli.errors import listing
from framecli.model.directions import Direction, direction_text
from framecli.model.model import Model
from framecli.model.results import Table

_NEGLIGIBLE_INDEX = 0.1  # EN 1998-1 4.4.2.2(2) and ASCE 7-16 12.8.7


def p_delta_warnings(storeys: Table) -> Iterator[str]:
    columns = [k for k, (name,) in enumerate(storeys.columns) if name.startswith("p_delta")]
    indices = np.nan_to_num(storeys.values[:, columns]).max(axis=1)
    if indices.max() > _NEGLIGIBLE_INDEX:
        storey = storeys.rows[int(indices.argmax())]
        yield (
            f"the P-delta index of storey {storey} is {indices.max():.3g}, which is over "
            f"{_NEGLIGIBLE_INDEX:g}, so the codes ask for second-order effects; these results lack them"
        )


def width_warnings(model: Model, masses: SeismicMasses, direction: Direction) -> Iterator[str]:
    widths = zip(model.storeys, masses.widths(direction), strict=True)
    if narrow := [storey.name for storey, width in widths if not width]:
        yield (
            f"storey {listing(narrow)} has no width across {direction_text(direction)}, so `eccentricity` "
            "does not twist it; give its floor nodes at its edges"
        )
