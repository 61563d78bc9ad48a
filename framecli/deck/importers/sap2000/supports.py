"""Restraints and springs. Line springs are lumped at a frame's joints, as SAP2000 does."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from framecli.deck.importers.draft import free_name
from framecli.deck.importers.sap2000.axes import GLOBAL, NOISE, cleaned, in_axes, is_diagonal, unit
from framecli.deck.importers.sap2000.frames import SapFrame, assigned
from framecli.deck.importers.sap2000.joints import SapJoint, add_ground
from framecli.deck.importers.sap2000.records import LOCAL_FREEDOMS, SapRow
from framecli.deck.importers.sap2000.source import SapSource
from framecli.model.arrays import Bools, Floats
from framecli.model.kinds import FREEDOMS

DIRECTIONS = {f"{sign}{k + 1}": float(f"{sign}1") * GLOBAL[k] for k in range(3) for sign in ("", "+", "-")}
_SENSES = {"tension and compression": 0, "tension only": 1, "compression only": -1}
_SAME_DIRECTION = 9  # decimals: directions that agree to so many differ by rounding


@dataclass(eq=False)
class SapSupport:
    """A joint's restraints and springs. Springs are global tensors, of translation and of rotation."""

    line: int = 0
    fixed: Bools = field(default_factory=lambda: np.zeros(6, bool))
    springs: Floats = field(default_factory=lambda: np.zeros((2, 3, 3)))
    foundation: Floats = field(default_factory=lambda: np.zeros((2, 3, 3)))  # from line springs
    axes: Floats = field(default_factory=lambda: GLOBAL)
    # The stiffness of line springs that work one way, by the direction of the movement that they resist.
    one_way: dict[tuple[float, ...], float] = field(default_factory=lambda: defaultdict(float))

    def stiffness(self, tensors: Floats) -> Floats:
        """The spring tensors (2, 3, 3) in the support's axes, less what acts on fixed freedoms."""
        free = ~self.fixed.reshape(2, 3)
        return np.array([in_axes(tensor, self.axes) for tensor in tensors]) * free[:, None] * free[..., None]

    def share_of_settlement(self) -> Floats:
        """The share of a ground displacement that acts on each freedom, by restraints and own springs."""
        own, whole = (
            _diagonal(self.stiffness(part)) for part in (self.springs, self.springs + self.foundation)
        )
        return np.where(self.fixed, 1.0, own / np.where(whole, whole, 1.0))


def _diagonal(tensors: Floats) -> Floats:
    return tensors.diagonal(axis1=1, axis2=2).ravel()


def write_supports(
    source: SapSource, joints: dict[str, SapJoint], frames: Mapping[str, SapFrame]
) -> dict[SapJoint, SapSupport]:
    supports: dict[SapJoint, SapSupport] = defaultdict(SapSupport)
    for row in source.tables.by("JOINT RESTRAINT ASSIGNMENTS", "Joint").values():
        fixed = np.array([row.flag(key) for key in LOCAL_FREEDOMS])
        supports[row.find("Joint", joints, "joint")] = SapSupport(row.line, fixed)
    for table in ("JOINT SPRING ASSIGNMENTS 1 - UNCOUPLED", "JOINT SPRING ASSIGNMENTS 2 - COUPLED"):
        for row in source.tables[table]:
            joint = row.find("Joint", joints, "joint")
            axes = source.axes(row, joint.axes) if "CoordSys" in row else joint.axes
            supports[joint].springs += axes.T @ _spring_tensors(source, row) @ axes
            supports[joint].line = supports[joint].line or row.line
    for row, frame in assigned(source, "FRAME SPRING ASSIGNMENTS", frames):
        _lump_line_spring(source, row, frame, supports)
    for joint, support in supports.items():
        _write(source, joints, joint, support)
    return dict(supports)


def _spring_tensors(source: SapSource, row: SapRow) -> Floats:
    matrix = np.diag([row.size(key, 0.0) for key in LOCAL_FREEDOMS])
    for a, b in zip(*np.triu_indices(6, 1), strict=True):
        matrix[a, b] = matrix[b, a] = row.number(LOCAL_FREEDOMS[a] + LOCAL_FREEDOMS[b], 0.0)
    if matrix[:3, 3:].any():
        source.draft.unsupported("springs that couple translation with rotation", row.line, row.text("Joint"))
    return np.array([matrix[:3, :3], matrix[3:, 3:]])


def spring_sense(source: SapSource, row: SapRow) -> int:
    """1 if a line or area spring resists only a movement along its direction, -1 if only one against it, and
    0 if both, as it does wherever there is no nonlinear case."""
    return row.choice("SimpleType", _SENSES, "tension and compression") if source.nonlinear.wanted else 0


def _lump_line_spring(
    source: SapSource, row: SapRow, frame: SapFrame, supports: dict[SapJoint, SapSupport]
) -> None:
    if row.word("Type", "simple") != "simple":
        source.draft.unsupported("line springs made of links", row.line, frame.name)
        return
    if "VecX" in row and not row.word("Dir1Type", "user").startswith("object"):
        direction = unit(row.numbers(("VecX", "VecY", "VecZ")) @ source.axes(row, frame.axes))
        if not np.isfinite(direction).all():
            raise row.error("the direction of this spring, VecX, VecY and VecZ, is zero")
    else:
        direction = row.choice("Dir", DIRECTIONS) @ frame.axes
    stops, sense = frame.stops, spring_sense(source, row)
    for k, (_, joint) in enumerate(stops):
        share = (stops[min(k + 1, len(stops) - 1)][0] - stops[max(k - 1, 0)][0]) / 2
        stiffness, support = row.size("Stiffness") * frame.length * share, supports[joint]
        if not sense:
            support.foundation[0] += stiffness * np.outer(direction, direction)
        elif stiffness:
            support.one_way[tuple((sense * direction).round(_SAME_DIRECTION))] += stiffness
        support.line = support.line or row.line


def _write(source: SapSource, joints: dict[str, SapJoint], joint: SapJoint, support: SapSupport) -> None:
    tensors = support.springs + support.foundation
    support.axes = joint.axes
    if not all(map(is_diagonal, support.stiffness(tensors))):
        _turn_to_springs(source, joint, support, tensors)
    springs = _diagonal(support.stiffness(tensors))
    held = [FREEDOMS[k] for k in np.flatnonzero(support.fixed)]
    fix = {FREEDOMS: "fixed", FREEDOMS[:3]: "pinned"}.get(tuple(held), held)
    entry: dict[str, Any] = {"fix": fix} if held else {}
    laws = {FREEDOMS[k]: springs[k] for k in np.flatnonzero(springs)}
    _add_one_way(source, joints, joint, support, laws)
    if laws:
        entry["springs"] = laws
    if entry and not np.array_equal(support.axes, GLOBAL):
        entry["axes"] = {"x": support.axes[0], "y": support.axes[1]}
    if entry:
        source.draft.add("supports", joint.name, fix if entry.keys() == {"fix"} else entry, support.line)


def _add_one_way(
    source: SapSource, joints: dict[str, SapJoint], joint: SapJoint, support: SapSupport, laws: dict[str, Any]
) -> None:
    """Adds each one-way spring to a support's `laws` if it has a freedom to itself, and else as a link."""
    ground = None
    for direction, stiffness in support.one_way.items():
        local = cleaned(support.axes @ direction, NOISE)
        if not local[~support.fixed[:3]].any() or not source.moves(np.array(direction)):
            continue
        source.nonlinear.gaps = True
        axis = int(np.abs(local).argmax())
        if np.count_nonzero(local) == 1 and FREEDOMS[axis] not in laws:
            laws[FREEDOMS[axis]] = {"k": stiffness, "only": "tension" if local[axis] > 0 else "compression"}
            continue
        ground = ground or add_ground(source, joints, joint, support.line)
        link = {
            "nodes": [ground.name, joint.name],
            "springs": {"ux": {"k": stiffness, "only": "compression"}},
            "axes": {"x": -np.array(direction), "y": GLOBAL[np.abs(direction).argmin()]},
        }
        name = free_name(f"{joint.name} spring", source.draft.names("links"))
        source.draft.add("links", name, link, support.line)


def _turn_to_springs(source: SapSource, joint: SapJoint, support: SapSupport, tensors: Floats) -> None:
    """Turns a support to the principal axes of its springs, if its restraints suit those."""
    free = ~support.fixed.reshape(2, 3)
    local = support.stiffness(tensors)
    part = 0 if not is_diagonal(local[0]) else 1
    among = np.ix_(free[part] & local[part].any(axis=0), free[part] & local[part].any(axis=0))
    turn = np.eye(3)
    turn[among] = _principal_axes(local[part][among])
    other = np.diag(free[1 - part].astype(float))
    support.axes = turn @ joint.axes
    if not np.allclose(turn @ other @ turn.T, other) or not all(map(is_diagonal, support.stiffness(tensors))):
        support.axes = joint.axes
        what = "the coupling of springs whose axes differ from those of the joint's other supports"
        source.draft.unsupported(what, support.line, joint.name)


def _principal_axes(tensor: Floats) -> Floats:
    axes = np.linalg.eigh(tensor).eigenvectors.T
    axes *= np.where(axes.diagonal() < 0, -1.0, 1.0)[:, None]
    axes[-1] *= np.sign(np.linalg.det(axes))
    return axes
