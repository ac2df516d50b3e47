"""One student's work on one lab."""

import warnings
from collections.abc import Mapping
from typing import Literal

import pandas as pd

from ... import FitWarning
from ..._core.numerics import arguments
from . import _problem_set
from ._judging import Judgement, Sheet
from ._stations import dealt_to, is_blank, record_of
from ._table import LABS, PROBLEMS

_BOULDER = "050848"
_LEADS = {"right": "✓ Correct.", "wrong": "✗ Not yet.", "blank": "○ Not answered yet."}
_PRACTICE = (
    "This is the practice gauge. Give your name or student number, in quotes, to get "
    "your own; then run the cells again."
)


class Lab:
    """The data and the checks of one lab.

    Parameters
    ----------
    number : {1, 2, 3, 4, "problems"}
        Which lab, or the problem set.
    student : str or int, optional
        For lab 4 and the problem set: the name or number that picks the gauge, as in
        `station`. While it is blank, the lab uses a practice gauge and says so.
    gauges : mapping, optional
        The table that a handout made from a class list carries, which says what each
        student gets, whether they give their name or their number.

    Examples
    --------
    >>> from robustge.book.labs import Lab
    >>> lab = Lab(1)
    >>> lab.check("variation", lab.record.mean() / lab.record.std())
    ✗ Not yet. That is upside down: the mean goes underneath.
    >>> lab.check("variation", lab.record.std() / lab.record.mean())
    ✓ Correct.
    >>> lab.passed("variation", "cdf")
    False
    """

    def __init__(
        self,
        number: int | Literal["problems"],
        student: str | int | None = None,
        *,
        gauges: Mapping[str, str] | None = None,
    ) -> None:
        problems = isinstance(number, str) and number == PROBLEMS
        self._number = PROBLEMS if problems else arguments.count("number", number)
        if self._number not in LABS:
            raise ValueError(f"The labs are numbered 1 to 4; got {number}.")
        lab = LABS[self._number]
        if not lab.personal and (student is not None or gauges is not None):
            raise ValueError(f"Only lab 4 takes a student; this is lab {number}.")
        self._student = None if is_blank(student) else student
        station, month, self._draw = _BOULDER, lab.month, 0
        if self._student is not None:
            station, month, self._draw = dealt_to(self._student, gauges)
        self._record = record_of(station, month).loc[lab.first_year :]
        self._given: dict[str, float] = {}
        if problems:
            self._record = _problem_set.six_totals(self._record)
            self._given = _problem_set.given(self._draw)
        self._questions = Sheet()
        # A doubt about a fit is for the student's own call of it to raise.
        with warnings.catch_warnings(action="ignore", category=FitWarning):
            lab.questions(self._questions, self._record, **self._given)
        self._verdicts = dict.fromkeys(self._questions, Judgement("blank", ""))

    @property
    def given(self) -> dict[str, float]:
        """The student's own numbers in the problem set. A lab has none."""
        return dict(self._given)

    @property
    def record(self) -> pd.Series:
        """A copy of the lab's observed rainfall in cm, indexed by year."""
        return self._record.copy()

    def check(self, question: str, answer: object) -> None:
        """Print whether `answer` is right and, if it is not, a hint.

        An answer is a number, several numbers, a word or a function; ``...`` means
        that there is none yet. A function is tried on several inputs, and an
        exception in it is reported in words. A number may be rounded as far as its
        task says.
        """
        question = arguments.choice("question", question, self._questions)
        verdict = self._verdicts[question] = self._questions[question].judge(answer)
        print(f"{_LEADS[verdict.state]} {verdict.message}".rstrip())

    def passed(self, *questions: str) -> bool:
        """Say whether these questions, or by default all, were last answered right."""
        keys = [arguments.choice("question", q, self._questions) for q in questions]
        return all(self._verdicts[k].state == "right" for k in keys or self._verdicts)

    def progress(self) -> None:
        """Print how many checks have been passed, and which are left."""
        left = [key for key in self._verdicts if not self.passed(key)]
        total = len(self._verdicts)
        print(f"{self!r}\n{total - len(left)} of {total} checks passed.")
        if left:
            print(f"Still to do: {', '.join(left)}.")

    def __repr__(self) -> str:
        years = self._record.index
        who = "" if self._student is None else f" for {self._student!r}"
        lab = LABS[self._number]
        text = f"{lab.title}{who}: {self._record.name}, {years[0]}–{years[-1]}."
        practising = lab.personal and self._student is None
        return f"{text}\n{_PRACTICE}" if practising else text
