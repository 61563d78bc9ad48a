import csv
import io
import json
from pathlib import Path

import pytest

from framecli.cli.sweep.values import values_of

TIP = "cases.tip.reactions.A.mz"  # P L


@pytest.fixture
def table(run):
    def rows(*args, status=0):
        result = run("solve", *args, "--format", "csv")
        assert result.exit_code == status, result.stderr
        return list(csv.DictReader(io.StringIO(result.stdout)))

    return rows


def moments(rows):
    return pytest.approx([float(row[TIP]) if row[TIP] else None for row in rows])


@pytest.mark.parametrize(
    ("typed", "values"),
    [
        ("0.1:0.3:0.1", ["0.1", "0.2", "0.3"]),
        ("0.3:-0.1:-0.1", ["0.3", "0.2", "0.1", "0", "-0.1"]),
        ("4:5.2:0.5", ["4", "4.5", "5"]),
        ("2:2:1", ["2"]),
        ("4 m : 5m : 500 mm", ["4 m", "4.5 m", "5 m"]),
        ("10ft:11ft:6in", ["10 ft", "10.5 ft", "11 ft"]),
        ("1e8:2e8:1e8", ["100000000", "200000000"]),
        ("\u22122, 3 m,max(1, 2)", ["-2", "3 m", "max(1, 2)"]),
    ],
)
def test_values(typed, values):
    assert values_of(typed) == values


def test_a_converted_step_reaches_the_end():
    assert [values_of(f"0ft:7ft:{step}in")[-1] for step in (1, 2, 4, 7)] == ["7 ft"] * 4


@pytest.mark.parametrize(
    ("sweeps", "cause"),
    [
        (["l=1,2"], "did you mean 'L'"),
        (["L=4:0.5:10"], "FROM:TO:STEP"),
        (["L=1:2:10"], "longer than the range"),
        (["L=1:2:0"], "zero"),
        (["L=4:10:1,5"], "decimal points"),
        (["L=4:10:50cm"], "all three"),
        (["L=4m:10m:1kN"], "cannot be converted"),
        (["L=1,,2"], "missing"),
        (["L=0:1e50:1e-40"], "limit of 100,000"),
        (["L=1:1000:1", "EI=1:1000:1"], "1,000,000 runs"),
        (["L=1,2", "L=3"], "swept twice"),
        (["P=1,2"], "--set too"),
        (["rows.csv"], "no file"),
    ],
)
def test_a_bad_sweep_runs_nothing(run, deck, sweeps, cause):
    result = run("solve", deck(), "--set", "P=1", "--pick", TIP, *(f"--sweep={sweep}" for sweep in sweeps))
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--sweep", "L=1,2"], "--pick"),
        (["--pick", TIP, "-o", "x/"], "file"),
        (["--pick", TIP, "-ox.vtu"], "csv"),
    ],
)
def test_bad_usage(run, deck, options, cause):
    result = run("solve", deck(), *options)
    assert (result.exit_code, cause in result.stderr) == (2, True)


def test_sweeps_multiply(table, deck):
    rows = table(deck(), "--sweep", "L=1000mm:2m:1m", "--sweep", "P=-1,5", "--pick", TIP)
    assert [(row["L [mm]"], row["P"]) for row in rows] == [
        (L, P) for L in ("1000", "2000") for P in ("-1", "5")
    ]
    assert moments(rows) == [-1, 5, -2, 10]


@pytest.mark.parametrize(
    "data",
    [
        b"name,L [mm],P\nfirst,1500,2.5\nsecond,2000,\n",
        "sep=;\r\nL study;;\r\nName;l (m);P;\r\nfirst;1,5;2,5;\r\n;;;\r\nsecond;2;;\r\n".encode("utf-8-sig"),
        "name\tL\tP\nfirst\t150 cm\t2.5\nsecond\t2\n".encode("utf-16"),
    ],
)
def test_rows_as_spreadsheets_save_them(table, deck, data):
    Path("rows.csv").write_bytes(data)
    rows = table(deck(), "--sweep", "rows.csv", "--pick", TIP)
    assert [row["name"] for row in rows] == ["first", "second"]
    assert moments(rows) == [3.75, 20]


def test_rows_in_a_workbook(table, deck):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in (["L"], [1.125], [2]):
        book.active.append(row)
    book.save("rows.xlsx")
    assert moments(table(deck(), "--sweep", "rows.xlsx", "--pick", TIP)) == [11.25, 20]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("L,EII\n1,2\n", "rows.csv:1:3: error: the column 'EII' is no parameter; did you mean 'EI'?"),
        ("L,P\n1,5,2\n", "rows.csv:2:5: error: '2' is under no column"),
        ("L;P\n1;1,250\n", "rows.csv:2:3: error: '1,250' is ambiguous"),
        ("L,L\n1,2\n", "two columns"),
        ("L,P\n", "a row for each run"),
    ],
)
def test_bad_rows(run, deck, text, message):
    Path("rows.csv").write_text(text)
    result = run("solve", deck(), "--sweep", "rows.csv", "--pick", TIP)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_failed_run_is_a_row_that_says_why(run, deck):
    decks = deck(), deck("loose.yaml", fixed="pinned")
    result = run("solve", *decks, "--sweep", "L=0,2", "--pick", TIP, "-o", "out.csv")
    rows = list(csv.DictReader(Path("out.csv").read_text().splitlines()))
    assert (result.exit_code, [row["status"] for row in rows]) == (3, ["2", "0", "2", "3"])
    assert moments(rows) == [None, 20, None, None]
    assert "zero length" in rows[0]["error"]
    assert "zero length" in run("solve", deck(), "--sweep", "L=0,2", "--pick", TIP).stdout.splitlines()[2]


def test_a_misspelt_path_is_said_once_and_keeps_the_old_table(run, deck):
    Path("out.csv").write_text("old")
    result = run("solve", deck(), "--sweep", "L=1,2", "--pick", "cases.tip.reaction.A", "-o", "out.csv")
    assert (result.exit_code, result.stderr.count("did you mean 'reactions'")) == (2, 1)
    assert Path("out.csv").read_text() == "old"


def test_a_failed_check_marks_its_row(table, deck, failing_checks):
    assert "checks failed" in table(deck(), "--pick", TIP, status=1)[0]["error"]


@pytest.mark.parametrize(
    ("path", "values"),
    [
        ("cases/1.2D/L/reactions/A/mz", None),
        ("/cases/1.2D/L.Reactions.A.MZ", None),
        ("cases.1.2D/L.stations.AB.Mz[0]", -30),
        ("cases.1.2D/L.stations.AB.x.-1", 3),
        ("cases.1.2D/L.end_forces.AB.i.fy", 10),
        ("cases.*.displacements.B[1].ux", {"cases.1.2D/L.displacements.B[1].ux": 0}),
        ("cases/1.*/reactions/A/f?", {"cases/1.2D/L/reactions/A/fx": 0, "cases/1.2D/L/reactions/A/fy": 10}),
        ("cases.*.stations.AB.x", {f"cases.1.2D/L.stations.AB.x.{k}": 1.5 * k for k in range(3)}),
        ("summary.nodes", 2),
    ],
)
def test_paths(run, deck, path, values):
    name = deck(tip="1.2D/L", **{"B: [L": "'B[1]': [L", " B,": " 'B[1]',"})
    result = run("solve", name, "--stations", "3", "--pick", path, "--format", "json")
    expected = values if isinstance(values, dict) else {path: 30 if values is None else values}
    assert json.loads(result.stdout)[0]["values"] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("tip.reactions", "did you mean 'cases.tip.reactions'"),
        ("cases.tip.reactions.a", "did you mean 'A'"),
        ("cases.tip.reactions.X*", "has no 'X*'"),
        (f"{TIP}.max", "single value"),
        ("cases.tip.stations.AB", "--stations"),
        ("warnings[0]", "list of 0"),
        ("", "path"),
    ],
)
def test_a_path_that_leads_nowhere(table, deck, path, cause):
    rows = table(deck(), "--pick", path, "--pick", TIP, status=2)
    assert cause in rows[0]["error"]
    assert moments(rows) == [30]


def test_governing_values_can_be_picked(table, deck):
    path = "cases.tip.governing.extremes.Mz.min"
    assert float(table(deck(), "--summary", "--pick", path)[0][path]) == pytest.approx(-30)


def test_text_stays_text_and_numbers_stay_numbers(table, deck):
    row = table(deck("@a.yaml", Cantilever="'=1+1, \"x\"'"), "--sweep", "P=-2", "--pick", "title")[0]
    assert (row["deck"], row["title"], row["P"]) == ("'@a.yaml", '\'=1+1, "x"', "-2")


def test_decks_in_unlike_units_are_marked(table, deck):
    rows = table(deck("a.yaml"), deck("b.yaml", kN="kip"), "--pick", TIP)
    assert [row["units"] for row in rows] == ["kN m", "kip m"]


def test_the_text_table(run, deck):
    lines = run("solve", deck(), "--sweep", "L=1.0000001,2", "--pick", TIP).stdout.splitlines()
    assert [lines[k].split() for k in (0, 2, 3)] == [
        ["L", TIP, "[kN", "m]"],
        ["1.0000001", "10"],
        ["2", "20"],
    ]
