"""`make bench`: whole-process time and memory beside the peers, in one run. Prints a Markdown table.

Usage: run.py PEER_PYTHON [ROW ...]. Exits 1 if answers disagree; a missed target is only reported.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import models
from tabulate import tabulate

HERE = Path(__file__).resolve().parent
FRAMECLI = str(Path(sys.executable).with_name("framecli"))
SMALL = HERE.parents[1] / "framecli" / "examples" / "portal.yaml"
BEFORE_OUTPUT = "import sys, framecli; sys.exit(not framecli.solve(sys.argv[1]).ok)"


class Cost(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def measure(*command, repeats=3):
    """The best of a few runs."""
    costs = []
    for _ in range(repeats):
        with tempfile.TemporaryFile() as errors:
            start = time.perf_counter()
            process = subprocess.Popen(list(map(str, command)), stdout=subprocess.DEVNULL, stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            costs.append(
                Cost(
                    time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
                )
            )
            if status:
                errors.seek(0)
                sys.exit(f"{' '.join(map(str, command))} failed:\n{errors.read().decode()}")
    return min(costs)


def ours(text, output="ours.json", repeats=3):
    Path("deck.yaml").write_text(text)
    return measure(FRAMECLI, "solve", "deck.yaml", "-o", output, repeats=repeats)


def peer(name, size, repeats=3):
    return measure(PEER_PYTHON, HERE / "peers.py", name, *size, "peer.json", repeats=repeats)


def agree(found, expected, tolerance):
    largest = max(map(abs, expected))
    if max(abs(a - b) for a, b in zip(found, expected, strict=True)) > tolerance * largest:
        sys.exit("the answers disagree")


def answers():
    return (json.loads(Path(name).read_text()) for name in ("ours.json", "peer.json"))


def sways_agree():
    own, other = answers()
    found = [node["ux"] for node in own["cases"]["wind"]["displacements"].values()]
    agree(found, [node[0] for node in other["displacements"].values()], 1e-9)


def row(work, cost, beside, other, limit):
    ratio = cost.seconds / other.seconds
    return work, cost, f"{beside}: {other}", f"{ratio:.2f}", f"{limit}{'' if ratio <= limit else ' (missed)'}"


def large():
    cost = ours(models.building(20, 20, 40), repeats=2)
    yield row(
        "20 × 20 × 40 building, 105,840 unknowns",
        cost,
        "OpenSeesPy, MUMPS",
        peer("mumps", (20, 20, 40), 2),
        0.8,
    )
    sways_agree()
    yield row(
        "the same as a text report", ours(models.building(20, 20, 40), "ours.txt", 2), "as JSON", cost, 1
    )
    yield row("200 × 200 slab", ours(models.slab(200), repeats=2), "the building", cost, 1)


def medium():
    work, cost = "10 × 10 × 20 building, 14,520 unknowns", ours(models.building(10, 10, 20), repeats=5)
    yield row(work, cost, "OpenSeesPy, BandSPD", peer("band", (10, 10, 20), 5), 2)
    sways_agree()
    yield row("the same", cost, "PyNite", peer("pynite", (10, 10, 20), 1), 1)
    sways_agree()


def small():
    cost = ours(SMALL.read_text(), repeats=10)
    scipy = measure(sys.executable, "-c", "import scipy.sparse.linalg", repeats=10)
    yield row("a small deck", cost, "`import scipy.sparse.linalg`", scipy, 1.5)
    Path("many").mkdir()
    for number in range(200):
        shutil.copy(SMALL, f"many/{number}.yaml")
    measure(FRAMECLI, "check", "--update", "many", repeats=1)
    yield row("`check` on 200 small decks", measure(FRAMECLI, "check", "many"), "one small deck", cost, 8)


def scaling():
    tenth = ours(models.plane_frame(182, 182))
    yield row(
        "plane frame, 1,000,518 unknowns",
        ours(models.plane_frame(577, 577), repeats=1),
        "99,918 unknowns",
        tenth,
        14,
    )


def cases():
    costs = []
    for counts in ((1, 0), (50, 100)):
        Path("deck.yaml").write_text(models.building(10, 10, 20, *counts))
        costs.append(measure(sys.executable, "-c", BEFORE_OUTPUT, "deck.yaml"))
    yield row(
        "10 × 10 × 20, 50 cases and 100 combinations, before output", costs[1], "one case", costs[0], 10
    )


def modes():
    def analysed(analysis):
        deck = models.building(
            10, 10, 20, analyses=f"  down: [{{self_weight: 1}}]\nanalyses: {{a: {analysis}}}"
        )
        Path("deck.yaml").write_text(deck)
        return measure(FRAMECLI, "solve", "deck.yaml", "--case", "a", "-o", "ours.json")

    lumped = analysed("{type: modal, modes: 12, mass: lumped}")
    yield row(
        "10 × 10 × 20, 12 modes, lumped mass", lumped, "OpenSeesPy, `eigen`", peer("modes", (10, 10, 20)), 1
    )
    own, other = answers()
    agree(own["analyses"]["a"]["omegas"], other["omegas"], 1e-7)
    static = ours(models.building(10, 10, 20))
    yield row("the same, consistent mass", analysed("{type: modal, modes: 12}"), "our static run", static, 10)
    yield row(
        "the same, 3 buckling factors",
        analysed("{type: buckling, case: down, modes: 3}"),
        "our static run",
        static,
        10,
    )


ROWS = {rows.__name__: rows for rows in (large, medium, small, scaling, cases, modes)}

if __name__ == "__main__":
    PEER_PYTHON = os.path.abspath(sys.argv[1])
    # An editable install may have no bytecode yet, and compiling is not what is being timed.
    subprocess.run([sys.executable, "-m", "compileall", "-q", HERE.parents[1] / "framecli"], check=True)
    table = []
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in sys.argv[2:] or ROWS:
            print(f"measuring: {name}", file=sys.stderr)
            table += ROWS[name]()
    print(
        tabulate(
            table, ["work", "framecli", "beside", "time ratio", "at most"], "github", disable_numparse=True
        )
    )
