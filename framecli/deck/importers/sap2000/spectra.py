"""Response spectrum cases."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from framecli.deck.importers.sap2000.accelerations import ground_direction
from framecli.deck.importers.sap2000.functions import listed_points
from framecli.deck.importers.sap2000.materials import materials_damp
from framecli.deck.importers.sap2000.nonlinear_parts import Skipped
from framecli.deck.importers.sap2000.records import SapRow
from framecli.deck.importers.sap2000.source import SapSource
from framecli.deck.wording import quoted

_MODAL_RULES = {"cqc": "cqc", "srss": "srss", "abs": "abs", "absolute": "abs", "10 percent": "ten_percent"}


def spectrum_keys(source: SapSource, general: SapRow, loads: Sequence[SapRow]) -> dict[str, Any]:
    if general.word("ModalCombo", "cqc") not in _MODAL_RULES:
        raise Skipped(f"the modal combination {quoted(general.text('ModalCombo'))} is not supported")
    is_constant = general.word("DampingType", "constant") == "constant"
    if not is_constant or materials_damp(source, "ModalRatio") or source.links_damp:
        raise Skipped("its damping differs from mode to mode")
    if general.number("EccenRatio", 0.0) and _has_diaphragms(source):
        raise Skipped("the eccentricity of diaphragms is not supported")
    if general.number("GMCf2", 0.0):
        raise Skipped("a rigid response, above the frequency GMCf2, is not supported")
    damping = general.size("ConstDamp", 0.05)
    directions = [_direction(source, row, damping) for row in loads]
    directions = [direction for direction in directions if direction["scale"]]
    if not directions:
        raise Skipped("it has no acceleration along an active freedom")
    keys = {"damping": damping, "combine": general.choice("ModalCombo", _MODAL_RULES, "cqc")}
    if len(directions) == 1:
        return keys | directions[0]
    return keys | {"combine_directions": _directional_rule(general), "directions": directions}


def _has_diaphragms(source: SapSource) -> bool:
    used = source.tables.grouped("JOINT CONSTRAINT ASSIGNMENTS", "Constraint")
    return any(row.text("Name") in used for row in source.tables["CONSTRAINT DEFINITIONS - DIAPHRAGM"])


def _directional_rule(general: SapRow) -> str:
    rule = general.word("DirCombo", "srss")
    if rule == "srss":
        return rule
    share = general.number("ABSSF", general.number("DirSF", math.nan)) if rule.startswith("abs") else math.nan
    if share not in (0.3, 1):
        raise Skipped("its directions combine by a rule other than SRSS, or ABS with a factor of 1 or 0.3")
    return "abs" if share == 1 else "30%"


def _direction(source: SapSource, row: SapRow, damping: float) -> dict[str, Any]:
    vector = ground_direction(source, row)
    size = float(np.linalg.norm(vector))
    points = listed_points(source, "FUNCTION - RESPONSE SPECTRUM", row, "Period", "Accel")
    scale = size * abs(row.number("TransAccSF", 1.0)) * _for_damping(points[0].size("FuncDamp", 0.0), damping)
    table = [
        source.draft.node([point.number("Period"), point.number("Accel")], point.line) for point in points
    ]
    direction = "xyz"[np.abs(vector).argmax()] if np.count_nonzero(vector) == 1 else vector
    return {"direction": direction, "scale": scale, "spectrum": table}


def _for_damping(of_function: float, of_modes: float) -> float:
    """The factor that scales a spectrum to the modes' damping, as SAP2000 does.

    It is the velocity amplification of Newmark and Hall (1982).
    """
    if not of_function or of_function == of_modes:
        return 1.0
    if not (0 < of_modes < 1 and of_function < 1):
        raise Skipped("its function cannot be scaled to its damping")
    modes, function = (2.31 - 0.41 * math.log(100 * ratio) for ratio in (of_modes, of_function))
    return modes / function
