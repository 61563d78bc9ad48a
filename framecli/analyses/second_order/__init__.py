"""Second-order statics: equilibrium on the displaced shape."""

from framecli.analyses.context import Context
from framecli.analyses.refined import roots
from framecli.analyses.refined.discretisation import Discretisation
from framecli.analyses.refined.prestress import prestress_of
from framecli.analyses.second_order.iteration import Iteration
from framecli.analyses.second_order.recovery import displaced_case
from framecli.elements.resolution import Resolution
from framecli.model.analyses.second_order import SecondOrder, SecondOrderResult
from framecli.progress import stage

_TOLERANCE = 1e-7  # in the strains that the inner shapes hold; recovering the results gains more digits
_LOAD_DEGREES = 2  # the linear deflection under a load is of higher degree than a free wave's
_MARGIN = 1.1  # on wavenumbers, for the change in the axial forces
_LEAST_WAVES = 0.2  # a member with no axial force at first may gain some


def run(context: Context, name: str, analysis: SecondOrder) -> SecondOrderResult:
    structure, linear = context.structure, prestress_of(context, analysis.case)
    fixed = None if analysis.preload is None else prestress_of(context, analysis.preload)
    resolutions = [
        Resolution(batch, _TOLERANCE, uneven, _LOAD_DEGREES)
        for batch, uneven in zip(structure.beams, (fixed or linear).uneven, strict=True)
    ]
    wanted = [_MARGIN * waves.clip(_LEAST_WAVES * roots.FLEXURAL) for waves in (fixed or linear).waves()]
    with stage("second order"):
        # One step resolves more than a stable member can carry in compression, so overloads fail at once.
        roots.refine(resolutions, wanted)
        while True:
            space = Discretisation(structure, resolutions, tilts=True)
            state = Iteration(context, name, space, linear, fixed).converge()
            wanted = state.forces.waves()
            if not roots.refine(resolutions, wanted):
                break
            while roots.refine(resolutions, wanted):
                pass
        return SecondOrderResult(displaced_case(space, state, context.stations), state.iterations)
