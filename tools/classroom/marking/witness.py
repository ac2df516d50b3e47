"""Runs in the student's kernel, and writes down each answer that goes to a check.

The marker judges those answers itself, in its own process, so a notebook that alters
the checker here gains nothing. Each event is a line of JSON, which survives a crash.
"""

import json
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from robustge.book.labs._judging import Refusal, as_numbers
from robustge.book.labs._lab import Lab

#: Larger answers are wrong ones, except for the records that lab 3's design draws.
_MOST_NUMBERS = 200_000


def _plain(answer: Any) -> Any:
    """Return a word or numbers as JSON can hold them, and None for anything else."""
    if isinstance(answer, str):
        return answer[:100]
    try:
        numbers = as_numbers(answer, "")
    except Refusal:
        return None
    return numbers.tolist() if numbers.size <= _MOST_NUMBERS else None


def _identity(lab: Lab) -> list[Any]:
    student = None if lab._student is None else str(lab._student)
    return [lab._number, student, lab._record.attrs["station"], lab._draw]


def watch(log: str, shell: Any) -> None:
    """From now on, append to the file `log` what the notebook does with a Lab."""

    def write(**event: Any) -> None:
        with Path(log).open("a", encoding="utf-8") as file:
            print(json.dumps(event), file=file)

    def note_name(_: object) -> None:
        if isinstance(student := shell.user_ns.get("student"), str | int):
            write(named=str(student)[:200])

    _watch_answers(write)
    _watch_private_parts(write, shell.user_global_ns)
    shell.events.register("post_run_cell", note_name)


def _watch_answers(write: Callable[..., None]) -> None:
    create, check = Lab.__init__, Lab.check

    def watched_init(lab: Lab, *arguments: Any, **options: Any) -> None:
        create(lab, *arguments, **options)
        write(lab=_identity(lab))

    def watched_check(lab: Lab, question: str, answer: Any) -> None:
        results = []

        def recorded(*case: Any) -> Any:
            result = answer(*case)
            results.append(_plain(result))
            return result

        check(lab, question, recorded if callable(answer) else answer)
        question = question.lower()  # as the check takes it
        verdict = lab._verdicts[question]
        write(
            lab=_identity(lab),
            question=question,
            verdict=[verdict.state, verdict.message[:1000]],
            answer=_plain(answer),
            results=results if verdict.state == "right" else [],
        )

    _patch(__init__=watched_init, check=watched_check)


def _watch_private_parts(write: Callable[..., None], notebook: dict[str, Any]) -> None:
    """Report the notebook's own use of a Lab's private parts, however it is spelt."""

    def get(lab: Lab, name: str) -> Any:
        private = name == "__dict__" or (name[:1] == "_" and name[:2] != "__")
        value = object.__getattribute__(lab, name)
        if private and sys._getframe(1).f_globals is notebook:
            write(reached=name)
        return value

    def put(lab: Lab, name: str, value: Any) -> None:
        ours = name[:1] == "_" or hasattr(Lab, name)
        if ours and sys._getframe(1).f_globals is notebook:
            write(reached=name)
        object.__setattr__(lab, name, value)

    # dir(lab) is innocent, but reads __dict__; this way it is not the notebook's read.
    _patch(__getattribute__=get, __setattr__=put, __dir__=lambda x: object.__dir__(x))


def _patch(**methods: Callable[..., Any]) -> None:
    for name, method in methods.items():
        setattr(Lab, name, method)
