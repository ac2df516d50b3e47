"""From a class list's rows to its students."""

import csv
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from robustge.book.labs._stations import code_of, is_blank

from . import columns
from .rows import Line, lines_of
from .students import ClassList, Student

#: The only headings to which earlier releases dealt no gauge.
_OLD_HEADING = re.compile(r"(?i)(student|name|number|id|no|[ _.#])+s?")
#: A title, a footer, or one of the two rows that Canvas adds to its gradebook.
_NOT_A_STUDENT = re.compile(
    r"(?i)(# |total\b|.*\b(class list|roster)\b).*|\d+ students"
    r"|\W+|points possible|student,? test|test student"
)


def read_class_list(path: Path) -> ClassList:
    """Read a workbook, a CSV file or a text file with one student a line.

    Raises
    ------
    ValueError
        If the list can be read in more than one way, or has a student twice.
    """
    notes: list[str] = []
    try:
        header, body = _header_and_body(lines_of(path, notes), notes)
        return _class_of(header, body, notes)
    except (ValueError, csv.Error) as error:
        raise ValueError(f"In the class list {path}: {error}") from None


def _is_student(line: Line) -> bool:
    filled = [cell for cell in line.cells if cell]
    starts = filled[0], " ".join(filled[:2])
    return not any(map(_NOT_A_STUDENT.fullmatch, starts))


def _header_and_body(
    lines: list[Line], notes: list[str]
) -> tuple[list[str], list[Line]]:
    """Make the rows equally wide, and part the header, if any, from those below it."""
    width = max((len(line.cells) for line in lines), default=0)
    used = [i for i in range(width) if any(any(x.cells[i : i + 1]) for x in lines)]
    lines = [
        line._replace(cells=["".join(line.cells[i : i + 1]) for i in used])
        for line in lines
    ]
    place = columns.header_of([line.cells for line in lines])
    if place is None:
        place = _unknown_header(lines)
    if place is None:
        return [], lines
    notes += map(_left_out, lines[:place])
    header = lines[place].cells
    return header, [line for line in lines[place:] if line.cells != header]


def _unknown_header(lines: Sequence[Line]) -> int | None:
    """Find a row of several words above a column of student numbers."""
    numbered = [any(map(columns.is_id, line.cells)) for line in lines]
    first = numbered.index(True) if any(numbered) else 0
    if not first or len(lines) - first < 2 or not all(numbered[first:]):
        return None
    above = lines[first - 1].cells
    return first - 1 if len(above) > 1 and all(above) else None


def _left_out(line: Line) -> str:
    text = " ".join(filter(None, line.cells))[:60]
    return f"Line {line.number} is not taken for a student: {text!r}."


def _roles(header: list[str], rows: Sequence[Line], notes: list[str]) -> list[str]:
    cells = list(zip(*(row.cells for row in rows), strict=True))
    if any(map(columns.role_of, header)):
        roles = columns.roles_under(header, cells)
    else:
        roles = columns.roles_without_header(cells)
    if set(roles) <= {"", columns.ROW}:
        roles[roles.index(columns.ROW)] = "number"
    if header or len(roles) > 1:
        titles = [repr(h) for h in header] or [str(i + 1) for i in range(len(roles))]
        found = [f"{t} ({r})" for t, r in zip(titles, roles, strict=True) if r]
        notes.append(f"Columns used: {', '.join(found)}.")
    return roles


def _id_in(cell: str, line: int) -> str:
    """Return an id as a student knows it, without what a spreadsheet has added."""
    if re.fullmatch(r"(?i)\d([.,]\d+)?e\+\d+", cell):
        raise ValueError(
            f"line {line} has the ID {cell}, which a spreadsheet may have rounded. "
            "Format that column as text, and fill it in again."
        )
    if re.fullmatch(r"(?i)\W*|n/?a|nan|none|null|tb[ad]|#.*[!?a]", cell):
        return ""
    whole = re.sub(r"^(\d{4,})[.,]0+$", r"\1", cell)
    grouped = re.fullmatch(r"\d{1,3}([,. ]\d{3})+", whole)
    return re.sub(r"\D", "", whole) if grouped else whole


def _student(line: Line, roles: Sequence[str]) -> Student:
    """Read a row. The seed is the student's id, or else their name."""
    name = " ".join(filter(None, (line.cells[i] for i in columns.name_columns(roles))))
    ids = [
        number
        for kind in columns.IDS
        for cell, role in zip(line.cells, roles, strict=True)
        if role == kind and (number := _id_in(cell, line.number))
    ]
    best = ids[0] if ids else ""
    return Student(best, name, best or name, (*ids, name) if name else tuple(ids))


def _class_of(header: list[str], body: list[Line], notes: list[str]) -> ClassList:
    rows = list(filter(_is_student, body))
    if not rows:
        raise ValueError("there is no student.")
    roles = _roles(header, rows, notes)
    # Earlier releases dealt by the first column. Unless that is half of a name, or
    # means nothing, it still decides, so that no student's gauge moves.
    half = roles[0] in columns.NAME_PARTS and len(columns.name_columns(roles)) > 1
    by_first = bool(roles[0]) and not half
    students: dict[int, Student] = {}
    seeds: dict[str, str] = {}
    if header and header[0] and by_first and not _OLD_HEADING.fullmatch(header[0]):
        seeds[code_of(header[0])] = header[0]
    for line in body:
        student = _student(line, roles)
        first = line.cells[0] if header else line.text or line.cells[0]
        free = by_first and not is_blank(first) and code_of(first) not in seeds
        if by_first and not is_blank(first):
            student = replace(student, aliases=(*student.aliases, first))
        seed = first if free else student.seed
        if line in rows and student.label:
            _refuse_repeat(student, line, students)
            students[line.number] = replace(student, seed=seed)
        else:
            notes.append(_left_out(line))
        if free or line.number in students:
            seeds[code_of(seed)] = seed
    notes += _doubts(students)
    class_list = ClassList(list(students.values()), list(seeds.values()), notes)
    for number, student in students.items():
        if len(class_list.named(student.label)) > 1:
            raise ValueError(
                f"line {number} has only {student.label!r}, which fits someone else "
                "too. Give each an ID of their own."
            )
    return class_list


def _refuse_repeat(student: Student, line: Line, earlier: dict[int, Student]) -> None:
    for number, other in earlier.items():
        if code_of(student.label) in map(code_of, (other.label, other.seed)):
            raise ValueError(
                f"lines {number} and {line.number} list {student.label!r} twice. "
                "Delete one or, if they are two people, give each an ID of their own."
            )


def _doubts(students: dict[int, Student]) -> list[str]:
    """Point out a first line that is unlike the rest, or stands apart from them."""
    if not students:
        raise ValueError("there is no student.")
    first, *others = students
    if len(others) < 2 or columns.is_id(students[first].label):
        return []
    numbered = all(columns.is_id(students[line].label) for line in others)
    apart = others[0] - first > 1 and others[-1] - others[0] < len(others)
    if not numbered and not apart:
        return []
    return [
        f"Line {first}, {students[first].label!r}, is taken for a student. If it is a "
        "title, delete it."
    ]
