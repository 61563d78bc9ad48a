"""Loads on frames."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from framecli.deck.importers.sap2000.axes import GLOBAL, cleaned
from framecli.deck.importers.sap2000.frames import SapFrame, assigned
from framecli.deck.importers.sap2000.patterns import INACTIVE, LoadPatterns, components
from framecli.deck.importers.sap2000.records import LOCAL_FREEDOMS, SapRow
from framecli.deck.importers.sap2000.source import SapSource
from framecli.model.arrays import Floats
from framecli.model.kinds import FORCES, SPAN_LOADS

# Dir -> the vector, whether it is in local axes, and whether the load is per projected length.
_PLAIN = {**dict(zip("xyz", GLOBAL, strict=True)), "gravity": -GLOBAL[2], "grav": -GLOBAL[2]}
DIRECTIONS = {name: (vector, False, False) for name, vector in _PLAIN.items()}
DIRECTIONS |= {
    f"{name} {end}": (vector, False, True) for name, vector in _PLAIN.items() for end in ("proj", "projected")
}
DIRECTIONS |= {f"{start}{k + 1}": (GLOBAL[k], True, False) for k in range(3) for start in ("", "local ")}
_IS_MOMENT = {"force": False, "moment": True}
# Type -> the field, the key in the deck, and the local axis that it moves the frame along.
_THERMAL = {
    "temperature": ("Temp", "temperature", 0),
    "gradient2": ("TempGrad2", "gradient_y", 1),
    "gradient3": ("TempGrad3", "gradient_z", 2),
}
_ROUNDING = 1e-5  # of a frame's length: a typed distance may pass its end by this
_SLIVER = 1e-12  # of a frame's length: a shorter load is rounding


def direction_of(source: SapSource, row: SapRow, axes: Floats, key: str = "Dir") -> tuple[Floats, bool, bool]:
    """A row's `Dir` as a global vector; then whether it was local, and whether projected."""
    vector, local, projected = row.choice(key, DIRECTIONS)
    if local:
        return vector @ axes, True, False
    return vector if row.word(key).startswith("grav") else vector @ source.axes(row, axes), False, projected


def percent(fraction: float) -> str:
    return f"{100 * fraction:.15g}%"


def add_distributed(
    patterns: LoadPatterns,
    row: SapRow,
    frame: SapFrame,
    between: Sequence[float],
    values: Floats,
    axes: str = "global",
) -> None:
    """Adds a distributed load, (2, 6) in global components, between two fractions of the frame's length."""
    start, end = between
    if end < start:
        start, end, values = end, start, values[::-1]
    if end - start > _SLIVER:
        settings = {
            key: percent(at) for key, at, whole in (("from", start, 0), ("to", end, 1)) if at != whole
        }
        _add(patterns, row, frame, SPAN_LOADS, values, axes, settings)


def _add(
    patterns: LoadPatterns,
    row: SapRow,
    frame: SapFrame,
    names: Sequence[str],
    values: Floats,
    axes: str,
    settings: dict[str, Any],
) -> None:
    values = patterns.active(row, values)
    if axes == "local":
        values = (values.reshape(-1, 3) @ frame.axes.T).reshape(values.shape)
    if axes != "global":
        settings["axes"] = axes
    patterns.add(row, {"member": frame.name}, components(names, cleaned(values)), **settings)


class _FrameLoadReader:
    """A reader for each table of loads on frames, which adds a row's load to its pattern."""

    def __init__(self, source: SapSource, patterns: LoadPatterns) -> None:
        self.source, self.patterns = source, patterns

    def distributed(self, row: SapRow, frame: SapFrame) -> None:
        direction, local, projected = direction_of(self.source, row, frame.axes)
        moment = row.choice("Type", _IS_MOMENT, "force")
        sizes = np.array([row.number(f"{'M' if moment else 'F'}OverL{end}") for end in "AB"])
        axes = "local" if local else "global"
        if projected and not moment and np.count_nonzero(direction) == 1:
            axes = "projected"
        elif projected:
            along = direction @ frame.axes[0]
            sizes *= abs(along) if moment else np.linalg.norm(np.cross(direction, frame.axes[0]))
        between = [_fraction(row, frame, end) for end in "AB"]
        add_distributed(self.patterns, row, frame, between, np.outer(sizes, _six(direction, moment)), axes)

    def point(self, row: SapRow, frame: SapFrame) -> None:
        direction, local, _ = direction_of(self.source, row, frame.axes)
        moment = row.choice("Type", _IS_MOMENT, "force")
        values = row.number("Moment" if moment else "Force") * _six(direction, moment)
        at = {"at": percent(_fraction(row, frame, ""))}
        _add(self.patterns, row, frame, FORCES, values, "local" if local else "global", at)

    def gravity(self, row: SapRow, frame: SapFrame) -> None:
        factors = row.numbers(f"Multiplier{axis}" for axis in "XYZ") @ self.source.axes(row, frame.axes)
        for segment in frame.segments:
            values = np.outer([section.weight for section in segment.sections], _six(factors, False))
            add_distributed(self.patterns, row, frame, (segment.start, segment.end), values)

    def temperature(self, row: SapRow, frame: SapFrame) -> None:
        field, key, axis = row.choice("Type", _THERMAL, "temperature")
        self._strain(row, frame, key, row.number(field) * self.patterns.at_joints(row, frame.ends), axis)

    def strain(self, row: SapRow, frame: SapFrame) -> None:
        if row.word("Component") == "strain11":
            elongation = row.number("Strain") * self.patterns.at_joints(row, frame.ends).mean() * frame.length
            self._strain(row, frame, "elongation", elongation, 0)
        else:
            self.source.draft.unsupported("strain loads on frames, other than axial", row.line, frame.name)

    def deformation(self, row: SapRow, frame: SapFrame) -> None:
        axial, *others = (row.number(key, 0.0) * row.flag(f"Include{key}", True) for key in LOCAL_FREEDOMS)
        self._strain(row, frame, "elongation", axial, 0)
        if any(others):
            self.source.draft.unsupported(
                "deformation loads on frames, other than axial", row.line, frame.name
            )

    def _strain(self, row: SapRow, frame: SapFrame, key: str, size: Any, axis: int) -> None:
        turns = axis > 0 and self.source.moves(frame.axes[3 - axis], rotation=True)
        if turns or self.source.moves(frame.axes[axis]):
            self.patterns.add(row, {"member": frame.name}, {key: size})
        elif np.any(size):
            self.source.draft.warn(INACTIVE, row.line, self.patterns.named(row))


def _six(vector: Floats, moment: bool) -> Floats:
    return np.roll(np.append(cleaned(vector), np.zeros(3)), 3 * moment)


def _fraction(row: SapRow, frame: SapFrame, end: str) -> float:
    absolute = row.word("DistType", "reldist") == "absdist" or f"RelDist{end}" not in row
    key = f"{'Abs' if absolute else 'Rel'}Dist{end}"
    fraction = row.number(key) / (frame.length if absolute else 1.0)
    if not -_ROUNDING <= fraction <= 1 + _ROUNDING:
        raise row.error(f"{key}: {row.number(key):g} is off the frame, which is {frame.length:g} long")
    return min(max(fraction, 0.0), 1.0)


def read_frame_loads(source: SapSource, patterns: LoadPatterns, frames: Mapping[str, SapFrame]) -> None:
    reader = _FrameLoadReader(source, patterns)
    readers: dict[str, Callable[[SapRow, SapFrame], None]] = {
        "DISTRIBUTED": reader.distributed,
        "POINT": reader.point,
        "GRAVITY": reader.gravity,
        "TEMPERATURE": reader.temperature,
        "STRAIN": reader.strain,
        "DEFORMATION": reader.deformation,
    }
    for kind, read in readers.items():
        for row, frame in assigned(source, f"FRAME LOADS - {kind}", frames):
            if frame.segments:
                read(row, frame)
            elif kind in ("DISTRIBUTED", "POINT"):
                source.draft.unsupported("loads on frames with no section", row.line, frame.name)
