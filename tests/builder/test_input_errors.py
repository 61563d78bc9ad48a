"""A newcomer's input errors are explained, and sensible decks that resemble them pass quietly."""

import pytest

from framecli.builder import expects_invalid
from framecli.deck.reader import read_text
from framecli.deck.tree import Unparsable
from tests.builder.portal import SPACE, UNITS, beam, error, errors, loads, model, text, warnings


def material(keys):
    return {"materials": f"{{m: {{{keys}}}}}"}


def section(keys):
    return {"sections": f"{{s: {{material: m, {keys}}}}}"}


def unparsable(deck):
    with pytest.raises(Unparsable) as caught:
        read_text(deck, "deck.yaml")
    return caught.value


@pytest.mark.parametrize(
    ("blocks", "expected"),
    [
        (material("E: 210e9"), "210000 GPa, stiffer than any material; a bare E is in kN/m2"),
        (material("E: 33000"), "only 33 MPa, far softer than steel, concrete or timber"),
        (material("E: 2e8, unit_weight: 7850"), "denser than any metal; a bare unit_weight is in kN/m3"),
        (section("A: 84.5, I: 23130"), "57.3 m deep, but its longest member is 6 m long"),
        (section("shape: rectangle, b: 50, h: 150"), "150 m deep"),
        (section("shape: circle, d: 20"), "20 m deep"),
        *((loads(f"{{self_weight: {g}}}"), "not gravity") for g in (9.81, 9.8, 32.2, 386, 9810)),
    ],
)
def test_a_value_in_other_units_is_warned_of_where_the_deck_has_units(blocks, expected):
    (message,) = warnings(**UNITS, **blocks)
    assert expected in message
    assert warnings(**blocks) == []


def test_psi_in_a_deck_of_kips_is_warned_of():
    (message,) = warnings(units="{force: kip, length: in}", **material("E: 29e6"))
    assert "a bare E is in kip/in2" in message


FINELY_CUT = {
    "nodes": "{" + ", ".join(f"{k}: [{k / 50}, 0]" for k in range(101)) + "}",
    "members": "{" + ", ".join(f"{k}: [{k}, {k + 1}, s]" for k in range(100)) + "}",
    "supports": "{0: fixed}",
}


@pytest.mark.parametrize(
    "blocks",
    [
        material("E: 210000 GPa"),
        material("E: 1e14"),
        material("E: 2e8, unit_weight: 500 kN/m3"),
        *(section(f"A: 0.2, I: {inertia}") for inertia in (10, 1e3, 1e9)),
        section("A: 1e6, I: 1e-4"),
        section("shape: rectangle, b: 0.3, h: 8"),
        FINELY_CUT,
        *(loads(f"{{self_weight: {factor}}}") for factor in (1, 1.35, 10)),
    ],
)
def test_deliberate_values_pass_quietly(blocks):
    assert warnings(**UNITS, **blocks) == []


def test_a_deep_section_is_found_at_the_far_end_of_a_taper():
    sections = "{s: {material: m, A: 0.01, I: 4e-4}, t: {material: m, A: 84.5, I: 23130}}"
    (message,) = warnings(**UNITS, sections=sections, members="{AB: [A, B, s], BC: [B, C, [s, t]]}")
    assert message.startswith("section 't'")


def modal(mass_from):
    cases = "{dead: [{node: B, fy: -1}], live: [{node: B, fy: -2}]}"
    return {**UNITS, "load_cases": cases, "analyses": f"{{m: {{type: modal, mass_from: {mass_from}}}}}"}


@pytest.mark.parametrize(
    ("typed", "shares"),
    [
        ("dead", {"dead": 1}),
        ("[dead, live]", {"dead": 1, "live": 1}),
        ("{live: 0.3}", {"live": 0.3}),
        ("[]", {}),
    ],
)
def test_mass_from_takes_names_as_whole_shares(typed, shares):
    assert model(**modal(typed)).analyses["m"].mass.cases == shares


@pytest.mark.parametrize(
    ("blocks", "ending"),
    [
        (modal("daed"), "did you mean 'dead'?"),
        (modal("[dead, dead]"), "'dead' is repeated in the list"),
        ({"type": "truss"}, "did you mean 'plane_truss'?"),
        ({"type": "Frame", **SPACE}, "did you mean 'space_frame'?"),
        ({"type": "3D truss"}, "did you mean 'space_truss'?"),
        ({"type": "truss", "nodes": "nodes.csv"}, "did you mean 'plane_truss' or 'space_truss'?"),
        (beam("offsets: {j: [0,0,1]}"), "as this is a plane_frame, but found a list of 3"),
        (beam("offsets: {j: [0, 0,1]}"), "no thousands separator"),
        (beam("offsets: {j: [max(1,2),0]}"), '"max(a, b)"'),
        (beam('via: ["C*"]'), "a pattern cannot stand here, so write names in full"),
        ({"supports": '{"D*": fixed}'}, "the pattern 'D*' matches no node"),
        ({"supports": '{"[AB]": fixed, "[BC]": roller}'}, "give the node its own entry"),
        ({"supports": '{"*": fixd}', **loads("{support: A, uy: 1}")}, "did you mean 'fixed'?"),
    ],
)
def test_an_input_error_gets_one_fitting_message(blocks, ending):
    assert error(**blocks).endswith(ending)


def test_supports_take_patterns_and_a_name_wins_over_them():
    built = model(supports='{B: free, "*": fixed, C: roller}', **loads("{support: A, rz: 0.1}"))
    assert built.supports.node.tolist() == [0, 2]
    assert built.supports.fixed[:, [0, 1, 5]].tolist() == [[True, True, True], [False, True, False]]
    assert built.loads.settlements.node.tolist() == [0]
    assert built.locate("supports", "A").column == len("supports: {B: free, ") + 1


def test_a_support_named_like_a_pattern_holds_only_its_own_node():
    nodes = '{A: [0, 0], B: [0, 4], C: [6, 4], "*": [9, 9]}'
    assert model(nodes=nodes, supports='{"*": fixed}').supports.node.tolist() == [3]


@pytest.mark.parametrize(
    ("before", "after", "line"),
    [("```yaml\n", "```\n", 1), ("~~~\n", "~~~\n", 1), ("Try this\n\n```\n", "", 3), ("", "```\n", 6)],
)
def test_a_markdown_fence_is_named(before, after, line):
    (problem,) = unparsable(before + text() + after).problems
    assert "Markdown code fence" in problem.message
    assert problem.location.line == line


def test_a_fence_within_a_title_is_not_blamed():
    assert "fence" not in str(unparsable("title: |\n  ```\nnodes: {A: [0, 0}\n"))


@pytest.mark.parametrize(
    ("expect", "found"),
    [
        ("expect: {error: invalid}\n", True),
        ("Expect:\n  # why\n\n  error: invalid\ntitle: [\n", True),
        ("expect: {error: unstable}\n", False),
        ("# expect: {error: invalid}\n", False),
        ("title: |\n  expect: {error: invalid}\n", False),
        ("expect: {error: invalid\n", False),
        ("expect: {error: invalid, error: unstable}\n", False),
        ("expect: {error: invalid}\nexpect: {cases: {}}\n", False),
    ],
)
def test_expect_is_found_beside_broken_yaml_only_where_it_is_sure(expect, found):
    broken = "nodes: {A: [0, 0}\n"
    for deck in (broken + expect, expect + broken):
        assert expects_invalid(unparsable(deck).remnant) is found


def test_only_a_real_spring_stands_without_members():
    alone = {"nodes": "{spring: [0, 0]}", "members": None}
    assert "no members" in error(**alone, supports="{spring: fixed}")
    assert "no members" in error(**alone, supports="{spring: {fix: fixed, springs: {}}}")
    assert model(**alone, shells="{}", supports="{spring: {springs: {ux: 5}}}").supports.springs[0, 0] == 5
    (problem,) = errors(**alone, supports="{spring: {springs: {ux: -5}}}")
    assert "must be positive" in problem.message
