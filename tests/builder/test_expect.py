import pytest

from framecli.builder import expectation
from framecli.deck.reader import read_text
from framecli.errors import DeckError
from framecli.model.model import Expectation

HEAD = "units: {force: kN, length: m}\nparameters: {a: 2}\n"


def expected(deck, overrides=None):
    return expectation(read_text(deck, "d"), overrides)


def test_values_become_plain_data_and_names_stay_text():
    found = expected(
        HEAD
        + """Expect:
  Tolerance: 1e-9
  title: 12
  units: {force: N}
  cases:
    type:
      displacements: {node: {ux: a*500 mm, rz: null}}
      slack: [01]
      checks: {ok: true}
  envelopes: {e: {max_case: {reactions: {A: {fy: 1}}}}}
  analyses: {p: {hinges: [{member: 1, at: a}]}}""",
        {"a": "3"},
    )
    case = {"displacements": {"node": {"ux": 1.5, "rz": None}}, "slack": ["01"], "checks": {"ok": True}}
    values = {
        "title": "12",
        "units": {"force": "N"},
        "cases": {"type": case},
        "envelopes": {"e": {"max_case": {"reactions": {"A": {"fy": "1"}}}}},
        "analyses": {"p": {"hinges": [{"member": "1", "at": 3}]}},
    }
    assert found == Expectation(values, 1e-9)


@pytest.mark.parametrize(
    "rest", ["nodes: 3", "parameters: [1]", "parameters: {a: b}", "a: 1\na: 2", "units: x"]
)
def test_an_invalid_deck_can_expect_to_be_refused(rest):
    assert expected(f"{rest}\nexpect: {{error: INVALID}}") == Expectation({}, error="invalid")


def test_a_deck_may_expect_nothing():
    assert expected(HEAD) is None
    assert expected(HEAD + "expect:") is None


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ("{error: broken}", "not one of"),
        ("{tolerance: -1}", "negative"),
        ("{cases: {q: {reactions: {A: {fy: }}}}}", "write null"),
        ("{cases: {q: {reactions: {A: {fy: 3 mm}}}}}", "wrong unit"),
    ],
)
def test_a_bad_expectation_is_an_error(block, cause):
    with pytest.raises(DeckError, match=cause):
        expected(f"{HEAD}expect: {block}")
