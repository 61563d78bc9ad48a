"""Files as they are saved, the block form, and what is refused."""

import re

import pytest

from framecli.builder import build
from framecli.deck.reader import read_bytes, read_text
from framecli.errors import DeckError
from tests.deck.importing.samples import BLOCKS, SAMPLES, TABLES
from tests.deck.importing.sap import (
    AREA,
    CASES,
    RESTRAINTS,
    WEIGHT,
    L,
    joint_load,
    run,
    solved,
    text_of,
    warnings_of,
)

SAVED = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "typeset": lambda text: re.sub(r"(?<=[= ,])-(?=\d)", "\u2212", text).replace("  ", " \u00a0").encode(),
}


def refusal(text, name="model.s2k"):
    """The first error's message, and the line that it points at."""
    with pytest.raises(DeckError) as caught:
        build(read_text(text, name))
    problem = caught.value.problems[0]
    return problem.message, text.split("\n")[problem.location.line - 1]


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("way", SAVED)
def test_every_way_of_saving_gives_the_same_deck(name, way):
    assert read_bytes(SAVED[way](SAMPLES[name]), name) == read_text(SAMPLES[name], name)


def test_decimal_commas_case_table_order_and_the_name_do_not_matter():
    head, *tables = TABLES.removesuffix("END TABLE DATA\n").split("TABLE:")
    text = head + "".join(f"TABLE:{table}" for table in tables[::-1]) + "END TABLE DATA"
    text = (
        re.sub(r"(=-?\d+)\.", r"\1,", text)
        .replace("=Yes", "=YES")
        .replace("JOINT COORDINATES", "Joint Coordinates")
    )
    assert read_text(text, "<stdin>") == read_text(TABLES, "model.s2k")


def test_the_block_form():
    results = solved(BLOCKS)
    cases, flexibility = results["cases"], 4**3 / (3 * 2400 * 2 / 3) + 4 / (1000 * 5 / 3)
    assert cases["LIVE"]["displacements"]["2"]["uz"] == pytest.approx(-flexibility)
    assert cases["LIVE"]["displacements"]["2"]["ux"] == pytest.approx(11 / 2200)
    assert cases["SPAN"]["reactions"]["1"]["my"] == pytest.approx(-3 * 2 - 2)
    assert cases["ULS"]["reactions"]["1"]["fz"] == pytest.approx(1.5 * 200 + 2 * 4)
    assert results["analyses"]["MODAL"]["omegas"] == pytest.approx([(0.5 * flexibility) ** -0.5])


@pytest.mark.parametrize(
    ("change", "message", "line"),
    [
        (joint_load(F1="1.2.3"), "F1: '1.2.3' is not a number", "F1="),
        (joint_load(9, F1=1), "there is no joint '9'", "Joint=9"),
        (joint_load(pattern="Q", F1=1), "there is no load pattern 'Q'", "LoadPat=Q"),
        ({RESTRAINTS: ["Joint=1 U1=Perhaps"]}, "'Perhaps' is not known", "Perhaps"),
        ({RESTRAINTS: ["Joint=1 U1=Yes", "Joint=1 U2=Yes"]}, "in this table already", "U2=Yes"),
        ({RESTRAINTS: ["Joint=1 U1 Yes"]}, "expected Key=Value", "U1 Yes"),
        ({"PROGRAM CONTROL": ['CurrUnits="stone, m, C"']}, "are not units", "stone"),
        (
            {
                "FRAME AUTO MESH ASSIGNMENTS": ["Frame=1 AutoMesh=Yes NumSegments=1e9"],
                CASES: ["Case=M Type=LinModal"],
            },
            "limit",
            "1e9",
        ),
        ({"COMBINATION DEFINITIONS": ["ComboName=C CaseName=C"]}, "includes itself", "ComboName"),
        # This one is the builder's own.
        ({"MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES": ["Material=M E1=-5"]}, "positive", "E1=-5"),
    ],
)
def test_an_error_points_at_its_row(change, message, line):
    found, row = refusal(text_of(change))
    assert message in found
    assert line in row


@pytest.mark.parametrize("text", [TABLES, BLOCKS], ids=["tables", "blocks"])
def test_a_truncated_file_is_refused(text):
    assert "truncated" in refusal(text[: text.rindex("END")])[0]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"CONNECTIVITY - SOLID": ["Solid=a Joint1=1", "Solid=b"]}, "solids (2: 'a' and 'b')"),
        ({"CONNECTIVITY - TENDON": ["Tendon=a"], "FRAME LOADS - GRAVITY": ["Tendon=a"]}, "tendons (1"),
        ({"JOINT SHELL ZONE ASSIGNMENTS": ["Joint=2"]}, '"JOINT SHELL ZONE ASSIGNMENTS" (1 row)'),
        ({"LOAD PATTERN DEFINITIONS": ["LoadPat=P AutoLoad=UBC97", "LoadPat=W SelfWtMult=1"]}, "from a code"),
    ],
)
def test_what_is_not_supported_stops_the_run_unless_it_is_ignored(change, named):
    assert named in refusal(text_of(change))[0]
    results = run(change, ignore_unsupported=True)
    assert named in warnings_of(results)
    assert results["cases"]["W"]["reactions"]["1"]["fz"] == pytest.approx(WEIGHT * AREA * L)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("MODE\n", "SHELL\n  1 J=1,2\nMODE\n", "SHELL"),
        ("ANG=0", "PLANE13=2", "PLANE13"),
        ("RD=0,.75", "RD=0,.5,.75", "needs two positions"),
        ("UZ=0,-2", "UZ=0,-9,-2", "3 values for two"),
        ("RD=.5", "", "needs one position"),
    ],
)
def test_unknown_blocks_and_fields_and_miscounted_values_are_refused(old, new, named):
    assert named in refusal(BLOCKS.replace(old, new))[0]


def test_design_tables_and_unused_properties_are_passed_over():
    names = ("OVERWRITES - STEEL DESIGN - X", "LINK PROPERTY DEFINITIONS 01 - GENERAL", "PROJECT INFORMATION")
    assert run(dict.fromkeys(names, ['not "even" pairs'])) == run()
