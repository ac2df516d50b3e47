"""The learner's own folder of notebooks, from one `run.py lab` to the next."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from tools.copies.workspace import main


def write(path, code):
    claims = new_code_cell("assert x", metadata={"tags": ["claims"]})
    cells = [new_markdown_cell("# Page"), new_code_cell(code), claims]
    nbformat.write(new_notebook(cells=cells), path)


@pytest.fixture
def project(tmp_path, monkeypatch):
    (tmp_path / "chapters").mkdir()
    for name in "run", "edited", "damaged", "deleted":
        write(tmp_path / "chapters" / f"{name}.ipynb", "x = 1")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_work_survives_and_untouched_copies_follow_the_book(project, capsys):
    def contents():
        return {path.stem: path.read_text("utf-8") for path in mine.glob("*.ipynb")}

    mine = project / "mine" / "chapters"
    main(["mine"])
    notebook = nbformat.read(mine / "run.ipynb", 4)
    notebook.cells[-1].outputs = [new_output("stream", text="result")]
    notebook.cells.append(new_code_cell(""))  # Shift+Enter in the last cell adds one
    nbformat.write(notebook, mine / "run.ipynb")
    notebook.cells[-1].source = "my_work = 1"
    for name in "edited", "own":
        nbformat.write(notebook, mine / f"{name}.ipynb")
    (mine / "damaged.ipynb").write_text('{"cells": [')
    before = contents()
    (mine / "deleted.ipynb").unlink()
    main(["mine"])
    assert contents() == before and "newer" not in capsys.readouterr().out

    for path in (project / "chapters").iterdir():
        write(path, "x = 2")
    main(["mine"])
    after = contents()
    assert {name for name in after if after[name] != before[name]} == {"run", "deleted"}
    assert "x = 2" in after["run"] and "assert" not in after["run"]
    assert "newer chapters/edited.ipynb" in capsys.readouterr().out

    (project / "mine" / ".as-written.json").unlink()
    main(["mine"])
    assert contents() == after


def test_the_instructors_page_is_left_out(project, monkeypatch):
    write(project / "chapters" / "instructors.ipynb", "answer = 42")
    with monkeypatch.context() as release:  # which copied it
        release.setattr("tools.copies.masters.INSTRUCTORS_PAGE", "")
        main(["old"])
    assert (project / "old" / "chapters" / "instructors.ipynb").exists()
    for folder in "old", "new":
        main([folder])
        assert len(list(project.glob(f"{folder}/chapters/*"))) == 4


def test_binder_replaces_the_masters(project):
    main(["--in-place"])
    text = (project / "chapters" / "run.ipynb").read_text("utf-8")
    assert "Run All" in text and "assert" not in text
