"""The warning of a wall that stands on its corners alone."""

import pytest

from tests.support.decks import model_of
from tests.support.shells import shell, shell_deck

NODES = {"A": [0, 0], "B": [2, 0], "C": [2, 2], "D": [0, 2]}
CORNERS = {"supports": {"A": "fixed", "B": "fixed"}}
BEAM = {"sections": {"s": {"material": "m", "A": 1, "I": 0.01}}, "members": {"b": ["A", "B", "s"]}}


@pytest.mark.parametrize(
    ("edges", "more", "warns"),
    [
        ("free", CORNERS, True),
        (["fixed", "free", "free", "free"], CORNERS, False),
        (["free", "fixed", "free", "fixed"], {}, False),
        ("free", CORNERS | BEAM, False),
        ("free", {"supports": {"A": "pinned", "B": "pinned"}}, True),
        ("free", {"supports": {"A": "pinned", "B": "roller"}}, False),
        ("free", {"supports": {"C": "fixed", "D": "fixed"}}, False),
    ],
)
def test_only_a_bare_foot_between_held_nodes_is_warned_of(edges, more, warns):
    deck = shell_deck(NODES, {"w": shell("ABCD", mesh=2, edges=edges)}, [{"node": "C", "fx": 1}], **more)
    assert any("two corners alone" in str(warning) for warning in model_of(deck).warnings) == warns
