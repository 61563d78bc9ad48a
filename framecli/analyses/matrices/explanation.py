"""A static solution worked through as in a textbook, and its system as sparse matrices."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from framecli.analyses.adaptation import refined
from framecli.analyses.context import Context
from framecli.analyses.linear_cases import as_linear
from framecli.analyses.matrices import parts, system_steps
from framecli.analyses.matrices.analysis import EXPORT
from framecli.analyses.matrices.condensation import CondensedMatrices, condense
from framecli.analyses.matrices.mass import mass_matrix
from framecli.analyses.matrices.member_steps import end_force_steps, member_steps
from framecli.analyses.matrices.partition import Partition
from framecli.analyses.matrices.system import StiffnessSystem, default_cases
from framecli.analyses.mechanisms import require_stable
from framecli.analyses.mesh_accuracy import Estimate, judge
from framecli.analyses.plausibility import large_displacements
from framecli.analyses.start import loaded_context
from framecli.analyses.static import case_results
from framecli.errors import DeckError, Problem, counted
from framecli.model.analyses.matrices import Explanation, SparseSystem
from framecli.model.analyses.modal import MassSource
from framecli.model.model import Model
from framecli.model.results import CaseResult
from framecli.model.results.parts import Headline, Note, ResultPart, formula

MOST_ROWS_TO_READ = 150  # at this size the text already runs to thousands of lines


class ExplainRequest(NamedTuple):
    """What to explain. With no cases or members chosen, it is all of them."""

    cases: Sequence[str] = ()
    members: Sequence[int] = ()
    keep: Sequence[str] = ()
    most_rows: int = MOST_ROWS_TO_READ  # of any one matrix, and the most members


def explain(model: Model, request: ExplainRequest) -> Explanation:
    _refuse_shells_of_revolution(model)
    _fits(model, request, len(model.nodes.xyz) * len(model.freedoms))  # before any work is done
    context = _context(model, request.cases)
    model = context.model
    joints = context.structure.joints
    whole = _fits(model, request, int(joints.dofs.by_joint(joints.active())[: joints.first_body].sum()))
    system = StiffnessSystem(context, request.cases or default_cases(model), solve=True)
    results = _checked_results(context, system)
    condensed = None
    if request.keep:
        condensed = condense(system, request.keep, lambda text: Problem(f"--keep: {text}", model.locate()))
    members = request.members or (parts.members_with_matrices(context) if whole else [])
    steps = list(_steps(system, Partition(system) if whole else None, members, condensed, results))
    failed = [name for name, result in results.items() if not result.checks.ok]
    return Explanation(model, steps, tuple(context.warnings), failed)


def sparse_system(model: Model, cases: Sequence[str], with_mass: bool) -> SparseSystem:
    """The system on the unknowns. It is solved only where the loads depend on which bars are slack."""
    _refuse_shells_of_revolution(model)
    context = _context(model, cases)
    system = StiffnessSystem(context, cases or default_cases(model), solve=context.structure.has_one_way)
    context.warn(*system.caveats())
    if count := context.structure.equations.mechanisms.count:
        message = f"the structure has {counted(count, 'mechanism')}, so its stiffness is singular"
        context.warn(Problem(message, model.locate("supports")))
    else:  # a load on a freedom that nothing stiffens would otherwise be lost
        context.warn(*require_stable(system.structure, system.loading, system.fixed.loads))
    mass = mass_matrix(context, system, MassSource()) if with_mass else None
    return SparseSystem(
        system.freedoms, system.cases, system.stiffness, mass, system.loads, tuple(context.warnings)
    )


def _context(model: Model, cases: Sequence[str]) -> Context:
    """The structure on which `solve` would solve the cases, with any warnings of its shells' refined mesh."""
    if model.has_cables:
        message = f"{model.listed_cables} has no linear stiffness, so the model has no matrices to show"
        raise DeckError(message, model.locate("members"))
    context, cases = loaded_context(model), cases or default_cases(model)
    estimates: Sequence[Estimate] = ()
    if model.remesh:
        context, judgement = refined(context, cases, cases)
        estimates = judgement.estimates
    if model.shells:
        context.warn(*judge(context, cases, [], cases, estimates).warnings())
    is_linear = model.has_linear_form and set(cases) <= set(model.options.linear_cases)
    return as_linear(context) if is_linear else context


def _refuse_shells_of_revolution(model: Model) -> None:
    if model.type.axisymmetric:
        message = "`framecli explain` is not supported for an axisymmetric model, whose members are shells"
        raise DeckError(message, model.locate("type"))


def _fits(model: Model, request: ExplainRequest, freedoms: int) -> bool:
    """Whether the whole system can be shown. Raises if it cannot, and nothing less was asked for."""
    most = request.most_rows
    if freedoms > most and not (request.members or request.keep):
        raise DeckError(
            f"the model has {freedoms:,} freedoms, and this format shows {most:,} at most; choose members "
            f"with --member, or condense onto a few freedoms with --keep; {EXPORT}",
            model.locate(),
        )
    members = len(request.members or (model.members.names if freedoms <= most else ()))
    for option, count in (("--member", members), ("--keep", len(request.keep))):
        if count > most:
            raise DeckError(f"choose {most:,} at most with {option}; there are {count:,}", model.locate())
    return freedoms <= most


def _checked_results(context: Context, system: StiffnessSystem) -> dict[str, CaseResult]:
    """The results of the cases, with the checks and the warnings that `solve` would give."""
    context.warn(*system.caveats())
    if system.response is None:
        return {}
    results = case_results(system.structure, system.response)
    context.warn(
        *large_displacements(context.model, {name: own.tables["extremes"] for name, own in results.items()})
    )
    context.validity.check_cases(results)
    context.warn(*context.validity.warnings())
    return results


def _steps(
    system: StiffnessSystem,
    split: Partition | None,
    members: Sequence[int],
    condensed: CondensedMatrices | None,
    results: dict[str, CaseResult],
) -> Iterator[ResultPart]:
    workings = parts.workings_of(system, members)
    yield parts.units_note(system.model)
    if split:
        yield from system_steps.freedom_steps(split)
    else:
        yield Note(f"too large to show; {EXPORT}", "System")
        yield from system_steps.count_steps(system, None)
    yield from member_steps(system, workings)
    if split:
        yield from system_steps.assembly_steps(split)
        yield from system_steps.partition_steps(split)
        yield from system_steps.truss_steps(system)
    if condensed:
        yield Headline("Condensation")
        yield Note("The kept freedoms (k) carry loads, and the rest (r) move freely with them.")
        yield formula("K_c = K_{kk} - K_{kr} K_{rr}^{-1} K_{rk}")
        yield from parts.condensed_parts(condensed)
    for column, (name, result) in enumerate(results.items()):
        yield Headline(f"Solution of {name}")
        yield from system_steps.solution_steps(system, column) if split else ()
        yield from end_force_steps(system, workings, column)
        yield from system_steps.reaction_steps(split, column) if split else ()
        yield from system_steps.spring_steps(system, column) if split else ()
        verdict = result.checks.verdict()
        yield Note(
            verdict.text, *(("Checks passed", "passed") if verdict.ok else ("Checks FAILED", "failed"))
        )
