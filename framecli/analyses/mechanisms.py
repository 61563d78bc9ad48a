"""Mechanisms and ill-conditioning, explained in the deck's own names."""

import numpy as np

from framecli.analyses.response import Loading
from framecli.analyses.structure import Structure
from framecli.errors import Problem, UnstableError, listing
from framecli.model.arrays import Bools, Floats, Ints, distinct, no_indices
from framecli.model.kinds import FREEDOMS
from framecli.solver.constraints.zero_stiffness import MOVES
from framecli.solver.equations import SUSPECT

_SLIDES_ON_SOIL = "; it has no supports, and will slide on its soil along any axis that `foundation` omits"
_MOST_LISTED = 10
# Of the loads: the least that drives a mechanism, and the least on a freedom that nothing stiffens.
_DRIVES, _NO_LOAD = 1e-10, 1e-12
TAKES_PART = 1e-6  # of a mechanism's largest movement
_ALLOW = "`options: {mechanisms: allow}`"
_ADVICE = f"if no member or support is missing, {_ALLOW} will solve it"


def require_stable(
    structure: Structure, loading: Loading | None = None, loads: Floats | None = None
) -> list[Problem]:
    """Raise unless the structure can carry the loading, with equivalent joint loads `loads`; else warn."""
    findings = _Findings(structure, loading, loads)
    findings.loose_elements()
    findings.zero_stiffness_freedoms()
    findings.mechanisms()
    if findings.errors:
        raise UnstableError(_capped(findings.errors))
    findings.ill_conditioning()
    return _capped(findings.warnings)


class _Findings:
    """The errors and warnings about one structure's stability."""

    def __init__(self, structure: Structure, loading: Loading | None, loads: Floats | None) -> None:
        self.structure, self.model, self.joints = structure, structure.model, structure.joints
        self.equations, self.dofs, self.loading = structure.equations, structure.dofs, loading
        self.loads = self.dofs.zeros(0) if loads is None else loads / self.dofs.lengths[:, None]
        self.load_size = np.zeros(0) if loading is None else loading.size
        self.errors: list[Problem] = []
        self.warnings: list[Problem] = []

    def loose_elements(self) -> None:
        by_family = (self.loading or self.structure.unloaded(1)).elements
        for family, loads in zip(self.structure.families, by_family, strict=True):
            for name, motions, cause, load in loads.loose():
                message = f"{family.noun} {name} has {_count(motions)} of its own: {cause}"
                self._report(message, load > _DRIVES * self.load_size, (family.key, name))

    def zero_stiffness_freedoms(self) -> None:
        free, attached = self.equations.freedoms.zero_stiffness, self._attached()
        driven = np.zeros((len(free.joint), self.loads.shape[1]), bool)
        if len(free.joint):
            nearby = self.dofs.largest_by_vector(np.abs(self.loads))[free.freedom]
            driven = np.abs(free.motions @ self.loads) > MOVES * nearby + _NO_LOAD * self.load_size
        loaded, open_components = driven.any(axis=1), free.undetermined()
        # One mesh point speaks for its shell.
        for joint in {self.joints.owner(j): j for j in distinct(free.joint[loaded]).tolist()}.values():
            mine = np.flatnonzero(loaded & (free.joint == joint))
            why = "" if attached[joint] else " is on no member, so it"
            self._report(
                f"the structure has {_count(len(mine))}: {self.joints.describe(joint)}{why} "
                f"is free to move in {', '.join(free.moved_by(mine))}",
                driven[mine].max(axis=0),
                self.joints.owner(joint),
            )

        sliding = np.zeros(len(self.joints), bool)
        sliding[free.joint[free.translation]] = True
        sprung = self.model.supports.node[self.model.supports.springs.any(axis=1)]
        stray = ~attached & ~np.isin(np.arange(len(attached)), sprung)
        doubted = sliding | stray
        doubted[self._cut_away()] = False
        for node in np.flatnonzero(doubted[: len(self.model.nodes.names)]).tolist():
            directions = ", ".join(FREEDOMS[axis] for axis in np.flatnonzero(open_components[node, :3]))
            skew = np.count_nonzero(free.translation[free.joint == node]) < open_components[node, :3].sum()
            where = f"a direction that mixes {directions}" if skew else directions
            dropped = f"nothing stiffens or loads it in {where}, so that displacement is undetermined (null)"
            subject = self.joints.describe(node)
            lead = f"{subject}:" if attached[node] else f"{subject} is on no member;"
            self._warn(f"{lead} {dropped}" if sliding[node] else f"{subject} is on no member", node)

    def mechanisms(self) -> None:
        found = self.equations.mechanisms
        if not found.count:
            return
        motions = self.equations.mechanism_motions
        # Rounding blurs the motions by about 1e-12, and a joint's couple counts at its own scale.
        size = np.maximum(self.load_size, np.abs(self.loads).max(axis=0))
        driven = np.linalg.norm(motions.T @ self.loads, axis=0) > _DRIVES * size * np.abs(motions).max()
        amount = np.linalg.norm(motions, axis=1) * (self.dofs.joint < self.joints.first_body)
        moves = amount > TAKES_PART * amount.max()
        # The joints that travel furthest show the mechanism best; those that only turn come last.
        travel = np.round(np.linalg.norm(self.dofs.by_joint(amount)[:, :3], axis=1) / amount.max(), 6)
        moving = distinct(self.dofs.joint[moves])
        moving = moving[np.lexsort((-travel[moving], moving >= len(self.model.nodes.names)))].tolist()
        named: dict[str, int] = {}
        for joint in moving:
            named.setdefault(self.joints.describe(joint), joint)
        shown = [
            f"{name} ({', '.join(self.dofs.named(moves & (self.dofs.joint == joint)))})"
            for name, joint in list(named.items())[:_MOST_LISTED]
        ]
        who = listing([*shown, *list(named)[_MOST_LISTED:]], _MOST_LISTED)
        message = f"the structure has {_count(found.count)}, moving {who}"
        if not len(self.model.supports):
            on_soil = any(family.on_foundation for family in self.structure.families)
            message += _SLIDES_ON_SOIL if on_soil else "; it has no supports"
        if found.basis.shape[1] < found.count and self.model.options.allow_mechanisms:
            limit = f"{_ALLOW} can set aside {found.basis.shape[1] - 1} at most in a model of this size"
            self.errors.append(Problem(f"{message}; {limit}", self.joints.locate(moving[0])))
        else:
            self._report(message, driven, self.joints.owner(moving[0]))

    def ill_conditioning(self) -> None:
        freedoms, factor = self.equations.freedoms, self.equations.rough_factor
        weak = freedoms.zero_stiffness.barely_held
        for joint in distinct(weak[weak < len(self.model.nodes.names)]).tolist():
            self._warn(
                f"{self.joints.describe(joint)} is almost free to move or turn: the members that hold it lie "
                "nearly in one line or plane, so its results hang on the last digits of the coordinates",
                joint,
            )
        if factor.softest < 10 * SUSPECT:
            joint = int(freedoms.joint[factor.weakest])
            self._warn(
                f"the equations are ill-conditioned, worst at {self.joints.describe(joint)}: a plain "
                f"solution would lose about {min(16, round(-np.log10(factor.softest)))} of its 16 digits. It "
                "was refined, but look for a very stiff or very short member, or a near mechanism",
                joint,
            )
        nodes = self.model.supports.node[freedoms.indeterminate_supports()].tolist()
        if nodes:
            self._warn(
                f"constraints join the supports at {self.joints.names(nodes)} rigidly, "
                "so only their total reaction is determined; it is shared as between equally stiff supports",
                nodes[0],
            )

    def _cut_away(self) -> Ints:
        """The nodes that only set out an element's shape, such as a wall's corner at a door."""
        model, unused = self.model, ~self.equations.assembly.attached
        unused[model.supports.node] = False
        corners = [own.setting_out_nodes() for own in model.elements.values()]
        nodes = np.concatenate([no_indices(), *corners, *(area.nodes for area in model.areas)])
        return nodes[unused[nodes]]

    def _attached(self) -> Bools:
        attached = self.equations.assembly.attached.copy()
        attached[self.joints.nodes :] = True
        for constraint in self.model.constraints:
            attached[list(constraint.nodes)] = True
        return attached

    def _report(self, message: str, driven: Bools, subject: tuple[str, str]) -> None:
        place = self.model.locate(*subject)
        if driven.any():
            assert self.loading is not None
            cases = [self.loading.names[column] for column in np.flatnonzero(driven)]
            self.errors.append(
                Problem(f"{message}; driven by load case{'s' * (len(cases) > 1)} {listing(cases)}", place)
            )
        elif self.model.options.allow_mechanisms:
            self.warnings.append(
                Problem(f"{message}; no load drives that motion, and the results leave it out", place)
            )
        else:
            self.errors.append(Problem(f"{message}; no load case drives that motion, so {_ADVICE}", place))

    def _warn(self, message: str, joint: int) -> None:
        self.warnings.append(Problem(message, self.joints.locate(joint)))


def _count(mechanisms: int) -> str:
    return f"{mechanisms} mechanism{'s' if mechanisms > 1 else ''}"


def _capped(problems: list[Problem]) -> list[Problem]:
    """The first few problems, a count of the next, and the last few, which are of other kinds."""
    extra = len(problems) - 2 * _MOST_LISTED
    if extra < 2:
        return problems
    more = Problem(f"and {extra} more like these", problems[_MOST_LISTED].location)
    return [*problems[:_MOST_LISTED], more, *problems[-_MOST_LISTED:]]
