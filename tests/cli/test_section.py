import json
import subprocess
import sys

import pytest

DECK = """\
parameters: {depth: 3}
sections:
  joist: {shape: rectangle, b: 2, h: depth, modifiers: {Iz: 0.5}}
  tie: {A: 4}
"""


def document(run, *words, **options):
    result = run("section", *words, "--format", "json", **options)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def test_a_deck_of_sections_alone(run):
    sections = document(run, "-", "--set", "depth=6", input=DECK)["sections"]
    assert sections["joist"]["Iz"] == pytest.approx(36)
    assert sections["tie"] == {"A": 4}
    assert list(document(run, "-", "tie", input=DECK)["sections"]) == ["tie"]


def test_a_whole_deck(run, deck):
    found = document(run, deck())
    assert found["units"] == {"force": "kN", "length": "m"}
    assert found["sections"]["beam"]["rz"] == pytest.approx(0.1)


@pytest.mark.parametrize(
    ("words", "length", "area"),
    [
        (["IPE", "300"], "mm", 5381),
        (["he 200 a", "--length", "cm"], "cm", 53.83),
        (["W6x8.5"], "in", 2.52),
        (["rectangle", "b=0.3", "h", "=", "1/2"], None, 0.15),
        (["rectangle", "b=30cm", "h=0.5", "m"], "cm", 1500),
        (["thin_walled", "points=[[0,0],[1,0],[1,1]]", "walls=[[1,2,0.1], [2,3,0.1]]"], None, 0.2),
    ],
)
def test_a_typed_shape(run, words, length, area):
    found = document(run, *words)
    (section,) = found["sections"].values()
    assert found["units"] == (length and {"length": length})
    assert section["A"] == pytest.approx(area, rel=1e-4)


def test_text_gives_units_and_both_moduli_only_where_they_differ(run):
    lines = run("section", "tee", "b=3", "h=4", "tf=1", "tw=1", "--length", "in").stdout.splitlines()
    rows = {line.split()[0]: line.split()[1:3] for line in lines if line}
    assert (rows["Iz"], rows["Sz_minus"]) == (["8.5", "in4"], ["3.4", "in3"])
    assert "Sy_plus" not in rows


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["-", "joyst"], "did you mean 'joist'?"),
        (["-", "--length", "mm"], "its own units"),
        (["missing.yaml"], "cannot read"),
        (["rectangle", "b=1"], "'h' is missing"),
        (["circle", "d=1", "d=2"], "given twice"),
        (["b=1"], "name the shape first"),
    ],
)
def test_mistakes(run, words, cause):
    result = run("section", *words, input=DECK)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


def test_help_does_not_import_numpy():
    code = "import sys, framecli.cli.section; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
