"""The tables that were not read: harmless ones are passed over, and every other is reported."""

import re

from framecli.deck.importers.sap2000.source import SapSource
from framecli.errors import counted

# The elements that are not imported, by their tables. Those tables' other rows go with them.
_ELEMENTS = ("SOLID", "TENDON")
_HARMLESS = re.compile(
    "|".join(
        (
            # Settings, design and display.
            "ANALYSIS OPTIONS|PREFERENCES|OVERWRITES|OPTIONS|REBAR SIZES|GRID|GENERAL GRID|GROUPS",
            "PROJECT INFO|.*DESIGN |.* PREFERENCES",
            "DATABASE|NAMED |TABLES AUTOMATICALLY|SECTION CUTS|GENERALIZED DISPLACEMENT",
            "FRAME (OUTPUT STATION|END SKEW|REBAR RATIO)|AREA REBAR RATIO|JOINT PUNCHING|JOINT PATTERN DEF",
            "AUTO COMBINATION|BUCKLING RESTRAINED|PUSHOVER PARAM|FRAME MATERIAL TEMP|FRAME LOAD TRANSFER",
            "JOINT MERGE NUMBER|(FRAME|JOINT|AREA) BRIDGE OBJECT FLAGS",
            # What only the loads that are generated from a code would use.
            "FRAME LOADS - OPEN STRUCTURE WIND|AREA LOADS - WIND PRESSURE COEFF",
            # Properties, which do nothing until they are assigned.
            "MATERIAL |FRAME SECTION PROPERTIES|SECTION DESIGNER|AREA SECTION PROPERTY|FUNCTION|HINGES? DEF",
            "(SOLID|LINK) PROPERTY|(CABLE|TENDON) SECTION DEF|AUTO WAVE 3|(FRAME|AREA|CABLE) NAMED",
            "(LINK )?FREQUENCY DEP|CABLE (OUTPUT STATION|MATERIAL TEMP)|LINK BRIDGE OBJECT FLAGS",
            # What only the cases that are skipped would use.
            "CASE - |.*VEHICLE|LANE|FRAME HINGE|FRAME LOADS - TARGET FORCE|FRAME TENSION AND COMP",
            # Results.
            "JOINT (DISPLACEMENTS|REACTIONS|VELOCITIES|ACCELERATIONS)|ELEMENT |BASE REACTIONS|MODAL [LP]",
            "ASSEMBLED JOINT|OBJECTS AND ELEMENTS|BUCKLING FACTORS|RESPONSE SPECTRUM MODAL",
            "SECTION CUT |TOTAL ENERGY",
        )
    )
)


def note_elements(source: SapSource) -> None:
    for kind in _ELEMENTS:
        for row in source.tables[f"CONNECTIVITY - {kind}"]:
            source.draft.unsupported(f"{kind.lower()}s", row.line, row.text(kind, "?"))


def note_unread(source: SapSource) -> None:
    tables, draft = source.tables, source.draft
    present = [kind for kind in _ELEMENTS if tables[f"CONNECTIVITY - {kind}"]]
    generated = any(row.word("AutoLoad", "none") != "none" for row in source.pattern_rows().values())
    reported = (*present, *["AUTO "] * generated)
    for name in tables.starting(""):
        if name not in tables.asked and not name.startswith(reported) and not _HARMLESS.match(name):
            lines = [line for line, _ in tables.lines.get(name, ())] or [row.line for row in tables[name]]
            rows = counted(len(lines), "row")
            draft.unsupported(f'"{name[:80]}" ({rows})', lines[0])
