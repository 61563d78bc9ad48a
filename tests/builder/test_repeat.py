"""`repeat`, and parameters that are lists or text."""

import json

import jsonschema
import numpy as np
import pytest
import yaml
from click.testing import CliRunner

import framecli
from framecli.builder.schema import deck_schema
from framecli.cli import main

HEAD = """\
units: {force: kN, length: m}
parameters: {X: [0, 6, 1350 cm], n: 3, L: 6 m, post: HEB 300, posts: [HEA 200, IPE 300]}
materials: {m: {E: 2e8, nu: 0.3, unit_weight: 77}}
sections: {s: {material: m, shape: <post>}}
nodes: {A: [-9, 0], B: [-8, 0]}
members: {AB: [A, B, s]}
supports: {A: fixed}
"""
FRAME = f"""{HEAD}\
repeat:
  - for: {{s: 0..len(X) - 1, k: 0..n}}
    nodes: {{N<s>_<k>: [X(s), 3.5*k]}}
    repeat:
      - if: k == 0
        supports: {{N<s>_0: fixed}}
      - if: k > 0
        members: {{C<s>_<k>: [N<s>_<k-1>, N<s>_<k>, s]}}
        load_cases: {{wind: [{{member: C<s>_<k>, at: (25*k)%, fx: k kN}}]}}
"""
TRUSS = """\
type: plane_truss
parameters: {n: 12, p: 2.5, d: 2, P: 10}
materials: {m: {E: 2e8}}
sections: {s: {material: m, A: 0.002}}
repeat:
  - for: {i: 0..n}
    nodes: {L<i>: [i*p, 0], U<i>: [i*p, d]}
    members: {v<i>: [L<i>, U<i>, s]}
    load_cases: {roof: [{node: U<i>, fy: -P}]}
  - for: {i: 1..n}
    members: {top<i>: [U<i-1>, U<i>, s], low<i>: [L<i-1>, L<i>, s]}
  - for: {i: 1..n/2}
    members: {d<i>: [U<i-1>, L<i>, s], d<n+1-i>: [U<n+1-i>, L<n-i>, s]}
    expect: {cases: {roof: {extremes: {top<i>: {N: {min: -P*p*i*(n - i)/(2*d)}}}}}}
  - supports: {L0: pinned, L<n>: roller}
"""


def repeated(entry, parameters=None):
    return framecli.loads(f"{HEAD}repeat:\n  - {entry}", parameters)


def made(controls, node="P<i>: [1, 1]"):
    """The names and places of the nodes that an entry makes."""
    nodes = repeated(f"{controls}\n    nodes: {{{node}}}").nodes
    return dict(zip(nodes.names[2:], nodes.xyz[2:, :2].tolist(), strict=True))


def run(*arguments, deck):
    result = CliRunner().invoke(main, [*arguments, "-"], input=deck)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize("panels", [12, 4])
def test_a_truss_has_the_forces_of_the_method_of_sections(panels):
    assert f"({panels // 2} values)" in run("check", "--set", f"n={panels}", deck=TRUSS)


@pytest.mark.parametrize(
    ("values", "names"),
    [
        ("0..n", "0 1 2 3"),
        ("0..7 by 3", "0 3 6"),
        ("1..n/2", "1"),
        ("1..-1 by -1", "1 0 -1"),
        ("1..0", ""),
        ("-0.3..0.1 by 0.1", "-0.3 -0.2 -0.1 0 0.1"),
        ("0..L by 200 cm", "0 2 4 6"),
        ("[L, R]", "L R"),
        ("[0, n, L/4, 07]", "0 3 1.5 07"),
        ("[0..1, 5]", "0 1 5"),
        ("X", "0 6 13.5"),
        ("posts", "HEA 200 IPE 300"),
    ],
)
def test_the_values_of_an_index(values, names):
    assert " ".join(name[1:] for name in made(f"for: {{i: {values}}}")) == names


def test_a_range_may_depend_on_an_outer_index():
    assert list(made("for: {i: 0..2, j: i+1..2}", "P<i><j>: [i, j]")) == ["P01", "P02", "P12"]


@pytest.mark.parametrize(
    ("condition", "kept"),
    [
        ("i <= 1 or i > 3 and i != 5", "014"),
        ("not (i < 2 or i > 3)", "23"),
        ("(i + 1) % 2 == 0", "135"),
        ("1 < i // 2 < 3", "45"),
        ("i < len(X) and X(i) > 5 m", "12"),
        ("i*0.1 == 0.3", "3"),
        ("i not in [0, n, 5]", "124"),
        ("side == L and <i> = 2", "2"),
        ("side == 6 m and i < 1", "0"),
        ("side != 'L' or post == IPE 200", ""),
    ],
)
def test_a_condition(condition, kept):
    assert list(made(f"for: {{i: 0..5, side: [L]}}\n    if: {condition}")) == [f"P{i}" for i in kept]


@pytest.mark.parametrize("name", ["e", "m", "N", "s", "x", "pi"])
def test_an_index_may_be_named_like_a_unit(name):
    point = f"P<{name}>: [1e1*{name} + 5 m, {name}^2 m]"
    assert made(f"for: {{{name}: [-2]}}", point) == {"P-2": [-15, 4]}


def test_a_round_has_its_own_parameters():
    controls = "for: {i: 0..3}\n    parameters: {j: (i + 1) % 4, x: X(i)}\n    if: i < 3"
    assert made(controls, "P<j>: [x, j]") == {"P1": [0, 1], "P2": [6, 2], "P3": [13.5, 3]}


def test_an_angle_keeps_its_unit():
    points = made("for: {a: 0..90 deg by 90 deg}", "P<degrees(a)>: [cos(a), sin(a)]")
    assert points == {"P0": [1, 0], "P90": pytest.approx([0, 1])}


def test_loads_and_factors_add_to_those_of_the_same_name():
    entry = """for: {i: 1..3}
    Load cases: {G: {node: B, fy: -i}, Q<i>: [{node: B, fx: 1}]}
    combinations: {all: {Q<i>: i}}
load_cases: {G: [{node: B, fy: -10}]}
combinations: {all: {G: 2}}"""
    reactions = framecli.solve(repeated(entry)).to_dict()["cases"]["all"]["reactions"]["A"]
    assert (reactions["fx"], reactions["fy"]) == pytest.approx((-6, 32))


def test_a_load_that_every_round_adds_again_gives_a_warning():
    (warning,) = repeated("for: {i: 1..3}\n    load_cases: {G: [{self_weight: 1}]}").warnings
    assert "added 3 times" in warning.message


@pytest.mark.parametrize(
    "deck", [FRAME, FRAME.replace("{A: [-9, 0], B: [-8, 0]}", "|\n id x y\n A -9 0\n B -8 0")]
)
def test_the_expanded_deck_gives_the_same_results(deck):
    expanded = run("convert", "--expand", deck=deck)
    assert "repeat" not in expanded
    assert "<" not in expanded
    results = [
        framecli.solve(framecli.loads(text)).to_dict() for text in (deck, expanded, run("convert", deck=deck))
    ]
    assert results[0] == results[1] == results[2]
    assert results[0]["cases"]["wind"]["reactions"]["N2_0"]["mz"] == pytest.approx(0.875 + 10.5 + 28.875)


@pytest.mark.parametrize(
    ("entry", "line", "message"),
    [
        ("for: {i: 0..3}\n    nodes: {P<i>: [X(i), 1]}", 10, r"there is no X\(3\).*\(with i = 3\)"),
        ("for: {i: 1..9}\n    members: {M<i>: [A, P<i>, s]}", 10, r"no node 'P1'.*\(with i = 1\)"),
        ("for: {i: 0..1, j: 0..1}\n    nodes: {P<i>: [i, j]}", 10, r"twice.*j = 0.*\(with i = 0, j = 1\)"),
        ("for: {i: [A]}\n    nodes: {<i>: [0, 1]}", 10, "'A' is made twice: it is first on line 5"),
        ("for: {i: 0..1}\n    nodes: {P<i>: [0, 1], P<2*i>: [0, 2]}", 10, "'P0' is made twice"),
        ("for: {i: 0..1}\n    nodes: {P<j>: [0, 1]}", 10, "no parameter 'j'"),
        ("for: {i: 0..1}\n    nodes: {P<i>: [2i, 1]}", 10, r"a \* is missing before 'i'"),
        ("for: {m: 0..1}\n    nodes: {P<m>: [2m, 1]}", 10, "both a unit and a parameter"),
        ("for: {i: 0..1}\n    members: {M<i>: [A, P<max(i, 1)>, s]}", 10, "put the expression in quotes"),
        ("for: {i: [s]}\n    members: {M: [A, B, i]}", 10, "write <i>"),
        ("for: {i: 0..1}\n    nodes: more.csv", 10, "a table cannot be repeated"),
        ("for: {i: 0..1}\n    units: {force: N}", 10, "outside `repeat`"),
        ("for: {i: 0..1}\n    if: i < 2 kN + L\n    nodes: {}", 10, "it combines"),
        ("for: {i: 0..1}\n    nodes: {P<i>: [post, 1]}", 10, "'post' is taken as text"),
        ("for: {i: 0..1}\n    nodes: {P<i>: [X, 1]}", 10, "'X' is a list"),
        ("for: {i: 0..1}", 9, "nothing to repeat"),
        ("for: {n: 0..1}\n    nodes: {}", 9, "'n' is a parameter"),
        ("for: {i: 0-3}\n    nodes: {}", 9, "expected a range"),
        ("for: {i: 0...3}\n    nodes: {}", 9, "expected a range"),
        ("for: {i: 0..3 by 0}\n    nodes: {}", 9, "the step is zero"),
        ("for: {i: 0..L}\n    nodes: {}", 9, "needs a step"),
        ("for: {i: 0..1e40}\n    nodes: {}", 9, "limit of 500,000"),
        ("for: {i: 1..999, j: 1..999, k: 1..999}\n    nodes: {}", 9, "limit of 500,000"),
        ("for: {i: 1..400000, j: i..i+1}\n    nodes: {}", 9, "limit of 500,000"),
        ("for: {i: 1..9999, j: 1..i}\n    nodes: {}", 9, "limit of 500,000"),
        (f"for: {{i: 1..400000}}\n    nodes: {{P<i>: [{'0, ' * 30}]}}", 9, "limit of 10,000,000"),
    ],
)
def test_a_mistake_is_refused_with_its_line(entry, line, message):
    with pytest.raises(framecli.DeckError, match=message) as caught:
        repeated(entry)
    assert caught.value.problems[0].location.line == line
    assert len(caught.value.problems) <= 3


def test_names_outside_repeat_keep_their_angle_brackets():
    model = framecli.loads(HEAD.replace("{AB:", "{A<n>:") + "title: <post> on <posts(1)>, <b>")
    assert (model.members.names, model.title) == (("A<n>",), "HEB 300 on IPE 300, <b>")


def test_text_and_lists_can_be_set():
    model = framecli.loads(FRAME, {"post": "W12x26", "X": np.array([0, 2.5]), "n": 1})
    assert model.nodes.xyz[2:, 0].tolist() == [0, 0, 2.5, 2.5]
    assert model.sections[0].shape.designation.upper() == "W12X26"
    with pytest.raises(framecli.DeckError, match="cannot set it"):
        framecli.loads(FRAME, {"n": "many"})


@pytest.mark.parametrize(
    "sweep", ["post=IPE 200,IPE 300", "post\nIPE 200\nIPE 300\n", "post;n\nIPE 200;3\nIPE 300;3"]
)
def test_catalogue_sections_can_be_swept(sweep, tmp_path):
    if "=" not in sweep:
        (tmp_path / "rows.csv").write_text(sweep)
        sweep = str(tmp_path / "rows.csv")
    deck = HEAD + "load_cases: {G: [{self_weight: 1}]}"
    table = run("solve", "--sweep", sweep, "--pick", "cases.G.reactions.A.fy", "--format", "json", deck=deck)
    weights = [row["values"]["cases.G.reactions.A.fy"] for row in json.loads(table)]
    assert weights == pytest.approx([77 * 28.5e-4, 77 * 53.8e-4], rel=2e-3)  # by the tabulated areas


def test_the_schema_knows_repeat():
    validator = jsonschema.Draft7Validator(deck_schema())
    assert validator.is_valid(yaml.safe_load(FRAME))
    assert validator.is_valid(yaml.safe_load(TRUSS))
    assert not validator.is_valid(yaml.safe_load(TRUSS.replace("    members:", "    membres:")))


def test_any_block_can_be_repeated():
    """Floors that span onto beams, on columns that stand on links. Each floor weighs 2 x 4 x 3."""
    deck = """\
parameters: {X: [0, 4, 4, 0], Y: [0, 0, 3, 3]}
materials: {m: {E: 2e8, nu: 0.3}}
sections: {s: {material: m, shape: rectangle, b: 0.2, h: 0.3}}
repeat:
  - for: {c: 0..3, k: 0..2}
    nodes: {N<c>_<k>: [X(c), Y(c), 3*k]}
  - for: {c: 0..3}
    nodes: {G<c>: [X(c), Y(c), 0]}
    links: {pad<c>: {nodes: [G<c>, N<c>_0], springs: {uz: 1e4}}}
    supports: {G<c>: fixed, N<c>_0: [ux, uy]}
  - for: {c: 0..3, k: 1..2}
    members: {C<c>_<k>: [N<c>_<k-1>, N<c>_<k>, s], B<c>_<k>: [N<c>_<k>, N<(c+1)%4>_<k>, s]}
  - for: {k: 1..2, y: [0]}
    areas: {floor<k>: {corners: [N0_<k>, N1_<k>, N2_<k>, N3_<k>], span: y}}
    storeys: {L<k>: 3*k}
    load_cases: {Q<k>: [{area: floor<k>, wz: -2}]}
    actions: {use<k>: {kind: imposed, cases: Q<k>}}
    combinations: {both: {Q<k>: 1}}
envelopes: {ULS: {code: EN 1990, state: ultimate}}
"""
    case = framecli.solve(framecli.loads(deck)).to_dict()["cases"]["both"]
    assert case["links"]["pad2"]["fz"] == pytest.approx(-2 * 24 / 4)
    assert list(case["storeys"]) == ["L1", "L2"]


def test_text_that_nothing_uses_may_be_a_mistyped_number():
    assert not framecli.loads(HEAD).warnings
    (warning,) = framecli.loads(HEAD.replace("n: 3,", "span: 3, width: spam,")).warnings
    assert "taken as text, but nothing uses it; did you mean 'span'?" in warning.message


@pytest.mark.parametrize(("values", "hint"), [("[n]", "write 1..n"), ("[X]", "leave out the brackets")])
def test_a_list_of_just_a_parameter_gets_a_hint(values, hint):
    entry = f"for: {{i: {values}}}\n    supports: {{%s: pinned}}"
    assert [hint in warning.message for warning in repeated(entry % "B").warnings].count(True) == 1
    with pytest.raises(framecli.DeckError) as caught:
        repeated(entry % "N<i>")
    assert hint in caught.value.problems[-1].message


@pytest.mark.parametrize("values", ["[L, R]", "[1, n]", "[post]", "n..n"])
def test_other_lists_get_no_hint(values):
    assert repeated(f"for: {{i: {values}}}\n    load_cases: {{c<i>: [{{node: B, fy: 1}}]}}").warnings == ()


def test_a_count_in_place_of_a_range_is_told_the_range():
    with pytest.raises(framecli.DeckError, match=r"to count to it, write 1\.\.n"):
        made("for: {i: n}")
