"""Labs, handouts, keys and marks of each release still run, pass and agree.

Today's labs are run here too, so that one whose code has not changed is run once.
"""

import contextlib
import csv
import io
import json
import re
import warnings
import zipfile
from functools import cache
from pathlib import Path

import pytest

from robustge.book.labs import Lab
from tools.classroom.class_list import read_class_list
from tools.classroom.key import right_values
from tools.classroom.marking import authorship
from tools.classroom.marking.__main__ import main as mark
from tools.classroom.teaching import write_papers
from tools.copies.copies import student_copy

ROOT = Path(__file__).parents[2]
FIRST = zipfile.Path(Path(__file__).with_name("05a8e87.zip"))
SECOND = zipfile.Path(Path(__file__).with_name("cff5bde_classroom.zip"))
LISTS = sorted(path.name for path in (SECOND / "lists").iterdir())
LABS = {
    f"{release}/{state}/{path.name}": json.loads(path.read_bytes())
    for release, archive in [("05a8e87", FIRST), ("cff5bde", SECOND)]
    for state in ("blank", "solved")
    for path in (archive / state).iterdir()
}
for path in sorted((ROOT / "chapters" / "labs").glob("*.ipynb")):
    master = LABS[f"today/solved/{path.name}"] = json.loads(path.read_bytes())
    LABS[f"today/blank/{path.name}"] = student_copy(master)


def table(path):
    return list(csv.DictReader(io.StringIO(path.read_bytes().decode("utf-8-sig"))))


@cache
def run(*code):
    """Return what cells print, and what they warn of or print as an error."""
    names, printed, errors = {"__name__": "__main__"}, io.StringIO(), io.StringIO()
    with (
        warnings.catch_warnings(record=True, action="always") as caught,
        contextlib.redirect_stdout(printed),
        contextlib.redirect_stderr(errors),
    ):
        for cell in code:
            exec(cell, names)
    return printed.getvalue(), errors.getvalue() + "".join(map(str, caught))


@pytest.mark.slow
@pytest.mark.parametrize("name", LABS)
def test_a_solved_lab_passes_and_a_blank_one_only_prompts(name):
    cells = [c for c in LABS[name]["cells"] if c["cell_type"] == "code"]
    kept = [c for c in cells if "claims" not in c["metadata"].get("tags", [])]
    code = ["".join(cell["source"]) for cell in kept]
    if "solved" in name:  # an explorer needs no answer, so the blank lab has run it
        code = [text for text in code if "book.Explorer(" not in text]
    printed, complaints = run(*code)
    passed, total = map(int, re.findall(r"(\d+) of (\d+) checks", printed)[-1])
    expected = (total, total, 0) if "solved" in name else (0, 0, total)
    assert (passed, printed.count("✓"), printed.count("Not answered yet")) == expected
    assert "✗" not in printed
    if name.startswith("today"):
        assert not complaints


def test_the_marker_knows_every_released_handouts_text():
    blanks = [lab for name, lab in LABS.items() if re.match(r"\w{7}/blank", name)]
    kept = Path(authorship.__file__).with_name("released.txt").read_text("ascii")
    assert len(blanks) == 9 and authorship.fingerprints(blanks) == set(kept.split())


@pytest.fixture
def class_list(request, tmp_path):
    (path := tmp_path / request.param).write_bytes(
        (SECOND / "lists" / request.param).read_bytes()
    )
    return path


@pytest.mark.parametrize("class_list", LISTS, indirect=True)
def test_a_list_deals_as_released(class_list):
    read, keys = read_class_list(class_list), SECOND / "keys" / class_list.name
    gauges, problems = (
        [row for row in table(keys / name) if row["student"] != "Matrikelnummer"]
        for name in ("lab4-key.csv", "problem-set-key.csv")
    )
    assert len(read.students) == len(gauges) >= 30
    for student, gauge in zip(read.students, gauges, strict=True):
        assert read.named(gauge["student"]) == [student]
        assert f"({read.entry(student, 4)})" in gauge["Gauge and month"]
    dealt = read.table("problems")
    for student, numbers in zip(read.students, problems, strict=True):
        lab = Lab("problems", student.name or student.id, gauges=dealt)
        assert lab.given == {name: float(numbers[name]) for name in lab.given}
        assert right_values(lab, {})["The working"]["six"] == numbers["six"]


def test_the_keys_keep_their_columns_and_values(tmp_path):
    def numbers(text):
        return [float(x) for x in re.findall(r"-?\d+\.?\d*", text.replace("−", "-"))]

    page = "chapters/instructors.ipynb"
    (tmp_path / "chapters").mkdir()
    (tmp_path / page).write_text('{"cells": []}')
    (tmp_path / "list.txt").write_text("20260101\n20260102")
    write_papers(tmp_path, read_class_list(tmp_path / "list.txt"))
    for old in (SECOND / "keys" / "numbers.txt").iterdir():
        new = table(tmp_path / "_build" / "teaching" / old.name)
        for before, now in zip(table(old)[:2], new, strict=True):
            assert list(now)[: len(before)] == list(before)
            for column, text in before.items():
                assert numbers(now[column]) == pytest.approx(numbers(text), rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("class_list", ["numbers.txt"], indirect=True)
def test_released_handouts_are_marked_as_they_were(class_list, tmp_path):
    (folder := tmp_path / "in").mkdir()
    for file in (SECOND / "handed_in").iterdir():
        notebook = json.loads(file.read_bytes())  # its explorer is run above
        notebook["cells"] = [c for c in notebook["cells"] if "Explorer(" not in str(c)]
        (folder / file.name).write_text(json.dumps(notebook))
    mark(
        [str(folder), f"--class-list={class_list}", f"--project={tmp_path}", "--lab=4"]
    )
    old, new = table(SECOND / "marks.csv"), table(tmp_path / "_build/marks/marks.csv")
    assert list(new[0])[:5] == list(old[0]) and len(new) == 31
    old[1]["problem"] = "It is Problem set, not Lab 4."
    assert [{column: row[column] for column in old[0]} for row in new[:2]] == old
