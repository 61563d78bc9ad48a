"""Modal and directional combination rules, which estimate a peak response from the peaks of its parts."""

from functools import lru_cache

import numpy as np

from framecli.model.analyses.shapes import REPEATED
from framecli.model.arrays import Floats, Ints


def combine_modes(peaks: Floats, omegas: Floats, damping: float, rule: str) -> Floats:
    """The peak of each result, from its signed modal `peaks` (results, modes).

    The rules are the absolute sum, SRSS, the ten percent method (US NRC Regulatory Guide 1.92, 1976) and CQC
    (Wilson, Der Kiureghian and Bayo, 1981). Modes of one frequency move as one, and only their sum is
    independent of how their shapes were chosen.
    """
    first, correlation = _correlations(tuple(omegas.tolist()), damping, rule)
    if len(first) < len(omegas):
        peaks = np.add.reduceat(peaks, first, axis=1)
    if rule == "abs":
        return np.abs(peaks).sum(axis=1)
    if rule == "ten_percent":
        peaks = np.abs(peaks)
    return np.sqrt(np.maximum(np.einsum("rm,rm->r", peaks @ correlation, peaks), 0.0))


@lru_cache(maxsize=4)
def _correlations(frequencies: tuple[float, ...], damping: float, rule: str) -> tuple[Ints, Floats]:
    """The first mode of each distinct frequency, and the correlations between those."""
    omegas = np.array(frequencies)
    first = np.flatnonzero(np.diff(omegas, prepend=-np.inf) > REPEATED * omegas)
    ratio = np.minimum.outer(omegas[first], omegas[first]) / np.maximum.outer(omegas[first], omegas[first])
    if rule == "ten_percent":
        return first, (1.1 * ratio >= 1).astype(float)
    return first, _correlation(ratio, damping) if rule == "cqc" and damping else np.eye(len(first))


def _correlation(ratio: Floats, damping: float) -> Floats:
    """The correlation coefficient of two modes with equal damping (Der Kiureghian, 1981)."""
    squared = damping**2 * (1 + ratio)
    return 8 * squared * ratio**1.5 / ((1 - ratio**2) ** 2 + 4 * squared * ratio * (1 + ratio))


def combine_directions(peaks: Floats, rule: str) -> Floats:
    """The peak of each result from magnitudes (directions, results): SRSS, absolute sum or the 30% rule."""
    if rule == "srss":
        return np.linalg.norm(peaks, axis=0)
    share = 1.0 if rule == "abs" else 0.3
    return share * peaks.sum(axis=0) + (1 - share) * peaks.max(axis=0)
