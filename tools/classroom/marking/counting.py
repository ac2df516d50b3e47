"""Judge a run's answers afresh, and say what else the marker should look into."""

import ast
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

from robustge.book.labs._judging import Verdict
from robustge.book.labs._lab import PERSONAL, PROBLEMS, Lab
from robustge.book.labs._stations import code_of, is_blank, record_for

from .running import Run

_NOT_REACHED = Verdict("blank", "This check did not run.")
_PRIVATE = re.compile(r"\blabs\._\w+|\._(questions|verdicts)\b")
_REPLACED = re.compile(r"\b(Lab\.\w+|labs\.\w+|lab\.(check|passed|progress))$")
# These read a file's JSON as text, for one that did not get as far as making its Lab.
_NUMBER = re.compile(rf'\bLab\((?:([1-4])\b|\\"{PROBLEMS})')
_STUDENT = re.compile(r"""\bstudent = (?:\\"([^"\\]+)\\"|'([^'\\]+)'|(\d+)\\n)""")


@dataclass
class Mark:
    """One file's result. `lab` is the marker's own, made as the student's was."""

    file: str
    student: str = ""
    lab: Lab | None = None
    verdicts: dict[str, Verdict] = field(default_factory=dict)
    #: For each check, the number or word given; or a function's result on each input.
    answers: dict[str, Any] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)

    @property
    def passed(self) -> int:
        """The number of checks whose last answer was right."""
        return sum(verdict.state == "right" for verdict in self.verdicts.values())


def count(file: str, run: Run, gauges: Mapping[str, str] | None) -> Mark:
    """Return the mark for a run. `gauges` is the class list's, if there is one."""
    mark = Mark(file, problems=list(run.problems))
    checks: dict[tuple[Any, ...], dict[str, Any]] = defaultdict(dict)
    for event in run.events:
        if "lab" in event:
            last = checks[tuple(event["lab"])]
            if "question" in event:
                last[event["question"]] = event
    # The work is that with the most checks, so that a look at another lab is harmless.
    identity = max(reversed(checks), key=lambda k: len(checks[k]), default=None)
    number, student, station = identity or (_number_in(run.text), None, None)
    if station is None or number not in PERSONAL:
        names = [event["named"] for event in run.events if "named" in event]
        student = names[-1] if names else _student_in(run.text)
    mark.student = "" if is_blank(student) else " ".join(student.split())
    if number is not None:
        mark.lab = _own_lab(number, mark.student, station, gauges)
        _judge(mark, mark.lab, checks[identity] if identity else {})
    if station is None and not mark.problems:
        mark.problems.append("It is not one of the labs: it never makes a Lab.")
    if station is not None and number in PERSONAL:
        mark.problems += _doubts_about_who(mark.student, number, station, gauges)
        if len({key[1] for key in checks if key[0] == number and checks[key]}) > 1:
            mark.problems.append("It checks answers under more than one student.")
    reached = {event["reached"] for event in run.events if "reached" in event}
    if reached := reached | set(_reaching_in(run.cells)):
        names = sorted({name.rpartition(".")[2] for name in reached})
        mark.problems.append(f"It reaches into the checker ({', '.join(names)}).")
    return mark


def _number_in(text: str) -> int | str | None:
    found = _NUMBER.search(text)
    return None if not found else int(found[1]) if found[1] else PROBLEMS


def _student_in(text: str) -> str:
    names = ("".join(groups) for groups in _STUDENT.findall(text))
    return next((name for name in names if not is_blank(name)), "")


def _own_lab(
    number: Any, student: str, station: str | None, gauges: Mapping[str, str] | None
) -> Lab:
    if number not in PERSONAL or not student:
        return Lab(number)
    code = code_of(student)
    station = station or ((gauges or {}).get(code) if number == 4 else None)
    return Lab(number, student, gauges={code: station} if station else None)


def _judge(mark: Mark, lab: Lab, checks: Mapping[str, Any]) -> None:
    disputed = []
    for name, question in lab._questions.items():
        if name not in checks:
            mark.verdicts[name] = _NOT_REACHED
            continue
        theirs, results = Verdict(*checks[name]["verdict"]), checks[name]["results"]
        answer = mark.answers[name] = results or checks[name]["answer"]
        if theirs.state == "right":
            replay = iter(results)
            ours = question.judge((lambda *_, r=replay: next(r)) if results else answer)
            disputed += [name] * (ours.state != "right")
        mark.verdicts[name] = ours if theirs.state == "right" else theirs
    if disputed:
        mark.problems.append(
            f"Its checker was altered: it passes wrong answers ({', '.join(disputed)})."
        )


def _doubts_about_who(
    student: str, number: Any, station: str, gauges: Mapping[str, str] | None
) -> list[str]:
    if not student:
        return ["It gives no student, so it uses the practice gauge."]
    if gauges is not None and code_of(student) not in gauges:
        return ["The student is not on the class list."]
    usual = record_for(student, None).attrs["station"]
    if number == 4 and gauges is not None:
        given = gauges[code_of(student)]
        # One on the usual gauge may just have used the site's copy of the lab.
        whose = "their usual gauge" if station == usual else "another gauge"
        return [f"It uses {whose}, not the class list's {given}."] * (station != given)
    advice = "It does not use the student's usual gauge. Mark with --class-list."
    return [advice] * (station != usual)


def _reaching_in(cells: Sequence[Any]) -> Iterator[str]:
    """Yield what the code, apart from comments and text, touches of the checker."""
    for cell in cells:
        if cell.cell_type != "code":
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


def flag_shared_students(marks: Sequence[Mark]) -> None:
    """Give a problem to every file whose student handed in the same lab again."""
    groups = defaultdict(list)
    for mark in marks:
        if mark.student and mark.lab is not None:
            groups[mark.lab._number, code_of(mark.student)].append(mark)
    for group in groups.values():
        for mark in group:
            if others := [other.file for other in group if other is not mark]:
                more = f" and {len(others) - 3} more" if len(others) > 3 else ""
                mark.problems.append(
                    f"It has the same student as {', '.join(others[:3])}{more}."
                )
