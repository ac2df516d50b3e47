"""The instructor's papers, made from the masters: the plan, rubrics and keys.

The schedule and the rubrics are written once, as tables on the page for instructors.
Their cells are tagged ``plan``, and ``rubric-3`` for lab 3.
"""

import posixpath
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

from robustge.book.labs._lab import PROBLEMS, Lab

from ..copies.cells import Notebook, tags_of, text_of
from ..copies.masters import LOCAL_LINK, masters
from .class_list import write_csv
from .key import right_values

_PAGE = "chapters/instructors.ipynb"
_KEYS: dict[int | str, str] = {4: "lab4-key.csv", PROBLEMS: "problem-set-key.csv"}


def _tagged(notebook: Notebook, tag: str) -> list[str]:
    return [text_of(cell) for cell in notebook["cells"] if tag in tags_of(cell)]


def _rows(text: str) -> list[list[str]]:
    """Return the body of the one table in some Markdown."""
    lines = [line.strip("| ") for line in text.splitlines() if line.startswith("|")]
    return [[entry.strip() for entry in line.split("|")] for line in lines[2:]]


def _rubric_texts(book: Mapping[str, Notebook]) -> dict[int, str]:
    return {
        int(tag.removeprefix("rubric-")): text_of(cell)
        for cell in book.get(_PAGE, {"cells": []})["cells"]
        for tag in tags_of(cell)
        if tag.startswith("rubric-")
    }


@cache
def rubrics(root: Path) -> dict[object, list[list[str]]]:
    """Map a lab's number to its rubric's rows: the part, its marks, what earns them."""
    return {lab: _rows(text) for lab, text in _rubric_texts(masters(root)).items()}


def _title(notebook: Notebook) -> str:
    return text_of(notebook["cells"][0]).partition("\n")[0].lstrip("# ")


def _outline(notebook: Notebook) -> Iterator[str]:
    """Yield paragraphs on what a notebook teaches, and what it has for a class."""
    yield f"### {_title(notebook)}"
    yield from _tagged(notebook, "aims")
    code = [text_of(cell) for cell in notebook["cells"] if cell["cell_type"] == "code"]
    # A folded cell starts with a comment that says what it holds.
    explorers = [
        re.sub(r"^# (The explorer: )?", "", text.partition("\n")[0])
        if text.startswith("# ")
        else "an explorer"
        for text in code
        if "book.Explorer(" in text
    ]
    questions = [
        " ".join(text.partition("<details>")[0].split())
        for text in _tagged(notebook, "question")
    ]
    for lead, items in ("Explorers", explorers), ("Ask the room", questions):
        if items:
            yield f"{lead}:\n\n" + "\n".join(f"- {item}" for item in items)
    if exercises := _tagged(notebook, "exercise"):
        yield f"Exercises and tasks: {len(exercises)}."


def plan(book: Mapping[str, Notebook], order: Sequence[str]) -> str:
    """Return the two-week plan, with an outline of each notebook that it names.

    Teaching chapters that it does not name follow, as they come in `order`.
    """
    parts, named = ["# A two-week plan"], set()
    for schedule in _tagged(book[_PAGE], "plan"):
        parts.append(re.sub(r"\A#.*\s+", "", schedule))
        for meeting, *rest in _rows(schedule):
            parts.append(f"## {meeting}")
            for link in LOCAL_LINK.finditer(" ".join(rest)):
                name = posixpath.normpath(f"chapters/{link[2]}")
                if name not in book:
                    raise ValueError(
                        f"The plan in {_PAGE} names {name}, which is gone."
                    )
                if name not in named:
                    parts += _outline(book[name])
                named.add(name)
    parts.append("## For projects and further reading")
    for name in dict.fromkeys([*order, *book]):
        if name in book and name not in named and _tagged(book[name], "aims"):
            parts += _outline(book[name])
    return "\n\n".join(parts)


def _key(
    number: int | str, students: Sequence[str], gauges: Mapping[str, str] | None
) -> list[list[str]]:
    rows = []
    for student in students:
        with warnings.catch_warnings(action="ignore"):
            lab = (
                Lab(4, student, gauges=gauges)
                if number == 4
                else Lab(PROBLEMS, student)
            )
            parts = right_values(lab, {}).values()
        values = {label: value for part in parts for label, value in part.items()}
        # To a spreadsheet a leading hyphen starts a formula; a true minus does not.
        rows.append([student, *(re.sub(r"(?<!\w)-", "−", v) for v in values.values())])
    return [["student", *values], *rows]


def write_papers(
    root: Path, students: Sequence[str], gauges: Mapping[str, str] | None
) -> list[Path]:
    """Write the plan, the rubrics and, for a class, the keys into _build/teaching."""
    book, toc = masters(root), root / "_toc.yml"
    if _PAGE not in book:
        return []
    contents = toc.read_text(encoding="utf-8") if toc.exists() else ""
    order = [f"{name}.ipynb" for name in re.findall(r"file: (\S+)", contents)]
    texts = {"two-week-plan.md": plan(book, order)} | {
        f"lab{lab}-rubric.md": re.sub(r"\A#+", "#", text)
        for lab, text in _rubric_texts(book).items()
    }
    folder = root / "_build" / "teaching"
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (folder / name).write_text(LOCAL_LINK.sub(r"\1", text) + "\n", encoding="utf-8")
    for number, name in _KEYS.items():
        (folder / name).unlink(missing_ok=True)  # it may be another class's
        if students:
            write_csv(folder / name, _key(number, students, gauges))
    return [
        folder / name for name in [*texts, *_KEYS.values()] if (folder / name).exists()
    ]
