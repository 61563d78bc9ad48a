"""`framecli explain`, and the `matrices` analysis in every format."""

import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest
from scipy.io import mmread

ROOT = Path(__file__).parents[2]
PORTAL = str(ROOT / "decks/timoshenko-portal.yaml")
STIFFNESS = [[15000, 7500, 7500], [7500, 21000, 3500], [7500, 3500, 21000]]


def test_the_page_shows_what_is_printed(run):
    printed = run("explain", PORTAL, "--keep", "B.ux").stdout
    page = (ROOT / "docs/working.md").read_text(encoding="utf-8")
    blocks = re.findall(r"^```text\n(.*?)^```", page, re.M | re.S)
    assert len(blocks) == 10
    assert [block for block in blocks if block not in printed] == []


def test_the_suffix_picks_the_format(run):
    for name in ("w.md", "w.html", "w.json", "out/"):
        assert run("explain", PORTAL, "--member", "BC", "-o", name).exit_code == 0
    assert "$$\nK_{ff} u_f = F_f - K_{fh} u_h\n$$" in Path("w.md").read_text()
    assert "K<sub>ff</sub> u<sub>f</sub> = F<sub>f</sub>" in Path("w.html").read_text(encoding="utf-8")
    working = json.loads(Path("w.json").read_text())
    assert working["stiffness"] == pytest.approx(np.array(STIFFNESS))
    assert list(working["members"]) == ["BC"]
    assert "K_ff" in Path("out/timoshenko-portal.txt").read_text()


def test_names_stay_text(run, deck):
    name = deck(AB='"<b>$x_1"')
    assert "<b>$" not in run("explain", name, "--format", "html").stdout
    assert r"&lt;b&gt;\$x_1" in run("explain", name, "--format", "md").stdout


def test_matrix_market_holds_the_system_and_its_labels(run, deck):
    for _ in range(2):  # a rerun replaces its own files
        assert run("explain", PORTAL, "--format", "mtx", "-o", "m/").exit_code == 0
    stiffness, loads = (mmread(f"m/{name}.mtx").toarray() for name in ("stiffness", "loads"))
    assert np.linalg.solve(stiffness, loads)[:, 0] == pytest.approx([0.0049, -0.0031, 0.0001])
    assert Path("m/freedoms.txt").read_text().splitlines()[1:] == ["B.ux", "B.rz", "C.rz"]
    run("explain", PORTAL, "-o", "K.mtx")
    assert "row 3: C.rz" in Path("K.mtx").read_text()

    run("explain", deck(extra="masses: {B: 5}"), "--format", "mtx", "-o", "m/")
    assert mmread("m/mass.mtx").diagonal() == pytest.approx([5, 5, 0])
    Path("m/mass.mtx").write_text("mine")
    assert run("explain", PORTAL, "--format", "mtx", "-o", "m/").exit_code == 2
    assert Path("m/mass.mtx").read_text() == "mine"


def test_an_export_loses_no_load_and_hides_no_mechanism(run, deck):
    hinged = {"[A, B, beam]": "{nodes: [A, B], section: beam, releases: {j: [rz]}}", "fy: -P": "mz: P"}
    assert run("explain", deck(**hinged), "-o", "K.mtx").exit_code == 3
    assert not Path("K.mtx").exists()
    assert (
        "1 mechanism, so its stiffness is singular"
        in run("explain", deck(fixed="pinned"), "-o", "K.mtx").stderr
    )


def test_a_large_model_is_refused_until_it_is_narrowed(run, deck):
    nodes = {f"N{k}": [k + 4, 0] for k in range(60)}
    members = {f"M{k}": [f"N{k - 1}" if k else "B", f"N{k}", "beam"] for k in range(60)}
    more = {
        "nodes: {": f"nodes: {json.dumps(nodes)[:-1]}, ",
        "members: {": f"members: {json.dumps(members)[:-1]}, ",
    }
    refused = run("explain", deck(**more))
    assert refused.exit_code == 2
    assert re.search("186 freedoms.* 150 .*--member.*--keep.*K.mtx", refused.stderr)
    narrowed = run("explain", "beam.yaml", "--member", "AB", "--keep", "B.uy").stdout
    assert all(text in narrowed for text in ("AB: local stiffness", "Condensed stiffness", "AB: d, k d"))
    assert "K_ff" not in narrowed


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([PORTAL, "--keep", "B.ux,C.ux"], "--keep: B.ux and C.ux are tied to each other"),
        ([PORTAL, "--keep", "B.fx"], "such as B.uy"),
        ([PORTAL, "--case", "k"], "--case k is an analysis"),
        ([PORTAL, "--member", "XY"], "matches no member"),
        ([PORTAL, "-o", "w.pdf"], "explain writes no .pdf file"),
        ([PORTAL, "-o", "K.mtx", "--keep", "B.ux"], "holds the whole system"),
        ([str(ROOT / "decks/circular-tank.yaml")], "not supported for an axisymmetric model"),
    ],
)
def test_what_cannot_be_shown_is_refused(run, arguments, message):
    result = run("explain", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_the_deck_is_never_overwritten(run, deck):
    assert run("explain", deck(), "--format", "text", "-o", "beam.yaml").exit_code == 2
    assert Path("beam.yaml").read_text().startswith("title")


def test_the_analysis_has_csv_files_and_a_baseline(run, deck):
    run("solve", PORTAL, "--format", "csv", "-o", "t")
    rows = list(csv.DictReader(Path("t/matrices_member_local.csv").read_text().splitlines()))
    assert len(rows) == 36
    assert [rows[14][key] for key in ("analysis", "member", "row", "column")] == ["k", "BC", "i.rz", "i.rz"]
    assert float(rows[14]["value"]) == pytest.approx(8500)

    name = deck(extra="analyses: {k: {type: matrices, keep: B.uy}}")
    assert run("check", name, "--update").exit_code == run("check", name).exit_code == 0
    deck(extra="analyses: {k: {type: matrices, keep: B.ux}}")
    assert "analyses.k.condensed.stiffness[0][0]" in run("check", name).stdout


def test_the_count_of_redundants_says_what_dropped_freedoms_add(run, deck):
    assert "are counted too" not in run("explain", deck()).stdout
    printed = run("explain", deck(extra="options: {dofs: [uy, rz]}\n")).stdout
    assert "`options.dofs` holds are counted too" in " ".join(printed.split())


def test_a_linear_case_has_the_links_linear_springs(run, deck):
    extra = (
        "  other: [{node: B, fy: 1}]\noptions: {linear_cases: [tip]}\n"
        "links: {S: {nodes: [B, G], dashpots: {uy: 3}, linear: {springs: {uy: 1000}}}}\n"
    )
    name = deck(extra=extra, **{"[L, 0]": "[L, 0], G: [L, 0]", "A: fixed": "A: fixed, G: fixed"})
    working = json.loads(run("explain", name, "--case", "tip", "--format", "json").stdout)
    assert working["cases"]["tip"]["solution"][1] == pytest.approx(-10 / (3 * 2e4 / 3**3 + 1000))
    assert working["warnings"] == []
    assert "tip should have their `linear` ones" in run("explain", name).stderr
