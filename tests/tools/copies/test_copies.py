"""The learners' copies of the chapters, and who is held to a chapter's claims."""

import json
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from tools.copies.cells import tags_of, text_of
from tools.copies.copies import is_lab_master, learner_copy

ROOT = Path(__file__).parents[3]
MASTERS = {
    path.stem: json.loads(path.read_bytes())
    for path in sorted((ROOT / "chapters").rglob("*.ipynb"))
    if ".ipynb_checkpoints" not in path.parts
}


@pytest.mark.parametrize("name", MASTERS)
def test_a_copy_says_how_to_run_it_and_runs_no_answer(name):
    master = MASTERS[name]
    copy = learner_copy(master)
    nbformat.validate(copy)
    assert learner_copy(copy) == copy
    cells = copy["cells"]
    code = [cell for cell in cells if cell["cell_type"] == "code"]
    assert not code or "Run All" in text_of(cells[1])
    for cell in code:
        assert not {"claims", "solution"} & set(tags_of(cell))
        folded = cell["metadata"].get("jupyter", {}).get("source_hidden", False)
        assert folded == (cell["metadata"].get("cellView") == "form")
    if is_lab_master(master):
        return
    for cell, after in pairwise(cells):
        if "exercise" in tags_of(cell):
            assert (after["cell_type"], after["source"]) == ("code", "")
    dropdowns = [text_of(c) for c in cells if text_of(c).endswith("```\n\n</details>")]
    for cell in master["cells"]:
        if "solution" in tags_of(cell):
            assert any(text_of(cell) in dropdown for dropdown in dropdowns)


def test_no_copy_uses_a_name_that_only_a_solution_defines(tmp_path):
    pytest.importorskip("ruff")
    for name, master in MASTERS.items():
        (tmp_path / f"{name}.ipynb").write_text(json.dumps(learner_copy(master)))
    command = [sys.executable, "-m", "ruff", "check", "--isolated", "--select=F821"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


@pytest.mark.slow
def test_a_false_claim_fails_nbval_and_the_build_but_not_a_reader(tmp_path):
    claim = "from robustge.book import claims\nif claims.enforced(): assert 1 > 2"
    nbformat.write(new_notebook(cells=[new_code_cell(claim)]), tmp_path / "page.ipynb")
    nbval = [sys.executable, "-m", "pytest", "--nbval-lax", "--nbval-current-env"]
    done = subprocess.run(nbval, cwd=tmp_path, capture_output=True, text=True)
    assert "AssertionError" in done.stdout and done.returncode == 1
    build = "import os; os.environ['ROBUSTGE_STATIC'] = '1'"
    notebook = new_notebook(cells=[*map(new_code_cell, [claim, build, claim])])
    NotebookClient(notebook, allow_errors=True).execute()
    assert notebook.cells[0].outputs == []
    assert notebook.cells[2].outputs[0].ename == "AssertionError"
