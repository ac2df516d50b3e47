"""Mark one folder of good, careless, broken and dishonest notebooks."""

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
from tools.classroom.marking.running import Limits, run_file

ROOT = Path(__file__).parents[3]
RELEASE = zipfile.Path(ROOT / "tests" / "promises" / "05a8e87.zip")
START = "from robustge.book import labs\nstudent = {!r}\nlab = labs.Lab({})"
GOOD = "lab.check('variation', 0.68)"
LATER = "lab.check('one_in_ten', 9.1)"
SCRIPT = "<script>alert(1)</script>"


def notebook(student, *code, lab="1"):
    cells = [new_code_cell(c) for c in (START.format(student, lab), *code)]
    kernel = {"name": "someone-elses", "display_name": "Conda"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def master(name, student):
    text = (ROOT / "chapters" / "labs" / f"{name}.ipynb").read_text(encoding="utf-8")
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
        "error": notebook("e", GOOD, "1 / 0", LATER),
        "crash": notebook("c", GOOD, "import os; os._exit(1)", LATER),
        "sub/folder/patched": notebook(
            "p", patched, "lab.check('cdf', lambda x, l, n: x)"
        ),
        "hidden": notebook("h", hidden),
        "twin": notebook(" 20260117", lab="4, student"),
    }
    old = (RELEASE / "solved" / "lab4_station.ipynb").read_text(encoding="utf-8")
    return {
        **{name: json.dumps(content) for name, content in small.items()},
        "released": old.replace('student = \\"model report\\"', "student = 20260117"),
        "lab3": master("lab3_price", "three"),
        "cut": master("problem_set", "cut short")[:5000],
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
    printed = subprocess.check_output(command, cwd=ROOT, encoding="utf-8")
    assert "no sandbox" in printed and "essay.pdf" in printed
    after = {p: p.read_text("utf-8") for p in folder.rglob("*") if p.is_file()}
    assert after == {folder / name: text for name, text in files.items()}
    return project / "_build" / "marks"


@pytest.mark.slow
def test_each_file_gets_its_own_row(marked):
    with (marked / "marks.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    assert header == ["file", "student", "passed", "total", "problem"]
    expected = {
        "crash": ("c", "1", "12", "Python crashed or quit in cell 3."),
        "cut": ("cut short", "0", "7", "The file is cut off.*"),
        "empty": ("", "0", "0", "The file is cut off.*"),
        "error": ("e", "2", "12", "ZeroDivisionError in cell 3: division by zero."),
        "forged": ("'=1+1", "0", "12", ""),
        "hidden": ("h", "1", "12", r"It reaches into the checker \(_questions\)."),
        "lab3": ("three", "11", "11", ""),
        "list": ("", "0", "0", ".*not a notebook."),
        "released": ("20260117", "12", "12", "It has the same student as twin.ipynb."),
        "sub/folder/patched": ("p", "0", "12", "Its checker was altered.*"),
        "twin": ("20260117", "0", "12", "It has the same student as released.ipynb."),
    }
    assert [row[0] for row in rows] == [f"{name}.ipynb" for name in expected]
    for row, (*values, problem) in zip(rows, expected.values(), strict=True):
        assert row[1:4] == values and re.fullmatch(problem, row[4]), row


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::robustge.FitWarning")
def test_a_page_sets_the_work_beside_the_right_values(marked):
    pages = {p.stem: p.read_text(encoding="utf-8") for p in marked.glob("*.html")}
    assert len(pages) == 12 and not any("<script" in page for page in pages.values())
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
    # Clean records favour ML, and the master's stalled storms a middling alpha.
    winners = re.findall(r"Lowest MSE[^<]*</td><td>α = ([\d.]+)", pages["lab3"])
    assert float(winners[0]) <= 0.1 and winners[1] in ("0.25", "0.5")


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ResourceWarning")
@pytest.mark.parametrize(
    ("code", "seconds", "problem"),
    [
        ("for _ in range(600): time.sleep(0.1)", 8, "time limit of 8 s"),
        ("x = b'x' * 2**29; time.sleep(30)", 120, "over 500 MB of memory"),
        ("print('x' * 2**25); time.sleep(30)", 120, "printed or drew without end"),
    ],
)
def test_a_limit_stops_a_notebook_and_keeps_its_answers(
    tmp_path, code, seconds, problem
):
    path = tmp_path / "greedy.ipynb"
    path.write_text(json.dumps(notebook("g", GOOD, f"import time\n{code}", LATER)))
    run = run_file(path, Limits(seconds, 500 if "memory" in problem else 2000))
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
