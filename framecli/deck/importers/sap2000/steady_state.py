"""Steady-state cases."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from framecli.deck.importers.sap2000 import case_tables as table
from framecli.deck.importers.sap2000.case_tables import CaseTables
from framecli.deck.importers.sap2000.functions import listed_points
from framecli.deck.importers.sap2000.load_cases import Factors, LoadCases, added, load_factor
from framecli.deck.importers.sap2000.masses import SapMassSource
from framecli.deck.importers.sap2000.materials import materials_damp
from framecli.deck.importers.sap2000.nonlinear_parts import Skipped
from framecli.deck.importers.sap2000.records import SapRow
from framecli.deck.importers.sap2000.source import SapSource

_SIGNS = {0.0: 1.0, 180.0: -1.0}  # by phase angle


def steady_state_keys(
    source: SapSource, tables: CaseTables, cases: LoadCases, case: SapRow, mass: SapMassSource
) -> dict[str, Any]:
    general, rows = tables.settings(table.STEADY, case), tables.rows(table.STEADY_LOADS, case)
    if "FirstFreq" not in general or not rows:
        raise Skipped("it has no frequencies, or no loads")
    if general.word("SolType", "direct") != "direct":
        raise Skipped("only the direct solution of a steady state is imported")
    if any(row.word("LinkFDProp", "none") != "none" for row in source.tables["LINK PROPERTY ASSIGNMENTS"]):
        raise Skipped("link properties that vary with frequency are not imported")
    keys = {"frequencies": _frequencies(general), **_function(source, rows)}
    keys |= _damping(source, general, tables.settings(table.STEADY_DAMPING, case))
    name = f"{case.text('Case')} loads"
    return {"case": cases.varying_case(_factors(cases, rows, mass), name, case.line), **keys}


def _frequencies(general: SapRow) -> list[float] | dict[str, float]:
    first, last = general.size("FirstFreq"), general.size("LastFreq")
    if first == last:
        return [first]
    return {"from": first, "to": last, "count": general.size("NumFreqInc") + 1}


def _factors(cases: LoadCases, rows: Sequence[SapRow], mass: SapMassSource) -> Factors:
    factors: Factors = {}
    for row in rows:
        sign = _SIGNS.get(row.number("PhaseAngle", 0.0) % 360)
        if sign is None:
            raise Skipped("phase angles other than 0 and 180 degrees are not imported")
        factors = added(factors, {cases.pattern(row, mass): sign * load_factor(row)})
    return factors


def _function(source: SapSource, loads: Sequence[SapRow]) -> dict[str, Any]:
    if len({load.text("Function") for load in loads}) > 1:
        raise Skipped("its loads have different functions")
    rows = listed_points(source, "FUNCTION - STEADY STATE - ", loads[0], "Frequency", "Value")
    points = np.array([[row.size("Frequency"), row.number("Value")] for row in rows])
    return {"function": points} if np.ptp(points[:, 1]) else {"scale": points[0, 1]}


def _damping(source: SapSource, general: SapRow, constant: SapRow) -> dict[str, Any]:
    if general.word("DampingType", "constant") != "constant" or materials_damp(source, "HysMass", "HysStiff"):
        raise Skipped("damping that varies with frequency or by material is not imported")
    factors = {"stiffness": constant.size("StiffCoeff", 0.0), "mass": constant.size("MassCoeff", 0.0)}
    return {"hysteretic": factors} if any(factors.values()) else {}
