"""`make bench`: whole-process time and memory beside the peers, in one run. Prints a Markdown table.

Usage: run.py PEER_PYTHON [ROW ...]. Exits 1 if answers disagree; a missed target is only reported.
"""

import json
import math
import os
import re
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path
from typing import NamedTuple

import models
from tabulate import tabulate

HERE = Path(__file__).resolve().parent
FRAMECLI = str(Path(sys.executable).with_name("framecli"))
SMALL = HERE.parents[1] / "framecli" / "examples" / "portal.yaml"
BEFORE_OUTPUT = "import sys, framecli; sys.exit(not framecli.solve(sys.argv[1]).ok)"
ENVELOPE = "import sys, framecli; framecli.solve(sys.argv[1], cases='ULS', design='design' in sys.argv)"
EARLIER = "eb4ab75"  # the commit against which the shed and the building are timed
FROM_EARLIER = "import sys; sys.path.insert(0, 'earlier'); from framecli.cli import main; main()"
LAUNCHER = """
import os, sys, time
start = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ), 0)
print(status, time.perf_counter() - start, usage.ru_maxrss)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    writing: float = 0.0  # seconds, from --timings

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def cost_of(command):
    # A child starts with its parent's peak memory, so a bare interpreter starts it.
    done = subprocess.run(
        [sys.executable, "-S", "-c", LAUNCHER, *map(str, command)], capture_output=True, text=True
    )
    status, seconds, memory = map(float, done.stdout.split()[-3:])
    if status:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    writing = sum(map(float, re.findall(r"timing: write +([\d.]+)", done.stderr)))
    return Cost(seconds, memory / (1e6 if sys.platform == "darwin" else 1e3), writing)


def measure(*commands, repeats=5):
    """The best of a few runs of each, taken in turn so that a busy spell slows them all."""
    rounds = [[cost_of(command) for command in commands] for _ in range(repeats)]
    return [min(costs) for costs in zip(*rounds, strict=True)]


def deck(text):
    path = Path(f"deck{len(list(Path().iterdir()))}.yaml")
    path.write_text(text)
    return path


def ours(text, *options, output="ours.json"):
    return [FRAMECLI, "solve", deck(text), *options, "-o", output]


def peer(name, *size):
    return [PEER_PYTHON, HERE / "peers.py", name, *size, "peer.json"]


def agree(found, expected, tolerance):
    largest = max(map(abs, expected))
    if not all(abs(a - b) <= tolerance * largest < math.inf for a, b in zip(found, expected, strict=True)):
        sys.exit("the answers disagree")


def answers():
    return (json.loads(Path(name).read_text()) for name in ("ours.json", "peer.json"))


def sways_agree():
    own, other = answers()
    found = [node["ux"] for node in own["cases"]["wind"]["displacements"].values()]
    agree(found, [node[0] for node in other["displacements"].values()], 1e-9)


def row(work, cost, beside, other, limit):
    return judged(work, cost, f"{beside}: {other}", cost.seconds / other.seconds, limit)


def judged(work, cost, beside, figure, limit):
    return work, cost, beside, f"{figure:.2f}", f"{limit}{'' if figure <= limit else ' (missed)'}"


def large():
    building = models.building(20, 20, 40)
    others = ours(building, "--timings", output="ours.txt"), ours(models.slab(200), output="slab.json")
    cost, mumps, text, slab = measure(
        ours(building, "--timings"), peer("mumps", 20, 20, 40), *others, repeats=4
    )
    sways_agree()
    yield row("20 × 20 × 40 building, 105,840 unknowns", cost, "OpenSeesPy, MUMPS", mumps, 0.6)
    text, packed = (Cost(run.writing, run.megabytes) for run in (text, cost))
    yield row("writing its text report", text, "writing its JSON", packed, 1)
    yield row("200 × 200 slab", slab, "the building", cost, 1)


def medium():
    cost, band = measure(ours(models.building(10, 10, 20)), peer("band", 10, 10, 20), repeats=30)
    sways_agree()
    yield row("10 × 10 × 20 building, 14,520 unknowns", cost, "OpenSeesPy, BandSPD", band, 1.25)
    yield row("the same", cost, "PyNite", cost_of(peer("pynite", 10, 10, 20)), 1)
    sways_agree()


def small():
    Path("many").mkdir()
    for number in range(200):
        shutil.copy(SMALL, f"many/{number}.yaml")
    cost_of([FRAMECLI, "check", "--update", "many"])
    importing = [sys.executable, "-c", "import scipy.sparse.linalg"]
    one, scipy, many = measure(ours(SMALL.read_text()), importing, [FRAMECLI, "check", "many"], repeats=15)
    yield row("a small deck", one, "`import scipy.sparse.linalg`", scipy, 1)
    yield row("`check` on 200 small decks", many, "one small deck", one, 8)


def scaling():
    whole, tenth = measure(*(ours(models.plane_frame(size, size)) for size in (577, 182)), repeats=2)
    yield row("plane frame, 1,000,518 unknowns", whole, "99,918 unknowns", tenth, 14)


def cases():
    decks = (deck(models.building(10, 10, 20, *counts)) for counts in ((50, 100), (1, 0)))
    many, one = measure(*([sys.executable, "-c", BEFORE_OUTPUT, path] for path in decks))
    yield row("10 × 10 × 20, 50 cases and 100 combinations, before output", many, "one case", one, 10)


def envelope():
    def enveloped(combinations, output):
        text = models.building(10, 10, 20, models.CASES, combinations, "envelopes: {ULS: ['U*']}")
        return ours(text, "--case", "ULS", output=output)

    cost, factored = measure(
        enveloped(models.COMBINATIONS, "ours.json"), peer("cases", 10, 10, 20), repeats=8
    )
    greatest_moments_agree()
    yield row(
        "10 × 10 × 20, envelope of 100 combinations of 50 cases", cost, "OpenSeesPy, 50 solves", factored, 1.5
    )
    yield judged("its memory, in MB", cost, "", cost.megabytes, 450)
    more = cost_of(enveloped(4 * models.COMBINATIONS, "more.json"))
    yield judged(
        "its memory with 400 combinations", more, f"with 100: {cost}", more.megabytes / cost.megabytes, 1.05
    )


def greatest_moments_agree():
    own, other = answers()
    mixes = [models.combination_factors(number, models.CASES) for number in range(models.COMBINATIONS)]
    found, expected = [], []
    for beam, by_case in other["moments"].items():
        found.append(own["envelopes"]["ULS"]["max"]["end_forces"][f"B{beam}"]["i"]["mz"])
        expected.append(max(sum(factor * by_case[case] for case, factor in mix.items()) for mix in mixes))
    agree(found, expected, 1e-9)


def design():
    path = deck(models.steel_building(10, 10, 20, 50, 100))
    both, envelope = measure(
        *([sys.executable, "-c", ENVELOPE, path, *more] for more in (["design"], [])), repeats=2
    )
    yield row(
        "10 × 10 × 20, envelope of 100 combinations and design checks", both, "the envelope", envelope, 4
    )


def modes():
    def analysed(analysis):
        analyses = f"  down: [{{self_weight: 1}}]\nanalyses: {{a: {analysis}}}"
        return ours(models.building(10, 10, 20, analyses=analyses), "--case", "a")

    lumped, eigen = measure(
        analysed("{type: modal, modes: 12, mass: lumped}"), peer("modes", 10, 10, 20), repeats=10
    )
    own, other = answers()
    agree(own["analyses"]["a"]["omegas"], other["omegas"], 1e-7)
    yield row("10 × 10 × 20, 12 modes, lumped mass", lumped, "OpenSeesPy, `eigen`", eigen, 1)
    harder = analysed("{type: modal, modes: 12}"), analysed("{type: buckling, case: down, modes: 3}")
    static, consistent, buckling = measure(ours(models.building(10, 10, 20)), *harder, repeats=3)
    yield row("the same, consistent mass", consistent, "our static run", static, 10)
    yield row("the same, 3 buckling factors", buckling, "our static run", static, 10)


def contact():
    lifting, linear = measure(*(ours(models.raft(100, only)) for only in (True, False)), repeats=3)
    yield row("100 × 100 raft that lifts", lifting, "on soil that pulls", linear, 10)


def nonlinear():
    loads = f"[{{member: 'B*', wz: {-models.GRAVITY}}}, {{node: '*', fx: {models.WIND}}}]"
    analyses = f"  both: {loads}\nanalyses: {{a: {{type: nonlinear, case: both}}}}"
    command = ours(models.building(10, 10, 20, analyses=analyses), "--case", "a")
    cost, corotational = measure(command, peer("corotational", 10, 10, 20), repeats=2)
    own, other = answers()
    found = [node["ux"] for node in own["analyses"]["a"]["displacements"].values()]
    agree(found, [node[0] for node in other["displacements"].values()], 1e-4)
    yield row("10 × 10 × 20, large displacements", cost, "OpenSeesPy, corotational", corotational, 1)


@cache
def unpack_earlier():
    archive = Path("earlier.tar").resolve()
    subprocess.run(["git", "archive", "-o", archive, EARLIER, "framecli"], cwd=HERE.parents[1], check=True)
    shutil.unpack_archive(archive, "earlier")
    subprocess.run([sys.executable, "-m", "compileall", "-q", "earlier"], check=True)


def beside_earlier(work, name, output, limit):
    """One of the decks here, beside the same command in the source of an earlier commit."""
    unpack_earlier()
    command = ours((HERE / name).read_text(), output=output)
    cost, earlier = measure(command, [sys.executable, "-c", FROM_EARLIER, *command[1:]], repeats=6)
    return row(work, cost, f"framecli at {EARLIER}", earlier, limit)


def report():
    yield beside_earlier("the HTML report of a shed with 31 combinations", "shed.yaml", "ours.html", 0.4)


def seismic():
    work = "six storeys with slabs and a core, 60 modes and three spectra"
    yield beside_earlier(work, "building.yaml", "ours.json", 0.6)


ROWS = {
    rows.__name__: rows
    for rows in (
        large,
        medium,
        small,
        scaling,
        cases,
        envelope,
        design,
        report,
        seismic,
        contact,
        modes,
        nonlinear,
    )
}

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
        tabulate(table, ["work", "framecli", "beside", "ratio", "our limit"], "github", disable_numparse=True)
    )
