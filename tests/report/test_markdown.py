import pytest
from markdown_it import MarkdownIt

import framecli
from framecli.report.markdown import escaped
from tests.support.exports import AWKWARD, awkward, every_analysis

READER = MarkdownIt("commonmark").enable(["table", "strikethrough"])


def rows(results):
    """Of all tables, as an independent reader sees them."""
    found = []
    tokens = READER.parse(framecli.render(results, "md").decode())
    for before, token in zip(tokens, tokens[1:], strict=False):
        if token.type == "tr_open":
            found.append([])
        elif before.type in ("td_open", "th_open"):
            found[-1].append("".join(child.content for child in token.children))
    return found


def test_tables_hold_the_results():
    found = rows(every_analysis())
    assert ["node", "fx [kN]", "fy [kN]", "mz [kN m]"] in found
    assert ["A", "100", "13.5", "0"] in found


@pytest.mark.parametrize(
    "text", [*AWKWARD, "- a", "+ a", "> a", "# a #", "2) a", "[a]: b", "a_b_ __c", "---"]
)
def test_text_stays_one_plain_paragraph(text):
    opening, inline, _ = READER.parse(escaped(text))
    assert opening.type == "paragraph_open"
    assert [(child.type, child.content) for child in inline.children] == [("text", text)]


def test_nothing_is_left_for_tex_or_automatic_links():
    text = escaped(r"$a$ \(b\) \[c\] www.d.org http://e :smile:")
    assert not [mark for mark in (" $", r"\(", r"\[", "www.", "p:/", " :s") if mark in f" {text}"]


def test_names_keep_their_cells():
    assert [row[0] for row in rows(awkward())[1 : len(AWKWARD) + 1]] == AWKWARD
    tokens = READER.parse(framecli.render(awkward(), "md").decode())
    kinds = {child.type for token in tokens for child in token.children or ()}
    assert kinds == {"text", "strong_open", "strong_close"}
    assert tokens[1].children[0].content == awkward().model.title
