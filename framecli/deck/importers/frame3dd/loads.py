"""Static load cases."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from framecli.deck.importers.draft import Draft
from framecli.deck.importers.frame3dd.stream import NumberStream
from framecli.deck.importers.frame3dd.structure import Frame3ddElement, Frame3ddStructure
from framecli.deck.tree import Node
from framecli.model.arrays import Floats
from framecli.model.kinds import FORCES, FREEDOMS, SPAN_LOADS

# What is loaded, the sizes, and the settings.
LoadParts = tuple[dict[str, Any], dict[str, Any], dict[str, Any]]
_LOCAL = {"axes": "local"}


class StaticCase(NamedTuple):
    """A load case, with its loads as entries of the deck."""

    name: str
    line: int
    loads: list[Node]


def read_load_cases(stream: NumberStream, draft: Draft, structure: Frame3ddStructure) -> list[StaticCase]:
    cases = []
    for index in stream.records("load cases", 1):
        gravity = np.array(stream.numbers(3, "the acceleration of gravity"))
        case = StaticCase(str(index + 1), stream.line, [])
        for read in (
            _weights(structure, gravity),
            _nodal(stream, draft, structure),
            _on_elements(stream, structure),
            _settlements(stream, structure),
        ):
            for line, (target, sizes, settings) in read:
                if sizes := {key: size for key, size in sizes.items() if np.any(size)}:
                    case.loads.append(draft.node(target | sizes | settings, line or case.line))
        cases.append(case)
    return cases


def _named(names: Sequence[str], values: Iterable[object]) -> dict[str, Any]:
    return dict(zip(names, values, strict=False))


def _weights(structure: Frame3ddStructure, gravity: Floats) -> Iterator[tuple[int, LoadParts]]:
    groups: dict[float, list[str]] = {}
    for name, element in structure.elements.items():
        groups.setdefault(element.material["density"] * element.section["A"], []).append(name)
    for mass, names in groups.items():
        yield 0, ({"member": names if len(groups) > 1 else "*"}, _named(SPAN_LOADS, mass * gravity), {})


def _nodal(
    stream: NumberStream, draft: Draft, structure: Frame3ddStructure
) -> Iterator[tuple[int, LoadParts]]:
    loads: dict[str, tuple[int, LoadParts]] = {}
    for _ in stream.records("loaded nodes"):
        name = stream.label("a node", len(structure.nodes))
        if name in loads:
            draft.warn("a second load on a node replaces the first, as in Frame3DD", stream.line, name)
        loads[name] = stream.line, ({"node": name}, _named(FORCES, stream.numbers(6, "a node's load")), {})
    yield from loads.values()


def _each(
    stream: NumberStream, structure: Frame3ddStructure, what: str
) -> Iterator[tuple[dict[str, Any], Frame3ddElement]]:
    for _ in stream.records(what):
        name = stream.label("an element", len(structure.elements))
        yield {"member": name}, structure.elements[name]


def _on_elements(stream: NumberStream, structure: Frame3ddStructure) -> Iterator[tuple[int, LoadParts]]:
    for member, element in _each(stream, structure, "uniform loads"):
        sizes = element.local(*stream.numbers(3, "a uniform load"))
        yield stream.line, (member, _named(SPAN_LOADS, sizes), _LOCAL)
    for member, element in _each(stream, structure, "trapezoidal loads"):
        for axis in np.eye(3):
            start, end, *ends = stream.numbers(4, "a trapezoidal load")
            if start != end:
                pairs = element.local(*np.outer(axis, ends))
                yield stream.line, (member, _named(SPAN_LOADS, pairs), {"from": start, "to": end, **_LOCAL})
    for member, element in _each(stream, structure, "internal concentrated loads"):
        *force, at = stream.numbers(4, "a concentrated load")
        yield stream.line, (member, _named(FORCES, element.local(*force)), {"at": at, **_LOCAL})
    for member, element in _each(stream, structure, "temperature loads"):
        alpha, depth_y, depth_z, *faces = stream.numbers(7, "a temperature load")
        if min(depth_y, depth_z) <= 0:
            raise stream.error("the depths hy and hz of a temperature load must be positive")
        gradients = (faces[0] - faces[1]) / depth_y, (faces[2] - faces[3]) / depth_z
        strains = alpha * np.array(element.local(sum(faces) / 4, *gradients))
        yield stream.line, (member, _named(("temperature", "gradient_y", "gradient_z"), strains), {})


def _settlements(stream: NumberStream, structure: Frame3ddStructure) -> Iterator[tuple[int, LoadParts]]:
    loads: dict[str, tuple[int, LoadParts]] = {}
    for _ in stream.records("prescribed displacements"):
        name = stream.label("a node", len(structure.nodes))
        line, sizes = stream.line, _named(FREEDOMS, stream.numbers(6, "a displacement"))
        loads[name] = line, ({"support": name}, sizes, {})
    yield from loads.values()
