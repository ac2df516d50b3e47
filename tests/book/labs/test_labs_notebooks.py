"""The labs' text, and their solutions on other data. tests/promises runs them whole."""

import ast
import json
import re
from pathlib import Path

import numpy as np
import pytest

from robustge.book.labs._judging import Value
from tools.copies.copies import student_copy

FOLDER = Path(__file__).parents[3] / "chapters" / "labs"
NAMES = ["lab1_distribution", "lab2_mdpde", "lab3_price", "lab4_station", "problem_set"]


def read(name):
    return json.loads((FOLDER / f"{name}.ipynb").read_text(encoding="utf-8"))


def texts(notebook, kind):
    return ["".join(c["source"]) for c in notebook["cells"] if c["cell_type"] == kind]


def run(code_cells):
    names = {}
    for code in code_cells:
        exec(code, names)
    return names


@pytest.fixture(params=NAMES)
def master(request):
    return read(request.param)


def test_no_solution_reaches_the_student(master):
    student = student_copy(master)
    shown = "\n".join(texts(student, "code") + texts(student, "markdown"))
    assert not re.search("SOLUTION|Model (answer|report)|assert |marker's", shown)
    solutions = re.findall(
        r"# BEGIN SOLUTION.*?\n(.*?)# END", "\n".join(texts(master, "code")), re.DOTALL
    )
    assert len(solutions) >= 8
    for solution in solutions:
        assert max(map(str.strip, solution.splitlines()), key=len) not in shown
    for code in texts(student, "code"):
        if "lab.check" in code:  # all that is left to assign or return is a blank
            for node in ast.walk(ast.parse(code)):
                if isinstance(node, ast.Assign | ast.Return):
                    assert set(ast.unparse(node.value)) <= set("(., )")


def test_every_task_is_tagged_for_the_marker(master):
    for cell in master["cells"]:
        text, tags = "".join(cell["source"]), cell["metadata"].get("tags", [])
        written = text.startswith(("**Question", "**Your report"))
        assert ("written" in tags) == written
        assert ("exercise" in tags) == (
            written or text.startswith(("**Task", "**Problem"))
        )


def test_a_lab_states_its_terms_and_its_minutes_add_up(master):
    assert master["metadata"]["robustge"] == {"lab": True}
    prose = "\n".join(texts(student_copy(master), "markdown"))
    for lead in ("Aims", "Prerequisites", "Binder keeps no work"):
        assert f"**{lead}.**" in prose
    total = int(re.search(r"\*\*Timing\.\*\* About (\d+) minutes", prose)[1])
    assert 60 <= total <= 90
    assert sum(map(int, re.findall(r"## Part .*\((\d+) minutes\)", prose))) == total


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::robustge.FitWarning")
@pytest.mark.parametrize("student", [1, "Zoë"])
def test_the_solutions_of_lab_4_suit_other_stations(student):
    cells = [
        c for c in texts(read("lab4_station"), "code") if "labs" in c or "lab." in c
    ]
    code = [
        c.replace('= "model report"\n', f"= {student!r}\n")
        for c in cells
        if "claims" not in c
    ]
    names = run(code)
    assert names["student"] == student and names["lab"].passed()


def test_the_problem_sets_solutions_suit_every_student_and_differ(capsys):
    cells = texts(read("problem_set"), "code")[:-1]
    answers = set()
    for student in range(20260101, 20260121):
        names = run(c.replace('"model answers"', str(student)) for c in cells)
        lab = names["lab"]
        assert names["student"] == student and lab.passed()
        answers.add((names["chance"], names["level_with_dry"]))
        for question in lab._questions.values():
            for hint, mistake in question.answers()[1].items():
                assert question.judge(mistake) == ("wrong", hint)
    assert len(answers) == 20


def test_every_task_states_the_digits_that_its_check_needs(master):
    words = {
        "1 decimal": "one decimal|0.1 cm",
        "2 decimals": "two decimals|to two or more",
        "3 decimals": "three decimals",
        "2 significant figures": "two significant figures",
    }
    lab = run(texts(master, "code")[:1])["lab"]
    prose = ""
    for cell in master["cells"]:
        text = "".join(cell["source"])
        prose = text if cell["cell_type"] == "markdown" else prose
        for name in re.findall(r'lab.check\("(\w+)"', text):
            question = lab._questions[name]
            for least in getattr(question, "least", ()):
                assert re.search(words[str(least)], prose, re.I), name
            if isinstance(question, Value) and not question.least:
                assert np.all(np.mod(question.right(), 1) == 0), name
