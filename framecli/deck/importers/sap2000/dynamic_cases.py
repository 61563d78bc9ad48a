"""Modal, response-spectrum, steady-state and time-history cases."""

from framecli.deck.importers.sap2000 import case_tables as table
from framecli.deck.importers.sap2000 import histories
from framecli.deck.importers.sap2000.case_writer import CaseWriter, Entry
from framecli.deck.importers.sap2000.load_cases import mass_keys
from framecli.deck.importers.sap2000.nonlinear_parts import Skipped
from framecli.deck.importers.sap2000.records import SapRow
from framecli.deck.importers.sap2000.spectra import spectrum_keys
from framecli.deck.importers.sap2000.states import NonlinearState, continues
from framecli.deck.importers.sap2000.steady_state import steady_state_keys
from framecli.deck.wording import quoted


def _vibration(cases: CaseWriter, start: NonlinearState) -> Entry:
    """The keys that say what has mass, and that let one-way bars work both ways."""
    keys = mass_keys(cases.loads, cases.states.masses, start.mass, cases.states.frames)
    return ({"slack": False} if cases.bars else {}) | keys


def write_modal(cases: CaseWriter, name: str, row: SapRow) -> None:
    settings = cases.tables.settings(table.MODAL, row)
    if settings.number("EigenShift", 0.0):
        raise Skipped("a frequency shift is not supported")
    entry: Entry = {"type": "modal", "modes": settings.size("MaxNumModes", 12.0)}
    entry |= cases.preload(row)
    if cases.parts.cables and not continues(row):
        raise Skipped("cables have modes only about a loaded state; start it from a nonlinear case")
    entry |= _vibration(cases, cases.states.start(row))
    if settings.word("ModeType", "eigen") != "eigen":
        cases.draft.warn(f"case {quoted(name)} gives natural modes in place of Ritz vectors", row.line)
    for shape in cases.source.tables["CABLE SHAPE DATA"]:
        if shape.number("NumSegs", 1.0) > 1:
            message = (
                "modes have the mass of some cables at their ends, and not at the ends of their segments"
            )
            cases.draft.warn(message, shape.line, shape.text("Cable"))
    if settings.number("EigenCutoff", 0.0):
        cases.draft.warn(f"case {quoted(name)} gives all its modes, whatever its cutoff frequency", row.line)
    cases.add(name, row, entry, linear=not continues(row))


def _modal_case(cases: CaseWriter, row: SapRow) -> str:
    if "ModalCase" not in row:
        raise Skipped("the file does not say which modal case it uses")
    modal = row.find("ModalCase", cases.rows, "case").text("Case")
    if cases.analyses.get(modal, {}).get("type") != "modal":
        raise Skipped(f"its modal case {quoted(modal)} is")
    return modal


def write_spectrum(cases: CaseWriter, name: str, row: SapRow) -> None:
    modal, loads = _modal_case(cases, row), cases.tables.rows(table.SPECTRUM_LOADS, row)
    keys = spectrum_keys(cases.source, cases.tables.settings(table.SPECTRUM, row), loads)
    cases.add(name, row, {"type": "spectrum", "modal": modal, **keys}, modal in cases.linear_analyses)


def _linear_vibration(cases: CaseWriter, row: SapRow) -> Entry:
    """The mass and the stiffness of a linear history or a steady state."""
    if row.word("Type") == "linmodhist":
        stiffness = cases.rows[_modal_case(cases, row)]
        keys: Entry = {"modal": stiffness.text("Case")}
        if cases.tables.settings(table.MODAL, stiffness).word("ModeType", "eigen") == "eigen":
            keys["modes"] = cases.analyses[keys["modal"]]["modes"]
    else:
        if cases.parts.cables and not continues(row):
            raise Skipped("cables are stiff only in a loaded state; start it from a nonlinear case")
        stiffness, keys = row, cases.preload(row)
        keys |= _vibration(cases, cases.states.start(row))
    if continues(stiffness) and cases.parts.have_laws:
        raise Skipped("it takes its stiffness from a state of nonlinear springs")
    return keys


def write_steady_state(cases: CaseWriter, name: str, row: SapRow) -> None:
    vibration = _linear_vibration(cases, row)
    keys = steady_state_keys(cases.source, cases.tables, cases.loads, row, cases.states.start(row).mass)
    count = cases.tables.settings(table.STEADY, row).size("NumFreqInc", 0.0) + 1
    keys["record"] = histories.recorded_joints(cases.source, cases.joints, count)
    cases.add(name, row, {"type": "harmonic", **keys, **vibration}, linear=True)


def write_linear_history(cases: CaseWriter, name: str, row: SapRow) -> None:
    entry = _history(cases, row) | _linear_vibration(cases, row)
    if cases.tables.settings(table.HISTORY, row).word("HistoryType", "") == "periodic":
        entry["initial"] = {"periodic": True}
    if not (entry["loads"] or entry["ground"]):
        raise Skipped("it has no loads along an active freedom")
    cases.add(name, row, entry, linear=True)


def _history(cases: CaseWriter, row: SapRow) -> Entry:
    entry = {"type": "time_history", **histories.time_keys(cases.source, cases.tables, row)}
    entry |= histories.damping_keys(cases.source, cases.tables, row)
    entry["record"] = histories.recorded_joints(cases.source, cases.joints, entry["duration"] / entry["dt"])
    return entry | histories.load_keys(cases.source, cases.tables, cases.loads, row)


def write_nonlinear_history(cases: CaseWriter, name: str, row: SapRow) -> None:
    start, earlier = cases.states.start(row), cases.states.earlier(row)
    geometry, bars = cases.states.nonlinearity(row)
    if obstacles := cases.parts.history_obstacles:
        raise Skipped(obstacles[0])
    if bars or cases.parts.soil or cases.parts.cables or cases.prestress:
        raise Skipped("a history cannot follow force limits, P-delta forces, cables or soil that lifts")
    entry = _history(cases, row)
    if row.word("Type") == "nonmodhist":
        entry["modal"] = _modal_case(cases, row)
        cases.refuse_large_displacements(cases.analyses[entry["modal"]])
    else:
        entry |= _held_p_delta(cases, name, row, geometry, start) | _vibration(cases, start)
    if earlier and earlier.word("Type") != "nonstatic":
        entry["initial"] = {"after": cases.written(earlier)}
    elif cases.loads.has_loads(start.loads):
        held = cases.loads.varying_case(start.loads, f"{name} preload", row.line)
        entry["initial"] = {"case": held}
        entry["loads"].append({"case": held, "function": [[0.0, 1.0], [entry["duration"], 1.0]]})
    if not (entry["loads"] or entry["ground"] or "initial" in entry):
        raise Skipped("it has no loads along an active freedom")
    cases.add(name, row, entry, linear=False)


def _held_p_delta(cases: CaseWriter, name: str, row: SapRow, geometry: str, start: NonlinearState) -> Entry:
    """The `preload` of a direct history with P-delta: that of the static case that it follows."""
    if geometry == "large" or geometry != start.geometry:
        raise Skipped("a history takes no large displacements, and P-delta only from a case that has it")
    if geometry == "none":
        return {}
    earlier = cases.written(cases.rows[row.text("InitialCond")])
    keys = {"preload": cases.analyses[earlier].get("preload", earlier)}
    cases.refuse_large_displacements(keys)
    message = "the axial forces of P-delta are held at those of the static case before some histories"
    cases.draft.warn(message, row.line, name)
    return keys
