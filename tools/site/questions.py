"""Read a question from its Markdown cell, and hold its answer to the page's claims.

Each option is a ``<details>`` whose feedback starts with ``**Right.**`` or ``**No.**``.
The claims cell has ``assert ..., "Question 2: the right option"`` for each question.
"""

import ast
import re
from typing import NamedTuple

_OPTION = re.compile(r"<details>\s*<summary>(.*?)</summary>(.*?)</details>", re.S)
_FEEDBACK = re.compile(r"\*\*(Right|No)\.\*\*\s+\S")
_CLAIM = re.compile(r"Question (\d+): (.+)", re.S)


class Option(NamedTuple):
    """One answer, and what the reader is told on choosing it."""

    text: str
    feedback: str

    @property
    def right(self) -> bool:
        """Whether this is marked as the right answer."""
        return self.feedback.startswith("**Right.**")


class Question(NamedTuple):
    """What is asked, and the answers on offer."""

    prompt: str
    options: list[Option]

    def for_the_site(self, number: int) -> str:
        """Return Markdown with the classes that ``question.js`` and the styles use."""
        options = [
            f'<details class="option{" right" if option.right else ""}"><summary>\n\n'
            f'{option.text}\n\n</summary><div class="feedback">\n\n'
            f"{option.feedback}\n\n</div></details>"
            for option in self.options
        ]
        box = f'<div class="box question" data-question="{number}">'
        return "\n\n".join([box, self.prompt, *options, "</div>"])


def read_question(source: str) -> Question:
    """Parse a cell tagged ``question``."""
    prompt, *parts = (part.strip() for part in _OPTION.split(source))
    texts = (" ".join(text.split()) for text in parts[::3])
    options = list(map(Option, texts, parts[1::3]))
    if not prompt or len(options) < 2 or any(parts[2::3]):
        fault = (
            "a prompt, then two or more <details> with a <summary>, and nothing else"
        )
    elif not all(_FEEDBACK.match(option.feedback) for option in options):
        fault = "feedback on each option, after **Right.** or **No.**"
    elif sum(option.right for option in options) != 1:
        fault = "exactly one option marked **Right.**"
    else:
        return Question(prompt, options)
    raise ValueError(f"A question needs {fault}: {source[:70]!r}")


def check_answers(questions: list[Question], claims: str) -> None:
    """Raise unless the code `claims` asserts the right option of every question."""
    unclaimed = set(range(1, len(questions) + 1))
    for number, words in _claimed(claims):
        if not 1 <= number <= len(questions):
            raise ValueError(
                f"The claims name question {number}, but the page has {len(questions)}."
            )
        options = questions[number - 1].options
        named = [o for o in options if o.text == words] or [
            o for o in options if o.text.startswith(words)
        ]
        if [option.right for option in named] != [True]:
            (right,) = (option.text for option in options if option.right)
            raise ValueError(
                f"Question {number} marks {right!r} as right, but the claims assert "
                f"{words!r}, which must start that option and no other."
            )
        unclaimed.discard(number)
    if unclaimed:
        number = min(unclaimed)
        raise ValueError(
            f"Nothing asserts the answer to {questions[number - 1].prompt[:70]!r}. Add "
            f'`assert ..., "Question {number}: <the right option>"` to the claims cell.'
        )


def _claimed(code: str) -> list[tuple[int, str]]:
    """List the number and the words of each assertion about a question."""
    return [
        (int(match[1]), " ".join(match[2].split()))
        for node in ast.walk(ast.parse(code))
        if isinstance(node, ast.Assert)
        and not isinstance(node.test, ast.Constant)
        and isinstance(node.msg, ast.Constant)
        and (match := _CLAIM.fullmatch(str(node.msg.value)))
    ]
