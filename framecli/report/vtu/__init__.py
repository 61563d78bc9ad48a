"""The model and its results as a VTK unstructured grid, for ParaView.

Nodes, members, shells and links each have points of their own, so that a value may jump from one to the next.
"""

import base64
import zlib
from collections.abc import Iterator, Sequence
from typing import Any
from xml.sax.saxutils import quoteattr

import numpy as np
from numpy.typing import NDArray

from framecli.errors import FramecliError, listing
from framecli.model.arrays import Floats, Ints
from framecli.model.diagrams import RING_COMPONENTS
from framecli.model.kinds import BIMOMENT, DEFLECTIONS, FORCES, HOOP_FORCES, SECTION_FORCES
from framecli.model.model import Model
from framecli.model.results import Results
from framecli.model.results.contact import CaseContact
from framecli.model.results.figures import DeformedState
from framecli.report.printable import printable
from framecli.report.states import Samples, at_nodes, at_points, states
from framecli.report.view import View

_CELL_TYPES = np.array([0, 1, 3, 5, 9], np.uint8)  # VTK's, by the number of points
_ARRAY_TYPES = {"f": ("Float64", "<f8"), "i": ("Int64", "<i8"), "u": ("UInt8", "u1")}
_HEAD = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<VTKFile type="UnstructuredGrid" version="1.0" '
    'byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">\n<UnstructuredGrid>'
)


def render(results: Results, view: View) -> bytes:
    if view.added or not view.is_whole:
        raise FramecliError(
            "a .vtu is the whole model, so it takes no --summary, --node, --member or --table"
        )
    shown = [state for _, state in states(results)]
    layout = _VtkPoints(results.model, _samples(results, shown))
    names = _names(shown)
    cells, kind, number = layout.cells()
    counts = (cells >= 0).sum(axis=1)
    values = [
        _array(f"{name}: {state.value[0]}", np.array([state.value[1]]), ' NumberOfTuples="1"')
        for name, state in zip(names, shown, strict=True)
        if state.value
    ]
    lines = [_HEAD, *(["<FieldData>", *values, "</FieldData>"] if values else [])]
    lines.append(f'<Piece NumberOfPoints="{len(layout.xyz)}" NumberOfCells="{len(cells)}">')
    lines += ["<Points>", _array("Points", layout.xyz), "</Points>", "<Cells>"]
    lines += [_array("connectivity", cells[cells >= 0]), _array("offsets", np.cumsum(counts))]
    lines += [_array("types", _CELL_TYPES[counts]), "</Cells>"]
    lines += ["<CellData>", _array("kind", kind), _array("number", number), "</CellData>"]
    lines.append(f"<PointData Vectors={quoteattr(f'{names[0]}: displacement')}>" if shown else "<PointData>")
    lines.append(_array("at", layout.joined(members=layout.samples.position)))
    for name, state in zip(names, shown, strict=True):
        lines += [_array(f"{name}: {key}", field) for key, field in layout.fields(state)]
    return "\n".join([*lines, "</PointData>", "</Piece>", "</UnstructuredGrid>", "</VTKFile>", ""]).encode()


def omissions(results: Results) -> list[str]:
    held = {name for (group, name), _ in states(results) if group == "analyses"}
    left = [*results.envelopes, *(name for name in results.analyses if name not in held)]
    warnings = [f"a .vtu holds only deflected states, so it leaves out {listing(left)}"] if left else []
    if results.design:
        warnings.append("a .vtu leaves out the design checks; `framecli plot` draws the utilisation")
    return warnings + [
        f"a .vtu leaves out the {key}" for key in results.model.discrete_elements if key != "links"
    ]


def _names(shown: Sequence[DeformedState]) -> list[str]:
    """The states' names, each unique although an analysis may be named like a case."""
    names: dict[str, None] = {}
    for state in shown:
        name = printable(state.name)
        while name in names:
            name += " (analysis)"
        names[name] = None
    return list(names)


def _samples(results: Results, shown: Sequence[DeformedState]) -> Samples:
    model, cases = results.model, [state.case for state in shown if state.case]
    count = len(model.members.names)
    divisions = 4 * int(np.clip(1000 // max(count, 1), 1, 12))
    if cases and cases[0].stations:
        divisions = max(divisions, min(len(member["x"]) for member in cases[0].stations.values()) - 1)
    return Samples(model, divisions, (case.diagrams() for case in cases if count))


class _VtkPoints:
    """The file's points: the named nodes, those along the members, those of each shell, and links' ends."""

    def __init__(self, model: Model, samples: Samples) -> None:
        self.model, self.samples = model, samples
        mesh = model.shells.mesh if model.shells else None
        cells = mesh.cells if mesh else np.zeros((0, 4), np.int64)
        self._shell = mesh.shell if mesh else np.zeros(0, np.int64)
        self._is_corner, total = cells >= 0, len(model.nodes.xyz)
        keys = (self._shell[:, None] * total + cells)[self._is_corner]
        keys, self._first_corner, self._corner_point = np.unique(keys, return_index=True, return_inverse=True)
        self._mesh_rows = keys % total
        links = model.discrete_elements.get("links")
        self._link_ends = links.nodes.ravel() if links else np.zeros(0, np.int64)
        self._counts = (len(model.nodes.names), len(samples.member), len(keys), len(self._link_ends))
        self.xyz = self._everywhere(model.nodes.xyz, samples.xyz)

    def cells(self) -> tuple[Ints, Ints, Ints]:
        """Each cell's points (padded with -1), kind, and the deck's number of its node or element."""
        nodes, lines = np.arange(self._counts[0]), self.samples.lines
        links = np.arange(len(self._link_ends) // 2)
        counts = [len(nodes), len(lines), len(self._shell), len(links)]
        points = np.full((sum(counts), 4), -1)
        points[nodes, 0] = nodes
        points[len(nodes) :][: len(lines), :2] = len(nodes) + lines
        points[sum(counts[:2]) : sum(counts[:3])][self._is_corner] = (
            sum(self._counts[:2]) + self._corner_point
        )
        points[sum(counts[:3]) :, :2] = sum(self._counts[:3]) + 2 * links[:, None] + [0, 1]
        numbers = np.concatenate([nodes, self.samples.member[lines[:, 0]], self._shell, links])
        return points, np.repeat(np.arange(len(counts)), counts), 1 + numbers

    def fields(self, state: DeformedState) -> Iterator[tuple[str, Floats]]:
        kind, moves = self.model.type, at_points(self.model, state)
        yield "displacement", self._everywhere(moves[:, :3], self.samples.displacements(state))
        if state.about:
            yield "start", self._everywhere(state.about.points, self.samples.start(state.about))
        if state.case is None:
            return
        if not kind.truss:
            yield "rotation", self._everywhere(moves[:, 3:], np.full((self._counts[1], 3), np.nan))
        reactions, table = np.zeros((len(self.xyz), len(FORCES))), state.case.tables["reactions"]
        reactions[: self._counts[0]] = at_nodes(self.model, table, FORCES)[: self._counts[0]]
        yield "reaction force", reactions[:, :3]
        if not kind.truss:
            yield "reaction moment", reactions[:, 3:]
        names = [*(SECTION_FORCES[k] for k in kind.end_forces), *HOOP_FORCES * kind.axisymmetric]
        names += [BIMOMENT] if self.model.has_warping else []
        for name in names if self._counts[1] else ():
            yield name, self.joined(members=self.samples.values(state)[RING_COMPONENTS.index(name)])
        for name, values in state.case.shell_fields().values.items() if state.case.shell_fields else ():
            if name not in DEFLECTIONS:
                yield f"shell {name}", self.joined(shells=values[self._is_corner][self._first_corner])
        if links := state.case.tables.get("links"):
            for (name,), forces in zip(links.columns, links.values.T, strict=True):
                yield f"link {name}", self.joined(links=forces.repeat(2))
        if state.case.contact:
            yield "contact", self._contact(state.case.contact)

    def _contact(self, contact: CaseContact) -> Floats:
        """1 where soil touches or a node has a closed gap, and 0 where they have let go."""
        model, samples, lift = self.model, self.samples, contact.state.shells
        touches = ~contact.state.members.cover(samples.member, samples.position)
        along, on_shells = np.where(model.members.can_lift[samples.member], touches, np.nan), None
        if model.shells:
            touches = np.ones(self._is_corner.shape, bool) if lift is None else lift <= 0
            corners = np.where(model.shells.can_lift[self._shell, None], touches, np.nan)
            on_shells = corners[self._is_corner][self._first_corner]
        values = self.joined(along, on_shells)
        for own in contact.gaps:
            values[own.node] = np.fmax(values[own.node], not own.gap)
        return values

    def joined(
        self, members: Floats | None = None, shells: Floats | None = None, links: Floats | None = None
    ) -> Floats:
        """One value for each of the file's points; NaN where it has no meaning."""
        parts = zip((None, members, shells, links), self._counts, strict=True)
        return np.concatenate([np.full(count, np.nan) if part is None else part for part, count in parts])

    def _everywhere(self, at_points: Floats, along_members: Floats) -> Floats:
        named, of_elements = at_points[: self._counts[0]], at_points[np.r_[self._mesh_rows, self._link_ends]]
        return np.concatenate([named, along_members, of_elements])


def _array(name: str, values: NDArray[Any], more: str = "") -> str:
    kind, layout = _ARRAY_TYPES[values.dtype.kind]
    data = (values + 0).astype(layout).tobytes()  # adding zero turns -0.0 into 0.0
    packed = zlib.compress(data, 1)
    header = np.array([1, len(data), len(data), len(packed)], "<u8").tobytes()  # of one block
    more += f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    text = (base64.b64encode(header) + base64.b64encode(packed)).decode()
    return f'<DataArray type="{kind}" Name={quoteattr(name)}{more} format="binary">{text}</DataArray>'
