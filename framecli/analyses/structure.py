"""A model's element families and equations, and its response to any mix of its load cases."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import sparse

from framecli.analyses.cuts import Cuts
from framecli.analyses.response import FixedEnds, Loading, Response
from framecli.elements.balance import LoadResultants
from framecli.elements.family import ElementFamily, ElementState, FamilySolution
from framecli.elements.registry import families_of
from framecli.errors import DeckError, Location, listing
from framecli.model.arrays import Floats, Ints, no_indices
from framecli.model.freedoms import PER_JOINT, component_lengths
from framecli.model.loads import Loads, NodeLoads
from framecli.model.model import Model
from framecli.solver.constraints.reduction import RigidContradiction, SupportContradiction
from framecli.solver.equations import Equations, Solution
from framecli.solver.joints import Joints

if TYPE_CHECKING:
    from framecli.analyses.storeys import StoreyPairs

_COLUMNS_AT_ONCE = 16  # load cases in one solution: more take memory, and save no time


class OneWay(NamedTuple):
    """The basic forces of all the families that can take only one sign."""

    rows: Ints  # of the assembly
    sense: Ints  # 1 for tension only, -1 for compression only
    names: list[str]  # of their elements

    def listed(self, chosen: Ints) -> str:
        return listing(self.names[k] for k in chosen)

    def named(self, chosen: Ints) -> tuple[str, ...] | None:
        """The names for a result's `slack`, which is None where there are no such bars."""
        return tuple(self.names[k] for k in chosen) if self.names else None


class Structure:
    """The elements of a model, assembled and factorised. Every analysis of a run shares one."""

    def __init__(self, model: Model, solver: str = "auto", damped: sparse.csr_array | None = None) -> None:
        """`damped` is as for `Joints`."""
        kinds: list[type[ElementFamily]] = [entry.module("family").FAMILY for entry in families_of(model)]
        for kind in kinds:
            model = kind.restated(model)
        self.model, self.families, joints = model, list[ElementFamily](), len(model.nodes.xyz)
        for kind in kinds:
            self.families.append(kind(model, joints))
            joints += len(self.families[-1].inner_joints.xyz)
        self.joints = Joints(model, self.families, damped)
        self.dofs = self.joints.dofs
        blocks = [family.blocks(self.dofs) for family in self.families]
        firsts = [0, *accumulate(map(len, blocks))]
        self._blocks = list(map(range, firsts, firsts[1:]))  # each family's, as the assembly numbers them
        self.cuts = Cuts(self.joints, self.families)
        self.equations = Equations(self.joints, [block for own in blocks for block in own], solver)

    @property
    def indeterminacy(self) -> int | None:
        """The degree of static indeterminacy, which a continuum does not have."""
        return None if any(family.continuum for family in self.families) else self.equations.indeterminacy

    def first_row(self, family: int, block: int) -> int:
        """The row of the assembly at which one of a family's blocks starts."""
        return self.equations.assembly.rows(self._blocks[family][block]).start

    @cached_property
    def storey_pairs(self) -> "StoreyPairs":
        from framecli.analyses.storeys import StoreyPairs  # few decks need it

        return StoreyPairs(self.model)

    @cached_property
    def one_way(self) -> OneWay:
        rows, senses, names = [no_indices()], [no_indices()], []
        for family, blocks in zip(self.families, self._blocks, strict=True):
            if own := family.one_way:
                firsts = np.array([self.equations.assembly.rows(block).start for block in blocks])
                rows.append(firsts[own.block] + own.row)
                senses.append(own.sense)
                names += [family.names[element] for element in own.element]
        return OneWay(np.concatenate(rows), np.concatenate(senses), names)

    @property
    def has_one_way(self) -> bool:
        return any(family.one_way for family in self.families)

    def loading(self, names: Sequence[str], factors: Floats | None = None) -> Loading:
        """The cases or combinations of these names, or else the mixes `factors` (load cases, columns)."""
        factors = self.model.loads.factors(tuple(names)) if factors is None else factors
        resultants, sizes = self._resultants, np.abs(factors)
        return Loading(
            tuple(names),
            factors,
            self.nodal_loads(factors),
            self.settlements(factors),
            resultants.total @ factors,
            (resultants.magnitude / component_lengths(self.model.size)[:, None]).max(axis=0) @ sizes,
            resultants.magnitude[3:].max(axis=0) @ sizes,
            tuple(family.loads(factors) for family in self.families),
        )

    def take_loads(self, loads: Loads) -> None:
        """Takes loads that differ from its own only in their lateral forces, which no family needs."""
        self.model = replace(self.model, loads=loads)
        for cached in ("_nodal_loads", "_resultants", "storey_pairs"):
            vars(self).pop(cached, None)

    def unloaded(self, columns: int) -> Loading:
        return self.loading(("",) * columns, np.zeros((len(self.model.loads.cases), columns)))

    def nodal_loads(self, factors: Floats) -> Floats:
        """The loads (freedoms, columns) that act straight on the joints, pressure on a mesh among them."""
        return self._nodal_loads @ factors

    def settlements(self, factors: Floats) -> Floats:
        """The imposed displacements (supports, 6, columns), in the supports' axes."""
        supports, loads = self.model.supports, self.model.loads.settlements
        support = np.zeros(self.joints.nodes, np.int64)
        support[supports.node] = np.arange(len(supports))
        by_case = _by_case(loads, support[loads.node], (supports.fixed.size, len(factors)))
        return (by_case @ factors).reshape(len(supports), PER_JOINT, factors.shape[1])

    def slackened(self, loading: Loading, gaps: Floats) -> Loading:
        """A loading with the one-way rows slacker by `gaps` (rows, columns)."""
        counts = [len(family.one_way.row) if family.one_way else 0 for family in self.families]
        parts = zip(self.families, loading.elements, np.split(gaps, np.cumsum(counts)[:-1]), strict=True)
        elements = tuple(own.slackened(part) if family.one_way else own for family, own, part in parts)
        return replace(loading, elements=elements, gaps=gaps if loading.gaps is None else loading.gaps + gaps)

    def one_way_forces(self, response: Response) -> Floats:
        """The forces (rows, columns) that decide whether the one-way rows are slack."""
        pairs = zip(self.families, response.elements, strict=True)
        none = np.zeros((0, len(response.loading.names)))
        return np.concatenate([none, *(state.one_way_forces() for family, state in pairs if family.one_way)])

    def equivalent(self, loading: Loading) -> tuple[Floats, Floats]:
        """The equivalent loads on the freedoms, and the initial deformations, that stand for a loading."""
        loads = loading.nodal.copy()
        initial = np.zeros((len(self.equations.assembly.scale), len(loading.names)))
        for own, rows in zip(loading.elements, self.by_block(initial), strict=True):
            own.add_equivalent(loads, rows)
        return loads, initial

    def solve(self, loading: Loading, equivalent: tuple[Floats, Floats] | None = None) -> Solution:
        with self._clashes_named(loading.names):
            solution = self.equations.solve(*(equivalent or self.equivalent(loading)), loading.settlements)
        return replace(solution, restrained=np.maximum(solution.restrained, loading.restrained))

    def solve_in_parts(self, loading: Loading, equivalent: tuple[Floats, Floats]) -> Solution:
        """The same a few columns at a time, since refinement holds several copies of each."""
        count = len(loading.names)
        if count <= _COLUMNS_AT_ONCE:
            return self.solve(loading, equivalent)

        def part(own: slice) -> Solution:
            loads, initial = (np.ascontiguousarray(values[:, own]) for values in equivalent)
            with self._clashes_named(loading.names[own]):
                return self.equations.solve(loads, initial, loading.settlements[..., own])

        parts = (slice(start, start + _COLUMNS_AT_ONCE) for start in range(0, count, _COLUMNS_AT_ONCE))
        solution = Solution.joined(map(part, parts), count)
        return replace(solution, restrained=np.maximum(solution.restrained, loading.restrained))

    def fixed_ends(self, loading: Loading) -> FixedEnds:
        """A loading on joints that are all held. A rigid row takes the force that it would if elastic."""
        assembly, (loads, initial) = self.equations.assembly, self.equivalent(loading)
        with self._clashes_named(loading.names):
            imposed, initial = self.equations.imposed(initial, loading.settlements)
        forces, still = -(assembly.stiffness @ initial), np.zeros_like(loads)
        solution = Solution(still, forces, 0 * loading.settlements, still, assembly.largest_force(forces))
        if len(assembly.rigid_rows):
            stretch = self._nominal_deformations(self._response(loading, solution))
            forces[assembly.rigid_rows] = -stretch / assembly.rigid_flexibility[:, None]
        return FixedEnds(self._response(loading, solution), loads - assembly.deformation.T @ forces, imposed)

    @contextmanager
    def _clashes_named(self, names: Sequence[str]) -> Iterator[None]:
        try:
            yield
        except SupportContradiction as clash:
            raise self._support_clash(clash.rows, names[clash.column]) from None
        except RigidContradiction as clash:
            raise self._rigid_clash(clash.rows, names[clash.column]) from None

    def strained(self, family: int, deformations: list[Floats]) -> tuple[Floats, list[Floats]]:
        """The displacements (joints, 6) and a family's basic forces, under nothing but initial deformations
        (elements, r) of its blocks."""
        initial = np.zeros((len(self.equations.assembly.scale), 1))
        for rows, values in zip(self.by_block(initial)[family], deformations, strict=True):
            rows[..., 0] = values
        solution = self.equations.solve(self.dofs.zeros(1), initial)
        forces = [own[..., 0] for own in self.by_block(solution.forces)[family]]
        return self.dofs.by_joint(solution.displacements)[..., 0], forces

    def response(self, loading: Loading, solution: Solution) -> Response:
        """The elements' states under a solution, with any self-stress that rigid rows share."""
        response = self._response(loading, solution)
        if not self.equations.shares_rigid_forces:
            return response
        return self._response(loading, self.equations.shared(solution, self._nominal_deformations(response)))

    def _nominal_deformations(self, response: Response) -> Floats:
        """How far the rigid rows would deform, were they elastic."""
        assembly, solution = self.equations.assembly, response.solution
        nominal, rigid = np.zeros_like(solution.forces), assembly.rigid_rows
        nominal[rigid] = assembly.rigid_flexibility[:, None] * solution.forces[rigid]
        for state, rows in zip(response.elements, self.by_block(nominal), strict=True):
            state.set_nominal_deformations(rows)
        return nominal[rigid]

    def _response(self, loading: Loading, solution: Solution) -> Response:
        states = (self.family_state(family, loading, solution) for family in range(len(self.families)))
        return Response(loading, solution, self.dofs.by_joint(solution.displacements), tuple(states))

    def family_state(self, family: int, loading: Loading, solution: Solution) -> ElementState:
        blocks = self._blocks[family]
        own = FamilySolution(
            solution.displacements,
            self.by_block(solution.forces)[family],
            partial(self._joint_forces, blocks, solution.forces),
            partial(self._compatibility, blocks),
            loading.stated_size,
            solution.restrained,
        )
        return self.families[family].state(loading.elements[family], own)

    def family_rows(self, family: int) -> slice:
        """A family's basic forces, as the assembly numbers them."""
        blocks, rows = self._blocks[family], self.equations.assembly.rows
        return slice(rows(blocks.start).start, rows(blocks.stop).start)

    def _joint_forces(self, blocks: range, forces: Floats, block: int) -> Floats:
        return self.equations.assembly.joint_forces(blocks[block], forces)

    def _compatibility(self, blocks: range, block: int, rows: Ints) -> sparse.csr_array:
        assembly = self.equations.assembly
        return assembly.deformation[assembly.rows(blocks[block]).start + rows]

    def by_block(self, values: Floats) -> list[list[Floats]]:
        """Views of an array by basic force, for each block of each family."""
        return [[self.equations.assembly.part(block, values) for block in own] for own in self._blocks]

    @cached_property
    def _nodal_loads(self) -> sparse.csr_array:
        nodal, parts = self.model.loads.on_joints, (family.nodal_loads() for family in self.families)
        own = _by_case(nodal, nodal.node, (len(self.dofs), len(self.model.loads.cases)))
        return sum((part for part in parts if part is not None), own)

    @cached_property
    def _resultants(self) -> LoadResultants:
        nodal = self.model.loads.on_joints
        resultants = LoadResultants(self.model.centre, len(self.model.loads.cases))
        resultants.add(nodal.case, self.joints.xyz[nodal.node][None], nodal.values[None])
        resultants.add_areas(self.model.areas, self.model.loads.on_areas)
        for part in filter(None, (family.load_resultants() for family in self.families)):
            resultants.include(part)
        return resultants

    def _support_clash(self, supports: Ints, case: str) -> DeckError:
        model = self.model
        nodes = model.supports.node[supports].tolist()
        ties = [constraint.name for constraint in model.constraints if set(constraint.nodes) & set(nodes)]
        return DeckError(
            f"in load case {case} the supports at {self.joints.names(nodes)} contradict "
            f"constraint {listing(ties)}: it does not let them settle as the case says",
            model.locate("load_cases", case),
        )

    def _rigid_clash(self, rows: Ints, case: str) -> DeckError:
        places = [self.equations.assembly.element(row) for row in rows.tolist()]
        subjects = []
        for family, blocks in zip(self.families, self._blocks, strict=True):
            own = {
                family.element_at(blocks.index(block), place) for block, place in places if block in blocks
            }
            subjects += [f"{family.noun} {listing(family.names[k] for k in sorted(own))}"] if own else []
        return DeckError(
            f"in load case {case} {listing(subjects)} cannot "
            "deform, but the supports and constraints do not let it take up the temperature, lack of fit, "
            "slip or settlement, so its force would be infinite; remove `axial: false` from it",
            self.model.locate("load_cases", case),
        )


def require_finite(loads: Iterable[Floats], place: Location) -> None:
    if not all(np.isfinite(values).all() for values in loads):
        raise DeckError("the loads overflow the range of numbers; check their units", place)


def _by_case(loads: NodeLoads, row: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    """The loads summed as (6 x rows, load cases)."""
    load, component = np.nonzero(loads.values)
    places = PER_JOINT * row[load] + component, loads.case[load]
    return sparse.csr_array((loads.values[load, component], places), shape=shape)
