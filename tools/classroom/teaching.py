"""The instructor's papers, made from the masters: the plan, rubrics and keys.

The schedule and the rubrics are written once, as tables on the page for instructors.
Their cells are tagged ``plan``, and ``rubric-3`` for lab 3 or
``rubric-problems`` for the problem set.
"""

import posixpath
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path

from robustge.book.labs import Lab
from robustge.book.labs._stations import code_of
from robustge.book.labs._table import LABS

from ..copies.cells import Notebook, tags_of, text_of
from ..copies.masters import INSTRUCTORS_PAGE, LOCAL_LINK, masters
from .class_list import ClassList
from .key import right_answer, right_values
from .results import as_csv, set_aside


def _stem(number: int | str) -> str:
    """Return how a lab's papers begin: ``lab4`` or ``problem-set``."""
    return re.sub(r" (?=\d)", "", LABS[number].title.lower()).replace(" ", "-")


def _tagged(notebook: Notebook, tag: str) -> list[str]:
    return [text_of(cell) for cell in notebook["cells"] if tag in tags_of(cell)]


def _rows(text: str) -> list[list[str]]:
    """Return the body of the one table in some Markdown."""
    lines = [line.strip("| ") for line in text.splitlines() if line.startswith("|")]
    return [[entry.strip() for entry in line.split("|")] for line in lines[2:]]


def _rubric_texts(book: Mapping[str, Notebook]) -> dict[int | str, str]:
    page = book.get(INSTRUCTORS_PAGE, {"cells": []})
    return {lab: text for lab in LABS for text in _tagged(page, f"rubric-{lab}")}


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
    for schedule in _tagged(book[INSTRUCTORS_PAGE], "plan"):
        parts.append(re.sub(r"\A#.*\s+", "", schedule))
        for meeting, *rest in _rows(schedule):
            parts.append(f"## {meeting}")
            for link in LOCAL_LINK.finditer(" ".join(rest)):
                name = posixpath.normpath(f"chapters/{link[2]}")
                if name not in book:
                    raise ValueError(
                        f"The instructors' plan names {name}, which is gone."
                    )
                if name not in named:
                    parts += _outline(book[name])
                named.add(name)
    parts.append("## For projects and further reading")
    for name in dict.fromkeys([*order, *book]):
        if name in book and name not in named and _tagged(book[name], "aims"):
            parts += _outline(book[name])
    return "\n\n".join(parts)


def _key(number: int | str, class_list: ClassList) -> list[list[str]]:
    """Return a row for each student: the rubric's values, then each check's answer."""
    rows = []
    for student in class_list.students:
        gauges = {code_of(student.label): class_list.entry(student, number)}
        with warnings.catch_warnings(action="ignore"):
            lab = Lab(number, student.label, gauges=gauges)  # type: ignore[arg-type]
            parts = right_values(lab, {}).values()
            values = {label: value for part in parts for label, value in part.items()}
            for check in lab._questions:
                if check not in values:
                    values[check] = right_answer(lab, check)
        rows.append([student.label, *values.values(), student.name])
    return [["student", *values, "name"], *rows]


def _write_keys(folder: Path, class_list: ClassList | None) -> list[Path]:
    """Write a class's keys. Others that are there are set aside, not overwritten."""
    keys = {
        folder / f"{_stem(number)}-key.csv": class_list
        and as_csv(_key(number, class_list))
        for number, lab in LABS.items()
        if lab.personal
    }
    there = [path for path in keys if path.exists()]
    if any(path.read_bytes() != keys[path] for path in there):
        set_aside(there, "keys")
    for path, content in keys.items():
        if content and not path.exists():
            path.write_bytes(content)
    return list(keys) if class_list else []


def write_papers(root: Path, class_list: ClassList | None) -> list[Path]:
    """Write the plan, the rubrics and, for a class, the keys into _build/teaching."""
    book, toc = masters(root), root / "_toc.yml"
    if INSTRUCTORS_PAGE not in book:
        return []
    contents = toc.read_text(encoding="utf-8") if toc.exists() else ""
    order = [f"{name}.ipynb" for name in re.findall(r"file: (\S+)", contents)]
    texts = {"two-week-plan.md": plan(book, order)} | {
        f"{_stem(lab)}-rubric.md": re.sub(r"\A#+", "#", text)
        for lab, text in _rubric_texts(book).items()
    }
    folder = root / "_build" / "teaching"
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (folder / name).write_text(LOCAL_LINK.sub(r"\1", text) + "\n", encoding="utf-8")
    return [*(folder / name for name in texts), *_write_keys(folder, class_list)]
