"""Frame3DD's printed results."""

import re

import numpy as np

_TABLES = {
    "N O D E   D I S P": "displacements",
    "F R A M E   E L E M E N T   E N D": "end_forces",
    "R E A C T I O N S": "reactions",
}


def read_out(path):
    """For each load case, its tables as {labels: six values}; and the frequencies."""
    text = path.read_text().partition("E L A S T I C   S T I F F N E S S")[2]
    cases, table = [], None
    for line in text.splitlines():
        if line.startswith("L O A D   C A S E"):
            cases.append({name: {} for name in _TABLES.values()})
        if line[:1].strip():
            table = next((cases[-1][name] for start, name in _TABLES.items() if line.startswith(start)), None)
        elif table is not None and re.match(r"\s*\d", line):
            words = re.sub(r"[tc]|(?=-)", " ", line).split()
            table[tuple(words[:-6])] = np.array(words[-6:], float)
    return cases, np.array(re.findall(r"MODE +\d+: +f= (\S+) Hz", text), float)
