"""Student copies, the handouts folder and the zip."""

import ast
import codecs
import copy
import csv
import io
import json
import os
import posixpath
import re
import shutil
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest

import robustge as rg
from robustge.book import labs
from tools.classroom.handouts import main
from tools.classroom.key import right_values
from tools.classroom.teaching import rubrics
from tools.copies.copies import WRITE_HERE, student_copy

ROOT = Path(__file__).parents[3]
LABS = sorted(path.name for path in (ROOT / "chapters" / "labs").glob("*.ipynb"))


def cell(source, *tags, kind="code"):
    return {"cell_type": kind, "metadata": {"tags": list(tags)}, "source": source}


def master(*cells):
    return {"metadata": {"robustge": {"lab": True}}, "cells": list(cells)}


def sources(notebook):
    return ["".join(c["source"]) for c in notebook["cells"]]


def local_links(notebook):
    prose = [c for c in notebook["cells"] if c["cell_type"] == "markdown"]
    found = re.findall(r"\]\(([^)]+)\)", "\n".join(sources({"cells": prose})))
    return [link for link in found if re.fullmatch(r"[\w./-]+\.\w+", link)]


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The chapters, with an empty package and no Texas data, which are slow to pack."""
    shutil.copytree(ROOT / "chapters", tmp_path / "chapters")
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    for name in "robustge", "data":
        (tmp_path / name).mkdir()
    monkeypatch.delenv("ROBUSTGE_DATA", raising=False)
    monkeypatch.setenv("ROBUSTGE_CACHE", str(tmp_path / "empty"))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def whole_project(project):
    for name in "robustge", "data":
        caches = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / name, project / name, ignore=caches, dirs_exist_ok=True)
    return project


@pytest.mark.parametrize("as_lines", [False, True])
def test_each_solution_gives_way_to_its_stub(as_lines):
    code = (
        "def f(x):\n    # BEGIN SOLUTION: return ...\n    y = x\n\n    return y\n"
        "    # END SOLUTION\nkept = 1\n"
        "# BEGIN SOLUTION: a = ...; b = ...\na, b = 1, 2\n# END SOLUTION"
    )
    notebook = master(cell(code.splitlines(keepends=True) if as_lines else code))
    assert sources(student_copy(notebook)) == [
        "def f(x):\n    return ...\nkept = 1\na = ...\nb = ..."
    ]


def test_answers_outputs_and_flag_go_but_the_master_is_untouched():
    notebook = master(
        cell("x") | {"outputs": [{"text": "secret"}], "execution_count": 3},
        cell("secret", "model-answer", kind="markdown")
        | {"attachments": {"secret": 1}},
        cell("secret", "solution"),
        cell("secret", "claims", "remove-cell"),
    )
    notebook["metadata"]["widgets"] = {"state": "secret"}
    before = copy.deepcopy(notebook)
    student = student_copy(notebook)
    assert notebook == before
    assert sources(student) == ["x", WRITE_HERE]
    assert "secret" not in json.dumps(student)
    assert "lab" not in student["metadata"]["robustge"]


@pytest.mark.parametrize(
    "code",
    [
        "# BEGIN SOLUTION: x = ...\nx = 1",
        "x = 1\n# END SOLUTION",
        "# BEGIN SOLUTION\nx = 1\n# END SOLUTION",
        "#begin solution: x = ...\nx = 1\n#end solution",
        "# BEGIN SOLUTION: x\nx = 1\n# BEGIN SOLUTION: y\ny = 1\n# END SOLUTION",
    ],
)
def test_a_broken_marker_is_refused(code):
    with pytest.raises(ValueError, match="mistyped or has no partner"):
        student_copy(master(cell(code)))


def test_loose_handouts_are_valid_and_link_to_no_other_file(project, capsys):
    main([])
    folder, printed = project / "_build" / "handouts", capsys.readouterr().out
    assert sorted(p.name for p in folder.iterdir()) == [*LABS, "robustge-labs.zip"]
    for name in LABS:
        assert str(folder / name) in printed
        handout = nbformat.read(folder / name, 4)
        nbformat.validate(handout)
        assert "SOLUTION" not in json.dumps(handout)
        assert not local_links(handout)
        path = Path("chapters", "labs", name)
        assert (project / path).read_bytes() == (ROOT / path).read_bytes()


def test_the_zip_has_live_links_and_no_masters(project):
    checkpoints = project / "chapters" / "labs" / ".ipynb_checkpoints"
    checkpoints.mkdir(exist_ok=True)
    shutil.copy(checkpoints.parent / LABS[0], checkpoints)
    main([])
    with zipfile.ZipFile("_build/handouts/robustge-labs.zip") as bundle:
        names = bundle.namelist()
        pages = {n: json.loads(bundle.read(n)) for n in names if n.endswith(".ipynb")}
    assert not [n for n in names if re.search(r"instructors|/\.|__pycache__", n)]
    for name, page in pages.items():
        assert "BEGIN SOLUTION" not in json.dumps(page)
        for link in local_links(page):
            assert posixpath.normpath(f"{posixpath.dirname(name)}/{link}") in names
    first = pages["robustge-labs/chapters/labs/lab1_distribution.ipynb"]
    assert "lab2_mdpde.ipynb" in local_links(first)


@pytest.mark.slow
@pytest.mark.usefixtures("whole_project")
def test_the_zip_carries_a_working_package(project):
    main([])
    shutil.unpack_archive("_build/handouts/robustge-labs.zip", "unpacked")
    folder = project / "unpacked" / "robustge-labs"
    assert '"./package[lab]"' in (folder / "README.md").read_text(encoding="utf-8")
    assert (folder / "package" / "pyproject.toml").exists()
    code = (
        "from robustge.book import labs; print(labs.Lab(2).record.size, labs.__file__)"
    )
    output = subprocess.check_output(
        [sys.executable, "-c", code],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(folder / "package")},
        text=True,
    )
    assert output.startswith(f"50 {folder / 'package'}")


def zipped(name):
    with zipfile.ZipFile("_build/handouts/robustge-labs.zip") as bundle:
        return bundle.read(f"robustge-labs/{name}")


@pytest.mark.slow
@pytest.mark.usefixtures("whole_project")
def test_the_zip_carries_the_texas_data_where_they_are_at_hand(
    project, texas, monkeypatch
):
    monkeypatch.undo()
    monkeypatch.chdir(project)
    main([])
    shutil.unpack_archive("_build/handouts/robustge-labs.zip", "unpacked")
    monkeypatch.delenv("ROBUSTGE_DATA", raising=False)
    monkeypatch.setenv("ROBUSTGE_CACHE", str(project / "empty"))
    code = (
        "from robustge import datasets; assert datasets.available('castro_annual'); "
        "print(datasets.load('castro_annual').sum())"
    )
    package = project / "unpacked" / "robustge-labs" / "package"
    output = subprocess.check_output([sys.executable, "-c", code], cwd=package)
    assert float(output) == pytest.approx(texas["castro_annual"].sum())
    main([])
    assert b"downloads its data" in zipped("README.md")
    with pytest.raises(KeyError):
        zipped("package/data/texas.txt")


@pytest.mark.slow
def test_a_class_list_deals_the_gauges_and_brings_the_keys(project, capsys):
    usual = {}
    pair = next(  # two who would share a gauge
        (usual[name], n)
        for n in range(9001, 9200)
        if usual.setdefault(name := labs.station(n).name, n) != n
    )
    Path("class.csv").write_bytes(
        "ID;Name\n{};José\n{};Zoë".format(*pair).encode("cp1252")
    )
    main(["--class-list", "class.csv"])
    assert f"{pair[0]}  José" in capsys.readouterr().out
    handout = json.loads(zipped("chapters/labs/lab4_station.ipynb"))
    first = next(text for text in sources(handout) if "labs.Lab(" in text)
    key = pd.read_csv("_build/teaching/lab4-key.csv", index_col="student")
    assert key["Gauge and month"].nunique() == 2
    for student in pair:
        assert f'"{student}"' not in first
        exec(first.replace('"..."', str(student)), names := {})
        assert names["rain"].name == key.loc[student, "Gauge and month"]
        with warnings.catch_warnings(action="ignore"):
            median = rg.fit(names["rain"]).quantile(0.5)
        assert float(key.loc[student, "Median"].split()[0]) == pytest.approx(
            median, abs=0.051
        )
    key = pd.read_csv("_build/teaching/problem-set-key.csv")
    chance = 1 - (1 - np.exp(-key["lam"] * key["amount"])) ** key["nu"]
    assert list(key["chance"]) == pytest.approx(list(chance), rel=1e-3)
    handout = json.loads(Path("_build/handouts/problem_set.ipynb").read_bytes())
    first = next(text for text in sources(handout) if "labs.Lab(" in text)
    exec(first.replace('"..."', '"Zoe"'), names := {})
    assert (names["lam"], names["years"]) == tuple(key.loc[1, ["lam", "years"]])

    keys = {path.name: path.read_bytes() for path in Path("_build").glob("t*/*.csv")}
    main(["--class-list", "class.csv"])
    assert not Path("_build/earlier").exists()
    main([])
    assert not list(Path("_build/teaching").glob("*.csv"))
    assert {p.name: p.read_bytes() for p in Path("_build").glob("earlier/*/*")} == keys
    assert "The earlier keys were moved" in capsys.readouterr().out
    for number, content in zip((4, "problems"), sorted(keys.items()), strict=True):
        assert content[1].startswith(codecs.BOM_UTF8)
        row = next(csv.DictReader(io.StringIO(content[1].decode("utf-8-sig"))))
        assert row["name"] == "José" and not any(v[0] == "'" for v in row.values())
        with warnings.catch_warnings(action="ignore"):
            lab = labs.Lab(number, pair[0])
            for check in lab._questions:
                lab.check(check, ast.literal_eval(row[check]))
        assert lab.passed()


@pytest.mark.slow
def test_the_teaching_papers_follow_the_masters(project):
    new = [
        cell("# The wet end", kind="markdown"),
        cell("**Aims.** Stay dry.", "aims", kind="markdown"),
        cell(
            "Will it\nrain?\n\n<details>Right.</details>", "question", kind="markdown"
        ),
        cell("# The explorer: a cloud\nbook.Explorer()"),
    ]
    Path("chapters/wet.ipynb").write_text(json.dumps({"metadata": {}, "cells": new}))
    main([])
    plan = Path("_build/teaching/two-week-plan.md").read_text(encoding="utf-8")
    scheduled, further = plan.split("## For projects")
    assert scheduled.count("\n## Week") == 8 and "### Lab 3." in scheduled
    for text in "### The wet end", "Stay dry.", "- Will it rain?\n", "- a cloud":
        assert text in further
    assert ".ipynb" not in plan and "<details>" not in plan
    for number, stem in (3, "lab3"), (4, "lab4"), ("problems", "problem-set"):
        rubric = rubrics(project)[number]
        assert sum(int(marks) for _, marks, _ in rubric) == 20
        path = Path(f"_build/teaching/{stem}-rubric.md")
        assert rubric[-1][-1] in path.read_text(encoding="utf-8")
        with warnings.catch_warnings(action="ignore"):
            values = right_values(labs.Lab(number), {})
        assert set(values) < {part for part, *_ in rubric}


def test_in_place_replaces_the_masters_and_nothing_else(project):
    def read_all():
        paths = (project / "chapters").rglob("*.ipynb")
        return {p.name: json.loads(p.read_bytes()) for p in paths}

    before = read_all()
    main(["--in-place"])
    assert read_all() == before | {name: student_copy(before[name]) for name in LABS}
    assert not (project / "_build").exists()
    with pytest.raises(SystemExit, match="no master lab"):
        main([])


def test_one_broken_master_stops_everything_and_is_named(project):
    first, *_, last = (project / "chapters" / "labs" / name for name in LABS)
    last.write_bytes(last.read_bytes().replace(b"# END SOLUTION", b"# END", 1))
    with pytest.raises(SystemExit, match=last.name):
        main(["--in-place"])
    assert b"BEGIN SOLUTION" in first.read_bytes()
