"""A question that is malformed, or whose answer the claims do not assert, fails."""

import nbformat
import pytest

from tools.site.answers import check_covers
from tools.site.markup import dress

CLAIM = 'if claims.enforced():\n    assert moved < 0.1, "Question 1: It stays"'


def dressed(verdicts=("No", "Right"), claim=CLAIM, after=""):
    options = [
        f"<details><summary>{text}</summary>\n\n**{verdict}.** Why.\n\n</details>"
        for text, verdict in zip(["It moves", "It stays put"], verdicts, strict=False)
    ]
    source = "\n".join(["What happens?\n", *options, after])
    notebook = {
        "cells": [
            nbformat.v4.new_markdown_cell(source, metadata={"tags": ["question"]}),
            nbformat.v4.new_code_cell(claim, metadata={"tags": ["claims"]}),
        ]
    }
    dress(notebook)
    return notebook["cells"][0]["source"]


def test_the_right_option_is_marked_for_the_site():
    prompt, wrong, right = dressed().split("<details")
    assert "What happens?" in prompt
    assert wrong.startswith(' class="option"') and "It moves" in wrong
    assert right.startswith(' class="option right"') and "It stays put" in right


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"verdicts": ["Right", "No"]}, "marks 'It moves' as right"),
        ({"verdicts": ["Right", "Right"]}, "exactly one"),
        ({"verdicts": ["No", "No"]}, "exactly one"),
        ({"verdicts": ["Maybe", "Right"]}, "feedback on each option"),
        ({"verdicts": ["Right"]}, "two or more"),
        ({"after": "Text that would be lost."}, "nothing else"),
        ({"claim": f"# {CLAIM.splitlines()[1]}"}, "Nothing asserts"),
        ({"claim": CLAIM.replace("moved < 0.1", "True")}, "Nothing asserts"),
        ({"claim": CLAIM.replace("It stays", "It")}, "and no other"),
        ({"claim": CLAIM.replace("1:", "2:")}, "the page has 1"),
    ],
)
def test_a_mistake_fails_the_build(mistake, message):
    with pytest.raises(ValueError, match=message):
        dressed(**mistake)


def cells(*tag_lists):
    return [
        nbformat.v4.new_markdown_cell(f"Cell {i}", metadata={"tags": tags.split()})
        for i, tags in enumerate(tag_lists)
    ]


def test_a_question_has_an_answer_to_cover_or_says_that_it_has_none():
    check_covers(cells("question", "", "answer", "question open", ""))
    check_covers(cells("question", "question answer", "answer"))
    with pytest.raises(ValueError, match="Nothing covers the answer to 'Cell 0'"):
        check_covers(cells("question", "question", "answer"))
    with pytest.raises(ValueError, match="needs a question above it"):
        dress({"cells": cells("", "answer")})
