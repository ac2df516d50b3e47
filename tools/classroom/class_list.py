"""Read a class list, and write tables that have a row for each student."""

import codecs
import csv
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from robustge.book.labs._stations import code_of, is_blank

_HEADING = re.compile(r"(?i)(student|name|number|id|no|[ _.#])+s?")


def read_class_list(path: Path) -> list[str]:
    """Return the students in a text file, one a line, or in a CSV's first column.

    Blank lines are skipped, and so is a heading such as "Student ID".
    """
    content = path.read_bytes()
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        lines = content.decode("utf-16" if wide else "utf-8-sig").splitlines()
    except UnicodeDecodeError:
        raise ValueError(f"Save {path} as text or CSV in UTF-8.") from None
    if path.suffix.lower() in (".csv", ".tsv") and lines:
        delimiter = max(",;\t", key=lines[0].count)
        lines = [row[0] for row in csv.reader(lines, delimiter=delimiter) if row]
    students = [line.strip() for line in lines if not is_blank(line.strip())]
    if students and _HEADING.fullmatch(students[0]):
        del students[0]
    if not students:
        raise ValueError(f"{path} lists no student.")
    seen = set()
    for student in students:
        if code_of(student) in seen:
            raise ValueError(f"{path} lists {student!r} twice.")
        seen.add(code_of(student))
    return students


def write_csv(path: Path, rows: Iterable[Iterable[Any]]) -> None:
    """Write a table in which no text can be taken by a spreadsheet for a formula."""

    def inert(value: Any) -> Any:
        risky = isinstance(value, str) and re.match(r"[\t\r]|\s*[=+\-@]", value)
        return f"'{value}" if risky else value

    with path.open("w", encoding="utf-8", errors="replace", newline="") as file:
        csv.writer(file).writerows(map(inert, row) for row in rows)
