"""From marked files to the rows of the marks: one for each student's work."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from posixpath import dirname

from robustge.book.labs import Lab
from robustge.book.labs._stations import code_of
from robustge.book.labs._table import LABS

from ..class_list import ClassList
from .counting import NOT_REACHED, Marked
from .handed_in import HandedIn
from .matching import Owner, identify


def usual_lab(marks: Sequence[Marked]) -> int | str | None:
    """Return the lab that most people handed in, or None if there is a tie."""
    votes: Counter[int | str | None] = Counter()
    for files in _grouped(marks, lambda mark: mark.owner.sender):
        begun = [mark for mark in files if mark.passed] or files
        votes.update({number for number, _ in map(_work, begun) if number is not None})
    leaders = [number for number in votes if votes[number] == max(votes.values())]
    return leaders[0] if len(leaders) == 1 else None


def rows_of(
    marks: Sequence[Marked],
    others: Sequence[HandedIn],
    class_list: ClassList | None,
    meant: int | str | None,
) -> list[Marked]:
    """Return the rows, by file. `others` are the files that are not notebooks."""
    rows = [
        _best(files, meant)
        for sent in _grouped(marks, lambda mark: mark.owner.sender)
        for files in _by_student(sent, meant)
    ]
    _flag_other_labs(rows, meant)
    _flag_shared_students(rows)
    for file in others:
        _add_other_file(rows, file, class_list)
    for row in rows:
        if row.beside:
            listed = _few([_summary(other) for other in row.beside])
            row.problems.append(f"Also handed in, and not counted: {listed}.")
    rows.sort(key=lambda row: row.file)
    rows += _absent(rows, class_list) if class_list else []
    if meant is not None and (empty := [row for row in rows if not row.is_notebook]):
        checks = Lab(meant)._questions  # type: ignore[arg-type]
        for row in empty:
            row.judgements = dict.fromkeys(checks, NOT_REACHED)
    return rows


def _grouped(
    marks: Iterable[Marked], key: Callable[[Marked], object]
) -> list[list[Marked]]:
    groups = defaultdict(list)
    for mark in marks:
        groups[key(mark)].append(mark)
    return list(groups.values())


def _work(mark: Marked) -> tuple[int | str | None, str]:
    """Return which lab a file is, and a code for whose."""
    label = mark.owner.label
    return mark.number, code_of(label) if label.strip(". ") else ""


def _by_student(sent: list[Marked], meant: int | str | None) -> list[list[Marked]]:
    """Split files that came together, if they are several people's or several labs."""
    several = len({_work(mark)[1] for mark in sent} - {""}) > 1

    def key(mark: Marked) -> object:
        number, who = _work(mark)
        return (who or mark.file) if several else "", number if meant is None else ""

    return _grouped(sent, key)


def _best(files: list[Marked], meant: int | str | None) -> Marked:
    best = max(files, key=lambda m: (m.number == meant, m.passed, -len(m.problems)))
    best.beside += [mark for mark in files if mark is not best]
    if not best.owner.label and (named := [m for m in files if m.owner.label]):
        best.owner = named[0].owner
        best.problems.append(f"The student is taken from {named[0].file}.")
    return best


def _few(items: Sequence[str]) -> str:
    more = f" and {len(items) - 3} more" if len(items) > 3 else ""
    return ", ".join(items[:3]) + more


def _summary(mark: Marked) -> str:
    name = mark.file.rpartition("/")[2]
    if mark.number is None:
        return f"{name} (it cannot be marked)" if mark.is_notebook else name
    return f"{name} ({LABS[mark.number].title}, {mark.score})"


def _flag_other_labs(rows: Sequence[Marked], meant: int | str | None) -> None:
    for row in rows:
        if row.number is None or row.number == meant:
            continue
        title = LABS[row.number].title
        if meant is None:
            problem = f"It is {title}, and the folder is mixed. Choose one with --lab."
        else:
            problem = f"It is {title}, not {LABS[meant].title}."
        row.problems.insert(0, problem)


def _flag_shared_students(rows: Sequence[Marked]) -> None:
    """Flag files that name one student, but may have come from different people."""

    def key(row: Marked) -> object:
        return (row.number, row.owner.student) if row.owner.student else _work(row)

    for group in _grouped((row for row in rows if row.owner.label), key):
        for row in group:
            if others := [other.file for other in group if other is not row]:
                row.problems.append(f"It has the same student as {_few(others)}.")


def _add_other_file(
    rows: list[Marked], file: HandedIn, class_list: ClassList | None
) -> None:
    """Put a file that is no notebook beside its sender's row, or in its own."""
    owner = identify(file.name, "", class_list)
    mark = Marked(file.name, owner, is_notebook=False)
    theirs = [
        row
        for row in rows
        if row.owner.sender == owner.sender
        or (owner.student and row.owner.student == owner.student)
    ]
    near = [row for row in rows if dirname(row.file) == dirname(file.name) != ""]
    if not theirs and not owner.label and len(near) == 1:
        theirs = near
    if theirs:
        theirs[0].beside.append(mark)
        return
    mark.problems.append(file.problem or "It is not a notebook, so it is not marked.")
    if class_list and owner.student is None:
        mark.problems += owner.problems
    rows.append(mark)


def _absent(rows: Sequence[Marked], class_list: ClassList) -> list[Marked]:
    seen = {row.owner.student for row in rows}
    unclaimed = [row.file for row in rows if row.owner.student is None]
    absent = []
    for student in (student for student in class_list.students if student not in seen):
        problem = "Nothing was handed in."
        if likely := [row.file for row in rows if student in row.owner.maybe]:
            problem = f"Nothing is matched to them, but see {_few(likely)}."
        elif unclaimed:
            problem = (
                "Nothing was handed in, unless a file matched to nobody is theirs."
            )
        owner = Owner(student=student)
        absent.append(Marked("", owner, problems=[problem], is_notebook=False))
    return absent
