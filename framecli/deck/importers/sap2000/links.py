"""Links. One with a single joint joins that to a fixed node, which is added at the same point."""

import math
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from framecli.deck.importers.draft import SHORTEST_MEMBER, free_name, member_axes
from framecli.deck.importers.sap2000.axes import GLOBAL, cleaned, from_plane, turned
from framecli.deck.importers.sap2000.frame_loads import percent
from framecli.deck.importers.sap2000.joints import SapJoint, add_ground, axis_reference, plane_reference
from framecli.deck.importers.sap2000.link_properties import LinkDevices, SapLinkProperties, SapLinkProperty
from framecli.deck.importers.sap2000.patterns import LoadPatterns, components
from framecli.deck.importers.sap2000.records import SapRow
from framecli.deck.importers.sap2000.source import SapSource
from framecli.deck.wording import quoted
from framecli.model.arrays import Floats
from framecli.model.kinds import FORCES, FREEDOMS

_ROUNDING = 1e-5  # of a link's length: a typed shear distance may pass its end by this
_P_DELTA_SHARES = ("PDM2I", "PDM2J", "PDM3I", "PDM3J")


@dataclass(eq=False)
class SapLink:
    """A link object, between two joints or from one to the ground."""

    name: str
    line: int
    joints: list[SapJoint]  # one or two
    properties: SapLinkProperty
    length: float  # 0 within the merge tolerance
    axes: Floats


def read_links(source: SapSource, joints: Mapping[str, SapJoint]) -> dict[str, SapLink]:
    tables, links = source.tables, {}
    rows = tables.by("CONNECTIVITY - LINK", "Link")
    if not rows:
        return {}
    properties, assignments = SapLinkProperties(source), tables.by("LINK PROPERTY ASSIGNMENTS", "Link")
    for name, row in rows.items():
        if name not in assignments:
            raise row.error(f"link {quoted(name)} has no row in LINK PROPERTY ASSIGNMENTS")
        assignment = assignments[name]
        if assignment.number("PropMod", 1.0) != 1:
            source.draft.unsupported("property modifiers on links", assignment.line, name)
        links[name] = _link(source, row, joints, properties.named(assignment, "LinkProp"))
    for row in tables["LINK LOCAL AXES ASSIGNMENTS 2 - ADVANCED"]:
        _orient(source, row, joints, row.find("Link", links, "link"))
    for row in tables["LINK LOCAL AXES ASSIGNMENTS 1 - TYPICAL"]:
        link = row.find("Link", links, "link")
        link.axes = cleaned(turned(0, 0, row.number("Angle", 0.0)) @ link.axes)
    return links


def _link(
    source: SapSource, row: SapRow, joints: Mapping[str, SapJoint], properties: SapLinkProperty
) -> SapLink:
    keys = ["JointI"] if row.word("JointJ", "none") == "none" else ["JointI", "JointJ"]
    ends = list(dict.fromkeys(row.find(key, joints, "joint") for key in keys))
    line = np.array([ends[0].xyz, ends[-1].xyz])
    length = math.dist(*line)
    if length <= max(source.tolerance, SHORTEST_MEMBER):
        line, length = np.array([np.zeros(3), GLOBAL[2]]), 0.0  # it has the axes of one that points up
    axes = cleaned(member_axes(line[None], np.zeros(1))[0])
    return SapLink(row.text("Link"), row.line, ends, properties, length, axes)


def _orient(source: SapSource, row: SapRow, joints: Mapping[str, SapJoint], link: SapLink) -> None:
    centre = np.mean([joint.xyz for joint in link.joints], axis=0)
    axis = link.axes[0] if link.length else axis_reference(source, row, joints, centre, link.axes[0])
    in_plane = plane_reference(source, row, joints, centre, axis)
    link.axes = from_plane(axis, in_plane, 0, row.choice("LocalPlane", {"12": 1, "13": 2}))


def link_masses(links: Mapping[str, SapLink]) -> Iterator[tuple[SapJoint, int, Floats]]:
    """Each joint's share of a link's mass, as global tensors (2, 3, 3), with the link's line."""
    for link in links.values():
        if (inertia := link.properties.inertia).any():
            tensors = np.array([link.axes.T @ np.diag(part) @ link.axes for part in inertia])
            yield from ((joint, link.line, tensors / len(link.joints)) for joint in link.joints)


def read_link_loads(source: SapSource, patterns: LoadPatterns, links: Mapping[str, SapLink]) -> None:
    """Adds the links' weight, which their joints share, as self weight and as gravity loads."""
    for row in patterns.rows.values():
        if factor := row.number("SelfWtMult", 0.0):
            for link in links.values():
                _add_weight(patterns, row, link, -factor * GLOBAL[2])
    for row in source.tables["LINK LOADS - GRAVITY"]:
        link = row.find("Link", links, "link")
        factors = row.numbers(f"Multiplier{axis}" for axis in "XYZ") @ source.axes(row, link.axes)
        _add_weight(patterns, row, link, factors)


def _add_weight(patterns: LoadPatterns, row: SapRow, link: SapLink, factors: Floats) -> None:
    if share := link.properties.row.size("Weight", 0.0) / len(link.joints):
        forces = patterns.active(row, np.append(cleaned(share * factors), np.zeros(3)))
        for joint in link.joints:
            patterns.add(row, {"node": joint.name}, components(FORCES, forces))


def write_links(source: SapSource, joints: dict[str, SapJoint], links: Mapping[str, SapLink]) -> None:
    for link in links.values():
        for index, (freedoms, distance) in enumerate(_parts(source, link)):
            name = free_name(f"{link.name} U3", links) if index else link.name
            if devices := _devices(source, link.properties, freedoms):
                entry = {"nodes": _nodes(source, joints, link), **devices, **_placing(link, distance)}
                source.draft.add("links", name, entry, link.line)
        if link.length and source.nonlinear.wanted and link.properties.row.numbers(_P_DELTA_SHARES).any():
            message = "a P-delta moment is taken by shear, whatever its shares to end moments, in some links"
            source.draft.warn(message, link.line, link.name)


def _parts(source: SapSource, link: SapLink) -> list[tuple[Collection[int], float]]:
    """Each deck link's freedoms and shear distance. It takes two links if U2 and U3 differ in that."""
    distances = link.properties.shear_distances
    margin = _ROUNDING * link.length + source.tolerance
    if not all(-margin <= distance <= link.length + margin for distance in distances.values()):
        source.draft.unsupported("shear distances that lie outside their links", link.line, link.name)
    if link.length and len(set(distances.values())) > 1:
        return [((0, 1, 3, 4, 5), distances[1]), ((2,), distances[2])]
    return [(range(6), max(distances.values(), default=0.0))]


def _devices(source: SapSource, properties: SapLinkProperty, freedoms: Collection[int]) -> dict[str, Any]:
    true, effective = (_keys(own, freedoms) for own in (properties.true, properties.effective))
    source.links_damp |= "dashpots" in effective
    if true == effective:
        return true
    source.nonlinear.links = True
    is_used = source.nonlinear.has_linear_cases and not source.nonlinear.cables
    return true | {"linear": effective} if is_used else true


def _keys(devices: LinkDevices, freedoms: Collection[int]) -> dict[str, Any]:
    keys = {}
    for key, by_index in (("springs", devices.springs), ("dashpots", devices.dashpots)):
        if entries := {FREEDOMS[index]: by_index[index] for index in freedoms if index in by_index}:
            keys[key] = entries
    return keys


def _nodes(source: SapSource, joints: dict[str, SapJoint], link: SapLink) -> list[str]:
    if len(link.joints) == 2:
        return [joint.name for joint in link.joints]
    (joint,) = link.joints
    joint.ground = joint.ground or add_ground(source, joints, joint, link.line)
    return [joint.ground.name, joint.name]


def _placing(link: SapLink, distance: float) -> dict[str, Any]:
    keys: dict[str, Any] = {}
    if not np.array_equal(link.axes, GLOBAL):
        keys["axes"] = {"x": link.axes[0], "y": link.axes[1]}
    if link.length:
        keys["at"] = percent(min(max(1 - distance / link.length, 0.0), 1.0))
    return keys
