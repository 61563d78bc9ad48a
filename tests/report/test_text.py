import json

import pytest

import framecli
from framecli.report.printable import width

TWO_SPANS = """
units: {force: kN, length: m}
materials: {m: {E: 1e8}}
sections: {s: {material: m, A: 0.01, I: 1e-4}}
nodes: {A: [0, 0], B: [8, 0], C: [16, 0]}
members: {AB: [A, B, s], BC: [B, C, s]}
supports: {A: pinned, B: roller, C: roller}
load_cases:
  left: [{member: AB, wy: -10}]
  right: [{member: BC, wy: -10}]
combinations: {both: {left: 1, right: 1}, sway: {left: -1.5, right: 2}}
envelopes: {design: [left, right, both]}
"""


def report(deck=TWO_SPANS, *, format="text", summary=False, **options):
    results = framecli.solve(framecli.loads(deck), **options)
    return framecli.render(results, format, summary=summary).decode()


def table(text, heading, title):
    """The header and the rows of a table, with numbers read back."""
    lines = text.split(heading)[1].split(f"\n{title}")[1].split("\n\n")[0].splitlines()
    rows = [[float(w) if w.lstrip("-")[:1].isdigit() else w for w in line.split()] for line in lines[3:]]
    return " ".join(lines[1].split()), rows


def test_the_opening_and_the_headings():
    text = report()
    assert "statically indeterminate to degree 1" in text
    assert "Combination sway = -1.5 x left + 2 x right" in text
    assert not any(line.endswith(" ") or len(line) > 100 for line in text.splitlines())


def test_end_forces_have_units_and_no_noise():
    header, rows = table(report(), "Combination both", "Member end forces")
    assert header == "member end fx [kN] fy [kN] mz [kN m]"
    assert rows[:2] == [["AB", "i", 0, 30, 0], ["AB", "j", 0, 50, -80]]


def test_extremes_and_their_places():
    _, rows = table(report(), "Combination both", "Extreme forces and moments")
    assert rows[:2] == [["AB", "max", 0, 0, 30, 0, 45, 3], ["AB", "min", 0, 0, -50, 8, -80, 8]]


def test_an_envelope_names_the_governing_case():
    text = report()
    assert table(text, "Envelope design", "Reactions")[1][:2] == [
        ["A", "max", 0, 35, "left", 0],
        ["A", "min", 0, -5, "right", 0],
    ]
    assert table(text, "Envelope design", "Extreme forces and moments")[1][0][-3:] == [61.25, 3.5, "left"]


def test_stations():
    _, rows = table(report(stations=3), "Combination both", "Member forces and displacements")
    assert rows[1][:5] == ["AB", 4, 0, -10, 40]


def test_a_summary_gives_governing_values_in_text_and_json():
    _, rows = table(report(summary=True), "Envelope design", "Governing values")
    greatest, least = [61.25, "AB", "at", 3.5, "m", "left"], [-80, "AB", "at", 8, "m", "both"]
    assert ["extremes", "Mz", "[kN", "m]", *greatest, *least] in rows
    document = json.loads(report(summary=True, format="json"))
    assert list(document["cases"]["both"]) == ["governing", "checks"]
    assert document["envelopes"]["design"]["governing"]["reactions"]["fy"] == {
        "max": pytest.approx(100),
        "max_node": "B",
        "max_case": "both",
        "min": pytest.approx(-5),
        "min_node": "A",
        "min_case": "right",
    }


def test_only_hinged_ends_are_listed():
    deck = TWO_SPANS.replace("[A, B, s]", "{nodes: [A, B], section: s, releases: {j: [rz]}}")
    _, rows = table(report(deck), "Load case left", "Member ends at hinges")
    turn = pytest.approx(10 * 8**3 / 24e4, 1e-5)
    assert rows == [["AB", "j", 0, 0, turn]]
    _, rows = table(report(deck), "Envelope design", "Member ends at hinges")
    assert rows == [["AB", "j", "max", 0, 0, turn, "left"], ["AB", "j", "min", 0, 0, 0, "right"]]


def test_names_are_escaped_and_aligned():
    text = report(TWO_SPANS.replace("AB", "梁の一").replace("BC", '"e\\u0301\\e[2J\\u202e"'))
    assert "\x1b" not in text
    assert "\u202e" not in text
    lines = text.split("Member end forces")[1].split("\n\n")[0].splitlines()[1:]
    assert len({width(line) for line in lines}) == 1
    assert width("梁e\u0301") == 3


def test_the_report_does_not_depend_on_the_solver():
    assert report(solver="dense") == report(solver="sparse")
    assert report(solver="dense", summary=True) == report(solver="sparse", summary=True)


def test_json_is_the_results_document():
    results = framecli.solve(framecli.loads(TWO_SPANS), stations=3)
    assert json.loads(framecli.render(results, "json")) == results.to_dict()
