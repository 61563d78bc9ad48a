"""Bars, supports, links and joints that work one way, or only once a gap has closed.

One that is slack or open is a working one with just the slip that leaves it without force. So the one
factorisation serves every state, and the slips solve a linear complementarity problem.
"""

from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from framecli.analyses.response import Loading, Response
from framecli.analyses.springs import StructureSprings
from framecli.analyses.stops import Stops
from framecli.analyses.structure import Structure
from framecli.errors import ConvergenceError, DeckError, Problem, UnstableError, listing
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.springs import RIGID
from framecli.solver.assembly import scaled
from framecli.solver.equations import Solution
from framecli.solver.mechanisms import find_mechanisms
from framecli.solver.nonlinear.active_set import OpeningLimits
from framecli.solver.nonlinear.complementarity import FORCE_ROUNDING, Complementarity

MOST_PARTS = 5000
_LEAST_TIE = 1e-15  # for parts so stiff that what holds their slips is weaker than the usual tie
# Of a bar's length. Columns shorten by less in service, and a gap so small is within a frame's tolerances.
_HAIR = 1 / 1000
_COLUMNS_AT_ONCE = 200


def slacken(
    structure: Structure, loading: Loading, taut: Solution
) -> tuple[Loading, Solution, list[Problem]]:
    """The loading with its slips, its solution and any warnings, from that in which every part works."""
    model, parts = structure.model, OneWayParts(structure)
    forces = parts.weights[:, None] * parts.forces(structure.response(loading, taut))
    size = np.maximum(loading.stated_size, taut.restrained)
    noise = FORCE_ROUNDING * np.abs(parts.weights * parts.levers).max(initial=0.0) * size
    slips, warnings = np.zeros_like(forces), []
    for column, name in enumerate(loading.names):
        if name in model.options.linear_cases:
            continue
        slips[:, column], loose, settled = parts.settle(forces[:, column], noise[column])
        place = model.locate_case(name)
        if not settled:
            raise _no_stable_state(parts, loose, name)
        if parts.have_play(loose, slips[:, column]):
            message = (
                f"in {name} the structure has some play, because {parts.let_go(loose, ' are slack together')}"
            )
            warnings.append(
                Problem(f"{message}; the forces are exact, but other displacements would do", place)
            )

    loading = parts.slipped(loading, -parts.weights[:, None] * slips)
    solution = structure.solve(loading)
    # The slips may cancel an imposed strain, but not the rounding that it leaves.
    return loading, replace(solution, restrained=np.maximum(solution.restrained, taut.restrained)), warnings


def _no_stable_state(parts: "OneWayParts", loose: Bools, case: str) -> UnstableError:
    model, lead = parts.structure.model, f"{case} has no stable state"
    if not loose.any():
        cause = f"the {'contact does' if len(parts.springs) else 'bars do'} not settle"
        return ConvergenceError(f"{lead}: {cause}", model.locate_case(case))
    cause = f"with {parts.let_go(loose, ' slack', ' open')}, the loads drive a mechanism"
    if loose[parts.bars :].any():
        cause += f", so the structure overturns, lifts off or slides{model.loads.cure_for_term(case)}"
    return UnstableError(f"{lead}: {cause}", model.locate_case(case))


class OneWayParts:
    """A structure's one-way bars, and then any stops that are free to open."""

    def __init__(self, structure: Structure) -> None:
        self.structure, model = structure, structure.model
        stops, bars = Stops(model, model.stops if model.has_free_stops else ()), structure.one_way
        self.bars, self.springs = len(bars.rows), StructureSprings(structure, stops.springs)
        if (count := self.bars + len(stops)) > MOST_PARTS:
            noun = "bars and springs" if len(stops) else "bars"
            message = f"{count} one-way {noun} are too many; the limit is {MOST_PARTS}"
            raise DeckError(message, model.locate("members"))
        stiffness = stops.assembled_stiffness()
        if (stiffness == RIGID).any():
            place = stops.places[int(stiffness.argmax())]
            message = f"this analysis takes no `preload` where the spring at {place} is rigid, and can let go"
            raise DeckError(message, model.locate(place.block, place.name))
        # One with a gap on either side counts as working in tension, and closes again as it opens.
        sense = np.append(bars.sense, np.where(np.isinf(stops.greatest), -1, 1))
        root = np.sqrt(np.append(structure.equations.assembly.stiffness.diagonal()[bars.rows], stiffness))
        self.weights = (
            sense / root
        )  # scales each force by its stiffness, and makes it positive if it is carried
        self.levers = np.append(np.ones(self.bars), stops.lengths)

        gap = np.append(np.zeros(self.bars), stops.gap) * root
        two_sided = np.append(np.zeros(self.bars, bool), stops.two_sided)
        self._rigid = np.append(np.zeros(self.bars, bool), stops.rigid)
        self._limits = OpeningLimits(-gap, np.where(two_sided, gap, np.inf))

    def forces(self, response: Response) -> Floats:
        return np.vstack([self.structure.one_way_forces(response), self.springs.forces(response)])

    def slipped(self, loading: Loading, slips: Floats) -> Loading:
        if self.structure.has_one_way:
            loading = self.structure.slackened(loading, slips[: self.bars])
        return self.springs.slipped(loading, slips[self.bars :]) if len(self.springs) else loading

    @cached_property
    def coupling(self) -> Floats:
        """The matrix M: the weighted force in each part from a unit slip in each."""
        equations, rows = self.structure.equations, self.structure.one_way.rows
        every = sparse.eye_array(len(equations.assembly.scale), format="csr")
        weighted = scaled(sparse.vstack([every[rows], self.springs.matrix], format="csr"), self.weights)
        coupling = np.empty((len(self.weights), len(self.weights)))
        for start in range(0, len(coupling), _COLUMNS_AT_ONCE):
            some = slice(start, start + _COLUMNS_AT_ONCE)
            initial = -weighted[some].T.toarray()
            settlements = initial[equations.spring_rows].reshape(-1, 6, initial.shape[1])
            solution = equations.solve(self.structure.dofs.zeros(initial.shape[1]), initial, settlements)
            coupling[:, some] = weighted @ solution.forces
        return (coupling + coupling.T) / 2

    def settle(self, forces: Floats, noise: float) -> tuple[Floats, Bools, bool]:
        """The weighted slips of one column, the parts that have play, and whether the slips settled."""
        noise = max(noise, -FORCE_ROUNDING * self._limits.least.min(initial=0.0))
        problem = Complementarity(self.coupling, forces, noise, self._limits, self._rigid)
        slips, loose = problem.solve(), problem.loose()
        if (problem.settled and not loose.any()) or self._leave_mechanism(problem.slack, loose):
            return slips, loose, problem.settled
        # Geometry shows no play, so the parts are only far stiffer than what holds them.
        with suppress(linalg.LinAlgError):
            finer = Complementarity(self.coupling, forces, noise, self._limits, self._rigid, _LEAST_TIE)
            exact = finer.solve()
            if finer.settled:
                return exact, np.zeros_like(loose), True
        return slips, np.zeros_like(loose), problem.settled

    def have_play(self, loose: Bools, slips: Floats) -> bool:
        """Whether loose parts leave play that is worth a warning. The slips are the least that will do, so
        a movement as small as they are tightens some bar."""
        if loose[self.bars :].any() or not loose.any():
            return bool(loose.any())
        gaps = np.abs(self.weights * slips)[: self.bars]
        return bool((gaps > self._slight_gaps)[loose[: self.bars]].any())

    def let_go(self, chosen: Bools, of_bars: str, of_stops: str = "") -> str:
        """Some parts for a message, with the words that follow the bars and the stops."""
        bars = self.structure.one_way.listed(np.flatnonzero(chosen[: self.bars]))
        stops = [str(self.springs.places[k]) for k in np.flatnonzero(chosen[self.bars :])]
        of_stops = of_stops or (" is open" if len(stops) == 1 else " are open")
        return listing(
            names + words for names, words in ((bars, of_bars), (listing(stops), of_stops)) if names
        )

    @cached_property
    def _slight_gaps(self) -> Floats:
        return _HAIR * bar_lengths(self.structure)

    def _leave_mechanism(self, slack: Bools, loose: Bools) -> bool:
        """Whether the structure has more mechanisms without the `slack` parts than with them."""
        equations = self.structure.equations
        rows: Ints = np.append(self.structure.one_way.rows, self.springs.rows)
        if (loose & (rows < 0)).any():  # a joint is no row of its own, so the geometry cannot tell
            return True
        if not equations.unknowns:
            return False
        working = np.ones(len(equations.assembly.scale))
        working[rows[slack & (rows >= 0)]] = 0.0
        kinematics = scaled(equations.freedoms.kinematics, working)
        found = find_mechanisms(kinematics, equations.solver, equations.freedoms.joint)
        return found.count > equations.mechanisms.count


def bar_lengths(structure: Structure) -> Floats:
    """The distance between the joints of each bar."""
    joints = structure.joints
    rows = sparse.csr_array(structure.equations.assembly.deformation[structure.one_way.rows])
    ends = np.split(joints.xyz[joints.dofs.joint[rows.indices]], rows.indptr[1:-1])
    return np.array([np.linalg.norm(np.ptp(own, axis=0)) for own in ends[: rows.shape[0]]])
