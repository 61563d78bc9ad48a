"""The result of a `plastic` analysis."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from framecli.analyses.plastic.figures import LoadCurve, curve_graph, hinge_figure
from framecli.analyses.plastic.hinge import Hinge, hinge_listing
from framecli.errors import counted
from framecli.immutable import immutable
from framecli.model.analyses.plastic import Plastic
from framecli.model.diagrams import Diagrams
from framecli.model.model import Model
from framecli.model.results import AnalysisResult, CaseResult, Table
from framecli.model.results.figures import DeformedState, Figure, Marker, case_state
from framecli.model.results.parts import (
    Column,
    Entries,
    Headline,
    Listing,
    NodeSeries,
    Note,
    ResultPart,
    Supplement,
    Verdict,
    residual_text,
    scalars,
)
from framecli.model.results.quantities import component_quantity, lengths, number

_STILL_HINGE = 1e-6  # of the largest rotation in the mechanism: a smaller one is rounding, and is not drawn
_ASYMPTOTIC = (
    "the hinges reach this mechanism only as the displacements grow without end, or past all meaning; "
    "the factor is exact, but the last displacements and rotations only show where tracing stopped"
)


@dataclass(frozen=True)
class FirstYield:
    """When and where an outer fibre first reaches the yield stress."""

    factor: float | None  # on `case`; 0 under the constant load
    member: str | None = None
    at: float | None = None
    constant_factor: float | None = None  # how much of the constant load there was, if it came under that
    note: str = ""  # why there is no factor, or which members could not be judged

    def text(self, model: Model, analysis: Plastic) -> str:
        if self.factor is None:
            return f"none: {self.note}"
        load = f"{self.factor:.7g} x {analysis.case}"
        if self.constant_factor is not None:
            load = f"{self.constant_factor:.7g} x {analysis.constant}, before {analysis.case} is applied"
        place = f"{load}, in {self.member} at {lengths([self.at or 0.0], model)}"
        return f"{place}; {self.note}" if self.note else place


@dataclass(frozen=True)
class CollapseBounds:
    """The checks by the static and kinematic theorems. Without a collapse there is no upper bound."""

    utilisation: float  # the greatest force over capacity anywhere
    upper_bound: float | None  # from the mechanism's work equation
    work: float  # how far that is from the collapse factor, relatively
    tolerance: float
    curved: bool = False  # the upper bound is above the factor, as a curved yield surface allows

    @property
    def brackets(self) -> bool:
        """Whether the bounds hold the factor between them, rather than agree on it."""
        return self.curved and self.work > self.tolerance

    def verdict(self) -> Verdict:
        ok = self.utilisation <= 1 + self.tolerance and (self.work <= self.tolerance or self.brackets)
        text = f"force over capacity is at most {self.utilisation:.6f}"
        if self.upper_bound is not None:
            gap = residual_text(self.work)
            text += f"; the mechanism's work equation gives {self.upper_bound:.7g} (gap {gap})"
        if self.brackets:
            text += ", and the collapse factor is the lower bound"
        values = {"utilisation": self.utilisation, "upper_bound": self.upper_bound, "work": self.work}
        return Verdict(ok, values, f"{text}; limit {self.tolerance:.2g}", "Bounds")


@immutable
class CollapseMechanism:
    """The mechanism, scaled so that the place that the curve follows moves by one unit."""

    displacements: Table
    diagrams: Callable[[], Diagrams]


@immutable
class PlasticResult(AnalysisResult):
    """The hinge history, and the state and mechanism at collapse."""

    analysis: Plastic
    hinges: tuple[Hinge, ...]  # in order of forming
    curve: LoadCurve
    state: CaseResult  # at the curve's last point
    theorems: CollapseBounds
    collapse_factor: float | None = None  # None if the loads can grow without end
    mechanism: CollapseMechanism | None = None
    asymptotic: bool = False  # the mechanism comes only at endless or meaningless displacements
    first_yield: FirstYield = FirstYield(None)
    interaction_text: str = ""  # the rule in words, if one applies

    def tables(self, model: Model) -> Iterator[ResultPart]:
        curve, first = self.curve, self.first_yield
        yield from self._notes(model)
        yield scalars(
            Column("case", "name", self.analysis.case),
            Column("constant", "name", self.analysis.constant),
            Column("asymptotic", "word", self.asymptotic),
            Column("collapse_factor", "ratio", self.collapse_factor),
            Column("curve_node", "name", curve.node, "curve.node"),
            Column("curve_member", "name", curve.member, "curve.member"),
            Column("curve_at", "position", curve.at, "curve.at"),
            Column("first_yield", "ratio", first.factor),
            Column("first_yield_member", "name", first.member, recorded=False),
            Column("first_yield_at", "position", first.at, recorded=False),
            Column("first_yield_note", "word", first.note or None, recorded=False),
            Column("interaction", "word", self.analysis.interaction, recorded=False),
        )
        yield Entries({"hinges": [], "curve.component": curve.component, "mechanism": None})
        yield hinge_listing(
            model.type, self.hinges, self.analysis.interacts(model.type), bool(self.mechanism)
        )
        factors = Column("factor", "ratio", curve.factors, "curve.factors")
        quantity = component_quantity(curve.component)
        moves = Column(curve.component, quantity, curve.displacements, "curve.displacements")
        title = f"Load-displacement curve of {curve.place(model, 6)} (global axes)"
        yield Listing("curve", title, [], [factors, moves], detail=True)
        yield NodeSeries("histories", "", "displacements", factors, curve.nodes, "curve.nodes")
        if self.mechanism:
            table, path = self.mechanism.displacements, "mechanism.displacements"
            yield Supplement("mechanism", "", table, "displacements", path, normalised=True)
            yield Headline("At collapse", level=3)
            yield from self.state.described()

    def _notes(self, model: Model) -> Iterator[Note]:
        case, constant = self.analysis.case, self.analysis.constant
        if self.collapse_factor is None:
            yield Note(f"none: no multiple of {case} causes collapse", "Collapse factor", is_finding=True)
        else:
            held = f", with {constant} held" if constant else ""
            yield Note(f"{self.collapse_factor:.7g} x {case}{held}", "Collapse factor", is_finding=True)
            if self.theorems.brackets:
                between = f"{self.collapse_factor:.7g} and {self.theorems.upper_bound:.7g}"
                yield Note(f"on the curved yield surface the factor lies between {between}", "Bracket")
        yield Note(self.first_yield.text(model, self.analysis), "First yield")
        yield Note(_yield_condition(model, self.interaction_text), "Yield")
        yield Note("; ".join(self._hinge_counts()) if self.hinges else "none", "Hinges")
        if self.asymptotic:
            yield Note(_ASYMPTOTIC, "Note")

    def _hinge_counts(self) -> Iterator[str]:
        hinges, first = self.hinges, self.hinges[0]
        start = f"{first.factor:.6g}"
        if first.constant_factor is not None:
            start = f"{first.constant_factor:.6g} x {self.analysis.constant}"
        yield f"{counted(len(hinges), 'forms', 'form')}, the first at {start} in {first.member}"
        if unloaded := sum(hinge.unloaded is not None for hinge in hinges):
            yield counted(unloaded, "unloads", "unload")
        if self.mechanism:
            yield f"{counted(sum(hinge.motion != 0 for hinge in hinges), 'is', 'are')} in the mechanism"

    def verdicts(self) -> list[Verdict]:
        return [self.state.checks.verdict(), self.theorems.verdict()]

    def states(self) -> list[DeformedState]:
        if not self.mechanism or self.collapse_factor is None:
            return []
        least = _STILL_HINGE * max(hinge.motion for hinge in self.hinges)
        turning = (hinge for hinge in self.hinges if hinge.motion > least)
        mechanism = DeformedState(
            "mechanism",
            self.mechanism.displacements,
            self.mechanism.diagrams,
            title=f"Collapse mechanism: factor {number(self.collapse_factor, 4)}",
            markers=[Marker(h.final_member, None if h.component == "N" else h.final_at) for h in turning],
        )
        return [case_state(self.state), mechanism]

    def figures(self, model: Model) -> Iterator[Figure]:
        yield hinge_figure(self.hinges, self.collapse_factor)
        yield curve_graph(model, self.curve, self.hinges, self.collapse_factor)
        yield from reversed(self.states())


def _yield_condition(model: Model, interaction: str) -> str:
    if model.type.truss:
        return "|N| <= Np; first order, so no buckling"
    limits = {5: "|Mz| <= Mpz", 4: "|My| <= Mpy", 0: "|N| <= Np (where given)"}
    listed = ", ".join(text for component, text in limits.items() if component in model.type.local)
    unlimited = "shear" if model.type.plane else "shear or torsion"
    rule = interaction or f"{listed}; no interaction"
    return f"{rule}; no limit on {unlimited}; first order, so no buckling"
