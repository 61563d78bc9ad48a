"""The modal analysis, and extra masses."""

from typing import Any, NamedTuple

import numpy as np

from framecli.deck.importers.draft import Draft
from framecli.deck.importers.frame3dd.stream import NumberStream
from framecli.deck.importers.frame3dd.structure import Frame3ddStructure
from framecli.model.arrays import Floats
from framecli.model.kinds import FREEDOMS


class ModalEntry(NamedTuple):
    """The keys of the deck's modal analysis, and the line that asks for it."""

    line: int
    keys: dict[str, Any]


def read_modes(stream: NumberStream, draft: Draft, structure: Frame3ddStructure) -> ModalEntry | None:
    count = stream.integer("the number of modes", 0, 10**9) if stream else 0
    if not count:
        return None
    line = stream.line
    stream.integer("the modal method", 1, 2)
    lumped = stream.flag("the flag for lumped mass")
    stream.numbers(3, "the modal tolerance, shift and exaggeration")
    _read_masses(stream, draft, structure)
    if stream:
        stream.numbers(len(stream.records("modes to animate")), "the modes to animate")
    if stream:
        stream.number("the pan rate")
    if stream and stream.number("the condensation method"):
        draft.warn("matrix condensation is skipped; it changes no other result", stream.line)
    mass = {"mass": "lumped"} if lumped else {"mass": "consistent", "rotary_inertia": True}
    if lumped:
        draft.warn("lumped mass has no rotary inertia here, as it has in Frame3DD", line)
    return ModalEntry(line, {"type": "modal", "modes": count, **mass})


def _read_masses(stream: NumberStream, draft: Draft, structure: Frame3ddStructure) -> None:
    masses: dict[str, Floats] = {}
    lines = {}
    for _ in stream.records("nodes with extra inertia"):
        name = stream.label("a node", len(structure.nodes))
        mass, *inertias = stream.numbers(4, "a node's mass and inertias")
        masses[name], lines[name] = np.array([mass, mass, mass, *inertias]), stream.line
    for _ in stream.records("elements with extra mass"):
        element = structure.elements[stream.label("an element", len(structure.elements))]
        half = stream.number("an element's extra mass") / 2
        for name in element.nodes:
            masses[name] = masses.get(name, np.zeros(6)) + np.repeat([half, 0.0], 3)
            lines.setdefault(name, stream.line)
    for name, values in masses.items():
        if values.any():
            entry = (
                {FREEDOMS[k]: values[k] for k in np.flatnonzero(values)} if values[3:].any() else values[0]
            )
            draft.add("masses", name, entry, lines[name])
