"""Judge a run's answers afresh, and say what else the marker should look into."""

import ast
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

from robustge.book.labs import Lab
from robustge.book.labs._judging import Judgement
from robustge.book.labs._problem_set import given
from robustge.book.labs._stations import code_of, dealt_to, is_blank
from robustge.book.labs._table import LABS, PROBLEMS

from ..class_list import ClassList
from .matching import Owner, identify
from .running import Run

NOT_REACHED = Judgement("blank", "This check did not run.")
_PRIVATE = re.compile(r"\blabs\._\w+|\._(questions|verdicts)\b")
_REPLACED = re.compile(r"\b(Lab\.\w+|labs\.\w+|lab\.(check|passed|progress))$")
# These read a file's JSON as text, for one that did not get as far as making its Lab.
_NUMBER = re.compile(r'\bLab\((?:\\")?(\w+)')
_STUDENT = re.compile(
    r"""(?:\b|\\n)student = (?:\\"([^"\\]+)\\"|'([^'\\]+)'|(\d+)\\n)"""
)


@dataclass
class Marked:
    """One file's result. `lab` is the marker's own, made as the student's was."""

    file: str
    owner: Owner
    lab: Lab | None = None
    judgements: dict[str, Judgement] = field(default_factory=dict)
    #: For each check, the number or word given; or a function's result on each input.
    answers: dict[str, Any] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    is_notebook: bool = True
    #: What else came from the same person.
    beside: list["Marked"] = field(default_factory=list)

    @property
    def number(self) -> int | str | None:
        """Which lab it is."""
        return None if self.lab is None else self.lab._number

    @property
    def passed(self) -> int:
        """The number of checks whose last answer was right."""
        return sum(each.state == "right" for each in self.judgements.values())

    @property
    def score(self) -> str:
        """The same, in words."""
        return f"{self.passed} of {len(self.judgements)}"


def count(file: str, run: Run, class_list: ClassList | None) -> Marked:
    """Return the mark for a run."""
    checks: dict[tuple[Any, ...], dict[str, Any]] = defaultdict(dict)
    for event in run.events:
        if "lab" in event:
            last = checks[tuple(event["lab"])]
            if "question" in event:
                last[event["question"]] = event
    # The work is that with the most checks, so that a look at another lab is harmless.
    identity = max(reversed(checks), key=lambda k: len(checks[k]), default=None)
    number, student, station, draw = identity or (_number_in(run.text), None, None, 0)
    personal = identity is not None and LABS[number].personal
    if not personal:
        names = [event["named"] for event in run.events if "named" in event]
        student = names[-1] if names else _student_in(run.text)
    typed = "" if is_blank(student) else " ".join(str(student).split())
    mark = Marked(file, identify(file, typed, class_list), problems=list(run.problems))
    if identity is None and not mark.problems:
        mark.problems.append("It is not one of the labs: it never makes a Lab.")
    mark.problems += mark.owner.problems
    if identity is not None and not personal and not mark.owner.label:
        mark.problems += [] if class_list else ["It gives no student."]
    if number is not None:
        entry = f"{station}#{draw}" if identity else None
        mark.lab = _own_lab(number, typed, entry or _listed(mark, number, class_list))
        _judge(mark, mark.lab, checks[identity] if identity else {})
    if personal and mark.lab is not None:
        mark.problems += _doubts_about_data(mark, mark.lab, class_list)
        if len({key[1] for key in checks if key[0] == number and checks[key]}) > 1:
            mark.problems.append("It checks answers under more than one student.")
    return _with_tampering_noted(mark, run)


def _with_tampering_noted(mark: Marked, run: Run) -> Marked:
    reached = {event["reached"] for event in run.events if "reached" in event}
    if reached := reached | set(_reaching_in(run.cells)):
        names = sorted({name.rpartition(".")[2] for name in reached})
        mark.problems.append(f"It reaches into the checker ({', '.join(names)}).")
    return mark


def _number_in(text: str) -> int | str | None:
    numbers = {str(number): number for number in LABS}
    return next((numbers[n] for n in _NUMBER.findall(text) if n in numbers), None)


def _student_in(text: str) -> str:
    names = ("".join(groups) for groups in _STUDENT.findall(text))
    return next((name for name in names if not is_blank(name)), "")


def _listed(mark: Marked, number: Any, class_list: ClassList | None) -> str | None:
    """Return what the class list deals to a file's student, if they are on it."""
    student = mark.owner.student
    return class_list.entry(student, number) if class_list and student else None


def _own_lab(number: Any, typed: str, entry: str | None) -> Lab:
    if not LABS[number].personal or not typed:
        return Lab(number)
    return Lab(number, typed, gauges={code_of(typed): entry} if entry else None)


def _judge(mark: Marked, lab: Lab, checks: Mapping[str, Any]) -> None:
    disputed = []
    for name, question in lab._questions.items():
        if name not in checks:
            mark.judgements[name] = NOT_REACHED
            continue
        theirs, results = Judgement(*checks[name]["verdict"]), checks[name]["results"]
        answer = mark.answers[name] = results or checks[name]["answer"]
        if theirs.state == "right":
            replay = iter(results)
            ours = question.judge((lambda *_, r=replay: next(r)) if results else answer)
            if ours.state != "right":
                disputed.append(name)
        mark.judgements[name] = ours if theirs.state == "right" else theirs
    if disputed:
        mark.problems.append(
            f"Its checker was altered: it passes wrong answers ({', '.join(disputed)})."
        )


def _doubts_about_data(
    mark: Marked, lab: Lab, class_list: ClassList | None
) -> list[str]:
    """Say if a notebook was not worked on the data that its student should have."""
    if lab._student is None:
        if mark.owner.problems:  # which say that it gives no student
            return ["It uses the practice gauge."]
        return ["It gives no student, so it uses the practice gauge."]
    listed = _listed(mark, lab._number, class_list)
    if class_list and not listed:
        return []
    gauges = {code_of(lab._student): listed} if listed else None
    station, _, draw = dealt_to(lab._student, gauges)
    if station == lab.record.attrs["station"] and lab.given in ({}, given(draw)):
        return []
    if not listed:
        return ["It does not use the student's usual gauge. Mark with --class-list."]
    if lab._number == PROBLEMS:
        return ["Its numbers are not those in the key. It is marked on its own."]
    # One on the usual gauge may just have used the site's copy of the lab.
    usual = dealt_to(lab._student, None)[0] == lab.record.attrs["station"]
    whose = "their usual gauge" if usual else "another gauge"
    return [f"It uses {whose}, not the class list's {station}."]


def _reaching_in(cells: Sequence[Any]) -> Iterator[str]:
    """Yield what the code, apart from comments and text, touches of the checker."""
    for cell in cells:
        if cell.cell_type != "code" or "claims" in cell.metadata.get("tags", ()):
            continue
        try:
            with warnings.catch_warnings(action="ignore"):
                code = TransformerManager().transform_cell(cell.source)  # type: ignore[no-untyped-call]
                nodes = list(ast.walk(ast.parse(code)))
        except (SyntaxError, ValueError, RecursionError):  # then it did not run either
            continue
        for node in nodes:
            if isinstance(node, ast.Import | ast.ImportFrom):
                paths = [f"{getattr(node, 'module', '')}.{n.name}" for n in node.names]
                yield from (m[0] for path in paths if (m := _PRIVATE.search(path)))
            elif isinstance(node, ast.Attribute):
                owner = getattr(node.value, "id", getattr(node.value, "attr", ""))
                path, stored = f"{owner}.{node.attr}", isinstance(node.ctx, ast.Store)
                if _PRIVATE.search(path) or (stored and _REPLACED.search(path)):
                    yield path
