"""From event to event until there is a mechanism, keeping the story of each hinge."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from framecli.analyses.plastic.advance import Stretch, advance
from framecli.analyses.plastic.flow import Drive, Flow
from framecli.analyses.plastic.limits import Limits
from framecli.analyses.plastic.rates import Unsettled, yielding
from framecli.analyses.plastic.self_stress import SelfStress
from framecli.analyses.plastic.sites import AT_YIELD, SiteFinder, Sites, evaluate
from framecli.analyses.plastic.spells import Spells
from framecli.analyses.structure import Loading, Structure
from framecli.model.arrays import Floats, Ints, Rows

CONSTANT, GROWING = 0, 1
# A hinge may go on moving for ever, so it is followed only to a multiple of the factor at first yield: a
# small one where the case has no forces and so cannot cause collapse.
_FAR, _FAR_WITHOUT_FORCES = 1e4, 10.0
_ALL_BUT_LIMP = 1e-10  # of the elastic stiffness


@dataclass(frozen=True, eq=False)
class Kinks(Rows):
    """Plastic deformation in lumps."""

    limit: Ints
    t: Floats
    tip: Floats  # (kinks, 6): its effect at the tip of the span, exact however smeared it really is
    event: Ints  # the first that has it


class History:
    def __init__(self, structure: Structure, cases: Loading, limits: Limits) -> None:
        self.limits = limits
        self._stress = SelfStress(structure, cases, limits)
        self._finder = SiteFinder(structure.model, limits, self._stress)
        self._excess, self._floor = -limits.capacity, np.full(len(limits), -AT_YIELD)
        self.spells = Spells(structure.model, limits)
        self.factors = [np.zeros(2)]  # at each event, on the constant case and on the growing one
        self.gaps = np.zeros(len(structure.model.members.names))  # of slack bars
        self.kinks = Kinks(np.zeros(0, np.int64), np.zeros(0), np.zeros((0, 6)), np.zeros(0, np.int64))
        self.mechanism: Kinks | None = None
        self.asymptotic = False  # moving hinges had all but made a mechanism before the latest event
        self.cut_short = False  # it stopped with no mechanism, and no proof that there is none
        self._has_forces = bool(structure.load_size(cases.factors)[GROWING])

    def apply(self, stage: int) -> None:
        """The constant case up to its full size, or the growing one, unless a mechanism comes first."""
        drive = Drive(self.limits.loads[..., stage], 1.0, self.limits.noise[:, stage])
        far = _FAR if self._has_forces else _FAR_WITHOUT_FORCES
        ceiling = 1.0 if stage == CONSTANT else far * drive.first_yield
        for _ in range(1000 + 20 * len(self.limits)):
            sites, relief = self._finder.at_yield(self._excess, self._floor)
            self.spells.observe(sites, len(self.factors) - 1)
            flow, active = self._flow(sites, relief, drive)
            factor = self.factors[-1][stage]
            room = ceiling - factor if stage == CONSTANT or not flow.straight else np.inf
            if room <= 1e-11 * ceiling:
                self.factors[-1][CONSTANT] = round(self.factors[-1][CONSTANT])
                self.cut_short = stage == GROWING and self._has_forces
                return
            stretch = advance(flow, self._gaps(flow.hinges), room)
            if stretch.endless:  # go on a little, to show that it is so
                onward = factor or drive.first_yield
                stretch.states.append(flow.first.change * onward / flow.first.change[0])
            if len(stretch.states) > 1:
                self._record(flow, active, stretch, stage)
            if stretch.mechanism is not None:
                self._collapse(flow, active, stretch)
            if stretch.mechanism is not None or stretch.endless:
                return
        raise Unsettled

    def _gaps(self, sites: Sites) -> Floats:
        return self.gaps[self.limits.member[sites.limit]] * self.limits.slack[sites.limit]

    def _flow(self, sites: Sites, relief: Floats, drive: Drive) -> tuple[Flow, Ints]:
        weight = self.limits.weight[sites.limit]
        size = np.linalg.norm(drive.push(self.limits, sites))
        drive = replace(drive, unit=1 / (size or 1.0))
        push = drive.push(self.limits, sites)
        matrix = relief * weight * weight[:, None] + np.outer(push, push)
        active = np.flatnonzero(yielding(matrix, push, self._gaps(sites) > 0, self.spells.rates()))
        return Flow(self.limits, self._stress, self._excess, drive, sites.take(active)), active

    def _record(self, flow: Flow, active: Ints, stretch: Stretch, stage: int) -> None:
        hinges, last = flow.hinges, stretch.states[-1]
        self._excess = flow.excess(last)
        self.asymptotic = not flow.straight and flow.tangent(last).load < _ALL_BUT_LIMP
        self.factors.append(self.factors[-1] + last[0] * np.eye(2)[stage])
        smeared = (self._lumps(flow, step).take(hinges.moving) for step in np.diff(stretch.states, axis=0))
        self.kinks = self.kinks.joined(
            reduce(Kinks.joined, smeared, self._lumps(flow, last).take(~hinges.moving))
        )

        t, turned = np.clip(flow.places(last), 0.0, 1.0), last[flow.turned]
        self.spells.yielded(active, t, turned, np.maximum(flow.first.rates, 0.0))
        # A hinge stays at yield whatever error the integration has gathered.
        self._floor = np.full(len(self.limits), -AT_YIELD)
        np.minimum.at(self._floor, hinges.limit, evaluate(self._excess[hinges.limit], t) - AT_YIELD)
        slack = self.limits.slack[hinges.limit]
        bars = self.limits.member[hinges.limit[slack]]
        gaps = self.gaps[bars] + turned[slack]
        noise = 1e-11 * np.maximum(self.gaps[bars], np.abs(turned).max(initial=0.0))
        self.gaps[bars] = np.where(gaps > noise, gaps, 0.0)

    def _lumps(self, flow: Flow, step: Floats) -> Kinks:
        hinges, turned = flow.hinges, step[flow.turned]
        tip = np.zeros((len(hinges), 6))
        np.add.at(tip, flow.owner, flow.basis * step[flow.amounts, None])
        smeared = hinges.moving & (turned > 0)
        centre = np.divide(step[flow.moments], turned, out=hinges.t.copy(), where=smeared)
        event = np.full(len(hinges), len(self.factors) - 1)
        return Kinks(hinges.limit, np.clip(centre, 0.0, 1.0), tip, event)

    def _collapse(self, flow: Flow, active: Ints, stretch: Stretch) -> None:
        assert stretch.mechanism is not None
        self.mechanism = self._lumps(flow, stretch.mechanism.change)
        self.spells.collapsed(active, stretch.mechanism.change[flow.turned])
