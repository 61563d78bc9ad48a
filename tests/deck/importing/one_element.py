"""Frame3DD's method, written apart from the solver: cubic elements with a geometric stiffness.

With one element a member it should give Frame3DD's printed results; with many, the converged ones.
Only the loads' fixed-end forces come from framecli, by clamping every node.
"""

import json

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import eigsh, spsolve

from framecli.analyses.run import solve
from framecli.builder import build
from tests.support.decks import model_of


def _plane(matrix, a, b, c, d, inertia_about_z):
    """Adds the symmetric pattern of a bending plane."""
    rows, s = ([1, 5, 7, 11], 1) if inertia_about_z else ([2, 4, 8, 10], -1)
    b = b * s
    matrix[np.ix_(rows, rows)] += [[a, b, -a, b], [b, c, -b, d], [-a, -b, a, -b], [b, d, -b, c]]


def _pair(matrix, row, own, far):
    matrix[np.ix_([row, row + 6], [row, row + 6])] += [[own, far], [far, own]]


def _stiffness(section, h, tension, twist):
    p, m, k = section.properties, section.material, np.zeros((12, 12))
    _pair(k, 0, m.E * p.A / h, -m.E * p.A / h)
    torsion = (m.G * p.J + tension * twist / p.A) / h
    _pair(k, 3, torsion, -torsion)
    for about_z, inertia, area in ((True, p.Iz, p.Asy), (False, p.Iy, p.Asz)):
        f = 12 * m.E * inertia / (m.G * area * h**2) if area else 0.0
        e, g, extra = m.E * inertia / (h * (1 + f)), tension / (1 + f) ** 2, f / 6 + f**2 / 12
        _plane(k, 12 * e / h**2, 6 * e / h, (4 + f) * e, (2 - f) * e, about_z)
        _plane(
            k,
            g * (1.2 + 2 * f + f**2) / h,
            g / 10,
            g * h * (2 / 15 + extra),
            -g * h * (1 / 30 + extra),
            about_z,
        )
    return k


def _mass(section, h, twist):
    p, density, m = section.properties, section.material.density, np.zeros((12, 12))
    _pair(m, 0, p.A * h / 3, p.A * h / 6)
    _pair(m, 3, twist * h / 3, twist * h / 6)
    cubic = (
        np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) * p.A * h / 420
    )
    for rows, s, inertia in (([1, 5, 7, 11], h, p.Iz), ([2, 4, 8, 10], -h, p.Iy)):
        m[np.ix_(rows, rows)] += cubic * np.outer([1, s, 1, s], [1, s, 1, s])
        _plane(m, 1.2 * inertia / h, inertia / 10, 2 * inertia * h / 15, -inertia * h / 30, s > 0)
    return density * m


class Elements:
    """`polar`: twist carries Iy + Iz, in mass and in geometric stiffness, where Frame3DD has J."""

    def __init__(self, tree, count=1, polar=False):
        self.model = model = build(tree)
        self.count, self.polar, self.named = count, polar, len(model.nodes.names)
        deck = json.loads(json.dumps(tree))
        self.pieces = []
        for index, (name, entry) in enumerate(deck["members"].items()):
            first, last = model.members.nodes[index]
            inner = range(len(deck["nodes"]), len(deck["nodes"]) + count - 1)
            points = np.linspace(model.nodes.xyz[first], model.nodes.xyz[last], count + 1)[1:-1]
            deck["nodes"] |= {f"inner {k}": point for k, point in zip(inner, points, strict=True)}
            entry = entry if isinstance(entry, dict) else {"nodes": entry[:2], "section": entry[2]}
            deck["members"][name] = entry | ({"via": [f"inner {k}" for k in inner]} if inner else {})
            section = model.sections[model.members.section[index]]
            twist = section.properties.Iy + section.properties.Iz if polar else section.properties.J
            turn, chain = np.kron(np.eye(4), model.geometry.axes[index]), [first, *inner, last]
            for k in range(count):
                rows = (6 * np.array(chain[k : k + 2])[:, None] + np.arange(6)).ravel()
                self.pieces.append((rows, turn, section, model.geometry.length[index] / count, twist))
        deck.pop("analyses", None)
        deck["supports"] = dict.fromkeys(deck["nodes"], "fixed")
        self.clamped = solve(model_of(deck), stations=2 * count + 1).to_dict()["cases"]
        held = np.zeros((len(deck["nodes"]), 6), bool)
        held[model.supports.node] = model.supports.fixed
        self.size, self.free = held.size, np.flatnonzero(~held.ravel())

    def _assemble(self, matrices):
        rows = np.array([piece[0] for piece in self.pieces])
        values = [piece[1].T @ matrix @ piece[1] for piece, matrix in zip(self.pieces, matrices, strict=True)]
        places = np.repeat(rows, 12, axis=1).ravel(), np.tile(rows, 12).ravel()
        return sparse.csc_array((np.ravel(values), places), (self.size,) * 2)[self.free][:, self.free]

    def displacements(self, case):
        """Second order, (nodes, 6). Keeps the stressed stiffness for `frequencies`."""
        clamped = self.clamped[case]
        loads = -np.array([list(forces.values()) for forces in clamped["reactions"].values()]).ravel()
        # Frame3DD takes an element's axial force at its first end.
        at = (np.arange(self.count) + 0.5 * (self.count > 1)) / self.count
        fixed = np.ravel([np.interp(at * s["x"][-1], s["x"], s["N"]) for s in clamped["stations"].values()])
        tension, moved = np.zeros(len(self.pieces)), np.zeros(self.size)
        for _ in range(40):
            self.stiffness = self._assemble(
                _stiffness(section, h, force, twist * (not self.polar))
                for (_, _, section, h, twist), force in zip(self.pieces, tension, strict=True)
            )
            moved[self.free] = spsolve(self.stiffness, loads[self.free])
            before, tension = (
                tension,
                fixed
                + [
                    (turn[6] - turn[0]) @ moved[rows] * section.material.E * section.properties.A / h
                    for rows, turn, section, h, _ in self.pieces
                ],
            )
            if np.abs(tension - before).max() < 1e-8 * np.abs(tension).max():
                break
        return moved.reshape(-1, 6)[: self.named]

    def frequencies(self, modes):
        added = np.zeros(self.size)
        if self.model.masses is not None:
            added[: self.model.masses.size] = self.model.masses.ravel()
        mass = self._assemble(_mass(section, h, twist) for _, _, section, h, twist in self.pieces)
        mass += sparse.diags_array(added[self.free])
        if len(self.free) < 300:
            squares = 1 / linalg.eigvalsh(mass.toarray(), self.stiffness.toarray())
        else:
            squares = eigsh(self.stiffness, modes + 4, mass, sigma=0, v0=np.ones(len(self.free)))[0]
        return np.sqrt(np.sort(squares)[:modes]) / (2 * np.pi)
