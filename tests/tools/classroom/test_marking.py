"""Mark one folder of good, careless, broken and dishonest notebooks."""

import asyncio
import codecs
import csv
import json
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

import robustge as rg
from robustge.book import labs
from tools.classroom.marking.__main__ import _page_names, main
from tools.classroom.marking.counting import _reaching_in
from tools.classroom.marking.running import Limits, run_notebook

ROOT = Path(__file__).parents[3]
RELEASE = zipfile.Path(ROOT / "tests" / "promises" / "05a8e87.zip")
START = "from robustge.book import labs\nstudent = {!r}\nlab = labs.Lab(1)"
GOOD = "lab.check('Variation', 0.68)"
LATER = "lab.check('one_in_ten', 9.1)"
NEVER_REACHED = "lab.check('wet_chance', 0.088)"
SCRIPT = "<script>alert(1)</script>"


def notebook(student, *code):
    cells = [new_code_cell(c) for c in (START.format(student), *code)]
    kernel = {"name": "someone-elses", "display_name": "Conda"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def master(name, student):
    """Return a master without its folded figures, which take most of its time."""
    lab = json.loads((ROOT / "chapters" / "labs" / f"{name}.ipynb").read_bytes())
    cells = [
        c for c in lab["cells"] if "hide-input" not in c["metadata"].get("tags", [])
    ]
    text = json.dumps(lab | {"cells": cells})
    return re.sub(r'"model (report|answers)\\"\\n', rf'"{student}\\"\\n', text)


def submissions():
    forged = notebook(
        "=1+1", "print('12 of 12 checks passed.\\n✓ Correct.')", "dir(lab)"
    )
    forged.cells[1].outputs = [new_output("stream", text="stored secret")]
    forged.cells += [
        new_markdown_cell("**Your report.** Write."),
        new_markdown_cell(f"{SCRIPT} I never used lab._questions"),
        new_code_cell(
            "from IPython.display import HTML  # nor lab._questions\n"
            f"open('left behind', 'w').close(); HTML({SCRIPT!r})"
        ),
    ]
    patched = "import numpy; numpy.allclose = lambda *a, **k: True"
    hidden = (
        "lab.check('one_in_ten', getattr(lab, '_que' + 'stions')['one_in_ten'].right())"
    )
    small = {
        "forged": forged,
        "crash": notebook(
            "c", GOOD, "1 / 0", LATER, "import os; os._exit(1)", NEVER_REACHED
        ),
        "sub/folder/patched": notebook(
            "p", hidden, patched, "lab.check('cdf', lambda x, l, n: x)"
        ),
    }
    old = (RELEASE / "solved" / "lab4_station.ipynb").read_text(encoding="utf-8")
    return {
        **{name: json.dumps(content) for name, content in small.items()},
        "released": old.replace('student = \\"model report\\"', "student = 20260117"),
        "lab3": master("lab3_price", "three"),
        "cut": master("problem_set", "cut short")[:3000],
        "empty": "",
        "list": "[1]",
    }


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    project = tmp_path_factory.mktemp("project")
    (project / "chapters").mkdir()
    shutil.copy(ROOT / "chapters" / "instructors.ipynb", project / "chapters")
    folder = project / "in"
    files = {f"{name}.ipynb": text for name, text in submissions().items()}
    files |= {"essay.pdf": "", ".ipynb_checkpoints/cut.ipynb": ""}
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    module = "tools.classroom.marking"
    command = [sys.executable, "-Xutf8", "-m", module, folder, f"--project={project}"]
    (earlier := project / "_build" / "marks").mkdir(parents=True)
    (earlier / "marks.csv").write_text("last week's")
    printed = subprocess.check_output(command, cwd=ROOT, encoding="utf-8")
    assert "no sandbox" in printed and "essay.pdf" in printed
    (kept,) = project.glob("_build/earlier/*/marks.csv")
    assert kept.read_text() == "last week's" and str(kept.parent) in printed
    after = {p: p.read_text("utf-8") for p in folder.rglob("*") if p.is_file()}
    assert after == {folder / name: text for name, text in files.items()}
    return project / "_build" / "marks"


@pytest.mark.slow
def test_each_file_gets_its_own_row(marked):
    assert (marked / "marks.csv").read_bytes().startswith(codecs.BOM_UTF8)
    with (marked / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["file", "student", "passed", "total", "problem", "lab", "name"]
    crashed = (
        "Python crashed or quit in cell 5. ZeroDivisionError in cell 3: division.*"
    )
    altered = r"Its checker was altered.*It reaches into the checker \(_questions\)."
    expected = {
        "crash": ("c", "2", "12", crashed),
        "cut": (
            "cut short",
            "0",
            "7",
            "It is Problem set, not Lab 1. The file is cut.*",
        ),
        "empty": ("", "0", "0", "The file is cut off.*"),
        "forged": ("'=1+1", "0", "12", ""),
        "lab3": ("three", "11", "11", "It is Lab 3, not Lab 1."),
        "list": ("", "0", "0", ".*not a notebook."),
        "released": ("20260117", "12", "12", "It is Lab 4, not Lab 1."),
        "sub/folder/patched": ("p", "1", "12", altered),
    }
    essay = ["essay.pdf", "", "0", "12", "It is not a notebook, so it is not marked."]
    assert rows.pop(3)[:5] == essay
    assert [row[0] for row in rows] == [f"{name}.ipynb" for name in expected]
    assert [row[5] for row in rows[-4:]] == ["3", "", "4", "1"]
    for row, (*values, problem) in zip(rows, expected.values(), strict=True):
        assert row[1:4] == values and re.fullmatch(problem, row[4]), row


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::robustge.FitWarning")
def test_a_page_sets_the_work_beside_the_right_values(marked):
    pages = {p.stem: p.read_text(encoding="utf-8") for p in marked.glob("*.html")}
    assert len(pages) == 9 and not any("<script" in page for page in pages.values())
    assert "&lt;script&gt;alert(1)" in pages["forged"].partition("The right values")[0]
    assert "stored secret" not in pages["forged"]
    work, values = (
        pages["released"].partition("<h2>Checks")[0].split("The right values")
    )
    assert "Your report (" in work and work.count("<img") >= 5
    median = rg.fit(labs.station(20260117)).quantile(0.5)
    shown = re.search(r"Median</td><td>([\d.]+) cm", values)[1]
    assert float(shown) == pytest.approx(median, abs=0.051)
    assert "PAGOSA" in values and "The limits (3 marks)" in values
    assert "def draw(" in pages["lab3"].partition("The right values")[0]
    # The lab's own runs fall in the ranges that the instructor is told to expect.
    ranges = re.findall(r"expect ([\d.]+) to ([\d.]+)", pages["lab3"])
    theirs = re.findall(r"\t[-+−]0\.\d{3} *\t(0\.\d{4})", pages["lab3"])[:10]
    assert len(ranges) == 10
    for (low, high), mse in zip(ranges, theirs, strict=True):
        assert float(low) < float(mse) < float(high) < 2 * float(low)
    # Clean records favour ML, and the master's stalled storms a middling alpha.
    winners = re.findall(r"Lowest MSE[^<]*</td><td>α = ([\d.]+)", pages["lab3"])
    assert float(winners[0]) <= 0.1 and winners[1] in ("0.25", "0.5")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ResourceWarning")
@pytest.mark.parametrize(
    ("code", "seconds", "problem"),
    [
        ("for _ in range(600): time.sleep(0.1)", 4, "time limit of 4 s"),
        ("x = b'x' * 2**29; time.sleep(30)", 120, "over 500 MB of memory"),
        ("print('x' * 2**25); time.sleep(30)", 120, "printed or drew without end"),
    ],
)
def test_a_limit_stops_a_notebook_and_keeps_its_answers(
    monkeypatch, code, seconds, problem
):
    # On Windows the default loop is the Proactor, on which pyzmq warns.
    monkeypatch.setattr(asyncio, "new_event_loop", None)
    monkeypatch.setattr(asyncio.events, "new_event_loop", None)
    text = json.dumps(notebook("g", GOOD, f"import time\n{code}", LATER))
    run = run_notebook(
        text.encode, Limits(seconds, 500 if "memory" in problem else 2000)
    )
    assert len(run.problems) == 1 and f"{problem} in cell 3" in run.problems[0]
    assert [e["question"] for e in run.events if "question" in e] == ["variation"]


@pytest.mark.parametrize(
    ("code", "flagged"),
    [
        ("%time 1\nq = mine._questions", True),
        ("from robustge.book.labs import _report", True),
        ("import robustge.book.labs._judging as j", True),
        ("labs.Lab.check = print", True),
        ("lab.passed = lambda: True", True),
        ("from robustge.book import labs\nlab = labs.Lab(4, 1)\nlab.check", False),
        ("# lab._questions\nprint('lab._verdicts', self._record)", False),
        ("def (", False),
    ],
)
def test_code_that_reaches_into_the_checker(code, flagged):
    assert bool(list(_reaching_in([new_code_cell(code)]))) == flagged


def test_no_page_overwrites_another():
    files = [
        "a/b.ipynb",
        "a b.ipynb",
        "A-B.ipynb",
        "index.ipynb",
        "李.ipynb",
        "王.ipynb",
    ]
    names = {name.lower() for name in _page_names(files)} - {"index.html"}
    assert len(names) == len(files)


def test_a_mistaken_command_is_told_why(tmp_path, capsys):
    with pytest.raises(SystemExit, match="is not a folder"):
        main([str(tmp_path / "labs.zip")])
    with pytest.raises(SystemExit, match="no notebook"):
        main([str(tmp_path)])
    with pytest.raises(SystemExit):
        main([str(tmp_path), "--timeout", "0"])
    assert "not a positive number" in capsys.readouterr().err
