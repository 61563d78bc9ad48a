"""Nodes, reactions and elements. Frame3DD's local z is the deck's y, so its Iy is the deck's Iz."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np

from framecli.deck.importers.draft import SHORTEST_MEMBER, Draft, member_axes
from framecli.deck.importers.frame3dd.stream import NumberStream
from framecli.model.arrays import Floats
from framecli.model.kinds import FREEDOMS


@dataclass
class Frame3ddElement:
    """A frame element, with its properties under the deck's names."""

    line: int
    nodes: tuple[str, str]
    section: dict[str, float]
    material: dict[str, float]
    roll: float  # Frame3DD's, until the element is oriented
    sign: float = 1.0  # the deck's y is this times Frame3DD's z; its z is minus this times Frame3DD's y

    def local(self, x: Any, y: Any, z: Any) -> tuple[Any, Any, Any]:
        """A vector in Frame3DD's local axes, in the deck's."""
        return x, self.sign * z, -self.sign * y


@dataclass
class Frame3ddStructure:
    """The nodes' coordinates and the elements, by their numbers."""

    nodes: dict[str, Floats]
    elements: dict[str, Frame3ddElement]


def read_structure(stream: NumberStream, draft: Draft) -> Frame3ddStructure:
    nodes: dict[str, Floats] = {}
    radii = {}
    for _ in (records := stream.records("nodes", 2)):
        name = _new(stream, "a node", len(records), nodes)
        nodes[name] = np.array(stream.numbers(3, "a node's coordinates"))
        draft.add("nodes", name, nodes[name], stream.line)
        radii[name] = stream.number("a node's radius")
    for _ in stream.records("nodes with reactions"):
        name = _new(stream, "a node", len(nodes), draft.names("supports"))
        held = [freedom for freedom in FREEDOMS if stream.flag("a reaction's flag")]
        draft.add("supports", name, "fixed" if len(held) == len(FREEDOMS) else held, stream.line)
    elements: dict[str, Frame3ddElement] = {}
    for _ in (records := stream.records("frame elements", 1)):
        name = _new(stream, "an element", len(records), elements)
        elements[name] = _element(stream, nodes)
    shear = stream.flag("the flag for shear deformation")
    _orient(nodes, list(elements.values()))
    _write(draft, elements, radii, shear)
    return Frame3ddStructure(nodes, elements)


def _new(stream: NumberStream, what: str, count: int, taken: Collection[str]) -> str:
    name = stream.label(what, count)
    if name in taken:
        raise stream.error(f"{what} number is repeated: {name}")
    return name


def _element(stream: NumberStream, nodes: dict[str, Floats]) -> Frame3ddElement:
    start, end = (stream.label("a node", len(nodes)) for _ in "ij")
    line = stream.line
    if math.dist(nodes[start], nodes[end]) < SHORTEST_MEMBER:
        raise stream.error(f"this element has no length: nodes {start} and {end} are at the same point")
    names = ("A", "Asz", "Asy", "J", "Iz", "Iy")
    section = dict(zip(names, stream.numbers(6, "an element's section properties"), strict=True))
    modulus, shear, roll, density = stream.numbers(4, "an element's E, G, roll and density")
    return Frame3ddElement(line, (start, end), section, {"E": modulus, "G": shear, "density": density}, roll)


def _orient(nodes: dict[str, Floats], elements: list[Frame3ddElement]) -> None:
    """Sets the roll that gives each element Frame3DD's axes. The rules differ only for near-vertical ones."""
    ends = np.array([[nodes[name] for name in element.nodes] for element in elements])
    axes = member_axes(ends, np.zeros(len(ends)))
    their_y = np.cross([0.0, 0.0, 1.0], axes[:, 0])
    their_y[np.abs(axes[:, 0, 2]) == 1] = [0.0, 1.0, 0.0]
    their_z = np.cross(axes[:, 0], their_y)
    along_y, along_z = np.einsum("nij,nj->in", axes[:, 1:], their_z)
    for element, turn in zip(elements, np.degrees(np.arctan2(along_z, along_y)).round(10), strict=True):
        if abs(turn) > 90:
            element.sign, turn = -1.0, turn - math.copysign(180, turn)
        element.roll += turn


def _write(draft: Draft, elements: dict[str, Frame3ddElement], radii: dict[str, float], shear: bool) -> None:
    materials: dict[tuple[Any, ...], str] = {}
    sections: dict[tuple[Any, ...], str] = {}
    for name, element in elements.items():
        # With an expansion of 1, each temperature load is its strain, since the loads carry the coefficient.
        material = _shared(draft, "materials", materials, element.material | {"alpha": 1.0}, element.line)
        properties = {key: value for key, value in element.section.items() if key[:2] != "As" or shear}
        section = _shared(draft, "sections", sections, {"material": material, **properties}, element.line)
        keys: dict[str, Any] = {"roll": element.roll} if element.roll else {}
        if rigid := {end: radii[node] for end, node in zip("ij", element.nodes, strict=True) if radii[node]}:
            keys["rigid_ends"] = rigid
            message = "node radii are true rigid ends here, where Frame3DD only shortens its elements"
            draft.warn(message, element.line)
        entry = {"nodes": element.nodes, "section": section, **keys} if keys else [*element.nodes, section]
        draft.add("members", name, entry, element.line)


def _shared(
    draft: Draft, block: str, names: dict[tuple[Any, ...], str], entry: dict[str, Any], line: int
) -> str:
    key = tuple(entry.values())
    if key not in names:
        names[key] = f"{block[:-1]}{len(names) + 1}"
        draft.add(block, names[key], entry, line)
    return names[key]
