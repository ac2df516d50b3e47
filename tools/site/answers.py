"""Cover the cells that settle a question, until the reader has had a try.

A cell tagged ``answer`` belongs to the nearest ``question`` above it. The styles cover
it only on a screen, and only once ``question.js`` is there to uncover it.
"""

import re
from collections.abc import Iterator
from itertools import groupby

from ..copies.cells import Cell, markdown_cell, tags_of, text_of

#: The start of the HTML that goes before each run of covered cells.
OPENING = '<div class="answer"'
_COVER = (
    '<p class="cover"><span>The result waits for your prediction.</span> '
    '<button type="button">Just show me</button></p>'
)
_HEADING = re.compile(r"^(#{2,6} .*)$", re.MULTILINE)


def covered(cells: list[Cell]) -> list[Cell]:
    """Put each run of answer cells under one cover."""
    wrapped: list[Cell] = []
    for number, pairs in groupby(_with_their_questions(cells), lambda pair: pair[0]):
        run = [cell for _, cell in pairs]
        if number is not None:
            opening = f'{OPENING} data-question="{number}">{_COVER}'
            name = f"cover-{len(wrapped)}"
            run.insert(0, markdown_cell(opening, name))
            run.append(markdown_cell("</div>", f"{name}-end"))
        wrapped += run
    return wrapped


def check_covers(cells: list[Cell]) -> None:
    """Raise if a question has no cell tagged ``answer``, and is not tagged ``open``."""
    settled = {number for number, _ in _with_their_questions(cells)}
    questions = [cell for cell in cells if "question" in tags_of(cell)]
    for number, cell in enumerate(questions, 1):
        if number not in settled and "open" not in tags_of(cell):
            raise ValueError(
                f"Nothing covers the answer to {text_of(cell)[:70]!r}. Tag the cells "
                "that settle it 'answer', or tag the question 'open' if the page "
                "does not show its answer until the reader moves a control."
            )


def _with_their_questions(cells: list[Cell]) -> Iterator[tuple[int | None, Cell]]:
    """Pair each cell with the number of the question that covers it, if one does."""
    asked = 0
    for cell in cells:
        tags = tags_of(cell)
        if "answer" not in tags:
            yield None, cell
        elif not asked:
            raise ValueError(
                "A cell tagged 'answer' needs a question above it; this one has none: "
                f"{text_of(cell)[:60]!r}"
            )
        elif cell["cell_type"] == "code":
            yield asked, cell
        else:
            # A heading starts a section, which cannot begin inside a cover.
            for i, text in enumerate(_HEADING.split(text_of(cell))):
                if text.strip():
                    part = markdown_cell(text, f"{cell['id']}-{i}")
                    yield None if _HEADING.fullmatch(text) else asked, part
        if "question" in tags:
            asked += 1
