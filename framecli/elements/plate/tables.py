"""The shells' forces at the deck's nodes, their extremes, and the reactions of their edges."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np
from scipy import sparse

from framecli.elements.contact import FALSE_PULL
from framecli.elements.family import JointResults, Tables
from framecli.elements.plate.design_values import principal_angles, principal_values, wood_armer
from framecli.elements.plate.zones import SingularZones
from framecli.model.arrays import Bools, Floats, Ints, largest_size
from framecli.model.kinds import DEFLECTIONS, FORCES
from framecli.model.model import Model
from framecli.model.multi_case import MultiCaseTable, resultants_table
from framecli.model.results import Quantity
from framecli.model.shell_results import ShellFields, ShellPart
from framecli.model.shells import RESULTANTS, Shells
from framecli.model.table_catalogue import PRINCIPAL_ANGLES, STANDARD_TABLES, WOOD_ARMER

_BENDING, _MEMBRANE = ("Mx", "My", "Mxy", "M1", "M2", "Vx", "Vy"), ("Nx", "Ny", "Nxy", "N1", "N2")
_QUANTITIES: dict[str, Quantity] = {"M": "line_moment", "d": "displacement", "p": "area_pressure"}
CELLS_AT_ONCE = 50_000  # times the columns
_ACTIONS = {"N": 0, "M": 1, "V": 1}  # as the singular zones number them
_NOISE, _TIE = 1e-11, 1e-8  # of the largest value of its kind in the case

Values = dict[str, Floats]  # by component, with the columns last


class ShellTables:
    """The shells' results for some columns. `resultants` gives the fields of any of those."""

    def __init__(
        self,
        model: Model,
        shells: Shells,
        joints: JointResults,
        resultants: Callable[[slice], Floats],
        zones: SingularZones,
        factors: Floats,
    ) -> None:
        self._zones, self._factors = zones, factors
        self.model, self.shells, self._joints, self._resultants = model, shells, joints, resultants
        self._points = shells.mesh.corners
        self._subgrade = np.array([plate.foundation[2] for plate in self.shells.plates])[self.shells.plate]

    def tables(self, extremes: bool) -> Tables:
        """All the tables. Without `extremes` every value is linear in the loads, so none is principal."""
        count, step = len(self._joints.force), max(1, CELLS_AT_ONCE // len(self._points))
        batches = (slice(start, start + step) for start in range(0, count, step))
        tables = self._of_fields(
            ((self._field(own), None, self._factors[:, own]) for own in batches), extremes
        )
        if len(self.shells.supported):
            totals = _edge_reactions(self.model, self.shells, self._joints.reactions)
            tables["shell_edges"] = edge_table(self.model, self.shells, totals, self._joints.force)
        return tables

    def linear_fields(self, column: int) -> Values:
        """One column's components at the cells' corners, followed by those at the zones' samples."""
        field = self._field(slice(column, column + 1))
        return {
            name: np.vstack([field[name].reshape(-1, 1), own]) for name, own in self._sampled(field).items()
        }

    def bounding(self, ranges: Mapping[str, Floats], factors: Floats) -> Tables:
        """Tables that bound those of any `linear_fields` within `ranges`. Principal and Wood-Armer values
        rise with the direct components and go one way with the size of the twist, so six states hold their
        bounds."""
        field, sampled = {}, {}
        for name, (high, low) in ranges.items():
            states = (
                [high, low, np.clip(0.0, low, high)] * 2 if name.endswith("xy") else [high] * 3 + [low] * 3
            )
            corners, sampled[name] = np.split(np.hstack(states), [self._points.size])
            field[name] = corners.reshape(*self._points.shape, -1)
        tables = self._of_fields([(field, sampled, np.repeat(factors[:, None], 6, axis=1))], True)
        nodes = tables["shell_nodes"]  # whose linear columns have exact bounds of their own
        derived = [name in STANDARD_TABLES["shell_nodes"].principal for (name,) in nodes.columns]
        return tables | {"shell_nodes": replace(nodes, values=np.where(derived, nodes.values, np.nan))}

    def _of_fields(self, fields: Iterable[tuple[Values, Values | None, Floats]], extremes: bool) -> Tables:
        """The tables of some batches of columns, each with any values at the samples, and its factors."""
        rows, shell, means = _node_means(self.model, self.shells, self._zones)
        at_nodes, peaks, governing = [], [], []
        for field, sampled, factors in fields:
            size = self._sizes(field)
            found = {
                name: means @ field[name].reshape(means.shape[1], -1) for name in field if name[0] != "d"
            }
            at_nodes.append(self._listed(found, size, extremes))
            if extremes:
                at_nodes[-1] |= {name: _angle(of, found, size) for name, of in _angles(at_nodes[-1]).items()}
                peaks.append(self._extremes(field, size))
                if len(self._zones.singular):
                    governing.append(
                        self._governing(sampled or self._sampled(field), size, factors, peaks[-1])
                    )
                    stated = self.shells.stated[:, None, None]
                    peaks[-1] = {n: np.where(stated, own, governing[-1][n]) for n, own in peaks[-1].items()}
        tables = {"shell_nodes": _table(rows, at_nodes, (), self._subgrade[shell] > 0)}
        if extremes:
            axes = "xyz"[: self.model.type.coordinates]
            keys = tuple(
                f"{bound}{place}" for bound in ("max", "min") for place in ("", *(f"_{a}" for a in axes))
            )
            tables["shell_extremes"] = _table(self.shells.names, peaks, keys, self._subgrade > 0)
            if governing:
                tables["shell_governing"] = _table(self.shells.names, governing, keys, self._subgrade > 0)
        return tables

    def fields(self, column: int) -> ShellFields:
        field = self._field(slice(column, column + 1))
        listed = self._listed(field, self._sizes(field), True)
        displacements = self._joints.displacements[: len(self.model.nodes.xyz), :, column]
        values = {name: values[..., 0] for name, values in listed.items()}
        return ShellFields(displacements, values, partial(self._regular, values, column))

    def _regular(self, values: Values, column: int) -> tuple[Ints, Values]:
        mixes, shell, _ = self._zones.samples
        hidden = self._zones.hidden(self._factors[:, column, None])[..., 0]
        listed = (name for name in RESULTANTS if name in values)
        return shell, {name: mixes @ values[name].ravel() * ~hidden[:, _ACTIONS[name[0]]] for name in listed}

    def _field(self, columns: slice) -> Values:
        """Each component (cells, 4, columns)."""
        shell, resultants = self.shells.mesh.shell, self._resultants(columns)
        moves = self.shells.axes[shell, None] @ self._joints.displacements[:, :3, columns][self._points]
        field = dict(zip(RESULTANTS, np.moveaxis(resultants, 2, 0), strict=True))
        field |= dict(zip(DEFLECTIONS, np.moveaxis(moves, 2, 0), strict=True))
        field["pz"] = -self._subgrade[shell, None, None] * field["dz"]
        if (lift := self.model.shell_lift) is not None:
            field["pz"] = _where_touching(field["pz"], lift, self.shells.can_lift[shell])
        return field

    def _sizes(self, field: Values) -> Values:
        """By first letter, how large such values are in each column."""
        length = self.model.size
        peak = {name: largest_size(values).max(axis=0) for name, values in field.items()}
        force = np.max([peak[name] / (length if name[0] == "M" else 1.0) for name in RESULTANTS], axis=0)
        force = np.maximum(force, peak["pz"] * length)
        travel = np.max([peak[name] for name in DEFLECTIONS], axis=0)
        return {"N": force, "V": force, "M": force * length, "d": travel, "p": peak["pz"]}

    def _listed(self, values: Values, size: Values, principal: bool) -> Values:
        """What the model's type has, in the results' order, with rounding made 0."""
        values, freedoms = dict(values), self.model.type.freedoms
        for kind in "MN" if principal else "":
            values[f"{kind}1"], values[f"{kind}2"] = principal_values(*_tensor(kind, values))
        if principal and 2 in freedoms:
            values |= wood_armer(*_tensor("M", values))
        names = [*_BENDING * (2 in freedoms), *_MEMBRANE * (0 in freedoms)]
        names += [DEFLECTIONS[axis] for axis in freedoms if axis < 3]
        if self._subgrade.any():
            names.append("pz")
        return {
            name: np.where(np.abs(values[name]) <= _NOISE * size[name[0]], 0.0, values[name])
            for name in (*names, *WOOD_ARMER)
            if name in values
        }

    def _sampled(self, field: Values) -> Values:
        mixes = self._zones.samples[0]
        return {name: mixes @ values.reshape(mixes.shape[1], -1) for name, values in field.items()}

    def _governing(self, sampled: Values, size: Values, factors: Floats, extremes: Values) -> Values:
        """The `extremes` where they are away from singular points, and otherwise the greatest that are."""
        _, shell, xyz = self._zones.samples
        away = self._extremes(sampled, size, (shell, xyz, self._zones.hidden(factors)))
        return {name: own if name[0] in _ACTIONS else extremes[name] for name, own in away.items()}

    def _extremes(
        self, field: Values, size: Values, samples: tuple[Ints, Floats, Bools] | None = None
    ) -> Values:
        """Each component's extremes (shells, each bound and its coordinates, columns). A principal direction
        is taken where its value has them. `samples` are the shells and places of the values, if they are not
        the cells' corners, and those to leave out."""
        shell, xyz, hidden = samples or (
            self.shells.mesh.shell.repeat(4),
            self._zones.corners.reshape(-1, 3),
            None,
        )
        found = {
            name: _peaks(
                values, size[name[0]], shell, None if hidden is None else hidden[:, _ACTIONS.get(name[0], 0)]
            )
            for name, values in self._listed(field, size, True).items()
        }
        for name, of in _angles(found).items():
            corner = found[of][1]
            there = {
                key: field[key].reshape(-1, corner.shape[-1])[corner, np.arange(corner.shape[-1])]
                for key in RESULTANTS
            }
            found[name] = _angle(of, there, size), corner
        xyz = xyz[:, : self.model.type.coordinates]
        return {
            name: np.concatenate([peak[:, :, None], xyz[corner].swapaxes(2, 3)], axis=2).reshape(
                len(peak), -1, peak.shape[-1]
            )
            for name, (peak, corner) in found.items()
        }


def _where_touching(pressure: Floats, lift: Floats, can_lift: Bools) -> Floats:
    """The soil's pressure (cells, 4, columns), with 0 at corners that have lifted or are about to."""
    false_pull = (pressure < 0) & (pressure > -FALSE_PULL * pressure.max(axis=(0, 1)))
    return np.where((lift > 0)[..., None] | (false_pull & can_lift[:, None, None]), 0.0, pressure)


def _peaks(values: Floats, size: Floats, shell: Ints, hidden: Bools | None) -> tuple[Floats, Ints]:
    """The greatest and least (shells, 2, columns) that are not `hidden`, and their places among the values.
    The first in a tie wins."""
    starts, flat = np.flatnonzero(np.diff(shell, prepend=-1)), values.reshape(len(shell), -1)
    tie, peaks, corners = _TIE * np.minimum(size, 100 * largest_size(flat)), [], []
    for sign in (1.0, -1.0):
        signed = sign * flat if hidden is None else np.where(hidden, -np.inf, sign * flat)
        best = np.maximum.reduceat(signed, starts)
        beaten = signed < (best - tie)[shell]
        peaks.append(sign * best + 0.0)
        corners.append(
            np.minimum.reduceat(np.where(beaten, len(shell) - 1, np.arange(len(shell))[:, None]), starts)
        )
    return np.stack(peaks, axis=1), np.stack(corners, axis=1)


def _tensor(kind: str, values: Values) -> tuple[Floats, Floats, Floats]:
    return values[f"{kind}x"], values[f"{kind}y"], values[f"{kind}xy"]


def _angles(listed: Container[str]) -> dict[str, str]:
    """The principal directions that go with some components, and the value of each."""
    return {name: of for name, of in PRINCIPAL_ANGLES.items() if of in listed}


def _angle(of: str, values: Values, size: Values) -> Floats:
    """The direction of a principal value, such as `M1`."""
    kind, rank = of[0], int(of[1])
    return principal_angles(*_tensor(kind, values), _NOISE * size[kind])[rank - 1]


def _quantity(component: str, key: str = "") -> Quantity:
    if "_" in key:
        return "position"
    return "angle" if component in PRINCIPAL_ANGLES else _QUANTITIES.get(component[0], "line_force")


def _node_means(
    model: Model, shells: Shells, zones: SingularZones
) -> tuple[tuple[ShellPart, ...], Ints, sparse.csr_array]:
    """The deck's nodes on each shell, their shells, and the mean over the cells' corners at each."""
    names, points = model.nodes.names, shells.mesh.cells.ravel()
    corner = np.flatnonzero((points >= 0) & (points < len(names)))
    guests = shells.mesh.guests
    node = np.append(points[corner], guests.node.repeat(4))
    weights = np.append(np.ones(len(corner)), guests.weights)
    corner = np.append(corner, 4 * guests.cell[:, None] + np.arange(4))
    labels, row = np.unique(shells.mesh.shell[corner // 4] * len(names) + node, return_inverse=True)
    weights /= np.bincount(row, weights)[row]
    shell, node = np.divmod(labels, len(names))
    singular = set(zip(zones.singular.shell.tolist(), zones.singular.point.tolist(), strict=True))
    rows = tuple(
        ShellPart(shells.names[p], names[n], (p, n) in singular)
        for p, n in zip(shell.tolist(), node.tolist(), strict=True)
    )
    return rows, shell, sparse.csr_array((weights, (row, corner)), (len(labels), len(points)))


def _table(
    rows: tuple[str, ...], batches: list[Values], keys: tuple[str, ...], on_soil: Bools
) -> MultiCaseTable:
    """A table from batches of columns, each with (rows, [keys,] columns) by component."""
    columns = tuple(product(batches[0], keys) if keys else product(batches[0]))
    quantities = tuple(_quantity(*path) for path in columns)
    parts = [np.stack(list(batch.values()), axis=1).reshape(len(rows), len(columns), -1) for batch in batches]
    present = None
    if on_soil.any() and not on_soil.all():
        present = on_soil[:, None] | np.array([path[0] != "pz" for path in columns])
    return MultiCaseTable(
        rows, columns, quantities, np.moveaxis(np.concatenate(parts, axis=2), 2, 0), present
    )


def edge_table(model: Model, shells: Shells, totals: Floats, force: Floats) -> MultiCaseTable:
    """The table of resultants (supported edges, 6, columns), beside the largest `force` in each column."""
    rows = tuple(
        ShellPart(shells.names[s], str(k + 1)) for s, k in map(shells.of_edge, shells.supported.tolist())
    )
    return resultants_table(rows, totals, force, model)


def _edge_reactions(model: Model, shells: Shells, reactions: Floats) -> Floats:
    """The resultants (supported edges, 6, columns) about the middle of each, from global reactions."""
    bearings, xyz, edges = shells.bearings, model.nodes.xyz, shells.supported
    row = np.searchsorted(edges, bearings.edge)
    shared = bearings.share @ reactions[bearings.support].reshape(len(row), 2, 3, reactions.shape[-1])
    arms = xyz[model.supports.node[bearings.support]] - xyz[shells.edge_ends(edges)].mean(axis=1)[row]
    shared[:, 1] += np.cross(arms[..., None], shared[:, 0], axis=1)
    totals = np.zeros((len(edges), *shared.shape[1:]))
    np.add.at(totals, row, shared)
    return totals.reshape(len(edges), len(FORCES), -1)
