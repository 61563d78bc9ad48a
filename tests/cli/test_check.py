import json
import os
from pathlib import Path
from xml.etree import ElementTree

import pytest

GOOD = "expect: {cases: {tip: {reactions: {A: {mz: P*L}}}}}"
WRONG = GOOD.replace("P*L", "31")


@pytest.mark.parametrize(
    ("expect", "status"),
    [
        ("{reactions: {A: {mz: 30.00002}}}", 0),
        ("{reactions: {A: {mz: 30.00004}}}", 1),
        ("{Reactions: {A: {MZ: 30}}, End forces: {AB: {I: {Fy: 10}}}, extremes: {AB: {mz: {MIN: -30}}}}", 0),
        ("{reactions: {a: {mz: 30}}}", 1),
        ("{reactions: {B: {mz: 0}}}", 1),
        ("{reactions: {A: {mx: 0}}}", 1),
        ("{reactions: {A: {fx: 0}}}", 0),
        ("{reactions: {A: {fy: 0}}}", 1),
        ("{reactions: {A: {fx: null}}}", 1),
        ("{reactions: {A: 30}}", 1),
        ("{reactions: {A: {mz: {max: 30}}}}", 1),
        ("{reactions: {}}", 1),
        ("{checks: {ok: true, force: 0, applied: {fx: 0, fy: -10}}}", 0),
        ("{checks: {ok: false}}", 1),
        ("{stations: {AB: {x: [0, 1.5], Mz: [-30, -15, 0]}}}", 0),
        ("{stations: {AB: {x: [0, 1.5, 3, 4]}}}", 1),
        ("{stations: {AB: {Mz: [-30, 0]}}}", 1),
        ("{stations: {AB: {x: []}}}", 1),
    ],
)
def test_expectations(run, deck, expect, status):
    extra = f"options: {{stations: 3}}\nexpect: {{cases: {{tip: {expect}}}}}"
    assert run("check", deck(extra=extra)).exit_code == status


@pytest.mark.parametrize(("load", "status"), [("2e-5", 0), ("4e-5", 1)])
def test_zero_is_relative_to_the_largest_value_in_the_table(run, deck, load, status):
    name = deck(extra=GOOD.replace("mz: P*L", "fx: 0"), **{"fy: -P": f"fy: -P, fx: {load}"})
    assert run("check", name).exit_code == status


def test_large_forces_do_not_excuse_a_deflection(run, deck):
    name = deck(extra="expect: {tolerance: 1e-3, cases: {tip: {extremes: {AB: {dy: {min: 0}}}}}}")
    assert run("check", name).exit_code == 1


def test_a_difference_has_its_path_and_both_values(run, deck):
    assert "cases.tip.reactions.A.mz: expected 31, actual 30" in run("check", deck(extra=WRONG)).stdout


@pytest.mark.parametrize(
    ("support", "expected", "status"),
    [
        ("pinned", "unstable", 0),
        ("fixd", "invalid", 0),
        ("fixed", "unstable", 1),
        ("fixd", "unstable", 1),
        ("pinned", "invalid", 1),
    ],
)
def test_expected_refusals(run, deck, support, expected, status):
    assert run("check", deck(extra=f"expect: {{error: {expected}}}", fixed=support)).exit_code == status


def test_nothing_to_compare_fails(run, deck):
    result = run("check", deck())
    assert result.exit_code == 1
    assert "nothing to compare" in result.stdout


def test_a_failed_equilibrium_check_fails_and_is_not_recorded(run, deck, failing_checks):
    assert run("check", "--update", deck(extra=GOOD)).exit_code == 1
    assert not Path("beam.expected.json").exists()


def test_recorded_results_catch_changes(run, deck):
    assert run("check", "--update", deck()).exit_code == 0
    assert run("check", ".", "--solver", "sparse").exit_code == 0
    assert run("check", ".", "--set", "EI=2.0001e4").exit_code == 1
    assert "cases.more" in run("check", deck(extra="  more: [{node: B, fx: 1}]")).stdout


@pytest.mark.parametrize(("value", "status"), [(3e-12, 0), (1e-4, 1)])
def test_recorded_noise_is_forgiven(run, deck, value, status):
    run("check", "--update", deck())
    recorded = json.loads(Path("beam.expected.json").read_text())
    recorded["cases"]["tip"]["end_forces"]["AB"]["j"]["mz"] = value
    recorded["cases"]["tip"]["checks"]["force"] = 1e-11
    Path("beam.expected.json").write_text(json.dumps(recorded))
    assert run("check", "beam.yaml").exit_code == status


def test_the_output_of_solve_serves_as_a_record(run, deck):
    extra = "  up: [{member: AB, wy: 2}]\nenvelopes: {all: [tip, up]}"
    run("solve", deck(extra=extra), "-o", "beam.expected.json")
    assert run("check", "beam.yaml").exit_code == 0


@pytest.mark.parametrize("text", ["", "{", "[]", '{"format": NaN}', '{"tolerance": "x"}', "[" * 100_000])
def test_a_broken_record_is_explained_and_can_be_replaced(run, deck, text):
    Path("beam.expected.json").write_text(text)
    result = run("check", deck())
    assert result.exit_code == 2
    assert result.stderr.startswith("beam.expected.json")
    assert run("check", "--update", deck()).exit_code == run("check", deck()).exit_code == 0


def test_folders_and_junit(run, deck):
    (
        deck("d/sub/<c>.yml", GOOD),
        deck("d/b.yaml", WRONG),
        deck("d/a.yaml", fixed="pinned"),
        deck("d/.x/e.yaml"),
    )
    run("solve", "d/b.yaml", "-o", "d/b-results.json")
    run("schema", "-o", "d/framecli.schema.json")
    result = run("check", os.path.abspath("d"), "d/b.yaml", "--junit", "out.xml")
    assert result.exit_code == 3
    assert result.stdout.endswith("1 passed, 2 failed\n")
    cases = ElementTree.parse("out.xml").iter("testcase")
    assert [(case.get("name"), [fault.tag for fault in case]) for case in cases] == [
        ("d/a.yaml", ["error"]),
        ("d/b.yaml", ["failure"]),
        ("d/sub/<c>.yml", []),
    ]
    assert os.getcwd() not in result.stdout + Path("out.xml").read_text()


REQUIRED_BY_JUNIT_XSD = {
    "testsuite": {"name", "package", "id", "timestamp", "hostname", "tests", "failures", "errors", "time"},
    "testcase": {"name", "classname", "time"},
    "failure": {"type"},
    "error": {"type"},
}


def test_junit_has_what_ants_schema_requires(run, deck):
    decks = deck("a.yaml", WRONG), deck("b.yaml", fixed="fixd"), deck("c.yaml", fixed="pinned")
    run("check", *decks, "--junit", "out.xml")
    (suite,) = ElementTree.parse("out.xml").getroot()
    assert [child.tag for child in suite] == ["properties", *["testcase"] * 3, "system-out", "system-err"]
    assert [e.tag for e in suite.iter() if REQUIRED_BY_JUNIT_XSD.get(e.tag, set()) - set(e.attrib)] == []
    assert [fault.get("type") for fault in suite.iterfind("testcase/*")] == ["failed", "invalid", "unstable"]


def test_a_folder_without_decks_is_an_error(run):
    result = run("check", ".")
    assert result.exit_code == 2
    assert "no deck" in result.stderr


def test_junit_cannot_overwrite_a_deck(run, deck):
    assert run("check", "--junit", deck("a.yaml", GOOD), "a.yaml").exit_code == 2
    assert Path("a.yaml").read_text().startswith("title")


CANCELLING = """\
  back: [{node: B, fy: P/10}]
combinations: {nothing: {tip: 0.1, back: 1}}
"""
WALL = Path(__file__).parents[2] / "decks/wall-with-beam.yaml"


def nudge(path, by, name="beam"):
    """Adds to one recorded value."""
    file = Path(f"{name}.expected.json")
    branch = recorded = json.loads(file.read_text())
    *keys, last = path.split(".")
    for key in keys:
        branch = branch[int(key) if isinstance(branch, list) else key]
    branch[last] += by
    file.write_text(json.dumps(recorded))


@pytest.mark.parametrize(("by", "status"), [(1e-15, 0), (1e-7, 1)])
def test_noise_in_a_combination_is_judged_by_its_terms(run, deck, by, status):
    run("check", "--update", deck(extra=CANCELLING))
    nudge("cases.nothing.reactions.A.fy", by)
    assert run("check", "beam.yaml").exit_code == status


@pytest.mark.parametrize(
    ("path", "by", "status"),
    [
        ("extremes.cantilever.N.max", 1e-12, 0),
        ("stresses.cantilever.sigma.max", 1e-12, 0),
        ("extremes.cantilever.N.max", 1e-3, 1),
        ("shells.wall.extremes.dy.max", 1e-8, 1),  # small only beside the coordinates of the peak
    ],
)
def test_noise_is_judged_by_like_values_in_shells_too(run, path, by, status):
    Path("wall.yaml").write_bytes(WALL.read_bytes())
    run("check", "--update", "wall.yaml", "--solver", "sparse")
    assert "max_x" not in Path("wall.expected.json").read_text()
    nudge(f"cases.wind.{path}", by, "wall")
    assert run("check", "wall.yaml", "--solver", "sparse").exit_code == status


@pytest.mark.parametrize(("by", "status"), [(1e-13, 0), (1e-5, 1)])
def test_noise_at_a_still_node_is_judged_by_the_whole_mode(run, deck, by, status):
    run("check", "--update", deck(extra="masses: {B: 2}\nanalyses: {modes: {type: modal, modes: 1}}"))
    nudge("analyses.modes.shapes.0.A.uy", by)
    assert run("check", "beam.yaml").exit_code == status


@pytest.mark.parametrize(
    ("expect", "status"), [("{error: invalid}", 0), ("{error: unstable}", 2), ("{cases: {}}", 2)]
)
def test_broken_yaml_passes_only_where_it_is_expected(run, deck, expect, status):
    name = deck(extra=f"expect: {expect}\n", **{"[A, B, beam]": "[A, B, beam"})
    assert run("check", name).exit_code == status
