"""Load patterns, which cases scale and add; and the loads on joints."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from framecli.deck.importers.sap2000.axes import NOISE, cleaned
from framecli.deck.importers.sap2000.joints import SapJoint
from framecli.deck.importers.sap2000.records import JOINT_FORCES, LOCAL_FREEDOMS, SapRow
from framecli.deck.importers.sap2000.source import SapSource
from framecli.deck.importers.sap2000.supports import SapSupport
from framecli.deck.tree import Node
from framecli.model.arrays import Floats
from framecli.model.kinds import FORCES, FREEDOMS

INACTIVE = "loads along inactive freedoms are left out, as in SAP2000, in some patterns"


class PatternLoad(NamedTuple):
    """One load of a pattern, as a deck's keys. A case's factor scales only its `sizes`."""

    line: int
    target: dict[str, str]
    sizes: dict[str, Any]  # numbers, or one for each end or corner
    settings: dict[str, Any]

    def entry(self, factor: float) -> dict[str, Any]:
        return self.target | {key: _scaled(size, factor) for key, size in self.sizes.items()} | self.settings


class LoadPatterns:
    """The loads of each load pattern, by its name."""

    def __init__(self, source: SapSource) -> None:
        self._source = source
        self.rows = source.pattern_rows()
        self.loads: dict[str, list[PatternLoad]] = {name: [] for name in self.rows}
        self._joint_values = {
            (row.text("Joint"), row.text("Pattern")): row.number("Value")
            for row in source.tables["JOINT PATTERN ASSIGNMENTS"]
        }
        for name, row in self.rows.items():
            if factor := row.number("SelfWtMult", 0.0):
                if source.kept[2]:
                    self.loads[name].append(PatternLoad(row.line, {}, {"self_weight": factor}, {}))
                else:
                    source.draft.warn(INACTIVE, row.line, name)
            if row.word("AutoLoad", "none") != "none":
                source.draft.unsupported("loads that SAP2000 generates from a code", row.line, name)
            elif row.word("NotBasePat", "none") != "none" and row.number("NotRatio", 1.0):
                source.draft.unsupported("notional loads that SAP2000 generates", row.line, name)

    def named(self, row: SapRow, key: str = "LoadPat") -> str:
        if key not in row and "LoadCase" in row:  # as it was called before version 12
            key = "LoadCase"
        row.find(key, self.rows, "load pattern")
        return row.text(key)

    def of_mass_source(self, row: SapRow) -> str:
        return self.named(row, "Load" if "Load" in row else "LoadPat")

    def add(self, row: SapRow, target: dict[str, str], sizes: Mapping[str, Any], **settings: Any) -> None:
        """Adds a load to the row's pattern, unless all its sizes are zero."""
        loads = self.loads[self.named(row)]
        if kept := {name: size for name, size in sizes.items() if np.any(size)}:
            loads.append(PatternLoad(row.line, target, kept, settings))

    def at_joints(self, row: SapRow, joints: Sequence[SapJoint]) -> Floats:
        """The values of the joint pattern that scales a row's load."""
        if row.word("JtPattern", "none") == "none":
            return np.ones(len(joints))
        return np.array(
            [self._joint_values.get((joint.name, row.text("JtPattern")), 0.0) for joint in joints]
        )

    def active(self, row: SapRow, values: Floats) -> Floats:
        """Global loads, (..., 6), less what acts along inactive freedoms."""
        if (np.abs(values[..., ~self._source.kept]) > NOISE * np.abs(values).max()).any():
            self._source.draft.warn(INACTIVE, row.line, self.named(row))
        return values * self._source.kept

    def entries(self, factors: Mapping[str, float]) -> list[Node]:
        """The loads of a load case."""
        return [
            self._source.draft.node(load.entry(factor), load.line)
            for name, factor in factors.items()
            for load in (self.loads[name] if factor else ())
        ]


def _scaled(size: Any, factor: float) -> Any:
    if not np.ndim(size):
        return size * factor
    return size[0] * factor if not np.ptp(size) else [end * factor for end in size]


def components(names: Sequence[str], values: Floats) -> dict[str, Any]:
    """Values by name, from (components,), or from (2, components) for values at two ends."""
    return dict(zip(names, values.T, strict=True))


def _global(source: SapSource, row: SapRow, joint: SapJoint, keys: Sequence[str]) -> Floats:
    return np.array(
        [cleaned(part) for part in row.numbers(keys).reshape(2, 3) @ source.axes(row, joint.axes)]
    )


def read_joint_loads(
    source: SapSource,
    patterns: LoadPatterns,
    joints: Mapping[str, SapJoint],
    supports: Mapping[SapJoint, SapSupport],
) -> None:
    for row in source.tables["JOINT LOADS - FORCE"]:
        joint = row.find("Joint", joints, "joint")
        forces = patterns.active(row, _global(source, row, joint, JOINT_FORCES).ravel())
        patterns.add(row, {"node": joint.name}, components(FORCES, forces))
    for row in source.tables["JOINT LOADS - GROUND DISPLACEMENT"]:
        joint = row.find("Joint", joints, "joint")
        support = supports.get(joint, SapSupport())
        moved = patterns.active(row, _global(source, row, joint, LOCAL_FREEDOMS).ravel()).reshape(2, 3)
        local = np.concatenate([cleaned(part, NOISE) for part in moved @ support.axes.T])
        local *= support.share_of_settlement()
        if joint.ground:
            patterns.add(row, {"support": joint.ground.name}, components(FREEDOMS, moved.ravel()))
        elif moved.any() and not local.any():
            message = "ground displacement has no effect at joints that nothing holds in its direction"
            source.draft.warn(message, row.line, joint.name)
        patterns.add(row, {"support": joint.name}, components(FREEDOMS, local))
