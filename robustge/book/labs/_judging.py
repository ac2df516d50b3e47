"""The kinds of question, and how each judges an answer.

No answer is stored. A question holds a function that computes the right one, and the
common wrong ones beside it.
"""

import copy
import sys
import traceback
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from inspect import signature
from pathlib import Path
from types import FrameType
from typing import Any, Concatenate, Literal, NamedTuple, ParamSpec

import numpy as np

from ..._core.numerics.types import Floats
from ._rounding import Digits, rounds_to

Settings = ParamSpec("Settings")
Case = tuple[Any, ...]
#: The right answer, and under each hint what a student who needs it would compute.
Answers = tuple[Any, dict[str, Any]]
#: In place of a hint: what an allowed rounding in an earlier task leads to.
ALSO_RIGHT = ""


class Judgement(NamedTuple):
    """How an answer stands, and what to tell the student."""

    state: Literal["right", "wrong", "blank"]
    message: str = ""


RIGHT = Judgement("right")
BLANK = Judgement("blank", "Replace the ... with your answer, and run the cell again.")
_NO_MATCH = "That is not the right result. Hint:"
_PACKAGE = str(Path(__file__).parents[2] / "_core")
SCALE_FOR_RATE = (
    "You have used λ as a scale. Here it is a rate, in 1/cm: one over that."
)


class Refusal(Exception):
    """An answer cannot be compared with the right one; `verdict` says why."""

    def __init__(
        self, message: str, state: Literal["wrong", "blank"] = "wrong"
    ) -> None:
        self.verdict = Judgement(state, message)


@dataclass(frozen=True)
class Value:
    """A question whose answer is a number, or a few. `form` says which, in words.

    `least` is the coarsest rounding that the task allows; without it, the numbers are
    whole.
    """

    answers: Callable[[], Answers]
    hint: str
    form: str = "one number"
    least: Sequence[Digits] = ()
    rtol: float = 5e-3  # for working that was rounded on the way
    atol: float = 0.0

    @cached_property
    def worked(self) -> tuple[Floats, dict[str, Floats]]:
        """The right answer and the mistakes, as arrays."""
        return _evaluate(self.answers, ())

    def right(self) -> Floats:
        """Return the right answer."""
        return self.worked[0]

    def judge(self, answer: Any) -> Judgement:
        """Compare the answer with the right one, then with each mistake."""
        try:
            given = as_numbers(answer, self.form)
        except Refusal as refusal:
            return refusal.verdict

        right, mistakes = self.worked[0], dict(self.worked[1])
        also = mistakes.pop(ALSO_RIGHT, right)
        if self._exactly(given, right):
            return RIGHT
        # Before any tolerance, since at some gauges a mistake lands within it.
        for hint, wrong in mistakes.items():
            if self._exactly(given, wrong):
                return Judgement("wrong", hint)
        if self._nearly(given, right) or self._exactly(given, also):
            return RIGHT
        if given.shape != right.shape:
            return Judgement("wrong", f"Give {self.form}; this is {_size(given)}.")
        hints = (hint for hint in mistakes if self._nearly(given, mistakes[hint]))
        return Judgement("wrong", next(hints, "") or self._general_hint(given, right))

    def _exactly(self, given: Floats, other: Floats) -> bool:
        if self.least:
            return rounds_to(given, other, self.least)
        return _close(given, other, 1e-9, 0)

    def _nearly(self, given: Floats, other: Floats, slack: float = 1) -> bool:
        return _close(given, other, slack * self.rtol, self.atol)

    def _general_hint(self, given: Floats, right: Floats) -> str:
        backwards = np.flip(right)
        if self._exactly(given, backwards) or self._nearly(given, backwards):
            return f"Check the order: give {self.form}."
        if self.least and given.any() and rounds_to(given, right, ()):
            least = ", then ".join(map(str, self.least))
            return f"That is rounded too far. Give more digits: {least}."
        if self._nearly(given, right, slack=5):
            close = "That is close, but its last digits are off. Round only at the end."
            return f"{close} Hint: {self.hint}"
        return f"{_NO_MATCH} {self.hint}"


@dataclass(frozen=True)
class Function:
    """A question whose answer is a function, which is tried on each of `cases`.

    `barred` names the package's functions and methods that would do the task for it.
    """

    answers: Callable[..., Answers]
    cases: Sequence[Case]
    hint: str
    form: str = "one number"
    barred: Collection[str] = ()
    rtol: float = 1e-5
    atol: float = 1e-9

    def judge(self, answer: Any) -> Judgement:
        """Compare the results with the right ones, then with each mistake's."""
        try:
            with _calls_to(self.barred) as borrowed:  # slow, so for one case only
                given = [as_numbers(call(answer, self.cases[0]), self.form)]
            given += [as_numbers(call(answer, c), self.form) for c in self.cases[1:]]
        except Refusal as refusal:
            return refusal.verdict

        def matches(results: Sequence[Floats]) -> list[bool]:
            pairs = zip(given, results, strict=True)
            return [_close(a, b, self.rtol, self.atol) for a, b in pairs]

        right, mistakes = zip(
            *(_evaluate(self.answers, case) for case in self.cases), strict=True
        )
        if all(good := matches(right)) and borrowed:
            return Judgement(
                "wrong",
                f"That result comes from the package's own {borrowed[0]}. The task is "
                "to write it yourself, here and in any function that this one calls.",
            )
        if all(good):
            return Judgement("right", f"It works on all {len(good)} test inputs.")
        for hint in mistakes[0]:
            if all(matches([wrong[hint] for wrong in mistakes])):
                return Judgement("wrong", hint)
        i = good.index(False)
        if given[i].shape != right[i].shape:
            hint = f"It should return {self.form}; it returned {_size(given[i])}."
        elif right[i].ndim and all(matches([result[::-1] for result in right])):
            hint = f"Check the order: it should return {self.form}."
        elif all(matches(given[:1] * len(given))):
            hint = "It returns the same for every input. Does it use its arguments?"
        else:
            hint = f"{_NO_MATCH} {self.hint}"
        inputs = zip(signature(self.answers).parameters, self.cases[i], strict=True)
        return Judgement(
            "wrong",
            f"{hint}\n  With {', '.join(f'{k} = {_brief(v)}' for k, v in inputs)}\n"
            f"  it gave {_brief(given[i])}, and should give {_brief(right[i])}.",
        )


@dataclass(frozen=True)
class Word:
    """A question whose answer is a word. Each word has the reply that it gets."""

    right: Callable[[], str]
    replies: Mapping[str, str]

    def judge(self, answer: Any) -> Judgement:
        """Look the word up, in any letter case."""
        if answer is None or answer is ...:
            return BLANK
        word = answer.strip().lower() if isinstance(answer, str) else ""
        if word not in self.replies:
            words = ", ".join(f'"{option}"' for option in self.replies)
            return Judgement("wrong", f"Answer with one of {words}.")
        return Judgement(
            "right" if word == self.right() else "wrong", self.replies[word]
        )


@dataclass(frozen=True)
class Open:
    """A question with many right answers. `test` raises a Refusal for the others."""

    test: Callable[[Any], str]

    def judge(self, answer: Any) -> Judgement:
        """Run the test, and pass on its remark."""
        try:
            with np.errstate(all="ignore"):
                return Judgement("right", self.test(answer))
        except Refusal as refusal:
            return refusal.verdict


Check = Value | Function | Word | Open


class Sheet(dict[str, Check]):
    """A lab's questions by name, in their order."""

    def __call__(
        self,
        kind: Callable[Concatenate[Any, Settings], Check],
        *args: Settings.args,
        **kwargs: Settings.kwargs,
    ) -> Callable[[Any], None]:
        """Return a decorator that makes a function into a question of this `kind`."""
        return lambda f: self.update({f.__name__: kind(f, *args, **kwargs)})


@contextmanager
def _calls_to(names: Collection[str]) -> Iterator[list[str]]:
    """List the calls to the package's functions of these names, however reached."""
    called: list[str] = []

    def note(frame: FrameType, event: str, _: object) -> None:
        ours = event == "call" and frame.f_code.co_filename.startswith(_PACKAGE)
        if ours and (name := frame.f_code.co_name.lstrip("_")) in names:
            called.append(name)

    before = sys.getprofile()
    watch = bool(names) and before is None  # a student's own profiler is left running
    if watch:
        sys.setprofile(note)
    try:
        yield called
    finally:
        if watch:
            sys.setprofile(None)


def call(function: Any, case: Case) -> Any:
    """Call a student's function on copies of the inputs, with no warning or raise."""
    if function is None or function is ...:
        raise Refusal(BLANK.message, "blank")
    if not callable(function):
        raise Refusal("Give the check the function itself: its name, with no brackets.")
    inputs = copy.deepcopy(case)
    try:
        with warnings.catch_warnings(action="ignore"):
            result = function(*inputs)
    except Exception as error:  # whatever went wrong, the student hears it in words
        raise _explain(error) from None
    for before, after in zip(case, inputs, strict=True):
        if isinstance(before, np.ndarray) and not np.array_equal(before, after):
            raise Refusal(
                "Your function changes the array it is given. Work on a copy."
            )
    if result is None:
        raise Refusal("Your function returns nothing. Is its return line missing?")
    return result


def _explain(error: Exception) -> Refusal:
    if "ellipsis" in f"{error} {error.__cause__}".lower():  # SciPy may wrap the error
        return Refusal(
            "It uses something that is still ..., here or in an earlier task. "
            "Finish that first.",
            "blank",
        )
    frames = traceback.extract_tb(error.__traceback__)[1:]
    own = [f.line for f in frames if f.filename == frames[0].filename and f.line]
    message = f"Your function stopped with {type(error).__name__}: {error}"
    if own:
        message += f"\n  at the line: {own[-1]}"
    if isinstance(error, NameError):
        message += "\n  Check the spelling, and that you have run the cells above."
    elif isinstance(error, TypeError) and "Python scalars" in str(error):
        message += "\n  It was given an array: use np.exp and np.log, not math's."
    elif isinstance(error, TypeError) and "xor" in str(error):
        message += "\n  In Python a power is written **, not ^."
    return Refusal(message)


def as_numbers(answer: Any, form: str) -> Floats:
    """Return an answer as an array, without axes of length 1."""
    parts = answer if isinstance(answer, tuple | list) else [answer]
    if any(part is None or part is ... for part in parts):
        raise Refusal(BLANK.message, "blank")
    try:
        ordered = sorted(answer) if isinstance(answer, set | frozenset) else answer
        items = np.asarray(ordered, dtype=object).flat
        if text := [str(item) for item in items if isinstance(item, str)]:
            raise Refusal(
                f"The check needs {form}, but got a str: {text[0][:30]!r} is text. "
                "Write numbers without quotes."
            )
        array = np.asarray(ordered)
        if array.dtype.kind in "biufO":
            return array.astype(float).squeeze()
    except (TypeError, ValueError, OverflowError):
        pass
    kind = type(answer).__name__
    if isinstance(answer, tuple | list | set):
        kind += " that holds something other than single numbers"
    raise Refusal(f"The check needs {form}, but got a {kind}.")


def _evaluate(
    answers: Callable[..., Answers], case: Case
) -> tuple[Floats, dict[str, Floats]]:
    with warnings.catch_warnings(action="ignore"):
        right, mistakes = answers(*case)
    arrays = [np.asarray(x, float).squeeze() for x in (right, *mistakes.values())]
    return arrays[0], dict(zip(mistakes, arrays[1:], strict=True))


def _close(a: Floats, b: Floats, rtol: float, atol: float) -> bool:
    return a.shape == b.shape and np.allclose(a, b, rtol, atol, equal_nan=True)


def _size(array: Floats) -> str:
    if array.ndim > 1:
        return f"an array of shape {array.shape}"
    return f"{array.size} numbers" if array.ndim else "one number"


def _brief(value: Any) -> str:
    text = np.array2string(
        np.asarray(value, dtype=float),
        separator=", ",
        threshold=6,
        edgeitems=2,
        formatter={"float_kind": "{:.6g}".format},
    )
    return " ".join(text.split())
