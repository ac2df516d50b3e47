"""The conventions of docs/writing.md, and the outputs that are stored."""

import ast
import base64
import gzip
import io
import json
import re
from importlib.metadata import version
from pathlib import Path

import nbformat
import numpy as np
import pytest
from PIL import Image

from robustge._core.estimation.mdpde import Problem
from tools.site.answers import check_covers
from tools.site.markup import dress, use_stored_outputs
from tools.site.questions import check_answers, read_question

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted(
    p
    for p in (ROOT / "chapters").rglob("*.ipynb")
    if ".ipynb_checkpoints" not in p.parts
)
TEACHING = [p for p in NOTEBOOKS if re.match(r"\d|beyond|your", p.stem)]
TEXAS = ROOT / "chapters" / "5_rainfall.ipynb"


def tagged(notebook, tag):
    return [cell for cell in notebook.cells if tag in cell.metadata.get("tags", [])]


def text(notebook, kind):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == kind)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda p: p.stem)
def test_every_notebook(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    name = path.relative_to(ROOT).with_suffix("").as_posix()
    assert f": {name}\n" in (ROOT / "_toc.yml").read_text(encoding="utf-8")
    assert any(cell.get("outputs") for cell in notebook.cells) == (path == TEXAS)
    prose = text(notebook, "markdown")
    assert not re.findall(r"```\{|:::|\{\w[\w:]*\}`|^\(\S+\)=$", prose, re.M)
    assert not re.findall(
        r"\binteract(?:ive_output)?\(|\bOutput\(", text(notebook, "code")
    )
    numbers = [int(n) for n in re.findall(r"\\tag\{(\d+)\}", prose)]
    assert numbers == list(range(1, len(numbers) + 1))
    for link in re.findall(r"\]\(([^:)#]+)[)#]", prose):
        assert (path.parent / link).exists(), link
    check_answers(
        [read_question(cell.source) for cell in tagged(notebook, "question")],
        "\n".join(cell.source for cell in tagged(notebook, "claims")),
    )
    check_covers(notebook.cells)
    for cell in tagged(notebook, "claims"):
        assert (
            "remove-cell" in cell.metadata.tags and cell.metadata.jupyter.source_hidden
        )
        *imports, guard = ast.parse(cell.source).body
        assert all(isinstance(line, ast.Import | ast.ImportFrom) for line in imports)
        assert ast.unparse(guard).startswith("if claims.enforced():")


@pytest.mark.parametrize("path", TEACHING, ids=lambda p: p.stem)
def test_every_teaching_chapter(path):
    notebook = nbformat.read(path, 4)
    assert tagged(notebook, "aims") and "## Summary" in text(notebook, "markdown")
    assert len(tagged(notebook, "solution")) >= len(tagged(notebook, "exercise")) >= 3
    assert len(tagged(notebook, "question")) >= 3
    assert tagged(notebook, "claims")[-1] is notebook.cells[-1]
    assert len(tagged(notebook, "try")) >= text(notebook, "code").count(
        "book.Explorer("
    )


def test_a_broken_estimator_fails_a_pages_claims(monkeypatch):
    code = text(nbformat.read(ROOT / "chapters" / "index.ipynb", 4), "code")
    exec(code, {})
    mdpde = Problem.mdpde
    monkeypatch.setattr(Problem, "mdpde", lambda self, alpha: mdpde(self, alpha / 10))
    with pytest.raises(AssertionError):
        exec(code, {})


def test_solution_code_moves_inside_its_dropdown():
    def code(source):
        return nbformat.v4.new_code_cell(source, metadata={"tags": ["solution"]})

    dropdown = nbformat.v4.new_markdown_cell("<details>why</details>\n")
    notebook = {"cells": [dropdown, code("a"), code("b")]}
    dress(notebook)
    assert (
        "".join(cell["source"] for cell in notebook["cells"])
        == "<details>whyab</details>"
    )
    with pytest.raises(ValueError, match="must follow"):
        dress({"cells": [code("a")]})


def test_stored_outputs_are_announced_and_playable():
    notebook = json.loads(TEXAS.read_bytes())
    use_stored_outputs(notebook)
    assert notebook["metadata"]["mystnb"] == {"execution_mode": "off"}
    assert "stored results" in notebook["cells"][0]["source"]
    pages = [
        o.get("data", {}).get("text/html", "")
        for c in notebook["cells"]
        for o in c.get("outputs", [])
    ]
    assert sum('class="explorer"' in "".join(html) for html in pages) == sum(
        "book.Explorer(" in "".join(cell["source"]) for cell in notebook["cells"]
    )


def contents(notebook):
    """Return the words, the pictures and the explorers' read-outs in the outputs."""
    words, pictures, readouts = [], [], []
    for output in (o for cell in notebook.cells for o in cell.get("outputs", [])):
        html = output.get("data", {}).get("text/html", "")
        if packed := re.search('data-states="([^"]+)', html):
            states = json.loads(gzip.decompress(base64.b64decode(packed[1])))
            readouts += states["readouts"]
            continue
        parts = re.split(r'data:image/png;base64,([^"]+)', html)
        words += [output.get("text", ""), *parts[::2]]
        pictures += [Image.open(io.BytesIO(base64.b64decode(p))) for p in parts[1::2]]
    return (
        "".join(words),
        [np.array(p.convert("L").reduce(8), float) for p in pictures],
        readouts,
    )


def agree(stored, fresh):
    """Say whether two texts differ at most by one in their numbers' last digits."""
    old, new = (re.split(r"(\d+\.\d+)", str(text)) for text in (stored, fresh))
    return old[::2] == new[::2] and all(
        abs(float(a) - float(b)) < 1.5 * 10 ** -len(a.split(".")[1])
        for a, b in zip(old[1::2], new[1::2], strict=True)
    )


def test_only_a_last_digit_may_differ():
    assert agree("ν = 45.00 in 1979", "ν = 44.99 in 1979")
    for other in "ν = 45.02 in 1979", "λ = 45.00 in 1979", "ν = 45.00 in 1978":
        assert not agree("ν = 45.00 in 1979", other)


@pytest.mark.slow
def test_the_book_builds(site):
    """The build asserts each chapter's claims, on studies of full size."""
    for path in NOTEBOOKS:
        assert (site / path.relative_to(ROOT).with_suffix(".html")).is_file()


@pytest.mark.slow
@pytest.mark.usefixtures("texas")
def test_stored_outputs_match_those_of_the_build(site):
    advice = "stale outputs: run python data/store_outputs.py"
    saved = nbformat.read(TEXAS, 4)
    use_stored_outputs(saved)
    built = nbformat.read(site.parent / "jupyter_execute" / TEXAS.relative_to(ROOT), 4)
    if "stored results" in built.cells[0].source:
        pytest.skip("this site was built without the Texas series")
    stored, fresh = contents(saved), contents(built)
    assert all(stored)
    assert agree(stored[0], fresh[0]), advice
    assert agree(stored[2], fresh[2]), advice
    pins = (ROOT / "requirements.txt").read_text(encoding="utf-8").split()
    if f"matplotlib=={version('matplotlib')}" not in pins:
        pytest.skip("the numbers match; the pictures need the pinned matplotlib")
    # Loosely, since fonts are drawn a little differently on each platform.
    for old, new in zip(stored[1], fresh[1], strict=True):
        assert np.abs(old - new).max() < 60, advice
