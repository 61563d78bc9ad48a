"""The whole report, as blocks that any format can draw."""

from collections.abc import Iterator

from framecli.errors import counted, listing
from framecli.model.model import Model
from framecli.model.results import DESIGN, Results
from framecli.model.results.parts import Headline, Note
from framecli.report.blocks import PageItem
from framecli.report.layout import laid_out
from framecli.report.view import View
from framecli.version import VERSION

MESH_TITLE = "Mesh of the shells"
_SHELL_SIGNS = "x along the first edge, z by the corners' order; N > 0 is tension, M > 0 compresses +z"


def report_blocks(results: Results, view: View) -> Iterator[PageItem]:
    yield from opening(results)
    is_design_alone = results.design and not (results.cases or results.envelopes or results.analyses)
    if results.model.areas and view.is_whole and not is_design_alone:
        from framecli.report.echo.areas import area_grids

        yield Headline("Areas")
        yield from area_grids(results.model)
    for group, name, parts in results.described():
        yield Headline(section_title(results, group, name))
        yield from laid_out(results.model, parts, view)
    if results.mesh and view.tables is None:
        yield Headline(MESH_TITLE)
        yield from laid_out(results.model, list(results.mesh.described()), view)


def model_counts(model: Model) -> str:
    counts = {"node": len(model.nodes.names), "member": len(model.members.names)}
    counts |= {key.removesuffix("s"): len(own.names) for key, own in model.elements.items()}
    counts |= {"area": len(model.areas)}
    counts |= {"support": model.named_supports, "constraint": len(model.constraints)}
    counts |= {"load case": len(model.loads.cases), "combination": len(model.loads.combinations)}
    listed = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
    return f"{model.type.name.replace('_', ' ')}; {listed}"


def opening(results: Results) -> Iterator[PageItem]:
    model = results.model
    yield Headline(report_title(model), level=1)
    yield from title_block(model)
    yield Note(model_counts(model), "Model")
    yield from basis(results)
    yield from check_notes(results)
    if results.design:
        yield Note(results.design.verdict(), "Design", "passed" if results.design.ok else "failed")
    for warning in results.warnings:
        yield Note(warning.message, "Warning", "warning")


def report_title(model: Model) -> str:
    return model.title or "Untitled structure"


def basis(results: Results) -> Iterator[Note]:
    """What a reader must know to read the results."""
    model, statics = results.model, _statics(results)
    yield Note(f"{counted(results.unknowns, 'unknown')}; {statics}; framecli {VERSION}", "Solution")
    yield Note(_units(model), "Units")
    yield Note(_axes(model), "Axes")
    yield Note(_signs(model), "Signs")
    if model.shells:
        yield Note(_SHELL_SIGNS, "Shells")
    if codes := model.seismic_codes:
        from framecli.model.results.seismic import displacement_note

        yield displacement_note(model, codes, "in every result, an earthquake's displacements")
    if results.mesh:
        yield Note(results.mesh.summary(), "Mesh")


def check_notes(results: Results) -> Iterator[Note]:
    if refused := results.refused:
        yield Note(f"{listing(refused)}, so these results are incomplete", "Refused", "failed")
    if failed := results.failed:
        yield Note(f"FAILED in {listing(failed)}: do not use these results", "Checks", "failed")
    elif refused:
        yield Note("those of the other results hold", "Checks")
    elif results.design:
        yield Note("all of equilibrium passed", "Checks", "passed")
    elif results.cases or results.envelopes or results.analyses:
        yield Note("all passed (equilibrium only: no verdict on strength or stability)", "Checks", "passed")
    elif results.model.result_names:
        yield Note("none was solved, since all are `on_request`; name some with --case", "Loads")
    else:
        yield Note("none; add `load_cases` to the deck", "Loads")


def title_block(model: Model) -> Iterator[Note]:
    for label, text in (("Project", model.report.project), ("By", model.report.by)):
        if text:
            yield Note(text, label, is_verbatim=True)


def _units(model: Model) -> str:
    own = ", ".join(filter(None, vars(model.units).values())) if model.units else "those of the deck"
    chosen = dict.fromkeys(unit.name for unit in model.report.units.values())
    parts = [own, f"{listing(chosen, len(chosen))} where they are named"] if chosen else [own]
    if not model.type.truss and "rotation" not in model.report.units:
        parts.append("rotations in radians")
    return "; ".join(parts)


def _statics(results: Results) -> str:
    degree = results.indeterminacy
    if results.model.type.axisymmetric:
        return f"thin shell {'with' if results.model.options.shear else 'without'} shear strain"
    if results.model.has_cables:
        return "with cables, and so with large displacements"
    if results.model.shells:
        return "statically indeterminate (a continuum)"
    if degree is None:
        return "statically indeterminate (continuously supported)"
    return f"statically indeterminate to degree {degree:,}" if degree else "statically determinate"


def _axes(model: Model) -> str:
    if model.type.axisymmetric:
        return "x radius, y up, anticlockwise positive; local x and positions (at) run from end i to j"
    turning = "" if model.type.truss else ", anticlockwise positive"
    axes = f"x right, y up{turning}" if model.type.plane else "right-handed, z up"
    return f"{axes}; local x and positions (at) run from end i to end j"


def _signs(model: Model) -> str:
    if model.type.truss:
        return "N > 0 is tension, and equals fx at end j"
    if model.type.axisymmetric:
        return "forces are per length; N, Nh (hoop) > 0 is tension; Mz, Mh > 0 compress local +y"
    if model.type.coordinates == 3:
        return "N > 0 is tension; Mz > 0 compresses local +y (sagging), My > 0 local +z; V = dM/dx"
    first = "N > 0 is tension" if model.type.plane else "T > 0 is right-handed about local x"
    return f"{first}; Mz > 0 compresses local +y (sagging); Vy = dMz/dx"


def section_title(results: Results, group: str, name: str) -> str:
    model = results.model
    if group == DESIGN:
        return "Design of the steel members"
    if group == "analyses":
        return f"Analysis {name} ({results.analyses[name].analysis.kind.replace('_', ' ')})"
    if group == "envelopes" and (code := model.loads.code_envelopes.get(name)):
        return f"Envelope {name} of {counted(len(code.combinations), 'combination')} ({code.title})"
    if group == "envelopes":
        return f"Envelope {name} of {listing(results.envelopes[name].cases)}"
    if name not in model.loads.combinations:
        return f"Load case {name}"
    factors = zip(model.loads.combinations[name].tolist(), model.loads.cases, strict=True)
    terms = [f"{'-' if factor < 0 else '+'} {abs(factor):.6g} x {case}" for factor, case in factors if factor]
    formula = " ".join(terms).removeprefix("+ ") or "0"
    return f"Combination {name} = {'-' + formula[2:] if formula.startswith('- ') else formula}"
