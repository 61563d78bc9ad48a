"""`framecli design --size`."""

import json
from pathlib import Path

import pytest

from framecli.cli.sized_deck import DeckText
from framecli.cli.sources import DeckSource
from framecli.errors import DeckError

BEAM = """\
units: {force: kN, length: m}
parameters: {w: 20}
materials: {steel: {grade: S355}}
sections:
  floor: {material: steel, shape: IPE 600}  # a guess
nodes: {A: [0, 0], B: [6, 0]}
members: {AB: [A, B, floor]}
supports: {A: pinned, B: [uy]}
load_cases: {U: [{member: AB, wy: -w}]}
design:
  code: EN 1993-1-1
  strength: U
  members: {AB: {restraints: continuous}}
  select: {floor: "IPE 2*"}
"""
PORTAL = """\
units: {force: kip, length: ft}
parameters: {girder: W12x14, column: W8x10}
materials: {steel: {grade: A992}}
sections: {beam: {material: steel, shape: <girder>}, post: {material: steel, shape: <column>}}
nodes: {A: [0, 0], B: [0, 12], C: [24, 12], D: [24, 0]}
members: {AB: [A, B, post], BC: [B, C, beam], DC: [D, C, post]}
supports: {A: fixed, D: fixed}
load_cases: {U: [{self_weight: 1}, {member: BC, wy: -2}, {node: B, fx: 4}]}
design:
  code: AISC 360
  strength: U
  members: {BC: {restraints: continuous}}
  select: {beam: [W12x16, W12x19, W12x22, W12x26], post: [W8x18, W8x21, W8x24, W8x28]}
"""


def sized(run, text, *options):
    Path("deck.yaml").write_text(text)
    return run("design", "deck.yaml", "--size", "--format", "json", *options)


def test_a_beam_is_sized_for_its_moment_and_the_deck_keeps_its_comments(run):
    """90 kNm needs 254 cm3. IPE 200 has 221, and IPE 220 has 285."""
    design = json.loads(sized(run, BEAM, "--write", "deck.yaml").stdout)["design"]
    assert design["sizing"]["floor"]["utilisation_after"] == pytest.approx(90 / (285.4e-6 * 355e3), rel=1e-3)
    assert (design["mass_before"], design["mass_after"]) == pytest.approx((6 * 0.1224, 6 * 0.0262), rel=2e-3)
    assert Path("deck.yaml").read_text() == BEAM.replace("IPE 600", "IPE 220")


def test_a_shape_that_was_not_from_the_catalogue_is_given_with_its_dimensions(run):
    text = BEAM.replace("IPE 600", "box, b: 0.2, h: 0.3, tf: 0.01, tw: 0.008")
    sizing = json.loads(sized(run, text).stdout)["design"]["sizing"]
    assert sizing["floor"]["size_before"] == "box b 0.2, h 0.3, tf 0.01, tw 0.008 m"


def test_deflection_can_govern(run):
    """Span / 180 needs 4,821 cm4. IPE 240 has 3,892, and IPE 270 has 5,790."""
    text = BEAM.replace("continuous}}", "continuous, deflection: 180}}\n  service: U")
    assert json.loads(sized(run, text).stdout)["design"]["sizing"]["floor"]["size_after"] == "IPE 270"


def test_no_section_of_a_sized_frame_can_be_lighter(run):
    sizing = json.loads(sized(run, PORTAL, "--write", "out.yaml").stdout)["design"]["sizing"]
    assert run("design", "out.yaml").exit_code == 0
    lighter = [
        f"{parameter}={depth}x{weight}"
        for name, parameter, depth, weights in (
            ("beam", "girder", "W12", (16, 19, 22, 26)),
            ("post", "column", "W8", (18, 21, 24, 28)),
        )
        for weight in weights
        if weight < int(sizing[name]["size_after"].split("x")[1])
    ]
    assert {run("design", "out.yaml", "--set", own).exit_code for own in lighter} == {4}


def test_when_nothing_passes_no_deck_is_written(run):
    result = sized(run, BEAM, "--set", "w=200", "--write", "out.yaml")
    assert (result.exit_code, Path("out.yaml").exists()) == (4, False)
    assert "nothing passes for section floor among the 4 sizes" in result.stderr


def test_an_anchor_that_another_section_shares_is_not_written(run):
    text = BEAM.replace("floor: {material", "floor: &same {material").replace(
        "nodes:", "  roof: *same\nnodes:"
    )
    result = sized(run, text, "--write", "out.yaml")
    assert (result.exit_code, "section 'roof'" in result.stderr, Path("out.yaml").exists()) == (
        2,
        True,
        False,
    )


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"IPE 2*"', "IPF", "matches no size"),
        ('"IPE 2*"', "IPE 310", "did you mean IPE 300"),
        ("select: {floor", "select: {flor", "no section 'flor'"),
        ("IPE 600}", "IPE 600, A: 0.01}", "states 'A'"),
        ('  select: {floor: "IPE 2*"}', "", "needs `select`"),
    ],
)
def test_a_wrong_select_is_refused(run, old, new, said):
    result = sized(run, BEAM.replace(old, new))
    assert (result.exit_code, said in result.stderr) == (2, True)


def rewritten(text, encoding="utf-8"):
    source = DeckSource("deck.yaml", "deck.yaml", text.encode(encoding))
    return DeckText(source, ()).with_sizes({"s": "IPE 200"}).decode(encoding)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "sections: {s: {shape: pipe, d: 1, material: m, t: 2, finish: hot}}",
            "sections: {s: {shape: IPE 200, material: m}}",
        ),
        ("sections: {s: {A: 1, Iz: 2, material: m}}", "sections: {s: {shape: IPE 200, material: m}}"),
        ('{"sections": {"s": {"shape": "circle", "d": 1}}}', '{"sections": {"s": {"shape": "IPE 200"}}}'),
        (
            "# Träger\r\nSections:\r\n  s:\r\n    shape: polygon\r\n"
            "    points:\r\n      - [0, 0]\r\n    b: 1 # é\r\nx: 1",
            "# Träger\r\nSections:\r\n  s:\r\n    shape: IPE 200\r\n    # é\r\nx: 1",
        ),
        (
            "parameters: {p: IPE 80}\nsections: {s: {shape: <p>}}",
            "parameters: {p: IPE 200}\nsections: {s: {shape: <p>}}",
        ),
        (
            "parameters: {p: IPE 80}\nsections: {s: {shape: <p>}, t: {shape: <p>}}",
            "parameters: {p: IPE 80}\nsections: {s: {shape: IPE 200}, t: {shape: <p>}}",
        ),
    ],
)
def test_only_the_shape_is_rewritten(before, after):
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252"):
        assert rewritten(before, encoding) == after


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("repeat: [{sections: {s: {shape: IPE 80}}}]", "`repeat`"),
        ("sections: {t: &a {shape: IPE 80}, s: *a}", "alias"),
    ],
)
def test_a_section_that_is_not_written_out_is_refused_by_name(text, said):
    with pytest.raises(DeckError, match=f"section 's'.*{said}"):
        rewritten(text)
